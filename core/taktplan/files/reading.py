"""Any file in, project out."""

import gc
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike
from pathlib import Path

from taktplan.files import disk
from taktplan.files.or_library import is_benchmark, parse_benchmark
from taktplan.files.preview import Preview, preview_decoded, preview_workbook
from taktplan.files.project_file import is_project, parse_project
from taktplan.files.read_options import ReadOptions
from taktplan.files.sheet import Remark
from taktplan.files.text import decode
from taktplan.files.workbook import Workbook, is_workbook
from taktplan.model import Goal, InputError, Options, Project

_MOST_MESSAGES = 10


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A large file makes a million objects and no cycles. Looking for them takes a third longer."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def read_project(
    path: str | PathLike[str],
    options: ReadOptions | None = None,
    *,
    tell: Callable[[str], None] | None = None,
) -> Project:
    """Read a project, a route table or an OR-Library file, told apart by content.

    `tell` is called with a sentence for each thing in a table that was assumed or left out.
    """
    found = open_file(Path(path), options or ReadOptions())
    if isinstance(found, Project):
        return found
    source = f'{path}, sheet "{found.sheet}"' if len(found.sheets) > 1 else str(path)
    if found.plan is None:
        raise InputError("\n".join(_messages(found.problems, source)))
    if tell:
        for message in _messages(found.notes, source):
            tell(message)
    return Project(found.plan)


@_collector_paused()
def open_file(path: Path, options: ReadOptions) -> Project | Preview:
    """A table's preview, or the project of a file that leaves nothing to choose."""
    content, name = disk.read_bytes(path), default_name(path)
    with _naming(path):
        if is_workbook(content):
            return preview_workbook(Workbook(content), options, name)
        if options.sheet is not None:
            raise InputError("this is not a workbook, so it has no sheets. Leave out --sheet.")
        decoded = decode(content, options.encoding)
        if not (is_project(decoded.text) or is_benchmark(decoded.text)):
            return preview_decoded(decoded, options, name)
    if is_project(decoded.text):
        project = parse_project(decoded.text, path, name)
    else:
        project = Project(parse_benchmark(decoded.text, path, name), Options(Goal.BATCH_CYCLE))
    with _naming(path):
        return _with_unit(project, options)


def default_name(path: Path) -> str:
    """What a plan is called if its file does not say. A file name may hold undecodable bytes."""
    return path.stem.encode(errors="replace").decode()


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _with_unit(project: Project, options: ReadOptions) -> Project:
    if options.columns or options.decimal_mark:
        raise InputError("this is not a route table. Leave out --column and --decimal.")
    if not options.unit or options.unit is project.plan.unit:
        return project
    if project.plan.unit:
        raise InputError(f"the plan's unit is {project.plan.unit} already. Leave out --unit.")
    return replace(project, plan=replace(project.plan, unit=options.unit))


def _messages(remarks: Sequence[Remark], source: str) -> Iterator[str]:
    for remark in remarks[:_MOST_MESSAGES]:
        yield remark.message(source)
    if len(remarks) > _MOST_MESSAGES:
        yield f"{source}: and {len(remarks) - _MOST_MESSAGES:,} more."
