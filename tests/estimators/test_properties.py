"""What must hold for every method, and the awkward samples."""

import pickle
import subprocess
import sys

import numpy as np
import pytest

import pyjps
from pyjps import Sample, WithinTolerance

FIGURES = ["estimate", "standard_error", "low", "high"]
SAMPLES = {
    "sparse": pyjps.draw_jps("lognormal", 8, 6, ranking=0.7, rng=1),
    "rankers": pyjps.draw_jps("poisson(4)", 16, 3, ranking=[0.9, 0.5, 0.1], rng=2),
    "balanced": pyjps.draw_rss("normal", 12, 3, ranking=[0.8, 0.6], rng=3),
    "unbalanced": pyjps.draw_rss("exponential", allocation=[2, 3, 6], rng=4),
    "one cycle": pyjps.draw_rss("normal", 5, 5, rng=5),
}
each_sample = pytest.mark.parametrize("s", SAMPLES.values(), ids=SAMPLES)


def figures(s, y, ranks, **arguments):
    return pyjps.compare(Sample(y, ranks, s.set_size, design=s.design), **arguments)[
        FIGURES
    ].to_numpy()


@each_sample
def test_shift_scale_reflection_and_order(s):
    base = figures(s, s.y, s.ranks)
    assert (base[:, 2] < base[:, 0]).all() and (base[:, 0] < base[:, 3]).all()
    assert figures(s, s.y + 1e9, s.ranks) - [1e9, 0, 1e9, 1e9] == pytest.approx(base, abs=1e-5)
    for factor in (1e-200, 3.7, 1e200):
        assert figures(s, factor * s.y, s.ranks) / factor == pytest.approx(base)
    mirrored = figures(s, -s.y, s.set_size + 1 - s.ranks)
    assert mirrored[:, [0, 1, 3, 2]] * [-1, 1, -1, -1] == pytest.approx(base)
    order = np.random.default_rng(0).permutation(s.n)
    assert figures(s, s.y[order], s.ranks[order]) == pytest.approx(base)


@pytest.mark.parametrize(
    "s", [*SAMPLES.values(), pyjps.draw_jps("poisson(3)", 30, 5, ranking=WithinTolerance(1), rng=6)]
)
def test_every_cdf_is_a_distribution_and_matches_its_mean(s):
    for method in pyjps.compare(s, quantity="quantile")["method"]:
        F = pyjps.cdf(s, method=method)
        mass = np.diff(F.probabilities, prepend=0)
        assert mass.min() >= 0 and F.evaluate([-np.inf, s.y.max()]).tolist() == [0, 1]
        low, high = F.quantile([0.2, 0.6] if method in ("auto", "ranks") else [0.4, 0.4])
        assert low <= pyjps.quantile(s, 0.4, method=method).estimate <= high
        band = F.band()
        assert (band["low"] <= band["estimate"]).all() and (band["estimate"] <= band["high"]).all()
        if method not in ("auto", "isotonic"):
            assert mass @ F.values == pytest.approx(pyjps.mean(s, method=method).estimate)


@pytest.mark.parametrize("method", ["auto", "isotonic", "restricted", "reduced"])
def test_the_jackknife_from_totals_equals_refitting(method):
    s = pyjps.draw_jps("normal", 12, 5, ranking=WithinTolerance(0.3), rng=1)
    options = {"reduced_size": 3} if method == "reduced" else {}
    shares = s.rank_probabilities
    kept = (
        Sample(np.delete(s.y, i), rank_probabilities=np.delete(shares, i, 0)) for i in range(12)
    )
    deleted = [pyjps.mean(one, method=method, interval=None, **options).estimate for one in kept]
    assert pyjps.mean(s, method=method, **options).standard_error == pytest.approx(
        np.sqrt(11 * np.var(deleted))
    )


def test_results_do_not_depend_on_the_size_of_a_block(monkeypatch):
    s = pyjps.draw_jps("poisson(9)", 60, 4, ranking=[0.8, 0.5], rng=1)
    before = figures(s, s.y, s.ranks), figures(s, s.y, s.ranks, quantity="quantile")
    monkeypatch.setattr("pyjps._arrays.BLOCK", 40)
    monkeypatch.setattr("pyjps._data.units.BLOCK", 40)
    assert figures(s, s.y, s.ranks) == pytest.approx(before[0])
    assert figures(s, s.y, s.ranks, quantity="quantile") == pytest.approx(before[1])


def test_biased_methods_are_refused_and_left_out():
    s = SAMPLES["unbalanced"]
    assert list(pyjps.compare(s)["method"]) == ["auto", "standard", "isotonic", "restricted"]
    for method in ("srs", "reduced", "agreement", "precision_weight"):
        with pytest.raises(pyjps.NotApplicableError, match="'standard'"):
            pyjps.mean(s, method=method)
    with pytest.raises(pyjps.NotApplicableError, match="no unit of rank 3"):
        pyjps.compare(Sample([1, 2, 3], [1, 2, 2], 3, design="rss"))


@pytest.mark.parametrize(
    ("y", "ranks", "cause"), [([4.0], [2], "one unit"), ([0.1] * 6, [1, 2, 3] * 2, "constant")]
)
def test_no_spread_gives_the_estimate_but_no_false_zero(y, ranks, cause):
    s = Sample(y, ranks, 3)
    assert (pyjps.compare(s, interval=None)["estimate"] == y[0]).all()
    assert pyjps.cdf(s).to_frame()["estimate"].tolist() == [1]
    for function in (pyjps.mean, pyjps.quantile, pyjps.variance, pyjps.compare, pyjps.diagnose):
        with pytest.raises(ValueError, match=cause):
            function(s)


@pytest.mark.parametrize(
    ("y", "ranks", "design", "note"),
    [
        ([1, 2, 4, 8], [2, 2, 2, 2], "jps", "same rank"),
        ([1, 2, 4], [1, 2, 3], "jps", "jackknife"),
        ([1, 2], [1, 3], "jps", "No unit has rank"),
        ([1, 1, 2, 2, 5, 5], [1, 1, 2, 2, 3, 3], "rss", "not positive"),
    ],
)
def test_degenerate_strata_give_a_positive_error_and_a_note(y, ranks, design, note):
    table = pyjps.compare(Sample(y, ranks, 3, design=design)).set_index("method")
    assert np.isfinite(table[FIGURES]).all(axis=None) and (table["standard_error"] > 0.05).all()
    assert note in table.loc["standard", "notes"]


@pytest.mark.slow
def test_random_small_samples_never_give_nan_or_a_stray_exception():
    rng, answered = np.random.default_rng(0), 0
    for _ in range(250):
        n, size, rankers = rng.integers(1, 9), rng.integers(1, 5), rng.integers(1, 3)
        finite = {
            "sampling": rng.choice(["independent", "without_replacement", "superpopulation"]),
            "population_size": max(n * size, 2),
        }
        s = Sample(
            rng.integers(0, rng.integers(1, 4) + 1, n),
            rng.integers(1, size + 1, (n, rankers)),
            size,
            design=rng.choice(["jps", "rss"]),
            **finite,
        )
        for quantity in ("mean", "proportion", "quantile", "variance"):
            intervals = (
                ["auto", "t", "percentile", "studentized"] if quantity != "variance" else ["auto"]
            )
            extra = {"n_resamples": 30} if quantity != "variance" else {}
            try:
                table = pyjps.compare(
                    s, quantity=quantity, interval=rng.choice(intervals), rng=1, **extra
                )
            except pyjps.InputError:
                continue
            answered += 1
            assert table[FIGURES].notna().all(axis=None) and (table["low"] <= table["high"]).all()
    assert answered > 250


def test_expectation_follows_the_direction_of_g():
    s = SAMPLES["sparse"]
    for options in ({"method": "auto"}, {"method": "isotonic", "empty": "below"}):
        assert pyjps.expectation(s, lambda y: -y, **options).estimate == pytest.approx(
            -pyjps.mean(s, **options).estimate
        )
    with pytest.raises(pyjps.NotApplicableError, match="not monotone"):
        pyjps.expectation(s, lambda y: (y - np.median(s.y)) ** 2, method="isotonic")


def test_results_print_and_pickle():
    s = SAMPLES["rankers"]
    for result in (
        pyjps.mean(s),
        pyjps.cdf(s),
        pyjps.diagnose(s, rng=1),
        pyjps.mean_test(s, 4),
        pyjps.plan(s, margin=1),
    ):
        assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
        assert (
            result._repr_html_().startswith("<div>")
            and len(result.to_frame())
            and "notes" in result.to_dict()
        )


@pytest.mark.slow
def test_importing_loads_nothing_heavy():
    code = (
        "import sys, pyjps; print({'numba', 'matplotlib', 'pooch', "
        "'rpy2', 'rdata', 'dask', 'pyjps.studies'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
