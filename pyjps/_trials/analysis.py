"""From the plots' means to the treatments' means, their errors and their differences."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from .. import _checks as check
from .._arrays import Array
from .._errors import NotApplicableError
from .._notes import Kind, Note, Notes
from .error_variances import error_variances
from .least_squares import AdditiveFit, Differences, fit_additive
from .plot_means import PlotMeans


class Analysis(NamedTuple):
    treatments: list[str]
    """Those that have a plot."""
    fit: AdditiveFit
    standard_errors: Array
    differences: Differences
    within_share: float | None
    adjustments: Notes
    """How it departs from the plain analysis of variance. A report's methods repeat them."""
    warnings: Notes


def _cells(plots: PlotMeans) -> pd.DataFrame:
    """Average the plots of each treatment in each block.

    They may be the subplots of one main plot, and so share its error. Without blocks, or with only
    one, each plot is a cell.
    """
    table = plots.table.assign(
        block=plots.table.get("block", ""),
        sampling=plots.table["standard_error"] ** 2,
        unranked=plots.variances.fillna(plots.variances.mean()) / plots.table["n"],
    )
    keys = ["block", "treatment"] + (["plot"] if table["block"].nunique() == 1 else [])
    by_cell = table.groupby(keys, sort=False)
    cells = by_cell[["mean", "sampling", "unranked"]].mean()
    cells[["sampling", "unranked"]] = cells[["sampling", "unranked"]].div(by_cell.size(), axis=0)
    return cells.reset_index()


def analyse(plots: PlotMeans, order: list[str], level: float) -> Analysis:
    """Fit the treatments and blocks. ``order`` lists the treatments, with or without a plot."""
    cells, adjustments, warnings = _cells(plots), Notes(), Notes()
    present = set(cells["treatment"])
    names = [name for name in order if name in present]
    if len(names) < 2:
        raise NotApplicableError(f"a trial needs two treatments, and has only {names[0]!r}")
    if lost := [name for name in order if name not in present]:
        text = f"Treatment {check.listing(lost)} has no plot left, and is not compared."
        warnings += (Note(Kind.DATA, text),)
    if len(cells) < len(plots.table):
        text = (
            f"The plots of one treatment in one block were averaged, which left {len(cells)} "
            "means. So the error is the interaction of blocks and treatments."
        )
        adjustments += (Note(Kind.METHOD, text),)

    treatments = pd.Index(names).get_indexer(pd.Index(cells["treatment"]))
    fit = fit_additive(cells["mean"].to_numpy(), treatments, pd.factorize(cells["block"])[0])
    residual, sampling = fit.residual_variance, float(cells["sampling"].mean())
    spreads = np.sqrt(cells["unranked"].to_numpy())
    variances = error_variances(residual, sampling, spreads, treatments)
    if variances is not None:
        text = (
            "Each treatment has its own error variance in the intervals and comparisons, since "
            "the plots' means seem not to be equally precise: those of "
            f"{names[variances.argmax()]!r} are the least so. The F test pools the variances, and "
            "rejects too often if they differ much."
        )
        adjustments += (Note(Kind.METHOD, text),)
    covariance = fit.covariance(residual if variances is None else variances[treatments])
    differences, errors = Differences.of(fit, covariance, level), np.sqrt(np.diag(covariance))
    share = None if np.isnan(sampling) else min(sampling / residual, 1.0)
    return Analysis(names, fit, errors, differences, share, adjustments, warnings)
