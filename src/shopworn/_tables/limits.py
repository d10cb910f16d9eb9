"""The largest table that is read."""

#: Of the file, or of a workbook once unpacked
BYTES = 1_000_000_000
LINES = 20_000_000
COLUMNS = 1_000
#: The header is looked for in this many rows from the top.
HEADER_ROWS = 100


class LimitError(ValueError):
    pass


def check(amount: int, limit: int, unit: str) -> None:
    if amount > limit:
        raise LimitError(f"the limit is {limit:,} {unit}; split the file")
