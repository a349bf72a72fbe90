"""A GeoTIFF as the population of a draw, a plan and an estimate."""

import json
import re
import shlex

import numpy as np
import pandas as pd
import pytest
from map_files import (
    GRIDS,
    UTM,
    Affine,
    answers,
    block,
    field,
    filled,
    geotiff,
    layer,
    rasterio,
    row_and_column,
    shapely,
)
from scipy.ndimage import gaussian_filter

import pyjps
from pyjps import InputError
from pyjps._maps import pixels

NDVI = field()
YIELD = 10 * NDVI + np.random.default_rng(1).normal(0, 0.4, NDVI.shape)


@pytest.fixture
def image(tmp_path):
    return geotiff(tmp_path / "ndvi.tif", NDVI)


def every_unit(image, count, **options):
    """Sets of one that use up the population show all of it."""
    sheet = pyjps.field_sheet(image, count, 1, rank_by="ndvi", rng=1, **options)
    assert (sheet["population_size"] == count).all()
    return row_and_column(sheet["unit_1"]), sheet["ndvi_1"].to_numpy()


def test_cells_without_data_are_left_out_and_counted(tmp_path):
    values = NDVI.copy()
    values[:5], values[7, 3] = -9999, np.nan
    image = geotiff(tmp_path / "ndvi.tif", values, nodata=-9999)
    (rows, columns), readings = every_unit(image, 2099)
    assert rows.min() == 5 and (7, 3) not in zip(rows, columns, strict=True)
    assert readings == pytest.approx(NDVI[rows, columns])
    notes = pyjps.field_sheet(image, 5, 3).attrs["notes"]
    assert "2,099 cells of 2 by 2 m. Another 301 have no data" in notes[0]


def test_a_no_data_value_that_the_file_does_not_declare(tmp_path):
    values = NDVI.copy()
    values[:5] = -9999
    image = geotiff(tmp_path / "ndvi.tif", values)
    with pytest.raises(InputError, match="missing=-9999"):
        pyjps.field_sheet(image, 5, 3, rank_by="ndvi")
    assert every_unit(image, 2100, missing=-9999)[1].min() > 0


@pytest.mark.parametrize("code", [-9999, -3.4e38])
@pytest.mark.parametrize("size", [4, 5])
def test_averaging_does_not_hide_an_undeclared_code(tmp_path, code, size):
    values = NDVI.copy()
    values[7, 3] = code
    image = geotiff(tmp_path / "ndvi.tif", values)
    with pytest.raises(InputError, match=r"has the value -(9999|3\.4e\+38|3\.39+\d*e\+38), which"):
        pyjps.field_sheet(image, 5, 3, rank_by="ndvi", cell_size=size)
    assert len(pyjps.field_sheet(image, 5, 3, rank_by="ndvi", cell_size=size, missing=code)) == 5


def smooth(seed=0):
    values = gaussian_filter(np.random.default_rng(seed).normal(size=(80, 120)), 6)
    return (values - values.mean()) / values.std()


@pytest.mark.parametrize("margin", [np.s_[:, :6], np.s_[-6:], np.s_[9:30, -6:], np.s_[9:20, 9:20]])
@pytest.mark.parametrize(
    "dtype, scale, code",
    [("float32", 1, 0), ("float32", 1, -1), ("uint8", 100, 255), ("uint16", 1e4, 65535)],
)
def test_one_value_that_stands_apart_is_asked_about_wherever_it_lies(
    tmp_path, margin, dtype, scale, code
):
    values = (NDVI * scale).astype(dtype)
    values[margin] = code
    assert answers(geotiff(tmp_path / "ndvi.tif", values), rank_by="ndvi")["missing"] == code


def test_a_zero_among_the_readings_is_asked_about_and_earlier_codes_are_kept(tmp_path):
    values = NDVI - 0.6
    values[:3], values[-3:] = 0, -9999
    image = geotiff(tmp_path / "ndvi.tif", values)
    assert answers(image, missing=-9999)["missing"] == [-9999, 0]
    every_unit(image, 34 * 60, missing=[-9999, 0])


@pytest.mark.parametrize("options", [{}, {"rank_by": "ndvi"}, {"rank_by": "ndvi", "cell_size": 5}])
def test_the_code_that_is_advised_removes_the_margin_of_a_scaled_band(tmp_path, options):
    values = (5500 + 1000 * smooth()).astype("uint16")
    values[:, :31] = 65535
    with rasterio.open(image := geotiff(tmp_path / "ndvi.tif", values), "r+") as opened:
        opened.scales, opened.offsets = (1e-4,), (-0.2,)
    assert answers(image, **options) == {"missing": 65535, "as_is": True}
    cut, whole = (
        pyjps.field_sheet(image, 5, 3, **options, **answer)["population_size"][0]
        for answer in ({"missing": 65535}, {"as_is": True})
    )
    assert cut / whole == pytest.approx(89 / 120, abs=0.001)


@pytest.mark.parametrize("seed", range(5))
def test_saturated_cells_and_classes_are_no_margin(tmp_path, seed):
    saturated = np.clip(200 + 30 * smooth(seed) + np.linspace(-60, 90, 120), 1, 255)
    classes = 1 + np.digitize(smooth(seed), [-1, 0, 1])
    zones = np.broadcast_to(np.repeat([1, 3, 2], 40), classes.shape)
    for k, values in enumerate((saturated, classes, zones)):
        pyjps.field_sheet(geotiff(tmp_path / f"{k}.tif", values.astype("uint8")), 5, 3)
    classes[:, :10] = 255
    assert answers(geotiff(tmp_path / "padded.tif", classes.astype("uint8")))["missing"] == 255


def test_the_frame_takes_its_cell_size_from_the_sheet(tmp_path):
    image = geotiff(tmp_path / "ndvi.tif", NDVI)
    sheet = pyjps.field_sheet(image, 12, 3, rank_by="ndvi", cell_size=4, rng=1)
    sheet["y"] = np.random.default_rng(1).normal(9, 1, 12).round(2)
    told, untold = (
        pyjps.read_sample(sheet, frame=image, **more) for more in ({"cell_size": 4}, {})
    )
    assert len(untold.frame) == NDVI.size / 4 and pyjps.mean(told) == pyjps.mean(untold)


def test_bands_are_named_by_their_descriptions_or_by_the_file(tmp_path):
    bands = np.stack([NDVI, 1 - NDVI])
    named = geotiff(tmp_path / "a.tif", bands, names=("ndvi", "bare soil"))
    plain = geotiff(tmp_path / "flight.tif", bands)
    first, second = (
        pyjps.field_sheet(path, 8, 3, rank_by=band, rng=1)
        for path, band in ((named, "Bare soil"), (plain, "flight_2"))
    )
    assert first["rank"].tolist() == second["rank"].tolist()
    assert second["flight_2_1"].to_numpy() == pytest.approx(
        1 - NDVI[tuple(row_and_column(second["unit_1"]))]
    )
    with pytest.raises(InputError, match=r"the bands are 'ndvi'.*'bare soil'"):
        pyjps.field_sheet(named, 8, 3, rank_by="height")


def test_scaled_integers_are_read_as_their_values(tmp_path):
    image = geotiff(tmp_path / "ndvi.tif", np.round(NDVI * 1e4).astype("int16"))
    with rasterio.open(image, "r+") as opened:
        opened.scales = (1e-4,)
    (rows, columns), readings = every_unit(image, 2400)
    assert readings == pytest.approx(NDVI[rows, columns], abs=6e-5)


@pytest.mark.parametrize("grid", GRIDS)
@pytest.mark.parametrize("name, crs", [("b.gpkg", "EPSG:3857"), ("b.geojson", "EPSG:4326")])
def test_a_boundary_in_another_system_keeps_the_cells_within_it(tmp_path, grid, name, crs):
    image = geotiff(tmp_path / "ndvi.tif", NDVI, GRIDS[grid])
    polygon = block((10, 30), (5, 45), GRIDS[grid], crs)
    if crs == "EPSG:4326":
        polygon = shapely.transform(polygon, lambda xy: (xy + 180) % 360 - 180)
    (rows, columns), _ = every_unit(image, 800, boundary=layer(tmp_path / name, [polygon], crs))
    assert (rows.min(), rows.max(), columns.min(), columns.max()) == (10, 29, 5, 44)


@pytest.mark.parametrize("strip", [pixels.STRIP, 300])
def test_cell_size_averages_the_cells_that_have_data(tmp_path, monkeypatch, strip):
    monkeypatch.setattr(pixels, "STRIP", strip)
    values = NDVI.copy()
    values[:4, :5], values[10, 10] = np.nan, np.nan
    (rows, columns), readings = every_unit(geotiff(tmp_path / "ndvi.tif", values), 96, cell_size=10)
    means = np.nanmean(values.reshape(8, 5, 12, 5), axis=(1, 3))
    assert readings == pytest.approx(means[rows, columns], rel=1e-5)


def test_a_cell_size_that_is_no_multiple_weighs_cells_by_their_overlap(image):
    (rows, columns), readings = every_unit(image, 16 * 24, cell_size=5)
    means = NDVI.repeat(2, 0).repeat(2, 1).reshape(16, 5, 24, 5).mean(axis=(1, 3))
    assert readings == pytest.approx(means[rows, columns], rel=1e-5)


@pytest.mark.parametrize("design", ["jps", "rss"])
def test_an_image_is_the_same_frame_as_its_table(image, design):
    sheet = pyjps.field_sheet(image, 24, 4, rank_by="ndvi", design=design, rng=2)
    sheet = filled(sheet, YIELD)
    table = pd.DataFrame({"ndvi": NDVI.ravel().astype(str).astype(float)})
    mapped, listed = (pyjps.mean(pyjps.read_sample(sheet, frame=f)) for f in (image, table))
    assert mapped.estimate == pytest.approx(listed.estimate, rel=1e-6)
    assert mapped.standard_error == pytest.approx(listed.standard_error, rel=1e-5)
    assert not mapped.warnings


def test_the_command_that_draw_suggests_estimates_the_strata(tmp_path, image, command):
    zones = [block((0, 40), (0, 20)), block((0, 40), (20, 60))]
    boundary = layer(tmp_path / "my farm.gpkg", zones, zone=["west", "east"])
    out, page = tmp_path / "sheet.csv", tmp_path / "report.html"
    status, _, notes = command(
        *("draw", image, "--rank-by", "ndvi", "--boundary", boundary, "--by", "zone"),
        *("--n", 20, "--set-size", 3, "--cell-size", 4, "--out", out, "--seed", 1),
    )
    sheet = pd.read_csv(out)
    assert status == 0
    assert sheet.groupby("zone")["population_size"].first().to_dict() == {"west": 200, "east": 400}
    truth = YIELD.reshape(20, 2, 30, 2).mean(axis=(1, 3))
    filled(sheet, truth).to_csv(out, index=False)
    words = shlex.split(re.search("filled in: pyjps (.*--cell-size 4)", notes)[1])
    status, printed, errors = command(*words, "--format", "json", "--report", page)
    overall = next(row for row in json.loads(printed) if row["group"] == "all strata")
    assert status == 0 and "Warning" not in errors
    assert abs(overall["estimate"] - truth.mean()) < 4 * overall["standard_error"] < 0.25
    assert "with the measured units marked" in page.read_text()


def test_a_top_up_leaves_out_every_unit_of_the_earlier_sets(tmp_path):
    image = geotiff(tmp_path / "ndvi.tif", NDVI[:6, :10])
    first = pyjps.field_sheet(image, 10, 3, rank_by="ndvi", rng=1)
    path = pyjps.write_sheet(first, tmp_path / "first.xlsx")
    second = pyjps.field_sheet(image, 10, 3, rank_by="ndvi", exclude=path, rng=1)
    both = pd.concat([first, second], ignore_index=True)
    assert len(set(both.filter(regex="^unit_").to_numpy().ravel())) == 60
    assert both["set"].tolist() == [*range(1, 21)]
    assert pyjps.read_sample(filled(both, YIELD), frame=image).n == 20
    with pytest.raises(InputError, match="once the earlier sheet's units are left out"):
        pyjps.field_sheet(image, 11, 3, exclude=first)
    with pytest.raises(
        InputError, match="another list, map or boundary, or in cells of another size"
    ):
        pyjps.field_sheet(image, 2, 2, exclude=first, cell_size=4)


def test_a_top_up_of_a_list_by_group():
    units = {"tree": [f"t{i}" for i in range(24)], "stand": [*"ab" * 12]}
    first = pyjps.field_sheet(units, 2, 3, by="stand", rng=1)
    second = pyjps.field_sheet(units, 2, 3, by="stand", exclude=[first], rng=1)
    assert len(set(pd.concat([first, second]).filter(regex="^unit_").to_numpy().ravel())) == 24


def test_a_plan_from_an_image_is_that_from_its_table(tmp_path):
    bands = np.stack([YIELD.astype("float32"), NDVI])
    image = geotiff(tmp_path / "last year.tif", bands, names=("yield", "ndvi"))
    table = pd.DataFrame({"yield": bands[0].ravel(), "ndvi": NDVI.ravel()}, dtype=float)
    asked = {"y": "yield", "rank_by": "ndvi", "margin": 0.4, "set_sizes": 3}
    assert pyjps.plan(image, **asked).table.equals(pyjps.plan(table, **asked).table)
    with pytest.raises(InputError, match="cannot show how well it ranks itself"):
        pyjps.plan(image, **asked | {"y": "ndvi"})


@pytest.mark.parametrize(
    "values, grid, options, message",
    [
        (field(seed=5), UTM, {}, "on the sheet, but .* in the frame"),
        (NDVI, (UTM[0], Affine.translation(9000, 0) @ UTM[1]), {}, "units lie outside it"),
        (NDVI, UTM, {"cell_size": 4}, "another size or position"),
        (NDVI[:38], UTM, {}, "it has 2,280 units, and the sheet was drawn from 2,400"),
    ],
)
def test_a_frame_that_is_not_the_map_is_refused(tmp_path, image, values, grid, options, message):
    sheet = filled(pyjps.field_sheet(image, 20, 3, rank_by="ndvi", rng=1), YIELD)
    other = geotiff(tmp_path / "other.tif", values, grid)
    with pytest.raises(InputError, match=f"not the map that the sheet was drawn from.*{message}"):
        pyjps.read_sample(sheet, frame=other, **options)


def test_a_renamed_map_and_a_rounded_sheet_are_accepted(tmp_path, image):
    sheet = filled(pyjps.field_sheet(image, 20, 3, rank_by="ndvi", rng=1), YIELD)
    sheet = sheet.round({name: 6 if "itude" in name else 3 for name in sheet})
    assert not pyjps.read_sample(sheet, frame=geotiff(tmp_path / "copy.tif", NDVI)).warnings


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
@pytest.mark.parametrize(
    "grid, options, message",
    [
        ((None, UTM[1]), {}, "has no coordinate system"),
        ((None, None), {}, "has no coordinate system"),
        (("EPSG:4326", UTM[1]), {}, "are not degrees"),
        (("EPSG:4326", Affine(0.5, 0, 0, 0, -0.5, 70)), {}, "unequal areas on the ground"),
        (UTM, {"cell_size": 1}, "already 2 by 2 m.*give at least 2$"),
        (UTM, {"cell_size": 1000}, "no cell has data"),
        (UTM, {"by": "zone"}, "groups are polygons"),
    ],
)
def test_an_unusable_image_gets_its_reason(tmp_path, grid, options, message):
    with pytest.raises(InputError, match=message):
        pyjps.field_sheet(geotiff(tmp_path / "ndvi.tif", NDVI, grid), 5, 3, **options)


def test_slightly_unequal_cells_are_asked_about(tmp_path):
    image = geotiff(tmp_path / "ndvi.tif", NDVI, ("EPSG:4326", Affine(0.05, 0, 5, 0, -0.05, 53)))
    with pytest.raises(InputError) as caught:
        pyjps.field_sheet(image, 5, 3)
    assert not pyjps.field_sheet(image, 5, 3, as_is=True).attrs["warnings"]
    exact = np.cos(np.radians(51.025)) / np.cos(np.radians(52.975)) - 1
    assert float(re.search(r"([\d.]+)%", str(caught.value))[1]) == pytest.approx(
        100 * exact, abs=0.1
    )


@pytest.mark.parametrize(
    "shapes, columns, message",
    [
        ([block((500, 600), (0, 50))], {}, "misses the map: it lies about longitude"),
        ([block((0, 9), (0, 9)).exterior], {}, "a LineString, and not a polygon"),
        ([block((0, 9), (0, 9)), block((5, 20), (0, 9))], {"zone": ["a", "b"]}, "overlap"),
    ],
)
def test_an_unusable_boundary_gets_its_reason(tmp_path, image, shapes, columns, message):
    shapes = [shapely.LineString(s.coords) if s.area == 0 else s for s in shapes]
    boundary = layer(tmp_path / "b.gpkg", shapes, **columns)
    with pytest.raises(InputError, match=message):
        pyjps.field_sheet(image, 5, 3, boundary=boundary, by="zone" if columns else None)


def test_a_boundary_that_the_image_covers_in_part(tmp_path, image):
    boundary = layer(tmp_path / "b.gpkg", [block((20, 60), (0, 60))])
    assert answers(image, boundary=boundary).keys() == {"boundary", "as_is"}


def test_a_map_past_the_limit_is_refused_before_it_is_read(tmp_path):
    size = {"width": 40_000, "height": 40_000, "count": 1, "dtype": "uint8"}
    place = {"crs": UTM[0], "transform": UTM[1], "tiled": True, "sparse_ok": True}
    rasterio.open(tmp_path / "big.tif", "w", "GTiff", **size, **place).close()
    with pytest.raises(InputError, match=r"too large: 1,600,000,000 cells.*cell_size"):
        pyjps.field_sheet(tmp_path / "big.tif", 5, 3)
    rasterio.open(tmp_path / "big.tif", "w", "GTiff", **size | {"width": 60_000}, **place).close()
    with pytest.raises(InputError, match="2,400,000,000 pixels"):
        pyjps.field_sheet(tmp_path / "big.tif", 5, 3, cell_size=200)


@pytest.mark.parametrize("path", ["https://maps.invalid/a.tif", "/vsicurl/maps.invalid/a.tif"])
def test_only_local_files_are_read(image, path):
    with pytest.raises(InputError, match="only local files"):
        pyjps.field_sheet(path, 5, 3)
    with pytest.raises(InputError, match="only local files"):
        pyjps.field_sheet(image, 5, 3, boundary=path)


def test_without_the_extra_the_message_says_how_to_install_it(image, monkeypatch):
    monkeypatch.setattr("importlib.util.find_spec", lambda name: None)
    with pytest.raises(pyjps.MissingDependencyError, match=r"\[maps\]"):
        pyjps.field_sheet(image, 5, 3)


@pytest.mark.parametrize("size", [None, 4])
def test_a_sheet_that_was_drawn_from_the_margin_too_can_be_saved(tmp_path, size):
    values = (NDVI * 1e4).astype("uint16")
    values[:, :6] = 65535
    image, cells = geotiff(tmp_path / "ndvi.tif", values), 540 if size else 2160
    sheet = pyjps.field_sheet(image, 30, 3, rank_by="ndvi", cell_size=size, as_is=True, rng=1)
    sheet, options = filled(sheet, YIELD), {"missing": 65535, "drop_incomplete": True}
    with pytest.raises(InputError, match=f"has {cells:,} units.*population_size"):
        pyjps.read_sample(sheet, frame=image, **options)
    kept = sheet[(sheet.filter(regex="^ndvi_") < 65535).all(axis=1)].assign(population_size=cells)
    sample = pyjps.read_sample(kept, frame=image, **options)
    assert sample.n == len(kept) < 30 and len(sample.frame) == cells
    sheet = filled(pyjps.field_sheet(image, 30, 3, rank_by="ndvi", missing=65535, rng=1), YIELD)
    with pytest.raises(InputError, match="frame_missing=65535"):
        pyjps.read_sample(sheet.drop(columns="map_missing"), frame=image)


def test_the_advice_on_a_frames_code_can_be_followed(tmp_path, command):
    values = NDVI.copy()
    values[:5] = -9999
    image, path = geotiff(tmp_path / "ndvi.tif", values), tmp_path / "sheet.csv"
    sheet = pyjps.field_sheet(image, 12, 3, rank_by="ndvi", missing=-9999, rng=1)
    pyjps.write_sheet(filled(sheet, YIELD).drop(columns=["drawn_from", "map_missing"]), path)
    errors = command("estimate", path, "--frame", image)[2]
    assert re.search("frame.missing[= ]-9999", errors)
    assert command("estimate", path, "--frame", image, "--frame-missing=-9999")[0] == 0


def test_a_row_whose_measured_unit_lacks_its_covariate_can_be_dropped(image):
    sheet = filled(pyjps.field_sheet(image, 12, 3, rank_by="ndvi", rng=1), YIELD)
    expected = pyjps.mean(pyjps.read_sample(sheet[1:])).estimate
    sheet.loc[0, ["ndvi_1", "ndvi_2", "ndvi_3"]] = np.nan
    with pytest.raises(InputError, match="drop_incomplete"):
        pyjps.read_sample(sheet)
    assert pyjps.mean(pyjps.read_sample(sheet, drop_incomplete=True)).estimate == expected


def test_a_map_that_gives_no_covariate_is_not_called_the_population(tmp_path, image):
    boundary = layer(tmp_path / "b.gpkg", [block((20, 60), (0, 60))])
    table = pd.DataFrame({"y": YIELD[0, :30].round(2), "rank": [1, 2, 3] * 10})
    mapped = pyjps.read_sample(table, set_size=3, frame=image, boundary=boundary)
    plain = pyjps.read_sample(table, set_size=3)
    (added,) = set(mapped.notes) - set(plain.notes)
    assert "the estimate does not use the map ndvi.tif" in added
    assert pyjps.mean(mapped).standard_error == pyjps.mean(plain).standard_error
    sheet = pyjps.field_sheet(image, 30, 3, boundary=boundary, as_is=True, rng=1).assign(**table)
    drawn = pyjps.read_sample(sheet, frame=image, boundary=boundary)
    assert added in drawn.notes and any("no data for 50%" in text for text in drawn.warnings)


def test_the_sheet_records_how_much_of_the_boundary_has_no_data(tmp_path, image):
    boundary = layer(tmp_path / "b.gpkg", [block((20, 60), (0, 60))])
    sheet = pyjps.field_sheet(
        image, 12, 3, rank_by="ndvi", boundary=boundary, cell_size=4, as_is=True, rng=1
    )
    record = sheet[["drawn_from", "map_boundary", "map_cell_size", "map_uncovered"]]
    assert record.drop_duplicates().to_numpy().tolist() == [["ndvi.tif", "b.gpkg", 4, 0.5]]
    sheet = filled(sheet, YIELD)
    assert "no data for 50%" in " ".join(pyjps.total(pyjps.read_sample(sheet)).warnings)
    sheet.loc[:5, "map_uncovered"] = np.nan
    for rows in (sheet, sheet[::-1]):
        assert len(pyjps.read_sample(rows, frame=image, boundary=boundary).frame) == 300


def test_the_sheet_recalls_the_code_for_no_data_and_a_zero_stays_a_measurement(tmp_path):
    image = geotiff(tmp_path / "ndvi.tif", np.where(np.arange(60) < 10, 0, NDVI).astype("float32"))
    sheet = pyjps.field_sheet(image, 12, 3, rank_by="ndvi", missing=0, rng=1)
    sheet = filled(sheet, np.maximum(YIELD - 6, 0))
    sample = pyjps.read_sample(sheet, frame=image)
    assert (sample.n, sample.population_size, sample.y.min()) == (12, 40 * 50, 0)


def test_cells_that_are_smaller_than_any_plot_are_asked_about(tmp_path):
    fine = (UTM[0], UTM[1] @ Affine.scale(0.025))
    image, draw = geotiff(tmp_path / "ndvi.tif", NDVI, fine), {"n": 4, "set_size": 2, "rng": 1}
    assert answers(image).keys() == {"cell_size", "as_is"}
    assert not pyjps.field_sheet(image, cell_size=0.1, **draw).attrs["warnings"]


def test_a_trial_on_an_image_takes_its_treatments_from_the_polygons(image, tmp_path):
    shapes = [block((0, 40), (10 * k, 10 * k + 10)) for k in range(6)]
    columns = {"plot": list("fedcba"), "variety": list("ABBAAB"), "block": [1, 1, 2, 2, 3, 3]}
    plots = layer(tmp_path / "plots.gpkg", shapes, **columns)
    sheet = pyjps.field_sheet(image, 6, 3, rank_by="ndvi", boundary=plots, by="plot", rng=1)
    trial = pyjps.trial(filled(sheet, YIELD), treatment="variety", block="block")
    expected = dict(zip(columns["plot"], columns["variety"], strict=True))
    assert dict(trial.plots[["plot", "treatment"]].to_numpy()) == expected
