"""A structural time series model, which parts a series into level, yearly pattern and noise.

    z[t] = level[t] + pattern[slot[t]] + noise[t]

The level is a random walk. The pattern is a smooth wave round the year, plus peaks that last one
period, plus a multiple of a given shape. All are normal, and so z is too. Their variances are not
known, so each candidate for them counts by its likelihood. Harvey (1989) treats such models, but
this form of the pattern is our own. See derivations/forecast.ipynb.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import product

import numpy as np
from scipy.linalg.blas import dtrmm
from scipy.linalg.lapack import dpotrf, dtrtri

from ..._numerics.arrays import Floats, Mask
from ..groups import Ints
from .empirical_bayes import learnt_prior, posterior

#: A judgement: the variance of the level itself, of which nothing is known beforehand
_DIFFUSE = 1e6
#: A judgement: a swell's width, in radians. Swells four weeks apart then have a correlation of
#: about a half.
_SWELL_WIDTH = 0.3
#: A judgement: no series is steadier than 1%, which keeps a constant one from being infinitely
#: likely.
_LEAST_NOISE = 1e-4
#: A judgement: the prior counts as this many further series.
_PRIOR_SERIES = 3
#: A judgement: the prior is learnt from this many series at most. A candidate is common above this
#: share.
_SAMPLE, _COMMON = 600, 0.01
#: A judgement: a candidate of less weight than this is passed over.
_NEGLIGIBLE = 3e-3


@dataclass(frozen=True)
class Variances:
    """Candidates for each variance, as multiples of the noise's, each with its prior odds."""

    #: Of the level's step from one period to the next
    step: Mapping[float, float]
    wave: Mapping[float, float]
    peaks: Mapping[float, float]
    shape: Mapping[float, float]

    def grid(self) -> tuple[Floats, Floats]:
        """Every combination, and its prior odds."""
        parts = self.step, self.wave, self.peaks, self.shape
        odds = np.prod(list(product(*(part.values() for part in parts))), axis=1)
        return np.array(list(product(*parts)), float), odds


@dataclass(frozen=True)
class Series:
    """Series side by side. The latest period comes first, so that each is a leading run."""

    #: Series by periods
    z: Floats
    #: How many periods each series has
    lengths: Ints
    #: For each period: how many periods ago it was, and its place in the year
    ages: Ints
    slots: Ints

    def only(self, periods: Mask) -> "Series":
        lengths = np.cumsum(periods.astype(int))[self.lengths - 1]
        return Series(self.z[:, periods], lengths, self.ages[periods], self.slots[periods])

    def sample(self, most: int) -> "Series":
        step = -(-self.lengths.size // most)
        return Series(self.z[::step], self.lengths[::step], self.ages, self.slots)

    def innovations(self, inverse: Floats, which: Ints | slice = slice(None)) -> Floats:
        """The standardised errors of forecasting each period from the later ones."""
        z, seen = self._prepared
        # L⁻¹ is triangular, which halves the work.
        errors: Floats = dtrmm(1.0, inverse, z[which].T, lower=True).T
        errors *= seen[which]
        return errors

    @cached_property
    def _prepared(self) -> tuple[Floats, Floats]:
        seen = np.arange(self.ages.size) < self.lengths[:, None]
        return np.ascontiguousarray(self.z - self.z[:, :1]), seen.astype(float)


@dataclass(frozen=True)
class Mixture:
    """How well each candidate (rows) suits each series."""

    candidates: Floats
    #: Posterior probabilities
    weights: Floats
    #: The variance of the noise
    noise: Floats


def weigh(series: Series, grids: Sequence[Variances], shape: Floats) -> Mixture:
    """Several series learn their prior from one another."""
    candidates, odds = map(np.concatenate, zip(*(grid.grid() for grid in grids), strict=True))
    prior, count = odds / odds.sum(), series.lengths.size
    sample = series.sample(_SAMPLE)
    noise, log_likelihood = _likelihoods(sample, candidates, shape)
    if count > 1:
        prior = learnt_prior(log_likelihood, prior, _PRIOR_SERIES)
    if count > _SAMPLE:
        # The rest try only the candidates that suited many in the sample, or one very well. The
        # last grid is always kept, as a rare series that needs it may have escaped the sample.
        kept = (prior > _COMMON) | (posterior(log_likelihood, prior).max(axis=1) > 0.5)
        kept |= np.arange(prior.size) >= prior.size - len(grids[-1].grid()[0])
        candidates, prior = candidates[kept], prior[kept]
        noise, log_likelihood = _likelihoods(series, candidates, shape)
    weights = posterior(log_likelihood, prior)
    weights[weights < _NEGLIGIBLE] = 0
    # A candidate without a pattern adds nothing to the expected one.
    used = weights.any(axis=1) & candidates[:, 1:].any(axis=1)
    return Mixture(candidates[used], (weights / weights.sum(axis=0))[used], noise[used])


def _likelihoods(series: Series, candidates: Floats, shape: Floats) -> Floats:
    """Two tables of candidates by series: the likeliest noise, and the log-likelihood there."""
    last = series.lengths - 1
    found = noise, log_likelihood = np.zeros((2, len(candidates), last.size))
    for place, (_, inverse) in enumerate(_covariances(series, candidates, shape)):
        errors = series.innovations(inverse)
        noise[place] = np.einsum("it,it->i", errors, errors) / last + _LEAST_NOISE
        log_determinant = np.cumsum(np.log(inverse.diagonal()))[last]
        log_likelihood[place] = log_determinant - last / 2 * np.log(noise[place])
    return found


def expected_patterns(
    series: Series, mixture: Mixture, shape: Floats, contrast: Floats
) -> tuple[Floats, Floats]:
    """Each series' expected pattern, by slot, and the variance of `contrast @ pattern`.

    The mean is Cov(pattern, z) Var(z)⁻¹ z.
    """
    mean, variance = np.zeros((series.lengths.size, shape.size)), np.zeros(series.lengths.size)
    models = _covariances(series, mixture.candidates, shape)
    for (pattern, inverse), weight, noise in zip(
        models, mixture.weights, mixture.noise, strict=True
    ):
        some, gain = weight.nonzero()[0], pattern[:, series.slots] @ inverse.T
        mean[some] += series.innovations(inverse, some) @ gain.T * weight[some, None]
        explained = np.append(0, np.cumsum((contrast @ gain) ** 2))[series.lengths]
        variance += weight * noise * (contrast @ pattern @ contrast - explained)
    return mean, np.maximum(variance, 0)


def _covariances(
    series: Series, candidates: Floats, shape: Floats
) -> Iterator[tuple[Floats, Floats]]:
    """For each candidate: the pattern's covariance, and U⁻¹, where Var(z) = U Uᵀ.

    The first rows of U belong to the first periods of z, so one factor serves series of any length.
    """
    # A constant belongs to the level, so it is taken out of the pattern's parts.
    parts = np.array([_wave(shape.size), np.eye(shape.size), np.outer(shape, shape)])
    parts[:2] -= parts[:2].mean(axis=(1, 2), keepdims=True)
    with_z = parts[:, :, series.slots]
    walk, size = np.minimum(series.ages[:, None], series.ages), series.ages.size
    terms = np.array([walk, *with_z[:, series.slots], np.eye(size) + _DIFFUSE]).reshape(5, -1)
    for variances in candidates:
        covariance = (np.append(variances, 1) @ terms).reshape(size, size)
        factor, _ = dpotrf(covariance.T, lower=True, overwrite_a=True)
        pattern = (variances[1:] @ parts.reshape(3, -1)).reshape(shape.size, -1)
        yield pattern, dtrtri(factor, lower=True, overwrite_c=True)[0]


@cache
def _wave(size: int) -> Floats:
    """The wave's covariance between slots: a sine of one year, plus swells of a month or two.

    The swells have the Matérn 3/2 covariance, with the year bent into a circle.
    """
    angle = 2 * np.pi * (np.arange(size)[:, None] - np.arange(size)) / size
    distance = 2 * np.abs(np.sin(angle / 2)) / _SWELL_WIDTH
    return np.asarray(np.cos(angle) + (1 + distance) * np.exp(-distance))
