"""What each column of the lists holds."""

import re
from dataclasses import dataclass, field
from pathlib import PurePath

from ..._catalogue.matching import without_zeros
from ..._catalogue.order.unexplained import Kind, Unexplained, worrying
from ..._messages import counted, listed, quoted
from ..._sales.log import plain_name
from ..._shop.file import IGNORE, LIST_ROLES, PARAMETERS
from ..._tables.vocabulary import is_word, speaks_of
from . import asking
from .draft import Draft
from .survey import Seen

#: By the kind of its cells, what a column may be. Those that are no names of the shop file change
#: another column, or lead to a further question.
_MEANINGS: dict[Kind, dict[str, str]] = {
    "counts": {
        "reserved": "units to take off, as the stock column counts them but they are not for sale",
        "on_hand": "units to count as stock",
        "on_order": "units on order",
        "cases": "cases on order",
        "received": "units of an order that have come already",
        "price": "the selling price",
        "unit_cost": "what a unit costs you",
        "pack_size": "the units in a case",
        "min_order": "the smallest order",
        "lead_time": "the days from an order to its delivery",
        "shelf_life": "the days for which a delivery keeps",
        "demand_rate": "the units sold in a day",
        "status": "a flag or a status",
    },
    "dates": {
        "use_by": "the last day on which a batch may be sold",
        "due": "the day on which an open order comes",
        "made": "the day on which a batch was made, from which its shelf life runs",
    },
    "words": {
        "status": "a status, some of whose rows should not count",
        "supplier": "the supplier",
        "category": "the category",
        "store": "the store",
        "variant": "a size, colour or other variant",
        "title": "the item's name, beside its code",
        "order_days": "the weekdays on which you order",
        "delivery_days": "the weekdays on which deliveries come",
    },
    "other": {
        "item": "the item's name or code, as in the sales log",
        "sku": "a further code of the item, as in another list",
    },
}
_ALL_MEANINGS = {name: words for kind in _MEANINGS.values() for name, words in kind.items()}
_OF_NO_CONCERN = {IGNORE: "nothing that bears on an order"}
#: A role that several columns may have
_SHARED = ("on_hand", "on_order", "cases", "reserved", "received", "status", IGNORE)
#: With more doubtful columns than this, the user first says which are worth a question.
_FEW = 8


@dataclass
class ListAnswers:
    seen: Seen
    #: By place, what the column is. It starts as what was seen.
    roles: dict[int, str] = field(default_factory=dict)
    #: By place, the values whose rows do not count
    skipped: dict[int, list[str]] = field(default_factory=dict)
    #: Where the list has no column for it, the units in each case on order
    case_size: str = ""
    #: Likewise, the days for which a batch keeps from when it was made
    life: str = ""

    def places(self, role: str) -> list[int]:
        return [place for place, own in self.roles.items() if own == role]

    def uses_otherwise(self, heading: str, role: str) -> bool:
        header = self.seen.header
        return heading in header and self.roles.get(header.index(heading)) != role

    def assign(self, place: int, role: str) -> None:
        for other in [] if role in _SHARED else self.places(role):
            self.roles[other] = IGNORE
        self.roles[place] = role
        self.skipped.pop(place, None)


def as_joined(cell: str) -> str:
    return without_zeros(plain_name(cell))


def show(answers: ListAnswers) -> None:
    seen = answers.seen
    known = f", read as the export {quoted(seen.export)}" if seen.export else ""
    asking.title(f"{seen.pattern}: {counted(seen.table.lines.size, 'row')}{known}")
    taken = {one.place: "?" for one in seen.doubtful} | answers.roles
    asking.show_columns(seen.header, seen.values, taken)


def ask_about(
    answers: ListAnswers,
    needs_stock: bool,
    is_first: bool,
    logs_names: set[str],
    logs_stores: set[str],
) -> None:
    """`logs_names` and `logs_stores` are the cells of the log's columns of items and of stores."""
    seen = answers.seen
    show(answers)
    _ask_for_item(answers, logs_names, is_first)
    if not answers.places("item"):
        asking.say("Lists are joined by item, so this one is left out. Your terms are asked below.")
        return
    if needs_stock:
        _ask_for_stock(answers)
    _ask_which_stock(answers)
    _ask_about_places(answers, logs_stores)
    doubtful = [one for one in seen.doubtful if one.place not in answers.roles]
    if len(doubtful) > _FEW:
        doubtful = _worth_a_question(answers, doubtful)
    for one in doubtful:
        # In a list without stock, a plain quantity can only be what is on order.
        is_ordered = one.place == seen.guessed_stock and not answers.places("on_hand")
        likely = "on_order" if is_ordered and _likely(one) == IGNORE else _likely(one)
        _ask_what(answers, one.place, _MEANINGS.get(one.kind, {}), likely)
    if len(answers.roles.items() - seen.roles.items()) > 1:
        show(answers)
    correct(answers)


def correct(answers: ListAnswers) -> None:
    while (place := asking.column_to_correct(answers.seen.header)) is not None:
        _ask_what(answers, place, _ALL_MEANINGS, IGNORE)
        show(answers)
    if answers.places("cases") and not answers.places("pack_size") and not answers.case_size:
        answers.case_size = asking.ask("How many units are in each case on order?", _whole_number)
    if answers.places("made") and not answers.places("shelf_life") and not answers.life:
        answers.life = asking.ask("For how many days does a batch keep from then?", _whole_number)


def _whole_number(text: str) -> str:
    if not (text.isascii() and text.isdigit() and int(text)):
        raise ValueError(f"type a whole number, such as 12; got {quoted(text)}")
    return text


def _better_item(answers: ListAnswers, logs_names: set[str]) -> int | None:
    """The column that has the most of the log's names, unless one that names the item has."""
    seen = answers.seen
    shared = [len(logs_names.intersection(map(as_joined, cells))) for cells in seen.values]
    naming = [at for role in ("item", "sku", "title") for at in answers.places(role)]
    if seen.export or max((shared[place] for place in naming), default=0) == max(shared):
        return None
    return shared.index(max(shared))


def _ask_for_item(answers: ListAnswers, logs_names: set[str], is_first: bool) -> None:
    """Unless its column is known, and no other has more of the log's names."""
    seen, known, best = answers.seen, answers.places("item"), _better_item(answers, logs_names)
    if known and best is None:
        return
    also = " as the sales log does" if logs_names else ""
    question = f"Which column names the item{also}? Number"
    if is_first:
        first = None if best is None else str(best + 1)
        place = asking.ask(question, lambda text: asking.among(text, seen.header), first)
    elif (named := _column_or_none(f"{question}, or none", seen, best)) is None:
        answers.roles.clear()
        return
    else:
        place = named
    for other in known:
        answers.roles[other] = "title"
    answers.assign(place, "item")
    # A buyer knows an item by its name, so a list of codes is worth one more question.
    is_code = all(re.fullmatch(r"\S*\d\S*", cell) for cell in seen.values[place][:50])
    worded = [at for at, cells in enumerate(seen.values) if at != place and _are_words(cells)]
    if is_code and worded and not answers.places("title") and is_first:
        title = _column_or_none("Which column has its name in words? Number, or none", seen, None)
        if title is not None and title != place:
            answers.assign(title, "title")


def _are_words(cells: list[str]) -> bool:
    return any(re.search(r"[^\W\d]{2}", cell) for cell in cells[:3])


def _column_or_none(question: str, seen: Seen, default: int | None) -> int | None:
    return asking.ask(
        question,
        lambda text: None if text.lower() == "none" else asking.among(text, seen.header),
        None if default is None else str(default + 1),
    )


def link(first: ListAnswers, later: ListAnswers) -> None:
    """A later list may know its items by a column that the first has not needed so far."""
    names = {as_joined(cell) for at in later.places("item") for cell in later.seen.values[at]}
    place = _better_item(first, names)
    if place is not None and first.roles.get(place, IGNORE) == IGNORE:
        first.assign(place, "sku")
    # Beside open orders and no stock, a price is what the supplier charges.
    if (later.places("on_order") or later.places("cases")) and not later.places("on_hand"):
        later.roles |= {at: IGNORE for at in later.places("price") if at in later.seen.roles}


def _ask_for_stock(answers: ListAnswers) -> None:
    question = "Which column counts the stock on hand? Number, or none"
    place = _column_or_none(question, answers.seen, answers.seen.guessed_stock)
    if place is not None:
        answers.assign(place, "on_hand")


def _ask_which_stock(answers: ListAnswers) -> None:
    """A known export may have a column of stock for each location."""
    header, places = answers.seen.header, answers.places("on_hand")
    if len(places) > 1:
        headings = [header[place] for place in places]
        counted_in = asking.pick("Which columns are this shop's stock?", headings, headings)
        answers.roles |= {at: IGNORE for at in places if header[at] not in (counted_in or headings)}


def _ask_about_places(answers: ListAnswers, logs_stores: set[str]) -> None:
    """A column of locations may name shops, or only the shelves and stockrooms of one."""
    for place in answers.places("store"):
        heading, values = answers.seen.header[place], answers.seen.values[place]
        if len(values) < 2 or logs_stores.issuperset(map(as_joined, values)):
            continue
        asking.title(f"{quoted(heading)} holds {listed(values, 4)}")
        kinds = {
            "status": "places that make up one stock",
            "store": "shops, each with its own order",
        }
        answers.assign(place, asking.choose("What are they?", kinds))
        if answers.roles[place] == "status":
            question = "Which of them hold goods that this shop cannot sell?"
            answers.skipped[place] = asking.pick(question, values, worrying(values))


def _worth_a_question(answers: ListAnswers, doubtful: list[Unexplained]) -> list[Unexplained]:
    """Dates and alarming words always are."""
    sure = [one for one in doubtful if one.kind == "dates" or _likely(one) != IGNORE]
    rest = [one for one in doubtful if one not in sure]
    if not rest:
        return sure
    numbers = ", ".join(str(one.place + 1) for one in rest)
    chosen = asking.ask(
        f"Columns {numbers} are not used. Which of them give stock, open orders, a status, prices, "
        "the supplier or a category? Numbers",
        lambda text: [] if text.lower() == "none" else asking.several(text, answers.seen.header),
        "none",
    )
    answers.roles |= {one.place: IGNORE for one in rest if one.place not in chosen}
    return sorted(sure + [one for one in rest if one.place in chosen])


def _likely(one: Unexplained) -> str:
    if one.kind == "words" and (worrying(one.values) or one.hint == "reserved"):
        return "status"
    return one.hint if one.hint in _ALL_MEANINGS else IGNORE


def _ask_what(answers: ListAnswers, place: int, meanings: dict[str, str], likely: str) -> None:
    seen = answers.seen
    heading, values = seen.header[place], seen.values[place]
    likely = "cases" if likely == "on_order" and speaks_of("packs", heading) else likely
    choices = _OF_NO_CONCERN | meanings
    choices |= {} if likely in choices else {likely: _ALL_MEANINGS[likely]}
    asking.title(f"{quoted(heading)} holds {listed(values, 4) or 'nothing'}")
    # Enter alone must not pass over a use-by date, nor take off units that the stock never had.
    is_blind = likely == "reserved" or (likely == IGNORE and meanings == _MEANINGS["dates"])
    answers.assign(place, asking.choose("What is it?", choices, None if is_blind else likely))
    if answers.roles[place] == "status":
        flags = [v for v in values if is_word("yes", v)] if speaks_of("held", heading) else []
        question = "Which values mark goods that are not for sale, or an order that will not come?"
        answers.skipped[place] = asking.pick(question, values, worrying(values) or flags)


def write_answers(lists: list[ListAnswers], draft: Draft) -> None:
    """Fill in the draft's [columns] and [skip]."""
    columns: dict[str, list[str]] = {}
    only: dict[str, list[str]] = {}
    skip: dict[str, list[str]] = {}
    for answers in lists:
        header, others = answers.seen.header, [one for one in lists if one is not answers]
        for name, texts in _columns_of(answers, others).items():
            columns[name] = list(dict.fromkeys(columns.get(name, []) + texts))
        # With the good values listed too, one that is new on a later day gets a warning.
        for place, bad in answers.skipped.items():
            good = [value for value in answers.seen.values[place] if value not in bad]
            for section, values in (only, good), (skip, bad):
                section[header[place]] = sorted({*section.get(header[place], []), *values})
    # A column that has become a status must not still be taken for what its heading says.
    for answers in lists:
        for place in answers.skipped:
            name = answers.seen.roles.get(place, "")
            if name in (*LIST_ROLES, *PARAMETERS) and not any(one.places(name) for one in lists):
                columns[name] = [""]
    draft.sections |= {"only": only, "skip": skip}
    draft.sections["columns"] = {
        name: texts if name == IGNORE or len(texts) > 1 else texts[0]
        for name, texts in sorted(columns.items(), key=lambda entry: entry[0] == IGNORE)
    }


def _columns_of(answers: ListAnswers, others: list[ListAnswers]) -> dict[str, list[str]]:
    """By name, what the shop file says of this list."""
    seen, header = answers.seen, answers.seen.header

    def headings(role: str) -> list[str]:
        return [header[place] for place in answers.places(role) if header[place]]

    def of_this_file(text: str, parts: list[str]) -> str:
        shared = any(set(parts) <= set(other.seen.header) for other in others)
        return f"{PurePath(seen.pattern).name}: {text}" if shared else text

    found = {}
    size = next(iter(headings("pack_size")), answers.case_size)
    cases = [f"{heading} * {size}" for heading in headings("cases")]
    for name, more, less in ("on_hand", [], "reserved"), ("on_order", cases, "received"):
        if added := [*headings(name), *more]:
            text = " - ".join([" + ".join(added), *headings(less)])
            found[name] = [of_this_file(text, headings(name) or headings("cases"))]
    if (made := headings("made")) and not headings("use_by"):
        # The day on which it was made is its first, so the last is one short of the sum.
        found["use_by"] = [f"{made[0]} + {next(iter(headings('shelf_life')), answers.life)} - 1"]
    for name in ("item", *LIST_ROLES, *PARAMETERS):
        if name not in found and headings(name):
            heading = headings(name)[0]
            differs = any(other.uses_otherwise(heading, name) for other in others)
            found[name] = [of_this_file(heading, [heading]) if differs else heading]
    # What is read rightly unaided stays so, as naming a column turns off what is known of it.
    for name in list(found):
        unaided = [place for place, role in seen.roles.items() if role == name]
        is_plain = found[name] == [" + ".join(headings(name))]
        is_known = seen.export or not others or name in ("item", *LIST_ROLES)
        if answers.places(name) == unaided and is_known and (is_plain or name in LIST_ROLES):
            del found[name]
    # A category is accounted for even if no block's `where` names it.
    ignored = headings(IGNORE) + headings("category")
    if headings("use_by"):
        ignored += headings("made")
    if ignored:
        found[IGNORE] = [of_this_file(heading, [heading]) for heading in ignored]
    return found


def leave_open(
    lists: list[ListAnswers], draft: Draft, needs_stock: bool, logs_names: set[str]
) -> None:
    """Without a terminal, each question becomes a comment."""
    seen = lists[0].seen
    if lists[0].places("item") and (better := _better_item(lists[0], logs_names)) is not None:
        question = "should the item be named as the sales log names it?"
        draft.leave_open("columns", question, item=seen.header[better])
    if unnamed := [one.seen for one in lists if not one.places("item")]:
        where = "; ".join(f"{seen.pattern} has {listed(seen.header)}" for seen in unnamed)
        heading = "HEADING" if len(lists) == 1 else ["HEADING", "HEADING IN ANOTHER LIST"]
        draft.leave_open("columns", f"which column names the item? {where}", item=heading)
    if needs_stock:
        guesses = [
            s.header[s.guessed_stock] for a in lists if (s := a.seen).guessed_stock is not None
        ]
        draft.leave_open(
            "columns", "which column counts the stock?", on_hand=[*guesses, "HEADING"][0]
        )
    for answers in lists:
        _leave_columns_open(answers, draft)
    unknown = [
        answers.seen.header[one.place]
        for answers in lists
        for one in answers.seen.doubtful
        if _likely(one) == IGNORE
        and one.kind != "dates"
        and one.place != answers.seen.guessed_stock
    ]
    if unknown:
        question = "which columns are of no concern? Keep just those."
        draft.leave_open("columns", question, ignore=list(dict.fromkeys(unknown)))


def _leave_columns_open(answers: ListAnswers, draft: Draft) -> None:
    seen = answers.seen
    for one in seen.doubtful:
        heading, likely = seen.header[one.place], _likely(one)
        question = f"what is {quoted(heading)}, which holds {listed(one.values, 4)}?"
        if likely == "status":
            marks = worrying(one.values) or one.values[-1:]
            draft.leave_open("skip", f"{question} If these do not count:", **{heading: marks})
        elif likely in ("reserved", "received"):
            name = "on_hand" if likely == "reserved" else "on_order"
            whole = next((seen.header[place] for place in answers.places(name)), "HEADING")
            draft.leave_open("columns", f"{question} Perhaps:", **{name: f"{whole} - {heading}"})
        elif likely != IGNORE or one.kind == "dates":
            name = "use_by" if likely == IGNORE else likely
            draft.leave_open("columns", f"{question} Perhaps:", **{name: heading})
        else:
            draft.leave_open("columns", f"{question} Name it here, if it bears on an order.")
