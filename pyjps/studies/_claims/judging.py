"""Statements about computed figures, and their statuses."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._comparison import STANDARD_ERRORS
from .._study import EXTRAS, Cell

if TYPE_CHECKING:
    from pandas.api.typing import SeriesGroupBy


Selection = str | float | Sequence[str | float] | Callable[[pd.Index], ArrayLike]
"""One value of a key, several values, or a test of its values."""

FIELDS = ["claim", "holds", "fails", "too_close", "status", "reason"]
_NOT_KEYS = ("computed", "monte_carlo_se", *EXTRAS)


@dataclass(frozen=True)
class Figures:
    """Values by setting, with Monte Carlo errors. Different values count as independent."""

    value: pd.Series
    error: pd.Series

    @classmethod
    def of(cls, cells: list[Cell], as_misprinted: bool = False) -> "Figures":
        keys = pd.DataFrame([{k: v for k, v in c.items() if k not in _NOT_KEYS} for c in cells])
        pairs = [(cell["computed"], cell["monte_carlo_se"]) for cell in cells]
        if as_misprinted:
            pairs = [c.get("as_misprinted", pair) for c, pair in zip(cells, pairs, strict=True)]
        table = pd.DataFrame(pairs, pd.MultiIndex.from_frame(keys.assign(_=0)), dtype=float)
        return cls(table[0], table[1])

    def _map(self, change: Callable[[pd.Series], pd.Series]) -> "Figures":
        return Figures(change(self.value), change(self.error))

    def __call__(self, quantity: Selection | None = None, /, **keys: Selection) -> "Figures":
        """Select the figures whose keys have these values.

        A key that is given one value is dropped from the result; one that is given several values,
        or a test, is kept.
        """
        selected = self
        for name, wanted in (keys if quantity is None else {"quantity": quantity, **keys}).items():
            selected = selected._select(name, wanted)
        return selected

    def _select(self, name: str, wanted: Selection) -> "Figures":
        level = self.value.index.get_level_values(name)
        if callable(wanted) or isinstance(wanted, list | tuple):
            chosen = wanted(level) if callable(wanted) else level.isin(wanted)
            return self._map(lambda series: series[chosen])
        return self._map(lambda series: series[level == wanted].droplevel(name))

    def where(self, test: Callable[[pd.DataFrame], pd.Series]) -> "Figures":
        chosen = np.asarray(test(self.value.index.to_frame()))
        return self._map(lambda series: series[chosen])

    def __sub__(self, other: "Figures | float") -> "Figures":
        if not isinstance(other, Figures):
            return Figures(self.value - other, self.error)
        return Figures(self.value - other.value, (self.error**2 + other.error**2) ** 0.5)

    def __rsub__(self, other: float) -> "Figures":
        return Figures(other - self.value, self.error)

    def __abs__(self) -> "Figures":
        return Figures(self.value.abs(), self.error)

    def __truediv__(self, other: "Figures") -> "Figures":
        ratio = self.value / other.value
        return Figures(
            ratio, (self.error**2 + (ratio * other.error) ** 2) ** 0.5 / other.value.abs()
        )

    def _grouped_over(self, series: pd.Series, names: tuple[str, ...]) -> "SeriesGroupBy":
        return series.groupby(
            [name for name in series.index.names if name not in names], sort=False
        )

    def mean(self, *over: str) -> "Figures":
        squares = self._grouped_over(self.error**2, over)
        return Figures(
            self._grouped_over(self.value, over).mean(), squares.sum() ** 0.5 / squares.size()
        )

    def largest(self, *over: str) -> "Figures":
        places = self._grouped_over(self.value, over).idxmax()
        return self._map(lambda series: series[places.tolist()].set_axis(places.index))

    def rises(self, name: str, order: Iterable[str | float]) -> list["Figures"]:
        """Return the change at each step as the key ``name`` takes the values in ``order``."""
        at = [self._select(name, value) for value in order]
        return [after - before for before, after in pairwise(at)]


class Verdict(NamedTuple):
    """The cases in which a claim clearly holds, clearly fails, and is too close to tell."""

    holds: int
    fails: int
    too_close: int
    status: str
    worst: float
    """By how much it fails, at most."""


@dataclass(frozen=True)
class Claim:
    text: str
    margins: Callable[[Figures], Figures | list[Figures]]
    """For each case, an amount that is positive if the claim holds there."""
    exceptions: float = 0.0
    """The share of cases in which its words allow it to fail."""
    erratum: str = ""
    """The mistake that the cells' ``as_misprinted`` make, and that could account for the claim."""

    def verdict(self, figures: Figures) -> Verdict:
        margins = self.margins(figures)
        parts = margins if isinstance(margins, list) else [margins]
        value, error = (np.hstack([getattr(p, name) for p in parts]) for name in ("value", "error"))
        assert len(value) and not np.isnan(value).any(), self.text
        reach = STANDARD_ERRORS * np.nan_to_num(error) + 1e-12
        holds, fails = int((value > reach).sum()), int((value < -reach).sum())
        status = "agrees" if 2 * holds >= len(value) and holds > fails else "undecided"
        if fails > self.exceptions * len(value):
            status = "differs"
        worst = -value[value < -reach].min(initial=0)
        return Verdict(holds, fails, len(value) - holds - fails, status, worst)


Claims = tuple[Claim, ...]
NEARLY_ALL, MOST = 0.1, 0.5


def _row(claim: Claim, figures: Figures, cells: list[Cell]) -> list[object]:
    verdict, reasons = claim.verdict(figures), []
    status = verdict.status
    if status == "differs":
        reasons.append(f"As we read it, it misses by up to {verdict.worst:.2g}.")
    if status != "agrees" and verdict.fails and claim.erratum:
        misprinted = claim.verdict(Figures.of(cells, as_misprinted=True))
        if status == "differs" and misprinted.status == "agrees":
            status = "erratum"
        reasons.append(
            f"{claim.erratum} With that mistake made, it holds in {misprinted.holds} and fails in "
            f"{misprinted.fails}."
        )
    if any(cell.get("stand_in") for cell in cells):
        reasons.append("On other data than the paper's.")
    return [claim.text, verdict.holds, verdict.fails, verdict.too_close, status, " ".join(reasons)]


def judged(claims: Claims, cells: list[Cell]) -> pd.DataFrame:
    figures = Figures.of(cells) if claims else None
    return pd.DataFrame(
        [_row(claim, figures, cells) for claim in claims if figures], columns=FIELDS
    )


def overall(claims: pd.DataFrame) -> str:
    """Return a figure's status from the statuses of its claims.

    It differs if any claim does, and is otherwise an erratum if any claim is. Failing those, it
    agrees if at least half of the claims agree, and is undecided if not.
    """
    counts = Counter(claims["status"])
    for status in (status for status in ("differs", "erratum") if counts[status]):
        return status
    return "agrees" if counts["agrees"] >= counts["undecided"] else "undecided"
