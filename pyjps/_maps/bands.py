"""The bands of a GeoTIFF: their names, and their values on a strip of the grid."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from rasterio import Affine, warp
from rasterio.enums import ColorInterp, MaskFlags
from rasterio.windows import Window

from .._arrays import Array
from .grids import Grid


def _alpha_bands(image: Any) -> list[int]:
    return [k for k in image.indexes if image.colorinterp[k - 1] == ColorInterp.alpha]


def band_names(image: Any, path: Path) -> dict[int, tuple[str, ...]]:
    """What each band may be called, by its number. The first name is the one shown."""
    alpha = _alpha_bands(image)
    described = [(description or "").strip() for description in image.descriptions]
    names = {}
    for k, description in enumerate(described, 1):
        own = [description] if description and described.count(description) == 1 else []
        colour = {"red", "green", "blue", "alpha"} & {image.colorinterp[k - 1].name}
        is_alone = k not in alpha and image.count - len(alpha) == 1
        by_file = path.stem if is_alone else f"{path.stem}_{k}"
        names[k] = (*own, by_file, f"band{k}", f"band_{k}", f"band {k}", *colour)
    return names


def window_under(grid: Grid, rows: range) -> Window:
    """The pixels under some rows of the grid. They may reach past the image's edge."""
    columns, (across, down) = grid.columns, grid.pixels
    left, top = math.floor(columns.start * across), math.floor(rows.start * down)
    right, bottom = math.ceil(columns.stop * across), math.ceil(rows.stop * down)
    return Window(left, top, right - left, bottom - top)


def averaged(layers: Array, grid: Grid, rows: range) -> Array:
    """Average layers of the pixels under some rows of the grid, over each cell."""
    window, (across, down) = window_under(grid, rows), grid.pixels
    means = np.zeros((len(layers), len(rows), len(grid.columns)))
    origin = Affine.translation(grid.columns.start * across, rows.start * down)
    upright = Affine.translation(1, -1) @ Affine.scale(1, -1)
    warp.reproject(
        layers,
        means,
        src_transform=upright @ Affine.translation(window.col_off, window.row_off),
        dst_transform=upright @ origin @ Affine.scale(across, down),
        src_crs="EPSG:3857",  # any will do, since it is the same on both sides
        dst_crs="EPSG:3857",
        resampling=warp.Resampling.average,
    )
    return means


@dataclass(frozen=True)
class Bands:
    image: Any
    numbers: Sequence[int]
    """The bands to read."""
    needed: int
    """A cell must have data in so many of the first of them; or, if none, in any band."""
    codes: Sequence[float]
    """Values that stand for no data, besides the one that the file declares."""
    mask_overrules_code: bool = False

    @property
    def dtype(self) -> np.dtype:
        return np.result_type(np.float32, *(self.image.dtypes[k - 1] for k in self.numbers))

    def read(self, window: Window) -> tuple[Array, Array]:
        """Return the values as stored, with NaN for no data, and which pixels are valid."""
        image, numbers = self.image, list(self.numbers)
        values = image.read(numbers, window=window, out_dtype=self.dtype)
        is_reading = np.isfinite(values)
        with np.errstate(over="ignore"):
            for code in self.codes:
                is_reading &= ~np.isclose(values, code, rtol=1e-6, atol=0)
        has_data, flags = is_reading.copy(), image.mask_flag_enums[0]
        if MaskFlags.alpha not in flags:
            has_data &= image.read_masks(numbers, window=window) > 0
        if image.nodata is not None and not self.mask_overrules_code:
            has_data &= values != image.nodata
        # A camera's fourth band is often tagged as alpha. One that ranks holds readings.
        for k in set(_alpha_bands(image)).difference(numbers[: self.needed]):
            has_data &= image.read(k, window=window) > 0
        values[~has_data] = np.nan
        if self.needed:
            return values, has_data[: self.needed].all(axis=0)
        if image.count > 1 and MaskFlags.nodata in flags and np.isfinite(image.nodata):
            return values, (image.dataset_mask(window=window) > 0) & is_reading[0]
        return values, has_data.any(axis=0)

    def apply_scales(self, values: Array) -> None:
        """Turn the stored values of each band into readings, in place."""
        for band, k in zip(values, self.numbers, strict=True):
            scale, offset = self.image.scales[k - 1], self.image.offsets[k - 1]
            if (scale, offset) != (1, 0):
                band[:] = band.astype(float) * scale + offset
