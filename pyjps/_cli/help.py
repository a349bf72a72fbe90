"""What each command's ``--help`` opens with: its examples, and then its everyday options."""

from typing import NamedTuple


class Opening(NamedTuple):
    usage: str
    everyday: str
    """The flags that are listed first, in their order."""
    examples: dict[str, str]
    """What each command line does. They run on the files in ``datasets/examples``."""


OPENINGS = {
    "plan": Opening(
        "(--distribution NAME | --population FILE | --pilot FILE) [options]",
        "--distribution --pilot --population --margin --budget --effect --correlation "
        "--measuring-cost --ranking-cost --set-sizes",
        {
            "the units needed for a margin of 10%, from a guess": (
                '--distribution "normal(250, 80)" --correlation 0.85 --margin 10% \\\n'
                "      --measuring-cost 20 --ranking-cost 1"
            ),
            "the best use of a budget, from a pilot": "--pilot pasture-sheet.csv --budget 60",
        },
    ),
    "draw": Opening(
        "FILE --n N --set-size H [options]",
        "--n --set-size --design --out --rank-by --ranker-copy --points --boundary --cell-size "
        "--seed",
        {
            "sets for a person to rank": "pasture.csv --n 24 --set-size 4 --out sheet.xlsx",
            "units that an image ranks, with points for a GPS": (
                "ndvi.tif --rank-by ndvi --n 24 --set-size 4 --out map.xlsx --points map.gpx"
            ),
        },
    ),
    "top-up": Opening(
        "FILE [options]",
        "--set-size --design --n --method",
        {
            "repair a sample that lost some units": "losses.csv --set-size 3 --design rss",
            "place six more units": "losses.csv --set-size 3 --design rss --n 6",
        },
    ),
    "estimate": Opening(
        "FILE [options]",
        "--set-size --design --y --ranks --quantity --quantile --by --domain --report "
        "--confidence-level",
        {
            "the mean from a filled field sheet, with a report": (
                "pasture-sheet.csv --report pasture.html"
            ),
            "the median, from any table": "lambs.csv --set-size 3 --y weight --quantile 0.5",
            "the mean of each subgroup": "lambs.csv --set-size 3 --y weight --domain sex",
        },
    ),
    "diagnose": Opening(
        "FILE [options]",
        "--set-size --design --y --ranks --by --separate",
        {
            "how well a field sheet was ranked": "pasture-sheet.csv",
            "the same for each of two farms": (
                "harvest.csv --set-size 4 --y grain --by farm --separate"
            ),
        },
    ),
    "trial": Opening(
        "FILE --treatment COL [options]",
        "--treatment --block --plot --set-size --design --separate --y --report",
        {
            "a trial in blocks": (
                "trial.csv --set-size 3 --design rss --treatment variety --block block"
            ),
            "the same, with a report": (
                "trial.csv --set-size 3 --design rss --treatment variety --block block \\\n"
                "      --report trial.html"
            ),
        },
    ),
    "test": Opening(
        "FILE [options]",
        "--set-size --design --y --by --separate --auc --null --alternative",
        {
            "whether two groups differ": "harvest.csv --set-size 4 --y grain --by farm --separate",
            "how often a unit of one exceeds a unit of the other": (
                "harvest.csv --set-size 4 --y grain --by farm --separate --auc"
            ),
        },
    ),
    "reproduce": Opening(
        "[STUDY ...] [options]",
        "--quick --out --workers",
        {"list the studies": "", "recompute one table": "frey-2011-table-3 --out results"},
    ),
    "datasets": Opening(
        "[NAME] [options]", "", {"list the data sets": "", "show one's credit and terms": "bodyfat"}
    ),
    "app": Opening(
        "[options]", "", {"open the page": "", "only print its address": "--port 8000 --no-browser"}
    ),
    "doctor": Opening(
        "",
        "",
        {"check R, rpy2 and the data cache": "", "keep that for a bug report": "> doctor.txt"},
    ),
}

OVERVIEW = """\
Judgment post-stratification and ranked set sampling.

A survey takes three commands. Each has its own --help, with examples.
  pyjps plan --distribution "normal(250, 80)" --correlation 0.85 --margin 10%
  pyjps draw pasture.csv --n 24 --set-size 4 --out sheet.xlsx
  pyjps estimate sheet.xlsx"""
