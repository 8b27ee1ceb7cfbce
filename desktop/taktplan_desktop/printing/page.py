"""What all sheets have in common: what they are made from, their size, and their frame."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from fractions import Fraction
from functools import cached_property

from PySide6.QtCore import QPointF, QRectF, QSizeF
from PySide6.QtGui import QPageSize, QPainter

from taktplan.language import date_text, speaking, tr
from taktplan.model import InputError, Kind, Position, Result, Schedule, TaskKind
from taktplan.model.document.page_setup import Orientation, PageSetup, Paper, Sheet
from taktplan.model.releases import Release
from taktplan.reports.changes import Changes, changes_of, release_text
from taktplan.reports.loops.loop_words import period_text
from taktplan.reports.loops.route_loads import RouteLoad, route_loads
from taktplan.reports.shift import Clock, ShiftClock, clock_for, homes_of
from taktplan.reports.shop.phases import floor_plan
from taktplan.reports.shop.rounds import Duty, rounds
from taktplan.reports.shop.runs import Run, has_runs, runs_by_machine
from taktplan.reports.timetables import Stop, stops_by_route
from taktplan_desktop.diagrams.canvas import CENTRE, INK, PAPER, QUIET, RIGHT, Canvas, TextStyle

PAPERS = {
    Paper.A4: QPageSize.PageSizeId.A4,
    Paper.A3: QPageSize.PageSizeId.A3,
    Paper.LETTER: QPageSize.PageSizeId.Letter,
}

# 12 mm, which leaves room for the edge that printers cannot reach.
_MARGIN = 34
_HEAD = 62
_FOOT = 18
_MOST_TENDED_CYCLES = 40
_SHORTEST_STOP_SECONDS = 120


@dataclass(frozen=True)
class Printout:
    """A checked result and all that its sheets say besides. `name` is the plan's.

    If the result differs from its release, or that from the `superseded` one, a `notice`
    says how, and `only_changes` leaves out the cards and timetables that are still right.
    """

    result: Result
    name: str
    setup: PageSetup
    positions: tuple[Position, ...] = ()
    date: datetime = field(default_factory=datetime.now)
    superseded: Release | None = None
    notice: bool = True
    only_changes: bool = False

    @property
    def schedule(self) -> Schedule:
        """The result's schedule."""
        if self.result.schedule is None:
            raise InputError(tr("There is no schedule to print. Solve the plan first."))
        return self.result.schedule

    @property
    def is_loops(self) -> bool:
        """Whether the sheets are for drivers rather than for a shop."""
        return self.result.options.kind is Kind.LOOPS

    @cached_property
    def clock(self) -> Clock:
        """How cards and timetables tell the time."""
        result, schedule = self.result, self.schedule
        if self.is_loops:
            return clock_for(result.plan, schedule, self.setup, homes=self.homes)
        span = schedule.cycle_time * (result.cycles or 1)
        runs = [run for own in self.runs.values() for run in own]
        clock = clock_for(result.lot_plan, schedule, self.setup, span, runs)
        # Operators work to a short cycle by heart. Nobody reads it a hundred times over.
        brief = self.rounds and not (runs or self.setup.in_full)
        if (
            brief
            and isinstance(clock, ShiftClock)
            and clock.working_time > _MOST_TENDED_CYCLES * span
        ):
            return clock_for(result.lot_plan, schedule, replace(self.setup, clock_times=False))
        return clock

    @cached_property
    def homes(self) -> dict[str, Stop]:
        """Each vehicle's stop at home, if all have one."""
        return homes_of(self.result) if self.is_loops and self.schedule else {}

    @cached_property
    def loads(self) -> dict[str, RouteLoad]:
        """What the vehicles of each route with loads carry."""
        return route_loads(self.result)

    @cached_property
    def changes(self) -> Changes:
        """How the schedule differs from the release or, once released, from the one before."""
        return self.unreleased if self.unreleased.lines else self._changes_from(self.superseded)

    @cached_property
    def unreleased(self) -> Changes:
        """How the schedule differs from the release in force."""
        return self._changes_from(self.result.release)

    def _changes_from(self, release: Release | None) -> Changes:
        # They are kept for the change notice, whoever asks first.
        with speaking(self.setup.language):
            return changes_of(self.result, release)

    @cached_property
    def cards(self) -> set[str]:
        """The vehicles or pieces whose cards are wanted."""
        return {
            each.name
            for each in self.schedule.routes
            if not self.only_changes or each.route in self.changes.routes
        }

    @cached_property
    def stations(self) -> set[str]:
        """The resources whose timetables are wanted: in loops, no aisles and homes unless asked."""
        wanted, seconds = set(self.used_resources), self.result.plan.unit.seconds
        if self.is_loops and seconds and not self.setup.in_full:
            wanted = {
                stop.resource
                for name, stops in stops_by_route(self.result).items()
                for stop in stops
                if stop.place
                or stop.containers
                or (
                    (stop.end - stop.start) * seconds >= _SHORTEST_STOP_SECONDS
                    and stop != self.homes.get(name)
                )
            } or wanted
        return wanted & self.changes.resources if self.only_changes else wanted

    @cached_property
    def runs(self) -> dict[str, list[Run]]:
        """Each machine's runs, if the sheets speak of runs."""
        return runs_by_machine(self.result) if has_runs(self.result) else {}

    @cached_property
    def rounds(self) -> dict[str, list[Duty]]:
        """The duties of each operator who has any."""
        every = rounds(self.schedule, floor_plan(self.result))
        return {name: duties for name, duties in every.items() if duties}

    @property
    def sheets(self) -> list[Sheet]:
        """The chosen sheets that this schedule has, in order."""
        kinds = {duty.kind for duties in self.rounds.values() for duty in duties}
        has = {Sheet.STANDARD_WORK: bool(kinds), Sheet.TIME_WAY: TaskKind.CARRY in kinds}
        return [sheet for sheet in Sheet if sheet in self.setup.sheets and has.get(sheet, True)]

    @cached_property
    def used_resources(self) -> tuple[str, ...]:
        """The resources that the schedule uses, in order of first use."""
        return tuple(dict.fromkeys(s.resource for r in self.schedule.routes for s in r.steps))

    @cached_property
    def names(self) -> tuple[str, ...]:
        """What the planner has named, which may be shortened where room lacks."""
        plan = self.result.plan
        return *plan.resource_names, *plan.operator_names, *(route.name for route in plan.routes)

    def duration(self, time: Fraction) -> str:
        """A length of time. Beside times of day, 20:00 needs its unit."""
        text = period_text(time, self.result.plan.notation)
        return text + ("", " min", " h")[text.count(":")]

    def page_size(self, suits: Orientation) -> QSizeF:
        """The paper in points, lying as the planner chose or else as suits the sheet."""
        size = QPageSize(PAPERS[self.setup.paper]).size(QPageSize.Unit.Point)
        chosen = suits if self.setup.orientation is Orientation.AUTO else self.setup.orientation
        return size.transposed() if chosen is Orientation.LANDSCAPE else size


@dataclass(frozen=True, slots=True)
class PrintedPage:
    """A page costs next to nothing until `draw` fills its `body`."""

    title: str
    note: str
    size: QSizeF
    draw: Callable[[Canvas], None]


def body(size: QSizeF) -> QRectF:
    """The part of a page between its head and its foot."""
    page = QRectF(QPointF(), size)
    return page.adjusted(_MARGIN, _MARGIN + _HEAD, -_MARGIN, -_MARGIN - _FOOT)


def tile_title(title: str, down: tuple[int, int], across: tuple[int, int]) -> str:
    """A title that says where a tile belongs. Each way has its place from 0, and a count."""
    parts = [title]
    if down[1] > 1:
        parts.append(tr("{n} of {m} down", n=down[0] + 1, m=down[1]))
    if across[1] > 1:
        parts.append(tr("{n} of {m} across", n=across[0] + 1, m=across[1]))
    return ", ".join(parts)


@dataclass(frozen=True, slots=True)
class Booklet:
    """The pages of a printout."""

    printout: Printout
    pages: Sequence[PrintedPage]

    def paint(self, painter: QPainter, index: int, scale: float) -> list[str]:
        """Paint a page at so many of the device's units to the point. Every output comes here.

        Returns the names and texts that had to be cut.
        """
        page, canvas = self.pages[index], Canvas(painter, self.printout.names)
        painter.save()
        try:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.scale(scale, scale)
            canvas.box(QRectF(QPointF(), page.size), PAPER)
            with speaking(self.printout.setup.language):
                page.draw(canvas)
                self._paint_head(canvas, page)
                self._paint_foot(canvas, index)
        finally:
            painter.restore()
        return canvas.cut

    def _paint_head(self, canvas: Canvas, page: PrintedPage) -> None:
        printout, width = self.printout, body(page.size).width()
        top = QRectF(_MARGIN, _MARGIN, width, 12)
        cycle = tr("Cycle time {time}", time=printout.duration(printout.schedule.cycle_time))
        strong = TextStyle(10, bold=True)
        free = top.adjusted(0, 0, -strong.width(cycle) - 12, 0)
        if printout.result.release:
            differs = bool(printout.unreleased.lines)
            release = release_text(printout.result.release, differs=differs)
            stamp = free.adjusted(max(free.width() - strong.width(release) - 10, 60), -2, 0, 0)
            if differs:
                canvas.box(stamp, outline=INK, width=1.2)
            canvas.text(stamp, release, strong, CENTRE)
            free.setRight(stamp.left() - 8)
        canvas.text(free, printout.name, TextStyle(10))
        canvas.text(top, cycle, strong, RIGHT)
        canvas.rule(top.translated(0, 2), INK, 0.8)
        canvas.text(QRectF(_MARGIN, _MARGIN + 18, width, 24), page.title, TextStyle(18, bold=True))
        canvas.text(QRectF(_MARGIN, _MARGIN + 41.5, width, 19), page.note, TextStyle(9))

    def _paint_foot(self, canvas: Canvas, index: int) -> None:
        above, small = body(self.pages[index].size), TextStyle(8, colour=QUIET)
        foot = QRectF(above.left(), above.bottom() + _FOOT - 9, above.width(), 9)
        # The minute tells a card of this schedule from one of the morning's.
        canvas.text(foot, tr("Printed {date}", date=date_text(self.printout.date)), small)
        canvas.text(foot, tr("Page {n} of {m}", n=index + 1, m=len(self.pages)), small, RIGHT)
