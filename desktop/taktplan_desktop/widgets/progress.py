"""The dialog that shows how far a long export has come, and lets the planner stop it."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QProgressBar, QProgressDialog, QWidget

from taktplan.language import tr

_PATIENCE_MS = 600
_WIDTH = 360


def progress_dialog(parent: QWidget, text: str, steps: int) -> QProgressDialog:
    """It appears only if the work takes a while. Closing it counts as Stop."""
    dialog = QProgressDialog("", tr("Stop"), 0, steps, parent)
    dialog.setLabel(QLabel(text, textFormat=Qt.TextFormat.PlainText))
    dialog.setBar(QProgressBar(maximum=steps, textVisible=False))
    dialog.setWindowTitle("Taktplan")
    dialog.setMinimumWidth(_WIDTH)
    dialog.setAutoReset(False)
    dialog.setMinimumDuration(_PATIENCE_MS)
    dialog.setValue(0)
    return dialog


def dismiss(dialog: QProgressDialog) -> None:
    """Take the dialog away, or keep it from appearing."""
    dialog.reset()
    dialog.deleteLater()
