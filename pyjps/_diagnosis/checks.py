"""The tests of a sample's rankings, what they mean, and what the sample is worth."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtri

from .._arrays import Array
from .._designs.base import Need
from .._fits.fitting import fit_sample
from .._inference.diagnostics import ranking_tests
from .._inference.diagnostics.rank_checks import LOOK_REVERSED
from .._inference.diagnostics.ranker_quality import mean_ranks
from .._inference.hypotheses.p_values import from_tails
from .._inference.intervals.inference import Inference
from .._inference.intervals.options import IntervalOptions
from .._messages import Message
from .._notes import Kind, Note, Notes, labelled_by_part
from .._results import HypothesisTest
from .._samples.composite import AnySample
from .._targets import TARGETS
from .._targets.estimation import infer
from .rankings import Ranking, population_order

MOST_TESTED = 5_000
"""The tests of association use a random subsample of this many units from a larger sample."""


class Tests(NamedTuple):
    information: HypothesisTest
    perfect_ranking: HypothesisTest | None
    uniformity: HypothesisTest | None
    reversal_p_value: float


def test_rankings(rankings: list[Ranking], resamples: int, rng: np.random.Generator) -> Tests:
    """One test of each hypothesis over all the rankings. Units are compared within their sample."""
    samples = [(ranking, units) for ranking in rankings for units in ranking.samples]
    starts = np.cumsum([0, *(units.n for _, units in samples)])
    drawn = rng.permutation(starts[-1])[:MOST_TESTED]
    associated, ranked, counts = [], [], dict[int, Array]()
    for (ranking, units), start in zip(samples, starts, strict=False):
        tested, first = drawn[(start <= drawn) & (drawn < start + units.n)] - start, units.ranker(0)
        if not units.lacks(Need.RANDOM_RANKS):
            counts[units.set_size] = counts.get(units.set_size, 0) + first.counts[0]
        if not len(tested):
            continue
        ranks = mean_ranks(units).mean(axis=0) / units.set_size
        associated.append((population_order(units)[tested], ranks[tested]))
        is_ordinary = not (ranking.values_are_estimates or units.lacks(Need.ORDINARY_RANKING))
        if first.ranks is not None and is_ordinary:
            ranked.append((units.y[0, tested], first.ranks[0, tested, 0], units.set_size))

    statistic, less, greater = ranking_tests.association_test(associated, resamples, rng)
    p_value = float(from_tails(less, greater, "two-sided"))
    information = HypothesisTest(
        "the ranks carry no information", statistic, p_value, "two-sided", "permutation"
    )
    perfect = uniform = None
    if ranked:
        who = "the first ranker" if any(u.rankers > 1 for _, u in samples) else "the ranking"
        figures = ranking_tests.perfect_ranking_test(ranked, resamples, rng)
        perfect = HypothesisTest(f"{who} is perfect", *figures, "less", "simulation")
    if counts:
        figures = ranking_tests.uniformity_test(list(counts.values()), resamples, rng)
        uniform = HypothesisTest("the ranks are uniform", *figures, "two-sided", "simulation")
    return Tests(information, perfect, uniform, less)


def _reversal(rankers: list[int], several: bool) -> Note:
    who = f" of ranker {', '.join(map(str, rankers))}" if rankers and several else ""
    return Note(Kind.REVERSED, Message(f"The ranks{who} ", LOOK_REVERSED))


def check_reversal(
    rankings: Mapping[str, Ranking], rankers: Mapping[str, pd.DataFrame], tests: Tests
) -> Notes:
    """Warn of rankers whose correlation is negative at the 2.5% level, shared among them all."""
    critical, by_part = ndtri(0.025 / sum(map(len, rankers.values()))), {}
    for name, table in rankers.items():
        df = rankings[name].together.effective_size - len(rankings[name].samples)
        backward = list(table["ranker"][table["correlation"] * np.sqrt(max(df, 0)) < critical])
        by_part[name] = (_reversal(backward, len(table) > 1),) if backward else ()
    overall = (_reversal([], False),) if tests.reversal_p_value < 0.025 else ()
    return labelled_by_part(by_part) or overall


def notes_of_tests(tests: Tests, looks_reversed: bool) -> Notes:
    notes = []
    if not looks_reversed and tests.information.p_value > 0.05:
        text = "There is no clear evidence that the ranks carry information."
        notes.append(Note(Kind.METHOD, text))
    if tests.uniformity is not None and tests.uniformity.p_value < 0.05:
        text = (
            "The ranks do not look uniform. Check the set size, whether the ranker knew which unit "
            "would be measured, and whether this is really a ranked set sample."
        )
        notes.append(Note(Kind.DATA, text))
    return tuple(notes)


def notes_of_ranking(ranking: Ranking, ranks: pd.DataFrame) -> Notes:
    """What its tables leave out, or show only roughly."""
    texts = []
    if reason := ranking.samples[0].lacks(Need.ORDINARY_RANKING):
        texts.append(f"A ranker's quality is not given: it {reason}.")
    if ranking.values_are_estimates:
        texts.append(
            "The ranks are compared with estimates of the clusters' totals, so their quality is "
            "understated, and they are not tested for being perfect."
        )
    if len(empty := ranks["rank"][ranks["count"] == 0]):
        texts.append(f"No unit has rank {', '.join(map(str, empty))}.")
    return tuple(Note(Kind.METHOD, text) for text in texts)


def equivalent_size(
    sample: AnySample, floored: bool = False, target: str = "mean"
) -> tuple[float, Inference]:
    """How many units of a simple random sample would give a mean as precise; and that mean.

    With ``floored``, the mean is no more precise than its interval takes it to be. The ``target``
    may be a proportion, which has a standard error and an interval of its own.
    """
    fit = fit_sample(sample, TARGETS[target], "auto", {})
    of_mean = infer(TARGETS[target], fit, IntervalOptions())
    if (error := float(of_mean.standard_error[0])) == 0:
        return sample.n, of_mean
    if floored and of_mean.skew is not None:
        error = max(error, float(np.minimum(*of_mean.skew.errors)[0]))
    variance = fit_sample(sample, TARGETS["variance"], "auto", {}).population_variance()
    size = float(variance[0]) / error**2
    if floored and of_mean.size is not None:
        size = float(of_mean.size[0])
    return size / (1 + size * fit.inverse_population), of_mean
