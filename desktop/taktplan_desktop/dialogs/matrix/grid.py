"""The table in which a matrix is edited."""

from collections.abc import Callable
from itertools import product

from PySide6.QtCore import QAbstractItemModel, QSize, Qt, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QLineEdit, QTableView, QWidget

from taktplan.language import tr, tr_count
from taktplan.model import InputError, Plan, limits
from taktplan_desktop.dialogs.matrix.clipboard import copied, filled, pasted
from taktplan_desktop.dialogs.matrix.matrix import Cell, Matrix
from taktplan_desktop.dialogs.matrix.model import MatrixModel, RefusedCell
from taktplan_desktop.state.document import Document
from taktplan_desktop.widgets.basic import (
    Index,
    cell_alignment,
    label,
    own_action,
)
from taktplan_desktop.widgets.spreadsheet import CellEditor, Spreadsheet, copy_cells
from taktplan_desktop.wording.values import clipboard_rows

_Cursor = QTableView.CursorAction
_MOVES: dict[int, QTableView.CursorAction] = {
    Qt.Key.Key_Return: _Cursor.MoveDown,
    Qt.Key.Key_Enter: _Cursor.MoveDown,
    Qt.Key.Key_Tab: _Cursor.MoveNext,
    Qt.Key.Key_Backtab: _Cursor.MovePrevious,
}
_LEAST_CHARACTERS, _MOST_CHARACTERS = 8, 16
_ICON_AND_MARGINS = 40


class MatrixTable(Spreadsheet[MatrixModel]):
    """Each gesture is one undo step of the document."""

    confirmed = Signal(str)

    def __init__(self, model: MatrixModel, document: Document) -> None:
        # First, because setting up the table already calls `updateGeometries`.
        self._corner = label(tr("From ↓  To →"), "caption")
        super().__init__(model, _Editor(self.write))
        self._document = document
        self._corner.setParent(self)
        self._corner.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._corner.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setAccessibleName(model.matrix.WORDS.name)
        self.setCornerButtonEnabled(True)
        self.setTabKeyNavigation(False)
        own_action(self, tr("Cut"), "", self.cut, "Ctrl+X")
        own_action(self, tr("Copy"), "", self.copy, "Ctrl+C")
        own_action(self, tr("Paste"), "", self.paste, "Ctrl+V")
        own_action(self, tr("Clear"), "delete", self.delete, "Del")
        for header in self.horizontalHeader(), self.verticalHeader():
            header.setTextElideMode(Qt.TextElideMode.ElideMiddle)
            header.setDefaultAlignment(cell_alignment(words=True))
            header.setIconSize(QSize(14, 14))

    def show_matrix(self, matrix: Matrix) -> None:
        """Take the next matrix, with the cursor as near as can be to where it was."""
        here, last = self.currentIndex(), len(matrix.names) - 1
        row, column = (here.row(), here.column()) if here.isValid() else (0, 1)
        self.cells.show(matrix)
        if not self.currentIndex().isValid():
            self.go_to(min(row, last), min(column, last))
        metrics = self.fontMetrics()
        least, most = (
            n * metrics.averageCharWidth() for n in (_LEAST_CHARACTERS, _MOST_CHARACTERS)
        )
        widest = max(map(metrics.horizontalAdvance, matrix.names), default=0)
        self.horizontalHeader().setDefaultSectionSize(
            min(max(widest, least), most) + _ICON_AND_MARGINS
        )
        self.verticalHeader().setFixedWidth(min(max(widest, least), 2 * most) + _ICON_AND_MARGINS)

    def write(self, cell: Cell, text: str) -> None:
        """Type into a cell, and into all that are selected with it."""

        def edited() -> Plan:
            selected = self._selected()
            cells = [cell, *selected - {cell}] if cell in selected else [cell]
            return filled(self.cells.matrix, cells, text)

        if why := self._apply(self.cells.matrix.WORDS.edit, edited):
            self.cells.mark(RefusedCell(cell, text, why))

    def copy(self) -> None:
        """Put the selected cells on the clipboard."""
        try:
            cells = self._selected()
        except InputError as error:
            self.cells.complained.emit(str(error))
            return
        if cells:
            rows, columns = (sorted(set(each)) for each in zip(*cells, strict=True))
            copy_cells(copied(self.cells.matrix, rows, columns))

    def cut(self) -> None:
        """Copy, then empty."""
        self.copy()
        self.delete()

    def paste(self) -> None:
        """Take the clipboard's cells."""
        # A full matrix takes seconds to read.
        QGuiApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
        try:
            block = clipboard_rows(QGuiApplication.clipboard().text())
            plan, news = pasted(self.cells.matrix, block, self._selected())
        except InputError as error:
            self.cells.complained.emit(str(error))
            return
        finally:
            QGuiApplication.restoreOverrideCursor()
        self._apply(self.cells.matrix.WORDS.paste, lambda: plan)
        self.confirmed.emit(news)

    def delete(self) -> None:
        """Take back a refused cell, or else empty the selected ones."""
        if self.cells.refused:
            self.cells.drop_draft()
        else:
            matrix = self.cells.matrix
            self._apply(matrix.WORDS.clear, lambda: filled(matrix, self._selected(), ""))

    def updateGeometries(self) -> None:
        super().updateGeometries()
        self._corner.resize(self.verticalHeader().width(), self.horizontalHeader().height())

    def _selected(self) -> set[Cell]:
        blocks = self.blocks
        if sum(block.width() * block.height() for block in blocks) > limits.CHANGEOVERS:
            raise InputError(
                tr_count(
                    "Select at most {count} cell.",
                    "Select at most {count} cells.",
                    limits.CHANGEOVERS,
                )
            )
        return {
            cell
            for b in blocks
            for cell in product(range(b.top(), b.bottom() + 1), range(b.left(), b.right() + 1))
        }

    def _apply(self, step: str, edit: Callable[[], Plan]) -> str:
        """Make an edit one undo step. If it is refused, complain and return why."""
        if isinstance(plan := self.cells.attempt(edit), InputError):
            return str(plan)
        self.cells.drop_draft()
        self._document.edit_plan(step, plan)
        return ""

    def move_on(self, key: int) -> None:
        if not self.cells.error_in(self.currentIndex()):
            there = self.moveCursor(_MOVES[key], Qt.KeyboardModifier.NoModifier)
            self.go_to(there.row(), there.column())


class _Editor(CellEditor):
    def __init__(self, write: Callable[[Cell, str], None]) -> None:
        super().__init__()
        self._write = write

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, QLineEdit) and editor.isModified():
            self._write((index.row(), index.column()), editor.text())
