"""`taktplan convert`: write a file as a project or as a table."""

import argparse
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from taktplan.cli.arguments import Commands
from taktplan.cli.reading import add_reading_arguments, read_file, tell
from taktplan.cli.release_command import with_release_of_target
from taktplan.cli.terminal import Exit
from taktplan.files import export_plan, save_project
from taktplan.files.exporting import SUFFIXES
from taktplan.files.from_to.topics import TOPICS
from taktplan.files.project.project_file import SUFFIX
from taktplan.files.sheets.time_cells import DecimalMark
from taktplan.language import template, tr
from taktplan.model import InputError, Project
from taktplan.reports.timetables import Table, timetables
from taktplan.solve import restore

_LEFT_OUT = {
    "changeovers": template("{path}: changeovers that have no effect are left out: {number:,}."),
    "walks": template("{path}: walks that have no effect are left out: {number:,}."),
}


def add_commands(commands: Commands) -> None:
    """Add `convert`."""
    parser = commands.add_parser("convert", help=_convert.__doc__, description=_convert.__doc__)
    parser.set_defaults(run=_convert)
    parser.add_argument(
        "file", type=Path, metavar="FILE", help="a project, table or benchmark file"
    )
    parser.add_argument("output", type=Path, metavar="OUT", help="a .takt, .xlsx or .csv file")
    parser.add_argument(
        "--semicolons", action="store_true", help="write CSV with semicolons and decimal commas"
    )
    add_reading_arguments(parser)


def _convert(parsed: argparse.Namespace) -> Exit:
    """Write a plan as a project, or with its timetables as a workbook or CSV."""
    source, output = parsed.file, parsed.output
    if output.suffix.lower() not in (SUFFIX, *SUFFIXES):
        raise InputError(tr("{path}: the name must end in .takt, .xlsx or .csv.", path=output))
    if parsed.semicolons and output.suffix.lower() != ".csv":
        raise InputError(tr("{path}: --semicolons is for a .csv file.", path=output))
    project = read_file(parsed)
    if output.suffix.lower() == SUFFIX:
        save_project(with_release_of_target(project, output), output)
        written: tuple[Path, ...] = (output,)
    else:
        is_csv = output.suffix.lower() == ".csv"
        for target in (output, *(t.beside(output) for t in TOPICS)) if is_csv else (output,):
            _require_other_file([source, *parsed.changeovers, *parsed.walks], target)
        tables = _checked_timetables(project, source)
        mark: DecimalMark = "," if parsed.semicolons else "."
        written = export_plan(project.plan, output, tables, decimal_mark=mark)
        if project.release:
            tell(
                tr(
                    "{path}: a table holds no release. That stays in {source}.",
                    path=output,
                    source=source,
                )
            )
        for topic in TOPICS:
            if idle := topic(project.plan).idle():
                tell(tr(_LEFT_OUT[topic.name], path=output, number=len(idle)))
    for path in written:
        print(tr("Wrote {path}", path=path))
    return Exit.ANSWERED


def _require_other_file(sources: list[Path], output: Path) -> None:
    with suppress(OSError):  # Mostly it is not there yet, and the export explains the rest.
        if any(map(output.samefile, sources)):
            raise InputError(
                tr("{path}: this is the file being read. Choose another name.", path=output)
            )


def _checked_timetables(project: Project, source: Path) -> dict[str, Table]:
    if (saved := project.current) is None:
        return {}
    renamed = replace(saved.plan, name=project.plan.name)
    if renamed == project.plan and (result := restore(saved, released=project.release)).schedule:
        return timetables(result)
    tell(
        tr(
            "{path}: the saved schedule does not fit the plan, so it is left out. Solve it again.",
            path=source,
        )
    )
    return {}
