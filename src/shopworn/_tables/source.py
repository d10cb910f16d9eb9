"""Opening a table, whatever its name says that it is, and even if it is compressed."""

import bz2
import gc
import gzip
import lzma
import os
import re
import sys
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from io import BytesIO
from pathlib import Path
from typing import Any, TypeAlias

from .._messages import and_more
from . import limits
from .frames import read_frame
from .headers import NoHeaderError, Wanted, locate
from .problems import BadRowsError
from .table import Table
from .text_files import read_text

#: A path, "-" for standard input, a dict of columns, or a pandas or polars frame
Source: TypeAlias = Any

STANDARD_INPUT = "-"
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_OTHER_KINDS = {
    b"%PDF-": "a PDF; export the table as xlsx or CSV",
    b"PAR1\x15": "Parquet; read it with pandas or polars, and pass the frame to shopworn",
}

_OPENERS: dict[str, tuple[bytes, Any]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bzip2": (rb"BZh[1-9]1AY&SY", bz2.open),
    "xz": (rb"\xfd7zXZ", lzma.open),
}


def read_table(source: Source, *ways: Wanted, sheet: str = "", encoding: str = "") -> Table:
    """The table with its `places`. The ways differ only in what they take for a header."""
    table = open_table(source, ways, sheet=sheet, encoding=encoding)
    locate(table, ways[0])
    return table


def open_table(source: Source, ways: Sequence[Wanted], *, sheet: str, encoding: str) -> Table:
    """The table without its `places`. Each of `ways` is tried in turn until one finds a header."""
    if not isinstance(source, str | os.PathLike):
        return read_frame(source)
    with _without_garbage_collection():
        content = unpacked(_content(os.fspath(source)))
        for wanted in ways[:-1]:
            with suppress(NoHeaderError):
                return _read_file(content, wanted, sheet, encoding)
        return _read_file(content, ways[-1], sheet, encoding)


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """Reading makes millions of objects and no cycles, so looking for them only wastes time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def source_name(source: Source) -> str:
    if isinstance(source, list | tuple) and source:
        names = list(dict.fromkeys(map(source_name, source)))
        return " and ".join(names[:3]) + and_more(len(names) - 3)
    if not isinstance(source, str | os.PathLike):
        return "the table"
    return "standard input" if source == STANDARD_INPUT else str(os.fspath(source))


@contextmanager
def naming(source: Source) -> Iterator[None]:
    """Turn what goes wrong in the block into a ValueError that names the source."""
    try:
        yield
    except OSError as error:
        raise ValueError(f"cannot read {source_name(source)}: {error.strerror}") from None
    except BadRowsError:
        raise
    except ValueError as error:
        raise ValueError(f"{source_name(source)}: {error}") from None


@contextmanager
def called_from_python() -> Iterator[None]:
    """Any error in the block is a plain ValueError, which holds no table."""
    try:
        yield
    except ValueError as error:
        raise ValueError(str(error)) from None


def expanded(name: str) -> Path:
    """A leading ~ is a home folder only if there is such a user."""
    return Path(os.path.expanduser(name))  # noqa: PTH111 (pathlib would raise)


def _read_file(content: bytes, wanted: Wanted, sheet: str, encoding: str) -> Table:
    for start, kind in _OTHER_KINDS.items():
        if content.startswith(start):
            raise ValueError(f"this file is {kind}")
    if content.startswith(_WORKBOOKS):
        from .workbooks.reading import read_workbook

        return read_workbook(content, wanted, sheet)
    if sheet:
        raise ValueError("this is a text file, which has no sheets to choose from")
    return read_text(content, wanted, encoding)


def _content(name: str) -> bytes:
    if name == STANDARD_INPUT:
        content = sys.stdin.buffer.read(limits.BYTES + 1)
    else:
        path = expanded(name)
        limits.check(path.stat().st_size, limits.BYTES, "bytes")
        with path.open("rb") as file:
            # A pipe has no size until it is read.
            content = file.read(limits.BYTES + 1)
    limits.check(len(content), limits.BYTES, "bytes")
    return content


def unpacked(content: bytes) -> bytes:
    """What the content holds, or else the content itself."""
    for kind, (start, opener) in _OPENERS.items():
        if re.match(start, content):
            whole = BytesIO()
            try:
                with opener(BytesIO(content)) as packed:
                    while piece := packed.read(2**20):
                        whole.write(piece)
                        limits.check(whole.tell(), limits.BYTES, "bytes, unpacked")
            except (EOFError, OSError, lzma.LZMAError, zlib.error):
                raise ValueError(f"this {kind} file is damaged") from None
            return whole.getvalue()
    return content
