"""Coordinate systems. PROJ does the work, through rasterio."""

import ctypes
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import numpy as np
import rasterio
import shapely
from rasterio import _base, warp
from rasterio._err import CPLE_BaseError
from rasterio.crs import CRS

from .._arrays import Array
from .._errors import InputError

DEGREES = CRS.from_epsg(4326)
"""Longitude and latitude in WGS 84, which is what a GPS uses."""
_GDAL = ctypes.CDLL(_base.__file__)
"""Except on Windows, a module of rasterio's gives access to the GDAL that it is linked to."""


@contextmanager
def offline() -> Iterator[None]:
    """Keep GDAL and PROJ off the network, and GDAL's cache small."""
    with ExitStack() as stack:
        stack.enter_context(
            rasterio.Env(CPL_VSIL_CURL_ALLOWED_FILENAME="none", GDAL_CACHEMAX=64 * 2**20)
        )
        # PROJ ignores GDAL's settings, and reads the environment only when it is first used.
        if hasattr(_GDAL, "OSRSetPROJEnableNetwork"):
            stack.callback(_GDAL.OSRSetPROJEnableNetwork, _GDAL.OSRGetPROJEnableNetwork())
            _GDAL.OSRSetPROJEnableNetwork(0)
        else:
            os.environ["PROJ_NETWORK"] = "OFF"
        yield


def checked_crs(stated: Any) -> CRS:
    try:
        crs = CRS.from_user_input(stated) if stated else None
    except rasterio.errors.CRSError:
        crs = None
    if crs is None or not (crs.is_geographic or crs.is_projected) or "Undefined" in crs.wkt[:30]:
        raise InputError(
            "the file has no coordinate system, so its units cannot be placed on the ground. "
            "Assign one in a GIS, and save it again; a shapefile keeps it in its .prj file"
        )
    return crs


def transformed(points: Array, source: CRS, target: CRS) -> Array:
    """Points (n, 2), as x and y, in another system."""
    if source == target or not len(points):
        return points
    try:
        with offline():
            moved = np.transpose(warp.transform(source, target, points[:, 0], points[:, 1]))
    except CPLE_BaseError:
        moved = np.full(points.shape, np.inf)
    if not np.isfinite(moved).all():
        raise InputError(
            f"coordinates such as ({points[0, 0]:.7g}, {points[0, 1]:.7g}) cannot be converted "
            "between the coordinate systems. Check that each file states the system that it uses"
        )
    return moved


def in_degrees(points: Array, crs: CRS) -> Array:
    """Longitudes from -180 to 180, and latitudes."""
    degrees = transformed(points, crs, DEGREES).copy()
    if len(degrees) and (np.abs(degrees) > (360, 90)).any():
        raise InputError(
            f"the coordinates, such as ({points[0, 0]:.7g}, {points[0, 1]:.7g}), are not degrees, "
            "although the file says or implies that they are. Assign its true system in a GIS"
        )
    degrees[:, 0] -= 360 * (degrees[:, 0] > 180)
    return degrees


def transformed_shapes(shapes: Array, source: CRS, target: CRS) -> Array:
    """Long edges get more vertices first, since a straight line bends in another system."""
    if source == target:
        return shapes
    longest = np.maximum(shapely.length(shapes) / 40, 1e-12)
    return shapely.transform(
        shapely.segmentize(shapes, longest), lambda points: transformed(points, source, target)
    )


def local_metres(longitude: float, latitude: float) -> CRS:
    """An equal-area system in metres east and north of a place."""
    return CRS.from_dict(proj="laea", lon_0=float(longitude), lat_0=float(latitude), datum="WGS84")
