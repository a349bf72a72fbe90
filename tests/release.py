"""What a release promises, read from whichever pyjps is imported.

``python tests/release.py FOLDER``, run with a release installed, writes the record and the files
that ``test_release.py`` holds every later version to.
"""

import contextlib
import inspect
import io
import json
import re
import sys
from pathlib import Path

import numpy as np

import pyjps
from pyjps._cli import _parser, main

EXAMPLE = Path(__file__).parents[1] / "datasets/examples/frey_ozturk_bodyfat.csv"
Y = [2.1, 3.4, 1.2, 4.0, 2.9, 5.3, 6.8, 4.6, 9.5, 3.3, 7.1, 0.4]
FIRST = [1, 1, 1, 2, 2, 2, 3, 3, 3, 2, 3, 1]
SECOND = [1, 2, 1, 2, 2, 3, 3, 2, 3, 1, 3, 1]
UNEVEN = [1, 2, 1, 3, 2, 3, 3, 3, 3, 2, 3, 1]
TIED = [1, "1-2", 1, 2, "1/3", 3, 3, "2-3", 3, 2, 3, 1]
SAMPLES = {
    "jps": pyjps.Sample(Y, UNEVEN, 3),
    "empty strata": pyjps.Sample(Y, [1, 2, 1, 4, 2, 4, 6, 4, 6, 2, 6, 1], 6),
    "two rankers": pyjps.Sample(Y, np.transpose([UNEVEN, SECOND]), 3),
    "ties": pyjps.Sample(Y, {"a": TIED, "b": SECOND}, 3),
    "without replacement": pyjps.Sample(
        Y, np.transpose([UNEVEN, SECOND]), 3, sampling="without_replacement", population_size=60
    ),
    "superpopulation": pyjps.Sample(Y, UNEVEN, 3, sampling="superpopulation", population_size=60),
    "balanced rss": pyjps.Sample(Y, np.transpose([FIRST, SECOND]), 3, design="rss"),
    "unbalanced rss": pyjps.Sample(Y, UNEVEN, 3, design="rss"),
    "finite rss": pyjps.Sample(
        Y, FIRST, 3, design="rss", sampling="without_replacement", population_size=60
    ),
}
PUBLISHED = [
    "srs",
    "standard",
    "isotonic",
    "restricted",
    "reduced",
    "equal_weight",
    "precision_weight",
    "agreement",
    "min_variance",
]
FORMULAS = ["unbiased", "equation_4", "equation_5", "empirical", "plugin", "asymptotic", "unranked"]


def parameters(function):
    """Each parameter's name, kind and default."""
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def callables():
    found = {}
    for module in (pyjps, pyjps.datasets, pyjps.r_compat, pyjps.studies):
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            if inspect.isfunction(value):
                found[path] = parameters(value)
            elif inspect.isclass(value) and not issubclass(value, Exception):
                if name != "CDF":  # only pyjps.cdf makes one
                    found[path] = parameters(value)
                for member, method in inspect.getmembers(value, inspect.isfunction):
                    if not member.startswith("_") and member not in ("bound", "rank", "sizes"):
                        found[f"{path}.{member}"] = parameters(method)
    return found


def results():
    s = SAMPLES["two rankers"]
    return {
        "Sample": s,
        "Estimate": pyjps.mean(s),
        "HypothesisTest": pyjps.mean_test(s, 3),
        "CDF": pyjps.cdf(s),
        "Diagnosis": pyjps.diagnose(s, n_resamples=19, rng=1),
        "Plan": pyjps.plan("normal", correlation=0.8, budget=20, set_sizes=2),
        "StratumMoments": pyjps.stratum_moments("normal", 2),
        "StudyResult": pyjps.studies.run("frey-2011-table-3"),
        "DatasetInfo": pyjps.datasets.info("mammals"),
    }


def paths(value, prefix=""):
    """Every key of some JSON, with the keys that lead to it."""
    if isinstance(value, list):
        return sorted({path for item in value for path in paths(item, prefix)})
    if not isinstance(value, dict):
        return []
    return [p for key in value for p in (prefix + key, *paths(value[key], f"{prefix}{key}."))]


def printed(*arguments):
    with contextlib.redirect_stdout(io.StringIO()) as out:
        assert main([*map(str, arguments), "--format", "json"]) == 0
    return paths(json.loads(out.getvalue()))


def flags():
    """Each command's flags, and every ``flag=choice``."""
    (commands,) = _parser()._subparsers._group_actions
    return {
        name: [
            flag + choice
            for action in parser._actions
            for flag in action.option_strings or [action.dest]
            for choice in ["", *(f"={choice}" for choice in action.choices or ())]
        ]
        for name, parser in commands.choices.items()
    }


def names():
    """Lists of names, none of which may be lost."""
    s, file = SAMPLES["jps"], (EXAMPLE, "--set-size", 4)
    r_package = Path(pyjps.__file__).parents[1] / "r_compat"
    r_source = "".join(path.read_text() for path in sorted(r_package.glob("R/*.R")))
    found = {m.__name__: m.__all__ for m in (pyjps, pyjps.datasets, pyjps.r_compat, pyjps.studies)}
    for name, result in results().items():
        found[f"attributes of {name}"] = [a for a in dir(result) if not a.startswith("_")]
        if hasattr(result, "to_dict"):
            found[f"keys of {name}"] = paths(result.to_dict())
        if hasattr(result, "to_frame"):
            found[f"columns of {name}"] = list(result.to_frame())
    for name, options in flags().items():
        found[f"flags of {name}"] = options
    return found | {
        "columns of compare": list(pyjps.compare(s)),
        "columns of simulate": list(pyjps.simulate("normal", 6, 2, replicates=4, coverage=True)),
        "columns of field_sheet": list(pyjps.field_sheet(range(9), 2, 2)),
        "JSON of estimate": printed("estimate", *file, "--null", 20),
        "JSON of diagnose": printed("diagnose", *file),
        "JSON of plan": printed("plan", "--pilot", *file, "--budget", 20, "--set-sizes", 2),
        "studies": pyjps.studies.names(),
        "datasets": pyjps.datasets.names(),
        "R functions": re.findall(r"^(jps_\w+) <-", r_source, re.MULTILINE),
        "R namespace": re.findall(r"^(?:S3|export).*", (r_package / "NAMESPACE").read_text(), re.M),
    }


def figures(s):
    """The published methods' estimates and standard errors, and the named variances."""
    found = {}
    for method in PUBLISHED:
        with contextlib.suppress(pyjps.NotApplicableError):
            e = pyjps.mean(s, method=method)
            found[method] = [e.estimate, e.standard_error]
            found[f"{method} jackknife"] = [
                pyjps.mean(s, method=method, standard_error="jackknife").standard_error
            ]
            found[f"{method} cdf"] = pyjps.cdf(s, method=method).probabilities.tolist()
            found[f"{method} median"] = [pyjps.quantile(s, method=method, interval=None).estimate]
    for formula in FORMULAS:
        with contextlib.suppress(pyjps.NotApplicableError):
            found[f"variance {formula}"] = [pyjps.variance_of_mean(s, formula)]
    found["population variance"] = [pyjps.variance(s, interval=None).estimate]
    found["stratum variances"] = pyjps.stratum_variances(s).tolist()
    return found


def write_files(folder):
    import openpyxl

    ties, save = SAMPLES["ties"], pyjps.r_compat.save_rds
    objects = {
        "ties": pyjps.Sample(Y, {"a": TIED, "b": SECOND}, 3, notes=["North field."]),
        "rankers": SAMPLES["without replacement"],
        "rss": SAMPLES["balanced rss"],
        "estimate-of-ties": pyjps.mean(ties, method="isotonic"),
        "test": pyjps.quantile_test(SAMPLES["jps"], 4.0, ranking="perfect"),
        "one-sided-test": pyjps.mean_test(pyjps.read_sample(EXAMPLE, 4), 25, alternative="less"),
        "comparison": pyjps.compare(ties),
        "diagnosis": pyjps.diagnose(ties, rng=1),
    }
    for name, value in objects.items():
        save(value, folder / f"{name}-1.rds", overwrite=True)
    plots, sheet = folder / "plots.csv", folder / "field-sheet-1.xlsx"
    plots.write_text("plot\n" + "".join(f"P{i}\n" for i in range(60)))
    drawing = ["--n", "12", "--set-size", "3", "--rankers", "2", "--seed", "1", "--force"]
    main(["draw", str(plots), *drawing, "--out", str(sheet)])
    plots.unlink()
    book = openpyxl.load_workbook(sheet)
    for row, filled in enumerate(zip(TIED, SECOND, Y, strict=True), start=2):
        for column, value in zip("FGH", (*map(str, filled[:2]), filled[2]), strict=True):
            book.active[f"{column}{row}"] = value
    book.save(sheet)


if __name__ == "__main__":
    target = Path(sys.argv[1])
    record = {"names": names(), "callables": callables()}
    record["figures"] = {
        f"{name}: {key}": value for name, s in SAMPLES.items() for key, value in figures(s).items()
    }
    parts = [
        f'"{part}": {{\n' + ",\n".join(f'"{k}": {json.dumps(v)}' for k, v in rows.items()) + "\n}"
        for part, rows in record.items()
    ]
    (target / "release-1.json").write_text("{\n" + ",\n".join(parts) + "\n}\n")
    write_files(target)
