"""New, open, save and close, with the questions that keep work from being lost."""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QWidget

from taktplan.files import read_project, save_project
from taktplan.model import InputError, Kind, Options, Plan, Project, Result, Route, Unit
from taktplan.solve import restore
from taktplan_desktop import dialogs
from taktplan_desktop.document import Document
from taktplan_desktop.examples import Example
from taktplan_desktop.goals import USUAL_GOAL
from taktplan_desktop.language import tr
from taktplan_desktop.preferences import Preferences
from taktplan_desktop.tasks import Tasks
from taktplan_desktop.widgets import finish_typing

LANE = "open"
SUFFIX = ".takt"

_PROJECTS = tr("Taktplan projects (*.takt)")
_SPREADSHEETS = tr("Spreadsheets (*.xlsx *.xls *.ods *.csv *.tsv *.txt)")
_PLANS = tr("Projects and spreadsheets (*.takt *.xlsx *.xls *.ods *.csv *.tsv *.txt)")
_ALL_FILES = tr("All files (*)")
_NEW_PLANS = {
    Kind.LOOPS: Plan((Route(tr("Train 1"), ()),), unit=Unit.SECONDS),
    Kind.SHOP: Plan((Route(tr("Part 1"), ()),), unit=Unit.MINUTES),
}


class Filing:
    """Moves projects between files and the document."""

    def __init__(
        self, window: QWidget, document: Document, tasks: Tasks, preferences: Preferences
    ) -> None:
        self._window, self._document = window, document
        self._tasks, self._preferences = tasks, preferences
        tasks.ended.connect(self._rest_cursor)

    def new(self, kind: Kind) -> None:
        """Begin a plan with one empty route."""
        self.adopt(Project(_NEW_PLANS[kind], Options(USUAL_GOAL[kind])))

    def open_example(self, example: Example) -> None:
        """Open a copy of an example."""
        self.adopt(example.project())

    def choose_file(self) -> None:
        """Ask for a file and open it."""
        self._choose(tr("Open"), _PLANS)

    def choose_spreadsheet(self) -> None:
        """Ask for a route table and open it."""
        self._choose(tr("Import a spreadsheet"), _SPREADSHEETS)

    def open(self, path: Path) -> None:
        """Read a file in the background. The open plan stays until the new one has proved sound."""
        self._window.setCursor(Qt.CursorShape.BusyCursor)
        self._tasks.start(
            LANE,
            lambda _: _read(path),
            done=partial(self._opened, path),
            refused=partial(self._not_opened, path),
        )

    def adopt(
        self, project: Project, result: Result | None = None, path: Path | None = None
    ) -> bool:
        """Make a project the open one, asking for whatever is missing. False if called off."""
        if project.options is None:
            if (answer := dialogs.ask_kind(self._window, project.plan.unit)) is None:
                return False
            kind, unit = answer
            plan = replace(project.plan, unit=unit)
            project = replace(project, plan=plan, options=Options(USUAL_GOAL[kind]))
        if not self.may_leave():
            return False
        self._tasks.cancel(LANE)
        self._rest_cursor()
        self._document.open(project, result, path)
        return True

    def close(self) -> None:
        """Return to the start page."""
        if self.may_leave():
            self._document.close()

    def may_leave(self) -> bool:
        """Offer to save unsaved work. False if the planner would rather stay."""
        finish_typing(self._window)
        if not self._document.modified:
            return True
        save = dialogs.ask_to_save(self._window, self._document.title)
        return self.save() if save else save is not None

    def save(self) -> bool:
        """Save to the project's file, or ask for one. False if nothing was saved."""
        return self._save_to(self._document.path) if self._document.path else self.save_as()

    def save_as(self) -> bool:
        """Ask for a file and save to it. False if nothing was saved."""
        name = re.sub(r'[<>:"/\\|?*]', "_", self._document.title) + SUFFIX
        dialog = self._file_dialog(tr("Save as"), [_PROJECTS])
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(SUFFIX)
        dialog.selectFile(name)
        if (path := _chosen(dialog)) is None:
            return False
        if path.suffix.lower() != SUFFIX:
            # Qt takes the "2" of "Line 1.2" for a suffix, and so has not asked about this file.
            path = path.with_name(path.name + SUFFIX)
            if path.exists() and not dialogs.ask_to_replace(self._window, path.name):
                return False
        return self._save_to(path)

    def _save_to(self, path: Path) -> bool:
        finish_typing(self._window)
        try:
            save_project(self._document.to_save(), path)
        except InputError as error:
            dialogs.tell(self._window, tr("The plan was not saved."), str(error))
            return False
        self._document.mark_saved(path)
        self._preferences.note_recent(path)
        return True

    def _choose(self, title: str, files: str) -> None:
        dialog = self._file_dialog(title, [files, _ALL_FILES])
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        if path := _chosen(dialog):
            self.open(path)

    def _file_dialog(self, title: str, filters: list[str]) -> QFileDialog:
        recent = self._preferences.recent_files
        dialog = QFileDialog(self._window, title, str(recent[0].parent if recent else Path.home()))
        dialog.setNameFilters(filters)
        return dialog

    def _rest_cursor(self) -> None:
        if not self._tasks.running(LANE):
            self._window.unsetCursor()

    def _opened(self, path: Path, read: tuple[Project, Result | None]) -> None:
        project, result = read
        # Save must never overwrite the spreadsheet that a plan came from.
        is_project = path.suffix.lower() == SUFFIX
        if self.adopt(project, result, path if is_project else None):
            self._preferences.note_recent(path)

    def _not_opened(self, path: Path, message: str) -> None:
        if not path.exists():
            self._preferences.note_recent(path, exists=False)
        dialogs.tell(self._window, tr("The file could not be opened."), message)


def _read(path: Path) -> tuple[Project, Result | None]:
    project = read_project(path)
    if not project.plan.name and path.suffix.lower() != SUFFIX:
        project = replace(project, plan=replace(project.plan, name=path.stem))
    return project, restore(project.current) if project.current else None


def _chosen(dialog: QFileDialog) -> Path | None:
    return Path(dialog.selectedFiles()[0]) if dialogs.run(dialog) else None
