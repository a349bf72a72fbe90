"""Which cells are units, so that their number follows the area that they stand for.

Shapes are in cells from the grid's corner, as columns and rows. A zone's code is its position
plus one, and 0 stands for no zone.
"""

from collections.abc import Iterator

import numpy as np
import shapely
from rasterio import Affine
from rasterio.features import rasterize

from .._arrays import Array
from .features import inner_points

WHOLE = 0.999
"""A cell with this share of its area counts as whole."""


def burned(zones: Array, shape: tuple[int, int], transform: Affine, touched: bool = False) -> Array:
    """Return the code of the zone at each cell's centre, or of one that touches the cell."""
    coded = [(zone, k + 1) for k, zone in enumerate(zones) if not zone.is_empty]
    codes = np.zeros(shape, np.min_scalar_type(len(zones)))
    return rasterize(coded, out=codes, transform=transform, all_touched=touched) if coded else codes


def _clipped(zone: shapely.Geometry, boxes: Array) -> Array:
    """Intersect a zone with many boxes. Halving spares each box most of a long outline."""
    if len(boxes) < 8 or shapely.get_num_coordinates(zone) < 50:
        return shapely.intersection(zone, boxes)
    near = zone.intersection(shapely.box(*shapely.total_bounds(boxes)).buffer(0.37, quad_segs=1))
    return np.concatenate([_clipped(near, half) for half in np.array_split(boxes, 2)])


def _edge_cells(zones: Array, height: int, width: int) -> Iterator[tuple[Array, Array, Array]]:
    """For each zone, yield the cells that its outline crosses, its position, and their parts."""
    for k in np.flatnonzero(shapely.area(zones)):
        left, top, right, bottom = np.floor(zones[k].bounds).astype(int).clip(0)
        shape = (min(bottom + 1, height) - top, min(right + 1, width) - left)
        outline = shapely.boundary(zones[k : k + 1])
        rows, columns = burned(outline, shape, Affine.translation(left, top), True).nonzero()
        rows, columns = rows + top, columns + left
        parts = _clipped(zones[k], shapely.box(columns, rows, columns + 1, rows + 1))
        yield rows * width + columns, np.full(len(rows), k), parts


def fullest(cells: Array, zones: Array, shares: Array, width: int) -> Array:
    """Choose each zone's fullest part cells, as many as its parts add up to. None is taken twice.

    The zones that need fewest choose first, since a shortfall would matter most to them. Ties are
    spread evenly along an edge, by a sequence of low discrepancy.
    """
    rows, columns = np.divmod(cells, width)
    sums, turns = np.bincount(zones, shares), (rows * 0.7548776662 + columns * 0.5698402910) % 1
    order = np.lexsort((turns, -shares.round(2), sums.round()[zones]))
    wanted = sums.round().tolist()
    is_chosen, taken = np.zeros(len(cells), bool), set()
    for i, cell, zone in zip(order, cells[order].tolist(), zones[order].tolist(), strict=True):
        if wanted[zone] and cell not in taken and shares[i] > 1 - WHOLE:
            is_chosen[i] = True
            wanted[zone] -= 1
            taken.add(cell)
    return is_chosen


def cells_by_area(zones: Array, height: int, width: int) -> tuple[Array, dict[int, Array]]:
    """Return the code of each cell's zone, and for each part cell a point within its part."""
    codes = burned(zones, (height, width), Affine.identity())
    cells, owners, parts = map(np.concatenate, zip(*_edge_cells(zones, height, width), strict=True))
    shares = shapely.area(parts)
    is_chosen = fullest(cells, owners, shares, width)
    codes.flat[cells[shares > 1 - WHOLE]] = 0
    codes.flat[cells[is_chosen]] = owners[is_chosen] + 1
    is_part = is_chosen & (shares < WHOLE)
    return codes, dict(zip(cells[is_part].tolist(), inner_points(parts[is_part]), strict=True))


def is_beside(cells: Array, marked: Array) -> Array:
    """Say whether each of some cells has a marked cell among its eight neighbours."""
    rows, columns = np.divmod(cells, marked.shape[1])
    padded = np.pad(marked, 1)
    return np.any([padded[rows + i, columns + j] for i in range(3) for j in range(3)], axis=0)


def count_enclosed(is_empty: Array) -> int:
    """Count the empty cells that have data on all four sides, at any distance."""
    is_enclosed, has_data = is_empty.copy(), ~is_empty
    for axis in (0, 1):
        is_enclosed &= np.logical_or.accumulate(has_data, axis)
        is_enclosed &= np.flip(np.logical_or.accumulate(np.flip(has_data, axis), axis), axis)
    return int(np.count_nonzero(is_enclosed))
