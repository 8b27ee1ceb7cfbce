"""The field that opens in a cell of the editor, with suggestions for names."""

from collections.abc import Callable

from PySide6.QtCore import QAbstractItemModel, QCoreApplication, QEvent, QObject, Qt
from PySide6.QtWidgets import (
    QAbstractItemView,
    QCompleter,
    QLineEdit,
    QStyleOptionViewItem,
    QWidget,
)

from taktplan.language import tr
from taktplan.model.validation.changeover_names import ChangeoverNames
from taktplan_desktop.views.editor.sheet_model import SheetModel
from taktplan_desktop.widgets.basic import Index
from taktplan_desktop.widgets.spreadsheet import CellEditor, finishing_key


class SheetCellEditor(CellEditor):
    """Suggests names, and types into all the rows that `rows_with` gives for a cell."""

    def __init__(self, model: SheetModel, rows_with: Callable[[Index], list[int]]) -> None:
        super().__init__()
        self._model, self._rows_with = model, rows_with

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        field, plan = QLineEdit(parent), self._model.sheet.plan
        match self._model.sheet.columns[index.column()].field:
            case "resource":
                _Suggestions(field, plan.machine_names)
            case "alternatives":
                field.setPlaceholderText(tr("Mill 2: 14; Mill 3: 15"))
                _Suggestions(field, plan.machine_names)
            case "operators" | "setters" | "carriers":
                field.setPlaceholderText(tr("A; B"))
                _Suggestions(field, plan.operator_names)
            case "family":
                _Suggestions(field, ChangeoverNames(plan).families)
        return field

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        rows = self._rows_with(index)
        # Opening a cell and leaving it as it was must not overwrite the others.
        if len(rows) > 1 and isinstance(editor, QLineEdit) and editor.isModified():
            self._model.write_all(rows, index, editor.text())
        else:
            super().setModelData(editor, model, index)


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
        if not finishing_key(event) or not isinstance(watched, QAbstractItemView):
            return False
        watched.hide()
        QCoreApplication.sendEvent(self._field, event)
        return True
