"""The ranked sample: checked once, then unchanging."""

import html
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import _checks as check
from .._arguments import public
from .._arrays import Array
from .._data import cells
from .._data.parsing import read_numbers
from .._data.scale import Scale
from .._data.units import Units
from .._designs import DesignName, checked_design
from .._designs.base import Sampling
from .._errors import InputError, NotApplicableError
from .._messages import Argument, Remedy
from .._notes import Kind, Note, Notes
from .._origin import Origin
from .._types import Count, DataTable
from .base import SampleBase
from .column_names import name_in_table
from .limits import censoring_from, limit_columns, refuse_censored, with_censoring
from .other_columns import checked_columns, table_of
from .ranks import assemble, probability_columns, rank_columns, row_in
from .ranks import check_ranker_count as check_ranker_count

DESIGN_COLUMNS = ("set_size", "design", "sampling", "population_size", "scheme", "rank_by")
"""Those of `Sample.to_frame` that are the same in every row."""


def read_values(values: object, name: str) -> Array:
    """One column of finite numbers."""
    if isinstance(values, SampleBase):
        raise NotApplicableError(
            check.subject(name),
            f" must be plain values here, and this is a sample ({values}). If it has parts, give "
            "one of them; its measurements alone are its attribute y",
        )
    array = cells.as_array(values, name)
    if array.ndim == 2 and array.shape[1] == 1:
        array = array[:, 0]
    if array.ndim != 1:
        raise InputError(
            check.subject(name), f" must be one column of values, not of shape {array.shape}"
        )
    if not len(array):
        raise InputError(check.subject(name), " is empty; at least one value is needed")
    return read_numbers(array, row_in(name))


class Sample(SampleBase):
    """Measured values with their ranks, and how they were drawn.

    Parameters
    ----------
    y : array of shape (n,)
        The measurements.
    ranks : array of shape (n,) or (n, rankers), data frame or dict of columns
        Each unit's rank in its comparison set, from 1 (smallest) to ``set_size``. A tie is
        written ``"2-3"`` or ``"2/3"``. In a ranked set sample, the first column holds the ranks
        that the units were chosen for.
    set_size : int
        H, the number of units in each comparison set, the measured one included.
    rank_probabilities : array of shape (n, H) or (n, rankers, H)
        In place of ``ranks``: the probability of each rank.
    design : {"jps", "rss"}
        Whether the ranks were observed on a random sample, or chose the units to measure.
    scheme : str
        For a modified RSS, its name, as for `draw_rss`. The design is then ``"rss"``.
    sampling : {"independent", "without_replacement", "superpopulation"}
        The last two have no unit in two sets, and need ``population_size``.
    population_size : int
        N. It is also needed for a total.
    notes : list of str
        Remarks to carry with the sample, such as which columns of a file were used.
    name : str
        What was measured, for plots and reports. By default the name of ``y``, if it is a Series.
    columns : data frame or dict of columns
        Anything else that was recorded for each measured unit, in the order of ``y``.
    below_limit, above_limit : array of bool
        Which units are non-detects, and which exceed an upper limit. Their ``y`` is that limit.

    Examples
    --------
    >>> Sample([8.3, 14.7, 18.7, 19.2], [2, 1, "2-3", 4], set_size=4).stratum_counts
    array([1. , 1.5, 0.5, 1. ])
    """

    _origin = Origin()
    _shared: tuple[Scale, Units] | None = None

    @public
    def __init__(
        self,
        y: ArrayLike,
        ranks: "ArrayLike | DataTable | None" = None,
        set_size: Count | None = None,
        *,
        rank_probabilities: ArrayLike | None = None,
        design: DesignName = "jps",
        scheme: str | None = None,
        sampling: Sampling = "independent",
        population_size: Count | None = None,
        notes: Iterable[str] = (),
        name: str | None = None,
        columns: "DataTable | None" = None,
        below_limit: ArrayLike | None = None,
        above_limit: ArrayLike | None = None,
    ) -> None:
        if (ranks is None) == (rank_probabilities is None):
            raise InputError(
                "give either ",
                Argument("ranks"),
                " or ",
                Argument("rank_probabilities"),
                ", and not both",
            )
        values = read_values(y, "y")
        remarks = [Note(Kind.READING, text) for text in check.as_list(notes)]
        n = len(values)
        if ranks is None:
            array = cells.as_array(rank_probabilities, "rank_probabilities")
            if array.ndim not in (2, 3):
                raise InputError(
                    Argument("rank_probabilities"), " must have shape (n, H) or (n, rankers, H)"
                )
            set_size = array.shape[-1] if set_size is None else set_size
        plan = checked_design(set_size, design, sampling, population_size, n, scheme)
        if ranks is None:
            rankers, more = probability_columns(array, n, plan.set_size)
        else:
            rankers, more = rank_columns(ranks, n, plan)
        units = assemble(plan, values, rankers, row_in("rank"))
        if below_limit is not None or above_limit is not None:
            units = with_censoring(units, censoring_from(below_limit, above_limit, n), row_in("y"))
        if name is None and isinstance(y, pd.Series) and isinstance(y.name, str):
            name = y.name
        others = None if columns is None else partial(pd.DataFrame, checked_columns(columns, n))
        origin = Origin(None if name is None else str(name), columns=others)
        self._adopt(units, (*remarks, *more), origin)

    def _adopt(self, units: Units, notes: Iterable[Note], origin: Origin) -> None:
        units.y.flags.writeable = False
        self._units, self._notes, self._origin = units, tuple(notes), origin
        self._ranked_units: Units | None = units
        """The values that the ranks are checked against; None if nobody will read a warning."""

    @classmethod
    def _of(
        cls, units: Units, notes: Iterable[Note] = (), origin: Origin | None = None
    ) -> "Sample":
        """Wrap a batch of one that is known to be valid."""
        sample = cls.__new__(cls)
        sample._adopt(units, notes, origin or cls._origin)
        return sample

    def _scaled(self) -> tuple[Scale, Units]:
        """The values centred and scaled, as every estimator takes them."""
        if self._shared is not None:
            return self._shared
        scale = Scale.of(self._units.y)
        return scale, scale.apply(self._units)

    def _sharing(self) -> "Sample":
        """A copy on which several methods share what they work out, for as long as it is held."""
        sample = self._with()
        sample._shared = self._scaled()
        return sample

    def _with(self, units: Units | None = None, notes: Notes = ()) -> "Sample":
        """The same units seen otherwise, or with more notes."""
        if units is None:
            return Sample._of(self._units, self._notes + notes, self._origin)
        return Sample._of(units, self._notes + notes, replace(self._origin, arguments=None))

    def _with_values(self, values: Array) -> "Sample":
        """The same units with other values. The ranks are still checked against the first."""
        changed = self._with(self._units.with_y(values[None]))
        changed._ranked_units = self._ranked_units
        return changed

    def _with_columns(self, columns: Callable[[], pd.DataFrame] | None) -> "Sample":
        """The same sample with the other columns that ``columns`` gives, or with none."""
        return Sample._of(self._units, self._notes, replace(self._origin, columns=columns))

    @property
    def columns(self) -> pd.DataFrame:
        """The table's other columns, with a row for each measured unit in the order of ``y``.

        This is a copy, so changing it does not change the sample.
        """
        others = self._origin.columns
        return table_of({}, self.n) if others is None else others().copy()

    @property
    def name(self) -> str | None:
        """What was measured: the name of its column, if it had one."""
        return self._origin.name

    @property
    def y(self) -> Array:
        """The measured values."""
        return self._units.y[0]

    @property
    def _censoring(self) -> Array:
        censoring = self._units.censoring
        return np.zeros(self.n) if censoring is None else censoring[0]

    @property
    def ranks(self) -> Array | None:
        """Ranks from 1, of shape (n,) for one ranker and (n, rankers) for more; None with ties."""
        ranks = self._units.ranks
        if ranks is None:
            return None
        return (ranks[0, :, 0] if self.n_rankers == 1 else ranks[0]).astype(int) + 1

    @property
    def rank_probabilities(self) -> Array:
        """Each unit's probability of each rank, averaged over the rankers: (n, H)."""
        return self._units.unit_by_unit(slice(None)).counts

    @property
    def covariates(self) -> tuple[str, ...]:
        """The names of the covariates whose values the sample holds."""
        return self._units.covariate_names

    @property
    def frame(self) -> pd.DataFrame | None:
        """The covariates of the whole population, if they were given."""
        known = self._units.frame
        return (
            None
            if known is None
            else pd.DataFrame(known.values.astype(float), columns=self.covariates)
        )

    @property
    def stratum_counts(self) -> Array:
        """Units in each rank class. Ties and several rankers make fractions."""
        return self._units.counts[0].copy()

    @property
    def n(self) -> int:
        """The number of measured units."""
        return self._units.n

    @property
    def n_rankers(self) -> int:
        """The number of rankers."""
        return self._units.rankers

    @property
    def set_size(self) -> int:
        """H, the number of units in each comparison set."""
        return self._units.set_size

    @property
    def design(self) -> str:
        """The name of the design: ``"jps"`` or ``"rss"``."""
        return self._units.design.name

    @property
    def scheme(self) -> str | None:
        """The name of the modified RSS, if the sample is one."""
        return self._units.design.scheme

    @property
    def sampling(self) -> Sampling:
        """Whether the sets were drawn independently, or with no unit in two of them."""
        return self._units.design.sampling

    @property
    def population_size(self) -> int | None:
        """N, the number of units in the population, if it is known."""
        return self._units.design.population_size

    @public
    def ranker(self, number: Count) -> "Sample":
        """The sample with one ranker's ranks alone.

        Parameters
        ----------
        number : int
            The ranker's number, counted from 1. In a ranked set sample it must be 1.

        Returns
        -------
        Sample
            The same units, with the same other columns.
        """
        k = check.whole(number, "the ranker's number", 1, self.n_rankers) - 1
        if k and self._units.design.chooses_ranks:
            raise InputError("a ranked set sample must keep ranker 1, who chose its units")
        sample = self._with(self._units.ranker(k))
        if (domain := self._origin.domain) and isinstance(domain.whole, Sample):
            whole = domain.whole.ranker(number)
            sample._origin = replace(sample._origin, domain=domain._replace(whole=whole))
        return sample

    def to_frame(self) -> pd.DataFrame:
        """A row for each unit, with the design in columns of its own. ``read_sample`` reads it.

        A covariate has a column for each unit of the set, the measured one first. The sample's
        other `columns` come last. One whose name would mislead the reader, such as ``old_rank``,
        gets the suffix ``__other``, which the reader takes off again.

        Returns
        -------
        pandas.DataFrame
            The measurements as ``y``, the ranks, any covariates, ``below_limit`` and
            ``above_limit`` if some values are limits, the design and the other columns.
        """
        table = self._analysed_table()
        if self._origin.columns is None:
            return table
        others = self.columns.rename(columns=lambda name: name_in_table(name, self.covariates))
        whole = pd.concat([table, others], axis=1)
        whole.attrs = table.attrs
        return whole

    def _analysed_table(self) -> pd.DataFrame:
        """`to_frame` without the other columns."""
        frame = pd.DataFrame(self._analysed_columns())
        if self.name not in (None, "y"):
            frame.attrs["measured"] = self.name
        return frame

    def _analysed_columns(self) -> dict[str, object]:
        """The columns of `_analysed_table`. One that states the design is a single value."""
        columns: dict[str, object] = {"y": self.y.copy()}
        units = self._units
        for k in range(self.n_rankers):
            name = "rank" if self.n_rankers == 1 else f"ranker{k + 1}"
            if units.probabilities is None:
                assert units.ranks is not None
                columns[name] = units.ranks[0, :, k].astype(int) + 1
            else:
                columns |= {
                    f"{name}_p{h + 1}": p for h, p in enumerate(units.probabilities[0, :, k].T)
                }
        if units.covariates is not None:
            for k, name in enumerate(units.covariate_names):
                columns |= {
                    f"{name}_{h + 1}": x for h, x in enumerate(units.covariates[0, :, :, k].T)
                }
            columns["rank_by"] = " + ".join(units.covariate_names)
        columns |= limit_columns(self._censoring)
        columns |= {"set_size": self.set_size, "design": self.design, "sampling": self.sampling}
        if self.population_size is not None:
            columns["population_size"] = self.population_size
        if self.scheme is not None:
            columns["scheme"] = self.scheme
        return columns

    def _repr_html_(self) -> str:
        table = self.to_frame().drop(columns=list(DESIGN_COLUMNS), errors="ignore")
        return f"<p>{html.escape(repr(self))}</p>{table.to_html(max_rows=10, index=False)}"

    def __repr__(self) -> str:
        if domain := self._origin.domain:
            some = f"{self.n} unit{'s' * (self.n > 1)} of a " if domain.label else ""
            return f"{some}{domain.whole}"
        rankers = "1 ranker" if self.n_rankers == 1 else f"{self.n_rankers} rankers"
        ties = " with ties" if self._units.ranks is None else ""
        population = "" if self.population_size is None else f", population {self.population_size}"
        if self.covariates:
            known = "sets" if self._units.frame is None else "frame"
            population += f"; {', '.join(self.covariates)} from the {known}"
        scheme = f" ({self.scheme})" if self.scheme else ""
        return (
            f"{self.design.upper()} sample{scheme}: n = {self.n}, "
            f"set size {self.set_size}, {rankers}{ties}, "
            f"{self.sampling.replace('_', ' ')} sampling{population}"
        ).replace("without replacement sampling", "sampling without replacement")


def require_sample(sample: object) -> None:
    if isinstance(sample, dict) and any(isinstance(one, SampleBase) for one in sample.values()):
        raise InputError(
            f"expected one sample, but these are the groups {check.listing(sample, 5)}. Give one "
            "of them, or combine them as a stratified sample"
        )
    if not isinstance(sample, SampleBase):
        raise InputError(
            f"expected a sample, not {type(sample).__name__}",
            remedies=[Remedy("To make one", name) for name in ("Sample", "read_sample")],
        )


def units_of(sample: object) -> Units:
    """Those of one ranked sample. A sample that is made of others is refused."""
    require_sample(sample)
    if not isinstance(sample, Sample):
        raise NotApplicableError(
            f"this needs one ranked sample; apply it to each of the {type(sample).__name__}'s parts"
        )
    if sample._units.censoring is not None:
        refuse_censored(sample._censoring, "this analysis")
    return sample._units
