import copy
import pickle

import pytest

from pyjps import InputError
from pyjps._arguments import public
from pyjps._messages import Argument, Function, Message, Place, Remedy, Spelling
from pyjps._origin import error_context

DROP = Remedy("If it is a code", missing=["lost"], drop_incomplete=True)


class Shouting(Spelling):
    def argument(self, name):
        return name.upper()

    def setting(self, name, value):
        return f"{name.upper()} {value}"


def test_a_message_is_text_in_pythons_spelling():
    message = Message("'lost' is no number", place=Place(3, "mass"), remedies=[DROP])
    assert message == (
        "row 3, column 'mass': 'lost' is no number. If it is a code, pass missing=['lost'], "
        "drop_incomplete=True."
    )


def test_another_interface_spells_the_options_and_leaves_the_users_text_alone():
    message = Message("'--by y=1' clashes with ", Argument("by"), remedies=[Remedy(y="a=b")])
    assert Shouting().spell(message) == "'--by y=1' clashes with BY. Pass Y a=b."


def test_a_message_within_another_keeps_its_remedies():
    inner = Message(Argument("y"), " is odd.", remedies=[DROP])
    outer = Message("In 'north': ", inner)
    assert outer.remedies == (DROP,)
    assert outer.arguments == ["y", "missing", "drop_incomplete"]
    assert Shouting(offered=()).spell(outer) == "In 'north': Y is odd."


def test_a_refusal_advises_only_what_the_outermost_call_takes():
    @public
    def inner(missing=None, drop_incomplete=False):
        raise InputError("no number", remedies=[DROP, Remedy(function="read_sample")])

    @public
    def outer(missing=None):
        with error_context("a.csv"):
            inner()

    with pytest.raises(InputError) as refusal:
        outer()
    assert [remedy.function for remedy in refusal.value.remedies] == ["read_sample"]
    assert refusal.value.place.within == ("a.csv",)
    assert "drop_incomplete" not in str(refusal.value)


@pytest.mark.parametrize("again", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_a_refusal_crosses_between_processes(again):
    error = InputError("see ", Function("trial"), place=Place(2), remedies=[DROP, Remedy(y=...)])
    copied = again(error)
    assert (str(copied), copied.place) == (str(error), Place(2))
    assert copied.remedies == error.remedies
