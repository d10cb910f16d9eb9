"""The walk-through shows the real files and the real output, and its prose describes them."""

import re
from pathlib import Path

import pytest
from items import ROOT

pytest.importorskip("termios", reason="The commands are run on a Unix terminal.")

import walkthrough

PAGE = walkthrough.PAGE.read_text("utf-8")
OUTPUTS = [found[0] for found in walkthrough.SESSION.finditer(PAGE)]


def test_the_output_is_what_the_commands_print(tmp_path):
    assert len(OUTPUTS) == PAGE.count("\n$ shopworn ") > 0
    assert walkthrough.refreshed(PAGE, tmp_path) == PAGE, "run python tools/walkthrough.py"


def test_the_options_in_the_prose_write_the_order(shopworn):
    options = " ".join(re.findall(r"`(-o order.xlsx|--to-send \w+)`", PAGE)).split()
    assert shopworn("order", "--shop", ROOT / "examples/shop.toml", *options).status == 0
    assert Path("order.xlsx").exists() and len(list(Path("orders").glob("*.xlsx"))) == 2


def test_the_file_is_quoted_truly():
    [summer] = re.findall(r"(?ms)^```text\n(.*?)^```", PAGE)
    assert (ROOT / "examples/summer.csv").read_text() == summer


def test_the_prose_describes_the_output():
    kinds = [re.findall(r"(?i)(warning|error):", output) for output in OUTPUTS]
    assert kinds == [[], [], ["error"], []]
    setup, _, refusal, markdown = OUTPUTS
    assert "Wrote shop.toml" in setup and "45 units in stock and 8 on order" in setup
    assert "column elasticity" in refusal
    assert re.search(r"Picnic hamper +28 +yes", markdown)
    assert re.search(r"Cool bag +12 +no +0\.", markdown)
