"""Tiny systems are decided without CP-SAT, and as brute force decides them."""

import subprocess
import sys

import pytest

from taktplan.loops.problem.conversion import schedule_of, system_of
from taktplan.loops.search.backtracking import backtrack
from taktplan.model import Status
from taktplan.solve import verify
from taktplan_resources import FOLDER
from tests.core.loops import reference
from tests.core.loops.reference import NO_WAIT, random_plan, ring_plan

PLANS = {
    "rigid": lambda seed: random_plan(seed, requirements=seed % 2),
    "rings": ring_plan,
    "ranges": lambda seed: random_plan(
        seed, routes=(2, 3), requirements=seed % 2, ranges=2, cycles=(4, 5, 6, 8)
    ),
}


@pytest.mark.parametrize("kind", PLANS)
def test_backtracking_agrees_with_brute_force(kind):
    verdicts = []
    for seed in range(60):
        plan = PLANS[kind](seed)
        system = system_of(plan, NO_WAIT)
        if (outcome := backtrack(system)) is None:
            continue
        verdicts.append(outcome.status)
        least = [change for change, _ in reference.workable(plan)[:1]]
        assert ([outcome.lower_bound * system.time_step] if outcome.timetable else []) == least
        if outcome.timetable:
            schedule = schedule_of(plan, outcome.timetable, system.time_step)
            assert verify(plan, schedule, NO_WAIT).schedule
    assert len(verdicts) > 40
    assert set(verdicts) == {Status.OPTIMAL, Status.INFEASIBLE}


def test_a_tiny_plan_is_answered_without_the_large_libraries():
    program = (
        "import sys; from taktplan.cli import main; main(sys.argv[1:]); "
        "print({'numpy', 'numba', 'ortools', 'networkx'} & sys.modules.keys())"
    )
    arguments = "solve", FOLDER / "examples" / "three-trains.csv", "--goal", "no-wait"
    said = subprocess.check_output([sys.executable, "-c", program, *arguments], text=True)
    assert "Add 3 at R6 for P1." in said
    assert said.splitlines()[-1] == "set()"
