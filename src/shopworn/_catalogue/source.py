"""Opening a catalogue, whatever its name says that it is."""

import sys
from pathlib import Path

from . import limits
from .table import Table
from .text_files import read_text

STANDARD_INPUT = "-"
_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def read_table(name: str, *, sheet: str = "", encoding: str = "") -> Table:
    content = _content(name)
    if content.startswith(_OLD_OFFICE):
        raise ValueError(
            "this is an old xls workbook, or one with a password; save it as plain xlsx or CSV"
        )
    if content.startswith(_ZIP):
        from .workbooks import read_workbook

        return read_workbook(content, sheet)
    if sheet:
        raise ValueError("this is a text file, which has no sheets to choose from")
    return read_text(content, encoding)


def _content(name: str) -> bytes:
    if name == STANDARD_INPUT:
        content = sys.stdin.buffer.read(limits.BYTES + 1)
    else:
        path = Path(name).expanduser()
        limits.check(path.stat().st_size, limits.BYTES, "bytes")
        with path.open("rb") as file:
            # A pipe has no size until it is read.
            content = file.read(limits.BYTES + 1)
    limits.check(len(content), limits.BYTES, "bytes")
    return content
