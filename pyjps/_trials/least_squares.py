"""Treatment and block effects, fitted to the plots' means."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from .._arrays import Array
from .._errors import NotApplicableError

MOST_EXACT_P_VALUES = 60
"""The studentized range is slow, so the p-values of more pairs than this are interpolated."""


class AdditiveFit(NamedTuple):
    means: Array
    """Each treatment's, averaged over all the blocks."""
    coefficients: Array
    """Each of those means as a combination of the values: (treatments, values)."""
    anova: pd.DataFrame

    @property
    def df(self) -> int:
        return int(self.anova["df"].iloc[-1])

    @property
    def residual_variance(self) -> float:
        return float(self.anova["mean_square"].iloc[-1])

    def covariance(self, variances: Array | float) -> Array:
        """Return that of the means, if the values are independent and have these variances."""
        return (self.coefficients * variances) @ self.coefficients.T


def _residual_squares(design: Array, y: Array) -> float:
    return float(np.sum((y - design @ np.linalg.lstsq(design, y)[0]) ** 2))


def fit_additive(y: Array, treatments: Array, blocks: Array) -> AdditiveFit:
    """Both factors are numbered from 0. Treatments are tested after blocks are allowed for."""
    of_treatments, of_blocks = (np.eye(codes.max() + 1)[codes] for codes in (treatments, blocks))
    count = of_treatments.shape[1]
    # The blocks' effects sum to zero, so each treatment's coefficient is its adjusted mean.
    design = np.hstack([of_treatments, of_blocks[:, :-1] - of_blocks[:, -1:]])
    if np.linalg.matrix_rank(design) < design.shape[1]:
        raise NotApplicableError(
            "some treatments share no block with the others, so their effects cannot be told from "
            "those of the blocks"
        )
    if len(y) == design.shape[1]:
        raise NotApplicableError(
            "the plots leave no degrees of freedom for the error. Treatments are judged against "
            "the variation between plots, so they need replicate plots, in different blocks if "
            "there are blocks; more units in one plot are not replicates"
        )
    centred = y - y.mean()
    total, after_blocks = centred @ centred, _residual_squares(of_blocks, centred)
    residual = _residual_squares(design, centred)
    if residual <= 1e-20 * total:
        raise NotApplicableError("the plots' means fit the model exactly, which gives no error")
    anova = pd.DataFrame(
        {
            "source": ["blocks", "treatments", "residual"],
            "df": [design.shape[1] - count, count - 1, len(y) - design.shape[1]],
            "sum_of_squares": np.maximum(
                [total - after_blocks, after_blocks - residual, residual], 0
            ),
        }
    )
    anova = anova[anova["df"] > 0].reset_index(drop=True)
    anova["mean_square"] = anova["sum_of_squares"] / anova["df"]
    df, variance = anova["df"].iloc[-1], anova["mean_square"].iloc[-1]
    anova["F"] = anova["mean_square"].iloc[:-1] / variance
    anova["p_value"] = fdtrc(anova["df"], df, anova["F"])
    coefficients = np.linalg.solve(design.T @ design, design.T)[:count]
    return AdditiveFit(y.mean() + coefficients @ centred, coefficients, anova)


def _range_tail(q: Array, count: int, df: int) -> Array:
    from scipy.interpolate import CubicSpline
    from scipy.stats import studentized_range

    if len(q) <= MOST_EXACT_P_VALUES:
        return studentized_range.sf(q, count, df)
    grid = np.linspace(0, np.log1p(q.max()) + 1e-9, MOST_EXACT_P_VALUES)
    tails = np.maximum(studentized_range.sf(np.expm1(grid), count, df), 1e-12)
    return np.minimum(np.exp(CubicSpline(grid, np.log(tails))(np.log1p(q))), 1)


@lru_cache(maxsize=64)
def tukey_multiplier(level: float, count: int, df: int) -> float:
    """Return how many standard errors apart two of ``count`` means must be to differ."""
    from scipy.stats import studentized_range

    return float(studentized_range.ppf(level, count, df) / np.sqrt(2))


class Differences(NamedTuple):
    """Each row's treatment minus each column's."""

    estimate: Array
    standard_error: Array
    margin: Array
    """Of Tukey's intervals, with Kramer's allowance for unequal errors."""
    df: int

    @classmethod
    def of(cls, fit: AdditiveFit, covariance: Array, level: float) -> "Differences":
        variances = np.diag(covariance)
        error = np.sqrt(variances[:, None] + variances - 2 * covariance)
        margin = tukey_multiplier(level, len(variances), fit.df) * error
        return cls(fit.means[:, None] - fit.means, error, margin, fit.df)

    @property
    def are_significant(self) -> Array:
        return np.abs(self.estimate) > self.margin

    def to_frame(self, names: list[str]) -> pd.DataFrame:
        """List each later treatment minus each earlier one, with its p-value."""
        second, first = np.triu_indices(len(names), 1)
        estimate, error = self.estimate[first, second], self.standard_error[first, second]
        return pd.DataFrame(
            {
                "first": np.array(names)[first],
                "second": np.array(names)[second],
                "estimate": estimate,
                "standard_error": error,
                "low": estimate - self.margin[first, second],
                "high": estimate + self.margin[first, second],
                "p_value": _range_tail(np.sqrt(2) * np.abs(estimate) / error, len(names), self.df),
            }
        )
