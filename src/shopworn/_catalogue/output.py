"""A plan as columns to be written."""

from .._tables import Results
from .planning import Plan


def plan_results(plan: Plan) -> Results:
    items = plan.items
    return Results(items.table, plan.results, plan.planned, numbers=items.typed)
