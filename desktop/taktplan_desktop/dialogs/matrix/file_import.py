"""Imports changeovers or walks from a separate file into the open plan."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from taktplan.files import ReadOptions
from taktplan.files.from_to.sources import Gathered, from_file
from taktplan.files.from_to.topics import Changeovers, Topic, Walks
from taktplan.files.sheets.sheet import Remark
from taktplan.language import tr, tr_count
from taktplan.model import InputError
from taktplan_desktop.importing import wording
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.widgets import messages
from taktplan_desktop.widgets.basic import finish_typing
from taktplan_desktop.widgets.file_dialogs import ask_source

_MOST_REMARKS = 8


class _Subject(NamedTuple):
    """What is imported, and the words for it."""

    topic: type[Changeovers] | type[Walks]
    title: str
    counted: Callable[..., str]
    refusal: str


CHANGEOVERS = _Subject(
    Changeovers,
    tr("Import changeovers"),
    lambda **figures: tr("Changeovers read from {file}: {count:,}.", **figures),
    tr("The changeovers were not imported."),
)
WALKS = _Subject(
    Walks,
    tr("Import walks"),
    lambda **figures: tr("Walks read from {file}: {count:,}.", **figures),
    tr("The walks were not imported."),
)


def import_times(subject: _Subject, bench: Workbench) -> None:
    """Ask for a list or a matrix, and add its times in one undo step."""
    finish_typing(bench.window)
    folder = bench.preferences.recent_folder
    if path := ask_source(bench.window, subject.title, folder, wording.SPREADSHEETS):
        topic: Topic[Any] = subject.topic(bench.document.plan)
        # In the lane of opening, so that they never arrive in another plan.
        bench.project_files.load(
            partial(from_file, path, topic, ReadOptions()),
            partial(_add, subject, bench, path),
            partial(messages.tell, bench.window, subject.refusal),
        )


def _add(subject: _Subject, bench: Workbench, path: Path, found: Gathered[Any]) -> None:
    if found.problems:
        messages.tell(bench.window, subject.refusal, _listed(path, found.problems))
        return
    try:
        plan = subject.topic(bench.document.plan).plan_with(found.all)
    except InputError as error:
        messages.tell(bench.window, subject.refusal, str(error))
        return
    bench.document.edit_plan(subject.title, plan)
    said = subject.counted(file=path.name, count=len(found.all))
    if found.notes:
        messages.tell(bench.window, said, _listed(path, found.notes), "note")
    else:
        bench.confirmed.emit(said)


def _listed(path: Path, remarks: list[Remark]) -> str:
    lines = [
        f"{wording.place(remark)}: {wording.statement(remark)}"
        for remark in remarks[:_MOST_REMARKS]
    ]
    if len(remarks) > _MOST_REMARKS:
        lines.append(
            tr_count("And {count} more.", "And {count} more.", len(remarks) - _MOST_REMARKS)
        )
    return "\n".join([path.name, *lines])
