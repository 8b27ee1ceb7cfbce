"""One page at a time, as it will be printed. Only the page in view is ever drawn."""

from PySide6.QtCore import QMargins, QSignalBlocker, Qt
from PySide6.QtGui import QPalette, QPixmap, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QComboBox, QFrame, QLabel, QScrollArea, QWidget

from taktplan.language import tr
from taktplan_desktop.printing import output
from taktplan_desktop.printing.page import Booklet
from taktplan_desktop.widgets.basic import label, own_action, row, stack, tool_button

_AROUND = 12
_ZOOM = 2


class PagePreview(QWidget):
    """A page with the means to turn to another and to look closer."""

    def __init__(self) -> None:
        super().__init__()
        self._booklet: Booklet | None = None
        self._titles = QComboBox(maxVisibleItems=24, minimumContentsLength=30)
        self._titles.setAccessibleName(tr("Page"))
        self._titles.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self._titles.currentIndexChanged.connect(self._draw)
        self._count = label("", "quiet")
        self._page = QLabel(alignment=Qt.AlignmentFlag.AlignCenter, margin=_AROUND)
        self._desk = QScrollArea(widgetResizable=True)
        self._desk.setFrameShape(QFrame.Shape.NoFrame)
        self._desk.setBackgroundRole(QPalette.ColorRole.Mid)
        self._desk.setWidget(self._page)
        self._back = own_action(self, tr("Previous page"), "up", lambda: self._turn(-1), "PgUp")
        self._on = own_action(self, tr("Next page"), "down", lambda: self._turn(1), "PgDown")
        self._closer = own_action(self, tr("Look closer"), "zoom-in", self._draw, "Ctrl++")
        self._closer.setCheckable(True)
        for action in self.actions():
            action.setShortcutContext(Qt.ShortcutContext.WindowShortcut)
        back, on, closer = map(tool_button, self.actions())
        bar = row(back, on, self._titles, self._count, None, closer, margins=(0, 0, 0, 6))
        stack(self, bar, self._desk)

    @property
    def index(self) -> int:
        """The place of the page in view."""
        return self._titles.currentIndex()

    def present(self, booklet: Booklet | None) -> None:
        """Show other pages, staying at the sheet in view if it is still among them."""
        before = self._booklet.pages[self.index].title if self._booklet else None
        titles = [page.title for page in booklet.pages] if booklet else []
        stays = titles[self.index : self.index + 1] == [before]
        index = self.index if stays else titles.index(before) if before in titles else 0
        self._booklet = booklet
        with QSignalBlocker(self._titles):
            self._titles.clear()
            self._titles.addItems([f"{n}   {title}" for n, title in enumerate(titles, start=1)])
            self._titles.setCurrentIndex(index)
        self._draw()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._draw()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._draw()

    def _turn(self, pages: int) -> None:
        self._titles.setCurrentIndex(self.index + pages)

    def _draw(self) -> None:
        count = self._titles.count()
        self._back.setEnabled(self.index > 0)
        self._on.setEnabled(self.index < count - 1)
        self._count.setText(tr("Page {n} of {m}", n=self.index + 1, m=count) if count else "")
        if self._booklet is None or not self.isVisible():
            self._page.clear()
            return
        size, room = self._booklet.pages[self.index].size, self._desk.size()
        room = room.shrunkBy(QMargins() + _AROUND + 1)
        scale = min(room.width() / size.width(), room.height() / size.height())
        scale *= self.devicePixelRatioF() * (_ZOOM if self._closer.isChecked() else 1)
        picture = QPixmap.fromImage(output.image(self._booklet, self.index, max(scale, 0.1)))
        picture.setDevicePixelRatio(self.devicePixelRatioF())
        self._page.setPixmap(picture)
