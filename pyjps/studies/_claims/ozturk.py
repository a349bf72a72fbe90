"""Ozturk (2017), section 7; and Ozturk and Kravchuk, section 5."""

from .judging import MOST, NEARLY_ALL, Claim, Claims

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
)

_COMBINED = ("equal_weight", "precision_weight", "agreement", "min_variance")
_COVERAGE = Claim(
    "Coverage is reasonably close to 0.95 (within 0.02).",
    lambda f: 0.02 - abs(f("coverage", method=_COMBINED) - 0.95),
    exceptions=NEARLY_ALL,
)
N_50: Claims = (
    Claim(
        "Weighting by precision beats the first ranker alone.",
        lambda f: f("relative_mse", method="standard") - 1,
    ),
    Claim(
        "That advantage tends to grow with the set size (from 2 to 5).",
        lambda f: f("relative_mse", method="standard").rises("set_size", (2, 5)),
        exceptions=MOST,
    ),
    Claim(
        "With equal rankers, weighting by agreement is about as good (within 10%).",
        lambda f: (
            0.1 - abs(f("relative_mse", method="agreement", design="D2", model=("M1", "M3")) - 1)
        ),
    ),
    Claim(
        "With unequal rankers it is worse.",
        lambda f: f("relative_mse", method="agreement", design="D2", model=("M2", "M4")) - 1,
    ),
    Claim(
        "Sampling without replacement is the more efficient.",
        lambda f: f("relative_mse", method="precision_weight", design="D1") - 1,
    ),
    _COVERAGE,
)
POPULATION_600: Claims = (
    _COVERAGE,
    Claim(
        "The jackknife's variance is on average reasonably close to the true one (within 20%).",
        lambda f: 0.2 - abs(f("variance_ratio", method=_COMBINED[:3]) - 1),
        exceptions=NEARLY_ALL,
    ),
)
