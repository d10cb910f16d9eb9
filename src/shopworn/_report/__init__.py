"""What the notebooks are made of: parameters in; prose, tables, figures and a result file out."""

from .output import Report
from .text import number, percent, say, table

__all__ = ["Report", "number", "percent", "say", "table"]
