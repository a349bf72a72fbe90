"""A run's folder: its files, and the record of them that lets an interrupted run resume."""

import contextlib
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import scipy

from .. import __version__, _source
from .._errors import InputError
from .._messages import Place, Remedy
from .._origin import STANDARD_INPUT
from .._reading.formats import read_file
from .._storage import read_json, sha256, write_json
from .._writing import Outputs, write_files
from ._study import Study, StudyResult

RECORDS = ".pyjps"
_TABLES = ("table", "columns", "claims")


def settings_of(study: Study, seed: int, quick: bool, data: Mapping[str, str]) -> dict[str, object]:
    """Collect all that a study's result depends on. It does not depend on the workers."""
    own = data.get(study.data or "")
    with contextlib.suppress(InputError):  # the study will fail, and say why
        if own is not None:
            own = os.urandom(16).hex() if own == STANDARD_INPUT else read_file(own)[1].sha256
    version = [__version__, _source.digest(), np.__version__, scipy.__version__]
    return {"seed": seed, "size": bool(quick and study.replicates), "data": own, "version": version}


class Folder:
    """The folder that a run writes its results to.

    Each record is written before the files that it lists, so a file from an interrupted run is
    always recognised.
    """

    def __init__(
        self,
        path: Path,
        settings: Mapping[str, Mapping[str, object]],
        overwrite: bool,
        resume: bool,
    ) -> None:
        """Open the folder, with the ``settings`` of each study and report.

        An unfinished run with the same settings is resumed even without ``resume``.
        """
        path.mkdir(parents=True, exist_ok=True)
        self.path, self._settings, self._overwrite = path, dict(settings), overwrite
        self._resumes = resume or self._record("unfinished").get("settings") == self._settings

    def _record_path(self, name: str) -> Path:
        return self.path / RECORDS / f"{name}.json"

    def _record(self, name: str) -> dict[str, Any]:
        return read_json(self._record_path(name))

    def _why_not_ours(self, name: str, file: str) -> str | None:
        """Say why a file may not be kept or remade on resuming, or return None if it may."""
        record = self._record(name)
        if not record:
            return "no finished study is on record for it"
        for key, value in self._settings.get(name, {}).items():
            if record["settings"].get(key) != value:
                return f"it was made with {'other' if key == 'data' else 'another'} {key}"
        return None if self._as_written(record, file) is not None else "it was changed"

    def _as_written(self, record: Mapping[str, Any], file: str) -> bytes | None:
        if not (record and (self.path / file).exists()):
            return None
        content = (self.path / file).read_bytes()
        return content if sha256(content) in record["files"].get(file, ()) else None

    def begin(self, files: Mapping[str, Iterable[str]], inputs: Iterable[str]) -> None:
        """Refuse, before any work is done, to replace a file that must be kept.

        ``files`` lists the files of each study and report.
        """
        outputs = Outputs(inputs, overwrite=True)
        for name, written in files.items():
            for file in written:
                if (self.path / file).exists():
                    outputs.add(self.path / file)
                    self._check_replaceable(name, file)
        write_json(self._record_path("unfinished"), {"settings": self._settings})

    def _check_replaceable(self, name: str, file: str) -> None:
        if self._overwrite:
            return
        place = Place(within=(str(self.path / file),))
        remedies = [Remedy("To replace it", overwrite=True)]
        if why := self._why_not_ours(name, file):
            raise InputError(f"the file already exists, and {why}", place=place, remedies=remedies)
        if not self._resumes:
            remedies.append(Remedy("To keep it", resume=True))
            raise InputError("the file already exists", place=place, remedies=remedies)

    def end(self) -> None:
        self._record_path("unfinished").unlink(missing_ok=True)

    def kept(self, study: Study) -> StudyResult | None:
        """Return a study's result from the run that is resumed, if its settings are the same."""
        record = self._record(study.name) if self._resumes else {}
        if record.get("settings") != self._settings[study.name]:
            return None
        fields: dict[str, Any] = record["result"] | {"notes": tuple(record["result"]["notes"])}
        fields |= {name: pd.DataFrame(fields[name]) for name in _TABLES}
        return StudyResult(**fields, _draw=study.draw)

    def intact(self, name: str, file: str) -> bytes | None:
        """The content of a file that is as it was written."""
        return self._as_written(self._record(name), file)

    def write(
        self, name: str, files: Mapping[str, bytes], result: StudyResult | None = None
    ) -> None:
        """Write the record of a study or a report, and then its files.

        A report's record also keeps the hash of the report that it replaces, in case the run stops
        between the two.
        """
        earlier = self._record(name)
        old = {file: self._as_written(earlier, file) for file in files}
        hashes = {
            file: [
                sha256(one) for one in (content, None if result else old[file]) if one is not None
            ]
            for file, content in files.items()
        }
        record: dict[str, Any] = {"files": hashes, "settings": self._settings.get(name, {})}
        if result is not None:
            fields = {key: value for key, value in vars(result).items() if key != "_draw"}
            record["result"] = fields | {key: fields[key].to_dict("list") for key in _TABLES}
        write_json(self._record_path(name), record)
        for file in files:
            if old[file] is None and (self.path / file).exists() and not self._overwrite:
                raise InputError(
                    f"{self.path / file} appeared during the run; move it, and run again"
                )
            (self.path / file).parent.mkdir(exist_ok=True)
        write_files({self.path / file: new for file, new in files.items() if new != old[file]})
