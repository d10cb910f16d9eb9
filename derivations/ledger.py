"""Read the errata ledger, and the evidence that the derivation notebooks hold for it."""

from __future__ import annotations

import json
import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
PAPERS = {
    "stock": "Stock markdown",
    "timed": "Timed markdown",
    "random": "Random markdown",
    "continuous": "Continuous decay",
    "discrete": "Discrete decay",
}
WRONG = "wrong"
REMARK = "remark"
ILLEGIBLE = "illegible in our copy"
CONFIRMED = "confirmed"
#: Each verdict and its meaning, gravest first.
VERDICTS = {
    WRONG: "The paper relies on it, and it is false on its most charitable reading.",
    "not reproduced": "A printed figure that the paper's own formula does not give.",
    "choice of model": "No false statement, but a choice whose price a user should know.",
    "unstated condition": "True under a condition that the paper does not state.",
    "limit of the program": "The demonstration program serves the example, but not every item.",
    REMARK: "A sentence on which no result rests, and which needs a qualification.",
    "typo": "The paper's other lines show what was meant. The slip may be our copy's.",
    ILLEGIBLE: "Missing or garbled in our copy, and so not judged.",
    CONFIRMED: "It holds as far as the stated check reaches.",
}
#: A symbol, or a function of symbols: all the mathematics that untested prose may hold.
_SYMBOL = r"(?:\\[A-Za-z]+|[A-Za-z])(?:_\w)?"
_NAME = re.compile(rf"\${_SYMBOL}(?:\({_SYMBOL}\))?\$")
_LABEL = re.compile(r"\(\d[\d.]*\)|(?:[Ss]tep|section) \d+")


@dataclass(frozen=True)
class Entry:
    """One statement of a paper. The fields are described at the top of errata.toml."""

    id: str
    place: str
    subject: str
    verdict: str
    printed: str = ""
    reading: str = ""
    right: str = ""
    effect: str = ""
    forms: Mapping[str, str] = field(default_factory=dict)
    follows: Sequence[str] = ()
    by_reading: bool = False

    def __post_init__(self) -> None:
        if self.verdict not in VERDICTS:
            raise ValueError(f"{self.id}: {self.verdict!r} is not one of {', '.join(VERDICTS)}")
        for prose in (self.right, self.effect):
            if re.search(r"[$\d=<>≤≥]", _LABEL.sub("", _NAME.sub("", prose))):
                raise ValueError(
                    f"{self.id}: no check would reach the formula or figure in {prose!r}; "
                    "put it under `forms`, or in the evidence of the entry's check"
                )
        if self.verdict == WRONG and not (self.reading or self.follows):
            raise ValueError(f"{self.id}: say under `reading` why no kinder reading saves it")
        if self.by_reading and (self.forms or self.verdict not in ("typo", ILLEGIBLE)):
            raise ValueError(f"{self.id}: this verdict or form needs a computed check")

    @property
    def paper(self) -> str:
        return PAPERS[self.id.split("-")[0]]


@dataclass(frozen=True)
class Finding:
    """A row of the errata's opening table. The fields are described in errata.toml."""

    id: str
    says: str
    entries: Sequence[str]
    cases: Sequence[Mapping[str, Any]] = ()
    objective: str | None = None
    priced: str = "recomputed"


@dataclass(frozen=True)
class Witness:
    """What a notebook's check of an entry found, and the section whose output holds it."""

    entry: str
    section: str
    evidence: str
    reach: str
    forms: Mapping[str, str]


@cache
def _document() -> dict[str, Any]:
    return tomllib.loads((HERE / "errata.toml").read_text(encoding="utf-8"))


def example(name: str) -> dict[str, Any]:
    """The title, model, parameters and printed order of an example."""
    return dict(_document()["example"][name])


@cache
def entries() -> dict[str, Entry]:
    return {name: Entry(id=name, **fields) for name, fields in _document()["entry"].items()}


def findings() -> dict[str, Finding]:
    return {name: Finding(id=name, **fields) for name, fields in _document()["finding"].items()}


def slug(heading: str) -> str:
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def cells(notebook: Path) -> list[dict[str, Any]]:
    return json.loads(notebook.read_text(encoding="utf-8"))["cells"]


def headings(cell: dict[str, Any]) -> list[str]:
    text = "".join(cell["source"]) if cell["cell_type"] == "markdown" else ""
    return re.findall(r"^#+ (.+)$", text, flags=re.MULTILINE)


def witnesses() -> Iterator[Witness]:
    """The evidence stored in the notebooks' outputs by `verdicts.claim` and `formula`."""
    for notebook in sorted(HERE.glob("*.ipynb")):
        section = notebook.name
        for cell in cells(notebook):
            for heading in headings(cell):
                section = f"{notebook.name}#{slug(heading)}"
            for output in cell.get("outputs", []):
                for record in output.get("metadata", {}).get("witnesses", []):
                    yield Witness(section=section, **record)
