"""Weights and jackknife replicates, for the models of survey packages."""

import math
from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np
import pandas as pd

from .. import _checks as check
from .._arguments import public
from .._arrays import Array
from .._errors import MissingRankError, NotApplicableError
from .._fits.domain import DomainFit
from .._fits.fitting import fit_sample
from .._fits.method_table import LINEAR_METHODS, METHODS, MethodOptions, has_weights, method_options
from .._messages import Argument, Message, Remedy
from .._notes import Kind, Note, Notes, note_texts
from .._results import Result
from .._samples.composite import with_values
from .._samples.sample import require_sample
from .._targets import TARGETS
from .options import Data, MethodChoice, Rng

MOST_SINGLE = 1_000
"""With more replicates than this, the sets are deleted in groups."""
GROUPS = 250
"""About how many replicates that makes."""


@dataclass(frozen=True, repr=False, eq=False)
class ReplicateWeights(Result):
    """A sample's weights with their jackknife replicates, which `replicate_weights` returns.

    The variance of a statistic is ``sum(scales * (its replicates - its estimate)**2)``.

    Attributes
    ----------
    weights : ndarray of shape (n,)
        The share of the population that each unit stands for, in the order of ``y``. They sum to 1.
    replicates : ndarray of shape (n, R)
        The weights again, with one set or cluster deleted in each column.
    scales : ndarray of shape (R,)
        What each replicate's squared change is multiplied by. They hold any finite correction.
    df : int
        The degrees of freedom of a variance.
    population_size : float or None
        What the weights are multiplied by for totals, if it is known.
    method : str
        The method whose weights these are.
    notes : tuple of str
        Remarks on the data and the method, including the warnings.
    warnings : tuple of str
        Those of the notes that give a reason to doubt the result.
    """

    weights: Array
    replicates: Array
    scales: Array
    df: int
    population_size: float | None
    method: str
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """Convert the weights to plain Python values.

        Returns
        -------
        dict
            An item for each attribute, with lists in place of arrays.
        """
        fields = {k: v.tolist() if isinstance(v, np.ndarray) else v for k, v in vars(self).items()}
        return fields | self._remarks()

    def to_frame(self) -> pd.DataFrame:
        """Return the weights as a table.

        Returns
        -------
        DataFrame
            A row for each unit, with ``weight`` and then ``replicate_1``, ``replicate_2``, ...
        """
        return self._viewed_as_frame().copy()

    def _viewed_as_frame(self) -> pd.DataFrame:
        """The table, sharing its memory with ``replicates``."""
        columns = {f"replicate_{r + 1}": column for r, column in enumerate(self.replicates.T)}
        return pd.DataFrame({"weight": self.weights, **columns}, copy=False)

    def _headline(self) -> str:
        return (
            f"Weights of {len(self.weights):,} units ({self.method}), with {len(self.scales):,} "
            f"jackknife replicates and {self.df:,} degrees of freedom"
        )


class WeightsOptions(MethodChoice, MethodOptions, total=False):
    rng: Rng


@public
def replicate_weights(sample: Data, **options: Unpack[WeightsOptions]) -> ReplicateWeights:
    """Give a sample's weights and jackknife replicates, for use in a survey package.

    With them, regressions and any other weighted statistic get standard errors that respect the
    design. In R, ``jps_svrepdesign`` makes the design that the package survey takes.

    Parameters
    ----------
    sample
        Only the ranks and the design are used.
    method
        Here ``"auto"`` is always ``"calibrated"``.
    rng
        They group the sets of a large sample.

    Returns
    -------
    ReplicateWeights
        The weights, their replicates, and each replicate's scale.

    Notes
    -----
    A replicate deletes one set, or one cluster, and computes the weights again. If that would make
    more than 1,000 replicates, the sets are deleted in about 250 random groups, so that memory
    grows as n and not as its square. A standard error is then itself uncertain by about 5%. Each
    stratum, and each rank of an RSS, keeps two replicates or more.

    References
    ----------
    The weights are this project's own; see ``docs/domains.md``.

    Examples
    --------
    >>> import pyjps
    >>> sample = pyjps.Sample([1, 2, 4, 5], [1, 1, 2, 2], set_size=2, design="rss")
    >>> w = pyjps.replicate_weights(sample)
    >>> changes = sample.y @ w.replicates - sample.y @ w.weights
    >>> round(float(w.scales @ changes**2), 6)
    0.125
    """
    require_sample(sample)
    method, of_method = options["method"], method_options(options)
    name = "calibrated" if check.choice(method, "method", METHODS) == "auto" else method
    if not has_weights(name):
        raise NotApplicableError(
            Argument("method", method),
            " has no weights that suit any variable",
            remedies=LINEAR_METHODS,
        )
    try:
        fit = fit_sample(with_values(sample, np.zeros(sample.n)), TARGETS["mean"], name, of_method)
    except MissingRankError as refusal:  # the methods for missing ranks have no weights
        raise MissingRankError(refusal.message.with_remedies(())) from None
    fit = fit.whole if isinstance(fit, DomainFit) and not fit.domain.label else fit
    fit.require_replication()
    count = sum(group.df + 1 for group in fit.replicates(np.zeros((1, *fit.y.shape))))
    together = 1 if count <= MOST_SINGLE else math.ceil(count / GROUPS)
    groups = list(fit.replicate_changes(together, check.repeatable_generator(options["rng"])))
    weights, scales = fit.weights[0].copy(), np.concatenate([group.scales for group in groups])
    replicates = np.tile(weights, (len(scales), 1))
    df = min(fit.replicate_df, len(scales) - len(groups))
    each = ((group.start, change) for group in groups for change in group.changes)
    for row, (start, change) in zip(replicates, each, strict=True):
        row[start : start + len(change)] += change
        row[np.abs(row) < 1e-12 * np.abs(weights)] = 0  # a deleted unit's rounding error
    notes = tuple(note for note in fit.notes if note.kind is not Kind.REVERSED)
    return ReplicateWeights(
        weights,
        replicates.T,
        scales,
        df,
        fit.population_size,
        name,
        **note_texts(notes + _notes_on_weights(weights, replicates, together)),
    )


def _notes_on_weights(weights: Array, replicates: Array, together: int) -> Notes:
    notes = []
    if together > 1:
        text = (
            f"The sample is large, so each replicate deletes about {together:,} sets or clusters."
        )
        notes.append(Note(Kind.METHOD, text))
    if min(weights.min(), replicates.min()) < 0:
        text = Message(
            "Some weights are negative, in the sample or in a replicate. Means and ratios allow "
            "that, but some models refuse it.",
            remedies=[Remedy("For weights that are never negative", method="standard")],
        )
        notes.append(Note(Kind.METHOD, text))
    return tuple(notes)
