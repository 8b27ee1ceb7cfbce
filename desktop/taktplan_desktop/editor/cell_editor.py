"""Typing in a cell: suggestions for resource names, and the keys that finish."""

from PySide6.QtCore import QCoreApplication, QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QCompleter,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from taktplan_desktop.editor.sheet_model import SheetModel
from taktplan_desktop.widgets import Index

_FINISHING_KEYS = {Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Tab, Qt.Key.Key_Backtab}


class CellEditor(QStyledItemDelegate):
    """Commits at once on Enter or Tab, and leaves it to the table where to go next."""

    finished = Signal(int)

    def __init__(self, model: SheetModel, parent: QObject) -> None:
        super().__init__(parent)
        self._model = model

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        field, sheet = QLineEdit(parent), self._model.sheet
        if sheet.columns[index.column()].field == "resource":
            _Suggestions(field, sheet.plan.resource_names)
        return field

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not (key := _finishing_key(event)):
            return super().eventFilter(watched, event)
        self.commitData.emit(watched)
        self.closeEditor.emit(watched, self.EndEditHint.NoHint)
        self.finished.emit(key)
        return True


class _Suggestions(QObject):
    """A list of matching names under a field. Only a name picked with the arrows replaces text."""

    def __init__(self, field: QLineEdit, names: tuple[str, ...]) -> None:
        super().__init__(field)
        self._field = field
        completer = QCompleter(list(names), field)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        field.setCompleter(completer)
        if popup := completer.popup():
            popup.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        # Left to Qt, the first Enter would only close the list.
        if not _finishing_key(event) or not isinstance(watched, QAbstractItemView):
            return False
        watched.hide()
        QCoreApplication.sendEvent(self._field, event)
        return True


def _finishing_key(event: QEvent) -> int | None:
    if isinstance(event, QKeyEvent) and event.type() is QEvent.Type.KeyPress:
        return event.key() if event.key() in _FINISHING_KEYS else None
    return None
