"""The options of `field_sheet`, and of the functions that write a file."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Literal, TypedDict

from numpy.typing import ArrayLike

from .._checks import SEED, Seed
from .._designs import DesignName, schemes
from .._options import Option
from .._reading.options import ListOptions
from .._types import Count, Names, TableSource
from .._writing import OVERWRITE

Overwrite = Annotated[bool, OVERWRITE]
SampleSize = Annotated[
    Count | Mapping[str, Count] | None,
    Option(
        "The number of units to measure. If there are groups, it is the number in each.",
        label="Units to measure",
    ),
]
DrawnSetSize = Annotated[
    Count | None,
    Option(
        "The number of units in each comparison set. It is needed unless there is an allocation.",
        placeholder="H",
        label="Units in each comparison set",
    ),
]


class SetOptions(TypedDict, total=False):
    """How the comparison sets are drawn."""

    design: Annotated[
        DesignName | None,
        Option(
            "Judgment post-stratification or ranked set sampling. The default is jps, or rss if "
            "there is an allocation or a scheme.",
            label="How is each unit to be chosen?",
        ),
    ]
    allocation: Annotated[
        ArrayLike | None,
        Option(
            "For an RSS, the number of units to measure at each rank, from the lowest.",
            placeholder="COUNT",
            label="Units at each rank, if they differ",
        ),
    ]
    scheme: Annotated[
        str | None, Option(f"For a modified RSS, its name: {schemes.NAMES}.", placeholder="NAME")
    ]
    rankers: Annotated[
        Count, Option("The number of rankers, each of whom gets a column.", default=1)
    ]
    sampling: Annotated[
        Literal["without_replacement", "independent"],
        Option("Independent sets may share units.", default="without_replacement"),
    ]
    descending: Annotated[
        Names | None,
        Option(
            "Those of the covariates that fall as the measurement rises.",
            placeholder="COL",
            label="Higher readings mean smaller measurements",
        ),
    ]
    exclude: Annotated[
        TableSource | Sequence[TableSource] | None,
        Option(
            "Earlier field sheets. No unit of their sets is drawn again, and the sets' numbers go "
            "on from theirs.",
            placeholder="FILE",
            label="An earlier sheet, whose units to leave out",
        ),
    ]
    rng: Annotated[
        Seed,
        replace(
            SEED,
            help="The seed, which repeats a draw. By default one is chosen, and a note gives it.",
            label="Seed, to repeat a draw or to get another",
        ),
    ]


class ListColumns(TypedDict, total=False):
    """The roles of the columns of a list of units."""

    rank_by: Annotated[
        Names | None,
        Option(
            "Covariates to rank by. The sheet then has every rank, the unit to measure and the "
            "covariates' values, so only the measurement is left to fill.",
            placeholder="COL",
            label="Rank by",
        ),
    ]
    column: Annotated[
        Names | None,
        Option(
            "The column of the units' names, or several, such as a row and a column. With none, "
            "they are named by their rows.",
            placeholder="COL",
            label="The units' names are in",
        ),
    ]
    carry: Annotated[
        Names | bool | None,
        Option(
            "Columns to copy onto the sheet, such as coordinates. If covariates do the ranking, "
            "all are copied by default.",
            placeholder="COL",
        ),
    ]
    by: Annotated[
        Names | None,
        Option(
            "The column or columns of groups, each of which gets sets of its own. Columns that "
            "describe the groups, such as a plot's treatment and block, are copied to the end of "
            "the sheet.",
            placeholder="COL",
            label="Draw separately in each group of",
        ),
    ]


class UnitOptions(ListColumns, ListOptions):
    """Everything that says how to read a list of units or a map."""


class SheetOptions(SetOptions, UnitOptions):
    """What `field_sheet` takes by name alone."""
