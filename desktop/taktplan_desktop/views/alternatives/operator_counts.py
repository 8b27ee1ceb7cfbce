"""How many operators a shop needs: the best schedule for each number of them."""

from collections.abc import Sequence

from PySide6.QtCore import Qt

from taktplan.language import tr
from taktplan.model import Goal, Kind, Plan, Result, Status
from taktplan.model.options import Axis
from taktplan.reports.wording.formatting import names_text
from taktplan.solve import tradeoff
from taktplan_desktop.state.adopt_schedule import adopt
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.view_parts.background_query import BackgroundQuery
from taktplan_desktop.view_parts.chart_preview import ChartPreview
from taktplan_desktop.view_parts.page import Page
from taktplan_desktop.view_parts.view import Split
from taktplan_desktop.widgets.basic import label, row
from taktplan_desktop.widgets.figure_table import Column, FigureTable
from taktplan_desktop.wording.key_figures import (
    CYCLE_TIME,
    CYCLES,
    OPERATOR_LOAD,
    OPERATORS,
    OUTPUT,
    PALLETS,
)


class OperatorCountsPage(Page):
    """A row for the plan's first operator, its first two, and so on."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench, "alternatives", Kind.SHOP)
        self._points: BackgroundQuery[Sequence[Result]] = self.query("operators")
        self._whole: Plan | None = None
        self._table: FigureTable[Result] = FigureTable(tr("Numbers of operators"))
        self._preview = ChartPreview(bench, tr("Chosen schedule"))
        advice = tr(
            "How many operators do you need? Click a row to take it. "
            "To try more, add names to steps."
        )
        top = row(label(advice, "quiet", wrap=True), margins=(14, 2, 10, 6))
        panes = {self._table: 120, self._preview: 290}
        self.set_content(top, Split(bench, "operators", Qt.Orientation.Vertical, panes))
        self._table.chosen.connect(self._take)

    def fill(self) -> bool:
        current, options = self.document.plan, self.document.options
        if not current.has_operators:
            return False  # The tab is about to turn the page.
        # Taking a row drops operators from the plan, and the rows with more must stay.
        taken = any(point.plan == current for point in self._points.answer or ())
        plan = self._whole = self._whole if taken and self._whole else current
        goal = options.goal, options.pallets, options.cycle_time, options.cycles
        question = plan, options.times, goal
        if self.searching and not self._points.answers(question):
            self.placeholder.say(tr("The operators are counted once the search has ended."))
            return False
        known = self.document.known
        points = self._points.ask(
            question,
            lambda job: tradeoff(plan, options, of=Axis.OPERATORS, known=known, stop=job.stopped),
        )
        if not points:
            doing = tr(
                "Trying each number of operators, for at most {limit:g} s…",
                limit=options.time_limit,
            )
            self.placeholder.await_answer(self._points, doing)
            return False
        if points is not self._table.items:
            self._table.show_items(points, _columns(options.goal, points))
        self._table.mark(lambda point: point.plan == current)
        self._preview.show_result(self.document.result)
        self._preview.setVisible(any(point.schedule for point in points))
        return True

    def _take(self, point: Result) -> None:
        adopt(self.bench, tr("Choose the operators"), point)


def _columns(goal: Goal, points: Sequence[Result]) -> list[Column[Result]]:
    wanted = (
        CYCLES,
        CYCLE_TIME,
        *([OUTPUT] * (goal is not Goal.MEET_DEMAND)),
        PALLETS,
        OPERATOR_LOAD,
    )
    figures = [f for f in wanted if any(f.value(point) is not None for point in points)]
    columns: list[Column[Result]] = [Column(f.title, f.text, meaning=f.meaning) for f in figures]
    return [
        Column(OPERATORS.title, _crew_text, words=True, meaning=OPERATORS.meaning),
        *columns,
        Column(tr("Remark"), _remark, words=True),
    ]


def _crew_text(point: Result) -> str:
    names = point.plan.active.operator_names
    return f"{len(names)}: {names_text(names)}"


def _remark(point: Result) -> str:
    if point.schedule:
        return tr("Proved best") if point.status is Status.OPTIMAL else tr("Best found")
    return tr("Not possible") if point.status is Status.INFEASIBLE else tr("None found")
