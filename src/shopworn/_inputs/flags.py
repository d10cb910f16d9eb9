"""Yes-or-no arguments."""

import numpy as np


def check_flag(name: str, value: object) -> None:
    """Text such as "no" would otherwise count as true."""
    if not isinstance(value, bool | np.bool_):
        raise ValueError(f"{name} must be True or False; got {value!r:.80}")
