"""Controls for a model's parameters, and a picture that follows them.

To add a model, write a module with a `View` for it, and list that view in `explorer.VIEWS`.
"""

from .explorer import Explorer

__all__ = ["Explorer"]
