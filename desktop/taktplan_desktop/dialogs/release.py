"""Puts the current schedule in force, under the next number and from a chosen day."""

from dataclasses import replace
from datetime import date
from itertools import count

from PySide6.QtCore import QDate
from PySide6.QtWidgets import QDateEdit, QDialog, QDialogButtonBox, QFormLayout, QWidget

from taktplan.language import LANGUAGES, spoken, tr, tr_in
from taktplan.model import Options, Project, Result, SavedSchedule
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.widgets import messages
from taktplan_desktop.widgets.basic import button_box, finish_typing, label


def release_schedule(bench: Workbench) -> None:
    """Ask for the valid-from date, and release the schedule for good."""
    finish_typing(bench.window)
    document = bench.document
    if (result := document.result) is None or result.schedule is None:
        return
    # What is released must be what the planner saw.
    bench.solving.abandon()
    number = document.release.number + 1 if document.release else 1
    dialog = _ReleaseDialog(bench.window, number)
    if messages.run(dialog):
        project = _keeping_release(document.project, result).released(result, dialog.valid_from)
        document.put_in_force(project, result)


def _keeping_release(project: Project, result: Result) -> Project:
    """The project with the release that is about to be replaced among its kept schedules."""
    if (old := project.release) is None:
        return project
    taken, usual = {s.name for s in project.schedules}, tr("Release {number}", number=old.number)
    name = next(
        n for n in (f"{usual} ({i})" if i > 1 else usual for i in count(1)) if n not in taken
    )
    kept = SavedSchedule(old.plan, Options(result.options.goal), old.schedule, name=name)
    return replace(project, schedules=(*project.schedules, kept))


class _ReleaseDialog(QDialog):
    def __init__(self, parent: QWidget, number: int) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Release the schedule"))
        self._day = QDateEdit(QDate.currentDate())
        self._day.setCalendarPopup(True)
        written = LANGUAGES[spoken()].date
        self._day.setDisplayFormat(
            written.replace("%Y", "yyyy").replace("%m", "MM").replace("%d", "dd")
        )
        self._day.setAccessibleName(tr("Valid from"))
        meaning = tr(
            "Every sheet will carry this number and date. "
            "After an edit, the Changes tab lists what differs from this schedule."
        )
        warning = label(tr("Releasing cannot be undone."), "heading")
        explanation = label(meaning, "quiet", wrap=True)
        explanation.setMinimumWidth(400)
        buttons = button_box(QDialogButtonBox.StandardButton.Cancel)
        accept = buttons.addButton(tr_in("verb", "Release"), QDialogButtonBox.ButtonRole.AcceptRole)
        form = QFormLayout(self, horizontalSpacing=16, verticalSpacing=10)
        form.addRow(label(tr("Release {number}", number=number), "headline"))
        form.addRow(explanation)
        form.addRow(tr("Valid from"), self._day)
        form.addRow(warning)
        form.addRow(buttons)
        accept.setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)

    @property
    def valid_from(self) -> date:
        day = self._day.date()
        return date(day.year(), day.month(), day.day())
