"""Known optima, reached by every method."""

from dataclasses import replace
from fractions import Fraction
from itertools import count

import pytest

from taktplan.model import Goal, InputError, Options, Plan, Route, Status, Step
from taktplan.solve import solve, tradeoff
from tests.core.shop.brute_force import random_shop, shortest_batch_cycle, shortest_pallet_cycle
from tests.plans import example, plan_of

# With a move limit no proof is tried, so the search has to find the optimum by itself.
SEARCH = {"threads": 1, "move_limit": 12_000, "time_limit": 600}
EXACT = {"method": "exact", "threads": 1, "time_limit": 600}
AUTO = {"time_limit": 600}
methods = pytest.mark.parametrize("how", [SEARCH, EXACT, AUTO], ids=["search", "exact", "auto"])

FRACTIONAL_BATCHES = [7, 47, 182, 201, 562, 636]
FRACTIONAL_PALLETS = [56]


def assert_best(result, cost, optimum, how):
    assert cost == optimum
    assert result.lower_bound <= optimum
    assert result.status is Status.OPTIMAL or how is SEARCH
    assert (result.status is Status.OPTIMAL) == (result.lower_bound == cost)


@methods
def test_batch_cycle_agrees_with_brute_force(how):
    for seed in [*range(30), *FRACTIONAL_BATCHES]:
        plan = random_shop(seed, 9)
        result = solve(plan, Options(Goal.BATCH_CYCLE, **how))
        assert_best(result, result.cycle_time, shortest_batch_cycle(plan), how)
        assert result.cycle_time.denominator > 1 or seed not in FRACTIONAL_BATCHES


@methods
def test_pallet_cycle_agrees_with_brute_force(how):
    for seed in [*range(20), *FRACTIONAL_PALLETS]:
        plan = random_shop(seed, 4)
        for pallets in len(plan.routes), len(plan.routes) + 1:
            result = solve(plan, Options(Goal.PALLET_CYCLE, pallets=pallets, **how))
            assert_best(result, result.cycle_time, shortest_pallet_cycle(plan, pallets), how)
        assert result.cycle_time.denominator > 1 or seed not in FRACTIONAL_PALLETS


@methods
@pytest.mark.parametrize("slack", [None, Fraction(3, 2)])
def test_fewest_pallets_agree_with_brute_force(how, slack):
    for seed in range(20):
        plan = random_shop(seed, 4)
        steps = [step for route in plan.routes for step in route.steps]
        bottleneck = max(sum(s.time for s in steps if s.resource == m) for m in plan.resource_names)
        cycle_time = bottleneck + (slack or 0)
        fewest = next(
            n for n in count(len(plan.routes)) if shortest_pallet_cycle(plan, n) <= cycle_time
        )
        options = Options(Goal.FEWEST_PALLETS, cycle_time=slack and cycle_time, **how)
        result = solve(plan, options)
        assert result.cycle_time == cycle_time
        assert_best(result, result.pallets, fewest, how)


@methods
def test_four_jobs_reach_the_bottleneck(how):
    assert solve(example("four-jobs"), Options(Goal.BATCH_CYCLE, **how)).cycle_time == 266


@methods
def test_three_parts_need_six_pallets_at_the_bottleneck(how):
    result = solve(example("three-parts"), Options(Goal.FEWEST_PALLETS, **how))
    assert (result.status, result.pallets, result.cycle_time) == (Status.OPTIMAL, 6, 14)
    assert [route.pallets for route in result.schedule.routes] == [2, 2, 2]


@methods
@pytest.mark.parametrize(
    ("pallets", "cycle_time"), [(3, 22), (4, 22), (5, 16), (6, 14), (10**9, 14)]
)
def test_three_parts_with_given_pallets(how, pallets, cycle_time):
    result = solve(example("three-parts"), Options(Goal.PALLET_CYCLE, pallets=pallets, **how))
    assert (result.status, result.cycle_time) == (Status.OPTIMAL, cycle_time)


def test_too_few_pallets_are_answered_with_the_least_that_work():
    result = solve(example("three-parts"), Options(Goal.PALLET_CYCLE, pallets=2))
    assert (result.status, result.schedule) == (Status.INFEASIBLE, None)
    assert [(f.code, f.figures) for f in result.findings] == [("too-few-pallets", {"least": 3})]


def test_too_short_a_cycle_is_answered_with_the_bottleneck():
    result = solve(example("three-parts"), Options(Goal.FEWEST_PALLETS, cycle_time="13.5"))
    (finding,) = result.findings
    assert result.status is Status.INFEASIBLE
    assert (finding.resources, finding.figures["least"]) == (("m3",), 14)


def test_pallet_cycle_asks_for_its_pallets():
    with pytest.raises(InputError, match="needs a number of pallets"):
        solve(example("three-parts"), Options(Goal.PALLET_CYCLE))


def test_one_pallet_makes_a_part_wait_for_itself():
    # The pallet is away for 3 + 4, although neither machine is busy for more than 4.
    plan = plan_of(gear=[("lathe", 3), ("mill", 4)])
    assert solve(plan, Options(Goal.PALLET_CYCLE, pallets=1)).cycle_time == 7
    assert solve(plan, Options(Goal.BATCH_CYCLE)).cycle_time == 4


def test_a_quantity_is_as_many_pieces():
    steps = Step("lathe", 3), Step("mill", 4)
    plan = Plan([Route("gear", steps, quantity=3), Route("pin", [Step("mill", "0.5")])])
    result = solve(plan, Options(Goal.BATCH_CYCLE))
    assert result.cycle_time == Fraction("12.5")
    assert [route.name for route in result.schedule.routes] == [
        "gear #1",
        "gear #2",
        "gear #3",
        "pin",
    ]


def test_a_route_that_is_switched_off_loads_no_machine():
    plan = plan_of(gear=[("mill", 4)], pin=[("mill", 1)])
    plan = replace(plan, routes=(replace(plan.routes[0], enabled=False), plan.routes[1]))
    result = solve(plan, Options(Goal.BATCH_CYCLE))
    assert (result.plan, result.cycle_time) == (plan, 1)


@pytest.mark.parametrize("goal", [Goal.BATCH_CYCLE, Goal.FEWEST_PALLETS, Goal.PALLET_CYCLE])
@pytest.mark.parametrize("digits", [9, 15, 40])
def test_times_with_many_digits_stay_exact(goal, digits):
    hair, parts = Fraction(1, 10**digits), example("three-parts")
    routes = [
        Route(r.name, [Step(s.resource, s.time + hair) for s in r.steps]) for r in parts.routes
    ]
    options = Options(goal, pallets=6, **SEARCH | {"move_limit": 300})
    result, plain = solve(Plan(routes), options), solve(parts, options)
    assert 0 < result.cycle_time - plain.cycle_time <= 15 * hair


def test_the_curve_has_only_undominated_points():
    points = tradeoff(example("three-parts"), Options(Goal.PALLET_CYCLE, time_limit=600))
    assert [(p.pallets, p.cycle_time) for p in points] == [(3, 22), (5, 16), (6, 14)]
    assert {p.status for p in points} == {Status.OPTIMAL}


@pytest.mark.parametrize("seed", [*range(8), *FRACTIONAL_PALLETS])
def test_the_curve_agrees_with_brute_force(seed):
    plan = random_shop(seed, 4)
    points = tradeoff(plan, Options(Goal.PALLET_CYCLE, time_limit=600))
    true = {}
    for pallets in range(len(plan.routes), points[-1].pallets + 2):
        true.setdefault(shortest_pallet_cycle(plan, pallets), pallets)
    assert [(p.cycle_time, p.pallets) for p in points] == list(true.items())
