"""The answer to a what-if question, in a headline and a line below it."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from taktplan_desktop.look.icons import icon
from taktplan_desktop.standing import Standing
from taktplan_desktop.widgets import label, picture, row

_ICON_SIZE = 24


class Banner(QWidget):
    """Further parts stand at its right end."""

    def __init__(self, *parts: QWidget) -> None:
        super().__init__()
        self._icon = picture("note", _ICON_SIZE)
        self._lines = label("", "heading", wrap=True), label("", "quiet", wrap=True)
        words = QVBoxLayout()
        words.setSpacing(0)
        for line in self._lines:
            line.setMinimumWidth(1)
            words.addWidget(line)
        layout = row(self._icon, *parts, margins=(14, 4, 10, 4))
        layout.setSpacing(10)
        layout.insertLayout(1, words, 1)
        self.setLayout(layout)

    def say(self, standing: Standing) -> None:
        """Show this answer."""
        self._icon.setPixmap(icon(standing.icon).pixmap(_ICON_SIZE))
        for line, text in zip(self._lines, standing[1:], strict=True):
            line.setText(text)
