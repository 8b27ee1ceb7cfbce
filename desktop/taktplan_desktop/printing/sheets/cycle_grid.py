"""Rows against one cycle, in which an operator's sheets are drawn."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, QSizeF

from taktplan.language import localised, tr
from taktplan.model.times import NO_TIME, Notation
from taktplan.reports.shop.rounds import Duty
from taktplan_desktop.diagrams.canvas import CENTRE, GRID, RIGHT, RULE, Canvas, TextStyle
from taktplan_desktop.diagrams.gantt.ticks import ticks
from taktplan_desktop.printing.page import Printout
from taktplan_desktop.printing.sheets import key_figures, strokes
from taktplan_desktop.printing.sheets.table_style import SMALL

_HEAD = key_figures.HEIGHT + 30
_FOOT = strokes.LEGEND_HEIGHT + 4
_TIGHTEST_ROW = 13
_TICK_DISTANCE = 44
_CYCLE_INK = "#c00000"


class CycleGrid(NamedTuple):
    """Some `rows` in an `area` that is one `cycle` wide. Row n spans n to n + 1."""

    rows: range
    area: QRectF
    cycle: Fraction

    def y(self, row: float) -> float:
        """Where a row begins."""
        return self.area.top() + (row - self.rows.start) * self.area.height() / len(self.rows)

    def x(self, time: Fraction | float) -> float:
        """Where a time lies."""
        return self.area.left() + float(time / self.cycle) * self.area.width()

    def lines(self, start: Fraction, time: Fraction, row: float, to: float) -> Iterator[QLineF]:
        """A line from one row to another. It wraps round, and is cut off at the page's rows."""
        start, time = start % self.cycle, min(time, self.cycle)
        top, bottom = self.rows.start, self.rows.stop
        if max(row, to) < top or min(row, to) > bottom:
            return
        shares = [0.0, 1.0]
        if row != to:
            shares = [(min(max(end, top), bottom) - row) / (to - row) for end in (row, to)]
        edge = float((self.cycle - start) / time) if time else 2.0
        for begin, end, back in (
            (shares[0], min(shares[1], edge), NO_TIME),
            (max(shares[0], edge), shares[1], self.cycle),
        ):
            if begin < end:
                first, second = (
                    QPointF(self.x(start - back + share * time), self.y(row + share * (to - row)))
                    for share in (begin, end)
                )
                yield QLineF(first, second)

    def draw(self, canvas: Canvas, notation: Notation, cycle_text: str) -> None:
        """The time axis, the frame, and the cycle time as a heavy line."""
        top, bottom, right = self.area.top(), self.area.bottom(), self.area.right()
        least = _TICK_DISTANCE * float(self.cycle) / self.area.width()
        for time, text in ticks(0, float(self.cycle), least, notation).items():
            x, width = self.x(time), SMALL.width(text)
            canvas.line(QLineF(x, top - 3, x, bottom), GRID)
            left = min(max(x - width / 2, self.area.left()), right - width - 3)
            canvas.text(QRectF(left, top - 14, width, 10), text, SMALL, CENTRE)
        canvas.box(self.area, outline=RULE)
        canvas.line(QLineF(right, top - 25, right, bottom), _CYCLE_INK, 2)
        title = QRectF(self.area.left(), top - 26, self.area.width() - 4, 10)
        style = TextStyle(8, bold=True, colour=_CYCLE_INK)
        canvas.text(title, tr("Cycle time {time}", time=cycle_text), style, RIGHT)


def grids(
    body: QRectF, labels: float, count: int, tallest: float, cycle: Fraction
) -> list[CycleGrid]:
    """A grid for each page that so many rows need, beside `labels` of this width."""
    room = body.adjusted(labels, _HEAD, 0, -_FOOT)
    per_page = ceil(count / ceil(count / (room.height() // _TIGHTEST_ROW)))
    height = min(room.height() / per_page, tallest)
    parts = (range(count)[first : first + per_page] for first in range(0, count, per_page))
    return [
        CycleGrid(rows, QRectF(room.topLeft(), QSizeF(room.width(), len(rows) * height)), cycle)
        for rows in parts
    ]


def round_figures(
    printout: Printout, duties: Sequence[Duty], titles: tuple[str, str]
) -> list[key_figures.Figure]:
    """How an operator's cycle divides. The `titles` are those of work and of walking."""
    work = sum((duty.time for duty in duties), NO_TIME)
    walking = sum((duty.walk for duty in duties), NO_TIME)
    cycle, text = printout.schedule.cycle_time, printout.duration
    return [
        *zip(titles, (text(work), text(walking)), strict=True),
        (tr("Waiting"), text(cycle - work - walking)),
        (tr("Busy"), localised(float((work + walking) / cycle), ".0%")),
    ]
