"""Each remedy of the reader's questions is followed in Python, in the command and on the page.

R follows them in its own tests. Every remedy in the source is also checked against the options.
"""

import ast
import re
import shlex
from collections import defaultdict
from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
from reference import ROOT

import pyjps
from pyjps._arguments import argument_names
from pyjps._cli import main
from pyjps._cli.catalog import command_named

RNG = np.random.default_rng(1)
RANKS = RNG.permutation([1, 2, 3] * 12)
BASE = pd.DataFrame({"rank": RANKS, "lead": (20 + 3 * RANKS + RNG.normal(0, 2, 36)).round(1)})
IDS = [f"S{i:02}" for i in range(36)]
FRAME = pd.DataFrame({"plot": range(1, 301), "ndvi": RNG.uniform(0.2, 0.9, 300).round(3)})
SETS = FRAME.sample(36, random_state=1).assign(set=np.repeat(range(1, 13), 3))
SETS["lead"] = (40 * SETS["ndvi"]).round(1).where(np.arange(36) % 3 == 0)
OF_SETS = {"set_size": None, "sets": "set", "rank_by": "ndvi", "y": "lead"}


def with_cell(value, column="lead", table=BASE):
    changed = table.astype({column: object})
    changed.loc[4, column] = value
    return changed


class Case(NamedTuple):
    table: pd.DataFrame | str
    options: Mapping = MappingProxyType({})
    user_knows: Mapping = MappingProxyType({})
    """The values that a remedy leaves to the user."""


TWICE = pd.concat([BASE.assign(sample_id=IDS)] * 2, ignore_index=True)
TWICE = TWICE.assign(lead=TWICE["lead"] + np.repeat([0, 0.3], 36), visit=np.repeat([1, 2], 36))
WIDE = pd.DataFrame({f"V{h}": BASE["lead"][h == RANKS].to_numpy() for h in (1, 2, 3)})
CASES = {
    "two measurements": Case(BASE.assign(zinc=BASE["lead"] / 3)),
    "two rankers": Case(BASE.rename(columns={"rank": "Ann"}).assign(Bob=RANKS), {"y": "lead"}),
    "a gap": Case(with_cell(None)),
    "a word": Case(with_cell("lost")),
    "a code": Case(with_cell(-999)),
    "a row of totals": Case(pd.concat([BASE, BASE.sum().to_frame().T.assign(rank=2)])),
    "two measuring units": Case(BASE.assign(units=["kg", "lb"] * 18)),
    "two traits": Case(BASE.assign(analyte=["lead", "zinc"] * 18)),
    "rejected rows": Case(BASE.assign(review=["approved"] * 24 + ["rejected"] * 12)),
    "sampling weights": Case(BASE.assign(sampling_weight=[1, 4] * 18), {"y": "lead"}),
    "repeated units": Case(TWICE, {"y": "lead"}),
    "a non-detect": Case(with_cell("ND"), {}, {"detection_limit": 5}),
    "a non-detect as a gap": Case(
        with_cell("ND"), {"missing": "ND", "drop_incomplete": True}, {"detection_limit": 5}
    ),
    "a gap beside a limit": Case(with_cell(None), {"detection_limit": 5}),
    "a column of limits": Case(with_cell(5).assign(LOD=5)),
    "a possible qualifier": Case(with_cell("U", "remark", BASE.assign(remark=None))),
    "decimals or thousands": Case(
        "rank;lead\n" + "".join(f"{r};2{r}.{k}00\n" for k, r in enumerate(RANKS[:9]))
    ),
    "a wide matrix": Case(WIDE, {}, {"scheme": "extreme"}),
    "no ranks": Case(SETS, {"y": "lead"}, {"ranks": "set", "rank_by": "ndvi"}),
    "no covariate": Case(SETS, OF_SETS | {"rank_by": None}, {"rank_by": "ndvi"}),
    "another frame": Case(SETS, OF_SETS | {"frame": "frame.csv"}),
    "a group named NA": Case(BASE.assign(region=["NA", "EU"] * 18), {"by": "region"}),
    "plots": Case(
        BASE.assign(variety=np.repeat(["a", "b"], 18), plot=np.repeat(range(6), 6)),
        {"by": "variety"},
    ),
    "two allocations": Case(BASE.assign(farm=["a", "b"] * 18), {"by": "farm", "design": "rss"}),
    "one size for all": Case(
        BASE.assign(farm=["a", "b"] * 18),
        {"by": "farm", "separate": True, "population_size": 500},
        {"sizes": {"a": 200, "b": 300}},
    ),
    "groups in mixed sets": Case(
        SETS.assign(sex=["f", "m"] * 18), OF_SETS | {"by": "sex", "separate": True}
    ),
}


@pytest.fixture(params=CASES)
def case(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    table, options, user_knows = CASES[request.param]
    (tmp_path / "t.csv").write_text(table if isinstance(table, str) else table.to_csv(index=False))
    FRAME.assign(ndvi=FRAME["ndvi"] + 0.004).to_csv("frame.csv", index=False)
    given = {k: v for k, v in ({"set_size": 3, **options}).items() if v is not None}
    return Case("t.csv", given, user_knows)


def answers(remedy, case):
    return {k: case.user_knows[k] if v is ... else v for k, v in remedy.options}


def refusal_of(job, *arguments):
    try:
        job(*arguments)
    except pyjps.InputError as refusal:
        return refusal
    return None


def assert_settles(first, outcomes):
    """No remedy leads back to its own question, and some remedy leads to an answer."""
    assert None in outcomes
    assert all(one is None or one.message.parts != first.message.parts for one in outcomes)


def in_python(function, options):
    if function == "trial":
        return pyjps.trial("t.csv", **{k: v for k, v in options.items() if k != "by"})
    if function == "domains":
        by = options.pop("by")
        return pyjps.domains(pyjps.read_sample("t.csv", **options), by)
    read = pyjps.read_groups if "by" in options else pyjps.read_sample
    return read("t.csv", **options)


def test_in_python(case):
    first = refusal_of(in_python, None, case.options)
    followed = [
        refusal_of(in_python, remedy.function, case.options | answers(remedy, case))
        for remedy in first.remedies
    ]
    assert_settles(first, followed)


def test_in_the_command(case, capsys):
    estimate = command_named("estimate")

    def run(words):
        status = main(words)
        return status, capsys.readouterr().err

    status, said = run(estimate.request({"file": "t.csv", **case.options}).words())
    assert status == 1
    outcomes = []
    for line in re.findall(r"^  pyjps (.*)", said, re.MULTILINE):
        for name, value in case.user_knows.items():
            flag = estimate.flags[name]
            line = line.replace(shlex.join(flag.words(...)), shlex.join(flag.words(value)))
        outcomes.append(run(shlex.split(line)))
    assert any(status == 0 for status, _ in outcomes)
    assert all(again.partition("\n")[0] != said.partition("\n")[0] for _, again in outcomes)


def test_on_the_page(case, tmp_path, monkeypatch):
    pytest.importorskip("shiny", reason="the page needs the extra 'app'")
    from pyjps._app import forms, jobs, layout, previews
    from pyjps._app.controls import PageSpelling

    monkeypatch.setattr("pyjps._report.page.picture", lambda save: "")
    layout.page("")
    spelling, role_of = PageSpelling(layout.analyse), layout.ROLE_OF | {"treatment": "group"}

    def press(options, function=None):
        """Set the controls as the options say, beginning with the roles that the page offers."""
        preview = previews.of_sample("t.csv", {})
        roles = dict.fromkeys(preview.columns, "not used") | preview.roles
        for name, value in options.items():
            if name in role_of and isinstance(value, str | list):
                roles = {c: "not used" if r == role_of[name] else r for c, r in roles.items()}
                roles |= dict.fromkeys(np.ravel(value).tolist(), role_of[name])
        study = "groups" if options.get("separate") else "subgroups" if "by" in options else "one"
        form = {"file": "t.csv", "design": "jps", "quantity": "mean", "set_size": 3}
        form |= {k: v for k, v in options.items() if k not in role_of or isinstance(v, int)}
        form["no_qualifier"] = options.get("qualifier") is False
        form |= {"roles": roles, "study": "trial" if function == "trial" else study}
        jobs.run_command(forms.analyse(tmp_path, defaultdict(lambda: None, form), preview).words)

    first = refusal_of(in_python, None, case.options)
    for remedy in filter(spelling.offers, first.remedies):
        again = refusal_of(press, case.options | answers(remedy, case), remedy.function)
        assert again is None or (again.remedies and again.message.parts != first.message.parts)


def remedies_in_the_source():
    """Yield the file, the function if one is written out, and the options of each remedy."""
    for path in sorted((ROOT / "pyjps").rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Remedy":
                keywords = {keyword.arg: keyword.value for keyword in node.keywords if keyword.arg}
                function = keywords.pop("function", next(iter(node.args[1:]), None))
                yield f"{path.name}:{node.lineno}", getattr(function, "value", None), {*keywords}


def test_every_remedy_names_options_that_its_function_or_some_command_takes():
    public = [name for name in pyjps.__all__ if callable(getattr(pyjps, name))]
    takes = {name: {*argument_names(getattr(pyjps, name))} for name in public if name.islower()}
    takes |= {
        name: {*argument_names(getattr(pyjps, name))}
        for name in ("Sample", "Stratified", "TwoStage")
    }
    commands = ["plan", "draw", "top-up", "estimate", "diagnose", "test", "trial"]
    commands += ["reproduce", "datasets", "app"]
    anywhere = set().union(*takes.values(), *(command_named(name).flags for name in commands))
    remedies = [*remedies_in_the_source()]
    assert len(remedies) > 100
    assert [
        (place, options)
        for place, function, options in remedies
        if not options <= takes.get(function, set() if isinstance(function, str) else anywhere)
    ] == []
