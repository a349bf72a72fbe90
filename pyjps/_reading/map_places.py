"""Where a map's units lie: the coordinates on a field sheet, and the units at a sheet's places."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import shapely
from rasterio.crs import CRS

from .._arrays import Array
from .._data import cells
from .._errors import InputError
from .._maps.datums import datum_of
from .._maps.projections import in_degrees
from .._maps.rasters import Raster
from .._notes import Kind, Note
from . import field_sheets
from .table import Table
from .unit_lists import UnitList, positions_of_names

SAME_PLACE = 1e-6
"""In degrees: about 10 cm, which allows for a sheet that was rounded to six decimals."""


def located(units: UnitList, points: Callable[[Array], Array], crs: CRS) -> UnitList:
    """Give units their places. ``points`` has the map's coordinates of those at some positions."""
    datum = datum_of(crs)

    def places(positions: Array) -> Array:
        return in_degrees(points(positions), crs)

    def coordinates(positions: Array) -> dict[str, Array]:
        columns = {}
        if datum.is_placed:  # to about a millimetre
            columns["longitude"], columns["latitude"] = places(positions).round(8).T
        if not datum.is_wgs84:
            columns["map_x"], columns["map_y"] = (
                points(positions).round(3 if crs.is_projected else 8).T
            )
        return columns

    units = replace(units, places=places, coordinates=coordinates)
    if datum.is_wgs84:
        return units
    text = "The map names no datum, so the sheet has no longitudes and latitudes."
    if datum.is_placed:
        metres = datum.accuracy(places(np.zeros(1, int))[0])
        accuracy = "is not published" if metres is None else f"is about {max(metres, 1):g} m"
        text = (
            f"Longitudes and latitudes are shifted from the datum {datum.name} to WGS 84. The "
            f"shift's stated accuracy {accuracy}, and single places may be further off."
        )
    text += " The map's own coordinates are under 'map_x' and 'map_y'."
    return replace(units, notes=(*units.notes, Note(Kind.READING, text)))


def places_of_sets(sheet: Table, crs: CRS) -> Array:
    """Return (rows, units, 2) in degrees, from the map's coordinates if the sheet has no others."""
    places = field_sheets.places_of_sets(sheet)
    x, y = (field_sheets.numbered_columns(sheet, name) for name in ("map_x", "map_y"))
    if places.size or not x or len(x) != len(y):
        return places
    numbers = [[[*map(cells.any_number, sheet[name])] for name in axis] for axis in (x, y)]
    places = np.array(numbers, float).T
    is_given = ~np.isnan(places).any(axis=2)
    places[is_given], places[~is_given] = in_degrees(places[is_given], crs), np.nan
    return places


def _places_of_all(sheet: Table, names: Array, crs: CRS) -> Array:
    places = places_of_sets(sheet, crs).reshape(-1, 2)
    if len(places) != len(names) or np.isnan(places).any():
        raise InputError("the sheet lacks its units' coordinates, longitude_1, latitude_1, ...")
    return places


def find_cells(raster: Raster, sheet: Table, names: Array) -> tuple[Array, int]:
    """Return the positions of a sheet's cells or -1, and how many lie on this population."""
    under = raster.grid.cells_under(_places_of_all(sheet, names, raster.grid.crs))
    positions = raster.units_at(under)
    compared = max(int((positions >= 0).sum()), 1)  # the others may lie outside a new boundary
    return np.where(raster.grid.names(under) == names, positions, -1), compared


def find_features(
    points: Array, ids: Array | None, crs: CRS, sheet: Table, names: Array
) -> tuple[Array, int]:
    """Return the positions of a sheet's features or -1, and how many there should be.

    They are found by their ids. If they have none, or a GIS has renumbered them, so that another
    feature lies at the place of one, they are found by their places.
    """
    by_id = None if ids is None else positions_of_names(names, ids)
    if by_id is not None and not places_of_sets(sheet, crs).size:
        return by_id, len(names)
    places, listed = _places_of_all(sheet, names, crs), in_degrees(points, crs)
    sought, nearest = shapely.STRtree(shapely.points(listed)).query_nearest(
        shapely.points(places), SAME_PLACE, all_matches=False
    )
    by_place = np.full(len(names), -1)
    by_place[sought] = nearest
    if by_id is None:
        return by_place, len(names)
    agrees = (by_id[sought] >= 0).all() and (listed[by_id[sought]] == listed[nearest]).all()
    return by_id if agrees else by_place, len(names)
