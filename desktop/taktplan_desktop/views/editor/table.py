"""The editor's table: keys, clipboard and row commands for routes, steps or resources."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

from PySide6.QtCore import (
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    Qt,
    Signal,
)
from PySide6.QtGui import QGuiApplication, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QTableView

from taktplan.language import tr
from taktplan.model import Plan
from taktplan_desktop.views.editor.cell_editor import SheetCellEditor
from taktplan_desktop.views.editor.sheet import MARKS, ListSheet
from taktplan_desktop.views.editor.sheet_model import MARK_WIDTH, SheetModel
from taktplan_desktop.widgets.basic import Index
from taktplan_desktop.widgets.spreadsheet import ENTER_KEYS, Spreadsheet, copy_cells
from taktplan_desktop.wording.values import TICK, YES, clipboard_rows

_Cursor: TypeAlias = QTableView.CursorAction
_LEAST_NAME_CHARACTERS = 13
_ROOMY_NAME_CHARACTERS = 24
_ROOMY_FIGURE_CHARACTERS = 8


class SheetTable(Spreadsheet[SheetModel]):
    """Turns keys and gestures into edits of its model's sheet."""

    picked = Signal()
    # The row whose cell Enter has finished, once the cursor has moved on.
    entered_row = Signal(int)
    # A field that the details pane should open.
    field_wanted = Signal(str)

    def __init__(self, model: SheetModel) -> None:
        super().__init__(model, SheetCellEditor(model, self._rows_with))
        self._following = False
        self.verticalHeader().setSectionsMovable(isinstance(model.sheet, ListSheet))
        self.verticalHeader().sectionMoved.connect(self._row_dragged)
        self.verticalScrollBar().valueChanged.connect(self.fit_columns)
        self.selectionModel().selectionChanged.connect(self.pick)
        self.clicked.connect(self.pick)
        self.doubleClicked.connect(self._open_marks)

    @property
    def _names_selected(self) -> bool:
        return any(block.left() == 0 for block in self.blocks)

    @property
    def rows(self) -> list[int]:
        """The selected rows that hold an item."""
        spans = (range(r.top(), r.bottom() + 1) for r in self.blocks)
        return sorted({row for span in spans for row in span if not self.cells.is_blank(row)})

    @property
    def rows_or_blank(self) -> tuple[int, ...]:
        """The selected rows. The row for a new item counts if it is the only one."""
        return tuple(self.rows or [block.top() for block in self.blocks[:1]])

    def pick(self) -> None:
        """Tell the other views what is selected here."""
        if not self._following:
            self.picked.emit()

    def follow(self, rows: Sequence[int]) -> None:
        """Select rows because another view has, without telling the others in turn."""
        if sorted(rows) != self.rows:
            self._following = True
            self.select_rows(rows)
            self._following = False

    def select_rows(self, rows: Sequence[int]) -> None:
        """Select whole rows, with the cursor in the first."""
        selection, last = QItemSelection(), self.cells.columnCount() - 1
        for row in rows:
            selection.select(self.cells.index(row, 0), self.cells.index(row, last))
        flag = QItemSelectionModel.SelectionFlag
        if rows:
            self.selectionModel().setCurrentIndex(self.cells.index(rows[0], 0), flag.NoUpdate)
        self.selectionModel().select(selection, flag.ClearAndSelect)

    def fit_columns(self) -> None:
        """Make figures as wide as those in sight need, and give the rest to the names."""
        top, height = max(self.rowAt(0), 0), self.verticalHeader().defaultSectionSize()
        rows = range(self.cells.rowCount())[top : top + self.height() // height + 1]
        character, whole = self.fontMetrics().averageCharWidth(), self.viewport().width()
        shown = [n for n in range(1, self.cells.columnCount()) if not self.isColumnHidden(n)]
        tight = [self._needed_width(column, rows) for column in shown]
        roomy = [max(width, _ROOMY_FIGURE_CHARACTERS * character) for width in tight]
        widths = roomy if whole - sum(roomy) >= _ROOMY_NAME_CHARACTERS * character else tight
        for column, width in zip(shown, widths, strict=True):
            self.setColumnWidth(column, width)
        self.setColumnWidth(0, max(whole - sum(widths), _LEAST_NAME_CHARACTERS * character))

    def _needed_width(self, column: int, rows: Sequence[int]) -> int:
        metrics = self.fontMetrics()
        if self.cells.sheet.columns[column] is MARKS:
            widths = (MARK_WIDTH * len(self.cells.marks(row)) for row in rows)
        else:
            widths = (metrics.horizontalAdvance(self.cells.shown(row, column)) for row in rows)
        margin = metrics.averageCharWidth() * (7 if self.cells.is_wrong(column) else 3)
        return max(max(widths, default=0) + margin, self.horizontalHeader().sectionSizeHint(column))

    def copy(self) -> None:
        """Put the selected cells on the clipboard."""
        if rows := self.rows:
            columns = [edge for block in self.blocks for edge in (block.left(), block.right())]
            copy_cells(self.cells.sheet.copy(rows, columns))

    def cut(self) -> None:
        """Copy, then delete. Nothing is deleted that the clipboard does not hold."""
        sheet, rows = self.cells.sheet, self.rows
        self.copy()
        if self.cells.draft or not (rows and self._names_selected and isinstance(sheet, ListSheet)):
            self.delete()
        elif block := sheet.whole_rows(rows):
            copy_cells(block)
            self.remove_rows()
        else:
            self.cells.complained.emit(
                tr("Copied without its steps, so the route stays. Alt+Up moves it, Del removes it.")
            )

    def paste(self) -> None:
        """Lay the clipboard's cells over the selection, or add them at the end."""
        corners = [(r.top(), r.left()) for r in self.blocks]
        row, column = min(corners, default=(len(self.cells.sheet.items), 0))
        self.paste_at(self._rows_with(self.cells.index(row, column)), column)

    def paste_at(self, rows: Sequence[int], column: int) -> None:
        """Lay the clipboard's cells from the first of these rows on. One cell goes into all."""
        sheet, text = self.cells.sheet, QGuiApplication.clipboard().text()

        def pasted() -> Plan:
            block = clipboard_rows(text)
            if len(rows) > 1 and [len(cells) for cells in block] == [1]:
                return sheet.write_all(rows, {sheet.columns[column]: block[0][0]})
            return sheet.paste(rows[0], column, block)

        self.cells.apply(tr("Paste"), pasted)

    def delete(self) -> None:
        """Remove the selected rows if their names are selected; otherwise empty the cells."""
        sheet = self.cells.sheet
        if self.cells.draft:
            self.cells.drop_draft()
        elif self._names_selected:
            self.remove_rows()
        elif self.rows:
            cells = [(index.row(), index.column()) for index in self.selectedIndexes()]
            self.cells.apply(tr("Clear"), lambda: sheet.clear(cells))

    def insert_row(self) -> None:
        """Add a row and begin to type its name."""
        if isinstance(sheet := self.cells.sheet, ListSheet):
            row = sheet.insertion_row(next(iter(self.rows), len(sheet.items)))
            if self.cells.apply(tr("Insert"), lambda: sheet.insert(row)):
                self.setFocus()
                self.go_to(row)
                self.edit(self.currentIndex())

    def duplicate_rows(self) -> None:
        """Copy the selected rows, and go to the copy."""
        rows = self.rows
        if self._edit_rows(tr("Duplicate"), lambda sheet: sheet.duplicate(rows)):
            self.select_rows([rows[-1] + 1])

    def remove_rows(self) -> None:
        """Take the selected rows out."""
        rows = self.rows
        if self._edit_rows(tr("Delete"), lambda sheet: sheet.remove(rows)):
            self.go_to(min(rows[0], max(0, len(self.cells.sheet.items) - 1)))

    def shift_rows(self, by: int) -> None:
        """Move the selected rows one up or down."""
        if rows := self.rows:
            self._move_rows(rows, rows[0] - 1 if by < 0 else rows[-1] + 2)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Delete:
            self.delete()
        elif event.key() == Qt.Key.Key_Space and self._is_tick(cell := self.currentIndex()):
            column = self.cells.sheet.columns[cell.column()]
            ticked = self.cells.sheet.text(cell.row(), column)
            self.cells.write(self._rows_with(cell), column, "" if ticked else YES)
        elif event.key() == Qt.Key.Key_Escape:
            self.cells.drop_draft()
        else:
            super().keyPressEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.fit_columns()

    def moveCursor(self, action: _Cursor, modifiers: Qt.KeyboardModifier) -> QModelIndex:
        if action in (_Cursor.MoveNext, _Cursor.MovePrevious) and self.currentIndex().isValid():
            return self._neighbour(1 if action is _Cursor.MoveNext else -1)
        return super().moveCursor(action, modifiers)

    def _is_tick(self, cell: Index) -> bool:
        is_item = cell.isValid() and not self.cells.is_blank(cell.row())
        return is_item and self.cells.sheet.columns[cell.column()].form is TICK

    def _rows_with(self, cell: Index) -> list[int]:
        """The rows that are set together with a cell: for a setting, all that are selected."""
        row, column, selected = cell.row(), cell.column(), self.selectionModel().isSelected
        if not self.cells.sheet.columns[column].group:
            return [row]
        rows = [other for other in self.rows if selected(self.cells.index(other, column))]
        return rows if row in rows else [row]

    def _neighbour(self, step: int) -> QModelIndex:
        """The next cell to type in. At either end it is this one, so that Tab leaves the table."""
        here, columns = self.currentIndex(), self.cells.sheet.columns
        typed = [n for n, c in enumerate(columns) if c.form and not self.isColumnHidden(n)]
        ahead = [n for n in typed[::step] if (n - here.column()) * step > 0]
        if ahead:
            return here.siblingAtColumn(ahead[0])
        beyond = self.cells.index(here.row() + step, typed[::step][0])
        return beyond if beyond.isValid() else here

    def finish_cell(self, key: int) -> None:
        row = self.currentIndex().row()
        self.move_on(key)
        if key in ENTER_KEYS and not self.cells.draft and not self.cells.is_blank(row):
            self.entered_row.emit(row)

    def move_on(self, key: int) -> None:
        row, column = self.currentIndex().row(), self.currentIndex().column()
        draft, sheet = self.cells.draft, self.cells.sheet
        if draft and row in draft.rows and (due := sheet.due(row, draft.cells, draft.error)):
            if due in sheet.in_table:
                self.go_to(row, sheet.columns.index(due))
            else:
                self.field_wanted.emit(due.field)
        elif key in (Qt.Key.Key_Tab, Qt.Key.Key_Backtab):
            neighbour = self._neighbour(1 if key == Qt.Key.Key_Tab else -1)
            self.go_to(neighbour.row(), neighbour.column())
        elif row + 1 < self.cells.rowCount():
            self.go_to(row + 1, 0 if self.cells.is_blank(row + 1) else max(column, 0))

    def _row_dragged(self, row: int, old_place: int, new_place: int) -> None:
        # The plan holds the order, so the header is put back and the plan is edited.
        header = self.verticalHeader()
        header.blockSignals(True)
        header.moveSection(new_place, old_place)
        header.blockSignals(False)
        if not self.cells.is_blank(row):
            self.select_rows([row])
            self._move_rows([row], new_place + (new_place > old_place))

    def _move_rows(self, rows: Sequence[int], before: int) -> None:
        before = max(0, min(before, len(self.cells.sheet.items)))
        if self._edit_rows(tr("Move"), lambda sheet: sheet.move(rows, before)):
            first = before - sum(row < before for row in rows)
            self.select_rows(range(first, first + len(rows)))

    def _edit_rows(self, label: str, edit: Callable[[ListSheet], Plan]) -> bool:
        sheet = self.cells.sheet
        if not self.rows or not isinstance(sheet, ListSheet):
            return False
        return self.cells.apply(label, lambda: edit(sheet))

    def _open_marks(self, cell: Index) -> None:
        if self.cells.sheet.columns[cell.column()] is MARKS:
            self.field_wanted.emit("")
