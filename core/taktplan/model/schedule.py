"""A schedule: a cycle time for each route, and a start and a time for each step."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from math import ceil

from taktplan.language import tr
from taktplan.model.errors import InputError
from taktplan.model.holds import Hold, HoldKind
from taktplan.model.operators import Task
from taktplan.model.times import NO_TIME, common_period, whole_numbers
from taktplan.model.validation.type_checks import require_types


@dataclass(frozen=True, slots=True, init=False)
class ScheduledStep:
    """One stay on a resource, which repeats after its route's cycle time.

    In a shop, the machine is held for a `changeover` just before the start, and from then on for
    `load`, `time`, `blocked` and `unload` in turn. `transport` follows on that. All but `time`
    follow from the plan, the starts and the operators' `tasks`: `taktplan.solve.verify` fills
    them in.

    In a loop, `place` counts from 1 on a resource with several places, and is 0 on any other.
    """

    resource: str
    start: Fraction
    time: Fraction
    _: KW_ONLY
    changeover: Fraction = NO_TIME
    blocked: Fraction = NO_TIME
    transport: Fraction = NO_TIME
    load: Fraction = NO_TIME
    unload: Fraction = NO_TIME
    tasks: tuple[Task, ...] = ()
    place: int = 0

    def __init__(
        self,
        resource: str,
        start: Fraction,
        time: Fraction,
        *,
        changeover: Fraction = NO_TIME,
        blocked: Fraction = NO_TIME,
        transport: Fraction = NO_TIME,
        load: Fraction = NO_TIME,
        unload: Fraction = NO_TIME,
        tasks: tuple[Task, ...] = (),
        place: int = 0,
    ) -> None:
        # Solvers make steps by the ten thousand. The generated __init__ with a check after it
        # would take a third longer.
        put = object.__setattr__.__get__(self)
        put("resource", resource)
        put("start", start)
        put("time", time)
        put("changeover", changeover)
        put("blocked", blocked)
        put("transport", transport)
        put("load", load)
        put("unload", unload)
        put("tasks", tasks)
        put("place", place)
        if not (
            type(start) is type(time) is type(load) is type(unload) is Fraction
            and type(changeover) is type(blocked) is type(transport) is Fraction
            and type(resource) is str
            and type(tasks) is tuple
            and type(place) is int
            and not tasks
        ):
            require_types(self)

    @property
    def end(self) -> Fraction:
        """When the work is done."""
        return self.start + (self.time if self.load is NO_TIME else self.load + self.time)

    @property
    def leaves(self) -> Fraction:
        """When the resource is free again."""
        if self.blocked is self.unload is NO_TIME:
            return self.end
        return self.end + self.blocked + self.unload

    def _holds(self, piece: int, step: int) -> Iterator[Hold]:
        if lost := self.changeover:
            yield Hold(self.resource, self.start - lost, lost, HoldKind.CHANGEOVER, piece, step)
        begins = self.start
        if self.load:
            yield Hold(self.resource, begins, self.load, HoldKind.LOAD, piece, step)
            begins += self.load
        yield Hold(self.resource, begins, self.time, HoldKind.WORK, piece, step)
        if self.blocked:
            yield Hold(self.resource, self.end, self.blocked, HoldKind.BLOCKED, piece, step)
        if time := self.unload:
            yield Hold(self.resource, self.leaves - time, time, HoldKind.UNLOAD, piece, step)
        for task in self.tasks:
            yield Hold(task.operator, task.start, task.time, HoldKind(task.kind), piece, step)
            if task.walk:
                yield Hold(task.operator, task.end, task.walk, HoldKind.WALKING, piece, step)


@dataclass(frozen=True, slots=True)
class ScheduledRoute:
    """One vehicle's lap or one piece's way. Starts rise along it, past the cycle time if need be.

    `route` is the plan's route. `name` is the same, unless the route has several vehicles or
    pieces: see `Route.copy_names`.
    """

    name: str
    route: str
    cycle_time: Fraction
    steps: tuple[ScheduledStep, ...]

    def __post_init__(self) -> None:
        require_types(self)

    @property
    def flow_time(self) -> Fraction:
        """From the start of the first step to the end of the last and its transport."""
        if not self.steps:
            raise InputError(tr('The schedule has no steps for "{route}".', route=self.name))
        return self.steps[-1].leaves + self.steps[-1].transport - self.steps[0].start

    @property
    def pallets(self) -> int:
        """How many of its repetitions are under way at once."""
        if not self.cycle_time:
            raise InputError(
                tr('The schedule gives "{route}" no cycle time above 0.', route=self.name)
            )
        return ceil(self.flow_time / self.cycle_time)


@dataclass(frozen=True)
class Schedule:
    """What solvers make and views read: an entry for each vehicle or piece, in plan order.

    `shared_pallets` follows from a shop's plan: `taktplan.solve.verify` fills it in.
    """

    routes: tuple[ScheduledRoute, ...]
    _: KW_ONLY
    shared_pallets: bool = False

    def __post_init__(self) -> None:
        require_types(self)

    @cached_property
    def cycle_time(self) -> Fraction:
        """After how long the whole system repeats. For loops this can be astronomical."""
        if not self.routes:
            raise InputError(tr("The schedule has no routes, and so no cycle time."))
        return common_period(route.cycle_time for route in self.routes)

    @cached_property
    def pallets(self) -> int:
        """The pallets that a shop needs: those of its parts, or fewer if they are shared."""
        if self.shared_pallets:
            return _most_at_once(self.routes)
        return sum(self.part_pallets.values())

    @cached_property
    def part_pallets(self) -> Mapping[str, int]:
        """The most lots of each part that are ever under way at once."""
        parts = defaultdict(list)
        for lot in self.routes:
            parts[lot.route].append(lot)
        return {part: _most_at_once(lots) for part, lots in parts.items()}

    @cached_property
    def holds(self) -> Mapping[str, tuple[Hold, ...]]:
        """What occupies each resource and operator in use, in the order of routes and steps."""
        holds = defaultdict(list)
        for piece, route in enumerate(self.routes):
            for index, step in enumerate(route.steps):
                for hold in step._holds(piece, index):
                    holds[hold.resource].append(hold)
        return {resource: tuple(own) for resource, own in holds.items()}


def _most_at_once(lots: Sequence[ScheduledRoute]) -> int:
    """A pallet that comes free can take another lot in the same instant."""
    if len(lots) < 2 or not lots[0].cycle_time or len({lot.cycle_time for lot in lots}) > 1:
        return sum(lot.pallets for lot in lots)
    spans = (time for lot in lots for time in (lot.flow_time, lot.steps[0].start))
    cycle, *times = whole_numbers((lots[0].cycle_time, *spans))
    at_zero, changes = 0, list[tuple[int, int]]()
    for flow, start in zip(times[::2], times[1::2], strict=True):
        laps, end = divmod(start % cycle + flow, cycle)
        at_zero += laps
        changes += (start % cycle, 1), (end, -1)
    return max(accumulate((change for _, change in sorted(changes)), initial=at_zero))
