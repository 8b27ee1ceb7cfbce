"""The text styles, time formats and break marks that cards and station timetables share."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from PySide6.QtCore import QRectF

from taktplan.language import tr
from taktplan.model import Unit
from taktplan.reports.shift import Clock, HomeClock, RunningClock, ShiftClock
from taktplan.reports.timetables import Stop
from taktplan_desktop.diagrams.canvas import GRID, INK, QUIET, Canvas, TextStyle, fitted, printable
from taktplan_desktop.printing.page import Printout

PLAIN = TextStyle(10)
STRONG = TextStyle(10, bold=True)
SMALL = TextStyle(8, colour=QUIET)

REMARK = 13

_REMARK = TextStyle(9, bold=True)
_NARROWEST = 36
_WIDEST = 100


def clock_note(printout: Printout) -> str:
    """How to read the times."""
    clock = printout.clock
    if isinstance(clock, RunningClock):
        return " ".join(_running_notes(clock))
    if isinstance(clock, ShiftClock):
        note = tr("Shift {shift}.", shift=clock.shift)
        if not isinstance(clock, HomeClock):
            note += " " + tr("A box marks a break, and dots a time outside the shift.")
        return f"{note} {tr('Times are rounded up to the second.')}" if clock.rounds else note
    match printout.result.plan.notation:
        case Unit.HOURS, True:
            return tr("Hours, minutes and seconds from the start of the cycle, not times of day.")
        case _, True:
            return tr("Minutes and seconds from the start of the cycle, not times of day.")
        case Unit.HOURS, _:
            return tr("Hours from the start of the cycle, not times of day.")
        case Unit.MINUTES, _:
            return tr("Minutes from the start of the cycle, not times of day.")
        case Unit.SECONDS, _:
            return tr("Seconds from the start of the cycle, not times of day.")
    return tr("Times count from the start of the cycle.")


def _running_notes(clock: RunningClock) -> Iterator[str]:
    if clock.shows_days:
        yield tr("Shift {shift} on each working day.", shift=clock.shift)
    else:
        yield tr("Shift {shift}.", shift=clock.shift)
    if breaks := clock.shift.breaks:
        yield tr("All machines stop {breaks}.", breaks=", ".join(map(str, breaks)))
    if clock.rounds_to_minutes:
        yield tr("Times are rounded up to the minute.")
    elif clock.rounds:
        yield tr("Times are rounded up to the second.")


def time_width(clock: Clock, stops: Sequence[Stop]) -> float:
    """The width of a column that holds any time of these stops."""
    times = [clock.working_time if isinstance(clock, RunningClock) else Fraction(0)]
    if not isinstance(clock, ShiftClock):
        times += (time for stop in stops for time in (stop.start, stop.end, stop.leaves))
    widest = STRONG.widest(map(clock.text, times))
    return min(max(widest + 7, _NARROWEST), _WIDEST)


def remark_lines(remarks: Iterable[str], width: float) -> list[str]:
    """The remarks, wrapped to at most six lines each."""
    return [line for text in remarks for line in fitted(printable(text), _REMARK, width, 65)[0]]


def draw_remarks(canvas: Canvas, body: QRectF, lines: Sequence[str], plain: int = 0) -> None:
    """Lines at the top of a page, in bold after the `plain` ones."""
    for place, line in enumerate(lines):
        box = QRectF(body.left(), body.top() + place * REMARK, body.width(), REMARK)
        canvas.text(box, line, _REMARK._replace(bold=place >= plain))


def mark_break(canvas: Canvas, cell: QRectF) -> None:
    """Box a cell so heavily that it shows without colour."""
    canvas.box(cell.adjusted(0.6, 0.6, -0.6, -0.6), GRID, INK, 1.2)
