"""`taktplan-desktop FILE --export OUT`: sheets without a window, and without a display."""

import sys
from dataclasses import replace
from pathlib import Path

from PySide6.QtGui import QGuiApplication

from taktplan.files import read_project
from taktplan.files.as_loops import for_loops
from taktplan.files.reading import ADD_CHANGEOVERS, ADD_WALKS, default_name
from taktplan.files.storage import disk
from taktplan.language import tr, tr_count
from taktplan.model import Goal, InputError, Kind, Options, Project, Result
from taktplan.reports.as_text import result_text
from taktplan.reports.wording.sentences import verdict
from taktplan.solve import restore, solve
from taktplan_desktop.printing import output
from taktplan_desktop.printing.page import Printout
from taktplan_desktop.printing.sheets.booklet import lay_out
from taktplan_desktop.wording.goals import same_question, with_goal

# The exit codes of the `taktplan` command.
_EXPORTED, _NO_SCHEDULE, _BAD_INPUT, _FAULT = range(4)


def export(file: Path, out: Path, goal: Goal | None) -> int:
    """Write the sheets of a file's schedule, and return the exit code. There is no traceback."""
    # The period of loops may have more digits than Python prints by default.
    sys.set_int_max_str_digits(0)
    try:
        return _export(file, out, goal)
    except InputError as error:
        _complain(str(error))
        return _BAD_INPUT
    except KeyboardInterrupt:
        return _NO_SCHEDULE
    except Exception as error:
        _complain(
            tr("Taktplan has a fault; please report it with your file: {error!r}", error=error)
        )
        return _FAULT


def _export(file: Path, out: Path, goal: Goal | None) -> int:
    if out.suffix.lower() not in (output.PDF, *output.PICTURES):
        raise InputError(tr("{out}: the name must end in .pdf, .svg or .png.", out=out))
    disk.require_writable(out)
    project = read_project(file, tell=_note_of_reading)
    options = _options(project, goal, file)
    if options.kind is Kind.LOOPS:
        project = for_loops(project, file, _note)
    result = _saved_result(project, options) or solve(
        project.plan, options, known=project.known, released=project.release
    )
    if result.schedule is None:
        _complain(f"{result_text(result)}\n{tr('{out} was not written.', out=out)}")
        return _NO_SCHEDULE
    _start_qt()
    name = project.plan.name or default_name(file)
    printout = Printout(
        result, name, project.page_setup, project.positions, superseded=project.superseded
    )
    if out.suffix.lower() == output.PDF:
        output.save_pdf(lay_out(printout), out)
    else:
        _save_pictures(printout, out)
    print(verdict(result))
    return _EXPORTED


def _options(project: Project, goal: Goal | None, file: Path) -> Options:
    if project.options:
        return with_goal(project.options, goal or project.options.goal, project.plan)
    if goal:
        return with_goal(Options(Goal.NO_WAIT), goal, project.plan)
    raise InputError(
        tr(
            "{file}: a route table does not say what to look for. Add --goal no-wait for "
            "vehicles that circle, or --goal batch-cycle for parts in a shop.",
            file=file,
        )
    )


def _saved_result(project: Project, options: Options) -> Result | None:
    """The saved schedule, if it answers the plan and goal as they stand and passes the check."""
    if (saved := project.current) is None:
        return None
    if not same_question(saved.plan, saved.options, project.plan, options):
        _note(tr("the saved schedule is for another plan or goal, so the plan is solved again."))
    elif (result := restore(saved, released=project.release)).schedule:
        return result
    else:
        _note(tr("the saved schedule fails the check, so the plan is solved again."))
    return None


def _save_pictures(printout: Printout, out: Path) -> None:
    """A picture holds one page, so write only the first kind of sheet: OUT, OUT-2 and so on."""
    first = printout.sheets[:1]
    along = "" if first else printout.setup.along
    setup = replace(printout.setup, sheets=frozenset(first), along=along)
    booklet = lay_out(replace(printout, setup=setup, notice=False))
    count = len(booklet.pages)
    paths = [out, *(out.with_stem(f"{out.stem}-{n}") for n in range(2, count + 1))]
    for index, path in enumerate(paths):
        output.save_picture(booklet, index, path)
    if count > 1:
        _note(
            tr_count(
                "there is {count} page, {last}.",
                "there are {count} pages, up to {last}.",
                count,
                last=paths[-1],
            )
        )


def _start_qt() -> None:
    if QGuiApplication.instance() is None:
        # Windows needs no display, and has its fonts only through its own platform.
        platform = [] if sys.platform == "win32" else ["-platform", "offscreen"]
        QGuiApplication(["taktplan", *platform])


def _note_of_reading(note: str) -> None:
    # That advice names an option which only the `taktplan` command has.
    for hint, option in (ADD_CHANGEOVERS, "--changeovers"), (ADD_WALKS, "--walks"):
        advice = tr(
            "To print with them, first make a project with taktplan convert {option}.",
            option=option,
        )
        note = note.replace(tr(hint), advice)
    _note(note)


def _note(text: str) -> None:
    _complain(tr("Note: {text}", text=text))


def _complain(text: str) -> None:
    print(text, file=sys.stderr)
