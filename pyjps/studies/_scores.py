"""The default intervals' scores, beside those of the intervals that ignore the ranks."""

from functools import partial
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .._arrays import Array
from .._data.units import Units
from .._designs.jps import JPS
from .._fits.base import Fit
from .._fits.method_table import resolve
from .._fits.stratified import StratifiedFit
from .._inference.hypotheses import p_values
from .._inference.intervals.inference import Inference
from .._inference.intervals.options import IntervalOptions
from .._sampling.draws import Draw, Sampler
from .._simulation.engine import Moments
from ._figures import boxes, panels
from ._study import Cell, Context, Study, cell

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .._sampling.populations import PopulationSource

DEFAULT, CONSERVATIVE, PLAIN = (IntervalOptions(name) for name in ("auto", "conservative", "t"))
SIZES = ((20, 4), (30, 3), (60, 5))
DESIGNS = ("jps", "rss")


def with_zeros(share: float) -> Array:
    """A population in which that share is zero, and the rest is gamma(2)."""
    from scipy.special import gammaincinv

    levels = (np.arange(20_000) + 0.5) / 20_000
    return gammaincinv(2, np.maximum(levels - share, 0) / (1 - share))


def _populations(set_aside: bool) -> "dict[str, PopulationSource]":
    """Those that the constants were chosen on, or those that played no part in that."""
    from scipy import stats

    if not set_aside:
        return {name: name for name in ("normal", "gamma(2)", "lognormal")} | {
            "40% zeros": with_zeros(0.4)
        }
    return {
        "logistic": stats.logistic(),
        "beta(5, 1)": "beta(5, 1)",
        "lognormal(0, 0.5)": "lognormal(0, 0.5)",
        "Weibull(0.7)": stats.weibull_min(0.7),
        "negative binomial": stats.nbinom(1.5, 0.3),
        "70% zeros": with_zeros(0.7),
    }


def _unranked(units: Units) -> Fit:
    """The same measurements, taken for a simple random sample."""
    return resolve("srs", {}, Units(JPS(1), units.y, np.zeros((*units.y.shape, 1), int)))


def _judged(
    ranked: Fit, unranked: Fit, truth: float, rng: np.random.Generator
) -> dict[object, Array]:
    figures: dict[object, Array] = {}
    intervals = {
        "auto": (ranked, DEFAULT),
        "conservative": (ranked, CONSERVATIVE),
        "plain": (unranked, PLAIN),
    }
    for name, (fit, options) in intervals.items():
        estimate, _, low, high = fit.infer_mean(options, rng)[:4]
        figures[name, "coverage"] = (low <= truth) & (truth <= high)
        figures[name, "width"], figures[name, "bias"] = high - low, estimate - truth
        figures[name, "score"] = options.score(estimate, low, high, np.array(truth))
    return figures


def _cells(keys: dict[str, object], moments: Moments) -> list[Cell]:
    """Scores and widths are over those of the plain t interval."""
    cells = []
    for name, suffix in (("auto", ""), ("conservative", ", conservative")):
        cells.append(cell(keys, f"coverage{suffix}", moments.mean((name, "coverage"))))
        for figure in ("score", "width"):
            cells.append(
                cell(keys, figure + suffix, moments.ratio((name, figure), ("plain", figure)))
            )
    return [*cells, cell(keys, "coverage, plain", moments.mean(("plain", "coverage")))]


def _one_sample(truth: float, draw: Draw, rng: np.random.Generator) -> dict[object, Array]:
    return _judged(resolve("auto", {}, draw.units), _unranked(draw.units), truth, rng)


def _means(context: Context) -> list[Cell]:
    from .. import datasets

    real = {name: datasets.load(name) for name in ("bodyfat", "corn", "emergence_population")}
    cases: list[tuple[str, str, PopulationSource, dict[str, Any]]] = [
        (group, name, population, {"ranking": correlation})
        for group in ("grid", "set aside")
        for name, population in _populations(group == "set aside").items()
        for correlation in (0.6, 0.8, 0.9)
    ]
    for name, data in real.items():
        covariate = np.ravel(data.attrs["ranking"])[0].item()
        cases.append(("grid", name, data, {"ranking": covariate}))
        cases.append(
            ("with a frame", f"{name}, frame", data, {"rank_by": covariate, "frame": True})
        )
    cells = []
    for (group, name, population, ranking), (n, size), design in product(cases, SIZES, DESIGNS):
        sampler = Sampler.of(population, n, size, design=design, **ranking)
        keys = {"group": group, "population": name, "ranker": str(next(iter(ranking.values())))}
        moments = context.run(sampler, partial(_one_sample, sampler.population.mean))
        cells += _cells({**keys, "design": design, "n": n, "set_size": size}, moments)
    return cells


def _thin(unranked: Sampler, draw: Draw, rng: np.random.Generator) -> dict[object, Array]:
    """The plain t interval is that of a simple random sample of as many units."""
    plain = _unranked(unranked.draw(draw.units.batch, rng).units)
    return _judged(resolve("auto", {}, draw.units), plain, unranked.population.mean, rng)


def _thin_ranks(context: Context) -> list[Cell]:
    cells, allocations = [], ([10, 10, 2], [10, 10, 1], [12, 5, 3], [2, 2, 5, 16, 28], [1] * 10)
    tuned = {name: name for name in ("normal", "exponential", "lognormal")}
    for suffix, populations in (("", tuned), (", set aside", _populations(True))):
        for counts, (name, population), correlation in product(
            allocations, populations.items(), (0.5, 0.8, 1)
        ):
            sampler = Sampler.of(
                population, None, None, design="rss", allocation=counts, ranking=correlation
            )
            moments = context.run(sampler, partial(_thin, Sampler.of(population, sum(counts), 1)))
            group = " ".join(map(str, counts)) + suffix
            keys = {"group": group, "population": name, "correlation": correlation}
            cells += _cells(keys, moments)
    return cells


def _stratified(
    sampler: Sampler, regions: int, draw: Draw, rng: np.random.Generator
) -> dict[object, Array]:
    batch, shares = draw.units.batch, np.full(regions, 1 / regions)
    each = [draw.units, *(sampler.draw(batch, rng).units for _ in range(regions - 1))]
    ranked: dict[str, Fit] = {str(k): resolve("auto", {}, units) for k, units in enumerate(each)}
    for fit in ranked.values():
        fit.remove_bias()
    unranked = {str(k): _unranked(units) for k, units in enumerate(each)}
    return _judged(
        StratifiedFit(ranked, shares), StratifiedFit(unranked, shares), sampler.population.mean, rng
    )


def _strata(context: Context) -> list[Cell]:
    cells, layouts = [], ((4, 6, 3), (4, 12, 3), (8, 6, 3), (10, 8, 4), (20, 6, 3))
    for set_aside in (False, True):
        for (name, population), (regions, n, size), design in product(
            _populations(set_aside).items(), layouts, DESIGNS
        ):
            sampler = Sampler.of(population, n, size, design=design, ranking=0.8)
            moments = context.run(sampler, partial(_stratified, sampler, regions))
            keys: dict[str, object] = {
                "group": "set aside" if set_aside else "tuned",
                "population": name,
            }
            keys |= {"design": design, "regions": regions, "n": n}
            cells += _cells(keys, moments)
            if name == "lognormal":
                bias, error = np.divide(moments.mean(("auto", "bias")), sampler.population.mean)
                cells.append(cell(keys, "relative bias", (bias, error)))
    return cells


def _rejections(
    second: Sampler, factor: float, shift: float, draw: Draw, rng: np.random.Generator
) -> dict[object, Array]:
    """The first group's departures from its mean are multiplied by ``factor``."""
    mean, other = second.population.mean, second.draw(draw.units.batch, rng).units
    pair = draw.units.with_y(mean + factor * (draw.units.y - mean)), other

    def difference(fits: list[Fit], options: IntervalOptions) -> Inference:
        first, second = (fit.infer_mean(options, rng) for fit in fits)
        return p_values.difference(first, second, options)

    ranked: list[Fit] = [resolve("auto", {}, units) for units in pair]
    ours, conservative = difference(ranked, DEFAULT), difference(ranked, CONSERVATIVE)
    welch = difference([*map(_unranked, pair)], PLAIN)
    return {
        quantity + suffix: p_values.mean_p_value(inference, null, "two-sided") < 0.05
        for suffix, inference in (("", ours), (", conservative", conservative), (", Welch", welch))
        for quantity, null in (("size", 0.0), ("power", -shift))
    }


def _differences(context: Context) -> list[Cell]:
    cells = []
    groups = {"20 and 20": (20, 1), "20 and 200": (200, 1), "20 and 20, spreads 3 to 1": (20, 3)}
    for set_aside in (False, True):
        for (name, population), (group, (n, factor)), design, correlation in product(
            _populations(set_aside).items(), groups.items(), DESIGNS, (0.7, 0.8, 0.9)
        ):
            first, second = (
                Sampler.of(population, size, 4, design=design, ranking=correlation)
                for size in (20, n)
            )
            # For two groups of 20 from gamma(2), this is 1.
            shift = first.population.sd * np.sqrt(5 * (factor**2 / 20 + 1 / n))
            moments = context.run(first, partial(_rejections, second, factor, shift))
            keys = {
                "group": group + ", set aside" * set_aside,
                "population": name,
                "design": design,
                "correlation": correlation,
            }
            cells += [
                cell(keys, str(quantity), moments.mean(quantity)) for quantity in moments.names
            ]
    return cells


def _summary(table: pd.DataFrame) -> list[str]:
    """For each group of cells, each figure's range; and for a ratio, its geometric mean."""
    lines = []
    for group, rows in table.groupby("group", sort=False):
        spans = []
        for quantity, values in rows.groupby("quantity", sort=False)["computed"]:
            span = f"{values.min():.3f} to {values.max():.3f}"
            if quantity.startswith(("score", "width")):
                span = f"{np.exp(np.log(values).mean()):.3f} ({span})"
            spans.append(f"{quantity} {span}")
        lines.append(f"{group}: {'; '.join(spans)}.")
    return lines


def _draw_scores(table: pd.DataFrame, figure: "Figure") -> None:
    (ax,) = panels(figure, 1)
    for suffix, label in (("", "the default interval"), (", conservative", "the conservative one")):
        coverage, score = (
            table["computed"][table["quantity"] == name + suffix] for name in ("coverage", "score")
        )
        ax.plot(coverage, score, ".", alpha=0.6, label=label)
    ax.axvline(0.95, color="0.6", lw=0.8)
    ax.axhline(1, color="0.6", lw=0.8)
    ax.set(xlabel="coverage", ylabel="interval score, over that of ignoring the ranks")
    ax.legend()


def _draw_sizes(table: pd.DataFrame, figure: "Figure") -> None:
    boxes(
        "group",
        "rejections of a true hypothesis",
        0.05,
        table[table["quantity"].str.startswith("size")],
        figure,
    )


STUDIES = [
    Study(
        "pyjps-interval-scores",
        "the score of the mean's interval",
        _means,
        10_000,
        (),
        _draw_scores,
        _summary,
    ),
    Study(
        "pyjps-thin-ranks",
        "the mean's interval if a rank of an RSS has few units",
        _thin_ranks,
        4_000,
        (),
        _draw_scores,
        _summary,
    ),
    Study(
        "pyjps-strata",
        "the interval of a stratified mean",
        _strata,
        4_000,
        (),
        _draw_scores,
        _summary,
    ),
    Study(
        "pyjps-differences",
        "the size and power of the test of a difference",
        _differences,
        4_000,
        (),
        _draw_sizes,
        _summary,
    ),
]
