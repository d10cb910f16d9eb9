"""Rows under the header that are not items: units, totals, remarks and repeated headers.

The tests are narrow, since a row that fails them all is reported as bad and so cannot be lost.
"""

import re

from .._tables import Table, key
from .headers import PARAMETERS

_TOTAL = re.compile(
    r"(grand |sub[ -]?)?(totals?|sum|average)( \(.*\))?|gesamt(summe)?|summe|summa|totaal|totale|"
    r"total général|suma|razem|итого|合計|合计",
    re.IGNORECASE,
)
_REMARK = re.compile(r"#(\s|#|$)|\*+\s|```|(notes?|sources?|remarks?|n\.?b\.?)\s*:", re.IGNORECASE)
_NO_NAME = re.compile(r"[-–]?|text|name|code|units?:?|\(.*\)|\[.*\]", re.IGNORECASE)


def aside(table: Table, row: int, places: dict[str, int], last_item: int) -> str | None:
    """What kind of row this is, if it names no model and is plainly not meant as an item."""
    cells = table.row(row)
    filled = [cell for cell in cells if cell]
    if not filled:
        return "empty"
    model = cells[places["model"]]
    parameters = [cells[places[name]] for name in PARAMETERS if name in places]
    if all(key(cells[place]) == key(table.header[place]) for place in places.values()):
        return "a repeated header"
    item = cells[places["item"]] if "item" in places else ""
    no_model = _NO_NAME.fullmatch(model)
    labels = [filled[0], item] if no_model else [model]
    if any(_TOTAL.fullmatch(label.rstrip(": ")) for label in labels):
        return "totals"
    if any(re.match(r"\W*\d(?!/[^\d])", cell) for cell in parameters):
        return None
    if _REMARK.match(filled[0]):
        return "a remark"
    if row == 0 and no_model and _NO_NAME.fullmatch(item) and any(parameters):
        return "units"
    set_off = table.lines[row] - table.lines[last_item] > row - last_item
    if row > last_item >= 0 and set_off and len(filled) == 1 and " " in filled[0]:
        return "a remark"
    return None
