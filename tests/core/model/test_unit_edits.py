"""Converted to another unit, a project means the same."""

from dataclasses import fields, replace
from datetime import date
from fractions import Fraction

import pytest

from taktplan.model import Goal, Options, Plan, Project, Resource, Route, Step, Unit, Window
from taktplan.model.editing.unit_edits import converted
from taktplan.solve import restore, solve
from tests.plans import example

TIMES = "time", "min", "max", "transport", "max_wait", "lot_time", "setup", "load_time"


def test_times_change_and_nothing_else_does():
    times = dict.fromkeys((*TIMES, "unload_time"), 90)
    step = Step("Dock", **times, window=Window(30, 60), containers_per_hour=12)
    fractions = {f.name for f in fields(Step) if isinstance(getattr(step, f.name), Fraction)}
    assert fractions == {*times, "containers_per_hour"}
    plan = Plan([Route("A", [step], capacity=6)], unit="s", resources=[Resource("Dock", gap=6)])
    project = Project(plan, Options(Goal.NO_WAIT, least_gap=3, time_limit=20))
    new = converted(project, Unit.MINUTES)
    window = Window(Fraction(1, 2), 1)
    expected = replace(step, **dict.fromkeys(times, Fraction(3, 2)), window=window)
    assert new.plan.routes == (Route("A", [expected], capacity=6),)
    assert new.plan.resources[0].gap == Fraction(1, 10)
    assert (new.options.least_gap, new.options.time_limit) == (Fraction(1, 20), 20)
    assert new.plan.time_step == Fraction(1, 60)
    assert new.plan.notation.like_a_clock
    assert converted(new, Unit.SECONDS) == project


@pytest.mark.parametrize(
    ("name", "goal"),
    [
        ("three-trains", Goal.NO_WAIT),
        ("three-trains", Goal.WIDEST_MARGIN),
        ("three-parts", Goal.BATCH_CYCLE),
        ("three-parts", Goal.FEWEST_PALLETS),
    ],
)
def test_a_released_schedule_keeps_its_proof(name, goal):
    plan = replace(example(name), unit=Unit.MINUTES)
    result = solve(plan, Options(goal))
    project = Project(plan).released(result, date(2027, 1, 4))
    result = solve(plan, Options(goal), released=project.release)
    new = converted(project.with_result(result), Unit.SECONDS)
    restored = restore(new.current, released=new.release)
    assert restored.status == result.status == "optimal"
    assert (restored.cycle_time, restored.pallets) == (60 * result.cycle_time, result.pallets)
    assert restored.changed == result.changed
