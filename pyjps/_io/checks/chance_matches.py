"""How seldom a unit would happen to equal a statistic of the other rows."""

import math
from decimal import Decimal

import numpy as np

from ..._arrays import Array

_EXTREMES = ("minimum", "maximum")


def _step(value: float) -> float:
    """The place of a number's last digit: 0.1 for 14.2."""
    exponent = Decimal(f"{value:.12g}").normalize().as_tuple().exponent
    return 10.0 ** min(max(int(exponent), -150), 0)  # a smaller one could not be divided by


def _statistics(block: Array, marked: bool) -> dict[str, float]:
    spread = float(block.std(ddof=1))
    found = {"mean": float(block.mean()), "standard deviation": spread}
    if np.count_nonzero(block) > 1:
        found["total"] = float(block.sum())
    if marked:
        found["count"] = len(block)
        found["median"] = float(np.median(block))
        found["variance"], found["standard error"] = spread**2, spread / len(block) ** 0.5
        found["minimum"], found["maximum"] = float(block.min()), float(block.max())
    return found


def _chances(value: float, block: Array, marked: bool, often: float) -> dict[str, float]:
    """For each statistic of the block that the value equals, the chance that a unit would.

    ``often`` is the share of the other rows that have this very value.
    """
    own, usual = _step(value), min(map(_step, block[:50]))
    statistics = _statistics(block, marked)
    scale = max(statistics["standard deviation"], usual)
    distance = min(abs(value - statistics["mean"]) / scale, 1e6)
    density = 0.4 / scale / (1 + distance**2 / 3) ** 2  # Student's t on 3 degrees of freedom
    found = {}
    for name, statistic in statistics.items():
        miss = abs(value - statistic)
        if name in _EXTREMES:
            # An extreme is always among the values, so only its ties show it to be common.
            ties = (np.count_nonzero(block == value) - 1) / len(block)
            if miss == 0:
                found[name] = min(max(density * _spacing(block, usual), ties), 1.0)
            continue
        # A total of unrounded values need not be the total of the rounded ones.
        slack = max(own, usual * len(block) ** 0.5) if name == "total" and usual < 1 else own
        if miss <= 0.501 * slack:
            found[name] = min(max(density * max(2 * miss, min(own, usual)), often), 1.0)
    return found


def _spacing(block: Array, step: float) -> float:
    """What the values are rounded to, which may be coarser than their last digit: 5, or 0.5."""
    multiples = np.round(block[:50] / step)
    if np.abs(multiples).max() > 1e15:
        return step
    return step * max(math.gcd(*map(int, multiples)), 1)


def best_match(row: Array, block: Array, marked: bool, often: Array) -> tuple[float, str]:
    """The statistic that a row holds in every column it fills, and the chance of that.

    The less usual statistics are tried only if the row is ``marked`` by something else.
    """
    found = []
    for value, column, share in zip(row, block.T, often, strict=True):
        column = column[~np.isnan(column)]
        if not np.isnan(value):
            if len(column) < (2 if len(row) > 1 else 3):
                return np.inf, ""
            found.append(_chances(value, column, marked, share))
            if not found[-1]:
                return np.inf, ""
    shared = [name for name in found[0] if all(name in one for one in found)] if found else []
    return min(((math.prod(one[n] for one in found), n) for n in shared), default=(np.inf, ""))


def closing_statistics(numbers: Array, count: int) -> tuple[float, list[str]]:
    """The statistics of the rows above that the last few rows hold, one each, and the chance."""
    block = numbers[:-count]
    matches = []
    for row in numbers[-count:]:
        matches.append(best_match(row, block, True, (block == row).mean(axis=0)))
        if not matches[-1][1]:
            return np.inf, []
    names = [name for _, name in matches]
    chance = math.prod(chance for chance, _ in matches)
    return (chance, names) if len(set(names)) == count else (np.inf, [])


def is_certain(name: str) -> bool:
    """Whether a match can be trusted. Units do tie at a limit of detection, or a scale's top."""
    return name not in _EXTREMES
