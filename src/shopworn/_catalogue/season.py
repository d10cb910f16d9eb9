"""`shopworn season`: a stock list's markdowns for this period, or its best buys."""

from itertools import permutations

import numpy as np

from .._inputs.checks import ANY_NUMBER, NON_NEGATIVE, POSITIVE
from .._messages import Note, spelt
from .._numerics.arrays import Floats
from .._sales.demand import path
from .._season import ladder
from .._season.model import DOMAINS, THIN_DOMAINS
from .._tables import DAYS, Alert, Results, Rows, Source, naming
from . import stock_and_prices
from .checks import check
from .columns import ListColumns
from .figures import fill_from_options, read_cells
from .items import MANY, NO_COST, Items, results_for, yes_or_no
from .join import (
    FROM_LOG,
    Join,
    Sales,
    borrowed_elasticities,
    fitted_columns,
    join_log,
    match_tax,
    move_to_price,
    priced_figures,
)
from .opening import find_items, open_list
from .schema import FITTED, SHOP, UNITS, Kind, Options, Quantity, Schema
from .season_batches import Paths, flat, solve_rows
from .special_days import demand_factors

RESULTS = ("lot_size", "price_now", "cut", "left_over", "profit", "gain")
#: What a blank stands for
_ASSUMED = {"fade": 0, "holding_cost": 0, "salvage_value": 0, "dispersion": 1}

SEASONS = Schema(
    "season",
    {
        "price": Quantity("money", words=f"{UNITS} full list regular retail original selling"),
        "markdowns": Quantity("text"),
        **SHOP,
        "elasticity": Quantity("count", words="price"),
        "fade": Quantity("fraction", time=-1, words="demand period"),
        "periods": Quantity("count", time=1, words="left remaining"),
        "salvage_value": Quantity("money", words=UNITS),
        "dispersion": Quantity("count"),
        "on_hand": Quantity("count", words=f"{UNITS} stock quantity qty inventory"),
        "current_price": Quantity("money", words=UNITS),
        "thin_stock": Quantity("count", words=UNITS),
        "thin_demand": Quantity("fraction"),
    },
    {
        "season": Kind(
            {
                "price": POSITIVE,
                "markdowns": None,
                "demand_rate": NON_NEGATIVE,
                "periods": ladder.PERIODS,
            },
            may_have={
                **DOMAINS,
                **THIN_DOMAINS,
                "elasticity": ANY_NUMBER,
                "fade": ladder.FADE,
                "on_hand": NON_NEGATIVE,
                "current_price": POSITIVE,
            },
            compounding=["fade"],
        )
    },
    RESULTS,
    [[FITTED + name] for name in FROM_LOG],
)


def season_table(source: Source, options: Options, sales: Sales | None) -> tuple[Results, Items]:
    """Solve every row, or raise a ValueError that says all that is wrong with the table."""
    columns = open_list(source, SEASONS, options, bool(sales), _find_columns)
    with naming(source):
        items = find_items(source, columns, SEASONS)
    log = sales.read(columns) if sales else None
    with naming(source):
        read_cells(items, options.per, FROM_LOG if log else ())
        join = join_log(items, log, priced_figures(options)) if log else None
        fill_from_options(items)
        _as_a_shop_means(items, join)
        check(items, join)
    if not options.per and (items.days or 0) > DAYS["month"]:
        # An annual demand or holding rate would otherwise turn 8 periods into 8 years.
        raise ValueError(
            f"{items.name}: a heading or {spelt.option('parameters')} names a unit of time of "
            f"{items.days:.4g} days, which "
            "is long for a season's period; say how long a period is, as with "
            f"{spelt.option('per', 'week')}"
        )
    _check_needs(items, join)
    if join:
        join.report(items)
        join.warn_of_silences(items)
        match_tax(items, join)
        move_to_price(items, join)
        _remark_on_rows(items, join)
    paths = _follow_forecast(items, join) if join else flat
    paths = _on_special_days(items, join, paths)
    _assume(items)
    found = solve_rows(items, paths)
    found["profit"][np.isnan(items.parameters["unit_cost"])] = np.nan
    items.remark((found["lot_size"] == 0).nonzero()[0], "no buy makes money")
    cuts = yes_or_no(found["cut"])
    return results_for(items, {**found, "cut": cuts, **fitted_columns(items, FROM_LOG)}), items


def _find_columns(columns: ListColumns) -> None:
    stock_and_prices.find_prices(columns)
    otherwise = f"to size buys instead, add {spelt.column('on_hand', '')}"
    stock_and_prices.find_stock(columns, SEASONS, otherwise)


def _as_a_shop_means(items: Items, join: Join | None) -> None:
    """Read the cells as a shop means them, and set aside the rows that need no solving."""
    stock_and_prices.read_prices(items)
    if_blank = (
        f"{spelt.parameter('on_hand', 'VALUE')} fills blank cells, and "
        f"{spelt.column('on_hand', '')} sizes buys for all rows instead"
    )
    stock_and_prices.read_stock(items, if_blank, "there is nothing to clear")
    given, stock = items.parameters, items.parameters["on_hand"]
    stocked = items.good() & (stock > 0) & (given["price"] > 0)
    stock_and_prices.doubt_prices(items.columns, np.where(stocked, given["price"], np.nan))
    # With nothing to sell, demand makes no difference.
    for name in "demand_rate", "elasticity":
        unneeded = (stock == 0) & ~items.given[name]
        given[name][unneeded], items.given[name][unneeded] = 0, True
    priceless = ~items.given["price"] | (given["price"] == 0)
    if (items.good() & ~priceless).any():
        items.skip(priceless & (stock == 0), "there is neither stock nor a price")
    if join:
        join.settle_absent(items)
    if items.columns.export and (given["price"] > 0).any():
        # Square writes "variable" for a price that is typed in at the till.
        worded = stock_and_prices.lacks_digits(items, "price")
        items.skip(priceless | worded, "there is no fixed price", Alert)


def _check_needs(items: Items, join: Join | None) -> None:
    """Report blanks that only some rows may not have. Bad values have been reported already."""
    rows = items.members["season"] & ~items.passed_over
    blank = {name: rows & ~given for name, given in items.given.items()}

    def no_elasticity(row: int | None) -> str:
        if join:
            why = "the log gives none" if row is None else join.why_not("elasticity", row)
            lacking, other_way = f", and {why}", ""
        else:
            lacking, other_way = (
                "",
                f", or {spelt.option('sales')} with a log in which the price changed",
            )
        return (
            f"is needed to price a cut{lacking}; fill it in, or give "
            f"{spelt.parameter('elasticity', 'VALUE')} for all "
            f"such rows (2 means that 1% off sells about 2% more){other_way}"
        )

    ladders = items.texts["markdowns"]
    cut = [
        row for row in blank["elasticity"].nonzero()[0].tolist() if ladders[row].lower() != "none"
    ]
    if len(cut) > MANY:
        items.problems.add_missing_column(np.array(cut), "elasticity", no_elasticity(None))
        items.advise(f"An elasticity is missing on {items.table.where(cut)}")
    else:
        items.problems.add(cut, "elasticity", no_elasticity)
    for name, other in permutations(THIN_DOMAINS):
        alone = (blank[name] & ~blank[other]).nonzero()[0]
        items.problems.add(alone, name, f"is needed, since {other} has no effect without it")
    costed = blank["on_hand"] | ~blank["holding_rate"]
    costed |= ~blank["holding_cost"] & np.isnan(items.parameters["holding_cost"]) & items.good()
    if items.columns.export and items.given["unit_cost"].any():
        items.skip(blank["unit_cost"] & costed, NO_COST, Alert)
    items.problems.add(
        (blank["unit_cost"] & costed & ~items.skipped).nonzero()[0],
        "unit_cost",
        lambda row: (
            "is needed to size a buy; for stock that is already bought, give on_hand"
            if blank["on_hand"][row]
            else "is needed, since holding is given as a share of it"
        ),
    )


def _assume(items: Items) -> None:
    """Fill in the defaults, and say what was taken for granted."""
    rows, given, notes = items.members["season"], items.parameters, items.table.notes
    blank = {name: rows & ~items.given[name] for name in (*_ASSUMED, "on_hand")}
    blank["holding_cost"] &= ~items.given["holding_rate"]
    for name, value in _ASSUMED.items():
        given[name] = np.where(blank[name], value, given[name])
    for name, no_effect in ("thin_stock", 0), ("thin_demand", 1):
        given[name] = np.where(items.given[name], given[name], no_effect)
    # Rows whose rate came from the log follow its forecast, and so need no fade.
    blank["fade"] &= ~items.found.get("demand_rate", np.False_)
    # A row with no stock needs no note, as the defaults cannot change its result.
    matters = given["on_hand"] != 0
    assumed = {f"{name} to be {value}": blank[name] & matters for name, value in _ASSUMED.items()}
    if taken := items.grouped(assumed, "on"):
        notes.append(f"as none is given, took {taken}")
    if blank["on_hand"].any():
        note = f"found the best buy for {items.table.where(blank['on_hand'].nonzero()[0])}"
        place = items.table.places.get("on_hand")
        # Under a shop's own heading, a blank may mean that nobody counted the stock.
        if place is None or items.table.header[place] == "on_hand":
            notes.append(f"{note}, as no on_hand is given")
        else:
            advice = f"if a blank means none in stock, add {spelt.parameter('on_hand', '0')}"
            notes.append(Alert(f"{note}, as {items.columns.named(place)} is blank there; {advice}"))
    if (parts := items.good() & (given["on_hand"] % 1 > 0)).any():
        notes.append(
            f"the stock on {items.table.where(parts.nonzero()[0])} ends in a part of a unit; "
            "demand is taken to come in whole units, and the last sale takes that part"
        )


def _follow_forecast(items: Items, join: Join) -> Paths:
    """Rows whose rate is the log's follow its forecast, unless they are given a fade."""
    rated, faded = items.found["demand_rate"] & items.good(), items.given["fade"]
    if (rated & faded).any():
        where = items.table.where((rated & faded).nonzero()[0])
        items.table.notes.append(f"fade is given for {where}, so it replaces the log's forecast")
    following = rated & ~faded
    if not following.any():
        return flat
    periods = items.parameters["periods"]
    ahead = path(join.demand, join.days, int(periods[following].max()))
    # For each item, the first period in which the forecast differs from demand_rate
    uneven = np.abs(ahead - 1) > 1e-9
    level_for = np.where(uneven.any(axis=1), uneven.argmax(axis=1), np.inf)
    if (moving := following & (join.by_row(level_for) < periods)).any():
        items.table.notes.append(
            f"on {items.table.where(moving.nonzero()[0])}, demand follows the log's forecast from "
            f"period to period; {spelt.parameter('fade', '0')} would hold it level"
        )

    def paths(rows: Rows, count: int) -> Floats:
        found, some = flat(rows, count), following[rows]
        if some.any():
            found[some] = ahead[join.places[rows[some]], :count]
        return found

    return paths


def _on_special_days(items: Items, join: Join | None, usual: Paths) -> Paths:
    """The paths, times what the shop file's [[days]] say. A season starts after the log's end."""
    if not items.options.shop.days:
        return usual
    if not join:
        reason = "as there is no sales log to say on which day the season starts"
        items.note(f"the shop file's [[days]] were not applied, {reason}", kind=Alert)
        return usual
    periods = int(items.parameters["periods"][items.good()].max(initial=1))
    changes = demand_factors(items, join, join.log._end + 1, periods)
    return lambda rows, count: usual(rows, count) * changes[rows, :count]


def _remark_on_rows(items: Items, join: Join) -> None:
    given, demand = items.parameters, join.demand
    rated = items.found["demand_rate"] & items.good()
    usual, latest = join.by_row(demand.price), join.by_row(demand.latest_price)
    on_offer = rated & (latest < 0.975 * given["price"]) & np.isnan(given["current_price"])
    # If the list has a column of sale prices, a blank there means that the cut is over.
    shows_sales = "current_price" in items.table.places or "compare_at" in items.columns.roles
    items.remark(
        (on_offer & ~np.isnan(given["on_hand"])).nonzero()[0],
        "it lately sold below price; if that cut still stands, give current_price",
        Note if shows_sales or "current_price" in items.columns.chosen else Alert,
    )
    unproven = np.isnan(join.by_row(demand.usable_elasticity))
    items.remark(
        (rated & unproven & (latest < 0.975 * usual)).nonzero()[0],
        "the log's rate includes a recent cut, so it may overstate demand at the full price",
        Alert,
    )
    borrowed = join.by_row(borrowed_elasticities(demand).astype(float)) == 1
    items.remark(
        (items.found["elasticity"] & items.good() & borrowed).nonzero()[0],
        "its elasticity is partly borrowed from the log's other items",
    )
    _doubt_fractions(items, join)


def _doubt_fractions(items: Items, join: Join) -> None:
    parts = items.good() & (items.parameters["on_hand"] % 1 > 0)
    if parts.any():
        lines = join.log._lines
        weighed = np.bincount(lines.item, lines.quantity % 1 > 0, len(join.log.items))
        if (odd := parts & (join.by_row(weighed.astype(float)) == 0)).any():
            items.table.notes.append(
                Alert(
                    f"the stock on {items.table.where(odd.nonzero()[0])} is not a whole number, "
                    "but the log sells only whole units; check its unit, and "
                    f"{spelt.option('decimal')}"
                )
            )
