"""Shows one page of the manual at a time, with a history for Back and Forward."""

from PySide6.QtCore import QEvent, QRegularExpression, QTimer, QUrl, Signal
from PySide6.QtGui import QResizeEvent, QShowEvent, QTextCursor, QTextDocument
from PySide6.QtWidgets import QApplication, QFrame, QTextBrowser

from taktplan.language import tr
from taktplan_desktop.help import pages, typesetting
from taktplan_desktop.help.pages import Location

_RESIZE_PAUSE_MS = 80


class Browser(QTextBrowser):
    """Follows links itself, and only those that stay in the manual."""

    moved = Signal()

    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.page = pages.GUIDE
        self.trail: list[tuple[Location, int]] = []
        self.setAccessibleName(tr("Page"))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.anchorClicked.connect(self._follow)
        self._refit = QTimer(self, singleShot=True, interval=_RESIZE_PAUSE_MS)
        self._refit.timeout.connect(self._fit_pictures)
        self._typeset()

    def go_to(self, place: Location) -> None:
        """Show a page from its top, or from a heading."""
        self.trail.append((Location(self.page), self.verticalScrollBar().value()))
        self._show(place, 0)

    def go_back(self) -> None:
        """Return to where the last link was followed."""
        if self.trail:
            self._show(*self.trail.pop())

    def find_next(self, pattern: str) -> None:
        """Select the next match of a regular expression, going round at the end."""
        wanted = QRegularExpression(pattern, QRegularExpression.PatternOption.CaseInsensitiveOption)
        if not self.find(wanted):
            self.moveCursor(QTextCursor.MoveOperation.Start)
            self.find(wanted)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._fit_pictures()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._refit.start()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() is QEvent.Type.StyleChange and self.isVisible():  # Light or dark.
            self._show(Location(self.page), self.verticalScrollBar().value())

    def _follow(self, link: QUrl) -> None:
        if place := pages.follow(self.page, link.toString()):
            self.go_to(place)

    def _show(self, place: Location, scrolled: int) -> None:
        self.page = place.page
        self._typeset()
        layout = self.document().documentLayout()
        layout.documentSize()  # Lays the whole page out, so that it can be scrolled.
        if heading := typesetting.heading_called(self.document(), place.anchor):
            scrolled = round(layout.blockBoundingRect(heading).top())
        self.verticalScrollBar().setValue(scrolled)
        self.moved.emit()

    def _typeset(self) -> None:
        old, document, font = self.document(), QTextDocument(self), self.font()
        was_ours = old.parent() is self
        font.setPointSizeF(font.pointSizeF() * 1.1)
        document.setDefaultFont(font)
        document.setUndoRedoEnabled(False)
        typesetting.typeset(document, self.page, QApplication.palette())
        self._fit_pictures(document)
        self.setDocument(document)
        if was_ours:
            old.deleteLater()

    def _fit_pictures(self, document: QTextDocument | None = None) -> None:
        width = self.width() - self.verticalScrollBar().sizeHint().width()
        ratio = self.devicePixelRatioF()
        typesetting.fit_pictures(document or self.document(), self.page, width, ratio)
