"""A map as a list of units, or as a sample's frame. Importing this needs the extra ``maps``."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from rasterio.crs import CRS

from .. import _checks as check
from .._arrays import Array
from .._data import cells
from .._data.frame import PopulationCovariates
from .._errors import InputError
from .._maps import projections, views
from .._maps.boundary import Boundary, read_boundary
from .._maps.datums import check_datums
from .._maps.doubts import Doubts
from .._maps.features import Features, inner_points, read_features
from .._maps.files import identified, map_format
from .._maps.rasters import Raster, read_raster
from .._messages import Argument, Remedy
from .._notes import Kind, Note, Notes
from .._origin import MapView
from .._types import FilePath
from . import field_sheets, map_places
from .data_frames import read_data_frame
from .field_sheets import MapRecord, on_sheet
from .frames import AGREES, Frame, about_frame, as_sampled, differ_beyond_rounding, read_frame
from .names import UNIT, has_decimals, key
from .options import ListOptions
from .roles import Covariates
from .table import Table, as_names, count_distinct
from .unit_lists import NO_COLUMN, CellNames, UnitList, units_of_table


def _band_named(name: str, bands: Mapping[int, tuple[str, ...]]) -> int:
    for k, names in bands.items():
        if cells.tidy(name) in map(cells.tidy, (*names, on_sheet(names[0]))):
            return k
    listed = check.listing(names[0] for names in bands.values())
    raise InputError(f"no band is named {name!r}; the bands are {listed}")


def _only_group(by: Sequence[str]) -> str | None:
    if len(by) > 1:
        raise InputError(Argument("by"), " names one column of a boundary")
    return by[0] if by else None


def _ask(doubts: Doubts, options: ListOptions) -> None:
    if doubts and not options["as_is"]:
        raise doubts[0]


def _is_format_3(record: MapRecord | None) -> bool:
    return record is not None and record.map_crs is None


def _open_raster(
    source: FilePath,
    options: ListOptions,
    by: Sequence[str],
    needed: Sequence[str],
    others: Sequence[str] = (),
    *,
    record: MapRecord | None = None,
) -> tuple[Raster, Boundary | None]:
    """A unit has data in the bands ``needed``. ``record`` is that of a sheet drawn from the image.

    The image may have been renamed since, so its only band then answers to any name.
    """

    def choose(bands: Mapping[int, tuple[str, ...]]) -> tuple[list[int], int]:
        plain = [k for k, names in bands.items() if "alpha" not in names] or [*bands]
        all_names = {cells.tidy(name) for names in bands.values() for name in names}
        if record and len(plain) == len(needed) == 1 and cells.tidy(needed[0]) not in all_names:
            return plain, 1
        numbers = [_band_named(name, bands) for name in (*needed, *others)]
        if len(set(numbers[: len(needed)])) < len(needed):
            raise InputError(f"{check.listing(needed)} name one band twice")
        return numbers or plain[:1], len(needed)

    outline, size = options["boundary"], options["cell_size"]
    if by and outline is None:
        remedy = Remedy("To give them", boundary=...)
        raise InputError("an image's groups are polygons", remedies=[remedy])
    if options["sheet"] is not None:
        raise InputError(
            "a GeoTIFF has no sheets, but bands, which ", Argument("rank_by"), " names"
        )
    size = None if size is None else check.positive(size, "cell_size")
    is_format_3 = _is_format_3(record)
    boundary = None
    if outline is not None:
        boundary = read_boundary(outline, _only_group(by), options["encoding"], is_format_3)
    codes = [cells.any_number(code) for code in as_names(options["missing"])]
    numbers = [code for code in codes if code is not None]
    raster = read_raster(source, choose, boundary, size, numbers, is_format_3)
    if boundary and not record:
        _ask(check_datums(raster.grid.crs, boundary.crs), options)
    return raster, boundary


class FeatureTable(NamedTuple):
    table: Table
    """Its rows are numbered as the features are in the file."""
    points: pd.DataFrame
    """The map's coordinates of each, by that number."""
    features: Features
    boundary: Boundary | None
    doubts_on_boundary: Doubts

    def points_of(self, table: Table) -> Array:
        return self.points.loc[table.rows].to_numpy()

    def doubts(self) -> Doubts:
        return self.doubts_on_boundary + self.features.doubts(self.points.to_numpy())


def open_features(
    source: FilePath, options: ListOptions, by: Sequence[str] = (), is_format_3: bool = False
) -> FeatureTable:
    """Groups come from the features' own columns, or else from the boundary's."""
    if options["cell_size"] is not None:
        raise InputError(Argument("cell_size"), " averages an image, but this map has features")
    features = read_features(source, options["sheet"], encoding=options["encoding"])
    points, attributes = inner_points(features.shapes), features.attributes
    boundary, notes, doubts = None, Notes(), Doubts()
    if options["boundary"] is not None:
        own = {cells.tidy(name) for heading in attributes for name in (heading, on_sheet(heading))}
        group = _only_group([name for name in by if cells.tidy(name) not in own])
        boundary = read_boundary(options["boundary"], group, options["encoding"], is_format_3)
        places = projections.in_degrees(points, features.crs)
        doubts += check_datums(features.crs, boundary.crs)
        try:
            zones = boundary.zone_of(places)
        except InputError:  # it is on the other side of the world
            zones = np.full(len(places), -1)
        if not (inside := zones >= 0).any():
            raise boundary.miss(np.median(places, axis=0))
        features, points, attributes = features.keep(inside), points[inside], attributes[inside]
        text = f"{inside.sum():,} of the map's {len(inside):,} units lie within the boundary."
        notes = (Note(Kind.READING, text),)
        if group is not None and boundary.names is not None:
            names = np.array(boundary.names, object)
            attributes = attributes.assign(**{group: names[zones[inside]]})
            counts = np.bincount(zones[inside], minlength=len(names))
            doubts += boundary.doubts_on_empty_zones(counts)
    numbers = attributes.index.to_numpy()
    table = read_data_frame(
        attributes if attributes.shape[1] else attributes.assign(feature=numbers)
    )
    table = replace(table, rows=numbers, typed={}, file=features.file, notes=notes, is_vectors=True)
    return FeatureTable(table, pd.DataFrame(points, numbers), features, boundary, doubts)


def _record(source: FilePath, options: ListOptions, crs: CRS, uncovered: float = 0.0) -> MapRecord:
    return MapRecord(
        Path(source).name,
        None if options["boundary"] is None else Path(options["boundary"]).name,
        options["cell_size"],
        "; ".join(as_names(options["missing"])) or None,
        round(uncovered, 2) or None,
        crs.to_string() if crs.to_authority() else crs.to_proj4(),
    )


def _name_column(table: Table, used: Sequence[str], ids: str | None) -> str:
    """A map's units are found by their coordinates, so they need no names, and nothing is asked."""
    free = [name for name in table.columns if name not in map(table.get, used)]
    free = [
        name for name in free if not has_decimals(table, name) and not pd.isna(table[name]).any()
    ]
    free = [name for name in free if count_distinct(table[name]) == len(table)]
    words = [name for name in free if not all(map(cells.is_result, table.head(name)))]
    reserved = [name for name in free if UNIT.fullmatch(key(name)) and name != ids]
    return next(iter(reserved or words or [name for name in free if name == ids]), NO_COLUMN)


def units_of_map(
    source: FilePath,
    options: ListOptions,
    numbers: Sequence[str],
    by: Sequence[str],
    column: Sequence[str] | None,
    carry: Sequence[str] | None,
) -> UnitList:
    if map_format(source) != "GeoTIFF":
        layer = open_features(source, options, by)
        _ask(layer.doubts(), options)
        if column is None:
            column = [_name_column(layer.table, [*numbers, *by], layer.features.key)]
        units, table = units_of_table(layer.table, options, numbers, by, column, carry)
        points, crs = layer.points_of(table), layer.features.crs
        ids = None if [*column] == [NO_COLUMN] else np.asarray(units.names)
        find = partial(map_places.find_features, points, ids, crs)
        units = replace(units, find=find, map=_record(source, options, crs))
        return map_places.located(units, points.__getitem__, crs)
    if column:
        raise InputError("an image's cells are named by row and column, so take no column of names")
    raster, boundary = _open_raster(source, options, by, numbers, carry or ())
    _ask(raster.codes, options)
    _ask(raster.grid.doubts_on_size() if options["cell_size"] is None else [], options)
    _ask(raster.doubts, options)
    bands, grid, groups = [*zip(raster.names, raster.values.T, strict=True)], raster.grid, None
    if boundary is not None and boundary.names is not None:
        groups = pd.Categorical.from_codes(raster.zones, boundary.names)
    units = UnitList(
        names=CellNames(len(raster.cells), lambda positions: grid.names(raster.cells[positions])),
        covariates=dict(bands[: len(numbers)]),
        carried=dict(bands[len(numbers) : len(numbers) + len(carry or ())]),
        groups=groups,
        of_groups=boundary.of_zones if boundary else {},
        notes=raster.notes,
        find=partial(map_places.find_cells, raster),
        map=_record(source, options, grid.crs, raster.uncovered),
    )
    return map_places.located(units, raster.points, grid.crs)


def _difference_from_raster(sheet: Table, raster: Raster, covariates: Covariates) -> str | None:
    """Say how the first unit of most of the sheet's sets differs from the image, if it does."""
    places = map_places.places_of_sets(sheet, raster.grid.crs)
    named = field_sheets.numbered_columns(sheet, "unit")
    if not (places.size and named and (is_placed := ~np.isnan(places[:, 0, 0])).any()):
        return None
    under = raster.grid.cells_under(places[is_placed, 0])
    if (under < 0).mean() > 0.5:
        return "the sheet's units lie outside it"
    names = np.array([*map(cells.tidy, sheet.texts(named[0])[is_placed])])
    if (raster.grid.names(under) != names).mean() > 0.5:
        return "its cells have another size or position"
    units = raster.units_at(under)
    for k, columns in enumerate(covariates.columns):
        own = np.array([*map(cells.any_number, sheet[columns[0]][is_placed])], float)
        listed = raster.values[units, k].astype(float)
        differs = (units >= 0) & differ_beyond_rounding(own, listed)
        if len(columns) > 1 and differs.any():
            i = differs.argmax()
            return (
                f"cell {names[i]} has {own[i]:.6g} on the sheet, but {listed[i]:.6g} in the frame"
            )
    return None


def _frame_of_raster(
    source: FilePath,
    sheet: Table,
    covariates: Covariates,
    by: Sequence[str],
    sampled: Sequence[str],
    options: ListOptions,
) -> tuple[Frame, str | None]:
    """Return the frame, and how it differs from the image that the sheet was drawn from."""
    record = field_sheets.map_record(sheet)
    with about_frame(source):
        raster, boundary = _open_raster(source, options, by, covariates.names, record=record)
        if covariates.names:  # the draw has settled which units make the population
            _ask(raster.codes + ([] if record else raster.doubts), options)
    signed = raster.values
    if (covariates.signs < 0).any():
        signed = signed * covariates.signs.astype(signed.dtype)
    parts = {"": signed}
    if boundary is not None and boundary.names is not None:
        names = as_sampled(boundary.names, sampled)
        parts = {name: signed[raster.zones == k] for k, name in enumerate(names)}
    notes = [*raster.notes]
    difference = _difference_from_raster(sheet, raster, covariates)
    if record and covariates.names and not difference:
        notes.append(AGREES)
    frame = Frame(
        {name: PopulationCovariates(part) for name, part in parts.items() if len(part)},
        tuple(notes),
        (identified(source), boundary.file if boundary else None),
        view=views.view_of_raster(raster),
    )
    return frame, difference


def _frame_of_features(
    source: FilePath,
    covariates: Covariates,
    by: Sequence[str],
    sampled: Sequence[str],
    options: ListOptions,
    record: MapRecord | None,
) -> Frame:
    with about_frame(source):
        features = open_features(source, options, by, _is_format_3(record))
        if covariates.names and not record:
            _ask(features.doubts(), options)
    table, name = features.table, next(iter(covariates.names), "")
    if not name:  # the frame is wanted for its places alone
        table = table.with_columns({" ": np.zeros(len(table))})
        covariates = Covariates([" "], [], np.ones(1))
    frame = read_frame(table, covariates, by, sampled, options, None)
    assert frame.table is not None and frame.readings is not None
    places = projections.in_degrees(features.points_of(frame.table), features.features.crs)
    shown = frame.readings[:, 0] * covariates.signs[0]
    return replace(
        frame,
        files=(*frame.files, features.boundary.file if features.boundary else None),
        view=views.view_of_points(places, name, shown),
    )


def _difference_in_size(sheet: Table, frame: Frame, labels: Array) -> str | None:
    if name := sheet.get("population_size"):
        for label, stated in dict(
            zip(labels, map(cells.any_number, sheet[name]), strict=True)
        ).items():
            if stated and stated != (size := len(frame.groups.get(label, ()))):
                where = f" in {label!r}" if label else ""
                return f"it has {size:,} units{where}, and the sheet was drawn from {stated:,.0f}"
    return None


def read_map_frame(
    source: FilePath,
    sheet: Table,
    covariates: Covariates | None,
    by: Sequence[str],
    labels: Array,
    options: ListOptions,
) -> Frame:
    """Read the frame, and refuse one that is not the map that a field sheet was drawn from.

    ``labels`` has the group of each of the sheet's rows.
    """
    record, is_image = field_sheets.map_record(sheet), map_format(source) == "GeoTIFF"
    if record and is_image and options["cell_size"] is None:
        options = options | {"cell_size": record.map_cell_size}
    wanted, sampled, difference = (
        covariates or Covariates([], [], np.ones(0)),
        [*pd.unique(labels)],
        None,
    )
    if is_image:
        frame, difference = _frame_of_raster(source, sheet, wanted, by, sampled, options)
    else:
        frame = _frame_of_features(source, wanted, by, sampled, options, record)
    if covariates is None:
        text = (
            f"No covariate did the ranking, so the estimate does not use the map "
            f"{Path(source).name}. It serves only as the picture in a report."
        )
        frame = replace(frame, notes=(Note(Kind.READING, text),))
    difference = difference or _difference_in_size(sheet, frame, labels)
    if record and difference and not options["as_is"]:
        raise InputError(
            f"the frame {source} is not the map that the sheet was drawn from, or is read in "
            f"another way: {difference}. The sheet was drawn from {record}. Give that map, with "
            "the same ",
            Argument("boundary"),
            " and the same codes for no data in ",
            Argument("frame_missing"),
            ". If the sheet was drawn from cells that had no data, "
            "delete the rows that hold any, and correct its column population_size",
            remedies=[Remedy("To do without it", frame=None, boundary=None, cell_size=None)],
        )
    return frame


def with_measured_units(view: MapView, table: Table) -> MapView:
    """Return the picture of a map, with the measured units of some rows on it."""
    places = field_sheets.places_of_measured(table)
    return view._replace(measured=views.in_metres(places[~np.isnan(places[:, 0])], view.centre))
