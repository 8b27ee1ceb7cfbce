"""The questions that planners come with, and the new plan that each one opens."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from taktplan.language import tr
from taktplan.model import Goal, Unit
from taktplan_desktop.state.project_files import new_project
from taktplan_desktop.state.selection import Selection
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.widgets.working_time import with_working_time


class Question(NamedTuple):
    """`example` is an example's file, and `tutorial` a page of the manual."""

    title: str
    detail: str
    icon: str
    begin: Callable[[Workbench], object]
    example: str
    tutorial: str


def _begin_demand(bench: Workbench) -> None:
    project = new_project(Goal.MEET_DEMAND)
    plan = with_working_time(bench.window, project.plan)
    if bench.project_files.adopt(replace(project, plan=plan)):
        bench.confirmed.emit(
            tr(
                "Type each part's steps, and the pieces that are needed under Demand. "
                "The working time can be changed in Plan settings (F4)."
            )
        )


def _begin_operators(bench: Workbench) -> None:
    project = new_project(Goal.BATCH_CYCLE, Unit.SECONDS)
    if bench.project_files.adopt(project):
        bench.document.select(Selection(routes=(project.plan.routes[0].name,), field="operators"))
        bench.confirmed.emit(
            tr(
                "Type the steps. Under People, name who may tend each one, like A; B; C. "
                "The Alternatives tab then shows the cycle time for each number of operators."
            )
        )


QUESTIONS = (
    Question(
        tr("Which timetable suits our trains?"),
        tr("Enter the laps of tugger trains or AGVs, and get starts at which nobody waits."),
        "loops",
        lambda bench: bench.project_files.new(Goal.NO_WAIT),
        "milk-run",
        "first-milk-run.md",
    ),
    Question(
        tr("Can we meet demand?"),
        tr("Enter the working time, parts and demand, and get lot sizes or the missing hours."),
        "shop",
        _begin_demand,
        "valve-week",
        "first-week.md",
    ),
    Question(
        tr("How many operators do we need?"),
        tr("Enter who loads and unloads the machines, and compare one, two and more people."),
        "walk",
        _begin_operators,
        "tended-cell",
        "first-cell.md",
    ),
    Question(
        tr("How short can the cycle be?"),
        tr("Enter each part's machines and times, and get the best order and the bottleneck."),
        "chart",
        lambda bench: bench.project_files.new(Goal.BATCH_CYCLE),
        "machining-cell",
        "first-shop.md",
    ),
)
