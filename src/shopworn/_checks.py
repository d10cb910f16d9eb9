"""Only for pickles made by version 0.1.0, which name this module as the error's home."""

from ._inputs.checks import NoOptimumError

__all__ = ["NoOptimumError"]
