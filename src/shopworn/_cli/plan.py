"""`shopworn plan`."""

from typing import Any

import click

from .._markdown.objectives import OBJECTIVES
from .._tables import checked_target
from . import options, sales_option


@click.command(
    short_help="Find the best lot size for each item of a list.",
    epilog=f"A catalogue may have up to {options.LIMITS}. `shopworn list` shows where to find an "
    "example.",
)
@click.argument("catalogue", nargs=-1)
@options.output()
@click.option(
    "--objective",
    type=click.Choice(list(OBJECTIVES)),
    default="long_run",
    show_default=True,
    help="The cost that the markdown models minimise.",
)
@options.for_items
@sales_option.declare
def plan(catalogue: tuple[str, ...], output: str | None, objective: str, **given: Any) -> None:
    """Find each item's best lot size, from a CSV or TSV file or a workbook (- for standard input).

    Each row has an item, its model and that model's parameters. The model eoq is the economic order
    quantity. Use -c to say which heading holds which parameter, and -p to supply one that the file
    lacks.

    The plan keeps your columns, and adds lot_size, cycle_length and cost. It also adds
    paper_lot_size, which the paper's own rule would order, and paper_overspend, its extra cost.

    \b
    shopworn plan items.csv -c unit_cost Cost -c demand_rate "Annual demand" \\
        -p model eoq -p order_cost 80 -p holding_rate 25%
    """
    from .._catalogue.plan import CATALOGUE, plan_table

    request = sales_option.request(CATALOGUE, catalogue, given)
    target = checked_target(output, *request.files)
    with options.reading_rows("plan"):
        planned = plan_table(request.source, request.options, objective, request.sales)
    options.deliver(planned.output, planned.items.problems, target)
