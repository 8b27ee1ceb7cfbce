"""The arguments that say how to read FILE, and those that change its plan's settings."""

import argparse
import sys
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path

from taktplan.files import ReadOptions, import_changeovers, import_walks, read_project
from taktplan.files.reading import ADD_CHANGEOVERS, ADD_WALKS
from taktplan.files.sheets.time_cells import DecimalMark, parse_time
from taktplan.files.sheets.working_time import parse_working_time
from taktplan.language import tr
from taktplan.model import InputError, Period, Plan, Project, Resource, Unit
from taktplan.model.times import exact

_DECIMAL_MARKS: dict[str, DecimalMark] = {"point": ".", "comma": ","}


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the arguments that `read_file` follows."""
    table = parser.add_argument_group("reading a table (detected unless given)")
    table.add_argument("--sheet", metavar="NAME", help="the workbook's sheet that holds the routes")
    table.add_argument("--encoding", metavar="NAME", help="such as utf-8 or windows-1250")
    table.add_argument(
        "--unit", choices=[unit.value for unit in Unit if unit], help="of the plan and bare numbers"
    )
    table.add_argument("--round-to", metavar="STEP", help="round the times to this time step")
    table.add_argument("--decimal", choices=_DECIMAL_MARKS, help="the mark before decimals")
    table.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="WHAT=HEADING",
        help="such as time=Dauer or time=C; quantity= leaves a column out; may be repeated",
    )
    for rows, which in ("hidden", "hidden or filtered out"), ("struck", "struck out"):
        table.add_argument(
            f"--no-{rows}-rows", action="store_true", help=f"leave out the rows that are {which}"
        )
    plan = parser.add_argument_group("settings of the plan")
    plan.add_argument("--time-step", metavar="T", help="a loop's starts are multiples of this")
    plan.add_argument("--round-cycle", metavar="T", help="cycle times are multiples of this")
    plan.add_argument(
        "--allow-exchanges",
        action="store_true",
        help="vehicles, or pieces without a buffer, may trade places in one instant",
    )
    plan.add_argument(
        "--working-time", metavar="T", help='the time for the demand, such as "5 x 7.5 h"'
    )
    plan.add_argument(
        "--period", choices=[period.value for period in Period], help="what the demand is for"
    )
    plan.add_argument("--walk-time", metavar="T", help="an operator's walk between two resources")
    plan.add_argument("--shared-pallets", action="store_true", help="any pallet carries any part")
    plan.add_argument(
        "--changeovers",
        action="append",
        default=[],
        type=Path,
        metavar="FILE",
        help="add a shop's changeovers from a list or a from/to matrix; may be repeated",
    )
    plan.add_argument(
        "--no-changeovers", action="store_true", help="leave out the changeovers that FILE has"
    )
    plan.add_argument(
        "--walks",
        action="append",
        default=[],
        type=Path,
        metavar="FILE",
        help="add the operators' walks from a list or a from/to matrix; may be repeated",
    )
    plan.add_argument("--no-walks", action="store_true", help="leave out the walks that FILE has")
    plan.add_argument(
        "--gap",
        action="append",
        default=[],
        metavar="RESOURCE=T",
        help="the safety gap between two vehicles there; may be repeated",
    )


def read_file(parsed: argparse.Namespace) -> Project:
    """The project in FILE, with the command line's settings. Notes go to standard error."""
    options = ReadOptions(
        sheet=parsed.sheet,
        encoding=parsed.encoding,
        unit=Unit(parsed.unit or ""),
        decimal_mark=_DECIMAL_MARKS.get(parsed.decimal),
        columns=dict(map(_column_choice, parsed.column)),
        changeovers=not parsed.no_changeovers,
        walks=not parsed.no_walks,
        time_step=exact(parsed.round_to) if parsed.round_to else None,
        hidden_rows=not parsed.no_hidden_rows,
        struck_rows=not parsed.no_struck_rows,
    )
    project = read_project(parsed.file, options, tell=partial(_tell_unless_settled, parsed))
    plan = replace(project.plan, changeovers=()) if parsed.no_changeovers else project.plan
    for path in parsed.changeovers:
        plan = import_changeovers(plan, path, options, tell=tell)
    plan = replace(plan, walks=()) if parsed.no_walks else plan
    for path in parsed.walks:
        plan = import_walks(plan, path, options, tell=tell)
    return replace(project, plan=_with_settings(plan, parsed))


def time_argument(
    option: str, text: str, plan: Plan, parse: Callable[[str, Unit], Fraction] = parse_time
) -> Fraction:
    """A time from the command line, in the plan's unit."""
    try:
        return parse(text, plan.unit)
    except InputError as error:
        raise InputError(f"{option}: {error}") from None


def tell(note: str) -> None:
    """Print on standard error what was assumed or left out, apart from the answer."""
    print(tr("Note: {note}", note=note), file=sys.stderr)


def _tell_unless_settled(parsed: argparse.Namespace, note: str) -> None:
    given = {ADD_CHANGEOVERS: parsed.changeovers, ADD_WALKS: parsed.walks}
    if not any(paths and note.endswith(tr(hint)) for hint, paths in given.items()):
        tell(note)


def _column_choice(argument: str) -> tuple[str, str]:
    what, equals, heading = argument.partition("=")
    if not equals:
        raise InputError(
            tr('--column: write what and where, like time=C, not "{argument}".', argument=argument)
        )
    return "-".join(what.lower().replace("_", " ").split()), heading


def _with_settings(plan: Plan, parsed: argparse.Namespace) -> Plan:
    if parsed.time_step is not None:
        plan = replace(plan, time_step=time_argument("--time-step", parsed.time_step, plan))
    if parsed.round_cycle is not None:
        plan = replace(plan, round_cycle=time_argument("--round-cycle", parsed.round_cycle, plan))
    if parsed.allow_exchanges:
        plan = replace(plan, allow_exchanges=True)
    if parsed.working_time is not None:
        time = time_argument("--working-time", parsed.working_time, plan, parse_working_time)
        plan = replace(plan, working_time=time)
    if parsed.period:
        plan = replace(plan, period=Period(parsed.period))
    if parsed.walk_time is not None:
        plan = replace(plan, walk_time=time_argument("--walk-time", parsed.walk_time, plan))
    if parsed.shared_pallets:
        plan = replace(plan, shared_pallets=True)
    for gap in parsed.gap:
        plan = _with_gap(plan, gap)
    return plan


def _with_gap(plan: Plan, argument: str) -> Plan:
    typed, equals, time = argument.rpartition("=")
    if not equals:
        raise InputError(
            tr(
                '--gap: write a resource and a time, like "Aisle A=5", not "{argument}".',
                argument=argument,
            )
        )
    alike = [name for name in plan.resource_names if name.casefold() == typed.strip().casefold()]
    if not alike:
        raise InputError(
            tr('--gap: no step uses a resource "{typed}". Check its spelling.', typed=typed)
        )
    name = typed if typed in alike else alike[0]
    resources = {resource.name: resource for resource in plan.resources}
    gap = time_argument("--gap", time, plan)
    resources[name] = replace(resources.get(name, Resource(name)), gap=gap)
    return replace(plan, resources=tuple(resources.values()))
