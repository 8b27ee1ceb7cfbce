"""The schedule chart: a row for each resource, fitted to a page or tiled over several."""

from collections.abc import Iterator
from functools import partial
from math import ceil
from typing import NamedTuple

from PySide6.QtCore import QLineF, QRectF, QSizeF

from taktplan.language import tr, tr_in
from taktplan.model import TaskKind
from taktplan.model.document.page_setup import Orientation
from taktplan.reports.shop.phases import Phase
from taktplan.reports.wording.sentences import verdict
from taktplan_desktop.diagrams.canvas import (
    CENTRE,
    GRID,
    INK,
    QUIET,
    RULE,
    SMALLEST,
    STRIPE,
    Canvas,
    TextStyle,
    inset,
)
from taktplan_desktop.diagrams.gantt.layout import Grouping, Layout, layout_of
from taktplan_desktop.diagrams.gantt.ticks import ticks
from taktplan_desktop.printing.page import PrintedPage, Printout, body, tile_title
from taktplan_desktop.printing.sheets import key_figures, phase_marks
from taktplan_desktop.printing.sheets.legend import Legend, RouteKey

_AXIS = 20
_AIR = 6
_TICK_DISTANCE = 56
_TIGHTEST_ROW = 8.5
_TWO_LINE_ROW = 17
_TALLEST_ROW = 44
_ROW_LABEL = TextStyle(9)
_LABEL_SHARE = 0.3
# About the finest that an office printer resolves.
_DOT = 0.25
_NARROWEST_FRAME = 4


class _Tile(NamedTuple):
    """Some rows between two times, and where on the page their bars go."""

    rows: range
    left: float
    right: float
    area: QRectF

    def x(self, time: float) -> float:
        share = (time - self.left) / (self.right - self.left)
        return self.area.left() + min(max(share, 0), 1) * self.area.width()

    def lane(self, row: int) -> QRectF:
        height = self.area.height() / len(self.rows)
        top = self.area.top() + (row - self.rows.start) * height
        return QRectF(self.area.left(), top, self.area.width(), height)

    @property
    def point(self) -> float:
        """How much time a point of the page stands for."""
        return (self.right - self.left) / self.area.width()


class _Bar(NamedTuple):
    box: QRectF
    name: str
    key: RouteKey
    phase: Phase
    brief: str = ""


def pages(printout: Printout) -> Iterator[PrintedPage]:
    """The chart, lying on its side unless standing saves pages; then its legend if that is long."""
    layout = layout_of(printout.result, Grouping.RESOURCE)
    ways = Orientation.LANDSCAPE, Orientation.PORTRAIT
    charts = [_Chart(printout, layout, printout.page_size(way)) for way in ways]
    fitted = printout.setup.pages_across == 1
    chart = min(charts, key=lambda chart: chart.pages_down) if fitted else charts[0]
    yield from chart.pages()
    yield from chart.legend.pages()


class _Chart:
    def __init__(self, printout: Printout, layout: Layout, size: QSizeF) -> None:
        self._printout, self._layout, self._size, self._body = printout, layout, size, body(size)
        self.legend = Legend(printout.result.plan, size)
        self._verbs = {
            TaskKind.CHANGEOVER: tr_in("task on a narrow bar", "Change"),
            TaskKind.LOAD: tr_in("task on a narrow bar", "Load"),
            TaskKind.ATTEND: tr_in("task on a narrow bar", "Work"),
            TaskKind.UNLOAD: tr_in("task on a narrow bar", "Unload"),
            TaskKind.CARRY: tr_in("task on a narrow bar", "Carry"),
        }
        self._figures = key_figures.in_rows(key_figures.figures(printout), self._body.width())
        self._phases = phase_marks.PhaseLegend(layout.phases, self._body.width())
        widest = _ROW_LABEL.widest(row.title for row in layout.rows) + 10
        labels = min(widest, _LABEL_SHARE * self._body.width())
        self._legends: float = self.legend.height
        if layout.phases:
            self._legends = max(self._legends, _AIR) + self._phases.height
        head = key_figures.HEIGHT * len(self._figures) + _AXIS
        self._area = self._body.adjusted(labels, head, 0, -self._legends)
        one_line = widest * SMALLEST / _ROW_LABEL.size + 4 <= labels
        tight = one_line and printout.setup.pages_across == 1
        most_rows = self._area.height() // (_TIGHTEST_ROW if tight else _TWO_LINE_ROW)
        self.pages_down = ceil(len(layout.rows) / most_rows)

    def pages(self) -> Iterator[PrintedPage]:
        rows, across = range(len(self._layout.rows)), self._printout.setup.pages_across
        per_page = ceil(len(rows) / self.pages_down)
        row_height = min(self._area.height() / per_page, _TALLEST_ROW)
        span, note = self._layout.first_span / across, self._note()
        for down, first in enumerate(rows[::per_page]):
            some = rows[first : first + per_page]
            area = QRectF(self._area.topLeft(), QSizeF(self._area.width(), len(some) * row_height))
            for column in range(across):
                tile = _Tile(some, column * span, (column + 1) * span, area)
                title = tile_title(tr("Schedule"), (down, self.pages_down), (column, across))
                yield PrintedPage(title, note, self._size, partial(self._draw, tile))

    def _note(self) -> str:
        # A short period may lose a hair on its way to a float.
        whole = self._layout.period <= self._layout.first_span * 1.000001
        excerpt = "" if whole else tr("Only the beginning of the cycle is shown.")
        return f"{verdict(self._printout.result)} {excerpt}".rstrip()

    def _draw(self, tile: _Tile, canvas: Canvas) -> None:
        for place, figures in enumerate(self._figures):
            key_figures.draw(canvas, self._body.translated(0, place * key_figures.HEIGHT), figures)
        self._draw_rows(canvas, tile)
        self._draw_axis(canvas, tile)
        for row in tile.rows:
            if self._layout.runs and self._layout.rows[row].name not in self._layout.rounds:
                self._draw_runs(canvas, tile, row)
            else:
                _draw_bars(canvas, self._bars(tile, row), tile.area.right())
        canvas.box(tile.area, outline=RULE)
        self.legend.draw_under(canvas, tile.area.bottom())
        top = tile.area.bottom() + self._legends - self._phases.height
        self._phases.draw(canvas, self._body.left(), top)

    def _draw_rows(self, canvas: Canvas, tile: _Tile) -> None:
        for row in tile.rows:
            lane = tile.lane(row)
            lane.setLeft(self._body.left())
            if row % 2:
                canvas.box(lane, STRIPE)
            lane.setRight(tile.area.left())
            style = _ROW_LABEL._replace(size=min(_ROW_LABEL.size, int(lane.height() - 1)))
            canvas.text(inset(lane), self._layout.rows[row].title, style)

    def _draw_axis(self, canvas: Canvas, tile: _Tile) -> None:
        notation, style = self._printout.result.plan.notation, TextStyle(8, colour=QUIET)
        top = tile.area.top()
        for time, text in ticks(
            tile.left, tile.right, _TICK_DISTANCE * tile.point, notation
        ).items():
            x, width = tile.x(time), style.width(text)
            canvas.line(QLineF(x, top, x, tile.area.bottom()), GRID)
            canvas.line(QLineF(x, top - 3, x, top), QUIET)
            left = min(x - width / 2, tile.area.right() - width)
            canvas.text(QRectF(left, top - 14, width, 10), text, style)

    def _draw_runs(self, canvas: Canvas, tile: _Tile, row: int) -> None:
        """Lots without outlines, which would blacken a long run, in one frame with one label."""
        for bar in self._bars(tile, row):
            if bar.phase is Phase.WORK:
                bar.key.fill_bar(canvas, bar.box)
            else:
                phase_marks.draw(canvas, bar.phase, bar.box, bar.key.colour)
        for run in self._bars_of(Phase.WORK, tile, row, joined=True):
            if run.box.width() >= _NARROWEST_FRAME:
                canvas.box(run.box, outline=INK, width=0.4)
            _label(canvas, run, run.box.right(), run.box.right())

    def _bars(self, tile: _Tile, row: int) -> list[_Bar]:
        phases = Phase.WORK, *self._layout.phases
        bars = (bar for phase in phases for bar in self._bars_of(phase, tile, row))
        return sorted(bars, key=lambda bar: bar.box.left())

    def _bars_of(
        self, phase: Phase, tile: _Tile, row: int, *, joined: bool = False
    ) -> Iterator[_Bar]:
        layout = self._layout
        spans = layout if phase is Phase.WORK else layout.phases[phase]
        tasks = (
            layout.tasks if phase is Phase.WORK and layout.rows[row].name in layout.rounds else None
        )
        spans = tasks or spans
        bars = spans.bars(tile.left, tile.right, range(row, row + 1), _DOT * tile.point)
        bars = bars.where(
            (bars.start < tile.right) & ((bars.end > tile.left) | (bars.start == tile.left))
        )
        if joined:
            bars = self._layout.joined(bars)
        lane = tile.lane(row)
        air = max(0.5, (lane.height() - _TIGHTEST_ROW) / 5)
        for stay, _, _, start, end, item in zip(*(c.tolist() for c in bars), strict=True):
            route, left = self._layout.stays[stay].route, tile.x(start)
            width = max(tile.x(end) - left, _DOT)
            box = QRectF(left, lane.top() + air, width, lane.height() - 2 * air)
            name = layout.duties[item].label if tasks else layout.run_label(stay)
            verb = self._verbs[layout.duties[item].kind] if tasks else ""
            yield _Bar(box, name, self.legend.keys[route.route], phase, verb)


def _draw_bars(canvas: Canvas, bars: list[_Bar], edge: float) -> None:
    for bar in bars:
        if bar.phase is not Phase.WORK:
            phase_marks.draw(canvas, bar.phase, bar.box, bar.key.colour)
    for place, bar in enumerate(bars, start=1):
        if bar.phase is Phase.WORK:
            bar.key.draw_bar(canvas, bar.box)
            _label(canvas, bar, *_room_after(bar, bars[place : place + 3], edge))


def _room_after(bar: _Bar, following: list[_Bar], edge: float) -> tuple[float, float]:
    """From the end of a bar and its blocked time to whatever comes next."""
    while following and following[0].phase in (Phase.BLOCKED, Phase.UNLOAD):
        bar, *following = following
    return bar.box.right(), following[0].box.left() if following else edge


def _label(canvas: Canvas, bar: _Bar, free_from: float, next_bar: float) -> None:
    """The name if it fits, or else the route's number: on the bar, or just after a thin one."""
    style = TextStyle(8 if bar.box.height() >= 10 else SMALLEST)
    small = TextStyle(SMALLEST)
    number = style.width(bar.key.number)
    if small.width(bar.name) + 3 <= bar.box.width():
        line = QRectF(0, 0, bar.box.width() - 3, style.size)
        line.moveCenter(bar.box.center())
        canvas.text(line, bar.name, style, CENTRE)
    elif bar.brief and small.width(bar.brief) + 3 <= bar.box.width():
        canvas.text(bar.box, bar.brief, small, CENTRE)
    elif number + 0.5 <= bar.box.width():
        canvas.text(bar.box, bar.key.number, style, CENTRE)
    elif number + 3 <= next_bar - free_from:
        after = QRectF(free_from + 1, bar.box.top(), number, bar.box.height())
        canvas.text(after, bar.key.number, style)
