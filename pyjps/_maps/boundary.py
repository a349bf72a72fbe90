"""The polygons that a map is clipped to, and the strata that they may form."""

import os
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd
import shapely
from rasterio.crs import CRS

from .. import _checks as check
from .._arrays import Array
from .._data import cells
from .._errors import InputError
from .._messages import Argument
from .._origin import File, error_context
from . import projections
from .doubts import Doubts, doubt
from .features import Features, read_features

SLIVER = 0.005
"""Strata may share this part of the smaller one's area, as hand-drawn neighbours do."""
MAX_VERTICES = 200_000


def polygons_of(shape: shapely.Geometry) -> shapely.Geometry:
    """Return a valid shape without its points and lines."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    return shapely.MultiPolygon([*parts[shapely.area(parts) > 0]])


@dataclass(frozen=True, eq=False)
class Boundary:
    zones: Array
    """One shape for each stratum, or one for the whole boundary."""
    names: list[str] | None
    """Those of the strata, if there are any."""
    crs: CRS
    file: File
    of_zones: dict[str, Array] = field(default_factory=dict)
    """The other columns that have one value for each stratum, such as a plot's treatment."""

    def zones_in(self, crs: CRS) -> Array:
        return projections.transformed_shapes(self.zones, self.crs, crs)

    def zone_of(self, places: Array) -> Array:
        """For each longitude and latitude, the position of its zone; or -1 if it is outside."""
        points = shapely.points(projections.transformed(places, projections.DEGREES, self.crs))
        zones, inside = shapely.STRtree(points).query(self.zones, "intersects")
        codes = np.full(len(places), -1)
        codes[inside] = zones
        return codes

    def miss(self, centre: Array) -> InputError:
        """The error for a boundary that has none of the map, whose centre is given in degrees."""
        corners = shapely.total_bounds(self.zones).reshape(2, 2)
        own = projections.in_degrees(corners.mean(axis=0, keepdims=True), self.crs)[0]
        return InputError(
            f"the boundary {self.file.path} misses the map: it lies about longitude {own[0]:.4f}, "
            f"latitude {own[1]:.4f}, and the map about {centre[0]:.4f}, {centre[1]:.4f}. Check "
            "that they show the same place, and that each states its true coordinate system"
        )

    def doubts_on_empty_zones(self, counts: Array) -> Doubts:
        empty = [name for name, count in zip(self.names or (), counts, strict=False) if not count]
        cause = f"the map has no unit in {check.listing(empty, 10)}"
        return [doubt(cause, "To leave that out of the survey")] if empty else []


def _enclosed(shape: shapely.Geometry, number: int) -> shapely.Geometry:
    """Return the union of a feature's polygons, without any spikes."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    if (shapely.get_dimensions(parts) == 1).any() and not shape.area:
        raise InputError(
            f"feature {number} is a {shape.geom_type}, and not a polygon. "
            "In a GIS, turn the outline into a polygon, or delete it"
        )
    parts = parts[shapely.get_dimensions(parts) == 2]
    mended = np.array([*map(polygons_of, shapely.make_valid(parts))], object)
    # Mending a spike leaves the area as it was. Mending a figure of eight or a loop does not.
    change = np.abs(shapely.area(mended) - shapely.area(parts)).sum()
    if change >= SLIVER * shapely.area(mended).sum():
        raise InputError(
            f"the outline of feature {number} crosses itself or encloses nothing, so it is not "
            "plain what lies inside. Redraw it in a GIS"
        )
    return shapely.union_all(mended)


def _outlines(features: Features) -> Features:
    """Return the features as valid polygons, and without markers."""
    if (vertices := shapely.get_num_coordinates(features.shapes).sum()) > MAX_VERTICES:
        raise InputError(
            f"it has {vertices:,} vertices, and the limit is {MAX_VERTICES:,}. Simplify it in a GIS"
        )
    features = features.keep(shapely.get_dimensions(features.shapes) > 0)
    if not len(features.shapes):
        raise InputError("it has only points. In a GIS, draw the outline as a polygon")
    shapes = [*map(_enclosed, features.shapes, features.attributes.index)]
    return replace(features, shapes=np.array(shapes))


def _strata(features: Features, by: str) -> tuple[Array, list[str], dict[str, Array]]:
    headings = [*map(str, features.attributes)]
    wanted = {cells.tidy(by), cells.tidy(by).removeprefix("listed_")}
    matching = [by] if by in headings else [h for h in headings if cells.tidy(h) in wanted]
    if not matching:
        listed = f"its columns are {check.listing(headings)}" if headings else "it has no columns"
        raise InputError(f"no column is named {by!r}; {listed}")
    labels = features.attributes[matching[0]].to_numpy(object)
    if (is_blank := pd.isna(labels) | (labels == "")).any():
        number = features.attributes.index[is_blank.argmax()]
        raise InputError(f"polygon {number} has no value in the column {matching[0]!r}")
    codes, names = pd.factorize(np.array([*map(cells.spelled, labels)], object))
    zones = np.array([shapely.union_all(features.shapes[codes == k]) for k in range(len(names))])
    first, second = shapely.STRtree(zones).query(zones, "intersects")
    for a, b in zip(first[first < second], second[first < second], strict=True):
        if zones[a].intersection(zones[b]).area > SLIVER * min(zones[a].area, zones[b].area):
            raise InputError(
                f"the polygons of {names[a]!r} and {names[b]!r} overlap, so they are not strata"
            )
    others = features.attributes.drop(columns=matching[0]).groupby(codes)
    counts, firsts = others.nunique(dropna=False), others.first()
    described = [name for name in firsts if counts[name].max() == 1 < firsts[name].nunique()]
    return zones, [*names], {str(name): firsts[name].to_numpy(object) for name in described}


def read_boundary(
    source: object, by: str | None, encoding: str | None, is_format_3: bool
) -> Boundary:
    """A layer of a GeoPackage is named after a hash sign, as in ``farm.gpkg#fields``.

    For sheets up to format 3, an invalid outline had the meaning that GEOS gives it.
    """
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            Argument("boundary"), f" must be the path of a file, not a {type(source).__name__}"
        )
    path, layer = os.fspath(source), None
    if "#" in path and not Path(path).expanduser().exists():
        path, layer = path.rsplit("#", 1)
    with error_context("the boundary"), error_context(path):
        features = read_features(path, layer, polygons=True, as_path=str(path), encoding=encoding)
        if is_format_3:
            features = replace(features, shapes=shapely.make_valid(features.shapes))
        else:
            features = _outlines(features)
        if by is None:
            whole = np.array([shapely.union_all(features.shapes)])
            return Boundary(whole, None, features.crs, features.file)
        zones, names, described = _strata(features, by)
    return Boundary(zones, names, features.crs, features.file, described)
