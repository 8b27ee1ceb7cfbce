"""A project: what a file holds."""

import math
from dataclasses import KW_ONLY, dataclass, field, replace
from datetime import date
from fractions import Fraction
from typing import Self

from taktplan.language import tr
from taktplan.model.document.page_setup import PageSetup
from taktplan.model.errors import InputError
from taktplan.model.options import Kind, Options
from taktplan.model.plan import Plan
from taktplan.model.releases import Release
from taktplan.model.result import Result, Status
from taktplan.model.schedule import Schedule
from taktplan.model.validation.fields import require_name
from taktplan.model.validation.type_checks import checked, require_types


@dataclass(frozen=True, slots=True)
class SavedSchedule:
    """A schedule with the plan and options that it was made for, and what was proved of it.

    It is not to be trusted: `taktplan.solve.restore` checks it and makes a result of it.
    The project's current schedule has no `name`; one that is kept for later has.
    `release_digest` names the release that it was solved against, if any.
    """

    plan: Plan
    options: Options
    schedule: Schedule
    _: KW_ONLY
    name: str = ""
    status: Status = Status.FEASIBLE
    lower_bound: Fraction | None = None
    upper_bound: Fraction | None = None
    seconds: float = 0.0
    release_digest: str = ""

    def __post_init__(self) -> None:
        require_types(self)


@dataclass(frozen=True, slots=True)
class Position:
    """Where the planner has put a resource in the graph: x to the right, y downwards."""

    resource: str
    x: float
    y: float

    def __post_init__(self) -> None:
        require_name(self.resource, "resource")
        require_types(self)
        if not (math.isfinite(self.x) and math.isfinite(self.y)):
            raise InputError(
                tr(
                    'The position of "{resource}" must be two finite numbers.',
                    resource=self.resource,
                )
            )


@dataclass(frozen=True, slots=True)
class Project:
    """A plan with its options and schedules. A route table has no goal, and so no options."""

    plan: Plan
    options: Options | None = None
    schedules: tuple[SavedSchedule, ...] = ()
    _: KW_ONLY
    positions: tuple[Position, ...] = ()
    page_setup: PageSetup = field(default_factory=PageSetup)
    release: Release | None = None
    # The release before, against which the new one's change notice is written.
    superseded: Release | None = None

    def __post_init__(self) -> None:
        require_types(self)

    @property
    def current(self) -> SavedSchedule | None:
        """The schedule that was last worked on."""
        return next((saved for saved in self.schedules if not saved.name), None)

    @property
    def known(self) -> tuple[Schedule, ...]:
        """All its schedules, the current one first, for a solve to start from."""
        return tuple(s.schedule for s in sorted(self.schedules, key=lambda s: bool(s.name)))

    @checked
    def with_result(self, result: Result) -> Self:
        """The project with this result's plan and options, and its schedule as the current one.

        A result without a schedule leaves the schedules as they are.
        """
        project = replace(self, plan=result.plan, options=result.options)
        if result.schedule is None:
            return project
        against = result.release if result.options.kind is Kind.LOOPS else None
        current = SavedSchedule(
            result.plan,
            result.options,
            result.schedule,
            status=result.status,
            lower_bound=result.lower_bound,
            upper_bound=result.upper_bound,
            seconds=result.seconds,
            release_digest=against.digest if against else "",
        )
        return replace(project, schedules=(current, *(s for s in self.schedules if s.name)))

    @checked
    def released(self, result: Result, valid_from: date) -> Self:
        """The project with this result as its current schedule and as its next release."""
        if result.schedule is None:
            raise InputError(tr("There is no schedule to release. Solve the plan first."))
        number = 1 + max((r.number for r in (self.release, result.release) if r), default=0)
        release = Release(number, valid_from, result.plan, result.schedule)
        return replace(self.with_result(result), release=release, superseded=self.release)
