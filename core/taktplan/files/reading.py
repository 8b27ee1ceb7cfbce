"""Read a file of any supported kind as a project. Its content decides the kind."""

import gc
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from taktplan.files.benchmarks.instances import ask_for_instance, instances_in
from taktplan.files.benchmarks.or_library import is_benchmark, parse_benchmark
from taktplan.files.from_to.sources import from_file
from taktplan.files.from_to.topics import TOPICS, Changeovers, Topic, Walks
from taktplan.files.project.project_file import is_project, parse_project
from taktplan.files.read_options import ReadOptions
from taktplan.files.sheets.sheet import Remark, quoted
from taktplan.files.sheets.workbook import Workbook, is_workbook
from taktplan.files.storage import disk
from taktplan.files.storage.encodings import decode
from taktplan.files.tables.column_mapping import find_layout
from taktplan.files.tables.preview import Preview, preview_decoded, preview_workbook
from taktplan.language import template, tr, tr_count
from taktplan.model import Goal, InputError, Options, Plan, Project
from taktplan.model.times import decimal_text
from taktplan.model.validation.type_checks import checked

ADD_CHANGEOVERS = template("Add them with --changeovers.")
ADD_WALKS = template("Add them with --walks.")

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


@checked
def read_project(
    path: str | PathLike[str],
    options: ReadOptions | None = None,
    *,
    tell: Callable[[str], None] | None = None,
) -> Project:
    """Read a project, a route table or a benchmark file, told apart by content.

    `tell` is called with a sentence for each thing in a table that was assumed or left out.
    """
    found = open_file(Path(path), options or ReadOptions())
    if isinstance(found, Project):
        return found
    sheet = found.sheet if len(found.sheets) > 1 else None
    if found.plan is None:
        raise InputError("\n".join(_messages(found.problems, path, sheet)))
    _tell_all(_messages(found.notes, path, sheet), tell)
    is_shop = found.is_benchmark
    return Project(found.plan, Options(Goal.BATCH_CYCLE)) if is_shop else Project(found.plan)


@checked
def import_changeovers(
    plan: Plan,
    path: str | PathLike[str],
    options: ReadOptions | None = None,
    *,
    tell: Callable[[str], None] | None = None,
) -> Plan:
    """The plan with the changeovers of a workbook or CSV file, which hold a list or matrices.

    Each replaces the plan's own for the same machine and parts. `tell` is as for `read_project`.
    """
    return _import(Changeovers(plan), path, options, tell)


@checked
def import_walks(
    plan: Plan,
    path: str | PathLike[str],
    options: ReadOptions | None = None,
    *,
    tell: Callable[[str], None] | None = None,
) -> Plan:
    """The plan with the walks of a workbook or CSV file, which hold a list or matrices.

    Each replaces the plan's own for the same operator and way. `tell` is as for `read_project`.
    """
    walked = _import(Walks(plan), path, options, tell)
    if tell and not plan.has_operators:
        tell(tr("{path}: the plan has no operators, so nobody takes these walks.", path=path))
    return walked


@_collector_paused()
def _import(
    topic: Topic[Any],
    path: str | PathLike[str],
    options: ReadOptions | None,
    tell: Callable[[str], None] | None,
) -> Plan:
    found = from_file(Path(path), topic, options or ReadOptions())
    if found.problems:
        raise InputError("\n".join(_messages(found.problems, path)))
    _tell_all(_messages(found.notes, path), tell)
    with _naming(Path(path)):
        return topic.plan_with(found.all)


@_collector_paused()
def open_file(path: Path, options: ReadOptions) -> Project | Preview:
    """A table's preview, or the project of a file that leaves nothing to choose."""
    content, name = disk.read_bytes(path), default_name(path)
    with _naming(path):
        _refuse_empty_project(path, content)
        if is_workbook(content):
            return preview_workbook(Workbook(content, options), options, name)
        decoded = decode(content, options.encoding)
        instances = instances_in(decoded.text)
        if len(instances) > 1 and all(map(is_benchmark, instances.values())):
            return _preview_instance(instances, path, options)
        if options.sheet is not None:
            raise InputError(
                tr(
                    "this is not a workbook, so it has no sheets. Leave out {option}.",
                    option="--sheet",
                )
            )
        if not (is_project(decoded.text) or is_benchmark(decoded.text)):
            return _noting_companions(preview_decoded(decoded, options, name), path, options)
    if is_project(decoded.text):
        project = parse_project(decoded.text, path, name)
    else:
        project = Project(parse_benchmark(decoded.text, path, name), Options(Goal.BATCH_CYCLE))
    with _naming(path):
        return _with_unit(project, options)


def _preview_instance(instances: dict[str, str], path: Path, options: ReadOptions) -> Preview:
    """One of several benchmarks is chosen like a sheet, and shown as a table."""
    rows, sheet = [["route", "resource", "time"]], options.sheet
    layout = find_layout(rows, {})
    preview = Preview(rows=rows, layout=layout, sheets=tuple(instances), is_benchmark=True)
    if sheet not in instances:
        return replace(preview, problems=(ask_for_instance(instances),))
    plan = parse_benchmark(instances[sheet], Path(sheet), f"{default_name(path)} {sheet}")
    plan = _with_unit(Project(plan), options).plan
    rows += ([r.name, s.resource, decimal_text(s.time)] for r in plan.routes for s in r.steps)
    return replace(preview, plan=plan, sheet=sheet)


def default_name(path: Path) -> str:
    """What a plan is called if its file does not say. A file name may hold undecodable bytes."""
    return path.stem.encode(errors="replace").decode()


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _refuse_empty_project(path: Path, content: bytes) -> None:
    """A crash can leave nothing but zeros. Then only the name tells that this was a project."""
    if path.suffix.lower() != ".takt" or content.strip(b"\0 \t\r\n"):
        return
    advice = tr("Restore it from a copy.")
    with suppress(OSError):
        if (backup := disk.previous_version(path)).is_file():
            advice = tr(
                "Open {file} beside it, which holds the save before.", file=quoted(backup.name)
            )
    raise InputError(f"{tr('the project is empty or damaged.')} {advice}")


def _noting_companions(preview: Preview, path: Path, options: ReadOptions) -> Preview:
    """A CSV export has its changeovers and walks in further files, which are easily forgotten."""
    for topic, hint in zip(TOPICS, (ADD_CHANGEOVERS, ADD_WALKS), strict=True):
        with suppress(OSError):
            if getattr(options, topic.name) and (beside := topic.beside(path)).is_file():
                text = tr(topic.says.not_read_with_it, file=quoted(beside.name))
                preview = replace(preview, notes=(*preview.notes, Remark(text, hint=tr(hint))))
    return preview


def _with_unit(project: Project, options: ReadOptions) -> Project:
    if options.columns or options.decimal_mark:
        raise InputError(
            tr(
                "this is not a route table. Leave out {option} and {other_option}.",
                option="--column",
                other_option="--decimal",
            )
        )
    if not options.unit or options.unit is project.plan.unit:
        return project
    if project.plan.unit:
        raise InputError(
            tr(
                "the plan's unit is {unit} already. Leave out {option}.",
                unit=project.plan.unit,
                option="--unit",
            )
        )
    return replace(project, plan=replace(project.plan, unit=options.unit))


def _tell_all(messages: Iterator[str], tell: Callable[[str], None] | None) -> None:
    if tell:
        for message in messages:
            tell(message)


def _messages(
    remarks: Sequence[Remark], path: str | PathLike[str], sheet: str | None = None
) -> Iterator[str]:
    for remark in remarks[:_MOST_MESSAGES]:
        yield remark._replace(sheet=remark.sheet or sheet or "").message(str(path))
    if (more := len(remarks) - _MOST_MESSAGES) > 0:
        yield tr_count("{path}: and {count} more.", "{path}: and {count} more.", more, path=path)
