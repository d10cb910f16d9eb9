"""A small catalogue with known answers, and fixtures that run the command."""

import csv
import io
import json
import signal
import sys
from typing import NamedTuple

import openpyxl
import pytest
from items import ROOT

from shopworn._catalogue.headers import WANTED
from shopworn._catalogue.items import read_items
from shopworn._cli import main
from shopworn._tables.headers import locate
from shopworn._tables.text_files import read_text

REFERENCE = json.loads((ROOT / "tests/data/reference-values.json").read_text())
RESULTS = ["lot_size", "cycle_length", "cost", "paper_lot_size", "paper_overspend"]
HEADER = (
    "item,model,order_cost,unit_cost,holding_cost,demand_rate,markdown_holding_cost,markdown_time,"
    "decay_rate"
)
COAT = "00123,timed_markdown,10000,12000,500,20,750,3,"
FRUIT = "1E5,continuous_decay,250,1,0.5,11.5,,,0.05"
CLEAN = f"{HEADER}\n{COAT}\n{FRUIT}\n"
#: From the reference values
COSTS = pytest.approx([254392.85718184, 71.764245741502], rel=1e-10)


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def rows(self):
        assert self.status == 0, self.err
        return rows_of(self.out)

    @property
    def costs(self):
        return [float(row["cost"].replace(",", ".")) for row in self.rows]

    @property
    def refusal(self):
        assert self.status != 0
        assert self.out == ""
        return self.err


def rows_of(text):
    delimiter = max(",;\t", key=text.partition("\n")[0].count)
    return list(csv.DictReader(io.StringIO(text, newline=""), delimiter=delimiter))


def items_of(text):
    table = read_text(text.encode(), WANTED)
    locate(table, WANTED)
    return read_items(table)


def workbook(*sheets):
    """A workbook with a sheet for each CSV text, whose parameters are stored as numbers."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for number, text in enumerate(sheets, start=1):
        sheet = book.create_sheet(f"Sheet{number}")
        for row in csv.reader(io.StringIO(text)):
            sheet.append(row[:2] + [float(c) if c[:1].isdigit() else c or None for c in row[2:]])
    return book


@pytest.fixture
def shopworn(tmp_path, monkeypatch, capfd):
    """Run the command in this process, from an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(signal, "signal", lambda *_: None)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["shopworn", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        return Outcome(ended.value.code or 0, *capfd.readouterr())

    return run


@pytest.fixture
def plan(shopworn, tmp_path):
    """Plan text, bytes or a workbook, saved as items.csv or items.xlsx."""

    def run(content, *options):
        if isinstance(content, openpyxl.Workbook):
            content.save(tmp_path / "items.xlsx")
            return shopworn("plan", "items.xlsx", *options)
        encoded = content.encode() if isinstance(content, str) else content
        (tmp_path / "items.csv").write_bytes(encoded)
        return shopworn("plan", "items.csv", *options)

    return run
