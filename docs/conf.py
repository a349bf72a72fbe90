"""Sphinx's settings. ``build.py`` gathers the pages."""

import pyjps

project, release, copyright = "pyjps", pyjps.__version__, "2026, the pyjps authors"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme, html_title = "furo", "pyjps"
html_copy_source = False
default_role = "py:obj"
autodoc_default_options = {"exclude-members": "bound, rank, sizes"}  # how a simulated ranker works
autodoc_typehints = "none"
autodoc_member_order = "bysource"
napoleon_use_ivar = True
myst_heading_anchors = 3
nb_execution_mode = "force"
nb_execution_timeout = 300
nb_execution_raise_on_error = True
nb_merge_streams = True
nb_output_stderr = "warn"
