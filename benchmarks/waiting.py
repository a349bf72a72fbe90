"""What a user waits for: a first answer, a small sample, a data set, and the papers' studies.

Some are against an earlier release, which is unpacked from the history.
"""

import io
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
from contextlib import contextmanager
from pathlib import Path

from measuring import in_turn, report
from scipy import stats

import pyjps

ROOT = Path(__file__).resolve().parents[1]
RELEASE = "ac386b2"
LATER_RELEASE = "47c4562"
IMPORTS = ("-c", "import numpy, pandas, scipy.special")


def python(*arguments, where=ROOT, **variables):
    """Run with the pyjps of that folder, and return what it prints."""
    environment = os.environ | {"PYTHONPATH": where, **variables}
    done = subprocess.run(
        [sys.executable, *arguments], cwd=where, env=environment, capture_output=True, text=True
    )
    if done.returncode:
        sys.exit(done.stderr)
    return done.stdout


@contextmanager
def release(commit=RELEASE):
    archive = subprocess.check_output(["git", "archive", commit, "pyjps"], cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(folder, filter="data")
        yield folder


def first_answer():
    """From a copy of the source that has no cache of any kind, neither numba's nor Python's."""
    example = ROOT / "datasets/examples/frey_ozturk_bodyfat.csv"
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(
            ROOT / "pyjps", f"{folder}/pyjps", ignore=shutil.ignore_patterns("__pycache__")
        )
        cold = {
            "where": folder,
            "PYTHONDONTWRITEBYTECODE": "1",
            "NUMBA_CACHE_DIR": f"{folder}/none",
        }
        ours, floor = in_turn(
            lambda: python("-m", "pyjps", "estimate", example, "--set-size", "4", **cold),
            lambda: python(*IMPORTS),
            repeats=8,
        )
    report(
        "the README's command, uncached / the imports", ours / floor, f"{ours:.2f} s", at_most=1.5
    )


def first_estimate():
    """As after pip: Python's files are compiled, and numba has cached nothing."""
    with tempfile.TemporaryDirectory() as folder:
        sample = pyjps.draw_jps("normal", 100, 5, ranking=0.8, rng=1)
        sample.to_frame().to_csv(file := f"{folder}/sample.csv", index=False)

        def first():
            with tempfile.TemporaryDirectory() as cache:
                python("-m", "pyjps", "estimate", file, NUMBA_CACHE_DIR=cache)

        ours, floor = in_turn(first, lambda: python(*IMPORTS), repeats=6)
    report("the first estimate, n = 100 / the imports", ours / floor, f"{ours:.2f} s", at_most=3)


def planning():
    for population, margin in (("normal(20, 5)", "1"), ("lognormal(3, 0.6)", "3")):
        options = ["--distribution", population, "--margin", margin, "--correlation", "0.8"]
        ours, floor = in_turn(
            lambda options=options: python("-m", "pyjps", "plan", *options),
            lambda: python(*IMPORTS),
            repeats=6,
        )
        what = f"plan for a margin, {population} / the imports"
        report(what, ours / floor, f"{ours:.2f} s", at_most=3.5)


def from_r():
    if not shutil.which("Rscript"):
        return print("The call from R was not timed: there is no Rscript.")
    with tempfile.TemporaryDirectory() as library:
        install = ["R", "CMD", "INSTALL", "-l", library, ROOT / "r_compat"]
        subprocess.run(install, check=True, capture_output=True)
        environment = os.environ | {"R_LIBS": library, "RETICULATE_PYTHON": sys.executable}
        for n in (20, 100_000):
            command = ["Rscript", ROOT / "benchmarks/call.R", str(n)]
            ours, theirs = map(float, subprocess.check_output(command, env=environment).split())
            what = f"jps_mean with a formula, n = {n:,} / lm"
            report(what, ours / theirs, f"{ours * 1e3:.1f} ms", at_most=4)


def several_rankers():
    samples = [pyjps.draw_jps("normal", 10**5, 50, ranking=[0.8] * k, rng=1) for k in (3, 1)]
    jobs = (lambda s=s: pyjps.mean(pyjps.Sample(s.y, s.ranks, 50)) for s in samples)
    three, one = in_turn(*jobs, repeats=10)
    what = "the default mean, n = 1e5, H = 50: three rankers / one"
    report(what, three / one, f"{three * 1e3:.0f} ms", at_most=12)


def small_sample():
    """Half are skewed, since those take a few more steps."""
    count, names = 100, ("normal", "lognormal")
    drawn = [pyjps.draw_jps(names[seed % 2], 20, 4, rng=seed) for seed in range(count)]
    pairs = [(sample.y, sample.ranks) for sample in drawn]
    ours, theirs = in_turn(
        lambda: [pyjps.mean(pyjps.Sample(y, ranks, 4)) for y, ranks in pairs],
        lambda: [stats.ttest_1samp(y, 0).confidence_interval() for y, _ in pairs],
        repeats=30,
    )
    detail = f"{ours / count * 1e6:.0f} us"
    report("mean(Sample(...)), n = 20 / SciPy's t interval", ours / theirs, detail, at_most=1.2)


def wide_sets():
    samples = [pyjps.draw_jps("normal", 10**5, size, rng=1) for size in (200, 5)]
    jobs = (lambda s=s: pyjps.mean(pyjps.Sample(s.y, s.ranks, s.set_size)) for s in samples)
    wide, narrow = in_turn(*jobs, repeats=10)
    report(
        "the default mean, n = 1e5: H = 200 / 5", wide / narrow, f"{wide * 1e3:.0f} ms", at_most=10
    )


_COMPARING = """
import timeit, pyjps
s = pyjps.draw_jps("normal", 100, 5, ranking=[0.8] * 12, rng=1)
y, ranks = s.y, s.ranks
methods = ["equal_weight", "precision_weight", "agreement", "min_variance"]
job = "pyjps.compare(pyjps.Sample(y, ranks, 5), methods=methods)"
print(min(timeit.repeat(job, number=20, repeat=10, globals=globals())) / 20)
"""


def comparing():
    with release() as old:
        rounds = [
            [float(python("-c", _COMPARING, where=at)) for at in (ROOT, old)] for _ in range(3)
        ]
    ours, theirs = map(min, zip(*rounds, strict=True))
    report(
        f"compare, four combined / {RELEASE}", ours / theirs, f"{ours * 1e3:.1f} ms", at_most=0.4
    )


def _studies_against(commit, what, is_wanted):
    """The whole command, with its figures, after a quick run has compiled what it needs."""

    def run(where, *options):
        with tempfile.TemporaryDirectory() as out:
            command = ["-m", "pyjps", "reproduce", *names, "--workers", "2", "--out", out]
            python(*command, *options, where=where)

    with release(commit) as old:
        listed = python("-c", "import pyjps; print(*pyjps.studies.names())", where=old).split()
        names = [*filter(is_wanted, listed)]
        for where in (ROOT, old):
            run(where, "--quick")
        ours, theirs = in_turn(lambda: run(ROOT), lambda: run(old), repeats=1)
    detail = f"{ours:.0f} s against {theirs:.0f} s"
    report(f"{what}, two workers / {commit}", ours / theirs, detail, at_most=0.5)


def studies():
    _studies_against(RELEASE, "the five papers' studies", lambda name: not name.startswith("pyjps"))


def all_studies():
    _studies_against(LATER_RELEASE, "every study that it has", bool)
