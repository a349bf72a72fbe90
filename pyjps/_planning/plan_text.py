"""The sentences that go with a plan: its goal, and advice on reading it."""

import pandas as pd

from .._notes import Kind, Note
from .candidates import PLANNED
from .setting import Setting


def describe_goal(setting: Setting, margin: float | None, budget: float | None) -> str:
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
    advice = ["The margins are typical ones: about half of samples exceed them."]
    if setting.population.is_binary and isinstance(margin_as_given, str):
        advice.append(
            f"{margin_as_given} of the proportion is {margin:.3g}; "
            "give a number for percentage points."
        )
    if may_be_finite:
        advice.append(
            "The population is taken to be endless, since sets are put back. For a finite one, "
            "give sampling='without_replacement' (--sampling without_replacement)."
        )
    if ranking_cost == 0:
        advice.append("Ranking is taken to be free, which favours the largest set size.")
    advice += [
        f"No {name} design fits within {limit}."
        for name in PLANNED
        if name not in set(best["design"])
    ]
    return [Note(Kind.METHOD, text) for text in advice]
