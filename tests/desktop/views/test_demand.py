"""Lots and demand in the window, from typing and importing to repairs and lot sizes."""

from dataclasses import replace

import pytest
from PySide6.QtWidgets import QAbstractButton, QApplication

from taktplan.model import Goal, Kind, Options, Plan, Project, Route, Step, Unit
from taktplan_desktop.views.editor.step_sheet import StepSheet
from taktplan_desktop.views.graph.loads import loads_of
from taktplan_desktop.wording.goals import with_goal
from tests.plans import plan_of

DEMAND = Options(Goal.MEET_DEMAND)
# The work takes 60 + 40 of the 165 min, and each cycle's two set-ups 20: three cycles fit.
WEEK = Plan(
    (
        Route("Shaft", (Step("Lathe", 2, setup=10),), demand=30),
        Route("Bush", (Step("Lathe", 1, setup=10),), demand=40),
    ),
    unit=Unit.MINUTES,
    working_time=165,
)
TABLE = "part,machine,setup,time (min),demand\nShaft,Lathe,10,2,30\nBush,Lathe,10,1,40\n"


def test_lots_are_typed_and_count_in_the_totals(planner):
    plan = plan_of(Gear=[("Saw", 2), ("Oven", 1)])
    planner.begin_with(Project(plan, Options(Goal.BATCH_CYCLE)))
    assert planner.table("Routes")[0] == ["Gear", "1", "3"]
    planner.click_cell("Steps", 0)
    QApplication.clipboard().setText("Set-up\tTime\tLot time\n15\t2\t\n\t0\t40\n")
    planner.press("Ctrl+V")
    planner.click_cell("Routes", 0)
    QApplication.clipboard().setText("Route\tLot size\nGear\t10\n")
    planner.press("Ctrl+V")
    assert planner.table("Routes")[0] == ["Gear", "1", "60", ""]
    assert planner.find("Lot size").text() == "10"
    assert planner.table("Steps")[:2] == [["Saw", "2", "20", ""], ["Oven", "0", "60", ""]]
    steps = Step("Saw", 2, setup=15), Step("Oven", 0, lot_time=40)
    assert planner.document.plan.routes[0].steps == steps


def test_a_step_can_be_inserted_before_one_that_has_only_a_lot_time():
    plan = Plan((Route("Gear", (Step("Oven", 0, lot_time=40),)),))
    assert StepSheet(plan, Kind.SHOP, plan.routes[0]).insert(0).routes[0].steps[0].time == 40


def test_the_verdict_leads_to_a_missing_demand_and_working_time(planner):
    routes = WEEK.routes[0], replace(WEEK.routes[1], demand=None)
    planner.begin_with(Project(replace(WEEK, routes=routes, working_time=None), DEMAND))
    planner.tab("Resources")
    assert "Bush has no demand." in planner.text()
    planner.click("Go to the cell")
    planner.type("40\n")

    def answer(dialog):
        planner.fill("Working time", "soon")
        assert not planner.find("OK", QAbstractButton).isEnabled()
        planner.fill("Working time", "3 x (1 h - 5 min)")
        planner.click("OK")

    with planner.answering(answer):
        planner.click("Enter the working time…")
    assert planner.document.plan == WEEK


def test_settings_take_shifts_and_shared_pallets(planner):
    def answer(dialog):
        planner.fill("Working time for the demand", "5 x 2 x (8 h - 30 min)")
        planner.choose("Pallets", "Shared (any pallet carries any part)")
        planner.click("OK")

    planner.begin_with(Project(WEEK, DEMAND))
    with planner.answering(answer):
        planner.menu("Plan", "Plan settings")
    assert planner.document.plan == replace(WEEK, working_time=4500, shared_pallets=True)


def test_an_imported_demand_sets_the_goal_even_if_the_working_time_is_put_off(planner, tmp_path):
    (table := tmp_path / "week.csv").write_text(TABLE)
    said = planner.open(table, "Parts in a shop", "Later")
    assert "How much working time" in said[-1]
    assert planner.document.options.goal is Goal.MEET_DEMAND
    planner.wait_for("The working time is missing.")


def test_the_table_shows_the_lots_once_a_lot_size_is_given(planner):
    planner.begin_with(Project(WEEK, DEMAND), automatic=True)
    planner.click_cell("Routes", 0, 3)
    planner.type("5\n")
    planner.wait_for_answer()
    assert planner.table("Routes")[0] == ["Shaft", "2", "5", "30"]


def test_a_click_takes_a_number_of_cycles(planner):
    planner.begin_with(Project(WEEK, DEMAND), automatic=True)
    planner.wait_for_answer()
    assert planner.document.result.cycles == 3
    assert planner.table("Routes")[0] == ["Shaft", "10", "30", "20"]
    planner.tab("Alternatives")
    planner.wait_for("Click a row to take it")
    rows = planner.table("Lot sizes")
    assert [(row[0], *row[3:]) for row in rows] == [
        ("1", "0", "45 min", "30", "40"),
        ("2", "0", "25 min", "15", "20"),
        ("3", "2", "3 min", "10", "14"),
    ]
    planner.click_cell("Lot sizes", 1)
    assert planner.document.result.cycles == planner.find("Cycles").value() == 2
    with planner.answering("Keep"):
        planner.click("Keep this schedule")
    planner.click("Kept (1)")
    planner.wait_for("Click a row to compare")
    assert planner.table("Kept schedules")[1][1:6] == ["Meet demand", "2", "2", "0", "25 min"]
    planner.tab("What if")
    planner.wait_for("in half of the samples")
    planner.fill("Cycles", "0")
    planner.press("Return")
    planner.wait_until(lambda: planner.document.result and planner.document.result.cycles == 3)


@pytest.mark.parametrize("repair", [0, 1])
def test_each_repair_makes_the_demand_fit(planner, repair):
    planner.begin_with(Project(replace(WEEK, working_time=100), DEMAND), automatic=True)
    planner.wait_for_answer()
    assert planner.document.result.schedule is None
    buttons = planner.window.findChildren(QAbstractButton)
    [button for button in buttons if button.text() == "Apply"][repair].click()
    planner.wait_for_answer()
    assert planner.document.result.cycles == 1


def test_loads_before_solving_follow_the_demand():
    assert loads_of(WEEK, DEMAND, None)["Lathe"].shares == {"Shaft": 0.6, "Bush": 0.4}


def test_pallets_begin_at_one_a_part():
    plan = replace(WEEK, routes=tuple(replace(route, quantity=50) for route in WEEK.routes))
    assert with_goal(DEMAND, Goal.PALLET_CYCLE, plan).pallets == 2
