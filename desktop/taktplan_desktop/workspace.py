"""Where the views of an open plan stand. A new tab is one more line in a table here."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from taktplan_desktop.editor.view import ResourceEditor, RouteEditor
from taktplan_desktop.findings import FindingsView
from taktplan_desktop.gantt.view import GanttView
from taktplan_desktop.language import tr
from taktplan_desktop.timetable import TimetableView
from taktplan_desktop.verdict import VerdictView
from taktplan_desktop.view import Split, Tab, Tabs
from taktplan_desktop.widgets import stack
from taktplan_desktop.workbench import Workbench

PLAN_TABS = (
    Tab(tr("Routes"), "", RouteEditor),
    Tab(tr("Resources"), "", ResourceEditor),
)
ANSWER_TABS = (
    Tab(tr("Schedule"), "chart", GanttView),
    Tab(tr("Timetable"), "table", TimetableView),
)


def workspace(bench: Workbench) -> QWidget:
    """The plan on the left; the verdict, the tabs and the findings on the right."""
    answer = QWidget()
    panes = {Tabs(bench, ANSWER_TABS): 480, FindingsView(bench): 120}
    stack(answer, VerdictView(bench), Split(bench, "answer", Qt.Orientation.Vertical, panes))
    sides = {Tabs(bench, PLAN_TABS): 400, answer: 880}
    return Split(bench, "workspace", Qt.Orientation.Horizontal, sides)
