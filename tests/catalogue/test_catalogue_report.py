"""The report's words and figures on awkward catalogues."""


import pytest
from cli_support import CLEAN, COAT, FRUIT, HEADER

from shopworn._report import catalogue_figures as figures
from shopworn._report import catalogue_text as text
from shopworn._report.style import png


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
