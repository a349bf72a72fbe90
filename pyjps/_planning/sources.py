"""What a plan takes from its source: the population, the ranker and the sampling."""

from collections.abc import Mapping
from typing import TypeAlias

import numpy as np
import pandas as pd

from .. import _checks as check
from .._arrays import Array
from .._designs import checked_design
from .._designs.base import Design, Need, Sampling
from .._errors import InputError, NotApplicableError
from .._fits.fitting import fit_sample
from .._inference.diagnostics.rank_checks import check_ranks
from .._inference.diagnostics.ranker_quality import (
    RANGE,
    covariate_advice,
    covariate_qualities,
    quality,
)
from .._inference.intervals.options import IntervalOptions
from .._messages import Argument, Message, Remedy
from .._notes import Kind, Note, Notes
from .._samples.composite import AnySample, Stratified, TwoStage
from .._samples.sample import Sample, units_of
from .._sampling.draws import Sampler
from .._sampling.options import Covariates
from .._sampling.populations import Population, PopulationSource
from .._targets import TARGETS, estimation
from .._types import Count

PlanSource: TypeAlias = PopulationSource | AnySample
"""A population, or a pilot sample from it."""

LARGE_PILOT = 200
"""A smaller pilot's ranker is taken to be at the low end of its range."""
_RANKS_ALONE = Note(
    Kind.METHOD,
    "The plan counts on the ranks alone. Keeping the covariate's values should do better.",
)


def _evenly_spaced_quantiles(pilot: Sample) -> Array:
    """Return 20,000 equally likely values that follow the pilot's standard CDF."""
    (y,), (cdf,) = fit_sample(pilot, TARGETS["cdf"], "standard", {}).cdf_steps()
    ends = np.append(np.diff(y) > 0, True)
    return y[ends][np.searchsorted(cdf[ends], (np.arange(20_000) + 0.5) / 20_000)]


def population_of(source: PlanSource, y: str | None) -> tuple[Population, Notes]:
    """What to draw sets from. Values are stretched to their unbiased estimate of the variance."""
    if isinstance(source, TwoStage):
        raise NotApplicableError(
            "a two-stage sample cannot be a pilot, since a plan does not choose clusters. To plan "
            "the sample within a cluster, give one of its parts"
        )
    if isinstance(source, Sample):
        if y is not None:
            raise InputError(Argument("y"), " names a column, so the source must be a data frame")
        units_of(source).require_every_rank()
        values, count = _evenly_spaced_quantiles(source), source.n
        if np.ptp(source.y) == 0:
            raise InputError(
                "the pilot's values are all the same, so it shows no spread to plan for"
            )
        target = TARGETS["variance"]
        fit = fit_sample(source, target, "auto", {})
        variance = estimation.estimate(target, fit, "auto", IntervalOptions(None), None).estimate
    else:
        population = Population.of(source, y)
        population.require_variance("a plan")
        if population.values is None:
            return population, ()
        values, count = population.values, len(population.values)
        variance = float(values.var(ddof=1))
    if not np.isin(values, (0, 1)).all():
        values = values.mean() + (values - values.mean()) * np.sqrt(variance) / values.std()
    which = "The pilot's" if isinstance(source, Sample) else "If they are only a sample, these"
    text = f"{which} {count} values give only a rough spread, so measure a few more than planned."
    return Population.of(values), (Note(Kind.ASSUMPTION, text),) if count < 100 else ()


def is_small_pilot(source: PlanSource) -> bool:
    return isinstance(source, Sample) and source.n < LARGE_PILOT


def correlation_of(
    given: float | None, source: PlanSource, y: str | None, rank_by: Covariates | None
) -> tuple[float, Notes]:
    if rank_by is not None:
        if given is not None or isinstance(source, Sample):
            raise InputError(
                Argument("rank_by"),
                " rates the columns of a population, in place of a correlation or a pilot",
            )
        sampler = Sampler.of(source, 20_000, 3, y=y, rank_by=rank_by)
        table = covariate_qualities(sampler.draw(1, np.random.default_rng(0)).units)
        return abs(table["quality"][0]), (covariate_advice(table), _RANKS_ALONE)
    if given is not None:
        if not 0 <= check.real(given, "correlation") <= 1:
            raise InputError(Argument("correlation"), f" must lie between 0 and 1, not {given}")
        return float(given), ()
    if not isinstance(source, Sample) or source.set_size == 1:
        raise InputError(
            "without a ranked pilot, a plan needs the ranking's correlation, from 0 (random) to "
            "1 (perfect)",
            remedies=[Remedy(correlation=...)],
        )
    if reason := units_of(source).lacks(Need.ORDINARY_RANKING):
        raise InputError(f"rating a pilot's ranker {reason}", remedies=[Remedy(correlation=...)])
    notes, who = check_ranks(units_of(source)), "first ranker"
    estimate, low, high = (float(each[0]) for each in quality(units_of(source).ranker(0)))
    if source.covariates:
        table, who = covariate_qualities(units_of(source)), "best covariate"
        figures = table.loc[0, ["quality", "quality_low", "quality_high"]].to_numpy(float)
        estimate, low, high = figures if figures[0] > 0 else -figures[[0, 2, 1]]
        notes += (covariate_advice(table), _RANKS_ALONE)
    span = f"{RANGE:.0%} range {low:.2f} to {high:.2f}"
    text = f"The pilot's {who} has correlation {estimate:.2f} ({span})."
    if is_small_pilot(source):
        text += " The pilot is small, so the plan takes the low end."
        if estimate > 0:
            instead = Remedy(
                "To plan for the estimate instead", correlation=round(float(estimate), 2)
            )
            text = Message(text, remedies=[instead])
        estimate = low
    return max(estimate, 0.0), (Note(Kind.METHOD, text), *notes)


def sampling_of(
    source: PlanSource, population: Population, sampling: Sampling | None, size: Count | None
) -> Design:
    """The sampling and population size: as given, or else the pilot's or the list's."""
    if isinstance(source, Sample) and size is None:
        sampling, size = sampling or source.sampling, source.population_size
    elif size is None and sampling == "without_replacement" and population.values is not None:
        size = len(population.values)
    sampling = sampling or ("independent" if size is None else "without_replacement")
    return checked_design(1, "jps", sampling, size, 1)


def regions_of(
    source: PlanSource | Mapping[str, PlanSource], by: str | None, sizes: Mapping[str, float] | None
) -> tuple[dict[str, PlanSource], dict[str, float]] | None:
    """Each region's source and size, if the plan is for a stratified sample."""
    if isinstance(source, Stratified) and by is None and sizes is None:
        return dict(source.parts), source.sizes
    if by is not None:
        if not isinstance(source, pd.DataFrame) or by not in source or source[by].isna().any():
            raise InputError(
                Argument("by"), " must name a column of the source, a data frame, with no gaps"
            )
        source = {str(name): rows.drop(columns=by) for name, rows in source.groupby(by, sort=False)}
        sizes = {name: len(rows) for name, rows in source.items()} if sizes is None else sizes
    if sizes is None:
        return None
    if (
        not isinstance(source, Mapping)
        or not isinstance(sizes, Mapping)
        or set(map(str, source)) != set(map(str, sizes))
    ):
        raise InputError(Argument("sizes"), " and the source must name the same regions")
    checked = {
        str(name): check.positive(size, f"the size of {name!r}") for name, size in sizes.items()
    }
    return {str(name): each for name, each in source.items()}, checked
