"""A change of any field makes a result stale, unless the field is known not to matter."""

from dataclasses import dataclass, fields, replace

import pytest

from taktplan.model import (
    Alternative,
    Changeover,
    Goal,
    Options,
    Plan,
    Resource,
    Result,
    Route,
    Status,
    Step,
    Walk,
    Window,
)
from taktplan.model.editing import edits
from taktplan.solve import verify
from taktplan.solve.after_edit import result_after_edit
from tests.plans import timetable

OTHER = Alternative("Z", 2)
STEP = Step("X", 2, alternatives=[OTHER])
ROUTE = Route("A", [STEP, Step("Y", 8)], family="Steel")
RESOURCE, CHANGEOVER = Resource("X", gap=1), Changeover("Steel", "B", 1)
PLAN = Plan(
    [ROUTE, Route("B", [Step("X", 1), Step("W", 9)])],
    resources=[RESOURCE],
    changeovers=[CHANGEOVER],
)
# Loops ignore floor rules, and there is room to spare: the checker alone would let most edits pass.
SOLVED = verify(PLAN, timetable(PLAN, [0, 5]), Options(Goal.NO_WAIT))
# With no schedule to check, nothing but the comparison decides.
REFUTED = Result(PLAN, SOLVED.options, Status.INFEASIBLE)

STAY = {"resource": "W", "time": 1, "min": 1, "max": 3}
MATTERS = {
    OTHER: STAY,
    STEP: STAY
    | {
        "window": Window(0, 4),
        "alternatives": [],
        "transport": 1,
        "no_buffer": True,
        "no_wait": True,
        "max_wait": 1,
        "lot_time": 1,
        "setup": 1,
        "load_time": 1,
        "unload_time": 1,
        "operators": ["Ann"],
        "setters": ["Ann"],
        "carriers": ["Ann"],
        "containers_per_hour": 4,
    },
    ROUTE: {
        "steps": [STEP],
        "start": 0,
        "cycle_time": 10,
        "vehicles": 2,
        "quantity": 2,
        "enabled": False,
        "family": "Iron",
        "lot_size": 2,
        "demand": 9,
        "capacity": 4,
    },
    RESOURCE: {"name": "Y", "gap": 0, "places": 2},
    CHANGEOVER: {"before": "A", "after": "Steel", "time": 2, "resource": "X"},
    PLAN: {
        "routes": [ROUTE],
        "time_step": "0.5",
        "resources": [],
        "round_cycle": 5,
        "allow_exchanges": True,
        "changeovers": [],
        "working_time": 40,
        "shared_pallets": True,
        "walks": [Walk("X", "W", 1)],
        "walk_time": 1,
    },
}
HARMLESS = {
    ROUTE: {"name": "Gear", "frozen": True, "home": 0},
    PLAN: {"name": "Hall 2", "unit": "min", "clock_notation": True, "period": "week"},
}


def plan_with(new):
    match new:
        case Alternative():
            return plan_with(replace(STEP, alternatives=[new]))
        case Step():
            return plan_with(replace(ROUTE, steps=[new, ROUTE.steps[1]]))
        case Route():
            return replace(PLAN, routes=[new, PLAN.routes[1]])
        case Resource():
            return replace(PLAN, resources=[new])
        case Changeover():
            return replace(PLAN, changeovers=[new])
    return new


@pytest.mark.parametrize("part", MATTERS, ids=lambda part: type(part).__name__)
def test_every_field_matters_or_is_known_not_to(part):
    harmless = HARMLESS.get(part, {})
    assert {*MATTERS[part], *harmless} == {field.name for field in fields(part)}
    for name, value in MATTERS[part].items():
        plan = plan_with(replace(part, **{name: value}))
        assert result_after_edit(SOLVED, plan) is None, name
        assert result_after_edit(REFUTED, plan) is None, name
    for name, value in harmless.items():
        plan = plan_with(replace(part, **{name: value}))
        assert result_after_edit(SOLVED, plan).plan is plan, name


@pytest.mark.parametrize("part", MATTERS, ids=lambda part: type(part).__name__)
def test_a_field_that_is_added_later_matters_by_itself(part):
    @dataclass(frozen=True, kw_only=True)
    class Extended(type(part)):
        added: int

    values = {field.name: getattr(part, field.name) for field in fields(part)}
    before, same, other = (plan_with(Extended(**values, added=added)) for added in (1, 1, 2))
    result = replace(SOLVED, plan=before)
    assert result_after_edit(result, same).schedule == SOLVED.schedule
    assert result_after_edit(result, other) is None


def test_new_names_and_order_keep_the_proof():
    plan = edits.move_routes(edits.rename_resources(PLAN, {"X": "Z", "Z": "X"}), ["B"], 0)
    kept = result_after_edit(replace(SOLVED, status=Status.OPTIMAL, lower_bound=0), plan)
    assert (kept.status, kept.lower_bound) == (Status.OPTIMAL, 0)
    firsts = [(r.name, r.steps[0].resource, r.steps[0].start) for r in kept.schedule.routes]
    assert firsts == [("B", "Z", 5), ("A", "Z", 0)]


def test_a_refutation_stands_only_while_its_findings_name_the_right_things():
    assert result_after_edit(REFUTED, replace(PLAN, name="Hall 2")).status is Status.INFEASIBLE
    assert result_after_edit(REFUTED, edits.rename_resources(PLAN, {"Y": "Mill"})) is None
