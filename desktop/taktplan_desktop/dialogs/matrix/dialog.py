"""The base class of the windows in which a matrix is edited."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFrame,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from taktplan.language import localised, tr
from taktplan.model import Plan, Unit
from taktplan_desktop.dialogs.matrix.grid import MatrixTable
from taktplan_desktop.dialogs.matrix.matrix import Matrix
from taktplan_desktop.dialogs.matrix.model import MatrixModel
from taktplan_desktop.look.icons import icon
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.widgets.basic import (
    button_box,
    label,
    own_action,
    picture,
    row,
    stack,
    tool_button,
)

TIMES_ARE_IN = {
    Unit.SECONDS: tr("Times are in seconds."),
    Unit.MINUTES: tr("Times are in minutes."),
    Unit.HOURS: tr("Times are in hours."),
}

_FIRST_SIZE = QSize(860, 580)


class DialogWords(NamedTuple):
    """The `scope` is what a matrix is for, such as a machine. `unused` names an undo step."""

    headline: str
    scope: str
    every: str
    paste_tip: str
    unused: str


class MatrixDialog(QDialog):
    """A matrix for all, and one for each scope. Each edit enters the plan at once.

    A subclass calls `_show_plan` once it is ready.
    """

    def __init__(
        self, bench: Workbench, words: DialogWords, first: Matrix, *extras: QWidget
    ) -> None:
        super().__init__(bench.window)
        self._document, self._words, self._extras = bench.document, words, extras
        self._scopes: list[str | None] = [None]
        self._grid = MatrixTable(MatrixModel(first, bench.theme.colours), bench.document)
        self._scope = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self._scope.setAccessibleName(words.scope.replace("&", ""))
        self._scope.setMaximumWidth(320)
        self._lost_words, self._advice = label(wrap=True), label("", "quiet", wrap=True)
        self._complaint = label("", "error", wrap=True)
        self._lost = self._lost_bar()
        history = self._document.history
        self._undo = own_action(self, tr("Undo"), "undo", history.undo, "Ctrl+Z")
        self._redo = own_action(self, tr("Redo"), "redo", history.redo, "Ctrl+Y", "Ctrl+Shift+Z")
        self.setWindowTitle(first.WORDS.name)
        self.setSizeGripEnabled(True)
        self.resize(_FIRST_SIZE.boundedTo(self.screen().availableSize() * 0.9))
        self._lay_out()
        self._connect()
        self._offer_history()
        self._grid.setFocus()

    def _show_plan(self) -> None:
        """Take the document's plan: call `_list_scopes`, `_say_lost` and `_show_matrix`."""
        raise NotImplementedError

    def _matrix(self, scope: str | None) -> tuple[Matrix, str]:
        """The matrix for a scope, and the advice under it."""
        raise NotImplementedError

    def _without_lost(self) -> Plan:
        """The plan without the times that name what it does not have."""
        raise NotImplementedError

    def _lost_bar(self) -> QFrame:
        remove = QPushButton(tr("&Remove them"))
        remove.clicked.connect(self._remove_lost)
        bar = QFrame()
        bar.setProperty("role", "notice")
        line = row(picture("warning", 20), self._lost_words, remove, margins=(10, 4, 6, 4))
        line.setSpacing(10)
        line.setStretch(1, 1)
        bar.setLayout(line)
        return bar

    def _lay_out(self) -> None:
        title = label(self._words.scope)
        title.setBuddy(self._scope)
        tools = map(tool_button, (self._undo, self._redo))
        choices = row(title, self._scope, *self._extras, None, *tools)
        choices.setSpacing(10)
        paste = QPushButton(icon("sheet"), tr("Paste from a &spreadsheet"))
        paste.setToolTip(self._words.paste_tip)
        paste.clicked.connect(self._grid.paste)
        buttons = button_box(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        body = QWidget()
        stack(body, self._lost, self._grid, self._complaint)
        column = QVBoxLayout(self)
        column.setSpacing(10)
        column.addWidget(label(self._words.headline, "headline"))
        column.addLayout(choices)
        column.addWidget(body, 1)
        column.addWidget(self._advice)
        column.addLayout(row(paste, None, buttons))
        buttons.button(QDialogButtonBox.StandardButton.Close).setDefault(True)

    def _connect(self) -> None:
        for action in self._undo, self._redo:
            action.setShortcutContext(Qt.ShortcutContext.WindowShortcut)
        self._scope.currentIndexChanged.connect(self._show_matrix)
        self._grid.cells.complained.connect(self._complain)
        self._grid.confirmed.connect(self._confirm)
        self._document.changed.connect(self._follow_document)
        # The dialog lingers until the event loop resumes.
        self.finished.connect(lambda: self._document.changed.disconnect(self._follow_document))

    def _follow_document(self) -> None:
        # A new result must not disturb a cell that is being typed in.
        if self._grid.cells.matrix.plan is not self._document.plan:
            self._show_plan()
        self._offer_history()

    def _offer_history(self) -> None:
        history = self._document.history
        for action, step in (self._undo, history.undoText()), (self._redo, history.redoText()):
            action.setEnabled(bool(step))
            action.setToolTip(f"{action.text()}: {step}" if step else action.text())

    def _say_lost(self, warning: str) -> None:
        self._lost.setVisible(bool(warning))
        self._lost_words.setText(warning)

    def _list_scopes(
        self, names: list[str], counts: Mapping[str | None, int], lost: Collection[str]
    ) -> None:
        box = self._scope
        if box.count():
            chosen = self._scopes[box.currentIndex()]
        else:  # At first, one that has times: an import often gives them machine by machine.
            chosen = next((s for s in (None, *names) if counts.get(s) and s not in lost), None)
        self._scopes = [None, *names]
        with QSignalBlocker(box):
            box.clear()
            for scope in self._scopes:
                name, count = scope or self._words.every, counts.get(scope)
                image = icon("warning" * (scope in lost))
                box.addItem(image, f"{name} ({localised(count)})" if count else name)
            box.setCurrentIndex(self._scopes.index(chosen) if chosen in self._scopes else 0)

    def _show_matrix(self) -> None:
        matrix, advice = self._matrix(self._scopes[self._scope.currentIndex()])
        self._grid.show_matrix(matrix)
        self._advice.setText(advice)

    def _remove_lost(self) -> None:
        self._document.edit_plan(self._words.unused, self._without_lost())
        self._grid.setFocus()

    def _complain(self, message: str) -> None:
        self._complaint.setText(message)
        self._complaint.setVisible(bool(message))

    def _confirm(self, news: str) -> None:
        if news:
            self._advice.setText(news)
