"""`--sales`, and the options for reading that log, which `plan`, `season` and `order` share."""

from typing import TYPE_CHECKING, Any

import click

from . import options

if TYPE_CHECKING:
    from .._catalogue.request import Request
    from .._catalogue.schema import Schema

_OPTIONS = (
    click.option(
        "--sales",
        multiple=True,
        callback=lambda context, option, paths: tuple(filter(None, paths)),
        metavar="LOG",
        help="Fill blank demand figures from this sales log. Repeat for a log in several files.",
    ),
    click.option(
        "--sales-column",
        "sales_columns",
        nargs=2,
        multiple=True,
        callback=options.by_name,
        metavar="NAME HEADING",
        help="As -c, for the log.",
    ),
    options.selecting(
        "--sales-only", "Use only the log's lines that have this value. Repeat as needed."
    ),
    options.selecting(
        "--sales-skip", "Leave out the log's lines that have this value. Repeat as needed."
    ),
    options.until,
    options.date_order,
    click.option("--sales-sheet", default="", metavar="NAME", help="As --sheet, for the log."),
    click.option(
        "--sales-encoding", default="", metavar="NAME", help="As --encoding, for the log."
    ),
    click.option(
        "--sales-decimal", type=click.Choice(["point", "comma"]), help="As --decimal, for the log."
    ),
)
_READING = (
    *("sales_columns", "sales_only", "sales_skip", "until", "dates"),
    *("sales_sheet", "sales_encoding", "sales_decimal"),
)


def declare(command: options.Command) -> options.Command:
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def request(schema: "Schema", lists: tuple[str, ...], given: dict[str, Any]) -> "Request":
    """From these options, and those of `options.for_items`."""
    from .._catalogue.request import requested
    from .._catalogue.schema import Options
    from .._shop import read_shop

    given = dict(given)
    if not (lists or given["shop"]):
        raise click.UsageError("give a list, or a shop file with --shop")
    shop, logs = read_shop(given.pop("shop")), list(given.pop("sales"))
    reading = {name: value for name in _READING if (value := given.pop(name))}
    # A list to order by has dates too.
    needless = [name for name in reading if name != "dates" or not schema.by_row]
    if needless and not (logs or shop.patterns.get("sales")):
        option = needless[0].replace("_", "-").replace("columns", "column")
        raise click.UsageError(f"--{option} is for a sales log, but there is no --sales")
    if "-" in lists and "-" in logs:
        raise click.UsageError("standard input cannot be both the items and the log")
    reading = {name.removeprefix("sales_"): value for name, value in reading.items()}
    return requested(schema, shop, list(lists) or None, Options(**given), logs or None, reading)
