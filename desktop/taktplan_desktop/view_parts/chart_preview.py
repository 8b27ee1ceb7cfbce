"""A small read-only Gantt chart."""

from functools import partial

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QStackedLayout, QWidget

from taktplan.language import tr
from taktplan.model import Plan, Result, Schedule
from taktplan_desktop.diagrams.gantt.chart import Chart
from taktplan_desktop.diagrams.gantt.drawing import BarStyles
from taktplan_desktop.diagrams.gantt.layout import Grouping, Layout, layout_of
from taktplan_desktop.diagrams.gantt.navigation import RowScrollBar, bind_keys
from taktplan_desktop.look.colours import ROUTE_COLOURS
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.widgets.basic import EmptyView, row

# A larger schedule is laid out in the background.
_QUICK_STEPS = 1000


class ChartPreview(QWidget):
    """A chart with the usual wheel and keys, and a scroll bar when its rows overflow."""

    drawn = Signal()

    def __init__(self, bench: Workbench, name: str, chart: Chart | None = None) -> None:
        super().__init__()
        self._bench, self._lane = bench, f"preview-{id(self)}"
        self.chart = chart or Chart()
        self.chart.setAccessibleName(name)
        self.result: Result | None = None
        self._scroll = RowScrollBar(self.chart)
        self._empty = EmptyView("chart")
        bars = QWidget()
        bars.setLayout(row(self.chart, self._scroll))
        self._faces = QStackedLayout(self)
        self._faces.addWidget(self._empty)
        self._faces.addWidget(bars)
        bind_keys(self.chart)
        bench.theme.changed.connect(self._recolour)

    def show_result(self, result: Result | None, advice: str = "") -> None:
        """Draw a result's schedule by resource, or else give the advice."""
        before, self.result = self.result, result
        if result is None or result.schedule is None:
            self._bench.tasks.cancel(self._lane)
            self._say(advice or tr("Click a row to see its schedule."))
        elif result is not before:
            if before is None or before.plan is not result.plan:
                self.chart.moved_by_hand = False
            self._lay_out(result, result.schedule)

    def show_layout(self, layout: Layout, plan: Plan, *, faded: bool = False) -> None:
        """Draw any bars, in the colours of the plan's routes."""
        numbers = {route.name: n % len(ROUTE_COLOURS) for n, route in enumerate(plan.routes)}
        nothing = np.zeros(len(layout.stays), np.bool_)
        marks = BarStyles(layout.by_route(numbers), nothing | faded, nothing, nothing)
        self._faces.setCurrentIndex(1)
        self.chart.show_layout(layout, plan.notation)
        self.chart.show_marks(marks, self._bench.theme.colours)
        self._scroll.follow_rows()
        self.drawn.emit()

    @property
    def span(self) -> float:
        """How much time the chart shows at first, or 0 if it shows nothing."""
        return self.chart.bars.first_span if self.chart.bars and self._faces.currentIndex() else 0

    def _lay_out(self, result: Result, schedule: Schedule) -> None:
        make = partial(layout_of, result, Grouping.RESOURCE)
        show = partial(self.show_layout, plan=result.plan)
        self._bench.tasks.cancel(self._lane)
        if sum(len(route.steps) for route in schedule.routes) <= _QUICK_STEPS:
            show(make())
        else:
            self._say(tr("Drawing…"))
            self._bench.tasks.start(self._lane, lambda _: make(), done=show)

    def _say(self, advice: str) -> None:
        self._empty.advice.setText(advice)
        self._faces.setCurrentIndex(0)

    def _recolour(self) -> None:
        if self.chart.marks:
            self.chart.show_marks(self.chart.marks, self._bench.theme.colours)
