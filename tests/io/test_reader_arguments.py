"""The three readers name every argument that they take."""

import inspect

import pytest

import pyjps

TABLE = {"farm": ["a", "b"], "y": [1.5, 2.5], "rank": [1, 2]}


@pytest.mark.parametrize("reader", [pyjps.read_groups, pyjps.read_two_stage])
def test_every_option_of_read_sample_is_taken_with_its_default(reader):
    own = inspect.signature(reader).parameters
    for name, parameter in inspect.signature(pyjps.read_sample).parameters.items():
        assert own[name].default == parameter.default


@pytest.mark.parametrize(
    ("function", "positional", "typed", "meant"),
    [
        (pyjps.read_sample, [TABLE], "setsize", "set_size"),
        (pyjps.read_groups, [TABLE, "farm"], "rank", "ranks"),
        (pyjps.read_two_stage, [TABLE, "farm"], "cluster_rank", "cluster_ranks"),
        (pyjps.Sample, [[1], [1], 1], "column", "columns"),
        (pyjps.Stratified, [{}], "size", "sizes"),
        (pyjps.TwoStage, [{}], "cluster", "clusters"),
    ],
)
def test_a_mistyped_argument_gets_a_suggestion(function, positional, typed, meant):
    with pytest.raises(TypeError, match=f"no argument '{typed}'. Did you mean '{meant}'"):
        function(*positional, **{typed: 2})
