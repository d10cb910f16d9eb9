"""`shopworn setup`.

`survey` looks at the files, and `draft` holds the answers and writes them as a shop file.
`list_questions`, `log_questions` and `terms_questions` ask, by way of `asking`. `interview` takes
them in turn, and tries the answers on the files.
"""

import sys
from typing import Any

import click

from ..._tables import checked_target
from .. import options


@click.command(short_help="Ask what a shop's files hold, and write a shop file.")
@click.argument("lists", nargs=-1, required=True)
@click.option(
    "--sales", multiple=True, metavar="LOG", help="The sales log. Repeat for several files."
)
@click.option(
    "-o", "--output", default="shop.toml", show_default=True, metavar="FILE", help="The shop file."
)
@options.date_order
@options.reading
def setup(lists: tuple[str, ...], sales: tuple[str, ...], output: str, **reading: Any) -> None:
    """Set a shop up once, from its stock list and any lists of open orders or terms.

    It shows each file's columns, asks about those in doubt, and then asks for lead times, shelf
    lives and your aim. Without a terminal it writes a draft, with each open question as a comment.
    A name in quotation marks may hold *, to fit each day's files.

    \b
    shopworn setup stock.xlsx --sales sales.csv
    shopworn order --shop shop.toml -o order.html
    """
    from .interview import set_up

    if "-" in (*lists, *sales, output):
        raise click.UsageError("a shop file names files, so - cannot stand for one")
    target = checked_target(output, *lists, *sales)
    assert target
    given = {name: value for name, value in reading.items() if value}
    set_up(list(lists), list(sales), target, given, sys.stdin.isatty() and sys.stdout.isatty())
