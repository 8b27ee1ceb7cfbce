"""What there is to say about a plan or a schedule, as data."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

from taktplan.model.repairs import Repair


class Severity(StrEnum):
    """A problem stands in the way of a schedule, a warning deserves a look, a note informs."""

    PROBLEM = "problem"
    WARNING = "warning"
    NOTE = "note"


class Place(NamedTuple):
    """A step of the plan: its route's name and its index there, from 0."""

    route: str
    step: int


@dataclass(frozen=True, slots=True)
class Finding:
    """One fact for the planner. `taktplan.reports.sentences` puts it into words.

    `routes` holds names as the schedule has them, and `places` the steps of the plan that are
    concerned. Among the `figures`, a Fraction is a time in the plan's unit and an int is a count.
    """

    code: str
    _: KW_ONLY
    severity: Severity = Severity.PROBLEM
    routes: tuple[str, ...] = ()
    resources: tuple[str, ...] = ()
    places: tuple[Place, ...] = ()
    figures: Mapping[str, Fraction | int] = field(default_factory=dict, hash=False)
    repair: Repair | None = None
