"""The files that go to suppliers, and the processes that share a long list."""

import errno
import os
import subprocess
import sys
import unicodedata
from pathlib import Path

import openpyxl
import pytest

TERMS = ("-p", "fill_rate", "95%", "-p", "demand_rate", "5", "-p", "lead_time", "1")
MONDAY = (*TERMS, "--today", "2025-06-16")
SEND = (*MONDAY, "--to-send", "out")


def stock(*suppliers, full=()):
    rows = (f"item {n},{name},{90 * (name in full)}\n" for n, name in enumerate(suppliers))
    return "item,supplier,on_hand\n" + "".join(rows)


def sent(path):
    """The columns of a supplier's sheet that come before the units."""
    header, *rows = list(openpyxl.load_workbook(path).active.values)[4:]
    named = header[: header.index("Units to deliver")]
    return {heading: [row[at] for row in rows] for at, heading in enumerate(named)}


def on_disk():
    """Every file and folder here but the list, hidden or not."""
    paths = set(Path().rglob("*")) - {Path("items.csv")}
    return {path.as_posix(): path.is_file() and path.read_bytes() for path in paths}


@pytest.mark.parametrize("day", [("--today", "2025-06-16"), ()])
@pytest.mark.parametrize("full", ["BC", "ABC"])
def test_every_superseded_order_is_named_and_none_of_another_day(order, day, full):
    order(stock("A", "D"), *TERMS, "--to-send", "out", "--today", "2025-06-13")
    options = *TERMS, *day, "--to-send", "out"
    assert "warning" not in order(stock(*"ABC"), *options).err
    warning = order(stock(*"ABC", full=full), *options).err.partition("warning:")[2]
    named = warning.split("'")[1::2]
    assert named == [" ".join(["Order", *day[1:], f"{name}.xlsx"]) for name in full]
    for name in named:
        Path("out", name).unlink()
    assert "warning" not in order(stock(*"ABC", full=full), *options).err


def test_the_results_are_no_superseded_order(order):
    for _ in range(2):
        outcome = order(stock("A"), *SEND, "-o", "out/Order 2025-06-16.xlsx")
        assert outcome.status == 0 and "warning" not in outcome.err


def test_a_supplier_sees_plain_codes_and_their_own(order):
    shopify = "Handle,Title,Vendor,Option1 Value,Variant SKU,Variant Inventory Qty\n"
    order(shopify + "mug,Mug,Potter,Default Title,'0850003,0\n", *SEND)
    path = "out/Order 2025-06-16 Potter.xlsx"
    assert sent(path) == {"Title": ["Mug"], "Variant SKU": ["0850003"]}
    square = (
        "Token,Item Name,Variation Name,Default Vendor Name,Default Vendor Code,Current Quantity"
    )
    rows = "1,Mug,Regular,Potter,P-7,0\n2,Jug,Regular,Potter,P-8,0\n3,Jug,Large,Potter,P-9,90\n"
    order(f"{square}\n{rows}", *SEND)
    assert sent(path) == {
        "Item Name": ["Mug", "Jug"],
        "Variation Name": ["", "Regular"],
        "Default Vendor Code": ["P-7", "P-8"],
    }


def test_the_suppliers_code_may_be_on_any_row_of_the_item(order):
    order("item,on_hand,Supplier code\nMilk,0,\nMilk,1,M-1\n", *SEND)
    assert sent("out/Order 2025-06-16.xlsx") == {"Item": ["Milk"], "Supplier code": ["M-1"]}


@pytest.mark.parametrize(
    ("supplier", "output"),
    [("", "order.xlsx"), ("Café", unicodedata.normalize("NFD", "Order Café.xlsx"))],
)
def test_names_that_are_one_file_on_other_disks_are_refused(order, supplier, output):
    refusal = order(stock(supplier), *TERMS, "-o", output, "--to-send", ".").refusal
    assert "give --to-send another folder" in refusal and not on_disk()
    assert order(stock(supplier), *TERMS, "-o", output, "--to-send", "out").status == 0


def test_a_suppliers_name_keeps_its_accents_and_vowels(order):
    cafe, dairy = "Café Müller", "अमूल डेयरी"
    order(stock(cafe, unicodedata.normalize("NFD", cafe), dairy), *SEND, "-o", "order.xlsx")
    assert openpyxl.load_workbook("order.xlsx").sheetnames == ["order", cafe, dairy]
    assert sent(f"out/Order 2025-06-16 {cafe}.xlsx") == {"Item": ["item 0", "item 1"]}
    assert sent(f"out/Order 2025-06-16 {dairy}.xlsx") == {"Item": ["item 2"]}


@pytest.mark.parametrize(("letter", "in_a_tab"), [("𠮷", 15), ("株", 31), ("Ж", 31), ("मू", 15)])
def test_long_names_are_cut_to_fit_and_kept_apart(order, letter, in_a_tab):
    names = [letter * 90 + end for end in "AB"]
    assert order(stock(*names), *SEND, "-o", "order.xlsx").status == 0
    _, first, second = openpyxl.load_workbook("order.xlsx").sheetnames
    assert first == letter * in_a_tab and second.endswith(f"{letter} 2")
    books = map(openpyxl.load_workbook, Path("out").iterdir())
    assert {book.active["A2"].value for book in books} == {f"To: {name}" for name in names}


@pytest.mark.parametrize("output", [(), ("-o", "new/order.csv"), ("-o", "order.xlsx")])
def test_a_sheet_that_cannot_be_written_leaves_nothing(order, output):
    Path("out/Order 2025-06-16 B.xlsx").mkdir(parents=True)
    before = on_disk()
    assert "it is a folder" in order(stock(*"ABC"), *SEND, *output).refusal
    assert on_disk() == before
    assert order(stock(*"ABC"), *MONDAY, *output, "--to-send", "other").status == 0


def test_results_that_cannot_be_written_leave_no_sheet(order):
    refusal = order(stock(*"AB"), *SEND, "-o", "items.csv/order.xlsx").refusal
    assert "cannot write" in refusal and not on_disk()


@pytest.mark.parametrize("fault", [PermissionError(errno.EACCES, "in use"), KeyboardInterrupt()])
def test_a_file_that_cannot_be_replaced_undoes_the_others(order, monkeypatch, fault):
    """Windows refuses to replace a workbook that is open."""
    order(stock("B"), *SEND, "-o", "order.xlsx")
    before, replace = on_disk(), Path.replace

    def unless_open(source, target):
        if target.name == "order.xlsx":
            raise fault
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", unless_open)
    assert order(stock(*"AB"), *SEND, "-o", "order.xlsx").status != 0
    assert on_disk() == before


#: Shares a short list between two workers, and does one thing as soon as they are started
SHARING = """
import os, signal, time
from multiprocessing import active_children
import joblib
from shopworn._catalogue.order import workers
from shopworn._cli import main

def once_started(answers, *_):
    for worker in active_children():
        {}
    return answers

workers._LONG_LIST, workers.progress = 2, once_started
joblib.cpu_count = lambda: int(os.getenv("LOKY_MAX_CPU_COUNT", 2))
signal.signal(signal.SIGINT, signal.default_int_handler)
main()
"""
on_posix = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")


@pytest.fixture
def shared(tmp_path):
    def run(action, **environment):
        (tmp_path / "items.csv").write_text(stock(*"ABC"))
        command = [sys.executable, "-P", "-c", SHARING.format(action), "order", "items.csv", *TERMS]
        return subprocess.run(
            command,
            cwd=tmp_path,
            env=os.environ | environment,
            capture_output=True,
            text=True,
            start_new_session=True,
            timeout=120,
        )

    return run


@on_posix
def test_workers_heed_neither_the_working_folder_nor_ctrl_c(shared, order, tmp_path):
    for module in "random", "signal", "joblib":
        (tmp_path / f"{module}.py").write_text("open('imported', 'w').close()")
    run = shared("for _ in range(10): os.kill(worker.pid, signal.SIGINT); time.sleep(0.03)")
    assert not (tmp_path / "imported").exists()
    assert (run.returncode, run.stdout, run.stderr) == order(stock(*"ABC"), *TERMS)


@on_posix
def test_ctrl_c_as_the_workers_start_gives_one_line(shared):
    run = shared("time.sleep(0.2); os.killpg(os.getpid(), signal.SIGINT); time.sleep(9)")
    assert (run.returncode, run.stderr.strip()) == (130, "shopworn: error: interrupted")


@on_posix
def test_a_killed_worker_gives_one_line(shared):
    kill = "os.kill(worker.pid, signal.SIGKILL); break"
    run = shared(kill)
    (line,) = run.stderr.splitlines()
    assert (run.returncode, run.stdout) == (1, "") and "LOKY_MAX_CPU_COUNT to 1" in line
    assert shared(kill, LOKY_MAX_CPU_COUNT="1").returncode == 0
