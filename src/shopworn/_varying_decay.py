"""Continuous decay at a rate that changes with the age of the stock."""

from collections.abc import Callable
from dataclasses import dataclass
from math import exp, expm1, log

import numpy as np
import scipy

from ._arrays import Floats, Numbers, blockwise
from ._checks import NON_NEGATIVE, POSITIVE, one_number
from ._integrals import Integrals

#: Past this cumulative decay one unit in 1e100 survives, and the cost counts as infinite.
_TOTAL_LOSS = 230.0
#: The integration starts this far below the first time of interest.
_HEAD_START = 1e-13


@dataclass(frozen=True, kw_only=True)
class LinearRate:
    """A decay rate λ(t) = ``initial`` + ``slope``·t.

    >>> LinearRate(initial=0.25, slope=0.5)(2.0)
    1.25
    """

    initial: float = 0.0
    slope: float

    def __post_init__(self) -> None:
        for name in ("initial", "slope"):
            object.__setattr__(self, name, one_number(name, getattr(self, name), NON_NEGATIVE))

    def __call__(self, time: Numbers) -> Numbers:
        return self.initial + self.slope * time


@dataclass(frozen=True, kw_only=True)
class WeibullRate:
    """The Weibull decay rate, under which a share ``exp(-(t/scale)**shape)`` survives to t.

    >>> WeibullRate(scale=2, shape=2)(1.0)
    0.5
    """

    scale: float
    shape: float

    def __post_init__(self) -> None:
        for name in ("scale", "shape"):
            object.__setattr__(self, name, one_number(name, getattr(self, name), POSITIVE))

    def __call__(self, time: Numbers) -> Numbers:
        return self.shape / self.scale * (time / self.scale) ** (self.shape - 1)


def rate_at(rate: Callable[[float], float], time: float) -> float:
    """A user's decay function at one time, checked."""
    value = rate(time)
    if isinstance(value, float) and 0 <= value <= NON_NEGATIVE.highest:
        return value
    return one_number(f"decay_rate({time:.6g})", value, NON_NEGATIVE)


class Profile:
    """The integrals of one decay function, solved once and read at any time up to `end`.

    The equations run in log time on quantities of order one, so that the error is relative at
    every scale and a rate that is infinite at t = 0, as Weibull's can be, does no harm.
    """

    def __init__(
        self,
        rate: Callable[[float], float],
        earliest: float,
        latest: float,
        enough: Callable[[float, Integrals], float] | None = None,
    ) -> None:
        """Integrate to `latest`, or until `enough` turns positive or nothing survives."""
        self.start = earliest * _HEAD_START

        def slopes(log_time: float, state: Floats) -> list[float]:
            time = exp(log_time)
            decay = min(max(state[0], 0.0), 2 * _TOTAL_LOSS)
            return [
                time * rate_at(rate, time),
                expm1(decay) - state[1],
                exp(-decay) - state[2],
                exp(decay) * state[2] - 2 * state[3],
            ]

        def finished(log_time: float, state: Floats) -> float:
            spent = float(state[0]) - _TOTAL_LOSS
            return max(spent, enough(exp(log_time), Integrals(*state))) if enough else spent

        finished.terminal = True  # type: ignore[attr-defined]
        decay, _, _, *trouble = scipy.integrate.quad(
            lambda u: self.start * rate_at(rate, self.start * u), 0, 1, epsabs=1e-14, full_output=1
        )
        if trouble or not 0 <= decay < _TOTAL_LOSS:
            raise ValueError("decay_rate must have a finite integral from time 0")
        with np.errstate(all="ignore"):
            solution = scipy.integrate.solve_ivp(
                slopes,
                (log(self.start), log(latest)),
                [decay, expm1(decay), exp(-decay), 0.5],
                method="DOP853",
                rtol=1e-12,
                atol=1e-13,
                max_step=0.1,
                events=finished,
                dense_output=True,
            )
        self.end = exp(solution.t[-1])
        if solution.sol is None or not solution.success:
            raise ValueError(f"decay_rate could not be integrated past time {self.end:.6g}")
        self._solution = solution.sol

    def at(self, time: Floats) -> Integrals:
        """The integrals at these times; infinite past a total loss."""
        return Integrals(*blockwise(self._read, time))

    def _read(self, time: Floats) -> list[Floats]:
        if not time.size:
            return [time] * 4
        state = self._solution(np.log(np.clip(time, self.start, self.end)))
        state[:, time == 0] = [[0.0], [0.0], [1.0], [0.5]]
        state[:, time > self.end * (1 + 1e-12)] = np.inf
        return list(np.maximum(state, 0.0))


def profile_for(rate: Callable[[float], float], *times: Floats) -> Profile:
    """A profile that covers all these times."""
    positive = np.concatenate([t[t > 0] for t in times])
    if not positive.size:
        return Profile(lambda _: 0.0, 1.0, 1.0)
    return Profile(rate, float(positive.min()), float(positive.max()))
