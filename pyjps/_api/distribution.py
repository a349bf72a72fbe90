"""The distribution function and its quantiles."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, Unpack, overload

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import _checks as check
from .._arguments import public
from .._arrays import Array, blocks, evenly_spaced
from .._checks import Seed
from .._errors import InputError, NoSpreadError
from .._estimators.base import invert
from .._fits.base import Fit
from .._fits.fitting import fit_sample
from .._fits.method_table import Method, MethodOptions
from .._fits.simple import one_sample
from .._inference.diagnostics.rank_checks import perfect_ranking_notes
from .._inference.intervals.options import Alternative, Interval, IntervalOptions, StandardError
from .._notes import note_texts
from .._plots import MOST_POINTS, draw_cdf
from .._results import Estimate, Estimates, Result
from .._samples.composite import AnySample
from .._samples.sample import Sample
from .._targets import TARGETS, distribution, estimation
from .._types import Count, Numbers

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _thresholds(t: Numbers) -> Array:
    try:
        array = np.asarray(t, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"t must be a number or an array of numbers, not {t!r}") from None
    if np.isnan(array).any():
        raise InputError("t has a missing value")
    return array


class CDF(Result):
    """An estimated distribution function: a step function with a jump at each measured value.

    Attributes
    ----------
    values
        The distinct measured values, in increasing order.
    probabilities
        The estimate at each of them.
    """

    def __init__(
        self,
        fit: Fit,
        method: str,
        confidence_level: float,
        interval: str = "auto",
        seed: int = 0,
        name: str | None = None,
    ) -> None:
        y, cdf = fit.cdf_steps()
        self._seed, self._name, self._exact = seed, name, fit.exact_ranks(interval)
        self._fit, self._n = fit, y.shape[1]
        self._known_sizes: Array | None = None
        ends = np.append(np.diff(y[0]) > 0, True)
        self.values: Array = y[0, ends]
        self.probabilities: Array = cdf[0, ends]
        self.method, self.confidence_level = method, confidence_level
        self.notes, self.warnings = (
            note_texts(fit.notes)["notes"],
            note_texts(fit.notes)["warnings"],
        )

    @overload
    def evaluate(self, t: float) -> float: ...
    @overload
    def evaluate(self, t: Sequence[float] | Array) -> Array: ...
    @overload
    def evaluate(self, t: ArrayLike) -> float | Array: ...

    @public
    def evaluate(self, t: Numbers) -> float | Array:
        """The estimate of P(Y <= t): a float, or an array shaped like ``t``."""
        probabilities = np.append(0.0, self.probabilities)[
            np.searchsorted(self.values, _thresholds(t), "right")
        ]
        return probabilities if np.ndim(probabilities) else float(probabilities)

    __call__ = evaluate

    @public
    def strata(self, t: Numbers) -> Array:
        """Each stratum's CDF at ``t``, on a new last axis of length H.

        An empty stratum takes the overall value, or its neighbours' where order is imposed.
        ``restricted`` and ``auto`` fit each threshold on its own, so one stratum's values can
        dip as t grows.
        """
        points, fit = _thresholds(t), one_sample(self._fit, "the CDF of each rank")
        pieces = [fit.rank_cdfs(points.ravel()[part]) for part in blocks(points.size, fit.width)]
        return np.concatenate(pieces or [np.empty((0, 0))]).reshape(*points.shape, -1)

    @overload
    def quantile(self, p: float) -> float: ...
    @overload
    def quantile(self, p: Sequence[float] | Array) -> Array: ...

    @public
    def quantile(self, p: Numbers) -> float | Array:
        """The inverse, with the midpoint where the function equals p on an interval.

        Several p give an array.
        """
        steps = self.values[None], self.probabilities[None]
        quantiles = np.array([invert(*steps, level)[0] for level in check.levels(p)])
        return quantiles if check.is_several(p) else float(quantiles[0])

    @property
    def _has_band(self) -> bool:
        try:
            self._sizes()
        except NoSpreadError:
            return False
        return True

    def _sizes(self) -> Array:
        if self._known_sizes is None:
            self._fit.require_replication()
            self._known_sizes = distribution.interpolated_sizes(self._fit, self.values)
        return self._known_sizes

    @public
    def band(
        self,
        t: Numbers | None = None,
        *,
        confidence_level: float | None = None,
        simultaneous: bool = False,
    ) -> pd.DataFrame:
        """The estimate with its standard error and limits, at ``t`` or at each measured value.

        By default each limit holds at its own point, like that of a proportion. With
        ``simultaneous=True`` the band holds everywhere at once; it is Kolmogorov's, claims no
        gain from the ranks, and so is conservative. With ``interval="exact"`` it is the moment
        estimate plus and minus a simulated constant, and gains from the ranks.
        """
        level = self.confidence_level if confidence_level is None else confidence_level
        level = check.fraction(level, "confidence_level")
        by_kolmogorov = check.flag(simultaneous, "simultaneous") and self._exact is None
        p = np.append(0.0, self.probabilities)
        columns = distribution.band(self._fit, p, self._sizes(), level, by_kolmogorov)
        points = self.values if t is None else _thresholds(t).ravel()
        at = np.searchsorted(self.values, points, "right")
        columns = {name: column[at] for name, column in columns.items()}
        if self._exact is not None:
            seed = self._seed if simultaneous else None
            columns["low"], columns["high"] = distribution.exact_band(
                self._exact, points, level, seed
            )
        return pd.DataFrame({"value": points} | columns)

    def to_frame(self) -> pd.DataFrame:
        if not self._has_band:
            return pd.DataFrame({"value": self.values, "estimate": self.probabilities})
        return self.band()

    def to_dict(self) -> dict[str, Any]:
        columns: Mapping[str, Any] = self.to_frame().to_dict("list")
        return {"method": self.method, **columns, **self._remarks()}

    @public
    def plot(
        self, ax: "Axes | None" = None, *, band: bool = True, simultaneous: bool = False
    ) -> "Axes":
        """Draw the function and its band. Needs matplotlib."""
        return self._plot(ax, band, simultaneous, self.values)

    def _plot(self, ax: "Axes | None", band: bool, simultaneous: bool, span: Array) -> "Axes":
        """A little past the range of ``span``."""
        pad = 0.05 * (np.ptp(span) or 1)
        values = self.values[evenly_spaced(len(self.values), MOST_POINTS)]
        x = np.concatenate([[span.min() - pad], values, [span.max() + pad]])
        if not band or not self._has_band:
            return draw_cdf(
                pd.DataFrame({"value": x, "estimate": self(x)}), self.method, None, self._name, ax
            )
        kind = "simultaneous" if simultaneous else "pointwise"
        label = f"{100 * self.confidence_level:g}% {kind} band"
        return draw_cdf(self.band(x, simultaneous=simultaneous), self.method, label, self._name, ax)

    def _headline(self) -> str:
        return f"Distribution function ({self.method}, n = {self._n})"

    def _tables(self) -> list[pd.DataFrame]:
        shown = evenly_spaced(len(self.values), 20)
        return [
            pd.DataFrame(
                {"value": self.values[shown], "estimate": self.probabilities[shown].round(4)}
            )
        ]


@public
def cdf(
    sample: AnySample,
    *,
    method: Method = "auto",
    confidence_level: float = 0.95,
    interval: Literal["auto", "exact"] = "auto",
    rng: Seed = None,
    **options: Unpack[MethodOptions],
) -> CDF:
    """Estimate the distribution function, by applying a method of `mean` at every threshold.

    ``precision_weight`` and ``min_variance`` give none. ``interval="exact"`` gives a band that
    assumes perfect ranking; it is the default of ``"moment"`` and ``"likelihood"``, which apply
    when a rank was never measured. ``rng`` seeds its simultaneous form, which is otherwise the
    same on every call.

    >>> fat = [8.3, 14.7, 18.7, 19.2, 20.4, 21.8, 29.0, 31.6, 32.9, 33.6]
    >>> F = cdf(Sample(fat, [2, 1, 3, 4, 4, 2, 3, 4, 4, 3], set_size=4), method="restricted")
    >>> round(F.evaluate(18.7), 3), F.strata(18.7).round(2)
    (0.432, array([0.9 , 0.48, 0.32, 0.03]))
    """
    generator, seed = check.generator(rng), 0
    fit = fit_sample(sample, TARGETS["cdf"], method, options)
    is_exact = fit.exact_ranks(check.choice(interval, "interval", ("auto", "exact"))) is not None
    if is_exact and isinstance(sample, Sample):
        fit.notes += perfect_ranking_notes(sample)
        seed = 0 if rng is None else int(generator.integers(2**62))
    return CDF(
        fit,
        method,
        check.fraction(confidence_level, "confidence_level"),
        interval,
        seed,
        sample.name,
    )


@overload
def quantile(
    sample: AnySample,
    p: float = ...,
    *,
    method: Method = ...,
    confidence_level: float = ...,
    alternative: Alternative = ...,
    interval: Interval | None = ...,
    standard_error: StandardError = ...,
    n_resamples: Count = ...,
    rng: Seed = ...,
    **options: Unpack[MethodOptions],
) -> Estimate: ...
@overload
def quantile(
    sample: AnySample,
    p: Sequence[float] | Array,
    *,
    method: Method = ...,
    confidence_level: float = ...,
    alternative: Alternative = ...,
    interval: Interval | None = ...,
    standard_error: StandardError = ...,
    n_resamples: Count = ...,
    rng: Seed = ...,
    **options: Unpack[MethodOptions],
) -> Estimates: ...


@public
def quantile(
    sample: AnySample,
    p: Numbers = 0.5,
    *,
    method: Method = "auto",
    confidence_level: float = 0.95,
    alternative: Alternative = "two-sided",
    interval: Interval | None = "auto",
    standard_error: StandardError = "auto",
    n_resamples: Count = 1999,
    rng: Seed = None,
    **options: Unpack[MethodOptions],
) -> Estimate | Estimates:
    """Estimate the p-th quantile by inverting `cdf` (Ozturk 2017, section 3; R's type 2).

    The default interval is Woodruff's: it inverts an interval for the CDF at the estimate. A
    side that the sample is too small to bound is infinite. ``interval="percentile"`` is
    Ozturk's bootstrap. ``interval="exact"`` gives two of the measured values, and assumes perfect
    ranking; with ``alternative="less"`` that is an upper tolerance limit.

    One p gives an `Estimate`, and a list of them `Estimates`. Each interval holds on its own.

    >>> quantile(Sample([1, 2, 4, 5], [1, 1, 2, 2], set_size=2), 0.5, interval=None).estimate
    3.0
    >>> quantile(Sample([1, 2, 4, 5], [1, 1, 2, 2], 2), [0.1, 0.5], interval=None).estimate
    array([1., 3.])
    """
    interval_options = IntervalOptions.checked(
        interval, confidence_level, standard_error, n_resamples, alternative
    )
    target = TARGETS["quantile"]
    fit = fit_sample(sample, target, method, options)
    results = Estimates(
        estimation.estimate(target, fit, method, interval_options, rng, level)
        for level in check.levels(p)
    )
    return results if check.is_several(p) else results[0]
