"""A sheet as a Qt table model, which also holds what was typed but is not yet in the plan."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QFont, QPainter, QPixmap

from taktplan.language import tr
from taktplan.model import InputError, Plan
from taktplan_desktop.look.colours import Colours, route_colour
from taktplan_desktop.look.icons import icon, swatch
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.views.editor.route_sheet import RouteSheet
from taktplan_desktop.views.editor.sheet import MARKS, CellError, ListSheet, Sheet, SheetColumn
from taktplan_desktop.widgets.basic import Index, cell_alignment, tooltip
from taktplan_desktop.widgets.spreadsheet import SpreadsheetModel
from taktplan_desktop.wording.values import TICK, YES

MARK_WIDTH = 19

_Role = Qt.ItemDataRole
_LONGEST_HEADING = 10
_ROOT = QModelIndex()
_SHOWN = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _SHOWN | Qt.ItemFlag.ItemIsEditable
_TICKABLE = _SHOWN | Qt.ItemFlag.ItemIsUserCheckable
_SWITCHABLE = _EDITABLE | Qt.ItemFlag.ItemIsUserCheckable


class RowDraft(NamedTuple):
    """Cells that the plan has not taken: a new row half typed, or rows with an error."""

    rows: tuple[int, ...]
    cells: dict[SheetColumn, str]
    error: CellError | None = None
    in_details: bool = False


class SheetModel(SpreadsheetModel):
    """Shows a sheet. A list has one more row, blank, in which to type the next item."""

    written = Signal()

    def __init__(self, bench: Workbench, sheet: Sheet) -> None:
        super().__init__()
        self._document, self._theme = bench.document, bench.theme
        self.sheet = sheet
        self.draft: RowDraft | None = None
        self._rows = _row_count(sheet)
        self._readers: dict[int, Callable[[int, SheetColumn], object]] = {
            _Role.DisplayRole: self._shown,
            _Role.EditRole: self._typed,
            _Role.ToolTipRole: self._tip,
            _Role.AccessibleTextRole: self._spoken,
            _Role.ForegroundRole: self._ink,
            _Role.FontRole: self._font,
            _Role.DecorationRole: self._picture,
            _Role.CheckStateRole: self._tick,
            _Role.TextAlignmentRole: lambda _, column: self._alignment(column),
        }

    @property
    def colours(self) -> Colours:
        return self._theme.colours

    def show(self, sheet: Sheet, *, afresh: bool) -> None:
        """Take the next sheet. Unless `afresh`, the cursor and the scroll position stay."""
        self.drop_draft()
        rows = _row_count(sheet)
        end: Callable[[], None] | None
        if (
            afresh
            or sheet.columns != self.sheet.columns
            or sheet.plan.notation != self.sheet.plan.notation
        ):
            self.beginResetModel()
            end = self.endResetModel
        elif rows > self._rows:
            self.beginInsertRows(_ROOT, self._rows, rows - 1)
            end = self.endInsertRows
        elif rows < self._rows:
            self.beginRemoveRows(_ROOT, rows, self._rows - 1)
            end = self.endRemoveRows
        else:
            end = None
        self.sheet, self._rows = sheet, rows
        if end:
            end()
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(sheet.columns) - 1)
        self.repaint()

    def apply(self, label: str, edit: Callable[[], Plan]) -> bool:
        """Make an edit one undo step, or complain. False if it was refused."""
        if isinstance(plan := self.attempt(edit), InputError):
            return False
        self._enter(label, plan)
        self.written.emit()
        return True

    def write(
        self, rows: Sequence[int], column: SheetColumn, text: str, *, in_details: bool = False
    ) -> None:
        """Type one text into these rows, as one undo step together with their draft."""
        draft = self.draft_in(rows)
        cells = (draft.cells if draft else {}) | {column: text}
        draft = RowDraft(tuple(rows), cells, in_details=in_details)
        try:
            self.sheet.fields({c: text for c, text in cells.items() if text})
            plan = None if self.sheet.missing(rows[0], cells) else self.sheet.write_all(rows, cells)
        except InputError as error:
            blamed = error if isinstance(error, CellError) else CellError(str(error), column)
            self.hold(draft._replace(error=blamed))
            return
        if plan is None:
            self.hold(draft)
            return
        self._enter(tr("Edit {column}", column=column.title), plan)
        # The details may be entered just as another view selects something else.
        if not in_details:
            self.written.emit()

    def draft_in(self, rows: Sequence[int]) -> RowDraft | None:
        """The draft, if it is for just these rows."""
        return self.draft if self.draft and self.draft.rows == tuple(rows) else None

    def hold(self, draft: RowDraft | None) -> None:
        """Show typed cells in place of the plan's."""
        self.draft = draft
        self.complained.emit(str(draft.error) if draft and draft.error else "")
        self.repaint()

    def marks(self, row: int) -> tuple[str, ...]:
        """The icons for what else a row has."""
        columns = () if self.is_blank(row) else self.sheet.marks(row)
        return tuple(dict.fromkeys(column.mark for column in columns))

    def drop_draft(self) -> None:
        """Forget what the plan has not taken."""
        if self.draft:
            self.hold(None)
        self.complained.emit("")

    def is_blank(self, row: int) -> bool:
        """Whether this is the row for a new item."""
        return row >= len(self.sheet.items)

    def is_wrong(self, column: int) -> bool:
        """Whether a cell in this column is marked as an error."""
        return bool(self.draft and self._error(self.draft.rows[0], self.sheet.columns[column]))

    def has_draft(self) -> bool:
        return self.draft is not None

    def error_in(self, cell: Index) -> str:
        return str(self._error(cell.row(), self.sheet.columns[cell.column()]) or "")

    def shown(self, row: int, column: int) -> str:
        """The text in a cell."""
        return self._shown(row, self.sheet.columns[column])

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else self._rows

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.sheet.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid() or (column := self.sheet.columns[index.column()]).form is None:
            return _SHOWN
        if column.form is TICK:
            return _TICKABLE
        return _EDITABLE if self._tick(index.row(), column) is None else _SWITCHABLE

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole
    ) -> object:
        if orientation is Qt.Orientation.Horizontal:
            return self._heading(self.sheet.columns[section], role)
        if role == _Role.DisplayRole:
            return "+" if self.is_blank(section) else str(section + 1)
        movable = isinstance(self.sheet, ListSheet) and not self.is_blank(section)
        return tr("Drag to reorder") if role == _Role.ToolTipRole and movable else None

    def cell_data(self, cell: Index, role: int) -> object:
        read = self._readers.get(role)
        return read(cell.row(), self.sheet.columns[cell.column()]) if read else None

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        sheet, row = self.sheet, index.row()
        column = sheet.columns[index.column()]
        is_switch = role == _Role.CheckStateRole and column.form is not TICK
        if is_switch and isinstance(sheet, RouteSheet):
            on = Qt.CheckState(value) is Qt.CheckState.Checked
            label = tr("Switch route on") if on else tr("Switch route off")
            return self.apply(label, lambda: sheet.switch(row, on=on))
        if role == _Role.CheckStateRole:
            value = YES if Qt.CheckState(value) is Qt.CheckState.Checked else ""
        if value != self._typed(row, column):
            self.write((row,), column, value)
        return True

    def _enter(self, label: str, plan: Plan) -> None:
        self.drop_draft()
        project = self.sheet.project_with(self._document.project, plan)
        self._document.change(label, project, renames=self.sheet.RENAMES)

    def _drafted(self, row: int) -> dict[SheetColumn, str]:
        return self.draft.cells if self.draft and row in self.draft.rows else {}

    def _error(self, row: int, column: SheetColumn) -> CellError | None:
        """An error in a field that the table lacks is marked on the row's name."""
        if not (self.draft and (error := self.draft.error) and row in self.draft.rows):
            return None
        marked = error.column if error.column in self.sheet.in_table else self.sheet.columns[0]
        return error if marked is column else None

    def _heading(self, column: SheetColumn, role: int) -> object:
        if role == _Role.DisplayRole:
            heading = self.sheet.heading(column)
            # A tick or a count needs less width than a long heading would take from the names.
            is_long = len(heading) > _LONGEST_HEADING and not column.is_words
            return heading.replace(" ", "\n", 1) if is_long and not column.is_time else heading
        if role == _Role.ToolTipRole:
            return tooltip(column.tip)
        return self._alignment(column) if role == _Role.TextAlignmentRole else None

    def _alignment(self, column: SheetColumn) -> Qt.AlignmentFlag:
        return cell_alignment(words=column.is_words or column.form is TICK or column is MARKS)

    def _typed(self, row: int, column: SheetColumn) -> str:
        if (text := self._drafted(row).get(column)) is not None:
            return text
        return "" if self.is_blank(row) else self.sheet.text(row, column)

    def _shown(self, row: int, column: SheetColumn) -> str:
        text, sheet = self._typed(row, column), self.sheet
        if column.form is TICK:
            return ""
        if chosen := self._chosen(row, column):
            return chosen
        if text or not self.is_blank(row) or not isinstance(sheet, ListSheet):
            return text
        if column is sheet.columns[0]:
            return sheet.INVITATION
        return tr("time?") if column is sheet.missing(row, self._drafted(row)) else ""

    def _chosen(self, row: int, column: SheetColumn) -> str:
        is_typed = self.is_blank(row) or column in self._drafted(row)
        return "" if is_typed else self.sheet.chosen(row, column)

    def _tip(self, row: int, column: SheetColumn) -> str | None:
        if self._chosen(row, column):
            return tooltip(column.why_chosen)
        if column is MARKS:
            lines = self._in_full(row)
            return tooltip(self.sheet.title_of((row,)), *lines) if lines else None
        text = column.tip if column.form is TICK else self._typed(row, column)
        return tooltip(text) if text else None

    def _spoken(self, row: int, column: SheetColumn) -> str | None:
        return "\n".join(self._in_full(row)) if column is MARKS else None

    def _in_full(self, row: int) -> list[str]:
        columns = () if self.is_blank(row) else self.sheet.marks(row)
        return [self.sheet.in_full(row, column) for column in columns]

    def _ink(self, row: int, column: SheetColumn) -> QColor | None:
        colours = self.colours
        if self.is_blank(row):
            return None if self._typed(row, column) else QColor(colours.faint)
        if isinstance(self.sheet, RouteSheet) and not self.sheet.items[row].enabled:
            return QColor(colours.faint)
        return None if column.form and not self._chosen(row, column) else QColor(colours.quiet)

    def _font(self, row: int, column: SheetColumn) -> QFont | None:
        is_invitation = self.is_blank(row) and not self._typed(row, column)
        if not (is_invitation or self._chosen(row, column)):
            return None
        italic = QFont()
        italic.setItalic(True)
        return italic

    def _picture(self, row: int, column: SheetColumn) -> object:
        if self._error(row, column):
            return icon("problem")
        if column is MARKS:
            return _side_by_side(marks) if (marks := self.marks(row)) else None
        is_switch = column.form is not TICK and self._tick(row, column) is not None
        return swatch(route_colour(row)) if is_switch else None

    def _tick(self, row: int, column: SheetColumn) -> Qt.CheckState | None:
        sheet = self.sheet
        if column.form is TICK and not self.is_blank(row):
            return Qt.CheckState.Checked if self._typed(row, column) else Qt.CheckState.Unchecked
        if not isinstance(sheet, RouteSheet) or column.field != "name" or self.is_blank(row):
            return None
        return Qt.CheckState.Checked if sheet.items[row].enabled else Qt.CheckState.Unchecked


def _row_count(sheet: Sheet) -> int:
    return len(sheet.items) + isinstance(sheet, ListSheet)


@cache
def _side_by_side(icons: tuple[str, ...]) -> QPixmap:
    size, scale = 16, 2
    strip = QPixmap(MARK_WIDTH * len(icons) * scale, size * scale)
    strip.setDevicePixelRatio(scale)
    strip.fill(Qt.GlobalColor.transparent)
    with QPainter(strip) as painter:
        for number, name in enumerate(icons):
            icon(name).paint(painter, number * MARK_WIDTH, 0, size, size)
    return strip
