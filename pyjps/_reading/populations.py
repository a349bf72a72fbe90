"""A population's units, from a table or a map."""

import os
from collections.abc import Sequence

from .._errors import InputError
from .._maps.files import map_format, require_libraries
from .._messages import Argument
from .._origin import error_context
from .._types import TableSource
from .options import ListOptions, MapOptions
from .sources import open_table, with_earlier_codes
from .unit_lists import UnitList, units_of_table


def is_map(source: object, options: MapOptions) -> bool:
    """Whether a list of units is a map. If it is not, the options for maps are refused."""
    if map_format(source):
        require_libraries()
        return True
    is_absent = isinstance(source, str | os.PathLike) and not os.path.exists(source)
    if (options["boundary"] is not None or options["cell_size"] is not None) and not is_absent:
        raise InputError(
            Argument("boundary"),
            " and ",
            Argument("cell_size"),
            " apply to a map: a GeoTIFF, GeoPackage, GeoJSON or KML file, or shapefile that is "
            "drawn from, or is given as the frame",
        )
    return False


def read_units(
    source: TableSource,
    options: ListOptions,
    *,
    numbers: Sequence[str] = (),
    by: Sequence[str] = (),
    column: Sequence[str] | None = None,
    carry: Sequence[str] | None = (),
) -> UnitList:
    """Read the units with their columns of ``numbers``, and their groups.

    ``column`` names the units, and is empty if they need no names; with None it is found.
    ``carry`` lists other columns to keep, and None keeps them all.
    """
    with error_context(source), with_earlier_codes(options):
        if is_map(source, options):
            from .maps import units_of_map

            assert isinstance(source, str | os.PathLike)
            return units_of_map(source, options, numbers, by, column, carry)
        others = [*numbers, *by, *(carry or ())]
        asked = [*others, *(column or ())]
        table = open_table(source, options, asked, "list" if others or len(asked) > 1 else "names")
        return units_of_table(table, options, numbers, by, column, carry)[0]
