"""A read-only table of figures. A cell is formatted only when it comes into view."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontMetrics, QKeyEvent, QKeySequence, QPainter
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem, QTableView

from taktplan_desktop.look.icons import swatch
from taktplan_desktop.widgets.basic import Index, cell_alignment, tooltip
from taktplan_desktop.widgets.column_widths import Need, in_two_lines, widths
from taktplan_desktop.widgets.spreadsheet import copy_cells
from taktplan_desktop.widgets.whole_columns import WholeColumnsTable

T = TypeVar("T")

_Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_CHOOSING_KEYS = Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space
_MEASURED_AT_ONCE, _MOST_SEARCHED = 25, 500
_PADDING, _SWATCH, _SHORTEST_BAR = 22, 24, 40
# Words are wrapped at this width at the least, and a single one is cut short beyond the other.
_WRAPPED, _LONGEST_WORD = 110, 240
# Without a grid, only room tells a column of figures from the words beside it.
_ROOMY = "QTableView::item { padding: 0 7px; } QHeaderView::section { padding: 4px 10px; }"


@dataclass(frozen=True, slots=True)
class Column(Generic[T]):
    """What a column shows of each item. Figures stand on the right, and `words` on the left.

    A cell can also have a `colour` swatch, a bar for a `share` from 0 to 1, and `bold` type.
    Bars and `wide` columns take the spare room.
    """

    title: str
    text: Callable[[T], str]
    _: KW_ONLY
    words: bool = False
    wide: bool = False
    meaning: str = ""
    colour: Callable[[T], str] | None = None
    share: Callable[[T], float] | None = None
    bold: Callable[[T], bool] | None = None


class FigureTable(WholeColumnsTable, Generic[T]):
    """A row for each item. `chosen` gives the item that a click or a key has picked.

    No figure is cut: where room is short, titles and words wrap, and then whole columns scroll.
    With `multi_select`, several rows can be selected, and Copy takes those instead of all.
    """

    chosen = Signal(object)

    def __init__(self, name: str, *, multi_select: bool = False) -> None:
        super().__init__()
        self._multi_select = multi_select
        self._cells = _Cells(self)
        self._needs: dict[int, Need] = {}
        self._measured: set[tuple[int, int]] = set()
        self.setModel(self._cells)
        self.setItemDelegate(_Bars(self))
        self.setWordWrap(True)
        self.setAccessibleName(name)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        if not multi_select:
            self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setTabKeyNavigation(False)
        self.setShowGrid(False)
        self.setStyleSheet(_ROOMY)
        self.setAlternatingRowColors(True)
        self.verticalHeader().hide()
        self.clicked.connect(self._choose)

    @property
    def items(self) -> Sequence[T]:
        """What the rows stand for."""
        return self._cells.items

    def show_items(self, items: Sequence[T], columns: Sequence[Column[T]]) -> None:
        """Replace everything. Empty columns are left out, unless the table is very long."""
        if 0 < len(items) <= _MOST_SEARCHED:
            columns = [column for column in columns if any(map(column.text, items))]
        self._needs, self._measured = {}, set()
        self._cells.take(items, columns)
        self.horizontalScrollBar().setValue(0)
        self.scrollToTop()
        self.updateGeometries()

    def mark(self, wanted: Callable[[T], bool]) -> None:
        """Highlight a row that is wanted, or none, without choosing it."""
        rows = (self.currentIndex().row(), *range(len(self.items)))
        found = next((row for row in rows if row >= 0 and wanted(self.items[row])), None)
        self.clearSelection() if found is None else self.selectRow(found)

    def copy(self) -> None:
        """Put the rows on the clipboard, under their titles."""
        columns, items = self._cells.columns, self.items
        if self._multi_select:
            selected = sorted(index.row() for index in self.selectionModel().selectedRows())
            items = [items[row] for row in selected]
        rows = ([column.text(item) for column in columns] for item in items)
        copy_cells([[column.title for column in columns], *rows])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        before = self.currentIndex().row()
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        elif event.key() in _CHOOSING_KEYS:
            self._choose()
        else:
            super().keyPressEvent(event)
            if self.currentIndex().row() != before:
                self._choose()

    def _fit(self) -> None:
        """Size the columns and rows in view."""
        columns, room = self._cells.columns, self.viewport().size()
        if not columns:
            return
        first, top = self.horizontalScrollBar().value(), self.verticalScrollBar().value()
        lowest = self.verticalHeader().defaultSectionSize()
        rows = range(top, min(top + room.height() // lowest + 1, len(self.items)))
        needs = (self._need(number, rows) for number in range(first, len(columns)))
        given = dict(enumerate(widths(needs, room.width()), first))
        for number, width in given.items():
            self.setColumnWidth(number, width)
        short = {n: width for n, width in given.items() if width < self._needs[n].whole}
        self._cells.break_titles({n: self._title(columns[n], w) for n, w in short.items()})
        for row in rows:
            lines = (self._lines(columns[n], row, w) for n, w in short.items() if columns[n].words)
            more = (max(lines, default=1) - 1) * self.fontMetrics().lineSpacing()
            self.setRowHeight(row, lowest + more)

    def _need(self, number: int, rows: range) -> Need:
        """It grows with the rows that have been in view."""
        column = self._cells.columns[number]
        for block in range(rows.start // _MEASURED_AT_ONCE, rows.stop // _MEASURED_AT_ONCE + 1):
            if (number, block) not in self._measured:
                self._measured.add((number, block))
                items = self.items[block * _MEASURED_AT_ONCE : (block + 1) * _MEASURED_AT_ONCE]
                new = self._measure(column, {*map(column.text, items), ""})
                old = self._needs.get(number, new)
                self._needs[number] = Need(
                    max(old.least, new.least), max(old.whole, new.whole), new.grows
                )
        return self._needs[number]

    def _measure(self, column: Column[T], texts: set[str]) -> Need:
        plain = self.fontMetrics().horizontalAdvance
        width = QFontMetrics(self._cells.bold).horizontalAdvance if column.bold else plain
        least = whole = max(map(width, texts))
        if column.words and whole > _WRAPPED:
            words = {word for text in texts for word in text.split(" ")}
            least = min(max(_WRAPPED, *map(width, words)), _LONGEST_WORD)
        beside = _SWATCH * bool(column.colour) + _SHORTEST_BAR * bool(column.share)
        return Need(
            max(least + beside, *map(plain, in_two_lines(column.title, plain))) + _PADDING,
            max(whole + beside, plain(column.title)) + _PADDING,
            column.wide or bool(column.share),
        )

    def _title(self, column: Column[T], width: int) -> str:
        measure = self.fontMetrics().horizontalAdvance
        fits = measure(column.title) + _PADDING <= width
        return column.title if fits else "\n".join(in_two_lines(column.title, measure))

    def _lines(self, column: Column[T], row: int, width: int) -> int:
        metrics, room = self.fontMetrics(), width - _PADDING - _SWATCH * bool(column.colour)
        text = column.text(self.items[row])
        box = metrics.boundingRect(0, 0, room, 0, Qt.TextFlag.TextWordWrap, text)
        return max(1, round(box.height() / metrics.lineSpacing()))

    def _choose(self) -> None:
        if (row := self.currentIndex().row()) >= 0:
            if not self._multi_select:
                self.selectRow(row)
            self.chosen.emit(self.items[row])


class _Cells(QAbstractTableModel):
    def __init__(self, table: QTableView) -> None:
        super().__init__(table)
        self.items: Sequence[Any] = ()
        self.columns: Sequence[Column[Any]] = ()
        self._broken: dict[int, str] = {}
        self.bold = table.font()
        self.bold.setWeight(QFont.Weight.DemiBold)

    def take(self, items: Sequence[T], columns: Sequence[Column[T]]) -> None:
        self.beginResetModel()
        self.items, self.columns, self._broken = items, columns, {}
        self.endResetModel()

    def break_titles(self, titles: dict[int, str]) -> None:
        if titles != self._broken:
            self._broken = titles
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(self.columns) - 1)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.items)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.columns)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole
    ) -> object:
        if orientation is Qt.Orientation.Vertical or section >= len(self.columns):
            return None
        column = self.columns[section]
        if role == _Role.ToolTipRole:
            return tooltip(column.meaning or column.title)
        if role == _Role.TextAlignmentRole:
            return cell_alignment(words=column.words)
        return self._broken.get(section, column.title) if role == _Role.DisplayRole else None

    def data(self, index: Index, role: int = _Role.DisplayRole) -> object:
        item, column = self.items[index.row()], self.columns[index.column()]
        match role:
            case _Role.DisplayRole:
                return column.text(item)
            case _Role.TextAlignmentRole:
                return cell_alignment(words=column.words)
            case _Role.ToolTipRole if column.words and column.text(item):
                return tooltip(column.text(item))
            case _Role.DecorationRole if column.colour:
                return swatch(column.colour(item))
            case _Role.FontRole if column.bold and column.bold(item):
                return self.bold
            case _Role.UserRole if column.share:
                return column.share(item)
        return None


class _Bars(QStyledItemDelegate):
    """Draws a share as a bar, to the left of its figure."""

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        if (share := index.data(_Role.UserRole)) is None:
            return
        figure = option.fontMetrics.horizontalAdvance("100%") + _PADDING
        inset = option.rect.height() / 2 - 4
        track = option.rect.toRectF().adjusted(8, inset, -figure, -inset)
        ink = QColor(option.palette.accent().color())
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        for part, opacity in ((1, 0.14), (share, 1)) if track.width() > 0 else ():
            ink.setAlphaF(opacity)
            painter.setBrush(ink)
            painter.drawRoundedRect(track.adjusted(0, 0, (part - 1) * track.width(), 0), 3, 3)
        painter.restore()
