"""Writing a sample's table with its replicate weights."""

from pathlib import Path
from typing import cast

import pandas as pd

from .._api.replicate_weights import replicate_weights
from .._errors import InputError
from .._fits.method_table import Method
from .._report.selection import OVERALL, Selection
from .._samples.unit_table import unit_table
from .._types import Names
from .._writing import Outputs, table_bytes


def weights_paths(outputs: Outputs, path: str) -> tuple[Path, Path]:
    """That of the table, and that of the replicates' scales."""
    table = outputs.add(path)
    return table, outputs.add(table.with_stem(f"{table.stem}-scales"))


def weights_files(
    selection: Selection, methods: Names | None, paths: tuple[Path, Path]
) -> tuple[dict[Path, bytes], list[str], tuple[str, ...]]:
    """The files' contents, and notes and warnings for the user."""
    sample = selection.drawn.get(OVERALL, selection.drawn.get(""))
    if sample is None:
        raise InputError(
            "--replicate-weights is for one sample. Add --stratified if the groups of --by are "
            "regions, or name them with --domain if they were ranked together"
        )
    result = replicate_weights(sample, method=cast(Method, methods[0] if methods else "auto"))
    weights = result.to_frame().rename(columns={"weight": "sampling_weight"})
    table = unit_table(sample)
    for name in weights.columns.intersection(table.columns):
        raise InputError(f"the table already has a column {name!r}; rename it")
    size = result.population_size
    files = {paths[0]: table_bytes(pd.concat([table, weights * (size or 1)], axis=1), paths[0])}
    scales = {"replicate": weights.columns[1:], "scale": result.scales, "df": result.df}
    files[paths[1]] = table_bytes(pd.DataFrame(scales), paths[1])
    wrote = (
        f"Wrote {paths[0]}, whose weights ({result.method}) add up to {size or 1:,.10g}, and "
        f"{paths[1]}. A statistic's variance is the sum of scale x (replicate - estimate)^2."
    )
    return files, [*result.notes, wrote], result.warnings
