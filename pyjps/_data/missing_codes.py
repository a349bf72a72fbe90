"""Values such as -999, which may stand for a missing one."""

import re

import numpy as np

from .._arrays import Array
from .._errors import InputError
from .._messages import Remedy
from .cells import Locate
from .parsing import dropping

_CODE = re.compile(
    r"-?(9{2,}(\.9+)?|9{2,}[0678]|8{3,}|7{3,})|-(1|9|88|77|98|9\.9+)|9"
    r"|-?(3276[78]|214748364[78]|[\d.]+e\+([2-9]\d|\d{3}))|255|-128|65535|4294967295"
)
"""The second line has the no-data values of GIS software, which are the ends of a number type."""


def _is_out_of_place(code: float, rest: Array) -> bool:
    """Say whether a possible code is too far from the other values to be real.

    A short code, such as 99, must be farther away than a long one.
    """
    low, high = float(rest.min()), float(rest.max())
    gap, span = max(low - code, code - high), high - low
    if code == 9:
        return bool(np.isin(rest, (0, 1)).all())
    if code == -1:  # it is real if the values thin out toward it, as a change or a score does
        mean, deviation = rest.mean(), rest.std(ddof=1)
        is_skewed = mean - np.median(rest) > 0.2 * deviation and high > 4
        return low >= 0 and bool(is_skewed or mean + 1 > 3 * deviation)
    if code < 0 <= low:
        return True
    if gap <= (max(span, abs(code) / 2) if abs(code) < 900 else max(span / 2, abs(code) / 5)):
        return False
    logarithms = np.log1p(np.abs(rest))  # in a long tail, a large value is no surprise
    return abs(code) > 900 or np.log1p(abs(code)) > logarithms.mean() + 3 * logarithms.std(ddof=1)


def _run_beside(code: float) -> tuple[int, ...]:
    return (1, 2) if code == -9 else (1, 2, 3) if code < 0 else (-1, -2, -3)


def likely_codes(values: Array) -> dict[float, str]:
    """Find values such as -999 and 9999 that lie far from the others, with their spellings."""
    ordered = np.sort(values[~np.isnan(values)])
    if not len(ordered) or not any(_CODE.fullmatch(f"{end:.10g}") for end in ordered[[0, -1]]):
        return {}
    distinct = ordered[np.append(True, ordered[1:] != ordered[:-1])]
    spelled = {value: f"{value:.10g}" for value in [*distinct[:4], *distinct[-4:]]}
    codes = [value for value, text in spelled.items() if _CODE.fullmatch(text)]
    # A survey's codes come in runs, such as -97, -98 and -99, and would hide each other.
    nines = [code for code in codes if code in (-9, -99, 99)]
    codes += [
        value
        for value in spelled
        if value not in codes and any(value - code in _run_beside(code) for code in nines)
    ]
    rest = ordered[~np.isin(ordered, codes)]
    return {
        code: spelled[code] if abs(code) < 1e308 else str(code)
        for code in codes
        if len(rest) > 2 and _is_out_of_place(code, rest)
    }


def ask_about_codes(values: Array, locate: Locate) -> None:
    if codes := likely_codes(values):
        rows = np.flatnonzero(np.isin(values, [*codes]))
        raise InputError(
            f"{' and '.join(codes.values())} may be a code for a missing value. It lies far from "
            f"the other values, in {len(rows)} cell(s)",
            place=locate(rows[0]),
            remedies=[
                dropping([*codes.values()], "If it is a code"),
                Remedy("If it was measured", as_is=True),
            ],
        )
