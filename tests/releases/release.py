"""What a release promises, read from whichever pyjps is imported.

``python tests/releases/release.py NUMBER FOLDER``, run with a release installed, writes the record
and the files that ``test_release.py`` holds every later version to.
"""

import contextlib
import inspect
import io
import json
import re
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import release_figures

import pyjps
from pyjps._cli import _parser, main

EXAMPLE = Path(__file__).parents[2] / "datasets/examples/frey_ozturk_bodyfat.csv"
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
        "Estimates": pyjps.quantile(s, [0.25, 0.5]),
        "Stratified": release_figures.samples()["strata"],
        "TwoStage": release_figures.samples()["two stages"],
    }


def paths(value, prefix=""):
    """Every key of some JSON, with the keys that lead to it."""
    if isinstance(value, list):
        return sorted({path for item in value for path in paths(item, prefix)})
    if not isinstance(value, dict):
        return []
    return [p for key in value for p in (prefix + key, *paths(value[key], f"{prefix}{key}."))]


def printed(arguments, style):
    with (
        contextlib.redirect_stdout(io.StringIO()) as out,
        contextlib.redirect_stderr(io.StringIO()),
    ):
        assert main([*map(str, arguments), "--format", style]) == 0
    return out.getvalue()


def commands(folder):
    """Commands that print a table, with between them every kind of key and column."""
    regions = release_figures.samples()["strata"].parts
    rows = pd.concat({k: s.to_frame()[["y", "rank"]] for k, s in regions.items()}, names=["region"])
    rows.assign(straw=rows["y"] ** 0.5).droplevel(1).to_csv(table := Path(folder, "regions.csv"))
    one, both = (EXAMPLE, "--set-size", 4), (table, "--set-size", 3, "--by", "region", "--y", "y")
    return {
        "estimate": ("estimate", *one, "--null", 20),
        "estimate alone": ("estimate", *one),
        "estimate of groups": ("estimate", *both),
        "estimate of groups and traits": ("estimate", *both, "straw", "--null", 3),
        "estimate of strata": ("estimate", *both, "--sizes", "north=600", "south=400"),
        "diagnose": ("diagnose", *one),
        "diagnose of groups": ("diagnose", *both),
        "test": ("test", *both),
        "test by the AUC": ("test", *both, "--auc"),
        "top-up": ("top-up", *both, "--design", "rss"),
        "plan": ("plan", "--pilot", *one, "--budget", 20, "--set-sizes", 2),
    }


def outputs():
    """The keys of each command's JSON, and the columns of its CSV."""
    found = {}
    with tempfile.TemporaryDirectory() as folder:
        for name, arguments in commands(folder).items():
            found[f"JSON of {name}"] = paths(json.loads(printed(arguments, "json")))
            found[f"CSV of {name}"] = printed(arguments, "csv").splitlines()[0].split(",")
    return found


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
    s = SAMPLES["jps"]
    r_package = Path(pyjps.__file__).parents[1] / "r_compat"
    r_source = "".join(path.read_text() for path in sorted(r_package.glob("R/*.R")))
    found = {m.__name__: m.__all__ for m in (pyjps, pyjps.datasets, pyjps.r_compat, pyjps.studies)}
    for name, result in results().items():
        found[f"attributes of {name}"] = [a for a in dir(result) if not a.startswith("_")]
        if hasattr(result, "to_dict"):
            found[f"keys of {name}"] = paths(result.to_dict())
        if hasattr(result, "to_frame"):
            found[f"columns of {name}"] = list(result.to_frame())
    for name, formals in re.findall(r"^(jps_\w+) <- function\(([^()]*)\)", r_source, re.MULTILINE):
        found[f"arguments of {name}"] = [a.split("=")[0].strip() for a in formals.split(",")]
    for name, options in flags().items():
        found[f"flags of {name}"] = options
    return found | {
        "columns of compare": list(pyjps.compare(s)),
        "columns of simulate": list(pyjps.simulate("normal", 6, 2, replicates=4, coverage=True)),
        "columns of field_sheet": list(pyjps.field_sheet(range(9), 2, 2)),
        **outputs(),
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


def stored_objects():
    """What is kept as .rds, by the name of its file."""
    samples = release_figures.samples()
    kinds = ("ties", "covariates", "a frame", "median rss", "strata", "two stages, finite")
    return {re.sub(r"\W+", "-", name): samples[name] for name in kinds} | {
        "named": pyjps.Sample(Y, UNEVEN, 3, name="grain", notes=["North field."]),
        "estimate": pyjps.mean(samples["strata"], interval="t", alternative="less"),
        "estimates": pyjps.quantile(samples["jps"], [0.25, 0.5], interval="t"),
        "test": pyjps.mean_test(samples["two stages"], 4, interval="t"),
        "cdf": pyjps.cdf(samples["jps"]),
        "comparison": pyjps.compare(samples["a frame"], interval="t"),
        "diagnosis": pyjps.diagnose(samples["covariates"], rng=1),
    }


def field_sheets():
    """Filled sheets: one drawn by a covariate within regions, and one of a modified RSS."""
    values, ndvi, _ = (np.ravel(x) for x in release_figures.sets(40, 3))
    plots = pd.DataFrame({"plot": [f"P{i}" for i in range(120)], "ndvi": ndvi})
    plots = plots.assign(region=np.repeat(["north", "south"], 60), easting=np.arange(120) * 2.5)
    by_covariate = pyjps.field_sheet(plots, 9, 3, rank_by="ndvi", column="plot", by="region", rng=1)
    measured = by_covariate["measure"].map(dict(zip(plots["plot"], values, strict=True)))
    median = pyjps.field_sheet(plots["plot"], 12, 4, scheme="median", rng=1)
    return {
        "sheet-by-covariate": by_covariate.assign(y=measured),
        "sheet-of-scheme": median.assign(measure=median["unit_1"], y=Y),
    }


if __name__ == "__main__":
    number, folder = sys.argv[1], Path(sys.argv[2])
    record = {"names": names(), "callables": callables(), "figures": {}}
    for name in release_figures.samples():
        record["figures"] |= release_figures.figures(name)
    parts = [
        f'"{part}": {{\n' + ",\n".join(f'"{k}": {json.dumps(v)}' for k, v in rows.items()) + "\n}"
        for part, rows in record.items()
    ]
    (folder / f"release-{number}.json").write_text("{\n" + ",\n".join(parts) + "\n}\n")
    for name, value in stored_objects().items():
        pyjps.r_compat.save_rds(value, folder / f"{name}-{number}.rds", overwrite=True)
    for name, sheet in field_sheets().items():
        sheet.to_csv(folder / f"{name}-{number}.csv", index=False)
