"""Telling a map from a table, and opening only what is on this computer."""

import hashlib
import importlib.util
import os
import re
import zipfile
from pathlib import Path
from typing import Literal

from .._errors import InputError, missing_extra
from .._origin import File

MapFormat = Literal["GeoTIFF", "GeoPackage", "GeoJSON", "KML", "shapefile", "archive"]

_SIGNATURES: dict[MapFormat, bytes] = {
    "GeoTIFF": rb"II[*+]\x00|MM\x00[*+]",
    "GeoPackage": rb"SQLite format 3\x00(?s:.{52})GP",
    "shapefile": rb"\x00\x00\x27\x0a",
    "KML": rb"(\xef\xbb\xbf)?\s*(<[?!][^>]*>\s*)*<kml\b",
    "GeoJSON": rb'(\xef\xbb\xbf)?\s*\{(?s:.*)"(Feature(Collection)?|features|(Multi)?Polygon)"',
}
_REMOTE = re.compile(r"(https?|ftp|s3|gs|az|zip\+\w+)://|/vsi[a-z0-9_]+[/?]", re.IGNORECASE)


def zipped_maps(path: Path) -> list[str]:
    """The names of the shapefiles and KML files in a zip archive."""
    try:
        with zipfile.ZipFile(path) as archive:
            names = [name for name in archive.namelist() if not name.startswith("__MACOSX")]
    except (zipfile.BadZipFile, OSError):
        return []
    return [name for name in names if name.lower().endswith((".shp", ".kml"))]


def map_format(source: object) -> MapFormat | None:
    """The format of a map, judged by its content; or None if the source is not a map's file."""
    if not isinstance(source, str | os.PathLike):
        return None
    if _REMOTE.match(os.fspath(source)):
        raise InputError("pyjps reads only local files; download this one, and give its path")
    path = Path(source).expanduser()
    try:
        if not path.is_file():  # a pipe can be read only once
            return None
        with path.open("rb") as file:
            start = file.read(4096)
    except (OSError, ValueError):
        return None
    if path.suffix.lower() in (".zip", ".kmz") and zipped_maps(path):
        return "archive"
    return format_of_content(start)


def format_of_content(start: bytes) -> MapFormat | None:
    return next((name for name, mark in _SIGNATURES.items() if re.match(mark, start)), None)


def require_libraries() -> None:
    if not all(map(importlib.util.find_spec, ("rasterio", "pyogrio", "shapely"))):
        raise missing_extra("reading a map", "maps")


def local_path(source: str | os.PathLike[str]) -> Path:
    """An absolute path, which GDAL cannot take for an address or a connection string."""
    return Path(source).expanduser().resolve()


def check_side_files(image: Path) -> None:
    """GDAL opens an image's mask and overviews in any format, and some formats name addresses."""
    for path in image.parent.iterdir():
        is_side_file = re.fullmatch(rf"(?i){re.escape(image.name)}(\.msk|\.ovr)+", path.name)
        if is_side_file and map_format(path) != "GeoTIFF":
            raise InputError(
                f"{path.name} beside it is not a TIFF, so it may be a link, and pyjps reads only "
                "local files. Move it away"
            )


def identified(source: str | os.PathLike[str]) -> File:
    with local_path(source).open("rb") as file:
        return File(os.fspath(source), hashlib.file_digest(file, "sha256").hexdigest())
