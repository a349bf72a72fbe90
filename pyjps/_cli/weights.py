"""A sample's table with its replicate weights."""

from pathlib import Path
from typing import cast

import pandas as pd

from .._api.replicate_weights import replicate_weights
from .._errors import InputError
from .._fits.method_table import Method
from .._messages import Argument, Remedy
from .._report.findings import Findings
from .._report.selection import OVERALL
from .._samples.unit_table import unit_table
from .._writing import Content, table_content
from .outcome import Outcome


def weights_files(
    findings: Findings, path: Path, scales_path: Path, outcome: Outcome
) -> dict[Path, Content]:
    """The contents of the table and of the replicates' scales. Their notes go to ``outcome``."""
    selection, methods = findings.selection, findings.question.methods
    sample = selection.drawn.get(OVERALL, selection.drawn.get(""))
    if sample is None:
        raise InputError(
            Argument("replicate_weights"),
            " is for one sample",
            remedies=[
                Remedy("If the groups are regions", stratified=True),
                Remedy("If they were ranked together", by=None, domain=selection.drawn_by),
            ],
        )
    result = replicate_weights(sample, method=cast(Method, methods[0] if methods else "auto"))
    table, size = unit_table(sample), result.population_size or 1
    for shares in (result.weights, result.replicates):
        shares *= size  # in place, since a large sample's replicates take much memory
    weights = result._viewed_as_frame().rename(columns={"weight": "sampling_weight"})
    if len(shared := weights.columns.intersection(table.columns)):
        raise InputError(f"the table already has a column {shared[0]!r}; rename it")
    outcome.add_remarks(result)
    outcome.written.append(
        f"Wrote {path}, whose weights ({result.method}) add up to {size:,.10g}, and "
        f"{scales_path}. A statistic's variance is the sum of scale x (replicate - estimate)^2."
    )
    scales = {"replicate": weights.columns[1:], "scale": result.scales, "df": result.df}
    return {
        path: table_content(pd.concat([table, weights], axis=1), path),
        scales_path: table_content(pd.DataFrame(scales), scales_path),
    }
