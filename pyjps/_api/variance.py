"""The population variance."""

from typing import Annotated, Literal, Unpack

from .._arguments import public
from .._options import Option
from .._results import Estimate
from .._targets import TARGETS
from .estimates import fit_and_estimate
from .options import INTERVAL, Data, LevelOptions, Rng, SelectionOptions

_METHOD = Option(
    "A JPS sample is a simple random sample, so auto and srs give its sample variance. The method "
    "standard uses the first ranker's ranks, and is the default for an RSS."
)


class VarianceOptions(SelectionOptions, LevelOptions, total=False):
    interval: Annotated[Literal["auto", "conservative"] | None, INTERVAL]
    rng: Rng


@public
def variance(
    sample: Data,
    *,
    method: Annotated[Literal["auto", "srs", "standard"], _METHOD] = "auto",
    **options: Unpack[VarianceOptions],
) -> Estimate:
    """Estimate the population variance without bias, however good or bad the ranking.

    Parameters
    ----------
    interval
        For a variance the two names mean the same interval. None gives the estimate alone.
    rng
        It is accepted as in the other estimates, but a variance uses no random numbers.

    Returns
    -------
    Estimate
        The variance, with its standard error and confidence interval.

    Notes
    -----
    For an RSS the estimate is the variance of the standard CDF plus the variance of the standard
    mean. For a finite population of N units, the variance that is estimated has divisor N.

    The interval is built on the logarithmic scale, and widens with the sample's kurtosis. If the
    sample is skewed, the upper limit allows for a longer tail than it shows. The interval still
    covers too seldom if the tail is as long as a lognormal's, and a note always says so.

    References
    ----------
    ``docs/methods.md`` defines the estimate. The interval is this project's own adaptation of
    Bonett's; see ``docs/auto.md``.

    Examples
    --------
    >>> import pyjps
    >>> sample = pyjps.Sample([1, 2, 4, 5], [1, 1, 2, 2], set_size=2, design="rss")
    >>> pyjps.variance(sample).estimate
    2.625
    """
    return fit_and_estimate(TARGETS["variance"], sample, {"method": method, **options})
