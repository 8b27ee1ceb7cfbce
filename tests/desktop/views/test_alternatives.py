"""Other schedules for the same plan: counted, listed, clicked, kept and compared."""

from dataclasses import replace
from fractions import Fraction

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QTableView

from taktplan.model import Goal, Options, Project, Step, Unit
from taktplan.model.answers.loop_answers import Listing
from taktplan.solve import verify, verify_order
from taktplan_desktop.services.examples import EXAMPLES
from taktplan_desktop.views.alternatives import kept_edits, timetables
from taktplan_desktop.wording.key_figures import big_text
from tests.desktop.planner import LEFT, PLAIN
from tests.plans import plan_of, timetable

NO_WAIT = Options(Goal.NO_WAIT, threads=1)
# Blue may enter the aisle 2 to 7 after Red: 6 types, each in 10 positions of the lap.
TRAINS = plan_of(Red=[("Aisle", 2), ("Depot", 8)], Blue=[("Aisle", 3), ("Yard", 7)])
# One pallet is away for 3 + 4; with two, the mill's 4 is the limit.
GEAR = replace(plan_of(Gear=[("Lathe", 3), ("Mill", 4)]), unit=Unit.MINUTES)


def settle(planner):
    QApplication.processEvents()
    planner.wait_until(lambda: not planner.bench.tasks.running())


def begin(planner, project, result=None):
    if planner.document.is_open:
        planner.document.open(project, None, None)
    else:
        planner.begin_with(project)
    if result:
        planner.document.show(result, worth_saving=False)
    planner.tab("Alternatives")
    settle(planner)


def trains_at(starts, plan=TRAINS):
    return verify(plan, timetable(plan, starts), NO_WAIT)


def starts(planner):
    return [route.steps[0].start for route in planner.document.result.schedule.routes]


def marked(planner, name):
    return [index.row() for index in planner.find(name, QTableView).selectionModel().selectedRows()]


def naming(planner, name, verb):
    def answer(_):
        planner.fill("Name of the schedule", name)
        planner.click(verb)

    return planner.answering(answer)


def keep(planner, name):
    with naming(planner, name, "Keep"):
        planner.click("Keep this schedule")


@pytest.fixture
def trains(planner):
    begin(planner, Project(TRAINS, NO_WAIT), trains_at([0, 4]))
    return planner


def test_timetables_are_counted_and_paged_however_many(planner):
    [seven] = [example for example in EXAMPLES if example.file == "seven-processes"]
    begin(planner, seven.project())
    tiles = "Different spacings", "Different timetables", "All choices of starts"
    counts = [planner.find(name, QAbstractButton) for name in tiles]
    assert [planner.text(tile).split("\n")[1] for tile in counts] == ["12", "36", "2,592"]
    assert len(planner.table("Timetables")) == 12
    planner.click("All choices of starts")
    settle(planner)
    planner.click("Next page")
    settle(planner)
    assert "51 to 100 of 2,592" in planner.text()
    planner.fill("Go to No.", "9" * 30)
    planner.press("Return")
    settle(planner)
    assert [row[0] for row in planner.table("Timetables")] == ["2,592"]
    assert not planner.find("Next page", QAbstractButton).isEnabled()

    plan = plan_of(**{f"T{n}": [(f"A{n}", 500), (f"B{n}", 500)] for n in range(7)})
    begin(planner, Project(plan, NO_WAIT))
    planner.click("All choices of starts")
    settle(planner)
    assert f"50 out of {big_text(1000**7)}" in planner.text()
    assert planner.table("Timetables")[-1][0].endswith("10²⁰")
    planner.fill("Go to No.", str(1000**7))
    planner.press("Return")
    settle(planner)
    planner.click_cell("Timetables", 0)
    assert len(planner.table("Timetables")) == 1
    assert len(starts(planner)) == 7


def test_a_click_or_a_key_shows_a_timetable_until_the_plan_changes(trains):
    rows = trains.table("Timetables")
    assert sorted((int(blue) - int(red)) % 10 for _, _, red, blue in rows) == [2, 3, 4, 5, 6, 7]
    trains.click_cell("Timetables", 0)
    assert starts(trains) == [int(start) for start in rows[0][2:]]
    assert f"Tightest gap {rows[0][1]}." in trains.text()
    trains.press("Down")
    assert starts(trains) == [int(start) for start in rows[1][2:]]
    assert not trains.bench.tasks.running("count")
    trains.press("Ctrl+Z")
    assert marked(trains, "Timetables") == [0]
    trains.press("Ctrl+Z")
    assert starts(trains) == [0, 4]

    crowded = plan_of(Red=[("Aisle", 8), ("Depot", 2)], Blue=[("Aisle", 3), ("Yard", 7)])
    table = trains.find("Timetables", QTableView)
    trains.document.edit_plan("Edit", crowded)
    assert not table.isVisible()
    trains.wait_for("No timetable works with these times.")
    assert not trains.find("Keep this schedule", QAbstractButton).isEnabled()
    trains.click("Other times")
    assert "Give some steps a min or a max" in trains.text()


def test_a_count_is_never_rounded_up():
    assert big_text(199 * 10**5000) == "1.9 \N{MULTIPLICATION SIGN} 10⁵⁰⁰²"


def test_choices_of_times_come_cheapest_first_and_are_then_counted(planner):
    # With a lap of 9, 11 or 12, Red and Blue share no beat that has room for 2 + 3.
    red = replace(TRAINS.routes[0], steps=(Step("Aisle", 2), Step("Depot", 7, min=7, max=13)))
    begin(planner, Project(replace(TRAINS, routes=(red, TRAINS.routes[1])), NO_WAIT))
    planner.click("Other times")
    settle(planner)
    assert planner.table("Choices of times") == [
        ["1", "10", "Red +1 at Depot"],
        ["6", "30", "Red +6 at Depot"],
    ]
    planner.click_cell("Choices of times", 1)
    assert "Repeats every 30." in planner.text()
    planner.click("Other starts")
    settle(planner)
    assert "with the times as fitted" in planner.text()
    assert len(planner.table("Timetables")) == 1


def test_a_dot_of_the_pallet_curve_becomes_the_schedule_and_the_goal(planner):
    options = Options(Goal.BATCH_CYCLE, threads=1, time_limit=7)
    begin(planner, Project(GEAR, options))
    rows = [["1", "7 min", "8.57", "Proved"], ["2", "4 min", "15.00", "Proved"]]
    assert planner.table("Pallet curve") == rows
    plot = planner.find("Cycle time against pallets")
    plot.repaint()
    dot = plot.dot(planner.find("Pallet curve", QTableView).items[0])
    QTest.mouseClick(plot, LEFT, PLAIN, dot.toPoint())
    assert "Repeats every 7 min with 1 pallet." in planner.text()
    assert planner.document.options == replace(options, goal=Goal.PALLET_CYCLE, pallets=1)
    assert marked(planner, "Pallet curve") == [0]
    planner.press("Ctrl+Z")
    assert planner.document.options == options


def test_a_shops_output_and_load_are_in_the_timetable_tab(planner):
    options = Options(Goal.BATCH_CYCLE)
    planner.begin_with(Project(GEAR, options))
    planner.document.show(verify_order(GEAR, [[1], [2]], options))
    planner.tab("Timetable")
    planner.click("Output and load")
    assert planner.table("Output") == [["Gear", "15.00", "1", "2", "7 min"]]
    assert planner.table("Load") == [
        ["Mill", "4 min", "0 min", "100%"],
        ["Lathe", "3 min", "1 min", "75%"],
    ]
    planner.click_cell("Load", 1)
    planner.press("Ctrl+C")
    assert planner.document.selection.resources == ("Lathe",)
    assert QApplication.clipboard().text().endswith("Lathe\t3 min\t1 min\t75%\n")
    planner.document.edit_options("Goal", NO_WAIT)
    assert "once the plan is solved" in planner.text()


def test_schedules_are_kept_compared_renamed_and_removed(trains):
    keep(trains, "Roomy <b>")
    trains.document.show(trains_at([0, 2]))
    trains.click("Kept (1)")
    settle(trains)
    rows = [[row[0], row[3]] for row in trains.table("Kept schedules")]
    assert rows == [["Current schedule", "0"], ["Roomy <b>", "2"]]
    left, right = trains.find("Left chart"), trains.find("Right chart")
    assert [chart.bars.stays[2].step.start for chart in (left, right)] == [2, 4]
    left.setFocus()
    trains.press("+")
    assert right.frame.right == pytest.approx(left.frame.right)
    assert right.frame.right < 10
    trains.click("Make current")
    assert starts(trains) == [0, 4]
    with naming(trains, "Monday", "Rename"):
        trains.click("Rename")
    assert trains.table("Kept schedules")[1][0] == "Monday"
    trains.click_cell("Kept schedules", 1)
    trains.press("Del")
    assert "Keep a schedule under a name" in trains.text()
    trains.press("Ctrl+Z")
    assert [saved.name for saved in trains.document.project.schedules] == ["Monday"]


def test_a_kept_schedule_has_its_own_name_and_plan_even_after_saving(trains, tmp_path):
    def try_names(_):
        for name in " ", " Monday ":
            trains.fill("Name of the schedule", name)
            assert not trains.find("Keep", QAbstractButton).isEnabled()
        trains.click("Cancel")

    keep(trains, "Monday")
    with trains.answering(try_names):
        trains.click("Keep this schedule")
    assert len(trains.document.project.schedules) == 1

    slower = plan_of(Red=[("Aisle", 2), ("Depot", 18)], Blue=[("Aisle", 3), ("Yard", 7)])
    trains.document.edit_plan("Edit", slower)
    with trains.answering(trains.file_name(tmp_path / "trains.takt")):
        trains.press("Ctrl+S")
    settle(trains)
    trains.open(tmp_path / "trains.takt")
    trains.tab("Alternatives")
    trains.click("Kept (1)")
    settle(trains)
    assert trains.table("Kept schedules")[0][-1] == "For an earlier plan"
    trains.click("Go back to its plan")
    assert trains.document.plan.routes == TRAINS.routes
    assert starts(trains) == [0, 4]

    trains.press("Ctrl+S")
    trains.open(tmp_path / "trains.takt")
    trains.tab("Alternatives")
    trains.click("Kept (1)")
    settle(trains)
    trains.click("Remove")
    assert kept_edits.kept(trains.document.project) == []


def test_a_count_that_was_cut_short_can_be_made_again(planner, monkeypatch):
    def cut_short(*question, **settings):
        return replace(count(*question, **settings), lower_bounds=frozenset(Listing))

    count = timetables.count_timetables
    with monkeypatch.context() as hurried:
        hurried.setattr(timetables, "count_timetables", cut_short)
        begin(planner, Project(TRAINS, NO_WAIT), trains_at([0, 4]))
        settle(planner)
    assert "at least 6" in planner.text()
    planner.click("Count again")
    settle(planner)
    assert "at least" not in planner.text()


def test_a_kept_schedule_that_fails_the_check_is_not_shown(planner):
    clashing = replace(trains_at([0, 4]), schedule=timetable(TRAINS, [0, Fraction(1)]))
    begin(planner, kept_edits.keep(Project(TRAINS, NO_WAIT), clashing, "Edited by hand"))
    planner.click("Kept (1)")
    settle(planner)
    assert planner.table("Kept schedules") == [["Edited by hand", "Fails the check"]]
    assert "breaks the rules of its plan" in planner.text()
    assert not planner.find("Make current", QAbstractButton).isEnabled()
