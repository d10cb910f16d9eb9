"""Reading CSV and TSV: from bytes to characters, and from those to rows."""

import codecs
import re
from contextlib import suppress
from itertools import dropwhile, islice

from .._messages import Alert, quoted, spelt
from . import limits
from .headers import Header, NoHeaderError, Wanted, describe_top, find_header
from .quoting import Splitter
from .table import Record, Table, collect, numbered

_DELIMITERS = ",;\t|"
_DECLARATION = re.compile(rb'"?sep=([^\w\r\n"])"?[,;\t]*[\r\n]', re.IGNORECASE)
# Some systems export these under the name .xls.
_OTHER_KINDS = {
    rb"<(!doctype html|html|head|meta|style|body|table|div)\b|mime-version:": "a web page (HTML)",
    rb"<\?xml|<workbook\b": "XML",
    rb'\[\s*\{\s*"|\{\s*"[^"\n]*"\s*:': "JSON",
}

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = (*(f"cp{page}" for page in range(1250, 1258)), "cp874", "cp932", "cp949")
_CODE_PAGES += ("gb18030", "big5hkscs")
_SAMPLE_BYTES = 1_000_000
_WESTERN_LETTERS = "àáâãäåæçèéêëìíîïñòóôõöøùúûüßœ"
_WESTERN_SIGNS = "€£¥¢°±²³µ·¼½¾×÷©®™§ªº¡¿«»„“”‘’´–—…•\xa0\xad"
_UNLIKE_WESTERN = re.compile(
    rf"[^\0-\x7f{_WESTERN_LETTERS}{_WESTERN_SIGNS}]|[{_WESTERN_LETTERS}]{{3}}"
    r"|[^\W\d_][£¥¢±²³¼½¾×÷©®§ª¡¿][^\W\d_]",
    re.IGNORECASE,
)
_UNDECODED = re.compile("[\udc80-\udcff]")


def read_text(content: bytes, wanted: Wanted, encoding: str = "") -> Table:
    utf8, note = as_utf8(content, encoding)
    if not utf8 or utf8.isspace():
        raise ValueError("the file is empty")
    for start, kind in _OTHER_KINDS.items():
        if re.match(start, utf8[:1_000].lstrip(), re.IGNORECASE):
            raise ValueError(
                f"this file is {kind}, whatever its name; open it in a spreadsheet and save it as "
                "xlsx or CSV"
            )
    lines = max(utf8.count(b"\n"), utf8.count(b"\r"))
    limits.check(lines, limits.LINES, "lines")
    declared = _DECLARATION.match(utf8)
    delimiters = (declared[1].decode("latin-1") if declared else "") + _DELIMITERS
    delimiter, header = _header(utf8, delimiters, wanted, skipped=int(bool(declared)))
    records = Splitter(utf8, delimiter, wanted, header.line, len(header.cells))
    body = dropwhile(lambda record: record[0] <= header.line, records)
    table = collect((header.line, header.cells), body, lines)
    table.delimiter = delimiter
    table.declares_delimiter = bool(declared)
    table.plain_utf8 = content == utf8
    table.notes += filter(None, [note])
    describe_top(table, header, wanted)
    if records.mended:
        where = numbered("line", records.mended)
        table.notes.append(f"took a stray quotation mark on {where} as part of its cell")
    if spans := [f"{span[0]}-{span[-1]}" for span in records.run_on if span[0] > header.line]:
        where = numbered("line", spans).replace("line ", "lines ")
        note = f"read as one row, since a quoted cell continues on the next line: {where}"
        advice = "; if those are separate rows, remove the quotation marks that join them"
        table.notes.append(Alert(note + advice) if records.may_hide_rows else note)
    return table


def _header(utf8: bytes, delimiters: str, wanted: Wanted, skipped: int) -> tuple[str, Header]:
    """The delimiter under which a row looks most like a header, and that row."""
    headers, seen = {}, []
    for delimiter in delimiters:
        top: list[Record] = []
        # A wrong delimiter can make any row look broken.
        with suppress(ValueError):
            top += islice(Splitter(utf8, delimiter, wanted), skipped, limits.HEADER_ROWS)
        seen += [cells for _, cells in top]
        if header := find_header(top, wanted):
            headers[delimiter] = header
    if not headers:
        raise NoHeaderError(f"the first {limits.HEADER_ROWS} lines", wanted, seen)
    return max(headers.items(), key=lambda entry: wanted.likeness(entry[1].cells))


def as_utf8(content: bytes, encoding: str = "") -> tuple[bytes, str]:
    """The text without a byte order mark or NULs, and a note if its encoding was guessed."""
    if not encoding and b"\0" not in content and _is_utf8(content):
        while content.startswith(codecs.BOM_UTF8):
            content = content[len(codecs.BOM_UTF8) :]
        return content, ""
    text, note = _decode(content, encoding)
    return text.replace("\0", "").lstrip("\ufeff").encode(errors="replace"), note


def _is_utf8(content: bytes) -> bool:
    """A piece at a time, since the whole as text could take four times the memory."""
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(content), _SAMPLE_BYTES):
            decoder.decode(content[start : start + _SAMPLE_BYTES])
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True


def _decode(content: bytes, encoding: str) -> tuple[str, str]:
    encoding = encoding or _evident(content)
    if encoding:
        return _decode_as(content, encoding), ""
    try:
        return content.decode(), ""
    except UnicodeDecodeError as error:
        start = content.rfind(b"\n", max(error.start - 100, 0), error.start) + 1
        sample = content[max(start, error.start - 100) :][:_SAMPLE_BYTES]
    text = content.decode(errors="surrogateescape")
    strays = len(_UNDECODED.findall(text))
    sound = len(text) - len(text.encode("ascii", "ignore")) - strays
    if sound >= 2 * strays or content.startswith(codecs.BOM_UTF8):
        encoding = "UTF-8 with some cp1252"
        text = _UNDECODED.sub(lambda byte: _western(byte[0]), text)
    else:
        encoding = _code_page(sample)
        text = _decode_as(content, encoding)
    word = re.search(r"\w{0,20}[^\0-\x7f]+\w{0,20}", text)
    return text, (
        f"the file does not name its encoding and was read as {encoding}; if "
        f"{quoted(word[0] if word else '')} is misspelt, give the right one with "
        f"{spelt.option('encoding')}"
    )


def _evident(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # In UTF-16 without a byte order mark, every other byte of a header is zero.
    head = content[:400]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(odd - even) > len(head) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return ""


def _decode_as(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except LookupError:
        raise ValueError(f"unknown encoding {quoted(encoding)}; try utf-8 or cp1252") from None
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding, "replace").count("\n") + 1
        raise ValueError(
            f"line {line} is not {encoding} text; save the file as CSV UTF-8, or give its encoding "
            f"with {spelt.option('encoding')}"
        ) from None


def _western(escaped: str) -> str:
    return escaped.encode(errors="surrogateescape").decode("cp1252", "replace")


def _code_page(sample: bytes) -> str:
    # A catalogue may have only a few accented words, too few for statistics to beat the usual case.
    words = b" ".join(word for word in re.split(rb'[\r\n\t,;"]+', sample) if not word.isascii())
    if not _UNLIKE_WESTERN.search(words.decode("cp1252", "replace")):
        return "cp1252"
    import chardet

    return codecs.lookup(
        chardet.detect(words, include_encodings=_CODE_PAGES)["encoding"] or "cp1252"
    ).name
