"""A result's warnings are also issued, once, at the user's own line."""

import warnings
from concurrent.futures import ThreadPoolExecutor

import pytest

import pyjps
from pyjps._arguments import quietly

pytestmark = pytest.mark.filterwarnings("error::pyjps.SampleWarning")
SMALL = pyjps.Sample([1, 2, 4, 5, 7, 9], [1, 1, 1, 2, 2, 2], 2, columns={"sex": list("ffmfmm")})
LARGE = pyjps.draw_jps("normal", 60, 3, rng=1)


@pytest.mark.parametrize(
    "call",
    [
        lambda: pyjps.mean(SMALL),
        lambda: pyjps.quantile(SMALL, [0.4, 0.6]),
        lambda: pyjps.contrast(SMALL, "sex", "f", "m"),
        lambda: pyjps.compare(SMALL),
        lambda: pyjps.domains(SMALL, "sex"),
        lambda: pyjps.plan([3, 4, 8, 9, 5], correlation=0.8, budget=30, set_sizes=2),
    ],
)
def test_each_warning_is_issued_once_at_the_users_line(call):
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = call()
    expected = result.attrs["warnings"] if hasattr(result, "attrs") else result.warnings
    assert expected and [str(warning.message) for warning in caught] == list(expected)
    assert {(w.category, w.filename, w.lineno) for w in caught} == {
        (pyjps.SampleWarning, __file__, call.__code__.co_firstlineno)
    }


def test_a_sheet_warns_of_its_list():
    earlier = pyjps.field_sheet(list("abcdefghijklmnopqrst"), 3, 2, rng=1)
    units = [name for name in "abcdefghijklmnopqrst" if name != earlier["unit_1"][0]]
    with pytest.warns(pyjps.SampleWarning) as caught:
        sheet = pyjps.field_sheet(units, 3, 2, exclude=earlier, rng=1)
    assert [str(warning.message) for warning in caught] == list(sheet.attrs["warnings"])


def test_a_caveat_of_every_such_result_is_only_a_note():
    for result in [
        pyjps.variance(LARGE),
        pyjps.signed_rank_test(LARGE, 0),
        pyjps.rank_sum_test(LARGE, LARGE, method="bohn_wolfe"),
        pyjps.quantile(LARGE, interval="exact"),
    ]:
        assert result.notes and not result.warnings


def doubtful(sample):
    with warnings.catch_warnings():  # a worker process has filters of its own
        warnings.simplefilter("error", pyjps.SampleWarning)
        result = pyjps.mean(sample)
    assert result.warnings
    return result


@pytest.mark.parametrize("workers", [1, "threads", pytest.param(2, marks=pytest.mark.slow)])
def test_a_simulation_is_silent_on_any_workers(workers):
    with ThreadPoolExecutor(1) as threads:
        pool = threads if workers == "threads" else workers
        pyjps.simulate("normal", 6, 2, methods=doubtful, replicates=8, workers=pool, rng=1)


def test_an_interface_can_be_spared_them_and_a_refusal_leaves_them_on():
    with quietly():
        assert pyjps.mean(SMALL).warnings
    with pytest.raises(pyjps.InputError):
        pyjps.mean(SMALL, method="none")
    with pytest.raises(pyjps.SampleWarning):
        pyjps.mean(SMALL)
