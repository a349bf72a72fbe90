"""The options of `simulate`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Annotated, TypeAlias, TypedDict

from .._api.options import INTERVAL, QUANTILE_LEVELS, ErrorOptions, LevelOptions
from .._fits.method_table import MethodOptions
from .._inference.intervals.options import Interval
from .._options import Option
from .._sampling.options import POPULATION_TYPES, DrawSeed, SamplerOptions
from .._sampling.populations import PopulationSource
from .._targets import TargetName
from .._types import Count, Numbers
from .experiments import OwnMethod
from .rank_targets import RankTargetName
from .workers import WorkerSource

MethodSpecification: TypeAlias = str | OwnMethod | Mapping[str, object]


class ExperimentOptions(TypedDict, total=False):
    """What is estimated, by which methods, and how often."""

    methods: Annotated[
        MethodSpecification | Sequence[MethodSpecification] | None,
        Option(
            "The names of methods, or functions from a sample to a number. By default a few that "
            "suit the target are compared.",
            type_name="str, callable, list or dict",
        ),
    ]
    replicates: Annotated[Count, Option("The number of samples to simulate.", default=10_000)]
    target: Annotated[
        TargetName | RankTargetName,
        Option(
            "What is estimated. The shift is that of the rank-sum test, and the centre is that of "
            "the signed-rank test.",
            default="mean",
        ),
    ]
    truth: Annotated[
        Numbers | None,
        Option(
            "If a function draws the samples, the target's true value, or one for each level or "
            "threshold."
        ),
    ]
    against: Annotated[
        PopulationSource | None,
        Option(
            "The second group's population, for the shift and the AUC. By default it is the same "
            "as the first's.",
            type_name=POPULATION_TYPES,
        ),
    ]
    p: Annotated[Numbers | None, QUANTILE_LEVELS]
    at: Annotated[Numbers | None, Option("The thresholds of the target cdf.")]
    coverage: Annotated[
        bool,
        Option("Whether to add the intervals' coverage, mean width and mean score.", default=False),
    ]
    interval: Annotated[
        Interval | None,
        replace(INTERVAL, help="The kind of interval. Naming one implies coverage.", default=None),
    ]


class RunOptions(TypedDict, total=False):
    """How the work is done."""

    rng: DrawSeed
    workers: Annotated[
        WorkerSource,
        Option(
            "The number of workers, or what to run on, such as the address of a Dask scheduler.",
            default=1,
            type_name="int, str, executor, or Dask client or cluster",
        ),
    ]
    progress: Annotated[
        bool | None,
        Option(
            "Whether to show a progress bar. By default it appears in a terminal, after a second."
        ),
    ]


class SimulationOptions(
    ExperimentOptions, SamplerOptions, LevelOptions, ErrorOptions, RunOptions, MethodOptions
):
    """Everything that `simulate` takes by name alone."""
