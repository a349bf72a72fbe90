"""Before the field: how many units to measure."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np
import pandas as pd

from .. import _checks as check
from .._arguments import public
from .._errors import InputError
from .._inference.intervals.options import IntervalOptions
from .._messages import Argument, Remedy
from .._notes import Note, note_texts, prefixed
from .._options import defaults
from .._origin import error_context
from .._planning.candidates import FEWEST_UNITS
from .._planning.maps import read_mapped_population
from .._planning.plan_text import (
    DESIGN_NAMES,
    advice_on_plan,
    describe_goal,
    recommendation,
    shown_plan,
)
from .._planning.search import best_of_each_design, overall_setting, search_designs
from .._planning.setting import Setting
from .._planning.sources import (
    PlanSource,
    correlation_of,
    is_small_pilot,
    population_of,
    regions_of,
    sampling_of,
)
from .._plots import draw_designs, new_figure, plot_efficiency
from .._reading.options import ListOptions, MapOptions, TableOptions
from .._reading.populations import is_map
from .._results import Result, wrapped
from .._samples.sample import Sample
from .._sampling.allocation import MAX_UNITS
from .._sampling.populations import Population
from .._types import FilePath
from .options import Canvas
from .plan_options import PlanOptions

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


_OF_MAP = {*TableOptions.__annotations__, *MapOptions.__annotations__}


@dataclass(frozen=True, repr=False, eq=False)
class Plan(Result):
    """The sample that each design needs to meet a goal. `plan` returns one.

    The designs are ``srs``, ``jps``, balanced ``rss`` and ``rss_neyman``. With two groups, ``n``
    and ``allocation`` are for each group, ``cost`` is for both, and the other columns are for their
    difference.

    Attributes
    ----------
    table : DataFrame
        A row for each ``design`` at its best ``set_size``, with ``n``, ``allocation``, ``margin``,
        ``standard_error``, ``cost`` and ``efficiency``. The efficiency is the variance of the
        unranked mean of as many units, over that of the design's mean. In a stratified plan,
        ``regions`` gives each region's n.
    options : DataFrame
        The same columns, for every set size that was tried.
    goal : str
        The goal, in words.
    notes : tuple of str
        Remarks on the data and the method, including the warnings.
    warnings : tuple of str
        Those of the notes that give a reason to doubt the result.
    """

    table: pd.DataFrame
    options: pd.DataFrame
    goal: str
    notes: tuple[str, ...]
    warnings: tuple[str, ...] = ()
    _has_budget: bool = False
    _is_cautious: bool = False

    def to_frame(self) -> pd.DataFrame:
        """Return each design's best choice as a table.

        Returns
        -------
        DataFrame
            A copy of ``table``.
        """
        return self.table.copy()

    def to_dict(self) -> dict[str, Any]:
        """Convert the result to plain Python values.

        Returns
        -------
        dict
            An item for each attribute. Each table is a list with a dict for each row.
        """
        tables = {
            "table": self.table.to_dict("records"),
            "options": self.options.to_dict("records"),
        }
        return {"goal": self.goal, **tables, **self._remarks()}

    @public
    def plot(self, ax: Canvas = None) -> "Axes":
        """Draw each ranked design's efficiency against the set size. This needs matplotlib.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.
        """
        ranked = self.options[self.options["design"] != "srs"]
        named = ranked.assign(design=ranked["design"].map(DESIGN_NAMES))
        return plot_efficiency(named, "set_size", by="design", ax=ax)

    def _figure(self) -> "Figure":
        """What each design costs or achieves, beside its efficiency."""
        figure = new_figure(10, 4)
        left, right = figure.subplots(1, 2)
        named = self.options.assign(design=self.options["design"].map(DESIGN_NAMES))
        draw_designs(named, "margin" if self._has_budget else "cost", left)
        self.plot(right).set_title("What one measurement is worth")
        return figure

    def _headline(self) -> str:
        return wrapped([self.goal])[0]

    def _tables(self) -> dict[str, pd.DataFrame]:
        return {"": shown_plan(self.table)}

    def _closing(self) -> str:
        return recommendation(self.table, self._has_budget, self._is_cautious)


def _margin(margin: float | str, mean: float) -> float:
    if not isinstance(margin, str):
        return check.positive(margin, "margin")
    try:
        percent = float(margin.strip().removesuffix("%")) if "%" in margin else None
    except ValueError:
        percent = None
    if percent is None:
        raise InputError(
            Argument("margin"),
            f" must be a number, or a percent of the mean such as 10%, not {margin!r}",
        )
    if abs(mean) < 1e-300:
        raise InputError("a margin in percent needs a population whose mean is not 0")
    return check.positive(percent, "margin") / 100 * abs(mean)


def _effect(effect: float, alternative: str, population: Population) -> float:
    """With the sign that the alternative gives it."""
    value = check.real(effect, "effect")
    if value == 0 or (value < 0 and alternative == "greater"):
        raise InputError(
            f"no sample can show an effect of {value:g} with ", Argument("alternative", alternative)
        )
    value = -abs(value) if alternative == "less" else value
    if population.is_binary and not 0 < population.mean + value < 1:
        raise InputError(
            f"an effect of {value:g} takes a proportion of {population.mean:g} outside 0 to 1"
        )
    return value


@public
def plan(
    source: PlanSource | Mapping[str, PlanSource] | FilePath, **options: Unpack[PlanOptions]
) -> Plan:
    """Choose n, the set size and the allocation, for SRS, JPS and RSS side by side.

    Give exactly one goal: a ``margin``, a ``budget`` or an ``effect``.

    Parameters
    ----------
    source : Sample, Stratified, str, SciPy distribution, array_like, DataFrame or dict
        A pilot sample, a distribution or its name, plain values, a table of units, or the path of
        a map. With ``sizes``, it is a dict with a source for each region.

    Returns
    -------
    Plan
        The best set size for each design, with its n, allocation, margin and cost.

    Notes
    -----
    The plan is for the default interval of `mean`; of `proportion`, if the values are 0 and 1; or
    of `difference`, for two groups. It simulates that interval. One ranked measurement costs::

        measuring_cost + set_size * ranking_cost

    References
    ----------
    Dell, T. R. and Clutter, J. L. (1972). Ranked set sampling theory with order statistics
    background. *Biometrics* 28, 545-555.

    The search is this project's own; see ``docs/methods-fieldwork.md``.

    Examples
    --------
    >>> import pyjps
    >>> plan = pyjps.plan(
    ...     "normal(50, 4)", correlation=0.9, margin=1, measuring_cost=20, ranking_cost=1
    ... )
    >>> plan.table.set_index("design").loc[["srs", "rss"], "n"].tolist()
    [64, 36]
    """
    margin, budget, effect = options["margin"], options["budget"], options["effect"]
    power, groups, correlation = options["power"], options["groups"], options["correlation"]
    y, rank_by, by, sizes = options["y"], options["rank_by"], options["by"], options["sizes"]
    sampling, population_size = options["sampling"], options["population_size"]
    if sum(goal is not None for goal in (margin, budget, effect)) != 1:
        raise InputError(
            "give one goal, and only one: ",
            Argument("margin"),
            ", ",
            Argument("budget"),
            " or ",
            Argument("effect"),
        )
    if power is not None and effect is None:
        raise InputError(Argument("power"), " is that of a test, so it needs ", Argument("effect"))
    interval_options = IntervalOptions.checked(**options)
    measuring = check.positive(options["measuring_cost"], "measuring_cost")
    ranking = check.positive(options["ranking_cost"], "ranking_cost", zero=True)
    checked_set_sizes = {
        check.whole(h, "set_sizes", 2, check.MAX_SET_SIZE)
        for h in check.as_list(options["set_sizes"])
    }
    if not checked_set_sizes:
        raise InputError(Argument("set_sizes"), " is empty")
    usual = defaults(ListOptions)
    of_map = usual | {k: v for k, v in options.items() if k in _OF_MAP}
    notes = list[Note]()
    if is_map(source, of_map):
        assert isinstance(source, str | os.PathLike)
        mapped = read_mapped_population(source, y, rank_by, by, of_map)
        source, (y, *others) = mapped.table, mapped.table.columns
        rank_by = None if rank_by is None else [name for name in others if name != by]
        notes += mapped.notes
        if by is not None:
            sizes = sizes or mapped.sizes
        elif sampling == "without_replacement":
            population_size = population_size or mapped.sizes[""]
    elif isinstance(source, os.PathLike):
        raise InputError(
            f"{source} is not a map", remedies=[Remedy("If it is a pilot sample", "read_sample")]
        )
    elif unused := [name for name in usual if of_map[name] is not usual[name]]:
        raise InputError(Argument(unused[0]), " says how to read a map, but the source is not one")
    regions = regions_of(source, by, sizes)
    if regions and (effect is not None or groups != 1 or population_size is not None):
        raise InputError(
            "a plan for regions takes a margin or a budget, and the regions' own sizes"
        )
    sources, weights = regions or ({"": source}, {"": 1.0})
    entropy, settings = int(check.generator(options["rng"]).integers(2**63)), {}
    for name, each in sources.items():
        with error_context(f"region {name!r}" if regions else None):
            population, remarks = population_of(each, y)
            ranker_correlation, about_ranker = correlation_of(correlation, each, y, rank_by)
            is_finite = regions and sampling not in (None, "independent")
            sampling_design = sampling_of(
                each, population, sampling, weights[name] if is_finite else population_size
            )
        settings[name] = Setting(
            population=population,
            correlation=ranker_correlation,
            interval_options=interval_options,
            sampling=sampling_design.sampling,
            population_size=sampling_design.population_size,
            groups=check.whole(groups, "groups", 1, 2),
            effect=None if effect is None else _effect(effect, options["alternative"], population),
            power=0.8 if power is None else check.fraction(power, "power"),
            entropy=entropy,
        )
        remarks += (each._warnings if isinstance(each, Sample) else ()) + about_ranker
        notes += prefixed(f"In {name!r}", remarks) if regions else remarks
    shares = np.array([weights[name] for name in sources]) / sum(weights.values())
    setting = overall_setting(list(settings.values()), shares) if regions else settings[""]
    if setting.power < 0.5:
        raise InputError(Argument("power"), f" must be at least 0.5, not {setting.power:g}")
    checked_margin = None if margin is None else _margin(margin, setting.population.mean)
    if setting.population.is_binary and checked_margin is not None and checked_margin >= 1:
        raise InputError(
            "a proportion's margin is below 1",
            remedies=[Remedy(f"For {checked_margin:g} points", margin=checked_margin / 100)],
        )
    checked_budget = None if budget is None else check.positive(budget, "budget")

    designs = search_designs(
        setting,
        settings,
        shares if regions else None,
        set_sizes=sorted(checked_set_sizes),
        measuring_cost=measuring,
        ranking_cost=ranking,
        margin=checked_margin,
        budget=checked_budget,
    )
    limit = (
        "the budget"
        if sampling_design.sampling == "independent"
        else "the budget or the population"
    )
    if checked_budget is None:
        limit = (
            f"{MAX_UNITS:,} units" if sampling_design.population_size is None else "the population"
        )
    if designs.empty:
        raise InputError(
            f"no design of {FEWEST_UNITS} measurements or more can do that within {limit}"
        )
    best = best_of_each_design(designs, has_budget=checked_budget is not None)
    notes += advice_on_plan(
        setting,
        best,
        limit=limit,
        margin_as_given=margin,
        margin=checked_margin,
        ranking_cost=ranking,
        may_be_finite=setting.sampling == "independent"
        and not regions
        and bool(population_size or np.asarray(source).ndim > 0),
    )
    goal = describe_goal(setting, checked_margin, checked_budget)
    is_guessed = correlation is None and any(map(is_small_pilot, sources.values()))
    # No ranking has an efficiency above (H + 1) / 2.
    could_pay = any((h + 1) / 2 * measuring > measuring + h * ranking for h in checked_set_sizes)
    return Plan(
        best,
        designs,
        goal,
        **note_texts(notes),
        _has_budget=checked_budget is not None,
        _is_cautious=could_pay and is_guessed,
    )
