"""How R writes the names, values and remedies in a message."""

import functools
import inspect
import math
import os
from collections.abc import Collection, Mapping
from dataclasses import asdict

import numpy as np

import pyjps

from .._messages import Message, Remedy, Spelling
from .._options import options_of

FUNCTIONS = {
    "Sample": "jps_sample",
    "Stratified": "jps_stratified",
    "TwoStage": "jps_two_stage",
    "DellClutter": "jps_dell_clutter",
    "Mixture": "jps_mixture",
    "Concomitant": "jps_concomitant",
    "WithinTolerance": "jps_within_tolerance",
    "plot_intervals": "plot",
    "plot_strata": "plot",
    "datasets.load": "jps_data",
    "datasets.fetch": "jps_data",
    "datasets.info": "jps_data_info",
    "datasets.catalog": "jps_datasets",
    "datasets.names": "jps_datasets",
    "studies.run": "jps_reproduce",
    "studies.catalog": "jps_studies",
    "studies.names": "jps_studies",
    "r_compat.doctor": "jps_doctor",
    "r_compat.load_rds": "readRDS",
    "r_compat.save_rds": "saveRDS",
}
"""R's name for each function that is not called by its own with the prefix ``jps_``."""
_READERS = {"read_sample", "read_groups", "read_two_stage", "trial"}
_MAKERS = {"read_sample", "Sample"}
"""What is advised for these can be given to any call that reads its own samples."""
_ESCAPES = {"\\": "\\\\", '"': '\\"', "\0": "\ufffd"}  # R's strings cannot hold a NUL


@functools.cache
def r_names() -> dict[str, str]:
    """R's name for each option that declares one."""
    functions = filter(inspect.isfunction, (getattr(pyjps, name) for name in pyjps.__all__))
    declared = (item for function in functions for item in options_of(function).items())
    return {name: option.r_name for name, option in declared if option.r_name}


def _escaped(letter: str) -> str:
    return _ESCAPES.get(letter, letter if letter.isprintable() else f"\\U{{{ord(letter):x}}}")


def literal(value: object) -> str:
    """R code whose value this is. Text stays text, whatever it holds."""
    match value:
        case None:
            return "NULL"
        case np.generic() | np.ndarray():
            return literal(value.tolist())
        case bool():
            return "TRUE" if value else "FALSE"
        case float() if not math.isfinite(value):
            return "NaN" if math.isnan(value) else "Inf" if value > 0 else "-Inf"
        case int() | float():
            return repr(value).removesuffix(".0")
        case Mapping():
            return (
                f"list({', '.join(f'{literal(str(k))} = {literal(v)}' for k, v in value.items())})"
            )
        case [only]:
            return literal(only)
        case [*items]:
            return f"c({', '.join(map(literal, items))})"
    return "..." if value is ... else f'"{"".join(map(_escaped, str(value)))}"'


def _as_data(value: object) -> object:
    """A value that only the user knows is NA."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return np.array([None]) if value is ... else value


class RSpelling(Spelling):
    """The spelling for one call in R, which passes its options to the Python ``functions``."""

    offered: set[str]

    def __init__(self, functions: Collection[str], offered: set[str]) -> None:
        super().__init__(offered)
        self.functions = {*functions} | (_MAKERS if _READERS & {*functions} else set())

    def argument(self, name: str) -> str:
        return "file" if name == "path" else r_names().get(name, name)

    def setting(self, name: str, value: object) -> str:
        return f"{self.argument(name)} = {literal(value)}"

    def function(self, name: str) -> str:
        return FUNCTIONS.get(name, f"jps_{name}")

    def action(self, remedy: Remedy) -> str:
        return super().action(self._for_this_call(remedy))

    def _for_this_call(self, remedy: Remedy) -> Remedy:
        """``jps_mean`` reads its own sample, so it need not send its user to the reader."""
        is_of_groups = remedy.function == "read_groups" and "by" not in dict(remedy.options)
        is_own = remedy.function in self.functions or (is_of_groups and "groups" in self.functions)
        if is_own and remedy.options:
            bare = Remedy(remedy.when, None, **dict(remedy.options))
            if self.offers(bare):
                return bare
        return remedy

    def condition(self, text: str) -> dict[str, object]:
        """The fields of R's condition for a refusal or a note."""
        if not isinstance(text, Message):
            return {"message": text}
        offered = dict.fromkeys(map(self._for_this_call, filter(self.offers, text.remedies)))
        remedies = [
            {
                "when": remedy.when,
                "use": remedy.function and self.function(remedy.function),
                "options": {self.argument(name): _as_data(value) for name, value in remedy.options},
            }
            for remedy in offered
        ]
        return {
            "message": self.spell(text),
            "place": asdict(text.place),
            "remedies": remedies or None,
            "arguments": [self.argument(name) for name in text.arguments],
        }
