"""Ozturk (2017), section 7; and Ozturk and Kravchuk, section 5."""

from collections.abc import Callable

from .judging import MOST, NEARLY_ALL, Claim, Claims, Figures

_SWAPPED = "The regression and ratio columns seem to be exchanged in print."
CORN: Claims = (
    Claim(
        "The reduced-set mean is more efficient than the isotonic and the standard one.",
        lambda f: f(("isotonic_mse", "standard_mse")) - 1,
    ),
    Claim(
        "It is more efficient than the ratio estimator.",
        lambda f: f("ratio_mse") - 1,
        erratum=_SWAPPED,
    ),
    Claim(
        "It is about as efficient as the regression estimator (within 10%).",
        lambda f: 0.1 - abs(f("regression_mse") - 1),
        erratum=_SWAPPED,
    ),
    Claim(
        "Its bias is smaller than those of the regression and ratio estimators (on average).",
        lambda f: [
            (abs(f(name)) - abs(f("reduced_bias"))).mean("set_size", "n")
            for name in ("regression_bias", "ratio_bias")
        ],
    ),
)

_COMBINED = ("equal_weight", "precision_weight", "agreement", "min_variance")
_COVERAGE = Claim(
    "Coverage is reasonably close to 0.95 (within 0.02).",
    lambda f: 0.02 - abs(f("coverage", method=_COMBINED) - 0.95),
    exceptions=NEARLY_ALL,
)


def _of_efficiency(mse: Callable[[Figures, str | tuple[str, ...]], Figures]) -> Claims:
    """``mse`` gives the relative MSE of one method, or of several."""
    rivals = ("equal_weight", "agreement", "min_variance", "srs")
    return (
        Claim(
            "Weighting by precision, without replacement, beats the other estimators.",
            lambda f: mse(f, rivals) - 1,
        ),
        Claim("It beats the first ranker alone.", lambda f: mse(f, "standard") - 1),
        Claim(
            "That advantage tends to grow with the set size (from 2 to 5).",
            lambda f: mse(f, "standard").rises("set_size", (2, 5)),
            exceptions=MOST,
        ),
        Claim(
            "With equal rankers, weighting by agreement is about as good (within 10%).",
            lambda f: 0.1 - abs(mse(f, "agreement")(design="D2", model=("M1", "M3")) - 1),
        ),
        Claim(
            "With unequal rankers it is much worse (by over 5%).",
            lambda f: mse(f, "agreement")(design="D2", model=("M2", "M4")) - 1.05,
        ),
        Claim(
            "Each estimator is substantially better without replacement (by over 5%, on average).",
            lambda f: _by_design(mse(f, (*_COMBINED, "standard", "srs"))) - 1.05,
        ),
    )


def _by_design(mse: Figures) -> Figures:
    return (mse(design="D1") / mse(design="D2")).mean("rankers", "set_size", "model")


TABLE_1 = _of_efficiency(lambda f, methods: f(methods))
N_50: Claims = (*_of_efficiency(lambda f, methods: f("relative_mse", method=methods)), _COVERAGE)
POPULATION_600: Claims = (
    _COVERAGE,
    Claim(
        "The jackknife's variance is on average reasonably close to the true one (within 20%).",
        lambda f: 0.2 - abs(f("variance_ratio", method=_COMBINED[:3]) - 1),
        exceptions=NEARLY_ALL,
    ),
)
