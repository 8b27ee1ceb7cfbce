"""Working in the chart: the commands for choosing, moving and pinning bars, and their keys."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from math import ceil

import numpy as np
from PySide6.QtCore import QObject

from taktplan.model import Kind, edits
from taktplan_desktop.gantt import overlays
from taktplan_desktop.gantt.chart import Chart
from taktplan_desktop.gantt.hand import Hand
from taktplan_desktop.gantt.hint_bar import HintBar
from taktplan_desktop.gantt.layout import Layout, Stay
from taktplan_desktop.gantt.moves import LoopMove
from taktplan_desktop.gantt.pointer import Pointer
from taktplan_desktop.language import tr
from taktplan_desktop.selection import Selection
from taktplan_desktop.widgets import own_action
from taktplan_desktop.workbench import Workbench

_WALKS = {"Left": (-1, 0), "Right": (1, 0), "Up": (0, -1), "Down": (0, 1)}


class Editing(QObject):
    """Joins mouse and keys to the `hand`. The view places `pin` and `hints`."""

    def __init__(self, bench: Workbench, chart: Chart) -> None:
        super().__init__(chart)
        self._bench, self._document, self._chart = bench, bench.document, chart
        # A selection names a step of the plan; this tells its vehicles or pieces apart.
        self._picked: int | None = None
        self._was_free = False
        self.hand = hand = Hand(bench, self)
        self._pointer = Pointer(bench, chart, hand)
        command = partial(own_action, chart)
        self.pin = command(tr("Pin"), "pin", self._toggle_pin, "P")
        self.pin.setCheckable(True)
        self.pin.setToolTip(tr("Keep the selected route's start when solving (P)"))
        self._put_down = command(tr("Move here"), "", hand.put_down, "Return", "Enter")
        self._nearby = command(tr("Nearest free start"), "", hand.put_down_nearby, "N")
        self._around = command(tr("Pin here, solve the rest"), "", hand.pin_and_solve, "S")
        self._cancel = command(tr("Cancel"), "", hand.let_go, "Esc")
        choices = [self._put_down, self._nearby, self._around, self._cancel]
        self.hints = HintBar(bench, hand, choices)
        self._bind_keys()
        chart.underlays.append(lambda painter: overlays.draw_bands(painter, chart.frame, hand))
        chart.overlays.append(lambda painter: overlays.draw_held(painter, chart, hand))
        chart.picked.connect(self._pick)
        hand.changed.connect(self.refresh)
        hand.changed.connect(chart.viewport().update)
        bench.solving.changed.connect(self._follow_search)

    def refresh(self) -> None:
        """Offer what can be done now."""
        hand, route = self.hand, self._chosen_route()
        self._was_free = hand.free
        self._put_down.setEnabled(hand.move is not None and not hand.clashing)
        self._nearby.setEnabled(hand.clashing)
        self._around.setEnabled(hand.clashing)
        self._cancel.setEnabled(hand.move is not None)
        self.pin.setEnabled(route is not None and hand.move is None)
        plan = self._document.plan
        self.pin.setChecked(route is not None and edits.route_named(plan, route).start is not None)
        self.hints.refresh()

    def _follow_search(self) -> None:
        if self.hand.free != self._was_free:
            self.refresh()

    def _bind_keys(self) -> None:
        keys: dict[str, Callable[[], object]] = {"T": self._place_cursor}
        for key, way in _WALKS.items():
            keys[f"Ctrl+{key}"] = partial(self._walk, *way)
        for key, direction in ("Left", -1), ("Right", 1):
            keys[f"Shift+{key}"] = partial(self._nudge, direction, far=False)
            keys[f"Ctrl+Shift+{key}"] = partial(self._nudge, direction, far=True)
        for key, run in keys.items():
            own_action(self._chart, key, "", run, key)

    def _chosen(self) -> int | None:
        """The stay that the keys act on: the selected one, or the first of the selected route."""
        layout, selection = self._chart.bars, self._document.selection
        if layout is None or not self.hand.free or selection.route is None:
            return None
        wanted = layout.at_places(selection.places[:1])
        stays = np.flatnonzero(wanted if wanted.any() else layout.of_route(selection.route))
        return self._picked if self._picked in stays.tolist() else next(iter(stays.tolist()), None)

    def _chosen_route(self) -> str | None:
        route, plan = self._document.selection.route, self._document.plan
        pinnable = self.hand.free and self._document.options.kind is Kind.LOOPS
        return route if pinnable and any(r.name == route for r in plan.active.routes) else None

    def _pick(self, stay: Stay | None) -> None:
        if self._chart.bars and not self._document.stale:
            self._picked = self._chart.bars.index_of(stay) if stay else None
            self._document.select(Selection(places=(stay.place,)) if stay else Selection())

    def _walk(self, along: int, down: int) -> None:
        if layout := self._chart.bars:
            self.hand.let_go()
            chosen = self._chosen()
            stay = 0 if chosen is None else layout.beside(chosen, along, down)
            self._pick(layout.stays[stay])
            self._chart.reveal(layout.row_of(stay), self._begin_in_view(layout, stay))

    def _nudge(self, direction: int, *, far: bool) -> None:
        hand, layout = self.hand, self._chart.bars
        if hand.move is None and layout and (stay := self._chosen()) is not None:
            hand.take(layout, stay, float(self._begin_in_view(layout, stay)))
        if far and isinstance(hand.move, LoopMove):
            hand.leap(direction)
        elif hand.move:
            hand.aim_at(hand.move.nudged(hand.aim, direction))
        if hand.move:
            self._chart.follow(hand.origin + hand.aim.mark)

    def _place_cursor(self) -> None:
        if (layout := self._chart.bars) and (stay := self._chosen()) is not None:
            self._bench.playback.seek(self._begin_in_view(layout, stay))

    def _begin_in_view(self, layout: Layout, stay: int) -> Fraction:
        """When the first of a stay's bars begins that is not to the left of the view."""
        start, cycle_time = layout.stays[stay].step.start, layout.stays[stay].route.cycle_time
        return start + ceil((Fraction(self._chart.frame.left) - start) / cycle_time) * cycle_time

    def _toggle_pin(self) -> None:
        if route := self._chosen_route():
            self.hand.toggle_pin(route)
