"""The speed of `optimum()`: against two scans in C, against plain EOQ, and for one item."""

import ctypes
import os
import subprocess
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from catalogue import catalogue
from timing import best_time, print_table

from shopworn import TimedMarkdown
from shopworn._examples import TIMED
from shopworn._markdown.models import Markdown
from shopworn._markdown.objectives import OBJECTIVES
from shopworn._model import Model, Optimum
from shopworn._numerics.arrays import Floats
from shopworn._registry import MODELS

ITEMS = 1_000_000
SINGLE_ITEMS = 300
Columns = dict[str, Floats]


def compile_scans(folder: Path) -> ctypes.CDLL:
    source, library = Path(__file__).with_name("scans.c"), folder / "scans.so"
    compiler = os.environ.get("CC", "cc")
    subprocess.run([compiler, "-O2", "-shared", "-fPIC", source, "-o", library], check=True)
    return ctypes.CDLL(str(library))


def run_scan(library: ctypes.CDLL, name: str, columns: Columns, items: int) -> Floats:
    lots = np.empty(items)
    arrays = [*(columns[name] for name in TIMED._numeric()), lots]
    library[name](ctypes.c_size_t(items), *(ctypes.c_void_p(a.ctypes.data) for a in arrays))
    return lots


def solve(kind: type[Model], columns: Columns, *objective: str) -> Optimum:
    """Timed from the raw numbers, so that checking them counts too."""
    return kind(**{name: columns[name] for name in kind._domains}).optimum(*objective)


def scan_rows(library: ctypes.CDLL, base: Columns) -> Iterator[list[str]]:
    scales = {"order_cost": 100, "unit_cost": 100, "markdown_time": 10}
    larger = base | {name: scale * base[name] for name, scale in scales.items()}
    jitter = np.random.default_rng(0).uniform(0.9, 1.1, (6, ITEMS))
    example = {name: v * j for (name, v), j in zip(TIMED._numeric().items(), jitter, strict=True)}
    for title, columns, sample in (
        ("the paper's size", example, 200_000),
        ("the catalogue", base, 10_000),
        ("ten times the lots", larger, 300),
    ):
        ours, best = best_time(partial(solve, TimedMarkdown, columns, "published"))
        row = [title, f"{best.lot_size.mean():,.0f}", f"{ours / ITEMS * 1e6:.2f} µs"]
        for name, items, repeats in ("paper_scan", sample, 1), ("carrying_scan", ITEMS, 3):
            theirs, lots = best_time(partial(run_scan, library, name, columns, items), repeats)
            if differing := np.count_nonzero(lots != best.lot_size[:items]):
                raise SystemExit(f"{name} gives other lots for {differing} items of {title}")
            ratio = (theirs / items) / (ours / ITEMS)
            row.append(f"{ratio:,.{0 if ratio >= 100 else 1}f}×")
        yield row


def model_rows(columns: Columns) -> Iterator[list[str]]:
    def eoq() -> tuple[Floats, Floats]:
        lot = np.sqrt(2 * columns["order_cost"] * columns["demand_rate"] / columns["holding_cost"])
        return lot, columns["holding_cost"] * lot + columns["unit_cost"] * columns["demand_rate"]

    floor = best_time(eoq, 9)[0]
    yield ["plain EOQ", f"{floor:.3f} s", "1×", "", ""]
    singles = [{name: float(v[i]) for name, v in columns.items()} for i in range(SINGLE_ITEMS)]
    for name, kind in MODELS.items():
        for objective in [(o,) for o in OBJECTIVES] if issubclass(kind, Markdown) else [()]:
            seconds = best_time(partial(solve, kind, columns, *objective))[0]
            one = [1e3 * best_time(partial(solve, kind, item, *objective))[0] for item in singles]
            yield [
                ", ".join(f"`{word}`" for word in (name, *objective)),
                f"{seconds:.2f} s",
                f"{seconds / floor:.0f}×",
                f"{np.median(one):.2f} ms",
                f"{max(one):.2f} ms",
            ]


if __name__ == "__main__":
    items = catalogue(ITEMS)
    with tempfile.TemporaryDirectory() as scratch:
        print_table(
            [
                "Items",
                "Mean lot",
                "Per item",
                "Against the paper's scan",
                "Against the carrying scan",
            ],
            scan_rows(compile_scans(Path(scratch)), items),
        )
    print_table(
        ["Model", "A million items", "Over EOQ", "One item, median", "One item, slowest"],
        model_rows(items),
    )
