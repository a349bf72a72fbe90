"""The default intervals' coverage, and their standard errors, held from both sides.

The samples come from the plain samplers below, which share no code with pyjps's own.
"""

import numpy as np
import pytest
from scipy import stats

import pyjps
from pyjps._data.units import Units
from pyjps._designs import DESIGNS
from pyjps._inference.hypotheses import p_values
from pyjps._inference.intervals.options import IntervalOptions
from pyjps._targets import TARGETS
from pyjps.studies._audit import Contaminated

pytestmark = pytest.mark.slow

COUNT = 5000
NORMAL, LOGNORMAL = stats.norm(), stats.lognorm(1)
each_ranker = pytest.mark.parametrize("correlation", [1, 0.7, 0])


def drawn(population, layout, correlation, count=COUNT, seed=1):
    """``layout`` is (n, H) for JPS, or a list for RSS. An array is sampled without replacement."""
    rng, is_rss = np.random.default_rng(seed), isinstance(layout, list)
    n, size = (sum(layout), len(layout)) if is_rss else layout
    design = DESIGNS["rss" if is_rss else "jps"](size)
    if isinstance(population, np.ndarray):
        sets = rng.permuted(np.tile(population, (count, 1)), axis=1).reshape(count, n, size)
        design = type(design)(size, "without_replacement", len(population))
    else:
        sets = population.rvs(size=(count, n, size), random_state=rng).astype(float)
    noise = np.sqrt(1 - correlation**2) + 1e-9
    seen = correlation * sets / population.std() + noise * rng.standard_normal(sets.shape)
    ordered = np.take_along_axis(sets, np.argsort(seen, axis=2), 2)
    ranks = rng.integers(size, size=(count, n))
    if is_rss:
        ranks = np.tile(np.repeat(np.arange(size), layout), (count, 1))
    return Units(design, np.take_along_axis(ordered, ranks[..., None], 2)[..., 0], ranks[..., None])


def inferred(units, target="mean", method="auto", at=0.0, **request):
    aim = TARGETS[target]
    return aim.infer(
        aim.bind(method, {}, units), at, IntervalOptions(**request), np.random.default_rng(0)
    )


def assert_rate(events, least, most):
    slack = [3 * np.sqrt(p * (1 - p) / len(events)) for p in (least, most)]
    assert least - slack[0] <= events.mean() <= most + slack[1]


def assert_covers(found, truth, least, most=0.985):
    assert_rate((found.low <= truth) & (truth <= found.high), least, most)


def error_ratio(found, truth):
    return np.sqrt(np.mean(found.standard_error**2) / np.mean((found.estimate - truth) ** 2))


@each_ranker
@pytest.mark.parametrize(
    ("population", "layout", "least", "most"),
    [
        (NORMAL, (10, 10), 0.94, 0.965),
        (NORMAL, (20, 5), 0.94, 0.96),
        (stats.uniform(), (20, 3), 0.94, 0.975),
        (Contaminated(), (50, 5), 0.935, 0.985),
        (stats.t(3), (20, 5), 0.935, 0.985),
        (stats.laplace(), (20, 2), 0.935, 0.985),
        (LOGNORMAL, (20, 10), 0.935, 0.97),
        (LOGNORMAL, (10, 5), 0.89, 0.95),
        (stats.gamma(0.5), (20, 5), 0.935, 0.985),
        (stats.pearson3(-(8**0.5)), (10, 3), 0.89, 0.97),
        (NORMAL, [1] * 3, 0.93, 0.97),
        (NORMAL, [1] * 10, 0.93, 0.97),
        (NORMAL, [1] * 50, 0.93, 0.98),
        (LOGNORMAL, [1] * 30, 0.93, 1),
        (NORMAL, [10, 10, 1], 0.93, 0.99),
        (NORMAL, [10, 10, 2], 0.93, 0.975),
    ],
)
def test_the_mean(population, layout, least, most, correlation):
    units = drawn(population, layout, correlation, 1000 if len(layout) == 50 else COUNT)
    assert_covers(inferred(units, interval="conservative"), population.mean(), least, most)
    # The default is narrower. With a long tail and a large set size, that costs it coverage.
    is_hard = population is LOGNORMAL and layout in ((20, 10), [1] * 30)
    assert_covers(inferred(units), population.mean(), 0.90 if is_hard else least, most)


def test_the_mean_with_several_rankers():
    for ranking in ([0.0] * 12, [0.8, 0.3, 0.5]):
        row = pyjps.simulate(
            "normal", 24, 4, ranking=ranking, methods="auto", coverage=True, replicates=COUNT, rng=1
        ).iloc[0]
        assert abs(row["coverage"] - 0.95) < 0.015 + 3 * row["coverage_se"]


@each_ranker
def test_coverage_is_not_bought_with_width(correlation):
    """The interval of the release ac386b2 is written out here, as the yardstick."""
    for population, most in ((NORMAL, 1.05), (LOGNORMAL, 1.0)):
        units = drawn(population, (20, 10), correlation)
        found, default = inferred(units, interval="conservative"), inferred(units)
        u = np.maximum(np.abs(stats.skew(units.y, axis=1)) - np.sqrt(6 / 20), 0) / np.sqrt(20)
        before = stats.t.ppf(0.975, 21) * found.standard_error * (1 + 3.5 * u + 1 / (1 + u))
        assert 0.85 < np.mean(found.high - found.low) / before.mean() < most
        assert 0.7 < np.mean(default.high - default.low) / before.mean() < most


@each_ranker
@pytest.mark.parametrize("layout", [(20, 2), (20, 10), (60, 5), [4] * 5])
def test_an_upper_limit_of_a_lognormal_mean(layout, correlation):
    found = inferred(drawn(LOGNORMAL, layout, correlation), alternative="less")
    assert_rate(found.high < LOGNORMAL.mean(), 0.02, 0.08)


@each_ranker
@pytest.mark.parametrize("size", [2, 5])
def test_sets_that_use_up_the_population(size, correlation):
    population = stats.norm.ppf(np.arange(0.5, 30 * size) / (30 * size))
    jps = drawn(population, (30, size), correlation)
    assert_covers(inferred(drawn(population, [30 // size] * size, correlation)), 0, 0.935)
    assert_covers(inferred(jps, method="standard"), 0, 0.935)
    assert_covers(inferred(jps), 0, 0.935)
    assert error_ratio(inferred(jps), 0) == pytest.approx(1, abs=0.15)


@each_ranker
@pytest.mark.parametrize(
    ("p", "layout", "most"),
    [
        (0.1, [2, 2, 2, 44], 1),
        (0.3, [2, 2, 2, 44], 1),
        (0.1, [2, 2, 5, 16, 28], 1),
        (0.3, (60, 3), 0.97),
        (0.4, [20] * 3, 0.97),
    ],
)
def test_a_proportion(p, layout, most, correlation):
    found = inferred(drawn(stats.bernoulli(p), layout, correlation), "proportion")
    assert_covers(found, p, 0.92, most)
    if most < 1:
        assert error_ratio(found, p) == pytest.approx(1, abs=0.1)
    else:  # never much wider than with no gain from the ranks
        size = len(layout) ** 2 / sum(1 / count for count in layout)
        assert np.median(found.high - found.low) < 2.6 * 1.96 * np.sqrt(p * (1 - p) / size)


@each_ranker
def test_a_difference_of_unequal_lognormal_samples(correlation):
    groups = [inferred(drawn(LOGNORMAL, (n, 5), correlation, 2500, seed=n)) for n in (20, 200)]
    found = p_values.difference(*groups, IntervalOptions())
    assert_rate(p_values.mean_p_value(found, 0, "two-sided") < 0.05, 0.015, 0.07)


@pytest.mark.parametrize("layout", [(20, 5), [4] * 5, (50, 2)])
@pytest.mark.parametrize(
    ("population", "least"), [(NORMAL, 0.94), (stats.t(5), 0.91), (stats.expon(), 0.88)]
)
def test_a_variance(population, least, layout):
    found = inferred(drawn(population, layout, 1), "variance")
    assert_covers(found, population.var(), least, 0.975)
    if population is NORMAL:
        assert error_ratio(found, 1) == pytest.approx(1, abs=0.12)


@each_ranker
@pytest.mark.parametrize("layout", [(50, 5), [10] * 5])
@pytest.mark.parametrize("p", [0.5, 0.9])
def test_a_quantile_and_the_cdf_there(p, layout, correlation):
    units, truth = drawn(NORMAL, layout, correlation, 2000), NORMAL.ppf(p)
    found = inferred(units, "quantile", at=p)
    assert_covers(found, truth, 0.935)
    assert error_ratio(found, truth) == pytest.approx(1, abs=0.25)
    assert_covers(inferred(units, "cdf", at=truth), p, 0.925)
