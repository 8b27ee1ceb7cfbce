"""A shop's shortest cycle for each number of pallets."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton

from taktplan.language import tr, tr_count
from taktplan.model import Code, Kind, Result, Status
from taktplan.reports.wording.formatting import time_text
from taktplan.reports.wording.sentences import sentence
from taktplan.solve import tradeoff
from taktplan_desktop.state.adopt_schedule import adopt, is_current
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.view_parts.background_query import BackgroundQuery
from taktplan_desktop.view_parts.chart_preview import ChartPreview
from taktplan_desktop.view_parts.page import Page
from taktplan_desktop.view_parts.view import Split
from taktplan_desktop.views.alternatives.curve_plot import CurvePlot
from taktplan_desktop.widgets.basic import label, row
from taktplan_desktop.widgets.figure_table import Column, FigureTable
from taktplan_desktop.wording.key_figures import CYCLE_TIME, NOTHING, OUTPUT, PALLETS


class PalletCurvePage(Page):
    """The curve as a plot and a table. It is for the quantities in the plan."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench, "alternatives", Kind.SHOP)
        self._curve: BackgroundQuery[Sequence[Result]] = self.query("tradeoff")
        self._summary = label("", "quiet", wrap=True)
        self._again = QPushButton(tr("Search again"))
        self._again.setToolTip(tr("Hollow dots are not proved. A longer limit may lower them."))
        self._plot = CurvePlot()
        self._table: FigureTable[Result] = FigureTable(tr("Pallet curve"))
        self._preview = ChartPreview(bench, tr("Chosen schedule"))
        top = row(self._summary, self._again, margins=(14, 2, 10, 6))
        top.setStretch(0, 1)
        curve = Split(bench, "curve", Qt.Orientation.Vertical, {self._plot: 220, self._table: 130})
        panes = {curve: 420, self._preview: 460}
        self.set_content(top, Split(bench, "pallets", Qt.Orientation.Horizontal, panes))
        self._again.clicked.connect(self._curve.repeat)
        self._plot.picked.connect(self._show)
        self._table.chosen.connect(self._show)

    def fill(self) -> bool:
        plan, options = self.document.plan, self.document.options
        question = plan, options.times
        if self.searching and not self._curve.answers(question):
            self.placeholder.say(tr("The pallet curve is drawn once the search has ended."))
            return False
        known = [*self.document.known, *(p.schedule for p in self._table.items if p.schedule)]
        points = self._curve.ask(
            question, lambda job: tradeoff(plan, options, known=known, stop=job.stopped)
        )
        if not points:
            doing = tr(
                "Finding the shortest cycle for each number of pallets, for at most {limit:g} s…",
                limit=options.time_limit,
            )
            self.placeholder.await_answer(self._curve, doing)
            return False
        self._show_curve(points)
        return True

    def _show_curve(self, points: Sequence[Result]) -> None:
        if points is not self._table.items:
            self._table.show_items(points, _columns(points[0]))
            last = points[-1]
            doubts = [
                sentence(f, last.plan) for f in last.findings if f.code is Code.CURVE_INCOMPLETE
            ]
            self._summary.setText(" ".join([_summary(points), *doubts]))
            self._again.setVisible(bool(doubts))
        self._table.mark(lambda point: is_current(self.bench, point))
        self._plot.show_curve(points, self.document.result, self.bench.theme.colours)
        self._preview.show_result(self.document.result)

    def _show(self, point: Result) -> None:
        adopt(self.bench, tr("Choose the pallets"), point)


def _summary(points: Sequence[Result]) -> str:
    few, many = points[0], points[-1]
    if few is many:
        return tr(
            "Pallets needed for a cycle of {cycle}: {few}. More gave no shorter one.",
            few=PALLETS.text(few),
            cycle=CYCLE_TIME.text(few),
        )
    return tr_count(
        "From {few} to {count} pallet, the cycle falls from {long} to {short}. "
        "Click a dot to take that schedule.",
        "From {few} to {count} pallets, the cycle falls from {long} to {short}. "
        "Click a dot to take that schedule.",
        many.pallets or 0,
        few=PALLETS.text(few),
        long=CYCLE_TIME.text(few),
        short=CYCLE_TIME.text(many),
    )


def _columns(sample: Result) -> list[Column[Result]]:
    figures = (f for f in (PALLETS, CYCLE_TIME, OUTPUT) if f.value(sample) is not None)
    columns: list[Column[Result]] = [Column(f.title, f.text, meaning=f.meaning) for f in figures]
    meaning = tr("No schedule with this many pallets has a shorter cycle.")
    return [*columns, Column(tr("Best possible"), _bound_text, meaning=meaning)]


def _bound_text(point: Result) -> str:
    if point.status is Status.OPTIMAL:
        return tr("Proved")
    return (
        f"≥ {time_text(point.lower_bound, point.plan.notation)}" if point.lower_bound else NOTHING
    )
