"""The options of a solve: its goal, and the effort to spend on it."""

import math
from dataclasses import KW_ONLY, dataclass, replace
from enum import StrEnum
from fractions import Fraction

from taktplan.language import localised, tr
from taktplan.model import limits
from taktplan.model.errors import InputError
from taktplan.model.validation.fields import require_choice, require_count, require_time
from taktplan.model.validation.type_checks import require_types


class Kind(StrEnum):
    """Loops circle without waiting; in a shop, parts may wait between machines."""

    LOOPS = "loops"
    SHOP = "shop"


class Goal(StrEnum):
    """What makes one schedule better than another."""

    NO_WAIT = "no-wait"
    WIDEST_MARGIN = "widest-margin"
    BATCH_CYCLE = "batch-cycle"
    FEWEST_PALLETS = "fewest-pallets"
    PALLET_CYCLE = "pallet-cycle"
    MEET_DEMAND = "meet-demand"

    @property
    def kind(self) -> Kind:
        """How a plan is read for this goal."""
        return Kind.LOOPS if self in (Goal.NO_WAIT, Goal.WIDEST_MARGIN) else Kind.SHOP


class Times(StrEnum):
    """Which of a step's times to plan with."""

    PLANNED = "planned"
    MIN = "min"
    TYPICAL = "typical"
    MAX = "max"


class Method(StrEnum):
    """How to look for a schedule."""

    AUTO = "auto"
    TWO_PHASE = "two-phase"
    EXACT = "exact"


class Axis(StrEnum):
    """What a trade-off varies."""

    PALLETS = "pallets"
    CYCLES = "cycles"
    OPERATORS = "operators"
    MARGIN = "margin"


class Evaluation(StrEnum):
    """How to work out the cycle time of a given order. All give the same."""

    GRAPH = "graph"
    LANES = "lanes"
    SQUARING = "squaring"
    LP = "lp"


@dataclass(frozen=True, slots=True)
class Options:
    """A goal with its figures, and the effort to spend on it.

    `pallets` belongs to `pallet-cycle`, `cycle_time` to `fewest-pallets`, `cycles` to
    `meet-demand`, and `least_gap`, the least margin, to loops; other goals keep them but pay no
    heed. `threads` defaults to all cores. With one thread and a `move_limit` that is reached before
    the time limit, a seed repeats a run exactly.
    """

    goal: Goal
    _: KW_ONLY
    pallets: int | None = None
    cycle_time: Fraction | None = None
    times: Times = Times.PLANNED
    method: Method = Method.AUTO
    time_limit: float = 10.0
    threads: int | None = None
    seed: int = 0
    move_limit: int | None = None
    cycles: int | None = None
    least_gap: Fraction | None = None

    def __post_init__(self) -> None:
        require_choice(self, "goal", Goal)
        require_choice(self, "times", Times)
        require_choice(self, "method", Method)
        require_time(self, "cycle_time")
        require_time(self, "least_gap", zero=True)
        require_count(self, "pallets")
        require_count(self, "cycles")
        require_count(self, "threads", most=limits.THREADS)
        require_count(self, "seed", least=0, most=2**31 - 1)
        require_count(self, "move_limit")
        require_types(self)
        if not 0 < self.time_limit < math.inf:
            raise InputError(
                tr(
                    "The time limit must be more than 0 seconds, not {value}.",
                    value=localised(self.time_limit, ""),
                )
            )

    @property
    def kind(self) -> Kind:
        """How the plan is read."""
        return self.goal.kind


USUAL_GOAL = {Kind.LOOPS: Goal.NO_WAIT, Kind.SHOP: Goal.BATCH_CYCLE}


def without_stray_figures(options: Options) -> Options:
    """The options without the figures that are only remembered for another goal."""
    return replace(
        options,
        pallets=options.pallets if options.goal is Goal.PALLET_CYCLE else None,
        cycle_time=options.cycle_time if options.goal is Goal.FEWEST_PALLETS else None,
        cycles=options.cycles if options.goal is Goal.MEET_DEMAND else None,
        least_gap=(options.least_gap or None) if options.kind is Kind.LOOPS else None,
    )


def question_of(options: Options) -> tuple[object, ...]:
    """The part of the options on which the right answer depends. The effort is no part of it."""
    own = without_stray_figures(options)
    return own.goal, own.times, own.pallets, own.cycle_time, own.cycles, own.least_gap
