"""The Alternatives tab: a page for each source of other schedules, and the button to keep one."""

from collections.abc import Callable, Collection
from typing import NamedTuple

from PySide6.QtWidgets import QStackedWidget, QWidget

from taktplan.language import tr
from taktplan.model import Goal, Kind, Plan
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.view_parts.page import Switch, sheet
from taktplan_desktop.view_parts.view import View
from taktplan_desktop.views.alternatives import kept_edits
from taktplan_desktop.views.alternatives.kept import KeptPage
from taktplan_desktop.views.alternatives.lot_sizes import LotSizesPage
from taktplan_desktop.views.alternatives.margins import MarginsPage
from taktplan_desktop.views.alternatives.name_dialog import ask_name
from taktplan_desktop.views.alternatives.operator_counts import OperatorCountsPage
from taktplan_desktop.views.alternatives.pallet_curve import PalletCurvePage
from taktplan_desktop.views.alternatives.time_choices import TimeChoicesPage
from taktplan_desktop.views.alternatives.timetables import TimetablesPage
from taktplan_desktop.widgets.basic import own_action, stack, tool_button
from taktplan_desktop.widgets.button_row import ButtonRow
from taktplan_desktop.wording.routes import has_ranges


class _Source(NamedTuple):
    """A page, which is offered under these `goals` for a plan that it `concerns`."""

    title: str
    build: Callable[[Workbench], QWidget]
    goals: Collection[Goal]
    concerns: Callable[[Plan], bool] = lambda _: True


_LOOPS = {goal for goal in Goal if goal.kind is Kind.LOOPS}
# The pallet curve is for the quantities as entered, which a demand replaces.
_FIXED_MIX = set(Goal) - _LOOPS - {Goal.MEET_DEMAND}
_PAGES = (
    _Source(tr("Margin"), MarginsPage, _LOOPS, has_ranges),
    _Source(tr("Other starts"), TimetablesPage, _LOOPS),
    _Source(tr("Other times"), TimeChoicesPage, _LOOPS),
    _Source(tr("Pallet curve"), PalletCurvePage, _FIXED_MIX),
    _Source(tr("Lot sizes"), LotSizesPage, {Goal.MEET_DEMAND}),
    _Source(tr("Operators"), OperatorCountsPage, set(Goal) - _LOOPS, lambda p: p.has_operators),
    _Source(tr("Kept"), KeptPage, set(Goal)),
)


class AlternativesView(View):
    """Builds each page when it is first wanted."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self._switch = Switch([page.title for page in _PAGES])
        self._built: dict[int, QWidget] = {}
        self._pages = QStackedWidget()
        self._keep = own_action(self, tr("Keep this schedule…"), "keep", self._ask_to_keep)
        self._keep.setToolTip(tr("Keep the current schedule under a name, to compare it later."))
        keep = tool_button(self._keep, with_text=True)
        stack(self, sheet(ButtonRow(self._switch, None, keep, margins=(10, 6, 10, 4)), self._pages))
        self._switch.switched.connect(self._turn_to)

    def refresh(self) -> None:
        document = self.document
        goal = document.options.goal
        offered = [goal in page.goals and page.concerns(document.plan) for page in _PAGES]
        self._switch.offer([number for number, wanted in enumerate(offered) if wanted])
        self._turn_to(self._switch.current)
        count = len(kept_edits.kept(document.project))
        self._switch.choices[-1].setText(tr("Kept ({count})", count=count) if count else tr("Kept"))
        self._keep.setEnabled(bool(document.result and document.result.schedule))

    def _turn_to(self, number: int) -> None:
        if number not in self._built:
            self._built[number] = _PAGES[number].build(self.bench)
            self._pages.addWidget(self._built[number])
        self._pages.setCurrentWidget(self._built[number])

    def _ask_to_keep(self) -> None:
        # A search may go on behind the dialog; what is kept is what the planner saw.
        result, project = self.document.result, self.document.project
        taken = {saved.name for saved in kept_edits.kept(project)}
        if result and (name := ask_name(self, tr("Keep"), kept_edits.free_name(project), taken)):
            self.document.change(tr("Keep a schedule"), kept_edits.keep(project, result, name))
