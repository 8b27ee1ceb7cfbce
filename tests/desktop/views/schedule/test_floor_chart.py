"""Changeovers, blocking, transport and alternative machines in the chart and the tables."""

from PySide6.QtCore import QEvent, QPoint
from PySide6.QtGui import QContextMenuEvent, QHelpEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QToolTip

from taktplan.model import Finding, Project, Result, Status
from taktplan_desktop.dialogs.given_schedule import given_order
from taktplan_desktop.look.colours import LIGHT, route_colour
from taktplan_desktop.views.schedule import step_move
from tests.desktop.planner import LEFT, PLAIN
from tests.desktop.views.schedule.test_chart import point
from tests.desktop.views.schedule.test_chart_work import hold, release, settle
from tests.floor_shop import floor_result, waiting_result

GRINDER, LATHE, MILL, LATHE_2, LATHE_3 = range(5)


def show(planner, result):
    planner.begin_with(Project(result.plan, result.options))
    planner.document.show(result, worth_saving=False)
    return planner.find("Gantt chart")


def tip(chart, time, row):
    at = point(chart, time, row)
    QApplication.sendEvent(chart.viewport(), QHelpEvent(QEvent.Type.ToolTip, at, at))
    return QToolTip.text()


def inks(chart, time, row):
    """The colours along a short stretch in the middle of a row."""
    image, middle = chart.viewport().grab().toImage(), point(chart, time, row + 0.25)
    return {image.pixelColor(middle + QPoint(x, 0)).name() for x in range(10)}


def test_the_chart_and_the_tables_show_what_holds_a_machine_besides_work(planner):
    chart = show(planner, floor_result())
    hatched, (blocked,) = inks(chart, 57, LATHE), inks(chart, 16, LATHE)
    assert len(hatched) > 1
    assert blocked not in {*hatched, route_colour(0), LIGHT.page, LIGHT.stripe}
    assert "From Cover to Gear<br>From 56 min until 62 min (6 min)" in tip(chart, 58, LATHE)
    assert "Lathe is blocked by Gear" in tip(chart, 17, LATHE)
    assert "Runs here instead of on Lathe<br>Can also run on Lathe 3" in tip(chart, 30, LATHE_2)
    assert "Changeover 10 min (17%)<br>Blocked 6 min (10%)<br>Idle 18 min" in tip(chart, -2, LATHE)
    planner.click("By route")
    assert "Transport of Gear from Mill to Grinder" in tip(chart, 32, 0)
    assert route_colour(0) in inks(chart, 32, 0) - inks(chart, 36, 0)
    planner.tab("Timetable")
    assert planner.table("Timetable")[3][4:] == ["18 min", "60 min", "", "", "4 min"]
    planner.click("Output and load")
    mill, lathe, *_ = planner.table("Load")
    assert (mill[0], mill[-1]) == ("Mill", "65%")
    assert lathe == ["Lathe", "26 min", "10 min", "6 min", "18 min", "60%"]


def test_the_chart_and_the_timetable_show_how_much_of_a_max_wait_is_used(planner):
    chart = show(planner, waiting_result())
    planner.click("By route")
    assert "Then waits 2 min, of at most 5 min" in tip(chart, 2, 0)
    assert "Max wait of Frame after Glue<br>From 5 min until 10 min" in tip(chart, 6, 0).replace(
        "</b>", ""
    )
    planner.tab("Timetable")
    waits = [row[-2:] for row in planner.table("Timetable")[:3]]
    assert waits == [["2 min", "5 min"], ["0 min", "0 min"], ["", ""]]


def machine_of_shaft(planner):
    settle(planner)
    return planner.document.result.schedule.routes[1].steps[0].resource


def test_a_step_goes_to_another_machine_by_mouse_keys_or_menu(planner):
    chart = show(planner, floor_result())
    QTest.mousePress(chart.viewport(), LEFT, PLAIN, point(chart, 30, LATHE_2))
    QTest.mouseMove(chart.viewport(), point(chart, 30, LATHE_3))
    planner.wait_for("Shaft moves to Lathe 3.")
    assert inks(chart, 43.5, LATHE_3) != inks(chart, 50.5, LATHE_3) == {LIGHT.selected}
    QTest.mouseRelease(chart.viewport(), LEFT, PLAIN, point(chart, 30, LATHE_3))
    assert machine_of_shaft(planner) == "Lathe 3"
    planner.menu("Edit", "Undo: Move Shaft to Lathe 3")
    QTest.mouseClick(chart.viewport(), LEFT, PLAIN, point(chart, 30, LATHE_2))
    planner.press("Shift+Up")
    planner.wait_for("Shaft comes after Cover on Lathe.")
    planner.press("Esc")
    at = point(chart, 30, LATHE_2)
    QApplication.sendEvent(
        chart.viewport(), QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, at)
    )
    titles = [action.text() for action in QApplication.activePopupWidget().actions()]
    assert titles == ["Move to Lathe (15 min)", "Move to Lathe 3 (20 min)"]
    planner.press("Down", "Return")
    assert machine_of_shaft(planner) == "Lathe"


def test_an_impossible_order_says_why_and_leaves_the_schedule(planner, monkeypatch):
    before = floor_result()
    circle = Finding("impossible-order", routes=("Gear", "Cover"), resources=("Lathe", "Mill"))
    refusal = Result(before.plan, before.options, Status.INFEASIBLE, findings=(circle,))
    monkeypatch.setattr(step_move, "move_step", lambda *_, **__: refusal)
    chart = show(planner, before)
    hold(planner, chart, MILL, 25, 47)
    release(planner, chart, MILL, 47)
    assert "This order is impossible: Gear and Cover" in planner.text()
    planner.click("Cancel")
    assert planner.document.result is before
    assert not planner.document.history.canUndo()


def test_a_typed_order_begins_from_the_chosen_machines_and_may_change_them():
    result = floor_result()
    lines = given_order.order_lines(result.plan, result.schedule)
    assert [lines[f"Lathe{n}"] for n in ("", " 2", " 3")] == ["Gear, Cover", "Shaft", ""]
    lines |= {"Lathe 2": "", "Lathe 3": "shaft"}
    typed = given_order.check_order(result.plan, result.options, lines, result.schedule)
    assert typed.schedule.routes[1].steps[0].resource == "Lathe 3"
