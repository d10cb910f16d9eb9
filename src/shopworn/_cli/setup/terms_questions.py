"""Lead times, shelf lives and the aim: what no export holds."""

from collections.abc import Callable
from functools import partial

from ..._catalogue import units
from ..._catalogue.order.columns import ORDERS
from ..._messages import listed, quoted
from ..._tables.day_sets import weekdays_named
from ..._tables.vocabulary import speaks_of
from . import asking
from .draft import Draft
from .list_questions import ListAnswers

#: With more suppliers or categories than this, the user picks those that differ.
_FEW = 12
_EVERY_DAY = "all"


class Terms:
    """What the lists say already."""

    def __init__(self, lists: list[ListAnswers]) -> None:
        self.lists = lists

    def has(self, name: str) -> bool:
        return any(one.places(name) for one in self.lists)

    def covers(self, name: str) -> bool:
        """Whether a column has it for as many rows as there are items."""
        items = max(
            len(one.seen.values[at]) for one in self.lists for at in one.places("item") or [0]
        )
        filled = [
            one.seen.table.columns[at].filled().sum()
            for one in self.lists
            for at in one.places(name)
        ]
        return bool(filled) and max(filled) >= items

    def group(self, *roles: str) -> tuple[str, list[str]]:
        """The heading and the values of the first of these roles that a list has."""
        for role in roles:
            for one in self.lists:
                header = one.seen.header
                unused = [at for at in range(len(header)) if at not in one.roles]
                named = [at for at in unused if role == "category" and speaks_of(role, header[at])]
                for place in [*one.places(role), *named]:
                    if len(one.seen.values[place]) > 1:
                        return header[place], sorted(one.seen.values[place], key=str.casefold)
        return "", []


def ask_about(terms: Terms, draft: Draft) -> None:
    draft.values = [{}]
    asking.title("Your terms")
    if not terms.covers("lead_time"):
        question = "How many days pass from an order until its goods are on the shelf?"
        _ask(
            draft, "lead_time", question, partial(_time, "lead_time"), None, terms.group("supplier")
        )
    if not terms.has("order_days") and not terms.has("order_every"):
        question = "On which days can you order? Such as Mon Thu, or Mon-Fri"
        _ask(draft, "order_days", question, _weekdays, _EVERY_DAY, terms.group("supplier"))
    if not terms.has("delivery_days"):
        question = "On which days can a delivery come?"
        _ask(draft, "delivery_days", question, _weekdays, _EVERY_DAY, ("", []))
    if not terms.covers("shelf_life"):
        question = "For how long can a new delivery be sold? Such as 5 days, 6 months, or none"
        group = terms.group("category", "supplier")
        _ask(draft, "shelf_life", question, partial(_time, "shelf_life"), None, group)
    if not terms.covers("fill_rate"):
        _ask_for_aim(terms, draft)


def _ask(
    draft: Draft,
    name: str,
    question: str,
    read: Callable[[str], str],
    default: str | None,
    group: tuple[str, list[str]],
) -> None:
    usual, (heading, values) = asking.ask(question, read, default), group
    if usual != _EVERY_DAY:
        draft.values[0][name] = usual
    if not values or not asking.confirm(f"Does that differ by {quoted(heading)}?", False):
        return
    for value in values if len(values) <= _FEW else asking.pick("For which?", values):
        if (own := asking.ask(f"  {value}", read, usual)) != usual:
            draft.give(heading, value, name, own)


def _time(name: str, text: str) -> str:
    """With its unit, so that it means the same when the log has weekly totals."""
    text = f"{text} {'day' if text == '1' else 'days'}" if text.isdecimal() else text
    quantity = ORDERS.quantities[name]
    try:
        number, label, _ = units.parameter(name, quantity, text, name)
    except ValueError:
        number = -1
    least = 1 if quantity.may_be_endless else 0
    longest = 3_660 if quantity.may_be_endless else 365
    if number < 0 or not (
        number == float("inf") or (label.period and least <= number * label.factor(1) <= longest)
    ):
        raise ValueError(
            f"type a time of {least} to {longest:,} days, such as 3 or 2 weeks; got {quoted(text)}"
        )
    return text


def _weekdays(text: str) -> str:
    if text.lower() == _EVERY_DAY:
        return _EVERY_DAY
    if not weekdays_named(text):
        raise ValueError(f"type weekdays in English, such as Mon Thu, or all; got {quoted(text)}")
    return text


def _percentage(text: str) -> str:
    try:
        number = float(text.removesuffix("%").replace(",", "."))
    except ValueError:
        number = 0
    number *= 100 if number < 1 and not text.endswith("%") else 1
    if not 0 < number < 100:
        raise ValueError(f"type a percentage below 100, such as 95; got {quoted(text)}")
    return f"{number:g}%"


def _ask_for_aim(terms: Terms, draft: Draft) -> None:
    aims = {
        "profit": "the most profit, weighing waste against lost sales",
        "fill_rate": "to serve a set share of demand, with the least stock",
    }
    is_priced = terms.covers("unit_cost") and (terms.covers("price") or bool(draft.sales))
    if not is_priced or asking.choose("What should the orders aim at?", aims, "profit") != "profit":
        question = "What share of demand should be served?"
        _ask(draft, "fill_rate", question, _percentage, "95%", ("", []))
    elif not terms.covers("holding_cost") and not terms.covers("holding_rate"):
        question = "What does it cost to keep stock for a year, as a share of what you paid for it?"
        draft.values[0]["holding_rate"] = f"{asking.ask(question, _percentage, '25%')} per year"


def leave_open(terms: Terms, draft: Draft) -> None:
    """Without a terminal, each question becomes a comment."""
    for name, question, example, roles in (
        ("lead_time", "how long is it from an order to the shelf?", "2 days", ["supplier"]),
        ("shelf_life", 'how long can a delivery be sold, or "none"?', "7 days", ["category"]),
        ("fill_rate", "what share of demand should be served?", "95%", []),
    ):
        heading, values = terms.group(*roles)
        if values:
            question += f" Below, it may differ by {quoted(heading)}: {listed(values, 8)}."
        if name == "fill_rate" and terms.covers("unit_cost"):
            question += " Without this, the orders aim at the most profit."
        if not terms.covers(name):
            draft.leave_open("values", question, **{name: example})
