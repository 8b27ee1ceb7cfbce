"""A running milk run in the window: releasing it, editing it, and what must never be lost."""

from dataclasses import replace
from datetime import date
from fractions import Fraction

import pytest
from PySide6.QtCore import QDate
from PySide6.QtWidgets import QDateEdit, QTableView

from taktplan.model import Code, Finding, Goal, InputError, Kind, Options, Project, Repair, Unit
from taktplan.model.editing import edits
from taktplan.solve import solve, verify
from taktplan.solve.loops import with_start
from taktplan_desktop.state.adopt_schedule import adopt
from taktplan_desktop.views.alternatives import kept_edits
from taktplan_desktop.views.editor.resource_sheet import ResourceSheet
from taktplan_desktop.views.editor.route_sheet import RouteSheet
from taktplan_desktop.views.editor.step_sheet import StepSheet
from taktplan_desktop.wording import status
from tests.plans import plan_of

LOOPS = Options(Goal.NO_WAIT)
HALL = replace(
    plan_of(Red=[("Store", 10), ("Park 1", 50)], Blue=[("Store", 10), ("Park 2", 50)]),
    unit=Unit.SECONDS,
)
DAY = date(2030, 3, 4)


def release(planner):
    def answer(dialog):
        dialog.findChild(QDateEdit).setDate(QDate(2030, 3, 4))
        planner.click("Release")

    with planner.answering(answer):
        planner.menu("Plan", "Release")


def begin(planner, options=LOOPS):
    planner.begin_with(Project(HALL, options), automatic=True)
    planner.wait_for_answer()
    release(planner)
    return planner.document.release


def column(sheet, field):
    return next(each for each in sheet.columns if each.field == field)


def headings(planner, name):
    table = planner.find(name, QTableView)
    columns = enumerate(table.cells.sheet.columns)
    return [each.title for number, each in columns if not table.isColumnHidden(number)]


def type_into(planner, table, row, number, text):
    planner.click_cell(table, row, number)
    planner.type(text + "\n")
    planner.wait_for_answer()


def test_a_plan_shows_no_rule_that_it_does_not_use(planner):
    planner.begin_with(Project(HALL, LOOPS), automatic=True)
    planner.wait_for_answer()
    assert headings(planner, "Routes") == ["Route", "Total"]
    assert headings(planner, "Steps") == ["Resource", "Time", "Total"]
    assert "Release" not in planner.text()


@pytest.mark.parametrize("goal", [Goal.NO_WAIT, Goal.BATCH_CYCLE])
def test_a_release_is_shown_saved_and_opened(planner, tmp_path, goal):
    first = begin(planner, Options(goal))
    assert (first.number, first.valid_from) == (1, DAY)
    assert planner.document.result.changed == ()
    planner.save_as(tmp_path / "hall.takt")
    planner.restart()
    planner.open(tmp_path / "hall.takt")
    assert planner.document.result.release == first
    assert "Release 1\nfrom 2030-03-04" in planner.text()


def test_an_edit_lists_old_against_new_and_its_undo_keeps_the_release(planner):
    first = begin(planner)
    type_into(planner, "Steps", 1, 1, "110")
    assert planner.document.result.changed == ("Red",)
    planner.tab("Changes")
    rows = planner.table("Changes")
    assert rows[0] == ["Red", "Lap", "60 s", "120 s"]
    assert {row[0] for row in rows} == {"Red"}
    planner.menu("Edit", "Undo")
    assert planner.document.release == first
    assert "Everything runs as in release 1." in planner.text()


def test_the_next_release_keeps_the_one_before(planner):
    first = begin(planner)
    type_into(planner, "Steps", 1, 1, "110")
    release(planner)
    assert planner.document.release.number == 2
    [kept] = [saved for saved in planner.document.to_save().schedules if saved.name]
    assert (kept.name, kept.schedule) == ("Release 1", first.schedule)


def test_a_release_follows_new_names(planner):
    begin(planner)
    type_into(planner, "Routes", 0, 0, "Green")
    planner.tab("Resources")
    type_into(planner, "Resources", 2, 0, "Market")
    result = planner.document.result
    assert result.changed == ()
    green = result.release.schedule.routes[0]
    assert (green.name, green.steps[0].resource) == ("Green", "Market")


def test_another_stop_in_a_step_is_a_change(planner):
    first = begin(planner)
    type_into(planner, "Steps", 1, 0, "Yard")
    assert (planner.document.result.changed, planner.document.release) == (("Red",), first)


def test_a_release_ignores_moved_removed_and_merged_names():
    project = Project(HALL).released(solve(HALL, LOOPS), DAY)
    routes, resources = RouteSheet(HALL, Kind.LOOPS), ResourceSheet(HALL, Kind.LOOPS)
    for plan in routes.move([1], 0), routes.remove([0]), routes.duplicate([0]):
        assert routes.project_with(project, plan).release is project.release
    merged = edits.rename_resources(HALL, {"Park 1": "Park 2"})
    assert resources.project_with(project, merged).release is project.release


@pytest.mark.parametrize("released", [True, False])
def test_one_click_freezes_a_route_and_no_alternative_moves_it(planner, released):
    begin(planner)
    sheet = planner.find("Routes", QTableView).cells.sheet
    planner.click_cell("Routes", 0, sheet.columns.index(column(sheet, "frozen")), x=10)
    if not released:
        project = replace(planner.document.to_save(), release=None)
        planner.document.open(project, None, None)
        planner.click("Solve")
    planner.wait_for_answer()
    held = planner.document.result
    assert [(r.frozen, r.enabled) for r in held.plan.routes] == [(True, True), (False, True)]
    blue = held.schedule.routes[1].steps[0].start
    moved = with_start(replace(held, release=None), "Red", blue + 27)
    assert moved.schedule
    adopt(planner.bench, "", moved)
    assert planner.document.result is held
    planner.wait_for("cannot be taken")


def with_wide_parks():
    routes = [
        replace(r, steps=(replace(r.steps[0], time=30), replace(r.steps[1], time=30, max=200)))
        for r in HALL.routes
    ]
    return Project(replace(HALL, routes=tuple(routes)), LOOPS)


def test_one_click_repairs_a_timetable_without_margin(planner):
    planner.begin_with(with_wide_parks(), automatic=True)
    planner.wait_for_answer()
    tight = planner.document.result
    assert tight.margin == 0
    # The solver offers this repair only if it has the time.
    warning = Finding(Code.NO_MARGIN, repair=Repair(least_gap=Fraction(5)))
    planner.document.show(replace(tight, findings=(warning,)))
    planner.click("Apply")
    planner.wait_for_answer()
    assert planner.document.result.margin >= planner.document.options.least_gap == 5
    assert headings(planner, "Routes") == ["Route", "Total", "Lap"]
    total, lap = planner.table("Routes")[0][1:]
    assert total == "60" != lap


def test_a_click_takes_a_margin_and_the_other_rows_stay(planner):
    planner.begin_with(with_wide_parks(), automatic=True)
    planner.wait_for_answer()
    planner.tab("Alternatives")
    planner.wait_for("More time buys")
    rows, points = planner.table("Margins"), planner.find("Margins", QTableView).items
    planner.click_cell("Margins", len(rows) - 1)
    assert planner.document.result.schedule == points[-1].schedule
    assert planner.document.result.margin > 0
    assert planner.find("Margins", QTableView).items is points


def test_a_home_is_typed_by_name_or_number():
    sheet = RouteSheet(HALL, Kind.LOOPS)
    home = column(sheet, "home")
    assert (sheet.text(0, home), sheet.chosen(0, home)) == ("", "Park 1")
    assert [sheet.write(0, {home: t}).routes[0].home for t in ("park 1", "1", "")] == [1, 0, None]
    with pytest.raises(InputError, match='no stop "Yard"'):
        sheet.write(0, {home: "Yard"})


def test_containers_call_for_the_capacity():
    steps = StepSheet(HALL, Kind.LOOPS, HALL.routes[0])
    plan = steps.write(0, {column(steps, "containers_per_hour"): "7,5"})
    assert plan.routes[0].steps[0].containers_per_hour * 2 == 15
    routes = RouteSheet(plan, Kind.LOOPS)
    assert routes.calls_for(column(routes, "capacity"))


def test_releases_outlast_every_undo_and_redo(planner):
    planner.begin_with(Project(HALL, LOOPS), automatic=True)
    planner.wait_for_answer()
    document = planner.document
    type_into(planner, "Steps", 1, 0, "Yard")
    release(planner)
    first = document.release
    type_into(planner, "Steps", 1, 1, "110")
    release(planner)
    second = document.release
    for index in 0, document.history.count():
        document.history.setIndex(index)
        assert (document.release, document.project.superseded) == (second, first)
        assert [saved.name for saved in kept_edits.kept(document.project)] == ["Release 1"]
        assert document.result.changed == (() if index else ("Red",))
        assert document.modified


def test_a_release_follows_the_undoing_of_earlier_renamings(planner):
    planner.begin_with(Project(HALL, LOOPS), automatic=True)
    planner.wait_for_answer()
    document = planner.document
    type_into(planner, "Routes", 0, 0, "Green")
    planner.tab("Resources")
    type_into(planner, "Resources", 2, 0, "Market")
    release(planner)
    for index, names in (0, ("Red", "Store")), (document.history.count(), ("Green", "Market")):
        document.history.setIndex(index)
        route = document.release.schedule.routes[0]
        assert (route.name, route.steps[0].resource) == names
        assert document.result.changed == ()


def test_a_kept_schedule_keeps_what_was_proved_against_the_release():
    project = Project(HALL).released(solve(HALL, LOOPS), DAY)
    red, blue = HALL.routes
    red = replace(red, steps=(red.steps[0], replace(red.steps[1], time=110)))
    result = solve(replace(HALL, routes=(red, blue)), LOOPS, released=project.release)
    kept = kept_edits.kept(kept_edits.keep(project, result, "Slow"))
    [restored] = kept_edits.restore_all(kept, project.release, lambda: False)
    assert (restored.status.name, restored.changed) == ("OPTIMAL", ("Red",))


def test_another_home_or_load_turns_the_badge():
    first = Project(HALL).released(solve(HALL, LOOPS), DAY).release
    red, blue = HALL.routes
    loaded = replace(red, steps=(replace(red.steps[0], containers_per_hour=60), red.steps[1]))
    for route, icon in (red, "good"), (replace(red, home=0), "warning"), (loaded, "warning"):
        result = verify(replace(HALL, routes=(route, blue)), first.schedule, LOOPS, released=first)
        assert (result.changed, status.of_result(result).icon) == ((), icon)


@pytest.mark.parametrize(
    ("page", "table"), [("Other starts", "Timetables"), ("Other times", "Choices of times")]
)
def test_every_listed_alternative_leaves_a_frozen_route(planner, page, table):
    red, blue = HALL.routes
    blue = replace(blue, frozen=True)
    red, blue = (replace(r, steps=(r.steps[0], replace(r.steps[1], max=70))) for r in (red, blue))
    plan = replace(HALL, routes=(red, blue))
    held = with_start(solve(plan, LOOPS), "Blue", 27)
    planner.begin_with(Project(plan).released(held, DAY), automatic=True)
    planner.wait_for_answer()
    planner.tab("Alternatives")
    planner.click(page)
    planner.wait_for("a frozen route")
    planner.wait_until(lambda: planner.find(table, QTableView).items)
    for entry in planner.find(table, QTableView).items:
        adopt(planner.bench, "", entry.result)
        assert planner.document.result.schedule == entry.result.schedule
        assert planner.document.result.schedule.routes[1].steps[0].start == 27
