"""R's arguments and their help, which follow from the declarations in Python."""

import inspect
import re
import runpy

from reference import ROOT

import pyjps


def test_the_generated_files_are_not_stale():
    generated = runpy.run_path(ROOT / "r_compat/generate.py")["generated"]()
    stale = [path.name for path, text in generated.items() if path.read_text("utf-8") != text]
    assert not stale, "run python r_compat/generate.py"


def test_the_help_of_the_mean_describes_every_option(in_r):
    printed = in_r(
        'page <- tools::Rd_db("pyjps")[["jps_mean.Rd"]];'
        "tools::Rd2txt(page, options = list(underline_titles = FALSE, code_quote = FALSE))"
    )
    described = printed[printed.index("Arguments:") : printed.index("Details:")]
    options = {
        *inspect.signature(pyjps.mean).parameters,
        *inspect.signature(pyjps.read_sample).parameters,
    }
    assert options - {*re.findall(r"\w+", described)} <= {"sample", "source"}
