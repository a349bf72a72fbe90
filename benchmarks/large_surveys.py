"""Many domains of a large sample, its replicate weights, and a plan with wide sets."""

import os
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from measuring import report
from reading import COMMAND, process

import pyjps

UNITS, DOMAINS, MOST_MEGABYTES = 60_000, 500, 400


def survey():
    sample = pyjps.draw_jps("normal(9, 1)", UNITS, 4, ranking=0.8, rng=1)
    farms = np.random.default_rng(1).integers(DOMAINS, size=UNITS)
    return pd.DataFrame({"y": sample.y, "rank": sample.ranks, "farm": [f"F{k}" for k in farms]})


def processor_seconds(analyse, table):
    """The sample is read afresh, since its domains would otherwise share an earlier fit."""
    sample, start = pyjps.read_sample(table, 4), time.process_time()
    analyse(sample)
    return time.process_time() - start


def command_seconds(*arguments):
    """The processor's time in a new process."""
    start = os.times()
    process(COMMAND, *arguments)
    end = os.times()
    return end.children_user + end.children_system - start.children_user - start.children_system


def many_domains():
    table = survey()
    jobs = (lambda s: pyjps.mean(s, domain={"farm": "F1"}), lambda s: pyjps.domains(s, "farm"))
    one, every = np.min([[processor_seconds(job, table) for job in jobs] for _ in range(5)], axis=0)
    report("500 domains of 60,000 rows / one: Python", every / one, f"{every:.2f} s", at_most=3)
    if sys.platform != "linux":
        return print("The command was not run: its processor time is measured on Linux alone.")
    with tempfile.TemporaryDirectory() as folder:
        table.to_csv(path := Path(folder) / "survey.csv", index=False)
        lines = [("estimate", path, "--set-size=4", f) for f in ("--domain=farm=F1", "--by=farm")]
        one, every = np.min([[command_seconds(*line) for line in lines] for _ in range(3)], axis=0)
    report("500 domains of 60,000 rows / one: command", every / one, f"{every:.1f} s", at_most=3)
    return None


def peak_memory():
    if sys.platform != "linux":
        return print("The peak memory of a process is measured on Linux alone.")
    with tempfile.TemporaryDirectory() as folder:
        survey().to_csv(path := Path(folder) / "survey.csv", index=False)
        weights = "import sys, pyjps; pyjps.replicate_weights(pyjps.read_sample(sys.argv[1], 4))"
        written = ("--set-size=4", "--replicate-weights", Path(folder) / "weights.csv")
        plan = "import pyjps; pyjps.plan('normal', margin=0.01, correlation=0.8, set_sizes=200)"
        jobs = {
            "replicate weights of 60,000 units": (weights, path),
            "the same, written by estimate": (COMMAND, "estimate", path, *written),
            "a plan with sets of 200": (plan,),
        }
        for what, job in jobs.items():
            report(f"{what}: MB", process(*job)[1] / 1e6, "", at_most=MOST_MEGABYTES)
    return None
