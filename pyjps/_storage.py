"""Keeping JSON with a checksum that reveals any later change."""

import contextlib
import hashlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ._writing import write_files


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _checksum(content: object) -> str:
    return sha256(json.dumps(content).encode())


def write_json(path: Path, content: Mapping[str, object]) -> None:
    """Write ``content`` and its checksum atomically.

    Folders of results from earlier releases have records in this format, so it must not change.
    """
    document = {"content": content, "sha256": _checksum(content)}
    path.parent.mkdir(exist_ok=True)
    write_files({path: json.dumps(document).encode()})


def read_json(path: Path) -> dict[str, Any]:
    """Return what `write_json` wrote, or an empty dict if the file is missing or was changed."""
    with contextlib.suppress(OSError, ValueError, KeyError, TypeError):
        document = json.loads(path.read_bytes())
        content = document["content"]
        if isinstance(content, dict) and _checksum(content) == document["sha256"]:
            return content
    return {}
