"""The analysis of a stratified sample: its parts' analyses, weighted by their shares."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _checks as check
from .._arrays import Array
from .._data.scale import Scale
from .._data.units import Units
from .._designs.jps import JPS
from .._errors import InputError, NotApplicableError
from .._fits.simple import Strata
from .._inference.diagnostics import sample_checks
from .._inference.intervals import proportions
from .._inference.intervals.mean import (
    Inference,
    IntervalOptions,
    require_plain,
    rescale,
    sum_independent,
    t_interval,
)
from .._notes import Kind, Note, labelled_by_part
from .._origin import error_context
from .._samples.sample import units_of
from .._targets import TARGETS
from .fitting import Analysis

_MEANS = ("mean", "total")


def wilson_for(p: Array, size: Array, df: Array, interval_options: IntervalOptions) -> Inference:
    """A proportion that is as precise as one from ``size`` unranked units."""
    if not interval_options.interval == interval_options.standard_error == "auto":
        raise NotApplicableError("this proportion has only the default interval and standard error")
    low, high = proportions.wilson(p, size, interval_options)
    return Inference(p, proportions.standard_error(p, size, low, high), low, high, df, size=size)


@dataclass(frozen=True)
class StratifiedAnalysis(Analysis):
    parts: dict[str, Analysis]

    @classmethod
    def of(cls, quantity: str, sample: Any, method: str, options: Mapping[str, Any]) -> Analysis:
        if quantity not in (*_MEANS, "proportion", "quantile", "cdf"):
            raise NotApplicableError(f"a stratified sample gives no {quantity}; its parts do")
        parts = {}
        for name, part in sample.parts.items():
            with error_context(f"stratum {name!r}"):
                TARGETS[quantity].require(units_of(part), interval=False)
                parts[name] = Analysis.of(
                    "mean" if quantity in _MEANS else quantity, part, method, options
                )
        sizes = np.array(list(sample.sizes.values()))
        notes = labelled_by_part({name: part.fit.notes for name, part in parts.items()})
        strata = Strata([part.fit for part in parts.values()], sizes / sizes.sum(), notes)
        return cls(quantity, method, sample, strata, Scale(), parts)

    @classmethod
    def applicable(cls, quantity: str, sample: Any) -> list[str]:
        each = []
        for name, part in sample.parts.items():
            with error_context(f"stratum {name!r}"):
                each.append(Analysis.applicable(quantity, part))
        return [method for method in each[0] if all(method in methods for methods in each)]

    @property
    def result_scale(self) -> Scale:
        if self.quantity != "total":
            return Scale()
        if self.sample.population_size is None:
            raise InputError("a total needs the sample's population_size (--population-size)")
        return Scale(0.0, self.sample.population_size)

    def estimate(self, at: float = 0.0) -> Array:
        if self.quantity == "quantile":
            return TARGETS["quantile"].estimate(self.fit, at)
        each = [part.scale.restore(part.estimate()) for part in self.parts.values()]
        return np.clip([self.fit.shares @ each], min(each), max(each))

    def _mean_of(self, name: str, interval_options: IntervalOptions) -> Inference:
        part = self.parts[name]
        if np.ptp(part.sample.y) > 0:
            found = part.in_own_units(interval_options)
            # Other strata make up for a small one, but not for a lone unit.
            return found._replace(
                notes=tuple(
                    n
                    for n in found.notes
                    if n not in sample_checks.check_sample_size(part.fit.units)
                )
            )
        text = "Every value is the same, so this stratum adds nothing to the standard error."
        zero, notes = np.zeros(1), (*part.fit.notes, Note(Kind.COVERAGE, text))
        return t_interval(
            part.sample.y[:1], zero, (zero, zero), part.fit.df, interval_options, notes
        )

    def infer(
        self, interval_options: IntervalOptions, rng: check.Seed = 0, at: float = 0.0
    ) -> Inference:
        require_plain(interval_options, "a stratified sample")
        for name, part in self.parts.items():
            with error_context(f"stratum {name!r}"):
                sample_checks.require_two_units(part.fit.units)
        values = np.hstack([part.y for part in self.sample.parts.values()])
        pooled_units = Units(JPS(1), values[None], np.zeros((1, len(values), 1), int))
        TARGETS[self.quantity].require(pooled_units, interval=True)
        notes = self.fit.notes
        if self.quantity not in _MEANS:
            self.fit.is_exact(interval_options.interval)
        if self.quantity == "quantile":
            found = TARGETS["quantile"].infer(self.fit, at, interval_options, check.generator(rng))
        elif self.quantity == "proportion":
            found = wilson_for(
                self.estimate(),
                self.fit.effective_size_at(np.array([0.5])),
                self.fit.df,
                interval_options,
            )
        else:
            each = {name: self._mean_of(name, interval_options) for name in self.parts}
            found = sum_independent(
                [*map(rescale, each.values(), self.fit.shares)], interval_options
            )
            notes = labelled_by_part({name: one.notes for name, one in each.items()})
        return found._replace(
            notes=notes + found.notes + sample_checks.check_sample_size(pooled_units)
        )
