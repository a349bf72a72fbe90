"""Whether groups that are taken to have been ranked separately look as if they were."""

from collections.abc import Collection, Iterable

import numpy as np
import pandas as pd
from scipy.special import chdtrc, ndtri

from ..._estimators.rank_regression import rank_scores
from ..._messages import Argument, Message, Remedy
from ..._notes import Kind, Note, Notes
from ..._samples.composite import AnySample
from ..._samples.sample import Sample

FALSE_ALARMS = 0.02


def p_value_of_equal_ranks(samples: list[Sample]) -> float:
    """Kruskal and Wallis's statistic, on the ranks within sets.

    A group of large units has high ranks in mixed sets, and uniform ones in sets of its own.
    """
    scores = [s._units.scores(rank_scores(s.set_size))[0] for s in samples]
    pooled = np.concatenate(scores)
    if not np.ptp(pooled):
        return 1.0
    between = sum(len(group) * (group.mean() - pooled.mean()) ** 2 for group in scores)
    return float(chdtrc(len(scores) - 1, between / pooled.var(ddof=1)))


def check_groups(groups: Collection[AnySample], by: str) -> Notes:
    """State the assumption; as a warning, if the groups' ranks differ."""
    ranked = [group for group in groups if isinstance(group, Sample) and group.set_size > 1]
    if len(ranked) < 2:
        return ()
    assumption = f"The groups of {by!r} are taken to have been sampled and ranked separately"
    as_domains = [Remedy("To allow for mixed sets", "domains", by=by)]
    if (p_value := p_value_of_equal_ranks(ranked)) >= FALSE_ALARMS:
        text = f"{assumption}. If comparison sets mixed them, these results are biased."
        return (Note(Kind.GROUPS, Message(text, remedies=as_domains)),)
    text = (
        f"{assumption}, but their ranks differ (p = {p_value:.2g}), as they would if comparison "
        "sets had mixed them. If they did, these results are biased."
    )
    return (Note(Kind.ASSUMPTION, Message(text, remedies=as_domains)),)


def _by_unit(sample: Sample, column: str) -> pd.DataFrame:
    """Each unit's rank, and the place of its value among those of its rank, under its id."""
    ranks = sample._units.scores(rank_scores(sample.set_size))[0].round(9)
    table = pd.DataFrame({"rank": ranks, "y": sample.y}).set_axis(sample.columns[column])
    places = table.groupby("rank")["y"].rank(pct=True)
    table["place"] = (places - places.groupby(table["rank"]).transform("mean")).to_numpy()
    return table[table.index.notna() & ~table.index.duplicated(keep=False)]


def check_pairing(groups: Collection[AnySample], by: str, ids: Iterable[str]) -> Notes:
    """Warn if the first two groups seem to be the same units, measured twice.

    Units may be numbered afresh in each group, so shared ids are not enough. They must have the
    same ranks too, and values that go together within those ranks.
    """
    pair = [group for group in groups if isinstance(group, Sample)][:2]
    for column in ids if len(pair) == 2 else ():
        first, second = _by_unit(pair[0], column).align(_by_unit(pair[1], column), "inner", 0)
        free = len(first) - first["rank"].nunique()
        if free < 4 or (first["rank"] == second["rank"]).mean() < 0.9:
            continue
        a, b = first["place"].to_numpy(), second["place"].to_numpy()
        # Two groups that are each sorted by their values go together for that reason alone.
        is_sorted = first.groupby("rank")["y"].is_monotonic_increasing.all()
        if not is_sorted and a @ b * free**0.5 > -ndtri(0.002) * ((a @ a) * (b @ b)) ** 0.5:
            text = Message(
                f"The groups of {by!r} seem to be the same units: they share values of "
                f"{column!r}, with the same ranks and related measurements. Each group's estimate "
                "holds, but comparing or combining them as independent samples is wrong. For a "
                "change, give each unit one row, with its difference.",
                remedies=[Remedy("For the mean of that", "mean", method="calibrated")],
            )
            return (Note(Kind.ASSUMPTION, text),)
    return ()


def check_subset(subset: AnySample, rest: object, is_by_values: bool) -> Notes:
    """For some rows of a table. ``rest`` is the sample of its other rows, if they make one."""
    advice = Message(
        "For a subgroup of a sample that was ranked as a whole, use ",
        Argument("domain"),
        " in place of ",
        Argument("subset"),
        ".",
    )
    if is_by_values:
        text = (
            "The subset was picked by the measurements or the ranks. Its ranks no longer represent "
            "a population, so the result may be badly biased. "
        )
        return (Note(Kind.DATA, Message(text, advice)),)
    if not isinstance(subset, Sample) or subset.set_size == 1:
        return ()
    assumption = "The subset is taken to have been sampled and ranked by itself"
    if isinstance(rest, Sample) and (p := p_value_of_equal_ranks([subset, rest])) < FALSE_ALARMS:
        text = f"{assumption}, but its ranks differ from the other rows' (p = {p:.2g}). "
        return (Note(Kind.ASSUMPTION, Message(text, advice)),)
    return (Note(Kind.READING, Message(f"{assumption}. ", advice)),)
