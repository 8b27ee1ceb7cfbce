"""Changeovers, blocking, transport and alternative machines in the chart and the tables."""

from PySide6.QtCore import QEvent, QPoint
from PySide6.QtGui import QHelpEvent
from PySide6.QtWidgets import QApplication, QToolTip

from taktplan.model import Project
from taktplan_desktop.look.colours import LIGHT, route_colour
from tests.desktop.test_chart import point
from tests.floor_shop import floor_result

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
    assert planner.table("Timetable")[3][4:] == ["18 min", "", "60 min", "", "", "4 min"]
    planner.click("Output and load")
    assert planner.table("Load")[0] == ["Lathe", "26 min", "10 min", "6 min", "18 min", "70%"]
