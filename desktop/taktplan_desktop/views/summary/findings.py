"""The list of findings. A click on one selects its cells, and some offer a repair."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtWidgets import QHeaderView, QPushButton, QTableWidget, QTableWidgetItem, QWidget

from taktplan.language import tr
from taktplan.model import Code, Finding, InputError, Plan, Repair, Result, Severity
from taktplan.reports.loops.loop_words import repair_sentence
from taktplan.reports.wording.sentences import sentence
from taktplan_desktop.dialogs.changeovers.dialog import edit_changeovers
from taktplan_desktop.look.icons import icon
from taktplan_desktop.state.selection import Selection
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.view_parts.view import View
from taktplan_desktop.widgets.basic import dress_table, label, own_action, row, stack

_CELL_PADDING = 16


class FindingsView(View):
    """The findings of the latest result, problems first. Those of a stale one are greyed out."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self._result: Result | None = None
        self._findings: list[Finding] = []
        self._led_to: Selection | None = None
        self._hint = label("", "quiet")
        self._table = _findings_table()
        self._table.cellClicked.connect(self._lead_to)
        self._table.cellClicked.connect(self._open_editor)
        own_action(self._table, tr("Open"), "", self._open_editor, "Return", "Enter")
        self._table.currentCellChanged.connect(self._lead_to)
        self._table.horizontalHeader().sectionResized.connect(self._table.resizeRowsToContents)
        header = row(label(tr("Findings"), "heading"), self._hint, None, margins=(12, 5, 12, 5))
        header.setSpacing(10)
        stack(self, header, self._table)

    def refresh(self) -> None:
        if self._result is not self.document.latest_result:
            self._result = self.document.latest_result
            self._fill()
        self._table.setEnabled(not self.document.stale)
        if self.document.stale:
            self._hint.setText(tr("Out of date"))
        elif self._findings:
            self._hint.setText(tr("Click one to see where it is."))
        else:
            self._hint.setText(
                tr("Nothing to report.") if self._result else tr("None before solving.")
            )

    def follow_selection(self) -> None:
        """Mark a finding about what is selected: the marked one if it is, or else the first."""
        selection, result = self.document.selection, self.document.result
        numbers = [
            number
            for number, finding in enumerate(self._findings)
            if result and selection.touches(Selection.of_finding(finding, result))
        ]
        if selection != self._led_to and self._table.currentRow() not in numbers:
            with QSignalBlocker(self._table):
                self._table.setCurrentCell(*((numbers[0], 0) if numbers else (-1, -1)))

    def _fill(self) -> None:
        self._findings = []
        self._table.setRowCount(0)
        if result := self._result:
            order = list(Severity)
            self._findings = sorted(result.findings, key=lambda f: order.index(f.severity))
            self._table.setRowCount(len(self._findings))
            for number, finding in enumerate(self._findings):
                text = _text(finding, result.plan)
                self._table.setItem(number, 0, QTableWidgetItem(icon(finding.severity), text))
                if finding.repair:
                    self._table.setCellWidget(number, 1, self._apply_button(finding.repair))
        self._table.setColumnHidden(1, not any(finding.repair for finding in self._findings))
        self._table.resizeRowsToContents()

    def _apply_button(self, repair: Repair) -> QWidget:
        button = QPushButton(tr("Apply"))
        button.clicked.connect(partial(self._apply, repair))
        cell = QWidget()
        cell.setLayout(row(button, margins=(6, 2, 10, 2)))
        self._table.setColumnWidth(1, cell.sizeHint().width() + _CELL_PADDING)
        return cell

    def _apply(self, repair: Repair) -> None:
        document = self.document
        try:
            project = replace(document.project, plan=repair.apply(document.plan))
        except InputError as error:
            self.bench.noticed.emit(str(error))
            return
        if repair.least_gap is not None:
            options = replace(document.options, least_gap=repair.least_gap or None)
            project = replace(project, options=options)
        document.change(tr("Apply repair"), project)

    def _lead_to(self, number: int) -> None:
        if self._result and 0 <= number < len(self._findings):
            self._led_to = Selection.of_finding(self._findings[number], self._result)
            self.document.select(self._led_to)
            self._led_to = None

    def _open_editor(self) -> None:
        """Changeovers have no cell among the routes. Passing by with the arrows opens nothing."""
        number = self._table.currentRow()
        if (
            0 <= number < len(self._findings)
            and self._findings[number].code == Code.CHANGEOVER_UNUSED
        ):
            edit_changeovers(self.bench)


def _text(finding: Finding, plan: Plan) -> str:
    said = sentence(finding, plan)
    if finding.repair is None:
        return said
    return said + "\n" + tr("Repair: {repair}", repair=repair_sentence(finding.repair, plan))


def _findings_table() -> QTableWidget:
    table = QTableWidget(0, 2)
    dress_table(table)
    table.setAccessibleName(tr("Findings"))
    table.setProperty("role", "list")
    table.setWordWrap(True)
    table.setTextElideMode(Qt.TextElideMode.ElideNone)
    table.setShowGrid(False)
    table.setIconSize(QSize(16, 16))
    table.setTabKeyNavigation(False)
    table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
    table.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
    table.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
    table.setVerticalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
    table.setMinimumHeight(32)
    table.verticalHeader().hide()
    table.horizontalHeader().hide()
    table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
    return table
