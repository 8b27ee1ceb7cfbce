"""Asks for the time in which a demand must be made."""

from dataclasses import replace

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLineEdit, QVBoxLayout, QWidget

from taktplan.language import tr
from taktplan.model import InputError, Plan, Unit
from taktplan.reports.wording.formatting import hours_text
from taktplan_desktop.widgets import messages
from taktplan_desktop.widgets.basic import button_box, label
from taktplan_desktop.wording.values import WORKING_TIME, WORKING_TIME_HINT


def with_working_time(parent: QWidget, plan: Plan) -> Plan:
    """The plan with the working time that the planner gives, or as it is if that is put off."""
    dialog = _WorkingTimeDialog(parent, plan)
    return dialog.plan if messages.run(dialog) else plan


class _WorkingTimeDialog(QDialog):
    def __init__(self, parent: QWidget, plan: Plan) -> None:
        super().__init__(parent)
        self.plan = plan
        self.setWindowTitle(tr("Working time"))
        self._field = QLineEdit()
        self._field.setAccessibleName(tr("Working time"))
        self._reading = label("", wrap=True)
        self._reading.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        buttons = button_box(QDialogButtonBox.StandardButton.Ok)
        buttons.addButton(tr("Later"), QDialogButtonBox.ButtonRole.RejectRole)
        self._accept = buttons.button(QDialogButtonBox.StandardButton.Ok)
        question = label(tr("How much working time is there to make the demand?"), "headline")
        no_unit = tr("The plan's times have no unit, so give a plain number like them.")
        hint = label(no_unit if plan.unit is Unit.NONE else WORKING_TIME_HINT, "quiet")
        column = QVBoxLayout(self)
        column.setSpacing(10)
        for part in question, hint, self._field, self._reading, buttons:
            column.addWidget(part)
        self._accept.setDefault(True)
        self._accept.setEnabled(False)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._field.textChanged.connect(self._read)

    def _read(self, text: str) -> None:
        """Say how the text is understood, so that 40 is not taken for hours unnoticed."""
        try:
            time = WORKING_TIME.read(text, self.plan.notation)
            self.plan = replace(self.plan, working_time=time)
        except InputError as error:
            self._reading.setText(str(error) if text.strip() else "")
            self._accept.setEnabled(False)
        else:
            self._reading.setText(tr("That is {time}.", time=hours_text(time, self.plan.notation)))
            self._accept.setEnabled(True)
