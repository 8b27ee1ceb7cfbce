"""A plan: routes of steps, each on a resource for a time."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import KW_ONLY, dataclass, replace
from enum import StrEnum
from fractions import Fraction
from functools import cached_property
from itertools import product
from typing import Any

from taktplan.language import template, tr, tr_count
from taktplan.model import limits
from taktplan.model.changeovers import Changeover, require_table
from taktplan.model.errors import InputError
from taktplan.model.operators import Walk
from taktplan.model.options import Kind
from taktplan.model.step import Step
from taktplan.model.times import NO_TIME, Notation, Unit, common_step
from taktplan.model.validation.fields import (
    convert,
    require_choice,
    require_count,
    require_name,
    require_time,
)
from taktplan.model.validation.type_checks import require_types

_USUAL_TIME_STEPS = tuple(Fraction(1, 10**digits) for digits in range(4))
_OR_EMPTY = template('"{route}": {error} Correct it or leave it empty.')
_OR_OFF = template('"{route}": {error} Correct it or switch the part off.')
_TWO_ROUTES = template('Two routes are called "{name}". Rename one of them.')
_TWO_RESOURCES = template('Two resources are called "{name}". Rename one of them.')


class Period(StrEnum):
    """What a demand and its working time are for. It changes only words."""

    DAY = "day"
    WEEK = "week"
    MONTH = "month"


@dataclass(frozen=True, slots=True)
class Route:
    """The steps of one vehicle's lap or of one part, in order.

    A loop may have a pinned `start`, a fixed `cycle_time` and several evenly spaced `vehicles`;
    the pin and the steps' windows bind the first vehicle. A shop makes `quantity` lots a cycle,
    each of `lot_size` pieces (None is 1, or for `meet-demand` whatever the `demand` needs).
    A route that is not `enabled` stays in the plan but has no part in its schedules.
    Parts of one `family` share the changeovers that are given for it.

    A `frozen` loop keeps its released timetable. Its vehicles rest at the step with the index
    `home` (see `Plan.home_of`), and each takes at most `capacity` containers on a lap.
    """

    name: str
    steps: tuple[Step, ...]
    _: KW_ONLY
    start: Fraction | None = None
    cycle_time: Fraction | None = None
    vehicles: int = 1
    quantity: int = 1
    enabled: bool = True
    family: str = ""
    lot_size: int | None = None
    demand: int | None = None
    frozen: bool = False
    home: int | None = None
    capacity: int | None = None

    def __post_init__(self) -> None:
        require_name(self.name, "route")
        require_time(self, "start", zero=True)
        require_time(self, "cycle_time")
        require_count(self, "vehicles", most=limits.ROUTES)
        require_count(self, "quantity", most=limits.ROUTES)
        for field, words in ("lot_size", _OR_EMPTY), ("capacity", _OR_EMPTY), ("demand", _OR_OFF):
            try:
                require_count(self, field, most=limits.PIECES)
            except InputError as error:
                raise InputError(tr(words, route=self.name, error=error)) from None
        require_types(self)
        if self.home is not None and not 0 <= self.home < len(self.steps):
            raise InputError(
                tr(
                    '"{route}" has no step {step} to be its home.',
                    route=self.name,
                    step=self.home + 1,
                )
            )

    def copies(self, kind: Kind) -> int:
        """How many vehicles or pieces follow this route; a schedule has an entry for each."""
        return self.vehicles if kind == Kind.LOOPS else self.quantity

    def copy_names(self, kind: Kind) -> tuple[str, ...]:
        """What a schedule calls each vehicle or piece: "Gear", or "Gear #1" and "Gear #2"."""
        count = self.copies(kind)
        return (self.name,) if count == 1 else tuple(f"{self.name} #{n + 1}" for n in range(count))


@dataclass(frozen=True, slots=True)
class Resource:
    """Settings of a resource that needs any.

    In loops, `gap` is the safety gap between two vehicles. It holds as many vehicles or lots at
    once as it has `places`.
    """

    name: str
    _: KW_ONLY
    gap: Fraction = Fraction(0)
    places: int = 1

    def __post_init__(self) -> None:
        require_name(self.name, "resource")
        require_time(self, "gap", zero=True)
        require_count(self, "places", most=limits.PLACES)
        require_types(self)


@dataclass(frozen=True)
class Plan:
    """Routes that share resources. The goal says whether they are loops or a shop.

    For loops, every cycle time must be a multiple of `round_cycle` if that is set. Vehicles, and a
    shop's pieces that have no buffer, may trade places in one instant only with `allow_exchanges`.
    `working_time` is the time in which a shop's demand is to be made. With `shared_pallets`, any
    pallet carries any part. Operators need `walk_time` between two resources that `walks` lacks.
    With `clock_notation`, times are written like 1:30.
    """

    routes: tuple[Route, ...]
    _: KW_ONLY
    name: str = ""
    unit: Unit = Unit.NONE
    time_step: Fraction | None = None
    resources: tuple[Resource, ...] = ()
    round_cycle: Fraction | None = None
    allow_exchanges: bool = False
    changeovers: tuple[Changeover, ...] = ()
    working_time: Fraction | None = None
    shared_pallets: bool = False
    period: Period | None = None
    walks: tuple[Walk, ...] = ()
    walk_time: Fraction = NO_TIME
    clock_notation: bool = False

    def __post_init__(self) -> None:
        require_choice(self, "unit", Unit)
        require_time(self, "time_step")
        require_time(self, "round_cycle")
        require_time(self, "working_time")
        require_time(self, "walk_time", zero=True)
        require_types(self)
        convert(self, "changeovers", require_table)
        _require_distinct(_TWO_ROUTES, (route.name for route in self.routes))
        _require_distinct(_TWO_RESOURCES, (resource.name for resource in self.resources))
        for kind in Kind:
            self._require_size(kind)
            _require_distinct(_TWO_ROUTES, (n for r in self.routes for n in r.copy_names(kind)))
        self._require_operators()
        if self._places:
            self._require_no_changeovers_with_places()

    def _require_operators(self) -> None:
        if (count := len(self.operator_names)) > limits.OPERATORS:
            fact = tr_count(
                "The plan has {count} operator.", "The plan has {count} operators.", count
            )
            raise limits.exceeded(fact, limits.OPERATORS)
        if count and (both := set(self.operator_names).intersection(self.machine_names)):
            raise InputError(
                tr(
                    '"{name}" is both an operator and a machine. Rename one of them.',
                    name=min(both),
                )
            )
        if len(self._walk_times) < len(self.walks):
            (((who, here, there), _),) = Counter(walk.key for walk in self.walks).most_common(1)
            words = (
                template('The walk of "{operator}" from "{here}" to "{there}" is given twice.')
                if who
                else template('The walk from "{here}" to "{there}" is given twice.')
            )
            raise InputError(tr(words, operator=who, here=here, there=there))

    def _require_no_changeovers_with_places(self) -> None:
        for each in self.changeovers:
            if each.resource in self._places:
                raise InputError(
                    tr(
                        '"{resource}" has several places, so it cannot have a changeover from '
                        '"{before}" to "{after}". Remove that, or give it one place.',
                        resource=each.resource,
                        before=each.before,
                        after=each.after,
                    )
                )

    def _require_size(self, kind: Kind) -> None:
        routes = sum(route.copies(kind) for route in self.routes)
        steps = sum(route.copies(kind) * len(route.steps) for route in self.routes)
        if routes > limits.ROUTES:
            fact = tr_count("The plan has {count} route.", "The plan has {count} routes.", routes)
            raise limits.exceeded(fact, limits.ROUTES)
        if steps > limits.STEPS:
            fact = tr_count("The plan has {count} step.", "The plan has {count} steps.", steps)
            raise limits.exceeded(fact, limits.STEPS)
        if kind is Kind.SHOP:
            others = sum(len(s.alternatives) * r.quantity for r in self.routes for s in r.steps)
            if others > limits.ALTERNATIVES:
                fact = tr_count(
                    "The plan has {count} alternative machine for its steps.",
                    "The plan has {count} alternative machines for its steps.",
                    others,
                )
                raise limits.exceeded(fact, limits.ALTERNATIVES)

    @cached_property
    def notation(self) -> Notation:
        """Minutes or hours on a step of one second have no short decimals, so they need a clock."""
        seconds = self.unit.seconds or 0
        in_seconds = seconds > 1 and self.time_step == Fraction(1, seconds)
        return Notation(self.unit, bool(seconds) and (self.clock_notation or in_seconds))

    @cached_property
    def active(self) -> "Plan":
        """The plan without the routes that are switched off. Solvers and the checker see this."""
        if all(route.enabled for route in self.routes):
            return self
        return self._with_routes(tuple(route for route in self.routes if route.enabled))

    def _with_routes(self, routes: tuple[Route, ...], **fields: Any) -> "Plan":
        """The plan with other routes, and without the walks to places that go with the old ones."""
        plan = replace(self, routes=routes, **fields)
        if self.walks and (gone := set(self.machine_names).difference(plan.machine_names)):
            kept = (walk for walk in self.walks if gone.isdisjoint((walk.origin, walk.destination)))
            return replace(plan, walks=tuple(kept))
        return plan

    @cached_property
    def _lot_plans(self) -> dict[int, "Plan"]:
        """Where `Result.lot_plan` keeps its answers by cycles, since views ask again and again."""
        return {}

    @cached_property
    def resource_names(self) -> tuple[str, ...]:
        """Every resource that a step uses, in order of first use."""
        return tuple(dict.fromkeys(s.resource for route in self.routes for s in route.steps))

    @cached_property
    def machine_names(self) -> tuple[str, ...]:
        """A shop's machines: the resources, and then those that are only alternatives."""
        others = (a.resource for r in self.routes for s in r.steps for a in s.alternatives)
        return tuple(dict.fromkeys((*self.resource_names, *others)))

    @cached_property
    def operator_names(self) -> tuple[str, ...]:
        """Every operator, setter and carrier, in order of first use."""
        return tuple(dict.fromkeys(n for r in self.routes for step in r.steps for n in step.crew))

    @property
    def has_operators(self) -> bool:
        """Whether a step names an operator, a setter or a carrier."""
        return bool(self.operator_names)

    @cached_property
    def has_handling(self) -> bool:
        """Whether a step names an operator, has a load or unload time, or takes no time."""
        return any(step.has_handling for route in self.routes for step in route.steps)

    @cached_property
    def _places(self) -> dict[str, int]:
        return {each.name: each.places for each in self.resources if each.places > 1}

    def places_of(self, name: str) -> int:
        """How many vehicles or lots a resource holds at once."""
        return self._places.get(name, 1)

    @cached_property
    def has_places(self) -> bool:
        """Whether a step may use a resource with several places."""
        return bool(self._places) and any(name in self._places for name in self.machine_names)

    @cached_property
    def shared_resources(self) -> frozenset[str]:
        """The resources that more than one of the routes that are switched on uses."""
        uses = Counter(n for r in self.active.routes for n in {step.resource for step in r.steps})
        return frozenset(name for name, count in uses.items() if count > 1)

    def home_of(self, route: Route) -> int | None:
        """Where a loop's vehicles rest: its `home`, or its last step that no other route shares."""
        if route.home is not None:
            return route.home
        own = (
            i for i, step in enumerate(route.steps) if step.resource not in self.shared_resources
        )
        return max(own, default=None)

    @cached_property
    def has_loads(self) -> bool:
        """Whether a stop uses containers."""
        return any(step.containers_per_hour for route in self.routes for step in route.steps)

    @cached_property
    def _walk_times(self) -> dict[tuple[str | None, str, str], Fraction]:
        return {walk.key: walk.time for walk in self.walks}

    def walk(self, operator: str, here: str, there: str) -> Fraction:
        """How long an operator needs between two resources. Their own entry beats everyone's."""
        if here == there:
            return NO_TIME
        times = self._walk_times
        keys = ((who, *way) for who in (operator, None) for way in ((here, there), (there, here)))
        return next((times[key] for key in keys if key in times), self.walk_time)

    @cached_property
    def has_floor_rules(self) -> bool:
        """Whether a shop has any rule beyond one lot at a time on each machine."""
        return bool(self.changeovers or self.has_places) or any(
            step.has_floor_rules for route in self.routes for step in route.steps
        )

    @cached_property
    def has_changeovers(self) -> bool:
        """Whether a machine may lose time between two parts, by a changeover or a set-up."""
        return bool(self.changeovers) or any(s.setup for r in self.routes for s in r.steps)

    @cached_property
    def has_lots(self) -> bool:
        """Whether there is any lot size or lot time."""
        return any(r.lot_size or any(step.lot_time for step in r.steps) for r in self.routes)

    @property
    def has_demand(self) -> bool:
        """Whether there is a working time and some demand, which suggests `meet-demand`."""
        return self.working_time is not None and any(route.demand for route in self.routes)

    @property
    def reuses_pallets(self) -> bool:
        """Whether one pallet may carry several lots of a cycle in turn."""
        return self.shared_pallets or any(route.quantity > 1 for route in self.routes)

    @property
    def has_phases(self) -> bool:
        """Whether a shop's schedules state changeover, blocking and transport times, if only 0."""
        return self.has_floor_rules

    @property
    def can_reach_bottleneck(self) -> bool:
        """Whether enough pallets are sure to bring the cycle time down to the largest load.

        If not, `fewest-pallets` has to search for its cycle time too.
        """
        return not self.has_floor_rules

    @property
    def is_slow_to_check(self) -> bool:
        """Whether finishing and checking a schedule take several times as long as usual."""
        return self.has_floor_rules

    @property
    def has_shop_settings(self) -> bool:
        """Whether anything is set that a timetable of loops would ignore."""
        demand = self.working_time is not None or any(route.demand for route in self.routes)
        walking = bool(self.walks or self.walk_time)
        steps = (step for route in self.routes for step in route.steps)
        floor = bool(self.changeovers) or any(step.has_floor_rules for step in steps)
        return floor or self.has_lots or self.reuses_pallets or demand or walking

    def changeover_time(
        self, machine: str, before: Route, after: Route, step: Step | None = None
    ) -> Fraction:
        """What a machine needs between two parts. A part needs nothing after itself.

        An entry for this machine beats one for all, and then one for a part beats its family's.
        Without an entry, it is the set-up of the `step` that follows. A step of no time has none,
        and nor has a resource with several places.
        """
        if not (isinstance(before, Route) and isinstance(after, Route)):
            raise InputError("changeover_time: before and after must be routes of the plan.")
        times = require_table(self.changeovers).by_key
        passed_over = step is not None and step.takes_no_time
        if before.name == after.name or passed_over or machine in self._places:
            return NO_TIME
        setup = step.setup if step else NO_TIME
        if not times:
            return setup
        keys = product((machine, None), (before.name, before.family), (after.name, after.family))
        return next((times[key] for key in keys if key in times), setup)

    @cached_property
    def effective_time_step(self) -> Fraction:
        """The time step that is set, or the largest usual one that divides all times."""
        if self.time_step is not None:
            return self.time_step
        finest = common_step((Fraction(1), *self._times()))
        return next((step for step in _USUAL_TIME_STEPS if finest % step == 0), finest)

    def _times(self) -> Iterator[Fraction]:
        given = [self.round_cycle, *(resource.gap for resource in self.resources)]
        for route in self.routes:
            given += route.start, route.cycle_time
            for step in route.steps:
                given += step.time, step.min, step.max
                if step.window:
                    given += step.window.earliest, step.window.latest
        return (time for time in given if time is not None)


def _require_distinct(words: str, names: Iterable[str]) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(tr(words, name=name))
