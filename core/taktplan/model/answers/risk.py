"""How a shop's cycle time scatters when its steps' times do."""

from dataclasses import dataclass
from fractions import Fraction
from math import ceil

from taktplan.language import tr
from taktplan.model.errors import InputError
from taktplan.model.times import exact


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
        if not 0 <= (share := exact(percent) / 100) <= 1:
            raise InputError(
                tr("The percent must be from 0 to 100, not {percent}.", percent=percent)
            )
        if not self.cycle_times:
            raise InputError(tr("There are no samples. Allow more time."))
        return self.cycle_times[max(0, ceil(share * len(self.cycle_times)) - 1)]
