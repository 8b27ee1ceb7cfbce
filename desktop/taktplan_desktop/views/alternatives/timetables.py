"""All the timetables that loops have with their present times: the counts and a paged list."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QStackedWidget, QWidget

from taktplan.language import tr
from taktplan.model import Kind, Plan, Schedule
from taktplan.model.answers.loop_answers import Counts
from taktplan.reports.wording.formatting import time_text
from taktplan.solve.loops import Catalogue, count_timetables, list_timetables
from taktplan_desktop.state.adopt_schedule import adopt
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.view_parts.background_query import BackgroundQuery, Placeholder
from taktplan_desktop.view_parts.chart_preview import ChartPreview
from taktplan_desktop.view_parts.page import Page
from taktplan_desktop.view_parts.view import Split
from taktplan_desktop.views.alternatives import timetable_rows
from taktplan_desktop.views.alternatives.count_tiles import CountTiles
from taktplan_desktop.views.alternatives.pager import Pager
from taktplan_desktop.views.alternatives.timetable_rows import TimetableRow
from taktplan_desktop.widgets.basic import label, row, stack
from taktplan_desktop.widgets.figure_table import Column, FigureTable
from taktplan_desktop.wording.key_figures import MARGIN, big_text


class TimetablesPage(Page):
    """Counts and lists for the current schedule's times, or without one for those entered."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench, "alternatives", Kind.LOOPS)
        self._counts: BackgroundQuery[Counts] = self.query("count")
        self._catalogue: BackgroundQuery[Catalogue] = self.query("list")
        self._rows: BackgroundQuery[list[TimetableRow]] = self.query("list-page")
        self._tiles, self._pager = CountTiles(), Pager()
        self._table: FigureTable[TimetableRow] = FigureTable(tr("Timetables"))
        self._preview = ChartPreview(bench, tr("Chosen timetable"))
        self._no_list = Placeholder("table")
        self._note = label("", "caption", wrap=True)
        self._again = QPushButton(tr("Count again"))
        self._again.setToolTip(tr("A longer time limit, in the toolbar, may count them all."))
        self._again.clicked.connect(self._repeat)
        self._list = QStackedWidget()
        self._list.addWidget(self._no_list)
        self._list.addWidget(listed := QWidget())
        note = row(self._note, self._again, margins=(10, 0, 6, 2))
        note.setStretch(0, 1)
        stack(listed, note, self._table, self._pager)
        panes = {self._list: 500, self._preview: 400}
        self.set_content(self._tiles, Split(bench, "listing", Qt.Orientation.Horizontal, panes))
        self._tiles.switched.connect(self.refresh)
        self._pager.turned.connect(self.refresh)
        self._table.chosen.connect(self._show)

    def fill(self) -> bool:
        plan, options, result = self.document.plan, self.document.options, self.document.result
        fitted = result.schedule if result and result.time_change else None
        question = plan, options.goal, options.times, fitted and timetable_rows.times_of(result)
        if self.searching and not self._counts.answers(question):
            self.placeholder.say(tr("The timetables are counted once the search has ended."))
            return False
        counts = self._counts.ask(
            question, lambda job: count_timetables(plan, options, times_of=fitted, stop=job.stopped)
        )
        if self._counts.refusal:
            self.placeholder.say(self._counts.refusal)
            return False
        self._tiles.show_counts(counts)
        self._list.setCurrentIndex(self._fill_list(question, fitted))
        catalogue = self._catalogue.answer
        cut_short = (counts and counts.lower_bounds) or (catalogue and not catalogue.complete)
        self._again.setVisible(bool(cut_short))
        self._preview.show_result(result)
        return True

    def _fill_list(self, question: object, fitted: Schedule | None) -> bool:
        plan, options, of = self.document.plan, self.document.options, self._tiles.listing
        if not self._catalogue.answers((question, of)):
            self._pager.rewind()
        catalogue = self._catalogue.ask(
            (question, of),
            lambda job: list_timetables(plan, options, of, times_of=fitted, stop=job.stopped),
        )
        if catalogue is None or not catalogue.size:
            self._explain(catalogue)
            return False
        note = _note(fitted=fitted is not None, complete=catalogue.complete)
        if self.document.frozen:
            note += " " + tr("Those that move a frozen route are counted, but not listed.")
        self._note.setText(note)
        self._fill_page(catalogue, plan)
        return True

    def _fill_page(self, catalogue: Catalogue, plan: Plan) -> None:
        indexes = self._pager.page_of(catalogue.size, timetable_rows.page_size(plan))
        frozen = self.document.frozen
        entries: Sequence[TimetableRow] | None = self._rows.ask(
            (catalogue, indexes, frozen),
            lambda job: timetable_rows.page(catalogue, indexes, frozen, job.stopped),
        )
        if entries is not self._table.items:
            self._table.show_items(entries or (), _columns(plan))
        starts = timetable_rows.starts_of(self.document.result)
        self._table.mark(lambda entry: entry.starts == starts)

    def _explain(self, catalogue: Catalogue | None) -> None:
        if self._catalogue.running:
            limit = self.document.options.time_limit
            doing = tr("Counting, for at most {limit:g} s…", limit=limit)
            self._no_list.say(doing, tr("Stop here"), self._stop)
        elif catalogue is None:
            self._no_list.await_answer(self._catalogue, "")
        elif catalogue.complete:
            self._no_list.say(tr("No timetable works with these times. Solve finds out why."))
        else:
            self._no_list.say(tr("None was found in the time."), tr("Try again"), self._repeat)

    def _stop(self) -> None:
        self._counts.stop()
        self._catalogue.stop()

    def _repeat(self) -> None:
        self._counts.drop()
        self._catalogue.repeat()

    def _show(self, entry: TimetableRow) -> None:
        adopt(self.bench, tr("Show another timetable"), entry.result)


def _note(*, fitted: bool, complete: bool) -> str:
    basis = (
        tr("When each route starts, with the times as fitted.")
        if fitted
        else tr("When each route starts, with the times as entered.")
    )
    return basis if complete else f"{basis} {tr('There are more than could be counted in time.')}"


def _columns(plan: Plan) -> list[Column[TimetableRow]]:
    def start(index: int, entry: TimetableRow) -> str:
        return time_text(entry.starts[index], plan.notation)

    return [
        Column(tr("No."), lambda entry: big_text(entry.number)),
        Column(MARGIN.title, lambda entry: MARGIN.text(entry.result), meaning=MARGIN.meaning),
        *(Column(route.name, partial(start, n)) for n, route in enumerate(plan.active.routes)),
    ]
