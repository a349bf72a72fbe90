"""The population variance."""

from typing import Literal

from .. import _checks as check
from .._inference.intervals.mean import Alternative, IntervalOptions
from .._results import Estimate
from .._samples.sample import Sample
from .analyses import analysis_of


def variance(
    sample: Sample,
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

    >>> variance(Sample([1, 2, 4, 5], [1, 1, 2, 2], set_size=2, design="rss")).estimate
    2.625
    """
    options = IntervalOptions.checked(interval, confidence_level, alternative=alternative)
    return analysis_of("variance", sample, method, {}).result(options, rng)
