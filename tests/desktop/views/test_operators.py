"""Operators and places in the window: typing them, counting them, and watching them."""

from dataclasses import replace
from fractions import Fraction

import pytest
from PySide6.QtWidgets import QApplication

from taktplan.model import (
    Code,
    Finding,
    Goal,
    InputError,
    Kind,
    Options,
    Place,
    Plan,
    Project,
    Resource,
    Result,
    Route,
    Schedule,
    ScheduledRoute,
    ScheduledStep,
    Status,
    Step,
    Task,
    TaskKind,
    Unit,
    Walk,
)
from taktplan_desktop.diagrams.graph.network import Network
from taktplan_desktop.dialogs.matrix.clipboard import pasted
from taktplan_desktop.dialogs.walks.matrix import WalkMatrix
from taktplan_desktop.state.selection import Selection
from taktplan_desktop.views.graph.crew import Crew
from taktplan_desktop.views.graph.loads import loads_of
from taktplan_desktop.views.graph.traffic import Traffic, place_spots, spots
from tests.plans import plan_of

SHOP = Options(Goal.BATCH_CYCLE)
PLAIN = plan_of(Gear=[("Saw", 2), ("Oven", 1)])
# One operator stays for 10 + 6 and walks 2 each way; two stay at a machine each.
BENCHES = Plan(
    (
        Route(
            "Gear", (Step("Saw", 10, operators=("A", "B")), Step("Mill", 6, operators=("A", "B")))
        ),
    ),
    unit=Unit.SECONDS,
    walk_time=2,
)


def test_operators_and_places_show_only_once_they_are_typed(planner):
    planner.begin_with(Project(PLAIN, SHOP))
    assert planner.table("Steps")[0] == ["Saw", "2", "2"]
    assert not planner.menu_item("Plan", "Walks").isEnabled()
    planner.click_cell("Steps", 0)
    QApplication.clipboard().setText("Time\tOperator\tLoad\tUnload\n2\tA; B\t3\t4\n0\tb\t\t\n")
    planner.press("Ctrl+V")
    assert planner.table("Steps")[:2] == [["Saw", "2", "9", ""], ["Oven", "0", "9", ""]]
    assert [planner.find(name).text() for name in ("Operator", "Load", "Unload")] == [
        "A; B",
        "3",
        "4",
    ]
    assert planner.document.plan.routes[0].steps[1].operators == ("B",)
    planner.tab("Resources")
    assert planner.table("Resources")[0] == ["Oven", "1"]
    planner.click_cell("Resources", 0)
    planner.press("F9")
    planner.type("3\n")
    assert planner.table("Resources")[0] == ["Oven", "3", "1"]
    assert planner.document.plan.places_of("Oven") == 3


def test_a_rack_is_one_command_and_one_undo_step(planner):
    def answer(dialog):
        planner.type("3")
        planner.click("OK")

    planner.begin_with(Project(PLAIN, SHOP))
    planner.click_cell("Steps", 0)
    with planner.answering(answer):
        planner.press("Ctrl+R")
    assert [row[0] for row in planner.table("Steps")[:3]] == ["Saw", "Rack after Saw", "Oven"]
    assert planner.document.plan.places_of("Rack after Saw") == 3
    planner.menu("Edit", "Undo")
    assert planner.document.plan == PLAIN


def test_walks_inherit_from_the_settings_the_way_back_and_everyone(planner):
    def set_walk_time(dialog):
        planner.fill("Operators' walk time", "3")
        planner.click("OK")

    def type_walks(dialog):
        assert planner.table("Walks") == [["", "3"], ["3", ""]]
        planner.click_cell("Walks", 0, 1)
        planner.type("5\n")
        planner.choose("Operator", "B")
        assert planner.table("Walks") == [["", "5"], ["5", ""]]
        planner.click_cell("Walks", 1, 0)
        planner.type("0\n")
        planner.click("Close")

    planner.begin_with(Project(BENCHES, SHOP))
    with planner.answering(set_walk_time):
        planner.menu("Plan", "Plan settings")
    with planner.answering(type_walks):
        planner.click("Walks")
    assert planner.document.plan.walks == (
        Walk("Saw", "Mill", 5),
        Walk("Mill", "Saw", 0, operator="B"),
    )
    with pytest.raises(InputError, match="Saw to Saw: Nobody walks"):
        WalkMatrix(BENCHES, None).write({(0, 0): "1"})


def test_walks_are_pasted_for_the_operator_in_view():
    plan, news = pasted(WalkMatrix(BENCHES, "B"), [["", "saw", "Mill"], ["Saw", "", "7"]], ())
    assert plan.walks == (Walk("Saw", "Mill", 7, operator="B"),)
    assert news == "Pasted 1 walk for B."


def test_walks_are_imported_unless_a_place_is_unknown(planner, tmp_path):
    table = tmp_path / "walks.csv"
    planner.begin_with(Project(BENCHES, SHOP))
    table.write_text("from,to,time\nSaw,Mill,7\nSaw,Press,3\n")
    with planner.answering(planner.file_name(table), "OK") as said:
        planner.menu("File", "Import walks")
    assert "Press" in said[-1]
    assert planner.document.plan == BENCHES
    table.write_text("from,to,time\nSaw,Mill,7\n")
    with planner.answering(planner.file_name(table)):
        planner.menu("File", "Import walks")
    planner.wait_for("Walks read from walks.csv: 1.")
    assert planner.document.plan.walk("A", "Mill", "Saw") == 7


def test_a_click_takes_a_number_of_operators_and_the_others_stay_on_offer(planner):
    planner.begin_with(Project(BENCHES, SHOP), automatic=True)
    planner.wait_for_answer()
    planner.tab("Alternatives")
    planner.click("Operators")
    planner.wait_for("How many operators do you need?")
    rows = planner.table("Numbers of operators")
    assert [(*row[:2], row[-2]) for row in rows] == [
        ("1: A", "20 s", "100%"),
        ("2: A and B", "10 s", "100%"),
    ]
    planner.click_cell("Numbers of operators", 0)
    assert planner.document.plan.operator_names == ("A",)
    assert planner.document.result.cycle_time == 20
    assert planner.table("Numbers of operators") == rows
    planner.menu("Edit", "Undo")
    assert (planner.document.plan, planner.document.result.cycle_time) == (BENCHES, 10)


def test_a_finding_about_an_operator_leads_to_the_field(planner):
    plan = replace(
        PLAIN, routes=(Route("Gear", (Step("Saw", 2), Step("Mill", 1, operators=("A",)))),)
    )
    finding = Finding(Code.BOTTLENECK, resources=("A",))
    selection = Selection.of_finding(finding, Result(plan, SHOP, Status.UNKNOWN))
    assert selection.places == (Place("Gear", 1),)
    planner.begin_with(Project(plan, SHOP))
    planner.click("Details")
    planner.document.select(selection)
    field = planner.find("Operator")
    assert (field.hasFocus(), field.text()) == (True, "A")
    assert "Step 2: Mill" in planner.text()


def test_play_follows_an_operator_and_the_piece_that_is_carried():
    load = Task(TaskKind.LOAD, "A", 0, 2)
    carry = Task(TaskKind.CARRY, "A", 7, 2, walk=Fraction(2))
    steps = (
        ScheduledStep("Saw", 0, 4, load=Fraction(2), transport=Fraction(2), tasks=(load, carry)),
        ScheduledStep("Oven", 9, 1),
    )
    schedule = Schedule((ScheduledRoute("Gear", "Gear", 12, steps),))
    crew, traffic = Crew(schedule), Traffic(schedule, Kind.SHOP)
    assert [(a.doing, a.share) for time in (1, 5, 8, 22, 23) for a in crew.at(Fraction(time))] == [
        ("Works on Saw for Gear", 0.5),
        ("Waits at Saw", 0),
        ("Carries Gear from Saw to Oven", 0.5),
        ("Walks from Oven to Saw", 0.5),
        ("Waits at Saw", 0),
    ]
    waiting = [[piece.waiting for piece in traffic.at(Fraction(time))] for time in (5, 6, 8, 9)]
    assert waiting == [[False], [True], [], [False]]


def test_lots_in_an_oven_have_a_place_each_and_share_its_load():
    plan = replace(plan_of(Gear=[("Oven", 20)]), resources=(Resource("Oven", places=4),))
    schedule = Schedule((ScheduledRoute("Gear", "Gear", 10, (ScheduledStep("Oven", 0, 20),)),))
    network, lots = Network(plan, Kind.SHOP), [*Traffic(schedule, Kind.SHOP).at(Fraction(1))]
    assert set(spots(lots, network)) == set(place_spots(network, 0)[:2])
    assert loads_of(plan, SHOP, schedule)["Oven"].total == 0.5


@pytest.mark.parametrize("goal", [Goal.NO_WAIT, Goal.BATCH_CYCLE])
def test_a_route_of_no_time_loads_nothing(goal):
    assert loads_of(plan_of(Gear=[("In", 0)]), Options(goal), None)["In"].total == 0
