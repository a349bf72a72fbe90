"""Distributions that are written as text, such as ``"weibull(2, scale=30)"``."""

import inspect
import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from .._errors import InputError
from .common_distributions import Gamma, Lognormal, Normal


def _stats() -> Any:
    from scipy import stats

    return stats


_FAMILIES: dict[str, Callable[..., Any]] = {
    "normal": lambda mean=0.0, sd=1.0: Normal(mean, sd),
    "uniform": lambda low=0.0, high=1.0: _stats().uniform(low, high - low),
    "exponential": lambda mean=1.0: Gamma(1.0, mean),
    "lognormal": lambda meanlog=0.0, sdlog=1.0: Lognormal(Normal(meanlog, sdlog)),
    "gamma": lambda shape, scale=1.0: Gamma(shape, scale),
    "weibull": lambda shape, scale=1.0: _stats().weibull_min(shape, scale=scale),
    "logistic": lambda location=0.0, scale=1.0: _stats().logistic(location, scale),
    "beta": lambda a, b: _stats().beta(a, b),
    "t": lambda df: _stats().t(df),
    "chisq": lambda df: _stats().chi2(df),
    "poisson": lambda mean: _stats().poisson(mean),
    "bernoulli": lambda p: _stats().bernoulli(p),
    "binomial": lambda size, p: _stats().binom(size, p),
    "negative_binomial": lambda size, mean: _stats().nbinom(size, size / (size + mean)),
}

NAMES = ", ".join(
    f"{name}({', '.join(inspect.signature(family).parameters)})"
    for name, family in _FAMILIES.items()
)
NAMES += "; or any of SciPy's, with its parameters, as in scipy.gumbel_r(loc=20, scale=4)"


_RENAMED = {
    "min": "low",
    "max": "high",
    "lambda": "mean",
    "mu": "mean",
    "shape1": "a",
    "shape2": "b",
}


def _from_names_in_r(
    family: str, positional: list[float], named: dict[str, float]
) -> dict[str, float]:
    """The parameters under our names, if some were given under R's."""
    own = {}
    for name, value in named.items():
        if name == "rate" or (name == "lambda" and family != "poisson"):
            name, value = "mean" if family == "exponential" else "scale", 1 / value
        elif name == "prob" and family == "negative_binomial":
            name, value = "mean", [*positional, named.get("size", 0)][0] * (1 - value) / value
        own["p" if name == "prob" else _RENAMED.get(name, name)] = value
    return own


def _family(name: str) -> Callable[..., Any]:
    """SciPy's names need their prefix, since its expon(2) is not exponential(2)."""
    if not name.startswith("scipy."):
        return _FAMILIES[name]
    stats = _stats()
    family = vars(stats)[name.removeprefix("scipy.")]
    if not isinstance(family, stats.rv_continuous | stats.rv_discrete):
        raise KeyError(name)
    return family


@lru_cache(maxsize=32)
def distribution_named(text: str) -> Any:
    """The distribution that the text describes. Its parameters must be numbers."""
    parts = re.fullmatch(r"\s*([\w.]+)\s*(?:\((.*)\))?\s*", text.lower())
    try:
        if parts is None:
            raise KeyError(text)
        pairs = [part.rpartition("=") for part in parts[2].split(",")] if parts[2] else []
        positional = [float(value) for name, _, value in pairs if not name]
        named = {name.strip(): float(value) for name, _, value in pairs if name}
        named = _from_names_in_r(parts[1], positional, named) if parts[1] in _FAMILIES else named
        if len(positional) + len(named) < len(pairs):
            raise ValueError("a parameter is given twice")
        return _family(parts[1])(*positional, **named)
    except (KeyError, TypeError, ValueError, ZeroDivisionError):
        raise InputError(f"{text!r} is not one of the distributions {NAMES}") from None
