"""What a sample says about its own ranks: in `diagnose`, and as warnings on every estimate."""

import json

import numpy as np
import pytest
from scipy import stats

import pyjps
from pyjps import Sample


def test_diagnosis_finds_what_is_wrong():
    def diagnose(**arguments):
        return pyjps.diagnose(
            pyjps.draw_jps("normal", 1000, 4, rng=1, **arguments), n_resamples=199, rng=1
        )

    mixed = diagnose(ranking=[0.6, 0.9, -0.8])
    assert mixed.rankers["quality"].tolist() == pytest.approx([0.6, 0.9, -0.8], abs=4 / 1000**0.5)
    assert (
        mixed.looks_reversed
        and "ranker 3" in mixed.notes[0]
        and mixed.perfect_ranking.p_value < 0.01
    )
    assert diagnose().equivalent_size == pytest.approx(2347, rel=0.2)  # Dell and Clutter's 2.347
    s = pyjps.draw_jps("normal", 100, 3, rng=1)
    too_large = pyjps.diagnose(Sample(s.y, s.ranks, 4), rng=1)
    assert too_large.empty_strata == (4,) and too_large.uniformity.p_value < 0.01


def test_a_rankers_quality_does_not_depend_on_the_allocation():
    s = pyjps.draw_rss("normal", allocation=[500, 5000, 500], ranking=0.7, rng=1)
    quality = pyjps.diagnose(s, n_resamples=19, rng=1).rankers["quality"][0]
    assert quality == pytest.approx(0.7, abs=4 / 2000**0.5)  # about 2,000 effective units


def test_the_tables_hold_what_they_say():
    s = pyjps.draw_jps("normal", 60, 3, ranking=[0.8, 0.5], rng=1)
    found = pyjps.diagnose(s, rng=1)
    assert found.rankers["correlation"].tolist() == pytest.approx(
        [np.corrcoef(stats.rankdata(s.y), r)[0, 1] for r in s.ranks.T]
    )
    assert found.rankers["agreement"].tolist() == pytest.approx([np.corrcoef(s.ranks.T)[0, 1]] * 2)
    assert found.strata["mean"].tolist() == pytest.approx(
        s.y @ s.rank_probabilities / found.strata["count"].to_numpy()
    )
    pearson = stats.chisquare(s.ranker(1).stratum_counts)
    assert found.uniformity.statistic == pytest.approx(pearson.statistic)
    assert found.uniformity.p_value == pytest.approx(pearson.pvalue, abs=0.08)
    assert found.equivalent_size == pytest.approx(
        s.y.var(ddof=1) / pyjps.mean(s).standard_error ** 2
    )


def test_the_worth_of_a_finite_sample_is_a_sample_from_the_same_population():
    s = pyjps.draw_jps(np.arange(200.0), 40, 4, sampling="without_replacement", rng=1)
    worth = pyjps.diagnose(s, n_resamples=19, rng=1).equivalent_size
    assert s.y.var(ddof=1) * (1 / worth - 1 / 200) == pytest.approx(
        pyjps.mean(s).standard_error ** 2, rel=0.02
    )


def test_one_cycle_is_worth_what_its_ranker_earned_and_keeps_its_warning():
    samples = [pyjps.draw_rss("normal", 50, 50, ranking=0.7, rng=seed) for seed in range(40)]
    found = [pyjps.diagnose(s, n_resamples=19, rng=1) for s in samples]
    worth = np.array([one.equivalent_size for one in found])
    truth = 50 / (1 - 0.49 * pyjps.stratum_moments("normal", 50).means.var())
    assert abs(worth.mean() - truth) < 4 * stats.sem(worth)
    assert set(pyjps.mean(samples[0]).warnings) <= set(found[0].warnings) != set()


def doubts(y, ranks, set_size, **design):
    found = pyjps.mean(Sample(y, ranks, set_size, **design), interval=None)
    return " ".join(found.warnings)


def test_ranks_that_cannot_be_right_are_warned_of():
    rng = np.random.default_rng(1)
    counts, sizes = rng.poisson(0.9, (40, 5)), rng.normal(size=(40, 4))
    lowest = stats.rankdata(counts, method="min", axis=1)[:, 0]
    assert "far from uniform" in doubts(counts[:, 0], lowest, 5)
    assert "far from uniform" in doubts(
        sizes[:, 0], np.digitize(sizes[:, 0], [-1.5, 0, 1.5]) + 1, 4
    )
    ranks = stats.rankdata(sizes, axis=1)[:, 0]
    assert "far from uniform" in doubts(sizes[:, 0], ranks, 6)
    assert "far from uniform" in doubts(range(60), np.repeat([1, 2, 3, 4], [8, 36, 1, 15]), 4)
    assert "ranker 2 look reversed" in doubts(sizes[:, 0], np.transpose([ranks, 5 - ranks]), 4)
    assert doubts(sizes[:, 0], ranks, 4) == ""
    uneven = pyjps.draw_rss("lognormal", allocation=[3, 5, 22], rng=1)
    assert doubts(uneven.y, uneven.ranks, 3, design="rss") == ""
    assert "reversed" in doubts(uneven.y, 4 - uneven.ranks, 3, design="rss")


@pytest.mark.slow
@pytest.mark.parametrize(("n", "size"), [(12, 3), (30, 5), (20, 40)])
def test_false_alarms_are_about_one_in_a_hundred(n, size):
    rng, count = np.random.default_rng(1), 1500
    said = [doubts(rng.lognormal(size=n), rng.integers(1, size + 1, n), size) for _ in range(count)]
    for cause in ("uniform", "reversed"):
        alarms = sum(cause in text for text in said)
        assert stats.binom.ppf(1e-4, count, 0.007) <= alarms <= stats.binom.isf(1e-4, count, 0.01)


def test_a_function_of_the_values_does_not_make_the_ranks_look_reversed():
    s = pyjps.draw_jps("normal", 100, 4, rng=1)
    assert pyjps.expectation(s, lambda y: (y - 1.5) ** 2, interval=None).warnings == ()


def test_warnings_stand_apart_in_text_json_and_stored_results(command, tmp_path):
    s = pyjps.draw_jps("uniform", 40, 4, ranking="reversed", rng=1)
    s.to_frame().to_csv(path := tmp_path / "s.csv", index=False)
    e = pyjps.mean(s, method="reduced")
    assert len(e.warnings) == 1 and set(e.warnings) < set(e.notes)
    assert "Warning: The ranks look reversed" in repr(e) and "Note: The reduced" in repr(e)
    _, printed, said = command("estimate", path, "--format", "json")
    assert said.count("Warning: The ranks look reversed") == 1
    assert all("--method calibrated" in row["warnings"][0] for row in json.loads(printed))
    assert pyjps.r_compat.load_rds(pyjps.r_compat.save_rds(e, tmp_path / "e.rds")) == e
    for other in (
        pyjps.cdf(s),
        pyjps.quantile(s),
        pyjps.mean_test(s, 0),
        pyjps.plan(s, budget=9, set_sizes=2),
    ):
        assert e.warnings[0] in other.warnings
