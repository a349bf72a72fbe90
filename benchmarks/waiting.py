"""What a user waits for: a first answer, a small sample, a data set, and the papers' studies.

Two are against the release ac386b2, which is unpacked from the history.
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

from measuring import in_turn, report, seconds
from scipy import stats

import pyjps

ROOT = Path(__file__).resolve().parents[1]
RELEASE = "ac386b2"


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
def release():
    archive = subprocess.check_output(["git", "archive", RELEASE, "pyjps"], cwd=ROOT)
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
            lambda: python("-c", "import numpy, pandas, scipy.special"),
            repeats=8,
        )
    report(
        "the README's command, uncached / the imports", ours / floor, f"{ours:.2f} s", at_most=1.5
    )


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


def loading():
    """Whole processes, imports included."""
    with tempfile.TemporaryDirectory() as folder:
        for path in pyjps.datasets.fetch("corn"):
            shutil.copy(path, folder)
        code = "import pyjps; pyjps.datasets.load('corn')"
        first, second = (
            seconds(lambda: python("-c", code, PYJPS_DATA_DIR=folder), repeats, warm=False)
            for repeats in (1, 3)
        )
    report(
        "load('corn') in a new process: second / first",
        second / first,
        f"{second:.2f} s",
        at_most=0.2,
    )


def studies():
    """The whole command, with its figures, after a quick run has compiled what it needs."""

    def run(where, *options):
        with tempfile.TemporaryDirectory() as out:
            python(
                "-m",
                "pyjps",
                "reproduce",
                *names,
                "--workers",
                "2",
                "--out",
                out,
                *options,
                where=where,
            )

    with release() as old:
        listed = python("-c", "import pyjps; print(*pyjps.studies.names())", where=old).split()
        names = [name for name in listed if not name.startswith("pyjps")]
        for where in (ROOT, old):
            run(where, "--quick")
        ours, theirs = in_turn(lambda: run(ROOT), lambda: run(old), repeats=1)
    detail = f"{ours:.0f} s against {theirs:.0f} s"
    report(f"the five papers' studies, two workers / {RELEASE}", ours / theirs, detail, at_most=0.5)
