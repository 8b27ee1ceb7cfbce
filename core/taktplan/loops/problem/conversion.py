"""Convert a plan to a system in whole time steps, and a timetable back to a schedule."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from math import ceil

from taktplan.language import template, tr, tr_count
from taktplan.loops.problem.system import Date, Loop, System, Timetable
from taktplan.model import (
    InputError,
    Kind,
    Options,
    Plan,
    Route,
    Schedule,
    ScheduledRoute,
    ScheduledStep,
    limits,
)
from taktplan.model.loads import longest_cycle
from taktplan.model.times import local_text

# Names the place of a time that is refused, so that nothing is translated for the others.
_Where = Callable[[], str]


def system_of(plan: Plan, options: Options, time_step: Fraction | None = None) -> System:
    """The plan in its own time step, or in a finer one."""
    ruler = _Ruler(time_step or plan.effective_time_step)
    least_gap = ruler.limited(
        ceil((options.least_gap or 0) / ruler.time_step), lambda: tr("The least gap")
    )
    gaps = dict.fromkeys(plan.resource_names, least_gap)
    for resource in plan.resources:
        if resource.name in gaps:
            where = partial(tr, template('The gap on "{resource}"'), resource=resource.name)
            own = ruler.length(resource.gap, where)
            gaps[resource.name] = max(own, least_gap)
    return System(
        tuple(_loop_of(plan, route, options, ruler) for route in plan.routes),
        gaps,
        ruler.time_step,
        ruler.length(plan.round_cycle, lambda: tr("The round cycle")) if plan.round_cycle else 1,
        plan.allow_exchanges,
        least_gap=least_gap,
        places={name: plan.places_of(name) for name in gaps if plan.places_of(name) > 1},
    )


def with_times_of(system: System, schedule: Schedule) -> System:
    """The system held to a schedule's times."""
    ruler, routes = _Ruler(system.time_step), {route.route: route for route in schedule.routes}
    loops = []
    for loop in system.loops:
        steps = routes[loop.name].steps if loop.name in routes else ()
        if tuple(step.resource for step in steps) != loop.resources:
            raise InputError(
                tr('The schedule has other steps for "{route}". Solve again.', route=loop.name)
            )
        if any(step.time <= 0 for step in steps):
            raise InputError(
                tr('The schedule gives a step of "{route}" no time above 0.', route=loop.name)
            )
        where = partial(_route_text, loop.name)
        times = (ruler.steps(step.time, where) for step in steps)
        loops.append(loop.timed(times).without_ranges())
    return system.with_loops(_placed(system, loops, schedule))


def timetable_of(system: System, schedule: Schedule) -> Timetable:
    """A schedule as a timetable of the system. Its times must be multiples of the time step."""
    leaders = {route.route: route.steps for route in reversed(schedule.routes)}
    step = system.time_step
    loops = tuple(loop.timed(s.time // step for s in leaders[loop.name]) for loop in system.loops)
    starts = tuple(leaders[loop.name][0].start // step % loop.cycle for loop in loops)
    return Timetable(_placed(system, loops, schedule), starts)


def _placed(system: System, loops: Sequence[Loop], schedule: Schedule) -> tuple[Loop, ...]:
    """The loops with the schedule's places."""
    rows: dict[str, list[tuple[int, ...]]] = {}
    for route in schedule.routes if system.places else ():
        rows.setdefault(route.route, []).append(tuple(step.place or 0 for step in route.steps))
    return tuple(
        replace(loop, places=tuple(rows[loop.name]))
        if any(map(any, rows.get(loop.name, ())))
        else loop
        for loop in loops
    )


def schedule_of(plan: Plan, timetable: Timetable, time_step: Fraction) -> Schedule:
    """The timetable in the plan's unit, with an entry for each vehicle."""

    @cache
    def time(steps: int) -> Fraction:
        return Fraction(steps * time_step.numerator, time_step.denominator)

    routes = []
    for route, loop, start in zip(plan.routes, *timetable, strict=True):
        for vehicle, name in enumerate(route.copy_names(Kind.LOOPS)):
            leaves = (start + vehicle * loop.headway) % loop.cycle
            steps = tuple(
                ScheduledStep(resource, time(leaves + offset), time(stay), place=place)
                for resource, offset, stay, place in zip(
                    loop.resources,
                    loop.offsets,
                    loop.times,
                    _places(plan, loop, vehicle),
                    strict=False,
                )
            )
            routes.append(ScheduledRoute(name, route.name, time(loop.cycle), steps))
    return Schedule(tuple(routes))


def _places(plan: Plan, loop: Loop, vehicle: int) -> list[int]:
    """A vehicle that has a resource to itself was given no place, and takes the first."""
    if not plan.has_places:
        return [0] * len(loop.times)
    return [
        loop.place_of(vehicle, step) or 1 if plan.places_of(resource) > 1 else 0
        for step, resource in enumerate(loop.resources)
    ]


def schedule_from_starts(plan: Plan, options: Options, starts: Sequence[Fraction]) -> Schedule:
    """Loops that leave at any starts, on the time step or not, and never wait."""
    routes = []
    for route, start in zip(plan.routes, starts, strict=True):
        times = [step.time_for(options) for step in route.steps]
        cycle_time = sum(times, Fraction(0))
        for vehicle, name in enumerate(route.copy_names(Kind.LOOPS)):
            clock, steps = start + cycle_time * vehicle / route.vehicles, []
            for step, time in zip(route.steps, times, strict=True):
                steps.append(ScheduledStep(step.resource, clock, time))
                clock += time
            routes.append(ScheduledRoute(name, route.name, cycle_time, tuple(steps)))
    return Schedule(tuple(routes))


class _Ruler:
    """Measures times in time steps, and refuses those that it cannot."""

    def __init__(self, time_step: Fraction) -> None:
        self.time_step = time_step
        self._numerator, self._denominator = time_step.as_integer_ratio()

    def steps(self, time: Fraction, where: _Where) -> int:
        numerator, denominator = time.as_integer_ratio()
        steps, rest = divmod(numerator * self._denominator, denominator * self._numerator)
        if rest:
            raise InputError(
                tr(
                    "{where}: {time} is no multiple of the time step {step}. "
                    "Round it, or choose a finer time step.",
                    where=where(),
                    time=local_text(time),
                    step=local_text(self.time_step),
                )
            )
        return steps

    def length(self, time: Fraction, where: _Where) -> int:
        return self.limited(self.steps(time, where), where)

    def limited(self, steps: int, where: _Where) -> int:
        if steps > limits.LOOP_TIME_STEPS:
            fact = tr_count(
                "{where} can take {count} time step of {step}.",
                "{where} can take {count} time steps of {step}.",
                steps,
                where=where(),
                step=local_text(self.time_step),
            )
            advice = tr("Round the times to a coarser time step.")
            raise InputError(f"{limits.exceeded(fact, limits.LOOP_TIME_STEPS)} {advice}")
        return steps


def _route_text(route: str, step: int = 0) -> str:
    if step:
        return tr('The route "{route}", step {step}', route=route, step=step)
    return tr('The route "{route}"', route=route)


def _loop_of(plan: Plan, route: Route, options: Options, ruler: _Ruler) -> Loop:
    whole = partial(_route_text, route.name)
    rows, dates = [], []
    if route.start is not None:
        pin = ruler.length(
            route.start, lambda: tr('The pinned start of "{route}"', route=route.name)
        )
        dates.append(Date(0, pin, pin))
    for index, step in enumerate(route.steps):
        where = partial(_route_text, route.name, index + 1)
        time = shortest = longest = ruler.steps(step.time_for(options), where)
        if step.min is not None or step.max is not None:
            shortest, longest = ruler.steps(step.shortest, where), ruler.steps(step.longest, where)
        rows.append((step.resource, time, shortest, longest))
        if step.window:
            ends = step.window.earliest, step.window.latest
            dates.append(Date(index, *(ruler.length(end, where) for end in ends)))
    resources, times, lows, highs = zip(*rows, strict=True)
    ruler.limited(sum(highs), whole)
    fixed = ruler.length(route.cycle_time, whole) if route.cycle_time else None
    cap = longest_cycle(plan, route)
    return Loop(
        route.name,
        resources,
        times,
        times,
        lows,
        highs,
        route.vehicles,
        tuple(dates),
        fixed,
        longest_headway=None if cap is None else cap // (route.vehicles * ruler.time_step),
    )
