"""Every table and figure of the five papers, and this project's own evidence, as studies to run."""

from ._catalog import catalog, names, run
from ._study import StudyResult

__all__ = ["StudyResult", "catalog", "names", "run"]
