"""The banner above the tabs, which sums up the result in a sentence."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QProgressBar, QPushButton, QSizePolicy

from taktplan.language import date_text, tr
from taktplan_desktop.dialogs.release import release_schedule
from taktplan_desktop.state.selection import Selection
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.view_parts.view import View
from taktplan_desktop.views.summary.search_plot import SearchPlot
from taktplan_desktop.widgets.banner import Banner
from taktplan_desktop.widgets.basic import label, stack
from taktplan_desktop.widgets.working_time import with_working_time
from taktplan_desktop.wording import status

_PROGRESS_STEPS = 1000


class VerdictView(View):
    """The verdict or what to do next, with the search's progress beside and below it."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self._plot = SearchPlot(bench)
        self._bar = QProgressBar(maximum=_PROGRESS_STEPS, textVisible=False)
        self._bar.setFixedHeight(3)
        self._supply = QPushButton()
        self._supply.clicked.connect(self._supply_omission)
        self._in_force = label("", "quiet")
        self._in_force.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._release = QPushButton(tr("Release…"))
        self._release.clicked.connect(lambda: release_schedule(bench))
        parts = self._plot, self._supply, self._in_force, self._release
        self._banner = Banner(*parts, large=True, margins=(16, 6, 12, 6))
        self._banner.line.addStrut(self._plot.height())
        page = QFrame()
        page.setProperty("role", "page")
        stack(page, self._banner)
        stack(self, page, self._bar)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        bench.solving.changed.connect(self.refresh)

    def refresh(self) -> None:
        solving = self.bench.solving
        omission = status.omission(self.document.plan, self.document.options)
        self._banner.say(omission.status if omission else self._standing())
        self._supply.setText(omission.button if omission else "")
        self._supply.setVisible(omission is not None)
        self._show_release()
        share = solving.progress.seconds / solving.time_limit if solving.running else 0
        self._bar.setValue(round(min(share, 1) * _PROGRESS_STEPS))
        self._share_width()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share_width()

    def _share_width(self) -> None:
        """The verdict comes first: the plot gets only the room that it leaves."""
        self._plot.refresh(room=self._banner.spare_width(without=self._plot))
        self._banner.fit_headline()

    def _show_release(self) -> None:
        release, result = self.document.release, self.document.result
        self._in_force.setVisible(release is not None)
        self._release.setVisible(bool(result and result.schedule and status.departs(result)))
        if release:
            day = date_text(release.valid_from)
            self._in_force.setText(
                tr("Release {number}\nfrom {day}", number=release.number, day=day)
            )

    def _supply_omission(self) -> None:
        document = self.document
        omission = status.omission(document.plan, document.options)
        if omission and omission.part:
            document.select(Selection())  # So that a second click leads there again.
            document.select(Selection(routes=(omission.part,), field="demand"))
        else:
            plan = with_working_time(self.window(), document.plan)
            document.edit_plan(tr("Set the working time"), plan)

    def _standing(self) -> status.StatusText:
        document, solving = self.document, self.bench.solving
        if solving.running:
            return status.of_search(solving.progress, document.result, solving.time_limit)
        if solving.due:
            return status.SOLVING_AGAIN
        if solving.refusal:
            return status.of_refusal(solving.refusal)
        if document.result:
            return status.of_result(document.result)
        return status.of_plan(document.plan, document.options, stale=document.stale)
