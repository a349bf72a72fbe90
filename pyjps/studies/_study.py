"""What a study is, what it is given to run with, and what it returns."""

import os
import zlib
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import _checks as check
from .._arrays import Array
from .._data.units import Units
from .._errors import InputError
from .._fits.method_table import resolve
from .._messages import Argument
from .._origin import error_context
from .._plots import new_figure
from .._reading.unit_lists import read_columns
from .._results import Result, wrapped
from .._sampling.draws import Draw, Sampler
from .._sampling.populations import PopulationSource
from .._simulation.engine import Moments, Quantities, monte_carlo
from .._simulation.experiments import DrawSample
from .._simulation.simulate import simulate
from .._simulation.workers import Workers
from .._types import FilePath

if TYPE_CHECKING:
    from matplotlib.figure import Figure

STATUSES = ("agrees", "erratum", "stand-in", "unreadable", "differs")
OWN_DATA = ("bodyfat", "mammals", "theses", "corn", "trees")
QUICK_DIVISOR, QUICK_FEWEST = 50, 100

POPULATIONS = {
    "normal": "normal",
    "uniform": "uniform",
    "u_shaped": "beta(0.5, 0.5)",
    "gamma": "gamma(5)",
    "exponential": "exponential",
    "lognormal": "lognormal",
    "t3": "t(3)",
    "t5": "t(5)",
    "poisson": "poisson(5)",
}

OwnData: TypeAlias = Mapping[str, FilePath | pd.DataFrame | Mapping[str, ArrayLike] | ArrayLike]
"""The user's copies of the papers' data, by name. Each is a file, a table or one column."""

Cell = dict[str, Any]
EXTRAS = {
    "part": "which study of a shared simulation it belongs to",
    "hidden": "whether it only serves a claim",
    "stand_in": "whether it was computed on other data than the paper's",
    "paper_se": "the paper's error, where its design makes that differ from ours",
    "erratum": "a mistake that the paper may have made",
    "as_misprinted": "the figure and error that this mistake gives",
    "slack": "how far the printed value may be from that figure",
    "identity": "the same for all cells that print one exact quantity",
    "counted_in": "another table that prints it",
    "may_be_one": "whether it is a ratio of two things that can be the same",
    "run": "the same for the cells of a column that come from one simulation",
    "column": "its column, if that is not its quantity; empty if it takes no ratio",
    "combined_se": "ours and the paper's together",
    "rounding": "half of the last printed digit",
}
"""What a cell may carry besides its settings and its figure. None of it is shown in the table."""


def cell(
    keys: Mapping[str, object], quantity: str, figure: tuple[float, float], **more: object
) -> Cell:
    """Make a cell from a computed figure and its Monte Carlo standard error.

    ``keys`` are the settings that it was computed at, and `EXTRAS` lists what ``more`` may hold.
    """
    value, error = figure
    return {**keys, "quantity": quantity, "computed": value, "monte_carlo_se": error, **more}


def estimate(units: Units, method: str, **options: object) -> Array:
    fit = resolve(method, options, units)
    return fit.estimator.estimate(fit.units)


@dataclass(frozen=True, eq=False)
class _DrawAndMeasure:
    sampler: Sampler
    measure: Callable[[Draw, np.random.Generator], Quantities]

    def __call__(self, count: int, rng: np.random.Generator) -> Quantities:
        return self.measure(self.sampler.draw(count, rng), rng)


@dataclass
class Context:
    """The settings of one run. Each simulation is seeded from the run's seed and its own name."""

    entropy: int
    quick: bool
    workers: Workers
    data: OwnData
    advance: Callable[[int], object]
    rng: np.random.Generator = field(default_factory=np.random.default_rng)
    replicates: int = 0
    """For each setting of the study that is running."""
    notes: list[str] = field(default_factory=list)
    finished: dict[Hashable, tuple[list[Cell], list[str]]] = field(default_factory=dict)

    def cells(self, study: "Study") -> tuple[list[Cell], list[str]]:
        """Run a study's simulation, unless another study that shares it already has.

        The seed is made from the name and arguments of the study's ``compute`` function, so
        renaming that function changes the study's simulated figures.
        """
        key = (study.compute.__module__, study.compute.__name__, study.arguments)
        if key not in self.finished:
            rng = np.random.default_rng([self.entropy, zlib.crc32(repr(key[1:]).encode())])
            own = replace(self, rng=rng, replicates=self.scaled(study.replicates), notes=[])
            self.finished[key] = (study.compute(own, *study.arguments), own.notes)
        return self.finished[key]

    def scaled(self, full: int) -> int:
        return max(full // QUICK_DIVISOR, QUICK_FEWEST) if self.quick and full else full

    def run(self, sampler: Sampler, measure: Callable[..., Quantities], times: int = 1) -> Moments:
        task, count = _DrawAndMeasure(sampler, measure), times * self.replicates
        return monte_carlo(task, count, sampler.cost, self.rng, self.workers, self.advance)

    def simulate(
        self,
        population: PopulationSource | DrawSample,
        n: int | None = None,
        set_size: int | None = None,
        **keywords: Any,
    ) -> pd.DataFrame:
        settings: dict[str, Any] = {"rng": self.rng, "workers": self.workers, "progress": False}
        table = simulate(population, n, set_size, replicates=self.replicates, **settings | keywords)
        self.advance(self.replicates)
        return table

    def own_data(self, name: str, columns: list[str]) -> pd.DataFrame | None:
        """The user's copy of a paper's data, if they gave one."""
        if (source := self.data.get(name)) is None:
            return None
        if not isinstance(source, str | os.PathLike | pd.DataFrame | Mapping):
            source = {columns[0]: source}
        with error_context(f"your {name} data"):
            # The measurements get every check; sets and ranks repeat by their nature.
            table = read_columns(source, columns, columns[1] if columns[0] == "set" else columns[0])
        self.notes.append(f"Your own {name} data are used ({len(table)} rows).")
        return table

    def dataset(self, name: str, columns: list[str]) -> tuple[pd.DataFrame, bool]:
        """The user's copy or the registry's, and whether it only stands in for the paper's."""
        from .. import datasets

        if (own := self.own_data(name, columns)) is not None:
            return own, False
        entry = datasets.info(name)
        self.notes.append(
            f"Data: {entry.credit} {entry.terms}"
            + (f" Stand-in: {entry.stand_in}" if entry.stand_in else "")
        )
        return datasets.load(name), bool(entry.stand_in)


def checked_data(data: OwnData | None) -> OwnData:
    if not isinstance(data, Mapping | None):
        raise InputError(
            Argument("data"),
            f" must give a file or a data frame for some of {check.listing(OWN_DATA)}",
        )
    for name in data or {}:
        check.choice(name, "each name in data", OWN_DATA)
    return data or {}


@dataclass(frozen=True)
class Study:
    """A table, figure or section of a paper, with the function that recomputes it."""

    name: str
    title: str
    compute: Callable[..., list[Cell]]
    replicates: int = 0
    """The paper's count, which is also ours. 0 if the figures are exact."""
    arguments: tuple[Hashable, ...] = ()
    draw: Callable[[pd.DataFrame, "Figure"], None] | None = None
    findings: Callable[[pd.DataFrame], list[str]] | None = None
    data: str | None = None
    part: int | None = None
    """Which of a shared simulation's cells are this study's."""
    claims: tuple[Any, ...] = ()
    """What the paper's text says of it."""


@dataclass(frozen=True, repr=False, eq=False)
class StudyResult(Result):
    """The result of a study, which `run` returns.

    Attributes
    ----------
    name : str
        The study's name.
    title : str
        What the study computes, in one line.
    table : DataFrame
        A row for each figure, with ``published``, ``computed``, ``monte_carlo_se``, ``status``,
        the ``reason`` for it, and whether it is ``counted`` as evidence.
    replicates : int
        The number of replicates for each setting, or 0 if the figures are exact.
    quick : bool
        Whether fewer replicates were taken than in the paper.
    notes : tuple of str
        Remarks on the data, on the method and on mistakes in the paper.
    columns : DataFrame
        For a printed table, a row for each column: the mean ``ratio`` of computed to published
        over its ``cells``, with ``ratio_se`` and a ``status``; the proportional fault that it
        ``reveals`` 19 times in 20; and in ``constant_agrees``, how many of those cells would also
        agree with the column's median.
    claims : DataFrame
        A row for each statement of the paper's text: the cases in which it ``holds``, ``fails`` or
        is ``too_close`` to tell, its ``status``, and a ``reason``.
    """

    name: str
    title: str
    table: pd.DataFrame
    replicates: int
    quick: bool
    notes: tuple[str, ...]
    _draw: Callable[[pd.DataFrame, "Figure"], None] | None = None
    columns: pd.DataFrame = field(default_factory=pd.DataFrame)
    claims: pd.DataFrame = field(default_factory=pd.DataFrame)

    @property
    def counts(self) -> dict[str, int]:
        """How many published cells have each status. Repeated and trivial ones are not counted."""
        printed = self.table["status"][self.table["counted"]]
        return {status: int((printed == status).sum()) for status in STATUSES}

    def to_frame(self) -> pd.DataFrame:
        """Return the study's figures as a table.

        Returns
        -------
        DataFrame
            A copy of ``table``.
        """
        return self.table.copy()

    def to_dict(self) -> dict[str, Any]:
        """Convert the result to plain Python values.

        Returns
        -------
        dict
            An item for each public attribute. Each table is a list with a dict for each row.
        """
        fields = {name: value for name, value in vars(self).items() if not name.startswith("_")}
        tables = {name: fields[name].to_dict("records") for name in ("table", "columns", "claims")}
        return fields | tables | self._remarks()

    def plot(self) -> "Figure":
        """Draw the paper's figure; or, for a table, the computed values against the published ones.

        Returns
        -------
        matplotlib.figure.Figure
            A new figure, which pyplot does not manage. Save it with its ``savefig``.
        """
        from ._figures import agreement

        figure = new_figure(7, 4.5)
        (self._draw or agreement)(self.table, figure)
        title = f"{self.name}: {self.title}" + (" (quick run)" if self.quick else "")
        figure.suptitle(title, fontsize="medium", wrap=True)
        return figure

    def _headline(self) -> str:
        counts = ", ".join(f"{count} {status}" for status, count in self.counts.items() if count)
        return f"{self.name}: {self.title}\n{counts or f'{len(self.table)} computed values'}"

    def _tables(self) -> dict[str, pd.DataFrame]:
        return {"": self.columns.round(4)} if len(self.columns) else {}

    def _text(self) -> str:
        claims = (
            f"{row.status}: {row.claim} It holds in {row.holds} of "
            f"{row.holds + row.fails + row.too_close} cases, and fails in {row.fails}. {row.reason}"
            for row in self.claims.itertuples()
        )
        return "\n".join([super()._text(), *wrapped(claims)])
