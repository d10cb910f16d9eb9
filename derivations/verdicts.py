"""Hold the ledger's entries against what a notebook has derived, and quote the verdicts."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping
from typing import Any

import ledger
import sympy as sp
from checks import DIGITS, Tidy, residual
from forms import Form, names_in
from sympy.core.function import AppliedUndef
from typeset import aligned, equation, say

IDENTITY = "by SymPy, for all values of the symbols"

Derived = Mapping[str, sp.Expr]


def formula(
    ids: str,
    derived: Derived,
    evidence: str = "",
    reach: str = IDENTITY,
    tidy: Tidy | None = None,
    **names: Any,
) -> None:
    """Give a verdict that rests on the entries' forms alone.

    `ids` are ledger entries, separated by spaces, that make the same statement, and `derived` has
    an expression under each left side of their forms. A right form must be identical to it. An
    accusation must mark its slips, each of which must spoil the identity, so that a formula is
    never faulted just for differing from ours. `tidy` and `names` are as in `checks.conclude`.
    """
    entries = _entries(ids)
    for entry in entries:
        if not entry.forms:
            raise AssertionError(f"{entry.id} has no form to test")
        slips = _test_forms(entry, derived, tidy, names)
        if entry.verdict not in (ledger.ILLEGIBLE, ledger.REMARK):
            _require(entry, agrees=not slips)
    _quote(entries, evidence, reach, *dict.fromkeys(map(_labelled_forms, entries)))


def claim(
    ids: str,
    agrees: bool,
    evidence: str,
    reach: str,
    derived: Derived | None = None,
    tidy: Tidy | None = None,
    **names: Any,
) -> None:
    """Give a verdict that rests on a computation, and test any forms as `formula` does.

    `agrees` says whether the paper and the derivation agree, and `reach` how far that was checked.
    """
    entries = _entries(ids)
    for entry in entries:
        _require(entry, agrees)
        _test_forms(entry, derived or {}, tidy, names)
    _quote(entries, evidence, reach)


def title(entry: ledger.Entry) -> str:
    """A consequence carries no verdict of its own: its causes have had theirs."""
    return f"{'Consequence' if entry.follows else entry.verdict.capitalize()}: {entry.subject}"


def display_forms(entry: ledger.Entry, printed: bool = False) -> str:
    """The entry's right forms as Markdown or, if `printed`, those with slips as printed."""
    rows = []
    for left, text in entry.forms.items():
        form = Form(text)
        if form.slips or not printed:
            rows += equation(left, form.lines(form.slips if printed else ()))
    return aligned(rows) if rows else ""


def source(entry: ledger.Entry) -> str:
    """Whose line a quoted slip is: only an error that the paper builds on is surely its own."""
    return "The paper has" if entry.verdict == ledger.WRONG else "Our copy has"


def _entries(ids: str) -> list[ledger.Entry]:
    return [ledger.entries()[name] for name in ids.split()]


def _require(entry: ledger.Entry, agrees: bool) -> None:
    if bool(agrees) != (entry.verdict == ledger.CONFIRMED):
        found = "agrees" if agrees else "does not agree"
        raise AssertionError(f"{entry.id} is {entry.verdict!r}, but the paper {found}")


def _test_forms(
    entry: ledger.Entry, derived: Derived, tidy: Tidy | None, names: Mapping[str, Any]
) -> int:
    """Fail unless each right form is what was derived and each slip is one; count the slips."""
    known, slips = names_in(derived.values()) | dict(names), 0
    for left, text in entry.forms.items():
        if left not in derived:
            raise AssertionError(f"{entry.id}: nothing was derived for {left}")
        form = Form(text)
        right = form.expression(known)
        difference = residual(*map(tidy or sp.sympify, (right, derived[left])))
        if difference != 0:
            raise AssertionError(f"{entry.id}: the right form of {left} is off by {difference}")
        for printed in [*([slip] for slip in form.slips), form.slips] if form.slips else []:
            if not _is_nonzero_somewhere(form.expression(known, printed) - right):
                raise AssertionError(f"{entry.id}: a slip marked in {left} changes nothing")
        slips += len(form.slips)
    return slips


def _is_nonzero_somewhere(expression: sp.Expr) -> bool:
    """Evaluates at one point, so that a zero which SymPy fails to simplify is no erratum."""
    unknowns = enumerate(sorted(expression.atoms(sp.Integral, AppliedUndef), key=str), start=1)
    expression = expression.xreplace({unknown: sp.prime(i) for i, unknown in unknowns})
    symbols = enumerate(sorted(expression.free_symbols, key=str), start=3)
    point = {s: sp.prime(i) if s.is_integer else sp.Rational(1, sp.prime(i)) for i, s in symbols}
    size = abs(expression.xreplace(point).evalf(DIGITS))
    return bool(size.is_finite and size > 1e-40)


def _quote(entries: list[ledger.Entry], evidence: str, reach: str, *forms: str) -> None:
    places = "; ".join(
        f"[{entry.paper}](errata.ipynb#{ledger.slug(entry.paper)}), {entry.place}"
        for entry in entries
    )
    head = " ".join(filter(None, [f"**{title(entries[0])}** ({places}).", evidence]))
    text = "\n\n".join(filter(None, [f"{head} Checked {reach}.", *forms]))
    witnesses = [
        {"entry": entry.id, "evidence": evidence, "reach": reach, "forms": dict(entry.forms)}
        for entry in entries
    ]
    say(textwrap.indent(text, "> ", lambda _: True), witnesses=witnesses)


def _labelled_forms(entry: ledger.Entry) -> str:
    printed, right = display_forms(entry, printed=True), display_forms(entry)
    if printed:
        return f"{source(entry)}\n\n{printed}\n\nThe right form is\n\n{right}"
    return f"We derive\n\n{right}" if right and entry.verdict != ledger.CONFIRMED else right
