"""Computes the graph's layout, analysis and loads in the background, and drops stale ones."""

from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from taktplan.language import tr
from taktplan.model import Kind, Options, Plan, Schedule
from taktplan.model.answers.loop_answers import Structure
from taktplan_desktop.diagrams.graph.network import Network
from taktplan_desktop.diagrams.graph.route_paths import has_choices
from taktplan_desktop.services.tasks import Job
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.views.graph.analysis import Analysis
from taktplan_desktop.views.graph.crew import Crew
from taktplan_desktop.views.graph.loads import Loads, loads_of
from taktplan_desktop.views.graph.traffic import Traffic

_Figures = tuple[Loads, Traffic | None, Crew | None]

_SECONDS_FOR_CIRCUITS = 3.0
_BUSY = tr("Working it out…")


class GraphData(QObject):
    """Three lanes, so that a stream of better schedules holds up neither boxes nor circuits.

    The `network` of an earlier plan stays until the next is `laid_out`, but without figures.
    """

    laid_out = Signal()
    changed = Signal()

    def __init__(self, bench: Workbench, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._tasks = bench.document, bench.tasks
        self._asked: dict[str, tuple[object, ...]] = {}
        self._loads: Loads = {}
        self._traffic: Traffic | None = None
        self._crew: Crew | None = None
        self._structure: Structure | None = None
        self._excuse = ""
        self._has_choices = False
        self.network = Network(Plan(()), Kind.LOOPS)
        self._analysis = Analysis(self.network)

    @property
    def current(self) -> bool:
        """Whether the network is that of the plan as it stands."""
        document = self._document
        return self.network.plan is document.plan and self.network.kind is document.options.kind

    @property
    def traffic(self) -> Traffic | None:
        """The current schedule, ready to be played."""
        return self._traffic if self.current else None

    @property
    def crew(self) -> Crew | None:
        """Its operators."""
        return self._crew if self.current else None

    def analysis(self) -> Analysis:
        """All that is known by now: the same object for as long as there is nothing new."""
        known = self.network, self._loads, self._document.result, self._structure, self._excuse
        current = self.current
        if self._is_new("analysis", *known, current):
            self._analysis = Analysis(*known) if current else Analysis(self.network, excuse=_BUSY)
        return self._analysis

    def forget(self) -> None:
        """Begin with an empty floor."""
        self._asked.clear()
        self.network = Network(Plan(()), Kind.LOOPS)
        self.laid_out.emit()

    def update(self) -> None:
        """Start whatever the document's changes call for."""
        document = self._document
        plan, options, positions = document.plan, document.options, document.project.positions
        result, kind = document.result, options.kind
        schedule = result.schedule if result else None
        if self._is_new("choices", plan, kind):
            self._has_choices = has_choices(plan, kind)
        chosen = schedule if self._has_choices else None
        if self._is_new("graph", plan, kind, positions, chosen):
            self._tasks.start(
                "graph", lambda _: Network(plan, kind, positions, chosen), done=self._lay_out
            )
        if self._is_new("graph-loads", plan, options, schedule):
            self._loads, self._traffic, self._crew = {}, None, None
            self._tasks.start(
                "graph-loads", lambda _: _figures(plan, options, schedule), done=self._take_figures
            )
        times = schedule if result and result.time_change else None
        if self._is_new("graph-structure", plan, options, times):
            self._structure, self._excuse = None, _BUSY
            self._tasks.start(
                "graph-structure",
                lambda job: _structure(plan, options, times, job),
                done=self._take_structure,
                refused=self._take_refusal,
            )

    def _is_new(self, topic: str, *question: object) -> bool:
        # By identity: the values are frozen, and comparing large plans takes too long.
        before, self._asked[topic] = self._asked.get(topic), question
        return before is None or any(a is not b for a, b in zip(before, question, strict=True))

    def _lay_out(self, network: Network) -> None:
        self.network = network
        self.laid_out.emit()
        self.changed.emit()

    def _take_figures(self, figures: _Figures) -> None:
        self._loads, self._traffic, self._crew = figures
        self.changed.emit()

    def _take_structure(self, structure: Structure | None) -> None:
        self._structure = structure
        self.changed.emit()

    def _take_refusal(self, message: str) -> None:
        self._excuse = message
        self.changed.emit()


def _figures(plan: Plan, options: Options, schedule: Schedule | None) -> _Figures:
    loads = loads_of(plan, options, schedule)
    if schedule is None:
        return loads, None, None
    return loads, Traffic(schedule, options.kind), Crew(schedule)


def _structure(plan: Plan, options: Options, times: Schedule | None, job: Job) -> Structure | None:
    if options.kind is not Kind.LOOPS:
        return None
    from taktplan.solve.loops import structure

    briefly = replace(options, time_limit=_SECONDS_FOR_CIRCUITS)
    return structure(plan, briefly, times_of=times, stop=job.stopped)
