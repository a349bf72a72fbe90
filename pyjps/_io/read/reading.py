"""From a file or a data frame to a sample."""

from typing import Any, cast

from ..._designs import DesignName
from ..._designs.base import Sampling
from ..._samples.sample import Sample
from ..columns.layouts import LayoutName
from .from_table import Arguments, read_samples


def read_sample(
    source: Any,
    set_size: int | float | None = None,
    y: Any = None,
    ranks: Any = None,
    *,
    rank_probabilities: Any = None,
    layout: LayoutName = "auto",
    design: DesignName | None = None,
    scheme: str | None = None,
    sampling: Sampling | None = None,
    population_size: int | float | None = None,
    drop_incomplete: bool = False,
    decimal: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    missing: Any = None,
    header_row: int | float | None = None,
    sets: Any = None,
    rank_by: Any = None,
    descending: Any = None,
    frame: Any = None,
) -> Sample:
    """Read a sample from a file or a data frame.

    The file may be delimited text, a workbook (xlsx, xls, ods), or one of R, Stata or SPSS;
    ``"-"`` is standard input.
    Columns that are not named are inferred where there is one sensible reading, and the sample's
    ``notes`` say which were used. ``docs/files.md`` shows the layouts.

    Parameters
    ----------
    set_size, design, scheme, sampling, population_size
        As for `Sample`. The file may state them in columns of those names. The design is
        otherwise JPS, or RSS for the wide layout.
    y, ranks, rank_probabilities
        The names of the measurements' column, the rankers' columns, or H columns of
        probabilities for each ranker.
    layout
        ``"long"`` has a row for each unit; ``"wide"`` a column for each rank, or for each
        set of a scheme's cycle, in RSSampling's order.
    drop_incomplete
        Leave out rows with a missing value or rank, and report how many. They are refused
        otherwise.
    decimal, sheet, encoding
        For files that are ambiguous: the decimal mark, the worksheet or R object, the code page.
    missing
        Codes that stand for a missing value or rank, such as ``[-999, "n.d."]``.
    header_row
        The number of the row that names the columns, or 0 if none does. It is otherwise found.
    sets, rank_by, descending
        For a row for each unit of each set: the column that names the sets, and the covariates or
        scores to rank by; ``descending`` names those of them that fall as y rises. The measured
        unit is the row with a y. An RSS with sets of several sizes is read as a `Stratified`.
    frame
        A file or data frame with the columns of ``rank_by`` for every unit of the population.

    Examples
    --------
    >>> frame = pd.DataFrame({"rank": [2, 1, "2-3"], "mass": [8.3, 4.7, 9.1]})
    >>> read_sample(frame, set_size=3).notes
    ("Columns used: 'mass' (values); 'rank' (ranks).",)
    """
    arguments = dict(locals())
    return cast(Sample, read_samples(arguments.pop("source"), Arguments(**arguments))[""])


def read_groups(source: Any, by: str, **arguments: Any) -> dict[str, Sample]:
    """A sample for each value of the column ``by``, in order of appearance.

    Other arguments are those of `read_sample`, and apply to every group.

    >>> frame = pd.DataFrame({"farm": ["a", "b", "a"], "y": [8.3, 4.7, 9.1], "rank": [2, 1, 3]})
    >>> {name: sample.n for name, sample in read_groups(frame, "farm", set_size=3).items()}
    {'a': 2, 'b': 1}
    """
    return cast(dict[str, Sample], read_samples(source, Arguments(by=by, **arguments)))
