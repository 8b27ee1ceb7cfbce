"""The answer in a sentence, above everything else."""

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QProgressBar, QSizePolicy, QVBoxLayout

from taktplan_desktop import standing
from taktplan_desktop.gantt.search_plot import SearchPlot
from taktplan_desktop.look.icons import icon
from taktplan_desktop.view import View
from taktplan_desktop.widgets import label, picture, row, stack
from taktplan_desktop.workbench import Workbench

_ICON_SIZE = 32
_PROGRESS_STEPS = 1000


class VerdictView(View):
    """The verdict or what to do next, with the search's progress beside and below it."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self._icon = picture("note", _ICON_SIZE)
        self._headline = label("", "headline", wrap=True)
        self._detail = label("", "quiet", wrap=True)
        self._shown: standing.Standing | None = None
        self._plot = SearchPlot(bench)
        self._bar = QProgressBar(maximum=_PROGRESS_STEPS, textVisible=False)
        self._bar.setFixedHeight(3)
        stack(self, self._banner(), self._bar)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        bench.solving.changed.connect(self.refresh)

    def refresh(self) -> None:
        solving, now = self.bench.solving, self._standing()
        if now != self._shown:
            self._show(now)
        share = solving.progress.seconds / solving.time_limit if solving.running else 0
        self._bar.setValue(round(min(share, 1) * _PROGRESS_STEPS))
        self._plot.refresh(room=self.width())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._plot.refresh(room=self.width())

    def _show(self, now: standing.Standing) -> None:
        self._shown = now
        self._icon.setPixmap(icon(now.icon).pixmap(_ICON_SIZE))
        self._headline.setText(now.headline)
        self._detail.setText(now.detail)
        self._detail.setVisible(bool(now.detail))

    def _banner(self) -> QFrame:
        words = QVBoxLayout()
        words.setSpacing(2)
        words.addStretch()
        for line in self._headline, self._detail:
            # A period of 50 digits must not widen the window.
            line.setMinimumWidth(1)
            words.addWidget(line)
        words.addStretch()
        parts = row(self._icon, self._plot, margins=(16, 6, 12, 6))
        parts.setSpacing(14)
        parts.insertLayout(1, words, 1)
        parts.addStrut(self._plot.height())
        banner = QFrame()
        banner.setProperty("role", "page")
        banner.setLayout(parts)
        return banner

    def _standing(self) -> standing.Standing:
        document, solving = self.document, self.bench.solving
        if solving.running:
            return standing.of_search(solving.progress, document.result, solving.time_limit)
        if solving.due:
            return standing.SOLVING_AGAIN
        if solving.refusal:
            return standing.of_refusal(solving.refusal)
        if document.result:
            return standing.of_result(document.result)
        return standing.of_plan(document.plan, document.options, stale=document.stale)
