"""Moving a step by hand."""

import random
from fractions import Fraction

import pytest

from taktplan.model import Goal, InputError, Options, Status
from taktplan.solve import move_step, solve, verify_order
from tests.core.shop.shops import job_shop
from tests.plans import example, plan_of

BATCH = Options(Goal.BATCH_CYCLE)


def test_a_moved_step_gives_the_cycle_time_of_its_new_order():
    plan = example("four-jobs")
    before = verify_order(plan, [[10, 2, 8, 6], [4, 11, 3, 9], [7, 1, 12, 5]], BATCH)
    # Step 8 is dropped on the start of step 2, at 108.
    wanted = verify_order(plan, [[10, 8, 2, 6], [4, 11, 3, 9], [7, 1, 12, 5]], BATCH)
    assert move_step(before, "J3", 1, Fraction(108)).cycle_time == wanted.cycle_time != 272


@pytest.mark.parametrize("goal", [Goal.BATCH_CYCLE, Goal.FEWEST_PALLETS, Goal.PALLET_CYCLE])
def test_any_move_gives_a_schedule_and_claims_no_more_than_is_proved(goal):
    rng, options = random.Random(0), Options(goal, pallets=6, threads=1, move_limit=500)
    best, cycle_times = solve(job_shop(1, 4, 4), options), set()
    for _ in range(60):
        start = Fraction(rng.randrange(-900, 1800), 2)
        moved = move_step(best, f"J{rng.randrange(4)}", rng.randrange(4), start)
        assert goal is Goal.BATCH_CYCLE or moved.pallets <= best.pallets
        assert moved.status is Status.FEASIBLE or moved.cycle_time <= best.cycle_time
        cycle_times.add(moved.cycle_time)
    assert len(cycle_times) > 5


def test_an_unknown_step_is_refused():
    with pytest.raises(InputError, match='no step 4 of "J1"'):
        move_step(solve(example("four-jobs"), BATCH), "J1", 3, Fraction(0))


def test_a_step_moves_among_times_of_sixteen_digits():
    plan = plan_of(P=[("A", "0.3333333333333333"), ("B", 100), ("A", 5)], Q=[("B", 7), ("A", 3)])
    result = solve(plan, Options(Goal.BATCH_CYCLE), stop=lambda: True)
    moved = move_step(result, "P", 2, 120)
    assert moved.schedule.routes[0].steps[2].start > moved.schedule.routes[1].steps[1].start
