"""The answers so far, and the commented shop file that they make."""

import os
import textwrap
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import InlineTable

from ..._catalogue.order.columns import ORDERS
from ..._catalogue.request import Request, requested
from ..._catalogue.schema import Options
from ..._messages import harmless
from ..._shop import Shop
from ..._shop.file import FORMAT, parsed

_WHAT_OPTIONS_SAY = {
    "dates": "the order of day, month and year",
    "today": "order for the computer's date, and not the day after the log ends",
    "use_by_month": "whether a use-by date stands for its whole month",
}
_SECTIONS = {
    "columns": "Which column of the lists holds item, title, supplier, store, variant, on_hand, "
    "use_by, on_order, due, price, unit_cost, pack_size, min_order, lead_time or shelf_life. "
    'Columns may be combined, as in "Stock - Reserved".',
    "only": "The rows that count. A value that is neither here nor under [skip] gets a warning.",
    "skip": "The rows of the lists that do not count.",
    "sales_columns": "Which column of the sales log holds what.",
    "sales_only": "The only lines of the log that count.",
    "sales_skip": "The lines of the log that do not count.",
}
_VALUES = "What the lists do not say. A list's own cell wins, and then the last block that fits."
_EXAMPLES = """\
# To use one of these blocks, remove its # signs and put in your own names and dates.
#
# [[values]]
# where = { Supplier = "Hill Farm" }        # any heading of a list
# order_days = "Mon Thu"
# delivery_days = "Mon-Fri"
# no_delivery = "2025-12-24..2026-01-02"
#
# [[days]]                                  # what the sales log cannot know
# when = "2025-12-24"                       # or a range of dates, or weekdays such as "Sun"
# demand = 1.6                              # multiplies the forecast; 0 is closed
"""


@dataclass
class Draft:
    target: Path
    #: As they were typed
    lists: list[str]
    sales: list[str]
    options: dict[str, Any]
    #: By section, then by key, its value or its values
    sections: dict[str, dict[str, Any]] = field(
        default_factory=lambda: {name: {} for name in _SECTIONS}
    )
    #: The first block is for every item.
    values: list[dict[str, Any]] = field(default_factory=lambda: [{}])
    #: By section, or "" for the top: each open question, with the lines that would answer it
    questions: dict[str, list[tuple[str, list[str]]]] = field(default_factory=dict)

    def leave_open(self, section: str, question: str, **answers: object) -> None:
        lines = [tomlkit.dumps({name: value}).strip() for name, value in answers.items()]
        self.questions.setdefault(section, []).append((question, lines))

    def give(self, heading: str, value: str, name: str, text: str) -> None:
        """A parameter for the items that have a value under a heading."""
        where = {heading: value}
        block = next((one for one in self.values if one.get("where") == where), None)
        if block is None:
            self.values.append(block := {"where": where})
        block[name] = text

    def text(self, folder: Path) -> str:
        """For a file in this folder."""
        page = tomlkit.document()
        _comment(page, "A shop file for shopworn. Edit it as the shop changes. Each morning, run:")
        _comment(page, f"shopworn order --shop {self.target.name} -o order.html")
        page.add("format", FORMAT).add(tomlkit.nl())
        _comment(page, 'Files are found from this one\'s folder. A name may hold *: "sales-*.csv".')
        for name, files in ("lists", self.lists), ("sales", self.sales):
            if files:
                page.add(name, [_seen_from(folder, file) for file in files])
        for name, value in self.options.items():
            _comment(page, _WHAT_OPTIONS_SAY.get(name, "").capitalize())
            page.add(name, value)
        self._add_questions(page, "")
        parts = [page.as_string()]
        for name, what in _SECTIONS.items():
            if self.sections[name] or name in self.questions:
                parts.append(self._section(f"[{name}]", what, self.sections[name], name))
        parts.append(self._section("[[values]]", _VALUES, self.values[0], "values"))
        parts += [self._section("[[values]]", "", block, "none") for block in self.values[1:]]
        return "\n".join([*parts, _EXAMPLES])

    def _section(self, heading: str, what: str, entries: dict[str, Any], questions: str) -> str:
        above, body = tomlkit.document(), tomlkit.document()
        _comment(above, what)
        for name, value in entries.items():
            body.add(name, _inline(value) if isinstance(value, dict) else value)
        self._add_questions(body, questions)
        return f"{above.as_string()}{heading}\n{body.as_string()}"

    def _add_questions(self, page: tomlkit.TOMLDocument, section: str) -> None:
        for question, lines in self.questions.get(section, []):
            _comment(page, f"QUESTION: {question}")
            for line in lines:
                page.add(tomlkit.comment(harmless(line)))

    def shop(self) -> Shop:
        """As `order` will read it, but from here, since its own folder may not exist yet."""
        return parsed(self.text(Path.cwd()), self.target.name)

    def request(self, **flags: Any) -> Request:
        return requested(ORDERS, self.shop(), None, Options(**flags), None, {})


def _comment(page: tomlkit.TOMLDocument, text: str) -> None:
    # On one line, so that a heading in the text cannot start a setting of its own.
    for line in textwrap.wrap(harmless(text), 98, break_on_hyphens=False):
        page.add(tomlkit.comment(line))


def _inline(entries: dict[str, Any]) -> InlineTable:
    table = tomlkit.inline_table()
    table.update(entries)
    return table


def _seen_from(folder: Path, file: str) -> str:
    path = Path(file).expanduser()
    if path.is_absolute() and not path.is_relative_to(folder):
        return path.as_posix()
    return Path(os.path.relpath(path.parent.resolve() / path.name, folder.resolve())).as_posix()
