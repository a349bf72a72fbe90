"""``pyjps diagnose``."""

import pandas as pd

from .._api.diagnosis import diagnose as diagnose_sample
from .._messages import Message
from .._options import options_of
from .._origin import error_context
from .._report.selection import OVERALL, choose
from .commands import Command, Request
from .outcome import FORMAT, Outcome, of_result
from .reading import DESIGN_SECTIONS, SAMPLE_FILE, read_design

_OF_DIAGNOSIS = options_of(diagnose_sample)


def diagnose(request: Request) -> Outcome:
    """Check the ranks and the rankers, and say what the ranking was worth."""
    samples, options = choose(read_design(request)).drawn, request.among(_OF_DIAGNOSIS)
    # The diagnosis of a stratified sample has rows for each stratum.
    if (whole := samples.get("", samples.get(OVERALL))) is not None:
        outcome = of_result(diagnose_sample(whole, **options), request["format"])
        outcome.add_remarks(whole)
        return outcome
    outcome, each = Outcome(), {}
    for name, sample in samples.items():
        with error_context(f"group {name!r}"):
            each[name] = diagnosis = diagnose_sample(sample, **options)
        outcome.notes += [Message(f"[{name}] ", n) for n in (*sample.notes, *diagnosis.notes)]
        warnings = (*sample.warnings, *diagnosis.warnings)
        outcome.warnings += [Message(f"[{name}] ", warning) for warning in warnings]
    if request["format"] == "json":
        outcome.printed = [{"group": name} | result.to_dict() for name, result in each.items()]
    elif request["format"] == "csv":
        frames = {name: diagnosis.to_frame() for name, diagnosis in each.items()}
        outcome.printed = pd.concat(frames, names=["group"]).reset_index("group")
    else:
        texts = (f"{request['by']} = {name}. {result._text()}" for name, result in each.items())
        outcome.printed = "\n".join(texts)
    return outcome


DIAGNOSE = Command(
    "diagnose",
    diagnose,
    SAMPLE_FILE,
    {"the diagnosis": _OF_DIAGNOSIS | {"format": FORMAT}, **DESIGN_SECTIONS},
)
