"""The program's icon in the forms that the systems want, all drawn from the one SVG."""

import struct
from pathlib import Path

from PySide6.QtCore import QBuffer, QRectF, Qt
from PySide6.QtGui import QImage, QImageWriter, QPainter
from PySide6.QtSvg import QSvgRenderer

from product import LOGO

SIZES = (16, 24, 32, 48, 64, 256)


def png(size: int) -> bytes:
    """The icon as a square picture."""
    image = QImage(size, size, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(str(LOGO)).render(painter)
    buffer = QBuffer()
    QImageWriter(buffer, b"png").write(image)
    return bytes(buffer.data().data())


def write_ico(path: Path) -> Path:
    """Write a Windows icon with every size. Qt's own writer holds only one."""
    pictures = [png(size) for size in SIZES]
    header = struct.pack("<3H", 0, 1, len(SIZES))
    offset = len(header) + 16 * len(SIZES)
    for size, picture in zip(SIZES, pictures, strict=True):
        header += struct.pack("<4B2H2I", size % 256, size % 256, 0, 0, 1, 32, len(picture), offset)
        offset += len(picture)
    path.write_bytes(header + b"".join(pictures))
    return path


def write_side_picture(path: Path) -> Path:
    """Write the picture beside the set-up program's last page, at twice the size for scaling."""
    image = QImage(2 * 164, 2 * 314, QImage.Format.Format_RGB888)
    image.fill(Qt.GlobalColor.white)
    with QPainter(image) as painter:
        QSvgRenderer(str(LOGO)).render(painter, QRectF(68, 48, 192, 192))
    image.save(str(path))
    return path
