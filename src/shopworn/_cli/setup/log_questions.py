"""What each column of the sales log holds."""

import re

from ..._catalogue.order.unexplained import FEW_VALUES, kind_of
from ..._messages import counted, listed, quoted
from ..._tables.vocabulary import hint_of, is_harmless, role_of
from . import asking
from .draft import Draft
from .survey import Seen, survey_log

_NOTHING, _SOME_LINES = "nothing", "lines"
_MEANINGS = {
    _NOTHING: "nothing that bears on demand",
    _SOME_LINES: "a type or status, some of whose lines are not sales",
    "store": "the store",
    "variant": "a size, colour or other variant",
    "date": "the day of the sale",
    "item": "the item's name",
    "sku": "the item's code",
    "quantity": "the units sold",
    "change": "a movement of stock, in which sales are negative",
    "price": "the price of one unit",
    "amount": "the line's total",
}
_NEEDED = {"date": "the day of the sale", "item": "the item", "quantity": "the units sold"}


def look(draft: Draft, path: str) -> tuple[Seen, str]:
    """The log under the answers so far, and why its columns are not understood, if they are not."""
    sheet, encoding = (draft.options.get(f"sales_{name}", "") for name in ("sheet", "encoding"))
    return survey_log(draft.sales[0], path, draft.sections["sales_columns"], sheet, encoding)


def show(seen: Seen) -> None:
    known = f", read as the export {quoted(seen.export)}" if seen.export else ""
    asking.title(f"{seen.pattern}: {counted(seen.table.lines.size, 'line')} of sales{known}")
    asking.show_columns(seen.header, seen.values, seen.roles)


def ask_about(draft: Draft, path: str, seen: Seen, fault: str) -> Seen:
    chosen = draft.sections["sales_columns"]
    show(seen)
    known = set(seen.roles.values())
    while fault:
        for role in [role for role in _NEEDED if role not in known] or _NEEDED:
            chosen[role] = _ask_for(seen, role, _NEEDED[role])
        known = set()
        seen, fault = look(draft, path)
        show(seen)
        if fault:
            asking.say(f"The log cannot be read yet: {fault}")
    if (place := seen.place_of("quantity")) is not None and _is_mostly_negative(seen, place):
        question = f"Most numbers under {quoted(seen.header[place])} are negative. Are those sales?"
        if asking.confirm(question, True):
            chosen |= {"change": seen.header[place], "quantity": ""}
    for place in _doubtful(seen):
        asking.title(f"{quoted(seen.header[place])} holds {listed(seen.values[place], 4)}")
        _ask_what(draft, seen, place, dict(list(_MEANINGS.items())[:4]))
    seen = correct(draft, path, look(draft, path)[0])
    # What was guessed from the cells is now confirmed, and need not be doubted each morning.
    for place, role in seen.roles.items() if not seen.export else ():
        if role in _MEANINGS and role_of(seen.header[place])[0] != role:
            chosen.setdefault(role, seen.header[place])
    return seen


def _is_mostly_negative(seen: Seen, place: int) -> bool:
    return bool(seen.table.columns[place].matching(re.compile("[-−(]")).mean() > 0.6)


def correct(draft: Draft, path: str, seen: Seen) -> Seen:
    while (place := asking.column_to_correct(seen.header)) is not None:
        _ask_what(draft, seen, place, _MEANINGS)
        seen, fault = look(draft, path)
        show(seen)
        if fault:
            asking.say(f"The log cannot be read yet: {fault}")
    return seen


def _ask_for(seen: Seen, role: str, words: str) -> str:
    known = seen.place_of(role)
    may_lack = role == "quantity"

    def read(text: str) -> str:
        return (
            ""
            if may_lack and text.lower() == "none"
            else seen.header[asking.among(text, seen.header)]
        )

    question = f"Which column has {words}? Number" + (
        ", or none for one a line" if may_lack else ""
    )
    return asking.ask(question, read, None if known is None else str(known + 1))


def _doubtful(seen: Seen) -> list[int]:
    """The unused columns of a few words, which may mark refunds, voids or stores."""
    found = []
    for place, heading in enumerate(seen.header):
        values, hint = seen.values[place], hint_of(heading)
        is_worded = kind_of(heading, values, seen.table.lines.size) == "words"
        is_coded = hint in ("type", "status") and len(values) <= FEW_VALUES
        may_matter = (is_worded or is_coded) and (hint or not is_harmless(heading))
        if may_matter and len(values) > 1 and not seen.export and place not in seen.roles:
            found.append(place)
    return found


def _ask_what(draft: Draft, seen: Seen, place: int, meanings: dict[str, str]) -> None:
    chosen, heading = draft.sections["sales_columns"], seen.header[place]
    role = asking.choose("What is it?", meanings, _NOTHING)
    # Whatever it was taken for, it is no longer.
    if (before := seen.roles.get(place)) and before != role:
        chosen[before] = ""
    question = "Which values mark lines that are not sales?"
    if role == _SOME_LINES and (values := asking.pick(question, seen.values[place])):
        draft.sections["sales_skip"][heading] = values
    elif role not in (_NOTHING, _SOME_LINES):
        chosen[role] = heading
    elif not before and seen.place_of(doubt := hint_of(heading) or "type") is None:
        chosen.setdefault(doubt, "")


def ask_about_stores(draft: Draft, seen: Seen) -> None:
    """For lists that name no store."""
    place = seen.place_of("store")
    if place is None or len(stores := seen.values[place]) < 2:
        return
    asking.title(f"The log has the sales of {len(stores)} stores, but the lists name none")
    served = asking.pick("Which stores sell from this stock?", stores, stores)
    if served and served != stores:
        draft.sections["sales_only"][seen.header[place]] = served
    if len(served) != 1:
        draft.sections["sales_columns"]["store"] = ""


def leave_open(draft: Draft, seen: Seen, fault: str) -> None:
    """Without a terminal, each question becomes a comment."""
    if fault:
        question = f"which columns of the log are these? Its headings are {listed(seen.header)}"
        draft.leave_open("sales_columns", question, **dict.fromkeys(_NEEDED, "HEADING"))
    for place in _doubtful(seen):
        heading, values = seen.header[place], seen.values[place]
        question = (
            f"does {quoted(heading)} mark lines that are not sales? It holds {listed(values, 6)}"
        )
        draft.leave_open("sales_skip", question, **{heading: values[-1:]})
