"""Long tables are often kept compressed."""

import bz2
import gzip
import lzma
import re
import zlib
from io import BytesIO
from typing import Any

from . import limits

_OPENERS: dict[str, tuple[bytes, Any]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bzip2": (rb"BZh[1-9]1AY&SY", bz2.open),
    "xz": (rb"\xfd7zXZ", lzma.open),
}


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
