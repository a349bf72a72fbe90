"""From a file or a data frame to a sample, or to a sample for each group."""

from typing import Unpack, cast

from .. import _checks as check
from .._arguments import public
from .._reading.clusters import read_clusters
from .._reading.options import (
    Measured,
    Rankers,
    ReadGroupsOptions,
    ReadOptions,
    SampleOptions,
    SetSize,
    TwoStageOptions,
)
from .._reading.roles import Purpose
from .._reading.samples import read_samples
from .._reading.table import as_names
from .._samples.composite import TwoStage
from .._samples.sample import Sample
from .._types import Names, TableSource


@public
def read_sample(
    source: TableSource,
    set_size: SetSize = None,
    y: Measured = None,
    ranks: Rankers = None,
    **options: Unpack[SampleOptions],
) -> Sample:
    """Read a sample from a file or a data frame.

    Columns that are not named are inferred where there is one sensible reading, and the sample's
    ``roles`` and ``notes`` say what each was read as. ``docs/files.md`` shows the layouts.

    Parameters
    ----------
    source : path, data frame or dict of columns
        A file may be delimited text, a workbook (xlsx, xls, ods), or one of R, Stata or SPSS.
        ``"-"`` is standard input.

    Returns
    -------
    Sample
        The sample, with the table's other columns in its ``columns``. An RSS with sets of several
        sizes is read as a `Stratified`.

    Examples
    --------
    >>> import pyjps
    >>> table = {"rank": [2, 1, "2-3"], "mass": [8.3, 4.7, 9.1], "sex": ["f", "m", "f"]}
    >>> sample = pyjps.read_sample(table, set_size=3)
    >>> sample.notes
    ("Columns used: 'mass' (measurement); 'rank' (rank). Not used: 'sex'.",)
    >>> sample.columns["sex"].tolist()
    ['f', 'm', 'f']
    """
    given: ReadOptions = {"set_size": set_size, "y": y, "ranks": ranks, **options}
    return cast(Sample, read_samples(source, given)[""])


@public
def read_groups(
    source: TableSource, by: Names, **options: Unpack[ReadGroupsOptions]
) -> dict[str, Sample]:
    """Read a sample for each group of a table, such as each region or treatment.

    The groups count as ranked separately only if the table shows it, or if you say so: by
    ``separate`` or ``sizes``, or by passing them to `Stratified` or `TwoStage`. Otherwise each is a
    domain of one sample, which is valid either way, and gets the estimates of `domains`.

    Parameters
    ----------
    source : path, data frame or dict of columns
        The table, in any form that `read_sample` takes.
    by : str or list of str
        The column that names the groups. The names in several are joined, as in ``"north / 2"``.

    Returns
    -------
    dict of Sample
        A sample for each value of ``by``, in order of appearance.

    Examples
    --------
    >>> import pyjps
    >>> table = {"farm": ["a", "b", "a"], "y": [8.3, 4.7, 9.1], "rank": [2, 1, 3]}
    >>> {name: sample.n for name, sample in pyjps.read_groups(table, "farm", set_size=3).items()}
    {'a': 2, 'b': 1}
    """
    separate = check.flag(options["separate"], "separate")
    purpose = Purpose(by=as_names(by), separate=separate, sizes=options["sizes"])
    return cast(dict[str, Sample], read_samples(source, options, purpose))


@public
def read_two_stage(source: TableSource, by: Names, **options: Unpack[TwoStageOptions]) -> TwoStage:
    """Read a sample of clusters, with a sample of units within each.

    Parameters
    ----------
    source : path, data frame or dict of columns
        The table, in any form that `read_sample` takes.
    by : str or list of str
        The column that names the clusters, or several.

    Returns
    -------
    TwoStage
        The sample, with a part for each cluster in order of appearance.

    Examples
    --------
    >>> import pyjps
    >>> rows = {"farm": ["a", "a", "b", "b"], "y": [1, 3, 4, 8], "population_size": [9, 9, 7, 7]}
    >>> pyjps.read_two_stage(rows, "farm", set_size=1, clusters=5)
    Two-stage sample: n = 4 in 2 of 5 clusters, drawn at random
    """
    return read_clusters(source, options, Purpose(by=as_names(by)))
