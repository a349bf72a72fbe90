"""The population variance."""

from typing import Literal

from .. import _checks as check
from .._arguments import public
from .._inference.intervals.options import Alternative, IntervalOptions
from .._results import Estimate
from .._samples.composite import AnySample
from .._targets import TARGETS
from .estimates import fit_and_estimate


@public
def variance(
    sample: AnySample,
    *,
    method: Literal["auto", "srs", "standard"] = "auto",
    confidence_level: float = 0.95,
    alternative: Alternative = "two-sided",
    interval: Literal["auto"] | None = "auto",
    rng: check.Seed = None,
) -> Estimate:
    """Estimate the population variance without bias, however good or bad the ranking.

    A JPS sample is a simple random sample, so ``auto`` and ``srs`` give its sample variance.
    ``standard`` uses the first ranker's strata, and is ``auto`` for an RSS. For a finite
    population the target has divisor N.

    The interval allows for the sample's kurtosis, but no interval covers a lognormal's variance
    at these sizes, and a warning always says so. ``rng`` is accepted for uniformity.

    >>> from pyjps import Sample
    >>> variance(Sample([1, 2, 4, 5], [1, 1, 2, 2], set_size=2, design="rss")).estimate
    2.625
    """
    options = IntervalOptions.checked(interval, confidence_level, alternative=alternative)
    return fit_and_estimate(TARGETS["variance"], sample, method, {}, options, rng)
