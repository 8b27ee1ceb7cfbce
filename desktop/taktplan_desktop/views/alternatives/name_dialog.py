"""Asks what to call a kept schedule."""

from collections.abc import Collection

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLineEdit, QVBoxLayout, QWidget

from taktplan.language import tr
from taktplan_desktop.widgets import messages
from taktplan_desktop.widgets.basic import button_box, label

_LONGEST_NAME = 80


def ask_name(parent: QWidget, verb: str, suggestion: str, taken: Collection[str]) -> str | None:
    """A name that is neither empty nor taken, or None for Cancel. `verb` is the button's text."""
    dialog = _NameDialog(parent, verb, suggestion, taken)
    return dialog.name if messages.run(dialog) else None


class _NameDialog(QDialog):
    def __init__(self, parent: QWidget, verb: str, suggestion: str, taken: Collection[str]) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Name the schedule"))
        self.setMinimumWidth(380)
        self._taken = taken
        self._field = QLineEdit(suggestion, maxLength=_LONGEST_NAME)
        self._field.setAccessibleName(tr("Name of the schedule"))
        self._field.selectAll()
        self._clash = label(tr("Another kept schedule has this name."), "error")
        buttons = button_box(QDialogButtonBox.StandardButton.Cancel)
        self._accept = buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole)
        hint = label(tr("It is saved in the project, with the plan that it is for."), "quiet")
        column = QVBoxLayout(self)
        for part in self._field, self._clash, hint, buttons:
            column.addWidget(part)
        self._accept.setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._field.textChanged.connect(self._judge)
        self._judge()

    @property
    def name(self) -> str:
        return " ".join(self._field.text().split())

    def _judge(self) -> None:
        self._clash.setVisible(self.name in self._taken)
        self._accept.setEnabled(bool(self.name) and self.name not in self._taken)
