"""What every method that assumes perfect ranking checks first."""

import numpy as np

from ..._data.units import Units
from ..._errors import NotApplicableError
from ..._notes import Kind, Note, Notes
from . import ranking_tests

LEVEL = 0.05
RESAMPLES = 499
MOST_TESTED = 1_000
"""A larger sample is tested on this many of its units, drawn at random."""
_ASSUMED = Note(
    Kind.ASSUMPTION,
    "This assumes perfect ranking. With a ranker of correlation 0.7 and uneven ranks, 95% limits "
    "have covered 86%; with a poor ranker, far less.",
)


def require_ordinary_ranking(units: Units) -> None:
    """Refuse a sample whose rank h cannot be taken for the h-th smallest of H independent units."""
    units.require_ordinary_ranking("this method")
    if units.ranker(0).ranks is None:
        who = "the ranker" if units.rankers == 1 else "the first ranker"
        assert units.probabilities is not None
        tied = int(np.argmax(units.probabilities[0, :, 0].max(axis=-1) < 1)) + 1
        raise NotApplicableError(
            f"this method assumes perfect ranking, but {who} declared a tie for unit {tied}"
        )


def check_perfect_ranking(units: Units) -> Notes:
    """A warning if the sample rejects, at the 5% level, that its first ranker is perfect.

    The test's seed is fixed, so a sample always gets the same answer.

    >>> from pyjps import draw_rss
    >>> samples = [draw_rss("normal", 60, 3, ranking=r, rng=1) for r in (1, 0)]
    >>> [len(check_perfect_ranking(sample._units)) for sample in samples]
    [0, 1]
    """
    return units.memo("perfection", lambda: _check_perfect_ranking(units.ranker(0)))


def _check_perfect_ranking(first: Units) -> Notes:
    if first.ranks is None or first.set_size == 1:
        return ()
    rng = np.random.default_rng(0)
    tested = np.sort(rng.choice(first.n, min(first.n, MOST_TESTED), replace=False))
    y, ranks = first.y[0, tested], first.ranks[0, tested, 0].astype(int)
    p_value = ranking_tests.perfect_ranking_test(y, ranks, first.set_size, RESAMPLES, rng)[1]
    if p_value >= LEVEL:
        return ()
    found = f"p = {p_value:.2g}" if p_value > 1 / (RESAMPLES + 1) else f"p <= {p_value:.2g}"
    text = (
        f"The sample rejects perfect ranking ({found}), which this method assumes, so its result "
        "should not be trusted."
    )
    return (Note(Kind.ASSUMPTION, text),)


def perfect_ranking_notes(units: Units) -> Notes:
    """What one sample is told wherever perfect ranking is assumed."""
    text = "Any exact limits treat the units as independent, which is conservative here."
    finite = (Note(Kind.METHOD, text),) if units.design.inverse_population else ()
    return (_ASSUMED, *check_perfect_ranking(units), *finite)
