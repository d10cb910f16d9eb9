"""The report's words and figures on awkward catalogues, and the manual's examples."""

import json
import re
import shlex
from pathlib import Path

import pytest
from cli_support import CLEAN, COAT, FRUIT, HEADER, items_of, rows_of
from items import ROOT

from shopworn._cli import commands
from shopworn._report import catalogue_figures as figures
from shopworn._report import catalogue_text as text
from shopworn._report.style import png
from shopworn._tables import limits

MANUAL = (ROOT / "docs/catalogue.md").read_text()


def planned(tmp_path, content, **options):
    (tmp_path / "items.csv").write_text(content)
    return text.plan_for(str(tmp_path / "items.csv"), **options)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("rows", "finding"),
    [
        ([COAT.replace("00123", r"$\oops$ <b>|"), COAT.replace("00123", "牛乳")], "2 of 2 items"),
        ([FRUIT.replace("250", "0")], "nothing extra"),
        ([FRUIT.replace("0.05", "0")], "no finite order or cost for 1 item,"),
        ([COAT] * 1_000 + [FRUIT.replace("250,1,", "250,1e-3,")], "1,001 of 1,001 items"),
    ],
    ids=["markup", "lot of zero", "no comparison", "many and wide"],
)
def test_any_catalogue_is_described_and_drawn(tmp_path, rows, finding):
    plan = planned(tmp_path, "\n".join([HEADER, *rows]))
    assert finding in text.overspend(plan)
    shown = text.orders(plan).splitlines()[4:]
    assert len(shown) == min(len(rows), 15)
    assert all(line.count("|") == 8 and not set("<$") & set(line) for line in shown)
    for draw in figures.orders, figures.paper_lots, figures.overspend:
        assert png(draw(plan)).startswith(b"\x89PNG")


def test_totals(tmp_path):
    totals = text.results(planned(tmp_path, CLEAN + "Total,,10250\n"))["totals"]
    assert totals["items"] == 2
    assert totals["cost"] == pytest.approx(254392.85718184 + 71.764245741502)
    assert totals["purchases"] == 12000 * 20 + 11.5


def test_advice_names_parameters_in_place_of_options(tmp_path):
    with pytest.raises(ValueError, match="line 2, column order_cost.*-p decimal point"):
        planned(tmp_path, f"{HEADER}\n{COAT}\n".replace(",", ";").replace("10000", "10.000"))


def manual_table(heading):
    lines = MANUAL[MANUAL.index(f"| {heading} |") :].split("\n\n")[0].splitlines()
    return [[cell.strip() for cell in line.strip("|").split("|")] for line in lines[2:]]


def test_the_manuals_commands_and_results(shopworn, plan):
    catalogue, errors = re.findall(r"```text\n(.*?)```", MANUAL, re.DOTALL)
    broken = catalogue.replace("timed_markdown", "timed_markdwn").replace("250", "-250")
    assert plan(broken).refusal == errors
    Path("items.csv").write_text(catalogue)
    for command in "".join(re.findall(r"```sh\n(.*?)```", MANUAL, re.DOTALL)).splitlines():
        outcome = shopworn(*shlex.split(command)[1:])
        assert (outcome.status, outcome.err) == (0, "")
    for row, shown in zip(rows_of(Path("plan.csv").read_text()), manual_table("item"), strict=True):
        results = [round(float(value), 2) for value in list(row.values())[-5:]]
        assert results == list(map(float, shown[1:]))
    assert json.loads(Path("report/result.json").read_text())["totals"]["items"] == 2
    assert len(list(Path("report").glob("*.png"))) == 3


def test_the_manuals_numbers():
    for typed, value in manual_table("Typed"):
        for cell in re.findall("`(.*?)`", typed):
            content = f"{HEADER}\n{FRUIT}\n".replace(",", ";").replace("0.05", cell)
            assert items_of(content).parameters["decay_rate"] == float(value)


def test_the_manual_has_every_option_and_limit():
    options = [option.opts[0] for option in commands.plan.params[1:]]
    assert [row[0].strip("`").split()[0] for row in manual_table("Option")] == options
    size = f"{limits.LINES:,} lines, {limits.COLUMNS:,} columns and {limits.BYTES / 1e9:g} GB"
    assert size in MANUAL
