"""A small picture of a map, in metres from its centre, for the report."""

import math

import numpy as np
from rasterio import Affine, warp

from .._arrays import Array
from .._origin import MapView
from . import projections
from .rasters import Raster

PIXELS = 300
MOST_POINTS = 4_000


def in_metres(places: Array, centre: Array) -> Array:
    """Longitudes and latitudes, as metres east and north of a centre."""
    return projections.transformed(places, projections.DEGREES, projections.local_metres(*centre))


@projections.offline()
def view_of_raster(raster: Raster) -> MapView:
    grid, centre = raster.grid, raster.grid.centre
    step = math.ceil(max(len(grid.rows), len(grid.columns)) / PIXELS)
    rows, columns = np.array(grid.rows[::step]), np.array(grid.columns[::step])
    units = raster.units_at(grid.cells_at(rows[:, None], columns))
    thinned = np.where(units >= 0, raster.values[units, 0], np.nan).astype(np.float32)
    transform = grid.transform @ Affine.translation(columns[0], rows[0]) @ Affine.scale(step)
    local = projections.local_metres(*centre)
    across, down = np.meshgrid(*(np.linspace(0, len(axis), 5) for axis in (columns, rows)))
    outline = np.stack(transform @ (across.ravel(), down.ravel()), axis=1)
    outline = projections.transformed(outline, grid.crs, local)
    (west, south), (east, north) = outline.min(axis=0), outline.max(axis=0)
    side = max(east - west, north - south) / PIXELS
    image = np.full((math.ceil((north - south) / side), math.ceil((east - west) / side)), np.nan)
    warp.reproject(
        thinned,
        image,
        src_transform=transform,
        src_crs=grid.crs,
        src_nodata=np.nan,
        dst_transform=Affine(side, 0, west, 0, -side, north),
        dst_crs=local,
        dst_nodata=np.nan,
    )
    extent = np.array([west, west + side * image.shape[1], north - side * len(image), north])
    return MapView(raster.names[0], centre, image, extent, np.empty((0, 3)), np.empty((0, 2)))


def view_of_points(places: Array, name: str, values: Array) -> MapView:
    centre = places[len(places) // 2]
    step = math.ceil(len(places) / MOST_POINTS)
    listed = np.column_stack([in_metres(places[::step], centre), values[::step]])
    return MapView(name, centre, np.empty((0, 0)), np.empty(0), listed, np.empty((0, 2)))
