"""Which of the user's columns a plan has, and under what names."""

from .headers import key
from .planning import RESULTS
from .table import Table

_RESULT_KEYS = {key(name) for name in RESULTS}


def own_columns(table: Table) -> tuple[dict[int, str], list[str]]:
    """The heading of each column to keep, by place, and notes on any that changed."""
    kept = {
        place: table.heading(place)
        for place, column in enumerate(table.columns)
        if table.heading(place) or not column.is_empty()
    }
    notes = []
    last = {key(heading): place for place, heading in kept.items()}
    if last.keys() >= _RESULT_KEYS:
        for name in _RESULT_KEYS:
            del kept[last[name]]
        notes.append(f"replaced the results of an earlier plan: {', '.join(RESULTS)}")
    for place, heading in kept.items():
        if key(heading) in _RESULT_KEYS:
            taken = {*_RESULT_KEYS, *map(key, kept.values())}
            while key(kept[place]) in taken:
                kept[place] = f"input_{kept[place]}"
            notes.append(f"kept your column {heading!r} as {kept[place]!r}")
    return kept, notes
