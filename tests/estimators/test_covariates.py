"""Samples ranked by covariates: reading them, and the regression on their values."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pyjps
from pyjps import read_sample
from pyjps.r_compat import load_rds, save_rds

RNG = np.random.default_rng(0)
FIELD = pd.DataFrame({"ndvi": RNG.gamma(3, size=400), "depth": RNG.normal(size=400)})
FIELD["biomass"] = 5 + 2 * FIELD["ndvi"] - 2 * FIELD["depth"] + RNG.normal(size=400)
BY_SETS = {"sets": "set", "rank_by": "ndvi", "y": "biomass"}


def long_rows(sizes, seed=1, ranks=None):
    """A row for each unit; the measured one is at random, or has this rank by ndvi."""
    rng, sets = np.random.default_rng(seed), []
    for s, size in enumerate(sizes):
        rows = FIELD.iloc[rng.choice(400, size, replace=False)].assign(set=f"S{s + 1}")
        chosen = rng.integers(size) if ranks is None else rows["ndvi"].argsort().iloc[ranks[s] - 1]
        sets.append(rows.assign(biomass=rows["biomass"].where(np.arange(size) == chosen)))
    return pd.concat(sets, ignore_index=True)


def ridge(rows, seen, names):
    """The manual's formula, on every unit in ``seen``."""
    measured = rows.dropna()
    features = []
    for name in names:
        x, own = seen[name].to_numpy(), measured[name].to_numpy()
        places = [((x < v).sum() + (x <= v).sum()) / 2 / len(x) for v in own]
        scores = stats.norm.ppf((stats.rankdata(x) - 0.5) / len(x))
        features += [
            (own - x.mean()) / x.std(),
            (stats.norm.ppf(places) - scores.mean()) / scores.std(),
        ]
    X, y = np.transpose(features), measured["biomass"].to_numpy()
    centred = X - X.mean(axis=0)
    slopes = np.linalg.solve(centred.T @ centred + 3 * np.eye(X.shape[1]), centred.T @ y)
    return y.mean() - X.mean(axis=0) @ slopes


def test_the_default_is_the_ridge_regression_of_the_manual():
    rows, names = long_rows([4] * 15), ["ndvi", "depth"]
    reading = BY_SETS | {"rank_by": names, "descending": "depth"}
    for frame, seen in ((None, rows), (FIELD, FIELD)):
        s = read_sample(rows.sample(frac=1, random_state=1), **reading, frame=frame)
        assert pyjps.mean(s).estimate == pytest.approx(ridge(rows, seen, names))
        assert pyjps.mean(s, method="covariate").standard_error == pyjps.mean(s).standard_error
    assert pyjps.total(s).estimate == pytest.approx(400 * pyjps.mean(s).estimate)


def test_rank_methods_see_the_ranks_alone():
    rows = long_rows([4] * 15)
    s = read_sample(rows, **BY_SETS)
    ranks = rows.groupby("set")["ndvi"].rank()[rows["biomass"].notna()]
    plain = pyjps.Sample(rows["biomass"].dropna(), ranks, 4)
    assert (s.set_size, s.ranks.tolist()) == (4, ranks.tolist())
    ours, theirs = (pyjps.compare(one).set_index("method")["estimate"] for one in (s, plain))
    assert ours.drop(["auto", "covariate"]).tolist() == pytest.approx(theirs.tolist())
    assert pyjps.quantile(s).estimate == pyjps.quantile(plain).estimate
    with pytest.raises(pyjps.NotApplicableError, match="covariates"):
        pyjps.mean(plain, method="covariate")


def test_equal_scores_tie_and_small_sets_spread_their_rank():
    rows = {"set": list("aaaabbccc"), "score": [1, 2, 2, 3, 5, 4, 1, 2, 3]}
    rows["y"] = [None, 7, None, None, 3, None, 2, None, None]
    expected = [[0, 0.5, 0.5, 0], [0, 0, 0.5, 0.5], [0.75, 0.25, 0, 0]]
    s = read_sample(rows, sets="set", rank_by="score")
    assert s.rank_probabilities == pytest.approx(np.array(expected))


@pytest.mark.slow
def test_sets_of_unequal_size_stay_unbiased_and_covered():
    found = []
    for seed in range(200):
        s = read_sample(long_rows([2, 3, 5] * 8, seed), **BY_SETS)
        found += [pyjps.mean(s, method=method).to_dict() for method in ("auto", "ranks")]
    for _, rows in pd.DataFrame(found).groupby("method"):
        errors = rows["estimate"] - FIELD["biomass"].mean()
        assert abs(errors.mean()) < 4 * errors.sem()
        assert rows["standard_error"].mean() == pytest.approx(errors.std(), rel=0.18)


def test_an_rss_with_two_set_sizes_is_analysed_size_by_size():
    ranks = [1, 2, 3] * 2 + [1, 2] * 2
    rows = long_rows([3] * 6 + [2] * 4, ranks=ranks)
    y, s = rows["biomass"].dropna().to_numpy(), read_sample(rows, **BY_SETS, design="rss")
    assert pyjps.mean(s, method="standard").estimate == pytest.approx(y.mean())
    with pytest.raises(pyjps.InputError, match="population_size"):
        pyjps.total(s)
    with pytest.raises(pyjps.InputError, match=r"among the sets of 2 units.*no unit of rank 2"):
        read_sample(long_rows([3] * 6 + [2], ranks=ranks[:7]), **BY_SETS, design="rss")


def test_a_backward_covariate_is_named_and_can_be_declared():
    rows, reading = long_rows([4] * 60), BY_SETS | {"rank_by": ["ndvi", "depth"]}
    plain, declared = read_sample(rows, **reading), read_sample(rows, **reading, descending="depth")
    (warning,) = pyjps.mean(plain, interval=None).warnings
    assert (
        "'depth' runs backwards" in warning and pyjps.mean(declared, interval=None).warnings == ()
    )
    assert (declared.ranks[:, 1] == 5 - plain.ranks[:, 1]).all()
    assert pyjps.mean(declared).estimate == pytest.approx(pyjps.mean(plain).estimate)


def changed(column, value, where):
    rows = long_rows([3] * 4)
    rows.loc[where(rows), column] = value
    return rows


@pytest.mark.parametrize(
    ("rows", "arguments", "cause"),
    [
        (changed("biomass", np.nan, lambda r: r["set"] == "S2"), {}, "row 4, column 'set'"),
        (changed("biomass", 1.0, lambda r: r["set"] == "S3"), {}, "row 7, column 'biomass'"),
        (changed("ndvi", np.nan, lambda r: r.index == 4), {}, "row 5, column 'ndvi'.*missing"),
        (changed("ndvi", 1.0, lambda r: r["set"] == "S4"), {"design": "rss"}, "row 11, .*ties"),
        (long_rows([3, 3, 1]), {}, "row 7, column 'set'"),
        (long_rows([3] * 4), {"set_size": 4}, "largest set has 3"),
        (long_rows([3] * 4), {"descending": "depth"}, "not in rank_by"),
        (long_rows([3] * 4), {"rank_by": None}, "rank_by="),
        (long_rows([3] * 4), {"sets": None, "set_size": 3}, "say nothing of the others"),
        (long_rows([3] * 4), {"frame": FIELD, "population_size": 99}, "frame has 400 units"),
        (long_rows([3] * 4), {"frame": FIELD[["depth"]]}, "the frame: no column is named 'ndvi'"),
    ],
)
def test_refusals(rows, arguments, cause):
    with pytest.raises(pyjps.InputError, match=cause):
        read_sample(rows, **BY_SETS | arguments)


def test_incomplete_sets_can_be_dropped_and_a_wrong_frame_is_asked_about():
    rows = changed("biomass", np.nan, lambda r: r["set"] == "S2")
    assert read_sample(rows, **BY_SETS, drop_incomplete=True, frame=FIELD).n == 3
    with pytest.raises(pyjps.InputError) as refusal:
        read_sample(rows, **BY_SETS, drop_incomplete=True, frame=FIELD / 10)
    assert refusal.value.arguments == ["frame", "as_is"]


def test_the_measured_units_alone_serve_with_a_frame(tmp_path):
    rows = long_rows([4] * 15)
    rows["rank"] = rows.groupby("set")["ndvi"].rank()
    s = read_sample(rows.dropna(), 4, "biomass", rank_by="ndvi", frame=FIELD)
    expected = pyjps.mean(read_sample(rows, **BY_SETS, frame=FIELD))
    for one in (s, load_rds(save_rds(s, tmp_path / "s.rds"))):
        assert pyjps.mean(one).confidence_interval == pytest.approx(expected.confidence_interval)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "rank_by", "most"),
    [
        ("bodyfat", ["abdomen"], (0.85, 0.60)),
        ("bodyfat", ["abdomen", "chest", "weight", "neck"], (0.76, 0.56)),
        ("emergence_population", ["estimated_seed_emergence"], (0.85, 0.66)),
        ("corn", ["inverse_root_operations"], (1.05, 1.05)),
        ("bodyfat", ["useless"], (1.05, 1.05)),
        ("bodyfat", ["distorted"], (1.05, 1.05)),
    ],
)
def test_the_gain_over_ranks_alone(data, name, rank_by, most):
    """The rank-only sample is that of `draw_jps`, which orders equal units at random."""
    population = data(name)
    if name == "bodyfat":
        girth = stats.zscore(population["abdomen"].to_numpy())
        population["useless"], population["distorted"] = (
            np.sin(np.arange(252) ** 2),
            np.exp(3 * girth),
        )
    common = {"n": 20, "set_size": 5, "methods": "auto", "rng": 1}
    plain = pyjps.simulate(population, ranking=rank_by, replicates=40_000, **common).iloc[0]
    for frame, limit in zip((False, True), most, strict=True):
        found = pyjps.simulate(
            population, rank_by=rank_by, frame=frame, replicates=4000, coverage=True, **common
        ).iloc[0]
        ratio = found["mse"] / plain["mse"]
        error = ratio * np.hypot(found["mse_se"] / found["mse"], plain["mse_se"] / plain["mse"])
        assert 0.4 < ratio < limit + 2 * error
        assert 0.935 - 3 * found["coverage_se"] < found["coverage"] < 0.985


@pytest.mark.slow
@pytest.mark.parametrize("allocation", [[4] * 5, [3, 5, 12], [9, 2, 2]])
def test_later_rankers_and_covariates_help_an_rss(allocation):
    def row(**ranks):
        table = pyjps.simulate(
            "normal",
            design="rss",
            allocation=allocation,
            methods="auto",
            coverage=True,
            replicates=4000,
            rng=1,
            **ranks,
        )
        return table.iloc[0]

    alone = row(ranking=0.7)
    for helped in (row(ranking=[0.7, 0.95]), row(rank_by=[0.7, 0.95])):
        assert 0.3 < helped["mse"] / alone["mse"] < 0.92
        assert abs(helped["bias"]) < 4 * helped["bias_se"] and 0.935 < helped["coverage"] < 0.985


def test_the_later_rankers_formula():
    s = pyjps.draw_rss("normal", allocation=[4, 8], ranking=[0.5, 0.9, 0.9], rng=1)
    x, strata = (s.ranks[:, 1:].mean(axis=1) - 1.5) * 2, [s.ranks[:, 0] == h for h in (1, 2)]
    within = sum(
        w * (m.sum() - 1) * np.cov(x[m], s.y[m]) for w, m in zip((1, 1 / 4), strata, strict=True)
    )
    slope = within[0, 1] / (within[0, 0] + 3)
    assert slope > 0
    assert pyjps.mean(s).estimate == pytest.approx(
        np.mean([(s.y - slope * x)[m].mean() for m in strata])
    )


@pytest.mark.slow
def test_diagnose_and_plan_say_which_covariate_to_rank_by():
    field = FIELD.assign(noise=np.sin(np.arange(400) ** 2))
    rank_by = ["noise", "depth", "ndvi"]
    pilot = pyjps.draw_jps(field, 3000, 4, y="biomass", rank_by=rank_by, rng=1)
    found = pyjps.diagnose(pilot, n_resamples=19, rng=1)
    truth = field[rank_by[::-1]].corrwith(field["biomass"])
    assert list(found.covariates["covariate"]) == rank_by[::-1]
    assert found.covariates["quality"].tolist() == pytest.approx(truth.tolist(), abs=0.07)
    goal = {"budget": 20, "set_sizes": 4}
    plans = pyjps.plan(pilot, **goal), pyjps.plan(field, y="biomass", rank_by=rank_by, **goal)
    true = pyjps.simulate(
        field, 20, 4, y="biomass", ranking="ndvi", design="rss", methods="auto", rng=1
    )
    for result in (found, *plans):
        assert "Rank by 'ndvi'. Not worth ranking by: 'noise'." in " ".join(result.notes)
    for plan in plans:
        assert plan.table["efficiency"][2] == pytest.approx(true["efficiency"].iloc[0], rel=0.1)


def test_the_command(command, tmp_path):
    rows = long_rows([4] * 15)
    rows.assign(height=2 * rows["biomass"]).to_csv(sets := tmp_path / "sets.csv", index=False)
    FIELD.to_csv(field := tmp_path / "field.csv", index=False)
    flags = ["--sets", "set", "--rank-by", "ndvi", "--frame", field, "--format", "json"]
    found = json.loads(
        command("estimate", sets, *flags, "--y", "biomass", "height", "--method", "auto")[1]
    )
    expected = ridge(rows, FIELD, ["ndvi"])
    assert {row["trait"]: row["estimate"] for row in found} == pytest.approx(
        {"biomass": expected, "height": 2 * expected}
    )
    assert "--y height" in command("estimate", sets, *flags)[2]
    said = command(
        "plan",
        "--population",
        field,
        "--y",
        "biomass",
        "--rank-by",
        "depth",
        "ndvi",
        "--budget",
        9,
        "--set-sizes",
        2,
    )[2]
    assert "Rank by 'ndvi'" in said


@pytest.mark.parametrize("has_frame", [False, True])
def test_the_finite_correction_depends_on_whether_there_is_a_frame(has_frame):
    """With a frame the variance is multiplied by 1 - n/N. Without one, S^2/N is subtracted."""
    rows = long_rows([4] * 30)

    def variance(sampling):
        known = {"frame": FIELD} if has_frame else {"population_size": 400}
        s = read_sample(rows, **BY_SETS | {"rank_by": "depth"}, **known, sampling=sampling)
        return pyjps.mean(s, interval="t").standard_error ** 2

    independent = variance("independent")
    removed = independent * 30 / 400 if has_frame else rows["biomass"].var() / 400
    assert variance("without_replacement") == pytest.approx(independent - removed)
