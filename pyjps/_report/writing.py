"""`report`, and the call that repeats it."""

import inspect
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Unpack

import numpy as np
import pandas as pd

from .. import _checks as check
from .._api.trial import Trial
from .._arguments import public
from .._errors import InputError
from .._fits.method_table import MethodOptions, method_options
from .._inference.intervals.options import Alternative, Interval, StandardError
from .._samples.composite import AnySample, simple_samples
from .._samples.domains import as_drawn
from .._samples.sample import Sample, require_sample
from .._targets import Quantity
from .._types import Column, Condition, Count, FilePath, Names, Numbers
from .._writing import Outputs
from .findings import Findings, Question, find, questions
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


def seeded(asked: list[Question], rng: check.Seed) -> tuple[list[Question], int | None]:
    """With a number that repeats the bootstrap, if there is one; and that number."""
    if not asked[0].resamples:
        return asked, None
    rng = check.DEFAULT_SEED if rng is None else rng
    is_number = isinstance(rng, int | float | np.integer)
    seed = check.whole(rng, "rng", 0) if is_number else int(check.generator(rng).integers(10**6))
    return [replace(one, settings={**one.settings, "rng": seed}) for one in asked], seed


def report_bytes(
    subject: list[Findings] | Trial, *, title: str | None, command: str, seed: int | None = None
) -> tuple[bytes, list[str]]:
    """The content of a report's file, and notes for the user."""
    from .page import page
    from .trial_page import trial_page

    if isinstance(subject, Trial):
        html, notes = trial_page(subject, title=title, command=command)
    else:
        html, notes = page(subject, title=title, command=command, seed=seed)
    return html.encode("utf-8", "backslashreplace"), notes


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


def _without_defaults(**arguments: object) -> dict[str, object]:
    """Keep the arguments of `report` that are not at their defaults, for the code it prints."""
    parameters = inspect.signature(report).parameters

    def is_default(value: object, default: object) -> bool:
        return type(value) is type(default) and value == default

    return {k: v for k, v in arguments.items() if not is_default(v, parameters[k].default)}


@public
def report(
    sample: AnySample | Mapping[str, AnySample] | Trial,
    path: FilePath,
    *,
    of: Column | None = None,
    domain: Condition | None = None,
    contrast: Sequence[object] | None = None,
    ratio: Sequence[Column] | None = None,
    quantity: Quantity | None = None,
    method: Names | None = None,
    methods: Names | None = None,
    p: Numbers | None = None,
    null: float | None = None,
    confidence_level: float = 0.95,
    alternative: Alternative = "two-sided",
    interval: Interval | None = "auto",
    standard_error: StandardError = "auto",
    n_resamples: Count = 1999,
    title: str | None = None,
    command: str | None = None,
    overwrite: bool = False,
    rng: check.Seed = None,
    **options: Unpack[MethodOptions],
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
    of : str or array_like, optional
        Another of the sample's ``columns`` to analyse in place of y, or a value for each unit.
    domain : str, array_like or dict, optional
        A column or labels, whose levels are each estimated as `domains` does. Truth values, or
        levels as in ``{"sex": "f"}``, give one subgroup.
    contrast : pair of labels, optional
        Two groups or levels, to get the first one's mean minus the second's.
    ratio : pair of str or array_like, optional
        A numerator and a denominator, to estimate their `ratio`.
    quantity : {"mean", "total", "proportion", "quantile", "variance"}, optional
        What to estimate. By default it is the mean, or a quantile if ``p`` is given.
    method : str or list of str, optional
        One method or several; by default, all that apply. The first is the one that is reported.
    methods : str or list of str, optional
        Another name for ``method``, as `compare` spells it.
    p : float or array_like, optional
        The level of a quantile, or several levels.
    null : float, optional
        A value to test the estimate against.
    confidence_level : float, default 0.95
        The confidence level of the interval, between 0 and 1.
    alternative : {"two-sided", "less", "greater"}, default "two-sided"
        ``"less"`` gives an upper limit alone, and ``"greater"`` a lower limit alone, as in SciPy.
    interval : str or None, default "auto"
        The kind of interval. ``"auto"`` is the quantity's default, and None gives the estimates
        alone. The function that ``quantity`` names lists the others, such as ``"t"`` and
        ``"percentile"``.
    standard_error : str, default "auto"
        ``"auto"`` picks the formula that suits the method and design. The others are
        ``"jackknife"``, ``"bootstrap"``, and the formulas of `variance_of_mean`.
    n_resamples : int, default 1999
        The number of resamples, if the bootstrap is used.
    title : str, optional
        The page's heading.
    command : str, optional
        The code that the page gives for repeating it, in place of its own.
    overwrite : bool, default False
        Whether to replace the file if it exists. One that the sample came from is never replaced.
    rng : int or numpy.random.Generator, optional
        A seed or a generator. By default the seed is fixed, so a call always gives one result.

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
    outputs = Outputs(inputs_of(sample), overwrite)
    target = outputs.add(path, REPORT_ENDINGS)
    if method is not None and methods is not None:
        raise InputError("method and methods are two names for one argument, so give only one")
    method = methods if method is None else method
    arguments = _without_defaults(
        p=p,
        confidence_level=confidence_level,
        alternative=alternative,
        interval=interval,
        standard_error=standard_error,
        n_resamples=n_resamples,
    )
    arguments.update(method_options(options))
    given: dict[str, object] = {"of": of, "domain": domain, "contrast": contrast, "ratio": ratio}
    given |= {"quantity": quantity, "method": method, "null": null}
    if isinstance(sample, Trial):
        if extra := [name for name, value in given.items() if value is not None] + [*arguments]:
            raise InputError(f"a trial is already analysed, so its report takes no {extra[0]}")
        command = _script_of_trial(sample, path, title) if command is None else command
        outputs.write({target: report_bytes(sample, title=title, command=command)[0]})
        return target
    groups = _groups(sample)
    asked, seed = seeded(questions(quantity, method, null, **arguments), rng)
    if seed is not None:
        arguments["rng"] = seed
    first = next(iter(groups.values()))
    by = None
    if isinstance(first, Sample) and "" not in groups:
        by = (first._origin.arguments or {}).get("by")
    domains = [] if domain is None else [domain]
    selection = choose(groups, by, of=of, domains=domains, ratio=ratio, contrast=contrast)
    each = [find(selection, question) for question in asked]
    given |= {"title": title} | arguments
    command = _script(groups, path, given) if command is None else command
    outputs.write({target: report_bytes(each, title=title, command=command, seed=seed)[0]})
    return target
