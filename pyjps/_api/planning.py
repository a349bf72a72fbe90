"""Before the field: how many units to measure."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .. import _checks as check
from .._arrays import Array
from .._designs.base import Sampling
from .._errors import InputError
from .._inference.intervals.options import Alternative, IntervalOptions
from .._notes import Kind, Note, note_texts, prefixed
from .._origin import error_context
from .._planning.candidates import FEWEST_UNITS, PLANNED, Candidate
from .._planning.regions import Regional
from .._planning.setting import Setting
from .._plots import plot_efficiency
from .._results import Result
from .._samples.sample import Sample
from .._sampling.allocation import MAX_UNITS
from .._sampling.populations import Population
from .plan_sources import correlation_of, population_of, regions_of, sampling_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes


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


def _overall(settings: list[Setting], shares: Array) -> Setting:
    """The regions' common goal, with their weighted mean and ranker."""
    mean = float(shares @ [each.population.mean for each in settings])
    is_binary = all(each.population.is_binary for each in settings)
    return replace(
        settings[0],
        population=Population.of(f"bernoulli({mean})" if is_binary else f"normal({mean}, 1)"),
        correlation=float(shares @ [each.correlation for each in settings]),
        sampling="independent",
        population_size=None,
    )


def _row(candidate: Candidate, n: int, unit_cost: float) -> dict[str, Any]:
    return {
        "design": candidate.design,
        "set_size": candidate.set_size,
        "n": n,
        **candidate.described(n),
        "margin": candidate.margin(n),
        "standard_error": candidate.standard_error(n),
        "cost": n * unit_cost,
        "efficiency": candidate.efficiency(n),
    }


def _goal(setting: Setting, margin: float | None, budget: float | None) -> str:
    interval_options = setting.interval_options
    sides = "two-sided" if interval_options.alternative == "two-sided" else "one-sided"
    what = f"{100 * interval_options.confidence_level:g}% {sides} margin".replace("two-sided ", "")
    if setting.effect is not None:
        level = f"{100 * (1 - interval_options.confidence_level):.4g}%"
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
    rank_by: Any = None,
    by: str | None = None,
    sizes: Any = None,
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
    rank_by
        Columns of a data frame, in place of ``correlation``: each is rated, and the best is used.
    by, sizes
        For a stratified sample: the data frame's column of regions; or their ``sizes``, with a
        dict of sources. A `Stratified` pilot has both. ``regions`` then gives each one's n.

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
    interval_options = IntervalOptions.checked(
        confidence_level=confidence_level, alternative=alternative
    )
    measuring = check.positive(measuring_cost, "measuring_cost")
    ranking = check.positive(ranking_cost, "ranking_cost", zero=True)
    tried = {
        check.whole(h, "each set size", 2, check.MAX_SET_SIZE) for h in check.as_list(set_sizes)
    }
    if not tried:
        raise InputError("set_sizes is empty")
    regions = regions_of(source, by, sizes)
    if regions and (effect is not None or groups != 1 or population_size is not None):
        raise InputError(
            "a plan for regions takes a margin or a budget, and the regions' own sizes"
        )
    sources, weights = regions or ({"": source}, {"": 1.0})
    entropy, settings, notes = int(check.generator(rng).integers(2**63)), {}, list[Note]()
    for name, each in sources.items():
        with error_context(f"region {name!r}" if regions else None):
            population, remarks = population_of(each, y)
            rated, about_ranker = correlation_of(correlation, each, y, rank_by)
            is_finite = regions and sampling not in (None, "independent")
            finite = sampling_of(
                each, population, sampling, weights[name] if is_finite else population_size
            )
        settings[name] = Setting(
            population=population,
            correlation=rated,
            interval_options=interval_options,
            sampling=finite.sampling,
            population_size=finite.population_size,
            groups=check.whole(groups, "groups", 1, 2),
            effect=None if effect is None else _effect(effect, alternative, population),
            power=0.8 if power is None else check.fraction(power, "power"),
            entropy=entropy,
        )
        remarks += (each._warnings if isinstance(each, Sample) else ()) + about_ranker
        notes += prefixed(f"In {name!r}", remarks) if regions else remarks
    shares = np.array([weights[name] for name in sources]) / sum(weights.values())
    setting = _overall(list(settings.values()), shares) if regions else settings[""]
    if setting.power < 0.5:
        raise InputError(f"power must be at least 0.5, not {setting.power:g}")
    width = None if margin is None else _margin(margin, setting.population.mean)
    if setting.population.is_binary and (width or 0) >= 1:
        raise InputError(
            f"a proportion's margin is below 1; for {width:g} points pass {(width or 0) / 100:g}"
        )
    money = None if budget is None else check.positive(budget, "budget")

    rows = []
    for size in [1, *sorted(tried)]:
        moments = {name: each.moments(size) for name, each in settings.items()}
        unit_cost = setting.groups * (measuring if size == 1 else measuring + size * ranking)
        for design in PLANNED[:1] if size == 1 else PLANNED[1:]:
            parts = {name: Candidate(design, settings[name], moments[name]) for name in settings}
            candidate = next(iter(parts.values()))
            if regions:
                candidate = Regional(design, setting, candidate.moments, parts=parts, shares=shares)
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
    advice = ["The margins are typical ones: about half of samples exceed them."]
    if setting.population.is_binary and isinstance(margin, str):
        advice.append(
            f"{margin} of the proportion is {width:.3g}; give a number for percentage points."
        )
    if (
        setting.sampling == "independent"
        and not regions
        and (population_size or np.ndim(source) > 0)
    ):
        advice.append(
            "The population is taken to be endless, since sets are put back. For a finite one, "
            "give sampling='without_replacement' (--sampling without_replacement)."
        )
    if ranking == 0:
        advice.append("Ranking is taken to be free, which favours the largest set size.")
    advice += [
        f"No {name} design fits within {limit}."
        for name in PLANNED
        if name not in set(best["design"])
    ]
    notes += [Note(Kind.METHOD, text) for text in advice]
    return Plan(
        best.reset_index(drop=True), options, _goal(setting, width, money), **note_texts(notes)
    )
