"""Draw the README's picture: ``python docs/picture.py``. The rankers are simulated."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import pyjps

N, SET_SIZE = 20, 5
DESIGNS = {"rss": "rank, then measure (RSS)", "jps": "measure, and rank too (JPS)"}

correlations = np.linspace(0, 1, 11)
figure = Figure(figsize=(6.4, 3), layout="constrained")
ax = figure.subplots()
for (design, label), colour in zip(DESIGNS.items(), ("#d55e00", "#0072b2"), strict=True):
    settings = {"design": design, "methods": "auto", "replicates": 200_000, "rng": 1}
    runs = [pyjps.simulate("normal", N, SET_SIZE, ranking=r, **settings) for r in correlations]
    ax.plot(
        correlations, [N * run["efficiency"].item() for run in runs], "o-", c=colour, label=label
    )
ax.axhline(N, color="0.5", ls="--", label="no ranking")
ax.set_title(f"What {N} measurements are worth, ranked in sets of {SET_SIZE}")
ax.set_xlabel("correlation of the ranker's impression with the value (simulated, normal)")
ax.set(ylabel="unranked measurements\nfor as precise a mean", ylim=(0, 60))
ax.spines[["top", "right"]].set_visible(False)
ax.legend(frameon=False)
figure.savefig(Path(__file__).with_name("ranking.png"), dpi=110, metadata={"Software": None})
