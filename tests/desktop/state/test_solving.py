"""Solve, Stop, stale results, findings and faults."""

import random
import re
import threading
from dataclasses import replace
from functools import cache

import pytest
from PySide6.QtWidgets import QTableView

from taktplan.check import faults as check
from taktplan.files import export_plan, save_project
from taktplan.model import Goal, Options, Plan, Project, Route, Status, Step, Unit
from taktplan.model.editing import edits
from taktplan.reports.timetables import timetables
from taktplan.solve import verify
from taktplan.solve.after_edit import result_after_edit
from taktplan_desktop.diagrams.gantt import drawing
from taktplan_desktop.services import faults
from taktplan_desktop.state import solving
from taktplan_desktop.state.selection import Selection
from tests.plans import example, plan_of, timetable

NO_WAIT = Options(Goal.NO_WAIT, threads=1)
TRAINS = Project(example("three-trains"), NO_WAIT)
PAIR = plan_of(A=[("Aisle", 2), ("Home A", 6)], B=[("Aisle", 2), ("Home B", 6)])


@cache
def hard_shop():
    """Too large to prove, so the search runs until it is stopped."""
    dice = random.Random(1)
    routes = [
        Route(f"J{job}", [Step(f"M{m}", dice.randint(1, 99)) for m in dice.sample(range(18), 18)])
        for job in range(18)
    ]
    return Project(Plan(routes), Options(Goal.BATCH_CYCLE, time_limit=3600, threads=1))


def solved(planner, project):
    planner.begin_with(project)
    planner.click("Solve")
    planner.wait_for_answer()
    return planner.document.result


def change_a_time(planner, text):
    planner.click_cell("Steps", 1, 1)
    planner.type(f"{text}\n")


@pytest.fixture
def log_file(tmp_path):
    faults.log_to(tmp_path / "logs" / "taktplan.log")
    yield tmp_path / "logs" / "taktplan.log"
    faults.log.handlers.pop().close()


def test_the_chart_follows_the_search_and_stop_keeps_the_best(planner):
    planner.begin_with(hard_shop())
    planner.click("Solve")
    planner.wait_until(lambda: planner.document.result)
    first = planner.document.result.cycle_time
    planner.wait_until(lambda: planner.find("Gantt chart").bars.period < first)
    assert "Stop keeps the best so far." in planner.text()
    assert re.search(r"Cycle time [~\d.]+ → [~\d.]+", planner.text())
    planner.click("Stop")
    planner.wait_for_answer()
    assert planner.document.result.status is Status.FEASIBLE
    assert planner.document.result.cycle_time < first
    assert not planner.menu_item("Plan", "Stop").isEnabled()

    # A second search that is cut short keeps the better schedule.
    best = planner.document.result.cycle_time
    planner.click("Solve")
    planner.press("Esc")
    planner.wait_for_answer()
    assert planner.document.result.cycle_time <= best


def test_a_schedule_of_the_planners_own_ends_the_search(planner):
    planner.begin_with(hard_shop())
    planner.click("Solve")
    planner.wait_for("Bars can be moved once the search has ended.")
    planner.wait_for("Repeats every")
    own = replace(planner.document.result)
    planner.document.change("Choose", planner.document.project, own)
    assert not planner.bench.solving.running
    assert planner.document.result is own


def test_a_hand_made_schedule_outlives_a_tie_and_new_names_and_comes_back_by_undo(planner):
    document, widest = planner.document, Options(Goal.WIDEST_MARGIN, threads=1)
    planner.begin_with(Project(PAIR, widest))
    # Both gaps are 2 if B enters the aisle 4 after A; no solver would begin A at 1.
    document.show(own := verify(PAIR, timetable(PAIR, [1, 5]), widest))
    planner.click("Solve")
    planner.wait_for_answer()
    assert (document.result.schedule, document.result.status) == (own.schedule, Status.OPTIMAL)

    planner.click_cell("Routes", 0)
    planner.type("Tug\n")
    planner.wait_for_answer()
    assert [(r.name, r.steps[0].start) for r in document.result.schedule.routes] == [
        ("Tug", 1),
        ("B", 5),
    ]
    assert document.result.status is Status.OPTIMAL

    tight = verify(document.plan, timetable(document.plan, [0, 2]), widest)
    document.change("Move R&D", document.project, tight)
    assert planner.menu_item("Edit", "Undo").text().endswith("Move R&&D")
    planner.click("Solve")
    planner.wait_for_answer()
    assert (document.result.margin, document.result.status) == (2, Status.OPTIMAL)
    planner.menu("Edit", "Undo: Solve")
    assert document.result.schedule is tight.schedule


@pytest.mark.parametrize(
    ("edit", "holds"),
    [
        (lambda plan: replace(plan, name="Hall 2", unit=Unit.MINUTES), True),
        (lambda plan: edits.rename_resources(plan, {"Aisle": "Home A", "Home A": "Aisle"}), True),
        (lambda plan: edits.move_routes(plan, ["B"], 0), True),
        (lambda plan: edits.add_route(plan, Route("C", [Step("Aisle", 1)], enabled=False)), True),
        # The old timetable passes the check of each of these, but may no longer be the best.
        (lambda plan: edits.rename_resources(plan, {"Home A": "Aisle"}), False),
        (lambda plan: edits.replace_steps(plan, "B", 0, [Step("Gate", 2)]), False),
        (lambda plan: edits.replace_steps(plan, "B", 0, [Step("Aisle", 2, max=3)]), False),
        (lambda plan: edits.set_gap(plan, "Aisle", 1), False),
        (lambda plan: edits.remove_routes(plan, {"B"}), False),
    ],
)
def test_a_result_is_carried_over_only_to_the_same_question(edit, holds):
    plan = edit(PAIR)
    result = result_after_edit(verify(PAIR, timetable(PAIR, [1, 5]), NO_WAIT), plan)
    assert (result is not None) == holds
    if holds:
        assert result.plan is plan
        assert {r.name: r.steps[0].start for r in result.schedule.routes} == {"A": 1, "B": 5}


def test_export_ends_the_search_and_makes_its_schedule_worth_saving(planner, tmp_path):
    planner.begin_with(TRAINS, automatic=True)
    planner.wait_for_answer()
    assert not planner.document.modified
    planner.keep_searching()
    with planner.answering(planner.file_name(tmp_path / "plan.xlsx")):
        planner.press("Ctrl+E")
    assert not planner.bench.solving.running
    planner.wait_for("The plan and its timetables are in")
    assert planner.document.modified

    save_project(TRAINS, tmp_path / "unsolved.takt")
    planner.open(tmp_path / "unsolved.takt", "Don't save")
    planner.wait_for_answer()
    assert planner.document.modified
    planner.press("Ctrl+S")
    assert not planner.document.modified


def test_a_csv_export_without_timetables_sets_the_earlier_ones_aside(tmp_path):
    tables = timetables(verify(PAIR, timetable(PAIR, [1, 5]), NO_WAIT))
    export_plan(PAIR, tmp_path / "a.csv", tables)
    (tmp_path / "b-by-route.csv").write_text("The planner's own")
    for name in "a.csv", "b.csv":
        export_plan(PAIR, tmp_path / name)
    assert {path.name for path in tmp_path.iterdir()} == {
        *("a.csv", "a-by-route.csv.bak", "a-by-resource.csv.bak"),
        *("b.csv", "b-by-route.csv"),
    }


def test_closing_in_mid_solve_leaves_no_worker_behind(planner):
    planner.begin_with(hard_shop())
    planner.click("Solve")
    planner.wait_for("Repeats every")
    with planner.answering("Don't save"):
        assert planner.window.close()
    assert [t.name for t in threading.enumerate() if t.name.startswith("taktplan")] == []


def test_an_edit_ends_the_search_for_the_old_plan(planner):
    planner.begin_with(hard_shop())
    planner.click("Solve")
    planner.wait_for("Repeats every")
    change_a_time(planner, "500")
    assert not planner.bench.solving.running
    assert "The last answer is out of date." in planner.text()


def test_an_edit_marks_the_schedule_and_undo_brings_it_back(planner):
    result = solved(planner, TRAINS)
    change_a_time(planner, "13")
    assert "Out of date" in planner.text(planner.find("Gantt chart").parent())
    assert planner.find("Gantt chart").marks.faded.all()
    assert not planner.find("Findings", QTableView).isEnabled()
    planner.click("Solve")
    planner.wait_for_answer()
    planner.press("Ctrl+Z")
    assert planner.document.result is result
    assert "Out of date" not in planner.text()


def test_undoing_a_time_limit_keeps_the_schedule_found_since(planner):
    planner.begin_with(TRAINS)
    planner.fill("Time limit", "20")
    planner.press("F5")
    planner.wait_for_answer()
    assert planner.document.result.options.time_limit == 20
    planner.menu("Edit", "Undo: Change time limit")
    assert "Repeats every 36." in planner.text()


def test_a_small_plan_is_solved_again_after_an_edit(planner):
    plan = plan_of(A=[("Aisle", 1), ("Home A", 3)], B=[("Aisle", 1), ("Home B", 3)])
    planner.begin_with(Project(plan, NO_WAIT), automatic=True)
    planner.wait_for("Repeats every 4.")
    change_a_time(planner, "7")
    assert "Repeats every 4." not in planner.text()
    planner.wait_for("Repeats every 8.")


def test_solve_takes_over_from_a_search_that_began_by_itself(planner):
    planner.begin_with(TRAINS, automatic=True)
    planner.click("Solve")
    planner.wait_for_answer()
    assert planner.document.result.options.time_limit == NO_WAIT.time_limit


def test_a_large_plan_waits_for_solve(planner):
    planner.begin_with(hard_shop(), automatic=True)
    assert "Ready. Press Solve." in planner.text()


def test_solving_an_unfinished_plan_says_what_is_missing(planner):
    planner.click("How short can the cycle be?")
    planner.click("Solve")
    planner.wait_for('The route "Part 1" has no steps.')


def test_a_finding_leads_to_its_cell_and_its_bars(planner):
    plan = plan_of(
        A=[("Home A", 4)], B=[("Home B", 3), ("Aisle", 1)], C=[("Home C", 3), ("Aisle", 1)]
    )
    solved(planner, Project(plan, NO_WAIT))
    planner.click_cell("Findings", 0)
    assert "Steps of B" in planner.text() or "Steps of C" in planner.text()
    assert planner.find("Steps", QTableView).currentIndex().data() == "Aisle"
    assert planner.find("Gantt chart").marks.selected.tolist() == [False, False, True, False, True]
    findings = planner.find("Findings", QTableView).selectionModel()
    planner.document.select(Selection(resources=("Home A",)))
    assert not findings.hasSelection()
    planner.document.select(Selection(resources=("Aisle",)))
    assert findings.isRowSelected(0)
    assert planner.document.selection == Selection(resources=("Aisle",))


def test_a_repair_is_applied_with_one_click_and_can_be_undone(planner):
    planner.click("Four processes that clash")
    planner.wait_for_answer()
    assert "no timetable" in planner.text()
    planner.click("Apply", first=True)
    planner.wait_for("Nobody waits.")
    planner.menu("Edit", "Undo: Apply repair")
    assert "no timetable" in planner.text()


def test_a_fault_in_a_worker_is_logged_and_costs_no_work(planner, monkeypatch, log_file):
    planner.bench.tasks.failed.disconnect(planner.surprises.append)
    planner.begin_with(TRAINS)
    change_a_time(planner, "13")
    with monkeypatch.context() as broken:
        broken.setattr(solving, "solve", lambda *_, **__: 1 / 0)
        planner.click("Solve")
        planner.wait_for("Your plan is unharmed")
    assert str(log_file) in planner.text()
    assert "ZeroDivisionError" in log_file.read_text()
    planner.click("Dismiss")
    planner.click("Solve")
    planner.wait_for_answer()
    assert planner.document.result.plan.routes[0].steps[1].time == 13
    assert "unharmed" not in planner.text()


def test_a_fault_in_a_view_is_logged_and_costs_no_work(planner, monkeypatch, log_file, tmp_path):
    solved(planner, TRAINS)
    with monkeypatch.context() as broken, faults.reported_to(planner.bench.report_fault):
        broken.setattr(drawing, "draw_bars", lambda *_: 1 / 0)
        planner.click("Zoom in")
        planner.wait_for("Your plan is unharmed")
    assert "ZeroDivisionError" in log_file.read_text()
    planner.save_as(tmp_path / "rescued.takt")
    assert (tmp_path / "rescued.takt").exists()


@pytest.mark.parametrize("seed", range(2))
def test_random_edits_undos_solves_and_stops_never_show_a_wrong_schedule(planner, seed):
    dice, document = random.Random(seed), planner.document
    planner.begin_with(TRAINS, automatic=True)

    def in_a_cell(act):
        name = dice.choice(["Routes", "Steps", "Steps"])
        if (table := planner.find(name, QTableView)).isEnabled():
            column = dice.randrange(2) if name == "Steps" else 0
            planner.click_cell(name, dice.randrange(table.model().rowCount()), column)
            act()

    texts = "1", "2", "6", "0", "R1", "R2", "x y", "1:30"
    keys = "Del", "Ctrl+D", "Alt+Up", "Alt+Down", "Ins", "Space", "Ctrl+C", "Ctrl+V", "Esc"
    goals = "Loops: Nobody waits", "Shop: Shortest cycle", "Shop: Fewest pallets"
    gestures = (
        lambda: in_a_cell(lambda: planner.type(f"{dice.choice(texts)}\n")),
        lambda: in_a_cell(lambda: planner.press(dice.choice(keys))),
        lambda: planner.press(dice.choice(["Ctrl+Z", "Ctrl+Z", "Ctrl+Y", "F5", "F5", "Esc"])),
        lambda: planner.choose("Goal", dice.choice(goals)),
        lambda: planner.tab(dice.choice(["Schedule", "Timetable"])),
        lambda: planner.qtbot.wait(30),
    )
    for gesture in dice.choices(gestures, weights=(3, 3, 4, 1, 1, 2), k=45):
        gesture()
        if (result := document.result) and result.schedule:
            assert check(document.plan, result.schedule, document.options) == ()
    document.history.setIndex(0)
    assert document.project is TRAINS
    assert [row[0] for row in planner.table("Routes")[:-1]] == ["P1", "P2", "P3"]
