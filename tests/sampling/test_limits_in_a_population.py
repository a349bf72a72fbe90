"""A detection limit in a population's table never passes for a measurement."""

import pandas as pd
import pytest

import pyjps

LEAD = pd.DataFrame({"lead": [2.5, 3.5, 0.5, *range(1, 38)]})
MARKS = [
    ("below_limit", True, False),
    ("below_limit", 0.5, 0),
    ("above_limit", True, False),
    ("nondetect", "yes", "no"),
    ("Qualifier", "U", None),
    ("qualifier", "UJ", "J"),
    ("flag", "<", "="),
    ("lead_q", "ND", ""),
]


@pytest.mark.parametrize("function", [pyjps.draw_jps, pyjps.draw_rss, pyjps.simulate])
@pytest.mark.parametrize(("name", "mark", "plain"), MARKS)
def test_a_marked_limit_is_refused(function, name, mark, plain):
    table = LEAD.assign(**{name: [plain, plain, mark] + [plain] * 37})
    with pytest.raises(pyjps.InputError) as refusal:
        function(table, n=6, set_size=3, y="lead", rng=1)
    assert (refusal.value.place.row, refusal.value.place.column) == (3, name)


@pytest.mark.parametrize(
    ("name", "cell"),
    [*((name, plain) for name, _, plain in MARKS), ("sex", "U"), ("zinc_q", "U"), ("flag", 1)],
)
def test_other_columns_do_not_change_the_draw(name, cell):
    drawn = pyjps.draw_jps(LEAD.assign(**{name: cell}), 6, 3, y="lead", rng=1)
    assert drawn.y.tolist() == pyjps.draw_jps(LEAD, 6, 3, rng=1).y.tolist()
