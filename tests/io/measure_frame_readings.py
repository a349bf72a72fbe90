"""Print how often a frame is warned of, and what the comparison costs. Run it as a script."""

import tempfile
import time
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd

import pyjps
from pyjps._notes import Kind

SAMPLES = 200
OPTIONS = {"sets": "set", "rank_by": "ndvi", "y": "y"}


def tables(seed, size=600):
    """A frame whose covariate has a standard deviation of 1, and 20 sets of 4 of its units."""
    rng = np.random.default_rng(seed)
    frame = pd.DataFrame({"plot": np.arange(1, size + 1), "ndvi": rng.normal(5, 1, size)})
    rows = frame.iloc[rng.choice(size, 80, replace=False)].reset_index(drop=True)
    y = (rows["ndvi"] + rng.normal(0, 0.5, 80)).where(rows.index % 4 == 0)
    return rows.assign(set=rows.index // 4 + 1, y=y), frame, rng


def outcomes(rows, frame, folder):
    """Whether the comparison warns, and whether it confirms the readings."""
    rows.to_csv(folder / "sets.csv", index=False)
    frame.to_csv(folder / "frame.csv", index=False)
    sample = pyjps.read_sample(folder / "sets.csv", frame=folder / "frame.csv", **OPTIONS)
    warned = any("matched by" in text for text in sample.warnings)
    return warned, any(note.kind is Kind.FRAME_AGREES for note in sample._notes)


def with_offset(seed, offset, decimals, noise):
    rows, frame, rng = tables(seed)
    rows["ndvi"] = (rows["ndvi"] + rng.normal(0, noise, 80)).round(decimals)
    return rows, frame.assign(ndvi=frame["ndvi"] + offset)


def with_unrelated_ids(seed):
    rows, frame, rng = tables(seed)
    if seed % 2:
        rows = rows.iloc[np.argsort(rows.groupby("set")["ndvi"].transform("mean"), kind="stable")]
        frame = frame.sort_values("ndvi").assign(plot=np.arange(1, 601))
    ids = {"id": np.arange(1, 81), "plot": rng.choice(900, 80, replace=False)}
    return rows.assign(**ids, age=(10 * rows["ndvi"]).round()), frame


def seconds(rows, frame):
    start = time.process_time()
    pyjps.read_sample(rows, frame=frame, **OPTIONS)
    return time.process_time() - start


def print_shares(folder):
    readings = {"exact": (15, 0), "rounded": (1, 0), "noise 0.1": (15, 0.1), "noise 0.3": (15, 0.3)}
    for name, how in readings.items():
        for offset in (0, 0.05, 0.15):
            each = [outcomes(*with_offset(seed, offset, *how), folder) for seed in range(SAMPLES)]
            print(name, offset, "warned, confirmed:", np.mean(each, axis=0))


def print_false_alarms(folder):
    each = [outcomes(*with_unrelated_ids(seed), folder) for seed in range(SAMPLES)]
    print("unrelated ids warned, confirmed:", np.mean(each, axis=0))


def print_times(folder):
    rows, frame, _ = tables(0, 1_000_000)
    frame.to_csv(folder / "frame.csv", index=False)
    for name, source in {"data frame": frame, "file": folder / "frame.csv"}.items():
        with mock.patch("pyjps._io.read.from_table.with_frame_compared", lambda first, *_: first):
            without = min(seconds(rows, source) for _ in range(2))
        print(name, "seconds without, with:", without, min(seconds(rows, source) for _ in range(2)))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as path:
        for step in (print_shares, print_false_alarms, print_times):
            step(Path(path))
