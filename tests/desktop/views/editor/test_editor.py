"""The route editor, worked like a spreadsheet."""

from fractions import Fraction

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication, QSplitterHandle, QTableView

from taktplan.model import Goal, Kind, Method, Options, Project, Resource, Step, Times, Unit, Window
from taktplan_desktop.views.editor.resource_sheet import ResourceSheet
from taktplan_desktop.views.editor.step_sheet import StepSheet
from taktplan_desktop.wording.values import clipboard_rows
from tests.plans import plan_of

SHIFT = Qt.KeyboardModifier.ShiftModifier
PLAN = plan_of(
    Red=[("Aisle", 2), ("Crossing", 1), ("Depot", 9)],
    Blue=[("Crossing", 3), ("Press", 9)],
)


@pytest.fixture
def editing(planner):
    planner.begin_with(Project(PLAN, Options(Goal.NO_WAIT)))
    return planner


def names(planner, table):
    return [row[0] for row in planner.table(table)[:-1]]


def steps(planner, route=0):
    return planner.document.plan.routes[route].steps


def test_from_an_empty_window_to_a_timetable_for_three_trains_by_keyboard(planner):
    planner.menu("File", "New loops plan")
    planner.type("Aisle\n20\nDepot 1\n1:40\n")
    for number in 2, 3:
        planner.click_cell("Routes", number - 1)
        planner.type(f"Train {number}\n")
        planner.type(f"aisle\t30\tDepot {number}\t1,5 min\n")
    planner.wait_for("Repeats every 120 s.")
    assert planner.table("Steps")[:-1] == [["Aisle", "30", "30"], ["Depot 3", "90", "120"]]
    planner.tab("Timetable")
    assert [row[:2] for row in planner.table("Timetable")][-1] == ["Train 3", "Depot 3"]


def test_a_resource_is_picked_after_a_few_letters(editing):
    editing.click_cell("Steps", 3)
    editing.type("pre")
    editing.press("Down")
    editing.type("\n4\n")
    assert steps(editing)[3] == Step("Press", 4)


def test_a_name_is_not_completed_unasked(editing):
    editing.click_cell("Steps", 3)
    editing.type("Cross\n4\n")
    assert steps(editing)[3] == Step("Cross", 4)


def test_a_bad_time_is_marked_in_its_cell_until_it_is_mended(editing):
    editing.click_cell("Steps", 0, 1)
    editing.type("l2\n")
    cell = editing.find("Steps", QTableView).currentIndex()
    assert (cell.row(), cell.column(), cell.data()) == (0, 1, "l2")
    assert cell.data(Qt.ItemDataRole.BackgroundRole) is not None
    assert '"l2" is not a number' in editing.text()
    assert editing.document.plan is PLAN
    editing.type("12\n")
    assert "is not a number" not in editing.text()
    assert steps(editing)[0].time == 12


def test_escape_takes_back_a_refused_name(editing):
    editing.click_cell("Routes", 1)
    editing.type("Red\n")
    assert 'Two routes are called "Red"' in editing.text()
    editing.keep_searching()
    editing.press("Esc")
    assert names(editing, "Routes") == ["Red", "Blue"]
    editing.press("Esc")
    editing.wait_until(lambda: not editing.bench.solving.running)


def test_a_range_and_a_window_are_details_and_leave_a_mark_while_used(editing):
    editing.click_cell("Steps", 2)
    editing.click("Times")
    editing.fill("Min", "5")
    editing.type("\t20\t3-4\n")
    assert steps(editing)[2] == Step("Depot", 9, min=5, max=20, window=Window(3, 4))
    assert editing.table("Steps")[2] == ["Depot", "9", "12", ""]
    editing.press(*["Ctrl+Z"] * 3)
    assert editing.table("Steps")[2] == ["Depot", "9", "12"]


def test_a_time_beyond_its_max_is_taken_once_the_max_is_raised(editing):
    QApplication.clipboard().setText("Aisle\t2\t1\t3")
    editing.click_cell("Steps", 0)
    editing.press("Ctrl+V")
    editing.click_cell("Steps", 0, 1)
    editing.type("8\n")
    assert "The max 3 is below the time 8." in editing.text()
    editing.fill("Max", "10")
    editing.type("\n")
    assert steps(editing)[0] == Step("Aisle", 8, min=1, max=10)


def test_a_route_takes_vehicles_a_pin_and_a_cycle_time(editing):
    editing.click_cell("Routes", 0)
    editing.click("Vehicles and home")
    editing.fill("Vehicles", "2")
    editing.type("\t\t\t \t0\t12\n")
    red = editing.document.plan.routes[0]
    assert (red.vehicles, red.start, red.cycle_time) == (2, 0, 12)


def test_cells_from_excel_are_pasted_as_one_undo_step(editing):
    QApplication.clipboard().setText("Resource\tTime\r\nOven <A>\t1,5\r\npress\t4\r\n")
    editing.click_cell("Steps", 3)
    editing.press("Ctrl+V")
    assert steps(editing)[3:] == (Step("Oven <A>", Fraction(3, 2)), Step("Press", 4))
    editing.press("Ctrl+Z")
    assert editing.document.plan is PLAN


def test_a_paste_with_a_bad_row_changes_nothing(editing):
    QApplication.clipboard().setText("Oven\t3\nSaw\tsoon\n")
    editing.click_cell("Steps", 0)
    editing.press("Ctrl+V")
    assert 'Nothing was pasted. Row 2: "soon"' in editing.text()
    assert editing.document.plan is PLAN


def test_steps_are_cut_from_one_route_and_pasted_into_another(editing):
    editing.click_cell("Steps", 0, 0)
    editing.click_cell("Steps", 1, 1, modifier=SHIFT)
    editing.press("Ctrl+X")
    assert QApplication.clipboard().text() == "Aisle\t2\nCrossing\t1\n"
    assert names(editing, "Steps") == ["Depot"]
    editing.click_cell("Routes", 1)
    editing.click_cell("Steps", 2)
    editing.press("Ctrl+V")
    assert names(editing, "Steps") == ["Crossing", "Press", "Aisle", "Crossing"]

    editing.click_cell("Steps", 1)
    editing.press("Ctrl+X")
    assert QApplication.clipboard().text() == "Press\t9\n"
    editing.click_cell("Routes", 1)
    editing.press("Ctrl+X")
    assert names(editing, "Routes") == ["Red", "Blue"]
    assert "the route stays" in editing.text()


def test_empty_rows_of_a_paste_keep_the_others_in_place():
    def pasted(plan, row, column, text):
        return StepSheet(plan, Kind.LOOPS, plan.routes[0]).paste(row, column, clipboard_rows(text))

    full = pasted(PLAN, 0, 3, "20\n21\n22\n")
    sparse = pasted(full, 0, 3, "30\r\n\r\n32\r\n\r\n")
    assert [step.max for step in sparse.routes[0].steps] == [30, None, 32]
    longer = pasted(PLAN, 2, 0, "\t\npress\t1\n\nSaw\t2\n").routes[0].steps
    assert longer[2:] == (Step("Depot", 9), Step("Press", 1), Step("Saw", 2))


@pytest.mark.parametrize(
    ("row", "expected"), [(1, ("Lathe",)), (0, ("lathe", "Lathe 2"))], ids=["another's", "its own"]
)
def test_a_resource_merges_with_another_spelling_but_may_change_its_own(row, expected):
    sheet = ResourceSheet(plan_of(Gear=[("Lathe", 1), ("Lathe 2", 1)]), Kind.SHOP)
    assert sheet.write(row, {sheet.columns[0]: "lathe"}).resource_names == expected


def test_steps_are_reordered_by_dragging_or_by_keys(editing):
    header = editing.find("Steps", QTableView).verticalHeader()
    height = header.sectionSize(0)
    editing.drag(header.viewport(), QPoint(8, height // 2), QPoint(8, 3 * height - 3))
    assert names(editing, "Steps") == ["Crossing", "Depot", "Aisle"]
    assert [header.visualIndex(row) for row in range(4)] == [0, 1, 2, 3]
    editing.click_cell("Steps", 2)
    editing.press("Alt+Up", "Alt+Up", "Alt+Up")
    assert editing.document.plan == PLAN


def test_a_step_is_inserted_above_the_cursor(editing):
    editing.click_cell("Steps", 1)
    editing.press("Ins")
    editing.type("Gate\n")
    assert names(editing, "Steps") == ["Aisle", "Gate", "Crossing", "Depot"]


def test_a_route_is_duplicated_renamed_and_deleted(editing):
    editing.click_cell("Routes", 0)
    editing.press("Ctrl+D")
    assert "Steps of Red 2" in editing.text()
    editing.type("<i>Green\n")
    assert names(editing, "Routes") == ["Red", "<i>Green", "Blue"]
    assert steps(editing, 1) == steps(editing, 0)
    editing.click_cell("Routes", 1)
    editing.press("Del", "Del", "Del")
    assert "Add a route." in editing.text()
    editing.press(*["Ctrl+Z"] * 5)
    assert editing.document.plan is PLAN
    assert names(editing, "Steps") == ["Aisle", "Crossing", "Depot"]


def test_a_route_that_is_switched_off_has_no_part_in_the_schedule(editing):
    editing.click_cell("Routes", 0, x=10)
    editing.click("Solve")
    editing.wait_for_answer()
    assert [route.name for route in editing.document.result.schedule.routes] == ["Blue"]


def test_a_resource_is_renamed_everywhere_and_keeps_its_gap(editing):
    editing.tab("Resources")
    editing.click_cell("Resources", 1, 1)
    editing.type("2\n")
    editing.click_cell("Resources", 1)
    editing.type("Junction\n")
    assert (steps(editing, 0)[1].resource, steps(editing, 1)[0].resource) == ("Junction",) * 2
    assert editing.document.plan.resources == (Resource("Junction", gap=2),)


def test_a_shop_has_pieces_and_a_pallet_count(editing):
    editing.choose("Goal", "Shop: Shortest cycle with set pallets")
    assert editing.document.options.pallets == 2
    editing.fill("Pallets", "5")
    editing.click_cell("Routes", 1, 1)
    editing.type("3\n")
    assert editing.document.plan.routes[1].quantity == 3
    assert editing.document.options.pallets == 5


def test_plan_settings_are_checked_and_are_one_undo_step(editing):
    def fill_in(dialog):
        editing.choose("Times are in", "Seconds")
        editing.choose("Vehicles trading places", "Allowed (they can pass)")
        editing.choose("Plan with", "Longest times")
        editing.choose("Method", "Exact, for small plans")
        editing.fill("Cycle times in multiples of", "soon")
        editing.click("OK")
        assert '"soon" is not a number' in editing.text(dialog)
        editing.fill("Cycle times in multiples of", "1:00")
        editing.click("OK")

    with editing.answering(fill_in):
        editing.click("Plan settings")
    plan, options = editing.document.plan, editing.document.options
    assert (plan.unit, plan.round_cycle, plan.allow_exchanges) == (Unit.SECONDS, 60, True)
    assert (options.times, options.method) == (Times.MAX, Method.EXACT)
    editing.press("Ctrl+Z")
    assert editing.document.project == Project(PLAN, Options(Goal.NO_WAIT))


def test_an_arriving_result_does_not_disturb_typing(editing):
    editing.click("Solve")
    editing.click_cell("Steps", 2, 1)
    editing.type("2")
    editing.wait_for_answer()
    editing.type("1\n")
    assert steps(editing)[2].time == 21


def test_the_width_of_the_editor_is_remembered(editing):
    before = editing.find("Routes", QTableView).width()
    divider = max(
        editing.window.findChildren(QSplitterHandle),
        key=lambda handle: handle.height() * handle.isVisible(),
    )
    editing.drag(divider, QPoint(2, 50), QPoint(32, 50))
    dragged = editing.find("Routes", QTableView).width()
    editing.restart()
    editing.menu("File", "New loops plan")
    assert before != dragged == editing.find("Routes", QTableView).width()
