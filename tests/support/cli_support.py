"""A small catalogue with known answers, and fixtures that run the command."""

import csv
import io
import json
import re
import signal
import sys
from typing import NamedTuple
from unittest import mock
from zipfile import ZipFile

import openpyxl
import pytest
from items import ROOT

from shopworn._catalogue.checks import check
from shopworn._catalogue.figures import fill_from_options, read_cells
from shopworn._catalogue.opening import find_items, open_list
from shopworn._catalogue.plan import CATALOGUE
from shopworn._catalogue.schema import Options
from shopworn._cli import main
from shopworn._tables import naming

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
    def lots(self):
        return [float(row["lot_size"].replace(",", ".")) for row in self.rows]

    @property
    def refusal(self):
        assert self.status != 0
        assert self.out == ""
        return self.err


def rows_of(text):
    delimiter = max(",;\t", key=text.partition("\n")[0].count)
    return list(csv.DictReader(io.StringIO(text, newline=""), delimiter=delimiter))


def read_items(source, schema, options):
    """The steps that every list's command takes, without a log."""
    columns = open_list(source, schema, options, False)
    with naming(source):
        items = find_items(source, columns, schema)
        read_cells(items, options.per)
        fill_from_options(items)
        check(items, None)
    return items


def items_of(text):
    with mock.patch("shopworn._tables.source._content", return_value=text.encode()):
        return read_items("items.csv", CATALOGUE, Options())


def repacked(book, change):
    """The workbook's bytes, with each part's name and content passed through `change`."""
    first, second = io.BytesIO(), io.BytesIO()
    book.save(first)
    with ZipFile(first) as old, ZipFile(second, "w") as new:
        parts = [(name, old.read(name)) for name in old.namelist()]
        changed = [change(*part) for part in parts]
        assert changed != parts
        for part in filter(None, changed):
            new.writestr(*part)
    return second.getvalue()


def with_xml(book, *edits):
    """The workbook's bytes, with what only other programs write: patterns and replacements."""

    def change(name, content):
        for pattern, replacement in zip(edits[::2], edits[1::2], strict=True):
            content = re.sub(pattern, replacement, content)
        return name, content

    return repacked(book, change)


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
