"""Estimators of the variance of a mean, and the default for each method and design."""

from typing import Literal

import numpy as np

from .._arrays import Array, blocks
from .._errors import NotApplicableError
from .._estimators.base import Estimator
from .._estimators.plugin import binary_variances, plugin_variances
from .._estimators.reduced import Reduced, estimated_limiting_variance
from .._estimators.standard import SampleMean, Standard, empirical_variances, within_squares
from .._estimators.unbiased import Form, unbiased_variance
from .._estimators.units import Units
from .jackknife import Variance, jackknife, pooled

Formula = Literal[
    "unbiased",
    "equation_4",
    "equation_5",
    "empirical",
    "plugin",
    "binomial",
    "asymptotic",
    "unranked",
]

REFIT_LIMIT = 10**6
"""A refitting jackknife costs n^2 H. Past this the standard mean's variance takes its place."""
TINY = 1e-24
"""A variance below this share of the sample's own is rounding error."""


def effective_size(units: Units) -> float:
    """The size of a simple random sample that is as precise if the ranks are useless."""
    if units.design.kind == "jps":
        return units.n
    return units.set_size**2 / sum(1 / len(stratum) for stratum in units.design_strata())


def unranked(units: Units) -> Variance:
    """s^2/n, which claims no gain from the ranks."""
    scale = units.design.correction(units.n) / effective_size(units)
    centre = units.y.mean(axis=1, keepdims=True)
    squares = [((units.y[:, part] - centre) ** 2).sum(axis=1) for part in blocks(units.n, 1)]
    return Variance(np.sum(squares, axis=0) / (units.n - 1) * scale, units.df)


def _stratified(units: Units, variances: Array) -> Variance:
    """The sum of sigma_h^2 / (n_h H^2), with the finite population correction."""
    parts = variances / (units.counts * units.set_size**2) * units.design.correction(units.n)
    return Variance(parts.sum(axis=-1), units.df)


def population_variance(counts: Array, sums: Array, squares: Array) -> Array:
    """The variance of the standard CDF estimate, with every stratum occupied."""
    means = sums / counts
    return (within_squares(counts, sums, squares) / counts).mean(axis=-1) + means.var(axis=-1)


def _empirical(units: Units) -> Variance:
    """Chen and Lim (6). Without replacement, subtracting S^2/N keeps it unbiased."""
    totals = units.totals(3)
    parts = empirical_variances(*totals) / (totals[0] * units.set_size**2)
    value, df = pooled(parts, totals[0] - 1)
    finite = (population_variance(*totals) + value) * units.design.inverse_population
    return Variance(value - finite, df)


def _unbiased(units: Units, form: Form = "default") -> Array:
    counts, sums, squares = units.totals(3)
    return unbiased_variance(counts, sums, squares, units.design, form)


def _plugin(units: Units, binary: bool) -> Array:
    if binary:
        return binary_variances(Standard().estimate(units), units.set_size)
    return plugin_variances(units)


def is_standard(estimator: Estimator, units: Units) -> bool:
    """Whether the estimate is the standard mean of one ranker's whole ranks."""
    return units.is_plain and isinstance(estimator, Standard)


def _require(condition: object, formula: str, need: str) -> None:
    if not condition:
        raise NotApplicableError(f"the {formula!r} variance needs {need}; the default applies")


def by_formula(formula: Formula, estimator: Estimator, units: Units, binary: bool) -> Variance:
    """A named variance formula. ``binary`` says that y is an indicator."""
    if formula == "unranked":
        return unranked(units)
    if formula == "asymptotic":
        _require(
            isinstance(estimator, Reduced | Standard), formula, "method 'reduced' or 'standard'"
        )
        _require(units.design.kind == "jps", formula, "a JPS sample")
        limit = estimated_limiting_variance(
            units, getattr(estimator, "reduced_size", units.set_size)
        )
        return Variance(limit / units.n * units.design.correction(units.n), units.df)
    _require(
        is_standard(estimator, units), formula, "method 'standard' and one ranker with no ties"
    )
    counts = units.counts
    if (formula == "unbiased" and units.design.kind == "jps") or formula.startswith("equation"):
        if formula != "unbiased":
            _require(units.design.kind == "jps", formula, "a JPS sample")
            _require(
                units.design.sampling == "without_replacement",
                formula,
                "sampling without replacement",
            )
        _require((counts.max(axis=1) > 1).all(), formula, "a stratum with two units or more")
        form: Form = "default" if formula == "unbiased" else formula  # type: ignore[assignment]
        return Variance(_unbiased(units, form), units.df)
    _require(counts.min() > 0, formula, "every stratum to be occupied")
    if formula == "plugin":
        return _stratified(units, _plugin(units, binary))
    _require(counts.min() > 1, formula, "two units or more in every stratum ('plugin' does not)")
    if formula == "binomial":
        _require(binary, formula, "a proportion")
        p = units.totals(2)[1] / counts
        return _stratified(units, p * (1 - p))
    return _empirical(units)


def _for_rss(estimator: Estimator, units: Units, notes: list[str]) -> Variance:
    first = units.ranker(0)
    if first.counts.min() < 2:
        notes.append(
            "A stratum has one unit, so its variance is Chen and Lim's plug-in estimate. That "
            "assumes perfect ranking, and is too small if the ranking is poor; "
            "standard_error='unranked' is the cautious choice."
        )
        own = empirical_variances(*first.totals(3))
        return _stratified(first, np.where(first.counts > 1, own, plugin_variances(first)))
    if is_standard(estimator, units) or isinstance(estimator, SampleMean):
        return _empirical(first)
    return jackknife(estimator, units)


def _for_jps(estimator: Estimator, units: Units, notes: list[str]) -> Variance:
    if isinstance(estimator, SampleMean):
        return unranked(units)
    if not is_standard(estimator, units):
        return jackknife(estimator, units)
    value = _unbiased(units)
    failed = ~(value > 0) | ((units.counts > 0).sum(axis=1) < min(2, units.set_size))
    if failed.any():
        notes.append(
            "The unbiased variance needs two occupied strata, and one with two different values; "
            "the jackknife is used in its place."
        )
        value[failed] = jackknife(estimator, units.subset_of_batch(failed)).value
    return Variance(value, units.df)


def default(estimator: Estimator, units: Units, notes: list[str]) -> Variance:
    """The variance that suits this method and design. Fallbacks are added to ``notes``."""
    if not estimator.from_totals and units.n**2 * units.set_size > REFIT_LIMIT:
        notes.append(
            "At this size the standard error is that of the standard mean, which has the same "
            "limit; standard_error='jackknife' refits instead, slowly."
        )
        estimator = Standard()
    if units.design.kind == "rss":
        return _for_rss(estimator, units, notes)
    return _for_jps(estimator, units, notes)


def never_zero(variance: Variance, units: Units, notes: list[str]) -> Variance:
    """Replace a variance of zero or less, which unequal values cannot honestly have."""
    plain = unranked(units)
    false_zero = ~(variance.value > TINY * plain.value) & (plain.value > 0)
    if not false_zero.any():
        return variance
    notes.append(
        "The estimated variance was not positive, although the values differ; "
        "that of an unranked sample is used in its place."
    )
    return Variance(*(np.where(false_zero, a, b) for a, b in zip(plain, variance, strict=True)))
