"""A standard work combination sheet for each operator: tasks run down, and time across."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial

from PySide6.QtCore import QLineF, QRectF

from taktplan.language import template, tr, tr_in
from taktplan.model.document.page_setup import Orientation
from taktplan.reports.shop.rounds import Duty, from_its_beginning, machine_time
from taktplan.reports.wording.formatting import bare_time_text, unit_text
from taktplan_desktop.diagrams.canvas import INK, LEFT, RIGHT, STRIPE, Canvas, TextStyle, inset
from taktplan_desktop.printing.page import PrintedPage, Printout, body, tile_title
from taktplan_desktop.printing.sheets import key_figures, strokes
from taktplan_desktop.printing.sheets.cycle_grid import CycleGrid, grids, round_figures
from taktplan_desktop.printing.sheets.table_style import SMALL

_TEXT = TextStyle(9)
_TALLEST_ROW = 32
_TASK_SHARE = 0.26
# Machine time lies lower in its row, so that it can pass under the hand work.
_HAND, _MACHINE = 0.42, 0.74
_MEANINGS = {
    template("Hand work"): strokes.solid,
    template("Machine time"): strokes.dashed,
    template("Walking"): strokes.wavy,
    template("Waiting"): strokes.arrows,
}


def pages(printout: Printout) -> Iterator[PrintedPage]:
    """Each operator who has a task begins a page."""
    for duties in printout.rounds.values():
        yield from _Sheet(printout, duties).pages()


class _Sheet:
    def __init__(self, printout: Printout, duties: Sequence[Duty]) -> None:
        self._printout, self._cycle = printout, printout.schedule.cycle_time
        self._duties = from_its_beginning(duties, self._cycle)
        self._zero = self._duties[0].start
        self._size = printout.page_size(Orientation.LANDSCAPE)
        self._body = body(self._size)
        self._texts = [self._line(number, duty) for number, duty in enumerate(self._duties)]
        spent = tr("Hand"), tr("Machine"), tr("Walk"), tr_in("time spent", "Wait")
        self._headings = tr("No."), tr("Task"), tr("Start"), *spent
        self._widths = [
            min(
                max(SMALL.width(heading), _TEXT.widest(texts)) + 9, _TASK_SHARE * self._body.width()
            )
            for heading, *texts in zip(self._headings, *self._texts, strict=True)
        ]

    def pages(self) -> Iterator[PrintedPage]:
        labels = sum(self._widths) + 6
        parts = grids(self._body, labels, len(self._duties), _TALLEST_ROW, self._cycle)
        name = tr("Standard work: {operator}", operator=self._duties[0].operator)
        for place, grid in enumerate(parts):
            title = tile_title(name, (place, len(parts)), (0, 1))
            yield PrintedPage(title, self._note(), self._size, partial(self._draw, grid))

    def _note(self) -> str:
        unit = unit_text(self._printout.result.plan.notation)
        notes = [tr("Times in {unit}.", unit=unit)] if unit else []
        notes.append(tr("Machine time that passes the cycle time goes on from the left."))
        if self._zero:
            time = self._printout.duration(self._zero)
            notes.append(tr("The first task begins {time} into the schedule's cycle.", time=time))
        return " ".join(notes)

    def _line(self, number: int, duty: Duty) -> tuple[str, ...]:
        _, machine = machine_time(self._printout.schedule, duty)
        notation = self._printout.result.plan.notation
        times = (
            bare_time_text(t, notation) if t else ""
            for t in (duty.time, machine, duty.walk, duty.wait)
        )
        return (
            str(number + 1),
            duty.title,
            bare_time_text(duty.start - self._zero, notation),
            *times,
        )

    def _draw(self, grid: CycleGrid, canvas: Canvas) -> None:
        printout, left = self._printout, self._body.left()
        figures = round_figures(printout, self._duties, (tr("Hand work"), tr("Walking")))
        key_figures.draw(canvas, self._body, figures)
        self._draw_texts(canvas, QRectF(left, grid.area.top() - 15, 0, 12), self._headings, SMALL)
        for row in grid.rows:
            line = QRectF(left, grid.y(row), self._body.width(), grid.y(row + 1) - grid.y(row))
            if row % 2:
                canvas.box(line, STRIPE)
            self._draw_texts(canvas, line, self._texts[row], _TEXT)
        canvas.line(QLineF(left, grid.area.top(), grid.area.left(), grid.area.top()), INK)
        grid.draw(canvas, printout.result.plan.notation, printout.duration(self._cycle))
        for row in range(max(grid.rows.start - 1, 0), grid.rows.stop):
            self._draw_duty(canvas, grid, row)
        strokes.draw_legend(canvas, _MEANINGS, left, grid.area.bottom() + 4)

    def _draw_texts(
        self, canvas: Canvas, line: QRectF, texts: Sequence[str], style: TextStyle
    ) -> None:
        left = line.left()
        for column, (text, width) in enumerate(zip(texts, self._widths, strict=True)):
            cell = inset(QRectF(left, line.top(), width, line.height()))
            canvas.text(cell, text, style, LEFT if column == 1 else RIGHT)
            left += width

    def _draw_duty(self, canvas: Canvas, grid: CycleGrid, row: int) -> None:
        duty = self._duties[row]
        # The last walk leads back to the first task, if that is on this page.
        following = (row + 1) % len(self._duties)
        here, there = row + _HAND, (following if following >= grid.rows.start else row) + _HAND

        def draw(stroke: strokes.Stroke, start: Fraction, time: Fraction, *rows: float) -> None:
            for line in grid.lines(start - self._zero, time, rows[0], rows[-1]) if time else ():
                stroke(canvas, line)

        delay, machine = machine_time(self._printout.schedule, duty)
        draw(strokes.solid, duty.start, duty.time, here)
        draw(strokes.dashed, duty.end + delay, machine, row + _MACHINE)
        draw(strokes.wavy, duty.end, duty.walk, here, there)
        draw(strokes.arrows, duty.end + duty.walk, duty.wait, there)
        if not duty.walk:
            for line in grid.lines(duty.end - self._zero, duty.walk, here, there):
                canvas.line(line, INK)
