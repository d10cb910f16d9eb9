"""Figures of the models.

Each function draws on ``ax`` and returns it. Given none, it makes a pyplot figure, which Jupyter
shows by itself and a script shows with ``pyplot.show()`` or saves with ``ax.figure.savefig``. Axes
of your own keep your Matplotlib style.
"""

from ._curves import curves
from ._markdown import overspend_map, simulated_costs
from ._models import cost_curve, sensitivity, stock_path
from ._sales import dispersions, ranges_held, replayed_costs, sales_law, weekly_sales

__all__ = [
    "cost_curve",
    "curves",
    "dispersions",
    "overspend_map",
    "ranges_held",
    "replayed_costs",
    "sales_law",
    "sensitivity",
    "simulated_costs",
    "stock_path",
    "weekly_sales",
]
