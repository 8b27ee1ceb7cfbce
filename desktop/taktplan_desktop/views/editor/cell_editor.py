"""The field that opens in a cell of the editor, with suggestions for names."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import (
    QAbstractItemModel,
    QCoreApplication,
    QEvent,
    QObject,
    QStringListModel,
    Qt,
)
from PySide6.QtWidgets import (
    QAbstractItemView,
    QCompleter,
    QLineEdit,
    QStyleOptionViewItem,
    QWidget,
)

from taktplan_desktop.views.editor.sheet_model import SheetModel
from taktplan_desktop.widgets.basic import Index
from taktplan_desktop.widgets.spreadsheet import CellEditor, finishing_key


class SheetCellEditor(CellEditor):
    """Suggests names, and types into all the rows that `rows_with` gives for a cell."""

    def __init__(self, model: SheetModel, rows_with: Callable[[Index], list[int]]) -> None:
        super().__init__()
        self._model, self._rows_with = model, rows_with

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        field, sheet = QLineEdit(parent), self._model.sheet
        if names := sheet.known_names(sheet.columns[index.column()]):
            Suggestions(field).offer(names)
        return field

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        rows = self._rows_with(index)
        # Opening a cell and leaving it as it was must not overwrite the others.
        if len(rows) > 1 and isinstance(editor, QLineEdit) and editor.isModified():
            self._model.write(rows, self._model.sheet.columns[index.column()], editor.text())
        else:
            super().setModelData(editor, model, index)


class Suggestions(QObject):
    """A list of matching names under a field. Only a name picked with the arrows replaces text."""

    def __init__(self, field: QLineEdit) -> None:
        super().__init__(field)
        self._field = field
        self._names = QStringListModel(self)
        completer = QCompleter(self._names, field)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        field.setCompleter(completer)
        if popup := completer.popup():
            popup.installEventFilter(self)

    def offer(self, names: Sequence[str]) -> None:
        """Suggest these names from now on."""
        self._names.setStringList(list(names))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        # Left to Qt, the first Enter would only close the list.
        if not finishing_key(event) or not isinstance(watched, QAbstractItemView):
            return False
        watched.hide()
        QCoreApplication.sendEvent(self._field, event)
        return True
