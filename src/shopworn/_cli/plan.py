"""`shopworn plan`."""

import gc
import sys
from itertools import islice
from pathlib import Path

import click

from .._catalogue import limits
from .._markdown.objectives import OBJECTIVES

_SCREENFUL = 50


@click.command(
    epilog=f"A catalogue may have up to {limits.LINES:,} lines, {limits.COLUMNS:,} columns and "
    f"{limits.BYTES / 1e9:g} GB. `shopworn list` shows where to find an example."
)
@click.argument("catalogue")
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    help="Write the plan here, as .csv, .tsv or .xlsx.  [default: CSV on standard output]",
)
@click.option(
    "--objective",
    type=click.Choice(list(OBJECTIVES)),
    default="long_run",
    show_default=True,
    help="The cost that the markdown models minimise.",
)
@click.option("--sheet", default="", metavar="NAME", help="The sheet, if several hold catalogues.")
@click.option(
    "--encoding", default="", metavar="NAME", help="Such as cp1250, if the guess is wrong."
)
@click.option(
    "--decimal",
    type=click.Choice(["point", "comma"]),
    help="The decimal mark, if numbers such as 1,234 leave it in doubt.",
)
def plan(
    catalogue: str,
    output: str | None,
    objective: str,
    sheet: str,
    encoding: str,
    decimal: str | None,
) -> None:
    """Size every item of a CSV, TSV or xlsx file (- for standard input).

    Each row has an item, its model and that model's parameters. The plan keeps your columns and
    adds lot_size, cycle_length, cost, paper_lot_size and paper_overspend.
    """
    from .._catalogue.output import check_target, write_plan
    from .._catalogue.planning import plan_file
    from .._catalogue.problems import BadRowsError

    target = None if output in (None, "-") else Path(str(output)).expanduser()
    if output and output.endswith(("/", "\\")):
        raise ValueError(f"{output} is a folder; give -o a file, such as {output}plan.csv")
    check_target(target, catalogue)
    # Each row read is a new list, and at the usual threshold collecting takes a tenth of the run.
    gc.set_threshold(100_000)
    try:
        result = plan_file(catalogue, objective, sheet, encoding, decimal or "")
    except BadRowsError as error:
        shown = _SCREENFUL if sys.stderr.isatty() else len(error.problems)
        sys.stderr.writelines(f"{line}\n" for line in islice(error.problems, shown))
        rest = "; add 2> errors.txt to keep the whole list" * (len(error.problems) > shown)
        raise ValueError(f"{error.summary}, so no plan was written{rest}") from None
    for note in result.items.table.notes + write_plan(result, target):
        print(f"shopworn: note: {note}", file=sys.stderr)
