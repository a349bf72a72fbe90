"""The options that several analyses share."""

from typing import TYPE_CHECKING, Annotated, Literal, TypedDict

from .._checks import SEED, Seed
from .._fits.method_table import Method, MethodOptions
from .._inference.intervals.options import Alternative, Interval, IntervalOptions, StandardError
from .._options import Operand, Option
from .._samples.composite import AnySample
from .._targets import Quantity
from .._types import Column, Condition, Count

if TYPE_CHECKING:
    from matplotlib.axes import Axes

COLUMN = "str or array_like"
Data = Annotated[AnySample, Operand("The measured values, with their ranks and design.")]

Canvas = Annotated[
    "Axes | None",
    Operand(
        "The axes to draw on. By default a new figure is made.", type_name="matplotlib.axes.Axes"
    ),
]

OtherColumn = Annotated[
    Column | None,
    Option(
        "Another of the sample's columns, to analyse in place of the one that was ranked for. It "
        "is named, or has a value for each unit.",
        placeholder="COL",
        type_name=COLUMN,
    ),
]
Subgroup = Annotated[
    Condition | None,
    Option(
        "The subgroup to estimate for: a truth value for each unit, the name of a column of them, "
        "or the levels that some columns must have.",
        placeholder="COL",
        type_name="str, array_like or dict",
    ),
]
Estimator = Annotated[
    Method,
    Option(
        "The estimator. The default suits the design; for a subgroup or another column it is "
        "calibrated, and only a weighted mean applies.",
        default="auto",
        placeholder="METHOD",
        type_name="str",
    ),
]
ConfidenceLevel = Annotated[
    float,
    Option(
        "The confidence level, between 0 and 1.",
        default=IntervalOptions.confidence_level,
        placeholder="LEVEL",
        r_name="conf.level",
    ),
]
Sides = Annotated[
    Alternative,
    Option(
        "With less, the interval is an upper limit alone, and a test's alternative is that the "
        "quantity is below its null value. With greater, they are a lower limit and above it.",
        default=IntervalOptions.alternative,
    ),
]
Rng = Annotated[Seed, SEED]
AnyQuantity = Annotated[
    Quantity | None,
    Option(
        "What to estimate. By default it is the mean, or a quantile if a level is given.",
        label="Estimate",
    ),
]
NullValue = Annotated[
    float, Option("The value under the null hypothesis.", placeholder="VALUE", flag="--null")
]
_LEVEL = "The level of a quantile, strictly between 0 and 1. That of the median is 0.5."
QUANTILE_LEVEL = Option(_LEVEL, placeholder="P", flag="--quantile")
QUANTILE_LEVELS = Option(f"{_LEVEL} There may be several.", placeholder="P", flag="--quantile")
INTERVAL = Option(
    "The kind of interval. The default suits the quantity, and uses no random numbers.",
    default=IntervalOptions.interval,
    placeholder="KIND",
)
RESAMPLES = Option(
    "The number of resamples, if the bootstrap is used.",
    default=IntervalOptions.n_resamples,
    placeholder="COUNT",
    flag="--resamples",
)
StudentInterval = Literal["auto", "conservative", "t"]


class SelectionOptions(TypedDict, total=False):
    """Which of a sample's columns and units to analyse."""

    of: OtherColumn
    domain: Subgroup


class MethodChoice(TypedDict, total=False):
    method: Estimator


class LevelOptions(TypedDict, total=False):
    """What every interval and test takes."""

    confidence_level: ConfidenceLevel
    alternative: Sides


class ErrorOptions(TypedDict, total=False):
    """How a standard error is found."""

    standard_error: Annotated[
        StandardError,
        Option(
            "How the standard error is found. The default picks the formula that suits the method "
            "and the design.",
            default=IntervalOptions.standard_error,
            placeholder="HOW",
        ),
    ]
    n_resamples: Annotated[Count, RESAMPLES]


class InferenceOptions(LevelOptions, ErrorOptions, total=False):
    """Everything that can be asked of an estimate's interval."""

    interval: Annotated[Interval | None, INTERVAL]
    rng: Rng


class EstimateOptions(SelectionOptions, MethodChoice, InferenceOptions, MethodOptions):
    """Those of an estimate by one method."""


class ComparisonOptions(SelectionOptions, InferenceOptions, MethodOptions):
    """Those of an estimate by several methods."""


class DifferenceOptions(MethodChoice, LevelOptions, MethodOptions):
    """Those of a test that needs no resampling."""


class HypothesisOptions(SelectionOptions, DifferenceOptions):
    """Those of a test on one sample."""
