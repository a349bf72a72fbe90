"""Small maps for the tests, written with the libraries that a GIS would use."""

import numpy as np
import pandas as pd
import pytest

import pyjps

rasterio = pytest.importorskip("rasterio", reason="maps need the extra 'maps'")
pyogrio = pytest.importorskip("pyogrio", reason="maps need the extra 'maps'")
shapely = pytest.importorskip("shapely", reason="maps need the extra 'maps'")
warp = pytest.importorskip("rasterio.warp")
Affine = rasterio.Affine

UTM = ("EPSG:32631", Affine(2, 0, 650_000, 0, -2, 5_760_000))
GRIDS = {
    "projected": UTM,
    "geographic": ("EPSG:4326", Affine(3e-5, 0, -70.25, 0, -2e-5, -33.5)),
    "rotated, in feet": (
        "EPSG:2263",
        Affine.translation(1e6, 2e5) @ Affine.rotation(25) @ Affine.scale(6, -6),
    ),
    "longitudes to 360": ("EPSG:4326", Affine(3e-5, 0, 200.5, 0, -3e-5, 21.5)),
}


def field(rows=40, columns=60, seed=0):
    trend = np.linspace(0, 0.3, columns) + np.linspace(0, 0.1, rows)[:, None]
    return (trend + np.random.default_rng(seed).uniform(0.3, 0.6, trend.shape)).astype("float32")


def geotiff(path, values, grid=UTM, names=None, **options):
    values = np.asarray(values)
    bands = values.reshape(-1, *values.shape[-2:])
    shape = dict(zip(("count", "height", "width"), bands.shape, strict=True))
    with rasterio.open(
        path, "w", "GTiff", dtype=bands.dtype, crs=grid[0], transform=grid[1], **shape, **options
    ) as image:
        image.write(bands)
        if names:
            image.descriptions = names
    return path


def layer(path, shapes, crs=UTM[0], name=None, **columns):
    pyogrio.raw.write(
        str(path),
        shapely.to_wkb(np.array(shapes, object)),
        [np.array(c, object if isinstance(c[0], str) else None) for c in columns.values()],
        list(columns),
        layer=name,
        crs=crs,
        geometry_type=shapes[0].geom_type,
        append=name is not None and path.exists(),
    )
    return path


def block(rows, columns, grid=UTM, crs=None):
    """The polygon around some rows and columns of a grid, perhaps in another system."""
    corners = [(columns[j], rows[i]) for i, j in ((0, 0), (0, 1), (1, 1), (1, 0))]
    x, y = np.transpose([grid[1] @ corner for corner in corners])
    return shapely.Polygon(np.transpose(warp.transform(grid[0], crs or grid[0], x, y)))


def answers(path, **options):
    """The remedies of the question that a draw from a map gets, as one dict of options."""
    with pytest.raises(pyjps.InputError) as caught:
        pyjps.field_sheet(path, 2, 2, **options)
    return {name: value for remedy in caught.value.remedies for name, value in remedy.options}


def row_and_column(names):
    return pd.Series(names).str.extract(r"r(\d+)c(\d+)").astype(int).to_numpy().T - 1


def filled(sheet, values):
    """The sheet, with y read from a grid of true values."""
    return sheet.assign(y=values[tuple(row_and_column(sheet["measure"]))].astype(float))
