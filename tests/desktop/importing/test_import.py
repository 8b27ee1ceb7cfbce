"""Spreadsheets into the window through the preview, and out of it again."""

from fractions import Fraction

import pytest
import xlsxwriter
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QAbstractButton, QCheckBox, QComboBox, QTableView

from taktplan.files import read_project
from taktplan.files.sheets.workbook import Workbook
from taktplan.files.tables.columns import Column
from taktplan.model import Changeover, Goal, Options, Project, Unit
from taktplan.solve import solve, verify
from taktplan_desktop.importing.wording import COLUMNS
from taktplan_desktop.look.icons import icon
from tests.core.files.samples import edited, xlsx
from tests.plans import example, timetable

SHOP = "Parts in a shop"
TRAINS = Project(example("three-trains"), Options(Goal.NO_WAIT))


@pytest.fixture(autouse=True)
def _no_solving(planner):
    planner.menu("Plan", "Solve small plans")


@pytest.fixture
def preview(planner, tmp_path):
    """Open a file with this content, do something in its preview, and click a button."""

    def run(content, look, button=SHOP):
        path = tmp_path / "routes.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        with planner.answering(lambda _: (look(), planner.click(button))):
            planner.bench.project_files.open(path)

    return run


def choose(planner, name, text):
    planner.choose(name, text)
    planner.wait_until(lambda: not planner.bench.tasks.running("preview"))


def remarks(planner):
    return [": ".join(row) for row in planner.table("Problems and notes")]


def marked(planner):
    model = planner.find("Cells", QTableView).model()
    cells = (model.index(r, c) for r in range(model.rowCount()) for c in range(model.columnCount()))
    return [(i.row(), i.column()) for i in cells if i.data(Qt.ItemDataRole.DecorationRole)]


def steps(planner):
    routes = planner.document.plan.routes
    return [(route.name, step.resource, step.time) for route in routes for step in route.steps]


def test_every_column_has_a_title():
    assert list(COLUMNS) == list(Column)


def test_what_was_assumed_is_told_without_the_command_lines_advice(planner, preview):
    def look():
        told = "\n".join(remarks(planner))
        assert "Row 1: Everything above row 2 is taken for a title" in told
        assert 'Left out: column E ("Note")' in told
        assert "read as the pieces made in each cycle" in told
        assert "--" not in told
        assert planner.find("Times are in", QComboBox).currentText() == "Minutes"
        choose(planner, "Quantity", "None")

    preview("Hall 2\nPart;Machine;Time [min];Qty;Note\nGear;Lathe;1,5;500;new\n", look)
    assert steps(planner) == [("Gear", "Lathe", Fraction(3, 2))]
    assert planner.document.plan.routes[0].quantity == 1
    assert (planner.document.title, planner.document.path) == ("routes", None)


def test_wrong_cells_are_marked_and_a_mended_file_is_read_again(planner, preview, tmp_path):
    def look():
        assert marked(planner) == [(2, 2), (3, 2)]
        assert remarks(planner)[0].startswith('Cell C3: The time "<b>l2" is not a number.')
        assert not planner.find(SHOP, QAbstractButton).isEnabled()
        planner.click_cell("Problems and notes", 1, 1)
        cell = planner.find("Cells", QTableView).currentIndex()
        assert (cell.row(), cell.column()) == (3, 2)
        assert "&lt;b&gt;l2" in cell.siblingAtRow(2).data(Qt.ItemDataRole.ToolTipRole)
        (tmp_path / "routes.csv").write_text("route,resource,time\nA,X,12\n")
        planner.click("Read again")
        planner.wait_for("1 route, 1 step and 1 resource")

    preview("route,resource,time\nA,X,2\nA,Y,<b>l2\nA,Z,\n", look)
    assert steps(planner) == [("A", "X", 12)]


def test_a_file_that_vanishes_under_the_preview_is_a_problem(planner, preview, tmp_path):
    def look():
        (tmp_path / "routes.csv").unlink()
        planner.click("Read again")
        planner.wait_for("One problem")
        assert "there is no such file" in remarks(planner)[0]

    preview("route,resource,time\nA,X,2\n", look, "Cancel")
    assert not planner.document.is_open


def test_unknown_headings_are_mapped_by_hand(planner, preview):
    def look():
        assert "There is no column for the resource or the time." in remarks(planner)[0]
        choose(planner, "Resource", "B: Wo")
        choose(planner, "Time", "D: Ist")
        planner.click("More columns")
        choose(planner, "Max", "C: Soll")

    preview("Teil,Wo,Soll,Ist\nGear,Lathe,5,4\n", look)
    assert steps(planner) == [("Gear", "Lathe", 4)]
    assert planner.document.plan.routes[0].steps[0].max == 5


def test_two_columns_without_headings_can_change_places(planner, preview):
    def look():
        choose(planner, "Route", "B: Gear")
        assert planner.find("Resource", QComboBox).currentText() == "None"
        choose(planner, "Resource", "A: Lathe")

    preview("Lathe,Gear,3\nMill,Gear,4\n", look)
    assert steps(planner) == [("Gear", "Lathe", 3), ("Gear", "Mill", 4)]


def test_the_decimal_mark_and_the_unit_are_chosen(planner, preview):
    def look():
        assert marked(planner) == [(1, 2)]
        choose(planner, "Decimal mark", "Point: 1.5")
        choose(planner, "Times are in", "Seconds")
        assert "are converted" in planner.text()

    preview("route\tresource\ttime [min]\nA\tX\t1.250\n", look)
    assert steps(planner) == [("A", "X", 75)]
    assert planner.document.plan.unit is Unit.SECONDS


def test_a_wrong_encoding_is_marked_and_another_can_be_chosen(planner, preview):
    def look():
        choose(planner, "Encoding", "UTF-8")
        assert marked(planner) == [(1, 0)]
        choose(planner, "Encoding", "Central European (1250)")

    preview("route,resource,time\nWałek,X,1\n".encode("windows-1250"), look)
    assert steps(planner) == [("Wałek", "X", 1)]


def test_one_bad_byte_leads_to_its_cell(planner, preview):
    def look():
        assert marked(planner) == [(2, 1)]

    preview("route,resource,time\nŻółć,X,1\n".encode() + b"A,Y\xff,2\n", look, "Cancel")


def test_one_of_several_instances_is_chosen_like_a_sheet(planner, preview):
    def look():
        assert remarks(planner)[0].endswith('"one", "two". Choose one under "Sheet".')
        choose(planner, "Sheet", "two")

    preview("instance one\n1 2\n0 3 1 2\ninstance two\n1 2\n1 5 0 1\n", look)
    assert steps(planner) == [("J1", "M1", 5), ("J1", "M0", 1)]


def test_one_of_several_sheets_must_be_chosen(planner, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "year.xlsx") as book:
        for time, month in enumerate(("May", "June"), 1):
            sheet = book.add_worksheet(month)
            sheet.write_row(0, 0, ["route", "resource", "time"])
            sheet.write_row(1, 0, ["A", "X", time])

    def look(_):
        assert planner.find("Sheet", QComboBox).currentIndex() == -1
        assert remarks(planner)[0].endswith('all hold routes. Choose one under "Sheet".')
        choose(planner, "Sheet", "June")
        planner.click(SHOP)

    planner.open(tmp_path / "year.xlsx", look)
    assert steps(planner) == [("A", "X", 2)]


@pytest.mark.parametrize("has_plan", [False, True])
def test_pasted_cells_with_headings_go_through_the_preview(planner, has_plan):
    if has_plan:
        planner.begin_with(TRAINS, automatic=True)
        planner.click_cell("Steps", 0)
    QGuiApplication.clipboard().setText("Part\tMachine\tTime\r\nGear\tLathe\t3\r\n")
    with planner.answering(SHOP):
        planner.press("Ctrl+V")
    planner.wait_until(lambda: steps(planner) == [("Gear", "Lathe", 3)])
    assert planner.window.isWindowModified()


def test_an_empty_clipboard_is_explained(planner):
    QGuiApplication.clipboard().clear()
    with planner.answering("OK") as said:
        planner.menu("File", "Import copied cells")
    assert "There are no cells on the clipboard." in said[0]


def test_the_template_is_saved_and_imports(planner, tmp_path):
    with planner.answering(planner.file_name(tmp_path / "blank")):
        planner.menu("File", "Spreadsheet template")
    planner.wait_for("The template is in blank.xlsx.")
    planner.open(tmp_path / "blank.xlsx", "Vehicles in loops")
    assert [route.name for route in planner.document.plan.routes] == ["Train 1", "Train 2"]


def test_hidden_rows_can_be_left_out(planner, preview):
    def look():
        assert 'row 2 is hidden, but is read. To go without, untick "Read' in remarks(planner)[0]
        planner.click("Read hidden rows")
        planner.wait_until(lambda: not planner.bench.tasks.running("preview"))

    content = xlsx(Routes=[["route", "resource", "time"], ["A", "Saw", 1], ["A", "Mill", 2]])
    sheet = "xl/worksheets/sheet1.xml"
    preview(edited(content, sheet, b'<row r="2"', b'<row r="2" hidden="1"'), look)
    assert steps(planner) == [("A", "Mill", 2)]


def test_changeovers_come_with_a_workbook_or_from_a_file_of_their_own(planner, preview, tmp_path):
    def look():
        assert remarks(planner)[0].startswith("Changeovers, Cell C1: The plan has no part or")
        assert marked(planner) == []
        planner.click("Read changeovers")
        planner.wait_until(lambda: not planner.bench.tasks.running("preview"))

    routes = [["route", "resource", "time"], ["A", "Mill", 1], ["B", "Mill", 1]]
    preview(xlsx(Routes=routes, Changeovers=[["from/to", "A", "C"], ["A", "", 2]]), look)
    (tmp_path / "setups.csv").write_text("Mill,A,B\nA,,2\n")
    with planner.answering(planner.file_name(tmp_path / "setups.csv")):
        planner.menu("File", "Import changeovers")
    planner.wait_for("Changeovers read from setups.csv: 1.")
    assert planner.document.plan.changeovers == (Changeover("A", "B", 2, resource="Mill"),)
    planner.press("Ctrl+Z")
    assert planner.document.plan.changeovers == ()


def export(planner, path, file_type="Excel workbook (*.xlsx)"):
    def answer(dialog):
        dialog.selectNameFilter(file_type)
        planner.file_name(path)(dialog)

    with planner.answering(answer):
        planner.press("Ctrl+E")


@pytest.fixture
def solved(planner):
    result = verify(TRAINS.plan, timetable(TRAINS.plan, [1, 0, 0]), TRAINS.options)
    assert planner.bench.project_files.adopt(TRAINS, result)


@pytest.mark.usefixtures("solved")
def test_an_export_holds_timetables_only_while_they_are_current(planner, tmp_path):
    export(planner, tmp_path / "now")
    planner.wait_for("The plan and its timetables are in now.xlsx.")
    sheets = Workbook((tmp_path / "now.xlsx").read_bytes()).sheets
    assert sheets == ("Routes", "By route", "By resource")

    planner.click_cell("Steps", 1, 1)
    planner.type("7\n")
    export(planner, tmp_path / "later")
    planner.wait_for("Solve it first to export timetables too.")
    assert Workbook((tmp_path / "later.xlsx").read_bytes()).sheets == ("Routes",)
    assert read_project(tmp_path / "later.xlsx").plan.routes == planner.document.plan.routes


@pytest.mark.usefixtures("solved")
def test_csv_is_exported_with_semicolons(planner, tmp_path):
    export(planner, tmp_path / "plan", "CSV with semicolons and decimal commas (*.csv)")
    planner.wait_for("plan.csv, plan-by-route.csv, plan-by-resource.csv")
    assert (tmp_path / "plan.csv").read_text("utf-8-sig").startswith("route;resource;time")


def test_a_plan_that_no_table_can_hold_is_not_exported(planner, tmp_path):
    planner.menu("File", "New shop plan")
    with planner.answering(planner.file_name(tmp_path / "plan"), "OK") as said:
        planner.press("Ctrl+E")
    assert "Complete the plan." in said[1]
    assert not (tmp_path / "plan.xlsx").exists()


def test_a_table_with_demand_and_working_time_opens_to_meet_the_demand(planner, preview):
    table = "Part,Machine,Time [min],Need,Working time\nGear,Lathe,2,90,5 x 8 h\n"

    def look():
        planner.find("More columns", QCheckBox).setChecked(True)
        choose(planner, "Demand", "D: Need")

    preview(table, look)
    plan = planner.document.plan
    assert (plan.routes[0].demand, plan.working_time) == (90, 2400)
    assert planner.document.options.goal is Goal.MEET_DEMAND


def test_operators_and_walks_come_with_a_workbook(planner, preview):
    routes = [["part", "machine", "time", "Bediener"], ["Hub", "Saw", 2, "A"], ["Hub", "Mill", 3]]
    content = xlsx(Routes=routes, Walks=[["from", "to", "time"], ["Saw", "Mill", 1]])
    preview(content, lambda: None)
    plan = planner.bench.document.plan
    assert (plan.operator_names, plan.walk("A", "Mill", "Saw")) == (("A",), 1)


def test_loops_open_without_a_step_of_no_time(planner, preview):
    told = []
    table = "train,stop,time\nT,Depot,2\nT,Gate,0"
    preview(table, lambda: told.extend(remarks(planner)), "Vehicles in loops")
    assert told[0].startswith("Cell C3: Here and below, 0 is a step of no time.")
    assert planner.bench.document.plan.resource_names == ("Depot",)


def test_warnings_come_first_and_stand_out(planner, preview):
    rows = [["Hall 2"], ["part", "machine", "time", "Extra time"], *[["Hub", "Saw", 2, 5]] * 2]
    sheet = "xl/worksheets/sheet1.xml"
    content = edited(xlsx(Routes=rows, Old=[["x"]]), sheet, b'<row r="4"', b'<row r="4" hidden="1"')

    def look():
        planner.wait_for("Check the 2 warnings below.")
        told = remarks(planner)
        assert told[0].startswith("Row 4: Warning: row 4 is hidden")
        assert told[1].startswith('Cell D2: Warning: column D ("Extra time") looks like times')
        model = planner.find("Problems and notes", QTableView).model()
        first = [model.index(n, 0) for n in range(3)]
        icons = [i.data(Qt.ItemDataRole.DecorationRole).cacheKey() for i in first]
        assert icons == [icon(name).cacheKey() for name in ("warning", "warning", "note")]
        assert [bool(i.data(Qt.ItemDataRole.BackgroundRole)) for i in first] == [True, True, False]
        assert marked(planner) == [(1, 3), (3, 0)]

    preview(content, look)


@pytest.mark.parametrize(
    ("step", "store"), [("0.1 min", Fraction("3.1")), ("1 s", Fraction(47, 15))]
)
def test_rounded_times_solve_as_loops(planner, preview, step, store):
    def look():
        choose(planner, "Round times to", step)
        assert "rounded to the nearest time step" in remarks(planner)[0]

    table = "train,stop,time [min]\nA,Store,3.14159265358979\nA,Hall,6.85840734641021\n"
    preview(table + "B,Store,1.4142135623731\nB,Yard,8.5857864376269", look, "Vehicles in loops")
    assert steps(planner)[:2] == [("A", "Store", store), ("A", "Hall", 10 - store)]
    plan = planner.document.plan
    schedule = solve(plan, Options(Goal.NO_WAIT)).schedule
    assert [route.cycle_time for route in schedule.routes] == [10, 10]
