"""A map's datum, and how well its coordinates can be shifted to those of a GPS."""

import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple

from rasterio._env import get_proj_data_search_paths
from rasterio.crs import CRS

from .._arrays import Array
from .doubts import Doubts, doubt

_NAMED = "SELECT 1 FROM geodetic_datum WHERE name IN (:name, :name || ' ensemble')"
_BEST_SHIFT = """
    SELECT min(shift.accuracy) FROM geodetic_datum AS datum
    JOIN geodetic_crs AS crs ON (datum_auth_name, datum_code) = (datum.auth_name, datum.code)
    JOIN helmert_transformation_table AS shift
        ON (source_crs_auth_name, source_crs_code) = (crs.auth_name, crs.code)
    JOIN usage ON (object_table_name, object_auth_name, object_code)
        = ('helmert_transformation', shift.auth_name, shift.code)
    JOIN extent ON (extent_auth_name, extent_code) = (extent.auth_name, extent.code)
    WHERE datum.name IN (:name, :name || ' ensemble') AND target_crs_code = 4326
        AND shift.auth_name = 'EPSG' AND NOT shift.deprecated
        AND :latitude BETWEEN south_lat AND north_lat
        AND (:longitude - west_lon + 360) % 360 <= (east_lon - west_lon + 359) % 360 + 1
"""


def _look_up(query: str, **values: object) -> Any:
    """Rasterio does not report on PROJ's shifts, so they are looked up in PROJ's own database."""
    paths = (Path(folder, "proj.db").resolve() for folder in get_proj_data_search_paths())
    address = next(filter(Path.exists, paths)).as_uri()
    with closing(sqlite3.connect(f"{address}?mode=ro", uri=True)) as database:
        return next(database.execute(query, values), (None,))[0]


class Datum(NamedTuple):
    name: str
    is_wgs84: bool
    is_placed: bool
    """Whether it is a named datum, or the file states its shift."""

    def accuracy(self, place: Array) -> float | None:
        """In metres, that of the best published shift to WGS 84 that needs no grid."""
        longitude, latitude = place.tolist()
        return _look_up(_BEST_SHIFT, name=self.name, longitude=longitude, latitude=latitude)


def datum_of(crs: CRS) -> Datum:
    system, states_shift = crs.to_dict(projjson=True), False
    while not (datum := system.get("datum") or system.get("datum_ensemble")):
        states_shift |= "source_crs" in system
        system = system.get("source_crs") or system.get("base_crs") or system["components"][0]
    name = datum["name"].removesuffix(" ensemble")
    if name == "World Geodetic System 1984":
        return Datum(name, True, True)
    is_placed = states_shift or bool(_look_up(_NAMED, name=name))
    is_wgs84 = not is_placed and datum["ellipsoid"]["name"] == "WGS 84"
    return Datum(name, is_wgs84, is_placed or is_wgs84)


def check_datums(of_map: CRS, of_boundary: CRS) -> Doubts:
    """Ask if a boundary cannot be laid on the map, since one of them names no datum."""
    first, second = datum_of(of_map), datum_of(of_boundary)
    if first == second or (first.is_placed and second.is_placed):
        return []
    cause = (
        f"the {'boundary' if first.is_placed else 'map'} names no datum, so the boundary could lie "
        "hundreds of metres off. Assign its true coordinate system in a GIS"
    )
    return [doubt(cause, "If both have the same datum")]
