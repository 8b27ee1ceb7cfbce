"""Pages onto a printer, or into a PDF, SVG or PNG file that is written whole or not at all."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QPointF, QRectF, QSizeF
from PySide6.QtGui import QImage, QImageWriter, QPageLayout, QPageSize, QPainter, QPdfWriter
from PySide6.QtPrintSupport import QPrinter
from PySide6.QtSvg import QSvgGenerator

from taktplan import __version__
from taktplan.files.storage import disk
from taktplan.language import tr
from taktplan.model import InputError
from taktplan_desktop.diagrams.canvas import PAPER, printable
from taktplan_desktop.printing.page import PAPERS, Booklet

# Is told how many pages are done before each further step, and answers whether to go on.
GoOn = Callable[[int], bool]

PDF = ".pdf"

_POINTS_AN_INCH = 72
_PNG_DOTS_AN_INCH = 200
_INCHES_A_METRE = 1 / 0.0254


def save_pdf(booklet: Booklet, path: Path, go_on: GoOn = lambda _: True) -> bool:
    """Write all pages. False if that was called off, and then the file is untouched."""
    disk.require_writable(path)
    buffer = _buffer()
    writer = QPdfWriter(buffer)
    writer.setTitle(booklet.printout.name)
    writer.setCreator(f"Taktplan {__version__}")
    writer.setPageLayout(page_layout(booklet, 0))
    with QPainter(writer) as painter:
        for index in range(len(booklet.pages)):
            if not go_on(index):
                return False
            if index:
                writer.setPageLayout(page_layout(booklet, index))
                writer.newPage()
            booklet.paint(painter, index, writer.resolution() / _POINTS_AN_INCH)
    if not go_on(len(booklet.pages)):
        return False
    disk.write_bytes(path, bytes(buffer.data().data()))
    return True


def save_picture(booklet: Booklet, index: int, path: Path) -> None:
    """Write one page, in the one of the `PICTURES` that the file's suffix names."""
    disk.require_writable(path)
    buffer = _buffer()
    PICTURES[path.suffix.lower()](booklet, index, buffer)
    disk.write_bytes(path, bytes(buffer.data().data()))


def send(booklet: Booklet, printer: QPrinter, indexes: Sequence[int], go_on: GoOn) -> bool:
    """Print these pages. False if that was called off."""
    printer.setFullPage(True)
    painter = QPainter()
    if not painter.begin(printer):
        raise _printer_failed()
    with painter:
        for done, index in enumerate(indexes):
            if not go_on(done):
                printer.abort()
                return False
            if done and not printer.newPage():
                raise _printer_failed()
            _print_page(booklet, index, printer, painter)
    if printer.printerState() is QPrinter.PrinterState.Error:
        raise _printer_failed()
    return True


def chosen_pages(printer: QPrinter, count: int) -> list[int]:
    """The pages in the range, order and copies that the system's dialog leaves to us."""
    ranges = printer.pageRanges()
    indexes = [n for n in range(count) if ranges.isEmpty() or ranges.contains(n + 1)]
    if not indexes:
        raise InputError(tr("There are only the pages 1 to {count}.", count=count))
    if printer.pageOrder() is QPrinter.PageOrder.LastPageFirst:
        indexes.reverse()
    copies = 1 if printer.supportsMultipleCopies() else printer.copyCount()
    if printer.collateCopies():
        return indexes * copies
    return [index for index in indexes for _ in range(copies)]


def page_layout(booklet: Booklet, index: int) -> QPageLayout:
    """A page's paper and orientation, as Qt wants them."""
    ways = QPageLayout.Orientation
    way = ways.Landscape if _lies(booklet.pages[index].size) else ways.Portrait
    return QPageLayout(QPageSize(PAPERS[booklet.printout.setup.paper]), way, QMarginsF())


def image(booklet: Booklet, index: int, scale: float) -> QImage:
    """A page at so many pixels to the point."""
    picture = QImage((booklet.pages[index].size * scale).toSize(), QImage.Format.Format_RGB32)
    picture.fill(PAPER)
    with QPainter(picture) as painter:
        booklet.paint(painter, index, scale)
    return picture


def _write_png(booklet: Booklet, index: int, buffer: QBuffer) -> None:
    picture = image(booklet, index, _PNG_DOTS_AN_INCH / _POINTS_AN_INCH)
    picture.setDotsPerMeterX(round(_PNG_DOTS_AN_INCH * _INCHES_A_METRE))
    picture.setDotsPerMeterY(picture.dotsPerMeterX())
    QImageWriter(buffer, b"png").write(picture)


def _write_svg(booklet: Booklet, index: int, buffer: QBuffer) -> None:
    # The default, SVG Tiny, cannot clip.
    size, drawing = booklet.pages[index].size, QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
    drawing.setOutputDevice(buffer)
    drawing.setTitle(printable(booklet.pages[index].title))
    drawing.setDescription(printable(booklet.printout.name))
    drawing.setResolution(_POINTS_AN_INCH)
    drawing.setSize(size.toSize())
    drawing.setViewBox(QRectF(QPointF(), size))
    with QPainter(drawing) as painter:
        booklet.paint(painter, index, 1)


PICTURES = {".png": _write_png, ".svg": _write_svg}


def _print_page(booklet: Booklet, index: int, printer: QPrinter, painter: QPainter) -> None:
    size, paper = booklet.pages[index].size, printer.paperRect(QPrinter.Unit.DevicePixel).size()
    painter.resetTransform()
    # Not every driver can change orientation within a job, so the page is turned instead.
    if _lies(size) != _lies(paper):
        painter.translate(0, paper.height())
        painter.rotate(-90)
        paper.transpose()
    booklet.paint(painter, index, min(paper.width() / size.width(), paper.height() / size.height()))


def _lies(size: QSizeF) -> bool:
    return size.width() > size.height()


def _buffer() -> QBuffer:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    return buffer


def _printer_failed() -> InputError:
    return InputError(tr("The printer did not take the pages. Check it, or save them as a PDF."))
