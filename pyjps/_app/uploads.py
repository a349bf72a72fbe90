"""The files that one browser tab has uploaded."""

import filecmp
import shutil
import tempfile
from collections.abc import Iterable
from pathlib import Path, PureWindowsPath

from shiny import Inputs, Session, reactive, render, ui
from shiny.types import FileInfo

from .._errors import InputError
from .._writing import SHAPEFILE_ENDINGS

MAX_BYTES = 500_000_000
TOO_LARGE = f"The file is over the page's limit of {MAX_BYTES // 10**6} MB."


def upload_control(name: str, label: str, *, multiple: bool = False) -> ui.Tag:
    return ui.div(
        ui.input_file(name, label, multiple=multiple, width="100%", placeholder=""),
        ui.output_ui(f"{name}_chosen"),
        class_="upload",
    )


def uploaded(given: Iterable[FileInfo]) -> dict[str, Path]:
    return {PureWindowsPath(file["name"]).name: Path(file["datapath"]) for file in given}


def are_same(first: dict[str, Path], second: dict[str, Path]) -> bool:
    """Whether two uploads have the same names and the same contents."""
    return first.keys() == second.keys() and all(
        filecmp.cmp(path, second[name], shallow=False) for name, path in first.items()
    )


class Upload:
    """The file of one control, or the parts of a shapefile, by the user's own names."""

    def __init__(self, name: str, inputs: Inputs, session: Session) -> None:
        self.files = reactive.Value[dict[str, Path]]({})
        self.removed = reactive.Value[list[str]]([])
        """The files of other controls that went when this one's was replaced."""

        @reactive.effect
        @reactive.event(inputs[name])
        def _keep() -> None:
            self.receive(uploaded(inputs[name]()))

        @reactive.effect
        @reactive.event(inputs[f"{name}_remove"])
        def _remove() -> None:
            self.files.set({})

        @session.output(id=f"{name}_chosen")
        @render.ui
        def _chosen() -> ui.Tag | None:
            remove = ui.input_action_link(f"{name}_remove", "Remove")
            if not self.files():
                return None
            gone = (
                f"No longer using {', '.join(self.removed())}, which went with the previous file. "
                "Add below whatever belongs with this one."
            )
            notice = self.removed() and ui.p(gone, class_="alert alert-info", role="status")
            return ui.div(ui.p(f"Using {', '.join(self.files())}. ", remove), notice or None)

    def receive(self, files: dict[str, Path]) -> None:
        self.files.set(files)

    def parts(self) -> dict[str, Path]:
        """The main file comes first. Whatever else came with a shapefile is left out."""
        files = self.files()
        main = [name for name in files if len(files) == 1 or name.lower().endswith(".shp")]
        if files and len(main) != 1:
            raise InputError("Choose one file, or all the files of one shapefile.")
        beside = [name for name in files if name.lower().endswith(SHAPEFILE_ENDINGS)]
        return {name: files[name] for name in main + beside}

    @property
    def names(self) -> list[str]:
        """As a command takes them, which would read a leading hyphen as an option."""
        return [f"./{name}" if name.startswith(("-", "~")) else name for name in self.parts()]

    @property
    def name(self) -> str | None:
        return next(iter(self.names), None)


class Collection(Upload):
    """The files of a control where each upload adds to those before it."""

    def receive(self, files: dict[str, Path]) -> None:
        kept = dict(self.files())
        for name, path in files.items():
            # Every draw gives its sheet the same name, so a name does not identify a file.
            while name in kept and not filecmp.cmp(path, kept[name], shallow=False):
                name = f"another-{name}"
            kept[name] = path
        self.files.set(kept)

    def parts(self) -> dict[str, Path]:
        return self.files()


def gathered(uploads: Iterable[Upload], within: Path) -> Path:
    """A new folder that holds the uploads under their own names, and nothing else."""
    folder = Path(tempfile.mkdtemp(dir=within))
    for name, source in (item for upload in uploads for item in upload.parts().items()):
        if (target := folder / name).exists():
            if target.read_bytes() != source.read_bytes():
                raise InputError(f"Two different files are both named {name}. Rename one of them.")
            continue
        try:
            target.hardlink_to(source)
        except OSError:
            shutil.copyfile(source, target)
    return folder
