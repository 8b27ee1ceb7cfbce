"""Icons. Their mid-tones read on light and dark alike, so a change of theme leaves them alone."""

from functools import cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from taktplan_resources import FOLDER

# The sizes in use, at 100 and 200%. Qt scales the next larger one for anything else.
_SIZES = (16, 18, 20, 32, 36, 40, 64, 112)


@cache
def icon(name: str) -> QIcon:
    """The icon with this file name among the resources. No name gives no icon."""
    drawn = QIcon()
    if name:
        drawing = QSvgRenderer(str(FOLDER / "icons" / f"{name}.svg"))
        for size in _SIZES:
            plain = _rendered(drawing, size, 1)
            drawn.addPixmap(plain)
            drawn.addPixmap(plain, QIcon.Mode.Selected)
            # Qt's own greying would make a disabled icon the brightest on a dark ground.
            drawn.addPixmap(_rendered(drawing, size, 0.35), QIcon.Mode.Disabled)
    return drawn


@cache
def swatch(colour: str) -> QIcon:
    """A rounded square in a route's colour."""
    pixmap = QPixmap(64, 64)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour))
        painter.drawRoundedRect(8, 8, 48, 48, 12, 12)
    square = QIcon(pixmap)
    square.addPixmap(pixmap, QIcon.Mode.Selected)
    return square


def _rendered(drawing: QSvgRenderer, size: int, opacity: float) -> QPixmap:
    pixmap = QPixmap(size, size)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setOpacity(opacity)
        drawing.render(painter)
    return pixmap
