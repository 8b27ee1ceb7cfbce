"""What if a vehicle is late: who waits, how it ends, and when the route could start safely."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QPushButton, QWidget

from taktplan.language import tr
from taktplan.model import Kind, Result
from taktplan.model.answers.loop_answers import Wait
from taktplan.reports.wording.formatting import time_text
from taktplan_desktop.diagrams.gantt.layout import Stay
from taktplan_desktop.look.colours import route_colours
from taktplan_desktop.state.adopt_schedule import adopt, is_current
from taktplan_desktop.state.selection import Selection
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.view_parts.background_query import BackgroundQuery
from taktplan_desktop.view_parts.chart_preview import ChartPreview
from taktplan_desktop.view_parts.page import Page
from taktplan_desktop.view_parts.view import Split
from taktplan_desktop.views.what_if.delay_form import DelayForm
from taktplan_desktop.views.what_if.disruption import (
    Disruption,
    disrupt,
    outcome,
    restart_text,
    vehicles,
)
from taktplan_desktop.views.what_if.spread_chart import SpreadChart
from taktplan_desktop.widgets.banner import Banner
from taktplan_desktop.widgets.figure_table import Column, FigureTable
from taktplan_desktop.wording.key_figures import NOTHING
from taktplan_desktop.wording.status import StatusText

# Most answers come sooner, and blanking the last one would make the slider flicker.
_PATIENCE_MS = 200


class DelaysPage(Page):
    """The question, its answer, the chart, and tables of the vehicles and of their waits."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench, "what-if", Kind.LOOPS)
        self._disruption: BackgroundQuery[Disruption] = self.query("delay")
        self._shown: Disruption | None = None
        self._followed = Selection()
        self._form = DelayForm()
        self._restart = QPushButton(tr("Use this start"))
        self._restart.setToolTip(tr("Move the route to its next safe start in the timetable."))
        self._banner = Banner(self._restart)
        self._preview = ChartPreview(bench, tr("Spread of waiting"), SpreadChart())
        self._vehicles: FigureTable[int] = FigureTable(tr("Vehicles"))
        self._waits: FigureTable[Wait] = FigureTable(tr("Waits"))
        sides: dict[QWidget, int] = {self._vehicles: 340, self._waits: 540}
        panes = {self._preview: 200, Split(bench, "waits", Qt.Orientation.Horizontal, sides): 135}
        self._answer = Split(bench, "delay", Qt.Orientation.Vertical, panes)
        policy = self._answer.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self._answer.setSizePolicy(policy)
        self.set_content(self._form, self._banner, self._answer)
        self._patience = QTimer(self, singleShot=True, interval=_PATIENCE_MS)
        self._connect()

    def _connect(self) -> None:
        self._patience.timeout.connect(self._say_busy)
        self._form.changed.connect(self.refresh)
        self._restart.clicked.connect(self._use_safe_start)
        self._vehicles.chosen.connect(self._pick_vehicle)
        self._waits.chosen.connect(self._reveal)
        self._preview.chart.picked.connect(self._pick_stay)

    def begin(self) -> None:
        self._form.forget()
        self._preview.chart.moved_by_hand = False

    def fill(self) -> bool:
        result = self.document.result
        if result is None or result.schedule is None or self.searching:
            self._disruption.drop()
            self.placeholder.say(tr("Once the plan is solved, you can try a delay here."))
            return False
        self._form.show_result(result)
        if (delay := self._form.read()) is None:
            self._disruption.drop()
            self._withhold(StatusText("note", tr("Mend the time above to see what follows."), ""))
            return True
        asked = replace(result, options=self.document.options)
        found = self._disruption.ask((asked, delay), lambda job: disrupt(asked, delay, job.stopped))
        self._show(found) if found else self._await(result)
        return True

    def follow_selection(self) -> None:
        if self.document.selection != self._followed and self.document.result:
            self._followed = self.document.selection
            self._form.follow(self._followed)

    def _await(self, result: Result) -> None:
        if not self._disruption.running:
            self._withhold(
                StatusText("problem", tr("This cannot be tried."), self._disruption.refusal)
            )
        elif self._shown is None or self._shown.result.schedule is not result.schedule:
            self._say_busy()
        elif not self._patience.isActive():
            self._patience.start()

    def _say_busy(self) -> None:
        self._withhold(StatusText("busy", tr("Simulating…"), ""))

    def _withhold(self, status: StatusText) -> None:
        self._patience.stop()
        self._banner.say(status)
        self._restart.hide()
        self._answer.hide()

    def _show(self, found: Disruption) -> None:
        self._patience.stop()
        ending = outcome(found)
        self._banner.say(ending._replace(detail=f"{ending.detail} {restart_text(found)}".strip()))
        moved = found.restart.result if found.restart else None
        self._restart.setVisible(
            bool(moved and moved.schedule and not is_current(self.bench, moved))
        )
        self._answer.show()
        if found is not self._shown:
            self._shown, late, rows = found, found.aftermath.vehicle, found.layout.row_named
            self._preview.show_layout(found.layout, found.result.plan, faded=True)
            self._preview.chart.reveal(rows[late])
            self._vehicles.show_items(
                [found.numbers[name] for name in rows], _vehicle_columns(found)
            )
            self._vehicles.mark(lambda number: number == found.numbers[late])
            self._waits.show_items(found.aftermath.waits, _wait_columns(found.result))

    def _pick_vehicle(self, number: int) -> None:
        if self._shown:
            route = vehicles(self._shown.result)[number].route
            self._form.point_at(number)
            self.document.select(Selection(routes=(route,)))

    def _pick_stay(self, stay: Stay | None) -> None:
        if stay and self._shown:
            self._form.point_at(self._shown.numbers[stay.route.name], stay.number)
            self.document.select(Selection(places=(stay.place,)))

    def _reveal(self, wait: Wait) -> None:
        if self._shown:
            self._preview.chart.reveal(self._shown.layout.row_named[wait.vehicle], wait.start)

    def _use_safe_start(self) -> None:
        if (found := self._disruption.answer) and found.restart:
            adopt(self.bench, tr("Use the next safe start"), found.restart.result)


def _vehicle_columns(found: Disruption) -> Sequence[Column[int]]:
    result, waited = found.result, found.aftermath.waited
    fleet, colours = vehicles(result), route_colours(result.plan)

    def text(time: Fraction | None, otherwise: str) -> str:
        return otherwise if time is None else time_text(time, result.plan.notation)

    return (
        Column(
            tr("Vehicle"),
            lambda n: fleet[n].name,
            words=True,
            colour=lambda n: colours[fleet[n].route],
        ),
        Column(
            tr("May run late"),
            lambda n: text(result.allowed_delays[n], tr("No limit")),
            meaning=tr("How late it may run, while the others keep time, before anybody waits."),
        ),
        Column(tr("Waits in all"), lambda n: text(waited[n] or None, NOTHING)),
    )


def _wait_columns(result: Result) -> Sequence[Column[Wait]]:
    notation = result.plan.notation

    def length(wait: Wait) -> str:
        return tr("No end") if wait.end is None else time_text(wait.end - wait.start, notation)

    return (
        Column(tr("When"), lambda wait: time_text(wait.start, notation)),
        Column(tr("Who"), lambda wait: wait.vehicle, words=True),
        Column(tr("Waits"), length),
        Column(tr("Stands on"), lambda wait: wait.holds, words=True),
        Column(tr("Wants to enter"), lambda wait: wait.wants, words=True),
        Column(tr("Held up by"), lambda wait: wait.blocker, words=True),
    )
