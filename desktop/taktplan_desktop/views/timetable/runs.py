"""Each machine's runs in one cycle."""

from taktplan.language import localised, tr
from taktplan.model import Kind, Place, Result
from taktplan.reports.shop.runs import Run, amounts_text, has_runs, runs_by_machine, then_text
from taktplan.reports.wording.formatting import time_text
from taktplan_desktop.look.colours import route_colours
from taktplan_desktop.state.selection import Selection
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.view_parts.page import Page
from taktplan_desktop.widgets.figure_table import Column, FigureTable
from taktplan_desktop.wording.values import natural_order


class RunsPage(Page):
    """A row for each run, machine by machine."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench, "table", Kind.SHOP)
        self._result: Result | None = None
        self._table: FigureTable[Run] = FigureTable(tr("Runs"), multi_select=True)
        self._table.chosen.connect(self._pick)
        self.set_content(self._table)

    def fill(self) -> bool:
        result = self.document.result
        if result is None or not has_runs(result):
            self.placeholder.say(tr("The runs appear here once the plan is solved."))
            return False
        if result is not self._result:
            self._result, runs = result, runs_by_machine(result)
            rows = [run for name in sorted(runs, key=natural_order) for run in runs[name]]
            self._table.show_items(rows, _columns(result))
        return True

    def follow_selection(self) -> None:
        places = self.document.selection.places
        self._table.mark(lambda run: Place(run.part, run.step) in places)

    def _pick(self, run: Run) -> None:
        self.document.select(Selection(places=(Place(run.part, run.step),)))


def _columns(result: Result) -> list[Column[Run]]:
    notation, colours = result.plan.notation, route_colours(result.plan)
    columns: list[Column[Run]] = [
        Column(tr("Machine"), lambda run: run.machine, words=True),
        Column(tr("Run"), lambda run: localised(run.number)),
        Column(tr("From"), lambda run: time_text(run.start, notation)),
        Column(tr("Until"), lambda run: time_text(run.end, notation)),
        Column(tr("Make"), lambda run: run.title, words=True, colour=lambda run: colours[run.part]),
        Column(tr("Lots"), lambda run: localised(len(run.lots))),
        Column(tr("Afterwards"), then_text, words=True, wide=True),
    ]
    if result.cycles:
        columns.append(Column(tr("But make only"), amounts_text, words=True, wide=True))
    return columns
