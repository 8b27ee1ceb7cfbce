"""The context menu that sets "no buffer" or "no wait" for all selected steps or routes."""

from functools import partial

from PySide6.QtCore import QObject

from taktplan.language import tr
from taktplan.model import Kind, Place
from taktplan.model.editing import edits
from taktplan_desktop.views.editor.route_sheet import RouteSheet
from taktplan_desktop.views.editor.sheet import ListSheet
from taktplan_desktop.views.editor.table import SheetTable
from taktplan_desktop.widgets.basic import own_action

_OF_ROUTES = {
    "no_buffer": tr("No buffer between its steps"),
    "no_wait": tr("No wait between its steps"),
}
_OF_STEPS = {"no_buffer": tr("No buffer after it"), "no_wait": tr("No wait after it")}


class RuleMenu(QObject):
    """A shop's two entries. Each is ticked if it holds for all that is selected."""

    def __init__(self, table: SheetTable) -> None:
        super().__init__(table)
        self._table = table
        texts = _OF_ROUTES if isinstance(table.cells.sheet, RouteSheet) else _OF_STEPS
        self._actions = {
            field: own_action(table, text, "", partial(self._toggle, field))
            for field, text in texts.items()
        }
        table.selectionModel().selectionChanged.connect(self._update)
        table.cells.dataChanged.connect(self._update)
        self._update()

    def _places(self) -> list[Place]:
        sheet = self._table.cells.sheet
        is_shop = sheet.kind is Kind.SHOP
        return sheet.places(self._table.rows) if is_shop and isinstance(sheet, ListSheet) else []

    def _update(self) -> None:
        sheet, places = self._table.cells.sheet, self._places()
        steps = {route.name: route.steps for route in sheet.plan.routes} if places else {}
        for field, action in self._actions.items():
            action.setCheckable(True)
            action.setVisible(sheet.kind is Kind.SHOP)
            action.setEnabled(bool(places))
            action.setChecked(bool(places) and all(getattr(steps[r][n], field) for r, n in places))

    def _toggle(self, field: str) -> None:
        cells, action, places = self._table.cells, self._actions[field], self._places()
        fields = {field: action.isChecked()}
        cells.apply(
            action.text(), lambda: edits.set_step_fields(cells.sheet.plan, places, **fields)
        )
