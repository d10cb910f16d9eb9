"""Reading CSV and TSV."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import dropwhile, islice

from . import limits
from .encodings import decode
from .headers import NoHeaderError, Wanted, check_title, find_header
from .table import JOINT, Record, Table, collect

_DELIMITERS = ",;\t|"
_DECLARATION = re.compile(rb'"?sep=([^\w\r\n"])"?[,;\t]*[\r\n]', re.IGNORECASE)


def read_text(content: bytes, wanted: Wanted, encoding: str = "") -> Table:
    text, note = decode(content, encoding)
    utf8 = text.replace(JOINT, "").lstrip("\ufeff").encode(errors="replace")
    del text
    if not utf8 or utf8.isspace():
        raise ValueError("the file is empty")
    lines = max(utf8.count(b"\n"), utf8.count(b"\r"))
    limits.check(lines, limits.LINES, "lines")
    declared = _DECLARATION.match(utf8)
    delimiters = (declared[1].decode("latin-1") if declared else "") + _DELIMITERS
    delimiter, header = _header(utf8, delimiters, wanted)
    check_title(_records(utf8, delimiter, wanted), header, wanted)
    body = dropwhile(lambda record: record[0] <= header[0], _records(utf8, delimiter, wanted))
    table = collect(header, body, lines)
    table.delimiter = delimiter
    table.declares_delimiter = bool(declared)
    table.plain_utf8 = content == utf8
    table.notes += filter(None, [note])
    return table


def _header(utf8: bytes, delimiters: str, wanted: Wanted) -> tuple[str, Record]:
    """The delimiter under which a row looks most like a header, and that row."""
    headers, seen = {}, []
    for delimiter in delimiters:
        top: list[Record] = []
        # A wrong delimiter can make any row look broken.
        with suppress(ValueError):
            top += islice(_records(utf8, delimiter, wanted), limits.HEADER_ROWS)
        seen += [cells for _, cells in top]
        if header := find_header(top, wanted):
            headers[delimiter] = header
    if not headers:
        raise NoHeaderError(f"the first {limits.HEADER_ROWS} lines", wanted, seen)
    return max(headers.items(), key=lambda entry: wanted.likeness(entry[1][1]))


def _records(utf8: bytes, delimiter: str, wanted: Wanted) -> Iterator[Record]:
    stream = io.TextIOWrapper(io.BytesIO(utf8), "utf-8", newline="")
    reader = csv.reader(stream, delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line and _swallows_rows(cells, delimiter, wanted):
                raise ValueError(f"line {line} opens a quotation mark and does not close it")
            yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise ValueError(
            f"line {line} has a cell of over {csv.field_size_limit():,} characters, or a "
            "quotation mark that is never closed"
        ) from None


def _swallows_rows(cells: list[str], delimiter: str, wanted: Wanted) -> bool:
    """Whether a cell of several lines holds what should have been further items."""
    inner = (line.split(delimiter) for cell in cells for line in cell.splitlines()[1:])
    return any(len(row) > 1 and wanted.is_entry(row) for row in inner)
