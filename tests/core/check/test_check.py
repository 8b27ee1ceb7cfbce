"""The checker, against a tick-by-tick simulation and on one case of each fault."""

import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, product

import pytest

from taktplan.check import faults
from taktplan.model import (
    Goal,
    Options,
    Plan,
    Resource,
    Route,
    Schedule,
    ScheduledRoute,
    ScheduledStep,
    Step,
    Window,
)
from taktplan.reports.wording.sentences import sentence
from tests.plans import example, plan_of, timetable

LOOPS, BATCH = Options(Goal.NO_WAIT), Options(Goal.BATCH_CYCLE)


def said(plan, schedule, options=LOOPS):
    return [sentence(finding, plan) for finding in faults(plan, schedule, options)]


def places_at(schedule, instant):
    return [
        next(s.resource for s in route.steps if (instant - s.start) % route.cycle_time < s.time)
        for route in schedule.routes
    ]


def simulate(schedule, gaps):
    """What goes wrong in a whole period, seen one tick at a time."""
    period, seen = int(schedule.cycle_time), set()
    history = [places_at(schedule, instant) for instant in range(period)]
    for instant, now in enumerate(history):
        if len(set(now)) < len(now):
            return {"overlap"}
        for vehicle, place in enumerate(now):
            for ago in range(1, gaps.get(place, 0) + 1):
                then = history[(instant - ago) % period]
                if any(p == place and other != vehicle for other, p in enumerate(then)):
                    seen.add("gap-too-small")
        moves = {old: new for old, new in zip(history[instant - 1], now, strict=True) if old != new}
        while (blocked := {old: new for old, new in moves.items() if new in moves}) != moves:
            moves = blocked
        if moves:
            seen.add("exchange")
    return seen


def random_loops(rng):
    routes = {}
    for name in "ABCD"[: rng.randint(2, 4)]:
        shared = [(rng.choice("WXYZ"), rng.choice([1, 1, 1, 2])) for _ in range(rng.randint(1, 3))]
        rest = rng.choice([4, 6, 8, 12]) - sum(time for _, time in shared)
        routes[name] = shared + [(f"Home {name}", rest)] * (rest > 0)
    return plan_of(**routes)


def test_loops_agree_with_a_simulation():
    rng, outcomes = random.Random(0), Counter()
    for _ in range(2500):
        gaps = {"X": rng.randint(1, 2)} if rng.random() < 0.3 else {}
        plan = replace(random_loops(rng), resources=[Resource(r, gap=g) for r, g in gaps.items()])
        schedule = timetable(plan, [rng.randrange(6) for _ in plan.routes])
        found = faults(plan, schedule, LOOPS)
        codes = {"exchange" if f.code in ("head-on", "exchange-ring") else f.code for f in found}
        expected = simulate(schedule, gaps)
        assert "overlap" in codes if "overlap" in expected else codes == expected
        for finding in found:
            if finding.code == "overlap":
                assert places_at(schedule, finding.figures["at"]).count(finding.resources[0]) > 1
        outcomes.update(expected or ["valid"])
    assert min(outcomes[kind] for kind in ("valid", "overlap", "gap-too-small", "exchange")) > 3


@pytest.mark.parametrize(
    ("name", "states", "with_exchanges"),
    [
        ("three-trains", 36, 36),
        ("ring-of-four", 4, 8),
        ("head-on", 0, 4),
        ("ring", 0, 2),
        ("aisle", 30, 40),
    ],
)
def test_valid_states_of_the_examples(name, states, with_exchanges):
    plan = example(name)
    starts = product(*(range(int(sum(step.time for step in r.steps))) for r in plan.routes))
    schedules = [timetable(plan, start) for start in starts]
    assert sum(not faults(plan, schedule, LOOPS) for schedule in schedules) == states
    lenient = replace(plan, allow_exchanges=True)
    assert sum(not faults(lenient, schedule, LOOPS) for schedule in schedules) == with_exchanges


def test_meetings_name_routes_resources_and_time():
    head_on, ring, aisle = example("head-on"), example("ring"), example("aisle")
    assert (
        said(head_on, timetable(head_on, [0, 0]))[0] == "A and B meet head-on between X and Y at 2."
    )
    assert said(ring, timetable(ring, [0, 0, 0]))[0] == (
        "A, B and C block each other in a ring through X, Y and Z at 1."
    )
    assert said(aisle, timetable(aisle, [0, 1])) == ["B and A meet on Y at 2."]


def test_a_meeting_is_found_at_the_end_of_an_astronomical_period():
    primes = 10**25 + 13, 10**25 + 223
    plan = plan_of(A=[("X", 1), ("a", primes[0] - 1)], B=[("X", 1), ("b", primes[1] - 1)])
    (finding,) = faults(plan, timetable(plan, [0, 1]), LOOPS)
    assert (finding.figures["at"] % primes[0], finding.figures["at"] % primes[1]) == (0, 1)


def lap(cycle_time, *steps, name="A"):
    scheduled = tuple(ScheduledStep(r, Fraction(start), Fraction(time)) for r, start, time in steps)
    return ScheduledRoute(name, name.split(" #")[0], Fraction(cycle_time), scheduled)


XY = Step("X", 2, min=1, max=3), Step("Y", 4)
GOOD = lap(6, ("X", 0, 2), ("Y", 2, 4))


@pytest.mark.parametrize(
    ("plan", "routes", "message"),
    [
        (plan_of(A=XY), [lap(7, ("X", 0, 2), ("Y", 3, 4))], "A waits 1 for Y at 2."),
        (plan_of(A=XY), [lap(7, ("X", 0, 2), ("Y", 2, 4))], "A waits 1 for X at 6."),
        (
            plan_of(A=XY),
            [lap(5, ("X", 0, 2), ("Y", 1, 4))],
            "A starts on Y at 1, but is not ready until 2.",
        ),
        (
            plan_of(A=XY),
            [lap(5, ("X", 0, 2), ("Y", 2, 4))],
            "A starts on X at 5, but is not ready until 6.",
        ),
        (plan_of(A=XY), [lap(8, ("X", 0, 4), ("Y", 4, 4))], "A stays on X for 4, outside 1 to 3."),
        (
            plan_of(A=XY),
            [lap(6, ("Y", 0, 2), ("X", 2, 4))],
            "The schedule has other steps for A than the plan.",
        ),
        (
            plan_of(A=XY),
            [lap(0, ("X", 0, 2), ("Y", 2, 4))],
            "The schedule gives A no cycle time above 0.",
        ),
        (
            plan_of(A=XY),
            [],
            "The schedule lacks the route A, or lists it in another position than the plan.",
        ),
        (plan_of(A=XY), [GOOD, GOOD], "The schedule has a route A, which the plan does not have."),
        (Plan([Route("A", XY, start=7)]), [GOOD], "A starts at 0, but is pinned to 7."),
        (
            Plan([Route("A", XY, cycle_time=7)]),
            [GOOD],
            "A repeats every 6, but must repeat every 7.",
        ),
        (
            Plan([Route("A", XY)], round_cycle=4),
            [GOOD],
            "A repeats every 6, which is no multiple of the round cycle, 4.",
        ),
        (
            plan_of(A=[XY[0], Step("Y", 4, window=Window(3, 7))]),
            [GOOD],
            "A reaches Y at 2, outside 3 to 7.",
        ),
    ],
)
def test_a_loop_that_breaks_one_rule(plan, routes, message):
    assert said(plan, Schedule(tuple(routes))) == [message]


def test_pins_and_windows_come_round_every_lap():
    plan = Plan([Route("A", [XY[0], Step("Y", 4, window=Window(7, 8))], start=6)])
    assert said(plan, Schedule((GOOD,))) == []


def test_vehicles_must_be_evenly_spaced():
    plan = Plan([Route("A", [Step(place, 1) for place in "UVWXYZ"], vehicles=2)])
    assert said(plan, timetable(plan, [0])) == []
    routes = [
        lap(6, *((p, s + i, 1) for i, p in enumerate("UVWXYZ")), name=f"A #{n}")
        for n, s in ((1, 0), (2, 2))
    ]
    assert said(plan, Schedule(tuple(routes))) == [
        "The vehicles are not evenly spaced: A #2 must run 3 behind A #1."
    ]


def test_shops_agree_with_a_simulation():
    rng, outcomes = random.Random(1), Counter()
    for _ in range(1500):
        routes = {n: [(rng.choice("XYZ"), rng.randint(1, 2)) for _ in range(2)] for n in "AB"}
        period = rng.randint(3, 9)
        rows = {
            n: [(r, 4 * i + rng.randrange(5), t) for i, (r, t) in enumerate(s)]
            for n, s in routes.items()
        }
        steps = [step for row in rows.values() for step in row]
        busy = [(r, (start + tick) % period) for r, start, time in steps for tick in range(time)]
        expected = {
            "overlap": len(set(busy)) < len(busy),
            "broken-order": any(b[1] < a[1] + a[2] for a, b in rows.values()),
            "batches-mix": any(
                a[0] == b[0] and max(a[1] + a[2] - b[1], b[1] + b[2] - a[1]) > period
                for a, b in combinations(steps, 2)
            ),
        }
        schedule = Schedule(tuple(lap(period, *row, name=name) for name, row in rows.items()))
        codes = {finding.code for finding in faults(plan_of(**routes), schedule, BATCH)}
        assert codes == {code for code, broken in expected.items() if broken}
        outcomes.update(codes or ["valid"])
    assert len(outcomes) == 4


@pytest.mark.parametrize(
    ("options", "route", "message"),
    [
        (BATCH, lap(6, ("X", 0, 1), ("Y", 2, 4)), "A stays on X for 1, but the plan says 2."),
        (Options(Goal.FEWEST_PALLETS), GOOD, "A repeats every 6, but must repeat every 4."),
        (BATCH, lap(3, ("X", 0, 2), ("Y", 2, 4)), "A stays on Y for 4, but returns after 3."),
        (
            Options(Goal.FEWEST_PALLETS, cycle_time=5),
            GOOD,
            "A repeats every 6, but must repeat every 5.",
        ),
        (
            Options(Goal.PALLET_CYCLE, pallets=1),
            lap(5, ("X", 0, 2), ("Y", 2, 4)),
            "The schedule needs 2 pallets, but may use only 1.",
        ),
    ],
)
def test_a_shop_that_breaks_one_rule(options, route, message):
    assert said(plan_of(A=XY), Schedule((route,)), options) == [message]
