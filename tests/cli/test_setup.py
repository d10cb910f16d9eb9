"""`shopworn setup`, with its answers typed and without a terminal."""

import io
import re
import sys
import tomllib
from datetime import date, timedelta
from pathlib import Path

import click
import pytest

from shopworn._cli.setup.interview import set_up

STOCK = (
    "Cód;Nome;Fornecedor;Secção;Quantidade;Reservado;Validade;Estado\n"
    "A1;Doce de figo;Quinta Sul;Doces;30;5;01/09/2025;OK\n"
    "A1;Doce de figo;Quinta Sul;Doces;50;0;02/09/2025;Quarentena\n"
    "B1;Queijo fresco;Lácteos Norte;Frescos;9;0;04/06/2025;OK\n"
    "B1;Queijo fresco;Lácteos Norte;Frescos;4;0;01/06/2025;OK\n"
    "C1;Manteiga salgada;Lácteos Norte;Frescos;2;0;05/06/2025;OK\n"
)
COMING = "Cód;Caixas;Por caixa;Entrega\nB1;2;6;03/06/2025\n"
#: By the start of each question or menu, the answer
ANSWERS = [
    ("Which column has the item", "Ref"),
    ("Which column has the units", "3"),
    *[("'Doc' holds", "2"), ("Which values mark lines", "GT"), ("Press Enter", "")],
    ("Which column names the item as the sales log does? Number [1]", ""),
    ("Which column has its name", "2"),
    ("Which column counts the stock on hand? Number, or none [5]", ""),
    *[("'Fornecedor' holds", "3"), ("'Secção' holds", "4"), ("'Reservado' holds", "2")],
    *[("'Validade' holds", ""), ("Number", "99"), ("type a number from 1 to 4", "2")],
    *[("'Estado' holds", ""), ("Which values mark goods", ""), ("Press Enter", "")],
    *[("Which column names the item", ""), ("'Caixas' holds", "5"), ("'Por caixa' holds", "9")],
    *[("'Entrega' holds", "3"), ("Press Enter", "")],
    *[("How many days", "soon"), ("type a time", "2"), ("differ by 'Fornecedor'", "y")],
    *[("Lácteos Norte [2 days]", ""), ("Quinta Sul [2 days]", "1 week")],
    *[("On which days can you order", ""), ("differ by", ""), ("can a delivery come", "")],
    *[("For how long", "5"), ("differ by 'Secção'", "y"), ("Doces", "6 months"), ("Frescos", "")],
    *[("What share", ""), ("no sales of 1 item: 'C1'", "y")],
    ("3 items, with 40 units in stock, of which 4 are past their date, and 12 on order", ""),
]
FILES = ["estoque.csv", "encomendas.csv"]


@pytest.fixture
def files(shopworn):
    Path("estoque.csv").write_text(STOCK, encoding="cp1252", newline="\r\n")
    Path("encomendas.csv").write_text(COMING, encoding="utf-8-sig")
    days = [f"{date(2025, 4, 7) + timedelta(day):%d/%m/%Y}" for day in range(56)]
    lines = (f"{day};{line}\n" for day in days for line in ("A1;3;FT", "B1;8;FT", "B1;50;GT"))
    Path("vendas.csv").write_text("Dia;Ref;Vendidos;Doc\n" + "".join(lines))


class Typist(io.StringIO):
    """Gives each answer, once it has seen the question that the answer is for."""

    def __init__(self, answers, capsys):
        super().__init__()
        self.answers, self.capsys = list(answers), capsys

    def readline(self, *_):
        question, answer = self.answers.pop(0)
        assert question in " ".join(self.capsys.readouterr().out.split())
        if answer is KeyboardInterrupt:
            raise answer
        return answer + "\n"


@pytest.fixture
def interview(monkeypatch, capfd):
    def run(answers, lists=FILES, sales=("vendas.csv",), target="shop.toml"):
        monkeypatch.setattr(sys, "stdin", typist := Typist(answers, capfd))
        set_up(list(lists), list(sales), Path(target), {}, asks=True)
        assert not typist.answers
        capfd.readouterr()
        return tomllib.loads(Path(target).read_text("utf-8"))

    return run


def test_the_answers_make_a_file_that_orders_with_no_warning(files, interview, shopworn):
    shop = interview(ANSWERS, target="settings/shop.toml")
    assert shop["lists"] == ["../estoque.csv", "../encomendas.csv"] and shop["dates"] == "dmy"
    assert shop["columns"]["on_hand"] == "Quantidade - Reservado"
    assert shop["columns"]["on_order"] == "Caixas * Por caixa"
    assert (shop["skip"], shop["sales_skip"]) == ({"Estado": ["Quarentena"]}, {"Doc": ["GT"]})
    assert shop["only"] == {"Estado": ["OK"]}
    assert shop["values"][-1] == {"where": {"Cód": ["C1"]}, "demand_rate": 0}
    assert shop["values"][1] == {"where": {"Fornecedor": "Quinta Sul"}, "lead_time": "1 week"}
    outcome = shopworn("order", "--shop", "settings/shop.toml")
    assert "warning" not in outcome.err
    figures = ("stock_now", "span", "expected_demand")
    found = [[row[name] for name in figures] for row in outcome.rows if row["order_now"]]
    assert found == [["25", "8", "24"], ["9", "3", "24"], ["2", "3", "0"]]


def test_ctrl_c_writes_nothing(files, interview):
    with pytest.raises(click.Abort):
        interview([*ANSWERS[:8], ("'Fornecedor'", KeyboardInterrupt)])
    assert not Path("shop.toml").exists()


def test_a_wrong_column_is_mended_after_the_trial(shopworn, interview):
    Path("stock.csv").write_text(
        "item,Stock,Left,demand_rate,lead_time,shelf_life\nA,1,7,2,1,none\n"
    )
    terms = [("can you order", ""), ("a delivery come", ""), ("What share", "90")]
    first = [("'Left' holds", ""), ("Press Enter", ""), *terms, ("with 1 units in stock", "n")]
    mending = [("What should be changed", "1"), ("Press", "Left"), ("What is it", "on_hand")]
    mending += [("Press", "Stock"), ("What is it", "1"), ("Press", ""), ("7 units in stock", "")]
    shop = interview([*first, *mending], lists=["stock.csv"], sales=[])
    assert shop["columns"] == {"on_hand": "Left", "ignore": ["Stock"]} and shop["today"] == "today"


def test_a_list_with_days_of_making_shelves_and_a_list_without_items(shopworn, interview):
    made = date.today() - timedelta(9)
    Path("stock.csv").write_text(
        "item;Location;Stock;Hergestellt;demand_rate;lead_time\n"
        f"A;Shelf;8,000;{date.today()};2;1\nA;Scrap;5,000;{date.today()};;\nA;Shelf;3,000;{made};;\n"
    )
    Path("terms.csv").write_text("Firma,Frist\nHof,2\n")
    answers = [("'Location' holds", "status"), ("cannot sell", "Scrap")]
    answers += [("'Hergestellt' holds", "made"), ("Press", ""), ("For how many days", "9")]
    answers += [("names the item", "none"), ("such as '8,000'", "comma"), ("can you order", "")]
    answers += [("delivery come", ""), ("For how long", "9"), ("What share", "")]
    answers += [("1 item, with 11 units in stock, of which 3 are past their date", "")]
    shop = interview(answers, lists=["stock.csv", "terms.csv"], sales=[])
    assert shop["lists"] == ["stock.csv"] and shop["columns"]["store"] == ""
    outcome = shopworn("order", "--shop", "shop.toml")
    assert outcome.rows[0]["stock_now"] == "8" and "warning" not in outcome.err


def test_an_exports_stock_columns_and_its_blanks_are_asked_about(shopworn, interview, sales_log):
    header = "Token,Item Name,Variation Name,Current Quantity Town,Current Quantity Fair"
    Path("stock.csv").write_text(f"{header}\nT,Milk,,7,30\nU,Jam,,,2\n")
    answers = [("Press", ""), ("this shop's stock", "1"), ("Press", ""), ("How many days", "1")]
    answers += [("can you order", ""), ("delivery come", ""), ("For how long", "none")]
    answers += [("What share", ""), ("No stock is given for 1 item", ""), ("no sales of 1", "y")]
    interview([*answers, ("2 items, with 7 units", "")], lists=["stock.csv"], sales=[sales_log])
    outcome = shopworn("order", "--shop", "shop.toml")
    assert [row["stock_now"] for row in outcome.rows] == ["7", "0"]
    assert "warning" not in outcome.err


def test_open_orders_that_know_the_item_by_another_column(shopworn, interview, sales_log):
    Path("stock.csv").write_text("Product,Kod,Stock,Price\nMilk,P0,7,2\n")
    Path("coming.csv").write_text("Kod,On order,Price\nP0,5,1.2\n")
    answers = [("Press", ""), ("Press", ""), ("names the item", "1"), ("Press", "")]
    answers += [("How many days", "2"), ("can you order", ""), ("delivery come", "")]
    answers += [("For how long", "none"), ("What share", ""), ("1 item, with 7 units", "")]
    interview(answers, lists=["stock.csv", "coming.csv"], sales=[sales_log])
    outcome = shopworn("order", "--shop", "shop.toml")
    assert [row["expected_demand"] for row in outcome.rows] == ["12", ""]
    assert "warning" not in outcome.err


def test_a_file_is_replaced_only_if_the_user_agrees(files, interview, shopworn):
    Path("shop.toml").write_text("# mine")
    assert "shop.toml exists" in shopworn("setup", *FILES).refusal
    with pytest.raises(ValueError, match="left as it is"):
        interview([("Replace shop.toml? [y/N]", "")])
    assert Path("shop.toml").read_text() == "# mine"
    assert interview([("Replace", "y"), *ANSWERS])["format"] == 1


def test_without_a_terminal_each_question_is_a_comment(files, shopworn):
    outcome = shopworn("setup", "estoque.csv", "--sales", "vendas.csv")
    assert outcome.status == 0 and re.search(r"7 +Validade +\? +01/09/2025", outcome.out)
    draft = Path("shop.toml").read_text("utf-8")
    # Nothing that is in doubt has been settled.
    assert not any(tomllib.loads(draft)[name] for name in ("columns", "skip", "sales_skip"))
    offers = re.findall(r"(?m)^# (\S+ = .*)$", draft.partition("# To use one")[0])
    assert {'use_by = "Validade"', 'Estado = ["Quarentena"]', 'lead_time = "2 days"'} <= {*offers}


def test_a_draft_whose_offers_are_taken_up_gives_an_order(shopworn, sales_log):
    Path("stock.csv").write_text("Product,Stock,Reserved\nMilk,100,95\n")
    shopworn("setup", "stock.csv", "--sales", sales_log)
    head, mark, examples = Path("shop.toml").read_text().partition("# To use one")
    Path("shop.toml").write_text(re.sub(r"(?m)^# (\w+ = )", r"\1", head) + mark + examples)
    outcome = shopworn("order", "--shop", "shop.toml")
    assert outcome.rows[0]["stock_now"] == "5" and "warning" not in outcome.err


@pytest.fixture
def sales_log(shopworn):
    lines = (f"{date(2025, 4, 7) + timedelta(day)},Milk,4\n" for day in range(56))
    Path("log.csv").write_text("date,item,quantity\n" + "".join(lines))
    return "log.csv"


def test_a_heading_cannot_write_a_setting_into_the_draft(shopworn):
    Path("stock.csv").write_text('item,on_hand,"x\nkeep_going = true\n\x1b[2J"\nMilk,1,7\n')
    outcome = shopworn("setup", "stock.csv")
    assert "\x1b" not in outcome.out
    assert "keep_going" not in tomllib.loads(Path("shop.toml").read_text())
