"""Long logs are often kept compressed."""

import bz2
import gzip
import lzma
import os
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from .._tables import Source, limits
from .._tables.source import expanded

_OPENERS: dict[str, Any] = {".gz": gzip.open, ".bz2": bz2.open, ".xz": lzma.open}


@contextmanager
def unpacked(source: Source) -> Iterator[Source]:
    """The source itself, or a scratch copy of what it holds."""
    path = expanded(os.fspath(source)) if isinstance(source, str | os.PathLike) else None
    if path is None or path.suffix.lower() not in _OPENERS:
        yield source
        return
    with TemporaryDirectory() as scratch, path.open("rb") as file:
        copy = Path(scratch, path.stem)
        with copy.open("wb") as written, _OPENERS[path.suffix.lower()](file) as packed:
            while True:
                try:
                    piece = packed.read(2**20)
                except (EOFError, OSError, lzma.LZMAError, zlib.error):
                    raise ValueError(f"this is no {path.suffix} file, or it is damaged") from None
                if not piece:
                    break
                written.write(piece)
                limits.check(written.tell(), limits.BYTES, "bytes, unpacked")
        yield copy
