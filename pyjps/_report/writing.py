"""`report`, and the call that repeats it."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Unpack

import numpy as np
import pandas as pd

from .. import _checks as check
from .._api.trial import Trial
from .._arguments import public
from .._errors import InputError
from .._messages import Argument
from .._options import defaults
from .._reading.table import as_names
from .._samples.composite import AnySample, simple_samples
from .._samples.domains import as_drawn
from .._samples.sample import Sample, require_sample
from .._types import FilePath
from .._writing import Outputs
from .findings import Question, find, questions
from .options import QuestionOptions, ReportOptions, SubjectOptions
from .selection import OVERALL, choose

REPORT_ENDINGS = (".html", ".htm")


def inputs_of(value: object) -> list[object]:
    """What was read to make a sample, a trial, a field sheet, or a list or dict of them."""
    if isinstance(value, Trial):
        return [value._data.file and value._data.file.location, *inputs_of(value._data.samples)]
    if isinstance(value, AnySample):
        parts = [*simple_samples(value).values(), *simple_samples(as_drawn(value)).values()]
        return [source for part in parts for source in part._origin.inputs]
    if isinstance(value, pd.DataFrame):
        return value.attrs.get("inputs", [])
    if isinstance(value, Mapping):
        value = [*value.values()]
    if isinstance(value, list | tuple):
        return [source for item in value for source in inputs_of(item)]
    return []


def seeded(asked: list[Question]) -> tuple[list[Question], int | None]:
    """With a number that repeats the bootstrap, if there is one; and that number."""
    if not asked[0].resamples:
        return asked, None
    rng = asked[0].settings.get("rng", check.DEFAULT_SEED)
    is_number = isinstance(rng, int | float | np.integer)
    seed = check.whole(rng, "rng", 0) if is_number else int(check.generator(rng).integers(10**6))
    return [replace(one, settings={**one.settings, "rng": seed}) for one in asked], seed


def _literal(value: object) -> str:
    if isinstance(value, os.PathLike):
        return repr(os.fspath(value))
    if hasattr(value, "columns"):
        return "frame"
    if check.is_several(value) and not isinstance(value, Mapping):
        return f"[{', '.join(map(_literal, check.as_list(value)))}]"
    return repr(value.item() if isinstance(value, np.generic) else value)


def _call(name: str, *positional: str, **keywords: object) -> str:
    given = [f"{key}={_literal(value)}" for key, value in keywords.items() if value is not None]
    if "interval" in keywords and keywords["interval"] is None:
        given.append("interval=None")
    return f"pyjps.{name}({', '.join([*positional, *given])})"


def _reading(samples: Mapping[str, AnySample]) -> str | None:
    """Code that reads these samples, if they are as one call read them from a file."""
    origins = {name: s._origin for name, s in samples.items() if isinstance(s, Sample)}
    if len(origins) < len(samples):
        return None
    first = next(iter(origins.values()))
    is_one_call = all(origin.arguments is first.arguments for origin in origins.values())
    if not (first.files and first.arguments is not None and is_one_call):
        return None
    file = _literal(first.files[0].path)
    if "by" not in first.arguments:
        return (
            f"sample = {_call('read_sample', file, **first.arguments)}" if "" in samples else None
        )
    picked = {name: f"groups[{origin.group!r}]" for name, origin in origins.items()}
    chosen = picked.get("") or "{" + ", ".join(f"{k!r}: {v}" for k, v in picked.items()) + "}"
    return f"groups = {_call('read_groups', file, **first.arguments)}\nsample = {chosen}"


def _script(
    samples: Mapping[str, AnySample], path: FilePath, arguments: Mapping[str, object]
) -> str:
    reading = _reading(samples) or "# sample: the one whose data are above"
    call = _call("report", "sample", _literal(path), **arguments, overwrite=True)
    return f"import pyjps\n\n{reading}\n{call}"


def _script_of_trial(trial: Trial, path: FilePath, title: str | None) -> str:
    source = "table" if trial._data.file is None else _literal(trial._data.file.path)
    call = _call("report", "trial", _literal(path), title=title, overwrite=True)
    return f"import pyjps\n\ntrial = {_call('trial', source, **trial._call)}\n{call}"


def _groups(sample: AnySample | Mapping[str, AnySample]) -> dict[str, AnySample]:
    groups = {str(k): v for k, v in sample.items()} if isinstance(sample, Mapping) else {"": sample}
    if not groups or (isinstance(sample, Mapping) and {"", OVERALL} & set(groups)):
        raise InputError(f"groups need names, and none can be {OVERALL!r}")
    for one in groups.values():
        require_sample(one)
    return groups


def _stated(options: Mapping[str, object], group: type) -> dict[str, Any]:
    """Those of a group's options that are not at their defaults."""
    return {
        name: options[name]
        for name, default in defaults(group).items()
        if type(options[name]) is not type(default) or options[name] != default
    }


@public
def report(
    sample: AnySample | Mapping[str, AnySample] | Trial,
    path: FilePath,
    **options: Unpack[ReportOptions],
) -> Path:
    """Write an analysis as one self-contained page of HTML.

    The page has the warnings, the answer in a sentence, the estimates, the plots, the diagnosis,
    the data as read with what was left out, a methods paragraph with references, and the code that
    repeats it. That code lists the arguments that are not at their defaults.

    Parameters
    ----------
    sample : Sample, Stratified, TwoStage, dict or Trial
        A sample, or a dict of groups such as `read_groups` returns. Two groups also get their
        difference. The result of `trial` takes only ``title``, ``command`` and ``overwrite``.
    path : str or path
        The file to write. Its name ends in ``.html`` or ``.htm``.
    domain
        Truth values, or levels as in ``{"sex": "f"}``, give one subgroup.

    Returns
    -------
    pathlib.Path
        The file that was written.

    Examples
    --------
    >>> import tempfile
    >>> import pyjps
    >>> sample = pyjps.Sample([8.3, 14.7, 18.7, 19.2, 20.4], [2, 1, 3, 3, 2], 3, name="fat")
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     page = pyjps.report(sample, f"{folder}/fat.html").read_text(encoding="utf-8")
    >>> "The mean of fat is estimated at" in page
    True
    """
    from .page import page
    from .trial_page import trial_page

    outputs = Outputs(inputs_of(sample), options["overwrite"])
    target = outputs.add(path, REPORT_ENDINGS)
    title, command = options["title"], options["command"]
    selecting, asking = _stated(options, SubjectOptions), _stated(options, QuestionOptions)
    if options["methods"] is not None:
        if "method" in asking:
            raise InputError(
                Argument("methods"),
                " is another name for ",
                Argument("method"),
                ", so give only one",
            )
        asking["method"] = options["methods"]
    if isinstance(sample, Trial):
        if unused := [name for name in selecting | asking if name != "rng"]:
            cause = "a trial is already analysed, so its report takes no "
            raise InputError(cause, Argument(unused[0]))
        command = _script_of_trial(sample, path, title) if command is None else command
        outputs.write({target: trial_page(sample, title=title, command=command).content})
        return target
    groups = _groups(sample)
    asked, seed = seeded(questions(**asking))
    if command is None:
        command = _script(groups, path, selecting | asking | {"title": title, "rng": seed})
    first, by = next(iter(groups.values())), None
    if isinstance(first, Sample) and "" not in groups:
        by = " / ".join(as_names((first._origin.arguments or {}).get("by"))) or None
    domains = [selecting.pop("domain")] if "domain" in selecting else []
    selection = choose(groups, by, domains=domains, **selecting)
    each = [find(selection, question) for question in asked]
    outputs.write({target: page(each, title=title, command=command, seed=seed).content})
    return target
