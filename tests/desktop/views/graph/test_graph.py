"""The resource graph and the play bar under the mouse and the keys."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QObject, QPoint, QPointF, QRect, Qt
from PySide6.QtGui import QHelpEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QTableView, QToolTip

from taktplan.files import read_project
from taktplan.model import Goal, Kind, Options, Place, Position, Project, Schedule, Step, Unit
from taktplan.solve import verify
from taktplan_desktop.diagrams.graph.network import Network
from taktplan_desktop.diagrams.graph.route_paths import Leg
from taktplan_desktop.look.colours import DARK, LIGHT, route_colour
from taktplan_desktop.state.document import Document
from taktplan_desktop.state.playback import Playback
from taktplan_desktop.state.selection import Selection
from taktplan_desktop.views.graph.analysis import Analysis
from taktplan_desktop.views.graph.canvas import GraphCanvas
from taktplan_desktop.views.graph.highlights import Highlights
from taktplan_desktop.views.graph.traffic import spots
from tests.desktop.planner import LEFT, PLAIN
from tests.plans import plan_of, timetable

NO_WAIT, SHOP = Options(Goal.NO_WAIT), Options(Goal.BATCH_CYCLE)
# The two trains use the aisle and the gate in opposite directions.
PLAN = replace(
    plan_of(
        Red=[("Aisle", 10), ("Gate <A>", 20), ("Store", 70)],
        Blue=[("Gate <A>", 10), ("Aisle", 30), ("Paint", 60)],
    ),
    unit=Unit.SECONDS,
)
FLOOR = tuple(
    Position(*place)
    for place in (("Aisle", 0, 0), ("Gate <A>", 300, 0), ("Store", 0, 160), ("Paint", 300, -160))
)


class Graph:
    """The graph tab as a planner sees it."""

    def __init__(self, planner, plan=PLAN, options=NO_WAIT, starts=None, positions=FLOOR):
        self.planner = planner
        planner.begin_with(Project(plan, options, positions=positions))
        if starts:
            result = verify(plan, timetable(plan, starts), options)
            planner.document.show(result, worth_saving=False)
        planner.tab("Resource graph")
        self.settle()
        self.canvas = planner.window.findChild(GraphCanvas)

    def settle(self):
        self.planner.wait_until(lambda: not self.planner.bench.tasks.running())
        QApplication.processEvents()

    def pixel(self, point):
        pixel = self.canvas.camera.pixel(point)
        return QPoint(int(pixel.real), int(pixel.imag))

    def box(self, name):
        return self.pixel(self.canvas.network.centres_of([name])[0])

    def arrow(self, *move):
        network = self.canvas.network
        return self.pixel(network.arrows.at(np.array([0.5]))[network.arrow_of[Leg(*move)]])

    def travellers(self):
        return [*map(self.pixel, spots(self.canvas.travellers, self.canvas.network))]

    def click(self, *targets):
        QApplication.processEvents()
        for target in targets:
            pixel = self.box(target) if isinstance(target, str) else target
            QTest.mouseClick(self.canvas, LEFT, PLAIN, pixel)

    def colour(self, pixel):
        return self.canvas.grab(QRect(pixel, pixel)).toImage().pixelColor(0, 0).name()

    def tip(self, pixel):
        event = QHelpEvent(QEvent.Type.ToolTip, pixel, self.canvas.mapToGlobal(pixel))
        QApplication.sendEvent(self.canvas, event)
        return QToolTip.text()

    def explanation(self):
        return self.planner.find("Explanation").toPlainText()


def steps_of(planner, index):
    route = planner.document.plan.routes[index]
    return route.name, [(step.resource, step.time) for step in route.steps]


def test_routes_are_coloured_arrows_and_the_selection_is_shared(planner):
    graph = Graph(planner)
    red, blue = graph.arrow("Red", "Store", "Aisle"), graph.arrow("Blue", "Paint", "Gate <A>")
    assert (graph.colour(red), graph.colour(blue)) == (route_colour(0), route_colour(1))
    graph.click(blue)
    assert "Steps of Blue" in planner.text()
    assert graph.colour(blue) == route_colour(1)
    assert graph.colour(red) not in (route_colour(0), LIGHT.page)
    graph.click(QPoint(3, 3))
    assert graph.colour(red) == route_colour(0)

    planner.click_cell("Routes", 0)
    planner.click_cell("Steps", 2)
    assert graph.canvas.marks.selected == {"Store"}
    assert graph.canvas.marks.numbers == {"Aisle": "1", "Gate <A>": "2", "Store": "3"}
    planner.tab("Resources")
    graph.click("Paint")
    table = planner.find("Resources", QTableView)
    assert table.selectionModel().selectedIndexes()[0].data() == "Paint"

    # A selection can outlive what it points at.
    planner.document.select(Selection(("Gone",), ("Gone",), (Place("Red", 9), Place("Gone", 0))))
    assert graph.canvas.marks.selected == set()


def test_subsystems_and_deadlock_circuits_are_marked_and_explained(planner):
    graph = Graph(planner)
    assert "Gate &lt;A&gt;</b><br>Busy 30% of the time" in graph.tip(graph.box("Gate <A>"))
    planner.click("Who shares what")
    assert planner.table("Who shares what") == [["Aisle", "40%"], ["Gate <A>", "30%"]]
    graph.click("Aisle")
    # Red holds the aisle from 0 to 10, and Blue from 10 to 40 after its own start.
    # Starting together, they would meet head-on at 10.
    starts = "Blue may start this long after Red: 1 s to 60 s. That repeats every 100 s."
    assert starts in graph.explanation()
    assert "leave 100 s for both to pass, and they need 40 s." in graph.explanation()
    planner.click_cell("Who shares what", 1)
    assert graph.canvas.marks.selected == {"Gate <A>"}
    planner.tab("Groups")
    assert planner.table("Who shares what") == [["Red and Blue", "2"]]

    graph.click(QPoint(3, 3))
    between = graph.pixel(150 + 0j)
    assert "Can deadlock if late (1)" in planner.text()
    assert graph.colour(between) != LIGHT.page
    planner.click("Possible deadlocks")
    assert graph.colour(between) == LIGHT.page
    planner.tab("Deadlocks")
    planner.click_cell("Who shares what", 0)
    assert "Red stands on Aisle and waits for Gate <A>." in graph.explanation()
    planner.click_cell("Routes", 1, x=12)
    graph.settle()
    assert graph.explanation() == "No deadlock is possible."


def test_conditions_are_those_of_the_fitted_times(planner):
    plan = plan_of(Red=[("A", 2), Step("B", 7, max=8)], Blue=[("A", 2), ("C", 8)])
    graph = Graph(planner, plan)
    planner.click("Who shares what")
    graph.click("A")
    assert "Red and Blue always meet here." in graph.explanation()
    fitted = plan_of(Red=[("A", 2), ("B", 8)], Blue=[("A", 2), ("C", 8)])
    planner.document.show(verify(plan, timetable(fitted, [0, 5]), NO_WAIT), worth_saving=False)
    graph.settle()
    assert "Blue may start this long after Red: 2 to 8." in graph.explanation()


def test_a_clash_is_red_only_while_it_is_current(planner):
    graph = Graph(planner, starts=[0, 5])
    ground = graph.box("Gate <A>") - QPoint(50, 12) * graph.canvas.camera.scale
    assert graph.colour(ground) == LIGHT.error_page
    assert "Red and Blue meet on Gate" in graph.tip(ground).replace("Blue and Red", "Red and Blue")
    planner.click_cell("Steps", 2, 1)
    planner.type("71\n")
    assert "Clash" not in planner.text()
    graph.settle()
    assert graph.colour(ground) == LIGHT.window


def test_a_dragged_box_is_one_undo_step_keeps_the_schedule_and_is_saved(planner, tmp_path):
    graph = Graph(planner, starts=[0, 50], positions=())
    start, other = graph.box("Store"), graph.box("Paint")
    planner.drag(graph.canvas, start, start + QPoint(-120, 30))
    graph.settle()
    assert (graph.box("Store") - start - QPoint(-120, 30)).manhattanLength() <= 12
    assert graph.box("Paint") == other
    assert planner.document.result.schedule
    planner.save_as(tmp_path / "floor.takt")
    graph.settle()
    assert read_project(tmp_path / "floor.takt").positions == graph.canvas.network.positions()
    planner.menu("Edit", "Undo")
    graph.settle()
    assert (graph.box("Store"), planner.document.history.canUndo()) == (start, False)
    planner.menu("Edit", "Redo")
    planner.click("Arrange")
    graph.settle()
    assert (graph.box("Store"), planner.document.project.positions) == (start, ())


def test_a_box_keeps_its_place_through_pan_zoom_and_renaming(planner):
    graph = Graph(planner)
    aisle, gate = graph.box("Aisle"), graph.box("Gate <A>")
    planner.drag(graph.canvas, QPoint(5, 5), QPoint(45, 25))
    assert graph.box("Aisle") == aisle + QPoint(40, 20)
    at, no_button = QPointF(graph.box("Aisle")), Qt.MouseButton.NoButton
    phase = Qt.ScrollPhase.NoScrollPhase
    wheel = QWheelEvent(at, at, QPoint(), QPoint(0, 120), no_button, PLAIN, phase, False)
    QApplication.sendEvent(graph.canvas, wheel)
    width = graph.box("Gate <A>").x() - at.x()
    assert width == pytest.approx(1.25 * (gate - aisle).x(), abs=2)
    planner.click("Show everything")
    assert (graph.box("Aisle"), planner.document.modified) == (aisle, False)

    before = graph.box("Aisle")
    planner.tab("Resources")
    planner.click_cell("Resources", 0)
    planner.type("Lane\n")
    graph.settle()
    assert graph.box("Lane") == before
    assert Position("Lane", 0, 0) in planner.document.project.positions


def test_a_large_graph_is_dots_until_a_route_is_revealed(qtbot):
    routes = {f"T{n}": [(f"{n}/{step}", 1) for step in range(3)] for n in range(150)}
    canvas, network = GraphCanvas(), Network(plan_of(**routes), Kind.LOOPS)
    qtbot.addWidget(canvas)
    canvas.resize(900, 300)
    canvas.show_network(network)
    canvas.show_marks(Analysis(network), Highlights(), DARK)

    def colour_in(resource, offset):
        pixel = canvas.camera.pixel(network.centres_of([resource])[0] + offset)
        return canvas.grab().toImage().pixelColor(int(pixel.real), int(pixel.imag)).name()

    assert colour_in("1/0", 0) == DARK.faint
    canvas.reveal(["1/0", "1/1", "1/2"])
    assert {colour_in(f"1/{step}", -40) for step in range(3)} == {DARK.page}
    assert canvas.camera.scale > 0.7


def test_a_loop_is_drawn_by_clicking_round_it_or_by_keys(planner):
    graph = Graph(planner)
    planner.click("Draw route")
    assert "Click where Train 1 starts" in planner.text()
    graph.click("Store", "Store", "Aisle")
    planner.press("Backspace")
    graph.click("Paint", QPoint(60, 60))
    planner.type("Oven\n")
    assert planner.document.plan is PLAN
    graph.click("Store")
    graph.settle()
    assert steps_of(planner, 2) == ("Train 1", [("Store", 70), ("Paint", 60), ("Oven", 10)])
    assert (graph.box("Oven") - QPoint(60, 60)).manhattanLength() <= 12
    assert "Steps of Train 1" in planner.text()
    assert "times are guesses" in planner.text()
    planner.menu("Edit", "Undo")
    assert (planner.document.plan, planner.document.project.positions) == (PLAN, FLOOR)

    graph.settle()
    graph.click(QPoint(3, 3))
    graph.canvas.setFocus()
    planner.press("Right", "Down", "Shift+Left")
    assert Position("Store", -20, 160) in planner.document.project.positions
    planner.keep_searching()
    planner.press("D", "Right", "Space", "Esc")
    assert not planner.find("Draw route", QAbstractButton).isChecked()
    planner.bench.solving.abandon()
    assert planner.document.plan is PLAN
    planner.press("D", "Right", "Space", "Right", "Space", "Return")
    assert steps_of(planner, 2) == ("Train 1", [("Aisle", 10), ("Gate <A>", 10)])


def test_a_first_route_is_drawn_on_an_empty_floor(planner):
    graph = Graph(planner, plan_of(Gear=[]), SHOP, positions=())
    assert "press Draw route" in planner.text()
    planner.click("Draw route")
    for x, name in (100, "Saw\n"), (300, ""), (500, "saw"):
        graph.click(QPoint(x, 100))
        planner.type(name)
    planner.click("Finish")
    assert steps_of(planner, 0) == ("Gear", [("Saw", 1), ("Resource 1", 1), ("Saw", 1)])


def test_play_moves_the_vehicles_at_the_chosen_speed_until_an_edit(planner):
    graph = Graph(planner, starts=[0, 50])
    playback = planner.bench.playback
    planner.click("Play")
    planner.wait_until(lambda: playback.time)
    planner.press("F3")
    assert not playback.playing
    slider = planner.find("Time")
    QTest.mouseClick(slider, LEFT, PLAIN, QPoint(slider.width() * 15 // 100, 8))
    assert 13 < playback.time < 16
    assert [each.move.source for each in graph.canvas.travellers] == ["Gate <A>", "Paint"]
    assert [*map(graph.colour, graph.travellers())] == [route_colour(0), route_colour(1)]
    assert "Blue</b><br>On Paint" in graph.tip(graph.travellers()[1])
    graph.click(graph.travellers()[1])
    assert planner.document.selection == Selection(routes=("Blue",))
    planner.click("Remove the cursor")
    assert (playback.time, graph.canvas.travellers) == (None, ())

    playback.advance(Fraction(2))
    assert "10 s of 100 s" in planner.text()
    planner.choose("Speed", "Real time")
    playback.advance(Fraction(2))
    assert "12 s of 100 s" in planner.text()
    planner.choose("Speed", "Fast")
    playback.advance(Fraction(5))
    assert playback.time == 12

    planner.click("Play")
    planner.tab("Timetable")
    assert not planner.bench.playback.playing
    planner.tab("Resource graph")
    planner.click("Play")
    planner.click_cell("Steps", 2, 1)
    planner.type("71\n")
    assert (planner.bench.playback.time, graph.canvas.travellers) == (None, ())
    assert not planner.find("Play", QAbstractButton).isEnabled()


def test_an_astronomical_period_is_played_twenty_laps_at_a_time(qapp):
    laps = 101, 103, 107, 109, 113, 127, 131, 137, 139, 149, 151, 157
    plan, owner = plan_of(**{f"T{n}": [(f"R{n}", n)] for n in laps}), QObject()
    playback = Playback(document := Document(owner))
    document.open(Project(plan, NO_WAIT), verify(plan, timetable(plan, [0] * 12), NO_WAIT), None)
    playback.advance(Fraction(420))
    assert (playback.time, playback.span_start, playback.span) == (21 * 157, 20 * 157, 20 * 157)


def test_a_shop_has_open_routes_and_parts_that_wait(planner):
    plan = plan_of(Gear=[("Saw", 2), ("Mill", 4)], Cap=[("Mill", 4)])
    graph = Graph(planner, plan, SHOP, positions=())
    assert graph.canvas.network.moves == (Leg("Gear", "Saw", "Mill"),)
    gear, cap = timetable(plan, [0, 0]).routes
    late = gear.steps[0], replace(gear.steps[1], start=Fraction(4))
    routes = replace(gear, steps=late, cycle_time=Fraction(8)), replace(cap, cycle_time=Fraction(8))
    planner.document.show(verify(plan, Schedule(routes), SHOP), worth_saving=False)
    graph.settle()
    planner.bench.playback.seek(Fraction(3))
    assert "Gear</b><br>Waits for Mill" in graph.tip(graph.travellers()[0])
    assert [*map(graph.colour, graph.travellers())] == [LIGHT.page, route_colour(1)]
    planner.click("Who shares what")
    planner.click_cell("Who shares what", 0)
    assert graph.explanation() == "Busy 100% of the time with Gear and Cap.\n\nGear: 50%\nCap: 50%"
