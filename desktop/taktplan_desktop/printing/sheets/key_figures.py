"""The few numbers by which a schedule is judged, in a strip above its chart."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from PySide6.QtCore import QRectF

from taktplan.language import localised, tr
from taktplan.model.holds import time_spent
from taktplan.reports.shop.phases import floor_plan
from taktplan.reports.shop.shop_output import (
    all_together,
    machine_times,
    output_per_hour,
    part_outputs,
)
from taktplan.reports.wording.formatting import number_text
from taktplan_desktop.diagrams.canvas import QUIET, STRIPE, Canvas, TextStyle, inset
from taktplan_desktop.printing.page import Printout
from taktplan_desktop.wording.goals import goal_words

HEIGHT = 32

_NAME, _VALUE = TextStyle(8, colour=QUIET), TextStyle(11, bold=True)
_PADDING = 6
_WIDEST_VALUE = 170

Figure = tuple[str, str]


def figures(printout: Printout) -> list[Figure]:
    """Each figure's name and value."""
    own = _of_loops(printout) if printout.is_loops else _of_shop(printout)
    return [(tr("Goal"), goal_words()[printout.result.options.goal].title), *own]


def in_rows(shown: Sequence[Figure], width: float) -> list[Sequence[Figure]]:
    """One row of figures, or two if it would be too wide."""
    half = (len(shown) + 1) // 2
    return [shown] if sum(map(_need, shown)) <= width else [shown[:half], shown[half:]]


def draw(canvas: Canvas, box: QRectF, shown: Sequence[Figure]) -> None:
    """Draw the figures side by side along the top of a box."""
    canvas.box(QRectF(box.left(), box.top(), box.width(), HEIGHT), STRIPE)
    shares, left = _shares(shown, box.width()), box.left()
    for (name, value), share in zip(shown, shares, strict=True):
        width = box.width() * share / sum(shares)
        cell = inset(QRectF(left, box.top(), width, HEIGHT), _PADDING)
        canvas.text(cell.adjusted(0, 3, 0, -19), name, _NAME)
        canvas.text(cell.adjusted(0, 13, 0, -2), value, _VALUE)
        left += width


def _shares(shown: Sequence[Figure], width: float) -> list[float]:
    """Equal room if that is enough for each, and otherwise room by need."""
    needs = [_need(figure) for figure in shown]
    return [1] * len(needs) if max(needs) * len(needs) <= width else needs


def _need(figure: Figure) -> float:
    name, value = figure
    return max(_NAME.width(name), min(_VALUE.width(value), _WIDEST_VALUE)) + 2 * _PADDING


def _of_loops(printout: Printout) -> Iterator[Figure]:
    result, routes = printout.result, printout.schedule.routes
    laps = sorted({route.cycle_time for route in routes})
    yield tr("Vehicles"), localised(len(routes))
    if len(laps) == 1:
        yield tr("Lap"), printout.duration(laps[0])
    else:
        yield tr("Shortest lap"), printout.duration(laps[0])
        yield tr("Longest lap"), printout.duration(laps[-1])
    if result.margin is not None:
        yield tr("Tightest gap"), printout.duration(result.margin)


def _of_shop(printout: Printout) -> Iterator[Figure]:
    result, schedule = printout.result, printout.schedule
    parts = part_outputs(result)
    pieces = sum(part.lots * part.lot_size for part in parts)
    sizes = sorted({part.lot_size for part in parts})
    if result.cycles:
        yield tr("Cycles"), localised(result.cycles)
    yield tr("Pieces a cycle"), localised(pieces)
    if len(sizes) > 1:
        yield tr("Lot sizes"), f"{localised(sizes[0])}\N{EN DASH}{localised(sizes[-1])}"
    elif result.cycles or sizes != [1]:
        yield tr("Lot size"), localised(sizes[0])
    if result.cycles:
        yield tr("Surplus of full lots"), localised(sum(part.surplus or 0 for part in parts))
    elif output := output_per_hour(result):
        yield tr("Pieces an hour"), number_text(sum(output.values(), Fraction(0)))
    yield tr("Pallets"), localised(schedule.pallets)
    machines = machine_times(schedule, floor_plan(printout.result))
    total = all_together(machines.values())
    if total.changeover:
        yield tr("Changeovers a cycle"), printout.duration(total.changeover)
    if total.blocked:
        yield tr("Blocked a cycle"), printout.duration(total.blocked)
    plan = result.lot_plan
    loads = {name: times.load / plan.places_of(name) for name, times in machines.items()}
    loads |= {name: time_spent(schedule.holds[name]).load for name in printout.rounds}
    busiest = max(loads, key=loads.__getitem__)
    yield tr("Busiest, at {load:.0%}", load=float(loads[busiest] / schedule.cycle_time)), busiest
