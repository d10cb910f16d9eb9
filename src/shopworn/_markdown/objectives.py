"""The three objectives of the markdown models.

Each cost per unit time is  purchases + fixed/(n − shift) + C1·(n + 1)/2 + (C2 − C1)·share(n),
where `share` is the stock charged at the higher rate. With m = n − shift, the cost stops falling at
the least n for which

    C1·m(m + 1)/2 + (C2 − C1)·tilt(n) >= fixed,    tilt(n) = m(m + 1)·(share(n + 1) − share(n)).

Purchases drop out of that test and `tilt` is in closed form, so no digit is lost in comparing two
nearly equal costs. The shares and tilts here are those of the two time models.
"""

from collections.abc import Callable
from dataclasses import dataclass

from .._numerics.arrays import Floats
from .sales import Law


@dataclass(frozen=True)
class Objective:
    name: str
    #: 1 where cost is divided by each cycle's own length, as E(1/T) = d/(n − 1); else 0.
    shift: int
    share: Callable[[Law, Floats, Floats], Floats]
    tilt: Callable[[Law, Floats, Floats], Floats]

    @property
    def least_lot(self) -> int:
        return 1 + self.shift


def _long_run_share(law: Law, n: Floats, lam: Floats) -> Floats:
    _, left, pairs = law.censored(n, lam)
    return ((n - 1) * pairs + left) / n


def _long_run_tilt(law: Law, n: Floats, lam: Floats) -> Floats:
    chance, left, pairs = law.censored(n, lam)
    return (n - 1) * (left - pairs) + n * chance


def _per_cycle_share(law: Law, n: Floats, lam: Floats) -> Floats:
    _, left, pairs = law.censored(n - 1, lam)
    return pairs + left / (n - 1)


def _per_cycle_tilt(law: Law, n: Floats, lam: Floats) -> Floats:
    chance, left, pairs = law.censored(n - 1, lam)
    return (n - 1) * (left + chance) - n * pairs


def _published_share(law: Law, n: Floats, lam: Floats) -> Floats:
    left, pairs, _ = law.truncated(n, lam)
    return left * (n - 1 - lam) / (n - 1) - pairs / (2 * n)


def _published_tilt(law: Law, n: Floats, lam: Floats) -> Floats:
    left, pairs, odds = law.truncated(n, lam)
    left_gain = (1 - odds * left) / (1 + odds)
    pairs_gain = (2 * left - odds * pairs) / (1 + odds)
    return lam * left + (n - 1) * ((n - lam) * left_gain - (n * pairs_gain - pairs) / (2 * n + 2))


OBJECTIVES = {
    objective.name: objective
    for objective in (
        Objective("published", 1, _published_share, _published_tilt),
        Objective("per_cycle", 1, _per_cycle_share, _per_cycle_tilt),
        Objective("long_run", 0, _long_run_share, _long_run_tilt),
    )
}


def objective_named(name: object) -> Objective:
    if not isinstance(name, str) or name not in OBJECTIVES:
        raise ValueError(f"objective must be one of {', '.join(OBJECTIVES)}; got {name!r}")
    return OBJECTIVES[name]
