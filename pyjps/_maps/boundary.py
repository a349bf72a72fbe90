"""The polygons that a map is clipped to, and the strata that they may form."""

import os
from dataclasses import dataclass, field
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
from .._notes import Kind, Note, Notes
from .._origin import File, error_context
from . import projections
from .features import Features, read_features

SLIVER = 0.005
"""Strata may share this part of the smaller one's area, as hand-drawn neighbours do."""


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
        return shapely.make_valid(projections.transformed_shapes(self.zones, self.crs, crs))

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

    def notes_on_empty_zones(self, counts: Array) -> Notes:
        empty = [name for name, count in zip(self.names or (), counts, strict=False) if not count]
        text = (
            f"The map has no unit in {check.listing(empty, 10)}, which is left out of the survey."
        )
        return (Note(Kind.DATA, text),) if empty else ()


def _strata(features: Features, by: str) -> tuple[Array, list[str], dict[str, Array]]:
    headings = [*map(str, features.attributes)]
    wanted = {cells.tidy(by), cells.tidy(by).removeprefix("listed_")}
    matching = [by] if by in headings else [h for h in headings if cells.tidy(h) in wanted]
    if not matching:
        listed = f"its columns are {check.listing(headings)}" if headings else "it has no columns"
        raise InputError(f"no column is named {by!r}; {listed}")
    labels = features.attributes[matching[0]].to_numpy(object)
    for i in np.flatnonzero(pd.isna(labels) | (labels == ""))[:1]:
        raise InputError(f"polygon {i + 1} has no value in the column {matching[0]!r}")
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


def read_boundary(source: object, by: str | None) -> Boundary:
    """A layer of a GeoPackage is named after a hash sign, as in ``farm.gpkg#fields``."""
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            Argument("boundary"), f" must be the path of a file, not a {type(source).__name__}"
        )
    path, layer = os.fspath(source), None
    if "#" in path and not Path(path).expanduser().exists():
        path, layer = path.rsplit("#", 1)
    with error_context("the boundary"), error_context(path):
        features = read_features(path, layer, polygons=True, as_path=str(path))
        for i in np.flatnonzero(shapely.area(features.shapes) == 0)[:1]:
            raise InputError(
                f"feature {i + 1} is a {features.shapes[i].geom_type}, and not a polygon. "
                "In a GIS, turn the outline into a polygon"
            )
        if by is None:
            whole = np.array([shapely.union_all(features.shapes)])
            return Boundary(whole, None, features.crs, features.file)
        zones, names, described = _strata(features, by)
    return Boundary(zones, names, features.crs, features.file, described)
