import signal
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pyjps


def run(**arguments):
    methods = ["auto", "standard", "restricted"]
    return pyjps.simulate(
        stats.expon(),
        12,
        3,
        **{"ranking": 0.8, "methods": methods, "replicates": 6000, "rng": 1} | arguments,
    )


@pytest.mark.slow
def test_one_seed_gives_the_same_on_any_workers():
    from dask.distributed import Client, LocalCluster

    alone = run()
    pd.testing.assert_frame_equal(run(workers=2), alone, check_exact=True)
    with (
        LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        ) as cluster,
        Client(cluster) as client,
    ):
        for workers in (client, cluster):
            pd.testing.assert_frame_equal(run(workers=workers), alone, check_exact=True)
    assert not run(rng=2).equals(alone)


def test_the_samples_depend_on_the_seed_and_not_on_the_methods():
    other = run(methods=["standard"], interval="percentile", n_resamples=20)
    assert other["mse"]["standard"] == run()["mse"]["standard"]


@pytest.mark.parametrize("target", ["mean", "quantile"])
def test_it_runs_the_estimators_that_users_call(target):
    function = getattr(pyjps, target)
    methods = {"inside": "auto", "outside": lambda s: function(s)}
    table = run(methods=methods, ranking=[0.8, 0.4], target=target, coverage=True, replicates=40)
    assert table.loc["inside"].to_numpy() == pytest.approx(table.loc["outside"].to_numpy())


@pytest.mark.slow
def test_a_function_runs_in_other_processes():
    methods = {"median": lambda s: np.median(s.y)}
    pd.testing.assert_frame_equal(
        run(methods=methods, replicates=200, workers=2),
        run(methods=methods, replicates=200),
        check_exact=True,
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("population", "design"),
    [
        (stats.norm(1e9), {}),
        (np.arange(40.0) ** 2, {}),
        (np.arange(40.0) ** 2, {"sampling": "without_replacement"}),
        (stats.expon(), {"sampling": "superpopulation", "population_size": 40}),
    ],
)
def test_mse_is_the_exact_variance(population, design):
    row = pyjps.simulate(
        population, 10, 4, methods=["standard"], replicates=60_000, rng=1, **design
    ).iloc[0]
    assert abs(row["bias"]) < 4 * row["bias_se"]
    assert (
        abs(row["mse"] - pyjps.exact_variance(population, n=10, set_size=4, **design))
        < 4 * row["mse_se"]
    )


@pytest.mark.slow
def test_rss_efficiency_and_its_monte_carlo_error():
    rows = pd.concat(
        [
            pyjps.simulate(
                "uniform", 8, 4, design="rss", methods=["standard"], replicates=2000, rng=seed
            )
            for seed in range(100)
        ]
    )
    z = (rows["efficiency"] - 2.5) / rows["efficiency_se"]  # (H + 1) / 2
    assert abs(z.mean()) < 4 / 100**0.5 and abs(z.std() - 1) < 4 / 200**0.5


@pytest.mark.slow
def test_the_cdf_of_an_unranked_sample_is_binomial():
    table = pyjps.simulate(
        "uniform", 10, 3, target="cdf", at=[0.2, 0.5], methods=["srs"], rng=1
    ).loc["srs"]
    assert (abs(table["mse"] - [0.016, 0.025]) < 4 * table["mse_se"]).all()
    assert table["efficiency"].tolist() == pytest.approx([1, 1])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"methods": [lambda s: np.nan]}, "missing or infinite"),
        ({"methods": ["srs", "srs"]}, "different names"),
        ({"methods": ["srs"], "design": "rss", "allocation": [2, 4, 6]}, "biased"),
        ({"p": 0.3}, "target='quantile'"),
        ({"workers": 0}, "at least 1"),
    ],
)
def test_bad_simulations(arguments, message):
    with pytest.raises(pyjps.InputError, match=message):
        run(**arguments)


@pytest.mark.slow
@pytest.mark.parametrize("methods", ["['standard']", "[lambda s: s.y[0]]"])
def test_ctrl_c_stops_the_workers(methods):
    code = f"""
import pyjps, signal, threading
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    pyjps.simulate("normal", 20, 5, methods={methods}, replicates=1e10, workers=2, progress=True)
except KeyboardInterrupt:
    print("stopped")
"""
    with subprocess.Popen(
        [sys.executable, "-c", code], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as child:
        shown = b""
        while shown.count(b"%") < 2:  # the bar has moved, so the workers are busy
            shown += child.stderr.read1() or pytest.fail(shown.decode())
        child.send_signal(signal.SIGINT)
        printed, errors = child.communicate(timeout=60)
    assert (child.returncode, printed) == (0, b"stopped\n") and b"Traceback" not in errors


@pytest.mark.slow
@pytest.mark.parametrize(
    ("target", "truth"), [("shift", 0.5), ("centre", 0.5), ("auc", stats.norm.cdf(0.5 / 2**0.5))]
)
def test_rank_targets_are_unbiased_cover_and_have_power(target, truth):
    drawing = {"n": 15, "set_size": 3, "design": "rss", "target": target, "replicates": 300}
    against = None if target == "centre" else "normal"
    moved = pyjps.simulate("normal(0.5)", **drawing, against=against, rng=1).iloc[0]
    assert abs(moved["bias"]) < 4 * moved["bias_se"] < truth / 5
    assert 0.95 - 0.04 < moved["coverage"] < 0.995
    assert 1.3 < moved["efficiency"] < 2.7
    null = pyjps.simulate("normal", **drawing, rng=2).iloc[0]
    assert 0.005 < null["rejection"] < 0.05 + 0.04 < 0.3 < moved["rejection"]
    assert null["rejection"] == pytest.approx(1 - null["coverage"])


def test_rank_targets_refuse_what_they_would_ignore():
    for more, cause in (
        ({"against": "normal"}, "against belongs"),
        ({"target": "centre", "against": "normal"}, "against belongs"),
        ({"target": "shift", "p": 0.5}, "p belongs"),
        ({"target": "shift", "interval": "t"}, "interval"),
        ({"target": "auc", "methods": "isotonic"}, "method"),
        ({"target": "auc", "empty": "below"}, "empty"),
    ):
        with pytest.raises(pyjps.InputError, match=cause):
            pyjps.simulate("normal", 9, 3, **more)


@pytest.mark.slow
def test_rank_targets_count_the_samples_that_are_refused():
    row = pyjps.simulate("bernoulli(0.1)", 6, 1, target="auc", replicates=500, rng=1).iloc[0]
    assert abs(row["refused"] - 0.9**12) < 4 * row["refused_se"]
    assert abs(row["bias"]) < 4 * row["bias_se"]
    with pytest.raises(pyjps.NotApplicableError, match="ranks it twice"):
        pyjps.simulate("normal", 6, 3, scheme="double", target="centre")
    skewed = pyjps.simulate(
        "exponential", 30, 3, design="rss", target="centre", replicates=200, rng=1
    )
    assert abs(skewed["bias"].iloc[0]) < 0.06  # the pseudo-median is 0.84, and the median 0.69


@pytest.mark.parametrize(("alternative", "share"), [("less", 1), ("greater", 0), ("two-sided", 1)])
def test_the_share_of_infinite_limits_counts_only_those_that_were_asked_for(alternative, share):
    """The largest of 20 values exceeds the 0.95 quantile with a chance of only 64%."""
    asked = {"target": "quantile", "p": 0.95, "interval": "exact", "alternative": alternative}
    table = pyjps.simulate("normal", 20, 1, methods="standard", replicates=20, rng=1, **asked)
    assert table["unbounded"].item() == share


def test_the_share_of_infinite_limits_is_that_among_the_samples():
    limits = []

    def recorded(sample):
        result = pyjps.quantile(sample, 0.9, alternative="less", interval="exact")
        limits.append(result.confidence_interval.high)
        return result

    asked = {"target": "quantile", "p": 0.9, "alternative": "less"}
    table = pyjps.simulate("normal", 29, 3, methods=recorded, replicates=60, rng=1, **asked)
    assert 0 < table["unbounded"].item() == pytest.approx(np.isinf(limits).mean())
