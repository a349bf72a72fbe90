"""Having R confirm the numbers."""

from collections.abc import Callable
from dataclasses import replace
from importlib.resources import files
from types import ModuleType
from typing import NamedTuple, Unpack

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._api.distribution import cdf, quantile
from .._api.means import mean
from .._api.theory import stratum_cdfs, stratum_variances
from .._arguments import public
from .._arrays import Array
from .._designs.jps import JPS
from .._diagnosis.rankings import Ranking
from .._estimators import reduced
from .._estimators.isotonic import EmptyRule
from .._fits.method_table import Method, MethodOptions
from .._samples.composite import AnySample, simple_samples
from .._samples.sample import Sample, units_of
from .._sampling.draws import draw_jps
from .._sampling.rankers import WithinTolerance
from . import _survey
from ._session import from_r, lacking, session, to_r

LEVELS = (0.125, 0.25, 0.5, 0.75, 0.875)
"""Exact in binary, so that R and pyjps agree on when n p is a whole number."""
MOST_STRATA = 10
"""R's general optimiser is too slow and too rough beyond this set size."""
_EMPTY_RULES: tuple[EmptyRule, ...] = ("average", "below", "above")


class _Check(NamedTuple):
    r_function: str
    ours: Callable[[Sample, Array], ArrayLike]
    power: int = 0
    """The power of y's unit that the figure is in."""
    tolerance: float = 1e-10


def _mean(sample: Sample, method: Method, **options: Unpack[MethodOptions]) -> float:
    return mean(sample, method=method, interval=None, **options).estimate


def _strata(method: Method) -> Callable[[Sample, Array], Array]:
    return lambda s, at: cdf(s, method=method).strata(at)[:, s.stratum_counts > 0]


def _isotonic(sample: Sample, at: Array) -> Array:
    return (
        Ranking([sample._units]).rank_table()["isotonic_mean"].to_numpy()[sample.stratum_counts > 0]
    )


def _sizes(sample: Sample) -> range:
    return range(1, sample.set_size + 1)


_CHECKS = {
    "standard_mean": _Check("stats::weighted.mean", lambda s, at: _mean(s, method="standard"), 1),
    "isotonic_strata": _Check("Iso::pava", _isotonic, 1),
    "isotonic_mean": _Check(
        "Iso::pava",
        lambda s, at: [_mean(s, method="isotonic", empty=rule) for rule in _EMPTY_RULES],
        1,
    ),
    "isotonic_cdf": _Check("Iso::pava(decreasing = TRUE)", _strata("isotonic")),
    "isotonic_unweighted": _Check("stats::isoreg", _isotonic, 1),
    "srs_cdf": _Check("stats::ecdf", lambda s, at: cdf(s, method="srs").evaluate(at)),
    "standard_cdf": _Check("stats::ecdf", lambda s, at: cdf(s, method="standard").evaluate(at)),
    "plugin_cdfs": _Check("stats::pbeta", stratum_cdfs),
    "plugin_variances": _Check("stats::pbeta", lambda s, at: stratum_variances(s), 2),
    "reduction_weights": _Check(
        "stats::dhyper",
        lambda s, at: np.concatenate(
            [reduced.reduction_matrix(s.set_size, K).ravel() for K in _sizes(s)]
        ),
    ),
    "reduced_mean": _Check(
        "stats::dhyper",
        lambda s, at: [_mean(s, method="reduced", reduced_size=K) for K in _sizes(s)],
        1,
    ),
    "quantiles": _Check(
        "stats::quantile(type = 2)",
        lambda s, at: [quantile(s, p, method="srs", interval=None).estimate for p in LEVELS],
        1,
    ),
    "restricted_fit": _Check("stats::optim", _strata("restricted"), tolerance=1e-4),
}


def _examples() -> list[Sample]:
    """Simulated samples with empty classes, equal values, several rankers and declared ties."""
    return [
        draw_jps("normal", 6, 6, ranking=0.5, rng=1),
        draw_jps("poisson(3)", 24, 4, ranking=[0.8, 0.3, "reversed"], rng=2),
        draw_jps("lognormal", 15, 3, ranking=WithinTolerance(0.4), rng=3),
    ]


def _differences(sample: Sample, reference: Callable[[object], object]) -> dict[str, float]:
    # The arithmetic is the same for every design, and JPS is the one that all methods accept.
    units = replace(units_of(sample), design=JPS(sample.set_size))
    sample, at = Sample._of(units), np.unique(np.quantile(sample.y, LEVELS, method="lower"))
    raw = {"y": sample.y, "set_size": sample.set_size, "at": at}
    raw |= {"levels": LEVELS, "most_strata": MOST_STRATA}
    if units.probabilities is not None:
        raw["probabilities"] = units.probabilities[0]
    elif units.ranks is not None:
        raw["ranks"] = units.ranks[0] + 1
    theirs, differences = from_r(reference(to_r(raw))), {}
    size = float(np.abs(sample.y).max()) or 1.0
    scales = (1.0, size, size * (float(np.ptp(sample.y)) or 1.0))
    for name, check in _CHECKS.items():
        if theirs[name] is not None:
            gap = np.ravel(check.ours(sample, at)) - np.ravel(theirs[name], order="F")
            differences[name] = float(np.abs(gap).max()) / scales[check.power]
    return differences


def _with_survey(
    samples: list[AnySample], robjects: ModuleType
) -> list[tuple[str, str, float, float]]:
    if not robjects.r("isTRUE(requireNamespace('survey', quietly = TRUE))")[0]:
        return []
    rows = []
    for name, table, ours in filter(None, map(_survey.as_survey, samples)):
        theirs = np.array(robjects.r(_survey.FUNCTION)(to_r(table)))
        figures = np.array([ours.estimate, ours.standard_error])
        gap = np.abs(theirs - figures).max() / np.abs(figures).max()
        rows.append((name, "survey::svydesign", float(gap), 1e-10))
    return rows


@public
def cross_check(sample: AnySample | None = None) -> pd.DataFrame:
    """Have R confirm pyjps's figures. This needs R, its package ``Iso``, and rpy2.

    Parameters
    ----------
    sample : Sample, Stratified or TwoStage, optional
        The sample to check. By default a few simulated ones are used.

    Returns
    -------
    DataFrame
        A row for each ``check``, with the ``r_function``, the ``max_difference``, the
        ``tolerance``, and whether it ``passed``. For a figure in the unit of y, the difference is
        relative to the largest value.

    Notes
    -----
    R computes its side from the raw values and ranks. ``stats::isoreg`` is left out if there are
    ties, and the optimiser if the set size is above 10.

    If R has the package ``survey``, the standard estimate and its error are compared wherever the
    designs coincide: for unranked and ranked set samples, strata of those, and two unranked stages.

    Examples
    --------
    >>> import pyjps
    >>> bool(pyjps.r_compat.cross_check()["passed"].all())  # doctest: +SKIP
    True
    """
    if sample is None:
        ranked, designs = _examples(), _survey.examples()
    else:
        ranked, designs = list(simple_samples(sample).values()), [sample]
    with session() as robjects:
        if not robjects.r("isTRUE(requireNamespace('Iso', quietly = TRUE))")[0]:
            raise lacking("the R package Iso")
        reference = robjects.r(files(__package__).joinpath("cross_check.R").read_text())
        differences = [_differences(one, reference) for one in ranked]
        by_survey = _with_survey(designs, robjects)
    rows = []
    for name, check in _CHECKS.items():
        if gaps := [one[name] for one in differences if name in one]:
            rows.append((name, check.r_function, float(np.max(gaps)), check.tolerance))
    table = pd.DataFrame(
        rows + by_survey, columns=["check", "r_function", "max_difference", "tolerance"]
    )
    return table.assign(passed=table["max_difference"] <= table["tolerance"])
