"""Arranges the views of an open plan in panes and tabs."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QWidget

from taktplan.language import tr
from taktplan_desktop.shell import navigation
from taktplan_desktop.shell.play_bar import PlayBar
from taktplan_desktop.shell.tabs import ANSWER_TABS, FINDINGS_KEY, PLAN_TABS
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.view_parts.view import Split, Tabs, with_keys
from taktplan_desktop.views.summary.findings import FindingsView
from taktplan_desktop.views.summary.verdict import VerdictView
from taktplan_desktop.widgets.basic import stack


def workspace(bench: Workbench) -> QWidget:
    """The plan on the left; the verdict, the tabs and the findings on the right."""
    answer = QWidget()
    panes = {_answer_tabs(bench): 480, _findings(bench): 120}
    stack(answer, VerdictView(bench), Split(bench, "answer", Qt.Orientation.Vertical, panes))
    document, plan = bench.document, Tabs(bench, PLAN_TABS)
    document.selected.connect(lambda: plan.setCurrentIndex(0) if document.selection.field else None)
    sides = {plan: 400, answer: 880}
    return Split(bench, "workspace", Qt.Orientation.Horizontal, sides)


def _answer_tabs(bench: Workbench) -> QWidget:
    pane, tabs, bar = QWidget(), Tabs(bench, ANSWER_TABS), PlayBar(bench)
    tabs.setObjectName(navigation.ANSWERS)
    stack(pane, tabs, bar)
    tabs.currentChanged.connect(lambda index: bar.setVisible(ANSWER_TABS[index].played))
    bench.document.opened.connect(lambda: tabs.setCurrentIndex(0))
    return pane


def _findings(bench: Workbench) -> QWidget:
    pane = FindingsView(bench)
    pane.setObjectName(navigation.FINDINGS)
    for heading in pane.findChildren(QLabel):
        heading.setToolTip(with_keys(tr("Findings"), FINDINGS_KEY))
    return pane
