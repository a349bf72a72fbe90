"""What the rank tests and the AUC take from a sample."""

from ..._data.units import Units
from ..._errors import NotApplicableError
from ..._messages import Remedy
from ..._notes import Kind, Note, Notes
from ..._samples.domains import domain_of, separate_remedies
from ..._samples.sample import Sample, units_of
from ..diagnostics.rank_checks import check_ranks


def first_ranker(sample: Sample) -> tuple[Units, Notes]:
    """The sample as its first ranker saw it, with its own warnings."""
    units = units_of(sample)
    if domain_of(sample):
        raise NotApplicableError(
            "a rank test or an AUC needs groups that were ranked separately. If the sets mixed "
            "them, it would be biased toward no difference",
            remedies=[*separate_remedies(sample), Remedy("To compare their means", "contrast")],
        )
    notes = sample._warnings + check_ranks(sample._ranked_units)
    if units.rankers > 1:
        notes += (Note(Kind.METHOD, f"Only the first of the {units.rankers} rankers is used."),)
    return units.ranker(0), notes
