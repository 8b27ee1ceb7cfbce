"""The state of a bar while it is dragged or moved by keys. Each target is checked."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from taktplan.language import tr
from taktplan.model import Kind, Result
from taktplan.model.editing import edits
from taktplan.solve import verify
from taktplan_desktop.diagrams.gantt.layout import Layout
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.views.schedule.free_starts import FreeStarts
from taktplan_desktop.views.schedule.moves import BarMove, LoopMove, MoveTarget, start_of, with_pin
from taktplan_desktop.views.schedule.step_move import StepMove

_TRIAL_LANE, _BANDS_LANE, _PIN_LANE = "chart-move", "chart-bands", "chart-pin"


class CheckedTarget(NamedTuple):
    """An aim with the checker's verdict on it."""

    aim: MoveTarget
    outcome: Result


class HeldBar(QObject):
    """Tries each aim in the background. The document changes only when a sound move is put down.

    A move that is put down on a clash stays held. `trial` may lag behind `aim`.
    """

    # A move has begun, has got its bands, or has ended.
    gripped = Signal()
    changed = Signal()

    def __init__(self, bench: Workbench, parent: QObject) -> None:
        super().__init__(parent)
        self._bench, self._document, self._tasks = bench, bench.document, bench.tasks
        self.move: BarMove | None = None
        self.aim = MoveTarget()
        self.trial: CheckedTarget | None = None
        # Where the bar began that was picked up, of all its repeats.
        self.origin = 0.0
        self._putting_down = False
        self._wish: Callable[[FreeStarts, Fraction], Fraction] | None = None
        self._document.changed.connect(self._follow_document)
        bench.solving.changed.connect(self._follow_document)

    @property
    def free(self) -> bool:
        """Whether there is a current schedule, and no search that the planner is waiting for."""
        result = self._document.result
        return bool(result and result.schedule) and not self._bench.solving.by_hand

    @property
    def clashing(self) -> bool:
        """Whether the latest trial failed the check."""
        return self.trial is not None and self.trial.outcome.schedule is None

    def take(self, layout: Layout, stay: int, origin: float) -> None:
        """Pick up a bar, if that is allowed: see `free`."""
        self.let_go()
        if not self.free or (result := self._document.result) is None:
            return
        self._bench.solving.abandon()
        kind = LoopMove if result.options.kind is Kind.LOOPS else StepMove
        self.move = move = kind(result, layout, stay)
        self.origin, self.trial = origin, CheckedTarget(MoveTarget(), result)
        if isinstance(move, LoopMove):
            self._tasks.start(
                _BANDS_LANE,
                lambda _: move.find_free_starts(),
                done=partial(self._take_bands, move),
                refused=self._refuse,
            )
        self.gripped.emit()
        self.changed.emit()

    def aim_at(self, aim: MoveTarget) -> None:
        """Hold the bar here."""
        self.aim, self._putting_down, self._wish = aim, False, None
        self._go_on()

    def put_down(self) -> None:
        """Make the move one undo step, as soon as it has passed the check."""
        self._putting_down = True
        self._go_on()

    def leap(self, direction: int) -> None:
        """Hold a loop at the next end of a band, later for 1 and earlier for -1."""
        self._putting_down = False
        self._wish = lambda bands, start: bands.next_end(start, direction)
        self._go_on()

    def put_down_nearby(self) -> None:
        """Put a loop down on the nearest free start."""
        self._wish = FreeStarts.nearest
        self.put_down()

    def let_go(self) -> None:
        """Leave everything as it was."""
        if self.move:
            self._tasks.cancel(_TRIAL_LANE)
            self._tasks.cancel(_BANDS_LANE)
            self.move, self.trial = None, None
            self.aim_at(MoveTarget())
            self.gripped.emit()
            self.changed.emit()

    def pin_and_solve(self) -> None:
        """Pin the held loop where it is held, and look for starts for the others."""
        if isinstance(move := self.move, LoopMove):
            plan = with_pin(move.result.plan, move.route, move.start(self.aim.shift))
            self.let_go()
            self._document.edit_plan(tr("Pin {route}", route=move.route), plan)
            self._bench.solving.start()

    def toggle_pin(self, route: str) -> None:
        """Pin a loop where it stands, or set it free. The schedule stays."""
        result = self._document.result
        if result is None or (schedule := result.schedule) is None:
            return
        self._bench.solving.abandon()
        if edits.route_named(result.plan, route).start is None:
            title, start = tr("Pin {route}", route=route), start_of(result, route)
        else:
            title, start = tr("Unpin {route}", route=route), None
        plan = with_pin(result.plan, route, start)
        self._tasks.start(
            _PIN_LANE,
            lambda _: verify(plan, schedule, result.options, released=result.release),
            done=partial(self._adopt, title, result),
            refused=self._refuse,
        )

    def _go_on(self) -> None:
        move, trial = self.move, self.trial
        if move is None or trial is None:
            return
        if self._wish and isinstance(move, LoopMove):
            # Keys can be quicker than the search for free starts, whose answer leads here again.
            if move.bands is None:
                return
            self.aim = move.aim_at(self._wish(move.bands, move.old_start + self.aim.shift))
            self._wish = None
        aim = self.aim
        if not aim.asks_the_same(trial.aim):
            # One at a time: if each drag replaced the last, a large plan would never answer.
            if not self._tasks.running(_TRIAL_LANE):
                self._tasks.start(
                    _TRIAL_LANE,
                    lambda _: _try(move, aim),
                    done=self._take_trial,
                    refused=self._refuse,
                )
        elif self._putting_down and trial.outcome.schedule:
            self.let_go()
            if trial.outcome.schedule != move.result.schedule:
                self._adopt(move.title(aim), move.result, trial.outcome)
        self.changed.emit()

    def _adopt(self, title: str, before: Result, after: Result) -> None:
        document = self._document
        if document.result is before:
            # The time limit may have been changed since the result was found.
            options = document.options
            if after.options.cycle_time != before.options.cycle_time:
                options = replace(options, cycle_time=after.options.cycle_time)
            project = replace(document.project, plan=after.plan, options=options)
            document.change(title, project, after)

    def _take_trial(self, trial: CheckedTarget) -> None:
        self.trial = trial
        self._go_on()

    def _take_bands(self, move: LoopMove, bands: FreeStarts) -> None:
        move.bands = bands
        self.gripped.emit()
        self._go_on()

    def _refuse(self, message: str) -> None:
        self.let_go()
        self._bench.noticed.emit(message)

    def _follow_document(self) -> None:
        if self.move and (self.move.result is not self._document.result or not self.free):
            self.let_go()


def _try(move: BarMove, aim: MoveTarget) -> CheckedTarget:
    return CheckedTarget(aim, move.result if aim.asks_the_same(MoveTarget()) else move.outcome(aim))
