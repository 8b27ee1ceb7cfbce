"""The status of the open plan or its search, as a headline and a line of detail. Free of Qt."""

from typing import NamedTuple

from taktplan.language import tr
from taktplan.model import Goal, Kind, Options, Plan, Progress, Result, Status
from taktplan.reports.changes import changes_of
from taktplan.reports.wording.sentences import verdict
from taktplan_desktop.wording.goals import GOALS


class StatusText(NamedTuple):
    """An icon's name and two lines of plain text."""

    icon: str
    headline: str
    detail: str


SOLVING_AGAIN = StatusText(
    "busy", tr("Searching…"), tr("The plan has changed, and is solved again.")
)


def departs(result: Result) -> bool:
    """Whether a schedule differs from its release, if only in loads or homes."""
    return bool(changes_of(result, result.release).lines)


def of_result(result: Result) -> StatusText:
    """The verdict, with its first sentence as the headline."""
    first, stop, rest = verdict(result).partition(". ")
    if result.schedule:
        return StatusText("warning" if departs(result) else "good", first + stop.strip(), rest)
    if result.status is Status.INFEASIBLE:
        return StatusText(
            "problem", first + stop.strip(), rest or tr("The findings below say why.")
        )
    advice = tr("Press Solve to search for longer, or raise the time limit.")
    return StatusText("warning", first + stop.strip(), rest or advice)


def of_search(progress: Progress, best: Result | None, time_limit: float) -> StatusText:
    """The best so far, and how long the search has run."""
    headline = of_result(best).headline if best and best.schedule else tr("Searching…")
    if progress.preparing:
        detail = tr("Preparing the search. This takes longer the first time only.")
    else:
        detail = tr(
            "Searching for {seconds:.0f} of at most {limit:g} s. Stop keeps the best so far.",
            seconds=progress.seconds,
            limit=time_limit,
        )
    return StatusText("busy", headline, detail)


def of_plan(plan: Plan, options: Options, *, stale: bool) -> StatusText:
    """What to do next with a plan that has no answer."""
    if not plan.routes:
        return StatusText("note", tr("Add a route."), tr("Type its name in the table on the left."))
    if empty := next((route for route in plan.active.routes if not route.steps), None):
        if options.kind is Kind.LOOPS:
            how = tr("List each aisle and stop of one lap: type its name, Enter, its time, Enter.")
        else:
            how = tr("List the machines in order: type a name, Enter, the time, Enter.")
        return StatusText("note", tr("Add the steps of {route}.", route=empty.name), how)
    if stale:
        detail = tr("The plan or the goal has changed. Press Solve for a new answer.")
        return StatusText("warning", tr("The last answer is out of date."), detail)
    return StatusText("note", tr("Ready. Press Solve."), GOALS[options.goal].meaning)


class Omission(NamedTuple):
    """What the goal needs and the plan lacks: a `part`'s demand, or else the working time."""

    status: StatusText
    button: str
    part: str | None = None


def omission(plan: Plan, options: Options) -> Omission | None:
    """The first thing to enter before a demand can be met. Steps come before all that."""
    routes = plan.active.routes if options.goal is Goal.MEET_DEMAND else ()
    if not routes or not all(route.steps for route in routes):
        return None
    if part := next((route.name for route in routes if route.demand is None), None):
        how = tr("Type the pieces that are needed under Demand, or untick the part.")
        status = StatusText("note", tr("{part} has no demand.", part=part), how)
        return Omission(status, tr("Go to the cell"), part)
    if plan.working_time is None:
        how = tr("It is the time in which the demand must be made, such as a week's shifts.")
        status = StatusText("note", tr("The working time is missing."), how)
        return Omission(status, tr("Enter the working time…"))
    return None


def of_refusal(message: str) -> StatusText:
    """Why the plan cannot be solved."""
    return StatusText("problem", tr("This plan cannot be solved as it stands."), message)
