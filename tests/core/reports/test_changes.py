"""The lines of a change notice."""

from dataclasses import replace
from datetime import date
from fractions import Fraction

import pytest

from taktplan.model import Release, Unit
from taktplan.reports.changes import changes_of
from taktplan.solve import verify
from tests.core.loops.reference import NO_WAIT
from tests.plans import plan_of, timetable


@pytest.mark.parametrize(
    ("unit", "stay", "start", "old", "new"),
    [
        (Unit.SECONDS, 165, 14, "0:00 to 2:45", "0:14 to 2:59"),
        (Unit.SECONDS, 165, Fraction(1, 2), "0:00 to 2:45", "0:00.5 to 2:45.5"),
        (Unit.SECONDS, 20, 14, "0 s to 20 s", "14 s to 34 s"),
        (Unit.MINUTES, 3, Fraction(1, 3), "0:00 to 3:00", "0:20 to 3:20"),
        (Unit.MINUTES, 3, 1, "0 min to 3 min", "1 min to 4 min"),
    ],
)
def test_old_and_new_times_have_one_format(unit, stay, start, old, new):
    plan = replace(plan_of(A=[("Depot", stay), ("Line", 5)]), unit=unit, clock_notation=":" in old)
    release = Release(1, date(2027, 1, 4), plan, timetable(plan, [0]))
    line = changes_of(verify(plan, timetable(plan, [start]), NO_WAIT), release).lines[0]
    assert (line.old, line.new) == (f"Depot, {old}", f"Depot, {new}")
