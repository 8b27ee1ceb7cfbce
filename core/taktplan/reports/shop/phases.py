"""The phases of a shop's step besides its work: changeover, loading, blocking and so on."""

from enum import Enum
from fractions import Fraction

from taktplan.language import template, tr, tr_in
from taktplan.model import Kind, Plan, Result, Schedule, ScheduledStep


class Phase(Enum):
    """A stretch of time that belongs to a step. The value names its field, and its JSON key."""

    CHANGEOVER = "changeover"
    LOAD = "load"
    WORK = "time"
    BLOCKED = "blocked"
    UNLOAD = "unload"
    TRANSPORT = "transport"
    # The plan sets this one, so its length comes from `waits.limited_waits`.
    MAX_WAIT = "max_wait"
    # These are an operator's, and their times come from `rounds.rounds`.
    WALKING = "walk"
    WAITING = "wait"

    @property
    def title(self) -> str:
        """Its name in a legend or above a column."""
        return tr_in("put on a machine", "Load") if self is Phase.LOAD else tr(_TITLES[self])

    def length(self, step: ScheduledStep) -> Fraction:
        """How long the schedule says that it lasts, which may be 0."""
        length: Fraction = getattr(step, self.value)
        return length

    def start(self, step: ScheduledStep) -> Fraction:
        """When it begins. A changeover may begin before time 0."""
        match self:
            case Phase.CHANGEOVER:
                return step.start - step.changeover
            case Phase.LOAD:
                return step.start
            case Phase.WORK:
                return step.start + step.load
            case Phase.UNLOAD:
                return step.leaves - step.unload
            case Phase.BLOCKED:
                return step.end
            case Phase.TRANSPORT:
                return step.leaves
            case Phase.MAX_WAIT:
                return step.end + step.unload + step.transport
        raise ValueError(self)


FLOOR_PHASES = Phase.CHANGEOVER, Phase.BLOCKED, Phase.TRANSPORT
STEP_PHASES = Phase.CHANGEOVER, Phase.LOAD, Phase.BLOCKED, Phase.UNLOAD, Phase.TRANSPORT
HANDLING = Phase.LOAD, Phase.UNLOAD

_TITLES = {
    Phase.CHANGEOVER: template("Changeover"),
    Phase.UNLOAD: template("Unload"),
    Phase.WALKING: template("Walking"),
    Phase.WAITING: template("Waiting"),
    Phase.WORK: template("Work"),
    Phase.BLOCKED: template("Blocked"),
    Phase.TRANSPORT: template("Transport"),
    Phase.MAX_WAIT: template("Max wait"),
}


def floor_plan(result: Result) -> Plan | None:
    """The result's plan if floor rules bind it. Loops pay no heed to them."""
    plan = result.lot_plan.active
    return plan if result.options.kind is Kind.SHOP and plan.has_phases else None


def floor_phases(schedule: Schedule) -> list[Phase]:
    """The phases besides work that some step has."""
    steps = [step for route in schedule.routes for step in route.steps]
    return [phase for phase in STEP_PHASES if any(map(phase.length, steps))]
