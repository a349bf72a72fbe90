"""The distribution function and its quantiles."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, Literal, Unpack

import numpy as np
import pandas as pd

from .. import _checks as check
from .._arrays import Array, blocks, evenly_spaced
from .._checks import Seed
from .._data.units import Units
from .._errors import InputError
from .._estimators.base import invert
from .._estimators.moment_likelihood import moment_steps
from .._fits.method_table import Method, MethodOptions
from .._fits.simple import Fit, Strata
from .._inference.diagnostics.rank_checks import perfect_ranking_notes
from .._inference.diagnostics.sample_checks import require_two_units
from .._inference.intervals import exact, proportions
from .._inference.intervals.mean import Alternative, Interval, IntervalOptions, StandardError
from .._notes import note_texts
from .._plots import MOST_POINTS, draw_cdf
from .._results import Estimates, Result
from .._samples.composite import Stratified
from .._samples.sample import Sample, units_of
from .analyses import analysis_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

BAND_POINTS = 200
"""The most thresholds at which a band's effective sample size is worked out.

It is interpolated between them. A large sample's varies smoothly, so gets fewer.
"""


def _thresholds(t: Any) -> Array:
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
        fit: Fit | Strata,
        method: str,
        confidence_level: float,
        interval: str = "auto",
        seed: int = 0,
        name: str | None = None,
    ) -> None:
        y, cdf = fit.cdf_steps()
        self._seed, self._name, self._exact = seed, name, None
        if fit.is_exact(interval) and isinstance(fit, Fit):
            self._exact = exact.first_ranker(fit.units)
        self._fit, self._n = fit, y.shape[1]
        self._parts = fit.fits if isinstance(fit, Strata) else [fit]
        self._has_band = all(part.units.n > 1 for part in self._parts)
        self._known_sizes: Array | None = None
        ends = np.append(np.diff(y[0]) > 0, True)
        self.values: Array = y[0, ends]
        self.probabilities: Array = cdf[0, ends]
        self.method, self.confidence_level = method, confidence_level
        self.notes, self.warnings = (
            note_texts(fit.notes)["notes"],
            note_texts(fit.notes)["warnings"],
        )

    def evaluate(self, t: Any) -> Any:
        """The estimate of P(Y <= t): a float, or an array shaped like ``t``."""
        found = np.append(0.0, self.probabilities)[
            np.searchsorted(self.values, _thresholds(t), "right")
        ]
        return found if np.ndim(found) else float(found)

    __call__ = evaluate

    def strata(self, t: Any) -> Array:
        """Each stratum's CDF at ``t``, on a new last axis of length H.

        An empty stratum takes the overall value, or its neighbours' where order is imposed.
        ``restricted`` and ``auto`` fit each threshold on its own, so one stratum's values can
        dip as t grows.
        """
        points = _thresholds(t)
        found = [self._fit.strata(points.ravel()[part]) for part in self._blocks(points.size)]
        return np.concatenate(found or [np.empty((0, 0))]).reshape(*points.shape, -1)

    def _blocks(self, count: int) -> Iterator[slice]:
        return blocks(count, sum(fit.units.n * fit.units.width for fit in self._parts))

    def quantile(self, p: Any) -> Any:
        """The inverse, with the midpoint where the function equals p on an interval.

        Several p give an array.
        """
        steps = self.values[None], self.probabilities[None]
        found = np.array([invert(*steps, level)[0] for level in check.levels(p)])
        return found if check.is_several(p) else float(found[0])

    def _sizes(self) -> Array:
        """The effective sample size below the data, then at each value."""
        count = len(self.values)
        most = BAND_POINTS if self._n <= 10_000 else BAND_POINTS // 8
        grid = evenly_spaced(count + 1, most)
        if self._known_sizes is None:
            points = np.append(-np.inf, self.values)[grid]
            sizes = [
                self._fit.effective_size_at(points[part]) for part in self._blocks(len(points))
            ]
            self._known_sizes = np.interp(np.arange(count + 1), grid, np.concatenate(sizes))
        return self._known_sizes

    def band(
        self, t: Any = None, *, confidence_level: float | None = None, simultaneous: bool = False
    ) -> pd.DataFrame:
        """The estimate with its standard error and limits, at ``t`` or at each measured value.

        By default each limit holds at its own point, like that of a proportion. With
        ``simultaneous=True`` the band holds everywhere at once; it is Kolmogorov's, claims no
        gain from the ranks, and so is conservative. With ``interval="exact"`` it is the moment
        estimate plus and minus a simulated constant, and gains from the ranks.
        """
        level = self.confidence_level if confidence_level is None else confidence_level
        level = check.fraction(level, "confidence_level")
        for fit in self._parts:
            require_two_units(fit.units)
        p, sizes = np.append(0.0, self.probabilities), self._sizes()
        low, high = proportions.wilson(p, sizes, IntervalOptions(confidence_level=level))
        error = proportions.standard_error(p, sizes, low, high)
        if check.flag(simultaneous, "simultaneous") and self._exact is None:
            from scipy.stats import kstwo

            weights = self._fit.unit_weights()
            reach = kstwo.ppf(level, max(1, int(1 / np.sum(weights**2) + 1e-9)))
            low, high = np.maximum(p - reach, 0), np.minimum(p + reach, 1)
        columns = {
            "estimate": p,
            "standard_error": error,
            "low": np.minimum.accumulate(low[::-1])[::-1],
            "high": np.maximum.accumulate(high),
        }
        points = self.values if t is None else _thresholds(t).ravel()
        at = np.searchsorted(self.values, points, "right")
        columns = {name: column[at] for name, column in columns.items()}
        if self._exact is not None:
            columns["low"], columns["high"] = self._exact_limits(
                self._exact, points, level, simultaneous
            )
        return pd.DataFrame({"value": points} | columns)

    def _exact_limits(
        self, units: Units, points: Array, level: float, simultaneous: bool
    ) -> tuple[Array, Array]:
        below, counts = np.sort(units.y[0]).searchsorted(points, "right"), units.counts[0]
        if not simultaneous:
            return exact.cdf_limits(below, counts, (1 - level) / 2)
        reach = exact.band_reach(counts, level, np.random.default_rng(self._seed))
        centre = moment_steps(counts)[below]
        return np.maximum(centre - reach, 0), np.minimum(centre + reach, 1)

    def to_frame(self) -> pd.DataFrame:
        if not self._has_band:
            return pd.DataFrame({"value": self.values, "estimate": self.probabilities})
        return self.band()

    def to_dict(self) -> dict[str, Any]:
        columns: Mapping[str, Any] = self.to_frame().to_dict("list")
        return {"method": self.method, **columns, **self._remarks()}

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


def cdf(
    sample: Sample | Stratified,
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
    fit = analysis_of("cdf", sample, method, options).fit
    if fit.is_exact(check.choice(interval, "interval", ("auto", "exact"))):
        fit = fit._replace(notes=fit.notes + perfect_ranking_notes(units_of(sample)))
        seed = 0 if rng is None else int(generator.integers(2**62))
    return CDF(
        fit,
        method,
        check.fraction(confidence_level, "confidence_level"),
        interval,
        seed,
        sample.name,
    )


def quantile(
    sample: Sample | Stratified,
    p: Any = 0.5,
    *,
    method: Method = "auto",
    confidence_level: float = 0.95,
    alternative: Alternative = "two-sided",
    interval: Interval | None = "auto",
    standard_error: StandardError = "auto",
    n_resamples: int | float = 1999,
    rng: Seed = None,
    **options: Unpack[MethodOptions],
) -> Any:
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
    analysis = analysis_of("quantile", sample, method, options)
    found = Estimates(analysis.result(interval_options, rng, level) for level in check.levels(p))
    return found if check.is_several(p) else found[0]
