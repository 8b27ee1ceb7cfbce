"""`taktplan check`: judge given starts, a given order or a saved schedule."""

import argparse
import re
from dataclasses import replace

from taktplan.cli.arguments import (
    Commands,
    add_command,
    read_request,
    release_in_force,
    starts_argument,
)
from taktplan.cli.reading import read_file, time_argument
from taktplan.cli.terminal import Exit, print_result
from taktplan.language import tr
from taktplan.model import Evaluation, InputError, Kind, Project, Result
from taktplan.solve import verify, verify_order, verify_starts


def add_commands(commands: Commands) -> None:
    """Add `check`."""
    parser = add_command(
        commands, "check", _check, "--times", "--threads", "--least-gap", "--released"
    )
    parser.add_argument(
        "--evaluation",
        choices=[evaluation.value for evaluation in Evaluation],
        help="how to find the cycle time of --order (default: graph)",
    )
    given = parser.add_mutually_exclusive_group()
    given.add_argument("--starts", metavar="1,0,0", help="for loops: the start of each route")
    add_order_argument(given)


def add_order_argument(parser: "argparse._ActionsContainer") -> None:
    """Add `--order`."""
    parser.add_argument(
        "--order",
        metavar='"1,4;2,3"',
        help="for a shop: a group of steps for each machine, numbered from 1, route by route",
    )


def order_argument(text: str) -> list[list[int]]:
    """The groups of `--order`."""
    groups = [group.replace(",", " ").split() for group in text.split(";")]
    for word in (word for group in groups for word in group):
        if not re.fullmatch("[0-9]{1,9}", word):
            raise InputError(
                tr('--order: "{word}" is not a step\'s number. Write it like "1,4;2,3".', word=word)
            )
    return [[int(word) for word in group] for group in groups]


def _check(parsed: argparse.Namespace) -> Exit:
    """Verify given starts, a given order, or a project's saved schedule."""
    if parsed.evaluation and parsed.order is None:
        raise InputError(tr("--evaluation goes with --order."))
    if parsed.starts is not None:
        project, options = read_request(parsed, Kind.LOOPS)
        starts = starts_argument(parsed.starts, project.plan)
        result = _against_release(verify_starts(project.plan, starts, options), parsed, project)
    elif parsed.order is not None:
        project, options = read_request(parsed, Kind.SHOP)
        order, how = order_argument(parsed.order), parsed.evaluation or Evaluation.GRAPH
        result = verify_order(project.plan, order, options, evaluation=how)
        result = replace(result, release=release_in_force(parsed, project))
    else:
        result = _check_saved(parsed)
    return print_result(result, as_json=parsed.json)


def _against_release(result: Result, parsed: argparse.Namespace, project: Project) -> Result:
    if (released := release_in_force(parsed, project)) and result.schedule:
        return verify(result.plan, result.schedule, result.options, released=released)
    return result


def _check_saved(parsed: argparse.Namespace) -> Result:
    project = read_file(parsed)
    if (saved := project.current) is None:
        raise InputError(
            tr(
                "{path}: there is no saved schedule to check. "
                "Give --starts for loops or --order for a shop, or save one with solve -o.",
                path=parsed.file,
            )
        )
    options = replace(saved.options, times=parsed.times or saved.options.times)
    if parsed.least_gap is not None:
        if options.kind is not Kind.LOOPS:
            raise InputError(
                tr("--least-gap is for loops, but the saved goal is {goal}.", goal=options.goal)
            )
        gap = time_argument("--least-gap", parsed.least_gap, project.plan)
        options = replace(options, least_gap=gap)
    return verify(project.plan, saved.schedule, options, released=release_in_force(parsed, project))
