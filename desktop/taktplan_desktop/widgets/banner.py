"""A banner that shows a status as an icon, a headline and a line of detail."""

from PySide6.QtGui import QFont, QFontMetrics
from PySide6.QtWidgets import QVBoxLayout, QWidget

from taktplan_desktop.look.icons import icon
from taktplan_desktop.widgets.basic import label, picture, row
from taktplan_desktop.wording.status import StatusText


class Banner(QWidget):
    """Further parts stand at its right end. A `large` one heads a whole window."""

    def __init__(
        self,
        *parts: QWidget,
        large: bool = False,
        margins: tuple[int, int, int, int] = (14, 4, 10, 4),
    ) -> None:
        super().__init__()
        self._icon_size = 32 if large else 24
        self._icon = picture("note", self._icon_size)
        self._headline = label("", "headline" if large else "heading", wrap=True)
        self._detail = label("", "quiet", wrap=True)
        words = QVBoxLayout()
        words.setSpacing(2 if large else 0)
        words.addStretch()
        for line in self._headline, self._detail:
            # A period of 50 digits must not widen the window.
            line.setMinimumWidth(1)
            words.addWidget(line)
        words.addStretch()
        self.line = row(self._icon, *parts, margins=margins)
        self.line.setSpacing(14 if large else 10)
        self.line.insertLayout(1, words, 1)
        self.setLayout(self.line)
        self._said: StatusText | None = None
        self._parts = self._icon, *parts
        # Never shown: it keeps the large type, to measure with.
        self._sample = label("", "headline")
        self._sample.setParent(self)
        self._sample.hide()

    def say(self, status: StatusText) -> None:
        """Show this answer."""
        if status != self._said:
            self._said = status
            self._icon.setPixmap(icon(status.icon).pixmap(self._icon_size))
            self._headline.setText(status.headline)
            self._detail.setText(status.detail)
            self._detail.setVisible(bool(status.detail))

    def spare_width(self, without: QWidget) -> int:
        """What is left for a part if the headline takes one line, and the detail about two."""
        headline = QFontMetrics(self._full_font()).horizontalAdvance(self._headline.text())
        detail = self._detail.fontMetrics().horizontalAdvance(self._detail.text())
        return self._room(without) - self.line.spacing() - max(headline + 1, round(0.55 * detail))

    def fit_headline(self) -> None:
        """Set a large headline in smaller type, rather than wrap it."""
        needed = QFontMetrics(self._full_font()).horizontalAdvance(self._headline.text())
        role = "headline" if needed < self._room() else "heading"
        if role != self._headline.property("role"):
            self._headline.setProperty("role", role)
            self._headline.style().polish(self._headline)

    def _full_font(self) -> QFont:
        self._sample.ensurePolished()
        return self._sample.font()

    def _room(self, without: QWidget | None = None) -> int:
        """The width that icon and parts leave to the words."""
        parts = (part for part in self._parts if part is not without and not part.isHidden())
        taken = sum(
            max(p.sizeHint().width(), p.minimumWidth()) + self.line.spacing() for p in parts
        )
        margins = self.line.contentsMargins()
        return self.width() - margins.left() - margins.right() - taken
