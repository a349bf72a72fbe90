"""A draw by group, where the groups are plots."""

import numpy as np
import pandas as pd
import pytest

import pyjps

BLOCK, PLOT, PLANT = np.indices((4, 3, 10)).reshape(3, -1) + 1


def warnings(by, **columns):
    plants = pd.DataFrame({"id": [f"p{i}" for i in range(len(PLOT))], **columns})
    return pyjps.field_sheet(plants, 2, 2, by=by, column="id", rng=1).attrs["warnings"]


@pytest.mark.parametrize("outer", ["Block", "rep", "Treatment", "site no."])
def test_plots_that_are_numbered_afresh_are_asked_about(outer):
    with pytest.raises(pyjps.InputError) as refusal:
        warnings("plot", plot=PLOT, **{outer: BLOCK})
    assert dict(refusal.value.remedies[0].options) == {"by": [outer, "plot"]}
    assert not warnings([outer, "plot"], plot=PLOT, **{outer: BLOCK})


@pytest.mark.parametrize(
    ("by", "columns"),
    [
        ("plot", {"plot": 10 * BLOCK + PLOT, "block": BLOCK, "treatment": PLOT}),
        ("plot", {"plot": 10 * BLOCK + PLOT, "rep": PLANT}),
        ("plot", {"plot": PLOT, "species": BLOCK}),
        ("block", {"plot": PLOT, "block": BLOCK, "treatment": PLOT}),
        ("soil", {"soil": PLOT, "block": BLOCK}),
    ],
)
def test_ordinary_groups_get_none(by, columns):
    assert not warnings(by, **columns)
