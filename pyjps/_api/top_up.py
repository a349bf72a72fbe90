"""Which ranks of a ranked set sample to measure next."""

from typing import Annotated, TypedDict, Unpack

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import _checks as check
from .._arguments import public
from .._arrays import Array
from .._data.units import Units
from .._designs.schemes import cycle
from .._errors import InputError, NotApplicableError
from .._inference.diagnostics.sample_checks import require_spread, require_two_units
from .._messages import Argument, Remedy
from .._options import Option
from .._planning.rank_allocation import Repair, repaired_counts, shrunken_rank_variances
from .._samples.sample import Sample, read_values, units_of
from .._sampling.allocation import topped_up
from .._types import Count

MOST_ADDED = 100_000


def _variances(units: Units, given: ArrayLike | None) -> Array:
    if given is not None:
        variances = read_values(given, "variances")
        if len(variances) != units.set_size or variances.min() < 0:
            raise InputError(
                Argument("variances"), f" must be {units.set_size} numbers, none negative"
            )
        return variances
    require_two_units(units)
    require_spread(units.y)
    return shrunken_rank_variances(units)


Added = Annotated[
    Count | None,
    Option(
        "A number of further units, which go where they most lower the mean's variance. Without "
        "it, the allocation is repaired after losses, to at least two units a rank.",
        placeholder="N",
    ),
]


class TopUpOptions(TypedDict, total=False):
    method: Annotated[
        Repair | None,
        Option(
            "How to repair the allocation. The default, ratio_consistent, is never worse than "
            "balance at the same total. The repair adjusted_neyman takes the larger of each count "
            "and Neyman's at the present total, and balanced raises every rank to the largest "
            "count."
        ),
    ]
    variances: Annotated[
        ArrayLike | None,
        Option(
            "The variance at each rank. By default the sample's own are shrunk toward equal "
            "variances, since an allocation that follows a small sample's own biases the final "
            "mean.",
            placeholder="VARIANCE",
        ),
    ]


@public
def top_up(sample: Sample, n: Added = None, **options: Unpack[TopUpOptions]) -> pd.DataFrame:
    """Say how many more units to measure at each rank of a ranked set sample.

    No unit that is already in hand is given up.

    Parameters
    ----------
    sample : Sample
        The ranked set sample so far.

    Returns
    -------
    DataFrame
        A row for each ``rank``, with ``in_hand``, ``add``, ``total`` and ``variance``.

    Notes
    -----
    With n_h units of variance v_h at rank h, the variance of the mean is::

        sum(v_h / n_h) / H**2

    References
    ----------
    The first two repairs are named after those of the R package generalRSS, and from the same
    variances give the counts in its test cases; see ``docs/methods-fieldwork.md``.

    Examples
    --------
    >>> import pyjps
    >>> sample = pyjps.Sample(range(15), [1] * 2 + [2] * 9 + [3] * 4, set_size=3, design="rss")
    >>> pyjps.top_up(sample, variances=[1, 2, 5])["add"].tolist()
    [3, 0, 5]
    """
    units, method = units_of(sample).ranker(0), options["method"]
    if not units.design.chooses_ranks:
        raise NotApplicableError(
            "only a ranked set sample has ranks to choose",
            remedies=[Remedy("If this is one", "read_sample", design="rss")],
        )
    if (scheme := units.design.scheme) and len(set(cycle(scheme, units.set_size))) < units.set_size:
        raise NotApplicableError(f"the scheme {scheme!r} fixes its own ranks; draw more cycles")
    if n is not None and method is not None:
        raise InputError(
            "give either ",
            Argument("n"),
            " for further units or ",
            Argument("method"),
            " for a repair, and not both",
        )
    counts = units.counts[0].astype(int)
    rank_variances = _variances(units, options["variances"])
    if n is not None:
        wanted = topped_up(counts, rank_variances, check.whole(n, "n", 1, MOST_ADDED))
    else:
        repair = check.choice(method or "ratio_consistent", "method", Repair)
        wanted = repaired_counts(counts, rank_variances, units.n, repair)
    columns = {
        "in_hand": counts,
        "add": wanted - counts,
        "total": wanted,
        "variance": rank_variances,
    }
    return pd.DataFrame({"rank": np.arange(1, len(counts) + 1), **columns})
