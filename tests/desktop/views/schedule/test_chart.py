"""The Gantt chart under the mouse and the keys."""

from dataclasses import replace
from fractions import Fraction

import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QFontMetricsF, QHelpEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QTableView, QToolTip

from taktplan.model import Goal, Options, Project, Unit
from taktplan.solve import verify
from taktplan_desktop.diagrams.gantt.drawing import fitting_label
from taktplan_desktop.look.colours import DARK, LIGHT, route_colour
from tests.desktop.planner import LEFT, PLAIN
from tests.plans import plan_of, timetable

NO_WAIT = Options(Goal.NO_WAIT)
# Rows by resource: Oven <A>, Depot, Press. Blue is on the press from 70 to 150, and so until 30.
PLAN = replace(
    plan_of(Red=[("Oven <A>", 20), ("Depot", 100)], Blue=[("Oven <A>", 40), ("Press", 80)]),
    unit=Unit.SECONDS,
)


def show(planner, plan, starts):
    planner.begin_with(Project(plan, NO_WAIT))
    planner.document.show(verify(plan, timetable(plan, starts), NO_WAIT), worth_saving=False)
    return planner.find("Gantt chart")


@pytest.fixture
def chart(planner):
    return show(planner, PLAN, [0, 30])


def point(chart, time, row):
    # Above the middle of the row, to miss the label.
    return QPoint(round(chart.frame.x(time)), round(chart.frame.y(row + 0.25)))


def colour_at(chart, time, row):
    return chart.viewport().grab().toImage().pixelColor(point(chart, time, row)).name()


def turn_wheel(chart, steps, modifier=PLAIN):
    at, turn = QPointF(chart.frame.box.center()), QPoint(0, 120 * steps)
    anywhere, phase = chart.viewport().mapToGlobal(at), Qt.ScrollPhase.NoScrollPhase
    event = QWheelEvent(
        at, anywhere, QPoint(), turn, Qt.MouseButton.NoButton, modifier, phase, False
    )
    QApplication.sendEvent(chart.viewport(), event)


def test_bars_have_their_routes_colour_and_wrap_round(chart):
    assert colour_at(chart, 10, 0) == route_colour(0)
    assert colour_at(chart, 50, 0) == route_colour(1)
    assert colour_at(chart, 10, 2) == route_colour(1)
    assert colour_at(chart, 50, 2) == "#ffffff"


def test_rows_can_be_routes(planner, chart):
    planner.click("By route")
    assert [row.title for row in chart.bars.rows] == ["Red", "Blue"]
    assert colour_at(chart, 50, 1) == route_colour(1)


def test_a_click_on_a_bar_leads_to_its_cell(planner, chart):
    QTest.mouseClick(chart.viewport(), LEFT, PLAIN, point(chart, 100, 2))
    assert "Steps of Blue" in planner.text()
    assert planner.find("Steps", QTableView).currentIndex().data() == "Press"


def test_selecting_a_route_fades_the_others(planner, chart):
    planner.click_cell("Routes", 1)
    assert colour_at(chart, 10, 0) != route_colour(0)
    assert colour_at(chart, 50, 0) == route_colour(1)


def test_the_tightest_gap_is_outlined_on_request(planner, chart):
    assert chart.marks.critical.tolist() == [True, False, True, False]
    planner.click("Tightest gap")
    assert not chart.marks.critical.any()


def test_a_tooltip_gives_the_times_and_shows_names_as_they_are(chart):
    at = point(chart, 50, 0)
    QApplication.sendEvent(chart.viewport(), QHelpEvent(QEvent.Type.ToolTip, at, at))
    assert "Blue on Oven &lt;A&gt;" in QToolTip.text()
    assert "From 30 s until 70 s (40 s)" in QToolTip.text()
    QToolTip.hideText()


def test_the_wheel_zooms_a_drag_pans_and_home_returns(planner, chart):
    first = chart.frame
    turn_wheel(chart, 2)
    zoomed = chart.frame
    assert first.left < zoomed.left < zoomed.right < first.right
    assert (zoomed.top, zoomed.bottom) == (first.top, first.bottom)
    beside_the_bars = point(chart, 60, 2)
    planner.drag(chart.viewport(), beside_the_bars, beside_the_bars - QPoint(200, 0))
    assert chart.frame.left == pytest.approx(zoomed.left + 200 * zoomed.pixel, rel=0.05)
    chart.setFocus()
    planner.press("Home")
    assert chart.frame == first


def test_many_rows_scroll_and_a_period_of_fifty_digits_can_be_zoomed_out_of(planner):
    cycles = [n for n in range(2, 140) if all(n % divisor for divisor in range(2, n))]
    plan = plan_of(**{f"Train {n}": [(f"Bay {n}", 1), (f"Depot {n}", n - 1)] for n in cycles})
    chart = show(planner, plan, [0] * len(cycles))
    assert len(str(chart.bars.period)) > 50
    turn_wheel(chart, -1)
    assert chart.frame.top == pytest.approx(3)
    turn_wheel(chart, -200, Qt.KeyboardModifier.ControlModifier)
    assert chart.frame.right > 10**9
    assert colour_at(chart, 10**8, 3.25) == route_colour(3)
    assert planner.window.minimumSizeHint().width() < 1366


def test_thousands_of_bars_keep_their_colours_and_their_gaps(planner):
    plan = plan_of(
        **{f"T{n}": [(f"Bay {n // 2}", 3), (f"Depot {n}", 7)] for n in range(12)},
    )
    chart = show(planner, plan, [0, 5] * 6)
    chart.area.setXRange(0, 400, padding=0)
    frame = chart.frame
    assert len(chart.bars.bars(0, 400, frame.rows(chart.bars), frame.pixel).stay) > 600
    seen = [colour_at(chart, time, 2) for time in (301.2, 304, 306.2, 309)]
    assert seen == [route_colour(4), LIGHT.page, route_colour(5), LIGHT.page]


def test_the_play_cursor_is_placed_on_the_axis_or_at_a_step(planner, chart):
    on_axis = QPoint(point(chart, 50, 0).x(), round(chart.frame.box.bottom()) + 8)
    planner.drag(chart.viewport(), on_axis - QPoint(90, 0), on_axis)
    assert planner.bench.playback.time == 50
    assert LIGHT.accent in {colour_at(chart, 50 + n * chart.frame.pixel, 2) for n in (-1, 0)}
    QTest.mouseClick(chart.viewport(), LEFT, PLAIN, point(chart, 100, 2))
    planner.press("T")
    assert planner.bench.playback.time == 70
    assert colour_at(chart, 50, 2) == LIGHT.page


def test_the_chart_keeps_the_play_cursor_in_view_and_then_returns(planner, chart):
    first = chart.frame
    planner.bench.playback.seek(Fraction(100))
    assert chart.frame == first
    planner.bench.playback.seek(Fraction(1000))
    assert chart.frame.left < 1000 < chart.frame.right
    assert chart.frame.pixel == pytest.approx(first.pixel)
    planner.bench.playback.seek(None)
    assert chart.frame == first


def test_the_dark_theme_reaches_the_chart_and_is_remembered(planner, chart):
    planner.menu("View", "Dark")
    assert colour_at(chart, 50, 2) == DARK.page
    planner.restart()
    assert planner.menu_item("View", "Dark").isChecked()


def test_a_narrow_critical_bar_keeps_its_colour(planner):
    plan = plan_of(Red=[("Gate", 2), ("Depot", 498)], Blue=[("Gate", 2), ("Yard", 498)])
    chart = show(planner, plan, [100, 110])
    assert chart.marks.critical.any()
    assert [colour_at(chart, time, 0) for time in (101, 111)] == [route_colour(0), route_colour(1)]
    picture, x = chart.viewport().grab().toImage(), point(chart, 101, 0).x()
    rows = range(round(chart.frame.y(0)), round(chart.frame.y(1)))
    assert LIGHT.text in {picture.pixelColor(x, y).name() for y in rows}


@pytest.mark.parametrize("amount", ["1,200 x", "1.200 x", "1\N{NO-BREAK SPACE}200 x"])
def test_a_short_run_shows_its_whole_amount_in_any_language(qapp, amount):
    metrics = QFontMetricsF(qapp.font())
    room = metrics.horizontalAdvance(amount)
    assert fitting_label(f"{amount} Shaft", room, metrics) == amount
    assert fitting_label(f"{amount} Shaft", room - 1, metrics) == ""
