"""A preview's cells and remarks, for Qt's tables. Only what is in sight costs time."""

from typing import TypeAlias

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QFont

from taktplan.files.sheets.sheet import Remark, cell_at, column_letters
from taktplan.files.tables.preview import Preview
from taktplan.language import tr
from taktplan_desktop.importing import wording
from taktplan_desktop.look.colours import Colours
from taktplan_desktop.look.icons import icon
from taktplan_desktop.widgets.basic import tooltip

_Index: TypeAlias = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_LONGEST_CELL = 200


class CellsModel(QAbstractTableModel):
    """The table as it was written. What is left out is faint, and what is wrong is marked."""

    def __init__(self, preview: Preview, colours: Colours, parent: QObject) -> None:
        super().__init__(parent)
        self._rows, self._layout, self._colours = preview.rows, preview.layout, colours
        self._width = max(map(len, preview.rows), default=0)
        self._read_as = dict.fromkeys(preview.layout.step_columns, tr("Step"))
        self._read_as |= {n: wording.COLUMNS[c] for c, n in preview.layout.columns.items()}
        for column, index in preview.layout.unit_columns.items():
            self._read_as[index] = tr('Unit of "{column}"', column=wording.COLUMNS[column])
        self._settings = {(each.row, each.column) for each in preview.layout.settings}
        self._problems = {(r.row, r.column): r for r in reversed(preview.problems) if not r.sheet}
        self._notes = {(r.row, r.column): r for r in reversed(preview.notes) if not r.sheet}

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return len(self._rows)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return self._width

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> object:
        if orientation is Qt.Orientation.Vertical:
            return str(section + 1) if role == _Role.DisplayRole else None
        if role == _Role.DisplayRole:
            return f"{column_letters(section)}: {self._read_as.get(section, tr('left out'))}"
        return _bold() if role == _Role.FontRole and section in self._read_as else None

    def data(self, index: _Index, role: int = _Role.DisplayRole) -> object:
        row, column = index.row(), index.column()
        if role == _Role.DisplayRole:
            return cell_at(self._rows[row], column)[:_LONGEST_CELL]
        if role == _Role.FontRole:
            return _bold() if row == self._layout.heading_row else None
        problem = self._problems.get((row, column)) or self._problems.get((row, None))
        remark = problem or self._notes.get((row, column)) or self._notes.get((row, None))
        if role == _Role.ForegroundRole:
            return QColor(self._colours.error) if problem else self._ink(row, column)
        if role == _Role.BackgroundRole and remark:
            return QColor(self._colours.error_page if problem else self._colours.warning_page)
        if role == _Role.DecorationRole and (row, column) in self._problems:
            return icon("problem")
        if role == _Role.DecorationRole and remark and remark.is_warning:
            return icon("warning") if column == (remark.column or 0) else None
        return tooltip(wording.sentence(remark)) if role == _Role.ToolTipRole and remark else None

    def _ink(self, row: int, column: int) -> QColor | None:
        first = self._layout.heading_row
        is_read = column in self._read_as and row >= (
            self._layout.first_row if first is None else first
        )
        return None if is_read or (row, column) in self._settings else QColor(self._colours.faint)


class RemarksModel(QAbstractTableModel):
    """Every problem, then the warnings and other notes: its place and its sentence."""

    def __init__(self, preview: Preview, colours: Colours, parent: QObject) -> None:
        super().__init__(parent)
        self._colours = colours
        self.remarks: tuple[Remark, ...] = preview.problems + preview.notes
        self._problem_count = len(preview.problems)

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return len(self.remarks)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 2

    def data(self, index: _Index, role: int = _Role.DisplayRole) -> object:
        remark = self.remarks[index.row()]
        if role == _Role.DisplayRole:
            return (wording.place, wording.sentence)[index.column()](remark)
        if role == _Role.BackgroundRole and remark.is_warning:
            return QColor(self._colours.warning_page)
        if role == _Role.DecorationRole and index.column() == 0:
            kind = "warning" if remark.is_warning else "note"
            return icon("problem" if index.row() < self._problem_count else kind)
        return None


def _bold() -> QFont:
    font = QFont()
    font.setWeight(QFont.Weight.DemiBold)
    return font
