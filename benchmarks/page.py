"""How soon the morning's page of a long list is on the screen, beside that of a short one.

python benchmarks/page.py      # needs Chromium on the PATH
"""

import shutil
import tempfile
import time
from pathlib import Path

from orders import ROOT, run, write_shop
from playwright.sync_api import Page, sync_playwright
from timing import print_table

SIZES = 50, 5_000
DRAWN = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"


def seconds_to_open(tab: Page, page: Path) -> float:
    tab.goto("about:blank")
    started = time.perf_counter()
    tab.goto(page.as_uri())
    tab.evaluate(DRAWN)
    return time.perf_counter() - started


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        stock, log = Path(scratch, "stock.csv"), Path(scratch, "sales.csv")
        pages = [Path(scratch, f"{size}.html") for size in SIZES]
        for size, page in zip(SIZES, pages, strict=True):
            write_shop(stock, log, size)
            run(ROOT / "src", stock, log, page, 0)
        tab = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        times = [min(seconds_to_open(tab, page) for _ in range(3)) for page in pages]
        print_table(
            ["Items on the page", "Size", "To open", "Ratio"],
            (
                [
                    f"{size:,}",
                    f"{page.stat().st_size / 1e6:.2f} MB",
                    f"{t:.2f} s",
                    f"{t / times[0]:.1f}×",
                ]
                for size, page, t in zip(SIZES, pages, times, strict=True)
            ),
        )
