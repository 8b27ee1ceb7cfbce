"""Runs: a machine's consecutive lots of one part, and how many pieces each is to make.

Lots are rounded up, so a period has room for more than the demand. `Quota` takes the surplus off
again. A lot keeps its size from machine to machine, also where it passes into the next cycle.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import groupby, pairwise
from typing import NamedTuple

from taktplan.language import localised, tr
from taktplan.model import Hold, HoldKind, Kind, Result, Schedule
from taktplan.model.times import NO_TIME


class Quota(NamedTuple):
    """The `total` of a part's pieces in so many `cycles` of `lots`, spread evenly in `packs`."""

    total: int
    cycles: int
    lots: int
    pack: int

    def pieces(self, cycle: int, lot: int) -> int:
        """The size of a lot. Both count from 0, and the cycles begin again with each period."""
        in_cycle = self._share(self.total, self.cycles, cycle % self.cycles)
        return self._share(in_cycle, self.lots, lot)

    @property
    def changes(self) -> tuple[int, ...]:
        """The only cycles that can differ from the one before."""
        fuller = self.total // self.pack % self.cycles
        return 0, fuller, fuller + 1

    def _share(self, total: int, among: int, place: int) -> int:
        packs, loose = divmod(total, self.pack)
        each, fuller = divmod(packs, among)
        return (each + (place < fuller)) * self.pack + (loose if place == fuller else 0)


class Lot(NamedTuple):
    """One lot on a machine, `lap` cycles before the schedule has it.

    `piece` is an index into the schedule's routes, and `number` counts the part's lots from 0.
    """

    piece: int
    number: int
    lap: int
    start: Fraction
    end: Fraction


@dataclass(frozen=True, slots=True)
class Run:
    """`number` counts a machine's runs from 1, and `step` a part's steps from 0.

    A run begins within the first cycle and may pass its end. After it comes a `changeover`, of no
    time perhaps, to the `next_part`. `size` is that of a full lot.
    """

    machine: str
    number: int
    part: str
    step: int
    lots: tuple[Lot, ...]
    size: int
    quota: Quota
    cycle_time: Fraction
    next_part: str
    changeover: Fraction

    @property
    def start(self) -> Fraction:
        """When its first lot starts."""
        return self.lots[0].start

    @property
    def end(self) -> Fraction:
        """When its last lot is done."""
        return self.lots[-1].end

    @property
    def pieces(self) -> int:
        """How many pieces it has room for."""
        return len(self.lots) * self.size

    @property
    def title(self) -> str:
        """Like 30 x Shaft."""
        return run_title(self.pieces, self.part)

    def to_make(self, cycle: int) -> int:
        """The pieces to make in a cycle of the period, from 0."""
        return sum(self.quota.pieces(cycle - lot.lap, lot.number) for lot in self.lots)


class Turn(NamedTuple):
    """A run in one `cycle`. Unless it is `whole`, its last lots lie beyond the sheet's end."""

    run: Run
    cycle: int
    start: Fraction
    end: Fraction
    pieces: int
    whole: bool = True


def has_runs(result: Result) -> bool:
    """Whether there is more to say than that each part is made once, as a single piece."""
    if result.schedule is None or result.options.kind is not Kind.SHOP:
        return False
    parts = result.lot_plan.active.routes
    return bool(result.cycles) or any(p.quantity > 1 or (p.lot_size or 1) > 1 for p in parts)


def runs_by_machine(result: Result) -> dict[str, list[Run]]:
    """Each used machine's runs in order. Two steps of a part on one machine are two runs."""
    assert result.schedule
    routes, cycle_time = result.schedule.routes, result.schedule.cycle_time
    sizes = {part.name: part.lot_size or 1 for part in result.lot_plan.routes}
    quotas, seen, numbers = _quotas(result), Counter[str](), []
    for route in routes:
        numbers.append(seen[route.route])
        seen[route.route] += 1

    def job(hold: Hold) -> tuple[str, int]:
        return routes[hold.piece].route, hold.step

    def lot(hold: Hold, begin: Fraction) -> Lot:
        step = routes[hold.piece].steps[hold.step]
        lap, after = divmod(step.start - begin, cycle_time)
        later = begin + after - step.start
        return Lot(hold.piece, numbers[hold.piece], lap, begin + after, step.end + later)

    def phase(hold: Hold) -> Fraction:
        return routes[hold.piece].steps[hold.step].start % cycle_time

    def runs(machine: str, holds: Sequence[Hold]) -> Iterator[Run]:
        work = (hold for hold in holds if hold.kind is HoldKind.WORK)
        ring = sorted(work, key=phase)
        groups = [list(same) for _, same in groupby(ring, job)]
        if len(groups) > 1 and job(ring[0]) == job(ring[-1]):
            groups = [*groups[1:-1], groups[-1] + groups[0]]
        lost = {(h.piece, h.step): h.time for h in holds if h.kind is HoldKind.CHANGEOVER}
        for number, (own, (after, *_)) in enumerate(pairwise([*groups, groups[0]]), start=1):
            (part, step), begin = job(own[0]), phase(own[0])
            yield Run(
                machine,
                number,
                part,
                step,
                tuple(lot(hold, begin) for hold in own),
                sizes[part],
                quotas[part],
                cycle_time,
                next_part=routes[after.piece].route,
                changeover=lost.get((after.piece, after.step), NO_TIME),
            )

    operators, held = result.plan.operator_names, result.schedule.holds
    return {name: list(runs(name, holds)) for name, holds in held.items() if name not in operators}


def turns(runs: Sequence[Run], span: Fraction) -> list[Turn]:
    """The runs again and again, in order, with the lots that start from time 0 until `span`."""
    found = []
    for run in runs:
        for cycle in range(-1, -(-span // run.cycle_time)):
            later = cycle * run.cycle_time
            first, last = -later, span - later
            if lots := tuple(lot for lot in run.lots if first <= lot.start < last):
                cut, whole = replace(run, lots=lots), lots[-1] == run.lots[-1]
                times = cut.start + later, cut.end + later
                found.append(Turn(run, cycle, *times, cut.to_make(cycle), whole))
    return sorted(found, key=lambda turn: turn.start)


def under_way(schedule: Schedule, runs: Sequence[Run]) -> Counter[tuple[int, str]]:
    """The pieces of these runs that were begun before time 0, by the step and machine they are at.

    A piece that waits is at the step that it waits for.
    """
    found = Counter[tuple[int, str]]()
    for run in runs:
        for lot in run.lots:
            steps, cycle = schedule.routes[lot.piece].steps, run.cycle_time
            done = steps[run.step - 1].leaves if run.step else steps[0].start
            first = max(-(-done // cycle), steps[0].start // cycle + 1)
            for ago in range(first, -(-steps[run.step].leaves // cycle)):
                found[run.step, run.machine] += run.quota.pieces(-ago, lot.number)
    return +found


def amounts(runs: Sequence[Run]) -> list[tuple[range, int]]:
    """What these runs of one part make together, for a few stretches of the period's cycles."""
    quota, laps = runs[0].quota, {lot.lap for run in runs for lot in run.lots}
    edges = sorted({0, *((lap + at) % quota.cycles for lap in laps for at in quota.changes)})
    alike = groupby(edges, lambda cycle: sum(run.to_make(cycle) for run in runs))
    firsts = [*((next(same), pieces) for pieces, same in alike), (quota.cycles, 0)]
    return [(range(first, stop), pieces) for (first, pieces), (stop, _) in pairwise(firsts)]


def run_title(pieces: int, part: str) -> str:
    """Like 30 x Shaft."""
    return tr("{pieces:,} x {part}", pieces=pieces, part=part)


def then_text(run: Run) -> str:
    """What follows a run, if that takes a changeover."""
    return tr("then change over to {part}", part=run.next_part) if run.changeover else ""


def amounts_text(run: Run) -> str:
    """Like: 30 in cycles 1-6; 29 in cycle 7. Empty if every cycle makes full lots."""
    stretches = amounts([run])
    if all(pieces == run.pieces for _, pieces in stretches):
        return ""
    return "; ".join(
        tr("{n:,} in cycle {cycle}", n=pieces, cycle=cycles_text(cycles))
        if cycles.start + 1 == cycles.stop
        else tr("{n:,} in cycles {cycles}", n=pieces, cycles=cycles_text(cycles))
        for cycles, pieces in stretches
    )


def cycles_text(cycles: range) -> str:
    """Cycles from 0, as the planner counts them: 7, or 1-6."""
    return "\N{EN DASH}".join(dict.fromkeys((localised(cycles.start + 1), localised(cycles.stop))))


def _quotas(result: Result) -> dict[str, Quota]:
    quotas = {}
    for asked, made in zip(result.plan.active.routes, result.lot_plan.active.routes, strict=True):
        full = made.quantity * (made.lot_size or 1)
        total = asked.demand if result.cycles and asked.demand else full
        quotas[made.name] = Quota(total, result.cycles or 1, made.quantity, asked.lot_size or 1)
    return quotas
