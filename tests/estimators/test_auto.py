"""The default mean. The whole grid is the study pyjps-league-table."""

import numpy as np
import pytest

import pyjps
from pyjps.studies._ozturk_2021 import POPULATION, ranking_models


def test_the_formula_in_the_manual():
    s = pyjps.draw_jps("lognormal", 25, 5, ranking=0.8, rng=1)
    basis = np.linalg.qr(np.vander(np.arange(5), increasing=True))[0] * 5**0.5
    x = (s.ranks - 3) / 2**0.5
    steepest = (4 / 6) ** 0.5
    weight = 5 / steepest**2
    slope = max(
        0,
        (25 * np.cov(x, s.y, ddof=0)[0, 1] + weight * steepest * s.y.std(ddof=1) / 2)
        / (25 * x.var() + weight),
    )
    residuals = s.y - s.y.mean() - slope * (x - x.mean())
    expected = s.y.mean() - slope * x.mean()
    for degree in range(1, 5):
        z = basis[s.ranks - 1, degree]
        expected -= z @ residuals / (z @ z + 40 * max(degree - 1, 1) ** 2) * z.mean()
    assert pyjps.mean(s).estimate == pytest.approx(expected)


@pytest.mark.parametrize("ranking", ["perfect", "reversed", "folded"])
def test_it_reaches_the_standard_mean_under_any_consistent_ranking(ranking):
    values = np.random.default_rng(0).exponential(size=5000)
    population = {"y": values, "folded": abs(values - 1)}
    s = pyjps.draw_jps(population, 200_000, 5, y="y", ranking=ranking, rng=1)
    ours, standard = pyjps.mean(s), pyjps.mean(s, method="standard")
    assert abs(ours.estimate - standard.estimate) < 0.05 * standard.standard_error
    assert abs(ours.estimate - values.mean()) < 4 * ours.standard_error
    assert ours.standard_error == pytest.approx(standard.standard_error, rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("model", ranking_models(12).values(), ids=ranking_models(12))
def test_it_uses_several_rankers_better_than_precision_weight(model):
    table = pyjps.simulate(
        POPULATION,
        30,
        3,
        ranking=model,
        methods=["auto", "precision_weight"],
        replicates=3000,
        rng=1,
    )
    assert table["mse"]["auto"] < table["mse"]["precision_weight"]


@pytest.mark.slow
@pytest.mark.parametrize("allocation", [[1, 1, 10], [9, 2, 2], [3, 3, 3]])
def test_it_is_unbiased_on_any_rss(allocation):
    row = pyjps.simulate(
        "lognormal",
        design="rss",
        allocation=allocation,
        ranking=[0.8, 0.9],
        methods=["auto"],
        rng=1,
    ).iloc[0]
    assert abs(row["bias"]) < 4 * row["bias_se"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("size", "n", "ranking"), [(2, 10, 0), (10, 10, 0), (10, 10, 1), (5, 50, 0.7)]
)
def test_it_is_close_to_the_best_published_method_in_the_hardest_cells(size, n, ranking):
    methods = ["auto", "srs", "standard", "isotonic", "reduced"]
    table = pyjps.simulate(
        "uniform",
        n,
        size,
        ranking=ranking,
        methods=methods,
        empty="below",
        replicates=40_000,
        rng=1,
    )
    assert table["mse"]["auto"] < 1.10 * table["mse"].drop("auto").min()


def test_it_stays_within_the_data():
    assert pyjps.mean(pyjps.Sample([0] * 9 + [10], [5] * 10, set_size=5)).estimate == 0
