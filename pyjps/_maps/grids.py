"""The grid of a raster's units: its cells' places, names and sizes."""

import math
from dataclasses import dataclass, replace

import numpy as np
from rasterio import Affine
from rasterio.crs import CRS

from .._arrays import Array
from .._errors import InputError
from .._messages import Argument, Remedy
from . import projections
from .doubts import Doubts, doubt

AREA_TOLERANCE = 0.02
"""If an area is wrong by more than this share, the user is asked."""
SMALLEST_PLOT = 0.2
"""In metres."""


@dataclass(frozen=True)
class Grid:
    """Rows and columns count from the image's corner, so a boundary does not rename a cell."""

    transform: Affine
    crs: CRS
    rows: range
    columns: range
    pixels: tuple[float, float] = (1.0, 1.0)
    """The width and height of a cell, in the image's own cells."""

    @property
    def size(self) -> int:
        return len(self.rows) * len(self.columns)

    @property
    def corner(self) -> Affine:
        """The transform from columns and rows that are counted from the grid's first cell."""
        return self.transform @ Affine.translation(self.columns.start, self.rows.start)

    def coordinates(self, columns: Array, rows: Array) -> Array:
        return np.stack(self.transform @ (np.asarray(columns), np.asarray(rows)), axis=1)

    def rows_and_columns(self, cells: Array) -> tuple[Array, Array]:
        """``cells`` are positions in the grid, counted row by row."""
        rows, columns = np.divmod(cells.astype(np.int64), len(self.columns))
        return rows + self.rows.start, columns + self.columns.start

    def names(self, cells: Array) -> Array:
        pairs = zip(*self.rows_and_columns(cells), strict=True)
        return np.array([f"r{row + 1}c{column + 1}" for row, column in pairs], object)

    def cells_at(self, rows: Array, columns: Array) -> Array:
        """The inverse of `rows_and_columns`, with -1 outside the grid."""
        rows, columns = rows - self.rows.start, columns - self.columns.start
        inside = (rows >= 0) & (rows < len(self.rows)) & (columns >= 0)
        inside &= columns < len(self.columns)
        return np.where(inside, rows * len(self.columns) + columns, -1).astype(np.int64)

    def unwrapped(self, points: Array) -> Array:
        """Points with their longitudes as this grid counts them, which may be from 0 to 360."""
        turns = np.round((self._middle[0, 0] - points[:, :1]) / 360)
        return points + turns * (360, 0) if self.crs.is_geographic else points

    def cells_under(self, places: Array) -> Array:
        points = self.unwrapped(projections.transformed(places, projections.DEGREES, self.crs))
        columns, rows = ~self.transform @ tuple(points.T)
        return self.cells_at(np.floor(rows), np.floor(columns))

    @property
    def _middle(self) -> Array:
        columns, rows = ([(r.start + r.stop) / 2] for r in (self.columns, self.rows))
        return self.coordinates(np.array(columns), np.array(rows))

    @property
    def centre(self) -> Array:
        return projections.in_degrees(self._middle, self.crs)[0]

    def _sides(self, column: float, row: float) -> Array:
        """A cell's two sides on the ground, as vectors in metres."""
        corners = self.coordinates(column + np.array([0, 1, 0]), row + np.array([0, 0, 1]))
        local = projections.local_metres(*projections.in_degrees(corners[:1], self.crs)[0])
        metres = projections.transformed(corners, self.crs, local)
        return metres[1:] - metres[0]

    def metres(self) -> Array:
        """A cell's width and height on the ground; those that the file states, if within 1%."""
        middle = self.columns[len(self.columns) // 2], self.rows[len(self.rows) // 2]
        measured = np.hypot(*self._sides(*middle).T)
        if not self.crs.is_projected:
            return measured
        stated = np.hypot(*np.transpose(self.transform.column_vectors[:2]))
        stated = stated * self.crs.linear_units_factor[1]
        return stated if np.allclose(stated, measured, rtol=0.01, atol=0) else measured

    def coarsened(self, cell_size: float) -> "Grid":
        sides = self.metres()
        across, down = (
            float(round(f)) if abs(f - round(f)) < 1e-4 * f else f for f in cell_size / sides
        )
        if min(across, down) < 0.99:
            raise InputError(
                f"the image's cells are already {sides[0]:.4g} by {sides[1]:.4g} m, and cannot be "
                "made smaller. Leave out ",
                Argument("cell_size"),
                f", or give at least {sides.max():.4g}",
            )
        return Grid(
            self.transform @ Affine.scale(across, down),
            self.crs,
            range(math.ceil(len(self.rows) / down)),
            range(math.ceil(len(self.columns) / across)),
            (across, down),
        )

    def around(self, bounds: Array) -> "Grid":
        """The part that covers a rectangle of coordinates. It may be empty."""
        columns, rows = ~self.transform @ (bounds[[0, 0, 2, 2]], bounds[[1, 3, 1, 3]])

        def clipped(whole: range, ends: Array) -> range:
            return range(max(math.floor(ends.min()), 0), min(math.ceil(ends.max()), len(whole)))

        return replace(self, rows=clipped(self.rows, rows), columns=clipped(self.columns, columns))

    def doubts_on_size(self) -> Doubts:
        """Ask about cells that are smaller than any plot is likely to be."""
        sides = self.metres()
        cause = (
            f"the cells are only {sides[0]:.3g} by {sides[1]:.3g} m. The unit that is ranked must "
            "be the one that is measured, or a total counts too many units"
        )
        remedy = Remedy("To give the side of the plots that you measure", cell_size=...)
        return [doubt(cause, "If they are so small", remedy)] if sides.max() < SMALLEST_PLOT else []

    def doubts_on_areas(self, cells: Array) -> Doubts:
        """Cells count alike in every estimate, which suits an area only if they are equal."""
        some = cells[np.linspace(0, len(cells) - 1, 9).astype(int)]
        rows, columns = self.rows_and_columns(some)
        areas = np.abs([np.linalg.det(self._sides(*at)) for at in zip(columns, rows, strict=True)])
        excess = areas.max() / areas.min() - 1
        cause = (
            f"the cells have unequal areas on the ground: the largest is {excess:.1%} larger than "
            "the smallest. Each counts as one unit, so the small ones weigh too much in a mean. "
            "Reproject the image to an equal-area system"
        )
        return [doubt(cause, "To accept them")] if excess > AREA_TOLERANCE else []
