"""The area under the ROC curve of two ranked samples."""

from typing import Annotated, Unpack

import numpy as np

from .. import _checks as check
from .._arguments import public
from .._designs.base import Need
from .._errors import NotApplicableError
from .._inference.diagnostics import sample_checks
from .._inference.hypotheses.auc_limits import GROUPS, AucInterval, estimate_auc
from .._inference.hypotheses.groups import first_ranker
from .._inference.intervals.options import IntervalOptions
from .._messages import Remedy
from .._notes import Notes, note_texts, prefixed
from .._origin import error_context
from .._results import Estimate
from .._samples.sample import Sample
from .options import INTERVAL, LevelOptions


@public
def auc(
    cases: Sample,
    controls: Sample,
    *,
    interval: Annotated[AucInterval | None, INTERVAL] = "auto",
    **options: Unpack[LevelOptions],
) -> Estimate:
    """Estimate the area under the ROC curve: P(case > control), with a tie counted as a half.

    The ranking need not be good, nor alike in both groups, and their designs and set sizes may
    differ. If a sample has several rankers, only the first is used.

    Parameters
    ----------
    cases : Sample
        One ranked sample of the cases.
    controls : Sample
        One ranked sample of the controls.
    interval
        ``"auto"`` is Student's interval on the scale of log odds, and ``"t"`` is Student's on the
        AUC's own scale. ``"empirical_likelihood"`` is the scaled empirical likelihood of the cases'
        placements. None gives the estimate alone.

    Returns
    -------
    Estimate
        The AUC, with its standard error and confidence interval.

    Notes
    -----
    A unit's placement is the other group's standard CDF at its value. The estimate is the standard
    mean of the cases' placements. Its variance is the sum, over the two groups, of the variance of
    the standard mean of their placements, with Satterthwaite's degrees of freedom.

    References
    ----------
    ``docs/methods-designs.md`` gives the definitions, and what they were checked against.

    Examples
    --------
    >>> import pyjps
    >>> a = pyjps.Sample([3, 7, 6, 9, 5, 10], [1, 1, 1, 2, 2, 2], set_size=2, design="rss")
    >>> b = pyjps.Sample([1, 4, 2, 8, 4, 6], [1, 1, 1, 2, 2, 2], set_size=2, design="rss")
    >>> round(pyjps.auc(a, b).estimate, 4)
    0.7639
    """
    if interval is not None:
        check.choice(interval, "interval", AucInterval)
    levels = IntervalOptions.checked(**options)
    pair, notes = [], Notes()
    for name, sample in zip(GROUPS, (cases, controls), strict=True):
        with error_context(name.lower()):
            units, of_sample = first_ranker(sample)
            if units.lacks(Need.EVERY_RANK):
                missing = np.flatnonzero(units.counts[0] == 0) + 1
                raise NotApplicableError(
                    f"this ranked set sample has no unit of rank {check.abridged(missing)}, so "
                    "the AUC would be biased",
                    remedies=[Remedy(function="rank_sum_test")],
                )
            if interval is not None:
                sample_checks.require_two_units(units)
        pair.append(units)
        notes += prefixed(name, of_sample + sample_checks.check_empty_ranks(units))
    area, error, bounds, of_interval = estimate_auc(pair, interval, levels)
    return Estimate(
        estimate=area,
        standard_error=error,
        confidence_interval=bounds,
        method="standard",
        quantity="AUC",
        confidence_level=levels.confidence_level,
        interval=interval,
        n=cases.n + controls.n,
        alternative=levels.alternative,
        **note_texts(notes + of_interval),
    )
