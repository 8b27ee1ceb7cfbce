"""What a shop's schedule yields, and how hard it works each machine."""

from collections import Counter, defaultdict
from fractions import Fraction

from taktplan.model import Schedule, Unit


def machine_loads(schedule: Schedule) -> dict[str, Fraction]:
    """Each machine's work in one cycle."""
    # Adding numerators by denominator is far quicker than adding fractions.
    sums: dict[str, Counter[int]] = defaultdict(Counter)
    for route in schedule.routes:
        for step in route.steps:
            sums[step.resource][step.time.denominator] += step.time.numerator
    return {
        name: sum((Fraction(total, parts) for parts, total in totals.items()), Fraction(0))
        for name, totals in sums.items()
    }


def output_per_hour(schedule: Schedule, unit: Unit) -> dict[str, Fraction] | None:
    """The pieces of each part that an hour yields. None if the plan's times have no unit."""
    if unit.seconds is None:
        return None
    cycles = 3600 / (schedule.cycle_time * unit.seconds)
    return {
        part: count * cycles for part, count in Counter(r.route for r in schedule.routes).items()
    }
