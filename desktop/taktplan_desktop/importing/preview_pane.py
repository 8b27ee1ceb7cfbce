"""The import preview: a status banner, the table's cells, and the problems and notes."""

from PySide6.QtCore import QAbstractItemModel, QModelIndex, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QTableView, QVBoxLayout

from taktplan.files.sheets.sheet import Remark
from taktplan.files.tables.preview import Preview
from taktplan.language import tr
from taktplan_desktop.importing.models import CellsModel, RemarksModel
from taktplan_desktop.look.colours import Colours
from taktplan_desktop.widgets.banner import Banner
from taktplan_desktop.widgets.basic import dress_table
from taktplan_desktop.wording.status import StatusText

_MEASURED_ROWS = 30
_MEASURED_COLUMNS = 30
_COLUMN_WIDTHS = 90, 240
_REMARKS_SHARE = 0.33
_REMARKS_IN_SIGHT = 12


class PreviewPane(QFrame):
    """A remark leads to its cell."""

    def __init__(self, colours: Colours) -> None:
        super().__init__()
        self._colours = colours
        self._listed: tuple[Remark, ...] = ()
        self._banner = Banner(large=True, margins=(0, 0, 0, 0))
        self._cells, self._remarks = _table(tr("Cells")), _remarks_table()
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
        self._fit_cells()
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

    def _fit_cells(self) -> None:
        least, most = _COLUMN_WIDTHS
        header = self._cells.horizontalHeader()
        for column in range(min(header.count(), _MEASURED_COLUMNS)):
            needed = max(self._cells.sizeHintForColumn(column), header.sectionSizeHint(column))
            self._cells.setColumnWidth(column, min(max(needed + 16, least), most))

    def _fit_remarks(self) -> None:
        """Wrap the remarks in sight, and take no more room than they need."""
        table, top = self._remarks, max(self._remarks.rowAt(0), 0)
        for number in range(len(self._listed))[top : top + _REMARKS_IN_SIGHT]:
            table.resizeRowToContents(number)
        needed = table.verticalHeader().length() + 2 * table.frameWidth()
        table.setFixedHeight(min(needed, int(self.height() * _REMARKS_SHARE)))

    def _go_to(self, index: QModelIndex) -> None:
        if index.isValid() and (cell := self._cell_of(self._listed[index.row()])).isValid():
            self._cells.setCurrentIndex(cell)
            self._cells.scrollTo(cell)

    def _cell_of(self, remark: Remark) -> QModelIndex:
        number = -1 if remark.row is None or remark.sheet else remark.row
        return self._cells.model().index(number, remark.column or 0)


def _table(name: str) -> QTableView:
    table = QTableView()
    dress_table(table)
    table.setAccessibleName(name)
    table.setFrameShape(QFrame.Shape.StyledPanel)
    table.setTabKeyNavigation(False)
    table.setSelectionMode(QTableView.SelectionMode.SingleSelection)
    left = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
    table.horizontalHeader().setDefaultAlignment(left)
    table.horizontalHeader().setResizeContentsPrecision(_MEASURED_ROWS)
    return table


def _remarks_table() -> QTableView:
    table = _table(tr("Problems and notes"))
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
