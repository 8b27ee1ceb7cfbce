"""Reads and checks a file that is being opened. Runs on a worker, and is free of Qt."""

from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

from taktplan.files import ReadOptions
from taktplan.files.project.project_file import SUFFIX
from taktplan.files.storage.disk import revision_of
from taktplan.files.tables.preview import Preview
from taktplan.language import tr
from taktplan.model import InputError, Project, Result, SavedSchedule
from taktplan.solve import restore
from taktplan_desktop.importing.sources import read_file


@dataclass(frozen=True, slots=True)
class Opened:
    """A project that is ready for the document.

    Save goes to `path`, and expects to find `revision` there. `unsaved` work is in no file that
    the planner knows of. The `warning` is told once the project is open.
    """

    project: Project
    result: Result | None = None
    path: Path | None = None
    revision: str | None = None
    unsaved: bool = False
    warning: str = ""


def read(path: Path) -> Opened | Preview:
    """A project with its schedule checked, or the preview of a table."""
    # First, so that a change in between is later taken for someone else's, and never missed.
    revision = revision_of(path)
    found = read_file(path, ReadOptions())
    if isinstance(found, Preview):
        return found
    if path.suffix.lower() != SUFFIX:  # Save must not overwrite a benchmark or a .bak file.
        return checked(found)
    return replace(checked(found), path=path, revision=revision)


def checked(project: Project) -> Opened:
    """Check the saved schedule. One that fails gets a name, so that Solve does not replace it."""
    if (saved := project.current) is None:
        return Opened(project)
    try:
        result = restore(saved, released=project.release)
    except InputError as error:
        return _set_aside(project, saved, None, str(error))
    if result.schedule is None:
        return _set_aside(project, saved, result, tr("The findings say why."))
    return Opened(project, result)


def _set_aside(project: Project, saved: SavedSchedule, result: Result | None, why: str) -> Opened:
    taken, usual = {other.name for other in project.schedules}, tr("Failed the check")
    names = (f"{usual} {number}" if number > 1 else usual for number in count(1))
    name = next(name for name in names if name not in taken)
    schedules = tuple(replace(s, name=name) if s is saved else s for s in project.schedules)
    warning = tr(
        "The saved schedule fails the check, so it is not shown. {why} "
        'It stays among the kept schedules, as "{name}". Press Solve for a new one.',
        why=why,
        name=name,
    )
    return Opened(replace(project, schedules=schedules), result, warning=warning)
