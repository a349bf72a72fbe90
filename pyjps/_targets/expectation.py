"""The mean of a function of the measurements."""

from collections.abc import Callable, Mapping

import numpy as np

from .._arrays import Array
from .._data.units import Units
from .._designs.base import Need
from .._errors import NotApplicableError
from .._fits.base import Bounds, Fit
from .._fits.fitting import fit_sample, ranked_samples
from .._fits.method_table import METHODS
from .._fits.simple import SimpleFit
from .._messages import Argument, Remedy
from .._notes import Kind, Note, Notes
from .._samples.composite import AnySample, is_censored, with_each_changed, with_values
from .._samples.domains import domain_of
from .._samples.limits import possible_values, refuse_censored
from .._samples.sample import Sample
from .mean import Mean

POINTS_TRIED = 33


class Expectation(Mean):
    """The mean of a function of the measurements, on a sample that holds the function's values."""

    name = "expectation"
    has_kaplan_meier = False

    def bind(self, method: str, options: Mapping[str, object], units: Units) -> SimpleFit:
        if METHODS[method].mirrors_ranks:
            raise NotApplicableError(
                "g(Y) need not be symmetric when Y is; if it is, make a sample of its values and "
                "estimate their mean"
            )
        return super().bind(method, options, units)


def _reversed(sample: AnySample) -> AnySample:
    def reverse(simple: Sample) -> Sample:
        changed = simple._with(simple._units.reversed())
        changed._ranked_units = simple._ranked_units  # the ranks are of y, and not of g(y)
        return changed

    return with_each_changed(sample, reverse, reverse)


def fit_function(
    sample: AnySample, g: Callable[[Array], Array], method: str, options: Mapping[str, object]
) -> Fit:
    """The fit of g(y). For a non-detect, g is tried at many points from zero to the limit."""
    if not is_censored(sample):
        fit = _fit_values(sample, g(sample.y), method, options)
        fit.sample = sample
        return fit
    refuse_censored(np.minimum(sample._censoring, 0), "the mean of a function")
    filled = possible_values(sample.y, sample._censoring, by_order=False)
    below = np.where(sample.below_limit, np.nextafter(sample.y, 0), sample.y)
    try:
        with np.errstate(all="ignore"):
            tried = np.array([*map(g, np.linspace(filled.least, below, POINTS_TRIED))])
    except (ValueError, ZeroDivisionError):
        raise NotApplicableError(
            "g has no finite value somewhere between zero and a detection limit, so the "
            "non-detects leave its mean unbounded; quantiles above the limit are unaffected"
        ) from None
    halfway = with_values(sample, filled.reported)
    fit, least, greatest = (
        _fit_values(halfway, values, method, options)
        for values in (g(filled.reported), tried.min(axis=0), tried.max(axis=0))
    )
    fit.bounds = Bounds(least, greatest, sample._censoring)
    fit.sample = sample
    return fit


def _fit_values(
    sample: AnySample, values: Array, method: str, options: Mapping[str, object]
) -> Fit:
    """The fit of the values of g(y). The ranks, or the method, follow the way that g runs."""
    changed = with_values(sample, values)
    if domain_of(sample):  # its weights suit any variable
        return fit_sample(changed, Expectation(), method, options)
    steps = np.diff(values[np.argsort(sample.y, kind="stable")])
    decreases, notes = bool((steps < 0).any() and (steps <= 0).all()), Notes()
    if decreases:
        # Reversal mirrors the rules for empty ranks; mirror the option too, to keep its meaning.
        if options.get("empty") in ("below", "above"):
            options = {**options, "empty": "above" if options["empty"] == "below" else "below"}
        text = "g decreases, so the ranks are reversed, here and in any other note."
        notes = (Note(Kind.METHOD, text),)
    elif (steps < 0).any():
        if method in ("isotonic", "moment", "likelihood") or options.get("ordered"):
            raise NotApplicableError(
                Argument("g"),
                " is not monotone, so its means by rank need not be in order, as ",
                Argument("method", method),
                " assumes",
                remedies=[
                    Remedy(ordered=None) if method == "restricted" else Remedy(method="auto")
                ],
            )
        ranked = [s for s in ranked_samples(sample) if not s.covariates]
        is_random = [not s._units.lacks(Need.RANDOM_RANKS) for s in ranked]
        if method == "auto" and any(is_random):
            method = "reduced" if all(is_random) else "standard"
            name = "reduced-set" if all(is_random) else "standard"
            notes = (Note(Kind.METHOD, f"g is not monotone, so the {name} estimator is used."),)
    fit = fit_sample(_reversed(changed) if decreases else changed, Expectation(), method, options)
    fit.notes = notes + fit.notes
    return fit
