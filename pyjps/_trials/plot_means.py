"""Each plot's mean with its standard error, and the checks of a trial's plots."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from .. import _checks as check
from .._arrays import Array, divide
from .._errors import MissingRankError
from .._estimators.rank_regression import RankRegression, rank_scores
from .._fits.base import Fit
from .._fits.fitting import fit_sample
from .._fits.method_table import checked_options
from .._fits.simple import SimpleFit
from .._inference.diagnostics.rank_checks import check_ranks
from .._inference.intervals.options import IntervalOptions
from .._messages import Message, Remedy
from .._notes import Kind, Note, Notes, labelled_by_part
from .._origin import error_context
from .._reading.assembly import LOOKS_LIKE_RSS
from .._reading.clusters import TrialData
from .._samples.composite import AnySample, simple_samples
from .._samples.limits import refuse_censored
from .._samples.sample import Sample
from .._targets import TARGETS
from .._targets.far_values import far_value_among

_PLAIN = IntervalOptions("t")
_OWN_SETS = Remedy("If each plot was ranked in its own sets", separate=True)
_BY_OTHER_PLOTS = (
    "a regression on the ranks, whose slope was fitted within the other plots "
    "(a method of pyjps, not peer reviewed)"
)


class PlotMean(NamedTuple):
    values: Array
    """The units' values, less any correction for their ranks."""
    mean: float
    standard_error: float
    description: str


class PlotMeans(NamedTuple):
    table: pd.DataFrame
    """The plots that have a mean, with ``n``, ``mean`` and ``standard_error``."""
    variances: pd.Series
    """Between the units of each of those plots; NaN if it has only one."""
    method: str
    description: str
    notes: Notes


def _variance(values: Array) -> float:
    """Equal values give exactly 0, and a single value NaN."""
    return float((values - values[0]).var(ddof=1)) if len(values) > 1 else np.nan


def _average(sample: AnySample, values: Array, weights: Array, description: str) -> PlotMean:
    """Estimate a plot's mean from values that are taken for a random sample of it."""
    weights = weights / weights.sum()
    correction = sample._units.design.correction(sample.n) if isinstance(sample, Sample) else 1
    error = np.sqrt(correction * _variance(values) * (weights @ weights))
    return PlotMean(values, float(weights @ values), float(error), description)


def _of_fit(fit: Fit) -> PlotMean:
    values = fit.y.ravel()
    error = _variance(values)  # it stands if it is 0 or NaN
    if error > 0:
        error = float(fit.infer_mean(_PLAIN, _PLAIN.generator(None)).standard_error[0])
    return PlotMean(values, float(fit.mean()[0]), error, fit.describe())


def slopes_in_other_plots(y: Array, scores: Array, plots: Array, treatments: Array) -> Array:
    """Return, for each plot, the slope of the value on the rank's score within all the others.

    A plot's own slope is correlated with the error that it corrects, which biases the mean of
    skewed values. The slope is scaled down if the treatment's other plots have less spread than
    the trial's, as weed counts do under a herbicide that works. ``plots`` numbers each unit's plot,
    and ``treatments`` each plot's treatment, from 0.
    """
    sizes = np.bincount(plots)
    y, x = (each - (np.bincount(plots, each) / sizes)[plots] for each in (y, scores))
    xy, xx, yy = (np.bincount(plots, product) for product in (x * y, x * x, y * y))
    df = sizes - 1.0
    spreads = np.sqrt(yy * df)  # a standard deviation, weighted by its degrees of freedom
    in_trial = divide(spreads.sum() - spreads, df.sum() - df)
    in_treatment = divide(*(np.bincount(treatments, a)[treatments] - a for a in (spreads, df)))
    others_xx = xx.sum() - xx
    slopes = divide(xy.sum() - xy, others_xx * (others_xx > 1e-9))
    return np.maximum(slopes, 0) * np.minimum(divide(in_treatment, in_trial), 1)


def _corrected_by_other_plots(samples: dict[str, Sample], data: TrialData) -> dict[str, PlotMean]:
    scores = [s._units.scores(rank_scores(s.set_size))[0] for s in samples.values()]
    slopes = slopes_in_other_plots(
        np.concatenate([sample.y for sample in samples.values()]),
        np.concatenate(scores),
        np.repeat(np.arange(len(samples)), [*map(len, scores)]),
        pd.factorize(data.plots.set_index("plot").loc[[*samples], "treatment"])[0],
    )
    return {
        name: _average(sample, sample.y - slope * x, np.ones(sample.n), _BY_OTHER_PLOTS)
        for (name, sample), slope, x in zip(samples.items(), slopes, scores, strict=True)
    }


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


def _fit(sample: AnySample, method: str, options: Mapping[str, object]) -> Fit:
    if isinstance(sample, Sample):
        sample = sample._with()
        sample._ranked_units = None  # the ranks are checked for all the plots together
    return fit_sample(sample, TARGETS["mean"], method, options)


def _ranked_means(
    data: TrialData, method: str, options: Mapping[str, object]
) -> tuple[dict[str, PlotMean], Notes]:
    """A plot whose ranked set sample lacks a rank has no unbiased mean, and counts as lost."""
    means, regressed, assumed, refusals = {}, {}, {}, {}
    for name, sample in data.samples.items():
        try:
            with error_context(f"plot {name!r}"):
                fit = _fit(sample, method, options)
        except MissingRankError as refusal:
            refusals[name] = refusal
            continue
        assumed[name] = tuple(n for n in fit.notes if n.kind in (Kind.ASSUMPTION, Kind.CAVEAT))
        is_regression = isinstance(fit, SimpleFit) and isinstance(fit.estimator, RankRegression)
        if is_regression and isinstance(sample, Sample) and sample.set_size > 1:
            regressed[name] = sample
        else:
            fit.remove_bias()  # it would add up over the plots, as it does over strata
            means[name] = _of_fit(fit)
    if 2 * len(refusals) > len(data.samples):  # then the design was misread, or is a modified one
        raise next(iter(refusals.values()))
    if regressed:
        means |= _corrected_by_other_plots(regressed, data)
    notes = labelled_by_part(assumed)
    if refusals:
        text = (
            f"Plot {check.listing(refusals, 10)} was left out, because it has no unit of some "
            "rank, and so its mean would be biased."
        )
        notes += (Note(Kind.DATA, text),)
    return means, notes


def _first_ranks(data: TrialData) -> pd.DataFrame:
    """List each unit's plot, set size and first rank, and whether it was chosen for that rank."""
    rows = [
        (name, part.set_size, rank, part._units.design.chooses_ranks)
        for name, sample in data.samples.items()
        for part in simple_samples(sample).values()
        for rank in part._units.ranker(0).scores(np.arange(1.0, part.set_size + 1))[0]
    ]
    return pd.DataFrame(rows, columns=["plot", "set_size", "rank", "is_chosen"])


def _have_equal_shares(ranks: pd.DataFrame) -> bool:
    """Say whether the ranks have the same proportions in every plot.

    A ranked set sample's weights are then the same, however its sets were formed.
    """
    shares = pd.crosstab(ranks["plot"], [ranks["set_size"], ranks["rank"]], normalize="index")
    return np.allclose(shares, shares.iloc[0])


def _design_weights(ranks: pd.DataFrame) -> pd.Series:
    """Weight the units as one sample of the whole trial. In JPS or a balanced RSS all are equal."""
    if not ranks["is_chosen"].any():
        return pd.Series(1.0, ranks.index)
    by_size = ranks.groupby("set_size")["rank"]
    if (by_size.transform("nunique") < ranks["set_size"]).any():
        raise MissingRankError("some rank was measured in no plot", remedies=[_OWN_SETS])
    of_rank = ranks.groupby(["set_size", "rank"])["rank"].transform("size")
    return by_size.transform("size") / ranks["set_size"] / of_rank


def _unranked_means(
    data: TrialData, ranks: pd.DataFrame, method: str
) -> tuple[dict[str, PlotMean], Notes]:
    """Estimate each plot as a domain of one sample, whose sets may have mixed the plots."""
    weights, description = _design_weights(ranks), "the plain mean"
    if np.ptp(weights) > 1e-9:
        description = "a mean that is weighted for the ranks' counts in the whole trial"
    means = {
        name: _average(sample, sample.y, weights[ranks["plot"] == name].to_numpy(), description)
        for name, sample in data.samples.items()
    }
    cause = f"Each plot is estimated by {description}, and not by its own ranks, since "
    if data.evidence.are_separate is False:
        text = Message(f"{cause}the plots were ranked together: {data.evidence.reason}.")
        return means, (Note(Kind.GROUPS, text),)
    text = Message(f"{cause}the file does not show how the sets were formed.", remedies=[_OWN_SETS])
    # A JPS plot's plain mean is unbiased either way, but an RSS plot's is not.
    is_in_doubt = ranks["is_chosen"].any() or method != "auto"
    return means, (Note(Kind.ASSUMPTION if is_in_doubt else Kind.GROUPS, text),)


def _notes_of_reading(samples: dict[str, AnySample]) -> Notes:
    by_plot = {name: sample._notes for name, sample in samples.items()}
    # The ranks of a few small plots are balanced by chance.
    if 2 * sum(LOOKS_LIKE_RSS in notes for notes in by_plot.values()) <= len(by_plot):
        for name, notes in by_plot.items():
            by_plot[name] = tuple(note for note in notes if note != LOOKS_LIKE_RSS)
    return labelled_by_part(by_plot)


def plot_means(data: TrialData, method: str, options: Mapping[str, object]) -> PlotMeans:
    """Estimate each plot's mean, by its ranks only if those were given within the plot.

    In sets that mix the plots, a good plot's units have the high ranks. To correct for that would
    take away part of the difference between the treatments.
    """
    refuse_censored(np.concatenate([s._censoring for s in data.samples.values()]), "a trial")
    ranks, are_separate = _first_ranks(data), data.evidence.are_separate
    if method == "srs" or are_separate or (are_separate is None and _have_equal_shares(ranks)):
        means, notes = _ranked_means(data, method, options)
    else:
        checked_options(options, [method], int(ranks["set_size"].max()))
        (means, notes), method = _unranked_means(data, ranks, method), "srs"
    names = [name for name in data.samples if name in means]
    table = data.plots.set_index("plot").loc[names].reset_index()
    table["n"] = [len(means[name].values) for name in names]
    table["mean"] = [means[name].mean for name in names]
    table["standard_error"] = [means[name].standard_error for name in names]
    variances = pd.Series([_variance(means[name].values) for name in names])
    description = " or ".join(dict.fromkeys(mean.description for mean in means.values()))
    notes += _checks_of_pooled_ranks([data.samples[name] for name in names])
    notes += far_value_among([data.samples[name] for name in names])
    return PlotMeans(table, variances, method, description, _notes_of_reading(data.samples) + notes)
