"""Samples a shop's cycle time under varying times. Runs on a worker, and is free of Qt."""

from bisect import bisect_right
from dataclasses import dataclass, replace
from fractions import Fraction
from math import floor, log10
from typing import NamedTuple, TypeVar

import numpy as np

from taktplan.engine.run import Stop
from taktplan.language import tr, tr_count
from taktplan.model import Alternative, Place, Plan, Result, Risk, Step
from taktplan.reports.wording.formatting import time_text
from taktplan.solve import risk
from taktplan_desktop.wording.status import StatusText

_MOST_BINS = 36
_DIGITS = 4

_Stay = TypeVar("_Stay", Step, Alternative)


class CriticalStep(NamedTuple):
    """A step of one piece, and the share of the samples in which it set the cycle time."""

    piece: str
    place: Place
    resource: str
    share: float


class Bin(NamedTuple):
    """The share of the samples between two cycle times."""

    low: float
    high: float
    share: float


@dataclass(frozen=True, eq=False)
class Scatter:
    """Samples for the schedule of `result`. Steps that were never critical are left out."""

    result: Result
    risk: Risk
    bins: list[Bin]
    critical: list[CriticalStep]

    @property
    def planned(self) -> Fraction:
        """The cycle time that the schedule promises."""
        return self.result.cycle_time or Fraction(0)

    def text(self, time: Fraction | float) -> str:
        """A time to four digits, which is more than sampling can vouch for."""
        notation = self.result.plan.notation
        # A clock shows seconds, in which a hundredth of a minute is not round.
        scale = (notation.unit.seconds or 1) if notation.like_a_clock else 1
        places = max(0, _DIGITS - 1 - floor(log10(self.planned * scale)))
        return time_text(round(Fraction(time) * scale, min(places, 3)) / scale, notation)


def scatter(result: Result, percent: int, samples: int, stop: Stop) -> Scatter:
    """Sample the schedule's order. Steps without a min and a max vary by `percent` either way."""
    varied = replace(result, plan=with_spread(result.plan, Fraction(percent, 100)))
    found = risk(varied, samples=samples, stop=stop)
    return Scatter(result, found, _bins(found), _critical(result, found))


def with_spread(plan: Plan, share: Fraction) -> Plan:
    """The plan with a range for each step that has none."""

    def ranged(stay: _Stay) -> _Stay:
        if stay.min or stay.max or not (share and stay.time):
            return stay
        return replace(stay, min=stay.time * (1 - share), max=stay.time * (1 + share))

    def on_every_machine(step: Step) -> Step:
        if step.alternatives:
            step = replace(step, alternatives=tuple(map(ranged, step.alternatives)))
        return ranged(step)

    routes = (replace(r, steps=tuple(map(on_every_machine, r.steps))) for r in plan.routes)
    return replace(plan, routes=tuple(routes))


def outcome(found: Scatter) -> StatusText:
    """What cycle time to reckon with."""
    times = found.risk.cycle_times
    headline = tr(
        "The cycle is at most {median} in half of the samples, and at most {high} in 95%.",
        median=found.text(found.risk.percentile(50)),
        high=found.text(found.risk.percentile(95)),
    )
    detail = tr_count(
        "The planned {planned} holds in {share:.0%} of {count} sample, "
        "with each machine's order as scheduled.",
        "The planned {planned} holds in {share:.0%} of {count} samples, "
        "with each machine's order as scheduled.",
        len(times),
        planned=found.text(found.planned),
        share=bisect_right(times, found.planned) / len(times),
    )
    return StatusText("note", headline, detail)


def _bins(found: Risk) -> list[Bin]:
    times = np.array(found.cycle_times, float)
    # Samples that are all alike still get a bar of some width.
    room = max(0, times[-1] / 1000 - (times[-1] - times[0]))
    count = 1 if room else min(_MOST_BINS, round(len(times) ** 0.5))
    heights, edges = np.histogram(times, count, (times[0] - room, times[-1] + room))
    shares = (heights / len(times)).tolist()
    return [*map(Bin, edges.tolist(), edges[1:].tolist(), shares)]


def _critical(result: Result, found: Risk) -> list[CriticalStep]:
    pieces, samples = result.schedule.routes if result.schedule else (), len(found.cycle_times)
    steps = [
        CriticalStep(piece.name, Place(piece.route, n), piece.steps[n].resource, count / samples)
        for piece, counts in zip(pieces, found.times_critical, strict=True)
        for n, count in enumerate(counts)
        if count
    ]
    return sorted(steps, key=lambda step: -step.share)
