"""Goals in the planner's words, and how to compare results under them."""

from dataclasses import replace
from typing import NamedTuple

from taktplan.language import tr
from taktplan.model import Goal, Kind, Method, Options, Plan
from taktplan.model.options import question_of


class GoalWords(NamedTuple):
    """A goal's name, what it means, and what its search improves."""

    title: str
    meaning: str
    measure: str


def goal_words() -> dict[Goal, GoalWords]:
    """In the language of the moment, as paper needs them. `GOALS` is in the window's."""
    return {
        Goal.NO_WAIT: GoalWords(
            tr("Nobody waits"),
            tr("A timetable in which no vehicle waits, changing times as little as possible."),
            tr("Change of times"),
        ),
        Goal.WIDEST_MARGIN: GoalWords(
            tr("Widest margin"), tr("The timetable that tolerates most delay."), tr("Tightest gap")
        ),
        Goal.BATCH_CYCLE: GoalWords(
            tr("Shortest cycle"),
            tr("The shortest cycle when each machine finishes one batch before the next."),
            tr("Cycle time"),
        ),
        Goal.FEWEST_PALLETS: GoalWords(
            tr("Fewest pallets"),
            tr("The least work in progress at a given cycle time."),
            tr("Pallets"),
        ),
        Goal.PALLET_CYCLE: GoalWords(
            tr("Shortest cycle with set pallets"),
            tr("The shortest cycle with a given number of pallets."),
            tr("Cycle time"),
        ),
        Goal.MEET_DEMAND: GoalWords(
            tr("Meet demand"),
            tr(
                "The most cycles that make the demand in the working time, then the fewest pallets."
            ),
            tr("Pallets"),
        ),
    }


GOALS = goal_words()
KIND_TITLES = {Kind.LOOPS: tr("Loops"), Kind.SHOP: tr("Shop")}


def with_goal(options: Options, goal: Goal, plan: Plan) -> Options:
    """The options for another goal. Pallets begin at one a part, which its lots use in turn."""
    if goal is options.goal:
        return options
    pallets = options.pallets
    if goal is Goal.PALLET_CYCLE and pallets is None:
        pallets = max(1, len(plan.active.routes))
    return replace(options, goal=goal, pallets=pallets, method=Method.AUTO)


def same_question(plan: Plan, options: Options, other_plan: Plan, other: Options) -> bool:
    """Whether two requests have the same right answer. The effort spent does not matter."""
    return same_goal(options, other) and plan == other_plan


def same_goal(options: Options, other: Options) -> bool:
    """Whether two sets of options ask the same of a plan."""
    return question_of(options) == question_of(other)
