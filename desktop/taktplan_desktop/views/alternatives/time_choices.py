"""The choices of times within their ranges with which loops have a timetable."""

from collections.abc import Mapping
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton

from taktplan.language import tr, tr_count
from taktplan.model import Kind, Options, Plan, Result
from taktplan.model.releases import Copies
from taktplan.solve.loops import list_times
from taktplan_desktop.services.tasks import Job
from taktplan_desktop.state.adopt_schedule import adopt
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.view_parts.background_query import BackgroundQuery
from taktplan_desktop.view_parts.chart_preview import ChartPreview
from taktplan_desktop.view_parts.page import Page
from taktplan_desktop.view_parts.view import Split
from taktplan_desktop.views.alternatives import timetable_rows
from taktplan_desktop.views.alternatives.frozen_rows import around_frozen
from taktplan_desktop.widgets.basic import label, row
from taktplan_desktop.widgets.figure_table import Column, FigureTable
from taktplan_desktop.wording.key_figures import CYCLE_TIME, TIME_CHANGE
from taktplan_desktop.wording.routes import has_ranges


class _Choice(NamedTuple):
    result: Result
    times: timetable_rows.Timing
    changes: str


class _Found(NamedTuple):
    choices: list[_Choice]
    in_time: bool
    left_out: int


_COLUMNS: tuple[Column[_Choice], ...] = (
    Column(TIME_CHANGE.title, lambda c: TIME_CHANGE.text(c.result), meaning=TIME_CHANGE.meaning),
    Column(CYCLE_TIME.title, lambda c: CYCLE_TIME.text(c.result), meaning=CYCLE_TIME.meaning),
    Column(tr("What changes"), lambda choice: choice.changes, words=True, wide=True),
)


class TimeChoicesPage(Page):
    """Lists the least changes first, and more on request."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench, "alternatives", Kind.LOOPS)
        self._found: BackgroundQuery[_Found] = self.query("times")
        self._pages_wanted = 1
        self._summary = label("", "quiet", wrap=True)
        self._more = QPushButton(tr("Find more"))
        self._table: FigureTable[_Choice] = FigureTable(tr("Choices of times"))
        self._preview = ChartPreview(bench, tr("Chosen timetable"))
        top = row(self._summary, self._more, margins=(14, 2, 10, 2))
        top.setStretch(0, 1)
        panes = {self._table: 150, self._preview: 220}
        self.set_content(top, Split(bench, "times", Qt.Orientation.Vertical, panes))
        self._more.clicked.connect(self._find_more)
        self._table.chosen.connect(self._show)

    def begin(self) -> None:
        self._pages_wanted = 1

    def fill(self) -> bool:
        plan, options = self.document.plan, self.document.options
        if not has_ranges(plan):
            advice = tr("All times are fixed. Give some steps a min or a max.")
            self.placeholder.say(advice)
            return False
        limit = self._pages_wanted * timetable_rows.page_size(plan)
        frozen = self.document.frozen
        question = plan, options.goal, options.times, limit, frozen
        if self.searching and not self._found.answers(question):
            self.placeholder.say(tr("The choices are listed once the search has ended."))
            return False
        current = self.document.result
        found = self._found.ask(
            question, lambda job: _find(plan, options, limit, current, frozen, job)
        )
        if found and found.choices:
            self._show_choices(found, limit)
            return True
        self._explain(found)
        return False

    def _show_choices(self, found: _Found, limit: int) -> None:
        if found.choices is not self._table.items:
            self._table.show_items(found.choices, _COLUMNS)
        self._summary.setText(_summary(found, limit))
        self._more.setVisible(len(found.choices) + found.left_out >= limit or not found.in_time)
        times = timetable_rows.times_of(self.document.result)
        self._table.mark(lambda choice: choice.times == times)
        self._preview.show_result(self.document.result)

    def _explain(self, found: _Found | None) -> None:
        if found is None:
            limit = self.document.options.time_limit
            doing = tr("Trying choices of times, for at most {limit:g} s…", limit=limit)
            self.placeholder.await_answer(self._found, doing)
        elif found.left_out:
            self.placeholder.say(tr("The choices that were found all move a frozen route."))
        elif found.in_time:
            self.placeholder.say(tr("No times within the ranges work. Solve finds out why."))
        else:
            advice = tr("There are too many choices to try in the time. Solve picks one directly.")
            self.placeholder.say(advice, tr("Try again"), self._found.repeat)

    def _find_more(self) -> None:
        self._pages_wanted *= 2
        self.refresh()

    def _show(self, choice: _Choice) -> None:
        adopt(self.bench, tr("Show other times"), choice.result)


def _find(
    plan: Plan,
    options: Options,
    limit: int,
    current: Result | None,
    frozen: Mapping[str, Copies],
    job: Job,
) -> _Found:
    found = list_times(plan, options, limit=limit, stop=job.stopped)
    fitting = tuple(filter(None, (around_frozen(r, frozen) for r in found.results)))
    # Wide ranges are beyond listing, but Solve's own choice is known to work.
    results = fitting or ((current,) if current and current.schedule else ())
    choices = [
        _Choice(r, timetable_rows.times_of(r), timetable_rows.changes_text(r)) for r in results
    ]
    return _Found(choices, found.complete, len(found.results) - len(fitting))


def _summary(found: _Found, limit: int) -> str:
    count = len(found.choices)
    if found.left_out:
        return tr(
            "Least change first. Left out because a frozen route would move: {count:,}.",
            count=found.left_out,
        )
    if not found.in_time:
        return tr(
            "Found in the time: {count:,}. Narrower ranges or a longer limit find more.",
            count=count,
        )
    if count == limit:
        return tr_count(
            "The choice of times that works with the least change.",
            "The {count} choices of times that work with the least change.",
            count,
        )
    return tr("All choices of times that work, least change first: {count:,}.", count=count)
