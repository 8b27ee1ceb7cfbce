"""Arranges the views of an open plan in panes and tabs. A new tab is a line in a table here."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from taktplan.language import tr
from taktplan_desktop.shell.play_bar import PlayBar
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.view_parts.view import Split, Tab, Tabs
from taktplan_desktop.views.summary.findings import FindingsView
from taktplan_desktop.views.summary.verdict import VerdictView
from taktplan_desktop.widgets.basic import stack

PLAN_TABS = (
    Tab(tr("Routes"), "", "editor.view:RouteEditor"),
    Tab(tr("Resources"), "", "editor.view:ResourceEditor"),
)
ANSWER_TABS = (
    Tab(tr("Schedule"), "chart", "schedule.view:GanttView", played=True),
    Tab(tr("Resource graph"), "graph", "graph.view:GraphView", played=True),
    Tab(tr("Timetable"), "table", "timetable.view:TimetableView"),
    Tab(tr("Alternatives"), "alternatives", "alternatives.view:AlternativesView"),
    Tab(tr("What if"), "what-if", "what_if.view:WhatIfView"),
    Tab(tr("Changes"), "rename", "changes.view:ChangesView", concerns=lambda p: bool(p.release)),
)


def workspace(bench: Workbench) -> QWidget:
    """The plan on the left; the verdict, the tabs and the findings on the right."""
    answer = QWidget()
    panes = {_answer_tabs(bench): 480, FindingsView(bench): 120}
    stack(answer, VerdictView(bench), Split(bench, "answer", Qt.Orientation.Vertical, panes))
    document, plan = bench.document, Tabs(bench, PLAN_TABS)
    document.selected.connect(lambda: plan.setCurrentIndex(0) if document.selection.field else None)
    sides = {plan: 400, answer: 880}
    return Split(bench, "workspace", Qt.Orientation.Horizontal, sides)


def _answer_tabs(bench: Workbench) -> QWidget:
    pane, tabs, bar = QWidget(), Tabs(bench, ANSWER_TABS), PlayBar(bench)
    stack(pane, tabs, bar)
    tabs.currentChanged.connect(lambda index: bar.setVisible(ANSWER_TABS[index].played))
    bench.document.opened.connect(lambda: tabs.setCurrentIndex(0))
    return pane
