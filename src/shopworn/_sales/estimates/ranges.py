"""90% ranges for demand. That of the next four weeks is as wide as the log's earlier errors were.

    standardised error = (√sold − √mean) / (√(dispersion + relative variance × mean) / 2)

Square roots keep the errors of large and small forecasts comparable. The errors are pooled among
items of one class, which have a similar mean over dispersion. The 5% and 95% points of the pool
then give the range. This is an empirical prediction interval (Williams and Goodman, 1971). The
square roots and the classes are our additions.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincinv, ndtri, stdtrit

from ..._numerics.arrays import Floats
from ..groups import Ints
from .empirical_bayes import posterior

#: A judgement: the chance that a range holds the demand
LEVEL = 0.9
_TAILS = np.array([1 - LEVEL, 1 + LEVEL]) / 2

#: A judgement: however steady a level has been, its mean over the next four weeks may differ from
#: it by this share.
DRIFT = 0.1
#: A judgement: candidates for a log's own drift, and their prior odds
_DRIFTS = DRIFT * np.array([1 / 8, 1 / 4, 1 / 2, 0.7, 1, 1.4, 2, 3])
_DRIFT_PRIOR = np.array([1, 2, 4, 4, 4, 2, 1, 0.5])
#: A judgement: four-week forecasts that are made every week overlap, so this many count as one.
_OVERLAP = 4
#: A judgement: the drift is learnt from this many errors at most.
_MOST_FOR_DRIFT = 20_000
#: A judgement: the edges of the classes, in mean over dispersion
_CLASS_EDGES = np.array([0.25, 1, 4, 16, 64])
#: A judgement: errors drawn from Student's law with four degrees of freedom join each class, so
#: that a short log gets a cautious range. In a long log, its own errors outweigh them.
_PRIOR_ERRORS = stdtrit(4, (np.arange(100) + 0.5) / 100)


def standard_error(
    mean: Floats, dispersion: Floats | float, relative_variance: Floats | float
) -> Floats:
    """Of the square root of a demand whose variance is dispersion × mean + relative × mean²."""
    return np.asarray(np.sqrt(dispersion + relative_variance * mean) / 2)


def classes(mean: Floats, dispersion: Floats) -> Ints:
    """By mean over dispersion, which is about the number of separate orders to expect."""
    return np.digitize(mean / dispersion, _CLASS_EDGES)


@dataclass(frozen=True)
class PastErrors:
    """Earlier forecasts of four weeks' sales. Each array has a value for each forecast."""

    sold: Floats
    mean: Floats
    dispersion: Floats
    #: The dispersion, with the variance of the level's estimate added
    noise: Floats
    #: The item's dispersion as it is known now
    latest_dispersion: Floats
    #: 1 for the latest, and less for older ones
    weight: Floats

    def quantiles(self) -> Floats:
        """Two rows, with the lower and the upper quantile of each class's standardised errors."""
        errors = np.sqrt(self.sold) - np.sqrt(self.mean)
        errors /= standard_error(self.mean, self.noise, DRIFT**2)
        kinds, found = classes(self.mean, self.dispersion), []
        for kind in range(_CLASS_EDGES.size + 1):
            pool = np.append(errors[kinds == kind], _PRIOR_ERRORS)
            counts = np.append(self.weight[kinds == kind], np.ones_like(_PRIOR_ERRORS))
            found.append(np.quantile(pool, _TAILS, weights=counts, method="inverted_cdf"))
        return np.transpose(found)

    def drift(self) -> float:
        """This log's own figure for `DRIFT`: the mean of the candidates, weighted by likelihood.

        The errors are given the Laplace law, so that a few wild ones do not decide the matter.
        """
        some = slice(None, None, self.sold.size // _MOST_FOR_DRIFT + 1)
        sold, mean, dispersion = self.sold[some], self.mean[some], self.latest_dispersion[some]
        # Early forecasts knew little of the dispersion, and that must not be taken for drift.
        noise = dispersion * self.noise[some] / self.dispersion[some]
        # Anscombe's offset keeps the square root's variance steady where few units sell.
        offset = 3 / 8 * dispersion
        error = np.sqrt(sold + offset) - np.sqrt(mean + offset)
        size = standard_error(mean, noise, _DRIFTS[:, None] ** 2)
        # The mean absolute value of a normal error is √(2 / π) of its standard deviation.
        misfit = np.abs(error) / (np.sqrt(2 / np.pi) * size) + np.log(size)
        log_likelihood = -misfit @ self.weight[some] / _OVERLAP
        chances = posterior(log_likelihood[:, None], _DRIFT_PRIOR)[:, 0]
        return float(chances @ _DRIFTS)


def ends(mean: Floats, margins: Floats, season_variance: Floats) -> tuple[Floats, Floats]:
    """The range about a mean. `margins` are the error quantiles times the standard error.

    Past errors were made with seasons that had been fitted to those very weeks, so they do not
    show the error of the season. `season_variance`, relative to the squared mean, adds it.
    """
    extra = ndtri(_TAILS[1]) * standard_error(mean, 0, season_variance)
    below, above = (
        np.hypot(np.minimum(margins[0], 0), extra),
        np.hypot(np.maximum(margins[1], 0), extra),
    )
    low, high = np.maximum(np.sqrt(mean) - below, 0) ** 2, (np.sqrt(mean) + above) ** 2
    return np.minimum(low, mean), np.maximum(high, mean)


def gamma_ends(mean: Floats, dispersion: Floats) -> Floats:
    """The range of a single period, from the gamma law with this mean and variance over mean."""
    shape = np.maximum(mean / dispersion, 1e-9)
    return np.array([gammaincinv(shape, tail) * dispersion for tail in _TAILS])
