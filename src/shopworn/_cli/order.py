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
@click.argument("items", nargs=-1)
@options.output(".html, .xlsx, .csv or .tsv")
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
@click.option(
    "--use-by-month/--no-use-by-month",
    default=None,
    help="Whether a use-by date stands for its whole month.",
)
@options.for_items
@sales_option.declare
def order(
    items: tuple[str, ...],
    output: str | None,
    today: str | None,
    to_send: str | None,
    **given: Any,
) -> None:
    """Say how many of each item of a stock list to order today (- for standard input).

    Several lists are joined by item. `shopworn setup` writes a shop file that names them.

    An item may have a row for each batch (on_hand, use_by) and for each open order (on_order, due).
    It needs a lead_time, and a shelf_life unless it never expires. It also needs price and
    unit_cost, or a fill_rate such as 95%. Demand comes from the sales log, or from demand_rate.
    Times are in days, unless --per says otherwise or the log has weekly totals.

    Each item's first row gets order_now, with the expected_lost sales and the expected_waste. In a
    workbook, these results are the first sheet, and an order sheet for each supplier follows. An
    .html file is the morning's page, with a reason and a picture for each item.

    \b
    shopworn order --shop shop.toml -o order.html
    shopworn order stock.csv --sales sales.csv -o order.xlsx
    """
    from .._catalogue.order.columns import ORDERS
    from .._catalogue.order.sheets import order_sheets, write_alone, write_beside_results
    from .._catalogue.order.steps import order_table

    request = sales_option.request(ORDERS, items, given)
    target = checked_target(output, *request.files)
    folder = expanded(to_send) if to_send else None
    if folder and folder.exists() and not folder.is_dir():
        raise ValueError(f"--to-send takes a folder, but {folder} is a file")
    with options.reading_rows("order"):
        orders = order_table(*request, today)
    results, sheets = orders.results, order_sheets(orders)
    with all_or_none():
        # These come first, since results that are printed cannot be taken back.
        others = [target, *request.files]
        sent = write_alone(sheets, folder, orders.today, others) if folder else []
        suffix = target.suffix.lower() if target else ""
        notes: list[str] = []
        if target and suffix in (".html", ".htm"):
            from .._catalogue.order.page import write_page

            write_page(orders, sent, target)
        elif target and suffix == ".xlsx" and sheets:
            notes = write_beside_results(results, sheets, target)
            if not folder:
                notes.append(_PRIVATE)
        else:
            notes = write_results(results, target)
    options.report(results, orders.items.problems, notes + sent)
