"""What tells one pyjps from another. A checkout changes without a new version number."""

import hashlib
from functools import cache
from pathlib import Path


@cache
def digest() -> str:
    """Of the code and the published tables, whatever their line endings."""
    root = Path(__file__).parent
    paths = (path for kind in ("*.py", "*.csv") for path in root.rglob(kind))
    ordered = sorted(paths, key=lambda path: path.relative_to(root).parts)
    return hashlib.sha256(b"".join(p.read_bytes().replace(b"\r", b"") for p in ordered)).hexdigest()
