"""Wall time and peak memory of `shopworn plan`, from the start of the process to its end.

    python benchmarks/plan.py

The catalogue mixes the five models evenly, with six significant digits to a number.
"""

import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

SIZES = (100_000, 1_000_000)


def write_catalogue(path: Path, size: int) -> None:
    from catalogue import catalogue

    from shopworn._registry import MODELS

    columns = catalogue(size)
    # "%.0s" takes a value and prints nothing, which leaves the cell blank.
    formats = [
        ",".join(["%07d", name, *("%.6g" if c in model._domains else "%.0s" for c in columns)])
        for name, model in MODELS.items()
    ]
    rows = zip(range(size), *(values.tolist() for values in columns.values()), strict=True)
    with path.open("w") as file:
        print("item", "model", *columns, sep=",", file=file)
        file.writelines(formats[row[0] % len(formats)] % row + "\n" for row in rows)


def measure(size: int) -> tuple[float, float]:
    """Seconds and megabytes."""
    with tempfile.TemporaryDirectory() as scratch:
        items, plan = Path(scratch, "items.csv"), Path(scratch, "plan.csv")
        # A child's peak starts from its parent's size, so this process must stay small.
        with ProcessPoolExecutor(1) as pool:
            pool.submit(write_catalogue, items, size).result()
        started = time.perf_counter()
        process = subprocess.Popen([sys.executable, "-m", "shopworn", "plan", items, "-o", plan])
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        if status or plan.read_bytes().count(b"\n") != size + 1:
            raise SystemExit(f"shopworn plan did not plan all {size:,} rows")
    return seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


if __name__ == "__main__":
    small, large = map(measure, SIZES)
    print("| Rows | Wall time (s) | Peak memory (MB) |\n|--:|--:|--:|")
    for size, (seconds, megabytes) in zip(SIZES, (small, large), strict=True):
        print(f"| {size:,} | {seconds:.1f} | {megabytes:,.0f} |")
    print(f"| ratio | {large[0] / small[0]:.1f} | {large[1] / small[1]:.1f} |")
