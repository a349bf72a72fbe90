"""Every public function names its arguments, and answers a misspelt one with a suggestion."""

import ast
import html
import inspect
import re

import pytest
from numpydoc.docscrape import NumpyDocString
from reference import ROOT

import pyjps
from pyjps._arguments import argument_names
from pyjps._options import options_of

RESULTS = {
    *("CDF", "ConfidenceInterval", "DatasetInfo", "Diagnosis", "Estimate", "Estimates"),
    *("HypothesisTest", "Plan", "ReplicateWeights", "StudyResult", "Trial"),
}
"""The classes that pyjps constructs, and a user does not."""
RANKER_PROTOCOL = ("bound", "rank", "sizes")
"""The methods by which a simulation uses a ranker. They are not for users."""
SAMPLE = pyjps.Sample([8.3, 14.7, 18.7, 19.2, 20.4, 21.8], [2, 1, 3, 3, 2, 3], set_size=3)


def public_callables():
    for module in (pyjps, pyjps.datasets, pyjps.r_compat, pyjps.studies):
        for name in module.__all__:
            path, value = f"{module.__name__}.{name}", getattr(module, name)
            if inspect.isfunction(value):
                yield path, value
            elif inspect.isclass(value) and not issubclass(value, Exception):
                if name not in RESULTS:
                    yield path, value
                for member, method in inspect.getmembers(value, inspect.isfunction):
                    is_hidden = member.startswith("_") or member in RANKER_PROTOCOL
                    if method.__module__.startswith("pyjps") and not is_hidden:
                        yield f"{path}.{member}", method


CALLABLES = dict(public_callables())
WITH_ARGUMENTS = [path for path, value in CALLABLES.items() if argument_names(value)]


def test_functions_classes_and_methods_are_all_examined():
    expected = {"pyjps.mean", "pyjps.Sample", "pyjps.CDF.band", "pyjps.studies.run"}
    assert expected <= set(WITH_ARGUMENTS)


@pytest.mark.parametrize("path", WITH_ARGUMENTS)
def test_a_misspelt_keyword_gets_the_right_suggestion(path):
    function = CALLABLES[path]
    for name in argument_names(function):
        # One doubled letter would leave too little of a very short name to recognise.
        typed = name + name[-1] if len(name) > 2 else name.upper()
        with pytest.raises(pyjps.InputError) as caught:
            function(**{typed: 1})
        assert isinstance(caught.value, TypeError)
        assert str(caught.value) == (
            f"{function.__qualname__}() has no argument {typed!r}. Did you mean {name!r}?"
        )


@pytest.mark.parametrize("path", [p for p in WITH_ARGUMENTS if inspect.isfunction(CALLABLES[p])])
def test_help_describes_every_parameter_after_a_short_signature(path):
    function = CALLABLES[path]
    described = {
        name.strip(): row
        for row in NumpyDocString(inspect.getdoc(function))["Parameters"]
        for name in row.name.split(",")
    }
    assert set(described) == set(argument_names(function))
    assert len(str(inspect.signature(function))) < 1000
    for name, option in options_of(function).items():
        assert described[name].type and described[name].desc
        if option.default not in (None, inspect.Parameter.empty):
            assert (
                ast.literal_eval(described[name].type.rpartition("default ")[2]) == option.default
            )


def test_a_shortened_keyword_gets_its_full_name():
    message = "mean() has no argument 'confidence'. Did you mean 'confidence_level'?"
    with pytest.raises(pyjps.InputError, match=re.escape(message)):
        pyjps.mean(SAMPLE, confidence=0.9)


def test_the_command_suggests_a_flag(command):
    file = ROOT / "datasets/examples/frey_ozturk_bodyfat.csv"
    status, _, error = command("estimate", file, "--set-size", 4, "--confidance-level", 0.9)
    assert status == 2
    assert "there is no option --confidance-level. Did you mean --confidence-level?" in error


def test_a_report_repeats_only_what_was_given(tmp_path):
    page = pyjps.report(
        SAMPLE, tmp_path / "r.html", methods="isotonic", confidence_level=0.9, empty="below"
    )
    code = html.unescape(re.search(r"<code>(.*?)</", page.read_text("utf-8"), re.S)[1])
    assert code.endswith(
        "r.html', confidence_level=0.9, empty='below', method='isotonic', overwrite=True)"
    )


def test_a_report_takes_method_or_methods_but_not_both(tmp_path):
    with pytest.raises(pyjps.InputError, match="give only one"):
        pyjps.report(SAMPLE, tmp_path / "r.html", method="srs", methods="standard")
