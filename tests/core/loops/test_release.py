"""Solving with a release: the fewest changes, frozen routes, and repairs that spare both."""

import random
from dataclasses import replace
from datetime import date
from fractions import Fraction
from math import lcm
from pathlib import Path

import pytest

from taktplan.files import read_project
from taktplan.model import Goal, Plan, Release, Resource, Route, Schedule, Status, Step
from taktplan.model.answers.repairs import Lengthen, Unfreeze
from taktplan.reports.loops.loop_words import repair_sentence
from taktplan.reports.wording.formatting import time_text
from taktplan.reports.wording.sentences import sentence, verdict
from taktplan.solve import solve
from tests.core.loops import reference
from tests.core.loops.reference import NO_WAIT, plan_with_places, random_plan, ring_plan
from tests.core.loops.test_solving import factory
from tests.plans import plan_of, timetable

PATIENT = replace(NO_WAIT, time_limit=100)
WIDEST = replace(PATIENT, goal=Goal.WIDEST_MARGIN)


def release_of(plan, schedule):
    return Release(1, date(2027, 1, 4), plan, schedule)


def with_route(plan, index, **fields):
    routes = list(plan.routes)
    routes[index] = replace(routes[index], **fields)
    return replace(plan, routes=routes)


def with_step(plan, route, index, **fields):
    steps = list(plan.routes[route].steps)
    steps[index] = replace(steps[index], **fields)
    return with_route(plan, route, steps=steps)


def times_of(route):
    return [step.time for step in route.steps]


def second_week(seed):
    """A plan, and a release in which most of its routes have times and starts picked at random."""
    rng = random.Random(seed)
    if seed % 5 == 0:
        plan = ring_plan(seed)
    else:
        sizes = {"routes": (3, 4), "cycles": (6, 12, 12)}
        plan = random_plan(seed, requirements=seed % 2, ranges=seed % 3, **sizes)
    _, old = rng.choice(list(reference.choices_of_times(plan)))
    old = replace(old, routes=old.routes[: len(old.routes) - rng.randrange(2)])
    starts = [rng.randrange(cycle) for cycle in reference.cycles_of(old)]
    if seed % 4 == 0:
        plan = with_route(plan, 0, frozen=True)
    return plan, old, starts


def ranked(plan, old, old_starts):
    """Each timetable that keeps the frozen routes: changed routes, change, times and starts."""
    before = {r.name: (times_of(r), s) for r, s in zip(old.routes, old_starts, strict=True)}
    for change, choice in reference.choices_of_times(plan):
        for starts in reference.states(choice):
            now = zip(choice.routes, starts, strict=True)
            changed = [r for r, start in now if before.get(r.name) != (times_of(r), start)]
            if not any(route.frozen for route in changed):
                yield len(changed), change, choice, starts


@pytest.mark.parametrize("seed", range(80))
def test_routes_then_time_then_margin_agree_with_brute_force(seed):
    plan, old, starts = second_week(seed)
    release, rows = release_of(old, timetable(old, starts)), list(ranked(plan, old, starts))
    result = solve(plan, WIDEST if seed % 3 else PATIENT, released=release)
    if not rows:
        assert result.status is Status.INFEASIBLE
        for finding in (f for f in result.findings if f.severity != "warning"):
            assert solve(finding.repair.apply(plan), PATIENT, released=release).schedule
        return
    best = min(row[:2] for row in rows)
    assert (result.status, len(result.changed), result.time_change) == (Status.OPTIMAL, *best)
    if seed % 3 and result.margin is not None:
        chosen = list({r.route: times_of(r) for r in result.schedule.routes}.values())
        margins = (
            reference.margin(choice, starts)
            for *rank, choice, starts in rows
            if tuple(rank) == best and [*map(times_of, choice.routes)] == chosen
        )
        assert result.margin == result.upper_bound == max(margins)


def hall(name):
    project = read_project(Path(__file__).with_name("halls") / f"hall-{name}.takt")
    return project.plan, release_of(project.plan, project.schedules[0].schedule)


def test_a_longer_stop_changes_only_its_own_train():
    plan, release = hall("released")
    result = solve(with_step(plan, 0, 2, time=220), WIDEST, released=release)
    assert (result.status, result.changed) == (Status.OPTIMAL, ("Train 1",))


def time_notes(result):
    return [sentence(f, result.plan) for f in result.findings if "time" in f.code]


def test_the_verdict_and_notes_speak_only_of_what_differs_from_the_release():
    plan, release = hall("released")
    same = solve(plan, PATIENT, released=release)
    assert same.time_change
    assert not time_notes(same)
    assert "Times change" not in verdict(same)
    result = solve(with_step(plan, 0, 2, time=220), PATIENT, released=release)
    old, new = (times_of(each.schedule.routes[0]) for each in (release, result))
    moved = [abs(a - b) for a, b in zip(old, new, strict=True) if a != b]
    assert [note[:7] for note in time_notes(result)] == ["Train 1"] * len(moved)
    assert f"Times change by {time_text(sum(moved), plan.notation)} in all." in verdict(result)


def test_a_new_step_leaves_the_others_measured_against_their_released_times():
    steps = [Step("X", 1), Step("new", 1, max=3), Step("a", 1)]
    plan = replace(with_route(TWO, 0, steps=steps), round_cycle=4)
    result = solve(plan, PATIENT, released=RELEASE)
    assert time_notes(result) == [
        "A stays on new for 2 instead of 1.",
        "A stays on a for 1 instead of 3 as released.",
    ]
    assert result.time_change == 1
    assert "Times change by 3 in all." in verdict(result)


def test_no_fewer_cards_would_do_in_the_pinned_hall():
    plan, release = hall("pinned")
    plan = with_step(plan, 1, 3, time=405)
    result = solve(plan, WIDEST, released=release)
    assert (result.status, result.changed) == (Status.OPTIMAL, ("Train 1", "Train 2", "Train 3"))
    for other in 0, 2:
        frozen = solve(with_route(plan, other, frozen=True), WIDEST, released=release)
        assert frozen.status is Status.INFEASIBLE


@pytest.mark.parametrize(
    ("frozen", "kinds"), [(0, [[Lengthen], [Unfreeze]]), (1, [[Unfreeze, Lengthen]])]
)
def test_no_repair_only_adds_changes_to_another(frozen, kinds):
    plan, release = hall("pinned")
    plan = with_route(with_step(plan, 1, 3, time=405), frozen, frozen=True)
    findings = solve(plan, PATIENT, released=release).findings
    assert [[*map(type, f.repair.changes)] for f in findings if f.repair] == kinds


@pytest.mark.parametrize("longest", [None, 600])
def test_a_fourth_train_waits_in_its_park_and_nothing_else_changes(longest):
    plan, release = with_step(hall("fourth-train")[0], 3, 4, max=longest), hall("pinned")[1]
    finding = solve(plan, WIDEST, released=release).findings[0]
    (change,) = finding.repair.changes
    assert (type(change), change.resource, finding.repair.disturbs) == (Lengthen, "Park 4", ())
    assert solve(finding.repair.apply(plan), WIDEST, released=release).changed == ("Train 4",)


def test_a_pin_is_blamed_only_on_the_routes_that_have_one():
    plan = plan_of(A=[("X", 1), ("a", 3)], B=[("X", 1), ("b", 3)], C=[("X", 2), ("c", 2)])
    plan = with_route(with_route(plan, 0, start=0), 1, start=2)
    assert sentence(solve(plan, PATIENT).findings[0], plan) == (
        "There is no way to run A, B and C with these fixed times: the pinned starts of A and B."
    )


def test_an_overload_is_named_before_a_smaller_clash():
    crowd = {name: [("X", 4), (name, 6)] for name in "CDE"}
    plan = plan_of(A=[("Y", 2), ("a", 5)], B=[("Y", 2), ("b", 7)], **crowd)
    finding = solve(plan, PATIENT).findings[0]
    assert (finding.code, finding.routes) == ("overloaded", ("C", "D", "E"))


@pytest.mark.parametrize(("home", "resource"), [(None, "Park"), (1, "Line")])
def test_a_home_is_lengthened_before_a_stop_on_the_line(home, resource):
    steps = [Step("X", 1), Step("Line", 2), Step("Park", 2)]
    plan = Plan([Route("A", steps, home=home)], round_cycle=6)
    (change,) = solve(plan, PATIENT).findings[0].repair.changes
    assert change.resource == resource


# A and B leave two gaps of 1 on X, and C needs one of 2.
TWO = plan_of(A=[("X", 1), ("a", 3)], B=[("X", 1), ("b", 3)])
THREE = replace(TWO, routes=[*TWO.routes, Route("C", [Step("X", 2), Step("c", 2)])])
RELEASE = release_of(TWO, timetable(TWO, [0, 2]))


@pytest.mark.parametrize(("frozen", "changed"), [(0, ("B", "C")), (1, ("A", "C"))])
def test_the_route_that_is_not_frozen_gives_way(frozen, changed):
    assert (
        solve(with_route(THREE, frozen, frozen=True), PATIENT, released=RELEASE).changed == changed
    )


def test_frozen_routes_are_named_as_such_and_one_is_unfrozen_as_a_last_resort():
    plan = with_route(with_route(THREE, 0, frozen=True), 1, frozen=True)
    finding = solve(plan, PATIENT, released=RELEASE).findings[0]
    assert sentence(finding, plan) == "There is no room for A, B and C on X with A and B frozen."
    assert repair_sentence(finding.repair, plan) == (
        "Unfreeze A. This changes the released timetable of A."
    )


def test_a_frozen_route_that_was_edited_is_pointed_out():
    plan = with_route(with_step(TWO, 0, 1, time=7), 0, frozen=True)
    finding = solve(plan, PATIENT, released=RELEASE).findings[0]
    assert (finding.code, finding.repair.changes) == ("frozen-cannot-stay", (Unfreeze("A"),))


def test_without_a_release_a_frozen_route_keeps_the_first_known_schedule():
    result = solve(with_route(THREE, 1, frozen=True), PATIENT, known=[RELEASE.schedule])
    assert (result.schedule.routes[1], result.changed) == (RELEASE.schedule.routes[1], None)


def test_a_release_on_a_finer_time_step_is_kept():
    release = release_of(TWO, timetable(TWO, [0, Fraction(5, 2)]))
    plan = replace(TWO, routes=[*TWO.routes, Route("C", [Step("X", 1), Step("c", 3)])])
    assert solve(plan, PATIENT, released=release).changed == ("C",)


def test_a_new_safety_gap_moves_one_of_two_released_routes():
    release = release_of(TWO, timetable(TWO, [0, 1]))
    result = solve(replace(TWO, resources=[Resource("X", gap=1)]), PATIENT, released=release)
    assert (result.status, len(result.changed)) == (Status.OPTIMAL, 1)


@pytest.mark.parametrize("short_by", [0, 7])
def test_a_vehicle_joins_a_large_plant_and_no_other_card_changes(short_by):
    plan = factory(90)
    whole, old = solve(plan, PATIENT).schedule, replace(plan, routes=plan.routes[:-1])
    release = release_of(old, replace(whole, routes=whole.routes[:-1]))
    rest = plan.routes[89].steps[3].time - short_by
    result = solve(with_step(plan, 89, 3, time=rest, max=600), PATIENT, released=release)
    assert (result.status, result.changed) == (Status.OPTIMAL, ("V89",))
    assert result.time_change == short_by


def test_what_is_not_proved_is_said():
    # A move limit leaves out CP-SAT, and the search cannot prove that A or B has to move.
    result = solve(THREE, replace(NO_WAIT, move_limit=20_000), released=RELEASE)
    assert (result.status, len(result.changed), result.lower_bound) == (Status.FEASIBLE, 2, None)
    assert [f.figures for f in result.findings if f.code == "changes-not-proved"] == [{"least": 1}]


@pytest.mark.parametrize("seed", range(30))
def test_held_routes_keep_their_places_as_in_brute_force(seed):
    plan, rng = plan_with_places(seed), random.Random(seed)
    starts = [rng.randrange(cycle) for cycle in reference.cycles_of(plan)]
    copies, before, period = [], [], lcm(*reference.cycles_of(plan))
    for copy in timetable(plan, starts).routes:
        steps = [replace(s, place=rng.randint(1, 2) * (s.resource == "W")) for s in copy.steps]
        copies.append(replace(copy, steps=tuple(steps)))
        spots = [("W", s.place - 1) if s.place else s.resource for s in steps]
        lap = [spot for spot, s in zip(spots, steps, strict=True) for _ in range(int(s.time))]
        before.append([lap[int(now - steps[0].start) % len(lap)] for now in range(period)])
    counts = [
        len(
            {c.route for c, old, new in zip(copies, before, tracks, strict=True) if old != new}
            | {r.name for r, old, new in zip(plan.routes, starts, now, strict=True) if old != new}
        )
        for now, tracks in reference._runs(plan)
    ]
    release = release_of(plan, Schedule(tuple(copies)))
    result = solve(plan, WIDEST if seed % 2 else PATIENT, released=release)
    assert result.status is (Status.OPTIMAL if counts else Status.INFEASIBLE)
    assert not counts or len(result.changed) == min(counts)
