"""Chen and Lim, sections 2.2 to 4."""

from .judging import MOST, Claim, Claims, Figures

OFF_BY_ONE = "The paper's equation (2) gives each value the mass of the next."
_CONTINUOUS = ("normal", "uniform", "gamma", "exponential", "lognormal")


def _over_one(ratio: Figures) -> Figures:
    """One wild replicate can shrink a ratio and its error together, so the error is taken at 1."""
    return Figures(ratio.value - 1, ratio.error / ratio.value.abs().clip(upper=1))


_WINS = Claim(
    "The plug-in estimator always has the smaller MSE.",
    lambda f: _over_one(f("efficiency")),
    erratum=OFF_BY_ONE,
)
_OVER_TWO = Claim(
    "Its efficiency exceeds 2 in many cases (somewhere, at every set size).",
    lambda f: f("efficiency").largest("cycles", "rank") - 2,
    erratum=OFF_BY_ONE,
)


def _first_rank(f: Figures) -> Figures:
    few = f("efficiency", cycles=(2, 3))
    return few(rank=1) - few(rank=lambda r: r > 1).largest("rank")


_FIRST_RANK = Claim(
    "With few cycles (2 or 3), it tends to be highest at rank 1.",
    _first_rank,
    exceptions=MOST,
    erratum=OFF_BY_ONE,
)
FIGURE_1: Claims = (_WINS, _OVER_TWO, _FIRST_RANK)
FIGURE_2: Claims = (
    _WINS,
    Claim(
        "Its efficiency can be much higher than 2 (over 4).",
        lambda f: f("efficiency").largest("set_size", "cycles", "rank") - 4,
        erratum=OFF_BY_ONE,
    ),
    _FIRST_RANK,
)
FIGURE_3: Claims = (_WINS,)


def _typical(f: Figures, population: str) -> Figures:
    return f("efficiency", population=population).mean("set_size", "cycles", "rank")


SECTION_2_3: Claims = (
    Claim(
        _WINS.text,
        lambda f: _over_one(f("efficiency", population=_CONTINUOUS[1:4])),
        erratum=OFF_BY_ONE,
    ),
    Claim(
        _FIRST_RANK.text,
        lambda f: _first_rank(f(population=_CONTINUOUS[1:4])),
        exceptions=MOST,
        erratum=OFF_BY_ONE,
    ),
    Claim(
        "It gains less for the Poisson than for the five continuous populations (on average).",
        lambda f: [_typical(f, name) - _typical(f, "poisson") for name in _CONTINUOUS],
        erratum=OFF_BY_ONE,
    ),
)


def _relative_bias(f: Figures, method: str) -> Figures:
    return f("mean", method=method) / f("truth", method=method) - 1


FIGURE_4: Claims = (
    Claim(
        "The sample variance is unbiased (within 5%).",
        lambda f: 0.05 - abs(_relative_bias(f, "empirical")),
    ),
    Claim(
        "The plug-in estimator tends to be too small at rank 1.",
        lambda f: 0 - _relative_bias(f, "plugin")(rank=1),
        exceptions=MOST,
        erratum=OFF_BY_ONE,
    ),
    Claim(
        "It tends to be too large at rank 3.",
        lambda f: _relative_bias(f, "plugin")(rank=3),
        exceptions=MOST,
        erratum=OFF_BY_ONE,
    ),
    Claim(
        "Its variance is much the smaller (by a factor over 1.25).",
        lambda f: f("variance", method="empirical") / f("variance", method="plugin") - 1.25,
        erratum=OFF_BY_ONE,
    ),
    Claim(
        "Its MSE is the smaller.",
        lambda f: f("mse").rises("method", ("plugin", "empirical")),
        erratum=OFF_BY_ONE,
    ),
)

FIGURE_5: Claims = (
    Claim(
        "Averaging mirrored ranks always lowers the MSE (but for the middle one, which it leaves).",
        lambda f: _over_one(f("efficiency").where(lambda k: 2 * k["rank"] != k["set_size"] + 1)),
        erratum=OFF_BY_ONE,
    ),
)

_HEAVY = ("exponential", "gamma", "lognormal", "poisson")
FIGURE_6: Claims = (
    _WINS,
    Claim(
        "With heavier tails its efficiency falls toward 1 as the cycles grow (2 to 5 to 20).",
        lambda f: abs(f("efficiency", population=_HEAVY) - 1).rises("cycles", (20, 5, 2)),
        erratum=OFF_BY_ONE,
    ),
    Claim(
        "For the uniform and the normal it sometimes rises (from 5 cycles to 20).",
        lambda f: [
            step.largest("set_size")
            for step in f("efficiency", population=("uniform", "normal")).rises("cycles", (5, 20))
        ],
        erratum=OFF_BY_ONE,
    ),
)

FIGURE_7: Claims = (
    Claim(
        "With few cycles (2) the plug-in estimator is much more efficient (over 1.5).",
        lambda f: f("efficiency", cycles=2) - 1.5,
        erratum=OFF_BY_ONE,
    ),
    Claim(
        "Its efficiency falls toward 1 as the cycles grow.",
        lambda f: abs(f("efficiency") - 1).rises("cycles", (10, 5, 3, 2)),
        erratum=OFF_BY_ONE,
    ),
)

TABLE_2: Claims = (
    Claim("The plug-in interval is the more accurate (it falls less short).", lambda f: f("gain")),
    Claim(
        "It gains most with few cycles (2 against 10).",
        lambda f: f("gain").rises("cycles", (10, 2)),
    ),
)

SECTION_2_2: Claims = (
    Claim(
        "n_r times the variance of the plug-in CDF tends to tau^2 (within 5% at 1,200 units).",
        lambda f: 0.05 - abs(f("simulated", n=1200) / f("asymptotic", n=1200) - 1),
    ),
)
