"""Each plot's ranked mean with its sampling variance, and the checks of a trial's plots."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from .. import _checks as check
from .._errors import MissingRankError
from .._fits.base import Fit
from .._fits.fitting import fit_sample
from .._inference.diagnostics.rank_checks import check_ranks
from .._inference.intervals.options import IntervalOptions
from .._notes import Kind, Note, Notes, labelled_by_part
from .._origin import error_context
from .._reading.assembly import LOOKS_LIKE_RSS
from .._reading.clusters import TrialData
from .._samples.composite import AnySample
from .._samples.limits import refuse_censored
from .._samples.sample import Sample
from .._targets import TARGETS

_PLAIN = IntervalOptions("t")
UNEQUAL_SIZES = 2.0
"""The F test's size drifts if one treatment's plots have this many times the units of another's."""


class PlotMeans(NamedTuple):
    table: pd.DataFrame
    """The plots that have a mean, with ``n``, ``mean`` and ``standard_error``."""
    fits: list[Fit]
    notes: Notes


def _standard_error(fit: Fit) -> float:
    if fit.y.size < 2 or not np.ptp(fit.y):
        return np.nan if fit.y.size < 2 else 0.0
    return float(fit.infer_mean(_PLAIN, _PLAIN.generator(None)).standard_error[0])


def _checks_of_pooled_ranks(samples: list[AnySample]) -> Notes:
    """A check of each plot would have no power, and of many plots would raise false alarms."""
    simple = [s for s in samples if isinstance(s, Sample)]
    if len({(s.set_size, s.design) for s in simple}) != 1:
        return ()
    pooled = Sample(
        np.concatenate([s.y - s.y.mean() for s in simple]),
        rank_probabilities=np.vstack([s.ranker(1).rank_probabilities for s in simple]),
    )
    notes = check_ranks(pooled._units)
    return (
        notes if simple[0].design == "jps" else tuple(n for n in notes if n.kind is Kind.REVERSED)
    )


def _check_of_sizes(table: pd.DataFrame) -> Notes:
    sizes = 1 / (1 / table["n"]).groupby(table["treatment"]).mean()
    text = (
        f"The plots of {sizes.idxmax()!r} have about {sizes.max():.0f} units each, and those of "
        f"{sizes.idxmin()!r} about {sizes.min():.0f}. Every plot's mean is taken to be equally "
        "precise, so the intervals of the latter may be too narrow."
    )
    return (Note(Kind.COVERAGE, text),) if sizes.max() >= UNEQUAL_SIZES * sizes.min() else ()


def _fit(sample: AnySample, method: str, options: Mapping[str, object]) -> Fit:
    if isinstance(sample, Sample):
        sample = sample._with()
        sample._ranked_units = None  # the ranks are checked for all the plots together
    return fit_sample(sample, TARGETS["mean"], method, options)


def plot_means(data: TrialData, method: str, options: Mapping[str, object]) -> PlotMeans:
    """A plot whose ranked set sample lacks a rank has no unbiased mean, and counts as lost."""
    refuse_censored(np.concatenate([s._censoring for s in data.samples.values()]), "a trial")
    fits, refusals = {}, {}
    for name, sample in data.samples.items():
        try:
            with error_context(f"plot {name!r}"):
                fits[name] = _fit(sample, method, options)
        except MissingRankError as refusal:
            refusals[name] = refusal
    if 2 * len(refusals) > len(data.samples):  # then the design was misread, or is a modified one
        raise next(iter(refusals.values()))
    table = data.plots.set_index("plot").loc[[*fits]].reset_index()
    table["n"] = [fit.y.size for fit in fits.values()]
    table["mean"] = [float(fit.mean()[0]) for fit in fits.values()]
    table["standard_error"] = [*map(_standard_error, fits.values())]
    own = {name: sample._notes for name, sample in data.samples.items()}
    # The ranks of a few small plots are balanced by chance.
    if 2 * sum(LOOKS_LIKE_RSS in notes for notes in own.values()) <= len(own):
        own = {name: tuple(n for n in notes if n != LOOKS_LIKE_RSS) for name, notes in own.items()}
    read = labelled_by_part(own)
    assumed = {
        name: tuple(n for n in fit.notes if n.kind in (Kind.ASSUMPTION, Kind.CAVEAT))
        for name, fit in fits.items()
    }
    notes = read + labelled_by_part(assumed)
    if refusals:
        text = (
            f"Plot {check.listing(refusals, 10)} was left out, because it has no unit of some "
            "rank, and so its mean would be biased."
        )
        notes += (Note(Kind.DATA, text),)
    notes += _checks_of_pooled_ranks([data.samples[name] for name in fits])
    return PlotMeans(table, [*fits.values()], notes + _check_of_sizes(table))
