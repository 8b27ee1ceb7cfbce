"""Sampling the three-point times."""

from statistics import mean

import pytest

from taktplan.model import Goal, InputError, Options, Step
from taktplan.solve import risk, solve, verify_order
from tests.plans import example, plan_of


def test_samples_lie_between_the_best_and_the_worst_case_and_repeat():
    order = [[10, 2, 8, 6], [4, 11, 3, 9], [7, 1, 12, 5]]

    def sampled(seed):
        options = Options(Goal.BATCH_CYCLE, seed=seed, time_limit=600)
        return risk(verify_order(example("four-jobs"), order, options), samples=200)

    found = sampled(1)
    assert len(found.cycle_times) == 200
    assert 211 < found.percentile(0) < found.percentile(50) < found.percentile(95) < 341
    assert found == sampled(1) != sampled(2)


def test_one_step_scatters_round_its_planned_time():
    # Planned at (1 + 4 * 2 + 9) / 6 = 3, and with a deviation of 1.3 the mean is good to 0.03.
    plan = plan_of(gear=[Step("mill", 2, min=1, max=9)])
    found = risk(solve(plan, Options(Goal.BATCH_CYCLE, time_limit=600)), samples=2000)
    assert mean(found.cycle_times) == pytest.approx(3, abs=0.1)


def test_equal_machines_are_critical_equally_often_and_an_idle_one_never():
    steps = [Step("lathe", 5, min=4, max=6), Step("mill", 5, min=4, max=6), Step("drill", 1)]
    result = solve(plan_of(gear=steps), Options(Goal.BATCH_CYCLE, time_limit=600))
    ((lathe, mill, drill),) = risk(result).times_critical
    assert (lathe + mill, drill) == (1000, 0)
    assert 440 < lathe < 560


def test_pallets_stay_as_few_as_in_the_schedule():
    result = solve(example("three-parts"), Options(Goal.PALLET_CYCLE, pallets=5, time_limit=600))
    assert set(risk(result, samples=3).cycle_times) == {16}


def test_risk_needs_a_schedule():
    with pytest.raises(InputError, match="needs the schedule of a shop"):
        risk(solve(example("three-parts"), Options(Goal.PALLET_CYCLE, pallets=1)))
