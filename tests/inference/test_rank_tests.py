"""The rank tests against reference values, enumeration, SciPy and simulation."""

import io
import itertools
import json
import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pyjps
from pyjps import InputError, NotApplicableError, Sample, rank_sum_test, signed_rank_test
from pyjps._inference.hypotheses import pairwise_differences
from pyjps._inference.hypotheses.null_distributions import midranks
from pyjps._inference.hypotheses.perfect_ranking import (
    RankSum,
    SignedRank,
    normal_approximation,
    perfect_ranking_distribution,
)
from pyjps._inference.hypotheses.within_ranks import RankClass, permutation_distribution
from pyjps.r_compat import load_rds, save_rds

RANKS = np.repeat([1, 2, 3], 3)
X = Sample([2.1, 3.4, 1.2, 4.0, 2.9, 5.3, 6.8, 4.6, 9.5], RANKS, 3, design="rss")
Y = Sample([3.1, 4.4, 2.5, 5.9, 7.2, 4.2, 8.1, 6.3, 11.0], RANKS, 3, design="rss")
SIDES = ["two-sided", "less", "greater"]


def unranked(y):
    return Sample(y, np.ones(len(y)), 1)


def ranked(counts, rho, samples, rng):
    """Normal values (samples, n) by a simulated ranker of correlation rho; the ranks from 0."""
    ranks = np.repeat(np.arange(len(counts)), counts)
    seen = stats.norm.ppf(rng.beta(ranks + 1, len(counts) - ranks, (samples, len(ranks))))
    return rho * seen + np.sqrt(1 - rho**2) * rng.normal(size=seen.shape), ranks


def places(n):
    return np.arange(1.0, n + 1)


def test_the_reference_values():
    within = rank_sum_test(Y, X, alternative="greater")
    assert (within.statistic, within.p_value) == pytest.approx((21, 0.038375))
    pooled = rank_sum_test(Y, X, alternative="greater", method="bohn_wolfe")
    assert (pooled.statistic, pooled.p_value) == pytest.approx((54, 0.05455143))
    pooled = rank_sum_test(Y, X, method="bohn_wolfe")
    assert (pooled.estimate, *pooled.confidence_interval) == (1.3, -0.4, 3.2)
    assert "Estimate 1.3, 95% interval -0.4 to 3.2" in repr(pooled)
    assert RankSum((3, 3, 3), (3, 3, 3)).moments() == pytest.approx((40.5, 65.899286))
    signed = signed_rank_test(X, 2.48, alternative="greater")
    assert (signed.statistic, signed.p_value) == pytest.approx((40, 0.00297347))
    assert SignedRank((3, 3, 3)).moments() == pytest.approx((22.5, 38.300357))


def test_the_variances_tend_to_the_large_sample_ones():
    m, n = 3000, 4000
    limit = m**2 * n**2 * (1 / (6 * m * 4) + 1 / (6 * n * 5))
    assert RankSum((1000,) * 3, (1000,) * 4).moments()[1] == pytest.approx(limit, rel=0.002)
    assert SignedRank((1000,) * 3).moments()[1] == pytest.approx(m**3 / 24, rel=0.002)


@pytest.mark.slow
@pytest.mark.parametrize(
    "rank_statistic, n", [(RankSum((2, 0, 3), (1, 2)), 8), (SignedRank((1, 4, 0, 2)), 7)], ids=str
)
def test_the_exact_law_has_the_moments_and_matches_simulation(rank_statistic, n):
    law = perfect_ranking_distribution(rank_statistic, places(n), 0, 0)
    mean = law.mass @ law.support
    assert law.mass.sum() == pytest.approx(1)
    assert (mean, law.mass @ (law.support - mean) ** 2) == pytest.approx(rank_statistic.moments())
    drawn = (
        rank_statistic.marks(40_000, np.random.default_rng(1)) @ places(n) - rank_statistic.offset
    )
    gaps = [np.mean(drawn <= t) - law.tails(t)[0] for t in law.support]
    assert np.abs(gaps).max() < 2 / np.sqrt(40_000)


def test_within_ranks_is_the_permutation_test_even_with_ties():
    a, b = [[1, 2, 2], [3, 5], [4]], [[2, 0], [3, 3, 4, 1], []]

    def count(x, y):
        return sum((i > j) + (i == j) / 2 for i in x for j in y)

    def relabelled(x, y):
        both = np.array(x + y)
        chosen = map(list, itertools.combinations(range(len(both)), len(x)))
        return [count(both[c], np.delete(both, c)) for c in chosen]

    null = np.array([sum(each) for each in itertools.product(*map(relabelled, a, b))])
    pair = [
        Sample(np.concatenate(g), np.repeat([1, 2, 3], list(map(len, g))), 3, design="rss")
        for g in (a, b)
    ]
    found = rank_sum_test(*pair, alternative="greater")
    assert found.statistic == sum(map(count, a, b))
    assert found.p_value == pytest.approx(np.mean(null >= found.statistic))
    assert rank_sum_test(*pair, alternative="less").p_value == pytest.approx(
        np.mean(null <= found.statistic)
    )
    assert any("1 of the 12 units" in note for note in found.notes)


@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize("n, digits, how", [(9, 9, "exact"), (600, 0, "asymptotic")])
def test_sets_of_one_give_scipys_tests(side, n, digits, how):
    rng = np.random.default_rng(n)
    x, y = rng.normal(0.1, 2, n).round(digits), rng.normal(0, 2, n + 3).round(digits)
    expected = stats.mannwhitneyu(x, y, alternative=side, method=how)
    for method in ("within_ranks", "bohn_wolfe"):
        found = rank_sum_test(unranked(x), unranked(y), alternative=side, method=method)
        assert found.statistic == expected.statistic
        assert found.p_value == pytest.approx(expected.pvalue, rel=2e-3)
        assert found.estimate == pytest.approx(np.median(np.subtract.outer(x, y)))
    expected = stats.wilcoxon(x, alternative=side, method=how, zero_method="pratt", correction=True)
    found = signed_rank_test(unranked(x), 0, alternative=side)
    assert found.p_value == pytest.approx(expected.pvalue, rel=2e-3)
    walsh = (np.add.outer(x, x) / 2)[np.triu_indices(n)]
    assert found.estimate == pytest.approx(np.median(walsh))
    assert found.statistic == np.sum(walsh > 0) + np.sum(walsh == 0) / 2


@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize("counts", [(3, 2, 1), (30, 10, 25), (90, 200, 120)], ids=str)
def test_the_interval_ends_where_the_test_turns(side, counts):
    a, b = (pyjps.draw_rss("normal", allocation=counts, rng=seed) for seed in (1, 2))
    options = {"alternative": side, "confidence_level": 0.9, "n_resamples": 199, "rng": 1}
    for run in (
        lambda v: rank_sum_test(a, b, value=v, **options),
        lambda v: rank_sum_test(a, b, value=v, method="bohn_wolfe", **options),
        lambda v: signed_rank_test(a, v, **options),
    ):
        ends = run(0).confidence_interval
        assert list(np.isfinite(ends)) == [side != "less", side != "greater"]
        for end, outward in zip(ends, (-1e-10, 1e-10), strict=True):
            if np.isfinite(end):
                assert run(end + outward).p_value <= 0.1 < run(end - outward).p_value


@pytest.mark.parametrize("digits", [1, 12])
def test_order_statistics_are_found_without_listing(digits, monkeypatch):
    monkeypatch.setattr(pairwise_differences, "MOST_LISTED", 5)
    a, b = np.random.default_rng(1).standard_cauchy((2, 150)).round(digits)
    for found, listed in (
        (pairwise_differences.Differences([(a, b)]), np.subtract.outer(a, b).ravel()),
        (pairwise_differences.Differences.walsh(a), (np.add.outer(a, a) / 2)[np.triu_indices(150)]),
    ):
        ks = np.linspace(1, len(listed), 25).astype(int)
        assert [found.smallest(k) for k in ks] == pytest.approx(np.sort(listed)[ks - 1], abs=1e-12)


def test_the_estimates_allow_for_an_uneven_design():
    """The plain medians of the differences and averages would be near 1.1 and 0.55."""
    rng = np.random.default_rng(1)
    drawn = [ranked(c, 1, 1, rng) for c in ([0, 5_000, 10_000], [10_000, 5_000, 0])]
    high, low = (Sample(y[0], ranks + 1, 3, design="rss") for y, ranks in drawn)
    for found in (rank_sum_test(high, low, method="bohn_wolfe"), signed_rank_test(high, 0)):
        assert abs(found.estimate) < 0.04 and "normal approximation" in found.notes[-1]


def test_decimals_tie_as_they_are_written():
    assert rank_sum_test(unranked([5.3]), unranked([4.0]), value=1.3).statistic == 0.5
    assert signed_rank_test(unranked([0.1, 0.5]), 0.3).statistic == 1.5


def rejections(counts, others, rho, samples, rng):
    """For each test: how often each side rejects at 2.5%, and how often its law says it should."""
    (x, r), (y, q) = ranked(counts, rho, samples, rng), ranked(others, rho, samples, rng)
    wins = x[:, :, None] > y[:, None, :]
    strata = [RankClass(places(m + n), m) for m, n in zip(counts, others, strict=True)]
    tests = {
        "within_ranks": (
            (wins & (r[:, None] == q)).sum(axis=(1, 2)),
            permutation_distribution(strata),
        ),
        "bohn_wolfe": (
            wins.sum(axis=(1, 2)),
            perfect_ranking_distribution(
                RankSum(counts, others), places(len(r) + len(q)), 40_000, 1
            ),
        ),
        "signed_rank": (
            np.triu(x[:, :, None] + x[:, None, :] > 0).sum(axis=(1, 2)),
            perfect_ranking_distribution(SignedRank(counts), places(len(r)), 40_000, 1),
        ),
    }
    found = {}
    for name, (values, law) in tests.items():
        tails = np.array([law.tails(t) for t in range(values.max() + 1)])
        found[name] = (tails[values] <= 0.025).mean(axis=0), (tails * (tails <= 0.025)).max(axis=0)
    return found


@pytest.mark.slow
@pytest.mark.parametrize(
    "counts, others, rho, too_often",
    [
        ((10, 10, 10), (10, 10, 10), 1, None),
        ((10, 10, 10), (10, 10, 10), 0.7, (0.09, 0.14)),
        ((10, 10, 10), (10, 10, 10), 0, (0.14, 0.19)),
        ((3, 10, 17), (17, 10, 3), 1, None),
        ((3, 10, 17), (17, 10, 3), 0.7, (0.1, 1)),
        ((3, 10, 17), (17, 10, 3), 0, (0.5, 1)),
    ],
)
def test_the_sizes(counts, others, rho, too_often):
    samples = 10_000
    slack = 4 * np.sqrt(0.025 * 0.975 * (1 / samples + 1 / 40_000))
    found = rejections(counts, others, rho, samples, np.random.default_rng(1))
    for name, (rates, attainable) in found.items():
        if name == "within_ranks" or rho == 1:
            assert attainable.min() > 0.018 and rates == pytest.approx(attainable, abs=slack)
        else:
            assert too_often[0] < rates.sum() < too_often[1]


@pytest.mark.slow
@pytest.mark.parametrize("rho", [1, 0.7, 0])
def test_the_default_keeps_its_size_on_tied_jps_samples(rho):
    rng, samples = np.random.default_rng(2), 500

    def draw():
        sets = rng.normal(size=(24, 3))
        seen = rho * sets + np.sqrt(1 - rho**2) * rng.normal(size=sets.shape)
        return Sample((2 * sets[:, 0]).round(), (seen <= seen[:, :1]).sum(axis=1), 3)

    p_values = np.array([rank_sum_test(draw(), draw()).p_value for _ in range(samples)])
    assert np.mean(p_values <= 0.2) == pytest.approx(0.19, abs=3.5 * np.sqrt(0.16 / samples))


@pytest.mark.slow
@pytest.mark.parametrize("step", [1e-9, 1, 2])
def test_the_normal_laws_keep_their_size_with_ties_and_an_uneven_design(step):
    rng, samples, counts = np.random.default_rng(3), 400, (40, 100, 180)
    x, y = (np.round(ranked(c, 1, samples, rng)[0] / step) for c in (counts, counts[::-1]))
    pooled, signed, found = RankSum(counts, counts[::-1]), SignedRank(counts), []
    for a, b in zip(x, y, strict=True):
        ranks, sizes = midranks(np.append(a, b)), midranks(np.abs(a)) * (a != 0)
        laws = (
            normal_approximation(pooled, np.sort(ranks)),
            normal_approximation(signed, np.sort(sizes)),
        )
        values = ranks[: len(a)].sum() - pooled.offset, sizes[a > 0].sum()
        found.append([law.tails(value) for law, value in zip(laws, values, strict=True)])
    rates = np.mean(np.array(found) <= 0.1, axis=0)
    assert rates == pytest.approx(np.full((2, 2), 0.1), abs=3.5 * np.sqrt(0.09 / samples))


def test_what_assumes_perfect_ranking_says_so_and_is_checked():
    good, poor = (pyjps.draw_rss("normal", 60, 3, ranking=r, rng=1) for r in (1, 0.3))
    pooled = rank_sum_test(good, poor, method="bohn_wolfe", n_resamples=99)
    assert [w[:32] for w in pooled.warnings] == ["Second group: The sample rejects"]
    assert "assumes perfect ranking" in " ".join(pooled.notes)
    assert [len(signed_rank_test(s, 0, n_resamples=99).warnings) for s in (good, poor)] == [0, 1]
    default = rank_sum_test(good, poor)
    assert "same process" in default.notes[0] and not default.warnings
    uneven = pyjps.draw_rss("normal", allocation=[3, 10, 17], rng=2)
    assert "same process" in rank_sum_test(good, uneven).warnings[0]


def test_rank_ties_several_rankers_and_doubts():
    a = Sample([5, 1, 7], [1, "1-2", 2], 2)
    assert rank_sum_test(a, Sample([4, 2, 0], [1, "1-2", "1-2"], 2)).statistic == 2
    with pytest.raises(NotApplicableError, match=r"second group: .* tie for unit 2"):
        rank_sum_test(X, a, method="bohn_wolfe")
    with pytest.raises(NotApplicableError, match="tie for unit 2"):
        signed_rank_test(a, 0)
    found = rank_sum_test(Y, Sample(X.y, np.c_[RANKS, RANKS[::-1]], 3, design="rss"))
    assert found.p_value == rank_sum_test(Y, X).p_value
    assert "Second group: The ranks of ranker 2 look reversed" in found.warnings[0]
    assert "Second group: Only the first of the 2 rankers is used." in found.notes


def test_degenerate_samples():
    for n in (1, 5, 400):
        same = unranked(np.ones(n))
        for found in (
            rank_sum_test(same, same),
            rank_sum_test(same, same, method="bohn_wolfe"),
            signed_rank_test(same, 1),
        ):
            assert found.p_value == pytest.approx(1)
    assert "too small to bound" in rank_sum_test(unranked([1, 2]), unranked([3])).notes[-1]
    counts = rank_sum_test(unranked([0] * 20 + [1] * 20), unranked([0] * 32 + [1] * 8))
    assert counts.p_value < 0.05 and counts.confidence_interval.low == 0
    assert "because of ties" in counts.notes[-1]
    rare = rank_sum_test(unranked([0] * 500 + [1] * 3), unranked([0] * 500))
    assert "rough" in rare.warnings[0]


@pytest.mark.parametrize(
    "second, options, message",
    [
        (Sample([1, 2], [1, 2], 2), {}, "groups have 3 and 2"),
        (Sample([1, 2], ["1-2", "2-3"], 3), {}, "no rank occurs in both"),
        ([1, 2], {}, "second group: expected a sample"),
        (pyjps.Stratified({"a": X, "b": Y}, {"a": 50, "b": 60}), {}, "one ranked sample"),
        (Y, {"method": "wilcoxon"}, "method must be one of"),
        (Y, {"value": np.nan}, "value must be a finite number"),
        (Y, {"value": 1e308}, "rescale"),
    ],
)
def test_refusals(second, options, message):
    with pytest.raises(InputError, match=message):
        rank_sum_test(X, second, **options)


def test_a_test_without_a_standard_error_is_saved_and_read(tmp_path):
    found = rank_sum_test(Y, X, alternative="less")
    save_rds(found, tmp_path / "test.rds")
    assert load_rds(tmp_path / "test.rds") == found


def test_the_command(command, tmp_path):
    both, one = tmp_path / "both.csv", tmp_path / "one.csv"
    frames = [s.to_frame().assign(site=name) for name, s in (("dry", X), ("wet", Y))]
    pd.concat(frames).to_csv(both, index=False)
    X.to_frame().to_csv(one, index=False)

    def record(*arguments):
        found = json.loads(command("test", *arguments, "--format", "json")[1])
        assert re.search("(group is|cases are) wet", found["notes"].pop(0))
        return found

    status, table, notes = command("test", both, "--by", "site", "--separate")
    assert status == 0 and "Estimate -1.3, 95% interval" in table and "dry minus wet" in notes
    wet = (both, "--by", "site", "--separate", "--first", "wet")
    assert record(*wet, "--alternative", "greater")["p_value"] == pytest.approx(0.038375)
    expected = rank_sum_test(Y, X, value=0.05, method="bohn_wolfe").to_dict()
    assert record(*wet, "--method", "bohn_wolfe", "--null", 0.05, "--seed", 1) == expected
    expected = pyjps.auc(Y, X, interval="empirical_likelihood").to_dict()
    assert record(*wet, "--auc", "--interval", "empirical_likelihood") == expected
    printed = command("test", one, "--null", 2.48, "--format", "csv")[1]
    assert pd.read_csv(io.StringIO(printed))["statistic"][0] == 40
    for arguments, message in {
        (one,): "--null VALUE",
        (one, "--auc"): "needs --by",
        (*wet, "--auc", "--null", 0.5): "takes no --null",
        (*wet, "--interval", "t"): "needs --auc",
        (both, "--by", "site", "--separate", "--first", "damp"): "--first dry",
    }.items():
        status, _, error = command("test", *arguments)
        assert status == 1 and message in error


def test_a_shift_of_zeros_and_ones_is_doubted():
    pair = [pyjps.draw_rss(f"bernoulli({p})", 60, 3, rng=1) for p in (0.4, 0.1)]
    assert "no width" in pyjps.rank_sum_test(*pair).warnings[0]


def test_the_far_tail_of_a_lopsided_normal_law_is_doubted():
    lopsided = pyjps.draw_rss("normal(1)", allocation=[0, 0, 400], rng=1)
    for value, doubted in ((0, True), (1, False)):
        said = " ".join(pyjps.signed_rank_test(lopsided, value).warnings)
        assert ("may be too small" in said) == doubted
