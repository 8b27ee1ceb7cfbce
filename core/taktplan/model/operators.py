"""What operators do, and how long they walk in between. An operator is a person or a robot."""

from dataclasses import KW_ONLY, dataclass
from enum import StrEnum
from fractions import Fraction

from taktplan.language import tr
from taktplan.model.errors import InputError
from taktplan.model.times import NO_TIME
from taktplan.model.validation.fields import require_name, require_time
from taktplan.model.validation.type_checks import require_types


@dataclass(frozen=True, slots=True)
class Walk:
    """The time from one resource to another, for one `operator` or for everyone.

    It also serves the way back, unless that has its own.
    """

    origin: str
    destination: str
    time: Fraction
    _: KW_ONLY
    operator: str | None = None

    def __post_init__(self) -> None:
        require_name(self.origin, "place")
        require_name(self.destination, "place")
        if self.operator is not None:
            require_name(self.operator, "person or robot")
        if self.time is None:
            raise InputError(
                tr(
                    'The walk from "{origin}" to "{destination}" needs a time.',
                    origin=self.origin,
                    destination=self.destination,
                )
            )
        require_time(self, "time", zero=True)

    @property
    def key(self) -> tuple[str | None, str, str]:
        """What a plan may have only one time for."""
        return self.operator, self.origin, self.destination


class TaskKind(StrEnum):
    """What an operator does for a step."""

    CHANGEOVER = "changeover"
    LOAD = "load"
    ATTEND = "attend"
    UNLOAD = "unload"
    CARRY = "carry"


@dataclass(frozen=True, slots=True)
class Task:
    """Something that an operator does for a step, again in each cycle.

    `walk` is the way from its end to the operator's next task: `taktplan.solve.verify` fills it in.
    """

    kind: TaskKind
    operator: str
    start: Fraction
    time: Fraction
    _: KW_ONLY
    walk: Fraction = NO_TIME

    def __post_init__(self) -> None:
        require_types(self)

    @property
    def end(self) -> Fraction:
        """When it is done."""
        return self.start + self.time
