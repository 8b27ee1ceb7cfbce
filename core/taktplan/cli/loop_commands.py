"""`taktplan count`, `list`, `structure` and `delay`."""

import argparse
import json
import sys
from collections.abc import Callable

from taktplan.cli.arguments import Commands, add_command, read_request, starts_argument
from taktplan.cli.reading import time_argument
from taktplan.cli.terminal import Exit, print_result, stop_on_interrupt
from taktplan.language import tr
from taktplan.model import InputError, Kind, Options, Plan, Project, Result
from taktplan.model.answers.loop_answers import Listing
from taktplan.reports.loops import loop_answers as answers
from taktplan.reports.wording.formatting import time_text
from taktplan.solve import loops, solve, verify

_EFFORT = ("--times", "--time-limit", "--threads", "--seed")


def add_commands(commands: Commands) -> None:
    """Add the questions about loops."""
    add_command(commands, "count", _count, *_EFFORT)
    listing = add_command(commands, "list", _list, *_EFFORT)
    listing.add_argument(
        "--of", choices=[*map(str, Listing), "times"], default="states", help="default: states"
    )
    listing.add_argument("--limit", type=int, metavar="N", help="list no more than N")
    listing.add_argument("--skip", type=int, default=0, metavar="N", help="leave out the first N")
    add_command(commands, "structure", _structure, "--times", "--time-limit")
    delay = add_command(commands, "delay", _delay, *_EFFORT)
    delay.add_argument("--route", required=True, metavar="NAME", help="the late route or vehicle")
    delay.add_argument("--by", required=True, metavar="T", help="how late it is")
    delay.add_argument("--step", type=int, metavar="N", help="where it is held up (default: last)")
    delay.add_argument("--horizon", metavar="T", help="how long to look on (default: 50 laps)")
    delay.add_argument("--starts", metavar="LIST", help="default: the saved or a new timetable")


def _count(parsed: argparse.Namespace) -> Exit:
    """Count the timetables of loops."""
    project, options = read_request(parsed, Kind.LOOPS)
    with stop_on_interrupt() as stop:
        counts = loops.count_timetables(project.plan, options, stop=stop)
    text = answers.counts_text(counts, project.plan.notation)
    print(json.dumps(answers.counts_json(counts)) if parsed.json else text)
    return Exit.ANSWERED


def _list(parsed: argparse.Namespace) -> Exit:
    """List the timetables of loops, or their workable choices of times, one on each line."""
    for option, number in ("--limit", parsed.limit or 0), ("--skip", parsed.skip):
        if number < 0:
            raise InputError(
                tr("{option} must be 0 or more, not {number}.", option=option, number=number)
            )
    project, options = read_request(parsed, Kind.LOOPS)
    end = None if parsed.limit is None else parsed.skip + parsed.limit
    lister = _list_times if parsed.of == "times" else _list_starts
    with stop_on_interrupt() as stop:
        found, whole = lister(project.plan, options, parsed, end, stop)
    if not whole:
        print(tr("The list is cut short: the rest was out of reach in the time."), file=sys.stderr)
    elif not found and end != 0:
        print(tr("There is no timetable. Solve the plan to see why."), file=sys.stderr)
    return Exit.ANSWERED if found or end == 0 else Exit.NO_SCHEDULE


def _list_starts(
    plan: Plan,
    options: Options,
    parsed: argparse.Namespace,
    end: int | None,
    stop: Callable[[], bool],
) -> tuple[bool, bool]:
    """Print the starts. Returns whether there are any, and whether all were shown as asked."""
    catalogue = loops.list_timetables(plan, options, Listing(parsed.of), stop=stop)
    last = catalogue.size if end is None else min(end, catalogue.size)
    for number in range(parsed.skip, last):
        if stop():
            return True, False
        print(json.dumps(answers.starts_json(catalogue[number])))
    return catalogue.size > 0, catalogue.complete or last == end


def _list_times(
    plan: Plan,
    options: Options,
    parsed: argparse.Namespace,
    end: int | None,
    stop: Callable[[], bool],
) -> tuple[bool, bool]:
    choices = loops.list_times(plan, options, limit=end, stop=stop)
    for result in choices.results[parsed.skip :]:
        print(json.dumps(answers.times_json(result)))
    return bool(choices.results), choices.complete


def _structure(parsed: argparse.Namespace) -> Exit:
    """Show what loops share, which offsets that allows, and where they can deadlock."""
    project, options = read_request(parsed, Kind.LOOPS)
    with stop_on_interrupt() as stop:
        structure = loops.structure(project.plan, options, stop=stop)
    if parsed.json:
        print(json.dumps(answers.structure_json(structure)))
    else:
        print(answers.structure_text(structure, project.plan.notation))
    return Exit.ANSWERED


def _delay(parsed: argparse.Namespace) -> Exit:
    """Simulate a delay of one vehicle, and give its route's next safe start."""
    project, options = read_request(parsed, Kind.LOOPS)
    plan, step = project.plan, None if parsed.step is None else parsed.step - 1
    delay = time_argument("--by", parsed.by, plan)
    horizon = None if parsed.horizon is None else time_argument("--horizon", parsed.horizon, plan)
    with stop_on_interrupt() as stop:
        result = _timetable(project, options, parsed.starts, stop)
        if result.schedule is None:
            return print_result(result, as_json=parsed.json)
        aftermath = loops.simulate_delay(
            result, parsed.route, delay, step=step, horizon=horizon, stop=stop
        )
    route = next(each.route for each in result.schedule.routes if each.name == aftermath.vehicle)
    planned = next(each.steps[0].start for each in result.schedule.routes if each.route == route)
    safe = loops.next_safe_start(result, route, planned + delay)
    if parsed.json:
        data = answers.aftermath_json(aftermath, result)
        print(
            json.dumps(data | {"starts": answers.starts_json(result), "next_safe_start": str(safe)})
        )
    else:
        print(answers.aftermath_text(aftermath, plan.notation))
        new, old = (time_text(time, plan.notation) for time in (safe, planned))
        print(
            tr(
                "The next safe start for {route} is {new} instead of {old}.",
                route=route,
                new=new,
                old=old,
            )
        )
    return Exit.ANSWERED


def _timetable(
    project: Project, options: Options, starts: str | None, stop: Callable[[], bool]
) -> Result:
    """The timetable with these starts, or the saved one if it still holds, or a new one."""
    if starts is not None:
        return loops.verify_starts(project.plan, starts_argument(starts, project.plan), options)
    if (
        project.current
        and (saved := verify(project.plan, project.current.schedule, options)).schedule
    ):
        return saved
    return solve(project.plan, options, known=project.known, stop=stop, released=project.release)
