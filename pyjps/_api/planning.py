"""Before the field: how many units to measure, and which."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .. import _cells as cells
from .. import _checks as check
from .._designs import DesignName, checked_design
from .._errors import InputError
from .._estimators.design import Sampling
from .._inference.planning import PLANNED, Option
from .._plots import plot_efficiency
from .._results import Result
from .._sample import Sample, units_of
from .._sampling import moments
from .._sampling.allocation import checked_allocation
from .._sampling.draws import Scheme, choose_sets
from .._sampling.moments import StratumMoments
from .._sampling.populations import Population
from .diagnosis import first_ranker_quality
from .distribution import cdf
from .spread import variance

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SIMULATED_SETS = 200_000


@dataclass(frozen=True, repr=False, eq=False)
class Plan(Result):
    """``table`` has the best set size for each design, and ``options`` every set size tried.

    The designs are ``srs``, ``jps``, balanced ``rss`` and ``rss_neyman``. ``efficiency`` is the
    variance of the unranked mean of as many units over that of the design's mean.
    """

    table: pd.DataFrame
    options: pd.DataFrame
    goal: str
    notes: tuple[str, ...]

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


def _planning_population(source: Any, y: str | None, notes: list[str]) -> tuple[Any, float]:
    """Something to draw sets from, and the variance to plan for."""
    if isinstance(source, Sample):
        F = cdf(source, method="standard")
        values = F.values[np.searchsorted(F.probabilities, (np.arange(5000) + 0.5) / 5000)]
        spread, count = variance(source).estimate, source.n
    else:
        population = Population.of(source, y)
        population.require_variance("a plan")
        if population.values is None:
            return population.distribution, population.sd**2
        values, spread, count = (
            population.values,
            float(population.values.var(ddof=1)),
            len(population.values),
        )
    if count < 100:
        notes.append(
            f"If these {count} values are a pilot, their spread is itself uncertain; plan for more."
        )
    return values, spread


def _moments(
    source: Any, spread: float, size: int, correlation: float, rng: np.random.Generator
) -> StratumMoments:
    """Simulated stratum moments, scaled to the known variance so only their shares are noisy."""
    if size == 1:
        return StratumMoments(np.zeros(1), np.array([spread]))
    scheme = Scheme.of(
        source, 1, size, ranking=correlation, sampling="superpopulation", population_size=size
    )
    found = moments.simulated(scheme, SIMULATED_SETS, rng)
    factor = spread / found.population_variance
    return StratumMoments(found.means * np.sqrt(factor), found.variances * factor)


def _row(option: Option, n: int) -> dict[str, Any]:
    allocation, error = option.allocation(n), option.standard_error(n)
    return {
        "design": option.design,
        "set_size": option.set_size,
        "n": n,
        "allocation": "" if allocation is None else " ".join(map(str, allocation)),
        "margin": option.margin(n),
        "standard_error": error,
        "cost": n * option.unit_cost,
        "efficiency": option.moments.population_variance / n / error**2,
    }


def plan(
    source: Any,
    *,
    correlation: float | None = None,
    margin: float | None = None,
    budget: float | None = None,
    measuring_cost: float = 1.0,
    ranking_cost: float = 0.0,
    set_sizes: Any = (2, 3, 4, 5),
    confidence_level: float = 0.95,
    y: str | None = None,
    rng: check.Seed = 0,
) -> Plan:
    """Choose n, the set size and the allocation, for SRS, JPS and RSS side by side.

    Parameters
    ----------
    source
        A pilot `Sample`, values or a data frame (with ``y``), or a distribution or its name.
    correlation
        The ranking's quality, from 0 (random) to 1 (perfect), in Dell and Clutter's model.
        A pilot sample's own is the default.
    margin, budget
        One of the two: the half-width wanted of the mean's interval, or the most to spend.
    measuring_cost, ranking_cost
        The cost of measuring one unit, and of finding and ranking one. A ranked measurement
        costs ``measuring_cost + set_size * ranking_cost``.

    Examples
    --------
    >>> found = plan("normal(50, 4)", correlation=0.9, margin=1, measuring_cost=20, ranking_cost=1)
    >>> found.table.set_index("design").loc[["srs", "rss"], "n"].tolist()
    [64, 36]
    """
    if (margin is None) == (budget is None):
        raise InputError("give either a margin or a budget, and not both")
    target = check.positive(
        budget if margin is None else margin, "budget" if margin is None else "margin"
    )
    level, generator = check.fraction(confidence_level, "confidence_level"), check.generator(rng)
    measuring, ranking = (
        check.positive(measuring_cost, "measuring_cost"),
        check.positive(ranking_cost, "ranking_cost", zero=True),
    )
    sizes = sorted(
        {
            check.whole(size, "each set size", 2, check.MAX_SET_SIZE)
            for size in check.as_list(set_sizes)
        }
    )
    notes = [
        "The margins are typical ones, for a large population: about half of samples exceed them."
    ]
    population, spread = _planning_population(source, y, notes)
    if correlation is None:
        if not isinstance(source, Sample):
            raise InputError(
                "give the ranking's correlation, from 0 (random) to 1 (perfect), or a pilot sample"
            )
        correlation = max(0.0, first_ranker_quality(units_of(source)))
        notes.append(
            f"The ranking's correlation, {correlation:.2f}, "
            "is estimated from the pilot's first ranker."
        )
    if not 0 <= check.real(correlation, "correlation") <= 1:
        raise InputError(f"correlation must lie between 0 and 1, not {correlation}")
    if ranking == 0:
        notes.append("Ranking is taken to be free, which favours the largest set size.")

    rows = []
    for size in [1, *sizes]:
        found = _moments(population, spread, size, correlation, generator)
        for design in PLANNED[:1] if size == 1 else PLANNED[1:]:
            option = Option(design, found, measuring + (size > 1) * size * ranking, level)
            n = option.size_for_budget(target) if margin is None else option.size_for_margin(target)
            rows += [] if n is None else [_row(option, n)]
    if not rows:
        raise InputError(
            f"a budget of {target:g} buys fewer than 4 measurements at {measuring:g} each"
        )
    options = pd.DataFrame(rows)
    ordered = options.sort_values(
        ["margin", "cost"] if margin is None else ["cost", "margin"], kind="stable"
    )
    best = ordered.drop_duplicates("design").sort_values(
        "design", key=lambda names: names.map(PLANNED.index)
    )
    notes += [
        f"The budget is too small for {design}."
        for design in PLANNED
        if design not in set(best["design"])
    ]
    goal = f"Narrowest {100 * level:g}% margin within a budget of {target:g}"
    if margin is not None:
        goal = f"Cheapest way to a {100 * level:g}% margin of {target:g}"
    return Plan(
        best.reset_index(drop=True),
        options,
        f"{goal}, ranking correlation {correlation:.2f}",
        tuple(notes),
    )


def field_sheet(
    units: Any,
    n: int | float | None = None,
    set_size: int | float | None = None,
    *,
    design: DesignName = "jps",
    allocation: Any = None,
    rankers: int | float = 1,
    sampling: Sampling = "without_replacement",
    rng: check.Seed = None,
) -> pd.DataFrame:
    """Draw comparison sets from a list of unit names, with blanks to fill in the field.

    For JPS, ``measure`` names the unit to measure: write its rank and its value ``y``. Keep that
    column from the ranker. For RSS, the rank is given: write the unit that has it under
    ``measure``, and its value. `read_sample` reads the filled sheet, design and all.

    >>> list(field_sheet(range(1, 101), n=10, set_size=2, rng=1).columns)[:6]
    ['set', 'unit_1', 'unit_2', 'measure', 'rank', 'y']
    """
    names = cells.as_array(check.as_list(units), "units").astype(object)
    if names.ndim != 1 or isinstance(units, pd.DataFrame):
        raise InputError("units must be one column of names")
    for row in np.flatnonzero(pd.isna(names) | (names == ""))[:1]:
        raise InputError(f"row {row + 1} of units has no name")
    for row in np.flatnonzero(pd.Series(names).duplicated())[:1]:
        raise InputError(f"unit {names[row]!r} is listed twice (the second time as unit {row + 1})")
    count, size, strata = checked_allocation(design, n, set_size, allocation)
    check.choice(sampling, "sampling", ("without_replacement", "independent"))
    layout, generator = (
        checked_design(size, design, sampling, len(names), count),
        check.generator(rng),
    )
    sets = names[choose_sets(layout, len(names), count, 1, generator)[:, 0]]
    sheet: dict[str, Any] = {"set": np.arange(1, count + 1)} | {
        f"unit_{h + 1}": sets[h] for h in range(size)
    }
    sheet["measure"] = (
        sets[generator.integers(size, size=count), np.arange(count)] if strata is None else None
    )
    rankers = check.whole(rankers, "rankers", 1, check.MAX_RANKERS)
    columns = ["rank"] if rankers == 1 else [f"ranker{k + 1}" for k in range(rankers)]
    sheet |= dict.fromkeys([*columns, "y"])
    if strata is not None:
        sheet[columns[0]] = generator.permutation(strata) + 1
    sheet |= {
        "set_size": size,
        "design": design,
        "sampling": sampling,
        "population_size": len(names),
    }
    return pd.DataFrame(sheet)
