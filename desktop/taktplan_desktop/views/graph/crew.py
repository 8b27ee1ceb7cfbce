"""Where the operators of a schedule are at any moment, and what they do. Free of Qt."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from enum import Enum, auto
from fractions import Fraction
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from taktplan.language import tr
from taktplan.model import Schedule, TaskKind
from taktplan_desktop.diagrams.graph.network import Network
from taktplan_desktop.diagrams.graph.route_paths import Leg
from taktplan_desktop.diagrams.graph.stress_layout import Points

_BELOW_THE_BOX = 9j
_APART = 34
# So many stand side by side under a box.
_IN_A_ROW = 3


class Activity(Enum):
    """What an operator does."""

    WORKING = auto()
    CARRYING = auto()
    WALKING = auto()
    WAITING = auto()


class Operator(NamedTuple):
    """An operator who has made a `share` of a move. For one who stays, its ends are the same."""

    name: str
    activity: Activity
    move: Leg
    share: float = 0

    @property
    def doing(self) -> str:
        """The activity in words."""
        move = self.move._asdict()
        return {
            Activity.WORKING: tr("Works on {source} for {route}", **move),
            Activity.CARRYING: tr("Carries {route} from {source} to {target}", **move),
            Activity.WALKING: tr("Walks from {source} to {target}", **move),
            Activity.WAITING: tr("Waits at {target}", **move),
        }[self.activity]


class _Duty(NamedTuple):
    """A task, with its start within the cycle and the walk after it."""

    start: Fraction
    time: Fraction
    walk: Fraction
    activity: Activity
    move: Leg


class Crew:
    """After each task, an operator walks to the next at once and waits there."""

    def __init__(self, schedule: Schedule) -> None:
        self._duties: dict[str, list[_Duty]] = defaultdict(list)
        self._cycle = Fraction(1)
        for route in schedule.routes:
            for number, step in enumerate(route.steps):
                for task in step.tasks:
                    carries, self._cycle = task.kind is TaskKind.CARRY, route.cycle_time
                    move = Leg(route.route, step.resource, route.steps[number + carries].resource)
                    activity = Activity.CARRYING if carries else Activity.WORKING
                    duty = _Duty(task.start % self._cycle, task.time, task.walk, activity, move)
                    self._duties[task.operator].append(duty)
        for duties in self._duties.values():
            duties.sort(key=attrgetter("start"))

    def at(self, time: Fraction) -> list[Operator]:
        """Everybody who has a task in the schedule."""
        return [self._operator(name, time % self._cycle) for name in self._duties]

    def _operator(self, name: str, moment: Fraction) -> Operator:
        duties = self._duties[name]
        following = bisect_right(duties, moment, key=attrgetter("start"))
        last, coming = duties[following - 1], duties[following % len(duties)].move
        if (spent := (moment - last.start) % self._cycle) < last.time:
            return Operator(name, last.activity, last.move, float(spent / last.time))
        way = Leg(coming.route, last.move.target, coming.source)
        if (away := spent - last.time) < last.walk:
            return Operator(name, Activity.WALKING, way, float(away / last.walk))
        return Operator(name, Activity.WAITING, way._replace(source=way.target))


def operator_spots(operators: Sequence[Operator], network: Network) -> Points:
    """Where each is drawn: under a box, or straight on the way to the next."""
    stands = network.centres + 1j * network.corners.imag + _BELOW_THE_BOX
    middle = (min(len(operators), _IN_A_ROW) - 1) / 2
    points = []
    for number, operator in enumerate(operators):
        source, target = (stands[network.box_of[name]] for name in operator.move[1:])
        aside = _APART * (number % _IN_A_ROW - middle)
        points.append(source + (target - source) * operator.share + aside)
    return np.array(points, complex)
