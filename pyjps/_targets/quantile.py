"""Quantiles, which invert the CDF."""

from functools import partial
from typing import Any

import numpy as np
from scipy.special import ndtri

from .. import _checks as check
from .._arrays import Array
from .._errors import NotApplicableError
from .._estimators.design import Design
from .._inference import binary, bootstrap
from .._inference.intervals import Inference, Request, critical_value
from .._inference.methods import Fit
from .._notes import Kind, Note
from .._sampling.draws import Scheme
from .base import Target


class Quantile(Target):
    point = "p"
    needs_cdf = True
    is_rescaled = False

    def points(self, given: Any, scheme: Scheme | None = None) -> Array:
        levels = check.as_list(0.5 if given is None else given)
        return np.array([check.fraction(level, "p") for level in levels])

    def label(self, name: str, at: float) -> str:
        return "median" if at == 0.5 else f"{at:g} quantile"

    def estimate(self, fit: Fit, at: float) -> Array:
        return fit.estimator.quantile(fit.units, at)

    def infer(self, fit: Fit, at: float, request: Request, rng: np.random.Generator) -> Inference:
        """Woodruff's interval, which inverts the CDF's; or a bootstrap's."""
        if request.interval == "studentized" or request.standard_error not in ("auto", "bootstrap"):
            raise NotApplicableError(
                "a quantile takes interval 'auto', 't' or 'percentile', "
                "and standard_error 'auto' or 'bootstrap'"
            )
        estimator, units, p, level = fit.estimator, fit.units, at, request.confidence_level
        estimate, t = estimator.quantile(units, p), critical_value(level, units.df)
        spread, z = binary.cdf_spread(estimator, units, estimate, p), ndtri((1 + level) / 2)
        low, high = (estimator.quantile(units, p + side * t * spread) for side in (-1, 1))
        reach = np.minimum(p + t * spread, 1) - np.maximum(p - t * spread, 0)
        error = (high - low) / reach * spread
        # Past the sample's ends the data set no bound.
        low = np.where(p - z * spread > 0, low, -np.inf)
        high = np.where(p + z * spread < 1, high, np.inf)
        if request.interval == "percentile" or request.standard_error == "bootstrap":
            drawn = bootstrap.resample(
                units, partial(estimator.quantile, p=p), request.n_resamples, rng
            )
            replicates = bootstrap.rescaled(drawn, estimate, units)
            error = replicates.std(axis=1, ddof=1)
            if request.interval == "percentile":
                low, high = bootstrap.tails(replicates, level)
        if request.interval == "t":
            low, high = estimate - t * error, estimate + t * error
        text = (
            "Every value near this quantile is the same, so its standard error is zero. That can "
            "be right for counts; for rounded measurements it is too confident."
        )
        notes = (Note(Kind.COVERAGE, text),) if (error == 0).any() else ()
        return Inference(estimate, error, low, high, units.df, notes)

    def of_values(self, y: Array, at: float, design: Design) -> Array:
        return np.quantile(y, at, axis=1, method="averaged_inverted_cdf")

    def truth(self, scheme: Scheme, points: Array, rng: np.random.Generator) -> Array:
        return scheme.population.quantile(points)
