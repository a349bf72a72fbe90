"""The rankings within a sample, and the tables that describe each one."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from .._arrays import Array, divide
from .._data.scale import Scale
from .._data.units import Units
from .._designs.base import Need
from .._estimators.isotonic import isotonic_means
from .._fits.fitting import fit_sample
from .._inference.diagnostics.ranker_quality import Quality, mean_ranks, quality
from .._inference.diagnostics.ranking_tests import correlation
from .._samples.composite import AnySample, Stratified, simple_samples
from .._samples.sample import Sample
from .._targets.mean import Mean


def population_order(units: Units) -> Array:
    """The estimated share of the population below each value, with equal values halved."""
    which = np.unique(units.y[0], return_inverse=True)[1]
    shares = np.bincount(which, units.weights)
    return (np.cumsum(shares) - shares / 2)[which]


def _centred(each: list[Array]) -> Array:
    """Each array less its own mean, joined along the last axis."""
    return np.concatenate([a - a.mean(axis=-1, keepdims=True) for a in each], axis=-1)


@dataclass(frozen=True, eq=False)
class Ranking:
    """Samples that are taken to have been ranked alike, such as those within the clusters."""

    samples: list[Units]
    values_are_estimates: bool = False
    """True of clusters, whose totals are estimated, so that even perfect ranks seem to err."""

    @property
    def set_size(self) -> int:
        return self.samples[0].set_size

    @property
    def n(self) -> int:
        return sum(units.n for units in self.samples)

    @cached_property
    def together(self) -> Units:
        """All the units as one sample, each with its rank probabilities."""
        if len(self.samples) == 1:
            return self.samples[0]
        y = np.hstack([units.y for units in self.samples])
        shares = np.vstack([u.ranker(0).unit_by_unit(slice(None)).counts for u in self.samples])
        design = replace(self.samples[0].design, sampling="independent", population_size=None)
        return Units(design, y, probabilities=shares[None, :, None])

    def rank_table(self) -> pd.DataFrame:
        """Each rank's count, mean and isotonic mean."""
        units, scale = self.together, Scale.of(self.together.y)
        counts, sums = (total[0] for total in scale.apply(units).totals(2))
        fitted = isotonic_means(counts, sums)
        if units.lacks(Need.EVERY_RANK):
            fitted = np.where(counts > 0, fitted, np.nan)
        columns = {
            "rank": np.arange(1, self.set_size + 1),
            "count": counts,
            "mean": scale.centre + scale.spread * divide(sums, counts, np.nan),
            "isotonic_mean": scale.centre + scale.spread * fitted,
        }
        return pd.DataFrame(columns)

    def _pooled_quality(self, ranks: Array, centred: Array) -> Array:
        """One ranker's quality and its range, with the differences between samples removed.

        The values are replaced by their regression on the rank within samples, plus residuals that
        are enlarged to make up for the means that were subtracted.
        """
        y = _centred([units.y[0] for units in self.samples])
        y /= np.abs(y).max()
        within, df = centred @ centred, self.n - len(self.samples) - 1
        if df < 1 or within < 1e-9:
            return np.full(3, np.nan)
        slope = y @ centred / within
        adjusted = slope * ranks + (y - slope * centred) * np.sqrt(self.n / df)
        figures = np.ravel(quality(self.together.with_y(adjusted[None]), ranks[None]))
        widening = np.sqrt(self.n * ranks.var() / within)
        return np.clip(figures[0] + (figures - figures[0]) * widening, -1, 1)

    def ranker_table(self) -> pd.DataFrame:
        """A row for each ranker. Every correlation is within samples."""
        each = [mean_ranks(units) for units in self.samples]
        ranks, weights = _centred(each), self.together.weights
        order = _centred([population_order(units) for units in self.samples])
        if self.samples[0].lacks(Need.ORDINARY_RANKING):
            rated = Quality(*np.full((3, len(ranks)), np.nan))
        elif len(self.samples) == 1:
            rated = quality(self.samples[0])
        else:
            rated = Quality(*np.transpose([*map(self._pooled_quality, np.hstack(each), ranks)]))
        others = ranks.sum(axis=0) - ranks
        columns = {
            "ranker": np.arange(1, len(ranks) + 1),
            "correlation": correlation(ranks, order, weights),
            "quality": rated.estimate,
            "agreement": correlation(ranks, others, weights) if len(ranks) > 1 else np.nan,
            "quality_low": rated.low,
            "quality_high": rated.high,
        }
        return pd.DataFrame(columns)


def _within_clusters(samples: list[Sample]) -> dict[str, Ranking]:
    """One cluster has too few units to be judged alone, so those of one design are pooled."""
    alike: dict[tuple[object, ...], list[Units]] = {}
    for sample in (sample for sample in samples if sample.set_size > 1 and np.ptp(sample.y)):
        key = sample.design, sample.scheme, sample.set_size, sample.n_rankers
        alike.setdefault(key, []).append(sample._units)
    return {
        "within clusters" + f" (design {k})" * (len(alike) > 1): Ranking(group)
        for k, group in enumerate(alike.values(), start=1)
    }


def rankings_in(sample: AnySample) -> dict[str, Ranking]:
    """By name. One ranked sample has one, whose name is empty."""
    if isinstance(sample, Sample):
        return {"": Ranking([sample._units])}
    if isinstance(sample, Stratified):
        rankings = {
            f"{name}, {inner}" if inner else name: ranking
            for name, part in sample.parts.items()
            for inner, ranking in rankings_in(part).items()
        }
    else:
        means = [fit_sample(part, Mean(), "standard", {}).mean() for part in sample.parts.values()]
        first = sample.first_stage._units
        totals = first.with_y(first.y * np.concatenate(means))
        rankings = {"clusters": Ranking([totals], values_are_estimates=True)}
        rankings |= _within_clusters(list(simple_samples(sample).values()))
    return {
        name: ranking
        for name, ranking in rankings.items()
        if ranking.set_size > 1 and np.ptp(ranking.together.y)
    }
