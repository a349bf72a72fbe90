"""The options of the readers."""

from collections.abc import Sequence
from typing import Annotated, Literal, TypedDict

from .._designs import DesignName, schemes
from .._designs.base import Sampling
from .._options import Option
from .._samples.composite import Sizes
from .._types import Count, FilePath, Names, TableSource

MissingCodes = float | str | Sequence[float | str]
"""What stands for a missing value in a table: one code or several."""
DecimalMark = Literal[".", ","]
Layout = Literal["auto", "long", "wide"]


class TableOptions(TypedDict, total=False):
    """How to read any table, be it a sample or a list of units."""

    drop_incomplete: Annotated[
        bool,
        Option(
            "Leave out the rows that lack a value, and say how many. They are refused otherwise.",
            default=False,
            r_name="na.rm",
            label="Leave out incomplete rows",
        ),
    ]
    missing: Annotated[
        MissingCodes | None,
        Option(
            "Codes that stand for a missing value, such as -999 or lost.",
            placeholder="CODE",
            label="Code for a missing value",
        ),
    ]
    header_row: Annotated[
        Count | None,
        Option(
            "The row that names the columns, or 0 if none does. It is otherwise found.",
            placeholder="ROW",
            label="Row that names the columns",
        ),
    ]
    sheet: Annotated[
        str | None,
        Option(
            "The worksheet, the object in a file of R's, or a map's layer.",
            label="Worksheet or layer",
        ),
    ]
    encoding: Annotated[str | None, Option("The encoding of a text file, such as cp1252.")]
    decimal: Annotated[
        DecimalMark | None,
        Option(
            "The decimal mark, if the numbers could be read in two ways.",
            placeholder="MARK",
            label="Decimal mark",
        ),
    ]
    as_is: Annotated[
        bool,
        Option(
            "Take every row and cell as it stands, and ask nothing about a row that looks like a "
            "total or a value that looks like a code.",
            default=False,
            label="Take every row as it stands",
        ),
    ]


class MapOptions(TypedDict, total=False):
    """Which part of a map is the population, and how large its units are."""

    boundary: Annotated[
        FilePath | None,
        Option(
            "Polygons that a map is clipped to, in any coordinate system. Their columns can name "
            "groups.",
            placeholder="FILE",
            label="Field boundary",
        ),
    ]
    cell_size: Annotated[
        float | None,
        Option(
            "The side of a plot, in metres. A finer image is averaged up to cells of that size.",
            placeholder="METRES",
            label="Side of a plot, in metres",
        ),
    ]


class ListOptions(TableOptions, MapOptions, total=False):
    """How to read a list of units, which may be a map."""


class FrameOptions(MapOptions, total=False):
    """The list or map of the whole population, which is a file of its own."""

    frame: Annotated[
        TableSource | None,
        Option(
            "The list or map of all units, with the covariates to rank by.",
            placeholder="FILE",
            label="The list or map that it was drawn from",
        ),
    ]
    frame_sheet: Annotated[
        str | None, Option("The frame's worksheet, object or layer.", placeholder="SHEET")
    ]
    frame_header_row: Annotated[
        Count | None, Option("The row that names the frame's columns.", placeholder="ROW")
    ]
    frame_decimal: Annotated[
        DecimalMark | None,
        Option("The frame's decimal mark, if it differs from the sample's.", placeholder="MARK"),
    ]
    frame_encoding: Annotated[str | None, Option("The frame's encoding.", placeholder="ENCODING")]
    frame_missing: Annotated[
        MissingCodes | None,
        Option(
            "The frame's codes for a missing value, if they differ from the sample's.",
            placeholder="CODE",
            label="The map's code for no data",
        ),
    ]


class DesignOptions(TypedDict, total=False):
    """How the units were drawn. A table may state each of these in a column of the same name."""

    design: Annotated[
        DesignName | None,
        Option(
            "With jps the units were chosen at random, and then ranked; with rss they were chosen "
            "by their ranks. The default is jps, or rss for a table with a column for each rank.",
            label="How were the measured units chosen?",
        ),
    ]
    scheme: Annotated[
        str | None, Option(f"For a modified RSS, its name: {schemes.NAMES}.", placeholder="NAME")
    ]
    sampling: Annotated[
        Sampling | None,
        Option("Whether sets could share units. By default they were drawn independently."),
    ]
    population_size: Annotated[
        Count | None,
        Option(
            "How many units the population has.",
            placeholder="N",
            label="Units in the population, unless the sheet says",
        ),
    ]


class ColumnOptions(TypedDict, total=False):
    """The roles of a sample's columns, besides its measurements and ranks."""

    rank_probabilities: Annotated[
        Names | None,
        Option(
            "In place of ranks: for each ranker, a column with the probability of each rank.",
            placeholder="COL",
            label="Probability of a rank",
        ),
    ]
    layout: Annotated[
        Layout,
        Option(
            "A long table has a row for each unit. A wide one has a column for each rank, or for "
            "each set of a scheme's cycle.",
            default="auto",
        ),
    ]
    sets: Annotated[
        str | None,
        Option(
            "If the table has a row for each unit of each set, the column that names the sets. The "
            "measured unit is the row with a measurement.",
            placeholder="COL",
            label="Comparison set",
        ),
    ]
    rank_by: Annotated[
        Names | None,
        Option(
            "Covariates or scores to rank by. Their values are used too.",
            placeholder="COL",
            label="Reading to rank by",
        ),
    ]
    descending: Annotated[
        Names | None,
        Option("Those of the covariates that fall as the measurement rises.", placeholder="COL"),
    ]
    unit: Annotated[
        Names | None,
        Option(
            "If a unit has several rows, such as a laboratory's duplicates, the columns that name "
            "it. Its rows are averaged, and must agree on its rank.",
            placeholder="COL",
            label="Unit with several rows",
        ),
    ]
    detection_limit: Annotated[
        float | str | None,
        Option(
            "The detection limit, or the column that holds it. A cell such as <0.5 gives its own.",
            placeholder="LIMIT",
            label="Detection limit of results such as ND",
        ),
    ]
    qualifier: Annotated[
        str | Literal[False] | None,
        Option(
            "The column that marks the non-detects, by U, < or a truth value.", placeholder="COL"
        ),
    ]


class SampleOptions(DesignOptions, ColumnOptions, TableOptions, FrameOptions, total=False):
    """What a reader takes by name alone."""


SetSize = Annotated[
    Count | None,
    Option(
        "The number of units in each comparison set, unless the table says.",
        placeholder="H",
        label="Units in each comparison set",
    ),
]
Measured = Annotated[
    Names | None, Option("The column of the measurements.", placeholder="COL", label="Measurement")
]
Rankers = Annotated[
    Names | None, Option("A column of ranks for each ranker.", placeholder="COL", label="Rank")
]


class MainOptions(TypedDict, total=False):
    """What `read_sample` also takes by position."""

    set_size: SetSize
    y: Measured
    ranks: Rankers


class ReadOptions(MainOptions, SampleOptions, total=False):
    """Everything that says how to read a sample."""


class ClusterOptions(TypedDict, total=False):
    """How the clusters of a two-stage sample were drawn."""

    clusters: Annotated[
        Count | None, Option("How many clusters the population has.", placeholder="M")
    ]
    cluster_ranks: Annotated[
        str | None,
        Option("The column of the clusters' ranks, if they were ranked.", placeholder="COL"),
    ]
    cluster_set_size: Annotated[
        Count | None, Option("The number of clusters in each comparison set.", placeholder="H")
    ]
    cluster_design: Annotated[
        DesignName, Option("The design by which the clusters were ranked.", default="jps")
    ]
    cluster_sampling: Annotated[
        Sampling, Option("Whether the clusters' sets could share clusters.", default="independent")
    ]


GroupSizes = Annotated[
    Sizes | None,
    Option(
        "How many units each group has. By default they are in a column population_size.",
        placeholder="GROUP=SIZE",
        label="Units in each region, unless the sheet says",
    ),
]


GroupColumns = Annotated[
    Names, Option("The column that names the groups, or several.", placeholder="COL")
]


class GroupOptions(TypedDict, total=False):
    """How the groups of a table were sampled."""

    separate: Annotated[
        bool,
        Option(
            "Each group was ranked in its own sets. Otherwise, unless the table shows that, the "
            "groups are estimated as domains of one sample.",
            default=False,
        ),
    ]
    sizes: GroupSizes


class ReadGroupsOptions(GroupOptions, ReadOptions, total=False):
    """Everything that says how to read a sample for each group."""


class TwoStageOptions(ClusterOptions, ReadOptions, total=False):
    """Everything that says how to read a two-stage sample."""

    sizes: GroupSizes
