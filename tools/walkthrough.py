"""Refresh the output that docs/walkthrough.md shows for each of its commands, and its picture.

    python tools/walkthrough.py

Read the page afterwards, since its prose describes that output.
"""

from __future__ import annotations

import contextlib
import os
import pty
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import termios
from pathlib import Path

from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parents[1]
PAGE = ROOT / "docs/walkthrough.md"
ROWS, COLUMNS = 40, 84
#: A command, which may be continued with backslashes, and then its output
SESSION = re.compile(r"(?m)^```console\n\$ (?P<command>(?:.*\\\n)*.*\n)(?s:.*?)^```")
#: An output that has this line ends with it, and has no notes. Warnings and errors always show.
NO_NOTES = "[notes left out]\n"
#: What the owner types at each of setup's questions
ANSWERS = [
    *("", "", "", "", ""),  # the columns
    "1",  # the store
    *("1", "y", "2", ""),  # the lead times
    *("", "", ""),  # the days of orders and of deliveries
    *("6", "y", "", "2 years"),  # the shelf lives
    *("", "", ""),  # the aim, the cost of holding and the totals
]
PROMPT = re.compile(rb"[:?] $")
NOTES = re.compile(r"(?m)(?:^shopworn: note:.*\n(?:  .*\n)*)+")


def on_a_terminal(command: str, folder: Path) -> str:
    """What stays on the screen after the command. A pipe would get CSV instead of a table."""
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (ROWS, COLUMNS))
    arguments = [sys.executable, "-m", *shlex.split(command.replace("\\\n", ""))]
    settings = {"COLUMNS": str(COLUMNS), "LINES": str(ROWS), "NO_COLOR": "1", "PYTHONUTF8": "1"}
    printed = b""
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), terminal)
    answers = iter(ANSWERS)
    with subprocess.Popen(arguments, cwd=folder, env=os.environ | settings, **streams):
        os.close(terminal)
        # Linux ends a terminal's output with an error, and macOS with an empty read.
        with contextlib.suppress(OSError):
            while chunk := os.read(screen, 4096):
                printed += chunk
                if "setup" in arguments and PROMPT.search(printed):
                    # Ctrl-D ends a session that has more questions than there are answers.
                    os.write(screen, f"{next(answers, chr(4))}\n".encode())
    os.close(screen)
    # A progress bar erases itself by returning to the start of its line.
    text = re.sub(r"\x1b\[\d*[mK]| \x08", "", printed.decode())
    return "\n".join(line.rpartition("\r")[2].rstrip() for line in text.split("\r\n"))


def refreshed(page: str, folder: Path) -> str:
    """The page with today's output, from running its commands in an empty folder."""
    (folder / "examples").symlink_to(ROOT / "examples")

    def session(found: re.Match[str]) -> str:
        output = on_a_terminal(found["command"], folder)
        if NO_NOTES in found[0]:
            output = NOTES.sub("", output) + NO_NOTES
        return f"```console\n$ {found['command']}{output}```"

    return SESSION.sub(session, page)


def photograph(page: Path, picture: Path) -> None:
    """Needs Chromium on the PATH."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        tab = browser.new_page(viewport={"width": 900, "height": 720})
        tab.goto(page.as_uri())
        tab.screenshot(path=picture)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        PAGE.write_text(refreshed(PAGE.read_text("utf-8"), Path(scratch)), "utf-8")
        photograph(Path(scratch, "order.html"), PAGE.with_name("order-page.png"))
