"""A schedule as timetables: plain rows for spreadsheets and for paper.

Each step has one row, with the cycle time after which it recurs. The period of a whole system is
never written out, as it can be astronomical.
"""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from operator import attrgetter
from typing import NamedTuple

from taktplan.language import speaking, tr
from taktplan.model import InputError, Result, TaskKind, Unit
from taktplan.model.floor import parts_before
from taktplan.model.times import NO_TIME
from taktplan.reports.loops.route_loads import route_loads
from taktplan.reports.shop.phases import Phase, floor_plan
from taktplan.reports.shop.rounds import crew_of, crew_text, machine_time, rounds
from taktplan.reports.shop.runs import amounts, amounts_text, has_runs, runs_by_machine
from taktplan.reports.shop.waits import limited_waits

Table = list[tuple[str | int | Fraction | None, ...]]


class Stop(NamedTuple):
    """One step of one vehicle or piece. `step` counts along its route from 1.

    In a shop, the machine may have a `changeover` from the part `before`. `phases` makes a stop of
    its own out of that and of the other times, and these say which `phase` they are. The `wait`
    before the next step is given only where there is a `max_wait`. The `load` is the first part
    of the time from `start` to `end`, and the `crew` says who does which task. In loops, a
    stop may have a `place` and get `containers` on each lap.
    """

    route: str
    step: int
    resource: str
    start: Fraction
    end: Fraction
    cycle_time: Fraction
    changeover: Fraction = NO_TIME
    before: str = ""
    blocked: Fraction = NO_TIME
    transport: Fraction = NO_TIME
    wait: Fraction | None = None
    max_wait: Fraction | None = None
    phase: Phase = Phase.WORK
    load: Fraction = NO_TIME
    unload: Fraction = NO_TIME
    crew: tuple[tuple[TaskKind, str], ...] = ()
    place: int | None = None
    containers: int | None = None

    @property
    def where(self) -> str:
        """The resource, and which of its places."""
        return place_text(self.resource, self.place)

    @property
    def leaves(self) -> Fraction:
        """When the resource is free again."""
        return self.end + self.blocked + self.unload if self.blocked or self.unload else self.end

    @property
    def operators(self) -> str:
        """Who does its tasks."""
        return crew_text(self.crew)


def place_text(resource: str, place: int | None) -> str:
    """Like "Store, place 2", or the resource alone if it has one place."""
    return tr("{resource}, place {n}", resource=resource, n=place) if place else resource


def phases(stop: Stop) -> Iterator[Stop]:
    """The stop itself and one for each of its other phases, in order. They share out its crew."""

    def crew(*kinds: TaskKind) -> tuple[tuple[TaskKind, str], ...]:
        return tuple(task for task in stop.crew if task[0] in kinds)

    def part(phase: Phase, start: Fraction, time: Fraction, *kinds: TaskKind) -> Stop:
        where = stop.route, stop.step, stop.resource
        when = start, start + time, stop.cycle_time
        return Stop(*where, *when, before=stop.before, phase=phase, crew=crew(*kinds))

    if lost := stop.changeover:
        yield part(Phase.CHANGEOVER, stop.start - lost, lost, TaskKind.CHANGEOVER)
    own = TaskKind.LOAD, TaskKind.ATTEND, TaskKind.UNLOAD, TaskKind.CARRY
    yield stop._replace(crew=crew(*own)) if stop.crew else stop
    if stop.load:
        yield part(Phase.LOAD, stop.start, stop.load, TaskKind.LOAD)
    if stop.blocked:
        yield part(Phase.BLOCKED, stop.end, stop.blocked)._replace(unload=stop.unload)
    if stop.unload:
        yield part(Phase.UNLOAD, stop.end + stop.blocked, stop.unload, TaskKind.UNLOAD)
    if stop.transport:
        yield part(Phase.TRANSPORT, stop.leaves, stop.transport, TaskKind.CARRY)
    if stop.max_wait is not None:
        yield part(Phase.MAX_WAIT, stop.end + stop.unload + stop.transport, stop.max_wait)


def stops_by_route(result: Result) -> dict[str, list[Stop]]:
    """For each vehicle or piece, one lap or one way through the shop."""
    routes: dict[str, list[Stop]] = {}
    for _, stop in sorted(_stops(result), key=lambda each: (each[0], each[1].step)):
        routes.setdefault(stop.route, []).append(stop)
    return routes


def stops_by_resource(result: Result) -> dict[str, list[Stop]]:
    """For each resource, who comes when: every step's first start from time 0 on, in order."""
    resources: dict[str, list[Stop]] = {}
    for _, stop in _stops(result):
        resources.setdefault(stop.resource, []).append(stop)
    return {name: _in_first_cycle(stops) for name, stops in resources.items()}


def with_changeovers(stops: Iterable[Stop]) -> list[Stop]:
    """One machine's stops, with a stop of its own for each changeover, from time 0 on."""
    wanted = Phase.CHANGEOVER, Phase.WORK
    return _in_first_cycle(each for stop in stops for each in phases(stop) if each.phase in wanted)


def timetables(result: Result) -> dict[str, Table]:
    """The timetables by their titles, each under a row of headings.

    Programs read them, so they are the same in every language.
    """
    routes = [stop for stops in stops_by_route(result).values() for stop in stops]
    resources = [stop for stops in stops_by_resource(result).values() for stop in stops]
    columns = [c for c in _COLUMNS if c.is_needed(routes)]
    headings = [column.heading(result.plan.unit) for column in columns]

    def table(stops: list[Stop], *names: str) -> Table:
        cells = attrgetter(*names, *(column.field for column in columns))
        return [(*names, *headings), *map(cells, stops)]

    with speaking("en"):
        return {
            **({"By run": _run_table(result)} if has_runs(result) else {}),
            "By route": table(routes, "route", "step", "resource"),
            "By resource": table(resources, "resource", "route", "step"),
            **({"By operator": _operator_table(result)} if any(s.crew for s in routes) else {}),
        }


def _operator_table(result: Result) -> Table:
    assert result.schedule
    schedule, unit = result.schedule, f" [{result.plan.unit}]" if result.plan.unit else ""
    times = "from", "to", "repeats every", "machine runs", "then walks", "then waits"
    what = "operator", "task", "route", "step", "resource", "ends at"
    return [
        (*what, *(title + unit for title in times)),
        *(
            (
                *(d.operator, d.kind.value, d.name, d.step + 1, d.origin, d.destination),
                *(
                    d.start,
                    d.end,
                    schedule.cycle_time,
                    machine_time(schedule, d)[1],
                    d.walk,
                    d.wait,
                ),
            )
            for duties in rounds(schedule, floor_plan(result)).values()
            for d in duties
        ),
    ]


def _run_table(result: Result) -> Table:
    unit = f" [{result.plan.unit}]" if result.plan.unit else ""
    times = (title + unit for title in ("from", "to", "repeats every"))
    what = "resource", "run", "route", "step", "lots", "pieces"
    then = "then change over to", f"changeover{unit}"
    period = ("pieces in the period", "but make only") if result.cycles else ()
    table: Table = [(*what, *times, *then, *period)]
    for runs in runs_by_machine(result).values():
        for run in runs:
            total = sum((cycles.stop - cycles.start) * pieces for cycles, pieces in amounts([run]))
            table.append(
                (
                    *(run.machine, run.number, run.part, run.step + 1, len(run.lots), run.pieces),
                    *(run.start, run.end, run.cycle_time),
                    *((run.next_part, run.changeover) if run.changeover else (None, None)),
                    *((total, amounts_text(run) or None) if period else ()),
                )
            )
    return table


class _Column(NamedTuple):
    """A field of a stop. The column is left out unless some stop has the time that it `needs`."""

    title: str
    field: str
    needs: str = ""
    is_time: bool = True

    def is_needed(self, stops: Iterable[Stop]) -> bool:
        if not self.needs:
            return True
        unset = Stop._field_defaults[self.needs]
        return any(getattr(stop, self.needs) != unset for stop in stops)

    def heading(self, unit: Unit) -> str:
        return f"{self.title} [{unit}]" if unit and self.is_time else self.title


_COLUMNS = (
    _Column("from", "start"),
    _Column("to", "end"),
    _Column("repeats every", "cycle_time"),
    _Column("place", "place", needs="place", is_time=False),
    _Column("containers", "containers", needs="containers", is_time=False),
    _Column("changeover", "changeover", needs="changeover"),
    _Column("changeover from", "before", needs="changeover", is_time=False),
    _Column("load", "load", needs="load"),
    _Column("blocked", "blocked", needs="blocked"),
    _Column("unload", "unload", needs="unload"),
    _Column("transport", "transport", needs="transport"),
    _Column("wait", "wait", needs="max_wait"),
    _Column("max wait", "max_wait", needs="max_wait"),
    _Column("operators", "operators", needs="crew", is_time=False),
)


def _in_first_cycle(stops: Iterable[Stop]) -> list[Stop]:
    moved = []
    for stop in stops:
        start = stop.start % stop.cycle_time
        moved.append(stop._replace(start=start, end=start + stop.end - stop.start))
    return sorted(moved, key=lambda stop: stop.start)


def _stops(result: Result) -> Iterator[tuple[int, Stop]]:
    """A stop for each step's holds on each resource, with the index of its vehicle or piece."""
    # A result, unlike a bare schedule, has been through the checker.
    if (schedule := result.schedule) is None:
        raise InputError(tr("There is no schedule to make a timetable of. Solve the plan first."))
    floor = floor_plan(result)
    before, waits = parts_before(schedule) if floor else {}, limited_waits(schedule, floor)
    loads = route_loads(result)
    for piece, route in enumerate(schedule.routes):
        for number, step in enumerate(route.steps):
            wait = waits.get((route.name, number))
            stop = Stop(
                route.name,
                number + 1,
                step.resource,
                step.start,
                step.end,
                route.cycle_time,
                changeover=step.changeover,
                before=before[route.name, number] if step.changeover else "",
                blocked=step.blocked,
                transport=step.transport,
                wait=wait.time if wait else None,
                max_wait=wait.allowed if wait else None,
                load=step.load,
                unload=step.unload,
                crew=crew_of(step) if step.tasks else (),
                place=step.place or None,
                containers=loads[route.route].containers[number] if route.route in loads else None,
            )
            yield piece, stop
