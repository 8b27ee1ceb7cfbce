"""The numbers of cycles in which a demand can be met, and what each means for the lots."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt

from taktplan.language import localised, tr
from taktplan.model import Goal, Kind, Plan, Result, Route
from taktplan.model.demand import lots_of
from taktplan.model.options import Axis
from taktplan.solve import tradeoff
from taktplan_desktop.state.adopt_schedule import adopt
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.view_parts.background_query import BackgroundQuery
from taktplan_desktop.view_parts.chart_preview import ChartPreview
from taktplan_desktop.view_parts.page import Page
from taktplan_desktop.view_parts.view import Split
from taktplan_desktop.widgets.basic import label, row
from taktplan_desktop.widgets.figure_table import Column, FigureTable
from taktplan_desktop.wording.key_figures import CYCLE_TIME, CYCLES, PALLETS, SPARE_TIME, SURPLUS

_FIGURES = CYCLES, CYCLE_TIME, PALLETS, SURPLUS, SPARE_TIME


def _columns(plan: Plan) -> list[Column[Result]]:
    figures: list[Column[Result]] = [Column(f.title, f.text, meaning=f.meaning) for f in _FIGURES]
    meaning = tr("The lot size. 2 x 30 is two lots of 30 in each cycle.")
    parts = plan.active.routes
    return figures + [Column(p.name, partial(_lots_text, p), meaning=meaning) for p in parts]


def _lots_text(part: Route, result: Result) -> str:
    lots, size = lots_of(part, result.cycles or 1)
    return f"{localised(lots)} x {localised(size)}" if lots > 1 else localised(size)


class LotSizesPage(Page):
    """A row for each number of cycles that was found to work. It is for the plan as it stands."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench, "alternatives", Kind.SHOP)
        self._choices: BackgroundQuery[Sequence[Result]] = self.query("cycles")
        self._table: FigureTable[Result] = FigureTable(tr("Lot sizes"))
        self._preview = ChartPreview(bench, tr("Chosen schedule"))
        advice = tr("Under each part stands its lot size. Click a row to take it.")
        top = row(label(advice, "quiet", wrap=True), margins=(14, 2, 10, 6))
        panes = {self._table: 250, self._preview: 160}
        self.set_content(top, Split(bench, "cycles", Qt.Orientation.Vertical, panes))
        self._table.chosen.connect(lambda result: adopt(bench, tr("Choose the cycles"), result))

    def fill(self) -> bool:
        plan, current = self.document.plan, self.document.result
        options = replace(self.document.options, cycles=None)
        if options.goal is not Goal.MEET_DEMAND:
            return False  # The goal has just changed, and the tab is about to turn the page.
        question = plan, options.times
        if self.searching and not self._choices.answers(question):
            self.placeholder.say(tr("The lot sizes are listed once the search has ended."))
            return False
        known = self.document.known
        choices = self._choices.ask(
            question,
            lambda job: tradeoff(plan, options, of=Axis.CYCLES, known=known, stop=job.stopped),
        )
        if choices is None:
            doing = tr(
                "Trying numbers of cycles, for at most {limit:g} s…", limit=options.time_limit
            )
            self.placeholder.await_answer(self._choices, doing)
        elif not choices:
            advice = tr("No number of cycles was found to meet the demand. Solve finds out why.")
            self.placeholder.say(advice, tr("Try again"), self._choices.repeat)
        else:
            if choices is not self._table.items:
                self._table.show_items(choices, _columns(plan))
            self._table.mark(lambda choice: current is not None and choice.cycles == current.cycles)
            self._preview.show_result(current)
        return bool(choices)
