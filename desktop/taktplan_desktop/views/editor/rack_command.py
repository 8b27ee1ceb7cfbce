"""The command that puts a rack for so many lots after a step."""

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QInputDialog

from taktplan.language import tr
from taktplan.model import Kind, Place, limits
from taktplan.model.editing import edits
from taktplan_desktop.views.editor.panel import SheetPanel
from taktplan_desktop.views.editor.sheet import ListSheet
from taktplan_desktop.widgets import messages
from taktplan_desktop.widgets.basic import own_action, tool_button

_USUAL_SIZE = 2


class RackCommand(QObject):
    """A button and an entry in the context menu, for one step of a shop that another follows."""

    def __init__(self, panel: SheetPanel) -> None:
        super().__init__(table := panel.table)
        self._table = table
        self._action = own_action(table, tr("Add a rack after it…"), "rack", self._add, "Ctrl+R")
        self._button = tool_button(self._action)
        panel.add_button(self._button)
        table.selectionModel().selectionChanged.connect(self._update)
        table.cells.dataChanged.connect(self._update)
        self._update()

    def _place(self) -> Place | None:
        sheet, rows = self._table.cells.sheet, self._table.rows
        places = sheet.places(rows) if isinstance(sheet, ListSheet) and len(rows) == 1 else []
        return next(iter(places), None)

    def _update(self) -> None:
        for part in self._action, self._button:
            part.setVisible(self._table.cells.sheet.kind is Kind.SHOP)
        self._action.setEnabled(self._place() is not None)

    def _add(self) -> None:
        dialog, cells = QInputDialog(self._table.window()), self._table.cells
        dialog.setWindowTitle(tr("Add a rack"))
        dialog.setLabelText(tr("How many lots can wait after this step?"))
        dialog.setIntRange(1, limits.PLACES)
        dialog.setIntValue(_USUAL_SIZE)
        if (place := self._place()) and messages.run(dialog):
            size = dialog.intValue()
            cells.apply(tr("Add a rack"), lambda: edits.add_rack(cells.sheet.plan, *place, size))
