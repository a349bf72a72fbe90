import numpy as np
import pytest
import reference

import pyjps


@pytest.mark.parametrize("seed", range(4))
def test_estimates_and_jackknives_match_the_literal_version(seed):
    s = pyjps.draw_jps("lognormal", 11, 4, ranking=[0.95, 0.6, 0.2], rng=seed)
    for method, expected in reference.combined(s.y, s.ranks, 4).items():
        found = pyjps.mean(s, method=method)
        assert (found.estimate, found.standard_error) == pytest.approx(expected, rel=1e-10)


def test_the_emergence_row_of_the_authors_r_package(data):
    s = pyjps.read_sample(data("emergence"), set_size=4)
    printed = {
        "equal_weight": (1.117, 0.238),
        "precision_weight": (1.114, 0.253),
        "agreement": (1.108, 0.210),
    }
    found = [pyjps.mean(s, method=method, jackknife="ozturk_kravchuk") for method in printed]
    found += [pyjps.mean(s.ranker(1), method="standard"), pyjps.mean(s, method="srs")]
    expected = [*printed.values(), (1.021, 0.269), (1.200, 0.262)]
    assert np.array([(e.estimate, e.standard_error) for e in found]) == pytest.approx(
        np.array(expected), abs=5e-4
    )


def test_finite_correction_and_total():
    s = pyjps.draw_jps("normal", 20, 3, ranking=[0.8] * 3, rng=1)
    finite = pyjps.Sample(s.y, s.ranks, 3, sampling="without_replacement", population_size=80)
    mean, total = pyjps.mean(s, method="agreement"), pyjps.total(finite, method="agreement")
    assert (total.estimate, total.standard_error) == pytest.approx(
        (80 * mean.estimate, 80 * mean.standard_error * 0.75**0.5)
    )
    with pytest.raises(ValueError, match="population_size"):
        pyjps.total(s)


def test_a_ranker_with_no_variance_is_noted():
    s = pyjps.Sample([1, 2, 4], [[1, 1], [2, 1], [3, 3]], 3)
    found = pyjps.mean(s, method="precision_weight")
    assert found.estimate == pytest.approx(pyjps.mean(s, method="equal_weight").estimate)
    assert "equal weight" in " ".join(found.notes)


def test_min_variance_takes_the_first_of_equal_variances():
    y = np.array([1.3377782558369835, 0.8788298521866129, 0.4799360557224875])
    ranks = [[2, 1, 2], [2, 1, 2], [2, 1, 1]]
    found = [
        pyjps.mean(pyjps.Sample(k * y, ranks, 2), method="min_variance").estimate / k
        for k in range(1, 30)
    ]
    assert np.ptp(found) < 1e-12
