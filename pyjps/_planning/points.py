"""A field sheet's units as points for a GPS or a GIS: GeoJSON, GPX or KML."""

import html
import json
import re
from collections.abc import Callable
from itertools import product
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from .. import _checks as check
from .._data import cells
from .._errors import InputError
from .._messages import Remedy
from .._reading import field_sheets
from .._reading.groups import drawn_by, group_labels
from .._reading.table import Table


class Point(NamedTuple):
    name: str
    """Short enough for a handheld GPS: S07 for the unit of set 7, or S07-2 for its second."""
    longitude: float
    latitude: float
    properties: dict[str, object]

    @property
    def description(self) -> str:
        text = ", ".join(f"{key} {value}" for key, value in self.properties.items())
        return "".join(letter if letter.isprintable() else " " for letter in text)


def _is_ranked_by_person(sheet: Table) -> bool:
    rankers = [name for name in sheet.columns if re.fullmatch(r"rank(er\d+)?", name)]
    return not sheet.get("rank_by") or any(cells.missing(sheet[name]).all() for name in rankers)


def points_of(sheet: Table) -> list[Point]:
    """Where a person ranks, every unit of each set, with no sign of which will be measured."""
    units = field_sheets.numbered_columns(sheet, "unit")
    if not units or not sheet.get("set"):
        raise InputError("expected a field sheet")
    if sheet.get("map_x_1") and not sheet.get("longitude_1"):
        raise InputError(
            "the map names no datum, so points for a GPS could be hundreds of metres off. Assign "
            "its true coordinate system in a GIS, and draw again"
        )
    if _is_ranked_by_person(sheet):
        places = field_sheets.places_of_sets(sheet)
    else:
        units, places = [sheet.find("measure")], field_sheets.places_of_measured(sheet)[:, None]
    if places.shape[1] != len(units) or np.isnan(places).any():
        raise InputError(
            "points need each unit's longitude and latitude, in decimal degrees",
            remedies=[Remedy("To copy those columns of a list", "field_sheet", carry=...)],
        )
    sets, names = sheet.texts(sheet.find("set")), [*map(sheet.texts, units)]
    groups = group_labels(sheet, by, "group") if (by := drawn_by(sheet)) else None
    width, points = max(2, *map(len, sets)), []
    for i, h in product(range(len(places)), range(len(units))):
        properties: dict[str, object] = {"set": int(sets[i]) if sets[i].isdecimal() else sets[i]}
        properties["unit"] = names[h][i]
        if groups is not None:
            properties["group"] = groups[i]
        name = f"S{sets[i].zfill(width)}" + (f"-{h + 1}" if len(units) > 1 else "")
        longitude, latitude = places[i, h].tolist()
        points.append(Point(name, longitude, latitude, properties))
    return points


def _geojson(points: list[Point]) -> bytes:
    features = [
        {
            "type": "Feature",
            "properties": {"name": point.name} | point.properties,
            "geometry": {"type": "Point", "coordinates": [point.longitude, point.latitude]},
        }
        for point in points
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}, indent=1).encode()


def _document(root: Element) -> bytes:
    indent(root)
    return tostring(root, "utf-8", xml_declaration=True)


def _gpx(points: list[Point]) -> bytes:
    root = Element("gpx", version="1.1", creator="pyjps", xmlns="http://www.topografix.com/GPX/1/1")
    for point in points:
        waypoint = SubElement(
            root, "wpt", lat=f"{point.latitude:.8f}", lon=f"{point.longitude:.8f}"
        )
        SubElement(waypoint, "name").text = point.name
        SubElement(waypoint, "desc").text = point.description
    return _document(root)


def _kml(points: list[Point]) -> bytes:
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = SubElement(root, "Document")
    for point in points:
        mark = SubElement(document, "Placemark")
        SubElement(mark, "name").text = point.name
        # Viewers show a description as HTML, so its text is escaped once more.
        SubElement(mark, "description").text = html.escape(point.description, quote=False)
        coordinates = SubElement(SubElement(mark, "Point"), "coordinates")
        coordinates.text = f"{point.longitude:.8f},{point.latitude:.8f}"
    return _document(root)


_WRITERS = {".geojson": _geojson, ".json": _geojson, ".gpx": _gpx, ".kml": _kml}


def writer_for(path: Path) -> Callable[[list[Point]], bytes]:
    return _WRITERS[check.choice(path.suffix.lower(), "the points' file ending", _WRITERS)]
