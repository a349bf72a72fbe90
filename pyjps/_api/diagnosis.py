"""Was the ranking any good?"""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from .. import _checks as check
from .._arrays import Array, divide
from .._data.scale import Scale
from .._data.units import Units
from .._designs.base import Need
from .._estimators.isotonic import isotonic_means
from .._inference.diagnostics import ranking_tests
from .._inference.diagnostics.ranker_quality import (
    covariate_advice,
    covariate_qualities,
    mean_ranks,
    quality,
)
from .._inference.diagnostics.sample_checks import check_ranks, require_spread
from .._inference.hypotheses.p_values import from_tails
from .._inference.intervals.mean import IntervalOptions
from .._notes import Kind, Note, note_texts
from .._plots import draw_strata
from .._results import HypothesisTest, Result, wrapped
from .._samples.sample import Sample, units_of
from .fitting import Analysis
from .variance import variance

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_TESTED = 5_000
"""The tests of association use a random subsample of this many units from a larger sample."""


@dataclass(frozen=True, repr=False, eq=False)
class Diagnosis(Result):
    """What a sample says about its own ranking.

    Attributes
    ----------
    strata
        Each rank's count, mean and isotonic mean.
    empty_strata
        The ranks that no unit has.
    rankers
        For each ranker, ``correlation`` of rank with the order of the values; ``quality``, the Dell
        and Clutter correlation that would rank these values as well (1 is perfect), with a 90%
        range from ``quality_low`` to ``quality_high``; and ``agreement``, the correlation of its
        ranks with the others' average.
    information
        The test that the ranks are unrelated to the values.
    perfect_ranking
        The test that the first ranker is perfect; None if it declared ties, and for a double RSS.
    uniformity
        The test that its ranks are uniform; None for an RSS.
    looks_reversed
        Whether a ranker's ranks run significantly backwards.
    equivalent_size
        How many unranked measurements would give a mean as precise.
    covariates
        The quality of the ranks that each covariate gives, the best first; or None.
    """

    sample: Sample
    strata: pd.DataFrame
    empty_strata: tuple[int, ...]
    rankers: pd.DataFrame
    information: HypothesisTest
    perfect_ranking: HypothesisTest | None
    uniformity: HypothesisTest | None
    looks_reversed: bool
    equivalent_size: float
    summary: str
    notes: tuple[str, ...]
    warnings: tuple[str, ...] = ()
    covariates: pd.DataFrame | None = None

    def _tests(self) -> dict[str, HypothesisTest]:
        names = ("information", "perfect_ranking", "uniformity")
        return {name: test for name in names if (test := getattr(self, name)) is not None}

    def to_frame(self) -> pd.DataFrame:
        """A row for each test."""
        rows = [(name, t.hypothesis, t.statistic, t.p_value) for name, t in self._tests().items()]
        return pd.DataFrame(rows, columns=["test", "hypothesis", "statistic", "p_value"])

    def to_dict(self) -> dict[str, Any]:
        return {
            "summary": self.summary,
            "equivalent_size": self.equivalent_size,
            "looks_reversed": self.looks_reversed,
            "empty_strata": list(self.empty_strata),
            "strata": self.strata.to_dict("records"),
            "rankers": self.rankers.to_dict("records"),
            "tests": self.to_frame().to_dict("records"),
            **self._remarks(),
            "covariates": [] if self.covariates is None else self.covariates.to_dict("records"),
        }

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        return plot_strata(self.sample, ax)

    def _headline(self) -> str:
        return "\n".join([repr(self.sample), *wrapped([self.summary])])

    def _tables(self) -> list[pd.DataFrame]:
        tests = self.to_frame()[["hypothesis", "p_value"]]
        rankers = self.rankers[[*self.rankers.columns.drop("agreement"), "agreement"]]
        return [self.strata, rankers.round(2).dropna(axis=1, how="all"), tests.round(4)]


def strata_table(sample: Sample) -> pd.DataFrame:
    scale = Scale.of(sample.y)
    counts, sums = (total[0] for total in scale.apply(units_of(sample)).totals(2))
    fitted = isotonic_means(counts, sums)
    if units_of(sample).lacks(Need.EVERY_RANK):
        fitted = np.where(counts > 0, fitted, np.nan)
    return pd.DataFrame(
        {
            "rank": np.arange(1, sample.set_size + 1),
            "count": counts,
            "mean": scale.centre + scale.spread * divide(sums, counts, np.nan),
            "isotonic_mean": scale.centre + scale.spread * fitted,
        }
    )


def _population_order(units: Units) -> Array:
    """The estimated share of the population below each value, with equal values halved."""
    which = np.unique(units.y[0], return_inverse=True)[1]
    shares = np.bincount(which, units.weights)
    return (np.cumsum(shares) - shares / 2)[which]


def _ranker_table(order: Array, ranks: Array, units: Units) -> pd.DataFrame:
    others, found = ranks.sum(axis=0) - ranks, quality(units)
    columns = {
        "ranker": np.arange(1, len(ranks) + 1),
        "correlation": ranking_tests.correlation(ranks, order, units.weights),
        "quality": found.estimate,
        "agreement": ranking_tests.correlation(ranks, others, units.weights)
        if len(ranks) > 1
        else np.nan,
        "quality_low": found.low,
        "quality_high": found.high,
    }
    return pd.DataFrame(columns)


def _backward_rankers(correlations: Array, n: float) -> list[int]:
    """Rankers whose correlation is negative at the 2.5% level, shared among the rankers."""
    return list(
        np.flatnonzero(correlations * np.sqrt(n - 1) < ndtri(0.025 / len(correlations))) + 1
    )


def _equivalent_size(sample: Sample, error: float) -> float:
    if error == 0:
        return sample.n
    size = variance(sample, interval=None).estimate / error**2
    return size / (1 + size * units_of(sample).design.inverse_population)


def diagnose(
    sample: Sample, *, n_resamples: int | float = 1999, rng: check.Seed = None
) -> Diagnosis:
    """Check the strata and the rankers, and say what the ranking was worth.

    The p-values come from ``n_resamples`` simulations of each null hypothesis.

    >>> import pyjps
    >>> found = diagnose(pyjps.draw_jps("normal", n=60, set_size=4, rng=1), rng=1)
    >>> found.information.p_value < 0.01, found.looks_reversed
    (True, False)
    """
    units, generator = units_of(sample), check.generator(rng)
    resamples, notes = check.whole(n_resamples, "n_resamples", 19, 10**7), []
    units.require_every_rank()
    require_spread(units)
    size, first = units.set_size, units.ranker(0)
    order, ranks = _population_order(units), mean_ranks(units)
    rankers, strata = _ranker_table(order, ranks, units), strata_table(sample)
    if reason := units.lacks(Need.ORDINARY_RANKING):
        rankers[["quality", "quality_low", "quality_high"]] = np.nan
        notes.append(Note(Kind.METHOD, f"A ranker's quality is not given: it {reason}."))
    tested = generator.permutation(units.n)[:MOST_TESTED]
    if units.n > MOST_TESTED:
        notes.append(
            Note(
                Kind.METHOD, f"The tests of association use {MOST_TESTED:,} units drawn at random."
            )
        )

    statistic, less, greater = ranking_tests.association_test(
        order[tested], ranks.mean(axis=0)[tested], resamples, generator
    )
    information = HypothesisTest(
        "the ranks carry no information",
        statistic,
        float(from_tails(less, greater, "two-sided")),
        "two-sided",
        "permutation",
    )
    perfect = uniform = None
    if first.ranks is not None and not units.lacks(Need.ORDINARY_RANKING):
        found = ranking_tests.perfect_ranking_test(
            sample.y[tested], first.ranks[0, tested, 0], size, resamples, generator
        )
        who = "the ranking" if units.rankers == 1 else "the first ranker"
        perfect = HypothesisTest(f"{who} is perfect", *found, "less", "simulation")
    if not units.lacks(Need.RANDOM_RANKS):
        found = ranking_tests.uniformity_test(first.counts[0], resamples, generator)
        uniform = HypothesisTest("the ranks are uniform", *found, "two-sided", "simulation")

    backward = _backward_rankers(rankers["correlation"].to_numpy(), units.effective_size)
    looks_reversed = bool(backward) or less < 0.025
    if looks_reversed:
        who = (
            f" of ranker {', '.join(map(str, backward))}" if backward and units.rankers > 1 else ""
        )
        notes.append(
            Note(Kind.DATA, f"The ranks{who} look reversed: rank 1 should be the smallest unit.")
        )
    elif information.p_value > 0.05:
        notes.append(
            Note(Kind.METHOD, "There is no clear evidence that the ranks carry information.")
        )
    if uniform is not None and uniform.p_value < 0.05:
        text = (
            "The ranks do not look uniform. Check the set size, whether the ranker knew which unit "
            "would be measured, and whether this is really a ranked set sample."
        )
        notes.append(Note(Kind.DATA, text))
    empty = tuple(int(rank) for rank in strata["rank"][strata["count"] == 0])
    if empty:
        notes.append(
            Note(Kind.METHOD, f"Empty strata: no unit has rank {', '.join(map(str, empty))}.")
        )
    covariates = covariate_qualities(units) if sample.covariates else None
    if covariates is not None:
        notes.append(covariate_advice(covariates))
    analysis = Analysis.of("mean", sample, "auto", {})
    of_mean = analysis.infer(IntervalOptions())
    if not any(note.warns for note in notes):
        notes += check_ranks(units)
    notes += [note for note in of_mean.notes if note.warns and note not in check_ranks(units)]
    worth = _equivalent_size(sample, float(of_mean.standard_error[0]) * analysis.scale.spread)
    summary = (
        f"For the mean, these {units.n} measurements are worth about {worth:.0f} unranked ones."
    )
    if of_mean.df[0] < 30:
        summary += " The sample is too small for that figure to be more than rough."
    return Diagnosis(
        sample,
        strata,
        empty,
        rankers,
        information,
        perfect,
        uniform,
        looks_reversed,
        worth,
        summary,
        **note_texts(notes),
        covariates=covariates,
    )


def plot_strata(sample: Sample, ax: "Axes | None" = None) -> "Axes":
    """Each unit at its (average) rank, with the raw and isotonic means of the strata."""
    ranks = units_of(sample).scores(np.arange(1.0, sample.set_size + 1))[0]
    return draw_strata(ranks, sample.y, strata_table(sample), sample.name, ax)
