"""The morning's page: one file with the warnings, the orders, and a reason and a picture for each.

It holds no script and loads nothing. The template escapes every text, so a name stays a name.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from importlib import resources
from pathlib import Path

import jinja2
import numpy as np
from scipy import stats

from ..._disk.files import saving
from ..._messages import Alert, and_more, as_note, counted, harmless
from ..._numerics.arrays import Floats
from ..._tables import DAYS
from ..._tables.dates import iso
from ..._tables.day_sets import WEEK, WEEKDAYS, weekday
from ..matching import names_of
from ..products import cells_of
from .steps import Orders, demand_over

#: The periods of a picture: of sales, and the fewest and the most of the forecast
_PAST, _LEAST_AHEAD, _MOST_AHEAD = 21, 7, 28
#: The steps of a picture's height
_HEIGHT = 40
_NAMES_IN_A_WARNING = 8


@dataclass
class Picture:
    """Paths of SVG, in which a period is 2 wide."""

    width: int
    sales: str
    forecast: str
    range: str
    #: The units at the top, and the place of the next delivery if it is in view
    top: int
    next_delivery: int | None


@dataclass
class Line:
    name: str
    #: Its code and its store
    details: list[str]
    reason: str
    #: The numbers of the warnings that are about it
    warnings: list[int]
    units: int = 0
    pack_size: int = 1
    #: The days until it comes, and that day
    wait: int = 0
    arrives: str = ""
    cut: float = 0
    picture: Picture | None = None


@dataclass
class Page:
    today: str
    unit: str
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    #: By supplier, which is blank if the list names none
    orders: dict[str, list[Line]] = field(default_factory=dict)
    stickers: list[Line] = field(default_factory=list)
    unordered: list[Line] = field(default_factory=list)
    unanswered: list[Line] = field(default_factory=list)


def write_page(orders: Orders, further_notes: list[str], target: Path) -> None:
    text = resources.files(__package__).joinpath("page.html").read_text(encoding="utf-8")
    environment = jinja2.Environment(
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    page = _page(orders, [*orders.items.table.notes, *further_notes])
    html = environment.from_string(text).render(vars(page), height=_HEIGHT)
    with saving(target) as file:
        file.write(html.encode(errors="replace"))


def _page(orders: Orders, notes: list[str]) -> Page:
    items, today = orders.items, orders.today
    page = Page("" if today is None else _day(today, year=True), _unit(orders))
    names, warned = _names(orders), defaultdict(list)
    for note in map(as_note, dict.fromkeys(notes)):
        firsts = list(dict.fromkeys(items.firsts[np.array(note.rows, int)].tolist()))
        shown = [names[row][0] for row in firsts[:_NAMES_IN_A_WARNING]]
        about = f" ({', '.join(shown)}{and_more(len(firsts) - len(shown))})" if shown else ""
        is_warning = isinstance(note, Alert)
        (page.warnings if is_warning else page.notes).append(harmless(note + about))
        for row in firsts if is_warning else ():
            warned[row].append(len(page.warnings))

    if items.problems:
        count = counted(int(items.problems.bad.sum()), "row")
        page.warnings.append(f"{count} could not be used, and those items have no result")
    pictures = _pictures(orders)
    by_supplier: dict[str, list[Line]] = defaultdict(list)
    spellings: dict[str, str] = {}
    for row, advice in orders.advice.items():
        line = Line(*names[row], _reason(orders, row), warned[row], picture=pictures[row])
        line.units, line.pack_size, line.cut = advice.order, orders.cases[row].pack_size, advice.cut
        if advice.order and today is not None:
            line.wait = orders.days_until_delivery(row)
            line.arrives = _day(today + line.wait)
        if advice.cut:
            page.stickers.append(line)
        supplier = spellings.setdefault(orders.suppliers[row].casefold(), orders.suppliers[row])
        (by_supplier[harmless(supplier)] if advice.order else page.unordered).append(line)
    page.orders = dict(sorted(by_supplier.items(), key=lambda e: (not e[0], e[0].casefold())))

    remarks = orders.results.columns.get(items.schema.note_column, [])
    unanswered = items.of_items(items.problems.bad | items.skipped)
    said: dict[int, list[str]] = defaultdict(list)
    for row in unanswered[items.firsts].nonzero()[0].tolist():
        said[int(items.firsts[row])] += filter(None, [str(remarks[row])])
    page.unanswered = [
        Line(*names[row], harmless("; ".join(texts)), warned[row]) for row, texts in said.items()
    ]
    return page


def _names(orders: Orders) -> list[tuple[str, list[str]]]:
    """For each row, the name that a buyer knows it by, and its code and store."""
    columns, table = orders.items.columns, orders.items.table
    if "item" not in table.places:
        return [(table.where([row]), []) for row in range(table.lines.size)]
    shown, item, roles = names_of(columns).shown, table.places["item"], columns.roles

    def cells(role: str) -> list[str]:
        places = [place for place in roles.get(role, []) if place != item]
        return cells_of(columns, role, places[0]) if places else blank

    blank = [""] * len(shown)
    # A description beside a name may be the shop's own remark.
    is_code = item in roles.get("sku", []) or "title" in columns.chosen
    titles = cells("title") if is_code else blank
    found = []
    for name, title, *rest in zip(
        shown, titles, cells("variant"), cells("sku"), cells("store"), strict=True
    ):
        variant, code, store = rest
        details = [variant, name, store] if title else [code, store]
        details = [one for one in details if one not in ("", title or name, "Default Title")]
        found.append((harmless(title or name), list(map(harmless, details))))
    return found


def _day(day: int, year: bool = False) -> str:
    when = date.fromisoformat(iso(day))
    return f"{when:%A} {when.day} {when:%B %Y}" if year else f"{when:%a} {when.day} {when:%b}"


def _when(orders: Orders, periods: int) -> str:
    """Such as "Friday", for a day so many periods from today."""
    if orders.today is None:
        return f"the end of {_unit(orders)} {periods}"
    days = round(periods * (orders.items.days or 1))
    if days < WEEK:
        return "tomorrow" if days == 1 else WEEKDAYS[weekday(orders.today + days)]
    return _day(orders.today + days)


def _until_delivery(orders: Orders, periods: int) -> str:
    if orders.today is None:
        return f"in the next {counted(periods, _unit(orders))}"
    when, is_near = _when(orders, periods), periods * (orders.items.days or 1) < WEEK
    return f"by {when}'s delivery" if is_near else f"by the delivery of {when}"


def _unit(orders: Orders) -> str:
    return next(name for name, days in DAYS.items() if days == orders.items.days)


def _reason(orders: Orders, row: int) -> str:
    case, advice = orders.cases[row], orders.advice[row]
    stock, span = sum(case.stock), advice.span
    parts = [f"{stock:,} in stock" if stock else "None in stock"]
    ageing = list(case.stock[:span]) if case.shelf_life else []
    if sum(ageing):
        which = "all" if sum(ageing) == stock else f"{sum(ageing):,} of them"
        last = max(period for period, units in enumerate(ageing) if units)
        parts[0] += f", {which} out of date by {_when(orders, last + 1)}"
    if expired := round(orders.shelves[row].expired):
        parts.append(f"{expired:,} past their date")
    if held := round(orders.items.units_held.get(row, 0)):
        parts.append(f"{held:,} not for sale")
    if coming := sum(case.on_order):
        parts.append(f"{coming:,} on order")
    demand = demand_over(case, 0, span)
    units = f"{demand:,.0f}" if demand >= 2 else f"{demand:.1f}".removesuffix(".0")
    parts.append(f"{units} expected to sell {_until_delivery(orders, span)}")
    if advice.remark:
        parts.append(advice.remark)
    elif case.order_days is not None and 0 not in case.order_days:
        parts.append("today is not one of its order days")
    return "; ".join(parts) + "."


def _pictures(orders: Orders) -> dict[int, Picture]:
    """The range is the middle 90% of the law of demand by which the order was worked out."""
    rows = list(orders.advice)
    means = np.array([np.resize(orders.cases[row].demand, _MOST_AHEAD) for row in rows])
    means = means.reshape(len(rows), _MOST_AHEAD)
    # Just above 1, the negative binomial law is Poisson's.
    spread = np.array([max(orders.cases[row].dispersion, 1 + 1e-6) for row in rows])[:, None]
    sizes = np.maximum(means, 1e-9) / (spread - 1)
    spans = np.array([orders.advice[row].span for row in rows], int)
    lengths = np.clip(spans + 1, _LEAST_AHEAD, _MOST_AHEAD)
    shown = np.arange(_MOST_AHEAD) < lengths[:, None]
    low, high = np.zeros((2, *means.shape))
    chances = np.broadcast_to(1 / spread, means.shape)
    for end, share in (low, 0.05), (high, 0.95):
        end[shown] = stats.nbinom.ppf(share, sizes[shown], chances[shown])
    sold = _recent_sales(orders)
    return {
        row: _picture(sold[row], means[at, :n], low[at, :n], high[at, :n], int(spans[at]))
        for at, (row, n) in enumerate(zip(rows, lengths.tolist(), strict=True))
    }


def _recent_sales(orders: Orders) -> Floats:
    """Rows by periods, up to today. Without a log there are no periods."""
    join, size = orders.join, orders.items.firsts.size
    if not join or orders.today is None:
        return np.zeros((size, 0))
    lines = join.log._lines
    period = _PAST + np.floor((lines.day - orders.today) / join.days).astype(int)
    recent = (period >= 0) & (period < _PAST)
    # The last row stays empty, for the items that the log lacks.
    sold = np.zeros((len(join.log.items) + 1, _PAST))
    np.add.at(sold, (lines.item[recent], period[recent]), lines.sold()[recent])
    return sold[join.places]


def _picture(sold: Floats, mean: Floats, low: Floats, high: Floats, span: int) -> Picture:
    top, start = int(np.ceil(max(sold.max(initial=1), mean.max(), high.max()))), 2 * sold.size

    def heights(values: Floats) -> list[int]:
        return list(np.round(_HEIGHT * (1 - values / top)).astype(int).tolist())

    def steps(values: Floats, way: int) -> str:
        return "".join(f"V{height}h{way}" for height in heights(values))

    bars = [(2 * at + 1, y) for at, y in enumerate(heights(sold)) if y < _HEIGHT]
    return Picture(
        start + 2 * mean.size,
        "".join(f"M{x} {_HEIGHT}V{y}" for x, y in bars),
        f"M{start} {heights(mean)[0]}{steps(mean, 2)}",
        f"M{start} {_HEIGHT}{steps(high, 2)}{steps(low[::-1], -2)}Z",
        top,
        start + 2 * span if span < mean.size else None,
    )
