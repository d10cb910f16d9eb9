"""`shopworn plan`."""

import click

from .._markdown.objectives import OBJECTIVES
from .._tables import checked_target, write_results
from . import options


@click.command(
    epilog=f"A catalogue may have up to {options.LIMITS}. `shopworn list` shows where to find an "
    "example."
)
@click.argument("catalogue")
@options.output
@click.option(
    "--objective",
    type=click.Choice(list(OBJECTIVES)),
    default="long_run",
    show_default=True,
    help="The cost that the markdown models minimise.",
)
@options.reading
def plan(
    catalogue: str,
    output: str | None,
    objective: str,
    sheet: str,
    encoding: str,
    decimal: str,
) -> None:
    """Size every item of a CSV, TSV or xlsx file (- for standard input).

    Each row has an item, its model and that model's parameters. The plan keeps your columns and
    adds lot_size, cycle_length, cost, paper_lot_size and paper_overspend.
    """
    from .._catalogue.output import plan_results
    from .._catalogue.planning import plan_file

    target = checked_target(output, catalogue)
    with options.reading_rows("plan"):
        result = plan_file(catalogue, objective, sheet, encoding, decimal)
    options.print_notes(result.items.table.notes + write_results(plan_results(result), target))
