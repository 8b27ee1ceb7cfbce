"""`taktplan tradeoff` and `taktplan risk`."""

import argparse
import json
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from taktplan.cli.arguments import (
    ALL_OPTIONS,
    Commands,
    add_command,
    read_request,
    release_in_force,
)
from taktplan.cli.check_command import add_order_argument, order_argument
from taktplan.cli.terminal import Exit, print_result, progress_bar, stop_on_interrupt
from taktplan.language import localised, tr, tr_count
from taktplan.model import Axis, Code, Kind, Options, Project, Result, Risk, Schedule
from taktplan.model.laps import laps_of
from taktplan.model.options import question_of
from taktplan.model.times import Notation
from taktplan.reports.as_json import result_json
from taktplan.reports.wording.formatting import columns, time_text
from taktplan.reports.wording.sentences import sentence
from taktplan.solve import restore, risk, solve, tradeoff, verify_order

_MOST_STEPS = 10
_LONGEST_PERIOD = 10**12


def add_commands(commands: Commands) -> None:
    """Add `tradeoff` and `risk`."""
    effort = "--times", "--method", "--time-limit", "--threads", "--seed", "--move-limit"
    parser = add_command(
        commands, "tradeoff", _tradeoff, "--goal", "--least-gap", "--released", *effort
    )
    parser.add_argument(
        "--of",
        choices=[axis.value for axis in Axis],
        help="what to vary (default: margin for loops, else pallets)",
    )
    parser = add_command(commands, "risk", _risk, *ALL_OPTIONS)
    parser.add_argument("--samples", type=int, default=1000, metavar="N", help="default: 1000")
    add_order_argument(parser)


def _tradeoff(parsed: argparse.Namespace) -> Exit:
    """Show what pallets, cycles or operators gain a shop, or what a margin costs loops."""
    kind = parsed.of and (Kind.LOOPS if parsed.of == Axis.MARGIN else Kind.SHOP)
    project, options = read_request(parsed, kind, otherwise=Kind.SHOP)
    parsed.of = parsed.of or (Axis.MARGIN if options.kind is Kind.LOOPS else Axis.PALLETS)
    with stop_on_interrupt() as stop, progress_bar(options.time_limit, quiet=parsed.json) as bar:
        points = tradeoff(
            project.plan,
            options,
            of=parsed.of,
            known=project.known,
            stop=stop,
            progress=bar,
            released=release_in_force(parsed, project),
        )
    if parsed.of != Axis.OPERATORS and points[0].schedule is None:
        return print_result(points[0], as_json=parsed.json)
    doubts = [f for f in points[-1].findings if f.code is Code.CURVE_INCOMPLETE]
    if parsed.json:
        complete = not doubts and all(p.status in ("optimal", "infeasible") for p in points)
        print(
            json.dumps(
                {"complete": complete, "points": [_point_json(p, parsed.of) for p in points]}
            )
        )
        return Exit.ANSWERED
    rows = _ROWS[parsed.of](points, project.plan.notation)
    print("\n".join([*columns(rows), *(sentence(doubt, project.plan) for doubt in doubts)]))
    return Exit.ANSWERED


def _pallet_rows(points: Sequence[Result], notation: Notation) -> list[tuple[str, ...]]:
    rows = (
        (str(p.pallets), _time(p.cycle_time, notation), p.status, _time(p.lower_bound, notation))
        for p in points
    )
    return [(tr("Pallets"), tr("Cycle time"), tr("Status"), tr("Lower bound")), *rows]


def _cycle_rows(points: Sequence[Result], notation: Notation) -> list[tuple[str, ...]]:
    rows = (
        (str(p.cycles), _time(p.cycle_time, notation), str(p.pallets), p.status) for p in points
    )
    return [(tr("Cycles"), tr("Cycle time"), tr("Pallets"), tr("Status")), *rows]


def _operator_rows(points: Sequence[Result], notation: Notation) -> list[tuple[str, ...]]:
    rows = (
        (str(_crew(p)), _time(p.cycle_time, notation), str(p.pallets or ""), p.status)
        for p in points
    )
    return [(tr("Operators"), tr("Cycle time"), tr("Pallets"), tr("Status")), *rows]


def _margin_rows(points: Sequence[Result], notation: Notation) -> list[tuple[str, ...]]:
    rows: list[tuple[str, ...]] = [
        (
            tr("Time change"),
            tr("Margin"),
            tr("Repeats every"),
            tr("Laps"),
            tr("Status"),
            tr("Routes changed"),
        )
    ]
    rows += (
        (
            *(_time(time, notation) for time in (p.time_change, p.margin)),
            _time(p.cycle_time, notation) if (p.cycle_time or 0) < _LONGEST_PERIOD else "",
            laps_of(p),
            p.status,
            str(len(p.changed or ())),
        )
        for p in points
    )
    return [row if points[0].release else row[:-1] for row in rows]


_ROWS = {
    Axis.MARGIN: _margin_rows,
    Axis.PALLETS: _pallet_rows,
    Axis.CYCLES: _cycle_rows,
    Axis.OPERATORS: _operator_rows,
}


def _point_json(point: Result, of: str) -> dict[str, object]:
    data = result_json(point)
    if of == Axis.OPERATORS:
        data |= {"operators": _crew(point), "crew": data.get("operators")}
    if of == Axis.MARGIN:
        data["laps"] = laps_of(point).value
    return data


def _crew(point: Result) -> int:
    return len(point.plan.active.operator_names)


def _time(time: Fraction | None, notation: Notation) -> str:
    return "" if time is None else time_text(time, notation)


def _risk(parsed: argparse.Namespace) -> Exit:
    """Show how a shop's cycle time scatters when times vary between min and max."""
    result = _chosen(parsed, *read_request(parsed, Kind.SHOP))
    if result.schedule is None:
        return print_result(result, as_json=parsed.json)
    with stop_on_interrupt() as stop:
        found = risk(result, samples=parsed.samples, stop=stop)
    if parsed.json:
        print(json.dumps(_risk_json(found, result.schedule)))
    else:
        print("\n".join(_risk_lines(found, result.schedule, result)))
    return Exit.ANSWERED


def _chosen(parsed: argparse.Namespace, project: Project, options: Options) -> Result:
    """The given order, else the saved schedule if it answers the same question, else a new one."""
    if parsed.order is not None:
        return verify_order(project.plan, order_argument(parsed.order), options)
    saved = project.current
    if saved and saved.plan == project.plan and question_of(saved.options) == question_of(options):
        return replace(restore(saved), options=options)
    with stop_on_interrupt() as stop, progress_bar(options.time_limit, quiet=parsed.json) as bar:
        return solve(project.plan, options, known=project.known, stop=stop, progress=bar)


def _risk_json(found: Risk, schedule: Schedule) -> dict[str, object]:
    samples = len(found.cycle_times)
    return {
        "samples": samples,
        "cycle_time": str(schedule.cycle_time),
        "median": str(found.percentile(50)),
        "percentile_95": str(found.percentile(95)),
        "routes": [
            {
                "name": route.name,
                "steps": [
                    {"resource": step.resource, "critical": count / samples}
                    for step, count in zip(route.steps, counts, strict=True)
                ],
            }
            for route, counts in zip(schedule.routes, found.times_critical, strict=True)
        ],
    }


def _risk_lines(found: Risk, schedule: Schedule, result: Result) -> list[str]:
    samples, times = len(found.cycle_times), (found.percentile(50), found.percentile(95))
    planned, median, high = (
        time_text(t, result.plan.notation) for t in (schedule.cycle_time, *times)
    )
    steps = [
        (count, route.name, str(index + 1), route.steps[index].resource)
        for route, counts in zip(schedule.routes, found.times_critical, strict=True)
        for index, count in enumerate(counts)
        if count
    ]
    steps.sort(key=lambda step: -step[0])
    rows = [(*names, localised(count / samples, ".0%")) for count, *names in steps[:_MOST_STEPS]]
    return [
        tr_count(
            "Planned at {planned}. Of {count} sample, half keep {median} and 95% keep {high}.",
            "Planned at {planned}. Of {count} samples, half keep {median} and 95% keep {high}.",
            samples,
            planned=planned,
            median=median,
            high=high,
        ),
        "",
        *columns([(tr("Route"), tr("Step"), tr("Resource"), tr("Critical")), *rows]),
    ]
