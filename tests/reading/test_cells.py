"""A column parses whole, or its first bad cell is named."""

import datetime
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from reference import FAT
from tables import MASS, answers, long, question

import pyjps
from pyjps import InputError, read_sample
from pyjps._data.parsing import Notation, read_ranks, read_results
from pyjps._messages import Place

PIECES = [
    *"0123456789",
    *"0123456789",
    *".,-+/eE<>%() '_#",
    "ND",
    " to ",
    "U",
    "inf",
    "²",
    "٣",
    "\N{MINUS SIGN}",
]


def random_texts(seed, count):
    rng = np.random.default_rng(seed)
    return ["".join(rng.choice(PIECES, rng.integers(1, 9))) for _ in range(count)]


def column(*cells):
    return np.array(cells, object)


@pytest.mark.parametrize("seed", range(4))
def test_any_text_gives_a_number_a_limit_a_gap_or_a_refusal_of_its_cell(seed):
    for text in [*random_texts(seed, 1500), "9" * 400, "9" * 5000 + "/2", "1e999", "1_0"]:
        try:
            values, censoring = read_results(column(None, text), Place, are_shares=seed % 2)
        except InputError as error:
            assert error.place.row == 1, text
        else:
            assert not np.isinf(values[1]) and censoring[1] in (-1, 0, 1), text
            assert "_" not in text and (np.isnan(values[1]) or any(map(str.isdigit, text))), text


@pytest.mark.parametrize("seed", range(4))
def test_any_text_gives_ranks_within_the_set_or_a_refusal_of_its_cell(seed):
    for text in [*random_texts(seed, 1500), "9" * 400, "1-999", "nan", "1e999"]:
        try:
            ranks = read_ranks(column("1", text), 5, Place)
        except InputError as error:
            assert error.place.row == 1, text
        else:
            assert ranks[1] < 5 if ranks.ndim == 1 else ranks[1].sum() == pytest.approx(1), text


@pytest.mark.parametrize(
    ("decimal", "thousands"), [(".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", " ")]
)
def test_numbers_and_limits_are_read_as_they_were_written(decimal, thousands):
    rng = np.random.default_rng(0)
    hundredths, sides = rng.integers(1, 10 ** rng.integers(1, 10, 300)), rng.integers(-1, 2, 300)
    marks = str.maketrans({".": decimal, ",": thousands})
    signs = np.array(["", "< ", ">"])[sides]
    texts = [
        s + f"{k // 100:,}.{k % 100:02}".translate(marks)
        for s, k in zip(signs, hundredths, strict=True)
    ]
    values, censoring = read_results(column(*texts), Place)
    assert values.tolist() == [float(Fraction(int(k), 100)) for k in hundredths]
    assert censoring.tolist() == sides.tolist()


def test_ties_are_read_as_they_were_written():
    for low, high in ((a, b) for a in range(1, 6) for b in range(a + 1, 6)):
        span = [(low <= h <= high) / (high - low + 1) for h in range(1, 6)]
        pair = [(h in (low, high)) / 2 for h in range(1, 6)]
        texts = [f"{low}-{high}", f"{high} to {low}", f"{low}\N{EN DASH}{high}", f"{low} / {high}"]
        assert read_ranks(column(*texts), 5, Place).tolist() == [span, span, span, pair]
    assert read_ranks(column("2,5", 2.5), 3, Place).tolist() == [[0, 0.5, 0.5]] * 2


@pytest.mark.parametrize(
    ("cells", "usual", "expected"),
    [
        (["1.234", "2.500"], ".", [1.234, 2.5]),
        (["1,234", "2,500"], ",", [1.234, 2.5]),
        (["1,234", "2,5"], ".", [1.234, 2.5]),
        (["1,234", "2,345.5"], ",", [1234, 2345.5]),
        (["1.234", "0.5"], ",", [1.234, 0.5]),
        (["1,234", "2"], ".", None),
        (["1.234", "2"], ",", None),
    ],
)
def test_the_decimal_mark_is_shown_by_the_column_or_asked_for(cells, usual, expected):
    notation = Notation(usual_decimal=usual)
    if expected is None:
        refusal = question(read_results, column(*cells), Place, notation)
        assert answers(refusal) == [{"decimal": "."}, {"decimal": ","}]
    else:
        assert read_results(column(*cells), Place, notation).values.tolist() == expected


@pytest.mark.parametrize(
    ("content", "row", "name"),
    [
        ("Title\n\ny,rank\n1.5,1\n\n2.5,5\n", 6, "rank"),
        ("y,rank\n1.5,0\n2.5,1\n", 2, "rank"),
        ("y,rank\n,1\n2.5,2\n3,3\n", 2, "y"),
        ("y,rank\n1.5,1\n2.5\n", 3, "rank"),
        *[
            (f"y,rank\n1.5,1\n{y},2\n", 3, "y")
            for y in ("Inf", "~0.1", "none", "14.07.2026", "yes", "3%")
        ],
        *[
            (f"y,rank\n1.5,1\n2.5,{r}\n", 3, "rank")
            for r in ("03-Feb", "2/3/2026", "46056", "2.25")
        ],
        ("y;rank\n1,5;1\n2.5;2\n", 3, "y"),
        ("y,p1,p2,p3,p4\n1.5,1,0,0,0\n2.5,.5,.4,0,0\n", 3, "p1"),
        ("y,rank,set_size\n1.5,1,3\n2.5,2,3\n", None, "set_size"),
        (long(row="P{i},{r},{y}") + "P11,,\n", 12, "fat"),
        (long().replace("14.7", "#DIV/0!"), 3, "fat"),
    ],
    ids=lambda value: "" if isinstance(value, str) else value,
)
def test_the_first_bad_cell_is_named(file, content, row, name):
    place = question(read_sample, file(content), 4).place
    assert (place.row, place.column) == (row, name)


def test_none_is_not_dropped_as_a_gap(file):
    path = file(long().replace("14.7", "none"))
    assert question(read_sample, path, 4, drop_incomplete=True).place.row == 3


@pytest.mark.parametrize("missing", [[-999, "n.m."], ["-999.0", "N.M."]])
def test_missing_names_the_codes(file, missing):
    content = long() + "11,2,-999\n12,-999,5.5\n13,1,n.m.\n14,1,-999.00\n"
    for saved in (content, content.replace(",", ";").replace(".", ",").replace("n,m,", "n.m.")):
        s = read_sample(file(saved), 4, missing=missing, drop_incomplete=True)
        assert (s.y.tolist(), s.warnings) == (FAT, ())
    assert question(read_sample, file(content), 4, missing=missing).place.row == 12


@pytest.mark.parametrize(
    ("yes", "no"), [("Yes", "no"), ("Y", "N"), ("present", "absent"), ("oui", "non"), ("T", "F")]
)
def test_yes_and_no(file, yes, no):
    for header in ("plot,rank,diseased", "plot,ann,diseased"):
        s = read_sample(file(f"{header}\nP1,2,{yes}\nP2,1,{no}\nP3,2,{yes}\n"), 2)
        assert s.y.tolist() == [1, 0, 1]


def test_an_ordered_factor_of_words_gives_ranks():
    words = pd.Categorical(["high", "low"], ["low", "mid", "high"], ordered=True)
    assert read_sample({"y": [1.5, 2.5], "rank": words}, 3).ranks.tolist() == [3, 1]
    by_alphabet = {"y": [1.5, 2.5], "rank": words.reorder_categories(["high", "low", "mid"])}
    assert answers(question(read_sample, by_alphabet, 3)) == [{"as_is": True}]
    assert question(read_sample, {"y": [1.5, 2.5], "rank": words}, 4).place.column == "rank"


def test_probabilities_in_percent_are_shares_but_measurements_keep_their_figures(file):
    sample = read_sample(file("y,p1,p2\n12%,25%,75%\n30%,100%,0%\n45%,0.4,3/5\n"), 2)
    assert sample.rank_probabilities == pytest.approx(np.array([[0.25, 0.75], [1, 0], [0.4, 0.6]]))
    assert sample.y.tolist() == [12, 30, 45]


@pytest.mark.parametrize(
    "date",
    [
        "3-Feb",
        "02. Mrz",
        "Feb-03",
        "2/3/2026",
        "03/02/26",
        "2026-02-03",
        46056,
        datetime.date(2026, 3, 2),
    ],
)
def test_a_tie_that_became_a_date_on_a_field_sheet(date):
    sheet = pyjps.field_sheet(range(100), 4, 3, rng=1).assign(y=MASS[:4], rank=[1, date, 3, 2])
    assert read_sample(sheet).rank_probabilities[1].tolist() == [0, 0.5, 0.5]


@pytest.mark.filterwarnings("error")
def test_the_smallest_numbers_are_read():
    y = [1e-320, 2e-320, 1e-320, 3e-320, 1e-320, 3e-320, 1e-320]
    assert read_sample({"y": y, "rank": [1, 2, 1, 3, 2, 3, 1]}, 3).y.tolist() == y
