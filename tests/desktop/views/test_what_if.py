"""Delays in loops, and varying times in a shop."""

import re
from dataclasses import replace
from fractions import Fraction

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox

from taktplan.model import Goal, Options, Place, Plan, Project, Route, Step, Unit
from taktplan.solve import verify, verify_order
from taktplan.solve.loops import simulate_delay
from taktplan_desktop.views.what_if.delayed_layout import DelayedLayout
from taktplan_desktop.views.what_if.scatter import scatter
from taktplan_desktop.views.what_if.spread_chart import DELAY_COLOUR, WAIT_COLOUR
from tests.desktop.planner import LEFT, PLAIN
from tests.plans import plan_of, timetable

NO_WAIT, BATCH = Options(Goal.NO_WAIT), Options(Goal.BATCH_CYCLE)
# Red has the aisle from 0 to 2 and Blue from 4 to 7, so Red may be 2 late and Blue 3.
TRAINS = plan_of(Red=[("Aisle", 2), ("Depot", 8)], Blue=[("Aisle", 3), ("Yard", 7)])
HEAD_ON = plan_of(
    Red=[("West", 2), ("East", 2), ("Depot", 6)], Blue=[("East", 2), ("West", 2), ("Yard", 6)]
)


def settle(planner):
    QApplication.processEvents()
    planner.wait_until(lambda: not planner.bench.tasks.running())


def begin(planner, result):
    if planner.document.is_open:
        planner.document.open(Project(result.plan, result.options), None, None)
    else:
        planner.begin_with(Project(result.plan, result.options))
    planner.document.show(result, worth_saving=False)
    planner.tab("What if")
    settle(planner)


def running(plan, starts):
    return verify(plan, timetable(plan, starts), NO_WAIT)


def delay(planner, time):
    planner.fill("Delay", time)
    settle(planner)


def point(chart, time, row):
    return QPoint(round(chart.frame.x(time)), round(chart.frame.y(row + 0.25)))


@pytest.fixture
def trains(planner):
    begin(planner, running(TRAINS, [0, 4]))
    return planner


def test_waiting_spreads_unless_the_delay_is_allowed_or_the_start_is_safe(trains):
    # Red, 3 late, has the aisle from 13 to 15, and Blue wants it at 14.
    assert "It settles at 15." in trains.text()
    assert trains.table("Waits") == [["14", "Blue", "1", "Yard", "Aisle", "Red"]]
    assert trains.table("Vehicles") == [["Red", "2", "\N{EN DASH}"], ["Blue", "3", "1"]]
    chart = trains.find("Spread of waiting")
    picture = chart.viewport().grab().toImage()
    colours = [picture.pixelColor(point(chart, *at)).name() for at in ((10.5, 0), (14.5, 1))]
    assert colours == [DELAY_COLOUR, WAIT_COLOUR]

    assert "The next safe start for Red is 7 instead of 0." in trains.text()
    trains.click("Use this start")
    assert trains.document.result.schedule == timetable(TRAINS, [7, 4])
    trains.press("Ctrl+Z")
    assert trains.document.result.schedule == timetable(TRAINS, [0, 4])

    trains.find("Delay, up to one lap").setFocus()
    trains.press("Left")
    settle(trains)
    assert trains.find("Delay").text() == "2"
    assert "Nobody has to wait." in trains.text()
    assert trains.table("Waits") == []


def test_a_delay_in_a_two_way_aisle_ends_in_a_deadlock(planner):
    # Red stays in West until 8; Blue has entered East at 5 and waits for West from 7.
    begin(planner, running(HEAD_ON, [0, 5]))
    planner.choose("Late vehicle", "Red")
    planner.choose("Held up at", "1. West")
    delay(planner, "6")
    assert "Deadlock at 8." in planner.text()
    assert [row[2] for row in planner.table("Waits")] == ["No end", "No end"]


def test_a_click_on_a_bar_asks_about_it_and_a_bad_question_has_no_answer(trains):
    chart = trains.find("Spread of waiting")
    QTest.mouseClick(chart.viewport(), LEFT, PLAIN, point(chart, 5.5, 1))
    asked = [trains.find(name, QComboBox).currentText() for name in ("Late vehicle", "Held up at")]
    assert asked == ["Blue", "1. Aisle"]
    assert trains.document.selection.places == (Place("Blue", 0),)

    for field, text, why in ("Watch for", "0", "more than 0"), ("Delay", "soon", '"soon"'):
        trains.fill(field, text)
        settle(trains)
        assert why in trains.text()
        assert not chart.isVisible()
    trains.document.edit_plan("Edit", HEAD_ON)
    assert "Once the plan is solved" in trains.text()


def test_no_two_bars_share_a_resource_after_a_delay():
    # Twelve trains follow each other through the aisle without a gap, so that all must wait.
    plan = plan_of(**{f"T{n}": [("Aisle", 1), (f"Depot {n}", 11)] for n in range(12)})
    result = running(plan, range(12))
    layout = DelayedLayout(result.schedule, simulate_delay(result, "T5", Fraction(5, 2), step=0))
    assert [row.title for row in layout.rows[:3]] == ["T5", "T6", "T7"]
    bars = layout.bars(0, 60, range(12), 0.01)
    aisle = sorted(
        (start, end)
        for stay, start, end in zip(bars.stay, bars.start, bars.end, strict=True)
        if layout.stays[stay].step.resource == "Aisle" and 0 <= start < 60
    )
    assert [start for start, _ in aisle] == [*range(6), *(8.5 + n for n in range(52))]
    assert layout.bar_at(9, 1, 0.01)[1] == Fraction(17, 2)


def test_a_shop_gets_median_percentile_and_critical_steps(planner):
    # The mill's time is 10 +- 2 with the PERT shape, beta(3, 3), whose 95th percentile is 11.24.
    steps = Step("Lathe", 3), Step("Mill", 10, min=8, max=12)
    begin(planner, verify_order(Plan((Route("Gear", steps),)), [[1], [2]], BATCH))
    median, high = map(float, re.findall(r"at most ([0-9.]+) in", planner.text()))
    assert (median, high) == pytest.approx((10, 11.24), abs=0.12)
    assert planner.table("Most often critical") == [["Gear", "2. Mill", "100%"]]
    planner.click_cell("Most often critical", 0)
    assert planner.document.selection.places == (Place("Gear", 1),)

    # Without ranges, every time varies by a share.
    plan = plan_of(Gear=[("Lathe", 10), ("Mill", Fraction(99, 10))])
    begin(planner, verify_order(plan, [[1], [2]], replace(BATCH, seed=1)))
    assert [row[1] for row in planner.table("Most often critical")] == ["1. Lathe", "2. Mill"]
    planner.fill("Times vary by", "0")
    planner.press("Return")
    settle(planner)
    assert "at most 10 in half of the samples, and at most 10 in 95%." in planner.text()
    assert planner.table("Most often critical") == [["Gear", "1. Lathe", "100%"]]
    assert planner.document.plan == plan


def test_another_plan_opens_on_its_schedule(planner):
    begin(planner, running(TRAINS, [0, 4]))
    assert "Held up at" in planner.text()
    planner.document.open(Project(TRAINS, NO_WAIT), running(TRAINS, [0, 5]), None)
    settle(planner)
    assert "Held up at" not in planner.text()
    assert planner.find("By resource")


@pytest.mark.parametrize(("clock", "text"), [(False, "31.27 min"), (True, "31:16")])
def test_sampled_times_are_round_in_the_plans_notation(clock, text):
    plan = replace(plan_of(Gear=[("Lathe", 31)]), unit=Unit.MINUTES, clock_notation=clock)
    found = scatter(verify_order(plan, [[1]], BATCH), 10, 10, lambda: False)
    assert found.text(31.2712) == text
