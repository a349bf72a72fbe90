"""Printed tables keep every cell as it was written."""

import subprocess
import sys
from xml.etree import ElementTree

import pandas as pd
import pytest

from pyjps._text_tables import as_html, as_text

NAMES = ["007", "1e3", "1.50", "1,000", "True", "nan", "1_0", "<b>&amp;", "</table>", "a|b"]


def cells(page):
    return [[cell.text.strip() for cell in row] for row in ElementTree.fromstring(page).iter("tr")]


def test_words_are_aligned_left_and_numbers_right():
    table = pd.DataFrame({"plot": ["north", "s"], "p-value": ["<0.001", "0.5"], "n": ["12", None]})
    assert as_text(table).splitlines() == [
        "plot   p-value   n",
        "north   <0.001  12",
        "s          0.5",
    ]
    first_row = ElementTree.fromstring(as_html(table)).find("tbody/tr")
    sides = [cell.get("style").removeprefix("text-align: ").rstrip(";") for cell in first_row]
    assert sides == ["left", "right", "right"]


@pytest.mark.parametrize("name", NAMES)
def test_a_name_stays_as_it_was_written(name):
    table = pd.DataFrame({name: [name, name]})
    assert as_text(table).split() == [name] * 3
    page = as_html(table, caption=name)
    assert cells(page) == [[name]] * 3 and ElementTree.fromstring(page).findtext("caption") == name


def test_columns_may_share_a_name_and_have_no_rows():
    table = pd.DataFrame(columns=["low", "low"])
    assert as_text(table) == "low  low" and cells(as_html(table)) == [["low", "low"]]


def test_wide_letters_and_line_breaks_keep_the_columns_straight():
    table = pd.DataFrame({"site": ["北海道", "upper\nfield"], "n": ["1", "22"]})
    assert as_text(table).splitlines() == ["site     n", "北海道   1", "upper   22", "field"]


@pytest.mark.slow
def test_tabulate_is_loaded_only_to_print_a_table():
    code = "import sys, pyjps._text_tables; sys.exit('tabulate' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
