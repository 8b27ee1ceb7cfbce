"""The print dialog: page set-up beside a preview, and the ways out to printer and file."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QDialog, QFrame, QGridLayout, QPushButton, QScrollArea

from taktplan.language import tr
from taktplan.model import InputError
from taktplan.reports.shift import ShiftClock
from taktplan_desktop.look.icons import icon
from taktplan_desktop.printing import destinations
from taktplan_desktop.printing.page import Booklet, Printout
from taktplan_desktop.printing.preview import PagePreview
from taktplan_desktop.printing.setup_form import SetupForm
from taktplan_desktop.printing.sheets.booklet import lay_out
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.widgets import messages
from taktplan_desktop.widgets.basic import finish_typing, label, row

_TYPING_PAUSE_MS = 120
_SCREEN_SHARE = 0.9


def show_preview(bench: Workbench, *, to_file: bool) -> None:
    """Let the planner print. A changed page set-up is remembered as one undo step."""
    finish_typing(bench.window)
    # A search that went on would replace the schedule that has just been handed out.
    bench.solving.stop()
    document, dialog = bench.document, _PrintDialog(bench, to_file=to_file)
    messages.run(dialog)
    document.change(tr("Page set-up"), replace(document.project, page_setup=dialog.setup))


class _PrintDialog(QDialog):
    def __init__(self, bench: Workbench, *, to_file: bool) -> None:
        super().__init__(bench.window)
        self._bench, self._document = bench, bench.document
        self.setup = self._document.project.page_setup
        self._booklet: Booklet | None = None
        self._form = SetupForm(self.setup, self._document.options.kind, self._document.plan)
        self._preview = PagePreview()
        self._complaint, self._news = label("", "error", wrap=True), label("", "quiet", wrap=True)
        self._picture = self._button(tr("Save this page as a picture…"), "", self._save_picture)
        self._pdf = self._button(
            tr("Save as PDF…"), "save", partial(destinations.to_pdf, self, bench)
        )
        self._print = self._button(tr("Print…"), "print", partial(destinations.to_printer, self))
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._pause.timeout.connect(self._lay_out)
        self._form.changed.connect(self._pause.start)
        self._document.changed.connect(self._lay_out)
        self._side = QScrollArea(widgetResizable=True)
        self._arrange()
        self._lay_out()
        # Only now is it known which rows the form shows.
        self._side.setFixedWidth(self._form.sizeHint().width() + 50)
        wanted = self._pdf if to_file else self._print
        wanted.setDefault(True)
        wanted.setFocus()

    def done(self, answer: int) -> None:
        self._pause.stop()
        self._document.changed.disconnect(self._lay_out)
        with suppress(InputError):
            self.setup = self._form.setup()
        super().done(answer)

    def _arrange(self) -> None:
        self.setWindowTitle(tr("Print"))
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self.resize(self.screen().availableSize() * _SCREEN_SHARE)
        self._side.setFrameShape(QFrame.Shape.NoFrame)
        self._side.setWidget(self._form)
        close = QPushButton(tr("Close"))
        close.clicked.connect(self.reject)
        buttons = row(self._news, self._picture, self._pdf, self._print, close)
        buttons.setStretch(0, 1)
        buttons.setSpacing(8)
        grid = QGridLayout(self)
        grid.addWidget(self._side, 0, 0, 2, 1)
        grid.addWidget(self._complaint, 0, 1)
        grid.addWidget(self._preview, 1, 1)
        grid.addLayout(buttons, 2, 0, 1, 2)
        grid.setRowStretch(1, 1)

    def _button(self, text: str, picture: str, deliver: Callable[[Booklet], str]) -> QPushButton:
        button = QPushButton(icon(picture), text)
        button.clicked.connect(lambda: self._deliver(deliver))
        return button

    def _lay_out(self) -> None:
        self._pause.stop()
        try:
            self.setup = self._form.setup()
            self._booklet, complaint = lay_out(self._printout()), ""
        except InputError as error:
            self._booklet, complaint = None, str(error)
        self._complaint.setText(complaint)
        self._complaint.setVisible(bool(complaint))
        self._news.setText(_advice(self._booklet.printout) if self._booklet else "")
        for button in self._picture, self._pdf, self._print:
            button.setEnabled(self._booklet is not None)
        self._preview.present(self._booklet)

    def _printout(self) -> Printout:
        document = self._document
        if document.result is None:
            raise InputError(tr("The plan has changed. Solve it again before you print."))
        name = document.plan.name or document.title
        project = document.project
        printout = Printout(
            document.result, name, self.setup, project.positions, superseded=project.superseded
        )
        differs = bool(printout.changes.lines)
        self._form.offer_changes(offered=differs)
        only_changes = differs and self._form.only_changes.isChecked()
        return replace(printout, notice=self._form.notice.isChecked(), only_changes=only_changes)

    def _save_picture(self, booklet: Booklet) -> str:
        return destinations.to_picture(self, self._bench, booklet, self._preview.index)

    def _deliver(self, deliver: Callable[[Booklet], str]) -> None:
        self._bench.solving.abandon()
        self._lay_out()
        if self._booklet is None:
            return
        try:
            if news := deliver(self._booklet):
                self._document.mark_handed_out()
            self._news.setText(news)
        except InputError as error:
            messages.tell(self, tr("The sheets were not made."), str(error))


def _advice(printout: Printout) -> str:
    """A warning for a shift that is over before every step has had its turn."""
    clock, longest = printout.clock, max(route.cycle_time for route in printout.schedule.routes)
    if isinstance(clock, ShiftClock) and clock.working_time < longest:
        return tr("The shift is shorter than a cycle. Without clock times, every step is listed.")
    return ""
