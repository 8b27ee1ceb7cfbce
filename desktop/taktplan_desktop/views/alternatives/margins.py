"""What a margin or round laps cost in added time."""

from collections.abc import Sequence

from PySide6.QtCore import Qt

from taktplan.language import tr
from taktplan.model import Kind, Result
from taktplan.model.options import Axis
from taktplan.reports.wording.formatting import names_text, time_text
from taktplan.solve import tradeoff
from taktplan_desktop.state.adopt_schedule import adopt, is_current
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.view_parts.background_query import BackgroundQuery
from taktplan_desktop.view_parts.chart_preview import ChartPreview
from taktplan_desktop.view_parts.page import Page
from taktplan_desktop.view_parts.view import Split
from taktplan_desktop.widgets.basic import label, row
from taktplan_desktop.widgets.figure_table import Column, FigureTable
from taktplan_desktop.wording.goals import same_question
from taktplan_desktop.wording.key_figures import CYCLE_TIME, MARGIN, TIME_CHANGE
from taktplan_desktop.wording.routes import first_vehicles


class MarginsPage(Page):
    """A row for each timetable that no other beats in both time and margin."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench, "alternatives", Kind.LOOPS)
        self._points: BackgroundQuery[Sequence[Result]] = self.query("margins")
        self._asked = self.document.plan, self.document.options
        self._table: FigureTable[Result] = FigureTable(tr("Margins"))
        self._preview = ChartPreview(bench, tr("Chosen timetable"))
        advice = tr("More time buys a wider gap or round laps. Click a row to take it.")
        top = row(label(advice, "quiet", wrap=True), margins=(14, 2, 10, 6))
        panes = {self._table: 190, self._preview: 220}
        self.set_content(top, Split(bench, "margins", Qt.Orientation.Vertical, panes))
        self._table.chosen.connect(self._take)

    def fill(self) -> bool:
        document = self.document
        # Taking a row sets its least gap and round laps, and the other rows must stay.
        if not any(self._is_asked(point) for point in self._points.answer or ()):
            self._asked = document.plan, document.options
        plan, options = self._asked
        release, known = document.release, document.known
        question = plan, options.times, options.least_gap, release
        if self.searching and not self._points.answers(question):
            self.placeholder.say(tr("The margins are tried once the search has ended."))
            return False
        points = self._points.ask(
            question,
            lambda job: tradeoff(
                plan, options, of=Axis.MARGIN, known=known, released=release, stop=job.stopped
            ),
        )
        if points is None:
            doing = tr("Trying margins, for at most {limit:g} s…", limit=options.time_limit)
            self.placeholder.await_answer(self._points, doing)
            return False
        if not any(point.schedule for point in points):
            self.placeholder.say(tr("No timetable was found. Solve finds out why."))
            return False
        if points is not self._table.items:
            self._table.show_items(points, _columns(released=release is not None))
        self._table.mark(lambda point: is_current(self.bench, point))
        self._preview.show_result(document.result)
        return True

    def _is_asked(self, point: Result) -> bool:
        return same_question(point.plan, point.options, self.document.plan, self.document.options)

    def _take(self, point: Result) -> None:
        adopt(self.bench, tr("Choose a margin"), point)


def _columns(*, released: bool) -> list[Column[Result]]:
    columns: list[Column[Result]] = [
        Column(f.title, f.text, meaning=f.meaning) for f in (TIME_CHANGE, MARGIN, CYCLE_TIME)
    ]
    columns.append(Column(tr("Laps"), _laps_text, words=True, wide=True))
    if released:
        columns.append(Column(tr("New cards for"), _changed_text, words=True, wide=True))
    return columns


def _laps_text(point: Result) -> str:
    leaders = first_vehicles(point.schedule).values() if point.schedule else ()
    return ", ".join(
        time_text(lap, point.plan.notation) for lap in sorted({r.cycle_time for r in leaders})
    )


def _changed_text(point: Result) -> str:
    return names_text(point.changed) if point.changed else tr("Nobody")
