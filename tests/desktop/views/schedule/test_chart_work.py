"""Moving and pinning bars, and having given starts or a given order checked."""

from fractions import Fraction

import numpy as np
import pytest
from PySide6.QtCore import QEvent
from PySide6.QtGui import QHelpEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QToolTip

from taktplan.model import Goal, InputError, Kind, Options, Project, Route, Step
from taktplan.model.answers.loop_answers import Span
from taktplan.model.editing import edits
from taktplan.solve import verify, verify_order
from taktplan_desktop.diagrams.gantt.layout import Grouping, Layout
from taktplan_desktop.dialogs.given_schedule import given_order, given_starts
from taktplan_desktop.look.colours import LIGHT
from taktplan_desktop.views.schedule import moves
from taktplan_desktop.views.schedule.free_starts import FreeStarts
from taktplan_desktop.views.schedule.overlays import CLASH
from tests.desktop.planner import LEFT, PLAIN
from tests.desktop.views.schedule.test_chart import NO_WAIT, PLAN, colour_at, point, show
from tests.plans import plan_of, timetable

BATCH = Options(Goal.BATCH_CYCLE)
# With Gear first on both machines the cycle is the lathe's 50. With Shaft first on the mill only,
# everything waits for everything: 20 + 30 + 10 + 10 = 70.
SHOP = plan_of(Gear=[("Lathe", 20), ("Mill", 10)], Shaft=[("Lathe", 30), ("Mill", 10)])
GEAR_FIRST = [[1, 3], [2, 4]]


@pytest.fixture
def loops(planner):
    """Red is in the oven from 0 to 20, so Blue with its 40 may start from 20 to 80."""
    return show(planner, PLAN, [0, 30])


def show_shop(planner, options):
    planner.begin_with(Project(SHOP, options))
    schedule = verify_order(SHOP, GEAR_FIRST, options).schedule
    planner.document.show(verify(SHOP, schedule, options), worth_saving=False)
    return planner.find("Gantt chart")


def settle(planner):
    planner.wait_until(lambda: not planner.bench.tasks.running())


def hold(planner, chart, row, begin, end):
    QTest.mousePress(chart.viewport(), LEFT, PLAIN, point(chart, begin, row))
    for time in (begin + end) / 2, end:
        QTest.mouseMove(chart.viewport(), point(chart, time, row))
        settle(planner)


def release(planner, chart, row, time):
    QTest.mouseRelease(chart.viewport(), LEFT, PLAIN, point(chart, time, row))
    settle(planner)


def starts(planner):
    return [route.steps[0].start for route in planner.document.result.schedule.routes]


def test_a_dragged_loop_shows_its_free_starts_and_moves_in_one_undo_step(planner, loops):
    hold(planner, loops, 0, 50, 75)
    assert "Blue starts at 55 s, and nobody waits. Tightest gap 25 s." in planner.text()
    tinted = [colour_at(loops, time, -0.2) != LIGHT.page for time in (18, 22, 78, 82)]
    assert tinted == [False, True, True, False]
    assert starts(planner) == [0, 30]
    release(planner, loops, 0, 75)
    assert starts(planner) == [0, 55]
    planner.menu("Edit", "Undo: Move Blue")
    assert starts(planner) == [0, 30]
    assert not planner.document.history.canUndo()


def test_a_clash_is_red_and_stays_out_of_the_schedule_until_it_is_freed(planner, loops):
    hold(planner, loops, 0, 50, 30)
    release(planner, loops, 0, 30)
    assert [colour_at(loops, time, 0) == CLASH for time in (5, 15, 25)] == [False, True, False]
    assert "Oven <A>" in planner.text(loops.parent())
    assert starts(planner) == [0, 30]
    planner.click("Nearest free start")
    settle(planner)
    assert starts(planner) == [0, 20]


def test_a_switched_off_route_does_not_make_the_time_step_finer():
    idle = Route("Idle", [Step("Oven", Fraction(1, 10))], enabled=False)
    plan = edits.add_route(PLAN, idle)
    result = verify(plan, timetable(PLAN, [0, 30]), NO_WAIT)
    move = moves.LoopMove(result, Layout(result.schedule, Kind.LOOPS, Grouping.RESOURCE), 0)
    assert move.dragged(2.3, 0).shift == 2


def test_escape_cancels_a_drag(planner, loops):
    before = loops.viewport().grab().toImage().pixelColor(point(loops, 75, 0)).name()
    hold(planner, loops, 0, 50, 75)
    assert colour_at(loops, 75, 0) != before
    planner.press("Esc")
    release(planner, loops, 0, 75)
    assert colour_at(loops, 75, 0) == before
    assert not planner.document.history.canUndo()


def test_a_loop_is_pinned_on_a_clash_and_the_rest_is_solved_around_it(planner, loops):
    hold(planner, loops, 0, 50, 30)
    release(planner, loops, 0, 30)
    planner.click("Pin here, solve the rest")
    planner.wait_for_answer()
    red, blue = starts(planner)
    assert blue == planner.document.plan.routes[1].start == 10
    assert 50 <= red <= 110


def test_a_pin_keeps_the_schedule_moves_with_its_loop_and_comes_out_again(planner, loops):
    QTest.mouseClick(loops.viewport(), LEFT, PLAIN, point(loops, 50, 0))
    planner.click("Pin")
    settle(planner)
    assert (planner.document.plan.routes[1].start, starts(planner)) == (30, [0, 30])
    assert loops.marks.pinned.tolist() == [False, False, True, False]
    planner.press("Shift+Right", "Return")
    settle(planner)
    assert planner.document.plan.routes[1].start == 31
    planner.press("P")
    settle(planner)
    assert (planner.document.plan, starts(planner)) == (PLAN, [0, 31])


def test_a_loop_is_chosen_and_moved_by_keys_and_an_edit_takes_it_out_of_the_hand(planner, loops):
    loops.setFocus()
    planner.press("Ctrl+Right", "Ctrl+Right", "Ctrl+Down")
    assert planner.document.selection.places == (("Red", 1),)
    planner.press("Ctrl+Down", "Ctrl+Shift+Right", "Return")
    settle(planner)
    assert starts(planner) == [0, 80]
    planner.press("Shift+Left")
    planner.wait_for("Blue starts at 79 s")
    planner.click_cell("Steps", 1, 1)
    planner.type("81\n")
    assert "Solve again to move bars." in planner.text()


def test_a_dragged_step_shows_the_new_cycle_time_before_it_is_dropped(planner):
    chart = show_shop(planner, BATCH)
    hold(planner, chart, 1, 25, 40)
    assert "Gear keeps its place on Mill." in planner.text()
    QTest.mouseMove(chart.viewport(), point(chart, 55.8, 1))
    planner.wait_for("Gear comes after Shaft on Mill.")
    assert "Cycle time 50 (as before)" in planner.text()
    release(planner, chart, 1, 55.8)
    assert given_order.order_lines(SHOP, planner.document.result.schedule)["Mill"] == "Shaft, Gear"
    planner.menu("Edit", "Undo: Move Gear on Mill")
    assert given_order.order_lines(SHOP, planner.document.result.schedule)["Mill"] == "Gear, Shaft"


def test_a_step_moved_by_keys_may_lengthen_the_cycle_that_the_goal_names(planner):
    chart = show_shop(planner, Options(Goal.FEWEST_PALLETS))
    QTest.mouseClick(chart.viewport(), LEFT, PLAIN, point(chart, 25, 1))
    planner.press("Shift+Right")
    planner.wait_for("Cycle time 70 (+20)")
    planner.press("Return")
    assert planner.document.result.cycle_time == planner.document.options.cycle_time == 70
    planner.press("Ctrl+Z")
    assert (planner.document.result.cycle_time, planner.document.options.cycle_time) == (50, None)


def test_given_starts_are_refused_with_the_reason_until_they_can_run(planner):
    def fill_in(dialog):
        planner.type("5\nsoon\n\n")
        planner.wait_until(lambda: 'Blue: "soon" is not a number' in planner.text(dialog))
        planner.type("10\n\n")
        planner.wait_until(lambda: "This schedule cannot run." in planner.text(dialog))
        assert "Oven <A>" in planner.text(dialog)
        assert planner.document.result is None
        planner.click_cell("Start", 0, 1)
        for cells in "Red\t5\nBlue\t50\n", "\n1:00\n":
            QApplication.clipboard().setText(cells)
            planner.press("Ctrl+V")
        planner.click("Check")
        settle(planner)

    planner.begin_with(Project(PLAN, NO_WAIT))
    with planner.answering(fill_in):
        planner.click("Enter starts of your own…")
    assert starts(planner) == [5, 60]


def test_a_given_order_is_timed_and_shows_its_latest_starts(planner):
    def fill_in(_):
        assert planner.table("Order") == [["Lathe", "Gear, Shaft"], ["Mill", "Gear, Shaft"]]
        planner.type("shaft, gear\n4, 2\n\n")
        settle(planner)

    chart = show_shop(planner, Options(Goal.FEWEST_PALLETS))
    with planner.answering(fill_in):
        planner.click("Enter an order")
    assert (planner.document.options.goal, starts(planner)) == (Goal.BATCH_CYCLE, [30, 0])
    # Shaft reaches the mill at 30, and need only have left it when Gear comes at 50.
    assert chart.marks.slack.tolist() == [0, 0, 0, 10]
    at = point(chart, 35, 1)
    QApplication.sendEvent(chart.viewport(), QHelpEvent(QEvent.Type.ToolTip, at, at))
    assert "Latest start 40" in QToolTip.text()
    QToolTip.hideText()


def test_given_starts_can_keep_fitted_times():
    plan = plan_of(A=[("Aisle", 1), Step("Home", 2, max=9)], B=[("Aisle", 1), ("Yard", 3)])
    fitted = plan_of(A=[("Aisle", 1), ("Home", 3)], B=[("Aisle", 1), ("Yard", 3)])
    lines = {"A": "1", "B": "3"}
    assert given_starts.check_starts(plan, NO_WAIT, lines, None).schedule is None
    kept = given_starts.check_starts(plan, NO_WAIT, lines, timetable(fitted, [0, 1]))
    assert kept.schedule == timetable(fitted, [1, 3])


@pytest.mark.parametrize(
    ("lathe", "message"),
    [
        ("Gear", 'Lathe lacks "Shaft"'),
        ("Gear, Shaft, 1", 'Lathe has "1" too often'),
        ("Gear, Gear", 'Lathe has "Gear" too often'),
        ("Gear, 4", '"4" has no step on Lathe'),
    ],
)
def test_a_faulty_order_is_refused_by_name(lathe, message):
    with pytest.raises(InputError, match=message):
        given_order.check_order(SHOP, BATCH, {"Lathe": lathe, "Mill": "Gear, Shaft"})


def test_an_order_reads_back_with_odd_names_and_second_visits():
    plan = plan_of(**{'Pipe 1/2", long': [("Saw", 1), ("Oven", 5), ("Saw", 2)], "1": [("Saw", 3)]})
    timed = verify_order(plan, [[1, 4, 3], [2]], BATCH)
    assert (
        given_order.check_order(plan, BATCH, given_order.order_lines(plan, timed.schedule)) == timed
    )


def test_bands_repeat_lap_after_lap():
    bands = FreeStarts(
        [Span(Fraction(1), Fraction(1)), Span(Fraction(4), Fraction(6))], Fraction(10)
    )
    assert [bands.nearest(start) for start in (0, 2, 3, 5, 8, 9, -5, 21)] == [
        1,
        1,
        4,
        5,
        6,
        11,
        -5,
        21,
    ]
    assert [bands.next_end(start, 1) for start in (1, 5, 6)] == [4, 6, 11]
    assert [bands.next_end(start, -1) for start in (1, 5, 14)] == [-4, 4, 11]
    assert np.flatnonzero(bands.near(np.arange(10.0, 22.0), 0.1)).tolist() == [1, 4, 5, 6, 11]
