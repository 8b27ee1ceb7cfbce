"""Where parts are made in runs: a list of them for each machine, and a card for each part."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from math import ceil
from typing import NamedTuple

from PySide6.QtCore import QRectF

from taktplan.language import localised, tr, tr_count
from taktplan.model.document.page_setup import Orientation
from taktplan.reports.shift import RunningClock, ShiftClock
from taktplan.reports.shop.rounds import crew_of, crew_text
from taktplan.reports.shop.runs import (
    Run,
    Turn,
    amounts,
    cycles_text,
    run_title,
    then_text,
    turns,
    under_way,
)
from taktplan.reports.wording.formatting import names_text, number_text
from taktplan_desktop.diagrams.canvas import INK, RULE, STRIPE, Canvas, TextStyle, inset
from taktplan_desktop.printing.page import PrintedPage, Printout, body
from taktplan_desktop.printing.sheets.table_style import (
    PLAIN,
    REMARK,
    SMALL,
    STRONG,
    clock_note,
    draw_remarks,
    remark_lines,
)
from taktplan_desktop.wording.values import natural_order

_ROWS = 17, 15, 13
_PADDING = 10
# A table that needs more than this share of a standing page lies on its side.
_TIGHTEST = 1.1
_NOTE = TextStyle(9)
# Beyond about three pages a list gives one cycle, and says how often to repeat it.
_MOST_LINES = 150
_MOST_RUNS_ON_A_CARD = 3
_UNDER_WAY_A_LINE = 3
_MOST_UNDER_WAY = 18
_MOST_REMARKS = 10


class _Line(NamedTuple):
    """The `pieces` to make in each of some `cycles`. A line that `continues` says only that."""

    turns: Sequence[Turn]
    cycles: range
    pieces: int
    continues: bool

    @property
    def run(self) -> Run:
        return self.turns[0].run


class _Column(NamedTuple):
    heading: str
    style: TextStyle
    texts: Sequence[str]


def machine_pages(printout: Printout) -> Iterator[PrintedPage]:
    """Each machine's runs in order of time."""
    lists = _Lists(printout)
    for name in sorted(printout.runs.keys() & printout.stations, key=natural_order):
        yield from lists.of_machine(name)


def part_pages(printout: Printout) -> Iterator[PrintedPage]:
    """Each part's runs, step by step."""
    lists = _Lists(printout)
    for part in printout.result.lot_plan.active.routes:
        if not printout.only_changes or part.name in printout.changes.routes:
            yield from lists.of_part(part.name)


class _Lists:
    def __init__(self, printout: Printout) -> None:
        self._printout, self._clock, self._cycles = printout, printout.clock, printout.result.cycles
        self._parts = {part.name: part for part in printout.result.lot_plan.routes}
        self._by_part: dict[str, list[Run]] = defaultdict(list)
        for runs in printout.runs.values():
            for run in runs:
                self._by_part[run.part].append(run)
        cycle_time = printout.schedule.cycle_time
        self._span = cycle_time * (self._cycles or 1)
        if isinstance(self._clock, ShiftClock) and not self._cycles:
            self._span = self._clock.working_time
        longest = max(map(len, (*printout.runs.values(), *self._by_part.values())))
        repeats = ceil(self._span / cycle_time)
        self._once = repeats > 1 and repeats * longest > _MOST_LINES

    def of_machine(self, name: str) -> Iterator[PrintedPage]:
        lines = self._lines(self._printout.runs[name])
        titles = [run_title(line.pieces, line.run.part) for line in lines]
        columns = [
            *self._when_and_what(lines, _Column(tr("Make"), STRONG, titles)),
            _column(tr("Operator"), _NOTE, lines, self._operators),
            _column(tr("Afterwards"), _NOTE, lines, self._afterwards),
            _column(tr("Goes to"), SMALL, lines, self._goes_to),
        ]
        groups = [line.run.number if self._once else line.cycles.start for line in lines]
        remarks = list(self._remarks(lines))
        for last in self._printout.runs[name]:
            held = [lot for lot in last.lots if lot.start < last.cycle_time < lot.end]
            for lot in held[-1:] if len(remarks) < _MOST_REMARKS else ():
                end = self._clock.text(lot.end - last.cycle_time, finishing=True)
                remarks.append(
                    tr(
                        "An earlier lot of {part} is under way until {end}.",
                        part=last.part,
                        end=end,
                    )
                )
        if any(line.run.changeover for line in lines):
            part, time = lines[0].run.part, self._clock.text(lines[0].turns[0].start)
            remarks.append(
                tr("Have the machine set up for {part} by {time}.", part=part, time=time)
            )
        return _pages(self._printout, name, remarks, columns, groups)

    def of_part(self, name: str) -> Iterator[PrintedPage]:
        lines = self._lines(self._by_part[name], brief=True)
        lines.sort(key=lambda line: (self._begun(line), line.run.step))
        begun = [self._begun(line) for line in lines]
        pieces = [localised(line.pieces) for line in lines]
        origins = _column(tr("Begun in"), _NOTE, lines, self._begun_text)
        columns = [
            *([origins] if any(begun) else []),
            _column(tr("Step"), PLAIN, lines, lambda line: str(line.run.step + 1)),
            _column(tr("Machine"), PLAIN, lines, lambda line: line.run.machine),
            *self._when_and_what(lines, _Column(tr("Pieces"), STRONG, pieces), cycles=self._once),
            _column(tr("Operator"), _NOTE, lines, self._operators),
            _column(tr("Goes to"), SMALL, lines, self._goes_to),
        ]
        run = lines[0].run
        total = tr("Pieces a cycle: {n:,}.", n=run.quota.total)
        if self._cycles:
            total = tr("Pieces in the period: {n:,}.", n=run.quota.total)
        if run.size > 1:
            total += " " + tr("A full lot has {n:,}.", n=run.size)
        remarks = [total, *self._remarks(lines), *self._under_way(name)]
        return _pages(self._printout, name, remarks, columns, begun)

    def _begun(self, line: _Line) -> int:
        """The cycle, from 0, in which a line's first lot took its first step."""
        turn = line.turns[0]
        later = turn.cycle * turn.run.cycle_time
        lot = next(lot for lot in turn.run.lots if lot.start + later >= turn.start)
        piece = self._printout.schedule.routes[lot.piece]
        since_first_step = piece.steps[turn.run.step].start - piece.steps[0].start
        return (turn.start - since_first_step) // piece.cycle_time

    def _begun_text(self, line: _Line) -> str:
        if (cycle := self._begun(line)) >= 0:
            return tr("this cycle") if self._once else tr("cycle {n:,}", n=cycle + 1)
        return tr("period before") if self._cycles and not self._once else tr("an earlier cycle")

    def _under_way(self, part: str) -> Iterator[str]:
        found = under_way(self._printout.schedule, self._by_part[part])
        where = [
            tr("{n:,} at step {step} ({machine})", n=pieces, step=step + 1, machine=machine)
            for (step, machine), pieces in sorted(found.items())
        ]
        for first in range(0, min(len(where), _MOST_UNDER_WAY), _UNDER_WAY_A_LINE):
            some = ", ".join(where[first : first + _UNDER_WAY_A_LINE])
            yield tr("Pieces that must be under way at the start: {where}.", where=some)
        if len(where) > _MOST_UNDER_WAY:
            yield tr("More are under way at later steps: see the first lines of the list.")

    def _lines(self, runs: Sequence[Run], *, brief: bool = False) -> list[_Line]:
        """If `brief`, a step's many runs on one machine share a line."""
        listed = turns(runs, self._span) if not self._once else _first_turns(runs)
        counts = Counter((run.step, run.machine) for run in runs)
        groups = defaultdict(list)
        for turn in listed:
            run = turn.run
            shared = brief and counts[run.step, run.machine] > _MOST_RUNS_ON_A_CARD
            groups[run.step, run.machine, turn.cycle, 0 if shared else run.number].append(turn)
        lines = []
        for own in groups.values():
            cycle = own[0].cycle
            made = [(range(cycle, cycle + 1), sum(turn.pieces for turn in own))]
            if self._once:
                made = amounts([turn.run for turn in own])
            lines += [_Line(own, *amount, continues=n > 0) for n, amount in enumerate(made)]
        return lines

    def _when_and_what(
        self, lines: Sequence[_Line], what: _Column, *, cycles: bool = True
    ) -> Iterator[_Column]:
        text = self._clock.text
        if cycles and any(line.cycles.stop > 1 for line in lines):
            texts = [cycles_text(line.cycles) if line.cycles.stop else "" for line in lines]
            yield _Column(tr("Cycle"), _NOTE, texts)
        yield _column(tr("Run"), PLAIN, lines, _numbers)
        yield _column(tr("Start"), STRONG, lines, lambda line: text(line.turns[0].start))
        yield _column(
            tr("Finish"), PLAIN, lines, lambda line: text(line.turns[-1].end, finishing=True)
        )
        yield what
        sizes = [localised(n.run.size) if 1 < n.run.size < n.pieces else "" for n in lines]
        yield _Column(tr("Lots of up to"), _NOTE, sizes)

    def _operators(self, line: _Line) -> str:
        routes, lots = self._printout.schedule.routes, (n for t in line.turns for n in t.run.lots)
        crews = (crew_of(routes[lot.piece].steps[line.run.step]) for lot in lots)
        return crew_text(list(dict.fromkeys(task for crew in crews for task in crew)))

    def _afterwards(self, line: _Line) -> str:
        if not line.turns[-1].whole:
            return tr("the run goes on")
        time = self._printout.duration(line.run.changeover)
        return then_text(line.run) and f"{then_text(line.run)} ({time})"

    def _goes_to(self, line: _Line) -> str:
        run, lots = line.run, (lot for turn in line.turns for lot in turn.run.lots)
        steps, routes = self._parts[run.part].steps, self._printout.schedule.routes
        step, duration, rules = steps[run.step], self._printout.duration, []
        where = tr("finished")
        if step.transport:
            rules.append(tr("transport {time}", time=duration(step.transport)))
        if run.step + 1 < len(steps):
            machines = {routes[lot.piece].steps[run.step + 1].resource for lot in lots}
            where = names_text(sorted(machines, key=natural_order))
            if step.no_buffer:
                rules.append(tr("no buffer"))
            if step.longest_wait is not None:
                rules.append(tr("max wait {time}", time=duration(step.longest_wait)))
        return f"{where} ({', '.join(rules)})" if rules else where

    def _remarks(self, lines: Sequence[_Line]) -> Iterator[str]:
        duration = self._printout.duration
        every = duration(self._printout.schedule.cycle_time)
        if self._cycles:
            yield tr(
                "Cycles in the period of {period}: {cycles:,}. The amounts add up to the demand.",
                period=duration(self._span),
                cycles=self._cycles,
            )
        if self._cycles and isinstance(self._clock, RunningClock):
            shift = self._clock.shift_time
            yield tr(
                "Working days, at {time} of work a day: {days}. "
                "Shift and breaks are in the page set-up.",
                time=duration(shift),
                days=number_text(Fraction(ceil(100 * self._span / shift), 100)),
            )
        if self._once:
            yield tr("The times are those of the first cycle. Repeat it every {time}.", time=every)
        if any(line.cycles.start < 0 for line in lines):
            yield tr("A run that is under way at the start is listed with the pieces that remain.")
        if any(not line.pieces for line in lines):
            yield tr("Where the amount is 0, make nothing, but keep to the changeovers.")


def _first_turns(runs: Sequence[Run]) -> list[Turn]:
    ordered = sorted(runs, key=lambda run: run.start)
    return [Turn(run, 0, run.start, run.end, run.pieces) for run in ordered]


def _numbers(line: _Line) -> str:
    if len(line.turns) == 1:
        return str(line.run.number)
    return tr_count("{count} run", "{count} runs", len(line.turns))


def _column(
    heading: str, style: TextStyle, lines: Sequence[_Line], text: Callable[[_Line], str]
) -> _Column:
    return _Column(heading, style, ["" if line.continues else text(line) for line in lines])


def _pages(
    printout: Printout,
    title: str,
    remarks: Sequence[str],
    columns: Sequence[_Column],
    groups: Sequence[int],
) -> Iterator[PrintedPage]:
    """A table without its empty columns. A rule divides the lines of different `groups`."""
    columns = [column for column in columns if any(column.texts)]
    needs = [max(SMALL.width(c.heading), c.style.widest(c.texts)) + _PADDING for c in columns]
    size = printout.page_size(Orientation.PORTRAIT)
    if sum(needs) > _TIGHTEST * body(size).width():
        size = printout.page_size(Orientation.LANDSCAPE)
    remarks = remark_lines(remarks, body(size).width())
    area = body(size).adjusted(0, REMARK * len(remarks), 0, 0)
    widths = _widths(needs, area.width())
    height = min(_ROWS, key=lambda row: ceil(len(groups) / (area.height() // row - 1)))
    per_page = int(area.height() // height) - 1

    def draw_line(canvas: Canvas, row: QRectF, cells: Sequence[tuple[str, TextStyle]]) -> None:
        left = row.left()
        for (text, style), width in zip(cells, widths, strict=True):
            canvas.text(inset(QRectF(left, row.top(), width, height), 3), text, style)
            left += width

    def draw(lines: range, canvas: Canvas) -> None:
        draw_remarks(canvas, body(size), remarks, plain=len(remarks))
        head = QRectF(area.left(), area.top(), area.width(), height)
        draw_line(canvas, head, [(column.heading, SMALL) for column in columns])
        for place, line in enumerate(lines, start=1):
            row = head.translated(0, place * height)
            if place % 2 == 0:
                canvas.box(row, STRIPE)
            if place > 1 and groups[line] != groups[line - 1]:
                canvas.rule(row.translated(0, -height), RULE, 0.8)
            draw_line(canvas, row, [(column.texts[line], column.style) for column in columns])
        canvas.rule(head, INK)

    for first in range(0, len(groups), per_page):
        lines = range(first, min(first + per_page, len(groups)))
        yield PrintedPage(title, clock_note(printout), size, partial(draw, lines))


def _widths(needs: Sequence[float], room: float) -> list[float]:
    """Spare room is shared out. Where room lacks, the widest columns give way."""
    if sum(needs) <= room:
        return [need + (room - sum(needs)) / len(needs) for need in needs]
    ordered = sorted(needs)
    most = max((room - sum(ordered[:n])) / (len(needs) - n) for n in range(len(needs)))
    return [min(need, most) for need in needs]
