"""Samples that are made of ranked samples: in strata, or in two stages."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import copy
from typing import ClassVar, Literal, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import _checks as check
from .._arguments import public
from .._arrays import Array
from .._designs import DesignName
from .._designs.base import Sampling
from .._errors import InputError
from .._messages import Argument, Message, Remedy
from .._notes import labelled_by_part
from .._origin import error_context
from .._types import Count
from .base import SampleBase
from .other_columns import stacked
from .sample import Sample, require_sample

Parts: TypeAlias = "Mapping[str, AnySample] | Mapping[int, AnySample] | Sequence[AnySample]"
"""Samples by name, or a list of samples, which are then numbered from 1."""
Sizes: TypeAlias = Mapping[str, float] | Mapping[int, float] | ArrayLike
"""The size of each part, by name or in order."""
PartRanks: TypeAlias = Mapping[str, object] | Mapping[int, object] | Sequence[object] | ArrayLike
"""The rank of each part, by name or in order."""


def _on_its_own(part: "AnySample", kind: str) -> "AnySample":
    """To make a table's group a stratum or a cluster is to say that it was ranked separately."""
    if not isinstance(part, Sample) or (domain := part._origin.domain) is None:
        return part
    if domain.separately is None:
        raise InputError(f"the group {domain.label} was ranked among others, so it is no {kind}")
    return domain.separately()


class Composite(SampleBase):
    """A sample whose parts are samples, of any design."""

    parts: dict[str, "AnySample"]
    sizes: dict[str, float]
    population_size: float | None
    _kind: ClassVar[str]
    """What a part is called."""

    def _adopt(self, parts: Parts, sizes: "Sizes | None") -> None:
        if isinstance(parts, list | tuple):
            parts = dict(enumerate(parts, start=1))
        if not isinstance(parts, Mapping) or not parts:
            raise InputError(f"expected a dict with a Sample for each {self._kind}")
        self.parts = {str(name): part for name, part in parts.items()}
        for name, part in self.parts.items():
            with error_context(f"{self._kind} {name!r}"):
                require_sample(part)
            self.parts[name] = _on_its_own(part, self._kind)
        self._notes = labelled_by_part({name: part._notes for name, part in self.parts.items()})
        named: Iterable[tuple[object, object]]
        if sizes is None:
            named = [(name, part.population_size) for name, part in self.parts.items()]
        elif isinstance(sizes, Mapping | pd.Series):
            named = sizes.items()
        elif len(listed := check.as_list(sizes)) == len(parts):
            named = zip(self.parts, listed, strict=True)
        else:
            raise InputError(f"there are {len(listed)} sizes for {len(parts)} samples")
        given = {str(name): size for name, size in named if size is not None}
        for name in (name for name in self.parts if name not in given):
            raise InputError(
                f"{self._kind} {name!r} has no size"
                + (
                    f" among those of {check.listing(given)}"
                    if given
                    else " and no population size"
                ),
                remedies=[Remedy(sizes=...)],
            )
        for name in (name for name in given if name not in self.parts):
            raise InputError(f"{self._kind} {name!r} has a size but no sample")
        self.sizes = {
            name: check.positive(given[name], f"the size of {name!r}") for name in self.parts
        }

    @property
    def n(self) -> int:
        """The number of measured units in all the parts."""
        return sum(part.n for part in self.parts.values())

    @property
    def name(self) -> str | None:
        """What was measured, if the parts agree on it."""
        names = {part.name for part in self.parts.values()}
        return names.pop() if len(names) == 1 else None

    @property
    def y(self) -> Array:
        """The measured values of each part in turn."""
        return np.concatenate([part.y for part in self.parts.values()])

    @property
    def _censoring(self) -> Array:
        return np.concatenate([part._censoring for part in self.parts.values()])

    @property
    def columns(self) -> pd.DataFrame:
        """The other columns of each part in turn, so that their rows match ``y``.

        A column that some part lacks is missing in that part's rows.
        """
        return stacked([part.columns for part in self.parts.values()])


class Stratified(Composite):
    """Ranked samples drawn independently within regions of known size.

    Parameters
    ----------
    parts : dict of Sample
        One for each region. Their designs, set sizes and sampling may differ, and a part may
        itself be stratified or two-stage.
    sizes : dict of numbers
        The regions' sizes, which are their weights; by default each part's ``population_size``.
        A part is corrected for a finite population only if its own ``sampling`` says so.
    population_size : number or None
        What a total multiplies the mean by, if the sizes are only shares or areas.

    Examples
    --------
    >>> import pyjps
    >>> north, south = Sample([1, 2, 4, 5], [1, 1, 2, 2], 2), Sample([7, 9], [1, 1], 1)
    >>> both = Stratified({"north": north, "south": south}, sizes={"north": 600, "south": 400})
    >>> round(pyjps.mean(both, method="standard").estimate, 6)
    5.0
    """

    _kind = "stratum"

    @public
    def __init__(
        self,
        parts: Parts,
        sizes: "Sizes | None" = None,
        *,
        population_size: float | Literal["sum"] | None = "sum",
    ) -> None:
        self._adopt(parts, sizes)
        if isinstance(population_size, str):
            check.choice(
                population_size,
                Message(Argument("population_size"), ", if it is no number,"),
                ["sum"],
            )
            population_size = sum(self.sizes.values())
            if abs(population_size - 1) < 0.011:  # shares, which give no total
                population_size = None
        self.population_size = (
            None if population_size is None else check.positive(population_size, "population_size")
        )

    def __repr__(self) -> str:
        population = (
            "" if self.population_size is None else f", population {self.population_size:.10g}"
        )
        return f"Stratified sample: n = {self.n} in {len(self.parts)} strata{population}"


class TwoStage(Composite):
    """A sample of clusters, and a sample of units within each. Either may be SRS, JPS or RSS.

    Parameters
    ----------
    parts : dict of Sample
        One for each cluster that was drawn. An unranked one has set size 1. A part may itself be
        stratified or two-stage.
    sizes : dict of numbers
        How many units each of those clusters has; by default its ``population_size``.
    ranks, set_size, design, sampling
        As for `Sample`, but of the clusters: a rank for each part, in order or by name.
        Without ranks the clusters are a simple random sample.
    clusters : int
        How many clusters the population has. A total needs it, or ``population_size``; and so does
        sampling without replacement.
    population_size : int
        How many units the population has.

    Examples
    --------
    >>> import pyjps
    >>> plots = {"a": Sample([1, 3], [1, 2], 2), "b": Sample([4, 8], [1, 2], 2)}
    >>> pyjps.total(TwoStage(plots, [10, 20], clusters=5), method="standard").estimate
    350.0
    """

    _kind = "cluster"

    @public
    def __init__(
        self,
        parts: Parts,
        sizes: "Sizes | None" = None,
        *,
        ranks: PartRanks | None = None,
        set_size: Count | None = None,
        design: DesignName = "jps",
        sampling: Sampling = "independent",
        clusters: Count | None = None,
        population_size: Count | None = None,
    ) -> None:
        self._adopt(parts, sizes)
        if isinstance(ranks, Mapping):
            by_name = {str(name): rank for name, rank in ranks.items()}
            ranks = [by_name.get(name) for name in self.parts]
        if ranks is None:
            if set_size not in (None, 1) or design != "jps":
                raise InputError("clusters that were ranked need their ranks")
            ranks, set_size = np.ones(len(self.parts), int), 1
        if clusters is None and sampling != "independent":
            raise InputError(
                "clusters that were sampled without replacement need their number in the "
                "population",
                remedies=[Remedy(clusters=...)],
            )
        with error_context("the first stage"):
            self.first_stage = Sample(
                list(self.sizes.values()),
                ranks,
                set_size,
                design=design,
                sampling=sampling,
                population_size=clusters,
            )
        self.clusters = self.first_stage.population_size
        self.population_size = (
            None if population_size is None else check.whole(population_size, "population_size")
        )
        # Clusters that are drawn independently may be drawn again, so their sum says less.
        again = sampling == "independent" and 2 * len(self.parts) > (self.clusters or np.inf)
        held = 0 if again else sum(self.sizes.values()) / (2 if sampling == "independent" else 1)
        if (self.population_size or np.inf) < max(held, *self.sizes.values()):
            raise InputError(
                Argument("population_size"),
                f" is {self.population_size}, but the sampled clusters alone have "
                f"{sum(self.sizes.values()):g} units",
            )

    def __repr__(self) -> str:
        first = self.first_stage
        how = (
            "at random"
            if first.set_size == 1
            else f"by {first.design.upper()}, set size {first.set_size}"
        )
        of = "" if self.clusters is None else f" of {self.clusters}"
        return f"Two-stage sample: n = {self.n} in {first.n}{of} clusters, drawn {how}"


AnySample: TypeAlias = Sample | Stratified | TwoStage


def simple_samples(sample: AnySample) -> dict[str, Sample]:
    """The samples of units within a sample, by name. A `Sample` is its own, with no name."""
    if isinstance(sample, Sample):
        return {"": sample}
    return {
        f"{name}, {inner}" if inner else name: simple
        for name, part in sample.parts.items()
        for inner, simple in simple_samples(part).items()
    }


def with_each_changed(
    sample: AnySample,
    change: Callable[[Sample], Sample],
    change_clusters: Callable[[Sample], Sample] | None = None,
) -> AnySample:
    """The same design, with each of its `simple_samples` replaced in turn, and any first stage."""
    if isinstance(sample, Sample):
        return change(sample)
    changed = copy(sample)
    changed.parts = {
        name: with_each_changed(part, change, change_clusters)
        for name, part in sample.parts.items()
    }
    if change_clusters and isinstance(changed, TwoStage):
        changed.first_stage = change_clusters(changed.first_stage)
    return changed


def is_censored(sample: AnySample) -> bool:
    """Whether some unit has a limit in place of a measurement."""
    if isinstance(sample, Sample):
        return sample._units.censoring is not None
    return any(map(is_censored, sample.parts.values()))


def with_values(sample: AnySample, values: Array) -> AnySample:
    """The same design and ranks, with other values in the order of ``y``."""
    ends = np.cumsum([simple.n for simple in simple_samples(sample).values()])
    remaining = iter(np.split(values, ends))
    return with_each_changed(sample, lambda simple: simple._with_values(next(remaining)))
