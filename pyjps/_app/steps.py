"""What happens in one browser tab: each step's uploads, its preview, and its run."""

import secrets
import shutil
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from shiny import Inputs, Outputs, Session, reactive, render, ui

from .._cli.outcome import Outcome
from .._errors import InputError
from . import examples, forms, jobs, layout, previews, views
from .controls import Controls, PageSpelling
from .layout import AUTOMATIC, DOWNLOADS
from .previews import Preview
from .recipes import Options, Recipe, given
from .uploads import Collection, Upload, are_same, gathered, uploaded

Done = tuple[Outcome, Recipe, Path]


_OF_FILE = dict.fromkeys(("sheet", "header_row", "missing", "decimal"), "")
_OF_FILE |= dict.fromkeys(("cell_size", "boundary_layer", "frame_missing", "detection_limit"), "")
_BLANK: dict[str, Any] = _OF_FILE | {"drop_incomplete": False, "as_is": False}
_BLANK_IN_STEP = {
    "plan": _BLANK | dict.fromkeys(("y", "ranks", "set_size", "design"), ""),
    "draw": _BLANK | dict.fromkeys(("rank_by", "by", "column"), "") | {"descending": False},
    "analyse": _BLANK
    | dict.fromkeys(("set_size", "population_size", "sizes"), "")
    | {"design": "jps", "study": "one", "separate": False, "no_qualifier": False},
}
"""The settings that describe one file, as they are before the user fills them in."""


class _Form(dict[str, Any]):
    """It reads a control when that is asked for. With ``keeps``, it then holds that value."""

    def __init__(self, step: "Step", keeps: bool = False) -> None:
        self.step, self.keeps = step, keeps

    def __missing__(self, name: str) -> Any:
        step = self.step
        if name == "roles":
            value: Any = step.chosen_roles()
        elif name == "own_seed":
            value = step.seed
        elif name in step.uploads:
            upload = step.uploads[name]
            value = upload.names if isinstance(upload, Collection) else upload.name
        elif isinstance(value := step.inputs[f"{step.name}_{name}"](), str):
            value = value.strip() if name in _OF_FILE else value
        return self.setdefault(name, value) if self.keeps else value


class Step:
    def __init__(
        self,
        controls: Controls,
        session: Session,
        folder: Path,
        uploads: tuple[str, ...],
        look: Callable[[str, Options], Preview],
    ) -> None:
        """``uploads`` names the controls for files, and ``look`` previews that named ``file``."""
        name, self.spelling = controls.step, PageSpelling(controls)
        self.name, self.session, self.inputs, self.folder = name, session, session.input, folder
        self.uploads = {
            key: (Collection if key == "exclude" else Upload)(f"{name}_{key}", self.inputs, session)
            for key in uploads
        }
        self.to_select: dict[str, str] = {}
        """What was filled in for each list of columns, which the browser may not have yet."""
        self.form, self.started = _Form(self), 0.0
        self.tables_shown = 0
        self.last_table: object = None
        self.seed = secrets.randbelow(10**6)
        """Drawing again, say for other points, must give the sets of the sheet just downloaded."""
        self.previewing = self.preview_of(
            self.uploads["file"], look, sheet="sheet", header_row="header_row"
        )
        self._connect_run()
        self._connect_replacement()
        for kind in DOWNLOADS:
            self._connect_download(kind)

    def preview_of(
        self, upload: Upload, look: Callable[[str, Options], Preview], **reading: str
    ) -> Any:
        """A task that previews an upload whenever it, or the way to read it, changes.

        ``reading`` names the control of each option.
        """

        @reactive.extended_task
        async def task(job: tuple[Path, str, Options] | Exception | None) -> Preview:
            if isinstance(job, Exception):
                raise job
            return await jobs.run(job[0], self.spelling, look, *job[1:]) if job else Preview()

        @reactive.effect
        def _start() -> None:
            options = given({option: self.form[control] for option, control in reading.items()})
            try:
                task(
                    (gathered([upload], self.folder), upload.name, options) if upload.name else None
                )
            except (InputError, OSError) as error:
                task(error)

        return task

    def preview(self, task: Any = None) -> Preview:
        task = task or self.previewing
        return task.value() if task.status() == "success" else Preview()

    def show_preview(self, more: Callable[[Preview], ui.TagChild] = lambda _: None) -> None:
        @self.session.output(id=f"{self.name}_preview", suspend_when_hidden=False)
        @render.ui
        def _preview() -> ui.TagChild:
            if (status := self.previewing.status()) == "error":
                return views.problem(self.previewing.error())
            if status == "running":
                return views.waiting("Reading the file.")
            preview = self.preview()
            with reactive.isolate():
                table = (self.uploads["file"].name, [*preview.columns], preview.roles)
                self.tables_shown += int(table != self.last_table)
                self.last_table = table
                return more(preview) if preview.columns else None

    @property
    def role_prefix(self) -> str:
        """Each table has inputs of its own, so only a file that comes again keeps its roles."""
        return f"role_{self.tables_shown}_"

    def chosen_roles(self) -> dict[str, str]:
        preview = self.preview()
        controls = (self.inputs[f"{self.role_prefix}{j}"] for j in range(len(preview.columns)))
        return {
            name: control() if control.is_set() else preview.roles.get(name, "not used")
            for name, control in zip(preview.columns, controls, strict=True)
        }

    def offer_columns(self, control: str, first: dict[str, str], *tasks: Any) -> None:
        """Keep a list of choices filled with the columns of some previews."""

        @reactive.effect
        def _offer() -> None:
            names = [name for task in tasks or [None] for name in self.preview(task).columns]
            choices = first | {name: name for name in names}
            if names or self.previewing.status() != "running":
                with reactive.isolate():
                    kept = self.to_select.pop(control, self.form[control])
                selected = kept if kept in choices else ""
                ui.update_select(f"{self.name}_{control}", choices=choices, selected=selected)

    def _files(self) -> object:
        return [upload.files() for upload in self.uploads.values()]

    def _connect_run(self) -> None:
        @ui.bind_task_button(button_id=f"{self.name}_go")
        @reactive.extended_task
        async def running(job: tuple[Recipe, Path] | Exception) -> Done:
            if isinstance(job, Exception):
                raise job
            recipe, folder = job
            outcome = await jobs.run(folder, self.spelling, jobs.run_command, recipe.words)
            return outcome, recipe, folder

        self.running = running
        is_asked, is_current = reactive.Value(False), reactive.Value(False)
        last = reactive.Value[tuple[_Form, object] | None](None)
        """The controls that the last run read, and the files that it had."""

        @reactive.effect
        @reactive.event(self.inputs[f"{self.name}_go"])
        def _ask() -> None:
            self.started = time.monotonic()
            is_asked.set(True)

        @reactive.effect(priority=-1)
        def _run_once_previewed() -> None:
            if not is_asked() or self.previewing.status() == "running":
                return
            with reactive.isolate():
                is_asked.set(False)
                is_current.set(True)
                last.set((form := _Form(self, keeps=True), self._files()))
                try:
                    if self.name == "analyse" and self.previewing.status() == "error":
                        raise InputError(str(self.previewing.error()))
                    folder = gathered(self.uploads.values(), self.folder)
                    running((getattr(forms, self.name)(folder, form, self.preview()), folder))
                except (InputError, OSError) as error:
                    running(error)

        @reactive.effect
        @reactive.event(self.uploads["file"].files)
        def _forget() -> None:
            is_current.set(False)

        @self.session.output(id=f"{self.name}_outdated")
        @render.ui
        def _outdated() -> ui.TagChild:
            if not (is_current() and running.status() == "success" and (run := last())):
                return None
            is_same = run[1] == self._files() and all(self.form[k] == v for k, v in run[0].items())
            return None if is_same else views.outdated()

        @self.session.output(id=f"{self.name}_result")
        @render.ui
        def _result() -> ui.TagChild:
            if (status := running.status()) == "running" or is_asked():
                reactive.invalidate_later(1)
                return views.progress(time.monotonic() - self.started)
            if not is_current():
                return views.waiting("Fill in the form, or load an example. Then press its button.")
            if status == "error":
                return views.problem(running.error())
            return views.result(self.name, self.spelling, *running.value()[:2])

    def _connect_replacement(self) -> None:
        """A map, an earlier sheet or a setting goes with its file, since it may be out of sight."""
        main, last = self.uploads["file"], dict[str, Path]()
        others = [upload for upload in self.uploads.values() if upload is not main]

        @reactive.effect(priority=1)
        @reactive.event(self.inputs[f"{self.name}_file"])
        def _clear() -> None:
            if last and not are_same(last, uploaded(self.inputs[f"{self.name}_file"]())):
                self.seed = secrets.randbelow(10**6)
                main.removed.set([name for upload in others for name in upload.files()])
                for upload in others:
                    upload.files.set({})
                self.fill_in(**_BLANK_IN_STEP[self.name])

        @reactive.effect
        def _follow() -> None:
            nonlocal last
            last = main.files() or last
            if any(upload.files() for upload in others):
                main.removed.set([])

    def _connect_download(self, kind: str) -> None:
        @self.session.output(id=f"{self.name}_download_{kind}")
        @render.download_button()
        def _download() -> str:
            _, recipe, folder = self.running.value()
            return str(folder / recipe.downloads[kind])

    def on_example(self, files: dict[str, str], **values: Any) -> None:
        """``files`` has an example file for some uploads, and ``values`` those of some controls."""

        @reactive.effect
        @reactive.event(self.inputs[f"{self.name}_example"])
        async def _load() -> None:
            folder = Path(tempfile.mkdtemp(dir=self.folder))
            if files:
                await jobs.run(folder, self.spelling, examples.write_examples)
            for key, upload in self.uploads.items():
                upload.files.set({files[key]: folder / files[key]} if key in files else {})
            self.fill_in(**_BLANK_IN_STEP[self.name] | values)

    def fill_in(self, **values: Any) -> None:
        """A value for a control that this step lacks has no effect."""
        for name, value in values.items():
            if isinstance(value, dict):
                self.to_select[name] = [*value][-1]
                ui.update_select(f"{self.name}_{name}", choices=value, selected=[*value][-1])
            else:
                self.to_select[name] = value
                self.session.send_input_message(f"{self.name}_{name}", {"value": value})


def connect(inputs: Inputs, outputs: Outputs, session: Session) -> None:
    folder = Path(tempfile.mkdtemp())
    session.on_ended(lambda: shutil.rmtree(folder, ignore_errors=True))
    plan = Step(layout.plan, session, folder, ("file",), previews.of_sample)
    draw = Step(layout.draw, session, folder, ("file", "boundary", "exclude"), previews.of_units)
    analyse = Step(
        layout.analyse, session, folder, ("file", "frame", "boundary"), previews.of_sample
    )

    plan.show_preview()
    for control in ("y", "ranks"):
        plan.offer_columns(control, AUTOMATIC)
    costs = {"measuring_cost": 30, "ranking_cost": 1, "margin": "5%"}
    plan.on_example({}, source="guess", mean=7, sd=1.1, shape="normal", correlation=0.85, **costs)

    @reactive.effect
    def _carry_the_plan_over() -> None:
        if plan.running.status() == "success":
            row = plan.running.value()[0].recommended
            uneven = row["allocation"] if row["design"] == "rss_neyman" else ""
            design = "rss" if row["design"].startswith("rss") else "jps"
            draw.fill_in(n=row["n"], set_size=row["set_size"], design=design, allocation=uneven)

    draw.show_preview()
    by_eye = {"": "A person, by eye"}
    zones = draw.preview_of(draw.uploads["boundary"], previews.of_units, sheet="boundary_layer")
    draw.offer_columns("rank_by", by_eye)
    draw.offer_columns("column", AUTOMATIC)
    draw.offer_columns("by", {"": "(no groups)"}, draw.previewing, zones)
    design = {"n": examples.N, "set_size": examples.SET_SIZE, "design": "jps", "allocation": ""}
    draw.on_example(
        {"file": examples.MAP}, rank_by=by_eye | {examples.BAND: examples.BAND}, **design
    )

    analyse.show_preview(
        lambda preview: views.roles(preview, analyse.chosen_roles(), analyse.role_prefix)
    )
    analyse.on_example(
        {"file": examples.SHEET, "frame": examples.MAP}, study="one", quantity="mean"
    )

    @outputs(suspend_when_hidden=False)
    @render.text
    def analyse_asks_design() -> str:
        return str(not analyse.preview().states_design)

    @reactive.effect
    def _suggest_the_layout() -> None:
        if "group" in analyse.preview().roles.values():
            analyse.fill_in(study="regions")
