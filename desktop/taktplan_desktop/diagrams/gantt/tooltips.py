"""The text of the chart's tooltips, as plain lines. Free of Qt."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property

from taktplan.language import localised, tr
from taktplan.model.floor import parts_before
from taktplan.model.holds import time_spent
from taktplan.model.times import Notation
from taktplan.reports.shop.phases import HANDLING, STEP_PHASES, Phase
from taktplan.reports.shop.rounds import Duty, crew_of, crew_text
from taktplan.reports.shop.runs import amounts_text, then_text
from taktplan.reports.wording.formatting import names_text, time_text
from taktplan_desktop.diagrams.gantt.layout import Grouping, Layout, Stay


class Tooltips:
    """Each tip's first line is its heading. A `start` is when one of a stay's bars begins."""

    def __init__(self, layout: Layout, notation: Notation) -> None:
        self.layout, self._notation = layout, notation

    def of_bar(
        self, stay: Stay, start: Fraction, latest_starts: Mapping[str, Sequence[Fraction]]
    ) -> list[str]:
        """A step's work."""
        step, route = stay.step, stay.route
        place = tr(
            "Step {n} of {steps}, every {cycle}",
            n=stay.number + 1,
            steps=len(route.steps),
            cycle=self._text(route.cycle_time),
        )
        lines = [
            tr("{route} on {resource}", route=route.name, resource=stay.where),
            self._stretch(start + step.load, step.time),
            place,
            *self._run(stay, start),
            *self._other_machines(stay),
            *(f"{p.title} {self._text(p.length(step))}" for p in STEP_PHASES if p.length(step)),
            *self._crew(stay),
            *self._wait(stay),
        ]
        if latest_starts:
            slack = latest_starts[route.name][stay.number] - step.start
            lines.append(tr("Latest start {time}", time=self._text(start + slack)))
        return lines

    def of_phase(self, phase: Phase, stay: Stay, start: Fraction) -> list[str]:
        """A changeover, a blocked machine, a transport or the time for which a piece may wait."""
        step, route = stay.step, stay.route
        if phase is Phase.MAX_WAIT:
            return self._of_max_wait(stay, start)
        stretch = self._stretch(start + phase.start(step) - step.start, phase.length(step))
        names = {"machine": step.resource, "piece": route.name}
        if phase is Phase.CHANGEOVER:
            before = self._before[route.name, stay.number]
            parts = tr("From {before} to {after}", before=before, after=route.route)
            return [tr("Changeover on {machine}", **names), parts, stretch]
        if phase in HANDLING:
            title = (
                tr("Load {piece} at {machine}", **names)
                if phase is Phase.LOAD
                else tr("Unload {piece} at {machine}", **names)
            )
            return [title, stretch, *self._crew(stay)]
        if phase is Phase.BLOCKED and (step.unload or stay.number + 1 == len(route.steps)):
            reason = tr("It is finished, and stays until it is unloaded.")
            return [tr("{machine} is blocked by {piece}", **names), reason, stretch]
        if stay.number + 1 == len(route.steps):
            return [tr("{piece} travels or cools after {machine}", **names), stretch]
        names["next"] = route.steps[stay.number + 1].resource
        if phase is Phase.TRANSPORT:
            return [tr("Transport of {piece} from {machine} to {next}", **names), stretch]
        reason = tr("There is no buffer, so it stays until it can go to {next}.", **names)
        return [tr("{machine} is blocked by {piece}", **names), reason, stretch]

    def of_duty(self, phase: Phase, duty: Duty, start: Fraction) -> list[str]:
        """An operator's task that begins at `start`, or the walk or the wait after it."""
        names = {"operator": duty.operator, "here": duty.destination, "there": duty.next_place}
        if phase is Phase.WALKING:
            title = tr("{operator} goes from {here} to {there}", **names)
            return [title, self._stretch(start + duty.time, duty.walk)]
        if phase is Phase.WAITING:
            title = tr("{operator} waits at {there}", **names)
            return [title, self._stretch(start + duty.time + duty.walk, duty.wait)]
        return [f"{duty.operator}: {duty.title}", self._stretch(start, duty.time)]

    def of_row(self, row: int) -> list[str]:
        """How a machine or an operator spends the cycle. Only floor rules make that hard to see."""
        layout = self.layout
        if not layout.floor or layout.grouping is Grouping.ROUTE or row >= len(layout.rows):
            return []
        name = layout.rows[row].name
        times = time_spent(layout.schedule.holds.get(name, ()))
        whole = layout.period * layout.floor.places_of(name)
        if name not in layout.schedule.holds:
            return [name, tr("This schedule does not use it.")]
        shares = {
            Phase.WORK.title: times.work,
            Phase.CHANGEOVER.title: times.changeover,
            Phase.BLOCKED.title: times.blocked,
            Phase.WALKING.title: times.walking,
            Phase.WAITING.title if name in layout.rounds else tr("Idle"): whole - times.occupied,
        }
        lines = (
            f"{title} {self._text(time)} ({localised(float(time / whole), '.0%')})"
            for title, time in shares.items()
            if time
        )
        return [name, *lines]

    @cached_property
    def _before(self) -> dict[tuple[str, int], str]:
        return parts_before(self.layout.schedule)

    def _crew(self, stay: Stay) -> list[str]:
        crew = crew_of(stay.step)
        return [tr("Done by {who}", who=crew_text(crew))] if crew else []

    def _run(self, stay: Stay, start: Fraction) -> list[str]:
        if (run := self.layout.run_of(stay)) is None:
            return []
        count = len(self.layout.runs[run.machine])
        what = ", ".join(filter(None, (run.title, then_text(run))))
        begin = start - (start - run.start) % run.cycle_time
        lines = [
            tr("Run {n} of {count}: {what}", n=run.number, count=count, what=what),
            self._stretch(begin, run.end - run.start),
        ]
        if amounts := amounts_text(run):
            lines.append(tr("To meet the demand exactly: {amounts}", amounts=amounts))
        return lines

    def _wait(self, stay: Stay) -> list[str]:
        if (wait := self.layout.waits.get((stay.route.name, stay.number))) is None:
            return []
        time, allowed = self._text(wait.time), self._text(wait.allowed)
        return [tr("Then waits {time}, of at most {allowed}", time=time, allowed=allowed)]

    def _of_max_wait(self, stay: Stay, start: Fraction) -> list[str]:
        step, route = stay.step, stay.route
        wait = self.layout.waits[route.name, stay.number]
        return [
            tr("Max wait of {piece} after {machine}", piece=route.name, machine=step.resource),
            self._stretch(start + wait.ready - step.start, wait.allowed),
            tr("It waits {time}", time=self._text(wait.time)),
        ]

    def _other_machines(self, stay: Stay) -> list[str]:
        machines, own = [c.resource for c in self.layout.choices(stay)], stay.step.resource
        lines = []
        if machines and machines[0] != own:
            lines.append(tr("Runs here instead of on {machine}", machine=machines[0]))
        if others := [name for name in machines[1:] if name != own]:
            lines.append(tr("Can also run on {machines}", machines=names_text(others)))
        return lines

    def _stretch(self, start: Fraction, time: Fraction) -> str:
        begin, end, length = map(self._text, (start, start + time, time))
        return tr("From {begin} until {end} ({length})", begin=begin, end=end, length=length)

    def _text(self, time: Fraction) -> str:
        return time_text(time, self._notation)
