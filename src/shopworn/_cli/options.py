"""What the commands that read a table share: their options, and how they report."""

import os
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from pathlib import Path
from typing import Any, TypeVar

import click

from .._tables import (
    PERIODS,
    Alert,
    BadRowsError,
    Problems,
    Results,
    Summary,
    harmless,
    limits,
    write_results,
)

Command = TypeVar("Command", bound=Callable[..., Any])

LIMITS = f"{limits.LINES:,} lines, {limits.COLUMNS:,} columns and {limits.BYTES / 1e9:g} GB"
_SCREENFUL = 50
_WIDEST_LINE = 120


def by_name(
    context: click.Context, option: click.Parameter, pairs: tuple[tuple[str, str], ...]
) -> dict[str, str]:
    given: dict[str, str] = {}
    for name, value in pairs:
        if given.setdefault(name, value) != value:
            raise click.UsageError(f"{option.opts[0]} {name} is given twice")
    return given


def by_heading(
    context: click.Context, option: click.Parameter, pairs: tuple[tuple[str, str], ...]
) -> dict[str, list[str]]:
    return {heading: [v for h, v in pairs if h == heading] for heading, _ in pairs}


def _with_ignored(
    context: click.Context, option: click.Parameter, pairs: tuple[tuple[str, str], ...]
) -> dict[str, Any]:
    """As `by_name`, but any number of a list's columns may be ignored."""
    ignored = tuple(pair for pair in pairs if pair[0] == "ignore")
    others = tuple(pair for pair in pairs if pair[0] != "ignore")
    return {**by_name(context, option, others), **by_heading(context, option, ignored)}


def selecting(name: str, text: str) -> Callable[[Command], Command]:
    """An option that passes the values given for each heading."""
    return click.option(
        name, nargs=2, multiple=True, callback=by_heading, metavar="HEADING VALUE", help=text
    )


def output(kinds: str = ".csv, .tsv or .xlsx") -> Callable[[Command], Command]:
    return click.option(
        "-o",
        "--output",
        metavar="FILE",
        help=f"Write here, as {kinds}.  [default: a rounded table on a terminal, or else CSV on "
        "standard output]",
    )


def columns(of_a_list: bool) -> Callable[[Command], Command]:
    """Passes `columns`, a dict of headings."""
    more = ", or from a sum such as 'Stock - Reserved'. The name ignore passes over a column"
    return click.option(
        "-c",
        "--column",
        "columns",
        nargs=2,
        multiple=True,
        callback=_with_ignored if of_a_list else by_name,
        metavar="NAME HEADING",
        help=f"Read NAME from the column with this heading{more if of_a_list else ''}. Repeat as "
        "needed.",
    )


shop = click.option(
    "--shop",
    metavar="FILE",
    help="Take the files, columns and values from this shop file. Other options win over it.",
)
#: Passes `parameters`, a dict of text
parameters = click.option(
    "-p",
    "--parameter",
    "parameters",
    nargs=2,
    multiple=True,
    callback=by_name,
    metavar="NAME VALUE",
    help="A value for every row that lacks one. Repeat as needed.",
)
keep_going = click.option(
    "--keep-going",
    is_flag=True,
    help="Write the good rows and mark the bad ones. The exit status is still 1.",
)
#: Passes `dates`, "" unless it was given
date_order = click.option(
    "--dates",
    type=click.Choice(["dmy", "mdy", "ymd"]),
    callback=lambda context, option, order: order or "",
    help="The order of day, month and year, if dates such as 01/02/2024 leave it in doubt.",
)
until = click.option(
    "--until", metavar="DATE", help="Use the log as it stood at the end of this day."
)


def per(default: str = "") -> Callable[[Command], Command]:
    """`default` is only shown, since the shop file's unit comes before it."""
    shown = f"  [default: {default}]" if default else ""
    return click.option(
        "--per", type=click.Choice(PERIODS), help=f"The unit of time to work in.{shown}"
    )


def reading(command: Command) -> Command:
    """Passes `sheet`, `encoding` and `decimal`, each "" unless it was given."""
    command = click.option(
        "--decimal",
        type=click.Choice(["point", "comma"]),
        callback=lambda context, option, mark: mark or "",
        help="The decimal mark, if numbers such as 1,234 leave it in doubt.",
    )(command)
    command = click.option(
        "--encoding",
        default="",
        metavar="NAME",
        help="The text encoding, such as cp1250, if it was guessed wrongly.",
    )(command)
    return click.option(
        "--sheet",
        default="",
        metavar="NAME",
        help="The workbook's sheet, if several could be meant.",
    )(command)


def for_items(command: Command) -> Command:
    """The options of a table with a row for each item. `sales_option.request` takes them."""
    only = selecting("--only", "Use only the rows that have this value. Repeat as needed.")
    skip = selecting("--skip", "Leave out the rows that have this value. Repeat as needed.")
    return shop(columns(True)(parameters(only(skip(per()(keep_going(reading(command))))))))


def print_notes(notes: Iterable[str]) -> None:
    """Print the summary, then the routine notes together. Warnings come last, to be seen."""
    given = list(notes)
    summaries = dict.fromkeys(note for note in given if isinstance(note, Summary))
    alerts = dict.fromkeys(note for note in given if isinstance(note, Alert))
    routine = dict.fromkeys(note for note in given if note not in summaries and note not in alerts)
    for summary in summaries:
        _say("note", summary)
    if routine:
        _say("note", *routine)
    for note in alerts:
        _say("warning", note)


def _say(kind: str, *notes: str) -> None:
    opening = f"shopworn: {kind}:"
    parts = [f"{harmless(note)} |" for note in notes[:-1]] + [harmless(notes[-1])]
    parts[0] = f"{opening} {parts[0]}"
    if not sys.stderr.isatty():
        print(*parts, file=sys.stderr)
        return
    text = "\n".join(_wrapped(parts))
    if kind == "warning" and not os.getenv("NO_COLOR") and os.getenv("TERM") != "dumb":
        text = text.replace(opening, click.style(opening, bold=True), 1)
    click.echo(text, err=True)


def _wrapped(parts: list[str]) -> list[str]:
    """Lines that fit the terminal. A part shares a line with the last only if all of it fits."""
    width = _WIDEST_LINE
    # Windows calls NUL a terminal, and a terminal that was never given a size reports 0.
    with suppress(OSError):
        width = min(os.get_terminal_size(sys.stderr.fileno()).columns or 80, width)
    wrapper = textwrap.TextWrapper(
        width, subsequent_indent="    ", break_long_words=False, break_on_hyphens=False
    )
    lines = wrapper.wrap(parts[0])
    for part in parts[1:]:
        if len(lines[-1]) + 1 + len(part) <= width:
            lines[-1] += f" {part}"
        else:
            lines += wrapper.wrap(f"  {part}")
    return [line.removesuffix(" |") for line in lines if line.strip() != "|"]


def print_problems(problems: Problems) -> str:
    """List the faults, and return any advice for the end of the summary."""
    shown = _SCREENFUL if sys.stderr.isatty() else len(problems)
    sys.stderr.writelines(f"{line}\n" for line in islice(problems, shown))
    rest = "; add 2> errors.txt to keep the whole list" if len(problems) > shown else ""
    return rest + (f". {problems.advice}" if problems.advice else "")


@contextmanager
def reading_rows(product: str) -> Iterator[None]:
    """Around the work on a table: if rows are bad, list them and say that nothing was written."""
    try:
        yield
    except BadRowsError as error:
        rest = print_problems(error.problems)
        raise ValueError(f"{error.summary}, so no {product} was written{rest}") from None


def deliver(results: Results, problems: Problems, target: Path | None) -> None:
    report(results, problems, write_results(results, target))


def report(results: Results, problems: Problems, notes: list[str]) -> None:
    """Print all the notes, and then fail if --keep-going let bad rows through."""
    print_notes(results.table.notes + notes)
    if problems:
        rest, marks = print_problems(problems), list(results.columns)[-1]
        bad, count = int(problems.bad.sum()), int(results.written.sum())
        raise ValueError(f"could not plan {bad:,} of the {count:,} rows; {marks} says why{rest}")
