"""Stata's .dta and SPSS's .sav files. The missing values that they declare are read as missing."""

import io
import re

from ..._data import cells
from ..._errors import InputError
from ..grids import Grid, ReadOptions
from . import frames

STATA = re.compile(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01\x00")
SPSS = re.compile(rb"\$FL[23]@\(#\)")


def grid(data: bytes, read_options: ReadOptions) -> Grid:
    import pyreadstat

    program = "Stata" if STATA.match(data) else "SPSS"
    read = pyreadstat.read_dta if program == "Stata" else pyreadstat.read_sav
    try:
        frame, about = read(io.BytesIO(data), encoding=read_options.encoding)
    except Exception as error:  # besides its own errors, those of decoding and of dates
        raise InputError(f"cannot read this {program} file ({error})") from None
    for name, labels in about.variable_value_labels.items():
        # Numerals that were encoded as categories have codes that mean nothing.
        if all(map(cells.is_numeric, labels.values())) and frame[name].dropna().isin(labels).all():
            frame[name] = frame[name].map(labels)
    return frames.grid(frame)
