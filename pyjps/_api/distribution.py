"""The distribution function and its quantiles."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any, Literal, Unpack, overload

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import _checks as check
from .._arguments import public
from .._arrays import Array, blocks, evenly_spaced
from .._checks import SEED, Seed
from .._errors import InputError, NoSpreadError
from .._estimators.base import invert
from .._fits.base import Fit
from .._fits.fitting import fit_sample
from .._fits.method_table import MethodOptions, method_options
from .._fits.simple import one_sample
from .._inference.diagnostics.rank_checks import perfect_ranking_notes
from .._inference.intervals.options import IntervalOptions
from .._messages import Argument
from .._notes import note_texts
from .._plots import MOST_POINTS, draw_cdf
from .._results import Estimate, Estimates, Result
from .._samples.composite import AnySample
from .._samples.domains import select
from .._samples.sample import Sample
from .._targets import TARGETS, distribution, estimation, non_detects
from .._types import Numbers
from .estimates import fit_selected
from .options import (
    INTERVAL,
    QUANTILE_LEVELS,
    Canvas,
    ConfidenceLevel,
    Data,
    EstimateOptions,
    MethodChoice,
    SelectionOptions,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _thresholds(t: Numbers) -> Array:
    try:
        array = np.asarray(t, dtype=float)
    except (TypeError, ValueError):
        raise InputError(
            Argument("t"), f" must be a number or an array of numbers, not {t!r}"
        ) from None
    if np.isnan(array).any():
        raise InputError(Argument("t"), " has a missing value")
    return array


class CDF(Result):
    """An estimated distribution function, which `cdf` returns.

    It is a step function with a jump at each measured value. Calling it is the same as `evaluate`.

    Attributes
    ----------
    values : ndarray
        The distinct measured values, in increasing order.
    probabilities : ndarray
        The estimate of P(Y <= t) at each of those values.
    method : str
        The method that was used.
    confidence_level : float
        The default confidence level of the band.
    notes : tuple of str
        Remarks on the data and the method, including the warnings.
    warnings : tuple of str
        Those of the notes that give a reason to doubt the result.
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
        texts = note_texts(fit.notes + non_detects.notes_on_distribution(fit))
        self._extremes = [
            CDF(extreme, method, confidence_level, interval, seed)
            for extreme in (fit.bounds[:2] if fit.bounds else ())
        ]
        self.notes, self.warnings = texts["notes"], texts["warnings"]

    @overload
    def evaluate(self, t: float) -> float: ...
    @overload
    def evaluate(self, t: Sequence[float] | Array) -> Array: ...
    @overload
    def evaluate(self, t: ArrayLike) -> float | Array: ...

    @public
    def evaluate(self, t: Numbers) -> float | Array:
        """Estimate P(Y <= t).

        Parameters
        ----------
        t : float or array_like
            The threshold, or several.

        Returns
        -------
        float or ndarray
            The estimate, in the shape of ``t``.
        """
        probabilities = np.append(0.0, self.probabilities)[
            np.searchsorted(self.values, _thresholds(t), "right")
        ]
        return probabilities if np.ndim(probabilities) else float(probabilities)

    __call__ = evaluate

    @public
    def strata(self, t: Numbers) -> Array:
        """Estimate each rank's own CDF. This needs one ranked sample.

        Parameters
        ----------
        t : float or array_like
            The threshold, or several.

        Returns
        -------
        ndarray
            The estimates, in the shape of ``t`` with a new last axis of length H.

        Notes
        -----
        An empty rank takes the overall value, or that of its neighbours where order is imposed. The
        methods ``"restricted"`` and ``"auto"`` fit each threshold on its own, so the values of one
        rank can dip as t grows.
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
        """Invert the function. Where it equals p on an interval, take the midpoint.

        For the default method, `pyjps.quantile` is more precise: it averages over nearby levels.

        Parameters
        ----------
        p : float or array_like
            The level of the quantile, strictly between 0 and 1, or several levels.

        Returns
        -------
        float or ndarray
            The quantile, or an array of them for several levels.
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
        """Give the estimate with its standard error and confidence limits.

        Parameters
        ----------
        t : float or array_like, optional
            The thresholds. By default they are the measured values.
        confidence_level : float, optional
            The confidence level. By default it is the one that `cdf` was given.
        simultaneous : bool, default False
            Whether the band holds at all thresholds at once. Otherwise each pair of limits holds at
            its own threshold, like those of a proportion.

        Returns
        -------
        DataFrame
            A row for each threshold, with ``value``, ``estimate``, ``standard_error``, ``low`` and
            ``high``.

        Notes
        -----
        The simultaneous band is Kolmogorov's. It claims no gain from the ranks, and so is
        conservative. With ``interval="exact"`` it is instead the moment estimate plus and minus a
        simulated constant, and does gain from the ranks.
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
        if self._fit.bounds:
            known = np.minimum(points, self.values[-1])
            high, low = (
                extreme.band(at, confidence_level=level, simultaneous=simultaneous)
                for extreme, at in zip(self._extremes, (points, known), strict=True)
            )
            columns["low"] = np.minimum(columns["low"], low["low"])
            columns["high"] = np.maximum(columns["high"], high["high"])
        return pd.DataFrame({"value": points} | columns)

    def to_frame(self) -> pd.DataFrame:
        """Return the function as a table.

        Returns
        -------
        DataFrame
            The table of `band`. If the sample gives no standard error, it has only ``value`` and
            ``estimate``.
        """
        if not self._has_band:
            return pd.DataFrame({"value": self.values, "estimate": self.probabilities})
        return self.band()

    def to_dict(self) -> dict[str, Any]:
        """Convert the function to plain Python values.

        Returns
        -------
        dict
            The method, the notes, the warnings, and a list for each column of `to_frame`.
        """
        columns: Mapping[str, Any] = self.to_frame().to_dict("list")
        return {"method": self.method, **columns, **self._remarks()}

    @public
    def plot(self, ax: Canvas = None, *, band: bool = True, simultaneous: bool = False) -> "Axes":
        """Draw the function and its confidence band. This needs matplotlib.

        Parameters
        ----------
        band : bool, default True
            Whether to draw the band.
        simultaneous : bool, default False
            Whether the band holds at all thresholds at once.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.
        """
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

    def _tables(self) -> dict[str, pd.DataFrame]:
        shown = evenly_spaced(len(self.values), 20)
        values = [f"{value:.7g}" for value in self.values[shown]]
        shares = [f"{share:.3f}" for share in self.probabilities[shown]]
        return {"": pd.DataFrame({"value": values, "share at or below": shares})}


BandInterval = Literal["auto", "exact"]


class CdfOptions(SelectionOptions, MethodChoice, MethodOptions, total=False):
    confidence_level: ConfidenceLevel
    interval: Annotated[BandInterval, INTERVAL]
    rng: Annotated[
        Seed, replace(SEED, help="The seed of the exact simultaneous band. By default it is fixed.")
    ]


@public
def cdf(sample: Data, **options: Unpack[CdfOptions]) -> CDF:
    """Estimate the distribution function of the population.

    Parameters
    ----------
    method
        Any method of `mean` applies but ``"covariate"``, ``"precision_weight"``, ``"min_variance"``
        and ``"symmetric"``, which give no distribution function.
    interval
        ``"auto"`` gives Wilson's limits at each threshold. ``"exact"`` assumes perfect ranking, and
        needs one ranked sample. It is the default of the methods ``"moment"`` and ``"likelihood"``,
        which apply when a rank was never measured.

    Returns
    -------
    CDF
        The estimated function, which can be evaluated, inverted, given a band and plotted.

    Notes
    -----
    At each threshold t, the method estimates the mean of the indicator of y <= t.

    References
    ----------
    The default method and interval are this project's own; see ``docs/auto.md``.

    Frey, J. and Ozturk, O. (2011). Constrained estimation using judgment post-stratification.
    *Annals of the Institute of Statistical Mathematics* 63, 769-789.

    Ozturk, O. (2017). Statistical inference with empty strata in judgment post stratified samples.
    *Annals of the Institute of Statistical Mathematics*.

    Wilson, E. B. (1927). Probable inference, the law of succession, and statistical inference.
    *Journal of the American Statistical Association* 22, 209-212.

    Examples
    --------
    >>> import pyjps
    >>> fat = [8.3, 14.7, 18.7, 19.2, 20.4, 21.8, 29.0, 31.6, 32.9, 33.6]
    >>> sample = pyjps.Sample(fat, [2, 1, 3, 4, 4, 2, 3, 4, 4, 3], set_size=4)
    >>> F = pyjps.cdf(sample, method="restricted")
    >>> round(F.evaluate(18.7), 3), F.strata(18.7).round(2)
    (0.432, array([0.9 , 0.48, 0.32, 0.03]))
    """
    method, interval, rng = options["method"], options["interval"], options["rng"]
    generator, seed = check.generator(rng), 0
    sample = select(sample, options["of"], options["domain"])
    fit = fit_sample(sample, TARGETS["cdf"], method, method_options(options))
    is_exact = fit.exact_ranks(check.choice(interval, "interval", BandInterval)) is not None
    if is_exact and isinstance(sample, Sample):
        fit.notes += perfect_ranking_notes(sample)
        seed = 0 if rng is None else int(generator.integers(2**62))
    level = check.fraction(options["confidence_level"], "confidence_level")
    return CDF(fit, fit.method or method, level, interval, seed, sample.name)


@overload
def quantile(sample: AnySample, p: float = ..., **options: Unpack[EstimateOptions]) -> Estimate: ...
@overload
def quantile(
    sample: AnySample, p: Sequence[float] | Array, **options: Unpack[EstimateOptions]
) -> Estimates: ...


@public
def quantile(
    sample: Data, p: Annotated[Numbers, QUANTILE_LEVELS] = 0.5, **options: Unpack[EstimateOptions]
) -> Estimate | Estimates:
    """Estimate a quantile of the population, or several.

    Parameters
    ----------
    method
        Any method of `mean` applies but ``"covariate"``, ``"precision_weight"``, ``"min_variance"``
        and ``"symmetric"``, which give no distribution function.
    interval
        ``"auto"`` is Woodruff's interval, interpolated between the measured values. A one-sided
        limit, which is a tolerance limit, is a measured value that the binomial test chooses, and
        ``"conservative"`` reaches at least as far as both. ``"t"`` is Student's, and
        ``"percentile"`` is Ozturk's bootstrap. ``"exact"`` gives two of the measured values; it
        assumes perfect ranking and needs one ranked sample. None gives the estimate alone.
    standard_error
        For a quantile, ``"auto"`` is the standard error of the CDF times the slope of the quantile
        function, and the only other choice is ``"bootstrap"``.

    Returns
    -------
    Estimate or Estimates
        An `Estimate` for one level, and `Estimates` for a list of levels. Each interval holds on
        its own.

    Notes
    -----
    A published method's estimate is the smallest value at which `cdf` reaches p. Where the CDF
    equals p on an interval, it is the midpoint, as in R's type 2. The default method averages that
    inverse over the levels near p, which makes it more precise. It does not if a fifth of the units
    repeat a value, as counts do, or if some values are limits. Woodruff's interval inverts the CDF
    at::

        p - z * SE  and  p + z * SE

    Here SE is the standard error of the CDF at the estimate, and z is the critical value. A
    limit is infinite if the sample is too small to bound that side. An upper 95% limit for the 0.95
    quantile needs 59 units, with or without ranks.

    References
    ----------
    The default method is this project's own; see ``docs/auto.md``.

    Ozturk, O. (2017). Statistical inference with empty strata in judgment post stratified samples.
    *Annals of the Institute of Statistical Mathematics*. Section 3.

    Woodruff, R. S. (1952). Confidence intervals for medians and other position measures. *Journal
    of the American Statistical Association* 47, 635-646.

    Examples
    --------
    >>> import pyjps
    >>> sample = pyjps.Sample([1, 2, 4, 5], [1, 1, 2, 2], set_size=2)
    >>> pyjps.quantile(sample, 0.5, interval=None).estimate
    3.0
    >>> pyjps.quantile(sample, [0.1, 0.5], interval=None).estimate
    array([1., 3.])
    """
    target, interval = TARGETS["quantile"], IntervalOptions.checked(**options)
    fit = fit_selected(target, sample, options)
    results = Estimates(
        estimation.estimate(target, fit, options["method"], interval, options["rng"], level)
        for level in check.levels(p)
    )
    return results if check.is_several(p) else results[0]
