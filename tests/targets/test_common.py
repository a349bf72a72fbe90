"""One battery of checks, over every design, method and target in the tables that go together."""

from itertools import product
from typing import get_args

import numpy as np
import pytest

import pyjps
from pyjps import Sample
from pyjps._api.estimates import estimate
from pyjps._designs import DESIGNS, DesignName
from pyjps._fits.method_table import METHODS, Method, known_options
from pyjps._inference.intervals.options import IntervalOptions
from pyjps._sampling.draws import Sampler
from pyjps._targets import TARGETS, TargetName
from pyjps.r_compat import load_rds, save_rds

VALUES = np.random.default_rng(0).gamma(2, size=90)
COVARIATES = {"a": VALUES + np.sin(np.arange(90)), "b": np.round(VALUES)}
LAYOUTS = {
    "one ranker": {"n": 12, "ranking": 0.8},
    "two rankers": {"n": 12, "ranking": [0.8, 0.6], "sampling": "without_replacement"},
    "ties": {"n": 12, "ranking": [0.9, pyjps.WithinTolerance(0.5)]},
    "unbalanced": {"n": 11, "ranking": 0.9, "allocation": [2, 3, 6]},
    "covariates": {"n": 12, "rank_by": ["a", "b"]},
    "a frame": {"n": 9, "rank_by": "a", "frame": True, "sampling": "without_replacement"},
    "one cycle": {"n": 3, "ranking": 0.9},
}
POWERS = {"proportion": 0, "cdf": 0, "variance": 2, "stratum_variances": 2}
"""The power of y's unit that a target is in, where that is not 1."""
POINTS = {"quantile": {"p": 0.4}, "cdf": {"at": 1.5}}


class Case:
    def __init__(self, design, layout, name, method):
        self.id, self.name, self.method = f"{design}-{layout}-{name}-{method}", name, method
        self.target, self.point = TARGETS[name], POINTS.get(name, {})
        self.at = 2 if name == "stratum_variances" else next(iter(self.point.values()), 0)
        self.drawing = {
            "population": {
                "y": (VALUES > 1.5) * 1.0 if name == "proportion" else VALUES,
                **COVARIATES,
            },
            "y": "y",
        }
        self.drawing |= {"set_size": 3, "design": design, **LAYOUTS[layout]}
        self.scheme = Sampler.of(**self.drawing)
        self.batch = self.scheme.draw(4, np.random.default_rng(1)).units
        self.samples = [Sample._of(self.batch.subset_of_batch([i])) for i in range(4)]
        self.target.estimate(self.target.bind(method, {}, self.batch), self.at)

    def result(self, sample, at=None):
        if self.name == "stratum_variances":
            return pyjps.stratum_variances(sample, method=self.method)
        if self.name == "cdf":
            return pyjps.cdf(sample, method=self.method).band(self.at if at is None else at)
        return estimate(self.name, sample, method=self.method, **self.point)

    def figures(self, sample, at=None):
        """The estimate; and where they do not depend on the other points, its error and limits."""
        found = self.result(sample, at)
        if self.name == "stratum_variances":
            return found[self.at - 1 : self.at]
        if self.name == "cdf":
            return found["estimate"].to_numpy()
        return np.array([found.estimate, found.standard_error, *found.confidence_interval])


def every_case():
    for design, layout, name in product(DESIGNS, LAYOUTS, TARGETS):
        if "allocation" in LAYOUTS[layout] and not DESIGNS[design].chooses_ranks:
            continue
        if name == "stratum_variances" and not isinstance(LAYOUTS[layout].get("ranking"), float):
            continue  # simulate knows their true values for one ranker
        for method in TARGETS[name].known_methods():
            if "rank_by" in LAYOUTS[layout] and method not in (
                "auto",
                "calibrated",
                "covariate",
                "ranks",
                "standard",
            ):
                continue
            try:
                yield Case(design, layout, name, method)
            except pyjps.NotApplicableError:
                continue


CASES = list(every_case())
each_case = pytest.mark.parametrize("case", CASES, ids=lambda case: case.id)


def changed(sample, y=None, order=slice(None)):
    frame = sample.to_frame()
    return pyjps.read_sample(
        (frame if y is None else frame.assign(y=y)).iloc[order], frame=sample.frame
    )


def test_everything_in_the_tables_is_tried():
    assert {case.scheme.design.name for case in CASES} == set(DESIGNS) == set(get_args(DesignName))
    assert {case.name for case in CASES} == set(TARGETS) == set(get_args(TargetName))
    assert {case.method for case in CASES} >= set(METHODS) == set(get_args(Method))
    assert {entry.option for entry in METHODS.values()} == {*known_options(), None}


@each_case
def test_equivariance_and_the_order_of_the_rows(case):
    s, power = case.samples[0], POWERS.get(case.name, 1)
    base = case.figures(s)
    shuffled = changed(s, order=np.random.default_rng(2).permutation(s.n))
    assert case.figures(shuffled) == pytest.approx(base)
    if case.name == "proportion":
        mirrored = case.figures(Sample._of(s._units.reversed().with_y(1 - s.y[None])))
        assert [1, 0, 1, 1] + mirrored[[0, 1, 3, 2]] * [-1, 1, -1, -1] == pytest.approx(base)
        return
    shift = 1000 * (s.population_size if case.name == "total" else 1)
    expected = base * 3.7**power + (shift * np.array([1, 0, 1, 1]) if power == 1 else 0)
    moved = case.figures(changed(s, 3.7 * s.y + 1000), at=3.7 * case.at + 1000)
    assert moved == pytest.approx(expected, rel=1e-8)


@each_case
def test_a_batch_equals_its_samples_one_by_one(case):
    def figures(units):
        fit = case.target.bind(case.method, {}, units)
        if case.name == "stratum_variances":
            return case.target.estimate(fit, case.at)[None]
        found = case.target.infer(fit, case.at, IntervalOptions(), np.random.default_rng(0))
        assert found.estimate == pytest.approx(case.target.estimate(fit, case.at))
        return np.array([found.estimate, found.standard_error, found.low, found.high])

    unit_by_unit = np.hstack([figures(sample._units) for sample in case.samples])
    assert figures(case.batch) == pytest.approx(unit_by_unit, abs=1e-9)


@pytest.mark.slow
@each_case
def test_simulate_uses_what_the_public_function_does(case):
    def public(sample):
        found = case.result(sample)
        return found["estimate"] if case.name == "cdf" else found

    table = pyjps.simulate(
        **case.drawing,
        **case.point,
        target=case.name,
        methods={"built in": case.method, "public": public},
        coverage=case.target.is_number and case.scheme.n > 3,
        replicates=4,
        rng=3,
    ).filter(["bias", "mse", "coverage", "width"])
    assert table.loc["built in"].to_numpy() == pytest.approx(table.loc["public"].to_numpy())


@pytest.mark.slow
@each_case
def test_a_round_trip_through_rds(case, tmp_path):
    s = case.samples[0]
    again = load_rds(save_rds(s, tmp_path / "sample.rds"))
    assert case.figures(again) == pytest.approx(case.figures(s), rel=1e-12)
    if case.target.is_number:
        assert load_rds(save_rds(case.result(s), tmp_path / "result.rds")) == case.result(s)
