"""Writes each machine's order as text, and reads and checks a typed one. Free of Qt."""

import csv
import io
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from taktplan.language import tr
from taktplan.model import InputError, Kind, Options, Plan, Result, Schedule, Step
from taktplan.solve import verify_order
from taktplan_desktop.wording.values import natural_order


class _Visit(NamedTuple):
    """A step of one piece, numbered from 1 and route by route, and its machine to begin from."""

    number: int
    piece: str
    step: Step
    machine: str


@dataclass
class _Wish:
    """A word of a line, the steps that it may mean, and the number of the one that it does."""

    word: str
    meanings: list[_Visit]
    by_name: bool
    step: int = 0


def order_lines(plan: Plan, schedule: Schedule | None) -> dict[str, str]:
    """Each machine's parts to begin from: as the schedule has them, or else as the plan does."""
    visits = _visits(plan, schedule)
    if schedule:
        starts = [float(step.start) for route in schedule.routes for step in route.steps]
        visits.sort(key=lambda visit: starts[visit.number - 1])
    machines = sorted(plan.active.machine_names, key=natural_order)
    queues: dict[str, list[str]] = {machine: [] for machine in machines}
    for visit in visits:
        queues[visit.machine].append(_quoted(visit.piece))
    return {machine: ", ".join(queue) for machine, queue in queues.items()}


def check_order(
    plan: Plan, options: Options, lines: Mapping[str, str], begun_from: Schedule | None = None
) -> Result:
    """Time an order in which each machine lists its parts, or its steps by their numbers."""
    groups = _Reader(_visits(plan, begun_from)).groups(lines)
    return verify_order(plan, groups, options, machines=list(lines))


class _Reader:
    """A name stands for a step that was on the machine, or else for one that has left another."""

    def __init__(self, visits: list[_Visit]) -> None:
        self._left = {visit.number: visit for visit in visits}
        self._able: dict[str, list[_Visit]] = defaultdict(list)
        for visit in visits:
            for choice in visit.step.choices:
                self._able[choice.resource].append(visit)

    def groups(self, lines: Mapping[str, str]) -> list[list[int]]:
        wishes = {machine: self._wishes(machine, text) for machine, text in lines.items()}
        every = [(machine, wish) for machine, line in wishes.items() for wish in line]
        for machine, wish in every:
            self._grant(machine, wish, moving=not wish.by_name)
        for machine, wish in every:
            if not wish.step:
                self._grant(machine, wish, moving=True)
        if visit := next(iter(self._left.values()), None):
            raise InputError(
                tr('{machine} lacks "{part}".', machine=visit.machine, part=visit.piece)
            )
        return [_along_routes(line) for line in wishes.values()]

    def _wishes(self, machine: str, text: str) -> list[_Wish]:
        pieces: dict[str, list[_Visit]] = defaultdict(list)
        for visit in self._able[machine]:
            pieces[visit.piece].append(visit)
        numbers = {str(visit.number): [visit] for visit in self._able[machine]}
        spellings = {piece.casefold(): visits for piece, visits in pieces.items()}
        wishes = []
        for word in _words(text):
            named = pieces.get(word) or spellings.get(word.casefold())
            if not named and word not in numbers:
                raise InputError(
                    tr('"{word}" has no step on {machine}.', word=word, machine=machine)
                )
            wishes.append(_Wish(word, named or numbers[word], by_name=bool(named)))
        return wishes

    def _grant(self, machine: str, wish: _Wish, *, moving: bool) -> None:
        free = (visit for visit in wish.meanings if visit.number in self._left)
        wish.step = next((v.number for v in free if moving or v.machine == machine), 0)
        if wish.step:
            del self._left[wish.step]
        elif moving:
            raise InputError(
                tr('{machine} has "{word}" too often.', word=wish.word, machine=machine)
            )


def _along_routes(line: list[_Wish]) -> list[int]:
    """A piece that comes twice is named twice, and its steps follow in their own order."""
    steps: dict[str, list[int]] = defaultdict(list)
    for wish in sorted(line, key=lambda wish: -wish.step):
        if wish.by_name:
            steps[wish.meanings[0].piece].append(wish.step)
    return [steps[w.meanings[0].piece].pop() if w.by_name else w.step for w in line]


def _visits(plan: Plan, schedule: Schedule | None) -> list[_Visit]:
    routes = plan.active.routes
    steps = [(piece, s) for r in routes for piece in r.copy_names(Kind.SHOP) for s in r.steps]
    if schedule:
        machines = [step.resource for piece in schedule.routes for step in piece.steps]
    else:
        machines = [step.resource for _, step in steps]
    return [_Visit(n + 1, piece, step, machines[n]) for n, (piece, step) in enumerate(steps)]


def _quoted(name: str) -> str:
    return '"{}"'.format(name.replace('"', '""')) if set(name) & set(',"') else name


def _words(text: str) -> list[str]:
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), skipinitialspace=True))
    except csv.Error:
        raise InputError(tr("Write the parts with commas between them.")) from None
    return [word.strip() for row in rows for word in row if word.strip()]
