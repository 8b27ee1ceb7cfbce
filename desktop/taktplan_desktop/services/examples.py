"""The examples that ship with Taktplan."""

from dataclasses import dataclass, replace
from fractions import Fraction

from taktplan.files import import_changeovers, read_project
from taktplan.files.from_to.topics import Changeovers
from taktplan.language import tr
from taktplan.model import Goal, Options, Project
from taktplan_resources import FOLDER


@dataclass(frozen=True, slots=True)
class Example:
    """A route table among the resources, with what a table does not say."""

    file: str
    title: str
    summary: str
    goal: Goal
    round_cycle: Fraction | None = None
    working_time: Fraction | None = None
    suffix: str = ".csv"
    clock_notation: bool = False

    def project(self) -> Project:
        """The example, ready to solve."""
        path = FOLDER / "examples" / f"{self.file}{self.suffix}"
        plan = read_project(path).plan
        if (changeovers := Changeovers.beside(path)).exists():
            plan = import_changeovers(plan, changeovers)
        plan = replace(
            plan, name=self.title, round_cycle=self.round_cycle, working_time=self.working_time
        )
        plan = replace(plan, clock_notation=self.clock_notation)
        return Project(plan, Options(self.goal))


EXAMPLES = (
    Example(
        "milk-run",
        tr("Milk run"),
        tr("Four tugger trains with stopwatch times, fitted to a five-minute beat."),
        Goal.WIDEST_MARGIN,
        round_cycle=Fraction(300),
        clock_notation=True,
    ),
    Example(
        "machining-cell",
        tr("Machining cell"),
        tr("Six gearbox parts on seven machines: how short can the cycle be?"),
        Goal.BATCH_CYCLE,
    ),
    Example(
        "pump-shop",
        tr("Pump shop"),
        tr("Five parts with changeovers, cooling, a choice of lathes and no buffers."),
        Goal.BATCH_CYCLE,
    ),
    Example(
        "valve-week",
        tr("A week of valves"),
        tr("Set-ups and a weekly demand: can it be made, and in which lots?"),
        Goal.MEET_DEMAND,
        working_time=Fraction(5 * 450),
        suffix=".xlsx",
    ),
    Example(
        "tended-cell",
        tr("Tended cell"),
        tr("Six machines to load and unload: how many operators does it take?"),
        Goal.BATCH_CYCLE,
    ),
    Example(
        "plating-line",
        tr("Plating line"),
        tr("One hoist, and baths in which a rack must not stay too long."),
        Goal.BATCH_CYCLE,
    ),
    Example(
        "three-trains",
        tr("Three trains"),
        tr("Each pair shares a sector, and only one timetable works."),
        Goal.NO_WAIT,
    ),
    Example(
        "four-jobs",
        tr("Four jobs"),
        tr("Three machines, with a best, a typical and a worst time for each step."),
        Goal.BATCH_CYCLE,
    ),
    Example(
        "seven-processes",
        tr("Seven processes"),
        tr("Four shared resources, and twelve ways to space the processes."),
        Goal.NO_WAIT,
    ),
    Example(
        "three-parts",
        tr("Three parts"),
        tr("The fewest pallets that keep the bottleneck busy."),
        Goal.FEWEST_PALLETS,
    ),
    Example(
        "four-processes-clash",
        tr("Four processes that clash"),
        tr("No timetable exists. See why, and apply the repair."),
        Goal.NO_WAIT,
    ),
    Example(
        "four-processes-ranges",
        tr("Four processes with ranges"),
        tr("The same clash, solved by the least change within the ranges."),
        Goal.NO_WAIT,
    ),
)
