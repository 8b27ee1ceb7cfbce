"""The schedule as figures: when each vehicle or piece reaches and leaves each resource."""

from collections.abc import Callable
from fractions import Fraction

from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QStackedLayout, QStackedWidget

from taktplan.language import localised, tr
from taktplan.model import Kind, Place, Result
from taktplan.model.editing import edits
from taktplan.reports.loops.route_loads import route_loads
from taktplan.reports.shop.phases import Phase, floor_phases, floor_plan
from taktplan.reports.shop.runs import has_runs
from taktplan.reports.shop.waits import LimitedWait, limited_waits
from taktplan.reports.wording.formatting import time_text
from taktplan_desktop.diagrams.gantt.layout import Stay
from taktplan_desktop.look.colours import route_colours
from taktplan_desktop.state.selection import Selection
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.view_parts.page import Switch, sheet
from taktplan_desktop.view_parts.view import View
from taktplan_desktop.views.timetable.runs import RunsPage
from taktplan_desktop.views.timetable.tasks import TasksPage
from taktplan_desktop.views.timetable.throughput import ThroughputPage
from taktplan_desktop.views.timetable.time_distance import TimeDistancePage
from taktplan_desktop.widgets import basic
from taktplan_desktop.widgets.basic import EmptyView
from taktplan_desktop.widgets.figure_table import Column, FigureTable


class TimetableView(View):
    """The steps' times, with the loops' time-distance diagram or a shop's runs, tasks and load."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self._switch = Switch(
            [
                tr("Runs"),
                tr("Times of steps"),
                tr("Operators"),
                tr("Time-distance"),
                tr("Output and load"),
            ]
        )
        self._switch.setContentsMargins(10, 6, 10, 4)
        self._pages = QStackedWidget()
        self._pages.addWidget(RunsPage(bench))
        self._pages.addWidget(_StepsView(bench))
        self._pages.addWidget(TasksPage(bench))
        self._pages.addWidget(TimeDistancePage(bench))
        self._has_runs: bool | None = None
        self._switch.switched.connect(self._turn_to)
        basic.stack(self, sheet(basic.row(self._switch, None), self._pages))

    def refresh(self) -> None:
        shop = self.document.options.kind is Kind.SHOP
        result, had_runs = self.document.result, self._has_runs
        # While the answer is stale, the page in view stays.
        self._has_runs = has_runs(result) if result and result.schedule else shop and bool(had_runs)
        tended = shop and self.document.plan.active.has_operators
        self._switch.offer([0] * self._has_runs + [1] + [2] * tended + [4 if shop else 3])
        if self._has_runs and not had_runs:
            self._switch.choices[0].trigger()
        self._turn_to(self._switch.current)

    def _turn_to(self, number: int) -> None:
        if number == self._pages.count():
            self._pages.addWidget(ThroughputPage(self.bench))
        self._pages.setCurrentIndex(number)


class _StepsView(View):
    """A row for each step of the current schedule. A stale one is not shown."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self._result: Result | None = None
        self._table: FigureTable[Stay] = FigureTable(tr("Timetable"), multi_select=True)
        self._table.clicked.connect(self._pick)
        self._empty = EmptyView("table")
        self._empty.advice.setText(
            tr("The times of every step appear here once the plan is solved.")
        )
        self._pages = QStackedLayout(self)
        self._pages.addWidget(self._empty)
        self._pages.addWidget(self._table)

    def refresh(self) -> None:
        if (result := self.document.result) is not self._result:
            self._result = result
            routes = result.schedule.routes if result and result.schedule else ()
            rows = [Stay(route, number) for route in routes for number in range(len(route.steps))]
            self._table.show_items(rows, _columns(result) if result else ())
        self._pages.setCurrentWidget(self._table if self._table.items else self._empty)

    def follow_selection(self) -> None:
        selection, rows = self.document.selection, self._table.items
        wanted = set(selection.places or (Place(name, 0) for name in selection.routes))
        current = self._table.currentIndex().row()
        if not wanted:
            self._table.clearSelection()
        elif current < 0 or rows[current].place not in wanted:
            found = (number for number, row in enumerate(rows) if row.place in wanted)
            self._table.selectRow(next(found, -1))

    def _pick(self, index: QModelIndex) -> None:
        self.document.select(Selection(places=(self._table.items[index.row()].place,)))


def _load_columns(result: Result) -> list[Column[Stay]]:
    loads = route_loads(result)

    def containers(row: Stay) -> str:
        load = loads.get(row.route.route)
        count = load.containers[row.number] if load else 0
        return localised(count) if count else ""

    return [Column(tr("Containers"), containers)] if loads else []


def _columns(result: Result) -> list[Column[Stay]]:
    plan, colours = result.lot_plan, route_colours(result.plan)
    ruled = result.schedule if floor_plan(result) else None
    phases = floor_phases(ruled) if ruled else []
    waits = limited_waits(ruled, floor_plan(result)) if ruled else {}

    def times(title: str, time_of: Callable[[Stay], Fraction | None]) -> Column[Stay]:
        def text(row: Stay) -> str:
            time = time_of(row)
            return "" if time is None else time_text(time, plan.notation)

        return Column(title, text)

    def lengths(phase: Phase) -> Column[Stay]:
        return times(phase.title, lambda row: phase.length(row.step) or None)

    def limited(title: str, time_of: Callable[[LimitedWait], Fraction]) -> Column[Stay]:
        figures = {step: time_of(wait) for step, wait in waits.items()}
        return times(title, lambda row: figures.get((row.route.name, row.number)))

    def replaced_time(row: Stay) -> Fraction | None:
        part = edits.route_named(plan, row.route.route)
        step = part.steps[row.number]
        if (entered := step.on(row.step.resource)) is None:
            return None
        time = entered.time
        if result.options.kind is Kind.SHOP:
            time = step.lot_time + (part.lot_size or 1) * time
        return time if time != row.step.time else None

    columns = [
        Column(
            tr("Route"),
            lambda row: row.route.name,
            words=True,
            wide=True,
            colour=lambda row: colours[row.route.route],
        ),
        Column(tr("Resource"), lambda row: row.where, words=True, wide=True),
        times(tr("From"), lambda row: row.step.start),
        times(tr("Until"), lambda row: row.step.end),
        times(tr("Time"), lambda row: row.step.time),
        times(tr("Instead of"), replaced_time),
        times(tr("Every"), lambda row: row.route.cycle_time),
        *map(lengths, phases),
        *_load_columns(result),
    ]
    if waits:
        columns.append(limited(tr("Wait"), lambda wait: wait.time))
        columns.append(limited(Phase.MAX_WAIT.title, lambda wait: wait.allowed))
    return columns
