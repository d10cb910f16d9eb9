"""`shopworn fit`."""

from typing import Any

import click

from .._tables import checked_target, write_results
from . import options


@click.command(
    short_help="Estimate each item's demand from a sales log.",
    epilog=f"Each file may have up to {options.LIMITS}.",
)
@click.argument("log", nargs=-1)
@options.output()
@options.per("week")
@options.until
@click.option(
    "--ahead",
    type=click.IntRange(min=1),
    metavar="N",
    help="Give each item's demand in each of the next N periods, in place of the usual table.",
)
@options.shop
@options.columns(False)
@options.selecting("--only", "Use only the lines that have this value. Repeat as needed.")
@options.selecting("--skip", "Leave out the lines that have this value. Repeat as needed.")
@options.date_order
@options.reading
def fit(
    log: tuple[str, ...], output: str | None, per: str | None, shop: str | None, **given: Any
) -> None:
    """Estimate each item's demand from a sales log, in one file or several (- for standard input).

    The log has a date and an item on each line, and may have a quantity, and a price (of one unit)
    or an amount (of the line). Exports of Shopify, Square, WooCommerce, Etsy, Amazon and eBay are
    read as they are. Stores are added up, unless -c store HEADING names their column.

    Each item gets a demand_rate, which is the forecast for the next four weeks, with a 90% range.
    It gets a dispersion, which is the variance of demand over its mean, and its usual price. If its
    shelf price has changed, it also gets a price elasticity.
    """
    from .._sales.fit import fitted
    from .._shop import read_shop

    if not (log or shop):
        raise click.UsageError("give a sales log, or a shop file with --shop")
    known = read_shop(shop)
    target = checked_target(output, *(log or known.files("sales")), known.place.name)
    with options.reading_rows("estimate"):
        results, notes = fitted(log or None, per, given.pop("ahead"), known, **given)
    options.print_notes(notes + write_results(results, target))
