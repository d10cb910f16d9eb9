"""The manual's examples and tables are true."""

import re
import shlex
from pathlib import Path

import openpyxl
from cli_support import FRUIT, HEADER, items_of
from items import ROOT

from shopworn._catalogue.plan import CATALOGUE
from shopworn._cli import options

MANUAL = "\n".join((ROOT / f"docs/{page}.md").read_text() for page in ("catalogue", "files"))


def manual_table(heading):
    lines = MANUAL[MANUAL.index(f"\n| {heading} |") + 1 :].split("\n\n")[0].splitlines()
    return [[cell.strip() for cell in line.strip("|").split("|")] for line in lines[2:]]


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", MANUAL, re.DOTALL)


def test_the_worked_example(shopworn):
    (export,) = blocks("text")
    assert export == (ROOT / "examples/export.csv").read_text()
    command = shlex.split(blocks("sh")[0].replace("\\\n", ""))[1:]
    Path("export.csv").write_text(export)
    assert shopworn(*command).status == 0
    _, *rows = openpyxl.load_workbook("plan.xlsx").active.values
    for row, shown in zip(rows, manual_table("SKU"), strict=True):
        assert [row[0], row[-1] or ""] == [shown[0], shown[-1]]
        rounded = [value and round(value, 2) for value in row[6:9]]
        assert rounded == [float(cell) if cell else None for cell in shown[1:4]]


def test_the_python_example(capsys):
    (code,) = blocks("python")
    exec(code, {})
    assert capsys.readouterr().out == code.rpartition("# ")[2]


def test_the_shipped_examples(shopworn, monkeypatch):
    monkeypatch.chdir(ROOT / "examples")
    for command in re.findall("`shopworn (plan .*?)`", Path("README.md").read_text()):
        assert all(row["lot_size"] for row in shopworn(*shlex.split(command)).rows)


def test_the_numbers():
    for typed, value in manual_table("Typed"):
        for cell in re.findall("`(.*?)`", typed):
            content = f"{HEADER}\n{FRUIT}\n".replace(",", ";").replace("0.05", cell)
            assert items_of(content).parameters["decay_rate"] == float(value)


def test_every_model_and_limit_is_listed():
    assert [row[0].strip("`") for row in manual_table("`model`")] == list(CATALOGUE.kinds)
    assert options.LIMITS in MANUAL
