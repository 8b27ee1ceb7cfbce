"""The Routes tab, with the steps of the selected route, and the Resources tab."""

from functools import partial
from operator import attrgetter

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from taktplan.language import tr
from taktplan.model import Goal, Kind, Route
from taktplan_desktop.dialogs.changeovers.dialog import edit_changeovers
from taktplan_desktop.dialogs.walks.dialog import edit_walks
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.view_parts.view import Split, View
from taktplan_desktop.views.editor.auto_width import AutoWidth
from taktplan_desktop.views.editor.panel import SheetPanel
from taktplan_desktop.views.editor.rack_command import RackCommand
from taktplan_desktop.views.editor.resource_sheet import ResourceSheet
from taktplan_desktop.views.editor.route_sheet import RouteSheet
from taktplan_desktop.views.editor.rule_menu import RuleMenu
from taktplan_desktop.views.editor.step_sheet import StepSheet
from taktplan_desktop.widgets.basic import own_action, stack, tool_button

_NO_ROUTE = Route(tr("no route"), ())
_SHAPE = attrgetter("kind", "for_demand", "released")


class RouteEditor(View):
    """The routes, and the steps of the one that was last selected."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        plan, kind = self.document.plan, self.document.options.kind
        self._route, self._row = _NO_ROUTE, 0
        changeovers = own_action(
            self, tr("Changeovers…"), "changeover", partial(edit_changeovers, bench)
        )
        changeovers.setToolTip(tr("Changeovers: the time that a machine needs between two parts"))
        self._changeovers = tool_button(changeovers)
        self._routes = SheetPanel(bench, RouteSheet(plan, kind), tr("Routes"), self._changeovers)
        self._walks = tool_button(
            own_action(self, tr("Walks…"), "walk", partial(edit_walks, bench)), with_text=True
        )
        self._steps = SheetPanel(bench, StepSheet(plan, kind, _NO_ROUTE), tr("Steps"), self._walks)
        panes: dict[QWidget, int] = {self._routes: 250, self._steps: 350}
        stack(self, Split(bench, "editor", Qt.Orientation.Vertical, panes))
        self._routes.table.entered_row.connect(self._invite_steps)
        self._routes.columns_shown.connect(self._offer_changeovers)
        RuleMenu(self._routes.table)
        RuleMenu(self._steps.table)
        RackCommand(self._steps)
        AutoWidth(self._routes, self._steps)

    def begin(self) -> None:
        self._route, self._row = _NO_ROUTE, 0
        self._routes.show_sheet(self._route_sheet(), afresh=True)
        self._show_steps(afresh=True)
        if self.document.plan.routes:
            self._invite_steps(0)

    def refresh(self) -> None:
        shown, sheet = self._routes.sheet, self._route_sheet()
        assert isinstance(shown, RouteSheet)
        same_columns = _SHAPE(shown) == _SHAPE(sheet)
        # A new result must not disturb a cell that is being typed in.
        if shown.plan is not sheet.plan or not same_columns:
            self._routes.show_sheet(sheet)
            self._show_steps(afresh=False)
        self._show_outcome()

    def follow_selection(self) -> None:
        selection = self.document.selection
        names = [route.name for route in self.document.plan.routes]
        shown = self._route.name in (place.route for place in selection.places)
        if not shown and selection.route in names and selection.route != self._route.name:
            self._route = self.document.plan.routes[names.index(selection.route)]
            self._show_steps(afresh=True)
        if selection.places:
            self._routes.table.follow([self._row] if names else [])
        elif selection.routes:
            self._routes.follow_selection()
        self._steps.follow_selection()
        self._steps.table.point_at(selection.field)
        fields = [column.field for column in self._routes.sheet.columns]
        if selection.field in fields:
            self._routes.table.setFocus()
            self._routes.table.go_to(self._row, fields.index(selection.field))

    def _route_sheet(self) -> RouteSheet:
        options = self.document.options
        for_demand = options.goal is Goal.MEET_DEMAND
        plan, released = self.document.plan, self.document.release is not None
        return RouteSheet(plan, options.kind, for_demand=for_demand, released=released)

    def _offer_changeovers(self) -> None:
        """A shop has the button, which shows its text once there are families or changeovers."""
        sheet, style = self._routes.sheet, Qt.ToolButtonStyle
        worded = self._routes.shows("family") or sheet.plan.changeovers
        self._changeovers.setVisible(sheet.kind is Kind.SHOP)
        self._changeovers.setToolButtonStyle(
            style.ToolButtonTextBesideIcon if worded else style.ToolButtonIconOnly
        )

    def _invite_steps(self, row: int) -> None:
        """A route without steps needs them next, so the cursor goes there."""
        if not self.document.plan.routes[row].steps:
            self._routes.table.go_to(row)
            self._steps.table.setFocus()
            self._steps.table.go_to(0)

    def _show_steps(self, *, afresh: bool) -> None:
        """Show the same route as before or, if it is renamed or gone, the one now in its row."""
        plan = self.document.plan
        rows = {route.name: row for row, route in enumerate(plan.routes)}
        self._row = rows.get(self._route.name, max(0, min(self._row, len(rows) - 1)))
        self._route = plan.routes[self._row] if rows else _NO_ROUTE
        sheet = StepSheet(plan, self.document.options.kind, self._route)
        self._steps.show_sheet(sheet, afresh=afresh)
        self._steps.setEnabled(bool(rows))
        self._walks.setVisible(sheet.kind is Kind.SHOP and plan.has_operators)
        self._show_outcome()

    def _show_outcome(self) -> None:
        """Show the lots and laps that the schedule has made, leaving the cursor as it is."""
        result = self.document.result
        routes = result.lot_plan.active.routes if result and result.cycles else ()
        made = {route.name: route for route in routes}
        copies = result.schedule.routes if result and result.schedule else ()
        laps = {copy.route: copy.cycle_time for copy in copies}
        for panel in self._routes, self._steps:
            if (panel.sheet.as_made, panel.sheet.laps) != (made, laps):
                panel.sheet.as_made, panel.sheet.laps = made, laps
                panel.table.fit_columns()
                panel.table.viewport().update()


class ResourceEditor(View):
    """Every resource, to rename it everywhere or give it a safety gap or places."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self._panel = SheetPanel(bench, self._sheet(), tr("Resources"))
        stack(self, self._panel)

    def begin(self) -> None:
        self._panel.show_sheet(self._sheet(), afresh=True)

    def refresh(self) -> None:
        shown, sheet = self._panel.sheet, self._sheet()
        if shown.plan is not sheet.plan or shown.kind is not sheet.kind:
            self._panel.show_sheet(sheet)

    def follow_selection(self) -> None:
        self._panel.follow_selection()

    def _sheet(self) -> ResourceSheet:
        return ResourceSheet(self.document.plan, self.document.options.kind)
