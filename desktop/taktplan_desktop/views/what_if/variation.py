"""What if a shop's times vary: the cycle times to expect, and the steps that set them."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QSpinBox, QStackedWidget

from taktplan.language import localised, tr
from taktplan.model import Kind, Plan, Result
from taktplan_desktop.look.colours import route_colours
from taktplan_desktop.state.selection import Selection
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.view_parts.background_query import BackgroundQuery, Placeholder
from taktplan_desktop.view_parts.page import Page, sheet
from taktplan_desktop.view_parts.view import Split
from taktplan_desktop.views.what_if.histogram import Histogram
from taktplan_desktop.views.what_if.scatter import CriticalStep, Scatter, outcome, scatter
from taktplan_desktop.widgets.banner import Banner
from taktplan_desktop.widgets.basic import label, row
from taktplan_desktop.widgets.figure_table import Column, FigureTable
from taktplan_desktop.wording.routes import has_ranges

_SAMPLES = 1000, 10_000, 100_000
# For a plan that says nothing of how its times vary.
_USUAL_PERCENT = 10


class VariationPage(Page):
    """Samples the current schedule's order, with times drawn between each step's min and max."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench, "what-if", Kind.SHOP)
        self._scatter: BackgroundQuery[Scatter] = self.query("risk")
        self._percent = QSpinBox(maximum=90, singleStep=5, prefix="± ", suffix="%")
        self._samples = QComboBox()
        self._question = label(wrap=True)
        self._percent_chosen = False
        self._banner, self._histogram = Banner(), Histogram()
        self._steps: FigureTable[CriticalStep] = FigureTable(tr("Most often critical"))
        panes = {self._histogram: 560, self._steps: 320}
        self._pending = Placeholder("what-if")
        self._answer = QStackedWidget()
        self._answer.addWidget(self._pending)
        both = Split(bench, "risk", Qt.Orientation.Horizontal, panes)
        self._answer.addWidget(sheet(self._banner, both))
        self.set_content(self._form(), self._answer)
        self._steps.chosen.connect(
            lambda step: self.document.select(Selection(places=(step.place,)))
        )

    def begin(self) -> None:
        self._percent_chosen = False

    def fill(self) -> bool:
        result = self.document.result
        if result is None or result.schedule is None or self.searching:
            self._scatter.drop()
            self.placeholder.say(tr("Once the plan is solved, you can let its times vary here."))
            return False
        self._word_question(ranged=has_ranges(result.plan) or _alternatives_vary(result.plan))
        self._answer.setCurrentIndex(self._sample(replace(result, options=self.document.options)))
        return True

    def follow_selection(self) -> None:
        places = self.document.selection.places
        self._steps.mark(lambda step: step.place in places)

    def _form(self) -> QHBoxLayout:
        self._percent.setAccessibleName(tr("Times vary by"))
        self._percent.setKeyboardTracking(False)
        self._percent.valueChanged.connect(self._choose_percent)
        self._samples.setAccessibleName(tr("Samples"))
        self._samples.addItems([localised(count) for count in _SAMPLES])
        self._samples.activated.connect(self.refresh)
        variation, samples = label(tr("Variation"), "quiet"), label(tr("Samples"), "quiet")
        parts = self._question, variation, self._percent, samples, self._samples
        form = row(*parts, margins=(14, 8, 10, 4))
        form.setSpacing(7)
        form.setStretch(0, 1)
        return form

    def _word_question(self, *, ranged: bool) -> None:
        self._question.setText(
            tr("Times vary between their min and max, or else by this percentage.")
            if ranged
            else tr("No step has a min or a max, so every time varies by this percentage.")
        )
        if not self._percent_chosen:
            self._percent.blockSignals(True)
            self._percent.setValue(0 if ranged else _USUAL_PERCENT)
            self._percent.blockSignals(False)

    def _choose_percent(self) -> None:
        self._percent_chosen = True
        self.refresh()

    def _sample(self, result: Result) -> bool:
        percent, samples = self._percent.value(), _SAMPLES[self._samples.currentIndex()]
        found = self._scatter.ask(
            (result, percent, samples), lambda job: scatter(result, percent, samples, job.stopped)
        )
        if found is None:
            doing = tr("Drawing samples, for at most {limit:g} s…", limit=result.options.time_limit)
            self._pending.await_answer(self._scatter, doing)
            return False
        self._banner.say(outcome(found))
        self._histogram.show_scatter(found, self.bench.theme.colours)
        if found.critical is not self._steps.items:
            self._steps.show_items(found.critical, _columns(result.plan))
            self.follow_selection()
        return True


def _alternatives_vary(plan: Plan) -> bool:
    others = (a for route in plan.active.routes for s in route.steps for a in s.alternatives)
    return any(other.shortest < other.longest for other in others)


def _columns(plan: Plan) -> Sequence[Column[CriticalStep]]:
    colours = route_colours(plan)
    return (
        Column(tr("Part"), lambda s: s.piece, words=True, colour=lambda s: colours[s.place.route]),
        Column(tr("Step"), lambda s: f"{s.place.step + 1}. {s.resource}", words=True),
        Column(
            tr("How often critical"),
            lambda step: localised(step.share, ".0%") if step.share >= 0.01 else "<1%",
            meaning=tr("In this share of the samples, the step helped to set the cycle time."),
            share=lambda step: step.share,
        ),
    )
