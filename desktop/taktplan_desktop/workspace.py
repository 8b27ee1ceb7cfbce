"""Where the views of an open plan stand. A new tab is one more line in a table here."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from taktplan_desktop.alternatives.view import AlternativesView
from taktplan_desktop.editor.view import ResourceEditor, RouteEditor
from taktplan_desktop.findings import FindingsView
from taktplan_desktop.gantt.view import GanttView
from taktplan_desktop.graph.view import GraphView
from taktplan_desktop.language import tr
from taktplan_desktop.play_bar import PlayBar
from taktplan_desktop.timetable import TimetableView
from taktplan_desktop.verdict import VerdictView
from taktplan_desktop.view import Split, Tab, Tabs
from taktplan_desktop.what_if.view import WhatIfView
from taktplan_desktop.widgets import stack
from taktplan_desktop.workbench import Workbench

PLAN_TABS = (
    Tab(tr("Routes"), "", RouteEditor),
    Tab(tr("Resources"), "", ResourceEditor),
)
ANSWER_TABS = (
    Tab(tr("Schedule"), "chart", GanttView),
    Tab(tr("Resource graph"), "graph", GraphView),
    Tab(tr("Timetable"), "table", TimetableView),
    Tab(tr("Alternatives"), "alternatives", AlternativesView),
    Tab(tr("What if"), "what-if", WhatIfView),
)
# The views that show the time cursor, and so have the play bar under them.
PLAYED = (GanttView, GraphView)


def workspace(bench: Workbench) -> QWidget:
    """The plan on the left; the verdict, the tabs and the findings on the right."""
    answer = QWidget()
    panes = {_answer_tabs(bench): 480, FindingsView(bench): 120}
    stack(answer, VerdictView(bench), Split(bench, "answer", Qt.Orientation.Vertical, panes))
    sides = {Tabs(bench, PLAN_TABS): 400, answer: 880}
    return Split(bench, "workspace", Qt.Orientation.Horizontal, sides)


def _answer_tabs(bench: Workbench) -> QWidget:
    pane, tabs, bar = QWidget(), Tabs(bench, ANSWER_TABS), PlayBar(bench)
    stack(pane, tabs, bar)
    tabs.currentChanged.connect(lambda index: bar.setVisible(ANSWER_TABS[index].build in PLAYED))
    return pane
