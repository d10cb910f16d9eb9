"""The exports of tills and web shops that are known by their headers, from `exports.toml`."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fnmatch import translate
from functools import cache, lru_cache
from importlib import resources
from typing import Any, Literal

from .table import key

Kind = Literal["sales", "products"]
Meaning = Literal["sale", "refund", "undone", "other"]

_key = lru_cache(maxsize=4096)(key)


@dataclass(frozen=True, eq=False)
class Export:
    """An entry of `exports.toml`, where each field is explained."""

    name: str
    kind: Kind
    signs: tuple[tuple[str, ...], ...]
    lacks: tuple[str, ...] = ()
    checked: str = ""
    columns: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    ignored: tuple[str, ...] = ()
    refuse: str = ""
    per_order: tuple[str, ...] = ()
    dates: str = ""
    less_refunds: tuple[str, ...] = ()
    doubtful: Mapping[str, Sequence[str]] = field(default_factory=dict)
    values: Mapping[str, Mapping[str, Meaning]] = field(default_factory=dict)

    def places(self, header: Sequence[str]) -> dict[str, list[int]]:
        """The columns of each role that the header has, best first."""
        keys = list(map(_key, header))
        found = {role: _places(patterns, keys) for role, patterns in self.columns.items()}
        return {role: places for role, places in found.items() if places}

    def ignores(self, heading: str) -> bool:
        """Whether the column is known to change nothing. One that has a role is never ignored."""
        return bool(_places(self.ignored, [_key(heading)])) and not self.places([heading])

    def meaning(self, role: str, value: str) -> Meaning | None:
        """What the vendor means by a status or a type, if the entry says."""
        meanings = self.values.get(role, {})
        return next((meanings[word] for word in meanings if _fits(word, key(value))), None)

    def is_less_refunds(self, heading: str) -> bool:
        return bool(_places(self.less_refunds, [_key(heading)]))

    def doubts(self, header: Sequence[str]) -> dict[int, re.Pattern[str]]:
        """By place, a pattern for the cells that get a warning."""
        keys = list(map(_key, header))
        # Compared by their keys, -1 would be 1. An export may put an apostrophe before a minus.
        return {
            place: re.compile(f"'?({'|'.join(map(translate, values))})", re.IGNORECASE)
            for heading, values in self.doubtful.items()
            for place in _places([heading], keys)
        }

    def likeness(self, header: Sequence[str]) -> int:
        """How many of the headings are this export's, or 0 if its `signs` are not there."""
        keys = list(map(_key, header))
        shown = [sign for sign in self.signs if all(_places([part], keys) for part in sign)]
        if not shown or _places(self.lacks, keys):
            return 0
        groups = [*shown, *self.columns.values(), self.ignored]
        return len(_places([pattern for group in groups for pattern in group], keys))


def _places(patterns: Sequence[str], keys: Sequence[str]) -> list[int]:
    hits = (at for pattern in patterns for at, name in enumerate(keys) if _fits(pattern, name))
    return list(dict.fromkeys(hits))


def _fits(pattern: str, name: str) -> bool:
    stem = _key(pattern)
    if pattern.startswith("*"):
        return stem in name if pattern.endswith("*") else name.endswith(stem)
    return name.startswith(stem) if pattern.endswith("*") else name == stem


def known(kind: Kind) -> list[Export]:
    """The exports of one kind, in the order of the data file."""
    return [export for export in _shipped() if export.kind == kind]


def recognise(header: Sequence[str], kind: Kind) -> Export | None:
    """Of the exports whose signs the header has, the one that knows most of its headings."""
    best = max(known(kind), key=lambda export: export.likeness(header))
    return best if best.likeness(header) else None


def load(text: str) -> list[Export]:
    """The entries of a data file, each completed from the entry that it is `like`."""
    entries: dict[str, dict[str, Any]] = {}
    for entry in tomllib.loads(text)["export"]:
        name, like = entry["name"], entry.pop("like", None)
        if name in entries:
            raise ValueError(f"two exports are named {name!r}")
        if like and like not in entries:
            raise ValueError(f"{name!r} is like {like!r}, but no earlier export has that name")
        entries[name] = _completed(entry, entries[like]) if like else entry
    return [_export(entry) for entry in entries.values()]


@cache
def _shipped() -> list[Export]:
    return load(resources.files(__package__).joinpath("exports.toml").read_text(encoding="utf-8"))


def _completed(entry: dict[str, Any], base: dict[str, Any]) -> dict[str, Any]:
    by_role = {name: base.get(name, {}) | entry.get(name, {}) for name in ("columns", "values")}
    ignored = base.get("ignored", []) + entry.get("ignored", [])
    return base | {"lacks": []} | entry | by_role | {"ignored": ignored}


def _export(entry: dict[str, Any]) -> Export:
    fields: dict[str, Any] = {
        name: tuple(entry.get(name, ()))
        for name in ("lacks", "ignored", "per_order", "less_refunds")
    }
    fields["signs"] = tuple(map(tuple, entry["signs"]))
    columns = entry.get("columns", {})
    fields["columns"] = {role: tuple(names) for role, names in columns.items() if names}
    return Export(**entry | fields)
