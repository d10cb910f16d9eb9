"""`shopworn season`."""

from typing import Any

import click

from .._tables import checked_target
from . import options, sales_option


@click.command(
    short_help="Say when to mark down a stock, or how many to buy for a season.",
    epilog=f"A list may have up to {options.LIMITS}.",
)
@click.argument("items", nargs=-1)
@options.output()
@options.for_items
@sales_option.declare
def season(items: tuple[str, ...], output: str | None, **given: Any) -> None:
    """Say what to charge now, or how many to buy, for each item of a list (- for standard input).

    Each row has price, markdowns, demand_rate, elasticity and the periods left, and may have fade,
    unit_cost, holding_cost, salvage_value, dispersion, current_price, thin_stock and thin_demand.

    A row with on_hand gets price_now, the price to charge in this period. It also gets the expected
    left_over, and the gain over never cutting the price. A row without on_hand gets lot_size, the
    best number to buy.

    A shop's product export, such as Shopify's or WooCommerce's, is read as it stands.

    \b
    shopworn season stock.csv --sales sales.csv -o markdowns.xlsx \\
        -p markdowns "20%, 30%, 50%" -p periods 8
    """
    from .._catalogue.season import SEASONS, season_table

    request = sales_option.request(SEASONS, items, given)
    target = checked_target(output, *request.files)
    with options.reading_rows("plan"):
        results, read = season_table(*request)
    options.deliver(results, read.problems, target)
