"""Adds, renames and removes the schedules that a project keeps under a name. Free of Qt."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count, takewhile

from taktplan.engine.run import Stop
from taktplan.language import tr
from taktplan.model import InputError, Project, Release, Result, SavedSchedule
from taktplan.solve import restore


def kept(project: Project) -> list[SavedSchedule]:
    """The schedules that have a name, oldest first."""
    return [saved for saved in project.schedules if saved.name]


def keep(project: Project, result: Result, name: str) -> Project:
    """The project with this result's schedule kept as well."""
    saved = Project(result.plan).with_result(result).schedules
    return replace(project, schedules=(*project.schedules, *(replace(s, name=name) for s in saved)))


def rename(project: Project, saved: SavedSchedule, name: str) -> Project:
    """The project with another name for a kept schedule."""
    schedules = (replace(each, name=name) if each == saved else each for each in project.schedules)
    return replace(project, schedules=tuple(schedules))


def remove(project: Project, saved: SavedSchedule) -> Project:
    """The project without a kept schedule."""
    return replace(project, schedules=tuple(s for s in project.schedules if s != saved))


def free_name(project: Project) -> str:
    """A name to suggest."""
    taken = {saved.name for saved in kept(project)}
    names = (tr("Schedule {number}", number=number) for number in count(len(taken) + 1))
    return next(name for name in names if name not in taken)


def restore_all(
    schedules: Sequence[SavedSchedule], release: Release | None, stop: Stop
) -> list[Result | None]:
    """Each schedule as a checked result, or None if it fails the check."""
    return [_restored(saved, release) for saved in takewhile(lambda _: not stop(), schedules)]


def _restored(saved: SavedSchedule, release: Release | None) -> Result | None:
    with suppress(InputError):
        result = restore(saved, released=release)
        if release and not result.schedule:  # One that moves a frozen route can still be compared.
            result = restore(saved)
        return result if result.schedule else None
    return None
