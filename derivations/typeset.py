"""Show SymPy results as Markdown with typeset mathematics."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import sympy as sp
from IPython.display import display
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter

from shopworn._report import table as markdown_table


class _Printer(LatexPrinter):
    """Writes n - x where SymPy would write -x + n or -(x - n)."""

    def _as_ordered_terms(self, expr: sp.Expr, order: str | None = None) -> list[sp.Expr]:
        terms = super()._as_ordered_terms(expr, order)
        lead = next((term for term in terms if not _is_negated(term)), terms[0])
        return [lead, *(term for term in terms if term is not lead)]

    def _print_Mul(self, expr: sp.Expr) -> str:
        return super()._print_Mul(_absorb_sign(expr))

    def _print_Function(self, expr: sp.Expr, exp: str | None = None) -> str:
        if exp is None and isinstance(expr, AppliedUndef):
            return f"{self._deal_with_super_sub(expr.name)}({self._print(expr.args[0])})"
        return super()._print_Function(expr, exp)


def say(text: str, **metadata: Any) -> None:
    """Display Markdown alone, without the plain-text repr that `Markdown` would add."""
    display({"text/markdown": text}, raw=True, metadata=metadata)


def tex(expression: sp.Expr | str) -> str:
    return expression if isinstance(expression, str) else _Printer().doprint(expression)


def show(left: sp.Expr | str, *lines: sp.Expr | str) -> None:
    """Display `left = lines[0] + lines[1] + ...`, one term to a line."""
    first, *rest = map(tex, lines)
    say(aligned(equation(tex(left), [first, *map(_signed, rest)])))


def show_all(equations: Mapping[str, sp.Expr | str]) -> None:
    """Display several equations, aligned on their equals signs."""
    say(aligned([f"{left} &= {tex(right)}" for left, right in equations.items()]))


def equation(left: str, lines: Sequence[str]) -> list[str]:
    """The rows of one equation, for `aligned`."""
    return [f"{left} &= {lines[0]}", *(rf"&\quad {line}" for line in lines[1:])]


def aligned(rows: Sequence[str]) -> str:
    body = " \\\\[4pt]\n".join(rows)
    return f"$$\n\\begin{{aligned}}\n{body}\n\\end{{aligned}}\n$$"


def number(value: Any, places: int = 2) -> str:
    """A number for running text, with a true minus sign."""
    return f"{float(value):,.{places}f}".replace("-", "−")


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    say(markdown_table(header, ([str(cell) for cell in row] for row in rows)))


def _is_negated(term: sp.Expr) -> bool:
    return bool(term.as_coeff_Mul()[0] < 0)


def _absorb_sign(product: sp.Expr) -> sp.Expr:
    """Move a product's minus sign into a factor that is a difference, if it has one."""
    size, factors = product.as_coeff_mul()
    for factor in factors if size < 0 else ():
        if factor.is_Add and any(map(_is_negated, factor.args)):
            others = (other for other in factors if other is not factor)
            return sp.Mul(*([-size] if size != -1 else []), -factor, *others, evaluate=False)
    return product


def _signed(term: str) -> str:
    return term if term.startswith("-") else f"+ {term}"
