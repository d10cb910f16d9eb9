"""The columns that got no role. One that holds counts, dates or status words gets a warning.

In any language, such a column may hold the open orders, the use-by dates or a recall. So the
warning rests on the cells. The heading only chooses which remedy is offered.
"""

import re
from collections import Counter
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from ..._messages import listed, spelt
from ..._numerics.arrays import Mask
from ..._tables import Column
from ..._tables.dates import names_a_date
from ..._tables.numbers import read_column
from ..._tables.vocabulary import WITH_UNIT, is_word, meaning_of, signs_in, speaks_of
from ..columns import ListColumns
from ..items import Items
from .columns import ORDERS

Kind = Literal["counts", "dates", "words", "other"]

#: A judgement: a status has at most so many values, of so many words each.
FEW_VALUES, _FEW_WORDS = 12, 5
_LOOKED_AT = 200
_NOTHING = re.compile(r"[\W0]*|n/?a|null|none", re.IGNORECASE)


class Unexplained(NamedTuple):
    place: int
    kind: Kind
    #: Its different cells, commonest first
    values: list[str]
    #: A parameter that its heading suggests; or "reserved" or "received", for units to take off
    hint: str


def values_in(column: Column, rows: Mask | None = None) -> list[str]:
    """The different cells that are filled, commonest first."""
    cells, which = column.distinct()
    counts = np.bincount(which if rows is None else which[rows], minlength=len(cells))
    return [
        cell
        for cell, n in Counter(dict(zip(cells, counts, strict=True))).most_common()
        if cell and n
    ]


def kind_of(heading: str, values: list[str], rows: int) -> Kind:
    """Codes, names, remarks and columns of zeros are "other"."""
    cells = [cell for cell in values[:_LOOKED_AT] if not _NOTHING.fullmatch(cell)]
    if not cells:
        return "other"
    if all(re.fullmatch(r"(19|20)\d\d(0\d|1[0-2])[0-3]\d", cell) for cell in cells):
        return "dates"
    bare = [found[1] if (found := WITH_UNIT.fullmatch(cell)) else cell for cell in cells]
    numbers = read_column(Column.of(bare), np.ones(len(cells), bool)).values
    if 2 * np.isfinite(numbers).sum() >= len(cells):
        coded = np.nanmin(numbers) >= 10**8 or any(re.match(r"0\d", cell) for cell in cells)
        return "other" if coded or speaks_of("label", heading) else "counts"
    if 2 * sum(map(names_a_date, cells)) >= len(cells) and any(re.search(r"\d", c) for c in cells):
        return "dates"
    if worrying(values):
        return "words"
    if all(is_word("piece", cell) and cell.lower() not in ("x", "no") for cell in cells):
        return "other"
    # Where every row of several has its own value, those are names.
    few = len(values) <= FEW_VALUES and (len(values) < rows or rows <= 3)
    worded = all(not re.search(r"\d", cell) and len(cell.split()) <= _FEW_WORDS for cell in cells)
    return "words" if few and worded and not speaks_of("label", heading) else "other"


def worrying(values: list[str]) -> list[str]:
    """The values that say that goods are not for sale, or that an order will not come."""
    return [v for v in values if speaks_of("held", v) or meaning_of(v) == "undone"]


def unexplained(columns: ListColumns, rows: Mask | None = None) -> list[Unexplained]:
    """`rows` are those that count today. Without them, a column of zeros may matter tomorrow."""
    table, found = columns.table, []
    known = {*table.places, *table.rivals, *columns.options.given}
    ours, usual = columns.spare(), ORDERS.wanted(columns.options)
    size = table.lines.size if rows is None else int(rows.sum())
    # What a known export's description passes over is harmless to the other commands only.
    for place, heading in replace(columns, export=None).spare().items():
        signs = [name for name in signs_in(heading) if name not in known]
        signs += [kind for kind in ("reserved", "received") if speaks_of(kind, heading)]
        if place not in ours and (not signs or signs[0] in ("reserved", "received")):
            continue
        # To say that no column holds a parameter settles those that looked like it.
        if any(columns.options.headings.get(name) == [""] for name in signs):
            continue
        # So does choosing another column in place of one that is known by its heading.
        if usual.meaning(heading) in columns.options.headings:
            continue
        values = values_in(table.columns[place], rows)
        kind = kind_of(heading, values, size)
        if kind == "dates":
            signs = [name for name in signs if name in ("use_by", "due", "no_delivery")]
        if signs and rows is None and set(values) <= {"0"}:
            kind = "counts"
        if kind != "other" or (signs and not all(map(_NOTHING.fullmatch, values))):
            found.append(Unexplained(place, kind, values, next(iter(signs), "")))
    return found


def warn_of_unexplained(items: Items) -> None:
    columns, rows = items.columns, items.rows()
    for one in unexplained(columns, rows & ~(items.held & items.void)):
        if one.place not in columns.warned:
            heading = items.table.header[one.place]
            columns.warn(
                f"did not use the column {columns.named(one.place)}, which holds "
                f"{listed(one.values, 4)}. {_remedy(columns, one)}; if it is of no concern, add "
                f"{spelt.column('ignore', heading)}",
                option=spelt.column("ignore", heading),
            )
    # A status may take a value today that it had not when the shop was set up.
    for place in columns.selected:
        kept = values_in(items.table.columns[place], rows & ~items.held & ~items.void)
        is_listed = items.table.header[place] in columns.options.only
        if not is_listed and (new := worrying(kept)):
            skip = spelt.selection("skip", items.table.header[place], new[0])
            columns.warn(
                f"counted the rows that have {listed(new, 4)} under {columns.named(place)}; "
                f"{skip} leaves them out"
            )


def _remedy(columns: ListColumns, one: Unexplained) -> str:
    header, places = columns.table.header, columns.table.places
    heading = header[one.place]

    def less(name: str) -> str:
        return spelt.column(name, f"{header[places[name]]} - {heading}")

    if one.hint == "on_order" and speaks_of("packs", heading):
        size = header[places["pack_size"]] if "pack_size" in places else "UNITS_IN_A_CASE"
        return f"If it counts cases on order, add {spelt.column('on_order', f'{heading} * {size}')}"
    if one.hint == "no_delivery":
        days = spelt.parameter("no_delivery", "FIRST_DAY..LAST_DAY")
        return f"If a supplier is closed, give the days with {days}, and ignore this column"
    if one.hint and one.hint not in ("reserved", "received"):
        return f"If it holds {one.hint}, add {spelt.column(one.hint, heading)}"
    if one.kind == "words":
        marks = worrying(one.values) or [v for v in one.values if is_word("yes", v)]
        skips = " ".join(spelt.selection("skip", heading, v) for v in marks[:3] or ["VALUE"])
        # With the good values named too, one that is new on a later day gets a warning.
        good = [value for value in one.values if value not in marks]
        if marks and len(good) <= 3:
            skips += "".join(f" {spelt.selection('only', heading, value)}" for value in good)
        return f"To leave out goods that are not for sale or will not come, add {skips}"
    if one.kind == "dates":
        return f"If they are the last days of sale, add {spelt.column('use_by', heading)}"
    if one.hint == "received" and "on_order" in places:
        return f"If these units of an order have come already, add {less('on_order')}"
    if one.hint == "reserved" and "on_hand" in places:
        return f"If these units are not for sale, add {less('on_hand')}"
    return "If it bears on the order, `shopworn setup` asks what it is"
