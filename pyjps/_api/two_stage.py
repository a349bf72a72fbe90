"""The analysis of a two-stage sample: its clusters' estimated totals, as a sample of their own."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtri

from .. import _checks as check
from .._arrays import Array, divide
from .._data.scale import Scale
from .._errors import InputError, NotApplicableError
from .._inference.diagnostics import sample_checks
from .._inference.intervals.mean import (
    Inference,
    IntervalOptions,
    require_plain,
    rescale,
    sum_independent,
    t_interval,
)
from .._notes import Kind, Note, labelled_by_part, prefixed
from .._origin import error_context
from .._samples.composite import TwoStage
from .._samples.sample import Sample, units_of
from .fitting import Analysis
from .stratified import wilson_for


def uses_ratio(sample: TwoStage, quantity: str, method: str) -> bool:
    """The expansion of the clusters' totals is unbiased, but pays for any spread in their sizes.

    So ``auto`` takes the ratio of totals to sizes wherever it can.
    """
    if sample.clusters is None:
        return True
    return quantity != "total" if sample.population_size is None else method == "auto"


def _cluster_values(
    sample: TwoStage, totals: Array, quantity: str, method: str
) -> tuple[Array, float]:
    """A value for each cluster whose mean is the target, and what it multiplies the total by.

    A ratio is in its linear form.
    """
    clusters, units, first = sample.clusters, sample.population_size, units_of(sample.first_stage)
    is_total = quantity == "total"
    if is_total and clusters is None and units is None:
        raise InputError("a total needs clusters, the number in the population, or population_size")
    if clusters is not None and not uses_ratio(sample, quantity, method):
        factor = clusters if is_total or units is None else clusters / units
        return factor * totals, factor
    first.require_every_rank()
    weights = first.weights
    size, whole = weights @ first.y[0], units if is_total and units else 1
    ratio = weights @ totals / size
    return whole * (ratio + (totals - ratio * first.y[0]) / size), whole / size


@dataclass(frozen=True)
class TwoStageAnalysis(Analysis):
    """``method`` applies to the clusters. Within each, the unbiased standard mean is used."""

    clusters: Analysis
    within: dict[str, Analysis]
    factor: float

    @classmethod
    def of(cls, quantity: str, sample: Any, method: str, options: Mapping[str, Any]) -> Analysis:
        if quantity not in ("mean", "total", "proportion"):
            raise NotApplicableError(
                f"a two-stage sample gives a mean, total or proportion, but no {quantity}"
            )
        within = {}
        for name, part in sample.parts.items():
            with error_context(f"cluster {name!r}"):
                if quantity == "proportion":
                    sample_checks.require_binary(units_of(part))
                within[name] = Analysis.of("mean", part, "standard", {})
        first = units_of(sample.first_stage)
        totals = first.y[0] * [one.scale.restore(one.estimate()) for one in within.values()]
        values, factor = _cluster_values(sample, totals, quantity, method)
        units = first.with_y(values[None])
        units.memo("doubts", lambda: sample_checks.check_ranks(first.with_y(totals[None])))
        with error_context("the first stage"):
            clusters = Analysis.of("mean", Sample._of(units), method, options)
        # A check that errs once in a hundred would often err in one of many clusters.
        doubts = labelled_by_part({name: part._warnings for name, part in sample.parts.items()})
        notes = doubts + prefixed("First stage", clusters.fit.notes)
        if any(part.covariates for part in sample.parts.values()):
            notes += (Note(Kind.METHOD, "Within clusters, covariates count only by their ranks."),)
        return cls(
            quantity,
            method,
            sample,
            clusters.fit._replace(notes=notes),
            Scale(),
            clusters,
            within,
            factor,
        )

    @classmethod
    def applicable(cls, quantity: str, sample: Any) -> list[str]:
        found = Analysis.applicable("mean", sample.first_stage)
        return found if sample.first_stage.set_size > 1 else ["auto", "standard"]

    @property
    def result_scale(self) -> Scale:
        return Scale()

    def estimate(self, at: float = 0.0) -> Array:
        value = np.array([self.clusters.scale.restore(self.clusters.estimate())])
        return np.clip(value, 0, 1) if self.quantity == "proportion" else value

    def _second_stage(self, interval_options: IntervalOptions) -> Inference:
        """The share of the variance within clusters that the first stage's correction took away."""
        first, zero = self.fit.units, np.zeros(1)
        parts = [t_interval(zero, zero, (zero, zero), first.df, interval_options, ())]
        if not first.design.inverse_population:
            return parts[0]
        shares = np.sqrt(first.weights * first.design.inverse_population)
        for (name, one), share in zip(self.within.items(), shares, strict=True):
            with error_context(f"cluster {name!r}"):
                if one.sample.n < self.sample.sizes[name]:
                    sample_checks.require_two_units(one.fit.units)
                if np.ptp(one.sample.y) > 0:
                    found = one.in_own_units(IntervalOptions("t"))._replace(estimate=zero)
                    parts.append(rescale(found, share * self.factor * self.sample.sizes[name]))
        return sum_independent(parts, interval_options)

    def _of_mean(self, interval_options: IntervalOptions) -> Inference:
        with error_context("the first stage"):
            between = self.clusters.in_own_units(interval_options)
        told = (*self.clusters.fit.notes, *sample_checks.check_sample_size(self.fit.units))
        notes = prefixed("First stage", (n for n in between.notes if n not in told))
        return sum_independent(
            [between, self._second_stage(interval_options)], interval_options
        )._replace(notes=notes)

    def _of_proportion(self, interval_options: IntervalOptions) -> Inference:
        first, p = self.fit.units, self.estimate()
        if np.ptp(self.clusters.sample.y) < 1e-12 or not 0 < p[0] < 1:
            # With no spread to go by, each cluster counts as one unit.
            return wilson_for(p, np.array([first.effective_size]), first.df, interval_options)
        found = self._of_mean(interval_options)
        # Few clusters make the variance itself uncertain, so Wilson's z becomes t.
        shrinkage = (ndtri(interval_options.tail) / interval_options.critical_value(found.df)) ** 2
        size = divide(p * (1 - p), found.standard_error**2, 1e12) * shrinkage
        wilson = wilson_for(p, size, found.df, interval_options)
        return found._replace(estimate=p, low=wilson.low, high=wilson.high, size=size)

    def infer(
        self, interval_options: IntervalOptions, rng: check.Seed = 0, at: float = 0.0
    ) -> Inference:
        require_plain(interval_options, "a two-stage sample")
        count, notes = self.fit.units.n, self.fit.notes
        if count < 2:
            raise NotApplicableError("one cluster gives no standard error or interval")
        if count < sample_checks.FEW_UNITS:
            text = f"With only {count} clusters, the interval cannot be trusted fully."
            notes += (Note(Kind.COVERAGE, text),)
        found = (self._of_proportion if self.quantity == "proportion" else self._of_mean)(
            interval_options
        )
        return found._replace(notes=notes + found.notes)
