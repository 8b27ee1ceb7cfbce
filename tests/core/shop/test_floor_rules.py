"""What each floor rule means, on shops small enough to work out in a comment."""

from dataclasses import replace
from fractions import Fraction
from itertools import permutations

import pytest

from taktplan.model import (
    Alternative,
    Changeover,
    Goal,
    InputError,
    Options,
    Plan,
    Route,
    Status,
    Step,
)
from taktplan.reports.wording.sentences import sentence
from taktplan.solve import move_step, risk, solve, tradeoff, verify_order
from tests.core.shop.floors import with_changeovers, with_steps
from tests.core.shop.shops import job_shop
from tests.plans import plan_of

BATCH, FEWEST = (
    Options(Goal.BATCH_CYCLE, time_limit=600),
    Options(Goal.FEWEST_PALLETS, time_limit=600),
)


def codes(result):
    return {finding.code for finding in result.findings}


def three_colours(*changeovers):
    plan = plan_of(white=[("booth", 2)], grey=[("booth", 2)], black=[("booth", 2)])
    return replace(plan, changeovers=[Changeover(*each) for each in changeovers])


def crossing(**rules):
    return plan_of(east=[Step("A", 2, **rules), ("B", 2)], west=[Step("B", 2, **rules), ("A", 2)])


def back_to_the_lathe():
    # The lathe is busy from 0 to 2 and from 6 to 8, which interlock only if the cycle is just 4.
    return with_steps(plan_of(shaft=[("lathe", 2), ("oven", 4), ("lathe", 2)]), no_wait=True)


def test_the_changeover_into_the_next_cycle_counts():
    # Darker is free, but every cycle must come back from black: to grey for 3, or to white for 9.
    back = ("black", "white", 9), ("black", "grey", 3), ("grey", "white", 4)
    result = solve(three_colours(*back), BATCH)
    assert (result.cycle_time, result.status) == (6 + 3 + 4, Status.OPTIMAL)
    assert [route.steps[0].changeover for route in result.schedule.routes] == [4, 3, 0]
    assert result.findings[0].figures["load"] == 13


def test_a_changeover_binds_only_neighbours():
    # The detour over grey takes 2, far less than the 50 between the others. One way is direct.
    plan = three_colours(("white", "black", 50), ("black", "white", 1))
    assert solve(plan, BATCH).cycle_time == 7


def test_the_most_exact_changeover_wins_and_a_part_needs_none_after_itself():
    plan = plan_of(a=[("M", 1), ("N", 1)], b=[("M", 1), ("N", 1)])
    routes = [replace(plan.routes[0], family="F", quantity=3), replace(plan.routes[1], family="F")]
    changeovers = (
        Changeover("F", "F", 5),
        Changeover("a", "F", 7),
        Changeover("F", "F", 1, resource="N"),
    )
    result = solve(replace(plan, routes=routes, changeovers=changeovers), BATCH)
    steps = [step for route in result.schedule.routes for step in route.steps]
    assert [sum(s.changeover for s in steps if s.resource == m) for m in "MN"] == [12, 2]


def test_transport_holds_a_pallet_and_no_machine():
    plan = plan_of(casting=[Step("mould", 5, transport=1000), Step("saw", 3, transport=3)])
    result = solve(plan, FEWEST)
    assert (result.cycle_time, result.pallets, result.status) == (5, 203, Status.OPTIMAL)
    assert solve(plan, Options(Goal.PALLET_CYCLE, pallets=2)).cycle_time == Fraction(1011, 2)


def test_a_slower_machine_takes_work_off_the_bottleneck():
    gear = Step("new", 4, alternatives=[Alternative("old", 7), Alternative("older", 20)])
    result = solve(plan_of(gear=[gear], shaft=[("new", 5)]), BATCH)
    (step,) = result.schedule.routes[0].steps
    assert (result.cycle_time, step.resource, step.time) == (7, "old", 7)


def test_pieces_with_no_buffer_swap_only_if_the_plan_allows_it():
    plan = crossing(no_buffer=True)
    assert solve(plan, BATCH).cycle_time == 8
    assert solve(replace(plan, allow_exchanges=True), BATCH).cycle_time == 4
    # A piece that must not wait may still be put down for an instant.
    assert solve(crossing(no_wait=True), BATCH).cycle_time == 4


def test_a_max_wait_lies_between_no_waiting_and_any():
    # The second turning must clear the next shaft's first, which at a cycle of 5 takes a wait of 1.
    plan = plan_of(shaft=[("lathe", 2), ("oven", 4), ("lathe", 2)])
    asked = replace(FEWEST, cycle_time=5)
    assert solve(with_steps(plan, max_wait="0.4"), asked).status is Status.INFEASIBLE
    assert solve(with_steps(plan, max_wait="0.5"), asked).pallets == 2
    assert solve(with_steps(plan, max_wait=10**40), asked).pallets == 2


def test_a_piece_cannot_swap_with_its_own_successor():
    # At a cycle time of 4, one shaft would leave the oven for the lathe as the next comes from it.
    plan = with_steps(back_to_the_lathe(), no_buffer=True)
    assert solve(plan, Options(Goal.PALLET_CYCLE, pallets=2)).cycle_time == 8


def test_with_no_waiting_a_longer_cycle_can_be_impossible():
    results = {t: solve(back_to_the_lathe(), replace(FEWEST, cycle_time=t)) for t in (4, 5, 8)}
    assert [result.pallets for result in results.values()] == [2, None, 1]
    assert results[5].status is Status.INFEASIBLE
    assert sentence(results[5].findings[0], results[5].plan) == (
        "No schedule repeats every 5. The next cycle time found that works is 8."
    )
    curve = tradeoff(back_to_the_lathe(), BATCH)
    assert [(p.pallets, p.cycle_time, p.status) for p in curve] == [
        (1, 8, Status.OPTIMAL),
        (2, 4, Status.OPTIMAL),
    ]


def test_a_cycle_time_that_was_not_reached_is_not_called_impossible():
    plan = with_steps(job_shop(0, 6, 6), no_buffer=True)
    asked = solve(plan, Options(Goal.BATCH_CYCLE), stop=lambda: True).lower_bound
    result = solve(plan, replace(FEWEST, cycle_time=asked), stop=lambda: True)
    assert (result.status, codes(result)) == (Status.UNKNOWN, {"cycle-time-not-reached"})


def test_fewest_pallets_are_optimal_only_if_their_cycle_time_is_too():
    plan = with_steps(job_shop(0, 4, 4), no_wait=True)
    early = solve(plan, FEWEST, stop=lambda: True)
    assert early.pallets == early.lower_bound
    assert (early.status, "cycle-time-not-proved" in codes(early)) == (Status.FEASIBLE, True)


@pytest.mark.parametrize("goal", [Goal.BATCH_CYCLE, Goal.FEWEST_PALLETS, Goal.PALLET_CYCLE])
@pytest.mark.parametrize("rule", ["transport", "no_buffer", "no_wait"])
def test_a_large_shop_has_a_schedule_at_once_and_the_search_improves_it(goal, rule):
    # Too large for a node a step, so the tied search works in windows.
    plan = with_steps(
        job_shop(1, 130 if rule == "no_wait" else 15, 3 if rule == "no_wait" else 10),
        **{rule: True if rule != "transport" else 9},
    )
    plan, pallets = with_changeovers(plan, 0, 30, families=4), len(plan.routes)
    options = Options(goal, pallets=pallets, threads=1, move_limit=4000, time_limit=600)
    first, searched = solve(plan, options, stop=lambda: True), solve(plan, options)
    assert (searched.cycle_time, searched.pallets) < (first.cycle_time, first.pallets)
    assert solve(plan, options).schedule == searched.schedule


def test_a_given_order_chooses_machines_and_may_deadlock():
    gear = Step("new", 4, alternatives=[Alternative("old", 7)])
    plan = plan_of(gear=[gear], shaft=[("new", 5)])
    assert verify_order(plan, [[1, 2]], BATCH).cycle_time == 9
    assert verify_order(plan, [[1], [2]], BATCH).cycle_time == 7
    assert (
        verify_order(plan_of(gear=[gear]), [[], [1]], BATCH, machines=["new", "old"]).cycle_time
        == 7
    )
    with pytest.raises(InputError, match='Step 1 of "shaft" cannot be done on "old"'):
        verify_order(plan, [[1], [2]], BATCH, machines=["new", "old"])
    with pytest.raises(InputError, match="No machine is left"):
        verify_order(plan_of(gear=[gear, gear, gear]), [[1], [2], [3]], BATCH)
    swapping = verify_order(crossing(no_buffer=True), [[1, 4], [3, 2]], BATCH)
    assert (swapping.status, codes(swapping)) == (Status.INFEASIBLE, {"impossible-order"})


def test_a_step_moves_to_another_machine():
    gear = Step("new", 4, alternatives=[Alternative("old", 7)])
    result = solve(plan_of(gear=[gear], shaft=[("new", 5)]), BATCH)
    assert move_step(result, "gear", 0, 0, resource="new").cycle_time == 9
    with pytest.raises(InputError, match='cannot be done on "old"'):
        move_step(result, "shaft", 0, 0, resource="old")


def test_risk_keeps_the_chosen_machines_and_the_changeovers():
    gear = Step("new", 9, min=8, max=10, alternatives=[Alternative("old", 4, min=3, max=5)])
    plan = replace(
        plan_of(gear=[gear], shaft=[("old", 1)]), changeovers=[Changeover("gear", "shaft", 2)]
    )
    times = risk(solve(plan, BATCH), samples=50).cycle_times
    assert 6 < times[0] < 7 < times[-1] < 8


def test_the_critical_circuit_of_a_tied_shop_goes_round_the_cycle():
    (finding,) = (
        f for f in solve(crossing(no_buffer=True), BATCH).findings if f.code == "critical-circuit"
    )
    assert set(finding.places) == {("east", 0), ("east", 1), ("west", 0), ("west", 1)}


def test_two_phase_takes_all_but_ties():
    plan = replace(crossing(transport=1), changeovers=[Changeover("east", "west", 3)])
    assert solve(plan, replace(BATCH, method="two-phase", threads=1, move_limit=200)).makespan == 7
    with pytest.raises(InputError, match="needs buffers"):
        solve(crossing(no_wait=True), replace(BATCH, method="two-phase"))


def test_rules_that_have_no_effect_are_pointed_out():
    plan = three_colours(("white", "pink", 5))
    (warning,) = (f for f in solve(plan, BATCH).findings if f.code == "changeover-unused")
    assert "for pink," in sentence(warning, plan)
    assert "shop-settings-ignored" in codes(solve(crossing(transport=1), Options(Goal.NO_WAIT)))
    switched_off = replace(plan.routes[0], enabled=False), *plan.routes[1:]
    plan = replace(three_colours(("white", "black", 5)), routes=switched_off)
    assert "changeover-unused" not in codes(solve(plan, BATCH))


def test_a_changeover_that_is_all_but_forbidden_stands_in_no_proofs_way():
    plan = replace(job_shop(0, 3, 3), changeovers=[Changeover("J0", "J1", 9_999_999)])
    result = solve(plan, Options(Goal.PALLET_CYCLE, pallets=4, method="exact", time_limit=600))
    assert (result.status, result.cycle_time < 1000) == (Status.OPTIMAL, True)


def test_rules_beyond_the_limits_are_refused():
    with pytest.raises(InputError, match=r"transport is longer .* a factor of 200,000"):
        solve(plan_of(a=[Step("M", 1, transport=200_000)]), BATCH)
    with pytest.raises(InputError, match="limit is 1,000,000,000"):
        solve(three_colours(("white", "grey", 10**12)), BATCH)
    step = Step("M", 1, alternatives=[Alternative(f"M{n}", 1) for n in range(101)])
    with pytest.raises(InputError, match="202,000 alternative machines"):
        Plan([Route("a", [step], quantity=2000)])


def test_a_curve_that_is_stopped_early_claims_nothing_false():
    # Its far end has an order that would run faster on more pallets than the point is for.
    def step(machine, time, transport, *other):
        return Step(
            machine, time, transport=transport, alternatives=[Alternative(*o) for o in other]
        )

    gear = [
        step("D", 3, 0, ("B", 5)),
        step("A", 7, 0, ("B", 4)),
        step("D", 4, 5),
        step("B", 6, 0, ("C", 2)),
    ]
    routes = [
        Route("J0", [step("D", 8, 1), step("C", 9, 60, ("D", 7))]),
        Route("J1", [step("C", 2, 20, ("A", 2)), step("C", 5, 60)]),
        Route("J2", gear, quantity=2),
        Route("J3", [step("D", 4, 20)]),
    ]
    times = 30, 1, 30, 1, 9, 9, 0, 9, 1, 9, 30, 1
    pairs = permutations((route.name for route in routes), 2)
    changeovers = [Changeover(*pair, time) for pair, time in zip(pairs, times, strict=True)]
    (point,) = tradeoff(Plan(routes, changeovers=changeovers), BATCH, stop=lambda: True)
    assert point.lower_bound <= point.cycle_time
