"""Write the files and the record that ``test_release.py`` holds every later version to.

Run ``python tests/releases/record_release.py NUMBER tests/stored`` with the release and its R
package installed. The record has its figures, and what it gives for each of its own files.
"""

import json
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import rasterio
import rasterio.warp
import release_contents
import release_figures
from release_figures import ranked, sets

import pyjps


def lambs():
    sample = ranked(18, 3)
    return pd.DataFrame(
        {
            "weight": sample.y,
            "rank": sample.ranks,
            "fleece": np.round(sample.y / 9 + np.arange(18) % 4 / 10, 2),
            "sex": pd.Categorical(np.resize(["f", "m", "m", "f", "f"], 18)),
            "born": pd.date_range("2024-03-01", periods=18, freq="2D"),
            "twin": np.arange(18) % 3 == 0,
            "keeper": np.resize(np.array(["Zoë", None, "007", "=A1"], object), 18),
        }
    )


def write_map(image, boundary):
    """An image of 1 m cells, some with an undeclared code for no data, and a field within it."""
    ndvi = np.round(sets(16, 18)[1] / 25, 3).astype("float32")
    ndvi[2:6, 2:8] = -9999
    grid = {"crs": "EPSG:32631", "transform": rasterio.Affine(1, 0, 650_000, 0, -1, 5_760_000)}
    shape = {"count": 1, "height": 16, "width": 18, "dtype": "float32", "compress": "deflate"}
    with rasterio.open(image, "w", "GTiff", **grid, **shape) as file:
        file.write(ndvi, 1)
        file.descriptions = ["ndvi"]
    x, y = 650_000 + np.array([2, 16, 16, 2, 2]), 5_760_000 - np.array([2, 2, 16, 16, 2])
    ring = np.transpose(rasterio.warp.transform(grid["crs"], "EPSG:4326", x, y)).tolist()
    polygon = {"type": "Polygon", "coordinates": [ring]}
    boundary.write_text(json.dumps({"type": "Feature", "properties": {}, "geometry": polygon}))


def fill_in(path):
    """Write what a crew would in the empty cells, and leave the rest as the command wrote it."""
    is_text = path.suffix == ".csv"
    read = pd.read_csv if is_text else partial(pd.read_excel, engine="openpyxl")
    table = read(path, dtype=str, keep_default_na=False)
    size = int(table["set_size"][0])
    entries = {
        "y": sets(len(table), 1, start=7)[0].ravel(),
        "rank": np.resize(["1", "3", "2", "1-2", "3", "2", "1"], len(table)),
        "measure": [table.loc[i, f"unit_{i % size + 1}"] for i in table.index],
    }
    empty = {k: v for k, v in entries.items() if table[k].eq("").all()}
    if is_text:
        table.assign(**empty).to_csv(path, index=False)
        return
    book = openpyxl.load_workbook(path)
    for name, column in empty.items():
        for row, entry in enumerate(column, 2):
            book.active.cell(row, table.columns.get_loc(name) + 1, entry)
    book.save(path)


def write_sheets(stored, scratch):
    """Draw each sheet with the command, as text and as a workbook, and fill it in."""
    ewes = pd.DataFrame({"tag": [f"E{i:03}" for i in range(60)], "pen": list("abc") * 20})
    ewes.to_csv(scratch / "ewes.csv", index=False)
    plants = pd.MultiIndex.from_product(
        [["I", "II", "III"], ["Arta", "Bello", "Cara"], range(10)], names=["block", "variety", "k"]
    ).to_frame(index=False)
    plants = plants.assign(plot=plants.index // 10 + 101, plant=[f"p{i}" for i in plants.index])
    plants.drop(columns="k").to_csv(scratch / "plants.csv", index=False)
    write_map(image := stored("map", "tif"), boundary := stored("field", "geojson"))
    draws = {
        "list": [scratch / "ewes.csv", "--column", "tag", "--carry", "pen", "--n", 9],
        "map": [image, "--boundary", boundary, "--cell-size", 2, "--missing=-9999"],
        "trial": [scratch / "plants.csv", "--column", "plant", "--by", "plot", "--design", "rss"],
    }
    draws["map"] += ["--rank-by", "ndvi", "--n", 12, "--set-size", 3]
    draws["list"] += ["--set-size", 3]
    draws["trial"] += ["--n", 4, "--set-size", 2]
    for name, arguments in draws.items():
        for ending in ("csv", "xlsx"):
            sheet = stored(f"sheet-of-{name}", ending)
            command = [sys.executable, "-m", "pyjps", "draw", *arguments, "--seed", 1]
            subprocess.run([*map(str, command), "--out", sheet], check=True)
            fill_in(sheet)


def objects(stored):
    """One of each kind that is saved as .rds, by the name of its file."""
    samples, table = release_figures.samples(), lambs()
    others = table.drop(columns=["weight", "rank"])
    flock = pyjps.Sample(table["weight"], table["rank"], 3, columns=others, notes=["Top paddock."])
    lead = pd.DataFrame({"rank": [1, 2, 3] * 4, "lead": ranked(12, 3, chosen=[1, 2, 3]).y})
    lead["zinc"] = np.where(lead["lead"] < 3.5, "<7", (2 * lead["lead"]).astype(str))
    lead["lead"] = np.where(lead["lead"] < 3, "<3", lead["lead"].astype(str))
    values = flock.y
    by_pen = pyjps.read_groups(stored("sheet-of-list", "csv"), "pen")
    districts = {"hills": samples["two stages, ranked"], "plain": samples["strata"]}
    maps = {"frame": stored("map", "tif"), "boundary": stored("field", "geojson")}
    plots = {"treatment": "variety", "block": "block", "plot": "plot"}
    return {
        "other-columns": flock,
        "non-detects": pyjps.read_sample(lead, 3, y="lead", design="rss"),
        "above-limit": pyjps.Sample(np.minimum(values, 9), flock.ranks, 3, above_limit=values > 9),
        "domain": by_pen["c"],
        "groups": by_pen,
        "nested": pyjps.Stratified(districts, {"hills": 3600, "plain": 600}),
        "nested-clusters": pyjps.TwoStage(
            {"a": samples["strata"], "b": samples["rss"], "c": samples["jps"]}, clusters=9
        ),
        "ties": samples["ties"],
        "median-rss": samples["median rss"],
        "frame": samples["a frame"],
        "map-frame": pyjps.read_sample(stored("sheet-of-map", "csv"), **maps),
        "estimate": pyjps.mean(flock, of="fleece", domain={"sex": "f"}, alternative="less"),
        "estimates": pyjps.quantile(flock, [0.25, 0.5]),
        "ratio": pyjps.ratio(flock, "fleece", "weight"),
        "test": pyjps.contrast(flock, "sex", "m", "f"),
        "cdf": pyjps.cdf(flock),
        "comparison": pyjps.compare(flock),
        "domains": pyjps.domains(flock, "sex"),
        "diagnosis": pyjps.diagnose(samples["two rankers"], rng=1),
        "plan": pyjps.plan("normal", correlation=0.8, budget=20, set_sizes=[2, 3], rng=1),
        "trial": pyjps.trial(stored("sheet-of-trial", "csv"), **plots),
        "weights": pyjps.replicate_weights(ranked(6, 2)),
        "moments": pyjps.stratum_moments("normal", 2),
    }


def main(number, folder, scratch):
    def stored(name, ending="rds"):
        return folder / f"{name}-{number}.{ending}"

    write_sheets(stored, scratch)
    for name, value in objects(stored).items():
        pyjps.r_compat.save_rds(value, stored(name))
    lambs().to_csv(scratch / "lambs.csv", index=False)
    arguments = [scratch / "lambs.csv", stored("sheet-of-trial", "csv"), stored("r-%s")]
    subprocess.run(["Rscript", Path(__file__).with_suffix(".R"), *arguments], check=True)

    files = [p for p in folder.glob(f"*-{number}.*") if p.suffix in (".rds", ".csv", ".xlsx")]
    record = {"figures": {}, "files": {p.name: release_contents.of_file(p) for p in sorted(files)}}
    for name in release_figures.samples():
        record["figures"] |= release_figures.figures(name)
    parts = []
    for part, rows in record.items():
        lines = [f'"{k}": {json.dumps(v, separators=(",", ":"))}' for k, v in rows.items()]
        parts.append(f'"{part}": {{\n' + ",\n".join(lines) + "\n}")
    stored("release", "json").write_text("{\n" + ",\n".join(parts) + "\n}\n")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], Path(sys.argv[2]), Path(scratch))
