"""`taktplan release`, and the care that other commands take of a release when they save."""

import argparse
from contextlib import suppress
from dataclasses import replace
from datetime import date
from pathlib import Path

from taktplan.cli.arguments import Commands
from taktplan.cli.reading import tell
from taktplan.cli.terminal import Exit
from taktplan.files import read_project, save_project
from taktplan.files.project.project_file import require_writable_project
from taktplan.language import date_text, tr
from taktplan.model import InputError, Project
from taktplan.reports.wording.release_words import who_changes
from taktplan.reports.wording.sentences import sentence
from taktplan.solve import restore


def add_commands(commands: Commands) -> None:
    """Add `release`."""
    parser = commands.add_parser("release", help=_release.__doc__, description=_release.__doc__)
    parser.set_defaults(run=_release)
    parser.add_argument("file", type=Path, metavar="FILE", help="a project with a saved schedule")
    parser.add_argument("--valid-from", metavar="DATE", help="like 2027-01-31 (default: today)")


def with_release_of_target(project: Project, target: Path) -> Project:
    """The project to be saved over another file, whose release only a later one may replace."""
    require_writable_project(target)
    there = None
    with suppress(InputError):  # Mostly there is no such file yet.
        there = read_project(target).release
    own = project.release
    if there is None or own == there or (own and own.number > there.number):
        return project
    if own or there.plan.unit is not project.plan.unit:
        raise InputError(
            tr(
                "{path}: this project holds release {number}, which would be lost. "
                "Choose another name.",
                path=target,
                number=there.number,
            )
        )
    tell(tr("{path} keeps its release {number}.", path=target, number=there.number))
    return replace(project, release=there)


def _release(parsed: argparse.Namespace) -> Exit:
    """Mark a project's saved schedule as the one in force."""
    path, valid_from = parsed.file, _day(parsed.valid_from)
    project = read_project(path)
    if (saved := project.current) is None:
        raise InputError(
            tr("{path}: there is no saved schedule to release. Save one with solve -o.", path=path)
        )
    if replace(saved.plan, name=project.plan.name) != project.plan:
        raise InputError(
            tr("{path}: the plan has changed since it was solved. Solve it again.", path=path)
        )
    result = restore(replace(saved, plan=project.plan), released=project.release)
    if result.schedule is None:
        raise InputError(
            tr(
                "{path}: the saved schedule cannot run. {finding}",
                path=path,
                finding=sentence(result.findings[0], project.plan),
            )
        )
    require_writable_project(path)
    project = replace(project.released(result, valid_from), options=project.options)
    save_project(project, path)
    assert project.release is not None
    done = tr(
        "Release {number} is valid from {date}.",
        number=project.release.number,
        date=date_text(valid_from),
    )
    print(f"{done} {who_changes(result)}".rstrip())
    return Exit.ANSWERED


def _day(text: str | None) -> date:
    try:
        return date.today() if text is None else date.fromisoformat(text.strip())
    except ValueError:
        raise InputError(
            tr('--valid-from: "{text}" is no date. Write it like 2027-01-31.', text=text)
        ) from None
