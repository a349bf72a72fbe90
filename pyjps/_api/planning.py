"""Before the field: how many units to measure."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .. import _checks as check
from .._designs import checked_design
from .._errors import InputError
from .._estimators.design import Design, Sampling
from .._inference.cautions import of_ranks, require_spread
from .._inference.intervals import Alternative, Request
from .._inference.quality import RANGE, quality
from .._notes import Kind, Note, Notes, worded
from .._planning.options import FEWEST_UNITS, PLANNED, Candidate
from .._planning.setting import Setting
from .._plots import plot_efficiency
from .._results import Result
from .._sample import Sample, units_of
from .._sampling.allocation import MAX_UNITS
from .._sampling.populations import Population
from .distribution import cdf
from .spread import variance

if TYPE_CHECKING:
    from matplotlib.axes import Axes

LARGE_PILOT = 200
"""A smaller pilot's ranker is taken to be at the low end of its range."""


@dataclass(frozen=True, repr=False, eq=False)
class Plan(Result):
    """``table`` has the best set size for each design, and ``options`` every set size tried.

    The designs are ``srs``, ``jps``, balanced ``rss`` and ``rss_neyman``. ``efficiency`` is the
    variance of the unranked mean of as many units over that of the design's mean. With two groups,
    ``n`` and ``allocation`` are for each, ``cost`` for both, and the rest for their difference.
    """

    table: pd.DataFrame
    options: pd.DataFrame
    goal: str
    notes: tuple[str, ...]
    warnings: tuple[str, ...] = ()

    def to_frame(self) -> pd.DataFrame:
        return self.table.copy()

    def to_dict(self) -> dict[str, Any]:
        tables = {
            "table": self.table.to_dict("records"),
            "options": self.options.to_dict("records"),
        }
        return {"goal": self.goal, **tables, **self._remarks()}

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        return plot_efficiency(
            self.options[self.options["design"] != "srs"], "set_size", by="design", ax=ax
        )

    def _headline(self) -> str:
        return self.goal

    def _tables(self) -> list[pd.DataFrame]:
        shown = {
            name: self.table[name].map("{:.4g}".format) for name in ("margin", "standard_error")
        }
        return [self.table.assign(**shown, cost=self.table["cost"].map("{:.10g}".format)).round(2)]


def _population(source: Any, y: str | None) -> tuple[Population, Notes]:
    """What to draw sets from. Values are stretched to their unbiased estimate of the variance."""
    if isinstance(source, Sample):
        if y is not None:
            raise InputError("y names a column, so the source must be a data frame")
        F, count = cdf(source, method="standard"), source.n
        values = F.values[np.searchsorted(F.probabilities, (np.arange(20_000) + 0.5) / 20_000)]
        require_spread(units_of(source))
        spread = variance(source, interval=None).estimate
    else:
        population = Population.of(source, y)
        population.require_variance("a plan")
        if population.values is None:
            return population, ()
        values, count = population.values, len(population.values)
        spread = float(values.var(ddof=1))
    if not np.isin(values, (0, 1)).all():
        values = values.mean() + (values - values.mean()) * np.sqrt(spread) / values.std()
    text = f"If these {count} values are a pilot, their spread is itself uncertain; plan for more."
    return Population.of(values), (Note(Kind.ASSUMPTION, text),) if count < 100 else ()


def _correlation(given: Any, source: Any) -> tuple[float, Notes]:
    if given is not None:
        if not 0 <= check.real(given, "correlation") <= 1:
            raise InputError(f"correlation must lie between 0 and 1, not {given}")
        return float(given), ()
    if not isinstance(source, Sample):
        raise InputError(
            "give the ranking's correlation, from 0 (random) to 1 (perfect), or a pilot sample"
        )
    estimate, low, high = (float(each[0]) for each in quality(units_of(source).ranker(0)))
    span = f"{RANGE:.0%} range {low:.2f} to {high:.2f}"
    text = f"The pilot's first ranker has correlation {estimate:.2f} ({span})."
    if source.n < LARGE_PILOT:
        estimate, text = low, f"{text} The pilot is small, so the plan takes the low end."
    return max(estimate, 0.0), (Note(Kind.METHOD, text), *of_ranks(units_of(source)))


def _margin(margin: Any, mean: float) -> float:
    if not isinstance(margin, str):
        return check.positive(margin, "margin")
    try:
        percent = float(margin.strip().removesuffix("%")) if "%" in margin else None
    except ValueError:
        percent = None
    if percent is None:
        raise InputError(
            f"margin must be a number, or a percent of the mean such as '10%', not {margin!r}"
        )
    if abs(mean) < 1e-300:
        raise InputError("a margin in percent needs a population whose mean is not 0")
    return check.positive(percent, "margin") / 100 * abs(mean)


def _effect(effect: Any, alternative: str, population: Population) -> float:
    """With the sign that the alternative gives it."""
    value = check.real(effect, "effect")
    if value == 0 or (value < 0 and alternative == "greater"):
        raise InputError(
            f"no sample can show an effect of {value:g} with alternative {alternative!r}"
        )
    value = -abs(value) if alternative == "less" else value
    if population.is_binary and not 0 < population.mean + value < 1:
        raise InputError(
            f"an effect of {value:g} takes a proportion of {population.mean:g} outside 0 to 1"
        )
    return value


def _finite(source: Any, population: Population, sampling: Any, size: Any) -> Design:
    """The sampling and population size: as given, or else the pilot's or the list's."""
    if isinstance(source, Sample) and size is None:
        sampling, size = sampling or source.sampling, source.population_size
    elif size is None and sampling == "without_replacement" and population.values is not None:
        size = len(population.values)
    sampling = sampling or ("independent" if size is None else "without_replacement")
    return checked_design(1, "jps", sampling, size, 1)


def _row(candidate: Candidate, n: int, unit_cost: float) -> dict[str, Any]:
    allocation = candidate.allocation(n)
    return {
        "design": candidate.design,
        "set_size": candidate.set_size,
        "n": n,
        "allocation": "" if allocation is None else " ".join(map(str, allocation)),
        "margin": candidate.margin(n),
        "standard_error": candidate.standard_error(n),
        "cost": n * unit_cost,
        "efficiency": candidate.efficiency(n),
    }


def _goal(setting: Setting, margin: float | None, budget: float | None) -> str:
    request = setting.request
    sides = "two-sided" if request.alternative == "two-sided" else "one-sided"
    what = f"{100 * request.confidence_level:g}% {sides} margin".replace("two-sided ", "")
    if setting.effect is not None:
        level = f"{100 * (1 - request.confidence_level):.4g}%"
        test = f"an effect of {setting.effect:g} ({sides}, at {level})"
        goal = f"Cheapest way to {100 * setting.power:g}% power for {test}"
    elif margin is not None:
        goal = f"Cheapest way to a {what} of {margin:.6g}"
    else:
        goal = f"Narrowest {what} within a budget of {budget:g}"
    if setting.groups == 2:
        goal += " between two groups of n"
    if setting.sampling != "independent":
        goal += f", population {setting.population_size}"
    return f"{goal}, ranking correlation {setting.correlation:.2f}"


def plan(
    source: Any,
    *,
    correlation: float | None = None,
    margin: float | str | None = None,
    budget: float | None = None,
    effect: float | None = None,
    power: float | None = None,
    alternative: Alternative = "two-sided",
    groups: int | float = 1,
    measuring_cost: float = 1.0,
    ranking_cost: float = 0.0,
    set_sizes: Any = (2, 3, 4, 5),
    confidence_level: float = 0.95,
    sampling: Sampling | None = None,
    population_size: int | float | None = None,
    y: str | None = None,
    rng: check.Seed = 0,
) -> Plan:
    """Choose n, the set size and the allocation, for SRS, JPS and RSS side by side.

    The plan is for the default interval of `mean`; of `proportion`, if the values are 0 and 1;
    or of `difference`, for two groups. It simulates that interval.

    Parameters
    ----------
    source
        A pilot `Sample`, values or a data frame (with ``y``), or a distribution or its name.
    correlation
        The ranking's quality, from 0 (random) to 1 (perfect), in Dell and Clutter's model.
        By default it is a pilot's; for a small pilot, the low end of its range.
    margin, budget, effect
        One of the three: the median half-width wanted, as a number or as a percent of the mean
        (``"10%"``); the most to spend; or the departure from ``source``'s mean that a test should
        find with this ``power`` (0.8 by default), at the level 1 - ``confidence_level``.
    alternative, groups
        Whether the limit or test is one-sided; and 2 to compare two groups of n units each.
    measuring_cost, ranking_cost
        The cost of measuring one unit, and of finding and ranking one. A ranked measurement
        costs ``measuring_cost + set_size * ranking_cost``.
    sampling, population_size
        As for `Sample`, and by default the pilot's. A size alone means without replacement.

    Examples
    --------
    >>> found = plan("normal(50, 4)", correlation=0.9, margin=1, measuring_cost=20, ranking_cost=1)
    >>> found.table.set_index("design").loc[["srs", "rss"], "n"].tolist()
    [64, 36]
    """
    if sum(goal is not None for goal in (margin, budget, effect)) != 1:
        raise InputError("give either a margin or a budget, or for a test an effect; and only one")
    if power is not None and effect is None:
        raise InputError("power is that of a test, so it needs an effect (--effect)")
    request = Request.checked(confidence_level=confidence_level, alternative=alternative)
    measuring = check.positive(measuring_cost, "measuring_cost")
    ranking = check.positive(ranking_cost, "ranking_cost", zero=True)
    sizes = {
        check.whole(h, "each set size", 2, check.MAX_SET_SIZE) for h in check.as_list(set_sizes)
    }
    population, notes = _population(source, y)
    correlation, about_ranker = _correlation(correlation, source)
    finite = _finite(source, population, sampling, population_size)
    setting = Setting(
        population=population,
        correlation=correlation,
        request=request,
        sampling=finite.sampling,
        population_size=finite.population_size,
        groups=check.whole(groups, "groups", 1, 2),
        effect=None if effect is None else _effect(effect, alternative, population),
        power=0.8 if power is None else check.fraction(power, "power"),
        entropy=int(check.generator(rng).integers(2**63)),
    )
    if setting.power < 0.5:
        raise InputError(f"power must be at least 0.5, not {setting.power:g}")
    width = None if margin is None else _margin(margin, population.mean)
    money = None if budget is None else check.positive(budget, "budget")

    rows = []
    for size in [1, *sorted(sizes)]:
        moments = setting.moments(size)
        unit_cost = setting.groups * (measuring if size == 1 else measuring + size * ranking)
        for design in PLANNED[:1] if size == 1 else PLANNED[1:]:
            candidate = Candidate(design, setting, moments)
            if money is None:
                n = candidate.size_for(width or abs(setting.effect or 0))
            else:
                n = candidate.size_within(money / unit_cost)
            if n is not None:
                rows.append(_row(candidate, n, unit_cost))
    limit = "the budget" if finite.sampling == "independent" else "the budget or the population"
    if money is None:
        limit = f"{MAX_UNITS:,} units" if finite.population_size is None else "the population"
    if not rows:
        raise InputError(
            f"no design of {FEWEST_UNITS} measurements or more can do that within {limit}"
        )
    options = pd.DataFrame(rows)
    best = options.sort_values(
        ["cost", "margin"] if money is None else ["margin", "cost"], kind="stable"
    )
    best = best.drop_duplicates("design").sort_values(
        "design", key=lambda names: names.map(PLANNED.index)
    )
    remarks = ["The margins are typical ones: about half of samples exceed them."]
    if ranking == 0:
        remarks.append("Ranking is taken to be free, which favours the largest set size.")
    remarks += [
        f"No {name} design fits within {limit}."
        for name in PLANNED
        if name not in set(best["design"])
    ]
    carried = source._warnings if isinstance(source, Sample) else ()
    notes += (*carried, *about_ranker, *(Note(Kind.METHOD, text) for text in remarks))
    return Plan(best.reset_index(drop=True), options, _goal(setting, width, money), **worded(notes))
