"""Reading a shop file. Every fault is reported with its line, and nothing in it is run as code."""

import glob
import os
import re
import tomllib
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import date
from math import isfinite
from pathlib import Path
from typing import Any, TypeAlias

from .._inputs.names import suggestion
from .._inputs.numbers import read_number
from .._messages import quoted
from .._tables import PERIODS, naming
from .._tables.dates import ORDERS
from .._tables.day_sets import DaySet, read_day_set
from .._tables.source import expanded
from .._tables.text_files import as_utf8
from .._tables.vocabulary import ROLES

FORMAT = 1
#: By heading, the values that are meant
Named: TypeAlias = Mapping[str, list[str]]

#: Those of every command, since one file serves them all. A test compares them with the schemas.
PARAMETERS = (
    *("model", "on_hand", "use_by", "on_order", "due", "shelf_life", "lead_time", "price"),
    *("unit_cost", "holding_cost", "holding_rate", "demand_rate", "dispersion", "fresh_share"),
    *("salvage_value", "shortage_cost", "order_cost", "fill_rate", "pack_size", "min_order"),
    *("order_every", "order_days", "delivery_days", "no_delivery", "markdowns", "elasticity"),
    *("switching", "fade", "periods", "current_price", "thin_stock", "thin_demand"),
    *("markdown_holding_cost", "markdown_stock", "markdown_time", "mean_markdown_time"),
    *("decay_rate", "sale_price", "sale_demand_rate", "faded_demand_rate"),
)
#: Columns that describe a row of a list
LIST_ROLES = ("store", "variant", "sku", "title", "supplier", "compare_at")
IGNORE = "ignore"

_MARKS = ("point", "comma")
#: The options, each with its choices. A type stands for any value of that type.
OPTIONS: dict[str, Collection[str] | type] = {
    **{"dates": tuple(ORDERS), "per": PERIODS, "today": str, "until": str},
    **{"sheet": str, "encoding": str, "decimal": _MARKS},
    **{"sales_sheet": str, "sales_encoding": str, "sales_decimal": _MARKS},
    **{"use_by_month": bool, "keep_going": bool},
}
_SELECTIONS = ("only", "skip", "sales_only", "sales_skip")
_KEYS = ("format", "lists", "sales", *OPTIONS, "columns", "sales_columns", *_SELECTIONS)
_KEYS += ("values", "days")
_LARGEST_FILE, _LARGEST_FACTOR = 10_000_000, 1_000


@dataclass(frozen=True)
class Place:
    """Where something stands in the file, for a message."""

    name: str = ""
    text: str = field(default="", repr=False)
    table: str = ""
    #: Among the tables of that name, from 0
    number: int = 0

    def within(self, table: str, number: int = 0) -> "Place":
        return Place(self.name, self.text, table, number)

    def of(self, key: str = "") -> str:
        """Such as "shop.toml, line 7". tomllib keeps no lines, so the text is searched."""
        lines = self.text.splitlines()
        opens = re.compile(rf"""\s*(\[+\s*)?["']?{re.escape(self.table or key)}["']?\s*[\]=.]""")
        starts = [number for number, line in enumerate(lines) if opens.match(line)]
        if not starts:
            return self.name
        start = starts[min(self.number, len(starts) - 1)]
        gives = re.compile(rf"""^[^#]*(?<!\w){re.escape(key)}["']?\s*=""")
        later = (number for number in range(start, len(lines)) if gives.match(lines[number]))
        return f"{self.name}, line {(next(later, start) if key else start) + 1}"

    def fault(self, key: str, reason: str) -> ValueError:
        return ValueError(f"{self.of(key)}: {reason}")


@dataclass(frozen=True)
class Values:
    """A [[values]] block."""

    place: Place
    where: Named
    parameters: Mapping[str, str]


@dataclass(frozen=True)
class Days:
    """A [[days]] block."""

    place: Place
    where: Named
    when: DaySet
    #: What demand is multiplied by
    demand: float


@dataclass(frozen=True)
class Shop:
    """Without a file, it is empty."""

    place: Place = Place()
    #: Under "lists" and "sales", the names of the files as they were typed
    patterns: Named = field(default_factory=dict)
    #: By the name of its argument in Python, each option that is given
    options: Mapping[str, Any] = field(default_factory=dict)
    #: By name, its heading in each list that has it
    columns: Named = field(default_factory=dict)
    sales_columns: Mapping[str, str] = field(default_factory=dict)
    #: By option, such as "sales_skip"
    selections: Mapping[str, Named] = field(default_factory=dict)
    values: tuple[Values, ...] = ()
    days: tuple[Days, ...] = ()

    @property
    def blocks(self) -> list[Values | Days]:
        return [*self.values, *self.days]

    def option(self, name: str, flag: Any) -> Any:
        """A flag wins over the file."""
        return self.options.get(name, flag) if flag is None or flag == "" else flag

    def selection(self, name: str, flags: Mapping[str, Any] | None) -> dict[str, Any]:
        if flags and not isinstance(flags, Mapping):
            raise ValueError(f"{name} must map each heading to a value, or to a list")
        return {**self.selections.get(name, {}), **(flags or {})}

    def log_reading(self, flags: Mapping[str, Any]) -> dict[str, Any]:
        """The arguments of `read_log`, from such arguments and from the file."""
        return {
            "columns": {**self.sales_columns, **(flags.get("columns") or {})},
            **{n: self.selection(f"sales_{n}", flags.get(n)) for n in ("only", "skip")},
            **{n: self.option(n, flags.get(n)) or "" for n in ("dates", "until")},
            **{
                name: self.option(f"sales_{name}", flags.get(name)) or ""
                for name in ("sheet", "encoding", "decimal")
            },
        }

    def files(self, key: str) -> list[str]:
        """Those of "lists" or "sales". Each name must fit at least one."""
        found: dict[str, None] = {}
        for pattern in self.patterns.get(key, []):
            if not (paths := matching(pattern, expanded(self.place.name).parent)):
                hint = "; write a folder's \\ as /" if not pattern.isprintable() else ""
                raise self.place.fault(key, f"there is no file {quoted(pattern)}{hint}")
            found |= dict.fromkeys(paths)
        return list(found)


def matching(pattern: str, folder: Path) -> list[str]:
    """The files that a name stands for, in which only * is special."""
    path = expanded(pattern.replace("\\", "/"))
    wild = "*".join(map(glob.escape, str(path).split("*")))
    names = glob.glob(wild, root_dir=folder)  # noqa: PTH207 (pathlib takes no absolute pattern)
    paths = sorted(folder / name for name in names)
    # Excel keeps such a file beside a workbook that is open.
    return [str(one) for one in paths if not one.is_dir() and not one.name.startswith("~$")]


def read_shop(source: str | os.PathLike[str] | None) -> Shop:
    if source is None or source == "":
        return Shop()
    if not isinstance(source, str | os.PathLike):
        raise ValueError(f"shop must be the path of a shop file; got {type(source).__name__}")
    with naming(source), expanded(os.fspath(source)).open("rb") as file:
        content = file.read(_LARGEST_FILE + 1)
        if len(content) > _LARGEST_FILE or content.startswith((b"PK", b"{\\rtf")):
            raise ValueError("this is not a shop file, which is plain text such as shop.toml")
        text = as_utf8(content)[0].decode()
    return parsed(text, os.fspath(source))


def parsed(text: str, name: str) -> Shop:
    place = Place(name, re.sub(r"\r\n?", "\n", text))
    data = _toml(place)
    version = data.get("format", FORMAT)
    if version != FORMAT or isinstance(version, bool):
        reason = f"this release reads format {FORMAT}, and not {version!r}"
        raise place.fault("format", f"{reason}; a later format needs a newer shopworn")
    _check_keys(place, data, _KEYS)
    options = {key: _option(place, key, data[key]) for key in OPTIONS if key in data}
    columns = _table(place, data, "columns", ("item", *PARAMETERS, *LIST_ROLES, IGNORE))
    logs_columns = _table(place, data, "sales_columns", ROLES)
    return Shop(
        place,
        {key: _texts(place, key, data[key]) for key in ("lists", "sales") if key in data},
        options,
        columns,
        {role: ",".join(headings) for role, headings in logs_columns.items()},
        {key: _table(place, data, key) for key in _SELECTIONS if key in data},
        tuple(_values(*block) for block in _blocks(place, data, "values")),
        tuple(_days(*block, data.get("dates", "")) for block in _blocks(place, data, "days")),
    )


def _toml(place: Place) -> dict[str, Any]:
    try:
        return tomllib.loads(place.text)
    except RecursionError:
        raise ValueError(f"{place.name}: its brackets are nested too deeply") from None
    except tomllib.TOMLDecodeError as error:
        reason, _, at = str(error).rpartition(" (at ")
        lines = place.text.splitlines()
        number = int(found[1]) if (found := re.match(r"line (\d+)", at)) else len(lines)
        line = lines[min(number, len(lines)) - 1].strip()
        raise ValueError(
            f"{place.name}, line {number}: cannot read {quoted(line)} ({reason}). {_remedy(line)}"
        ) from None


def _remedy(line: str) -> str:
    """For the ways in which a line of TOML is usually mistyped."""
    if re.search("[“”„‘’]", line):
        return 'Use straight quotation marks, as in "Hill Farm"'
    if "\\" in line:
        return "Write a folder's \\ as /"
    if line.startswith("["):
        return "A section may stand once, but [[values]] and [[days]] may be repeated"
    return (
        'Put text, and any heading with a space or an accent, in quotation marks: "PO status" = '
        '"Draft". Give each key once in its section'
    )


def _check_keys(place: Place, given: Collection[str], known: Collection[str]) -> None:
    for key in given:
        if key in known:
            continue
        advice = suggestion(key, known)
        if place.table and key in _KEYS:
            advice = "move it to the top of the file, above the first line in square brackets"
        elif not place.table and key in PARAMETERS:
            advice = "a value belongs under [[values]], and a heading under [columns]"
        raise place.fault(key, f"unknown key {quoted(key)}; {advice}")


def _texts(place: Place, key: str, value: object) -> list[str]:
    """One value or a list of them, as a table's cells would hold them."""
    values = value if isinstance(value, list) else [value]
    if not all(isinstance(one, str | int | float | date) for one in values):
        raise place.fault(key, f"{key} must be text, a number, or a list of those")
    return [str(one) for one in values]


def _option(place: Place, key: str, value: object) -> object:
    allowed, value = OPTIONS[key], str(value) if isinstance(value, date) else value
    if isinstance(allowed, type):
        if not isinstance(value, allowed):
            kind = "true or false, without" if allowed is bool else "text, in"
            raise place.fault(key, f"{key} must be {kind} quotation marks; got {value!r}")
    elif not isinstance(value, str) or value not in allowed:
        raise place.fault(key, f"{key} must be one of {', '.join(allowed)}; got {value!r}")
    return value


def _table(
    place: Place, data: Mapping[str, Any], name: str, keys: Collection[str] | None = None
) -> Named:
    table = data.get(name, {})
    if not isinstance(table, dict):
        form = 'where = { Supplier = "Hill Farm" }' if name == "where" else f"a section, [{name}]"
        raise place.fault(name, f"{name} must be written as {form}")
    inside = place if place.table else place.within(name)
    _check_keys(inside, table, table if keys is None else keys)
    return {key: _texts(inside, key, value) for key, value in table.items()}


def _blocks(place: Place, data: Mapping[str, Any], name: str) -> list[tuple[Place, dict[str, Any]]]:
    blocks = data.get(name, [])
    blocks = [blocks] if isinstance(blocks, dict) else blocks
    if not isinstance(blocks, list) or not all(isinstance(block, dict) for block in blocks):
        raise place.fault(name, f"each block of {name} must start with a line [[{name}]]")
    return [(place.within(name, number), block) for number, block in enumerate(blocks)]


def _values(place: Place, block: dict[str, Any]) -> Values:
    _check_keys(place, block, ("where", *PARAMETERS))
    if "model" in block and "where" in block:
        raise place.fault("model", "model cannot depend on where; give the list a column of models")
    # A list, as of markdowns, is spelt as it would be in a cell.
    parameters = {
        name: "; ".join(_texts(place, name, value)) or "none"
        for name, value in block.items()
        if name != "where"
    }
    return Values(place, _table(place, block, "where"), parameters)


def _days(place: Place, block: dict[str, Any], date_order: str) -> Days:
    _check_keys(place, block, ("when", "demand", "where"))
    if missing := [key for key in ("when", "demand") if key not in block]:
        raise place.fault("", f"this block of [[days]] lacks {' and '.join(missing)}")
    text = ";".join(_texts(place, "when", block["when"]))
    try:
        when = read_day_set(text or "?", date_order)
    except ValueError as error:
        raise place.fault("when", f"when {error}; got {quoted(text)}") from None
    try:
        factor = read_number("demand", str(block["demand"]))
    except ValueError:
        factor = None
    if not (isinstance(factor, float) and isfinite(factor) and 0 <= factor <= _LARGEST_FACTOR):
        reason = f"a number from 0 to {_LARGEST_FACTOR:,}, such as 1.6 for 60% more than usual"
        raise place.fault("demand", f"demand must be {reason}; got {block['demand']!r}")
    return Days(place, _table(place, block, "where"), when, factor)
