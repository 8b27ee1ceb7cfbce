"""The checker on operators and places: against a second judge, and on one case of each fault."""

import random
from collections import Counter, defaultdict
from dataclasses import replace
from fractions import Fraction

import pytest

from taktplan.check import faults
from taktplan.model import (
    Changeover,
    Code,
    Goal,
    Options,
    Plan,
    Resource,
    Result,
    Route,
    Status,
    Step,
    Task,
    Walk,
)
from taktplan.reports.as_json import result_json
from taktplan.reports.wording.sentences import sentence
from tests.benchmarks.instances import cell_table
from tests.benchmarks.judges import cells as cell_judge
from tests.tended_cell import ANY_PALLETS, TENDED, cell_schedule, tended_schedule

BATCH = Options(Goal.BATCH_CYCLE)


def said(plan, schedule, options=ANY_PALLETS):
    return [sentence(finding, plan) for finding in faults(plan, schedule, options)]


def random_step(rng, last):
    def crew():
        return rng.choice([(), (), ("A",), ("B",), ("A", "B")])

    time = rng.choice([0, 0, 1, 1, 2])
    handled = time and rng.random() < 0.3
    return Step(
        rng.choice("XYZ"),
        time,
        load_time=(handled and rng.randrange(2)) or 0,
        unload_time=(handled and rng.randrange(2)) or 0,
        setup=time and rng.choice([0, 0, 1]),
        transport=rng.choice([0, 0, 1]),
        no_buffer=rng.random() < 0.7,
        max_wait=rng.choice([None, None, 1]),
        operators=crew(),
        setters=crew(),
        carriers=() if last else crew(),
    )


def random_cell(rng):
    routes = [
        Route(name, [random_step(rng, n == size - 1) for n in range(size)])
        for name, size in zip(
            "PQR", rng.choice([(3,), (4,), (2, 2), (3, 2), (2, 2, 2)]), strict=False
        )
    ]
    return Plan(
        routes,
        resources=[Resource("Z", places=rng.choice([1, 2]))],
        changeovers=[Changeover("P", "Q", 1)] * rng.randrange(2),
        walks=[Walk("X", "Y", 0), Walk("Y", "X", 2, operator="B")][: rng.randrange(3)],
        walk_time=rng.choice([0, 0, 1]),
        allow_exchanges=rng.random() < 0.1,
    )


def random_schedule(rng, plan):
    """Each piece keeps its own rules. Whether the pieces fit together is left to chance."""
    cycle, ways = rng.randint(2, 9), []
    for route in plan.routes:
        clock, way = rng.randrange(cycle), []
        for step in route.steps:
            wait = rng.choice([0, 0, 0, 1, 2])
            leaves = clock + step.load_time + step.time + step.unload_time + wait
            tasks = [
                ("load", step.operators, clock, step.load_time),
                ("attend", step.operators, clock, step.time * step.is_attended),
                ("unload", step.operators, leaves - step.unload_time, step.unload_time),
                ("carry", step.carriers, leaves, step.transport),
            ]
            way.append([clock, *((k, rng.choice(w), s, t) for k, w, s, t in tasks if w and t)])
            clock = leaves + step.transport
        ways.append(way)
    for route, lot, way in zip(
        plan.routes, cell_schedule(plan, cycle, *ways).routes, ways, strict=True
    ):
        for planned, step, own in zip(route.steps, lot.steps, way, strict=True):
            if planned.setters and (lost := step.changeover):
                own.append(("changeover", rng.choice(planned.setters), step.start - lost, lost))
    if rng.random() < 0.3:
        mutate(rng, rng.choice(rng.choice(ways)))
    return cell_schedule(plan, cycle, *ways)


def mutate(rng, step):
    if len(step) == 1 or rng.random() < 0.2:
        step[0] += rng.choice([-1, 1])
        return
    kind, who, start, time = step.pop(rng.randrange(1, len(step)))
    step += rng.choice(
        [
            [],
            [(kind, who, start, time)] * 2,
            [(kind, "A" if who == "B" else "B", start, time)],
            [(kind, who, start + rng.choice([-1, 1, Fraction(1, 2)]), time)],
            [(kind, who, start, time + 1)],
        ]
    )


def judged(plan, schedule, options):
    def step_of(s):
        times = s.lot_time, s.setup, s.load_time, s.unload_time, s.transport, s.longest_wait
        crews = s.operators, s.setters, s.carriers
        return cell_table.Step({s.resource: s.time}, *times, s.no_buffer, *crews)

    cell = cell_table.Cell(
        {route.name: cell_table.Part([*map(step_of, route.steps)]) for route in plan.routes},
        defaultdict(lambda: 1, {each.name: each.places for each in plan.resources}),
        {("", each.before, each.after): each.time for each in plan.changeovers},
        {(w.operator or "", w.origin, w.destination): w.time for w in plan.walks},
        {"walk time": plan.walk_time} | ({"allow exchanges": 1} if plan.allow_exchanges else {}),
    )
    return cell_judge.faults(cell, result_json(Result(plan, options, Status.FEASIBLE, schedule)))


def test_the_checker_agrees_with_the_judge():
    rng, seen = random.Random(1), Counter()
    for _ in range(2000):
        plan, options = random_cell(rng), rng.choice([ANY_PALLETS, BATCH])
        schedule = random_schedule(rng, plan)
        ours, theirs = faults(plan, schedule, options), judged(plan, schedule, options)
        passes_through = any(s.leaves == s.start for lot in schedule.routes for s in lot.steps)
        if not (passes_through and theirs and all("swap" in fault for fault in theirs)):
            assert bool(ours) == bool(theirs), (ours, theirs, plan, schedule)
        seen.update({finding.code for finding in ours} or {"valid"})
    assert seen["valid"] > 200
    assert set(seen) >= {
        Code.TOO_FEW_PLACES,
        Code.TASK_MISSING,
        Code.TASK_NOT_NEEDED,
        Code.WRONG_OPERATOR,
        Code.TASK_MISTIMED,
        Code.TASKS_OVERLAP,
        Code.WALK_CUT,
        Code.CARRIES_TWO,
        Code.SWAP,
        Code.NOT_UNLOADED,
        Code.BATCHES_MIX,
    }


LOAD, UNLOAD = ("load", "Ann", 0, 2), ("unload", "Ann", 12, 1)


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"lathe": [UNLOAD]}, "Hub needs an operator on Lathe at 0, but has none."),
        (
            {"lathe": [LOAD, ("attend", "Bob", 2, 10), UNLOAD]},
            "Bob has a task for Hub at 2, which the plan does not ask for.",
        ),
        (
            {"lathe": [("load", "Bob", 0, 2), UNLOAD]},
            "Bob has a task for Hub at 0, but the plan names someone else for it.",
        ),
        (
            {"lathe": [("load", "Ann", 1, 2), UNLOAD]},
            "Ann works on Hub at 1 for 2, but is needed at 0 for 2.",
        ),
        ({"bench": 14}, "Ann is needed for Hub at 1, but is busy with Hub until 2."),
        (
            {"bench": 15},
            "Ann is needed for Hub at 2, only 0 after a task for Hub. The walk takes 1.",
        ),
        (
            {"lathe": [LOAD, ("unload", "Ann", 15, 1)], "cycle": 15, "bench": 20},
            "Hub starts on Lathe at 15, but Hub is not unloaded until 16.",
        ),
        (
            {"lathe": [LOAD, ("unload", "Ann", 20, 1)], "cycle": 30, "bench": 14},
            "Hub starts on Bench at 14, but is not ready until 21.",
        ),
    ],
)
def test_each_breach_in_a_tended_cell_is_named(changes, fault):
    assert not said(TENDED, tended_schedule())
    assert fault in said(TENDED, tended_schedule(**changes))


def test_a_stated_walk_or_load_must_follow_from_the_plan():
    (hub,) = (schedule := tended_schedule()).routes
    lathe, bench = hub.steps
    for wrong in replace(bench, tasks=[Task("attend", "Ann", 16, 4)]), replace(bench, load=1):
        changed = replace(schedule, routes=[replace(hub, steps=[lathe, wrong])])
        assert [fault.code for fault in faults(TENDED, changed, ANY_PALLETS)] == [Code.MISSTATED]


def test_an_oven_holds_as_many_lots_as_it_has_places_whatever_their_batch():
    plan = Plan(
        [Route("A", [Step("Oven", 5)]), Route("B", [Step("Oven", 1)])],
        resources=[Resource("Oven", places=3)],
        changeovers=[Changeover("A", "B", 9)],
    )
    assert not said(plan, cell_schedule(plan, 2, [[0]], [[1]]), BATCH)
    assert said(plan, cell_schedule(plan, 2, [[0]], [[0]])) == [
        "Oven holds 4 lots at 0, but has room for only 3."
    ]


def test_a_step_of_no_time_holds_only_while_blocked_and_changeovers_pass_it_over():
    routes = [
        Route("A", [Step("M", 2, setup=1)]),
        Route("B", [Step("M", 0, no_buffer=True), Step("N", 1)]),
    ]
    plan = Plan(routes)
    assert not said(plan, cell_schedule(plan, 2, [[0]], [[9], [9]]), BATCH)
    assert said(plan, cell_schedule(plan, 2, [[0]], [[1], [2]])) == [
        "M holds 2 lots at 1, but has room for only 1."
    ]


def test_a_carrier_needs_a_double_gripper_or_a_free_place_to_trade_pieces():
    carried = {"transport": 1, "no_buffer": True, "carriers": ["Robot"]}
    plan = Plan([Route("A", [Step("In", 0, **carried), Step("M", 2, **carried), Step("Out", 0)])])
    schedule = cell_schedule(
        plan, 2, [[0, ("carry", "Robot", 0, 1)], [1, ("carry", "Robot", 3, 1)], [4]]
    )
    assert said(plan, schedule) == [
        "Robot would hold two pieces at 1: A cannot be put down until A has been lifted off."
    ]
    assert not said(replace(plan, allow_exchanges=True), schedule)
    assert not said(replace(plan, resources=[Resource("M", places=2)]), schedule)


def crossing(*resources):
    def way(name, here, there):
        return Route(name, [Step(here, 1, no_buffer=True), Step(there, 1)])

    return Plan([way("A", "X", "Y"), way("B", "Y", "X")], resources=resources)


def test_a_free_place_allows_a_swap():
    full, roomy = crossing(), crossing(Resource("Y", places=2))
    ways = [[0], [1]], [[0], [1]]
    assert said(full, cell_schedule(full, 2, *ways)) == [
        "A and B have no buffer, and swap places between X and Y at 1."
    ]
    assert not said(roomy, cell_schedule(roomy, 2, *ways))
    assert [f.code for f in faults(roomy, cell_schedule(roomy, 1, *ways), ANY_PALLETS)].count(
        Code.SWAP
    ) == 1


def test_passing_through_on_the_way_from_or_to_a_buffer_is_no_swap():
    steps = Step("Door", 0, no_buffer=True), Step("M", 2, no_buffer=True), Step("Door", 0)
    plan = Plan([Route("A", steps), Route("B", [Step("Door", 2)])])
    assert not said(plan, cell_schedule(plan, 2, [[0], [0], [2]], [[1]]))
