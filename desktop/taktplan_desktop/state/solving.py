"""Solve and Stop, and solving small plans again after each edit."""

from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

from taktplan.language import tr
from taktplan.model import Options, Plan, Progress, Release, Result, Status, ranking
from taktplan.solve import solve
from taktplan.solve.after_edit import result_after_edit
from taktplan_desktop.services.preferences import Preferences
from taktplan_desktop.services.tasks import Tasks
from taktplan_desktop.state.document import Document, against_release
from taktplan_desktop.wording import goals

LANE = "solve"
CARRY_LANE = "carry"

_SMALL_PLAN_STEPS = 300
_AUTOMATIC_SECONDS = 2.0
_TYPING_PAUSE_MS = 350


class Sample(NamedTuple):
    """The best value and the bound at one moment of a search."""

    seconds: float
    value: Fraction | int
    bound: Fraction | None


class Solving(QObject):
    """Runs the search for the document's plan, and gives the document each better result.

    `refusal` says why the plan cannot be solved as it stands, and `trace` how the search went.
    """

    changed = Signal()

    def __init__(self, document: Document, tasks: Tasks, preferences: Preferences) -> None:
        super().__init__(document)
        self._document, self._tasks, self._preferences = document, tasks, preferences
        self.progress = Progress(0.0, None)
        self.time_limit = 0.0
        self.trace: list[Sample] = []
        self._traced_cycles: int | None = None
        self.refusal = ""
        self._asked: tuple[Plan, Options] | None = None
        self._released: Release | None = None
        self._by_hand = False
        self._seen: Result | None = None
        self._found: Result | None = None
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._pause.timeout.connect(self._solve_by_itself)
        document.opened.connect(self._begin_afresh)
        document.edited.connect(self._follow_edit)
        document.changed.connect(self._note_result)
        tasks.ended.connect(self._follow_lane)

    @property
    def running(self) -> bool:
        """Whether a search is under way."""
        return self._tasks.running(LANE)

    @property
    def due(self) -> bool:
        """Whether a search will start by itself in a moment."""
        return self._pause.isActive()

    @property
    def by_hand(self) -> bool:
        """Whether a search is under way that the planner asked for."""
        return self.running and self._by_hand

    @property
    def automatic(self) -> bool:
        """Whether small plans are solved after each edit."""
        return self._preferences.flag("auto-solve", default=True)

    def toggle_automatic(self) -> None:
        """Switch solving after each edit on or off."""
        self._preferences.remember("auto-solve", not self.automatic)
        self._pause.stop()
        self._solve_by_itself()
        self.changed.emit()

    def start(self) -> None:
        """Search for as long as the time limit allows."""
        self._start(self._document.options, by_hand=True)

    def stop(self) -> None:
        """End the search and keep the best so far."""
        self._tasks.stop(LANE)

    def abandon(self) -> None:
        """End the search at once, so that the schedule on show stays as it is."""
        if self.running:
            self._tasks.cancel(LANE)
            self.changed.emit()

    def _start(self, options: Options, *, by_hand: bool) -> None:
        plan, known = self._document.plan, self._document.known
        self._released = release = self._document.release
        self._reset()
        self._asked, self._by_hand = (plan, options), by_hand
        self.time_limit = options.time_limit
        self._tasks.start(
            LANE,
            lambda job: solve(
                plan, options, known=known, released=release, stop=job.stopped, progress=job.report
            ),
            done=self._finish,
            progress=self._follow_search,
            refused=self._refuse,
        )
        self.changed.emit()

    def _reset(self) -> None:
        self._pause.stop()
        self._tasks.cancel(LANE)
        self.progress, self.trace, self.refusal = Progress(0.0, None), [], ""
        self._asked = None

    def _begin_afresh(self) -> None:
        self._reset()
        self._carry_over()
        self._solve_by_itself()
        self.changed.emit()

    def _note_result(self) -> None:
        self._seen = self._document.latest_result

    def _follow_lane(self, lane: str) -> None:
        if lane == LANE:
            self.changed.emit()

    def _follow_edit(self) -> None:
        document = self._document
        # A schedule that the planner has made or chosen must not be replaced by the search's.
        goes_on = document.latest_result is self._seen and document.release == self._released
        asked = self._asked if goes_on else None
        if asked and goals.same_question(*asked, document.plan, document.options):
            return
        self._reset()
        self._carry_over()
        if self._wanted():
            self._pause.start()
        self.changed.emit()

    def _carry_over(self) -> None:
        """Find out whether the stale result still holds, as it does after a change of name."""
        document = self._document
        result, plan = document.latest_result, document.plan
        release = document.release
        self._tasks.cancel(CARRY_LANE)
        if result and document.stale and goals.same_goal(result.options, document.options):
            self._tasks.start(
                CARRY_LANE, lambda _: _carried(result, plan, release), done=self._take_carried
            )

    def _take_carried(self, result: Result | None) -> None:
        held = self._document.result
        if result and not (held and ranking.beats(held, result)):
            self._pause.stop()
            self._document.show(result, worth_saving=False)
            self.changed.emit()

    def _wanted(self) -> bool:
        unanswered = not self.running and not self._document.result
        return self.automatic and unanswered and _is_small(self._document)

    def _solve_by_itself(self) -> None:
        if self._wanted():
            options = self._document.options
            limit = min(options.time_limit, _AUTOMATIC_SECONDS)
            self._start(replace(options, time_limit=limit), by_hand=False)

    def _follow_search(self, progress: Progress) -> None:
        improved = progress.best is not self.progress.best
        self.progress = progress
        if progress.best and improved:
            self._take(progress.best)
        self.changed.emit()

    def _finish(self, result: Result) -> None:
        self.progress = Progress(result.seconds, result)
        self._take(result)

    def _take(self, result: Result) -> None:
        if (value := ranking.value(result)) is not None:
            if result.cycles != self._traced_cycles:
                # Pallets at one number of cycles say nothing about those at another.
                self.trace, self._traced_cycles = [], result.cycles
            self.trace.append(Sample(result.seconds, value, ranking.bound(result)))
        held = self._document.result
        # A second search that is stopped early must not cost the first one's better schedule.
        if held and ranking.beats(held, result):
            return
        if held is None or held.schedule is None or held is self._found:
            self._found = result
            self._document.show(result, worth_saving=self._by_hand)
        elif ranking.beats(result, held):
            # Seen already, so that this step does not end the search as the planner's own would.
            self._found = self._seen = result
            self._document.change(tr("Solve"), self._document.project, result)
        else:
            self._document.show(_with_proof(held, result), worth_saving=self._by_hand)

    def _refuse(self, message: str) -> None:
        self.refusal = message


def _carried(result: Result, plan: Plan, release: Release | None) -> Result | None:
    carried = result_after_edit(result, plan)
    if carried is None or carried.release == release:
        return carried
    # Another resource typed into a step looks like a new name, but the release does not follow.
    judged = against_release(carried, release)
    return judged if judged.schedule else None


def _with_proof(held: Result, tie: Result) -> Result:
    """The held schedule, with what the search has proved of one that is just as good."""
    proof = held if held.status is Status.OPTIMAL else tie
    return replace(
        held,
        options=tie.options,
        status=proof.status,
        lower_bound=proof.lower_bound,
        upper_bound=proof.upper_bound,
        seconds=tie.seconds,
    )


def _is_small(document: Document) -> bool:
    """Whether the plan is complete, and small enough to solve without being asked."""
    kind = document.options.kind
    sizes = [len(route.steps) * route.copies(kind) for route in document.plan.active.routes]
    return bool(sizes) and all(sizes) and sum(sizes) <= _SMALL_PLAN_STEPS
