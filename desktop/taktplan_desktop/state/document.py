"""The open project, its result and its history. Views read it, and change it only through here."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from taktplan.language import tr
from taktplan.model import Goal, Kind, Options, Plan, Project, Release, Result, Schedule
from taktplan.model.editing.release_edits import release_after_edit
from taktplan.model.releases import Copies, by_route, frozen_routes, unchanged
from taktplan.reports.wording.formatting import names_text
from taktplan.solve import restore
from taktplan_desktop.state.selection import Selection
from taktplan_desktop.wording.goals import same_question

_UNDO_STEPS = 500
_NO_PROJECT = Project(Plan(()))
_NO_OPTIONS = Options(Goal.NO_WAIT)


class _State(NamedTuple):
    project: Project
    result: Result | None


class Document(QObject):
    """A frozen project with the latest result. Undo swaps both, so a schedule comes back too.

    `changed` follows every other signal except `selected` and `refused`; most views need no more.
    """

    opened = Signal()
    edited = Signal()
    changed = Signal()
    selected = Signal()
    refused = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.history = QUndoStack(self, undoLimit=_UNDO_STEPS)
        self.history.indexChanged.connect(self.changed)
        self.path: Path | None = None
        self.revision: str | None = None
        self.selection = Selection()
        self._state = _State(_NO_PROJECT, None)
        self._stale = False
        self._unsaved = False
        self._filed: Schedule | None = None
        self._once_released: list[Schedule] = []

    @property
    def is_open(self) -> bool:
        """False while the start page shows."""
        return self.project is not _NO_PROJECT

    @property
    def project(self) -> Project:
        """The project as edited. `to_save` adds the latest schedule."""
        return self._state.project

    @property
    def plan(self) -> Plan:
        """The plan as edited."""
        return self.project.plan

    @property
    def options(self) -> Options:
        """The goal and the effort."""
        return self.project.options or _NO_OPTIONS

    @property
    def release(self) -> Release | None:
        """The schedule that is in force on the floor."""
        return self.project.release

    @property
    def frozen(self) -> Mapping[str, Copies]:
        """What each frozen route is held to."""
        return self._frozen_in(self.plan, self.release)

    @property
    def title(self) -> str:
        """What to call the project."""
        return self.path.stem if self.path else self.plan.name or tr("New plan")

    @property
    def result(self) -> Result | None:
        """The answer to the plan and goal as they stand. Print, export and build on only this."""
        return None if self._stale else self._state.result

    @property
    def latest_result(self) -> Result | None:
        """The last answer even if it is `stale`, for views that mark it as such."""
        return self._state.result

    @property
    def known(self) -> tuple[Schedule, ...]:
        """The latest schedule and the kept ones, for a solve to start from."""
        return self.to_save().known

    @property
    def stale(self) -> bool:
        """Whether the plan or the goal has changed since the latest result."""
        return self._stale

    @property
    def modified(self) -> bool:
        """Whether closing would lose work."""
        file_is_behind = self.path is not None and self._unfiled
        return self._unsaved or file_is_behind or not self.history.isClean()

    @property
    def _unfiled(self) -> bool:
        schedule = self.result.schedule if self.result else None
        return schedule is not None and schedule is not self._filed

    def open(
        self,
        project: Project,
        result: Result | None,
        path: Path | None,
        revision: str | None = None,
        *,
        unsaved: bool = False,
    ) -> None:
        """Begin afresh with this project, which came from this `revision` of its file."""
        self.path, self.revision = path, revision
        self.selection, self._unsaved = Selection(), unsaved
        self._filed = result.schedule if result and path else None
        self._once_released = []
        self._hold(_State(project, result))
        self.history.blockSignals(True)
        self.history.clear()
        self.history.blockSignals(False)
        self.opened.emit()
        self.changed.emit()

    def close(self) -> None:
        """Hold no project."""
        self.open(_NO_PROJECT, None, None)

    def change(
        self, label: str, project: Project, result: Result | None = None, *, renames: bool = False
    ) -> None:
        """Make one undo step. Give a checked `result` if the gesture yields a schedule as well.

        A schedule that moves a frozen route is `refused`, with the reason. If the step
        `renames`, a later release follows the names when the step is undone.
        """
        if result and (moved := self._frozen_but_moved(project, result)):
            words = tr(
                "This schedule cannot be taken. It moves what is frozen: {routes}.",
                routes=names_text(moved),
            )
            self.refused.emit(words)
        elif result or project != self.project:
            result = result and against_release(result, project.release)
            state = _State(project, result or self.latest_result)
            swap = partial(self._swap, of_result=bool(result), renames=renames)
            self.history.push(_Swap(label, swap, state))

    def put_in_force(self, project: Project, result: Result) -> None:
        """Take the project with its next release. This is no undo step: people work to it."""
        self._once_released += [self.release.schedule] if self.release else []
        self._hold(_State(project, against_release(result, project.release)))
        self._unsaved = True
        self.edited.emit()
        self.changed.emit()

    def edit_plan(self, label: str, plan: Plan) -> None:
        """Make another plan one undo step."""
        self.change(label, replace(self.project, plan=plan))

    def edit_options(self, label: str, options: Options) -> None:
        """Make other options one undo step."""
        self.change(label, replace(self.project, options=options))

    def show(self, result: Result, *, worth_saving: bool = True) -> None:
        """Take a checked result, unless it answers a plan or goal that has since changed."""
        if _answers(result, self.project):
            self._hold(_State(self.project, result))
            self._unsaved |= worth_saving and result.schedule is not None
            self.changed.emit()

    def select(self, selection: Selection) -> None:
        """Point at something in every view."""
        if selection != self.selection:
            self.selection = selection
            self.selected.emit()

    def to_save(self) -> Project:
        """The project with the latest schedule, which carries the plan that it was made for."""
        if self.latest_result is None:
            return self.project
        schedules = self.project.with_result(self.latest_result).schedules
        return replace(self.project, schedules=schedules)

    def mark_handed_out(self) -> None:
        """Note that the schedule is printed or exported, so that losing it would lose work."""
        self._unsaved |= self._unfiled
        self.changed.emit()

    def mark_saved(self, path: Path, revision: str, result: Result | None) -> None:
        """Note that the file now holds the project with this result."""
        self.path, self.revision = path, revision
        self._unsaved &= result is not self.latest_result
        self._filed = result.schedule if result else None
        self.history.setClean()
        self.changed.emit()

    def _frozen_but_moved(self, project: Project, result: Result) -> list[str]:
        if result.schedule is None or result.options.kind is not Kind.LOOPS:
            return []
        new, frozen = by_route(result.schedule), self._frozen_in(result.plan, project.release)
        return [name for name, old in frozen.items() if not unchanged(old, new[name])]

    def _frozen_in(self, plan: Plan, release: Release | None) -> Mapping[str, Copies]:
        return frozen_routes(plan, release.schedule if release else next(iter(self.known), None))

    def _with_release(self, state: _State, *, renames: bool) -> _State:
        """A state from before the latest release, with that release and those that it replaced."""
        now, (then, result) = self.project, state
        if now.release is None or (then.release and then.release.number >= now.release.number):
            return state
        release, superseded = (
            release_after_edit(each, now.plan, then.plan) if renames else each
            for each in (now.release, now.superseded)
        )
        there = [saved.schedule for saved in then.schedules if saved.name]
        missing = [each for each in self._once_released if each not in there]
        schedules = (
            *then.schedules,
            *(s for s in now.schedules if s.name and s.schedule in missing),
        )
        if result and result.schedule and _answers(result, then):
            judged = against_release(result, release)
            result = judged if judged.schedule else result
        project = replace(then, release=release, superseded=superseded, schedules=schedules)
        return _State(project, result)

    def _swap(self, state: _State, *, of_result: bool, renames: bool) -> _State:
        state = self._with_release(state, renames=renames)
        left, project = self._state, state.project
        # Undoing a change of time limit, say, must not cost the schedule that was found since.
        if not of_result and left.result and _answers(left.result, project):
            state = _State(project, left.result)
        self._hold(state)
        self.edited.emit()
        return left

    def _hold(self, state: _State) -> None:
        self._state = state
        self._stale = bool(state.result and not _answers(state.result, state.project))


def against_release(result: Result, release: Release | None) -> Result:
    """The result as judged against this release. It has no schedule if a frozen route moves."""
    if result.release == release:
        return result
    saved = Project(result.plan).with_result(result).current
    return restore(saved, released=release) if saved else replace(result, release=release)


def _answers(result: Result, project: Project) -> bool:
    options = project.options or _NO_OPTIONS
    is_same = same_question(result.plan, result.options, project.plan, options)
    return is_same and result.release == project.release


class _Swap(QUndoCommand):
    """Holds whichever state the document does not."""

    def __init__(self, label: str, swap: Callable[[_State], _State], state: _State) -> None:
        super().__init__(label)
        self._swap, self._state = swap, state

    def redo(self) -> None:
        self._state = self._swap(self._state)

    def undo(self) -> None:
        self.redo()
