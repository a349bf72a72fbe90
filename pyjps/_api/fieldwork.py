"""Which units to take to the field."""

import os
import secrets
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Unpack

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import _checks as check
from .._arguments import public
from .._arrays import Array
from .._data import cells
from .._designs import DesignName, checked_design
from .._errors import InputError
from .._messages import Argument, Function, Message, Place, Remedy
from .._notes import Kind, Note, note_texts
from .._options import defaults, options_in
from .._origin import error_context
from .._planning.earlier_sheets import read_earlier
from .._planning.points import Point, points_of, writer_for
from .._planning.sheets import draw_sheet, without_measured_units
from .._reading.field_sheets import on_sheet
from .._reading.options import MapOptions
from .._reading.populations import read_units
from .._reading.sources import open_table
from .._reading.table import as_names
from .._reading.unit_lists import UnitList
from .._sampling.allocation import checked_allocation
from .._types import FilePath, Names, TableSource
from .._writing import TABLE_ENDINGS, Outputs, files_of, names_at_risk, table_content
from .field_options import (
    DrawnSetSize,
    ListColumns,
    Overwrite,
    SampleSize,
    SheetOptions,
    UnitOptions,
)


def _plain_list(units: object) -> UnitList:
    names = cells.as_array(check.as_list(units), "units").astype(object)
    if names.ndim != 1:
        raise InputError(Argument("units"), " must be one column of names, or a data frame")
    if (is_unnamed := pd.isna(names) | (names == "")).any():
        raise InputError("the unit has no name", place=Place(int(is_unnamed.argmax()) + 1))
    if (is_repeated := pd.Series(names).duplicated().to_numpy()).any():
        row = int(is_repeated.argmax())
        raise InputError(f"unit {names[row]!r} is listed twice", place=Place(row + 1))
    return UnitList(names)


def unit_list(units: object, options: Mapping[str, Any]) -> UnitList:
    """The population, from its names, a table or a map. ``options`` may include `UnitOptions`."""
    if isinstance(units, UnitList):
        return units
    reading = defaults(UnitOptions) | {
        k: options[k] for k in options_in(UnitOptions) if k in options
    }
    if isinstance(units, pd.DataFrame | Mapping | str | os.PathLike):
        covariates, column, carry = (
            as_names(reading["rank_by"]),
            reading["column"],
            reading["carry"],
        )
        carries_all = carry is True or (carry is None and bool(covariates))
        return read_units(
            units,
            reading,
            numbers=covariates,
            by=as_names(reading["by"]),
            column=None if column is None else as_names(column),
            carry=None if carries_all else as_names(carry or None),
        )
    for name in options_in(ListColumns) | options_in(MapOptions):
        if reading.get(name) is not None:
            raise InputError(Argument(name), " needs a data frame or a map, and not only names")
    return _plain_list(units)


def new_seed() -> int:
    """A seed that is short enough to write down."""
    return secrets.randbelow(10**9)


def _signs(units: UnitList, descending: Names | None) -> Array:
    """For each covariate, -1 if it falls as the measurement rises, and otherwise 1."""
    falling = {str(name).lower() for name in check.as_list(descending or ())}
    covariates = [name.lower() for name in units.covariates]
    if unknown := sorted(falling.difference(covariates)):
        cause = f" names {unknown[0]!r}, which is not in "
        raise InputError(Argument("descending"), cause, Argument("rank_by"))
    return np.array([-1.0 if name in falling else 1.0 for name in covariates])


def _design(options: SheetOptions) -> DesignName:
    design, scheme = options["design"], options["scheme"]
    if design is None:
        return "jps" if options["allocation"] is None and scheme is None else "rss"
    if scheme and design != "rss":
        raise InputError("a scheme is a kind of RSS", remedies=[Remedy(design="rss")])
    return design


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
    n: SampleSize = None,
    set_size: DrawnSetSize = None,
    **options: Unpack[SheetOptions],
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
        GeoPackage, a GeoJSON or KML file, or a shapefile. Maps need the extra ``maps``.
    n
        A dict gives each group its own.
    scheme
        A row of a double RSS lists H sets of H units: take rank 1 from the first, rank 2 from the
        second and so on, and then rank those.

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
    by, exclude, allocation = options["by"], options["exclude"], options["allocation"]
    earlier_sheets = exclude if isinstance(exclude, list | tuple) else [exclude]
    inputs = files_of([units, options["boundary"], *earlier_sheets])
    design, scheme, sampling = _design(options), options["scheme"], options["sampling"]
    check.choice(sampling, "sampling", ("without_replacement", "independent"))
    rankers = check.whole(options["rankers"], "rankers", 1, check.MAX_RANKERS)
    generator = check.generator(seed := new_seed() if options["rng"] is None else options["rng"])
    units = unit_list(units, options)
    signs = _signs(units, options["descending"])
    groups, earlier = _members_by_group(units), read_earlier(exclude, units)
    counts = {str(name): count for name, count in n.items()} if isinstance(n, Mapping) else None
    if counts is not None and counts.keys() != set(groups):
        raise InputError(Argument("n"), f" must name each group: {check.listing(groups)}")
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
            if len(columns := [*map(on_sheet, as_names(by))]) == 1:
                sheets[-1].insert(1, columns[0], name)
            sheets[-1]["drawn_by"] = " + ".join(columns)  # several are among those that follow
            for heading, described in units.of_groups.items():
                assert units.groups is not None
                sheets[-1][on_sheet(heading)] = described[units.groups.codes[members[0]]]
    drawn = pd.concat(sheets, ignore_index=True)
    drawn["set"] = earlier.last_set + np.arange(1, len(drawn) + 1)
    notes = units.notes + earlier.notes
    if options["rng"] is None:
        notes += (
            Note(Kind.READING, Message("The sets were drawn with ", Argument("rng", seed), ".")),
        )
    drawn.attrs |= note_texts(notes)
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
        raise InputError("expected a sheet from ", Function("field_sheet"))
    return without_measured_units(sheet)


@public
def write_sheet(sheet: pd.DataFrame, path: FilePath, *, overwrite: Overwrite = False) -> Path:
    """Write a field sheet so that a spreadsheet opens it unchanged.

    Names stay text, even those that begin like a formula, and a tie such as 2-3 does not become
    a date. `read_sample` reads the file back.

    Parameters
    ----------
    sheet : DataFrame
        A sheet from `field_sheet` or `ranker_copy`, or any other table.
    path : str or path
        The file to write. Its name ends in ``.xlsx``, ``.csv`` or ``.tsv``.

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
        raise InputError("expected a sheet from ", Function("field_sheet"))
    outputs = Outputs(sheet.attrs.get("inputs", ()), overwrite)
    target = outputs.add(path, TABLE_ENDINGS)
    outputs.write({target: table_content(sheet, target)})
    if risk := names_at_risk(sheet, target):
        warnings.warn(risk, stacklevel=3)
    return target


def points_in(sheet: TableSource) -> list[Point]:
    with error_context(sheet):
        return points_of(open_table(sheet))


@public
def write_points(sheet: TableSource, path: FilePath, *, overwrite: Overwrite = False) -> Path:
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
    outputs.write({target: encode(points_in(sheet))})
    return target
