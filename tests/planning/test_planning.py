"""Plans keep their word: each is carried out by simulation, and held to what it promised."""

import json

import numpy as np
import pytest
from reference import ROOT
from scipy import stats

import pyjps

COSTS = {"measuring_cost": 20, "ranking_cost": 1}
EXAMPLE = ROOT / "datasets/examples/frey_ozturk_bodyfat.csv"


def carried_out(row, population, correlation, count, **drawing):
    rng = np.random.default_rng(5)
    for _ in range(count):
        if row.allocation:
            allocation = list(map(int, row.allocation.split()))
            yield pyjps.draw_rss(
                population, allocation=allocation, ranking=correlation, rng=rng, **drawing
            )
        else:
            yield pyjps.draw_jps(
                population, row.n, row.set_size, ranking=correlation, rng=rng, **drawing
            )


def method_of(row):
    return "srs" if row.design == "srs" else "auto"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("population", "correlation", "margin"),
    [("normal", 1, 0.25), ("exponential", 0.7, 0.3), ("uniform", 0, 0.1)],
)
def test_a_plan_delivers_its_standard_error(population, correlation, margin):
    plan = pyjps.plan(
        population, correlation=correlation, margin=margin, measuring_cost=20, ranking_cost=1
    )
    assert (plan.table["margin"] <= margin).all()
    for row in plan.table.itertuples():
        design = (
            {"design": "rss", "allocation": list(map(int, row.allocation.split()))}
            if row.allocation
            else {}
        )
        found = pyjps.simulate(
            population,
            row.n,
            row.set_size,
            ranking=correlation,
            methods=["auto"],
            replicates=20_000,
            rng=1,
            **design,
        ).iloc[0]
        # The plan's JPS variance is an approximation, which the manual puts within 5%.
        assert abs(found["mse"] - row.standard_error**2) < 4 * found["mse_se"] + 0.05 * found[
            "mse"
        ] * (row.design == "jps")
        assert row.cost == row.n * (20 + row.set_size * (row.design != "srs"))


def test_plans_match_the_textbook_and_keep_to_a_budget():
    n = pyjps.plan("normal(0, 4)", correlation=0.8, margin=1).table["n"][0]
    assert (
        stats.t.ppf(0.975, n - 1) * 4 / n**0.5 <= 1 < stats.t.ppf(0.975, n - 2) * 4 / (n - 1) ** 0.5
    )
    table = pyjps.plan(
        "normal", correlation=0.5, budget=300, measuring_cost=2, ranking_cost=2
    ).table
    assert (table["cost"] <= 300).all() and table[
        "margin"
    ].idxmin() == 0  # dear ranking does not pay


@pytest.mark.slow
@pytest.mark.parametrize(
    ("population", "function", "margin", "drawing"),
    [
        (stats.lognorm(0.6, scale=np.exp(3)), pyjps.mean, 4, {}),
        (stats.bernoulli(0.02), pyjps.proportion, 0.02, {}),
        (
            stats.norm.ppf(np.arange(0.5, 160) / 160),
            pyjps.mean,
            0.18,
            {"sampling": "without_replacement"},
        ),
    ],
    ids=["skewed", "rare", "finite"],
)
def test_the_median_half_width_is_the_margin(population, function, margin, drawing):
    plan = pyjps.plan(population, correlation=0.9, margin=margin, set_sizes=3, **COSTS, **drawing)
    assert list(plan.table["design"]) == ["srs", "jps", "rss", "rss_neyman"]
    assert plan.table["margin"].between(0.85 * margin, margin).all()
    for row in plan.table.itertuples():
        samples = carried_out(row, population, 0.9, 300, **drawing)
        halves = [
            np.ptp(function(s, method=method_of(row)).confidence_interval) / 2 for s in samples
        ]
        assert np.median(halves) == pytest.approx(row.margin, rel=0.07)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("population", "effect", "alternative", "groups"),
    [
        (stats.expon(), -0.5, "less", 1),
        (stats.expon(), 0.5, "two-sided", 1),
        (stats.norm(), 0.7, "greater", 2),
    ],
)
def test_a_test_has_its_power(population, effect, alternative, groups):
    goal = {"effect": effect, "power": 0.7, "alternative": alternative, "groups": groups}
    plan, count = pyjps.plan(population, correlation=0.8, set_sizes=3, **goal), 400
    assert (plan.table["cost"] == groups * plan.table["n"]).all()
    for row in plan.table.iloc[1:3].itertuples():
        samples = list(carried_out(row, population, 0.8, groups * count))
        if groups == 1:
            tests = [
                pyjps.mean_test(s, population.mean() - effect, alternative=alternative)
                for s in samples
            ]
        else:
            pairs = zip(samples[:count], samples[count:], strict=True)
            tests = [
                pyjps.difference(*pair, value=-effect, alternative=alternative) for pair in pairs
            ]
        power, slack = np.mean([t.p_value < 0.05 for t in tests]), 3.5 * np.sqrt(0.21 / count)
        # One more cycle of a small RSS adds up to five points.
        assert 0.7 - slack < power < 0.75 + slack


@pytest.mark.slow
def test_the_power_to_tell_two_proportions_apart():
    plan = pyjps.plan("bernoulli(0.2)", correlation=0.8, effect=0.3, groups=2, set_sizes=3)
    row, count = next(plan.table.iloc[[1]].itertuples()), 400
    groups = (list(carried_out(row, stats.bernoulli(p), 0.8, 2 * count)) for p in (0.5, 0.2))
    first, second = next(groups)[:count], next(groups)[count:]
    power = np.mean(
        [pyjps.difference(*pair).p_value < 0.05 for pair in zip(first, second, strict=True)]
    )
    assert power == pytest.approx(0.8, abs=3.5 * np.sqrt(0.16 / count))


def test_power_matches_the_textbook():
    def n(population, **goal):
        return pyjps.plan(population, correlation=0.5, set_sizes=2, **goal).table["n"][0]

    # From R's power.t.test(delta = 0.5, power = 0.8), with each type and alternative.
    assert n("normal", effect=0.5, groups=2) == pytest.approx(63.8, rel=0.04)
    assert n("normal", effect=0.5) == pytest.approx(33.4, rel=0.06)
    assert n("normal", effect=0.5, alternative="less") == pytest.approx(26.1, rel=0.06)
    assert n("normal", margin=0.02, alternative="less") == pytest.approx(
        (1.6449 / 0.02) ** 2, rel=0.001
    )


def test_a_margin_in_percent():
    percent, plain = (
        pyjps.plan("normal(-50, 8)", correlation=0.8, margin=m, set_sizes=2) for m in ("4%", 2)
    )
    assert percent.table.equals(plain.table)


def test_a_plan_fits_in_its_population():
    plan = pyjps.plan("normal", correlation=0.9, margin=0.1, population_size=100)
    assert list(plan.table["design"]) == ["srs"] and "No JPS design fits" in " ".join(plan.notes)
    n = plan.table["n"][0]
    assert n == pytest.approx(1 / (0.1**2 / 1.99**2 + 1 / 100), abs=1)
    assert plan.table["standard_error"][0] == pytest.approx(np.sqrt(1 / n - 1 / 100))
    rich = pyjps.plan("normal", correlation=0.9, budget=1000, population_size=60).options
    assert (rich["n"] * rich["set_size"]).between(48, 60).all()
    pilot = pyjps.draw_jps(np.arange(90.0), 20, 3, sampling="without_replacement", rng=1)
    inherited = pyjps.plan(pilot, budget=1000, set_sizes=3)
    assert list(inherited.table["n"]) == [90, 30, 30, 30]
    assert pyjps.plan(pilot, budget=100, set_sizes=3, sampling="independent").table["n"][1] == 100


@pytest.mark.slow
@pytest.mark.parametrize(
    ("population", "ranking", "quality"),
    [
        ("bernoulli(0.3)", 1, 1),
        ("bernoulli(0.3)", 0.6, 0.6),
        ("lognormal", 0.9, 0.9),
        ("poisson(2)", 0.7, 0.7),
        ("exponential", pyjps.Mixture(0.7), None),
    ],
)
def test_a_large_pilot_gives_the_true_efficiency(population, ranking, quality):
    pilot = pyjps.draw_jps(population, 20_000, 4, ranking=ranking, rng=1)
    if quality is not None:
        rated = pyjps.diagnose(pilot, n_resamples=19, rng=1).rankers["quality"][0]
        assert rated == pytest.approx(quality, abs=0.03)
    planned = pyjps.plan(pilot, budget=40, set_sizes=4).table.set_index("design")["efficiency"]
    found = pyjps.simulate(
        population, 40, 4, design="rss", ranking=ranking, methods="auto", replicates=40_000, rng=2
    )
    assert planned["rss"] == pytest.approx(found["efficiency"].iloc[0], rel=0.1)


@pytest.mark.slow
def test_a_small_pilot_gives_a_range_and_is_planned_at_its_low_end():
    pilots = [pyjps.draw_jps("normal", 24, 4, ranking=0.84, rng=seed) for seed in range(150)]
    rated = [pyjps.diagnose(s, n_resamples=19, rng=1).rankers.iloc[0] for s in pilots]
    low, high = (np.array([row[end] for row in rated]) for end in ("quality_low", "quality_high"))
    assert np.mean((low <= 0.84) & (high >= 0.84)) > 0.9 - 3 * np.sqrt(0.09 / 150)
    assert low.max() < 0.95 and 0.45 < np.median(low) < 0.65
    plan = pyjps.plan(pilots[0], budget=30, set_sizes=4)
    assert f"range {low[0]:.2f} to {high[0]:.2f}" in " ".join(plan.notes)
    assert plan.table.equals(
        pyjps.plan(pilots[0], budget=30, set_sizes=4, correlation=low[0]).table
    )


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"margin": 1, "effect": 1}, "only one"),
        ({"margin": 1, "power": 0.9}, "power.*effect"),
        ({"margin": "ten"}, "percent"),
        ({"margin": "5%"}, "mean is not 0"),
        ({"effect": -1, "alternative": "greater"}, "no sample can"),
        ({"effect": 0.95, "source": "bernoulli(0.1)"}, "outside 0 to 1"),
        ({"margin": 1, "sampling": "without_replacement"}, "population_size"),
        ({"margin": 1, "source": pyjps.Sample([1, 2, 3], [1, 2, 2], 2), "y": "a"}, "data frame"),
        ({"margin": 1, "set_sizes": []}, "empty"),
        ({"margin": 5, "source": "bernoulli(0.3)"}, "margin=0.05"),
        ({"budget": 3}, "within the budget"),
        ({"margin": 1e-9}, "100,000,000 units"),
    ],
)
def test_refusals(arguments, cause):
    with pytest.raises(pyjps.InputError, match=cause):
        pyjps.plan(**{"source": "normal", "correlation": 0.8, "set_sizes": 2} | arguments)


@pytest.mark.parametrize(
    "options",
    [
        ["--distribution", "normal", "--y", "a"],
        ["--distribution", "normal", "--drop-incomplete"],
        ["--distribution", "normal", "--force"],
        ["--population", EXAMPLE, "--ranks", "rank"],
        ["--population", EXAMPLE, "--design", "rss"],
    ],
)
def test_the_command_refuses_what_it_would_ignore(command, options):
    status, _, said = command("plan", "--margin", 1, "--correlation", 0.8, *options)
    assert status == 1 and options[2] in said


def test_the_command_passes_every_goal_on(command):
    common = [
        "plan",
        "--distribution",
        "gamma(4)",
        "--correlation",
        0.8,
        "--set-sizes",
        3,
        "--format",
        "json",
    ]
    for flags, arguments in [
        ("--margin 10% --population-size 200", {"margin": "10%", "population_size": 200}),
        (
            "--effect 2 --power 0.9 --groups 2 --alternative less --seed 3",
            {"effect": 2, "power": 0.9, "groups": 2, "alternative": "less", "rng": 3},
        ),
    ]:
        expected = pyjps.plan("gamma(4)", correlation=0.8, set_sizes=3, **arguments)
        assert json.loads(command(*common, *flags.split())[1]) == expected.to_dict()


@pytest.mark.slow
def test_the_power_of_a_test_of_a_proportion():
    plan, count = pyjps.plan("bernoulli(0.1)", correlation=0.8, effect=0.15, set_sizes=4), 500
    for row in plan.table.iloc[:2].itertuples():
        samples = carried_out(row, stats.bernoulli(0.25), 0.8, count)
        power = np.mean(
            [pyjps.proportion_test(s, 0.1, method=method_of(row)).p_value < 0.05 for s in samples]
        )
        assert power == pytest.approx(0.82, abs=0.02 + 3.5 * np.sqrt(0.16 / count))


def test_a_very_rare_proportion():
    table = pyjps.plan("bernoulli(0.000005)", correlation=0.8, margin=1e-4, set_sizes=3).table
    low, high = np.roots([1 + 3.8415 / table["n"][0], -1e-5 - 3.8415 / table["n"][0], 25e-12])[::-1]
    assert (high - low) / 2 == pytest.approx(1e-4, rel=0.02) and (table["n"] > 10_000).all()


@pytest.mark.slow
@pytest.mark.parametrize("correlation", [0, 0.6, 1])
def test_a_proportions_efficiency(correlation):
    planned = pyjps.plan("bernoulli(0.3)", correlation=correlation, budget=40, set_sizes=4).table
    found = pyjps.simulate(
        "bernoulli(0.3)",
        40,
        4,
        design="rss",
        ranking=correlation,
        methods="auto",
        replicates=40_000,
        rng=1,
    ).iloc[0]
    assert abs(planned["standard_error"][2] ** 2 - found["mse"]) < 4 * found["mse_se"]


def test_the_margin_does_not_jump_where_simulation_stops():
    margins = [
        pyjps.plan("lognormal(0, 2)", correlation=0.8, budget=n, set_sizes=2).table["margin"]
        for n in (3000, 3002)
    ]
    assert margins[1].tolist() == pytest.approx(margins[0].tolist(), rel=0.01)


def test_a_pilot_of_two_is_not_taken_for_perfect():
    assert (
        "correlation 0.00"
        in pyjps.plan(pyjps.Sample([1, 2], [1, 2], 2), budget=9, set_sizes=2).goal
    )


def test_the_efficiency_over_regions_is_against_unranked_samples_of_the_same_regions():
    """With perfect sets of two, an RSS has 1 - 1/pi of a normal mean's variance in each region."""
    sources, sizes = {"a": "normal(10, 1)", "b": "normal(20, 3)"}, {"a": 600, "b": 400}
    table = pyjps.plan(sources, sizes=sizes, correlation=1, budget=400, set_sizes=2).table
    efficiency = table.set_index("design")["efficiency"]
    assert efficiency[["srs", "rss"]].tolist() == pytest.approx([1, 1 / (1 - 1 / np.pi)], rel=1e-3)


@pytest.mark.parametrize(("cost", "verdict"), [(0.2, "too small to rule"), (2, "save nothing")])
def test_a_small_pilot_rules_ranking_out_only_if_no_ranker_would_pay(cost, verdict):
    pilot = pyjps.draw_jps("normal", 15, 3, ranking=0.5, rng=1)
    assert verdict in " ".join(repr(pyjps.plan(pilot, margin=0.4, ranking_cost=cost)).split())
