"""A shop's floor rules in the editor, the changeover matrix and the graph."""

from dataclasses import replace
from fractions import Fraction

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QTableView

from taktplan.model import (
    Alternative,
    Changeover,
    Finding,
    Goal,
    Kind,
    Options,
    Plan,
    Project,
    Route,
    Schedule,
    ScheduledRoute,
    ScheduledStep,
    Step,
)
from taktplan.model.editing import edits
from taktplan.reports.wording.sentences import TEMPLATES
from taktplan.solve import verify
from taktplan.solve.after_edit import result_after_edit
from taktplan_desktop.diagrams.graph.network import Network
from taktplan_desktop.dialogs.changeovers.matrix import ChangeoverLookup, ChangeoverMatrix
from taktplan_desktop.dialogs.matrix.clipboard import pasted
from taktplan_desktop.views.editor.route_sheet import RouteSheet
from taktplan_desktop.views.editor.step_sheet import StepSheet
from taktplan_desktop.views.graph.loads import loads_of
from taktplan_desktop.views.graph.traffic import Traffic
from taktplan_desktop.wording.values import clipboard_rows
from tests.plans import plan_of

SHIFT = Qt.KeyboardModifier.ShiftModifier
OPTIONS = Options(Goal.BATCH_CYCLE)
PLAIN = plan_of(Gear=[("Saw", 2), ("Mill", 4), ("Oven", 3)], Shaft=[("Saw", 1), ("Lathe", 5)])
GEAR = (Step("Saw", 2, no_buffer=True), Step("Mill", 4, alternatives=(Alternative("Spare", 5),)))
FLOOR = Plan(
    (Route("Gear", GEAR, family="Steel"), Route("Cover", (Step("Saw", 1),))),
    changeovers=(Changeover("Steel", "Cover", 2),),
)


def solved(plan=FLOOR):
    """The gear blocks the saw from 2 to 3, and then goes to the spare mill."""
    ways = {"Gear": [("Saw", 0, 2), ("Spare", 3, 5)], "Cover": [("Saw", 5, 1)]}
    pieces = (
        ScheduledRoute(
            name, name, Fraction(10), tuple(ScheduledStep(m, *map(Fraction, t)) for m, *t in way)
        )
        for name, way in ways.items()
    )
    return verify(plan, Schedule(tuple(pieces)), OPTIONS)


def test_floor_rules_are_typed_ticked_copied_and_undone(planner):
    planner.begin_with(Project(PLAIN, OPTIONS))
    assert planner.table("Steps")[0] == ["Saw", "2", "2"]
    planner.click_cell("Steps", 1)
    planner.click("Machines")
    planner.fill("Other machines", "mill")
    planner.type("\n")
    assert 'names the machine "Mill" twice' in planner.text()
    planner.type("lathe: 6; Spare\t\t\t \t1.5\t ")
    planner.click_cell("Steps", 0)
    planner.click_cell("Steps", 1, modifier=SHIFT)
    planner.find("No wait").click()
    planner.click_cell("Steps", 1, 1)
    planner.type("7\n")
    others = Alternative("Lathe", 6), Alternative("Spare", 7)
    milling = Step("Mill", 7, alternatives=others, transport="1.5", no_buffer=True, no_wait=True)
    assert planner.document.plan.routes[0].steps[:2] == (Step("Saw", 2, no_wait=True), milling)
    planner.click_cell("Steps", 1)
    assert planner.find("Other machines").text() == "Lathe: 6; Spare"
    planner.press("Ctrl+X")
    planner.click_cell("Routes", 1)
    planner.click_cell("Steps", 2)
    planner.press("Ctrl+V")
    assert planner.document.plan.routes[1].steps[2] == milling
    planner.press(*["Ctrl+Z"] * 7)
    assert planner.document.plan is PLAIN


def test_a_max_wait_is_pasted_and_is_marked_even_for_zero(planner):
    planner.begin_with(Project(PLAIN, OPTIONS))
    planner.click_cell("Steps", 0)
    QApplication.clipboard().setText("Saw\t2" + "\t" * 7 + "0")
    planner.press("Ctrl+V")
    assert planner.document.plan.routes[0].steps[0] == Step("Saw", 2, max_wait=0)
    cells = planner.find("Steps", QTableView).cells
    assert (cells.marks(0), cells.marks(1)) == (("max-wait",), ())
    assert planner.find("Max wait").text() == "0"


def test_a_family_and_a_ban_are_set_for_many_routes_at_once(planner):
    planner.begin_with(Project(FLOOR, OPTIONS))
    planner.click_cell("Routes", 0)
    planner.click_cell("Routes", 1, modifier=SHIFT)
    actions = {action.text(): action for action in planner.find("Routes", QTableView).actions()}
    actions["No wait between its steps"].trigger()
    planner.fill("Family", "Iron")
    planner.type("\n")
    plan = planner.document.plan
    assert [route.family for route in plan.routes] == ["Iron", "Iron"]
    assert [step.no_wait for step in plan.routes[0].steps] == [True, False]
    assert plan.changeovers == (Changeover("Iron", "Cover", 2),)
    with planner.answering(
        lambda _: (
            planner.choose("Pieces trading places", "Allowed (they can be swapped)"),
            planner.click("OK"),
        )
    ):
        planner.menu("Plan", "Plan settings")
    assert planner.document.plan.allow_exchanges


def test_changeovers_are_typed_inherited_refused_pasted_and_undone(planner):
    planner.begin_with(Project(FLOOR, OPTIONS))

    def edit(dialog):
        planner.choose("Machine", "Saw")
        assert planner.table("Changeovers") == [["", "2"], ["", ""]]
        planner.type("-1\n")
        assert 'Steel to Cover on Saw: "-1" is below zero' in planner.text(dialog)
        planner.type("0\n3\n")
        assert '"Cover" needs no changeover after itself' in planner.text(dialog)
        planner.press("Esc")
        QApplication.clipboard().setText("\tSteel\tCover\nCovr\t4\t\n")
        planner.press("Ctrl+V")
        assert 'row 2, column A: the plan has no part or family "Covr"' in planner.text(dialog)
        QApplication.clipboard().setText("\tSteel\tCover\ncover\t4\t\n")
        planner.click("Paste from a spreadsheet")
        assert planner.table("Changeovers") == [["", "0"], ["4", ""]]
        planner.press("Ctrl+Z")
        planner.click("Close")

    with planner.answering(edit):
        planner.click("Changeovers")
    assert planner.document.plan.changeovers[1:] == (
        Changeover("Steel", "Cover", 0, resource="Saw"),
    )


def test_a_finding_leads_to_changeovers_whose_part_is_gone(planner, monkeypatch):
    monkeypatch.setitem(TEMPLATES, "changeover-unused", "Some changeovers have no effect.")
    plan = replace(FLOOR, changeovers=(*FLOOR.changeovers, Changeover("Pin", "Cover", 1)))
    planner.begin_with(Project(plan, OPTIONS))
    unused = Finding("changeover-unused")
    planner.document.show(replace(solved(plan), findings=(unused,)))
    with planner.answering(
        lambda _: (planner.click("Remove them"), planner.click("Close"))
    ) as said:
        planner.click_cell("Findings", 0)
    assert "the plan does not have Pin" in said[0]
    assert planner.document.plan == FLOOR


def test_parts_with_numbers_for_names_are_told_from_bare_times():
    table = ChangeoverLookup(plan_of(**{"10": [("Saw", 1)], "20": [("Saw", 1)]}))
    matrix = ChangeoverMatrix(table, None, table.names(every_part=True))
    for text in "\t10\t20\n10\t\t20\n20\t10\t\n", "-\t20\n10\t-\n", "10\t20\t20\n20\t10\t10\n":
        plan = pasted(matrix, clipboard_rows(text), {(0, 0)}).plan
        assert plan.changeovers == (Changeover("10", "20", 20), Changeover("20", "10", 10))


def test_a_schedule_outlives_new_names_but_not_new_changeovers():
    renamed = edits.rename_resources(FLOOR, {"Spare": "Mill 2"})
    renamed = edits.replace_route(renamed, "Gear", replace(renamed.routes[0], family="Iron"))
    assert result_after_edit(solved(), renamed).schedule.routes[0].steps[1].resource == "Mill 2"
    assert (
        result_after_edit(solved(), replace(FLOOR, changeovers=(Changeover("Steel", "Cover", 1),)))
        is None
    )
    assert (
        result_after_edit(solved(), edits.replace_route(FLOOR, "Gear", Route("Gear", GEAR))) is None
    )


def test_a_schedule_outlives_a_changeover_that_has_no_effect():
    idle, binding = Changeover("Pin", "Cover", 1), Changeover("Cover", "Steel", 1)
    assert result_after_edit(
        solved(), replace(FLOOR, changeovers=(*FLOOR.changeovers, idle))
    ).schedule
    assert (
        result_after_edit(solved(), replace(FLOOR, changeovers=(*FLOOR.changeovers, binding)))
        is None
    )
    assert result_after_edit(solved(), replace(FLOOR, changeovers=())) is None


def test_totals_include_transport_only_in_a_shop():
    route = Route("Gear", (Step("Saw", 2, transport=3), Step("Mill", 4)))
    plan = Plan((route,))
    for kind, totals in (Kind.SHOP, ["5", "9"]), (Kind.LOOPS, ["2", "6"]):
        routes, steps = RouteSheet(plan, kind), StepSheet(plan, kind, route)
        assert [steps.figure(row, steps.columns[-2]) for row in range(2)] == totals
        [total] = [column for column in routes.columns if column.field == "total"]
    assert routes.figure(0, total) == totals[-1]


def test_the_graph_follows_the_machines_that_are_chosen():
    schedule = solved().schedule
    undecided, chosen = Network(FLOOR, Kind.SHOP), Network(FLOOR, Kind.SHOP, (), schedule)
    assert [move.target for move in undecided.moves] == ["Mill", "Spare"]
    assert list(undecided.possible) == [False, True]
    assert [move.target for move in chosen.moves] == ["Spare"]
    assert "Spare" not in Network(FLOOR, Kind.LOOPS).names
    loads = loads_of(FLOOR, OPTIONS, schedule)
    assert {name: round(load.total, 6) for name, load in loads.items()} == {
        "Saw": 0.5,
        "Spare": 0.5,
    }
    [gear] = Traffic(schedule, Kind.SHOP).at(Fraction(5, 2))
    assert (gear.blocking, gear.waiting) == (True, False)
