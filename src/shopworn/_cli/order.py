"""`shopworn order`."""

from typing import Any

import click

from .._disk.files import all_or_none
from .._tables import checked_target, write_results
from .._tables.source import expanded
from . import options, sales_option

_PRIVATE = (
    "the workbook's first sheet holds your whole list, with any prices; --to-send FOLDER writes "
    "each supplier's sheet as a file of its own"
)


@click.command(
    short_help="Say how many of each item to order today.",
    epilog=f"A list may have up to {options.LIMITS}.",
)
@click.argument("items")
@options.output
@click.option(
    "--today",
    metavar="DATE",
    help="The day of the order, or the word 'today'.  [default: the day after the log ends]",
)
@click.option(
    "--to-send",
    metavar="FOLDER",
    help="Also write a workbook for each supplier here, with its order and none of your prices.",
)
@options.for_items
@sales_option.declare
def order(
    items: str, output: str | None, today: str | None, to_send: str | None, **given: Any
) -> None:
    """Say how many of each item of a stock list to order today (- for standard input).

    An item may have a row for each batch (on_hand, use_by) and for each open order (on_order, due).
    It needs a lead_time, and a shelf_life unless it never expires. It also needs price and
    unit_cost, or a fill_rate such as 95%. Demand comes from the sales log, or from demand_rate.
    Times are in days, unless --per says otherwise or the log has weekly totals.

    Each item's first row gets order_now, with the expected_lost sales and the expected_waste. In a
    workbook, these results are the first sheet, and an order sheet for each supplier follows.

    \b
    shopworn order stock.csv --sales sales.csv -o order.xlsx
    """
    from .._catalogue.order.sheets import order_sheets, write_alone, write_beside_results
    from .._catalogue.order.steps import order_table

    sources = given["sales"]
    target = checked_target(output, items, *sources)
    folder = expanded(to_send) if to_send else None
    if folder and folder.exists() and not folder.is_dir():
        raise ValueError(f"--to-send takes a folder, but {folder} is a file")
    # The list has dates too, so --dates is of use without a log.
    dates = given["dates"]
    given["dates"] = dates if sources else ""
    with options.reading_rows("order"):
        log = sales_option.taken_from(given, items)
        orders = order_table(items, options.item_options(**given), log, today, dates)
    results, sheets = orders.results, order_sheets(orders)
    with all_or_none():
        # These come first, since results that are printed cannot be taken back.
        sent = (
            write_alone(sheets, folder, orders.today, [target, items, *sources]) if folder else []
        )
        if target and target.suffix.lower() == ".xlsx" and sheets:
            notes = write_beside_results(results, sheets, target)
            if not folder:
                notes.append(_PRIVATE)
        else:
            notes = write_results(results, target)
    options.report(results, orders.items.problems, notes + sent)
