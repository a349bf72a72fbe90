"""Points and polygons, from a GeoPackage, a GeoJSON or KML file, or a shapefile."""

import json
import os
import re
import warnings
import zipfile
import zlib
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
from .._origin import File
from . import projections
from .doubts import Doubts, doubt
from .files import format_of_content, identified, local_path, map_format, zipped_maps

MAX_FEATURES = 2_000_000
UNEQUAL_PLOTS = 1.25
"""If the largest plot has so many times the area of the smallest, the user is asked."""
_KML_STYLE = ("altitudeMode", "tessellate", "extrude", "visibility", "drawOrder", "icon")


def inner_points(shapes: Array) -> Array:
    """Return the coordinates of each shape's centroid, or of another point if that is outside."""
    centres = shapely.centroid(shapes)
    is_outside = ~shapely.intersects(shapes, centres)
    centres[is_outside] = shapely.point_on_surface(shapes[is_outside])
    return shapely.get_coordinates(centres)


@dataclass(frozen=True, eq=False)
class Features:
    attributes: pd.DataFrame
    """Its index has the number of each feature in the file, from 1."""
    shapes: Array
    crs: CRS
    file: File
    key: str | None = None
    """The column of attributes that has the file's own ids, if it keeps any."""

    def keep(self, which: Array) -> "Features":
        return replace(self, attributes=self.attributes[which], shapes=self.shapes[which])

    def _stacked_pair(self, points: Array) -> tuple[int, int] | None:
        """Find two features at one point, or two plots that share over half of each one's area."""
        if (is_again := pd.DataFrame(points).duplicated().to_numpy()).any():
            second = int(is_again.argmax())
            return int((points == points[second]).all(axis=1).argmax()), second
        if not (areas := shapely.area(self.shapes)).any():
            return None
        pairs = shapely.STRtree(shapely.points(points)).query(self.shapes, "contains")
        for a, b in pairs.T[pairs[0] != pairs[1]]:
            if self.shapes[a].intersection(self.shapes[b]).area > max(areas[a], areas[b]) / 2:
                return a, b
        return None

    def doubts(self, points: Array) -> Doubts:
        """Ask about units that are listed twice, and unequal plots. ``points`` are within them."""
        doubts = []
        if pair := self._stacked_pair(points):
            first, second = self.attributes.index[[*pair]]
            cause = (
                f"features {first} and {second} lie on top of each other, so a unit is listed "
                "twice. Delete one of them in a GIS"
            )
            doubts.append(doubt(cause, "If they are two units"))
        if len(plots := self.shapes[shapely.get_dimensions(self.shapes) == 2]):
            local = projections.local_metres(*projections.in_degrees(points[:1], self.crs)[0])
            areas = shapely.area(
                shapely.transform(plots, lambda xy: projections.transformed(xy, self.crs, local))
            )
            if areas.max() > UNEQUAL_PLOTS * areas.min():
                cause = (
                    f"the plots have unequal areas, from {areas.min():,.4g} to {areas.max():,.4g} "
                    "square metres, but each counts as one unit"
                )
                doubts.append(doubt(cause, "If the mean is for a plot, and not for a hectare"))
        return doubts


def _ids_in_geojson(path: Path) -> list[object]:
    """Return the features' numeric ids, which GDAL does not tell apart from its own numbering.

    Old GeoJSON may give its coordinate system as an address. GDAL would fetch it, so it is refused.
    """
    if path.stat().st_size > check.MAX_FILE_BYTES:
        raise InputError(f"the file is over the limit of {check.MAX_FILE_BYTES / 1e9:g} GB")
    ids = []

    def inspect(pairs: list[tuple[str, object]]) -> dict[str, object]:
        members = dict(pairs)
        if "geometry" in members and isinstance(members.get("id"), int):
            ids.append(members["id"])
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
    return ids


def _name_for_gdal(source: str | os.PathLike[str]) -> str:
    path, kind = local_path(source), map_format(source)
    if kind == "GeoJSON":
        return f"GeoJSON:{path}"
    if kind == "archive":
        if len(names := zipped_maps(path)) > 1:
            raise InputError(f"the archive has several maps, {check.listing(names)}; unpack it")
        try:
            with zipfile.ZipFile(path) as archive, archive.open(names[0]) as member:
                start = member.read(4096)
        except (zipfile.BadZipFile, zlib.error, RuntimeError) as error:
            raise InputError(f"the archive cannot be read ({error}); unpack it") from None
        if format_of_content(start) not in ("shapefile", "KML"):  # GDAL would try every format
            raise InputError(f"{names[0]} in the archive is not a shapefile or KML")
        return f"/vsizip/{{{path}}}/{names[0]}"
    if kind == "shapefile":
        beside = {other.name.lower() for other in path.parent.iterdir()}
        if absent := [e for e in (".shx", ".prj") if path.stem.lower() + e not in beside]:
            lacks = "has no coordinate system" if absent == [".prj"] else "is incomplete"
            raise InputError(f"the shapefile {lacks}: {path.stem}{absent[0]} must be beside it")
    elif kind not in ("GeoPackage", "KML"):
        problem = "this is not a GeoPackage, a GeoJSON or KML file, or a shapefile (.shp)"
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
    encoding: str | None = None,
) -> Features:
    """A boundary's layer is named after its path, which is then given as ``as_path``."""
    name, file_format = _name_for_gdal(source), map_format(source)
    key, ids = "id", _ids_in_geojson(local_path(source)) if file_format == "GeoJSON" else []
    is_shapefile = name.lower().endswith(".shp")  # the other formats are always UTF-8
    try:
        with warnings.catch_warnings(action="ignore"):
            layer = _layer(name, layer, polygons, as_path)
            about, fids, shapes, columns = pyogrio.raw.read(
                name,
                layer,
                encoding=encoding if is_shapefile else None,
                force_2d=True,
                max_features=MAX_FEATURES + 1,
                return_fids=True,
                datetime_as_string=True,
            )
            shapes = shapely.from_wkb(shapes, on_invalid="fix")  # which closes a ring
            if file_format == "GeoPackage":
                key, ids = pyogrio.read_info(name, layer)["fid_column"], fids
    except (
        DataSourceError,
        DataLayerError,
        UnicodeError,
        LookupError,
        NotImplementedError,
    ) as error:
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
    if name.lower().endswith(".kml"):  # GDAL adds the columns of a viewer's styles
        attributes = attributes.drop(columns=[*_KML_STYLE], errors="ignore")
        attributes = attributes.dropna(axis=1, how="all")
    features = Features(attributes, shapes, crs, identified(source))
    if polygons:  # a boundary is mended by its own rules, and its ids describe nothing
        return features
    if key and len(ids) == len(shapes) and key not in attributes:
        features = replace(features, attributes=attributes.assign(**{key: ids}), key=key)
    return replace(features, shapes=shapely.make_valid(shapes))
