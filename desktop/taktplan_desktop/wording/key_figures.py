"""The key figures by which schedules are compared, and how each is written. Free of Qt."""

from collections.abc import Callable
from decimal import ROUND_DOWN, Context
from fractions import Fraction
from typing import NamedTuple

from taktplan.language import localised, tr, with_marks
from taktplan.model import Kind, Result
from taktplan.model.demand import surplus
from taktplan.model.holds import time_spent
from taktplan.model.times import Notation
from taktplan.reports.loops.loop_words import period_text
from taktplan.reports.shop.phases import floor_plan
from taktplan.reports.shop.shop_output import (
    all_together,
    machine_times,
    output_per_hour,
    spare_time,
)
from taktplan.reports.wording.formatting import time_text

NOTHING = "\N{EN DASH}"

_MOST_DIGITS = 12
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


class Figure(NamedTuple):
    """One measure of a schedule of some `kinds`, and how to pick the `best` of several."""

    title: str
    meaning: str
    kinds: tuple[Kind, ...]
    read: Callable[[Result], Fraction | int | None]
    word: Callable[[Fraction, Notation], str]
    best: Callable[..., Fraction]

    def value(self, result: Result | None) -> Fraction | None:
        """The figure, if the result has it."""
        if result is None or result.schedule is None or result.options.kind not in self.kinds:
            return None
        value = self.read(result)
        return None if value is None else Fraction(value)

    def text(self, result: Result | None) -> str:
        """The figure with its unit, or a dash."""
        value = self.value(result)
        return (
            NOTHING if value is None or result is None else self.word(value, result.plan.notation)
        )


def big_text(count: int) -> str:
    """A count in full, or as a power of ten if nobody would read it."""
    if count < 10**_MOST_DIGITS:
        return localised(count)
    # Rounded down, so that "at least" stays true.
    digits, power = f"{Context(2, ROUND_DOWN).create_decimal(count):.1e}".split("e+")
    return f"{with_marks(digits)} \N{MULTIPLICATION SIGN} 10{power.translate(_RAISED)}"


def rate_text(rate: Fraction) -> str:
    """Pieces an hour, as finely as anybody plans them."""
    return (
        localised(float(rate), ",.2f") if rate >= Fraction(1, 10) else localised(float(rate), ".2g")
    )


def percent(load: float) -> str:
    """Rounded, but never to 0% or 100%, which would say that it is unused or just full."""
    exact = round(100 * load, 6)
    rounded = round(exact)
    if rounded in (0, 100) and exact != rounded:
        rounded += 1 if exact > rounded else -1
    return f"{localised(rounded)}%"


def _output(result: Result) -> Fraction | None:
    output = output_per_hour(result)
    return sum(output.values(), Fraction(0)) if output else None


def _longest_flow(result: Result) -> Fraction | None:
    return max(route.flow_time for route in result.schedule.routes) if result.schedule else None


def _changeovers(result: Result) -> Fraction | None:
    floor = floor_plan(result)
    if result.schedule is None or floor is None:
        return None
    if not (floor.changeovers or any(s.setup for route in floor.routes for s in route.steps)):
        return None
    return all_together(machine_times(result.schedule, floor).values()).changeover


def _surplus(result: Result) -> int | None:
    cycles = result.cycles
    return sum(surplus(route, cycles) for route in result.plan.active.routes) if cycles else None


def _spare_time(result: Result) -> Fraction | None:
    return spare.time if (spare := spare_time(result)) else None


def _operators(result: Result) -> int | None:
    return len(result.plan.active.operator_names) or None


def _operator_load(result: Result) -> Fraction | None:
    if (schedule := result.schedule) is None:
        return None
    holds = (schedule.holds.get(name, ()) for name in result.plan.active.operator_names)
    return max((time_spent(own).load / schedule.cycle_time for own in holds), default=None)


def _count_text(count: Fraction, _: Notation) -> str:
    return localised(int(count))


CYCLES = Figure(
    tr("Cycles"),
    tr("How often every part is made in the working time."),
    (Kind.SHOP,),
    lambda result: result.cycles,
    _count_text,
    max,
)
SURPLUS = Figure(
    tr("Surplus"),
    tr("The pieces beyond the demand that full lots would make, all parts together."),
    (Kind.SHOP,),
    _surplus,
    _count_text,
    min,
)
SPARE_TIME = Figure(
    tr("Spare time"),
    tr("What work and changeovers leave of the working time on the busiest machine."),
    (Kind.SHOP,),
    _spare_time,
    time_text,
    max,
)
CYCLE_TIME = Figure(
    tr("Repeats every"),
    tr("After this time, the whole schedule begins again."),
    tuple(Kind),
    lambda result: result.cycle_time,
    period_text,
    min,
)
MARGIN = Figure(
    tr("Tightest gap"),
    tr("The least time between two vehicles on one resource. More tolerates more delay."),
    (Kind.LOOPS,),
    lambda result: result.margin,
    time_text,
    max,
)
TIME_CHANGE = Figure(
    tr("Change of times"),
    tr("How far the times differ from those entered, in all."),
    (Kind.LOOPS,),
    lambda result: result.time_change,
    time_text,
    min,
)
PALLETS = Figure(
    tr("Pallets"),
    tr("How many are needed, if each is used again when its lot is finished."),
    (Kind.SHOP,),
    lambda result: result.pallets,
    _count_text,
    min,
)
OUTPUT = Figure(
    tr("Pieces an hour"),
    tr("All parts together."),
    (Kind.SHOP,),
    _output,
    lambda rate, _: rate_text(rate),
    max,
)
LONGEST_FLOW = Figure(
    tr("Longest flow time"),
    tr("The longest that a piece or lot takes from its first step to the end of its last."),
    (Kind.SHOP,),
    _longest_flow,
    time_text,
    min,
)
CHANGEOVERS = Figure(
    tr("Changeovers"),
    tr("The time that all machines together spend on changeovers in a cycle."),
    (Kind.SHOP,),
    _changeovers,
    time_text,
    min,
)
OPERATORS = Figure(
    tr("Operators"),
    tr("The people, robots and hoists that the plan names."),
    (Kind.SHOP,),
    _operators,
    _count_text,
    min,
)
OPERATOR_LOAD = Figure(
    tr("Busiest operator"),
    tr("The share of the cycle in which the busiest operator works or walks."),
    (Kind.SHOP,),
    _operator_load,
    lambda share, _: percent(float(share)),
    min,
)
KEY_FIGURES = (
    CYCLES,
    CYCLE_TIME,
    MARGIN,
    TIME_CHANGE,
    PALLETS,
    OPERATORS,
    OPERATOR_LOAD,
    SURPLUS,
    SPARE_TIME,
    OUTPUT,
    LONGEST_FLOW,
    CHANGEOVERS,
)
