"""The three recipes of docs/architecture.md: one class and one entry, and it works everywhere."""

import json

import numpy as np
import pytest
from surveys import POPULATION, SURVEYS, unit_weights

import pyjps
from pyjps._designs import DESIGNS
from pyjps._designs.base import Need
from pyjps._designs.rss import RSS
from pyjps._estimators.base import LinearEstimator
from pyjps._fits.method_table import METHODS, Entry
from pyjps._inference.intervals.inference import t_interval
from pyjps._targets import TARGETS
from pyjps._targets.base import Target
from pyjps.r_compat import _bridge
from pyjps.r_compat._objects import as_r, from_bytes
from pyjps.r_compat._serialize import serialize

Y, RANKS = [2.1, 3.4, 1.2, 4.4, 2.9, 6.8, 4.0, 9.5], [1, 1, 1, 1, 2, 3, 3, 3]


class TopHeavy(RSS):
    name = "top_heavy"

    @classmethod
    def ranks_to_measure(cls, n, set_size):
        return np.minimum(np.arange(n) % (set_size + 1), set_size - 1)


class RootWeights(LinearEstimator):
    def weights(self, counts):
        roots = np.sqrt(counts)
        return 1 / np.maximum(roots, 1e-9) / roots.sum(axis=-1, keepdims=True)


class Variation(Target):
    """The coefficient of variation. This class and its entry in the table are all that it takes."""

    name = "variation"
    default_methods = ("standard",)

    @staticmethod
    def of_means(first, second):
        return np.sqrt(second - first**2) / first

    def estimate(self, fit, at):
        return self.of_means(*fit.means([fit.y, fit.y**2]))

    def infer(self, fit, at, options, rng):
        variance = fit.jackknife(self.of_means, [fit.y, fit.y**2])
        error, formulas = np.sqrt(variance.value), (variance.formula,)
        return t_interval(self.estimate(fit, at), error, variance.df, options, formulas=formulas)

    def population_value(self, y, at, design):
        return y.std(axis=1) / y.mean(axis=1)

    def truth(self, sampler, points, rng):
        return np.array([sampler.population.sd / sampler.population.mean])


def from_r(name, *arguments, **keywords):
    """A call in the form that the R package sends."""
    named = {"tag": "named", "names": list(keywords), "values": list(keywords.values())}
    call = {"tag": "call", "name": name, "arguments": list(arguments), "keywords": named}
    return call | {"protocol": _bridge.PROTOCOL}


@pytest.fixture
def everywhere(command, tmp_path):
    def estimates(design="jps", method="standard", quantity="mean"):
        path = tmp_path / "sample.csv"
        path.write_text("y,rank\n" + "".join(f"{y},{r}\n" for y, r in zip(Y, RANKS, strict=True)))
        sample = pyjps.Sample(Y, RANKS, 3, design=design)
        flags = ["--design", design, "--method", method, "--quantity", quantity]
        printed = command("estimate", path, "--set-size", 3, *flags, "--format", "json")[1]
        call = from_r("read_sample", str(path), 3, design=design)
        call = from_r("compare", call, methods=method, quantity=quantity)
        return [
            pyjps.compare(sample, methods=method, quantity=quantity)["estimate"][0],
            json.loads(printed)[0]["estimate"],
            from_bytes(bytes(_bridge.call(call, 1.0)))["value"]["estimate"][0],
        ]

    return estimates


def assert_simulates(**arguments):
    row = pyjps.simulate("normal(5, 1)", 24, 3, coverage=True, replicates=2000, rng=1, **arguments)
    row = row.iloc[0]
    assert abs(row["bias"]) < 4 * row["bias_se"] and row["efficiency"] > 1.1
    assert 0.93 < row["coverage"] < 0.985


def test_a_design(monkeypatch, everywhere):
    monkeypatch.setitem(DESIGNS, "top_heavy", TopHeavy)
    assert everywhere(design="top_heavy") == pytest.approx([4.147222] * 3)
    sheet = pyjps.field_sheet(range(99), 8, 3, design="top_heavy")
    assert sheet["rank"].value_counts().to_dict() == {1: 2, 2: 2, 3: 4}
    assert_simulates(design="top_heavy")
    with pytest.raises(pyjps.NotApplicableError, match="unbalanced"):
        assert_simulates(design="top_heavy", methods=["srs"])


def test_a_method(monkeypatch, everywhere):
    monkeypatch.setitem(METHODS, "root", Entry(estimator=RootWeights, needs=Need.BALANCE))
    expected = np.average([2.775, 2.9, 20.3 / 3], weights=np.sqrt([4, 1, 3]))
    assert everywhere(method="root") == pytest.approx([expected] * 3)
    assert "root" in list(pyjps.compare(pyjps.Sample(Y, RANKS, 3), quantity="quantile")["method"])
    assert_simulates(methods=["root"])


def variation(y, weights=None):
    centre = np.average(y, weights=weights)
    return np.average((y - centre) ** 2, weights=weights) ** 0.5 / centre


@pytest.mark.slow
def test_a_target(monkeypatch, everywhere):
    monkeypatch.setitem(TARGETS, "variation", Variation())
    expected = variation(np.array(Y), 1 / np.repeat([4, 1, 3], [4, 1, 3]))
    assert everywhere(quantity="variation") == pytest.approx([expected] * 3)
    row = pyjps.simulate(
        "normal(5, 1)", 60, 3, target="variation", coverage=True, replicates=2000, rng=1
    ).iloc[0]
    assert abs(row["bias"]) < 0.005 and row["coverage"] == pytest.approx(0.945, abs=0.018)


@pytest.mark.parametrize("design", SURVEYS)
def test_the_same_target_on_every_design(monkeypatch, design, tmp_path):
    monkeypatch.setitem(TARGETS, "variation", Variation())
    sample = SURVEYS[design](np.random.default_rng(1))
    row = pyjps.compare(sample, quantity="variation", methods="standard").iloc[0]
    assert row["estimate"] == pytest.approx(variation(sample.y, unit_weights(sample)))
    assert row["low"] < variation(POPULATION["y"]) < row["high"]
    in_r = {"tag": "serialized", "bytes": serialize(as_r(sample))}
    reply = _bridge.call(from_r("compare", in_r, methods="standard", quantity="variation"), 1.0)
    assert from_bytes(bytes(reply))["value"]["high"][0] == pytest.approx(row["high"])
    page = pyjps.report(sample, tmp_path / "r.html", quantity="variation", method="standard")
    assert "Its standard error came from the jackknife." in page.read_text()


@pytest.mark.slow
@pytest.mark.parametrize("design", SURVEYS)
def test_that_target_covers_on_every_design(monkeypatch, design):
    monkeypatch.setitem(TARGETS, "variation", Variation())
    truth = variation(POPULATION["y"])
    row = pyjps.simulate(
        SURVEYS[design], target="variation", truth=truth, coverage=True, replicates=200, rng=1
    ).iloc[0]
    assert 0.93 - 3 * 0.018 < row["coverage"] < 0.97 + 2 * 0.012
