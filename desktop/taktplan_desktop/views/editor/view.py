"""The Routes tab, with the steps of the selected route, and the Resources tab."""

from functools import partial
from operator import attrgetter

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from taktplan.language import tr
from taktplan.model import Goal, Kind, Route
from taktplan_desktop.dialogs.changeovers.dialog import edit_changeovers
from taktplan_desktop.dialogs.walks.dialog import edit_walks
from taktplan_desktop.state.selection import Selection
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.view_parts.view import Split, View
from taktplan_desktop.views.editor.details import DetailsPane, Subject
from taktplan_desktop.views.editor.near_name_bar import NearNameBar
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
    """The routes, and the steps of the one that was last selected.

    A selection's `field` is opened in the table or the details. A step's field needs no step: for a
    route that has none, its group is unfolded and stays so while the steps are typed.
    """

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
        self._last_used, self._pointed = self._routes, Selection()
        self._details, self._near = DetailsPane(bench, self._subject), NearNameBar(bench)
        panes: dict[QWidget, int] = {self._routes: 185, self._steps: 195, self._details: 210}
        stack(self, _split(bench, "routes", panes), self._near).setStretch(0, 1)
        for panel in self._routes, self._steps:
            panel.table.picked.connect(partial(self._use, panel))
            _join(panel, self._details)
        self._routes.table.entered_row.connect(self._invite_steps)
        RuleMenu(self._routes.table)
        RuleMenu(self._steps.table)
        RackCommand(self._steps)

    def begin(self) -> None:
        self._route, self._row = _NO_ROUTE, 0
        self._last_used = self._routes
        self._details.begin()
        self._near.begin()
        self._routes.show_sheet(self._route_sheet(), afresh=True)
        self._show_steps(afresh=True)
        if self.document.plan.routes and not self.document.selection.field:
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
        self._offer_changeovers()
        self._near.refresh()

    def follow_selection(self) -> None:
        self._details.finish_typing()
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
        if selection.route:
            self._use(self._steps if selection.places else self._routes)
        # Coming back to this tab must not take the focus again.
        if selection.field and selection is not self._pointed:
            self._pointed = selection
            self._point_at(selection.field)

    def _use(self, panel: SheetPanel) -> None:
        self._last_used = panel
        self._details.refresh_soon()

    def _subject(self) -> Subject:
        if rows := self._last_used.table.rows_or_blank:
            return Subject(self._last_used.table, rows)
        return Subject(self._routes.table, (self._row,))

    def _point_at(self, field: str) -> None:
        for panel, first in (self._routes, self._row), (self._steps, 0):
            table, sheet = panel.table, panel.sheet
            if not (column := next((c for c in sheet.columns if c.field == field), None)):
                continue
            self._use(panel)
            table.follow(table.rows or [first])
            table.setFocus()
            if column in sheet.in_table:
                table.go_to(next(iter(table.rows), first), sheet.columns.index(column))
            else:
                # A new row needs its name first, so the focus stays in the table.
                self._details.open_at(field, focus=bool(table.rows))
            return

    def _route_sheet(self) -> RouteSheet:
        options = self.document.options
        for_demand = options.goal is Goal.MEET_DEMAND
        plan, released = self.document.plan, self.document.release is not None
        return RouteSheet(plan, options.kind, for_demand=for_demand, released=released)

    def _offer_changeovers(self) -> None:
        """A shop has the button, which shows its text once there are families or changeovers."""
        sheet, style = self._routes.sheet, Qt.ToolButtonStyle
        worded = sheet.plan.changeovers or any(route.family for route in sheet.plan.routes)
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
                self._details.refresh_soon()


class ResourceEditor(View):
    """Every resource, to rename it everywhere or give it a safety gap or places."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self._panel = SheetPanel(bench, self._sheet(), tr("Resources"))
        table = self._panel.table
        self._details = DetailsPane(bench, lambda: Subject(table, table.rows_or_blank))
        self._near = NearNameBar(bench)
        panes: dict[QWidget, int] = {self._panel: 400, self._details: 190}
        stack(self, _split(bench, "resources", panes), self._near).setStretch(0, 1)
        _join(self._panel, self._details)

    def begin(self) -> None:
        self._details.begin()
        self._near.begin()
        self._panel.show_sheet(self._sheet(), afresh=True)

    def refresh(self) -> None:
        shown, sheet = self._panel.sheet, self._sheet()
        if shown.plan is not sheet.plan or shown.kind is not sheet.kind:
            self._panel.show_sheet(sheet)
        self._near.refresh()

    def follow_selection(self) -> None:
        self._details.finish_typing()
        self._panel.follow_selection()

    def _sheet(self) -> ResourceSheet:
        return ResourceSheet(self.document.plan, self.document.options.kind)


def _split(bench: Workbench, name: str, panes: dict[QWidget, int]) -> Split:
    """Panes above each other, which all gain from a taller window."""
    split = Split(bench, f"editor-{name}", Qt.Orientation.Vertical, panes)
    for index in range(len(panes)):
        split.setStretchFactor(index, 1)
    return split


def _join(panel: SheetPanel, details: DetailsPane) -> None:
    """Let the details follow a table. An error is said once: at its field, or under the table."""
    details.watch(panel.table)
    details.shown.connect(lambda: panel.show_complaint(explained=details.explains(panel.table)))
