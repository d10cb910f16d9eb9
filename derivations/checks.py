"""Checks that stop a notebook when the mathematics, the ledger and the package disagree."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

import ledger
import mpmath
import sympy as sp
from sympy.core.function import AppliedUndef
from typeset import number, say, table, tex

DIGITS = 60
TOLERANCE = 1e-9

Point = Mapping[sp.Symbol, Any]


def residual(left: sp.Expr, right: sp.Expr) -> sp.Expr:
    """`left - right`, simplified; rational arithmetic is tried first because it is fast."""
    difference = sp.cancel(sp.expand(left - right))
    return difference if difference == 0 else sp.factor(sp.simplify(difference))


def prove(left: sp.Expr, right: sp.Expr) -> None:
    """Fail unless the two sides are equal for all values of their symbols."""
    difference = residual(left, right)
    if difference != 0:
        raise AssertionError(f"the two sides differ by {difference}")


def prove_positive(polynomial: sp.Poly) -> None:
    """Fail unless every coefficient is positive, and so the polynomial at positive values."""
    if not all(coefficient > 0 for coefficient in polynomial.coeffs()):
        raise AssertionError("a coefficient is not positive")


def value(expression: sp.Expr, point: Point) -> mpmath.mpf:
    """Evaluate an expression in `DIGITS`-digit arithmetic."""
    symbols, function = _compiled(sp.sympify(expression))
    with mpmath.workdps(DIGITS):
        return function(*(mpmath.mpf(sp.N(point[symbol], DIGITS)) for symbol in symbols))


def rounds_to(computed: Any, printed: str) -> bool:
    """Whether a value agrees with a printed figure to the figure's last digit."""
    return f"{float(computed):.{len(printed.partition('.')[2])}f}" == printed


def claim(names: str, holds: bool, evidence: str) -> None:
    """Report whether statements of the papers hold, and fail if the ledger says otherwise.

    `names` are ledger entries, separated by spaces, that make the same statement.
    """
    entries = [ledger.entries()[name] for name in names.split()]
    for entry in entries:
        if bool(holds) != (entry.verdict == ledger.CONFIRMED):
            raise AssertionError(f"{entry.id} is not {entry.verdict!r}. {evidence}")
    places = "; ".join(
        f"[{entry.paper}](errata.ipynb#{ledger.slug(entry.paper)}), {entry.place}"
        for entry in entries
    )
    label = entries[0].verdict.capitalize().replace("Wrong", "Wrong as printed")
    verdict = f"**{label}: {entries[0].subject}**"
    say(f"> {verdict} ({places}). {evidence}", entries=names.split(), evidence=evidence)


def formula(
    names: str, printed: sp.Expr, derived: sp.Expr, at: Point | None = None, of: str = "it"
) -> None:
    """Hold a printed formula against the derived one, as an identity or at one point.

    A point can only refute: agreement there would prove nothing. `of` names the quantity.
    """
    if at is not None:
        ours, theirs = value(derived, at), value(printed, at)
        if not abs(ours - theirs) > TOLERANCE * abs(ours):
            raise AssertionError(f"{names}: the point is no counterexample")
        where = ", ".join(f"${tex(symbol)} = {float(at[symbol]):g}$" for symbol in at)
        values = f"{number(theirs)} as printed and {number(ours)} as derived"
        return claim(names, False, f"{of[0].upper()}{of[1:]} is {values}, at {where}.")
    difference = residual(printed, derived)
    if difference == 0:
        return claim(names, True, "The printed and derived forms are identical.")
    if _vanishes_at_a_point(difference):
        raise AssertionError(f"{names}: cannot decide whether {difference} is zero")
    lead = "Printed" if of == "it" else f"For {of}, printed"
    return claim(names, False, f"{lead} minus derived is ${tex(difference)}$.")


def agree(comparisons: Mapping[str, Iterable[tuple[Any, Any]]]) -> None:
    """Fail unless each (derived, package) pair agrees to `TOLERANCE`; then tabulate them."""
    rows = []
    for quantity, pairs in comparisons.items():
        pairs = list(pairs)
        for derived, computed in pairs:
            if not abs(derived - computed) <= TOLERANCE * abs(derived):
                raise AssertionError(f"{quantity}: derived {derived}, package {computed}")
        derived = pairs[0][0]
        first = derived if isinstance(derived, int) else f"{float(derived):,.9g}".replace("-", "−")
        rows.append((quantity, len(pairs), first))
    table(("Quantity", "Cases", "Value in the first case"), rows)
    say("In every case the package agrees with the derivation to one part in $10^9$.")


@cache
def _compiled(expression: sp.Expr) -> tuple[list[sp.Symbol], Any]:
    symbols = sorted(expression.free_symbols, key=str)
    return symbols, sp.lambdify(symbols, expression, "mpmath")


def _vanishes_at_a_point(expression: sp.Expr) -> bool:
    """Guards against taking a zero that SymPy failed to simplify for an erratum."""
    unknowns = enumerate(sorted(expression.atoms(sp.Integral, AppliedUndef), key=str), start=1)
    expression = expression.xreplace({unknown: sp.prime(i) for i, unknown in unknowns})
    symbols = enumerate(sorted(expression.free_symbols, key=str), start=3)
    point = {s: sp.prime(i) if s.is_integer else sp.Rational(1, sp.prime(i)) for i, s in symbols}
    return bool(abs(expression.subs(point).evalf(DIGITS)) < 1e-40)
