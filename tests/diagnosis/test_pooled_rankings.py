"""The diagnosis of stratified and two-stage samples."""

import json

import numpy as np
import pandas as pd
import pytest
from surveys import POPULATION

import pyjps
from pyjps import Sample, Stratified, TwoStage


def clusters(rng, count=30, ranking=0.8, draw=pyjps.draw_jps, n=4):
    """Clusters whose means differ far more than their units do."""
    parts = [draw(f"normal({10 * k}, 1)", n, 4, ranking=ranking, rng=rng) for k in range(count)]
    return TwoStage(parts, [50] * count)


def test_each_stratum_has_its_own_rows():
    parts = {
        "a": pyjps.draw_jps("normal", 40, 3, rng=1),
        "b": pyjps.draw_rss("normal", 40, 4, rng=2),
    }
    whole = pyjps.diagnose(Stratified(parts, [1, 1]), rng=1)
    for name, part in parts.items():
        alone = pyjps.diagnose(part, rng=1)
        for table in ("strata", "rankers"):
            rows = getattr(whole, table).query(f"part == {name!r}").drop(columns="part")
            pd.testing.assert_frame_equal(rows.reset_index(drop=True), getattr(alone, table))
    assert whole.uniformity.statistic == pyjps.diagnose(parts["a"], rng=1).uniformity.statistic
    assert whole.information.p_value < 0.01 and not whole.looks_reversed
    assert [label.get_text() for label in whole.plot().get_yticklabels()] in (
        ["a", "b"],
        ["b", "a"],
    )


def test_one_reversed_stratum_is_named():
    rankings = {"a": 0.9, "b": "reversed", "c": 0.9}
    parts = {k: pyjps.draw_jps("normal", 25, 3, ranking=r, rng=1) for k, r in rankings.items()}
    diagnosis = pyjps.diagnose(Stratified(parts, [1, 1, 1]), rng=1)
    assert diagnosis.looks_reversed
    assert [text[:32] for text in diagnosis.warnings if "reversed" in text] == [
        "In 'b': The ranks look reversed:"
    ]


def test_the_sample_is_worth_its_variance_over_that_of_its_mean():
    s = pyjps.draw_two_stage(
        POPULATION, "farm", 12, 4, y="y", set_size=2, cluster_set_size=3, rng=1
    )
    diagnosis = pyjps.diagnose(s, rng=1)
    expected = pyjps.variance(s).estimate / pyjps.mean(s).standard_error ** 2
    assert diagnosis.equivalent_size == pytest.approx(expected)
    assert list(diagnosis.rankers["part"]) == ["clusters", "within clusters"]
    assert diagnosis.strata.groupby("part")["count"].sum().tolist() == [12, 48]


def test_parts_without_ranks_or_spread_are_passed_over():
    plain, same = Sample([1, 4, 2], [1, 1, 1], 1), Sample([2] * 4, [1, 2, 1, 2], 2)
    ranked = pyjps.draw_jps("normal", 20, 2, rng=1)
    diagnosis = pyjps.diagnose(Stratified([plain, same, ranked], [1, 1, 1]), rng=1)
    assert list(diagnosis.rankers["part"]) == ["3"]
    with pytest.raises(pyjps.NotApplicableError, match="no part of this sample has ranks"):
        pyjps.diagnose(Stratified([plain, same], [1, 1]))


@pytest.mark.slow
@pytest.mark.parametrize("draw", [pyjps.draw_jps, pyjps.draw_rss])
def test_the_quality_within_small_clusters_is_the_rankers(draw):
    rng = np.random.default_rng(1)
    rows = pd.concat(
        pyjps.diagnose(clusters(rng, ranking=0.7, draw=draw), n_resamples=19).rankers
        for _ in range(100)
    )
    assert rows["quality"].mean() == pytest.approx(0.7, abs=3.5 * rows["quality"].sem())
    covered = (rows["quality_low"] < 0.7) & (rows["quality_high"] > 0.7)
    assert 0.9 - 3 * 0.03 < covered.mean() < 0.99


@pytest.mark.slow
def test_the_pooled_tests_have_their_size_and_some_power():
    rng, count = np.random.default_rng(1), 200

    def rejections(ranking):
        each = (
            pyjps.diagnose(clusters(rng, 10, ranking), n_resamples=99, rng=rng)
            for _ in range(count)
        )
        return np.mean([d.to_frame()["p_value"] <= 0.1 for d in each], axis=0)

    slack = 3 * np.sqrt(0.1 * 0.9 / count)
    information, perfect, uniformity = rejections("random")
    assert [information, uniformity] == pytest.approx([0.1, 0.1], abs=slack) and perfect > 0.9
    information, perfect, _ = rejections("perfect")
    assert information > 0.9 and perfect == pytest.approx(0.1, abs=slack)


def test_the_command(command, tmp_path):
    s = clusters(np.random.default_rng(1), 6)
    rows = pd.concat({name: part.to_frame() for name, part in s.parts.items()}, names=["farm"])
    rows.assign(population_size=50).reset_index("farm").to_csv(
        path := tmp_path / "f.csv", index=False
    )
    flags = ["diagnose", path, "--by", "farm", "--seed", 1, "--format", "json"]
    printed = json.loads(command(*flags, "--two-stage")[1])
    assert printed["rankers"][0]["quality"] == pytest.approx(
        pyjps.diagnose(s).rankers["quality"][0]
    )
    assert len(json.loads(command(*flags, "--stratified", "--as-is")[1])["rankers"]) == 6


def test_the_ranks_of_clusters_are_held_to_their_totals():
    parts = [Sample([mean - 1, mean + 1], [1, 1], 1) for mean in (5, 4, 3, 2)]
    s = TwoStage(parts, [10, 20, 50, 100], ranks=[1, 1, 2, 2], set_size=2)
    found = pyjps.diagnose(s, n_resamples=19, rng=1)
    assert found.strata["mean"].tolist() == pytest.approx([(50 + 80) / 2, (150 + 200) / 2])
