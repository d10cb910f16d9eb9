"""The steps of `shopworn setup`, from the files to the shop file."""

import shlex
from collections.abc import Callable
from datetime import date
from itertools import islice
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from ..._catalogue.items import MANY, Items
from ..._catalogue.matching import names_of
from ..._catalogue.opening import has_sheets
from ..._catalogue.order.steps import Morning, read_morning
from ..._catalogue.schema import Options
from ..._disk.files import saving
from ..._messages import Alert, Summary, counted, listed, quoted
from ..._numerics.arrays import Mask
from ..._shop.file import matching
from ..._tables.dates import ORDERS, day_named, iso
from . import asking, list_questions, log_questions, terms_questions
from .draft import Draft
from .list_questions import ListAnswers, as_joined
from .survey import Seen, date_orders, doubtful_number, month_in_doubt, survey_list

Found = TypeVar("Found")

#: A log that ends within so many days of the computer's date is that of a shop which is trading.
_RECENT_DAYS = 7
_MOST_FAULTS = 5


class Interview:
    def __init__(self, draft: Draft, asks: bool) -> None:
        self.draft, self.asks = draft, asks
        self.lists = [
            ListAnswers(seen, dict(seen.roles))
            for pattern in draft.lists
            for seen in [self._with_sheet("sheet", pattern, self._list)]
        ]
        self.log: Seen | None = None
        self.logs_fault = ""
        if draft.sales:
            self._open_log()

    def _list(self, pattern: str) -> Seen:
        given = {name: self.draft.options.get(name, "") for name in ("sheet", "encoding")}
        return survey_list(pattern, _newest(pattern), Options(**given))

    def _open_log(self) -> None:
        self.log, self.logs_fault = self._with_sheet(
            "sales_sheet",
            self.draft.sales[0],
            lambda name: log_questions.look(self.draft, _newest(name)),
        )

    def _with_sheet(self, option: str, pattern: str, look: Callable[[str], Found]) -> Found:
        """If a workbook cannot be read as it is, the user may choose one of its sheets."""
        path = _newest(pattern)
        while True:
            try:
                return look(pattern)
            except ValueError as error:
                if not (self.asks and has_sheets(path)):
                    raise
                asking.say(str(error))
                self.draft.options[option] = asking.ask("Which sheet should be read?", str)

    def _needs_stock(self) -> bool:
        return not any(answers.places("on_hand") for answers in self.lists)

    def _in_log(self, *roles: str) -> set[str]:
        if not self.log:
            return set()
        places = [at for at, role in self.log.roles.items() if role in roles]
        return {as_joined(cell) for place in places for cell in self.log.values[place]}

    def _files(self) -> list[Seen]:
        """With the roles that the user gave."""
        lists = [Seen(a.seen.pattern, a.seen.table, a.seen.values, a.roles) for a in self.lists]
        return [*lists, *filter(None, [self.log])]

    def ask(self) -> None:
        draft = self.draft
        if not draft.sales and not terms_questions.Terms(self.lists).has("demand_rate"):
            question = (
                "Orders follow your sales. Which file is the till's log of them? Name, or none"
            )
            if name := asking.ask(question, _existing_file):
                draft.sales = [name]
                self._open_log()
        if self.log:
            path = _newest(draft.sales[0])
            self.log = log_questions.ask_about(draft, path, self.log, self.logs_fault)
        names, stores = self._in_log("item", "sku"), self._in_log("store")
        for answers in self.lists:
            is_first = answers is self.lists[0]
            list_questions.ask_about(answers, self._needs_stock(), is_first, names, stores)
            if not is_first:
                list_questions.link(self.lists[0], answers)
        self.lists = [one for one in self.lists if one.places("item")]
        draft.lists = [one.seen.pattern for one in self.lists]
        if self.log and not any(answers.places("store") for answers in self.lists):
            log_questions.ask_about_stores(draft, self.log)
        self._ask_about_dates()
        if "decimal" not in draft.options and (cell := doubtful_number(self._files())):
            self._ask_about_decimals(f"How are numbers such as {quoted(cell)} written?")
        terms_questions.ask_about(terms_questions.Terms(self.lists), draft)
        while not self._try():
            self._mend()

    def _ask_about_dates(self) -> None:
        options, (example, orders) = self.draft.options, date_orders(self._files())
        # Tomorrow's file may leave a doubt that today's does not.
        if len(orders) == 1:
            options.setdefault("dates", orders[0])
        elif orders and "dates" not in options:
            asking.title("Dates")
            choices = {order: _reading(example, order) for order in orders}
            options["dates"] = asking.choose(f"How is {quoted(example)} read?", choices)
        if cell := month_in_doubt(self._files()):
            question = f"Does a use-by date such as {quoted(cell)} stand for a whole month?"
            options["use_by_month"] = asking.confirm(question, None)

    def _ask_about_decimals(self, question: str) -> None:
        marks = {"point": "with a decimal point: 1,234.5", "comma": "with a decimal comma: 1.234,5"}
        self.draft.options["decimal"] = mark = asking.choose(question, marks)
        if self.log:
            self.draft.options["sales_decimal"] = mark

    def _try(self) -> bool:
        """Read the files as `order` will, and show the totals. Returns whether to finish."""
        list_questions.write_answers(self.lists, self.draft)
        asking.title("A trial with these answers")
        try:
            morning = self.morning()
            if self._ask_about_blanks(morning) | self._ask_about_unsold(morning):
                morning = self.morning()
        except ValueError as error:
            asking.say(f"The files cannot be read yet: {error}")
            return asking.confirm("Write the shop file all the same, to finish by hand?", False)
        _show_totals(morning)
        problems = morning.items.problems
        if problems and morning.cases:
            question = "Order the other items each morning, and mark those with bad rows?"
            if not asking.confirm(question, True):
                return False
            self.draft.options["keep_going"] = True
        return asking.confirm("Do these totals agree with your till?", bool(morning.cases))

    def morning(self) -> Morning:
        """Also settles which day is today."""
        options = self.draft.options
        if not self.draft.sales:
            options["today"] = "today"
        morning = read_morning(*self.draft.request(keep_going=True), None)
        gap = day_named(date.today()) - morning.join.log._end if morning.join else -1
        if 0 <= gap <= _RECENT_DAYS and "today" not in options:
            # After a closed day, the day after the log's last sale is not today.
            options["today"] = "today"
            return self.morning()
        return morning

    def _ask_about_blanks(self, morning: Morning) -> bool:
        """Whether the answer changes the draft."""
        items = morning.items
        blank = (items.rows() | items.skipped) & ~items.further()
        blank &= ~items.of_items(items.given["on_hand"])
        if not blank.any():
            return False
        question = f"No stock is given for {_some(items, blank)}. Is that none?"
        return asking.confirm(question, True) and self._give_zero(items, blank, "on_hand")

    def _ask_about_unsold(self, morning: Morning) -> bool:
        """Likewise."""
        items, join = morning.items, morning.join
        if not join or (join.places < 0).all():
            return False
        unsold = (items.rows() | items.skipped) & ~items.further() & ~items.given["demand_rate"]
        if not unsold.any():
            return False
        asking.say(f"The log has no sales of {_some(items, unsold)}.")
        question = "Order none of those until they sell, in place of a warning each morning?"
        agrees = asking.confirm(question, int(unsold.sum()) > MANY)
        return agrees and self._give_zero(items, unsold, "demand_rate")

    def _give_zero(self, items: Items, rows: Mask, name: str) -> bool:
        """To just these items, if they are few, so that any other still gets its warning."""
        place = items.table.places["item"]
        cells = [items.table.columns[place][row] for row in rows.nonzero()[0].tolist()]
        if len(cells) <= MANY and all(cells):
            self.draft.values.append({"where": {items.table.header[place]: cells}, name: 0})
        else:
            self.draft.values[0][name] = 0
        return True

    def _mend(self) -> None:
        choices = {str(n): f"the columns of {a.seen.pattern}" for n, a in enumerate(self.lists)}
        choices |= {"log": "the columns of the sales log"} if self.log else {}
        choices |= {"terms": "your terms", "dates": "the order of day and month"}
        choices |= {"decimal": "the decimal mark", "encoding": "the encoding of the lists' text"}
        what, options = asking.choose("What should be changed?", choices), self.draft.options
        if what.isdigit():
            list_questions.show(self.lists[int(what)])
            list_questions.correct(self.lists[int(what)])
            self._ask_about_dates()
        elif what == "log" and self.log:
            log_questions.show(self.log)
            self.log = log_questions.correct(self.draft, _newest(self.draft.sales[0]), self.log)
        elif what == "terms":
            terms_questions.ask_about(terms_questions.Terms(self.lists), self.draft)
        elif what == "dates":
            options["dates"] = asking.choose("How are dates written?", ORDERS)
        elif what == "decimal":
            self._ask_about_decimals("How are numbers written?")
        else:
            options["encoding"] = asking.ask("Which encoding, such as cp1250?", str)

    def leave_open(self) -> None:
        """Without a terminal: show the columns, and put the questions into the draft."""
        draft = self.draft
        if self.log:
            log_questions.show(self.log)
            log_questions.leave_open(draft, self.log, self.logs_fault)
        elif not terms_questions.Terms(self.lists).has("demand_rate"):
            draft.leave_open("", "which file is the till's log of sales?", sales=["sales.csv"])
        for answers in self.lists:
            list_questions.show(answers)
        list_questions.leave_open(
            self.lists, draft, self._needs_stock(), self._in_log("item", "sku")
        )
        example, orders = date_orders(self._files())
        if len(orders) == 1:
            draft.options.setdefault("dates", orders[0])
        elif orders and "dates" not in draft.options:
            question = f"is {quoted(example)} {' or '.join(orders)}?"
            draft.leave_open("", question, dates=orders[0])
        if cell := month_in_doubt(self._files()):
            question = f"does a use-by date such as {quoted(cell)} stand for a whole month?"
            draft.leave_open("", question, use_by_month=True)
        if not draft.sales:
            question = "should each order be for the computer's date? Dates in a list need this."
            draft.leave_open("", question, today="today")
        terms_questions.leave_open(terms_questions.Terms(self.lists), draft)
        list_questions.write_answers(self.lists, draft)
        if draft.sales and not self.logs_fault:
            asking.title("A trial with the draft")
            try:
                _show_totals(self.morning())
            except ValueError as error:
                asking.say(f"The files cannot be read yet: {error}")


def set_up(
    lists: list[str], sales: list[str], target: Path, options: dict[str, Any], asks: bool
) -> None:
    """`asks` is false without a terminal. Nothing is written until the last answer."""
    if target.suffix.lower() != ".toml":
        raise ValueError(f"a shop file's name ends in .toml; got {quoted(str(target))}")
    if target.exists() and not (asks and asking.confirm(f"Replace {target}?", False)):
        raise ValueError(
            f"{target} exists, and was left as it is; -o gives the new file another name"
        )
    interview = Interview(draft := Draft(target, lists, sales, options), asks)
    if asks:
        asking.say("Press Enter to take an answer in [brackets]. Ctrl-C stops, and writes nothing.")
        interview.ask()
    else:
        interview.leave_open()
    with saving(target) as file:
        file.write(draft.text(target.absolute().parent).encode())
    if questions := sum(map(len, draft.questions.values())):
        asking.title(f"Wrote the draft {target}, with {counted(questions, 'open question')}.")
        asking.say("Answer each QUESTION in it, or run this command again on a terminal. Then run:")
    else:
        asking.title(f"Wrote {target}.")
        asking.say("Each morning, export the same files again, and run:")
    print(f"  shopworn order --shop {shlex.quote(str(target))} -o order.html")


def _some(items: Items, rows: Mask) -> str:
    names = names_of(items.columns).shown
    shown = listed((names[row] for row in rows.nonzero()[0].tolist()), 6)
    return f"{counted(int(rows.sum()), 'item')}: {shown}"


def _newest(pattern: str) -> str:
    """Of the files that fit a name, the one to look at."""
    if not (paths := matching(pattern, Path())):
        raise ValueError(f"there is no file {quoted(pattern)}")
    return paths[-1]


def _existing_file(text: str) -> str:
    # A terminal puts quotation marks round a file that is dropped on it.
    text = text.strip("'\"")
    return "" if text.lower() == "none" else _newest(text) and text


def _reading(example: str, order: str) -> str:
    when = date.fromisoformat(iso(day_named(example, order)))
    return f"{when.day} {when:%B %Y}"


def _show_totals(morning: Morning) -> None:
    items, shelves = morning.items, morning.shelves.values()
    rows = items.rows() | items.skipped
    stock, coming = (np.nansum(items.parameters[name][rows]) for name in ("on_hand", "on_order"))
    expired = sum(shelf.expired for shelf in shelves)
    count = int((rows & ~items.further()).sum())
    asking.say(
        f"The lists have {counted(count, 'item')}, with {stock:,.10g} units in stock"
        + (f", of which {expired:,.10g} are past their date," if expired else "")
        + f" and {coming:,.10g} on order."
    )
    if morning.today is not None and "today" not in items.options.shop.options:
        asking.say(f"Each order is for the day after the log ends, now {iso(morning.today)}.")
    for note in dict.fromkeys(items.table.notes):
        if isinstance(note, Summary):
            asking.say(f"{note[0].upper()}{note[1:]}.")
    for note in dict.fromkeys(items.table.notes):
        if isinstance(note, Alert):
            asking.say(f"Warning: {note}", indent="  ")
    if problems := items.problems:
        asking.say(f"{counted(int(problems.bad.sum()), 'row')} cannot be used yet:")
        for fault in [*islice(problems, _MOST_FAULTS), *filter(None, [problems.advice])]:
            asking.say(fault, indent="  ")
