"""Which units to take to the field."""

import os
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import _checks as check
from .._arguments import public
from .._arrays import Array
from .._data import cells
from .._designs import DesignName, checked_design
from .._designs.base import Sampling
from .._errors import InputError
from .._io.grids import ReadOptions
from .._io.read.arguments import Arguments, MissingCodes
from .._io.read.unit_lists import read_units
from .._io.read.units import UnitList
from .._io.table.locate import open_table
from .._io.vocabulary import on_sheet
from .._notes import note_texts
from .._origin import error_context
from .._planning.earlier_sheets import read_earlier
from .._planning.points import points_of, writer_for
from .._planning.sheets import draw_sheet, without_measured_units
from .._sampling.allocation import checked_allocation
from .._types import Count, FilePath, Names, TableSource
from .._writing import TABLE_ENDINGS, Outputs, files_of, names_at_risk, table_bytes


def _plain_list(units: object) -> UnitList:
    names = cells.as_array(check.as_list(units), "units").astype(object)
    if names.ndim != 1:
        raise InputError("units must be one column of names, or a data frame")
    for row in np.flatnonzero(pd.isna(names) | (names == ""))[:1]:
        raise InputError(f"row {row + 1} of units has no name")
    for row in np.flatnonzero(pd.Series(names).duplicated())[:1]:
        raise InputError(f"unit {names[row]!r} is listed twice (the second time as unit {row + 1})")
    return UnitList(names)


def _members_by_group(units: UnitList) -> dict[str, Array | None]:
    """The positions of each group's units. Without groups, None stands for them all."""
    if units.groups is None:
        return {"": None}
    members = {
        str(name): np.flatnonzero(units.groups.codes == k).astype(np.uint32)
        for k, name in enumerate(units.groups.categories)
    }
    return {name: positions for name, positions in members.items() if len(positions)}


def _without(left_out: Array, members: Array | None, total: int) -> Array | None:
    if not len(left_out):
        return members
    members = np.arange(total, dtype=np.uint32) if members is None else members
    places = members.searchsorted(left_out.astype(np.uint32)).clip(max=len(members) - 1)
    return np.delete(members, places[members[places] == left_out])


@public
def field_sheet(
    units: ArrayLike | TableSource | UnitList,
    n: Count | Mapping[str, Count] | None = None,
    set_size: Count | None = None,
    *,
    design: DesignName = "jps",
    allocation: ArrayLike | None = None,
    scheme: str | None = None,
    rankers: Count = 1,
    sampling: Sampling = "without_replacement",
    rank_by: Names | None = None,
    descending: Names | None = None,
    column: Names | None = None,
    carry: Names | bool | None = None,
    by: str | None = None,
    boundary: FilePath | None = None,
    cell_size: float | None = None,
    exclude: "TableSource | Sequence[TableSource] | None" = None,
    drop_incomplete: bool = False,
    missing: MissingCodes | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    header_row: Count | None = None,
    as_is: bool = False,
    rng: check.Seed = None,
) -> pd.DataFrame:
    """Draw comparison sets from a list of units, with blanks to fill in the field.

    For JPS, the column ``measure`` names the unit to measure: write its rank and its value ``y``.
    Keep that column from the ranker, as `ranker_copy` does. For RSS, the rank is given: write the
    unit that has it under ``measure``, and its value. `read_sample` reads the filled sheet,
    together with its design.

    Parameters
    ----------
    units : array_like, DataFrame, dict or path
        The units' names, a table with a row for each unit, or a map. A map is a GeoTIFF, whose
        valid cells are the units and whose bands are the columns; or it is points or plots in a
        GeoPackage, a GeoJSON file or a shapefile. Maps need the extra ``maps``.
    n : int or dict, optional
        The number of units to measure. With ``by`` it is the number in each group, or a dict that
        gives each group its own.
    set_size : int, optional
        The number of units, H, in each comparison set. It is needed without ``allocation``.
    design : {"jps", "rss"}, default "jps"
        Judgment post-stratification or ranked set sampling.
    allocation : array_like of int, optional
        For an RSS, the number of units to measure at each rank, from the lowest.
    scheme : str, optional
        A modified RSS, such as ``"median"`` or ``"double"``. `draw_rss` lists them. A row of a
        double RSS lists H sets of H units: take rank 1 from the first, rank 2 from the second and
        so on, and then rank those.
    rankers : int, default 1
        The number of rankers, each of whom gets a column.
    sampling : {"without_replacement", "independent"}, default "without_replacement"
        ``"independent"`` lets a unit appear in more than one set.
    rank_by : str or list of str, optional
        Covariates to rank by. The sheet then has every rank, the unit to measure and the
        covariates' values, so only ``y`` is left to fill.
    descending : str or list of str, optional
        Those of ``rank_by`` that fall as y rises.
    column : str or list of str, optional
        The column of the units' names, or several, such as a row and a column. ``"none"`` names
        them by their rows.
    carry : str or list of str, optional
        Columns to copy onto the sheet, such as coordinates. With ``rank_by``, all are copied by
        default.
    by : str, optional
        A column of groups, each of which gets sets of its own. Columns that describe the groups,
        such as a plot's treatment and block, are copied to the end of the sheet for `trial`.
    boundary : path, optional
        Polygons that a map is clipped to, in any coordinate system. ``by`` may name their column.
    cell_size : float, optional
        The side of a plot, in metres. A finer image is averaged up to cells of that size.
    exclude : path, DataFrame or list of these, optional
        Earlier field sheets. No unit of their sets is drawn again, and the sets' numbers go on
        from theirs.
    drop_incomplete, missing, decimal, sheet, encoding, header_row, as_is : optional
        How to read a table, as for `read_sample`. ``sheet`` also names a GeoPackage's layer.
    rng : int or numpy.random.Generator, optional
        A seed or a generator, which makes the result repeatable.

    Returns
    -------
    DataFrame
        A row for each comparison set. The later columns record the design, and on a map each unit's
        longitude and latitude. Its ``attrs`` has the ``notes`` and ``warnings`` of the reading,
        and as ``inputs`` any files that were read, which pyjps then refuses to write over.

    References
    ----------
    MacEachern, S. N., Stasny, E. A. and Wolfe, D. A. (2004). Judgment post-stratification with
    imprecise rankings. *Biometrics* 60, 207-215.

    McIntyre, G. A. (1952). A method for unbiased selective sampling, using ranked sets. *Australian
    Journal of Agricultural Research* 3, 385-390.

    Examples
    --------
    >>> import pyjps
    >>> list(pyjps.field_sheet(range(1, 101), n=10, set_size=2, rng=1).columns)[:6]
    ['set', 'unit_1', 'unit_2', 'measure', 'rank', 'y']
    """
    earlier_sheets = exclude if isinstance(exclude, list | tuple) else [exclude]
    inputs = files_of([units, boundary, *earlier_sheets])
    if isinstance(units, pd.DataFrame | Mapping | str | os.PathLike):
        kept = True if carry is None and rank_by is not None else carry
        units = read_units(
            units,
            numbers=rank_by,
            column=column,
            carry=kept,
            by=by,
            drop_incomplete=drop_incomplete,
            missing=missing,
            decimal=decimal,
            as_is=as_is,
            sheet=sheet,
            encoding=encoding,
            header_row=header_row,
            boundary=boundary,
            cell_size=cell_size,
        )
    elif not isinstance(units, UnitList):
        if any(argument is not None for argument in (rank_by, column, carry, by)):
            raise InputError(
                "rank_by, column, carry and by name columns, so units must be a data frame"
            )
        Arguments(boundary=boundary, cell_size=cell_size).is_map(units)
        units = _plain_list(units)
    backward = {str(name).lower() for name in check.as_list(descending or ())}
    for name in backward - {name.lower() for name in units.covariates}:
        raise InputError(f"descending names {name!r}, which is not in rank_by")
    signs = np.array([-1.0 if name.lower() in backward else 1.0 for name in units.covariates])
    check.choice(sampling, "sampling", ("without_replacement", "independent"))
    rankers, generator = check.whole(rankers, "rankers", 1, check.MAX_RANKERS), check.generator(rng)
    groups, earlier = _members_by_group(units), read_earlier(exclude, units)
    counts = {str(name): count for name, count in n.items()} if isinstance(n, Mapping) else None
    if counts is not None and counts.keys() != set(groups):
        raise InputError(f"n must name each group of by: {check.listing(groups)}")
    sheets = []
    for name, members in groups.items():
        with error_context(None if by is None else f"group {name!r}"):
            count, size, chosen_ranks = checked_allocation(
                design, n if counts is None else counts[name], set_size, allocation, scheme
            )
            total = len(units.names if members is None else members)
            layout = checked_design(size, design, sampling, total, count, scheme)
            free = _without(earlier.positions, members, total)
            with error_context("once the earlier sheet's units are left out"):
                checked_design(
                    size, design, sampling, total if free is None else len(free), count, scheme
                )
        sheets.append(
            draw_sheet(units, free, layout, chosen_ranks, count, signs, rankers, generator)
        )
        if by is not None and members is not None:
            sheets[-1].insert(1, on_sheet(by), name)
            sheets[-1]["drawn_by"] = on_sheet(by)
            for heading, described in units.of_groups.items():
                assert units.groups is not None
                sheets[-1][on_sheet(heading)] = described[units.groups.codes[members[0]]]
    drawn = pd.concat(sheets, ignore_index=True)
    drawn["set"] = earlier.last_set + np.arange(1, len(drawn) + 1)
    drawn.attrs |= note_texts(units.notes + earlier.notes)
    if inputs:
        drawn.attrs["inputs"] = inputs
    return drawn


@public
def ranker_copy(sheet: pd.DataFrame) -> pd.DataFrame:
    """Copy a field sheet for the ranker, with no sign of which unit will be measured.

    Parameters
    ----------
    sheet : DataFrame
        A sheet from `field_sheet`.

    Returns
    -------
    DataFrame
        The sets and their units, with a blank rank for every unit.

    Examples
    --------
    >>> import pyjps
    >>> sheet = pyjps.field_sheet(range(1, 101), n=10, set_size=2, rng=1)
    >>> list(pyjps.ranker_copy(sheet))
    ['set', 'unit_1', 'unit_2', 'rank_of_1', 'rank_of_2']
    """
    if not isinstance(sheet, pd.DataFrame) or not {"set", "unit_1", "measure"} <= set(sheet):
        raise InputError("expected a sheet from field_sheet")
    return without_measured_units(sheet)


@public
def write_sheet(sheet: pd.DataFrame, path: FilePath, *, overwrite: bool = False) -> Path:
    """Write a field sheet so that a spreadsheet opens it unchanged.

    Names stay text, even those that begin like a formula, and a tie such as 2-3 does not become
    a date. `read_sample` reads the file back.

    Parameters
    ----------
    sheet : DataFrame
        A sheet from `field_sheet` or `ranker_copy`, or any other table.
    path : str or path
        The file to write. Its name ends in ``.xlsx``, ``.csv`` or ``.tsv``.
    overwrite : bool, default False
        Whether to replace the file if it exists. One that the sheet came from is never replaced.

    Returns
    -------
    pathlib.Path
        The file that was written.

    Examples
    --------
    >>> import tempfile
    >>> import pyjps
    >>> sheet = pyjps.field_sheet(range(1, 101), n=10, set_size=2, rng=1)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     pyjps.write_sheet(sheet, f"{folder}/sheet.xlsx").name
    'sheet.xlsx'
    """
    if not isinstance(sheet, pd.DataFrame):
        raise InputError("expected a sheet from field_sheet")
    outputs = Outputs(sheet.attrs.get("inputs", ()), overwrite)
    target = outputs.add(path, TABLE_ENDINGS)
    outputs.write({target: table_bytes(sheet, target)})
    if risk := names_at_risk(sheet, target):
        warnings.warn(risk, stacklevel=3)
    return target


@public
def write_points(sheet: TableSource, path: FilePath, *, overwrite: bool = False) -> Path:
    """Write a field sheet's units as points for a GPS or a GIS.

    If covariates did the ranking, the points are the units to measure, named S01, S02 and so on
    after their sets. If a person ranks, they are every unit of each set, named S01-1, S01-2 and
    so on. Those do not show which unit is measured, so the ranker may have them.

    Parameters
    ----------
    sheet : DataFrame or path
        A sheet from `field_sheet` or `ranker_copy`. It was drawn from a map, or carries columns
        named longitude and latitude.
    path : str or path
        The file to write. Its name ends in ``.geojson``, ``.gpx`` or ``.kml``.
    overwrite : bool, default False
        Whether to replace the file if it exists. One that the sheet came from is never replaced.

    Returns
    -------
    pathlib.Path
        The file that was written.

    Examples
    --------
    >>> import tempfile
    >>> import pyjps
    >>> trees = {"tree": [*"abcd"], "longitude": [5.1, 5.2, 5.3, 5.4], "latitude": [52.0] * 4}
    >>> sheet = pyjps.field_sheet(trees, 2, 2, carry=["longitude", "latitude"], rng=1)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     pyjps.write_points(sheet, f"{folder}/trees.gpx").read_text().count("<wpt")
    4
    """
    outputs = Outputs([sheet, *getattr(sheet, "attrs", {}).get("inputs", ())], overwrite)
    encode = writer_for(target := outputs.add(path))
    with error_context(sheet):
        points = points_of(open_table(sheet, ReadOptions()))
    outputs.write({target: encode(points)})
    return target
