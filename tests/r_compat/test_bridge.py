"""The requests that the R package sends, made here without R."""

import numpy as np
import pandas as pd
import pytest

import pyjps
from pyjps.r_compat import from_r, to_r
from pyjps.r_compat._bridge import PROTOCOL, _Request, call
from pyjps.r_compat._objects import from_bytes


def reading():
    columns = {"y": [5.5, 6.0, 6.5, 7.5, 8.0], "rank": [1, 2, 1, 2, 2], "straw": [3, 4, 5, 6, 7]}
    frame = {
        "tag": "frame",
        "names": list(columns),
        "columns": [
            {"type": "double", "values": np.array(v, "<f8").tobytes()} for v in columns.values()
        ],
        **dict.fromkeys(["response", "measured", "inputs"]),
    }
    keywords = {"tag": "named", "names": ["set_size"], "values": [2]}
    return {"tag": "call", "name": "read_sample", "arguments": [frame], "keywords": keywords}


@pytest.mark.parametrize("stated", [{}, {"protocol": 6}, {"protocol": PROTOCOL + 1}])
def test_another_release_of_the_r_package_is_told_to_install_its_own_half(stated):
    reply = from_bytes(bytes(call(reading() | stated, 1)))
    assert reply["kind"] == "unavailable" and "jps_install()" in reply["error"][0]


def test_a_function_of_r_gets_a_seed_and_may_return_a_sample():
    seeds, state = [], _Request(1)

    def draw(serialized):
        seeds.extend(from_bytes(bytes(serialized)).tolist())
        return reading()

    sample = state.decode({"tag": "function", "function": draw})(np.random.default_rng(5))
    assert seeds == [np.random.default_rng(5).integers(1, 2**31 - 1)]
    assert sample.columns["straw"].tolist() == [3, 4, 5, 6, 7]
    assert sample.notes and state.notes == []


def test_other_columns_go_to_r_and_back(r):
    columns = pd.DataFrame({"judge": pd.Categorical(["b", "a"], ["b", "a"]), "age": [3, 4]})
    in_r = to_r(pyjps.Sample([1, 2], [1, 2], 2, columns=columns))
    assert list(r("function(s) levels(s$judge__other)")(in_r)) == ["b", "a"]
    pd.testing.assert_frame_equal(from_r(in_r).columns, columns)
