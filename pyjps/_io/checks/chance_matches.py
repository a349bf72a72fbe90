"""The probability that a real unit would equal a summary statistic of the other rows.

A row that equals the mean or the total of the others may be a summary. The smaller this
probability is, the stronger is the evidence that it is one.
"""

import math
from decimal import Decimal

import numpy as np

from ..._arrays import Array

_EXTREMES = ("minimum", "maximum")


def _last_digit_place(value: float) -> float:
    """The place of a number's last digit: 0.1 for 14.2."""
    exponent = Decimal(f"{value:.12g}").normalize().as_tuple().exponent
    return 10.0 ** min(max(int(exponent), -150), 0)  # a smaller one could not be divided by


def _summary_statistics(block: Array, marked: bool) -> dict[str, float]:
    """Compute the usual summaries of a column, and the rarer ones too if ``marked``."""
    spread = float(block.std(ddof=1))
    statistics = {"mean": float(block.mean()), "standard deviation": spread}
    if np.count_nonzero(block) > 1:
        statistics["total"] = float(block.sum())
    if marked:
        statistics["count"] = len(block)
        statistics["median"] = float(np.median(block))
        statistics["variance"], statistics["standard error"] = spread**2, spread / len(block) ** 0.5
        statistics["minimum"], statistics["maximum"] = float(block.min()), float(block.max())
    return statistics


def _match_probabilities(
    value: float, block: Array, marked: bool, share_equal: float
) -> dict[str, float]:
    """For each statistic that the value equals, give the probability that a unit would equal it.

    ``share_equal`` is the share of the other rows that have this very value.
    """
    value_precision = _last_digit_place(value)
    block_precision = min(map(_last_digit_place, block[:50]))
    statistics = _summary_statistics(block, marked)
    scale = max(statistics["standard deviation"], block_precision)
    distance = min(abs(value - statistics["mean"]) / scale, 1e6)
    density = 0.4 / scale / (1 + distance**2 / 3) ** 2  # Student's t on 3 degrees of freedom
    probabilities = {}
    for name, statistic in statistics.items():
        discrepancy = abs(value - statistic)
        if name in _EXTREMES:
            # An extreme is always among the values, so only its ties show it to be common.
            ties = (np.count_nonzero(block == value) - 1) / len(block)
            if discrepancy == 0:
                probabilities[name] = min(
                    max(density * _rounding_interval(block, block_precision), ties), 1.0
                )
            continue
        # A total of unrounded values need not be the total of the rounded ones.
        slack = (
            max(value_precision, block_precision * len(block) ** 0.5)
            if name == "total" and block_precision < 1
            else value_precision
        )
        if discrepancy <= 0.501 * slack:
            probabilities[name] = min(
                max(
                    density * max(2 * discrepancy, min(value_precision, block_precision)),
                    share_equal,
                ),
                1.0,
            )
    return probabilities


def _rounding_interval(block: Array, step: float) -> float:
    """What the values are rounded to, which may be coarser than their last digit: 5, or 0.5."""
    multiples = np.round(block[:50] / step)
    if np.abs(multiples).max() > 1e15:
        return step
    return step * max(math.gcd(*map(int, multiples)), 1)


def best_match(row: Array, block: Array, marked: bool, shares_equal: Array) -> tuple[float, str]:
    """Find the statistic of ``block`` that a row equals in every column that it fills.

    Return the probability that a real unit would do so, and the statistic's name; or infinity and
    an empty name if there is none. The rarer statistics are tried only if the row is ``marked``,
    which means that there is some other sign that it is a summary.
    """
    by_column = []
    for value, column, share in zip(row, block.T, shares_equal, strict=True):
        column = column[~np.isnan(column)]
        if not np.isnan(value):
            if len(column) < (2 if len(row) > 1 else 3):
                return np.inf, ""
            by_column.append(_match_probabilities(value, column, marked, share))
            if not by_column[-1]:
                return np.inf, ""
    shared = (
        [name for name in by_column[0] if all(name in probabilities for probabilities in by_column)]
        if by_column
        else []
    )
    return min(
        ((math.prod(probabilities[n] for probabilities in by_column), n) for n in shared),
        default=(np.inf, ""),
    )


def closing_statistics(numbers: Array, count: int) -> tuple[float, list[str]]:
    """Test whether each of the last ``count`` rows is a different statistic of those above.

    Return the probability that real units would match so, and the names of the statistics.
    """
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
    """Say whether a match with this statistic is enough to refuse a row.

    A minimum or a maximum is not, because real units tie at a limit of detection or at the top of a
    scale.
    """
    return name not in _EXTREMES
