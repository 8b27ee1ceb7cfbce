"""The dialog in which the planner has given starts or a given order checked."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QApplication,
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from taktplan.language import tr, tr_in
from taktplan.model import Goal, InputError, Kind, Result, Severity
from taktplan.reports.wording.sentences import sentence, verdict
from taktplan_desktop.dialogs.given_schedule import given_order, given_starts
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.widgets import messages
from taktplan_desktop.widgets.basic import button_box, dress_table, finish_typing, label, own_action
from taktplan_desktop.wording.values import clipboard_rows, is_blank

TITLES = {Kind.LOOPS: tr("Enter starts"), Kind.SHOP: tr("Enter an order")}

_LANE = "given"
_MOST_FAULTS = 3
_MOST_ROWS_AT_FIRST = 10
_HEADINGS = {
    Kind.LOOPS: (tr("Route"), tr("Start")),
    Kind.SHOP: (tr("Machine"), tr_in("sequence", "Order")),
}
_ADVICE = {
    Kind.LOOPS: tr("Type when each route begins its first step, like 90, 1.5 or 1:30."),
    Kind.SHOP: tr(
        "List each machine's parts in order, with commas between them. The chart then shows the "
        "shortest cycle, batch after batch, with each step's earliest and latest start."
    ),
}


def enter_given(bench: Workbench) -> None:
    """Ask for starts or an order. If they pass the check, they become the schedule."""
    finish_typing(bench.window)
    if bench.document.options.goal is Goal.MEET_DEMAND:
        # The order would be timed for the quantities as entered, and not for the demand's lots.
        advice = tr("Drag the lots in the chart, or enter lot sizes and choose another goal.")
        messages.tell(bench.window, tr("An order cannot be typed for a demand."), advice, "note")
        return
    messages.run(_GivenDialog(bench))
    bench.tasks.cancel(_LANE)


class _GivenDialog(QDialog):
    """Stays open, and says why, until what is typed can run."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench.window)
        self._bench, document = bench, bench.document
        self._kind, result = document.options.kind, document.result
        self._schedule = result.schedule if result else None
        lines = given_starts.start_lines if self._kind is Kind.LOOPS else given_order.order_lines
        self._table = _Lines(_HEADINGS[self._kind], lines(document.plan, self._schedule))
        self._fitted = QCheckBox(tr("Keep the fitted times of the present schedule"))
        self._fitted.setChecked(bool(result and result.time_change))
        self._problem = label("", "error", wrap=True)
        buttons = button_box(QDialogButtonBox.StandardButton.Cancel)
        check = buttons.addButton(tr_in("verb", "Check"), QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self._check)
        buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        column.setSpacing(10)
        advice = label(_ADVICE[self._kind], wrap=True)
        for part in advice, self._table, self._fitted, self._problem, buttons:
            column.addWidget(part)
        check.setDefault(True)
        self._fitted.setVisible(self._fitted.isChecked())
        self._problem.hide()
        self.setWindowTitle(TITLES[self._kind])
        rows = min(self._table.rowCount(), _MOST_ROWS_AT_FIRST)
        self.resize(600, 190 + rows * self._table.verticalHeader().defaultSectionSize())

    def _check(self) -> None:
        finish_typing(self)
        plan, options = self._bench.document.plan, self._bench.document.options
        if self._kind is Kind.LOOPS:
            times_of = self._schedule if self._fitted.isChecked() else None
            check = partial(given_starts.check_starts, plan, options, self._table.lines(), times_of)
        else:
            lines = self._table.lines()
            check = partial(given_order.check_order, plan, options, lines, self._schedule)
        self._bench.tasks.start(_LANE, lambda _: check(), done=self._judge, refused=self._object)

    def _judge(self, result: Result) -> None:
        if result.schedule is None:
            self._object(_faults_text(result))
            return
        document = self._bench.document
        project = replace(document.project, options=result.options)
        document.change(TITLES[self._kind], project, result)
        self.accept()

    def _object(self, message: str) -> None:
        self._problem.setText(message)
        self._problem.show()
        self._table.setFocus()


class _Lines(QTableWidget):
    """Names, each with a text to edit. A spreadsheet's rows can be pasted."""

    def __init__(self, headings: tuple[str, str], lines: Mapping[str, str]) -> None:
        super().__init__(len(lines), 2)
        dress_table(self)
        self._names = list(lines)
        self.setAccessibleName(headings[1])
        self.setHorizontalHeaderLabels(headings)
        self.horizontalHeader().setStretchLastSection(True)
        self.horizontalHeader().setDefaultAlignment(
            Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
        )
        self.verticalHeader().hide()
        self.setTabKeyNavigation(False)
        for number, (name, text) in enumerate(lines.items()):
            title = QTableWidgetItem(name)
            title.setFlags(Qt.ItemFlag.ItemIsEnabled)
            self.setItem(number, 0, title)
            self.setItem(number, 1, QTableWidgetItem(text))
        self.setColumnWidth(0, min(max(self.sizeHintForColumn(0) + 16, 110), 260))
        self.setCurrentCell(0, 1)
        own_action(self, tr("Paste"), "", self._paste, "Ctrl+V")

    def lines(self) -> dict[str, str]:
        """Each name with its text as it stands."""
        return {name: self.model().index(n, 1).data() for n, name in enumerate(self._names)}

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # The Enter that ends a cell must not press Check as well.
        if self.state() is not self.State.EditingState:
            super().keyPressEvent(event)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, hint)
        if hint is QAbstractItemDelegate.EndEditHint.SubmitModelCache:
            self.setCurrentCell(min(self.currentRow() + 1, self.rowCount() - 1), 1)

    def _paste(self) -> None:
        try:
            rows = clipboard_rows(QApplication.clipboard().text())
        except InputError:
            QApplication.beep()
            return
        for number, cells in zip(range(self.currentRow(), self.rowCount()), rows, strict=False):
            if is_blank(cells):
                continue
            # The names may have been copied along.
            values = cells[1:] if cells[0] == self._names[number] and cells[1:] else cells
            self.setItem(number, 1, QTableWidgetItem(", ".join(filter(None, values))))


def _faults_text(result: Result) -> str:
    faults = [finding for finding in result.findings if finding.severity is Severity.PROBLEM]
    lines = [verdict(result), *(sentence(f, result.plan) for f in faults[:_MOST_FAULTS])]
    if len(faults) > _MOST_FAULTS:
        lines.append(tr("There are more problems than these."))
    return "\n".join(lines)
