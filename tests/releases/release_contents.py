"""All that a stored file holds, as plain values, from whichever pyjps is imported."""

import contextlib
from collections.abc import Mapping

import numpy as np
import pandas as pd

import pyjps

SETTINGS = (
    "n", "name", "set_size", "design", "scheme", "sampling", "population_size", "covariates",
    "below_limit", "above_limit", "frame", "parts", "sizes", "clusters", "notes", "warnings",
)  # fmt: skip
STANDARD = {"method": "standard", "interval": "t"}


def _figures(sample):
    """Estimates that need what a sample's table lacks: its frame, its whole or its limits."""
    figures = {}
    with contextlib.suppress(pyjps.NotApplicableError):
        mean = pyjps.mean(sample, **STANDARD)
        figures["mean"] = [mean.estimate, mean.standard_error]
    if getattr(sample, "frame", None) is not None:
        figures["mean with the frame"] = pyjps.mean(sample, method="covariate").estimate
    if "fleece" in sample.columns:
        ratio = pyjps.ratio(sample, "fleece", "y", **STANDARD)
        figures["ratio"] = [ratio.estimate, ratio.standard_error]
    return figures


def _of_sample(sample):
    held = {name: getattr(sample, name) for name in SETTINGS if hasattr(sample, name)}
    held |= {"class": type(sample).__name__, "figures": _figures(sample)}
    if isinstance(sample, pyjps.TwoStage):
        first = sample.first_stage
        held["first stage"] = [first.ranks, first.set_size, first.design, first.sampling]
    if isinstance(sample, pyjps.Sample):
        held["table"] = sample.to_frame()
        if (view := sample._origin.map) is not None:  # the picture in a report
            held["map"] = view._asdict() | {
                "image": [view.image.shape, np.nanmean(view.image, dtype=float)]
            }
    return held


def contents(value):
    """A sample, result or table as lists, dicts, numbers and text."""
    if isinstance(value, pyjps.Sample | pyjps.Stratified | pyjps.TwoStage):
        return contents(_of_sample(value))
    if isinstance(value, pyjps.Estimate | pyjps.Estimates | pyjps.HypothesisTest):
        return contents(value.to_dict() | {"class": type(value).__name__})
    if isinstance(value, pyjps.Trial):
        return contents({k: getattr(value, k) for k in ("plots", "anova", "means", "contrasts")})
    if isinstance(value, Mapping | pd.DataFrame):
        return {str(name): contents(item) for name, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return contents(value.tolist())
    if pd.api.types.is_list_like(value):
        return [contents(item) for item in value]
    if pd.isna(value):
        return None
    if isinstance(value, float):
        return float(f"{value:.11g}")
    return value if isinstance(value, int) else str(value)


def _without_remarks(held):
    """The notes on a sheet are written as it is read, so their wording is free to change."""
    return {key: item for key, item in held.items() if key not in ("notes", "warnings")}


def of_file(path):
    """What a stored file gives when it is opened as the manual says."""
    if path.suffix == ".rds":
        return contents(pyjps.r_compat.load_rds(path))
    if path.name.startswith("sheet-of-trial"):
        trial = pyjps.trial(
            path, treatment="variety", block="block", plot="plot", method="standard"
        )
        return contents(trial)
    frame = {}
    if path.name.startswith("sheet-of-map"):  # the sheet supplies the cell size and the code
        frame = {"frame": path.parent / "map-3.tif", "boundary": path.parent / "field-3.geojson"}
    return _without_remarks(contents(pyjps.read_sample(path, **frame)))
