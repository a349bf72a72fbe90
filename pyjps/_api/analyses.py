"""From any kind of sample, a method and a target, to an analysis."""

from collections.abc import Mapping
from typing import Any

from .. import _checks as check
from .._errors import InputError
from .._inference.intervals.mean import IntervalOptions
from .._results import Estimate
from .._samples.composite import AnySample, Stratified, TwoStage
from .._targets import TARGETS
from .._targets.base import Target
from .fitting import Analysis
from .stratified import StratifiedAnalysis
from .two_stage import TwoStageAnalysis

_COMPOSITES: dict[type, type[Analysis]] = {
    Stratified: StratifiedAnalysis,
    TwoStage: TwoStageAnalysis,
}


def analysis_of(
    quantity: str, sample: AnySample, method: str, options: Mapping[str, Any]
) -> Analysis:
    return _COMPOSITES.get(type(sample), Analysis).of(quantity, sample, method, options)


def applicable(quantity: str, sample: AnySample) -> list[str]:
    """The methods that `compare` shows."""
    return _COMPOSITES.get(type(sample), Analysis).applicable(quantity, sample)


def estimate(
    quantity: str,
    sample: AnySample,
    *,
    method: str = "auto",
    p: Any = None,
    rng: check.Seed = None,
    **arguments: Any,
) -> Estimate:
    """Any target by any method. ``arguments`` are the interval's options, and the method's."""
    target = TARGETS[quantity]
    asked = {name: arguments.pop(name) for name in list(arguments) if name in Target.arguments}
    if p is not None and target.point != "p":
        raise InputError("p is the level of a quantile; pass quantity='quantile' with it")
    if extra := asked.keys() - set(target.arguments):
        raise InputError(f"the {quantity} does not take {check.listing(extra)}")
    options, points = IntervalOptions.checked(**asked), target.points(p)
    if len(points) != 1:
        raise InputError(f"p must be one number, not {p!r}")
    return analysis_of(quantity, sample, method, arguments).result(options, rng, float(points[0]))
