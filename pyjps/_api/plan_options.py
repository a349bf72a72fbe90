"""The options of `plan`."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Annotated, TypedDict

from .._checks import SEED, Seed
from .._designs.base import Sampling
from .._options import Option
from .._reading.options import MapOptions, TableOptions
from .._types import Count, Names
from .options import LevelOptions


class GoalOptions(TypedDict, total=False):
    """What the sample must achieve."""

    margin: Annotated[
        float | str | None,
        Option(
            "The median half-width that is wanted, as a number or as a percent of the mean, such "
            "as 10%.",
            label="Margin of error wanted",
        ),
    ]
    budget: Annotated[float | None, Option("The most to spend.")]
    effect: Annotated[
        float | None, Option("The departure from the population's mean that a test should detect.")
    ]
    power: Annotated[
        float | None,
        Option(
            "The chance that the test detects the effect, which is 0.8 by default. The level of "
            "the test is 1 minus the confidence level."
        ),
    ]
    groups: Annotated[
        Count, Option("With 2, the plan compares two groups of n units each.", default=1)
    ]


class SearchOptions(TypedDict, total=False):
    """The ranker, the costs, and the designs to try."""

    correlation: Annotated[
        float | None,
        Option(
            "The quality of the ranking in Dell and Clutter's model, from 0 (random) to 1 "
            "(perfect). By default it is the pilot's; for a small pilot, the low end of its range.",
            label="Quality of the ranking",
        ),
    ]
    measuring_cost: Annotated[
        float,
        Option(
            "The cost of measuring one unit.",
            default=1.0,
            placeholder="COST",
            label="Cost of measuring a unit",
        ),
    ]
    ranking_cost: Annotated[
        float,
        Option(
            "The cost of finding and ranking one unit.",
            default=0.0,
            placeholder="COST",
            label="Cost of ranking a unit",
        ),
    ]
    set_sizes: Annotated[
        Count | Iterable[Count],
        Option("The set sizes to try.", default=(2, 3, 4, 5), placeholder="H"),
    ]
    rng: Annotated[Seed, replace(SEED, help="The seed of the plan's simulations.", default=0)]


class PopulationOptions(TypedDict, total=False):
    """The population that is to be sampled."""

    sampling: Annotated[
        Sampling | None,
        Option("How the sets are drawn from the population. By default it is as in the pilot."),
    ]
    population_size: Annotated[
        Count | None,
        Option(
            "The number of units in the population; by default the pilot's. Unless the sampling is "
            "stated, it means sampling without replacement.",
            placeholder="N",
        ),
    ]
    y: Annotated[str | None, Option("The column or band to measure.", placeholder="COL")]
    rank_by: Annotated[
        Names | None,
        Option(
            "Columns to rank by, in place of a correlation. Each is rated, and the best is used.",
            placeholder="COL",
        ),
    ]
    by: Annotated[
        str | None, Option("For a stratified sample, the column of regions.", placeholder="COL")
    ]
    sizes: Annotated[
        Mapping[str, float] | None,
        Option(
            "For a stratified sample, the size of each region. A stratified pilot has its own.",
            placeholder="GROUP=SIZE",
        ),
    ]


class PlanOptions(
    GoalOptions, LevelOptions, SearchOptions, PopulationOptions, MapOptions, TableOptions
):
    """The options for reading apply only to a map."""
