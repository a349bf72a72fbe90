"""The table of targets. It serves the public functions, `compare`, the command and `simulate`."""

from typing import Literal

from .base import Target
from .distribution import Distribution
from .mean import Mean, Total
from .proportion import Proportion
from .quantile import Quantile
from .variance import PopulationVariance, StratumVariances

TARGETS: dict[str, Target] = {
    target.name: target
    for target in (
        Mean(),
        Total(),
        Proportion(),
        Quantile(),
        PopulationVariance(),
        Distribution(),
        StratumVariances(),
    )
}
Quantity = Literal["mean", "total", "proportion", "quantile", "variance"]
TargetName = Literal[Quantity, "cdf", "stratum_variances"]
"""For type checkers. The table decides what is accepted."""


def quantities() -> list[str]:
    """The targets that are one number, and so are an `Estimate`."""
    return [name for name, target in TARGETS.items() if target.is_number]
