"""The zipped XML that xlsx and ods files are made of."""

from collections.abc import Iterator
from io import BytesIO
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser, fromstring
from zipfile import ZipFile

from .. import limits

_CHUNK = 65_536


class Package:
    """Its parts by name, in any case and with slashes either way."""

    def __init__(self, content: bytes) -> None:
        self._archive = ZipFile(BytesIO(content))
        parts = self._archive.infolist()
        limits.check(sum(part.file_size for part in parts), limits.BYTES, "bytes, unpacked")
        self._parts = {_plain(part.filename): part for part in parts}

    def __contains__(self, name: str) -> bool:
        return _plain(name) in self._parts

    def read(self, name: str) -> bytes:
        xml = self._archive.read(self._parts[_plain(name)])
        # No spreadsheet declares entities, which could unpack a small file into a vast one.
        if b"<!ENTITY" in (xml.replace(b"\0", b"") if b"\0" in xml[:8] else xml):
            raise ParseError
        return xml

    def tree(self, name: str) -> Element:
        return fromstring(self.read(name))


def _plain(name: str) -> str:
    return name.replace("\\", "/").lstrip("/").lower()


def children(xml: bytes, path: str) -> Iterator[Element]:
    """The children of the first element at `path`, without ever holding the whole tree."""
    builder = TreeBuilder()
    # An outer element of our own gives a hold on the tree while it grows.
    outer = builder.start("outer", {})
    parser, parent = XMLParser(target=builder), None
    for start in range(0, len(xml), _CHUNK):
        parser.feed(xml[start : start + _CHUNK])
        parent = outer.find(path) if parent is None else parent
        if parent is not None:
            yield from parent[:-1]
            del parent[:-1]
    parser.close()
    parent = outer.find(path) if parent is None else parent
    yield from () if parent is None else parent
