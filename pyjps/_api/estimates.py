"""Any target in the table, by any method, on a sample of any design."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, cast

from .. import _checks as check
from .._errors import InputError, NoSpreadError
from .._fits.base import Fit
from .._fits.fitting import fit_sample
from .._fits.method_table import method_options
from .._inference.intervals.options import WITHOUT_INTERVAL, IntervalOptions
from .._messages import Argument, Message, Remedy
from .._results import Estimate
from .._samples.composite import AnySample
from .._samples.domains import select
from .._targets import TARGETS, estimation, non_detects
from .._targets.base import Target
from .._targets.ratio import ratio_of_samples
from .._types import Numbers


def fit_and_estimate(
    target: Target, sample: AnySample, options: Mapping[str, Any], at: float = 0.0
) -> Estimate:
    """``options`` are some of `EstimateOptions`, and include the method."""
    interval = IntervalOptions.checked(**options)
    sample = select(sample, options.get("of"), options.get("domain"))
    method, of_method = options["method"], method_options(options)
    if interval.interval == "kaplan_meier" and target.has_kaplan_meier:
        fit = non_detects.kaplan_meier_fit(target, sample, method, of_method)
    else:
        fit = fit_sample(sample, target, method, of_method)
    return estimation.estimate(target, fit, method, interval, options.get("rng"), at)


def fit_selected(target: Target, sample: AnySample, options: Mapping[str, Any]) -> Fit:
    """Apply a call's method to the column and the domain that it selects."""
    selected = select(sample, options["of"], options["domain"])
    return fit_sample(selected, target, options["method"], method_options(options))


def estimate(
    quantity: str, sample: AnySample, *, p: Numbers | None = None, **options: Any
) -> Estimate:
    """Estimate the target of this name. ``options`` are as for `fit_and_estimate`."""
    target = TARGETS[quantity]
    if p is not None and target.point != "p":
        raise InputError(
            Argument("p"), " is the level of a quantile", remedies=[Remedy(quantity="quantile")]
        )
    interval, points = IntervalOptions.checked(**options), target.points(p)
    for name, usual in vars(IntervalOptions()).items():
        if name not in target.arguments and getattr(interval, name) != usual:
            raise InputError(f"the {quantity} does not take ", Argument(name))
    if len(points) != 1:
        raise InputError(Argument("p"), f" must be one number, not {p!r}")
    return fit_and_estimate(target, sample, {"method": "auto"} | options, float(points[0]))


def estimate_ratio(
    numerator: AnySample,
    denominator: AnySample,
    method: str,
    options: Mapping[str, object],
    interval: IntervalOptions,
) -> Estimate:
    """The two samples are the same units, with different values."""
    if interval.interval is not None:
        check.choice(interval.interval, "interval", ("auto", "conservative", "t"))
    check.choice(interval.standard_error, "standard_error", ("auto", "jackknife"))
    result = ratio_of_samples(numerator, denominator, method, options, interval)
    names = numerator.name, denominator.name
    return replace(result, quantity="ratio of {} to {}".format(*names)) if all(names) else result


def or_explanation(
    find: Callable[..., Estimate], quantity: str, n: int, **arguments: object
) -> Estimate:
    """A domain that is too small for an interval gets its estimate alone, and the reason."""
    try:
        return find(**arguments)
    except NoSpreadError as refusal:
        # The estimate alone is given anyway, so that remedy is not repeated.
        others = [remedy for remedy in refusal.message.remedies if remedy != WITHOUT_INTERVAL]
        cause = refusal.message.with_remedies(others)
        text = Message("There is no interval: ", cause, ".")
    try:
        alone = find(**arguments | {"interval": None})
    except NoSpreadError:
        text = Message("There is no estimate: ", cause, ".")
        method = "calibrated" if arguments["method"] == "auto" else str(arguments["method"])
        level = cast(float, arguments.get("confidence_level", IntervalOptions().confidence_level))
        alone = Estimate(math.nan, None, None, method, quantity, level, None, n)
    return replace(alone, notes=(text, *alone.notes), warnings=(text, *alone.warnings))
