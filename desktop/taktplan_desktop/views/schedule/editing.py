"""Working in the chart: the commands for choosing, moving and pinning bars, and their keys."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from math import ceil

import numpy as np
from PySide6.QtCore import QObject, QPoint

from taktplan.language import tr
from taktplan.model import Kind
from taktplan.model.editing import edits
from taktplan_desktop.diagrams.gantt.chart import Chart
from taktplan_desktop.diagrams.gantt.layout import Grouping, Layout, Stay
from taktplan_desktop.state.selection import Selection
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.views.schedule import overlays
from taktplan_desktop.views.schedule.held_bar import HeldBar
from taktplan_desktop.views.schedule.hint_bar import HintBar
from taktplan_desktop.views.schedule.machine_menu import machine_menu
from taktplan_desktop.views.schedule.mouse import ChartMouse
from taktplan_desktop.views.schedule.moves import LoopMove
from taktplan_desktop.views.schedule.step_move import StepMove
from taktplan_desktop.widgets.basic import own_action

_WALKS = {"Left": (-1, 0), "Right": (1, 0), "Up": (0, -1), "Down": (0, 1)}


class ChartEditing(QObject):
    """Joins mouse and keys to the `held_bar`. The view places `pin` and `hints`."""

    def __init__(self, bench: Workbench, chart: Chart) -> None:
        super().__init__(chart)
        self._bench, self._document, self._chart = bench, bench.document, chart
        # A selection names a step of the plan; this tells its vehicles or pieces apart.
        self._picked: int | None = None
        self._was_free = False
        self.held_bar = held_bar = HeldBar(bench, self)
        self._pointer = ChartMouse(bench, chart, held_bar)
        command = partial(own_action, chart)
        self.pin = command(tr("Pin"), "pin", self._toggle_pin, "P")
        self.pin.setCheckable(True)
        self.pin.setToolTip(tr("Keep the selected route's start when solving (P)"))
        self._put_down = command(tr("Move here"), "", held_bar.put_down, "Return", "Enter")
        self._nearby = command(tr("Nearest free start"), "", held_bar.put_down_nearby, "N")
        self._around = command(tr("Pin here, solve the rest"), "", held_bar.pin_and_solve, "S")
        self._cancel = command(tr("Cancel"), "", held_bar.let_go, "Esc")
        choices = [self._put_down, self._nearby, self._around, self._cancel]
        self.hints = HintBar(bench, held_bar, choices)
        self._bind_keys()
        chart.underlays.append(lambda painter: overlays.draw_bands(painter, chart.frame, held_bar))
        chart.overlays.append(lambda painter: overlays.draw_held(painter, chart, held_bar))
        chart.picked.connect(self._pick)
        chart.menu_wanted.connect(self._offer_machines)
        held_bar.changed.connect(self.refresh)
        held_bar.changed.connect(chart.viewport().update)
        bench.solving.changed.connect(self._follow_search)

    def refresh(self) -> None:
        """Offer what can be done now."""
        held_bar, route = self.held_bar, self._chosen_route()
        self._was_free = held_bar.free
        self._put_down.setEnabled(held_bar.move is not None and not held_bar.clashing)
        for way_out in self._nearby, self._around:
            way_out.setEnabled(held_bar.clashing and isinstance(held_bar.move, LoopMove))
        self._cancel.setEnabled(held_bar.move is not None)
        self.pin.setEnabled(route is not None and held_bar.move is None)
        plan = self._document.plan
        self.pin.setChecked(route is not None and edits.route_named(plan, route).start is not None)
        self.hints.refresh()

    def _follow_search(self) -> None:
        if self.held_bar.free != self._was_free:
            self.refresh()

    def _bind_keys(self) -> None:
        keys: dict[str, Callable[[], object]] = {"T": self._place_cursor}
        for key, way in _WALKS.items():
            keys[f"Ctrl+{key}"] = partial(self._walk, *way)
        for key, direction in ("Left", -1), ("Right", 1):
            keys[f"Shift+{key}"] = partial(self._nudge, direction, far=False)
            keys[f"Ctrl+Shift+{key}"] = partial(self._nudge, direction, far=True)
        for key, direction in ("Up", -1), ("Down", 1):
            keys[f"Shift+{key}"] = partial(self._change_machine, direction)
        for key, run in keys.items():
            own_action(self._chart, key, "", run, key)

    def _chosen(self) -> int | None:
        """The stay that the keys act on: the selected one, or the first of the selected route."""
        layout, selection = self._chart.bars, self._document.selection
        if layout is None or not self.held_bar.free or selection.route is None:
            return None
        wanted = layout.at_places(selection.places[:1])
        stays = np.flatnonzero(wanted if wanted.any() else layout.of_route(selection.route))
        return self._picked if self._picked in stays.tolist() else next(iter(stays.tolist()), None)

    def _chosen_route(self) -> str | None:
        route, plan = self._document.selection.route, self._document.plan
        pinnable = self.held_bar.free and self._document.options.kind is Kind.LOOPS
        return route if pinnable and any(r.name == route for r in plan.active.routes) else None

    def _pick(self, stay: Stay | None) -> None:
        if self._chart.bars and not self._document.stale:
            self._picked = self._chart.bars.index_of(stay) if stay else None
            self._document.select(Selection(places=(stay.place,)) if stay else Selection())

    def _walk(self, along: int, down: int) -> None:
        if layout := self._chart.bars:
            self.held_bar.let_go()
            chosen = self._chosen()
            stay = 0 if chosen is None else layout.beside(chosen, along, down)
            self._pick(layout.stays[stay])
            self._chart.reveal(layout.row_of(stay), self._begin_in_view(layout, stay))

    def _take_chosen(self) -> None:
        layout = self._chart.bars
        if self.held_bar.move is None and layout and (stay := self._chosen()) is not None:
            self.held_bar.take(layout, stay, float(self._begin_in_view(layout, stay)))

    def _nudge(self, direction: int, *, far: bool) -> None:
        held_bar = self.held_bar
        self._take_chosen()
        if far and isinstance(held_bar.move, LoopMove):
            held_bar.leap(direction)
        elif held_bar.move:
            held_bar.aim_at(held_bar.move.nudged(held_bar.aim, direction))
        if held_bar.move:
            self._chart.follow(held_bar.origin + held_bar.aim.mark)

    def _change_machine(self, direction: int) -> None:
        layout, stay = self._chart.bars, self._chosen()
        if layout and stay is not None and len(layout.choices(layout.stays[stay])) > 1:
            self._take_chosen()
        if isinstance(move := self.held_bar.move, StepMove):
            self._aim_at_machine(move.next_machine(self.held_bar.aim, direction))

    def _aim_at_machine(self, machine: str) -> None:
        held_bar, layout = self.held_bar, self._chart.bars
        if held_bar.move and layout:
            held_bar.aim_at(
                held_bar.move.dragged(held_bar.aim.drawn, self._chart.frame.pixel, machine)
            )
            if layout.grouping is Grouping.RESOURCE:
                self._chart.reveal(layout.resource_row(machine))

    def _offer_machines(self, point: QPoint | None) -> None:
        chart = self._chart
        if self.held_bar.move is not None:
            return
        if point is not None:
            if (bar := chart.bar_at(point)) is None:
                return
            self._pick(bar[0])
        layout, result, stay = chart.bars, self._document.result, self._chosen()
        if layout and result and stay is not None and len(layout.choices(layout.stays[stay])) > 1:
            menu = machine_menu(chart, StepMove(result, layout, stay), self._put_on)
            menu.popup(chart.viewport().mapToGlobal(point or self._point_of(layout, stay)))

    def _put_on(self, machine: str) -> None:
        self._take_chosen()
        self._aim_at_machine(machine)
        self.held_bar.put_down()

    def _point_of(self, layout: Layout, stay: int) -> QPoint:
        frame = self._chart.frame
        x = min(frame.x(float(self._begin_in_view(layout, stay))), frame.box.right())
        y = min(max(frame.y(layout.row_of(stay) + 1), frame.box.top()), frame.box.bottom())
        return QPoint(round(x), round(y))

    def _place_cursor(self) -> None:
        if (layout := self._chart.bars) and (stay := self._chosen()) is not None:
            self._bench.playback.seek(self._begin_in_view(layout, stay))

    def _begin_in_view(self, layout: Layout, stay: int) -> Fraction:
        """When the first of a stay's bars begins that is not to the left of the view."""
        start, cycle_time = layout.stays[stay].step.start, layout.stays[stay].route.cycle_time
        return start + ceil((Fraction(self._chart.frame.left) - start) / cycle_time) * cycle_time

    def _toggle_pin(self) -> None:
        if route := self._chosen_route():
            self.held_bar.toggle_pin(route)
