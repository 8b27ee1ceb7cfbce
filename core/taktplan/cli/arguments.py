"""Arguments that several commands share, and the plan and options that they name."""

import argparse
from collections.abc import Callable
from dataclasses import fields, replace
from datetime import date
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

from taktplan.cli.reading import add_reading_arguments, read_file, tell, time_argument
from taktplan.files import read_project
from taktplan.files.as_loops import for_loops
from taktplan.language import tr
from taktplan.model import Goal, InputError, Kind, Method, Options, Plan, Project, Release, Times
from taktplan.model.options import USUAL_GOAL
from taktplan.solve import restore

if TYPE_CHECKING:
    Commands = argparse._SubParsersAction[argparse.ArgumentParser]
else:
    Commands = Any

_GOAL_WITH = {
    "pallets": Goal.PALLET_CYCLE,
    "cycle_time": Goal.FEWEST_PALLETS,
    "cycles": Goal.MEET_DEMAND,
}

_OPTIONS: dict[str, dict[str, Any]] = {
    "--goal": {"choices": [goal.value for goal in Goal], "help": "what to look for"},
    "--pallets": {"type": int, "metavar": "N", "help": "the pallets that pallet-cycle may use"},
    "--cycle-time": {"metavar": "T", "help": "for fewest-pallets (default: the bottleneck's)"},
    "--cycles": {"type": int, "metavar": "K", "help": "for meet-demand (default: the most)"},
    "--least-gap": {"metavar": "T", "help": "for loops: the least margin between two vehicles"},
    "--released": {"type": Path, "metavar": "OLD", "help": "a project whose release is in force"},
    "--times": {"choices": [times.value for times in Times], "help": "which of a step's times"},
    "--method": {"choices": [method.value for method in Method], "help": "default: auto"},
    "--time-limit": {"type": float, "metavar": "S", "help": "in seconds (default: 10)"},
    "--threads": {"type": int, "metavar": "N", "help": "default: all cores"},
    "--seed": {"type": int, "metavar": "N", "help": "of the random search (default: 0)"},
    "--move-limit": {"type": int, "metavar": "N", "help": "end the search after N moves a thread"},
}
ALL_OPTIONS = tuple(_OPTIONS)


def add_command(
    commands: Commands,
    name: str,
    run: Callable[[argparse.Namespace], int],
    *options: str,
) -> argparse.ArgumentParser:
    """A command that reads FILE and takes `--json` and these options. Its docstring is its help."""
    parser = commands.add_parser(name, help=run.__doc__, description=run.__doc__)
    parser.set_defaults(run=run)
    parser.add_argument(
        "file", type=Path, metavar="FILE", help="a project, table or benchmark file"
    )
    for option in options:
        parser.add_argument(option, **_OPTIONS[option])
    parser.add_argument("--json", action="store_true", help="answer in JSON")
    add_reading_arguments(parser)
    return parser


def read_request(
    parsed: argparse.Namespace, kind: Kind | None = None, *, otherwise: Kind | None = None
) -> tuple[Project, Options]:
    """Read FILE and its options, which the arguments override.

    A command may imply the `kind`, or name one to take `otherwise`, where no goal is given.
    """
    project = read_file(parsed)
    if not (kind or project.options or getattr(parsed, "goal", None)):
        kind = otherwise
    given = {f.name: v for f in fields(Options) if (v := getattr(parsed, f.name, None)) is not None}
    if "cycle_time" in given:
        given["cycle_time"] = time_argument("--cycle-time", given["cycle_time"], project.plan)
    if "least_gap" in given:
        given["least_gap"] = time_argument("--least-gap", given["least_gap"], project.plan)
    given["goal"] = goal = Goal(given.get("goal") or _implied_goal(parsed, project, given, kind))
    for field, its_goal in _GOAL_WITH.items():
        if field in given and goal is not its_goal:
            raise InputError(
                tr(
                    "{option} goes with --goal {needed}, not {goal}.",
                    option=f"--{field.replace('_', '-')}",
                    needed=its_goal,
                    goal=goal,
                )
            )
    if "least_gap" in given and goal.kind is not Kind.LOOPS:
        raise InputError(
            tr("--least-gap goes with --goal no-wait or widest-margin, not {goal}.", goal=goal)
        )
    if kind not in (None, goal.kind):
        raise InputError(
            tr("This question is about loops, but the goal {goal} is not.", goal=goal)
            if kind is Kind.LOOPS
            else tr("This question is about a shop, but the goal {goal} is not.", goal=goal)
        )
    if goal.kind is Kind.LOOPS:
        project = for_loops(project, parsed.file, tell)
    remembered = project.options or Options(goal)
    if goal is not remembered.goal:
        remembered = replace(remembered, method=Method.AUTO)
    return project, replace(remembered, **given)


def release_in_force(parsed: argparse.Namespace, project: Project) -> Release | None:
    """That of `--released`, or its saved schedule; without the option, the project's own."""
    if (path := getattr(parsed, "released", None)) is None:
        return project.release
    old = read_project(path)
    if old.plan.unit is not project.plan.unit:
        raise InputError(
            tr("{path}: its times have another unit than the plan's. Use the same.", path=path)
        )
    if old.release:
        return old.release
    if old.current is None:
        raise InputError(
            tr(
                "{path}: there is no release and no saved schedule. Save one with solve -o.",
                path=path,
            )
        )
    if (result := restore(old.current)).schedule is None:
        raise InputError(
            tr("{path}: the saved schedule cannot run. Use check to see why.", path=path)
        )
    return Release(1, date.fromtimestamp(path.stat().st_mtime), result.plan, result.schedule)


def starts_argument(text: str, plan: Plan) -> list[Fraction]:
    """The times of `--starts`."""
    return [time_argument("--starts", start, plan) for start in text.split(",")]


def _implied_goal(
    parsed: argparse.Namespace, project: Project, given: dict[str, Any], kind: Kind | None
) -> Goal:
    for field, goal in _GOAL_WITH.items():
        if field in given:
            return goal
    if given.get("method") == Method.TWO_PHASE:
        return Goal.BATCH_CYCLE
    if project.options and kind in (None, project.options.kind):
        return project.options.goal
    if "least_gap" in given and kind is None:
        return Goal.NO_WAIT
    if kind is not Kind.LOOPS and project.plan.has_demand:
        return Goal.MEET_DEMAND
    if kind:
        return USUAL_GOAL[kind]
    if any(route.demand for route in project.plan.routes):
        return Goal.MEET_DEMAND  # Which then asks for the working time.
    raise InputError(
        tr(
            "{path}: a route table does not say what to look for. Add --goal no-wait for "
            "vehicles that circle, or --goal batch-cycle for parts in a shop.",
            path=parsed.file,
        )
    )
