"""A plan in words: its goal, its table, the design to choose, and advice on reading it."""

import pandas as pd

from .._messages import Message, Remedy
from .._notes import Kind, Note
from .._results import show
from .candidates import PLANNED
from .setting import Setting

DESIGN_NAMES = {
    "srs": "no ranking",
    "jps": "JPS",
    "rss": "balanced RSS",
    "rss_neyman": "unbalanced RSS",
}
NEGLIGIBLE = 0.05
"""A design is preferred to a simpler one only if it saves more than this share of the cost."""


def _amount(cost: float) -> str:
    return f"{cost:,.2f}".removesuffix(".00") if cost >= 1 else f"{cost:.3g}"


def shown_plan(best: pd.DataFrame) -> pd.DataFrame:
    columns = {
        "design": best["design"].map(DESIGN_NAMES),
        "set size": [str(size) if size > 1 else "" for size in best["set_size"]],
        "units to measure": best["n"].map("{:,}".format),
        "margin": [show(margin, best["margin"].min()) for margin in best["margin"]],
        "cost": best["cost"].map(_amount),
        "efficiency": best["efficiency"].map("{:.2f}".format),
        "units at each rank": best["allocation"],
    }
    if "regions" in best:
        columns["units in each region"] = best["regions"]
    return pd.DataFrame(columns)


def recommended(best: pd.DataFrame, has_budget: bool) -> pd.Series:
    """The simplest design that is nearly the best. A cost goes as one over the margin squared."""
    expense = best["margin"] ** 2 if has_budget else best["cost"]
    return best[expense * (1 - NEGLIGIBLE) <= expense.min()].iloc[0]


def recommendation(best: pd.DataFrame, has_budget: bool, is_cautious: bool) -> str:
    """``is_cautious`` says that a small pilot's ranker was put at the low end of its range."""
    row, plain = recommended(best, has_budget), best.iloc[0]
    figure = "margin" if has_budget else "cost"
    if row["design"] == "srs":
        unranked = f"measure {row['n']:,} units, chosen at random."
        if is_cautious:
            return (
                "This pilot does not show that ranking pays, but it is too small to rule that out. "
                f"Rank and measure more units to find out; or without ranking, {unranked}"
            )
        saving = f"{NEGLIGIBLE:.0%} of the cost at most"
        saving = saving if best[figure].min() < row[figure] else "nothing"
        return f"Ranking does not pay here, since it would save {saving}. So {unranked}"
    advice = (
        f"Use {DESIGN_NAMES[row['design']]} with sets of {row['set_size']}, and measure "
        f"{row['n']:,} units."
    )
    if plain["design"] != "srs":
        return advice
    if has_budget:
        narrow, wide = (show(r["margin"], row["margin"]) for r in (row, plain))
        gain = f"The margin is then {narrow}, where the same budget gives {wide} without ranking."
    else:
        gain = (
            f"That costs {_amount(row['cost'])}, which is {1 - row['cost'] / plain['cost']:.0%} "
            f"less than without ranking, when you would need {plain['n']:,} units."
        )
    shown, least = shown_plan(best)[figure], best[figure].idxmin()
    if shown[least] != shown[row.name]:
        name = DESIGN_NAMES[best["design"][least]]
        gain += f" The {name} has a slightly smaller {figure}, but is harder to carry out."
    return f"Ranking pays here. {advice} {gain}"


def describe_goal(setting: Setting, margin: float | None, budget: float | None) -> str:
    interval_options = setting.interval_options
    sides = "two-sided" if interval_options.alternative == "two-sided" else "one-sided"
    sure = f"{100 * interval_options.confidence_level:g}% {sides} confidence".replace(
        "two-sided ", ""
    )
    if setting.effect is not None:
        level = f"{100 * (1 - interval_options.confidence_level):.4g}%"
        test = f"an effect of {setting.effect:g} ({sides}, at {level})"
        goal = f"Cheapest way to {100 * setting.power:g}% power for {test}"
    elif margin is not None:
        goal = f"Cheapest way to a margin of error of {float(f'{margin:.3g}'):g} at {sure}"
    else:
        goal = f"Smallest margin of error at {sure} within a budget of {budget:g}"
    if setting.groups == 2:
        goal += " between two groups of n"
    if setting.sampling != "independent":
        goal += f", population {setting.population_size}"
    return f"{goal}, ranking correlation {setting.correlation:.2f}"


def advice_on_plan(
    setting: Setting,
    best: pd.DataFrame,
    *,
    limit: str,
    margin_as_given: float | str | None,
    margin: float | None,
    ranking_cost: float,
    may_be_finite: bool,
) -> list[Note]:
    """Return the notes on a plan. ``limit`` names what a design must fit within.

    ``may_be_finite`` is true if the population was listed or sized, yet its sets are put back.
    """
    advice = ["Your own margin has about an even chance of being wider than the one shown."]
    if setting.population.is_binary and isinstance(margin_as_given, str):
        advice.append(
            f"{margin_as_given} of the proportion is {margin:.3g}; "
            "give a number for percentage points."
        )
    if may_be_finite:
        advice.append(
            Message(
                "The population is taken to be endless, since sets are put back.",
                remedies=[Remedy("For a finite one", sampling="without_replacement")],
            )
        )
    if ranking_cost == 0:
        advice.append("Ranking is taken to be free, which favours the largest set size.")
    advice += [
        f"No {DESIGN_NAMES[name] if name != 'srs' else 'unranked'} design fits within {limit}."
        for name in PLANNED
        if name not in set(best["design"])
    ]
    return [Note(Kind.METHOD, text) for text in advice]
