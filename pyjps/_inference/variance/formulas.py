"""The variance of a mean by each of the formulas that a user can name."""

import numpy as np

from ..._arrays import Array, average, blocks, dot
from ..._data.units import Units
from ..._designs.base import Need
from ..._designs.jps_variance import unbiased_variance
from ..._designs.rank_variances import Formula, Variance
from ..._designs.rss import RSS
from ..._errors import NotApplicableError
from ..._estimators.base import Estimator
from ..._estimators.plugin import binary_variances, plugin_variances
from ..._estimators.reduced import estimated_limiting_variance
from ..._estimators.standard import Standard
from ..._messages import Remedy


def unranked(units: Units) -> Variance:
    """s^2/n, which claims no gain from the ranks."""
    return units.memo("unranked", lambda: _unranked(units))


def _unranked(units: Units) -> Variance:
    scale = units.design.correction(units.n) / units.effective_size
    centre, squares = average(units.y, keepdims=True), np.zeros(units.batch)
    for part in blocks(units.n, 1):
        deviations = units.y[:, part] - centre
        squares += dot(deviations, deviations)
    return Variance(squares * (scale / max(units.n - 1, 1)), units.df, "unranked")


def _of_rank_variances(units: Units, variances: Array, formula: Formula) -> Variance:
    """The sum of sigma_h^2 / (n_h H^2), with the finite population correction."""
    parts = variances / (units.counts * units.set_size**2) * units.design.correction(units.n)
    return Variance(parts.sum(axis=-1), units.df, formula)


def _require(condition: object, formula: str, need: str) -> None:
    if not condition:
        raise NotApplicableError(
            f"the {formula!r} variance needs {need}", remedies=[Remedy(standard_error="auto")]
        )


def by_formula(formula: Formula, estimator: Estimator, units: Units, binary: bool) -> Variance:
    """A named variance formula. ``binary`` says that y is an indicator."""
    if formula == "unranked":
        return unranked(units)
    design, is_jps = units.design, not units.lacks(Need.RANDOM_RANKS)
    if formula == "asymptotic":
        _require(formula in estimator.formulas, formula, "the reduced-set or the standard mean")
        _require(is_jps, formula, "a JPS sample")
        limit = estimated_limiting_variance(
            units, getattr(estimator, "reduced_size", units.set_size)
        )
        return Variance(limit / units.n * design.correction(units.n), units.df, formula)
    plain = formula in estimator.formulas and units.is_single_ranking
    _require(plain, formula, "the standard mean, and one ranker with no ties")
    counts, sums, squares = units.totals(3)
    if formula in ("equation_4", "equation_5"):
        _require(is_jps, formula, "a JPS sample")
        _require(design.sampling == "without_replacement", formula, "sampling without replacement")
    if is_jps and formula in ("unbiased", "equation_4", "equation_5"):
        _require((counts.max(axis=1) > 1).all(), formula, "a rank with two units or more")
        return Variance(
            unbiased_variance(counts, sums, squares, design, formula), units.df, formula
        )
    _require(counts.min() > 0, formula, "every rank to be occupied")
    if formula == "plugin" and binary:
        units.require_ordinary_ranking("the plug-in variance")
        return _of_rank_variances(
            units, binary_variances(Standard().estimate(units), units.set_size), formula
        )
    if formula == "plugin":
        return _of_rank_variances(units, plugin_variances(units), formula)
    _require(counts.min() > 1, formula, "two units or more of every rank, unlike the plug-in one")
    if formula == "binomial":
        _require(binary, formula, "a proportion")
        return _of_rank_variances(units, sums / counts * (1 - sums / counts), formula)
    given_ranks = RSS(design.set_size, design.sampling, design.population_size)
    return given_ranks.standard_variance(counts, sums, squares)
