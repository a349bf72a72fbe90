import numpy as np
import pytest
import reference
from reference import FAT, FAT_RANKS

import pyjps
from pyjps import Sample
from pyjps._estimators.restricted import restricted_fit


@pytest.mark.parametrize(
    ("counts", "below", "strata", "overall"),
    [
        ((10, 10), (0, 10), (0.25, 0.75), 0.5),
        ((10, 10), (0, 5), (0.0566, 0.4194), 0.238),
        ((10, 5), (0, 5), (0.158, 0.637), 0.398),
    ],
)
def test_the_three_examples(counts, below, strata, overall):
    y = np.concatenate([np.arange(n) >= x for n, x in zip(counts, below, strict=True)])
    F = pyjps.cdf(Sample(y, np.repeat([1, 2], counts), set_size=2), method="restricted")
    assert F.strata(0) == pytest.approx(strata, abs=5e-4)
    assert F.evaluate(0) == pytest.approx(overall, abs=5e-4)


def test_table_3_and_the_swapped_means():
    s = Sample(FAT, FAT_RANKS, set_size=4)
    standard = [0.125, 0.375, 0.458, 0.521, 0.583, 0.708, 0.792, 0.854, 0.917, 1]
    printed = [0.127, 0.320, 0.432, 0.516, 0.581, 0.696, 0.789, 0.855, 0.912, 1]
    exact = [0.1265, 0.3205, 0.4323, 0.5155, 0.5810, 0.6965, 0.7881, 0.8532, 0.9122, 1]
    assert pyjps.cdf(s, method="standard").evaluate(FAT) == pytest.approx(standard, abs=5e-4)
    assert pyjps.cdf(s, method="restricted").evaluate(FAT) == pytest.approx(printed, abs=2e-3)
    assert pyjps.cdf(s, method="restricted").evaluate(FAT) == pytest.approx(exact, abs=1e-4)
    assert pyjps.mean(s, method="standard").estimate == pytest.approx(20.719, abs=5e-4)
    assert pyjps.mean(s, method="restricted").estimate == pytest.approx(21.048, abs=5e-4)
    assert not any(map(pyjps.is_feasible, pyjps.cdf(s, method="standard").strata(FAT[:-1])))


@pytest.mark.parametrize("ordered", [False, True])
@pytest.mark.parametrize("fractional", [False, True])
def test_agrees_with_a_generic_solver(ordered, fractional):
    rng, compared = np.random.default_rng(1), 0
    for _ in range(60):
        counts = rng.integers(0, 6, rng.integers(2, 6))
        scale = rng.random(len(counts)) if fractional else 1.0
        counts, below = counts * scale, rng.integers(0, counts + 1) * scale
        if 0 < below.sum() < counts.sum():
            gap = restricted_fit(counts, below, ordered) - reference.restricted_fit(
                counts, below, ordered
            )
            assert np.abs(gap[counts > 0]).max() < 1e-6
            compared += 1
    assert compared > 40


@pytest.mark.parametrize(("size", "n"), [(2, 9), (4, 20), (7, 12), (20, 30)])
def test_fit_is_feasible_and_rises_without_being_forced_to(size, n):
    for seed in range(40):
        s = pyjps.draw_jps("normal", n, size, ranking=(seed % 3 - 1) * 0.9, rng=seed)
        strata = pyjps.cdf(s, method="restricted").strata(np.sort(s.y))
        assert (np.diff(strata.mean(axis=1)) > -1e-10).all()
        assert s.stratum_counts.min() == 0 or all(map(pyjps.is_feasible, strata))


def test_a_batch_gives_what_each_row_gives_alone():
    # Rows start from the last one's solution, and repeated rows are solved once.
    rng = np.random.default_rng(2)
    counts = rng.integers(1, 11, (3000, 4)).astype(float)
    below = rng.binomial(counts.astype(int), rng.random((3000, 1)) ** 3).astype(float)
    for ordered in (False, True):
        alone = [restricted_fit(n, x, ordered) for n, x in zip(counts, below, strict=True)]
        assert np.abs(restricted_fit(counts, below, ordered) - alone).max() < 1e-9


def test_the_largest_set_size():
    s = pyjps.draw_jps("normal", 150, 200, rng=1)
    F = pyjps.cdf(s, method="restricted", ordered=True)
    assert (np.diff(F.probabilities) >= 0).all()
    assert (np.diff(F.strata(0.0)) <= 1e-12).all()
    assert abs(F.evaluate(0) - 0.5) < 0.15


def test_feasibility():
    assert pyjps.is_feasible([0.25, 0.75]) and not pyjps.is_feasible([0.25, 0.75], ordered=True)
    assert not pyjps.is_feasible([0.24, 0.76])
    with pytest.raises(ValueError, match="not a probability"):
        pyjps.is_feasible([0.5, 1.5])
