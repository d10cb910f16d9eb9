"""`shopworn fit`."""

import click

from .._tables import checked_target, write_results
from . import options


@click.command(
    short_help="Estimate each item's demand from a sales log.",
    epilog=f"A log may have up to {options.LIMITS}.",
)
@click.argument("log")
@options.output
@options.per("week")
@options.until
@options.columns
@options.date_order
@options.reading
def fit(log: str, output: str | None, per: str, **reading: object) -> None:
    """Estimate each item's demand from a sales log (- for standard input).

    The log has a date and an item on each line, and may have a quantity, and a price (of one unit)
    or an amount (of the line). Exports of Shopify, Square and WooCommerce are read as they are.

    Gives the current demand_rate, a 90% range for its mean over the next four weeks, the
    dispersion, the usual price, and an elasticity where the shelf price changed.
    """
    from .._sales.fitting import fitted

    target = checked_target(output, log)
    with options.reading_rows("estimate"):
        results, notes = fitted(log, per, **reading)
    options.print_notes(notes + write_results(results, target))
