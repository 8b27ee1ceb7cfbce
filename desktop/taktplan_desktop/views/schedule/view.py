"""The Schedule tab: the chart with its buttons, in step with the document."""

from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup, QPainter
from PySide6.QtWidgets import QFrame, QPushButton, QStackedLayout, QVBoxLayout

from taktplan.language import tr
from taktplan.model import Code, Finding, Goal, Kind, Place, Result, Schedule
from taktplan_desktop.diagrams.gantt.chart import Chart
from taktplan_desktop.diagrams.gantt.drawing import BarStyles
from taktplan_desktop.diagrams.gantt.layout import Grouping, Layout, layout_of
from taktplan_desktop.diagrams.gantt.navigation import RowScrollBar, bind_keys
from taktplan_desktop.dialogs.given_schedule import dialog
from taktplan_desktop.look.colours import ROUTE_COLOURS
from taktplan_desktop.state.selection import Selection
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.view_parts.view import View
from taktplan_desktop.views.schedule import overlays
from taktplan_desktop.views.schedule.editing import ChartEditing
from taktplan_desktop.widgets.basic import EmptyView, label, own_action, row, stack, tool_button
from taktplan_desktop.widgets.button_row import ButtonRow

_CRITICAL = {
    Kind.LOOPS: (
        Code.TIGHTEST_GAP,
        tr("Tightest gap"),
        tr("Outline the two steps that come closest."),
    ),
    Kind.SHOP: (
        Code.CRITICAL_CIRCUIT,
        tr("Critical steps"),
        tr("Outline the chain of steps that sets the cycle time."),
    ),
}
_OF_YOUR_OWN = {
    Kind.LOOPS: tr("Enter starts of your own…"),
    Kind.SHOP: tr("Enter an order of your own…"),
}


class GanttView(View):
    """Shows the latest schedule. A stale one is faded, and labelled as such."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self.chart = Chart()
        self._result: Result | None = None
        self._grouping = Grouping.RESOURCE
        self._scroll = RowScrollBar(self.chart)
        self._stale = label(tr("Out of date"), "stale")
        self._critical = own_action(self.chart, "", "critical", self._mark, "C")
        self._critical.setCheckable(True)
        self._critical.setChecked(True)
        self._editing = ChartEditing(bench, self.chart)
        self._given = own_action(self.chart, "", "keyboard", self._enter_given, "E")
        tools = self._editing.pin, self._given, self._critical
        self._tools = [tool_button(action, with_text=True) for action in tools]
        self._empty, self._given_instead = EmptyView("chart"), QPushButton()
        self._given_instead.clicked.connect(self._enter_given)
        if isinstance(column := self._empty.layout(), QVBoxLayout):
            column.insertWidget(
                column.count() - 1, self._given_instead, 0, Qt.AlignmentFlag.AlignCenter
            )
        page = QFrame()
        page.setProperty("role", "page")
        stack(page, self._buttons(), row(self.chart, self._scroll), self._editing.hints)
        self._pages = QStackedLayout(self)
        self._pages.addWidget(self._empty)
        self._pages.addWidget(page)
        self.chart.overlays.insert(0, self._draw_cursor)
        self._editing.held_bar.gripped.connect(self._mark)
        bench.playback.moved.connect(self._follow_cursor)

    def begin(self) -> None:
        self.chart.moved_by_hand = False
        self.chart.reveal(0)

    def refresh(self) -> None:
        result = self.document.latest_result
        self._pages.setCurrentIndex(bool(result and result.schedule))
        if result is None:
            self._empty.advice.setText(tr("The schedule appears here once the plan is solved."))
        else:
            self._empty.advice.setText(tr("There is no schedule to draw. See the findings below."))
        self._stale.setVisible(self.document.stale)
        self._suit_kind(self.document.options.kind)
        if result is not self._result:
            self._result = result
            self._lay_out()
        self._mark()
        self._editing.refresh()

    def follow_selection(self) -> None:
        self._mark()
        self._editing.refresh()
        layout, marks = self.chart.bars, self.chart.marks
        if layout is None or marks is None:
            return
        rows = [layout.row_of(stay) for stay in np.flatnonzero(marks.selected).tolist()]
        rows = rows or [n for n, row in enumerate(layout.rows) if row.name in marks.rows]
        in_view = self.chart.frame.rows(layout)
        if rows:
            nearest = next((row for row in rows if row in in_view), rows[0])
            self.chart.reveal(nearest, self.document.selection.at)

    def _buttons(self) -> ButtonRow:
        groupings = (tool_button(action, with_text=True) for action in self._grouping_actions())
        return ButtonRow(
            *groupings,
            None,
            self._stale,
            None,
            *self._tools,
            *map(tool_button, bind_keys(self.chart)),
            margins=(10, 6, 10, 0),
        )

    def _grouping_actions(self) -> list[QAction]:
        group = QActionGroup(self)
        titles = {Grouping.RESOURCE: tr("By resource"), Grouping.ROUTE: tr("By route")}
        for key, (grouping, title) in enumerate(titles.items(), start=1):
            action = own_action(self.chart, title, "", partial(self._group, grouping), str(key))
            action.setCheckable(True)
            action.setChecked(grouping is self._grouping)
            group.addAction(action)
        return group.actions()

    def _suit_kind(self, kind: Kind) -> None:
        title, routes = dialog.TITLES[kind], self.document.plan.active.routes
        complete = bool(routes) and all(route.steps for route in routes)
        self._given.setText(title)
        self._given.setToolTip(tr("Have a schedule of your own checked (E)"))
        # An order says nothing about lots, so it cannot answer a demand. Nor does it say who
        # does a task, or which place a piece takes.
        plan = self.document.plan.active
        offered = self.document.options.goal is not Goal.MEET_DEMAND
        offered &= kind is Kind.LOOPS or not (plan.has_operators or plan.has_places)
        self._given.setEnabled(complete and offered)
        self._tools[1].setVisible(offered)
        self._given_instead.setText(_OF_YOUR_OWN[kind])
        self._given_instead.setVisible(complete and offered)
        self._tools[0].setVisible(kind is Kind.LOOPS)

    def _enter_given(self) -> None:
        dialog.enter_given(self.bench)

    def _group(self, grouping: Grouping) -> None:
        self._grouping = grouping
        self._lay_out()
        self.chart.reveal(0)
        self.follow_selection()

    def _lay_out(self) -> None:
        if (result := self._result) and result.schedule:
            self._show_schedule(result.schedule, result)
            names = (route.name for route in result.schedule.routes)
            self.chart.latest_starts = dict(zip(names, result.latest_starts, strict=False))
            self._scroll.follow_rows()
            _, title, meaning = _CRITICAL[result.options.kind]
            self._critical.setText(title)
            self._critical.setToolTip(meaning)
            self._critical.setEnabled(_critical_finding(result) is not None)

    def _show_schedule(self, schedule: Schedule, result: Result) -> None:
        layout = self.chart.bars
        # A search's last word is often the schedule that it has reported already.
        if layout is None or layout.schedule is not schedule or layout.grouping != self._grouping:
            layout = layout_of(result, self._grouping)
        self.chart.show_layout(layout, result.plan.notation)
        self._scroll.follow_rows()

    def _mark(self) -> None:
        result, layout = self._result, self.chart.bars
        if result and result.schedule and layout:
            stale = self.document.stale
            critical = _critical_finding(result) if self._critical.isChecked() else None
            marks = _marks(layout, result, self.document.selection, critical, stale=stale)
            if move := self._editing.held_bar.move:
                nothing = np.zeros_like(move.carried)
                marks = replace(marks, faded=move.carried, critical=nothing, selected=nothing)
                if layout.grouping is Grouping.RESOURCE and len(move.machines) > 1:
                    marks = replace(marks, rows=frozenset(move.machines))
            self.chart.show_marks(marks, self.bench.theme.colours)

    def _draw_cursor(self, painter: QPainter) -> None:
        time, result = self.bench.playback.time, self.document.result
        if time is not None and result:
            overlays.draw_cursor(painter, self.chart, time, result.plan.active.effective_time_step)

    def _follow_cursor(self) -> None:
        time, layout = self.bench.playback.time, self.chart.bars
        if layout is None or not self.isVisible():
            return
        if time is None and not self.chart.moved_by_hand:
            self.chart.fit()
        elif time is not None and time < layout.horizon and self._editing.held_bar.move is None:
            self.chart.follow(float(time))
        self.chart.viewport().update()


def _critical_finding(result: Result) -> Finding | None:
    code, _, _ = _CRITICAL[result.options.kind]
    return next((finding for finding in result.findings if finding.code == code), None)


def _marks(
    layout: Layout, result: Result, selection: Selection, critical: Finding | None, *, stale: bool
) -> BarStyles:
    routes = {route.name: number for number, route in enumerate(result.plan.routes)}
    colour = layout.by_route(routes) % len(ROUTE_COLOURS)
    nothing = np.zeros(len(layout.stays), np.bool_)
    if stale:
        return BarStyles(colour, ~nothing, nothing, nothing)
    chosen = set(() if selection.places else selection.routes)
    others = layout.by_route({name: name not in chosen for name in routes}).astype(np.bool_)
    loops = result.plan.routes if result.options.kind is Kind.LOOPS else ()
    pins = [Place(route.name, 0) for route in loops if route.start is not None]
    by_resource = layout.grouping is Grouping.RESOURCE
    return BarStyles(
        colour,
        faded=nothing if others.all() else others,
        critical=layout.at_places(critical.places) if critical else nothing,
        selected=layout.at_places(selection.places),
        rows=frozenset(selection.resources if by_resource else chosen),
        pinned=layout.at_places(pins) if pins else None,
        slack=layout.slack(result.latest_starts) if result.latest_starts else None,
        critical_operators=critical.resources if critical else (),
    )
