"""The import preview: a status banner, the table's cells, and the problems and notes."""

from collections.abc import Sequence

from PySide6.QtCore import QAbstractItemModel, QModelIndex, QRect, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QTableView, QVBoxLayout

from taktplan.files.sheets.sheet import Remark
from taktplan.files.tables.preview import Preview
from taktplan.language import tr
from taktplan_desktop.importing.models import CellsModel, RemarksModel
from taktplan_desktop.look.colours import Colours
from taktplan_desktop.widgets.banner import Banner
from taktplan_desktop.widgets.basic import dress_table
from taktplan_desktop.widgets.column_widths import Need, widths
from taktplan_desktop.widgets.whole_columns import WholeColumnsTable
from taktplan_desktop.wording.status import StatusText

_MEASURED_ROWS = 30
_MEASURED_COLUMNS = 30
_COLUMN_WIDTHS = 90, 240
_REMARKS_SHARE = 0.33
_REMARKS_IN_SIGHT = 12
_REMARK_PADDING = 28


class PreviewPane(QFrame):
    """A remark leads to its cell."""

    def __init__(self, colours: Colours) -> None:
        super().__init__()
        self._colours = colours
        self._listed: tuple[Remark, ...] = ()
        self._banner = Banner(large=True, margins=(0, 0, 0, 0))
        self._cells, self._remarks = _CellsTable(), _remarks_table()
        self._remarks.verticalScrollBar().valueChanged.connect(self._fit_remarks)
        self._remarks.horizontalHeader().sectionResized.connect(self._fit_remarks)
        self._remarks.clicked.connect(self._go_to)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(8)
        column.addWidget(self._banner)
        column.addWidget(self._cells, 1)
        column.addWidget(self._remarks)

    def follow(self, preview: Preview, status: StatusText) -> None:
        """Show a preview, with its first problem in sight."""
        self._banner.say(status)
        _set_model(self._cells, CellsModel(preview, self._colours, self))
        self._cells.measure()
        remarks = RemarksModel(preview, self._colours, self)
        self._listed = remarks.remarks
        _set_model(self._remarks, remarks)
        self._remarks.selectionModel().currentRowChanged.connect(self._go_to)
        self._remarks.setVisible(bool(self._listed))
        self._remarks.resizeColumnToContents(0)
        self._fit_remarks()
        if preview.problems:
            self._cells.scrollTo(self._cell_of(preview.problems[0]))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_remarks()

    def _fit_remarks(self) -> None:
        """Wrap the remarks in sight, and take no more room than they need."""
        table, top = self._remarks, max(self._remarks.rowAt(0), 0)
        for number in range(len(self._listed))[top : top + _REMARKS_IN_SIGHT]:
            # Qt's own measure leaves out the style sheet's padding, and so can be a line short.
            room = QRect(0, 0, table.viewport().width() - table.columnWidth(0) - _REMARK_PADDING, 0)
            text = table.model().index(number, 1).data()
            box = table.fontMetrics().boundingRect(room, Qt.TextFlag.TextWordWrap, text)
            table.setRowHeight(number, box.height() + 10)
        needed = table.verticalHeader().length() + 2 * table.frameWidth()
        table.setFixedHeight(min(needed, int(self.height() * _REMARKS_SHARE)))

    def _go_to(self, index: QModelIndex) -> None:
        if index.isValid() and (cell := self._cell_of(self._listed[index.row()])).isValid():
            self._cells.setCurrentIndex(cell)
            self._cells.scrollTo(cell)

    def _cell_of(self, remark: Remark) -> QModelIndex:
        number = -1 if remark.row is None or remark.sheet else remark.row
        return self._cells.model().index(number, remark.column or 0)


class _CellsTable(WholeColumnsTable):
    _needs: Sequence[Need] = ()

    def __init__(self) -> None:
        super().__init__()
        _set_up(self, tr("Cells"))

    def measure(self) -> None:
        """Find the widths for a new model."""
        (least, most), header = _COLUMN_WIDTHS, self.horizontalHeader()
        self._needs = ()
        needed = [
            max(self.sizeHintForColumn(column) + 16, header.sectionSizeHint(column) + 16, least)
            if column < _MEASURED_COLUMNS
            else least
            for column in range(header.count())
        ]
        self._needs = [Need(min(width, most), width) for width in needed]
        self.updateGeometries()

    def _fit(self) -> None:
        first = self.horizontalScrollBar().value()
        for column, width in enumerate(widths(self._needs[first:], self.viewport().width()), first):
            self.setColumnWidth(column, width)


def _set_up(table: QTableView, name: str) -> None:
    table.setAccessibleName(name)
    table.setFrameShape(QFrame.Shape.StyledPanel)
    table.setTabKeyNavigation(False)
    table.setSelectionMode(QTableView.SelectionMode.SingleSelection)
    left = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
    table.horizontalHeader().setDefaultAlignment(left)
    table.horizontalHeader().setResizeContentsPrecision(_MEASURED_ROWS)


def _remarks_table() -> QTableView:
    dress_table(table := QTableView())
    _set_up(table, tr("Problems and notes"))
    table.setProperty("role", "list")
    table.setWordWrap(True)
    table.setShowGrid(False)
    table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
    table.horizontalHeader().setStretchLastSection(True)
    table.horizontalHeader().hide()
    table.verticalHeader().hide()
    return table


def _set_model(table: QTableView, model: QAbstractItemModel) -> None:
    old = table.model()
    table.setModel(model)
    if old is not None:
        old.deleteLater()
