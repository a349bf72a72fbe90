"""The studies' figures, and whole runs into a folder, for the R package."""

import os
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .. import _checks as check
from .. import _plots
from .._errors import InputError
from .._writing import Outputs
from ..studies import StudyResult, _catalog
from ..studies._batch import run_all


def _figure(name: str, table: pd.DataFrame, quick: bool) -> Any:
    """R keeps a result's table, which is all that its figure is drawn from."""
    study = _catalog.find(name)
    return StudyResult(name, study.title, table.infer_objects(), 0, quick, (), study.draw).plot()


def study_pixels(name: str, table: pd.DataFrame, quick: bool) -> dict[str, Any]:
    """The figure as R's ``nativeRaster`` holds one: a whole number for each pixel, row by row."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    (figure := _figure(name, table, quick)).set_dpi(200)
    (canvas := FigureCanvasAgg(figure)).draw()
    pixels = np.asarray(canvas.buffer_rgba()).view("<i4")[..., 0]
    return {"pixels": pixels.ravel(), "shape": np.array(pixels.shape)}


def save_study_figure(
    name: str, table: pd.DataFrame, quick: bool, file: str, overwrite: bool
) -> Path:
    path = _plots.picture_path(outputs := Outputs(overwrite=overwrite), file)
    outputs.write({path: _plots.picture_bytes(_figure(name, table, quick), path.suffix, dpi=200)})
    return path


def reproduce(
    names: str | list[str],
    out: str,
    *,
    quick: bool = False,
    workers: float | str = 1,
    rng: float = 0,
    data: Mapping[str, str] | None = None,
    overwrite: bool = False,
    resume: bool = False,
) -> pd.DataFrame:
    """Do what ``pyjps reproduce`` does, and return its summary."""
    summary, failures = run_all(
        check.as_list(names),
        Path(os.path.expanduser(out)),
        quick=quick,
        rng=check.whole(rng, "rng", 0),
        workers=workers if isinstance(workers, str) else check.whole(workers, "workers", 1),
        data=data or {},
        overwrite=overwrite,
        resume=resume,
        say=lambda text: print(text, file=sys.stderr),
    )
    for name, cause in failures.items():
        raise InputError(f"{name} failed: {cause}. The other results are in {out}")
    return summary
