"""Read the errata ledger, and the evidence that the derivation notebooks hold for it."""

from __future__ import annotations

import json
import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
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
CONFIRMED = "confirmed"
ILLEGIBLE = "illegible in our copy"
VERDICTS = ("wrong", "not reproduced", "typo", ILLEGIBLE, CONFIRMED)


@dataclass(frozen=True)
class Decision:
    """What following the paper costs in one case, against the best order."""

    case: str
    paper_order: float
    paper_cost: float
    best_order: float
    best_cost: float
    objective: str | None = None


@dataclass(frozen=True)
class Entry:
    """One statement of a paper. The fields are described at the top of errata.toml."""

    id: str
    place: str
    subject: str
    verdict: str
    right: str
    section: str
    printed: str = ""
    effect: str = "None."
    decisions: tuple[Decision, ...] = ()

    @property
    def paper(self) -> str:
        return PAPERS[self.id.split("-")[0]]


@dataclass(frozen=True)
class Witness:
    """The computed evidence for an entry, and the section whose output holds it."""

    entry: str
    section: str
    evidence: str


@cache
def _document() -> dict[str, Any]:
    return tomllib.loads((HERE / "errata.toml").read_text(encoding="utf-8"))


def case(name: str) -> dict[str, Any]:
    """The title, model and parameters of a case on which effects are measured."""
    fields = dict(_document()["case"][name])
    return case(fields.pop("like")) | fields if "like" in fields else fields


@cache
def entries() -> dict[str, Entry]:
    found = {}
    for name, fields in _document()["entry"].items():
        decisions = tuple(Decision(**figures) for figures in fields.get("decisions", []))
        found[name] = Entry(id=name, **fields | {"decisions": decisions})
    return found


def slug(heading: str) -> str:
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def cells(notebook: Path) -> list[dict[str, Any]]:
    return json.loads(notebook.read_text(encoding="utf-8"))["cells"]


def headings(cell: dict[str, Any]) -> list[str]:
    text = "".join(cell["source"]) if cell["cell_type"] == "markdown" else ""
    return re.findall(r"^#+ (.+)$", text, flags=re.MULTILINE)


def witnesses() -> Iterator[Witness]:
    """The evidence stored in the notebooks' outputs by `checks.claim`."""
    for notebook in sorted(HERE.glob("*.ipynb")):
        section = notebook.name
        for cell in cells(notebook):
            for heading in headings(cell):
                section = f"{notebook.name}#{slug(heading)}"
            for output in cell.get("outputs", []):
                record = output.get("metadata", {})
                for name in record.get("entries", []):
                    yield Witness(name, section, record["evidence"])
