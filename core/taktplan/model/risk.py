"""How a shop's cycle time scatters when its steps' times do."""

from dataclasses import dataclass
from fractions import Fraction
from math import ceil


@dataclass(frozen=True, slots=True)
class Risk:
    """Samples of the cycle time of one order, each with every step's time drawn anew.

    `cycle_times` is sorted. `times_critical` counts, route by route as in the schedule, the
    samples in which each step was on the critical circuit.
    """

    cycle_times: tuple[Fraction, ...]
    times_critical: tuple[tuple[int, ...], ...]

    def percentile(self, percent: int) -> Fraction:
        """The shortest cycle time that this many percent of the samples keep."""
        return self.cycle_times[max(0, ceil(Fraction(percent * len(self.cycle_times), 100)) - 1)]
