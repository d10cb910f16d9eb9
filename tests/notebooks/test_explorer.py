import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import replace

import pytest
from browsing import open_page
from items import CONTINUOUS, ROOT, STOCK, TIMED
from playwright.sync_api import expect

from shopworn import Explorer, Perishable, WeibullRate
from shopworn._explorer import controls
from shopworn._explorer.explorer import VIEWS
from shopworn._explorer.view import View
from shopworn._perishable.exact import solve
from shopworn.plots import _style


@pytest.fixture
def undrawn(monkeypatch):
    """Rendering takes most of the time, and another test renders the same view."""
    monkeypatch.setattr(_style, "png", lambda figure: b"")


@pytest.mark.parametrize(
    ("model", "order"),
    [
        ("stock_markdown", "25"),
        ("timed_markdown", "28"),
        ("continuous_decay", "109.57"),
        ("discrete_decay", "116.69"),
    ],
)
def test_picking_a_model_changes_the_answer_and_the_picture(model, order):
    explorer = Explorer()
    before = explorer.picture
    explorer._choice.value = model
    assert f"Order {order} units" in explorer._message.value
    assert explorer.picture != before


def test_a_slider_and_its_box_follow_each_other(undrawn):
    explorer = Explorer("stock_markdown")
    stock, demand = (
        explorer._controls["stock_markdown"][n] for n in ("markdown_stock", "demand_rate")
    )
    stock.slider.value = 60
    assert stock.box.value == "60"
    assert "Order 20 units" in explorer._message.value
    demand.box.value = "1e4"  # past the slider's end
    assert (demand.box.value, round(demand.slider.value)) == ("1e4", 399)


@pytest.mark.parametrize("typed", ["-1", "", "1e999", "10,000", "<script>"])
def test_a_bad_value_shows_its_message_in_place(typed, undrawn):
    explorer = Explorer("discrete_decay")
    box = explorer._controls["discrete_decay"]["order_cost"].box
    box.value = typed
    assert 'role="alert"' in explorer._message.value
    assert "order_cost" in explorer._message.value
    assert "<script>" not in explorer._message.value
    assert explorer._image.layout.visibility == "hidden"
    box.value = "250"
    assert "Order 116.69 units" in explorer._message.value


@pytest.mark.parametrize(
    "model",
    [
        replace(STOCK, demand_rate=1 / 3, unit_cost=0, markdown_stock=1234),
        replace(CONTINUOUS, decay_rate=WeibullRate(scale=20, shape=2), order_cost=0),
    ],
)
def test_it_starts_from_a_readers_model_to_the_last_digit(model):
    explorer = Explorer(model)
    assert explorer.model == model
    data, metadata = explorer._repr_mimebundle_()
    assert {"application/vnd.jupyter.widget-view+json", "image/png"} <= set(data)
    assert metadata["image/png"]["alt"]
    explorer._controls[model._name]["unit_cost"].slider.value = 0.5
    assert explorer.model == replace(model, unit_cost=0.5)


@pytest.mark.parametrize(
    ("start", "message"),
    [
        ("timed", "unknown model 'timed'"),
        (TIMED.optimum(), "model must be a StockMarkdown, .*; got Optimum"),
        (replace(TIMED, demand_rate=[1, 2]), "Explorer takes one item; demand_rate has shape"),
    ],
)
def test_a_bad_start_is_refused(start, message):
    with pytest.raises(ValueError, match=message):
        Explorer(start)


def test_the_perishable_view_says_how_it_found_its_answer():
    explorer = Explorer("perishable")
    assert "profit is 3.38 a day" in explorer._message.value  # 3.379904, by plain enumeration
    assert "This answer is exact" in explorer._message.value
    explorer._controls["perishable"]["shelf_life"].slider.value = 5
    assert "approximate" in explorer._message.value
    assert type(explorer.model) is Perishable
    best, shown = solve(explorer.model._terms), explorer._message.value.split("profit is ")[1][:4]
    assert float(shown) == pytest.approx(best.profit, rel=0.02)
    explorer._controls["perishable"]["unit_cost"].slider.value = 4
    assert "Order nothing" in explorer._message.value


@pytest.mark.parametrize(
    "differences",
    [
        {"demand_rate": [2, 1 / 3, 0], "order_days": [1], "markdowns": [0.3], "elasticity": 1},
        {"shelf_life": None, "holding_cost": 0.1, "price": 0, "shortage_cost": 9},
    ],
)
def test_a_readers_perishable_keeps_what_has_no_slider(differences):
    usual = {"price": 4, "unit_cost": 2, "demand_rate": 2, "shelf_life": 2, "lead_time": 1}
    model = Perishable(**usual | differences)
    explorer = Explorer(model)
    assert explorer.model == model
    assert 'role="status"' in explorer._message.value


def test_a_new_view_may_have_lists_and_whole_numbers(monkeypatch):
    view = View(
        name="ladder",
        example=(),
        controls=lambda _: [
            controls.listed("cuts", "20%, 30%, 50%", percent=True),
            controls.whole("weeks", 12, lowest=1, highest=52),
        ],
        build=lambda _, cuts, weeks: (cuts, weeks),
        draw=lambda model, left, right: left.plot(model[0], label="cuts"),
        verdict=lambda model: f"{len(model[0])} <cuts>",
        description="The cuts.",
    )
    monkeypatch.setitem(VIEWS, "ladder", view)
    explorer = Explorer("ladder")
    assert explorer.model == ([0.2, 0.3, 0.5], 12)
    assert "3 &lt;cuts&gt;" in explorer._message.value
    explorer._controls["ladder"]["cuts"].box.value = "20%, half"
    assert "cuts must be a number" in explorer._message.value


@contextmanager
def jupyter_lab(folder, port, token):
    private = {
        name: str(folder / ".jupyter" / name)
        for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR", "JUPYTER_DATA_DIR")
    }
    command = [
        *(sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1"),
        *(f"--port={port}", "--port-retries=0", f"--IdentityProvider.token={token}"),
        # Left on, these would have the server fetch news, updates and extensions.
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    server = subprocess.Popen(command, cwd=folder, env=os.environ | private)
    try:
        deadline = time.monotonic() + 120
        while not list((folder / ".jupyter").rglob("jpserver-*-open.html")):
            assert server.poll() is None and time.monotonic() < deadline, "JupyterLab did not start"
            time.sleep(0.2)
        yield
    finally:
        server.terminate()
        server.wait(60)


def test_the_explorer_answers_in_jupyterlab(tmp_path):
    shutil.copy(ROOT / "notebooks/explore.ipynb", tmp_path)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    origin, token = f"http://127.0.0.1:{port}", f"t{secrets.token_hex(16)}"
    expect.set_options(timeout=90_000)
    with open_page(origin, height=1400) as (page, faults), jupyter_lab(tmp_path, port, token):
        page.goto(f"{origin}/lab/tree/explore.ipynb?token={token}")
        expect(page.locator(".jp-RenderedImage img")).to_be_visible()  # the still picture
        expect(page.get_by_text("(ipykernel) | Idle")).to_be_visible()
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.locator(".lm-Menu [data-command='runmenu:run-all']").click()
        answer, picture = page.locator(".widget-html b"), page.locator("img.widget-image")
        expect(answer).to_contain_text("Order 27 units")
        opening = picture.get_attribute("src")

        page.locator(".widget-dropdown select").select_option(label="timed markdown")
        expect(answer).to_contain_text("Order 28 units")
        expect(picture).not_to_have_attribute("src", opening)
        demand = page.locator(".shopworn-demand_rate input")
        for typed, says in ("-1", "demand_rate must be"), ("2e3", "Order 283 units"):
            demand.fill(typed)
            demand.press("Enter")
            expect(answer).to_contain_text(says)
        page.locator(".noUi-handle").first.press("End")
        expect(answer).not_to_contain_text("Order 283 units")
        page.screenshot(path=tmp_path / "explorer.png")
        assert not [fault for fault in faults if fault.startswith("outside")]
