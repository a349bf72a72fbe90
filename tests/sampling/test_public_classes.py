import dataclasses
import inspect
import pickle

import pytest

import pyjps

INSTANCES = [
    pyjps.DellClutter(0.8),
    pyjps.Mixture(0.5),
    pyjps.Concomitant("height"),
    pyjps.WithinTolerance(2),
    pyjps.StratumMoments([1, 3], [2, 2]),
]


@pytest.mark.parametrize("instance", INSTANCES, ids=lambda instance: type(instance).__name__)
def test_a_class_suggests_an_argument_and_stays_a_dataclass(instance):
    kind, names = type(instance), [field.name for field in dataclasses.fields(instance)]
    with pytest.raises(TypeError, match=rf"^{kind.__name__}\(\) .* Did you mean '{names[0]}'"):
        kind(**{names[0][:-1]: 1})
    assert list(inspect.signature(kind).parameters) == names
    assert repr(pickle.loads(pickle.dumps(instance))) == repr(instance)
    assert repr(dataclasses.replace(instance)) == repr(instance)
