"""The tables and lists of errata.ipynb."""

from __future__ import annotations

import textwrap
from collections import Counter
from functools import cache

import ledger
from effects import Effect, effects
from typeset import number, say, table
from verdicts import display_forms, source, title

_COLUMNS = {
    "printed": "Printed",
    "recomputed": "Recomputed",
    "per_cycle": "Best per cycle",
    "exact": "Exact",
}


def findings() -> None:
    """The opening table."""
    rows = []
    for finding in ledger.findings().values():
        entries = [ledger.entries()[name] for name in finding.entries]
        reaches = dict.fromkeys(_witnesses()[entry.id].reach for entry in entries)
        verdict = f"**[{entries[0].verdict.capitalize()}](#{finding.id}).**"
        checked = " ".join(f"{_capital(reach)}." for reach in reaches)
        rows.append((f"{verdict} {finding.says}", _summary(effects(finding)), checked))
    table(("Finding", "Overspend", "How it was checked"), rows)


def cases(name: str) -> None:
    """The orders and the overspend in each case of a finding."""
    found = effects(ledger.findings()[name])
    header = ("Case", *(_COLUMNS[column] for column in found[0].orders), "Overspend", "Per cent")
    table(header, map(_case, found))


def beyond_purchases(name: str) -> None:
    """The overspend in a finding's examples, against the part of the cost that the lot affects."""
    parts = [
        effect.overspend / (effect.least_cost - effect.model.unit_cost * effect.model.demand_rate)
        for effect in effects(ledger.findings()[name])
        if effect.is_example
    ]
    say(
        "Most of the cost is purchases, which no lot changes. Against the rest, the overspend in "
        f"the papers' examples is {_span(parts)}."
    )


def verdicts() -> None:
    """What each verdict means, and how often each paper receives it."""
    meanings = ledger.VERDICTS.items()
    say("\n".join(f"- **{verdict.capitalize()}.** {meaning}" for verdict, meaning in meanings))
    entries = ledger.entries().values()
    counts = Counter((entry.paper, entry.verdict) for entry in entries if not entry.follows)
    papers = ledger.PAPERS.values()
    table(
        ("Verdict", *(f"[{paper.split()[0]}](#{ledger.slug(paper)})" for paper in papers)),
        ((v.capitalize(), *(counts[paper, v] for paper in papers)) for v in ledger.VERDICTS),
    )


def paper(name: str) -> None:
    """A paper's entries, gravest first."""
    order = list(ledger.VERDICTS)
    own = [entry for entry in ledger.entries().values() if entry.paper == name]
    own.sort(key=lambda entry: order.index(entry.verdict))
    confirmed = [_confirmed(entry) for entry in own if entry.verdict == ledger.CONFIRMED]
    others = [_described(entry) for entry in own if entry.verdict != ledger.CONFIRMED]
    say("\n\n".join([*others, "**Confirmed**", *confirmed]))


@cache
def _witnesses() -> dict[str, ledger.Witness]:
    return {witness.entry: witness for witness in ledger.witnesses()}


def _described(entry: ledger.Entry) -> str:
    causes = " and ".join(ledger.entries()[name].subject for name in entry.follows)
    printed, right = display_forms(entry, printed=True), display_forms(entry)
    correction = "Right" if entry.verdict in (ledger.WRONG, "typo") else "Comment"
    points = [
        ("Printed", entry.printed or (printed and source(entry)), printed),
        ("Cause", causes and f"See {causes}, above.", ""),
        ("Kindest reading", entry.reading, ""),
        (correction, entry.right, right),
        ("Effect", entry.effect, ""),
    ]
    items = [_item(f"*{name}.* {text}", forms) for name, text, forms in points if text or forms]
    return "\n\n".join([f"**{title(entry)}** ({entry.place}).", *items, _item(_checked(entry))])


def _confirmed(entry: ledger.Entry) -> str:
    parts = f"{_capital(entry.place)}: {entry.subject}.", entry.right, _checked(entry)
    return _item(" ".join(filter(None, parts)), display_forms(entry))


def _item(text: str, forms: str = "") -> str:
    return f"- {text.rstrip()}\n\n{textwrap.indent(forms, '  ')}".rstrip()


def _checked(entry: ledger.Entry) -> str:
    if entry.by_reading:
        return "Checked by reading alone."
    witness = _witnesses()[entry.id]
    return f"{witness.evidence} [Checked]({witness.section}) {witness.reach}.".lstrip()


def _case(effect: Effect) -> list[str]:
    orders = (
        _order(order) if order is not None else "–" if column == "printed" else "none"
        for column, order in effect.orders.items()
    )
    name = f"**{effect.title}**" if effect.is_example else effect.title
    if effect.overspend is None:
        return [name, *orders, "–", "–"]
    return [name, *orders, number(effect.overspend), _percent(effect.overspend / effect.least_cost)]


def _summary(found: list[Effect]) -> str:
    priced = [effect for effect in found if effect.overspend is not None]
    if not priced:
        return "No order to price."
    examples = [effect.overspend / effect.least_cost for effect in priced if effect.is_example]
    ours = any(effect.title.startswith("Our") for effect in priced)
    where = "our example" if ours else "the examples" if len(examples) > 1 else "the example"
    text = f"In {where}, {_span(examples)}."
    if len(examples) == len(priced):
        return text
    chosen = _span([effect.overspend / effect.least_cost for effect in priced])
    return f"{text} In {len(priced)} chosen cases, {chosen}."


def _span(parts: list[float]) -> str:
    return " to ".join(dict.fromkeys(map(_percent, (min(parts), max(parts)))))


def _percent(part: float) -> str:
    if 0 < part < 0.00005:
        return "<0.01%"
    return f"{100 * part:.{0 if part == 0 or part >= 0.1 else 1 if part >= 0.01 else 2}f}%"


def _order(order: float) -> str:
    return f"{round(order, 2):g}".replace("-", "−")


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]
