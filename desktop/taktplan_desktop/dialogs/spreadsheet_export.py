"""Writing spreadsheets: the plan with its timetables, and the template."""

import threading
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from taktplan.files.exporting import Progress, idle_changeovers, save_template, write_export
from taktplan.files.sheets.time_cells import DecimalMark
from taktplan.language import tr
from taktplan.model import Plan, Result
from taktplan.reports.timetables import timetables
from taktplan_desktop.services.tasks import Job
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.widgets import messages
from taktplan_desktop.widgets.basic import finish_typing
from taktplan_desktop.widgets.file_dialogs import SaveTarget, ask_target
from taktplan_desktop.widgets.progress import dismiss, progress_dialog

_SEMICOLONS = tr("CSV with semicolons and decimal commas (*.csv)")
_WORKBOOK = {tr("Excel workbook (*.xlsx)"): ".xlsx"}
_TABLES = _WORKBOOK | {tr("CSV with commas (*.csv)"): ".csv", _SEMICOLONS: ".csv"}
_STEPS = 100


class _StoppedError(Exception):
    """The planner has pressed Stop."""


def export(bench: Workbench) -> None:
    """Ask for a file, and write the plan to it, with its timetables unless they are out of date."""
    finish_typing(bench.window)
    document = bench.document
    # Not the bare title, which may be the name of the spreadsheet that the plan came from.
    name = tr("{title} export", title=document.title)
    if target := _ask(bench, tr("Export to a spreadsheet"), name, _TABLES):
        # A search that went on would replace the schedule that has just been handed out.
        bench.solving.abandon()
        document.mark_handed_out()
        _write(bench, target.path, partial(_export, document.plan, document.result, target))


def write_template(bench: Workbench) -> None:
    """Ask for a file, and write a workbook for the planner to fill in."""
    if target := _ask(bench, tr("Save a template"), tr("Routes"), _WORKBOOK):
        _write(bench, target.path, lambda _: _template(target.path))


def _ask(bench: Workbench, title: str, name: str, suffixes: Mapping[str, str]) -> SaveTarget | None:
    return ask_target(bench.window, title, bench.preferences.recent_folder, name, suffixes)


def _write(bench: Workbench, path: Path, write: Callable[[Progress], str]) -> None:
    """Write on a worker, while the planner goes on working."""
    # A lane for each file, so that a second export does not cancel the first.
    lane = f"write {path}"
    # Not the job's own flag: closing the window sets that, and must let the export finish.
    stop = threading.Event()
    dialog = progress_dialog(bench.window, tr("Writing {file}…", file=path.name), _STEPS)
    dialog.canceled.connect(stop.set)

    def work(job: Job) -> str:
        def progress(share: float) -> None:
            if stop.is_set():
                raise _StoppedError
            job.report(int(share * _STEPS))

        try:
            return write(progress)
        except _StoppedError:
            return tr("The export to {file} was stopped. No file was changed.", file=path.name)

    def show(step: int) -> None:
        if not stop.is_set():
            dialog.setValue(step)

    def refuse(reason: str) -> None:
        dialog.reset()
        messages.tell(bench.window, tr("The spreadsheet was not written."), reason)

    def end(ended: str) -> None:
        if ended == lane:
            bench.tasks.ended.disconnect(end)
            dismiss(dialog)

    bench.tasks.ended.connect(end)
    bench.tasks.start(lane, work, done=bench.confirmed.emit, progress=show, refused=refuse)


def _export(plan: Plan, result: Result | None, target: SaveTarget, progress: Progress) -> str:
    tables = timetables(result) if result and result.schedule else None
    mark: DecimalMark = "," if target.file_type == _SEMICOLONS else "."
    written = write_export(plan, target.path, tables, mark, progress)
    files = ", ".join(path.name for path in written)
    if tables:
        said = tr("The plan and its timetables are in {files}.", files=files)
    else:
        said = tr("The plan is in {files}. Solve it first to export timetables too.", files=files)
    if count := len(idle_changeovers(plan)):
        said += " " + tr("Changeovers that have no effect are left out: {count:,}.", count=count)
    return said


def _template(path: Path) -> str:
    save_template(path)
    return tr("The template is in {file}. Fill it in, then import it.", file=path.name)
