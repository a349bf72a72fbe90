"""Writing files atomically, and keeping JSON with a checksum that reveals any later change."""

import contextlib
import hashlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from uuid import uuid4


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def write_atomically(path: Path, content: bytes, *, concurrent: bool = False) -> None:
    """Write a temporary file and rename it, so that ``path`` is never seen half written.

    The temporary file usually has a fixed name, so the next write removes one that a killed
    process left. Pass ``concurrent`` if several processes may write at once; each then uses a name
    of its own.
    """
    path.parent.mkdir(exist_ok=True)
    unique = f".{uuid4().hex}" if concurrent else ""
    temporary = path.with_name(f".{path.name}{unique}.part")
    try:
        temporary.write_bytes(content)
        temporary.replace(path)
    except BaseException:
        with contextlib.suppress(OSError):
            temporary.unlink()
        raise


def _checksum(content: object) -> str:
    return sha256(json.dumps(content).encode())


def write_json(path: Path, content: Mapping[str, object], *, concurrent: bool = False) -> None:
    """Write ``content`` and its checksum atomically.

    Folders of results from earlier releases have records in this format, so it must not change.
    """
    document = {"content": content, "sha256": _checksum(content)}
    write_atomically(path, json.dumps(document).encode(), concurrent=concurrent)


def read_json(path: Path) -> dict[str, Any]:
    """Return what `write_json` wrote, or an empty dict if the file is missing or was changed."""
    with contextlib.suppress(OSError, ValueError, KeyError, TypeError):
        document = json.loads(path.read_bytes())
        content = document["content"]
        if isinstance(content, dict) and _checksum(content) == document["sha256"]:
            return content
    return {}
