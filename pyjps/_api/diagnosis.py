"""Was the ranking any good?"""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated, Any, TypedDict, Unpack

import numpy as np
import pandas as pd

from .. import _checks as check
from .._arguments import public
from .._diagnosis import checks
from .._diagnosis.diagnosis_text import (
    describe_worth,
    recommendation,
    shown_qualities,
    shown_ranks,
    shown_tests,
)
from .._diagnosis.rankings import Ranking, rankings_in
from .._errors import NotApplicableError
from .._inference.diagnostics.ranker_quality import RANGE, covariate_advice, covariate_qualities
from .._notes import Kind, Note, labelled_by_part, note_texts
from .._origin import error_context
from .._plots import draw_intervals, draw_strata
from .._results import HypothesisTest, Result, wrapped
from .._samples.composite import AnySample, simple_samples
from .._samples.limits import refuse_censored
from .._samples.sample import require_sample, units_of
from .._types import Count
from .options import RESAMPLES, Canvas, Data, Rng

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False, eq=False)
class Diagnosis(Result):
    """What a sample says about its own ranking. `diagnose` returns one.

    For a stratified or two-stage sample, the tables ``strata``, ``rankers`` and ``covariates`` have
    a first column ``part``, and the tests are pooled over the parts.

    Attributes
    ----------
    sample : Sample, Stratified or TwoStage
        The sample that was diagnosed.
    strata : DataFrame
        Each rank's count, mean and isotonic mean.
    empty_strata : tuple of int
        The ranks that no unit has.
    rankers : DataFrame
        A row for each ranker. ``correlation`` is that of the rank with the order of the values.
        ``quality`` is the correlation at which Dell and Clutter's ranker would rank these values as
        well, where 1 is perfect; its 90% range runs from ``quality_low`` to ``quality_high``.
        ``agreement`` is the correlation of the ranker's ranks with the others' average.
    information : HypothesisTest
        The test that the ranks are unrelated to the values.
    perfect_ranking : HypothesisTest or None
        The test that the first ranker is perfect. It is None if that ranker declared ties, and for
        a double RSS.
    uniformity : HypothesisTest or None
        The test that the first ranker's ranks are uniform. It is None for an RSS.
    looks_reversed : bool
        Whether a ranker's ranks run significantly backwards.
    equivalent_size : float
        How many unranked measurements would give a mean as precise.
    summary : str
        What the sample is worth, in words.
    notes : tuple of str
        Remarks on the data and the method, including the warnings.
    warnings : tuple of str
        Those of the notes that give a reason to doubt the result.
    covariates : DataFrame or None
        The quality of the ranks that each covariate gives, with the best first.
    """

    sample: AnySample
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
        """Return the tests as a table.

        Returns
        -------
        DataFrame
            A row for each test, with ``test``, ``hypothesis``, ``statistic`` and ``p_value``.
        """
        rows = [(name, t.hypothesis, t.statistic, t.p_value) for name, t in self._tests().items()]
        return pd.DataFrame(rows, columns=["test", "hypothesis", "statistic", "p_value"])

    def to_dict(self) -> dict[str, Any]:
        """Convert the result to plain Python values.

        Returns
        -------
        dict
            The findings, without the sample. Each table is a list with a dict for each row.
        """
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

    @public
    def plot(self, ax: Canvas = None) -> "Axes":
        """Draw the diagnosis. This needs matplotlib.

        For one ranked sample the plot is that of `plot_strata`. For a stratified or two-stage
        sample it shows the quality of each part's rankers.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.
        """
        if "part" not in self.rankers:
            return plot_strata(self.sample, ax)
        rated = self.rankers.dropna(subset="quality")
        names = rated["part"]
        if rated["ranker"].max() > 1:
            names = names + rated["ranker"].map(", ranker {}".format)
        columns = {"quality": "estimate", "quality_low": "low", "quality_high": "high"}
        table = rated.rename(columns=columns).assign(part=names)
        table.attrs = {"quantity": "ranker's quality", "confidence_level": RANGE}
        return draw_intervals(table, ax, by="part")

    def _headline(self) -> str:
        return "\n".join([repr(self.sample), *wrapped([self.summary])])

    def _tables(self) -> dict[str, pd.DataFrame]:
        scale = "from 0 for random ranks to 1 for perfect ones"
        tables = {
            "The units at each rank": shown_ranks(self.strata, float(np.std(self.sample.y))),
            f"Each ranker's quality, {scale}": shown_qualities(self.rankers),
            "Tests of the ranking": shown_tests(self.to_frame()),
        }
        if self.covariates is not None:
            tables["Each covariate's quality as a ranker"] = shown_qualities(self.covariates)
        return tables

    def _closing(self) -> str:
        p_value, is_warned = self.information.p_value, bool(self.warnings)
        worth = self.equivalent_size
        return recommendation(self.sample, worth, p_value, self.looks_reversed, is_warned)


def _stacked(tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """One ranked sample's table, or those of several with a column that names their parts."""
    if "" in tables:
        return tables[""]
    return pd.concat(tables, names=["part"]).reset_index("part").reset_index(drop=True)


class DiagnosisOptions(TypedDict, total=False):
    n_resamples: Annotated[
        Count,
        replace(
            RESAMPLES,
            help="The number of simulations of each null hypothesis, from which the p-values come.",
        ),
    ]
    rng: Rng


@public
def diagnose(sample: Data, **options: Unpack[DiagnosisOptions]) -> Diagnosis:
    """Check the ranks and the rankers, and say what the ranking was worth.

    Returns
    -------
    Diagnosis
        Tables of the ranks and rankers, three tests, and the equivalent unranked sample size.

    Notes
    -----
    The equivalent size is::

        (the estimated population variance) / (the default mean's standard error)**2

    For a stratified or two-stage sample the tests are pooled over the parts. A small sample has
    little power, so a large p-value does not show that a ranker is perfect.

    References
    ----------
    Dell, T. R. and Clutter, J. L. (1972). Ranked set sampling theory with order statistics
    background. *Biometrics* 28, 545-555. A ranker's quality is measured by their model.

    ``docs/methods-fieldwork.md`` defines the tests.

    Examples
    --------
    >>> import pyjps
    >>> diagnosis = pyjps.diagnose(pyjps.draw_jps("normal", n=60, set_size=4, rng=1), rng=1)
    >>> diagnosis.information.p_value < 0.01, diagnosis.looks_reversed
    (True, False)
    """
    require_sample(sample)
    refuse_censored(sample._censoring, "a diagnosis of the ranking")
    generator = check.repeatable_generator(options["rng"])
    resamples = check.whole(options["n_resamples"], "n_resamples", 19, 10**7)
    for name, simple in simple_samples(sample).items():
        with error_context(name or None):
            simple._units.require_every_rank()
    worth, of_mean = checks.equivalent_size(sample)
    if not (rankings := rankings_in(sample)):
        raise NotApplicableError("no part of this sample has ranks and values that vary")
    ranks = {name: ranking.rank_table() for name, ranking in rankings.items()}
    rankers = {name: ranking.ranker_table() for name, ranking in rankings.items()}
    tests = checks.test_rankings(list(rankings.values()), resamples, generator)
    reversal = checks.check_reversal(rankings, rankers, tests)

    notes = reversal + checks.notes_of_tests(tests, bool(reversal))
    notes += labelled_by_part({k: checks.notes_of_ranking(rankings[k], ranks[k]) for k in ranks})
    if sum(ranking.n for ranking in rankings.values()) > checks.MOST_TESTED:
        text = f"The tests of association use {checks.MOST_TESTED:,} units drawn at random."
        notes += (Note(Kind.METHOD, text),)
    covariates = {
        name: covariate_qualities(ranking.together)
        for name, ranking in rankings.items()
        if ranking.together.covariates is not None
    }
    notes += labelled_by_part({name: (covariate_advice(t),) for name, t in covariates.items()})
    # The mean's own checks of the ranks would only repeat a warning that the tests have given.
    is_warned = any(note.warns for note in notes)
    repeated = (Kind.REVERSED, Kind.NOT_UNIFORM) if is_warned else ()
    notes += tuple(note for note in of_mean.notes if note.warns and note.kind not in repeated)
    strata = _stacked(ranks)
    return Diagnosis(
        sample,
        strata,
        tuple(sorted({int(rank) for rank in strata["rank"][strata["count"] == 0]})),
        _stacked(rankers),
        tests.information,
        tests.perfect_ranking,
        tests.uniformity,
        bool(reversal),
        worth,
        describe_worth(sample, worth, of_mean.df[0]),
        **note_texts(notes),
        covariates=_stacked(covariates) if covariates else None,
    )


@public
def plot_strata(sample: AnySample, ax: Canvas = None) -> "Axes":
    """Draw each unit at its rank, with the raw and isotonic means of the ranks.

    A unit with several ranks is drawn at their average. This needs matplotlib.

    Parameters
    ----------
    sample : Sample
        One ranked sample.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import pyjps
    >>> from matplotlib.figure import Figure
    >>> fat = [8.3, 14.7, 18.7, 19.2, 20.4, 21.8, 29.0, 31.6, 32.9, 33.6]
    >>> sample = pyjps.Sample(fat, [2, 1, 3, 4, 4, 2, 3, 4, 4, 3], set_size=4)
    >>> ax = pyjps.plot_strata(sample, ax=Figure().subplots())
    """
    units = units_of(sample)
    ranks = units.scores(np.arange(1.0, units.set_size + 1))[0]
    return draw_strata(ranks, sample.y, Ranking([units]).rank_table(), sample.name, ax)
