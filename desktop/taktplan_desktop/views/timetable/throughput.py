"""What a shop's schedule yields in an hour, and how hard it works each machine."""

from collections.abc import Callable, Sequence
from fractions import Fraction

from PySide6.QtCore import Qt

from taktplan.language import localised, tr, tr_in
from taktplan.model import Kind, Plan, Result, Schedule
from taktplan.model.holds import TimeSpent, time_spent
from taktplan.reports.shop.phases import Phase, floor_plan
from taktplan.reports.shop.shop_output import (
    all_together,
    machine_times,
    output_per_hour,
    part_outputs,
)
from taktplan.reports.wording.formatting import time_text
from taktplan_desktop.look.colours import route_colours
from taktplan_desktop.state.selection import Selection
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.view_parts.page import Page
from taktplan_desktop.view_parts.view import Split
from taktplan_desktop.widgets.basic import label, row
from taktplan_desktop.widgets.figure_table import Column, FigureTable
from taktplan_desktop.wording.key_figures import LONGEST_FLOW, OUTPUT, PALLETS, rate_text


class ThroughputPage(Page):
    """A table of the parts and one of the machines, busiest first."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench, "table", Kind.SHOP)
        self._result: Result | None = None
        self._summary = label("", "quiet", wrap=True)
        self._parts: FigureTable[str] = FigureTable(tr("Output"))
        self._machines: FigureTable[str] = FigureTable(tr_in("how busy", "Load"))
        self._both = Split(
            bench, "output", Qt.Orientation.Horizontal, {self._parts: 460, self._machines: 420}
        )
        self.set_content(row(self._summary, margins=(14, 4, 10, 6)), self._both)
        select = self.document.select
        self._parts.chosen.connect(lambda part: select(Selection(routes=(part,))))
        self._machines.chosen.connect(lambda machine: select(Selection(resources=(machine,))))

    def fill(self) -> bool:
        result = self.document.result
        if result is None or result.schedule is None:
            self.placeholder.say(tr("Output and load appear here once the plan is solved."))
            return False
        if result is not self._result:
            self._result, times = result, machine_times(result.schedule, floor_plan(result))
            parts = [route.name for route in result.plan.active.routes]
            self._parts.show_items(parts, _part_columns(result, result.schedule))
            plan, holds = result.plan.active, result.schedule.holds
            times |= {name: time_spent(holds.get(name, ())) for name in plan.operator_names}
            rooms = {name: result.schedule.cycle_time * plan.places_of(name) for name in times}
            busiest_first = sorted(times, key=lambda name: -times[name].load / rooms[name])
            self._machines.show_items(busiest_first, _machine_columns(times, rooms, plan))
            self._arrange(wide=any(each.occupied != each.work for each in times.values()))
            self._summary.setText(_summary(result))
            self.follow_selection()
        return True

    def follow_selection(self) -> None:
        selection = self.document.selection
        self._parts.mark(lambda part: part == selection.route)
        self._machines.mark(lambda machine: machine in selection.resources)

    def _arrange(self, *, wide: bool) -> None:
        """With columns for the time that they lose, the machines need the whole width."""
        way = Qt.Orientation.Vertical if wide else Qt.Orientation.Horizontal
        if way != self._both.orientation():
            self._both.setOrientation(way)
            self._both.setStretchFactor(1, wide)
            self._both.setSizes([self.width()] * 2)


def _summary(result: Result) -> str:
    if OUTPUT.value(result) is None:
        output = tr("Give the times a unit under Plan settings to see the pieces an hour.")
    else:
        output = tr("The shop makes {pieces} pieces an hour.", pieces=OUTPUT.text(result))
    if result.makespan is None:
        return output
    batch = tr(
        "One batch alone takes {time}.", time=time_text(result.makespan, result.plan.notation)
    )
    return f"{output} {batch}"


def _part_columns(result: Result, schedule: Schedule) -> Sequence[Column[str]]:
    notation, pallets = result.plan.notation, schedule.part_pallets
    pieces = {part.name: part.lots * part.lot_size for part in part_outputs(result)}
    flow: dict[str, Fraction] = {}
    for piece in schedule.routes:
        flow[piece.route] = max(piece.flow_time, flow.get(piece.route, piece.flow_time))
    columns: list[Column[str]] = [
        Column(tr("Part"), str, words=True, colour=route_colours(result.plan).__getitem__),
        Column(
            tr("Per cycle"), lambda part: localised(pieces[part]), meaning=tr("Pieces in a cycle.")
        ),
        Column(
            tr("Flow time"), lambda p: time_text(flow[p], notation), meaning=LONGEST_FLOW.meaning
        ),
    ]
    if not schedule.shared_pallets:
        columns.insert(
            2, Column(PALLETS.title, lambda p: localised(pallets[p]), meaning=PALLETS.meaning)
        )
    if output := output_per_hour(result):
        columns.insert(1, Column(OUTPUT.title, lambda part: rate_text(output[part])))
    return columns


def _machine_columns(
    machines: dict[str, TimeSpent], rooms: dict[str, Fraction], plan: Plan
) -> Sequence[Column[str]]:
    """`rooms` is the time that all of a machine's places have in a cycle."""
    notation = plan.notation

    def column(title: str, time: Callable[[TimeSpent], Fraction]) -> Column[str]:
        return Column(title, lambda machine: time_text(time(machines[machine]), notation))

    def share(machine: str) -> float:
        return float(machines[machine].load / rooms[machine])

    total, lost = all_together(machines.values()), []
    if total.changeover:
        lost.append(column(Phase.CHANGEOVER.title, lambda times: times.changeover))
    if total.blocked:
        lost.append(column(Phase.BLOCKED.title, lambda times: times.blocked))
    if total.walking:
        lost.append(column(Phase.WALKING.title, lambda times: times.walking))
    return (
        Column(tr("Machine or operator") if plan.has_operators else tr("Machine"), str, words=True),
        column(Phase.WORK.title if lost else tr("Busy"), lambda times: times.work),
        *lost,
        Column(tr("Idle"), lambda name: time_text(rooms[name] - machines[name].occupied, notation)),
        Column(
            tr_in("how busy", "Load"),
            lambda machine: localised(share(machine), ".0%"),
            meaning=tr("Work and changeovers. Blocked time is no load.") if lost else "",
            share=share,
        ),
    )
