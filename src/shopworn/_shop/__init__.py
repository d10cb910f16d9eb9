"""The shop file: what a buyer says once, since no export holds it. docs/shop.md has its format.

`file` reads and checks it. `special_days` applies its [[days]] to a forecast.
"""

from .file import Days, Shop, Values, read_shop

__all__ = ["Days", "Shop", "Values", "read_shop"]
