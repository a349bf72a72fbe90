"""Modified ranked set samples: their ranks, draws, sheets and files, and the plain mean."""

import io
import re
from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pyjps
from pyjps import InputError, NotApplicableError, Sample
from pyjps._cli import main
from pyjps._designs.schemes import cycle, spelled
from pyjps._sampling.draws import Sampler
from pyjps.r_compat import load_rds, save_rds

# The ranks at H = 6, the plain mean's expectation for Exp(1), and its efficiency for the normal.
TABLE = {
    "balanced": ("123456", 1, 3.1857),
    "median": ("333444", 0.7833, 4.0615),
    "extreme": ("111666", 1.3083, 2.4043),
    "percentile(0.25)": ("222555", 0.9083, 3.5768),
    "robust_extreme(0.2)": ("222555", 0.9083, 3.5768),
    "l(0.2)": ("223455", 0.8667, 3.7250),
    "truncation(0.34)": ("113466", 1.1333, 2.7828),
    "balanced_groups": ("113466", 1.1333, None),
    "double": ("123456", 1, None),
}
each_scheme = pytest.mark.parametrize("scheme", TABLE)


def plain_mean(population, size, scheme, **more):
    return pyjps.simulate(
        population, size, size, scheme=scheme, methods="symmetric", replicates=40_000, rng=1, **more
    ).iloc[0]


@pytest.mark.slow
@each_scheme
def test_ranks_bias_and_efficiency(scheme):
    ranks, expected, efficiency = TABLE[scheme]
    assert "".join(map(str, pyjps.draw_rss("normal", 6, 6, scheme=scheme).ranks)) == ranks
    row = plain_mean("exponential", 6, scheme)
    assert abs(1 + row["bias"] - expected) < 4 * row["bias_se"]
    if efficiency:
        row = plain_mean("normal", 6, scheme)
        assert abs(row["efficiency"] - efficiency) < 4 * row["efficiency_se"]


def test_odd_set_sizes_in_the_order_of_rssampling():
    assert cycle("truncation", 5) == [1, 1, 3, 5, 5]
    assert cycle("median", 5) == [3] * 5
    assert cycle("extreme", 5) == [1, 1, 5, 5, 3]
    assert cycle("percentile(0.4)", 5) == [2, 2, 4, 4, 3]
    assert cycle("percentile(0.25)", 9)[0] == 2  # 2.5 goes to the even rank, as in R
    assert cycle("percentile(0.01)", 4) == [1, 1, 4, 4]
    assert cycle("robust_extreme", 5) == [2, 2, 3, 4, 4]
    assert cycle("balanced_groups", 9) == [1, 1, 1, 5, 5, 5, 9, 9, 9]


def test_spellings():
    assert spelled("Robust extreme (alpha = .2)") == "robust_extreme(0.2)"
    assert [spelled(s) for s in ("median RSS", "L", "median(2)", "x")] == [
        "median",
        "l",
        None,
        None,
    ]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"scheme": "middle"}, "scheme must be one of balanced, median"),
        ({"scheme": "l(0.5)"}, "alpha below 0.5"),
        ({"scheme": "percentile(1)"}, "the scheme's p"),
        ({"scheme": "balanced_groups"}, "multiple of 3"),
        ({"scheme": "median", "n": 6}, "multiple of 4"),
        ({"scheme": "median", "allocation": [2] * 4}, "scheme.*allocation"),
        ({"scheme": "double", "sampling": "without_replacement"}, "8 separate sets of 16"),
    ],
)
def test_bad_schemes(arguments, cause):
    with pytest.raises(InputError, match=cause):
        pyjps.draw_rss(np.arange(100), **{"n": 8, "set_size": 4} | arguments)


def test_a_rank_outside_the_scheme_is_placed():
    with pytest.raises(InputError, match=r"row 3, .*rank 1 is not measured.*takes 2, 3"):
        Sample([1, 2, 3], [2, 3, 1], 4, scheme="median")


@pytest.mark.slow
def test_double_strata_and_efficiency():
    units = (
        Sampler.of("uniform", 3, 3, scheme="double").draw(40_000, np.random.default_rng(1)).units
    )
    expected = np.array([0.9453125, 0.5, 0.0546875])
    error = np.sqrt(expected * (1 - expected) / 40_000)
    assert (np.abs((units.y <= 0.5).mean(axis=0) - expected) < 4 * error).all()
    row = plain_mean("normal", 3, "double")
    assert abs(row["efficiency"] - 2.6333) < 4 * row["efficiency_se"]


@pytest.mark.slow
@pytest.mark.parametrize("ranking", [1, 0.7, 0, [0.8, 0.8]])
def test_the_default_holds_on_a_double_rss(ranking):
    row = pyjps.simulate(
        "normal", 24, 3, scheme="double", ranking=ranking, methods="auto", coverage=True, rng=2
    ).iloc[0]
    assert abs(row["bias"]) < 4 * row["bias_se"]
    assert 0.94 < row["coverage"] < 0.975


def test_double_without_replacement_uses_no_unit_twice():
    s = pyjps.draw_rss(np.arange(54.0), 6, 3, scheme="double", sampling="without_replacement")
    assert len(set(s.y)) == 6


@pytest.mark.parametrize(
    "use",
    [
        lambda s: pyjps.mean(s, method="restricted"),
        lambda s: pyjps.mean(s, method="standard", standard_error="plugin"),
        lambda s: pyjps.cdf(s, method="moment"),
        lambda s: pyjps.cdf(s, interval="exact"),
        lambda s: pyjps.quantile(s, interval="exact"),
        lambda s: pyjps.quantile_test(s, 0, ranking="perfect"),
        lambda s: pyjps.signed_rank_test(s, 0),
        lambda s: pyjps.rank_sum_test(s, s, method="bohn_wolfe"),
        lambda s: pyjps.stratum_variances(s),
        lambda s: pyjps.stratum_cdfs(s, 0),
        lambda s: pyjps.stratum_moments(s),
        lambda s: pyjps.plan(s, margin=1),
    ],
)
def test_double_refuses_what_assumes_ordinary_ranking(use):
    with pytest.raises(InputError, match="ranks it twice"):
        use(pyjps.draw_rss("normal", 12, 3, scheme="double", rng=1))


def test_double_is_compared_and_diagnosed_without_those():
    s = pyjps.draw_rss("normal", 12, 3, scheme="double", rng=1)
    with pytest.raises(NotApplicableError, match="different meanings"):
        pyjps.rank_sum_test(s, pyjps.draw_rss("normal", 12, 3, rng=1))
    assert "restricted" not in set(pyjps.compare(s)["method"])
    found = pyjps.diagnose(s, rng=1)
    assert found.perfect_ranking is None and found.rankers["quality"].isna().all()
    assert "quality is not given" in str(found)


def test_the_default_never_takes_the_plain_mean():
    s = pyjps.draw_rss("exponential", 20, 5, scheme="median", rng=1)
    for use in (pyjps.mean, pyjps.compare):
        with pytest.raises(NotApplicableError) as refusal:
            use(s)
        methods = [remedy.options[0][1] for remedy in refusal.value.remedies if not remedy.function]
        assert methods == ["moment", "likelihood", "symmetric"]


def test_the_plain_mean_and_its_variance():
    s = pyjps.draw_rss("normal", 20, 5, scheme="extreme", rng=1)
    found = pyjps.mean(s, method="symmetric")
    by_rank = s.to_frame().groupby("rank")["y"]
    assert found.estimate == pytest.approx(s.y.mean())
    assert found.standard_error**2 == pytest.approx((by_rank.size() * by_rank.var()).sum() / 400)
    assert "both symmetric" in " ".join(found.notes)


def test_after_a_loss_mirror_ranks_still_weigh_alike():
    s = Sample([1, 2, 3, 10, 12], [1, 1, 1, 4, 4], 4, scheme="extreme")
    assert pyjps.mean(s, method="symmetric").estimate == pytest.approx((2 + 11) / 2)
    with pytest.raises(NotApplicableError, match="rank 4 beside its mirror image"):
        pyjps.mean(Sample([1, 2, 3], [1, 1, 1], 4, scheme="extreme"), method="symmetric")


def test_the_plain_mean_serves_nothing_else():
    s = pyjps.draw_rss("bernoulli(0.4)", 20, 5, scheme="median", rng=1)
    for use in (pyjps.proportion, pyjps.cdf, pyjps.quantile):
        with pytest.raises(InputError):
            use(s, method="symmetric")
    with pytest.raises(NotApplicableError, match="no bootstrap"):
        pyjps.mean(s, method="symmetric", interval="percentile")
    with pytest.raises(NotApplicableError, match="need not be symmetric"):
        pyjps.expectation(s, np.exp, method="symmetric")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("scheme", "ranking"), list(product(["median", "extreme", "l", "balanced_groups"], [1, 0.7, 0]))
)
def test_the_plain_mean_covers_when_symmetry_holds(scheme, ranking):
    row = pyjps.simulate(
        stats.norm(5),
        24,
        6,
        scheme=scheme,
        ranking=ranking,
        methods="symmetric",
        coverage=True,
        rng=3,
    ).iloc[0]
    assert 0.94 < row["coverage"] < 0.975


@each_scheme
def test_the_wide_layout_and_stored_forms(scheme, tmp_path):
    s = pyjps.draw_rss("exponential", 24, 6, scheme=scheme, rng=4)
    wide = pd.DataFrame(s.y.reshape(4, 6), [f"r = {i}" for i in range(1, 5)])
    wide.columns = [f"m = {h}" for h in range(1, 7)]
    wide.to_csv(tmp_path / "wide.csv")
    s.to_frame().to_csv(tmp_path / "long.csv", index=False)
    for again in (
        pyjps.read_sample(tmp_path / "wide.csv", 6, scheme=scheme),
        pyjps.read_sample(tmp_path / "long.csv"),
        load_rds(save_rds(s, tmp_path / "s.rds")),
    ):
        assert (again.scheme, again.design, again.warnings) == (scheme, "rss", ())
        assert again.ranks[np.argsort(again.y)].tolist() == s.ranks[np.argsort(s.y)].tolist()


def test_a_column_named_scheme_may_mean_something_else():
    frame = pd.DataFrame({"scheme": "double", "y": [3.1, 5.2, 4.4, 7.0], "rank": [1, 2, 2, 1]})
    found = pyjps.read_sample(frame, 2)
    assert (found.design, found.scheme) == ("jps", None)
    with pytest.raises(InputError, match="a kind of RSS"):
        pyjps.read_sample(frame, 2, design="jps", scheme="double")
    with pytest.raises(InputError, match=r"column 'scheme': .* says 'double'"):
        pyjps.read_sample(frame.assign(design="rss"), 2, scheme="median")


@each_scheme
@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_a_field_sheet_is_filled_and_read_back(scheme, suffix, tmp_path, capsys):
    values = np.random.default_rng(5).normal(50, 4, 500).round(3)
    pd.DataFrame({"plot": range(500)}).to_csv(tmp_path / "plots.csv", index=False)
    path = tmp_path / f"sheet.{suffix}"
    drawing = [
        "--n",
        "12",
        "--set-size",
        "6",
        "--scheme",
        scheme,
        "--seed",
        "1",
        "--out",
        str(path),
    ]
    assert not main(["draw", str(tmp_path / "plots.csv"), *drawing])
    sheet = pd.read_csv(path) if suffix == "csv" else pd.read_excel(path, engine="openpyxl")
    sheet = sheet.astype(object)
    sets = sheet.filter(like="unit_").to_numpy(int)
    assert len(set(sets.ravel())) == sets.size == 12 * (36 if scheme == "double" else 6)
    for i, seen in enumerate(values[sets]):
        seen = np.sort(np.sort(seen.reshape(6, 6)).diagonal() if scheme == "double" else seen)
        ranks = [int(rank) - 1 for rank in re.split("-| to ", str(sheet["rank"][i]))]
        sheet.loc[i, "y"] = seen[ranks].mean()
    sheet.to_csv(path, index=False) if suffix == "csv" else sheet.to_excel(path, index=False)
    s = pyjps.read_sample(path)
    assert (s.scheme, s.warnings) == (scheme, ())
    assert sorted(s.ranks) == sorted(map(int, TABLE[scheme][0] * 2))
    capsys.readouterr()
    assert not main(["estimate", str(path), "--method", "symmetric", "--format", "json"])
    printed = pd.read_json(io.StringIO(capsys.readouterr().out))
    assert printed["estimate"][0] == pytest.approx(sheet["y"].mean())


def test_the_rankers_copy_of_a_double_sheet_says_how():
    copy = pyjps.ranker_copy(pyjps.field_sheet(range(99), 3, 3, scheme="double", rng=1))
    assert "each run of 3" in copy["how"][0]


def test_a_double_sheet_by_a_covariate_does_its_first_stage():
    plots = pd.DataFrame({"plot": range(9000), "x": np.random.default_rng(6).random(9000)})
    sheet = pyjps.field_sheet(plots, 999, 3, scheme="double", rank_by="x", column="plot", rng=1)
    low = plots["x"][sheet["measure"][sheet["rank"] == 1].astype(int)] <= 0.5
    assert abs(low.mean() - 0.9453125) < 4 * np.sqrt(0.945 * 0.055 / 333)
    assert sheet.filter(like="unit_").shape[1] == 3


@pytest.mark.parametrize(("p", "size", "low"), [(0.3, 8, 3), (0.25, 5, 2), (0.15, 9, 2)])
def test_a_percentile_is_the_rank_nearest_p_times_one_more_than_the_set_size(p, size, low):
    """The products are 2.7, 1.5 and 1.5."""
    assert cycle(f"percentile({p})", size)[: size // 2 * 2] == sorted(
        [low, size + 1 - low] * (size // 2)
    )
