"""The New, Open, Import and Close commands, which ask before unsaved work is lost."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QApplication, QWidget

from taktplan.files import ReadOptions
from taktplan.files.tables.preview import Preview
from taktplan.language import tr
from taktplan.model import Goal, Kind, Options, Plan, Project, Result, Route, Unit
from taktplan.model.options import USUAL_GOAL
from taktplan_desktop.importing import sources
from taktplan_desktop.importing.dialog import ask_how_to_read
from taktplan_desktop.importing.likely_kind import kind_by_rules
from taktplan_desktop.importing.wording import SPREADSHEETS
from taktplan_desktop.look.theme import Theme
from taktplan_desktop.services.examples import Example
from taktplan_desktop.services.preferences import Preferences
from taktplan_desktop.services.tasks import Tasks
from taktplan_desktop.state import opening
from taktplan_desktop.state.document import Document
from taktplan_desktop.state.opening import Opened
from taktplan_desktop.state.saving import Saving
from taktplan_desktop.widgets import file_dialogs, messages
from taktplan_desktop.widgets.working_time import with_working_time
from taktplan_desktop.wording.routes import has_demand, new_route_name

T = TypeVar("T")

LANE = "open"

_PLANS = tr("Projects and spreadsheets (*.takt *.xlsx *.xls *.ods *.csv *.tsv *.txt)")
_USUAL_UNIT = {Kind.LOOPS: Unit.SECONDS, Kind.SHOP: Unit.MINUTES}


def new_project(goal: Goal, unit: Unit | None = None) -> Project:
    """A plan with one empty route, in this unit or else in the usual one for the goal."""
    route = Route(new_route_name(Plan(()), goal.kind), ())
    return Project(Plan((route,), unit=unit or _USUAL_UNIT[goal.kind]), Options(goal))


class ProjectFiles(QObject):
    """Brings projects into the document. The open plan stays until the new one has proved sound."""

    noticed = Signal(str)

    def __init__(
        self,
        window: QWidget,
        document: Document,
        tasks: Tasks,
        preferences: Preferences,
        theme: Theme,
    ) -> None:
        super().__init__(document)
        self._window, self._document, self._tasks = window, document, tasks
        self._preferences, self._theme = preferences, theme
        self.saving = Saving(window, document, preferences, self._revert)
        tasks.ended.connect(self._rest_cursor)

    def new(self, goal: Goal) -> None:
        """Begin a plan with one empty route."""
        self.adopt(new_project(goal))

    def open_example(self, example: Example) -> None:
        """Open a copy of an example."""
        self.adopt(example.project())

    def choose_file(self) -> None:
        """Ask for a file and open it."""
        self._choose(tr("Open"), _PLANS)

    def choose_spreadsheet(self) -> None:
        """Ask for a route table and open it."""
        self._choose(tr("Import a spreadsheet"), SPREADSHEETS)

    def open(self, path: Path) -> None:
        """Open a project, or show the preview of a table."""
        self._open(path, self.take)

    def import_cells(self, text: str) -> None:
        """Show the preview of cells that were copied from a spreadsheet."""
        if not text.strip():
            how = tr("Copy the routes with their headings in your spreadsheet, and try again.")
            messages.tell(self._window, tr("There are no cells on the clipboard."), how)
            return
        source = sources.of_cells(text)
        self.load(
            lambda: source.read(ReadOptions()),
            partial(self._import, source, unsaved=True),
            partial(messages.tell, self._window, tr("The cells could not be read.")),
        )

    def load(
        self, read: Callable[[], T], done: Callable[[T], object], refused: Callable[[str], None]
    ) -> None:
        """Read in the background, in place of whatever else was about to be opened."""

        def arrive(found: T) -> None:
            if QApplication.activeModalWidget():
                # The dialog is about the open plan, so the next one waits in its lane.
                self._tasks.start(LANE, lambda _: found, done=arrive)
            else:
                self._rest_cursor()
                done(found)

        self._window.setCursor(Qt.CursorShape.BusyCursor)
        self._tasks.start(LANE, lambda _: read(), done=arrive, refused=refused)

    def adopt(self, project: Project, result: Result | None = None) -> bool:
        """Open a project that belongs to no file. False if called off."""
        return self.take(Opened(project, result))

    def take(self, opened: Opened) -> bool:
        """Make a project the open one, asking for whatever is missing. False if called off."""
        project = opened.project
        if project.options is None:
            likely = kind_by_rules(project.plan) or Kind.LOOPS
            if (answer := messages.ask_kind(self._window, project.plan.unit, likely)) is None:
                return False
            kind, unit = answer
            plan = replace(project.plan, unit=unit)
            project = replace(project, plan=plan, options=Options(USUAL_GOAL[kind]))
        return self.saving.may_leave() and self._hold(replace(opened, project=project))

    def close(self) -> None:
        """Return to the start page."""
        if self.saving.may_leave():
            self._call_off()
            self._document.close()

    def _choose(self, title: str, file_type: str) -> None:
        folder = self._preferences.recent_folder
        if path := file_dialogs.ask_source(self._window, title, folder, file_type):
            self.open(path)

    def _open(self, path: Path, take: Callable[[Opened], bool]) -> None:
        def arrive(found: Opened | Preview) -> None:
            source = sources.of_file(path)
            if self._import(source, found) if isinstance(found, Preview) else take(found):
                self._preferences.note_recent(path)

        self.load(partial(opening.read, path), arrive, partial(self._not_opened, path))

    def _revert(self, path: Path) -> None:
        self._open(path, self._hold)

    def _import(self, source: sources.Source, preview: Preview, *, unsaved: bool = False) -> bool:
        project = ask_how_to_read(self._window, self._tasks, self._theme.colours, source, preview)
        return project is not None and self.take(Opened(self._for_demand(project), unsaved=unsaved))

    def _for_demand(self, project: Project) -> Project:
        """A shop that comes with a demand is there to meet it, which takes a working time."""
        plan, options = project.plan, project.options
        if not (options and options.kind is Kind.SHOP and has_demand(plan)):
            return project
        if plan.working_time is None:
            plan = with_working_time(self._window, plan)
        return replace(project, plan=plan, options=Options(Goal.MEET_DEMAND))

    def _hold(self, opened: Opened) -> bool:
        self._call_off()
        self._document.open(
            opened.project, opened.result, opened.path, opened.revision, unsaved=opened.unsaved
        )
        if opened.warning:
            self.noticed.emit(opened.warning)
        return True

    def _call_off(self) -> None:
        self._tasks.cancel(LANE)
        self._rest_cursor()

    def _rest_cursor(self) -> None:
        if not self._tasks.running(LANE):
            self._window.unsetCursor()

    def _not_opened(self, path: Path, message: str) -> None:
        if not path.exists():
            self._preferences.note_recent(path, exists=False)
        messages.tell(self._window, tr("The file could not be opened."), message)
