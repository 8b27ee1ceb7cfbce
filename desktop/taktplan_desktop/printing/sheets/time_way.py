"""A time-way diagram for each carrier: stations run down, and time across."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial

from PySide6.QtCore import QLineF, QRectF

from taktplan.language import template, tr
from taktplan.model import Plan, TaskKind
from taktplan.model.document.page_setup import Orientation
from taktplan.reports.shop.rounds import Duty
from taktplan_desktop.diagrams.canvas import (
    CENTRE,
    GRID,
    INK,
    SMALLEST,
    Canvas,
    TextStyle,
    inset,
)
from taktplan_desktop.diagrams.gantt.layout import Grouping, Layout, layout_of
from taktplan_desktop.printing.page import PrintedPage, Printout, body, tile_title
from taktplan_desktop.printing.sheets import key_figures, strokes
from taktplan_desktop.printing.sheets.cycle_grid import CycleGrid, grids, round_figures
from taktplan_desktop.printing.sheets.legend import Legend

_NAME = TextStyle(9)
_LABEL_SHARE = 0.25
_TALLEST_ROW = 60
_TALLEST_STAY = 11


def _loaded(canvas: Canvas, line: QLineF) -> None:
    canvas.line(line, INK, 2)


def _standing(canvas: Canvas, line: QLineF) -> None:
    canvas.line(line, INK, 0.6)


_MEANINGS = {
    template("Loaded move, or other task"): _loaded,
    template("Empty move"): strokes.dashed,
    template("Waiting"): _standing,
}


def pages(printout: Printout) -> Iterator[PrintedPage]:
    """Each operator who carries begins a page."""
    carriers = [d for d in printout.rounds.values() if any(e.kind is TaskKind.CARRY for e in d)]
    if carriers:
        layout = layout_of(printout.result, Grouping.RESOURCE)
        for duties in carriers:
            yield from _Diagram(printout, layout, duties).pages()


def _along_the_track(plan: Plan, duties: Sequence[Duty]) -> list[str]:
    """The stations by their distance from one end. Where walks do not tell, as routes use them."""
    visited = {name for duty in duties for name in (duty.origin, duty.destination)}
    names = [name for name in plan.machine_names if name in visited]

    def distance_from(origin: str) -> partial[Fraction]:
        return partial(plan.walk, duties[0].operator, origin)

    far_end = max(names, key=distance_from(names[0]))
    return sorted(names, key=distance_from(max(names, key=distance_from(far_end))))


class _Diagram:
    def __init__(self, printout: Printout, layout: Layout, duties: Sequence[Duty]) -> None:
        self._printout, self._layout, self._duties = printout, layout, duties
        self._stations = _along_the_track(printout.result.lot_plan.active, duties)
        self._size = printout.page_size(Orientation.LANDSCAPE)
        self._body = body(self._size)
        self._keys = Legend(printout.result.plan, self._size).keys

    def pages(self) -> Iterator[PrintedPage]:
        labels = min(_NAME.widest(self._stations) + 12, _LABEL_SHARE * self._body.width())
        parts = grids(self._body, labels, len(self._stations), _TALLEST_ROW, self._layout.period)
        name = tr("Time-way diagram: {operator}", operator=self._duties[0].operator)
        note = tr("A bar under a station's line is a stay there, with its piece and whole time.")
        for place, grid in enumerate(parts):
            title = tile_title(name, (place, len(parts)), (0, 1))
            yield PrintedPage(title, note, self._size, partial(self._draw, grid))

    def _draw(self, grid: CycleGrid, canvas: Canvas) -> None:
        printout, left = self._printout, self._body.left()
        figures = round_figures(printout, self._duties, (tr("Loaded"), tr("Empty")))
        key_figures.draw(canvas, self._body, figures)
        grid.draw(canvas, printout.result.plan.notation, printout.duration(grid.cycle))
        pitch = grid.y(1) - grid.y(0)
        level = {name: row + 0.3 for row, name in enumerate(self._stations)}
        for name in self._stations[grid.rows.start : grid.rows.stop]:
            y = grid.y(level[name])
            label = QRectF(left, y - pitch / 2, grid.area.left() - left, pitch)
            canvas.text(inset(label), name, _NAME)
            canvas.line(QLineF(grid.area.left(), y, grid.area.right(), y), GRID)
            self._draw_stays(canvas, grid, name, y + 1.5, 0.6 * pitch)
        for duty in self._duties:
            here, there, after = (
                level[n] for n in (duty.origin, duty.destination, duty.next_place)
            )
            for stroke, start, time, *rows in (
                (_loaded, duty.start, duty.time, here, there),
                (strokes.dashed, duty.end, duty.walk, there, after),
                (_standing, duty.end + duty.walk, duty.wait, after, after),
            ):
                for line in grid.lines(start, time, *rows):
                    if line.length():
                        stroke(canvas, line)
        strokes.draw_legend(canvas, _MEANINGS, left, grid.area.bottom() + 4)

    def _draw_stays(
        self, canvas: Canvas, grid: CycleGrid, station: str, top: float, room: float
    ) -> None:
        layout, cycle = self._layout, float(grid.cycle)
        rows = layout.resource_rows(station)
        height = min(room / len(rows), _TALLEST_STAY)
        bars = layout.whole_stays.bars(0, cycle, rows, cycle / grid.area.width() / 4)
        for index, row, start, end in zip(bars.stay, bars.row, bars.start, bars.end, strict=True):
            stay, left, right = layout.stays[index], grid.x(max(start, 0)), grid.x(min(end, cycle))
            if left < right:
                box = QRectF(left, top + (row - rows.start) * height, right - left, height)
                self._keys[stay.route.route].draw_bar(canvas, box)
                time = self._printout.duration(stay.step.leaves - stay.step.start)
                for text in (f"{stay.route.name}, {time}", time) if height >= SMALLEST else ():
                    if TextStyle(SMALLEST).width(text) + 3 <= box.width():
                        canvas.text(box, text, TextStyle(SMALLEST), CENTRE)
                        break
