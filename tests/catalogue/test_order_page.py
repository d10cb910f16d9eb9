"""The morning's page, in a browser."""

import re
import shutil
from pathlib import Path

import pytest
from browsing import open_page
from items import ROOT

TERMS = ("-p", "fill_rate", "95%", "-p", "lead_time", 2)
NAME = "<img src=x onerror=alert(1)> & {{ 7 * 7 }} </script>"
STOCK = (
    "item,Supplier,on_hand,use_by,on_order,due,shelf_life,Held\n"
    "Milk,Meadow,18,2025-05-03,8,2025-04-29,6,1\nMilk,,6,2025-04-29,,,,\nMilk,,3,2025-04-01,,,,\n"
    f"{NAME},<b>Hill</b>,0,,,,,\nSalt,Meadow,900,,,,,\nHam,Meadow,lots,,,,,\n"
)


@pytest.fixture
def page(order, sales):
    log = sales("item,quantity", "Milk,14", f"{NAME},2", "Salt,1", "Ham,1")
    outcome = order(STOCK, *log, *TERMS, "--keep-going", "-o", "order.html")
    assert outcome.status == 1 and "could not plan 1" in outcome.err
    return Path("order.html").resolve()


def test_the_page_reads_offline_wide_narrow_and_printed(page):
    with open_page(page.as_uri()) as (tab, faults):
        tab.goto(page.as_uri())
        headings = [text.split("\n")[0] for text in tab.locator("h1, h2").all_inner_texts()]
        assert headings == [
            *("Order for Monday 28 April 2025", "Warnings"),
            *("<b>Hill</b> 1 item", "Meadow 1 item"),
        ]
        names = tab.locator("h3").all_text_contents()
        assert names == [NAME, "Milk", "Ham", "Salt"]
        assert tab.locator("img, script, h2 b").count() == 0
        assert tab.locator("#supplier-2 .words p").text_content() == (
            "24 in stock, 6 of them out of date by Wednesday; 3 past their date; 8 on order; "
            "42 expected to sell by Thursday's delivery."
        )
        assert "'Held'" in tab.locator(".warnings").inner_text()
        assert tab.locator("svg").count() == 3
        for width, media in (1280, "screen"), (320, "screen"), (700, "print"):
            tab.set_viewport_size({"width": width, "height": 800})
            tab.emulate_media(media=media)
            assert tab.evaluate("document.documentElement.scrollWidth") <= width
            assert tab.locator("#supplier-2 svg").bounding_box()["width"] > 100
    assert not faults


def test_a_picture_shows_the_sales_and_the_forecasts_range(page):
    milk = page.read_text("utf-8").partition("<bdi>Milk</bdi>")[2]
    paths = dict(re.findall(r'class="(\w)" d="(.*?)"', milk.partition("</figure>")[0]))
    top = int(re.search(r"<figcaption>(\d+)", milk)[1])

    def units(path):
        return [top * (1 - int(y) / 40) for y in re.findall(r"V(\d+)", paths[path])]

    assert units("s") == pytest.approx([14] * 21, abs=0.3)
    assert units("f") == pytest.approx([14] * 7, abs=0.3)
    # The middle 90% of a Poisson law with a mean of 14 runs from 8 to 20.
    assert units("r") == pytest.approx([20] * 7 + [8] * 7, abs=1.3)


def test_the_page_has_the_results_orders_and_no_price(shopworn):
    shutil.copytree(ROOT / "examples", "examples")
    given = "order", "--shop", "examples/shop.toml"
    assert shopworn(*given, "-o", "order.html").status == 0
    html = Path("order.html").read_text("utf-8")
    shown = dict(pair[::-1] for pair in re.findall(r"(?s)<b>(\d+)</b>.*?<bdi>(.*?)</bdi>", html))
    rows = [row for row in shopworn(*given).rows if row["order_now"] not in ("", "0")]
    assert shown == {row["Product"]: row["order_now"] for row in rows} and len(rows) > 2
    assert "6.5" not in html and "3.8" not in html


def test_a_page_without_a_log_a_date_or_an_order(order):
    order("item,on_hand,demand_rate\nSalt,900,1\n", *TERMS, "-o", "order.html")
    html = Path("order.html").read_text("utf-8")
    assert "0 of 1 item to order" in html and "3 expected to sell in the next 3 days" in html
