"""A map gives the population that is on the ground, or asks."""

import json
import zipfile

import numpy as np
import pytest
from map_files import (
    UTM,
    Affine,
    answers,
    block,
    field,
    geotiff,
    layer,
    pyogrio,
    rasterio,
    shapely,
    warp,
)

import pyjps
from pyjps import InputError

FINE = (UTM[0], UTM[1] @ Affine.scale(0.25))
"""Pixels of 0.5 m."""


@pytest.fixture
def image(tmp_path):
    return geotiff(tmp_path / "ndvi.tif", field())


def size_of(path, **options):
    return pyjps.field_sheet(path, 2, 2, **options)["population_size"][0]


def points_of(sheet, crs=UTM[0]):
    return shapely.points(*warp.transform("EPSG:4326", crs, sheet["longitude"], sheet["latitude"]))


@pytest.mark.parametrize("offset", [0, 1, 3, 7])
@pytest.mark.parametrize("edge", ["boundary", "margin", "image"])
def test_a_strip_has_the_cells_of_its_area(tmp_path, edge, offset):
    values, options = field(400, 80), {}
    if edge == "boundary":
        strip = block((0, 400), (offset, offset + 46), FINE)
        options["boundary"] = layer(tmp_path / "b.gpkg", [strip])
    elif edge == "margin":
        values = np.pad(values[:, :46], ((0, 0), (10 + offset, 20)), constant_values=np.nan)
    else:
        values = values[:, :46]
    image = geotiff(tmp_path / "ndvi.tif", values, FINE)
    assert size_of(image, cell_size=5, **options) == 23 * 200 / 25


@pytest.mark.parametrize("size", [None, 4, 5])
def test_each_stratum_has_its_area_and_its_points_lie_within_it(tmp_path, image, size):
    centre = shapely.Point(UTM[1] @ (30.3, 20.1))
    zones = {"core": centre.buffer(22), "rim": centre.buffer(36) - centre.buffer(22)}
    options = {"boundary": layer(tmp_path / "b.gpkg", [*zones.values()], zone=[*zones])}
    counts = {name: round(zone.area / (size or 2) ** 2) for name, zone in zones.items()}
    sheet = pyjps.field_sheet(
        image, counts, 1, rank_by="ndvi", by="zone", cell_size=size, **options
    )
    assert sheet.groupby("zone")["population_size"].first().to_dict() == counts
    assert sheet["measure"].is_unique
    assert shapely.contains(sheet["zone"].map(zones).to_numpy(), points_of(sheet)).all()


def test_narrow_plots_are_equal_and_their_alleys_stay_out_of_the_readings(tmp_path):
    values, plots = np.random.default_rng(0).uniform(0, 1, (40, 40)), []
    for left in (1, 6, 12, 19):
        values[2:38, left : left + 3] += 10
        plots.append(block((2, 38), (left, left + 3), FINE))
    options = {"boundary": layer(tmp_path / "b.gpkg", plots, plot=[*"abcd"]), "by": "plot"}
    image = geotiff(tmp_path / "ndvi.tif", values, FINE)
    sheet = pyjps.field_sheet(image, 27, 1, rank_by="ndvi", cell_size=1, **options)
    assert (sheet["population_size"] == 27).all() and sheet["ndvi_1"].min() > 10
    assert answers(image, cell_size=2, **options).keys() == {"cell_size", "as_is"}


def test_masked_soil_is_asked_about_and_thin_stands_stay(tmp_path):
    cover = np.linspace(0.2, 1, 120)
    values = np.where(np.random.default_rng(0).random((120, 120)) < cover, field(120, 120), np.nan)
    image = geotiff(tmp_path / "ndvi.tif", values, FINE)
    for size in (1, 5):
        assert answers(image, cell_size=size).keys() == {"boundary", "as_is"}
    assert size_of(image, cell_size=5, as_is=True) == 144


def test_a_declared_code_counts_beside_a_mask(tmp_path):
    values = field()
    values[:5] = -1
    with rasterio.open(image := geotiff(tmp_path / "ndvi.tif", values, nodata=-1), "r+") as opened:
        opened.write_mask(np.tile(np.arange(60) >= 10, (40, 1)))
    assert size_of(image, rank_by="ndvi") == size_of(image) == 35 * 50


def test_a_scale_does_not_hide_a_rare_code(tmp_path):
    values = (field() * 1e4).astype("int16")
    values[3, 3] = -9999
    with rasterio.open(image := geotiff(tmp_path / "ndvi.tif", values), "r+") as opened:
        opened.scales = (1e-4,)
    assert answers(image, rank_by="ndvi")["missing"] == -9999


def test_a_band_that_is_tagged_as_alpha_can_rank(tmp_path):
    bands = np.random.default_rng(0).integers(0, 100, (4, 20, 20), "uint8")
    image = geotiff(tmp_path / "a.tif", bands)
    assert size_of(image, rank_by="band4") == 400
    assert size_of(image, rank_by="red") == np.count_nonzero(bands[3])


def ring(*corners):
    """From columns and rows of the image to degrees."""
    x, y = np.transpose([UTM[1] @ corner for corner in corners])
    return np.transpose(warp.transform(UTM[0], "EPSG:4326", x, y)).tolist()


def geojson(path, *features):
    features = [{"type": "Feature", "properties": {}} | feature for feature in features]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def shape(kind, coordinates):
    return {"geometry": {"type": kind, "coordinates": coordinates}}


SQUARE = ring((5, 5), (25, 5), (25, 25), (5, 25), (5, 5))
SHIFTED = ring((15, 15), (35, 15), (35, 35), (15, 35), (15, 15))


@pytest.mark.parametrize(
    "features, count",
    [
        ([shape("MultiPolygon", [[SQUARE], [SHIFTED]])], 700),
        ([shape("Polygon", [[*SQUARE[:3], *ring((40, 33)), *SQUARE[2:]]])], 400),
        ([shape("Polygon", [SQUARE[:-1]])], 400),
        ([shape("Point", SHIFTED[2]), shape("Polygon", [SQUARE])], 400),
    ],
    ids=["overlap", "spike", "not closed", "marker"],
)
def test_an_untidy_boundary_is_read(tmp_path, image, features, count):
    assert size_of(image, boundary=geojson(tmp_path / "b.geojson", *features)) == count


@pytest.mark.parametrize(
    "feature", [shape("Polygon", [[SQUARE[k] for k in (0, 2, 1, 3, 0)]]), shape("Point", SQUARE[0])]
)
def test_a_boundary_with_no_plain_meaning_is_refused(tmp_path, image, feature):
    assert not answers(image, boundary=geojson(tmp_path / "b.geojson", feature))


def test_a_boundary_past_the_limit_is_refused(tmp_path, image):
    circle = shapely.Polygon(np.exp(1j * np.linspace(0, 6, 200_000)).view(float).reshape(-1, 2))
    with pytest.raises(InputError, match="200,001 vertices"):
        size_of(image, boundary=layer(tmp_path / "b.gpkg", [circle]))


@pytest.mark.parametrize("name", ["b.kml", "b.kmz"])
def test_a_boundary_from_a_globe_viewer(tmp_path, image, name):
    corners = [f"{x},{y},0" for x, y in SQUARE]
    text = f"""<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2"><Document>
        <Placemark><Point><coordinates>{corners[0]}</coordinates></Point></Placemark>
        <Placemark><Polygon><outerBoundaryIs><LinearRing><coordinates>{" ".join(corners)}
        </coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark></Document></kml>"""
    (tmp_path / "b.kml").write_text(text)
    with zipfile.ZipFile(tmp_path / "b.kmz", "w") as archive:
        archive.writestr("doc.kml", text)
    assert size_of(image, boundary=tmp_path / name) == 400


@pytest.mark.parametrize("shift", [0, 0.2])
def test_features_on_top_of_each_other_are_asked_about(tmp_path, shift):
    plots = [block((0, 2), (k, k + 2)) for k in (0, 2, 4, 6, 2 + shift)]
    assert answers(layer(tmp_path / "a.gpkg", plots, plot=[*"abcde"])) == {"as_is": True}
    assert size_of(layer(tmp_path / "b.gpkg", plots[:4], plot=[*"abcd"])) == 4


def trees(path, numbers, ids, moved=0):
    """Tree k has the height k + 0.5. ``ids`` are the file's own, or None."""
    places = ring(*((k + moved, 0) for k in numbers))
    features = [
        shape("Point", place) | {"properties": {"height": k + 0.5}}
        for k, place in zip(numbers, places, strict=True)
    ]
    if path.suffix == ".gpkg":
        heights = np.array(numbers) + 0.5
        return layer(path, shapely.points(places), "EPSG:4326", fid=ids, height=heights)
    if ids is not None:
        features = [feature | {"id": k} for feature, k in zip(features, ids, strict=True)]
    return geojson(path, *features)


@pytest.mark.parametrize("name", ["t.gpkg", "t.geojson"])
def test_features_are_named_by_the_files_own_ids(tmp_path, name):
    numbers = [*range(3, 60, 2)]
    sheet = pyjps.field_sheet(trees(tmp_path / name, numbers, numbers), 8, 3, rank_by="height")
    assert (sheet["unit_1"] + 0.5 == sheet["height_1"]).all()


@pytest.mark.parametrize("change", ["no ids", "ids kept", "renumbered", "moved"])
def test_a_top_up_reuses_no_tree_after_others_were_deleted(tmp_path, change):
    before, after = [*range(1, 64)], [*range(4, 64)]
    ids = {"no ids": None, "renumbered": before[:60]}.get(change, after)
    earlier = trees(tmp_path / "a.geojson", before, ids and before)
    later = trees(tmp_path / "b.geojson", after, ids, moved=0.4 * (change == "moved"))
    first = pyjps.field_sheet(earlier, 10, 3, rank_by="height", rng=1)
    second = pyjps.field_sheet(later, 10, 3, rank_by="height", exclude=first, rng=1)
    heights = [{*sheet.filter(regex=r"height_\d").to_numpy().flat} for sheet in (first, second)]
    assert not heights[0] & heights[1]


def test_an_encoding_reaches_a_shapefile(tmp_path):
    names, points = ["дуб", "ель"], shapely.to_wkb(shapely.points([[5, 52], [5.1, 52]]))
    about = {"crs": "EPSG:4326", "geometry_type": "Point", "encoding": "cp1251"}
    pyogrio.raw.write(str(tmp_path / "t.shp"), points, [np.array(names, object)], ["tree"], **about)
    (tmp_path / "t.cpg").unlink()
    assert {*pyjps.field_sheet(tmp_path / "t.shp", 2, 1, encoding="cp1251")["unit_1"]} == {*names}


def test_a_map_with_no_named_datum_gets_no_points(tmp_path):
    crs = "+proj=tmerc +lat_0=49 +lon_0=-2 +k=0.9996 +x_0=400000 +y_0=-100000 +ellps=airy"
    image = geotiff(tmp_path / "ndvi.tif", field(4, 6), (crs, Affine(2, 0, 5e5, 0, -2, 2e5)))
    sheet = pyjps.field_sheet(image, 4, 3, rank_by="ndvi", rng=1)
    assert "longitude" not in sheet
    for table in (sheet, pyjps.ranker_copy(sheet)):
        with pytest.raises(InputError, match="datum"):
            pyjps.write_points(table, tmp_path / "p.gpx")
    more = pyjps.field_sheet(image, 4, 3, rank_by="ndvi", exclude=sheet)
    assert len({name for s in (sheet, more) for name in s.filter(regex="^unit").stack()}) == 24
    assert len(pyjps.read_sample(sheet.assign(y=[1.5, 2.1, 3.3, 2.7]), frame=image).frame) == 24


def test_a_shifted_datum_states_its_accuracy_and_the_maps_own_coordinates(tmp_path):
    grid = ("EPSG:27700", Affine(2, 0, 5e5, 0, -2, 2e5))
    sheet = pyjps.field_sheet(image := geotiff(tmp_path / "a.tif", field(), grid), 12, 3, rng=1)
    row, column = sheet["unit_2"].str.extract(r"r(\d+)c(\d+)").to_numpy(int).T
    assert (sheet["map_x_2"] == 5e5 + 2 * column - 1).all()
    assert (sheet["map_y_2"] == 2e5 - 2 * row + 1).all()
    assert (sheet["map_crs"] == "EPSG:27700").all() and "about 2 m" in str(sheet.attrs["notes"])
    sheet = sheet.assign(y=field()[0, :12], rank=[1, 2, 3] * 4)
    assert pyjps.read_sample(sheet, frame=image).n == 12


def test_a_sheet_from_an_earlier_release_keeps_the_cells_that_it_was_drawn_from(tmp_path, image):
    """Those releases took whole cells by their centres, so 23 m of strip had five cells of 5 m."""
    wide, strip = (
        layer(tmp_path / f"{metres}.gpkg", [block((0, 40), (0, metres / 2))]) for metres in (25, 23)
    )
    sheet = pyjps.field_sheet(image, 12, 3, rank_by="ndvi", boundary=wide, cell_size=5, rng=1)
    sheet["y"] = field()[0, :12]
    assert (
        len(pyjps.read_sample(sheet.drop(columns="map_crs"), frame=image, boundary=strip).frame)
        == 80
    )
    with pytest.raises(InputError, match="not the map"):
        pyjps.read_sample(sheet, frame=image, boundary=strip)
