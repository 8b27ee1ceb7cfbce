"""The Resource graph tab: the graph with its buttons, in step with the document and the cursor."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame, QStackedWidget

from taktplan.language import tr
from taktplan.model import Kind, Plan
from taktplan_desktop.state.selection import Selection
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.view_parts.view import View
from taktplan_desktop.views.graph.background_data import GraphData
from taktplan_desktop.views.graph.canvas import GraphCanvas
from taktplan_desktop.views.graph.drawing import MOST_CURVES
from taktplan_desktop.views.graph.highlights import highlights_of
from taktplan_desktop.views.graph.legend import GraphLegend
from taktplan_desktop.views.graph.panel import AnalysisPanel
from taktplan_desktop.views.graph.route_tool import RouteTool
from taktplan_desktop.widgets.basic import EmptyView, own_action, row, stack, tool_button
from taktplan_desktop.widgets.button_row import ButtonRow

_DIRECTIONS = {"Left": -1, "Right": 1, "Up": -1j, "Down": 1j}
_NUDGE = 20
_ZOOM_STEP = 1.5


class GraphView(View):
    """Always shows the plan as it stands. Clashes and travellers need a current result."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self.canvas = GraphCanvas()
        self._graph_data, self._route_tool = GraphData(bench, self), RouteTool(bench, self.canvas)
        self._panel, self._legend = AnalysisPanel(self.canvas.analysis), GraphLegend()
        self._empty, self._pages = EmptyView("graph"), QStackedWidget()
        self._pages.addWidget(self._empty)
        self._pages.addWidget(self.canvas)
        self._just_drawn: Plan | None = None
        self._make_actions()
        graph = QFrame()
        graph.setProperty("role", "page")
        stack(graph, self._buttons(), self._pages, self._legend).setStretch(1, 1)
        self.setLayout(row(graph, self._panel))
        self._bind_keys()
        self._connect()

    def begin(self) -> None:
        self._route_tool.cancel()
        self._graph_data.forget()
        self.canvas.fit()

    def refresh(self) -> None:
        self._graph_data.update()
        self._show()

    def follow_selection(self) -> None:
        self._mark()
        if self._details.isChecked():
            self._panel.follow(self.document.selection)
        self.canvas.reveal(self.canvas.marks.selected or self.canvas.marks.numbers)

    def _make_actions(self) -> None:
        canvas = self.canvas
        self._draw = self._switch(tr("Draw route"), "draw", self._take_pencil, "D")
        self._finish = own_action(canvas, tr("Finish"), "good", self._route_tool.finish)
        self._arrange = own_action(canvas, tr("Arrange"), "arrange", self._forget_positions)
        self._arrange.setToolTip(tr("Forget the places given by hand, and lay out automatically."))
        self._circuits = self._switch(tr("Possible deadlocks"), "deadlock", self._mark, "C")
        self._circuits.setChecked(True)
        self._details = self._switch(tr("Who shares what"), "subsystems", self._show, "S")

    def _switch(self, text: str, image: str, run: Callable[[], None], key: str) -> QAction:
        action = own_action(self.canvas, text, image, run, key)
        action.setCheckable(True)
        return action

    def _buttons(self) -> ButtonRow:
        canvas = self.canvas
        zooms = (
            own_action(
                canvas, tr("Zoom out"), "zoom-out", partial(canvas.zoom, 1 / _ZOOM_STEP), "-"
            ),
            own_action(
                canvas, tr("Zoom in"), "zoom-in", partial(canvas.zoom, _ZOOM_STEP), "+", "="
            ),
            own_action(canvas, tr("Show everything"), "fit", canvas.fit, "Home"),
        )
        worded = self._draw, self._finish, self._arrange, self._circuits, self._details
        self._button = {action: tool_button(action, with_text=True) for action in worded}
        buttons = list(self._button.values())
        return ButtonRow(
            *buttons[:3], None, *buttons[3:], *map(tool_button, zooms), margins=(10, 6, 10, 3)
        )

    def _bind_keys(self) -> None:
        for key, direction in _DIRECTIONS.items():
            own_action(self.canvas, key, "", partial(self._walk, direction), key)
            own_action(self.canvas, key, "", partial(self._nudge, direction), f"Shift+{key}")
        own_action(self.canvas, "Space", "", self._press_space, "Space")

    def _connect(self) -> None:
        self._graph_data.laid_out.connect(
            lambda: self.canvas.show_network(self._graph_data.network)
        )
        self._graph_data.changed.connect(self._show)
        self._route_tool.changed.connect(self._offer)
        self._route_tool.finished.connect(self._ask_for_times)
        self._panel.picked.connect(self.document.select)
        self.canvas.clicked.connect(self._click)
        self.canvas.dropped.connect(self._save_positions)
        self.bench.playback.moved.connect(self._move_travellers)

    def _show(self) -> None:
        self._mark()
        self._move_travellers()
        self._panel.setVisible(self._details.isChecked())
        if self._details.isChecked():
            self._panel.show_analysis(self.canvas.analysis, self.document.selection)

    def _mark(self) -> None:
        analysis, colours = self._graph_data.analysis(), self.bench.theme.colours
        structure = analysis.structure if self._circuits.isChecked() else None
        circuits = structure.circuits if structure else ()
        marks = highlights_of(analysis.network, self.document.selection, analysis.result, circuits)
        self.canvas.show_marks(analysis, marks, colours)
        self._legend.explain(analysis, marks, colours)
        self._offer()

    def _offer(self) -> None:
        """Show the page, the buttons and the advice that suit the moment."""
        draft, drawn = self._route_tool.draft, bool(self.canvas.network.names)
        self._pages.setCurrentIndex(drawn or draft is not None)
        if self.document.plan.resource_names:
            self._empty.advice.setText(tr("Laying out the resources…"))
        else:
            self._empty.advice.setText(tr("Type a route's steps on the left, or press Draw route."))
        self._draw.setChecked(draft is not None)
        self._finish.setEnabled(bool(draft and draft.stops))
        self._arrange.setEnabled(bool(self.document.project.positions))
        self._button[self._finish].setVisible(draft is not None)
        self._button[self._arrange].setVisible(draft is None)
        self._button[self._circuits].setVisible(self.document.options.kind is Kind.LOOPS)
        self._legend.advise(self._route_tool.advice or self._advice(), urgent=draft is not None)

    def _advice(self) -> str:
        if self._just_drawn is self.document.plan:
            return tr("The new route's times are guesses. Correct them on the left.")
        if self.canvas.operators:
            return tr("An operator's tag is filled at work, hollow on a walk, and grey in a wait.")
        if self.canvas.travellers and self.document.options.kind is Kind.SHOP:
            return tr("A hollow part waits for its next machine.")
        if self.canvas.network.possible.any() and len(self.canvas.network.moves) <= MOST_CURVES:
            return tr("Dashed arrows show other machines that may be chosen.")
        if len(self.canvas.network.moves) > MOST_CURVES:
            return tr("Select a route to follow it. The wheel zooms.")
        return tr("Drag the boxes to match your floor.") * bool(self.canvas.network.names)

    def _move_travellers(self) -> None:
        if self.isVisible():
            time, data = self.bench.playback.time, self._graph_data
            if data.traffic and data.crew and time is not None:
                self.canvas.show_travellers([*data.traffic.at(time)], data.crew.at(time))
            else:
                self.canvas.show_travellers(())
            self._offer()

    def _click(self, point: complex) -> None:
        network = self.canvas.network
        if self._route_tool.draft:
            self._route_tool.click(point)
        elif route := self.canvas.route_at(point):
            self.document.select(Selection(routes=(route,)))
        else:
            box = network.box_at(point)
            self.document.select(Selection(resources=() if box is None else (network.names[box],)))

    def _selected_box(self) -> int | None:
        return min(
            map(self.canvas.network.box_of.__getitem__, self.canvas.marks.selected), default=None
        )

    def _walk(self, direction: complex) -> None:
        network, box = self.canvas.network, self._selected_box()
        if network.names:
            box = 0 if box is None else network.box_towards(box, direction)
            self.document.select(Selection(resources=(network.names[box],)))

    def _nudge(self, direction: complex) -> None:
        if (box := self._selected_box()) is not None:
            network = self.canvas.network
            self.canvas.move_box(network.names[box], network.centres[box] + _NUDGE * direction)
            self._save_positions()

    def _press_space(self) -> None:
        if self._route_tool.draft is None:
            self.bench.playback.toggle()
        elif (box := self._selected_box()) is not None:
            self._route_tool.go_to(self.canvas.network.names[box])

    def _take_pencil(self) -> None:
        self._route_tool.begin() if self._draw.isChecked() else self._route_tool.cancel()

    def _ask_for_times(self) -> None:
        self._just_drawn = self.document.plan
        self._offer()

    def _save_positions(self) -> None:
        """All of them, so that later edits leave the rest of the floor alone too."""
        project = replace(self.document.project, positions=self.canvas.network.positions())
        self.document.change(tr("Move resource"), project)

    def _forget_positions(self) -> None:
        self.document.change(tr("Arrange"), replace(self.document.project, positions=()))
        self.canvas.fit()
