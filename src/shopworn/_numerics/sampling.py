"""What every simulated shop starts from: a seeded generator, and the width of its intervals."""

import numpy as np
from scipy import special

from .._inputs.checks import Domain, one_number, whole_from

_CONFIDENCE = Domain("a probability between 0 and 1", lowest=5e-324, highest=1 - 2**-53)


def seeded(seed: int) -> np.random.Generator:
    one_number("seed", seed, whole_from(0))
    return np.random.default_rng(int(seed))


def interval_width(confidence: float) -> float:
    """Standard errors on each side of the mean."""
    return float(special.ndtri(0.5 + one_number("confidence", confidence, _CONFIDENCE) / 2))
