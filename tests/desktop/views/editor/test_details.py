"""The editor's narrow tables, its details pane, and its warning about near names."""

from dataclasses import replace
from fractions import Fraction

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QLineEdit,
    QScrollArea,
    QTableView,
    QToolButton,
    QWidget,
)

from taktplan.model import (
    Alternative,
    Changeover,
    Goal,
    Kind,
    Options,
    Place,
    Plan,
    Project,
    Resource,
    Route,
    Step,
)
from taktplan.model.editing import edits
from taktplan_desktop.services.examples import EXAMPLES
from taktplan_desktop.state.selection import Selection
from taktplan_desktop.views.editor.details import DetailsPane
from taktplan_desktop.views.editor.resource_sheet import ResourceSheet
from taktplan_desktop.views.editor.route_sheet import RouteSheet
from taktplan_desktop.views.editor.step_sheet import StepSheet
from taktplan_desktop.wording.values import clipboard_rows
from taktplan_resources import FOLDER
from tests.plans import plan_of

SHIFT = Qt.KeyboardModifier.ShiftModifier
SHOP = Options(Goal.BATCH_CYCLE)
GEAR = (
    Step("Saw", 2, transport=1, no_buffer=True, max_wait=5),
    Step("Mill", 4, transport=3, max_wait=5),
    Step("Oven", 3),
)
PLAN = Plan((Route("Gear", GEAR), Route("Shaft", (Step("Lathe", 5, operators=("Robot 1",)),))))


@pytest.fixture
def editing(planner):
    planner.begin_with(Project(PLAN, SHOP))
    return planner


def steps(planner, route=0):
    return planner.document.plan.routes[route].steps


def fields(planner):
    QApplication.processEvents()
    pane = planner.window.findChild(DetailsPane)
    controls = (w for w in pane.findChildren(QWidget) if isinstance(w, QLineEdit | QCheckBox))
    return [control.accessibleName() for control in controls if control.isVisible()]


def focus(planner):
    QApplication.processEvents()
    return planner.window.focusWidget().accessibleName()


def test_the_table_marks_what_else_a_step_has(editing):
    table = editing.find("Steps", QTableView)
    marks = [table.model().index(row, table.model().columnCount() - 1) for row in range(3)]
    tip = marks[0].data(Qt.ItemDataRole.ToolTipRole)
    assert "Transport: 1<br>No buffer<br>Max wait: 5" in tip
    pictures = [cell.data(Qt.ItemDataRole.DecorationRole) for cell in marks]
    assert pictures[0].width() > pictures[1].width()
    assert pictures[2] is None
    assert editing.table("Steps")[0] == ["Saw", "2", "3", ""]


@pytest.mark.parametrize("sheet", [StepSheet, RouteSheet, ResourceSheet])
def test_whatever_a_table_leaves_out_has_a_field_and_an_icon(sheet):
    for column in sheet.COLUMNS:
        if column.rare and column.form:
            assert column.group
            assert (FOLDER / "icons" / f"{column.mark}.svg").exists()


def test_only_groups_in_use_are_unfolded_unless_asked_for(editing):
    editing.click_cell("Steps", 0)
    assert fields(editing) == ["Transport", "No buffer", "No wait", "Max wait"]
    editing.click_cell("Steps", 2)
    assert fields(editing) == []
    editing.click("Machines")
    editing.click_cell("Steps", 1)
    editing.click("After this step")
    assert fields(editing) == ["Other machines"]


def test_several_steps_show_what_they_share_and_are_set_as_one_undo_step(editing):
    editing.click_cell("Steps", 0)
    editing.click_cell("Steps", 1, modifier=SHIFT)
    transport = editing.find("Transport")
    assert (transport.text(), transport.placeholderText()) == ("", "various")
    assert editing.find("Max wait").text() == "5"
    assert editing.find("No buffer").checkState() is Qt.CheckState.PartiallyChecked
    editing.press("F9", "Tab", "Tab", "Tab", "Return")
    assert editing.document.plan is PLAN
    editing.press("Up", "Up", "Space", "Up")
    editing.type("7\n")
    assert [(s.transport, s.no_buffer) for s in steps(editing)] == [
        (7, True),
        (7, True),
        (0, False),
    ]
    editing.press("Ctrl+Z")
    assert [step.transport for step in steps(editing)] == [1, 3, 0]
    editing.press("Del")
    assert [step.transport for step in steps(editing)] == [0, 0, 0]


def test_f9_opens_the_pane_and_leads_there_and_back(editing):
    editing.click_cell("Steps", 2)
    pane = editing.window.findChild(DetailsPane)
    height = pane.height()
    editing.click("Details")
    assert fields(editing) == []
    assert pane.height() < height / 4
    editing.press("F9", "Space", "Tab", "Tab")
    assert pane.height() == height
    editing.type("1\t9")
    editing.press("F9")
    assert steps(editing)[2] == Step("Oven", 3, min=1, max=9)
    assert focus(editing) == "Steps"
    editing.find("Routes", QTableView).setFocus()
    editing.press("F9")
    assert editing.find("Part family")


def test_a_pane_that_was_left_closed_opens_with_the_field_in_sight(editing):
    editing.click("Details")
    editing.restart()
    editing.begin_with(Project(PLAN, SHOP), automatic=True)
    editing.click_cell("Steps", 0)
    assert fields(editing) == []
    editing.document.select(Selection(places=(Place("Gear", 1),), field="max_wait"))
    field = editing.find("Max wait")
    assert field.hasFocus()
    assert field.visibleRegion().boundingRect() == field.rect()
    assert field.height() >= field.sizeHint().height()


def test_refused_text_stays_at_its_field_until_it_is_mended_or_taken_back(editing):
    editing.click_cell("Steps", 0)
    editing.fill("Transport", "soon")
    editing.type("\n")
    assert '"soon" is not a number' in editing.text(editing.find("Transport").parentWidget())
    assert editing.text().count("is not a number") == 1
    editing.fill("Max wait", "8")
    editing.click_cell("Routes", 1)
    editing.click_cell("Steps", 0, 1)
    editing.type("6\n")
    editing.click_cell("Routes", 0)
    editing.click_cell("Steps", 0)
    assert (editing.find("Transport").text(), steps(editing)) == ("soon", GEAR)
    editing.fill("Transport", "2")
    editing.type("\n")
    assert steps(editing)[0] == replace(GEAR[0], transport=2, max_wait=8)
    editing.type("x\n")
    editing.press("Esc")
    assert editing.find("Transport").text() == "2"
    assert "is not a number" not in editing.text()


def test_half_typed_text_outlasts_a_result_and_enters_the_step_it_was_typed_for(editing):
    editing.click_cell("Steps", 1)
    editing.click("Solve")
    editing.fill("Transport", "1")
    editing.wait_for_answer()
    editing.type("2")
    editing.document.select(elsewhere := Selection(places=(Place("Shaft", 0),)))
    assert (steps(editing)[1].transport, steps(editing, 1)[0].transport) == (12, 0)
    assert editing.document.selection == elsewhere
    editing.document.select(Selection(places=(Place("Gear", 1),)))
    editing.fill("Transport", "9")
    panel = editing.find("Steps", QTableView).parentWidget()
    next(b for b in panel.findChildren(QToolButton) if b.text() == "Move up").click()
    assert [(s.resource, s.transport) for s in steps(editing)[:2]] == [("Mill", 9), ("Saw", 1)]


def test_a_column_from_excel_is_pasted_into_a_field_and_the_steps_below(editing):
    editing.click_cell("Steps", 1)
    QApplication.clipboard().setText("6\r\n7\r\n")
    editing.press("F9", "Ctrl+V")
    assert [step.transport for step in steps(editing)] == [1, 6, 7]


@pytest.mark.parametrize("where", [{"places": (Place("Gear", 0),)}, {"routes": ("Gear",)}])
def test_a_field_is_opened_for_a_route_that_has_no_steps_yet(planner, where):
    planner.begin_with(Project(Plan((Route("Gear", ()),)), SHOP))
    planner.document.select(Selection(**where, field="operators"))
    assert "Operator" in fields(planner)
    planner.type("Saw\n2\n")
    planner.fill("Operator", "A; B")
    planner.press("F9")
    planner.type("Mill\n4\n")
    assert steps(planner) == (Step("Saw", 2), Step("Mill", 4, operators=("A", "B")))
    assert "Operator" in fields(planner)


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.file)
def test_no_example_needs_sideways_scrolling(planner, example):
    planner.begin_with(project := example.project())
    for route in project.plan.routes:
        planner.document.select(Selection(places=(Place(route.name, 0),)))
        tables = [planner.find(name, QTableView) for name in ("Routes", "Steps")]
        areas = *tables, planner.window.findChild(DetailsPane).findChild(QScrollArea)
        assert [area.horizontalScrollBar().maximum() for area in areas] == [0, 0, 0]
        assert tables[0].width() < 450


def test_another_machine_without_a_time_follows_the_step():
    def typed(plan, **cells):
        sheet = StepSheet(plan, Kind.SHOP, plan.routes[0])
        return sheet.write(0, {c: cells[c.field] for c in sheet.columns if c.field in cells})

    plan = typed(plan_of(Gear=[("Mill", 4)]), alternatives='"Mill: 2"; Spare: 6')
    plan = typed(typed(plan, time="5"), min="3", max="8")
    others = Alternative("Mill: 2", 5, min=3, max=8), Alternative("Spare", 6)
    assert plan.routes[0].steps[0].alternatives == others
    sheet = StepSheet(plan, Kind.SHOP, plan.routes[0])
    [cells] = sheet.whole_rows([0])
    assert cells[-1] == '"Mill: 2"; Spare: 6'
    assert sheet.paste(1, 0, [cells]).routes[0].steps[1] == plan.routes[0].steps[0]
    assert sheet.paste(0, 1, clipboard_rows("7")).routes[0].steps[0].alternatives[0].time == 7


def test_a_step_and_the_machine_that_follows_it_lose_their_time_together():
    step = Step("Rack", 1, alternatives=(Alternative("Shelf", 1),))
    assert edits.edited_step(step, time=Fraction(0)).alternatives == (Alternative("Shelf", 0),)


def test_a_near_name_is_merged_into_the_older_one_as_one_undo_step(planner):
    plan = plan_of(Red=[("Depot", 9)], Blue=[("Aisle A", 3), ("Aisle B", 9)])
    planner.begin_with(Project(plan, Options(Goal.NO_WAIT)))
    assert "meant to be" not in planner.text()
    planner.click_cell("Steps", 1)
    planner.type("AisleA\n2\n")
    assert 'Is "AisleA" meant to be "Aisle A"?' in planner.text()
    planner.click("Merge")
    assert planner.document.plan.resource_names == ("Depot", "Aisle A", "Aisle B")
    assert "meant to be" not in planner.text()
    planner.press("Ctrl+Z")
    assert steps(planner)[1] == Step("AisleA", 2)
    planner.click("Keep both")
    planner.tab("Resources")
    assert "meant to be" not in planner.text()


def test_a_near_operator_is_merged_by_key(editing):
    editing.document.select(Selection(places=(Place("Gear", 2),), field="carriers"))
    editing.type("robot-1\n")
    assert "two operators" in editing.text()
    editing.press("Ctrl+M")
    assert steps(editing)[2].carriers == ("Robot 1",)


def test_a_merge_that_cannot_be_made_says_why(planner):
    plan = replace(
        plan_of(Gear=[("Oven 1", 1)], Shaft=[("Oven1", 1)]),
        resources=(Resource("Oven 1", places=2),),
        changeovers=(Changeover("Gear", "Shaft", 1, resource="Oven1"),),
    )
    planner.begin_with(Project(plan, SHOP))
    planner.click("Merge")
    assert 'They cannot be merged. "Oven 1" has several places' in planner.text()
    assert planner.document.plan is plan
