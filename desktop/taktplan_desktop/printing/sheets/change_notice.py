"""The change notice: old against new, for whatever differs from the release."""

from collections.abc import Iterator, Sequence
from functools import partial

from PySide6.QtCore import QRectF

from taktplan.language import tr
from taktplan.model.document.page_setup import Orientation
from taktplan.reports.changes import ChangeLine
from taktplan_desktop.diagrams.canvas import INK, RULE, Canvas, TextStyle, inset
from taktplan_desktop.printing.page import PrintedPage, Printout, body
from taktplan_desktop.printing.sheets.table_style import SMALL

_ROW = 20
_SHARES = (0.18, 0.14, 0.34, 0.34)


def pages(printout: Printout) -> Iterator[PrintedPage]:
    """No page unless something differs."""
    lines = printout.changes.lines if printout.notice else ()
    size = printout.page_size(Orientation.PORTRAIT)
    rows = int(body(size).height() // _ROW) - 1
    old = printout.result.release if printout.unreleased.lines else printout.superseded
    note = tr(
        "What differs from release {n}. Times count from the start of the cycle.",
        n=old.number if old else "",
    )
    for first in range(0, len(lines), rows):
        draw = partial(_draw, body(size), lines[first : first + rows])
        yield PrintedPage(tr("Change notice"), note, size, draw)


def _draw(area: QRectF, lines: Sequence[ChangeLine], canvas: Canvas) -> None:
    row = QRectF(area.left(), area.top(), area.width(), _ROW)
    _draw_line(canvas, row, (tr("Route"), tr("What"), tr("Old"), tr("New")), [SMALL] * 4)
    canvas.rule(row, INK)
    plain, strong = TextStyle(9), TextStyle(9, bold=True)
    for place, line in enumerate(lines):
        goes_on = place > 0 and lines[place - 1].name == line.name
        if place and not goes_on:
            canvas.rule(row, RULE)
        row = row.translated(0, _ROW)
        _draw_line(
            canvas, row, line._replace(name="") if goes_on else line, (strong, plain, plain, strong)
        )


def _draw_line(
    canvas: Canvas, row: QRectF, texts: Sequence[str], styles: Sequence[TextStyle]
) -> None:
    left = row.left()
    for text, style, share in zip(texts, styles, _SHARES, strict=True):
        cell = QRectF(left, row.top(), share * row.width(), row.height())
        canvas.text(inset(cell, 3), text, style)
        left = cell.right()
