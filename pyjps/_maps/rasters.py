"""The valid cells of a GeoTIFF as a population."""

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

from .._arrays import Array
from .._errors import InputError
from .._messages import Remedy
from .._notes import Kind, Note, Notes
from . import areas, projections
from .bands import Bands, band_names
from .boundary import Boundary, polygons_of
from .doubts import Doubts, doubt
from .files import check_side_files, local_path
from .grids import AREA_TOLERANCE, Grid
from .pixels import Readings, read_cells

MAX_READINGS = 100_000_000
"""Cells times bands, in the rectangle around the boundary, after any averaging."""
MAX_PIXELS = 2_000_000_000
"""The same before averaging."""
UNCOVERED = 0.05
"""If more than this share of a field has no data, the user is asked."""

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
    uncovered: float
    """The share of the boundary's area that has no data, if it is enough to ask about."""
    inner_points: Mapping[int, Array]
    """For each cell that is cut by the boundary, a column and row within the boundary."""
    codes: Doubts
    """Questions about values that may stand for no data."""
    doubts: Doubts
    """The other questions, which concern what the population should be."""

    def points(self, units: Array) -> Array:
        """The map's coordinates of some units: a cell's centre, or a point within its part."""
        cells = self.cells[units]
        points = np.column_stack(np.divmod(cells, len(self.grid.columns))[::-1]) + 0.5
        for i, cell in enumerate(cells.tolist()):
            points[i] = self.inner_points.get(cell, points[i])
        return np.column_stack(self.grid.corner @ tuple(points.T))

    def units_at(self, cells: Array) -> Array:
        """The positions among the units of some cells of the grid, or -1 where there is none."""
        places = self.cells.searchsorted(cells.clip(0).astype(self.cells.dtype))
        places = places.clip(max=len(self.cells) - 1)
        return np.where(self.cells[places] == cells, places, -1)


def _grid_of(
    image: Any, boundary: Boundary | None, cell_size: float | None
) -> tuple[Grid, Array, Array]:
    """Return the grid to read; and in its cells the zones, whole and as far as the image goes."""
    crs = projections.checked_crs(None if image.transform.is_identity else image.crs)
    if image.transform.is_degenerate or any("complex" in dtype for dtype in image.dtypes):
        raise InputError("the image's cells have no size, or hold complex numbers")
    whole = Grid(image.transform, crs, range(image.height), range(image.width))
    grid = whole if cell_size is None else whole.coarsened(cell_size)
    extent = shapely.box(0, 0, image.width / grid.pixels[0], image.height / grid.pixels[1])
    if boundary is None:
        return grid, np.array([extent]), np.array([extent])
    try:
        zones = shapely.transform(boundary.zones_in(crs), whole.unwrapped)
    except InputError:  # it is on the other side of the world
        raise boundary.miss(whole.centre) from None
    grid = grid.around(shapely.total_bounds(zones))
    zones = shapely.transform(zones, lambda xy: np.column_stack(~grid.corner @ tuple(xy.T)))
    zones = shapely.make_valid(zones)
    extent = shapely.transform(extent, lambda xy: xy - (grid.columns.start, grid.rows.start))
    covered = np.array([polygons_of(zone).intersection(extent) for zone in zones])
    if not grid.size or not shapely.area(covered).any():
        raise boundary.miss(whole.centre)
    return grid, zones, np.array([*map(polygons_of, covered)])


def _check_size(grid: Grid, bands: int) -> None:
    clip = Remedy("To clip it", boundary=...)
    if (pixels := round(grid.size * bands * grid.pixels[0] * grid.pixels[1])) > MAX_PIXELS:
        cause = f"the map is too large: {pixels:,} pixels in the {bands} band(s) used"
        raise InputError(f"{cause}. The limit is {MAX_PIXELS:,}", remedies=[clip])
    if grid.size * bands > MAX_READINGS:
        cause = f"the map is too large: {grid.size * bands:,} cells in the {bands} band(s) used"
        average = Remedy("To average it up to your plots", cell_size=...)
        raise InputError(f"{cause}. The limit is {MAX_READINGS:,}", remedies=[clip, average])


def _doubt_on_code(name: str, code: float, given: Sequence[float]) -> InputError:
    """The remedy has the codes as a user would type them, without a rounding error's digits."""
    typed = [float(f"{number:.8g}") for number in (*given, code)]
    typed = [int(x) if x.is_integer() and abs(x) < 1e10 else x for x in typed]
    return doubt(
        f"band {name!r} has the value {code:.8g}, which stands apart from its other readings. It "
        "may stand for no data, but the file does not say so",
        "If it is a reading",
        Remedy("If it stands for no data", missing=typed if given else typed[0]),
    )


def _doubts_on_bands(bands: Bands, names: Sequence[str], values: Array) -> Iterator[InputError]:
    for k, name, column in zip(bands.numbers[: bands.needed], names, values, strict=False):
        other = Remedy("To choose another band", rank_by=...)
        if column.min() == column.max():
            yield doubt(f"band {name!r} is {column[0]:g} in every cell", "To use it", other)
        if bands.image.colorinterp[k - 1] == ColorInterp.palette:
            cause = f"band {name!r} holds the numbers of colours or classes"
            yield doubt(cause, "If they are in order", other)


def _left_out(readings: Readings, owners: Array, is_empty: Array) -> tuple[Array, float]:
    """Return the thin cells that are no units, and the area without data in those that are.

    Beside an empty cell the data end, so the cells there follow the area as at a boundary.
    Elsewhere a gap is finer than a cell, as soil between plants is, and its cell stays.
    """
    cells = readings.cells[readings.thin].astype(np.int64)
    is_edge = areas.is_beside(cells, is_empty)
    edge = cells[is_edge]
    is_chosen = areas.fullest(edge, owners.flat[edge], readings.shares[is_edge], owners.shape[1])
    return readings.thin[is_edge][~is_chosen], float((1 - readings.shares[~is_edge]).sum())


def _counts(codes: Array, zones: int) -> Array:
    """Count each zone's cells, in pieces since bincount makes a wide copy."""
    pieces = np.array_split(codes.ravel(), codes.size // 2**20 + 1)
    return np.sum([np.bincount(piece, minlength=zones + 1)[1:] for piece in pieces], axis=0)


def _doubts_on_areas(
    counts: Array, true_areas: Array, names: Sequence[str] | None
) -> Iterator[InputError]:
    for k in np.flatnonzero(np.abs(counts - true_areas) > AREA_TOLERANCE * true_areas).tolist():
        yield doubt(
            f"{repr(names[k]) if names else 'the field'} has the area of {true_areas[k]:.4g} cells "
            f"but gets {counts[k]}, since it is small or narrow. A total would be wrong by as much",
            "If no total is wanted",
            Remedy("To use smaller cells", cell_size=...),
        )


def _doubts_on_gaps(uncovered: float, masked: float) -> Iterator[InputError]:
    """The arguments are the shares without data: in whole cells, and within the units."""
    advice = "If that is soil that was masked, give the image without the mask"
    outline = Remedy("To outline the ground that is surveyed", boundary=...)
    if uncovered > UNCOVERED:
        cause = f"the map has no data for {uncovered:.0%} of the field's area. {advice}"
        yield doubt(cause, "To survey only the rest", outline)
    if masked > AREA_TOLERANCE:
        cause = (
            f"{masked:.0%} of the area within the cells has no data, so thin stands would be "
            f"ranked by their plants alone. {advice}"
        )
        yield doubt(cause, "To count those cells as whole units", outline)


def _note_on_cells(grid: Grid, count: int, inside: int, has_boundary: bool) -> Note:
    width, height = grid.metres()
    across, down = grid.pixels
    averaged = f", each the mean of {across:.4g} by {down:.4g} of the image's"
    averaged = averaged if across * down > 1 else ""
    within = " within the boundary" if has_boundary else ""
    text = f"The population is {count:,} cells of {width:.4g} by {height:.4g} m{within}{averaged}."
    if count < inside:
        text += f" Another {inside - count:,} have no data, and are left out."
    return Note(Kind.READING, text)


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    quiet = warnings.catch_warnings(
        action="ignore", category=rasterio.errors.NotGeoreferencedWarning
    )
    check_side_files(path)
    try:
        with quiet, projections.offline(), rasterio.open(path, driver="GTiff") as image:
            if image.get_tag_item("OVERVIEW_FILE", "OVERVIEWS"):
                raise InputError("its overviews are a link, and pyjps reads only local files")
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
    is_format_3: bool = False,
) -> Raster:
    """Read the cells that stand for the area with data. ``codes`` stand for no data.

    Sheets up to format 3 were drawn from the cells whose centres are within the boundary and
    which have data in half their area, averaged over all their pixels.
    """
    with _opened(path := local_path(source)) as image:
        grid, zones, covered = _grid_of(image, boundary, cell_size)
        names = band_names(image, path)
        numbers, needed = choose(names)
        _check_size(grid, len(numbers))
        bands = Bands(image, numbers, needed, codes, mask_overrules_code=is_format_3)
        shape, shown = (len(grid.rows), len(grid.columns)), [names[k][0] for k in numbers]
        inner_points: dict[int, Array] = {}
        if boundary is None and (is_format_3 or cell_size is None):
            owners = np.ones(shape, np.uint8)
        elif is_format_3:
            owners = areas.burned(zones, shape, Affine.identity())
        else:
            owners, inner_points = areas.cells_by_area(covered, *shape)
        readings = read_cells(bands, grid, owners, None if is_format_3 else covered)
        cells, values, counts = readings.cells, readings.values, _counts(owners, len(zones))
        is_empty = owners > 0
        is_empty.ravel()[cells] = False
        left_out, masked = _left_out(readings, owners, is_empty)
        if is_format_3:
            left_out = readings.thin[readings.shares < 0.5 - 1e-9]
        if len(left_out):
            cells, values = np.delete(cells, left_out), np.delete(values, left_out, axis=1)
        if not len(cells):
            raise InputError(f"no cell{' within the boundary' if boundary else ''} has data")
        doubts = [*_doubts_on_bands(bands, shown, values), *grid.doubts_on_areas(cells)]
    strata, zone_codes = boundary.names if boundary else None, None
    if boundary and strata:
        zone_codes = owners.ravel()[cells]
        doubts += boundary.doubts_on_empty_zones(_counts(zone_codes, len(zones)))
    if boundary:
        on_image = shapely.area(covered).sum() / shapely.area(zones).sum()
        uncovered = float(1 - on_image * len(cells) / counts.sum())
    else:  # a margin is no part of the field, and without averaging the pixels are the units
        holes = areas.count_enclosed(is_empty) if cell_size else 0
        uncovered = holes / (holes + len(cells))
    doubts += _doubts_on_gaps(uncovered, masked / len(cells))
    doubts += _doubts_on_areas(counts, shapely.area(covered), strata)
    return Raster(
        grid,
        cells,
        shown,
        values.T,
        None if zone_codes is None else zone_codes - 1,
        (_note_on_cells(grid, len(cells), counts.sum(), boundary is not None),),
        uncovered if boundary and uncovered > UNCOVERED else 0.0,
        inner_points,
        [_doubt_on_code(shown[k], code, codes) for k, code in readings.suspects.items()],
        doubts,
    )
