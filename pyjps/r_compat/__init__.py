"""To R and back, and R's second opinion. `save_rds`, `load_rds` and `doctor` need no R."""

from ._cross_check import cross_check
from ._doctor import doctor
from ._files import load_rds, save_rds
from ._session import from_r, to_r

__all__ = ["cross_check", "doctor", "from_r", "load_rds", "save_rds", "to_r"]
