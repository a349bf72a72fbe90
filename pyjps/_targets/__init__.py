"""The table of targets. It serves the public functions, `compare`, the command and `simulate`."""

from typing import Literal

from .base import Target
from .mean import Mean, Total
from .proportion import Distribution, Proportion
from .quantile import Quantile
from .variance import PopulationVariance, StratumVariances

TARGETS: dict[str, Target] = {
    "mean": Mean(),
    "total": Total(),
    "proportion": Proportion(),
    "quantile": Quantile(),
    "variance": PopulationVariance(),
    "cdf": Distribution(),
    "stratum_variances": StratumVariances(),
}
Quantity = Literal["mean", "total", "proportion", "quantile", "variance"]
TargetName = Literal[Quantity, "cdf", "stratum_variances"]
"""For type checkers. The table decides what is accepted."""


def quantities() -> list[str]:
    """The targets that are one number, and so are an `Estimate`."""
    return [name for name, target in TARGETS.items() if target.is_number]
