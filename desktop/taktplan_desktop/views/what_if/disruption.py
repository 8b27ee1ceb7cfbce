"""Simulates one delay, and words its outcome. Runs on a worker, and is free of Qt."""

from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import ceil
from typing import NamedTuple

from taktplan.engine.run import Stop
from taktplan.language import tr
from taktplan.model import InputError, Result, ScheduledRoute
from taktplan.model.answers.loop_answers import Aftermath, Ending
from taktplan.reports.wording.formatting import names_text, time_text
from taktplan.solve import loops
from taktplan_desktop.views.what_if.delayed_layout import DelayedLayout
from taktplan_desktop.wording.routes import first_vehicles
from taktplan_desktop.wording.status import StatusText

# The first delay on offer exceeds the harmless one by this part of a lap.
_FIRST_EXCESS = Fraction(1, 20)


class Delay(NamedTuple):
    """A vehicle, by its place in the schedule, overstays a step. `horizon` is how long to watch."""

    vehicle: int
    step: int
    time: Fraction
    horizon: Fraction | None = None


class Restart(NamedTuple):
    """The late route's `planned` start, the next `safe` one, and the timetable with that."""

    route: str
    planned: Fraction
    safe: Fraction
    result: Result


@dataclass(frozen=True, eq=False)
class Disruption:
    """A delay in the schedule of `result`, with its aftermath as figures and as bars."""

    result: Result
    aftermath: Aftermath
    layout: DelayedLayout
    restart: Restart | None

    @cached_property
    def numbers(self) -> dict[str, int]:
        """Each vehicle's place in the schedule, which need not be its row in the layout."""
        return {vehicle.name: number for number, vehicle in enumerate(vehicles(self.result))}


def vehicles(result: Result) -> tuple[ScheduledRoute, ...]:
    """Everybody who could be late."""
    return result.schedule.routes if result.schedule else ()


def most_fragile(result: Result) -> int:
    """The vehicle that may run late by least."""
    bounded = [(delay, n) for n, delay in enumerate(result.allowed_delays) if delay is not None]
    return min(bounded)[1] if bounded else 0


def telling_delay(result: Result, vehicle: int) -> Fraction:
    """A delay just long enough to make somebody wait."""
    step, lap = result.plan.active.effective_time_step, vehicles(result)[vehicle].cycle_time
    return ceil(((result.allowed_delays[vehicle] or 0) + lap * _FIRST_EXCESS) / step) * step


def disrupt(result: Result, delay: Delay, stop: Stop) -> Disruption:
    """Simulate the delay, and find the late route's next safe start."""
    late = vehicles(result)[delay.vehicle]
    aftermath = loops.simulate_delay(
        result, late.name, delay.time, step=delay.step, horizon=delay.horizon, stop=stop
    )
    assert result.schedule
    layout = DelayedLayout(result.schedule, aftermath)
    return Disruption(result, aftermath, layout, _restart(result, late.route, delay.time))


def outcome(disruption: Disruption) -> StatusText:
    """How it ends, the answer first."""
    aftermath, notation = disruption.aftermath, disruption.result.plan.notation
    figures = {
        "ended": time_text(aftermath.ended, notation),
        "waiting": time_text(sum(aftermath.waited, Fraction(0)), notation),
    }
    if aftermath.ending is Ending.DEADLOCK:
        detail = tr("{names} block each other for good.", names=names_text(aftermath.deadlocked))
        return StatusText("problem", tr("Deadlock at {ended}.", **figures), detail)
    so_far = tr("Up to {ended}, the waiting comes to {waiting}.", **figures)
    if aftermath.ending is Ending.STILL_WAITING:
        return StatusText("warning", tr("The waiting goes on."), so_far)
    if aftermath.ending is Ending.UNKNOWN:
        return StatusText("warning", tr("The time limit ended the simulation."), so_far)
    if not aftermath.waits:
        return StatusText(
            "good", tr("Nobody has to wait."), tr("The timetable absorbs this delay.")
        )
    detail = tr("The waiting comes to {waiting} in all, and never returns.", **figures)
    return StatusText("note", tr("It settles at {ended}.", **figures), detail)


def restart_text(disruption: Disruption) -> str:
    """When the late route could start without disturbing anybody."""
    if (restart := disruption.restart) is None:
        return ""
    notation = disruption.result.plan.notation
    return tr(
        "The next safe start for {route} is {safe} instead of {planned}.",
        route=restart.route,
        safe=time_text(restart.safe, notation),
        planned=time_text(restart.planned, notation),
    )


def _restart(result: Result, route: str, delay: Fraction) -> Restart | None:
    assert result.schedule
    planned = first_vehicles(result.schedule)[route].steps[0].start
    # Starts far off the plan's time step are refused; the simulation is still worth showing.
    with suppress(InputError):
        if delay and (safe := loops.next_safe_start(result, route, planned + delay)):
            return Restart(route, planned, safe, loops.with_start(result, route, safe))
    return None
