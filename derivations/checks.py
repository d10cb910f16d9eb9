"""Checks that stop a notebook when the mathematics and the package disagree."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import Any

import mpmath
import sympy as sp
from forms import Form, names_in
from typeset import aligned, equation, say, table

DIGITS = 60
TOLERANCE = 1e-9

Point = Mapping[sp.Symbol, Any]
Tidy = Callable[[sp.Expr], sp.Expr]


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


def is_close(derived: Any, computed: Any) -> bool:
    """Whether two numbers are finite and agree to `TOLERANCE`."""
    finite = math.isfinite(abs(derived)) and math.isfinite(abs(computed))
    return finite and bool(abs(derived - computed) <= TOLERANCE * abs(derived))


def rounds_to(computed: Any, printed: str) -> bool:
    """Whether a value agrees with a printed figure to the figure's last digit."""
    return f"{float(computed):.{len(printed.partition('.')[2])}f}" == printed


def conclude(
    results: Mapping[str, tuple[sp.Expr, str]], tidy: Tidy | None = None, **names: Any
) -> None:
    """Prove each derived expression equal to its usual form, and display those forms.

    `results` maps a left side, in TeX, to the expression and the text of its form. `names` gives
    meaning to names that the expressions lack, and `tidy` rewrites both sides before the proof.
    """
    names = names_in(derived for derived, _ in results.values()) | names
    rows = []
    for left, (derived, text) in results.items():
        form = Form(text)
        prove(*map(tidy or sp.sympify, (form.expression(names), derived)))
        rows += equation(left, form.lines())
    say(aligned(rows))


def agree(comparisons: Mapping[str, Iterable[tuple[Any, Any]]]) -> None:
    """Fail unless each (derived, package) pair agrees to `TOLERANCE`; then tabulate them."""
    rows = []
    for quantity, pairs in comparisons.items():
        pairs = list(pairs)
        if not pairs:
            raise AssertionError(f"{quantity}: no case to compare")
        for derived, computed in pairs:
            if not is_close(derived, computed):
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
