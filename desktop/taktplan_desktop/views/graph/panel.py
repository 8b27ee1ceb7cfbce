"""The panel beside the graph, which lists and explains what is shared, deadlocks and groups."""

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtWidgets import QFrame, QHeaderView, QPlainTextEdit, QTabBar, QTableView

from taktplan.language import tr
from taktplan.model import Kind
from taktplan_desktop.look.icons import icon
from taktplan_desktop.state.selection import Selection
from taktplan_desktop.views.graph.analysis import Analysis, Topic, TopicEntry
from taktplan_desktop.widgets.basic import dress_table, stack, tooltip

_Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_LEAST_WIDTH = 290
_MOST_WRAPPED = 100
_TOPICS = (
    (tr("Shared"), Analysis.shared),
    (tr("Deadlocks"), Analysis.circuits),
    (tr("Groups"), Analysis.groups),
)


class AnalysisPanel(QFrame):
    """Emits `picked` with the selection that a line stands for."""

    picked = Signal(object)

    def __init__(self, analysis: Analysis) -> None:
        super().__init__()
        self._analysis, self._selection, self._topic = analysis, Selection(), Topic([], "")
        self._tabs = QTabBar()
        self._tabs.setDrawBase(False)
        for title, _ in _TOPICS:
            self._tabs.addTab(title)
        self._lines = _Lines(self)
        self._list = _list_of(self._lines)
        self._words = QPlainTextEdit(readOnly=True)
        self._words.setAccessibleName(tr("Explanation"))
        self._words.setFrameShape(QFrame.Shape.NoFrame)
        self._words.setTabChangesFocus(True)
        self._words.document().setDocumentMargin(8)
        column = stack(self, self._tabs, self._list, self._words)
        column.setSpacing(2)
        column.setStretch(1, 1)
        column.setStretch(2, 1)
        self._tabs.currentChanged.connect(self._fill)
        self._list.selectionModel().selectionChanged.connect(self._pick)

    def show_analysis(self, analysis: Analysis, selection: Selection) -> None:
        """List what is known now. A shop has buffers, and so no deadlocks."""
        if analysis is self._analysis:
            self.follow(selection)
            return
        self._analysis, self._selection = analysis, selection
        loops = analysis.network.kind is Kind.LOOPS
        self._tabs.setVisible(loops)
        self.setFixedWidth(max(_LEAST_WIDTH, self._tabs.sizeHint().width()))
        if not loops:
            self._tabs.setCurrentIndex(0)
        self._fill()

    def follow(self, selection: Selection) -> None:
        """Explain the line that stands for this selection."""
        self._selection, entries = selection, self._topic.entries
        row = next((n for n, entry in enumerate(entries) if entry.selection == selection), None)
        if row is None:
            self._list.clearSelection()
            text = self._topic.summary
        else:
            self._list.selectRow(row)
            text = "\n\n".join(entries[row].explain())
        if text != self._words.toPlainText():
            self._words.setPlainText(text)

    def _fill(self) -> None:
        _, topic_of = _TOPICS[self._tabs.currentIndex()]
        self._topic = topic_of(self._analysis)
        self._lines.show(self._topic.entries)
        modes, few = QHeaderView.ResizeMode, len(self._topic.entries) <= _MOST_WRAPPED
        self._list.verticalHeader().setSectionResizeMode(
            modes.ResizeToContents if few else modes.Fixed
        )
        self._list.setVisible(bool(self._topic.entries))
        self._list.setColumnHidden(1, not any(entry.figure for entry in self._topic.entries))
        self.follow(self._selection)

    def _pick(self) -> None:
        for index in self._list.selectionModel().selectedIndexes()[:1]:
            self.picked.emit(self._topic.entries[index.row()].selection)


class _Lines(QAbstractTableModel):
    """Entries as a title and a figure."""

    def __init__(self, parent: AnalysisPanel) -> None:
        super().__init__(parent)
        self._entries: list[TopicEntry] = []

    def show(self, entries: list[TopicEntry]) -> None:
        self.beginResetModel()
        self._entries = entries
        self.endResetModel()

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self._entries)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 2

    def data(self, index: _Index, role: int = _Role.DisplayRole) -> object:
        entry = self._entries[index.row()]
        if role == _Role.DisplayRole:
            return entry.figure if index.column() else entry.title
        if role == _Role.ToolTipRole:
            return tooltip(entry.title)
        if role == _Role.TextAlignmentRole and index.column():
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        pictured = role == _Role.DecorationRole and entry.icon and not index.column()
        return icon(entry.icon) if pictured else None


def _list_of(lines: _Lines) -> QTableView:
    table = QTableView()
    table.setModel(lines)
    dress_table(table)
    table.setAccessibleName(tr("Who shares what"))
    table.setProperty("role", "list")
    table.setShowGrid(False)
    table.setWordWrap(True)
    table.setTabKeyNavigation(False)
    table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
    table.setSelectionMode(QTableView.SelectionMode.SingleSelection)
    table.verticalHeader().hide()
    table.horizontalHeader().hide()
    table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
    table.setColumnWidth(1, table.fontMetrics().horizontalAdvance("1000%") + 22)
    return table
