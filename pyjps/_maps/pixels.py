"""From an image's pixels to the readings of its cells. The image is read a strip at a time."""

from typing import NamedTuple

import numpy as np
from rasterio import Affine
from rasterio.windows import Window

from .._arrays import Array
from . import areas
from .bands import Bands, averaged, window_under
from .codes import usual_code, value_apart
from .grids import Grid

STRIP = 2**21
"""About so many pixels are held at a time."""
SAMPLED = 50_000
"""About so many pixels of a band are searched for a value that stands apart."""
_LAST_RESORT = 2.0**-30
"""The weight of a pixel that only touches a zone. It counts where a cell has no other."""


class Readings(NamedTuple):
    cells: Array
    """The positions in the grid of the cells that have data, in rising order."""
    values: Array
    """(bands, cells)"""
    thin: Array
    """The positions among those of the cells that have data in only a part."""
    shares: Array
    """That part of each."""
    suspects: dict[int, float]
    """Stored values that may stand for no data, by the position of their band."""


def _weights(zones: Array, owners: Array, grid: Grid, rows: range) -> Array:
    """Weigh the pixels under a strip by whether they lie in the zone that has their cell."""
    window, (across, down) = window_under(grid, rows), grid.pixels
    to_cells = (
        Affine.translation(-grid.columns.start, -grid.rows.start)
        @ Affine.scale(1 / across, 1 / down)
        @ Affine.translation(window.col_off, window.row_off)
    )
    shape = (window.height, window.width)
    at_centre, touching = (areas.burned(zones, shape, to_cells, flag) for flag in (False, True))
    row = (window.row_off + np.arange(window.height) + 0.5) // down - rows.start
    column = (window.col_off + np.arange(window.width) + 0.5) // across - grid.columns.start
    owner = owners.take(row.astype(int), 0, mode="clip").take(column.astype(int), 1, mode="clip")
    is_within = (at_centre > 0) & ((at_centre == owner) | (owner == 0))
    return np.where(is_within, np.float32(1), np.float32(_LAST_RESORT) * (touching > 0))


def _means(
    values: Array, valid: Array, weights: Array, grid: Grid, rows: range
) -> tuple[Array, Array]:
    """Return each cell's weighted mean, and the share of its weight that has data."""
    height, width = valid.shape  # less than the weights' at the image's edge
    layers = np.zeros((len(values) + 2, *weights.shape), values.dtype)
    layers[-1] = weights
    np.copyto(layers[:-2, :height, :width], values, where=valid)
    layers[-2, :height, :width] = valid
    layers[:-1] *= weights
    means = averaged(layers, grid, rows)
    with_data = np.where(means[-2] > 0, means[-2], np.nan)
    return means[:-2] / with_data, np.nan_to_num(with_data / means[-1])


def read_cells(bands: Bands, grid: Grid, owners: Array, zones: Array | None) -> Readings:
    """Read the cells that have an owner. With ``zones``, only the pixels within them count."""
    width, height = len(grid.columns), len(grid.rows)
    pixels_in_cell = grid.pixels[0] * grid.pixels[1]
    step = max(1, int(STRIP / (width * pixels_in_cell)))
    spacing = int(np.count_nonzero(owners) * pixels_in_cell / SAMPLED) | 1
    cells = np.empty(grid.size, np.uint32)  # memory is taken only as it is filled
    values = np.empty((len(bands.numbers), grid.size), bands.dtype)
    samples: list[list[Array]] = [[] for _ in range(bands.needed or 1)]
    thin, shares, suspects, count = [np.empty(0, int)], [np.empty(0)], {}, 0
    for top in range(0, height, step):
        rows, owner = grid.rows[top : top + step], owners[top : top + step]
        window = window_under(grid, rows)
        strip, valid = bands.read(window.intersection(Window(0, 0, *bands.image.shape[::-1])))
        if grid.pixels == (1, 1):
            valid &= owner > 0
        else:
            weights = np.ones((window.height, window.width), np.float32)
            weights = weights if zones is None else _weights(zones, owner, grid, rows)
            valid &= weights[: len(valid), : valid.shape[1]] > 0
        for k, sample in enumerate(samples):
            stored = strip[k][valid & ~np.isnan(strip[k])]
            sample.append(stored[::spacing].copy())
            if (code := usual_code(stored)) is not None:
                suspects[k] = code
        bands.apply_scales(strip)
        if grid.pixels != (1, 1):
            strip, share = _means(strip, valid, weights, grid, rows)
            valid = (share > 1 - areas.WHOLE) & (owner > 0)
            is_thin = (share := share[valid]) < areas.WHOLE
            thin.append(count + np.flatnonzero(is_thin))
            shares.append(share[is_thin])
        kept = np.flatnonzero(valid)
        part = slice(count, count := count + len(kept))
        cells[part] = kept + top * width
        values[:, part] = strip.reshape(len(strip), -1).take(kept, axis=1)
    for k, sample in enumerate(samples):
        if k not in suspects and (code := value_apart(np.concatenate(sample))) is not None:
            suspects[k] = code
    return Readings(
        cells[:count], values[:, :count], np.concatenate(thin), np.concatenate(shares), suspects
    )
