"""From each data set's files to a tidy frame."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from .._reading.formats import read_file
from .._reading.r_files import r_objects, r_table
from ._download import remembered

_CORN_STATES = ("AZ", "CA", "FL", "IA", "KS", "OH", "OK", "PA")


def _rda(path: Path) -> pd.DataFrame:
    (content,) = r_objects(read_file(path)[0]).values()
    frame = r_table(content)
    assert frame is not None
    frame.columns = [str(name).lower() for name in frame.columns]
    return frame.reset_index(drop=True)


def _mammals(path: Path) -> pd.DataFrame:
    frame = pd.read_csv(path).rename(columns={"rownames": "species"})
    return frame.assign(adjusted_brain=np.log(frame["brain"] / frame["body"] ** (2 / 3)))


def _county_key(state: pd.Series, county: pd.Series) -> pd.Series:
    """The two sources space and punctuate names differently."""
    return (state + ":" + county).astype(str).str.replace("[^A-Z:]", "", regex=True)


def _irrigated_operations(land_file: Path) -> dict[str, float]:
    """Count each county's operations with irrigated harvested cropland in 2012."""
    land = _rda(land_file)
    land = land[
        (land["year"] == 2012)
        & (land["domain"] == "NUMBER OF OPERATIONS")
        & (land["landtype"] == "AG LAND, CROPLAND, HARVESTED, IRRIGATED")
    ]
    return dict(zip(_county_key(land["state"], land["county"]), land["value"], strict=True))


def _corn(production_file: Path, land_file: Path) -> pd.DataFrame:
    corn = pd.read_csv(production_file, sep=" ", dtype=str)
    corn = corn[
        corn["state_alpha"].isin(_CORN_STATES) & (corn["CV (%)"] != "(D)")
    ]  # withheld values read 0
    operations = remembered(land_file, _irrigated_operations)
    frame = pd.DataFrame(
        {
            "state": corn["state_name"].str.title(),
            "county": corn["county_name"].str.title(),
            "production": corn["Value"].str.replace(",", "").astype(float) / 1e5,
            "operations": _county_key(corn["state_name"], corn["county_name"]).map(operations),
        }
    )
    frame = frame.dropna().astype({"operations": int}).reset_index(drop=True)
    return frame.assign(inverse_root_operations=frame["operations"] ** -0.5)


_LOADERS: dict[str, Callable[..., pd.DataFrame]] = {
    "bodyfat": lambda path: _rda(path).astype({"age": int}),
    "mammals": _mammals,
    "theses": lambda path: _rda(path).astype({"pages": int, "major": str, "year": int}),
    "corn": _corn,
    "emergence": lambda path: _rda(path).astype(int),
    "emergence_population": lambda path: _rda(path).astype(int),
}


def tidy_table(name: str, *paths: Path) -> pd.DataFrame:
    """Make a data set's table from its files."""
    return _LOADERS[name](*paths)
