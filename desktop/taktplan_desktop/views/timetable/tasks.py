"""Each operator's tasks in one cycle."""

from collections.abc import Callable
from fractions import Fraction

from taktplan.language import tr
from taktplan.model import Kind, Place, Result, Schedule
from taktplan.reports.shop.phases import floor_plan
from taktplan.reports.shop.rounds import Duty, rounds
from taktplan.reports.wording.formatting import time_text
from taktplan_desktop.look.colours import route_colours
from taktplan_desktop.state.selection import Selection
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.view_parts.page import Page
from taktplan_desktop.widgets.figure_table import Column, FigureTable


class TasksPage(Page):
    """A row for each task, operator by operator."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench, "table", Kind.SHOP)
        self._result: Result | None = None
        self._table: FigureTable[Duty] = FigureTable(tr("Tasks"), multi_select=True)
        self._table.chosen.connect(self._pick)
        self.set_content(self._table)

    def fill(self) -> bool:
        result = self.document.result
        if result is None or result.schedule is None:
            self.placeholder.say(tr("The operators' tasks appear here once the plan is solved."))
            return False
        if result is not self._result:
            self._result, every = result, rounds(result.schedule, floor_plan(result))
            rows = [duty for duties in every.values() for duty in duties]
            self._table.show_items(rows, _columns(result, result.schedule))
        return True

    def follow_selection(self) -> None:
        places = self.document.selection.places
        self._table.mark(lambda duty: self._place(duty) in places)

    def _pick(self, duty: Duty) -> None:
        self.document.select(Selection(places=(self._place(duty),)))

    def _place(self, duty: Duty) -> Place:
        assert self._result
        assert self._result.schedule
        return Place(self._result.schedule.routes[duty.piece].route, duty.step)


def _columns(result: Result, schedule: Schedule) -> list[Column[Duty]]:
    colours = route_colours(result.plan)

    def times(title: str, time_of: Callable[[Duty], Fraction | None]) -> Column[Duty]:
        def text(duty: Duty) -> str:
            time = time_of(duty)
            return "" if time is None else time_text(time, result.plan.notation)

        return Column(title, text)

    return [
        Column(tr("Operator"), lambda duty: duty.operator, words=True),
        Column(
            tr("Task"),
            lambda duty: duty.title,
            words=True,
            wide=True,
            colour=lambda duty: colours[schedule.routes[duty.piece].route],
        ),
        times(tr("From"), lambda duty: duty.start),
        times(tr("Until"), lambda duty: duty.end),
        times(tr("Then walks"), lambda duty: duty.walk or None),
        times(tr("Then waits"), lambda duty: duty.wait or None),
    ]
