"""Questions about loops other than "solve". Every schedule that they give has passed the checker.

The modules behind them import numpy, networkx or the solvers, and so are loaded only when asked.
"""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from math import ceil, lcm

from taktplan.engine.run import Run, Stop
from taktplan.language import tr
from taktplan.loops.analysis import delays, start_choices
from taktplan.loops.effort import Effort, OutOfReachError
from taktplan.loops.problem.conversion import (
    schedule_from_starts,
    schedule_of,
    system_of,
    with_times_of,
)
from taktplan.loops.problem.system import System, Timetable
from taktplan.model import Code, Finding, InputError, Kind, Options, Plan, Result, Schedule, Status
from taktplan.model.answers.loop_answers import (
    Aftermath,
    Counts,
    Listing,
    Span,
    Structure,
    TimeChoices,
)
from taktplan.model.times import common_step, local_text
from taktplan.model.validation.type_checks import checked
from taktplan.solve.arguments import require_own_schedule
from taktplan.solve.verification import checked_result, require_routes, verify


class _NoSuchNumberError(InputError, IndexError):
    """Bad input, and also what Python expects of an index that is out of range."""


class Catalogue:
    """Timetables that are made and checked only when asked for, by their number from 0.

    `size` may be astronomical. Unless the catalogue is `complete`, there are more than these.
    """

    def __init__(self, size: int, complete: bool, fetch: Callable[[int], Result]) -> None:
        self.size, self.complete, self._fetch = size, complete, fetch

    @checked
    def __getitem__(self, number: int) -> Result:
        if not 0 <= number < self.size:
            raise _NoSuchNumberError(tr("The catalogue has no timetable with that number."))
        return self._fetch(number)

    def __iter__(self) -> Iterator[Result]:
        return map(self._fetch, range(self.size))


@checked
def verify_starts(plan: Plan, starts: Sequence[Fraction], options: Options) -> Result:
    """Judge one start for each route that is switched on: who meets whom, where and when.

    Where a resource has several places, they are chosen so that nobody meets, if that can be.
    """
    _require_loops(plan, options)
    if len(starts) != (needed := len(plan.active.routes)):
        raise InputError(
            tr(
                "The number of starts is {starts}, but the number of routes is {needed}. "
                "Give one start for each route, in the plan's order.",
                starts=len(starts),
                needed=needed,
            )
        )
    schedule = schedule_from_starts(plan.active, options, starts)
    if plan.active.has_places:
        return _verify_with_places(plan, schedule, options)
    return verify(plan, schedule, options)


@checked
def count_timetables(
    plan: Plan, options: Options, *, times_of: Schedule | None = None, stop: Stop | None = None
) -> Counts:
    """How many states, schedules and types there are, with the planned times or a schedule's."""
    from taktplan.loops.counting.listing import timetables
    from taktplan.loops.counting.numbering import free_shifts

    run, system = Run(options, stop), _rigid_system(plan, options, times_of)
    found = timetables(system, [Listing.STATES, Listing.TYPES], options, run)
    states, types = found[Listing.STATES], found[Listing.TYPES]
    bounded = [] if states.complete else [Listing.STATES, Listing.SCHEDULES]
    return Counts(
        states.numbering.size,
        states.numbering.size // free_shifts(system),
        types.numbering.size,
        lcm(*(loop.cycle for loop in system.loops)) * system.time_step,
        tuple(bounded if types.complete else [*bounded, Listing.TYPES]),
    )


@checked
def list_timetables(
    plan: Plan,
    options: Options,
    of: Listing = Listing.STATES,
    *,
    times_of: Schedule | None = None,
    stop: Stop | None = None,
) -> Catalogue:
    """One timetable for each state, schedule or type, with the planned times or a schedule's."""
    from taktplan.loops.counting.listing import timetables

    run, system = Run(options, stop), _rigid_system(plan, options, times_of)
    ((numbering, complete, placed),) = timetables(system, [of], options, run).values()

    def fetch(number: int) -> Result:
        starts = tuple(start for _, start in sorted(numbering.pick(number).items()))
        loops = placed(number) if placed else system.loops
        return _checked(plan, options, system, Timetable(loops, starts))

    return Catalogue(numbering.size, complete, fetch)


@checked
def list_times(
    plan: Plan, options: Options, *, limit: int | None = None, stop: Stop | None = None
) -> TimeChoices:
    """The choices of times within their ranges that have a timetable, cheapest first."""
    from taktplan.loops.fitting.time_choices import workable_times

    _require_loops(plan, options)
    if limit is not None and limit < 0:
        raise InputError(tr("The limit must be 0 or more, not {limit}.", limit=limit))
    run, system = Run(options, stop), system_of(plan.active, options)
    results, complete = [], False
    with suppress(OutOfReachError):
        effort = Effort.of(system, options, run)
        for timetable in islice(workable_times(system, effort), limit and min(limit, sys.maxsize)):
            results.append(_checked(plan, options, system, timetable))
        complete = True
    return TimeChoices(tuple(results), complete)


@checked
def structure(
    plan: Plan, options: Options, *, times_of: Schedule | None = None, stop: Stop | None = None
) -> Structure:
    """The graph of requests, the subsystems with their conditions, and where deadlocks can be."""
    from taktplan.loops.analysis.structure import structure_of

    run, system = Run(options, stop), _rigid_system(plan, options, times_of)
    if odd := next((loop for loop in system.loops if loop.cycle % loop.vehicles), None):
        raise InputError(
            tr(
                'The vehicles of "{route}" cannot be spaced evenly in whole time steps. '
                "Solve the plan to get a repair, or choose a finer time step.",
                route=odd.name,
            )
        )
    return structure_of(system, run)


@checked
def safe_starts(result: Result, route: str) -> tuple[Span, ...]:
    """The starts within one lap that are safe for a route while all others keep running.

    The route's windows hold, but not its pin: that is what is being moved.
    """
    system, starts, index = _running(result, route)
    bands, step = start_choices.safe_starts(system, starts, index), system.time_step
    return tuple(Span(low * step, (high - 1) * step) for low, high in bands)


@checked
def next_safe_start(result: Result, route: str, ready: Fraction) -> Fraction:
    """The first safe start for a route that cannot leave before it is `ready`."""
    system, starts, index = _running(result, route)
    bands, cycle = start_choices.safe_starts(system, starts, index), system.loops[index].cycle
    laps, within = divmod(ceil(ready / system.time_step), cycle)
    # The present start is safe, so the next lap always has one.
    later = (max(low, within) for low, high in bands if high > within)
    return (laps * cycle + next(later, bands[0][0] + cycle)) * system.time_step


@checked
def with_start(result: Result, route: str, start: Fraction) -> Result:
    """The verdict on the schedule with one route moved to this start; its pin moves along."""
    schedule, plan = _schedule(result), result.plan
    planned = plan.active.routes[_index_of(result, route)]
    leader = next(r for r in schedule.routes if r.route == route)
    start = start % leader.cycle_time
    shift = start - leader.steps[0].start
    moved = tuple(
        replace(r, steps=tuple(replace(step, start=step.start + shift) for step in r.steps))
        if r.route == route
        else r
        for r in schedule.routes
    )
    if planned.start is not None:
        routes = (replace(r, start=start) if r.name == route else r for r in plan.routes)
        plan = replace(plan, routes=tuple(routes))
    return verify(plan, Schedule(moved), result.options, released=result.release)


@checked
def simulate_delay(
    result: Result,
    vehicle: str,
    delay: Fraction,
    *,
    step: int | None = None,
    horizon: Fraction | None = None,
    stop: Stop | None = None,
) -> Aftermath:
    """Who waits if a vehicle overstays a step, and how that ends.

    `step` counts from 0 and defaults to the last, so that the vehicle starts its lap late. The
    `horizon` runs from the end of the delay, and defaults to fifty of the longest laps.
    """
    schedule = _schedule(result)
    named = (i for i, route in enumerate(schedule.routes) if vehicle in (route.name, route.route))
    if (index := next(named, None)) is None:
        raise _unknown(vehicle, [route.name for route in schedule.routes])
    steps = len(schedule.routes[index].steps)
    if step is not None and not 0 <= step < steps:
        raise InputError(
            tr(
                '"{vehicle}" has no step {step}. Choose one from 1 to {last}.',
                vehicle=vehicle,
                step=step + 1,
                last=steps,
            )
        )
    if delay < 0:
        raise InputError(tr("The delay must be 0 or more, not {delay}.", delay=local_text(delay)))
    if horizon is not None and horizon <= 0:
        raise InputError(
            tr("The horizon must be more than 0, not {horizon}.", horizon=local_text(horizon))
        )
    late, run = (index, steps - 1 if step is None else step), Run(result.options, stop)
    return delays.simulate(result.plan.active, schedule, late, delay, horizon, run)


def _verify_with_places(plan: Plan, schedule: Schedule, options: Options) -> Result:
    from taktplan.loops.search.place_choice import choose_places

    system, starts = _as_system(plan.active, schedule, options)
    outcome = choose_places(system, starts, Effort.of(system, options, Run(options, None)))
    if outcome.timetable is None or outcome.status is Status.UNKNOWN:
        return Result(plan, options, Status.UNKNOWN, findings=(Finding(Code.NOT_FOUND),))
    chosen = schedule_of(plan.active, outcome.timetable, system.time_step)
    routes = []
    for given, placed in zip(schedule.routes, chosen.routes, strict=True):
        pairs = zip(given.steps, placed.steps, strict=True)
        routes.append(replace(given, steps=tuple(replace(a, place=b.place) for a, b in pairs)))
    return verify(plan, Schedule(tuple(routes)), options)


def _require_loops(plan: Plan, options: Options) -> None:
    require_routes(plan, Kind.LOOPS)
    if options.kind is not Kind.LOOPS:
        raise InputError(
            tr("This question is about loops, but the goal {goal} is not.", goal=options.goal)
        )


def _rigid_system(plan: Plan, options: Options, times_of: Schedule | None) -> System:
    _require_loops(plan, options)
    system = system_of(plan.active, options)
    return with_times_of(system, times_of) if times_of else system.without_ranges()


def _checked(plan: Plan, options: Options, system: System, timetable: Timetable) -> Result:
    schedule = schedule_of(plan.active, timetable, system.time_step)
    return checked_result(Result(plan, options, Status.FEASIBLE, schedule))


def _schedule(result: Result) -> Schedule:
    _require_loops(result.plan, result.options)
    if result.schedule is None:
        raise InputError(tr("There is no timetable to start from. Solve the plan first."))
    require_own_schedule(result)
    return result.schedule


def _index_of(result: Result, route: str) -> int:
    if route not in (names := [each.name for each in result.plan.active.routes]):
        raise _unknown(route, names)
    return names.index(route)


def _unknown(name: str, names: list[str]) -> InputError:
    return InputError(
        tr('There is no route "{name}". Use a name like "{example}".', name=name, example=names[0])
    )


def _running(result: Result, route: str) -> tuple[System, list[int], int]:
    """A result as a system, on a time step that its starts lie on, with one route unpinned."""
    schedule, plan = _schedule(result), result.plan.active
    routes = (replace(each, start=None) if each.name == route else each for each in plan.routes)
    index = _index_of(result, route)
    return *_as_system(replace(plan, routes=tuple(routes)), schedule, result.options), index


def _as_system(plan: Plan, schedule: Schedule, options: Options) -> tuple[System, list[int]]:
    leaders = {each.route: each for each in reversed(schedule.routes)}
    starts = [leaders[each.name].steps[0].start for each in plan.routes]
    steps = (step for each in schedule.routes for step in each.steps)
    times = {time for step in steps for time in (step.start, step.time)}
    time_step = common_step((plan.effective_time_step, *times))
    system = system_of(plan, options, time_step)
    return with_times_of(system, schedule), [int(start / time_step) for start in starts]
