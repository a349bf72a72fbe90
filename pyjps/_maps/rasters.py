"""The valid cells of a GeoTIFF as a population. The image is read a strip at a time."""

import os
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import shapely
from rasterio import Affine
from rasterio.enums import ColorInterp
from rasterio.features import rasterize

from .._arrays import Array
from .._errors import InputError
from .._messages import Message, Remedy
from .._notes import Kind, Note, Notes
from . import projections
from .bands import Bands, band_names, undeclared_code
from .boundary import Boundary
from .files import local_path
from .grids import Grid
from .margins import margin_of, spaced_lines

MAX_READINGS = 100_000_000
"""Cells times bands, in the rectangle around the boundary, after any averaging."""
MAX_PIXELS = 2_000_000_000
"""The same before averaging."""
STRIP = 2**21
"""About so many of the image's cells are held at a time."""
UNCOVERED = 0.05
"""If more than this share of a boundary has no data, the user is warned."""

ChooseBands = Callable[[Mapping[int, tuple[str, ...]]], tuple[list[int], int]]
"""From the bands' names to those to read, and how many of them a unit must have."""


@dataclass(frozen=True, eq=False)
class Raster:
    grid: Grid
    cells: Array
    """The units' positions in the grid, in rising order."""
    names: list[str]
    values: Array
    """(units, bands), in single precision if that holds the image's numbers."""
    zones: Array | None
    """Each unit's position among the boundary's strata."""
    notes: Notes
    uncovered: float = 0.0
    """The share of the boundary's area that has no data, if it is enough to warn of."""

    def units_at(self, cells: Array) -> Array:
        """The positions among the units of some cells of the grid, or -1 where there is none."""
        places = self.cells.searchsorted(cells.clip(0).astype(self.cells.dtype))
        places = places.clip(max=len(self.cells) - 1)
        return np.where(self.cells[places] == cells, places, -1)


def _grid_of(image: Any, boundary: Boundary | None, cell_size: float | None) -> tuple[Grid, Any]:
    """The grid that has to be read, and the boundary's zones in its coordinates."""
    crs = projections.checked_crs(None if image.transform.is_identity else image.crs)
    if image.transform.is_degenerate or any("complex" in dtype for dtype in image.dtypes):
        raise InputError("the image's cells have no size, or hold complex numbers")
    whole = Grid(image.transform, crs, range(image.height), range(image.width))
    grid = whole if cell_size is None else whole.coarsened(cell_size)
    if boundary is None:
        return grid, None
    try:
        zones = shapely.transform(boundary.zones_in(crs), whole.unwrapped)
    except InputError:  # it is on the other side of the world
        raise boundary.miss(whole.centre) from None
    if not (grid := grid.around(shapely.total_bounds(zones))).size:
        raise boundary.miss(whole.centre)
    return grid, zones


def _check_size(grid: Grid, bands: int) -> None:
    pixels = grid.size * bands * grid.pixels[0] * grid.pixels[1]
    if grid.size * bands > MAX_READINGS or pixels > MAX_PIXELS:
        raise InputError(
            f"the map is too large: {grid.size:,} cells in {bands} band(s). The limit is "
            f"{MAX_READINGS:,} readings, averaged from at most {MAX_PIXELS:,}",
            remedies=[
                Remedy("To clip it", boundary=...),
                Remedy("To average it up to your plots", cell_size=...),
            ],
        )


def _read_units(bands: Bands, grid: Grid, zones: Array | None) -> tuple[Array, Array, Array, int]:
    """The units' cells, values and zones; and how many cells lie within the boundary."""
    width, height = len(grid.columns), len(grid.rows)
    step = max(1, int(STRIP / (width * grid.pixels[0] * grid.pixels[1])))
    cells = np.empty(grid.size, np.uint32)  # memory is taken only as it is filled
    values = np.empty((len(bands.numbers), grid.size), bands.dtype)
    shapes = [] if zones is None else [(z.__geo_interface__, k + 1) for k, z in enumerate(zones)]
    codes = np.empty(grid.size if shapes else 0, np.min_scalar_type(len(shapes)))
    count = inside = 0
    for top in range(0, height, step):
        rows = grid.rows[top : top + step]
        strip, valid = bands.strip(grid, rows)
        if shapes:
            corner = grid.transform @ Affine.translation(grid.columns.start, rows.start)
            burned = rasterize(shapes, valid.shape, transform=corner, dtype=codes.dtype)
            valid &= burned > 0
        inside += int(np.count_nonzero(burned)) if shapes else valid.size
        kept = np.flatnonzero(valid)
        part = slice(count, count := count + len(kept))
        cells[part] = kept + top * width
        values[:, part] = strip.reshape(len(strip), -1).take(kept, axis=1)
        if shapes:
            codes[part] = burned.ravel()[kept] - 1
    return cells[:count], values[:, :count].T, codes[:count], inside


def _typed(code: float) -> float:
    """A cell's value as a user would type it, without the digits of its rounding error."""
    number = float(f"{code:.8g}")
    return int(number) if number.is_integer() and abs(number) < 1e10 else number


def _notes_on_margins(raster: Raster, bands: Bands) -> Notes:
    """If no band ranks, the first still says which cells are units."""

    def present(cells: Array) -> Array:
        return (units := raster.units_at(cells))[units >= 0]

    notes, width, size = [], len(raster.grid.columns), raster.grid.size
    corners = present(np.array([0, width - 1, size - width, size - 1]))
    corners = np.union1d(corners, [0, len(raster.cells) - 1])
    directions = spaced_lines(len(raster.grid.rows), width, present)
    for k, name, column in zip(
        bands.numbers[: bands.needed or 1], raster.names, raster.values.T, strict=False
    ):
        along = [[column[line] for line in lines] for lines in directions]
        if margin := margin_of(column, along, column[corners]):
            value, share = margin
            code = _typed(bands.as_stored(k, value))
            text = Message(
                f"Band {name!r} is exactly {value:.7g} in {share:.0%} of its cells, along the "
                "map's edge.",
                remedies=[Remedy("If that is an empty margin", missing=code)],
            )
            notes.append(Note(Kind.DATA, text))
    return tuple(notes)


def _check_values(raster: Raster, bands: Bands, as_is: bool) -> Notes:
    """Look for no-data values that the file does not declare."""
    notes = [] if as_is else [*_notes_on_margins(raster, bands)]
    for k, name, column in zip(
        bands.numbers[: bands.needed], raster.names, raster.values.T, strict=False
    ):
        low, high = column.min(), column.max()
        if not as_is and (code := undeclared_code(column)) is not None:
            raise InputError(
                f"band {name!r} has the value {code:.8g}, which usually stands for no data, but "
                "the file does not say so",
                remedies=[
                    Remedy("If it stands for no data", missing=_typed(code)),
                    Remedy("If it is a reading", as_is=True),
                ],
            )
        if low == high:
            notes.append(Note(Kind.DATA, f"Band {name!r} is {low:g} in every cell."))
        if bands.image.colorinterp[k - 1] == ColorInterp.palette:
            text = (
                f"Band {name!r} holds the numbers of colours or classes, which may have no order."
            )
            notes.append(Note(Kind.DATA, text))
    return tuple(notes)


def _uncovered(grid: Grid, count: int, inside: int, zones: Array) -> float:
    left, right, top, bottom = (
        grid.columns.start,
        grid.columns.stop,
        grid.rows.start,
        grid.rows.stop,
    )
    corners = np.array([[left, right, right, left], [top, top, bottom, bottom]])
    covered = shapely.area(shapely.intersection(zones, shapely.Polygon(grid.coordinates(*corners))))
    lacking = float(1 - covered.sum() / shapely.area(zones).sum() * count / inside)
    return lacking if lacking > UNCOVERED else 0.0


def _notes_on_cover(
    grid: Grid, count: int, inside: int, zones: Array | None, uncovered: float
) -> Notes:
    width, height = grid.metres()
    across, down = grid.pixels
    averaged = f", each the mean of {across:.4g} by {down:.4g} of the image's"
    averaged = averaged if across * down > 1 else ""
    within = "" if zones is None else " within the boundary"
    text = f"The population is {count:,} cells of {width:.4g} by {height:.4g} m{within}{averaged}."
    if count < inside:
        partly = " in over half of their area" if averaged else ""
        text += f" Another {inside - count:,} have no data{partly}, and are left out."
    doubt = (
        f"The map has no data for {uncovered:.0%} of the boundary's area. "
        "The estimates are for the rest only."
    )
    return (Note(Kind.READING, text),) + (Note(Kind.DATA, doubt),) * bool(uncovered)


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    quiet = warnings.catch_warnings(
        action="ignore", category=rasterio.errors.NotGeoreferencedWarning
    )
    try:
        with quiet, projections.offline(), rasterio.open(path, driver="GTiff") as image:
            yield image
    except rasterio.errors.RasterioError as error:
        raise InputError(f"the image cannot be read ({error.__cause__ or error})") from None


def read_band_names(source: str | os.PathLike[str]) -> list[str]:
    with _opened(path := local_path(source)) as image:
        return [names[0] for names in band_names(image, path).values()]


def read_raster(
    source: str | os.PathLike[str],
    choose: ChooseBands,
    boundary: Boundary | None,
    cell_size: float | None,
    codes: Sequence[float],
    as_is: bool,
) -> Raster:
    """A cell is within the boundary if its centre is. ``codes`` stand for no data."""
    with _opened(path := local_path(source)) as image:
        grid, zones = _grid_of(image, boundary, cell_size)
        names = band_names(image, path)
        numbers, needed = choose(names)
        _check_size(grid, len(numbers))
        bands = Bands(image, numbers, needed, codes, as_is)
        cells, values, zone_codes, inside = _read_units(bands, grid, zones)
        if boundary is not None and not inside:
            raise boundary.miss(_grid_of(image, None, None)[0].centre)
        if not len(cells):
            raise InputError(f"no cell{'' if zones is None else ' within the boundary'} has data")
        is_stratified = boundary is not None and boundary.names is not None
        shown = [names[k][0] for k in numbers]
        raster = Raster(grid, cells, shown, values, zone_codes if is_stratified else None, ())
        uncovered = 0.0 if zones is None else _uncovered(grid, len(cells), inside, zones)
        notes = _notes_on_cover(grid, len(cells), inside, zones, uncovered)
        notes += _check_values(raster, bands, as_is) + grid.check_areas(cells, as_is)
    if boundary is not None and boundary.names is not None:
        present = [(zone_codes == k).any() for k in range(len(boundary.names))]
        notes += boundary.notes_on_empty_zones(np.array(present))
    return Raster(grid, cells, shown, values, raster.zones, notes, uncovered)
