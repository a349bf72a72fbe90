"""Points and polygons, from a GeoPackage, a GeoJSON file or a shapefile."""

import json
import os
import re
import warnings
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError
from rasterio.crs import CRS

from .. import _checks as check
from .._arrays import Array
from .._errors import InputError
from .._messages import Remedy
from .._notes import Kind, Note, Notes
from .._origin import File
from . import projections
from .files import identified, local_path, map_format, zipped_shapefiles

MAX_FEATURES = 2_000_000
UNEQUAL_PLOTS = 1.25
"""If the largest plot has so many times the area of the smallest, the user is warned."""


@dataclass(frozen=True, eq=False)
class Features:
    attributes: pd.DataFrame
    """Its index has the number of each feature in the file, from 1."""
    shapes: Array
    crs: CRS
    file: File

    def keep(self, which: Array) -> "Features":
        return replace(self, attributes=self.attributes[which], shapes=self.shapes[which])

    def places(self) -> Array:
        """The longitude and latitude of each point, or of a point inside each plot."""
        centres = shapely.centroid(self.shapes)
        is_outside = ~shapely.intersects(self.shapes, centres)
        centres[is_outside] = shapely.point_on_surface(self.shapes[is_outside])
        return projections.in_degrees(shapely.get_coordinates(centres), self.crs)

    def notes_on_areas(self, places: Array) -> Notes:
        if not (is_plot := shapely.get_dimensions(self.shapes) == 2).any():
            return ()
        local = projections.local_metres(*places[0])
        areas = shapely.area(
            shapely.transform(
                self.shapes[is_plot], lambda xy: projections.transformed(xy, self.crs, local)
            )
        )
        text = (
            f"The plots have unequal areas, from {areas.min():,.4g} to {areas.max():,.4g} square "
            "metres. Each counts as one unit, so the mean is for a plot, and not for a hectare."
        )
        return (Note(Kind.ASSUMPTION, text),) if areas.max() > UNEQUAL_PLOTS * areas.min() else ()


def _refuse_linked_system(path: Path) -> None:
    """Old GeoJSON may give its coordinate system as an address, which GDAL would fetch."""

    def inspect(pairs: list[tuple[str, object]]) -> dict[str, object]:
        for _, crs in (pair for pair in pairs if pair[0].lower() == "crs"):
            if isinstance(crs, dict) and re.search("link|url", crs["type"], re.IGNORECASE):
                raise InputError(
                    "its coordinate system is a link, and pyjps reads only local files"
                )
        return {"type": " ".join(str(value) for key, value in pairs if key.lower() == "type")}

    try:
        json.loads(path.read_bytes().decode("utf-8-sig", "replace"), object_pairs_hook=inspect)
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"this is not valid GeoJSON ({error})") from None


def _name_for_gdal(source: str | os.PathLike[str]) -> str:
    path, kind = local_path(source), map_format(source)
    if kind == "GeoJSON":
        if path.stat().st_size > check.MAX_FILE_BYTES:
            raise InputError(f"the file is over the limit of {check.MAX_FILE_BYTES / 1e9:g} GB")
        _refuse_linked_system(path)
        return f"GeoJSON:{path}"
    if kind == "zipped shapefile":
        if len(names := zipped_shapefiles(path)) > 1:
            raise InputError(
                f"the archive has several shapefiles, {check.listing(names)}; unpack it"
            )
        return f"/vsizip/{{{path}}}/{names[0]}"
    if kind == "shapefile":
        beside = {other.name.lower() for other in path.parent.iterdir()}
        if absent := [e for e in (".shx", ".prj") if path.stem.lower() + e not in beside]:
            lacks = "has no coordinate system" if absent == [".prj"] else "is incomplete"
            raise InputError(f"the shapefile {lacks}: {path.stem}{absent[0]} must be beside it")
    elif kind != "GeoPackage":
        problem = "this is not a GeoPackage, a GeoJSON file or a shapefile (.shp)"
        raise InputError(problem if path.exists() else "there is no such file")
    return str(path)


def _layer(name: str, wanted: str | None, polygons: bool, as_path: str | None) -> str:
    kinds = {layer: kind for layer, kind in pyogrio.list_layers(name) if kind}
    fitting = [layer for layer, kind in kinds.items() if not polygons or "Polygon" in kind]
    if wanted in kinds or (wanted is None and len(fitting or kinds) == 1):
        return wanted or (fitting or [*kinds])[0]
    if not kinds:
        raise InputError("the file has no points or polygons; save an image as a GeoTIFF")
    problem = "the file has several layers" if wanted is None else f"no layer is named {wanted!r}"
    first = (fitting or [*kinds])[0]
    remedy = Remedy(boundary=f"{as_path}#{first}") if as_path else Remedy(sheet=first)
    raise InputError(f"{problem}. Choose among {check.listing(kinds)}", remedies=[remedy])


def read_features(
    source: str | os.PathLike[str],
    layer: str | None = None,
    *,
    polygons: bool = False,
    as_path: str | None = None,
) -> Features:
    """A boundary's layer is named after its path, which is then given as ``as_path``."""
    name = _name_for_gdal(source)
    try:
        with warnings.catch_warnings(action="ignore"):
            layer = _layer(name, layer, polygons, as_path)
            about, _, shapes, columns = pyogrio.raw.read(
                name, layer, force_2d=True, max_features=MAX_FEATURES + 1, datetime_as_string=True
            )
            shapes = shapely.from_wkb(shapes, on_invalid="ignore")
    except (DataSourceError, DataLayerError, UnicodeError, NotImplementedError) as error:
        raise InputError(f"the map cannot be read ({error})") from None
    if not len(shapes) or len(shapes) > MAX_FEATURES:
        raise InputError(f"a map must have from 1 to {MAX_FEATURES:,} features")
    for i in np.flatnonzero(shapely.is_missing(shapes) | shapely.is_empty(shapes))[:1]:
        raise InputError(f"feature {i + 1} has no valid geometry; delete it or redraw it in a GIS")
    crs = projections.checked_crs(about["crs"])
    projections.in_degrees(shapely.total_bounds(shapes).reshape(2, 2), crs)
    attributes = pd.DataFrame(
        dict(zip(about["fields"], columns, strict=True)), index=np.arange(1, len(shapes) + 1)
    )
    return Features(attributes, shapely.make_valid(shapes), crs, identified(source))
