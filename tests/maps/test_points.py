"""Points and plots as a population, and the points that are written for a GPS."""

import json
import zipfile

import numpy as np
import pandas as pd
import pytest
from map_files import (
    GRIDS,
    UTM,
    answers,
    block,
    field,
    filled,
    geotiff,
    layer,
    pyogrio,
    rasterio,
    row_and_column,
    shapely,
    warp,
)

import pyjps
from pyjps import InputError

ENDINGS = ["geojson", "gpx", "kml"]
TREES = [shapely.Point(UTM[1] @ (3 * (i % 10) + 0.5, 4 * (i // 10) + 0.5)) for i in range(100)]
HEIGHT = np.random.default_rng(0).uniform(5, 30, 100).round(2)
NAMES = [f"T{i:03}" for i in range(100)]


def read_back(path):
    """The names and coordinates, as GDAL reads them."""
    about, _, shapes, columns = pyogrio.raw.read(path, 0, force_2d=True)
    names = columns[[name.lower() for name in about["fields"]].index("name")]
    return list(names), shapely.get_coordinates(shapely.from_wkb(shapes))


@pytest.mark.parametrize("ending", ENDINGS)
@pytest.mark.parametrize("grid", GRIDS)
def test_a_point_read_back_lies_on_the_cell_that_was_drawn(tmp_path, command, grid, ending):
    image = geotiff(tmp_path / "ndvi.tif", field(), GRIDS[grid])
    out, points = tmp_path / "sheet.csv", tmp_path / f"points.{ending}"
    asked = ("--rank-by", "ndvi", "--n", 12, "--set-size", 3, "--out", out, "--points", points)
    assert command("draw", image, *asked)[0] == 0
    sheet, (names, places) = pd.read_csv(out), read_back(points)
    assert names == [f"S{i:02}" for i in range(1, 13)]
    assert places == pytest.approx(sheet[["longitude", "latitude"]].to_numpy(), abs=1e-8)
    assert (np.abs(places) < (180, 90)).all()
    with rasterio.open(image) as opened:
        x, y = np.array(warp.transform("EPSG:4326", opened.crs, *places.T))
        x = x % 360 if grid == "longitudes to 360" else x
        columns, rows = ~opened.transform @ (x, y)
    assert np.stack([rows, columns]) == pytest.approx(
        row_and_column(sheet["measure"]) + 0.5, abs=0.01
    )


@pytest.mark.parametrize("ending", ENDINGS)
def test_a_rankers_points_do_not_depend_on_which_unit_is_measured(tmp_path, ending):
    sheet = pyjps.field_sheet(geotiff(tmp_path / "a.tif", field()), 6, 3, rng=1)
    versions = [sheet, sheet.assign(measure=sheet["unit_1"]), pyjps.ranker_copy(sheet)]
    files = [pyjps.write_points(s, tmp_path / f"{i}.{ending}") for i, s in enumerate(versions)]
    assert len({file.read_bytes() for file in files}) == 1
    assert read_back(files[0])[0][:4] == ["S01-1", "S01-2", "S01-3", "S02-1"]
    assert not {"measure", "longitude", "latitude"} & set(versions[2])


@pytest.mark.parametrize("ending", ENDINGS)
def test_a_units_name_stays_text(tmp_path, ending):
    units = {"tree": ["<b>&é", "]]>", '"', "\x01"], "lon": [5.1] * 4, "lat": [52.0] * 4}
    sheet = pyjps.field_sheet(units, 2, 2, carry=["lon", "lat"], rng=1)
    path = pyjps.write_points(sheet, tmp_path / f"p.{ending}")
    assert len(read_back(path)[0]) == 4
    assert ending == "geojson" or b"<b>" not in path.read_bytes()


def test_points_are_refused_before_anything_is_written(tmp_path, command):
    (tmp_path / "list.csv").write_text("tree\n" + "\n".join(NAMES))
    asked = ("--out", tmp_path / "s.csv", "--points", tmp_path / "p.gpx")
    status, _, errors = command("draw", tmp_path / "list.csv", "--n", 3, "--set-size", 2, *asked)
    assert status == 1 and "longitude and latitude" in errors
    assert [path.name for path in tmp_path.iterdir()] == ["list.csv"]


@pytest.mark.parametrize("name", ["t.gpkg", "t.geojson", "t.shp", "t.zip"])
def test_features_are_drawn_from_as_their_table_is(tmp_path, name):
    path = layer(tmp_path / name.replace("zip", "shp"), TREES, tree=NAMES, height=HEIGHT)
    if name == "t.zip":
        parts = [*tmp_path.iterdir()]
        with zipfile.ZipFile(path := tmp_path / name, "w") as archive:
            for part in parts:
                archive.write(part, part.name)
    table = pd.DataFrame({"tree": NAMES, "height": HEIGHT})
    mapped, listed = (pyjps.field_sheet(u, 15, 3, rank_by="height", rng=1) for u in (path, table))
    assert mapped[listed.columns].equals(listed)
    chosen = [NAMES.index(tree) for tree in mapped["measure"]]
    x, y = warp.transform("EPSG:4326", UTM[0], mapped["longitude"], mapped["latitude"])
    assert np.transpose([x, y]) == pytest.approx(shapely.get_coordinates(TREES)[chosen], abs=0.01)
    mapped["y"] = HEIGHT[chosen] ** 2 + np.arange(15)
    first, second = (pyjps.mean(pyjps.read_sample(mapped, frame=f)) for f in (path, table))
    assert first.estimate == pytest.approx(second.estimate)


def test_a_boundarys_polygons_are_the_strata_of_points(tmp_path):
    path = layer(tmp_path / "farm.gpkg", TREES, name="trees", tree=NAMES, height=HEIGHT)
    zones = [block((0, 20), (0, 30)), block((20, 32), (0, 30))]
    layer(path, zones, name="stands", stand=["old", "young"])
    with pytest.raises(InputError, match=r"several layers. Choose among 'trees'.*'stands'"):
        pyjps.field_sheet(path, 4, 3)
    sheet = pyjps.field_sheet(path, 4, 3, sheet="trees", boundary=path, by="stand", rng=1)
    assert sheet.groupby("stand")["population_size"].first().to_dict() == {"old": 50, "young": 30}
    assert (sheet["measure"] < "T050").tolist() == [True] * 4 + [False] * 4


def test_a_plots_point_lies_inside_it_and_unequal_plots_are_asked_about(tmp_path):
    bent = block((0, 10), (0, 10)).difference(block((2, 10), (2, 10)))
    plots = [bent, block((20, 22), (0, 2))]
    path = layer(tmp_path / "p.gpkg", plots, plot=["a", "b"])
    sheet = pyjps.field_sheet(path, 2, 1, as_is=True, rng=1)
    row = sheet.set_index("unit_1").loc["a"]
    x, y = warp.transform("EPSG:4326", UTM[0], [row["longitude_1"]], [row["latitude_1"]])
    assert bent.contains(shapely.Point(x[0], y[0]))
    assert answers(path) == {"as_is": True}


def test_a_sheet_that_lacks_some_coordinates_keeps_the_others_on_the_map(tmp_path):
    image = geotiff(tmp_path / "field.tif", field(), names=["ndvi"])
    sheet = filled(pyjps.field_sheet(image, 12, 3, rank_by="ndvi", rng=1), field())
    partial = sheet.drop(columns=["longitude", "latitude", "longitude_3", "latitude_3"])
    placed = (sheet["measure"] != sheet["unit_3"]).sum()
    assert 0 < placed < 12
    for table in (partial, pyjps.read_sample(partial).to_frame()):
        assert len(pyjps.read_sample(table, frame=image)._origin.map.measured) == placed


def test_features_with_no_coordinate_system(tmp_path):
    path = layer(tmp_path / "t.shp", TREES, tree=NAMES)
    path.with_suffix(".prj").unlink()
    with pytest.raises(InputError, match=r"no coordinate system: t.prj"):
        pyjps.field_sheet(path, 4, 3)
    content = json.loads(layer(tmp_path / "t.geojson", TREES, tree=NAMES).read_text())
    for crs, message in ((None, "are not degrees"), ({"type": "link"}, "only local files")):
        (tmp_path / "t.geojson").write_text(json.dumps(content | {"crs": crs}))
        with pytest.raises(InputError, match=message):
            pyjps.field_sheet(tmp_path / "t.geojson", 4, 3)
