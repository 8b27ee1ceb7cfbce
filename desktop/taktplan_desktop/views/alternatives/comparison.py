"""The current and the kept schedules as rows of key figures. Free of Qt."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from taktplan.language import tr
from taktplan.model import Plan, Result, SavedSchedule, Status
from taktplan_desktop.wording.goals import GOALS
from taktplan_desktop.wording.key_figures import Figure


@dataclass(frozen=True, eq=False)
class Candidate:
    """A schedule to compare. The current one is not `saved`; one that failed has no `result`."""

    name: str
    result: Result | None
    saved: SavedSchedule | None = None
    earlier_plan: bool = False

    @property
    def goal(self) -> str:
        """What it was made for."""
        return GOALS[self.result.options.goal].title if self.result else ""

    @property
    def remark(self) -> str:
        """What a planner must know before trusting the figures."""
        if self.result is None:
            return tr("Fails the check")
        if self.earlier_plan:
            return tr("For an earlier plan")
        return tr("Proved best") if self.result.status is Status.OPTIMAL else ""


def candidates(
    plan: Plan,
    current: Result | None,
    kept: Sequence[SavedSchedule],
    restored: Sequence[Result | None],
) -> list[Candidate]:
    """The current schedule if there is one, then those kept."""
    first = [Candidate(tr("Current schedule"), current)] if current and current.schedule else []
    pairs = zip(kept, restored, strict=True)
    return first + [Candidate(s.name, result, s, s.plan != plan) for s, result in pairs]


def best_by(figure: Figure, rivals: Sequence[Candidate]) -> set[Candidate]:
    """Those that beat some other on this figure and are beaten by none."""
    values: dict[Candidate, Fraction] = {
        rival: value for rival in rivals if (value := figure.value(rival.result)) is not None
    }
    # Bare numbers of different units or kinds of plan say nothing about each other.
    scales = {(r.result.plan.unit, r.result.options.kind) for r in values if r.result}
    if len(set(values.values())) < 2 or len(scales) > 1:
        return set()
    best = figure.best(values.values())
    return {rival for rival, value in values.items() if value == best}
