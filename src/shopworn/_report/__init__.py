"""What the notebooks are made of: parameters in; prose, tables, figures and a result file out."""

from pathlib import Path

from .output import Report
from .text import number, percent, say, table

__all__ = ["Report", "number", "percent", "say", "table"]

# Notebooks saved from version 0.1.0 import the modules of saved/ as if they stood here.
__path__.append(str(Path(__file__).with_name("saved")))
