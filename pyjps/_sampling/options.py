"""The options that say how to draw a simulated sample."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, TypeAlias, TypedDict

from numpy.typing import ArrayLike

from .._checks import SEED, Seed
from .._designs import DesignName, schemes
from .._designs.base import Sampling
from .._options import Operand, Option
from .._types import Count
from .populations import PopulationSource
from .rankers import Ranking

Covariates: TypeAlias = str | float | Sequence[str | float]
"""One covariate or several. Each is the name of a column, or a correlation to simulate."""

POPULATION_TYPES = "str, SciPy distribution, array_like, DataFrame or dict"
POPULATION = Operand(
    "What to sample from: a distribution or its name, such as normal(50, 4), the values of a "
    "finite population, or a table with a row for each unit.",
    type_name=POPULATION_TYPES,
)
Source = Annotated[PopulationSource, POPULATION]
SAMPLE_SIZE = Option("The number of units to measure.", placeholder="N")
SET_SIZE = Option("The number of units, H, in each comparison set.", placeholder="H")
DESIGN = Option("Judgment post-stratification or ranked set sampling.", default="jps")
RANKING = Option(
    "How the sets are ranked: perfect, random, reversed, a correlation, a column of the table, or "
    "a model of a ranker. A list gives one ranker for each item, and all of them rank the same "
    "sets.",
    default="perfect",
    type_name="str, float, ranker or list of these",
)
SAMPLING = Option(
    "With independent, each set is returned to the population before the next is drawn (Ozturk and "
    "Kravchuk's design D1), and with without_replacement it is not (D2). With superpopulation, a "
    "finite population is drawn first.",
    default="independent",
)
MeasuredColumn = Annotated[
    str | None,
    Option(
        "The table's column to measure. The package's data sets know their own.", placeholder="COL"
    ),
]
DrawSeed = Annotated[
    Seed, replace(SEED, help="The seed of the random numbers, which makes the result repeatable.")
]


class DrawOptions(TypedDict, total=False):
    """How the sets of any design are drawn and ranked."""

    ranking: Annotated[Ranking, RANKING]
    rank_by: Annotated[
        Covariates | None,
        Option(
            "Columns to rank by, in place of a ranker. The sample keeps their values for every "
            "unit of its sets. A correlation in place of a name simulates such a covariate.",
            placeholder="COL",
        ),
    ]
    frame: Annotated[
        bool,
        Option("Whether the sample also keeps the whole population's covariates.", default=False),
    ]
    y: MeasuredColumn
    sampling: Annotated[Sampling, SAMPLING]
    population_size: Annotated[
        Count | None,
        Option(
            "The number of units in the population. It is needed only for a superpopulation.",
            placeholder="N",
        ),
    ]


class RssOptions(DrawOptions, total=False):
    """Those, and which ranks an RSS measures."""

    allocation: Annotated[
        ArrayLike | None,
        Option(
            "For an RSS, the number of units to measure at each rank, from the lowest.",
            placeholder="COUNT",
        ),
    ]
    scheme: Annotated[
        str | None, Option(f"For a modified RSS, its name: {schemes.NAMES}.", placeholder="NAME")
    ]


class SamplerOptions(RssOptions, total=False):
    """Those, and the design."""

    design: Annotated[DesignName, DESIGN]
