"""Every command of the window, in one table. Menus, toolbar and shortcuts are built from it."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from PySide6.QtGui import QGuiApplication

from taktplan.language import LANGUAGES, speaking, tr
from taktplan.model import Goal
from taktplan_desktop import language
from taktplan_desktop.dialogs import spreadsheet_export
from taktplan_desktop.dialogs.changeovers.dialog import edit_changeovers
from taktplan_desktop.dialogs.matrix.file_import import CHANGEOVERS, WALKS, import_times
from taktplan_desktop.dialogs.release import release_schedule
from taktplan_desktop.dialogs.settings import edit_settings
from taktplan_desktop.dialogs.walks.dialog import edit_walks
from taktplan_desktop.help.window import show_help
from taktplan_desktop.importing.sources import has_headings
from taktplan_desktop.services.examples import EXAMPLES
from taktplan_desktop.shell import navigation
from taktplan_desktop.shell import print_actions as paper
from taktplan_desktop.shell.action import Action, Choices, Entry, Needs, Submenu
from taktplan_desktop.shell.tabs import ANSWER_TABS, FINDINGS_KEY, PLAN_TABS
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.view_parts.view import Tab
from taktplan_desktop.widgets import messages
from taktplan_desktop.widgets.basic import finish_typing


def _solve(bench: Workbench) -> None:
    finish_typing(bench.window)
    bench.solving.start()


def _to_focus(method: str) -> Callable[[Workbench], object]:
    """Hand a clipboard command to whichever table or field has the focus."""
    return lambda bench: getattr(bench.window.focusWidget(), method, lambda: None)()


def _import_cells(bench: Workbench) -> None:
    bench.project_files.import_cells(QGuiApplication.clipboard().text())


def _paste(bench: Workbench) -> None:
    if bench.document.is_open and not has_headings(QGuiApplication.clipboard().text()):
        _to_focus("paste")(bench)
    else:
        _import_cells(bench)


def _theme(text: str, choice: str) -> Action:
    return Action(
        text, lambda b: b.theme.choose(choice), checked=lambda b: b.theme.choice == choice
    )


def _language(text: str, choice: str) -> Action:
    def choose(bench: Workbench) -> None:
        bench.preferences.remember(language.SETTING, choice)
        with speaking(language.resolved(choice)):
            bench.confirmed.emit(tr("The language will apply the next time Taktplan starts."))

    return Action(text, choose, checked=lambda b: b.preferences.text(language.SETTING) == choice)


def _tab(tab: Tab) -> Action:
    go = partial(navigation.go_to_tab, tab)
    return Action(tab.title, go, Needs.PLAN, keys=(tab.keys,), icon=tab.icon, concerns=tab.concerns)


def _step(text: str, move: Callable[[int, Workbench], None], step: int, keys: str) -> Action:
    return Action(text, partial(move, step), Needs.PLAN, keys=(keys,))


def _examples(bench: Workbench) -> Iterator[tuple[str, Callable[[], object]]]:
    for example in EXAMPLES:
        yield example.title, partial(bench.project_files.open_example, example)


def _recent_files(bench: Workbench) -> Iterator[tuple[str, Callable[[], object]]]:
    for path in bench.preferences.recent_files:
        yield str(Path(path.parent.name, path.name)), partial(bench.project_files.open, path)


OPEN = Action(tr("&Open…"), lambda b: b.project_files.choose_file(), keys=("Ctrl+O",), icon="open")
SAVE = Action(
    tr("&Save"), lambda b: b.project_files.saving.save(), Needs.PLAN, keys=("Ctrl+S",), icon="save"
)
EXPORT = Action(tr("To a &spreadsheet…"), spreadsheet_export.export, Needs.PLAN, keys=("Ctrl+E",))
CLOSE = Action(
    tr("&Close plan"), lambda b: b.project_files.close(), Needs.PLAN, keys=("Ctrl+W",), icon="home"
)
UNDO = Action(
    tr("&Undo"), lambda b: b.document.history.undo(), Needs.UNDO, keys=("Ctrl+Z",), icon="undo"
)
REDO = Action(
    tr("&Redo"),
    lambda b: b.document.history.redo(),
    Needs.REDO,
    keys=("Ctrl+Y", "Ctrl+Shift+Z"),
    icon="redo",
)
SOLVE = Action(tr("&Solve"), _solve, Needs.IDLE_PLAN, keys=("F5", "Ctrl+Return"), icon="solve")
STOP = Action(tr("S&top"), lambda b: b.solving.stop(), Needs.SEARCH, keys=("Esc",), icon="stop")
SETTINGS = Action(tr("&Plan settings…"), edit_settings, Needs.PLAN, keys=("F4",), icon="settings")

MENUS: dict[str, tuple[Entry, ...]] = {
    tr("&File"): (
        Action(
            tr("New &loops plan"),
            lambda b: b.project_files.new(Goal.NO_WAIT),
            keys=("Ctrl+N",),
            icon="loops",
        ),
        Action(
            tr("New s&hop plan"),
            lambda b: b.project_files.new(Goal.BATCH_CYCLE),
            keys=("Ctrl+Shift+N",),
            icon="shop",
        ),
        None,
        OPEN,
        Choices(tr("Open &recent"), _recent_files),
        Choices(tr("Open &example"), _examples),
        None,
        Action(
            tr("&Import a spreadsheet…"),
            lambda b: b.project_files.choose_spreadsheet(),
            keys=("Ctrl+I",),
            icon="sheet",
        ),
        Action(tr("I&mport copied cells…"), _import_cells, keys=("Ctrl+Shift+V",)),
        Action(tr("Import chan&geovers…"), partial(import_times, CHANGEOVERS), Needs.SHOP),
        Action(tr("Import &walks…"), partial(import_times, WALKS), Needs.OPERATORS),
        Action(tr("Spreadsheet &template…"), spreadsheet_export.write_template),
        None,
        SAVE,
        Action(
            tr("Save &as…"),
            lambda b: b.project_files.saving.save_as(),
            Needs.PLAN,
            keys=("Ctrl+Shift+S",),
        ),
        None,
        Submenu(tr("E&xport"), (EXPORT, *(a for a in paper.ACTIONS if a is not paper.PRINT))),
        paper.PRINT,
        None,
        CLOSE,
        Action(tr("&Quit"), lambda b: b.window.close(), keys=("Ctrl+Q",)),
    ),
    tr("&Edit"): (
        UNDO,
        REDO,
        None,
        Action(tr("Cu&t"), _to_focus("cut"), Needs.PLAN, keys=("Ctrl+X",)),
        Action(tr("&Copy"), _to_focus("copy"), Needs.PLAN, keys=("Ctrl+C",)),
        Action(tr("&Paste"), _paste, keys=("Ctrl+V",)),
    ),
    tr("&View"): (
        *map(_tab, (*PLAN_TABS, *ANSWER_TABS)),
        Action(tr("Findings"), navigation.go_to_findings, Needs.PLAN, keys=(FINDINGS_KEY,)),
        # The key is only shown: it is the editor's own, and a second owner would block both.
        Action(f"{tr('Details')}\tF9", partial(navigation.as_if_pressed, "F9"), Needs.PLAN),
        None,
        _step(tr("&Next pane"), navigation.go_round_panes, 1, "F6"),
        _step(tr("&Previous pane"), navigation.go_round_panes, -1, "Shift+F6"),
        _step(tr("Ne&xt page of the tab"), navigation.turn_page, 1, "Ctrl+PgDown"),
        _step(tr("Pre&vious page of the tab"), navigation.turn_page, -1, "Ctrl+PgUp"),
        None,
        _theme(tr("&System colours"), "system"),
        _theme(tr("&Light"), "light"),
        _theme(tr("&Dark"), "dark"),
        None,
        Submenu(
            tr("Lan&guage"),
            (
                _language(tr("&System"), ""),
                *(_language(each.name, code) for code, each in LANGUAGES.items()),
            ),
        ),
    ),
    tr("&Plan"): (
        SOLVE,
        STOP,
        Action(
            tr("Solve small plans after each &edit"),
            lambda b: b.solving.toggle_automatic(),
            checked=lambda b: b.solving.automatic,
        ),
        None,
        Action(tr("&Release…"), release_schedule, Needs.SCHEDULE, keys=("F8",), icon="good"),
        None,
        Action(tr("&Changeovers…"), edit_changeovers, Needs.SHOP, keys=("F7",), icon="changeover"),
        Action(tr("&Walks…"), edit_walks, Needs.OPERATORS, icon="walk"),
        SETTINGS,
    ),
    tr("&Help"): (
        Action(tr("Taktplan &help"), lambda b: show_help(b.window), keys=("F1",), icon="help"),
        Action(tr("Third-party &licences"), lambda b: show_help(b.window, "licences.md")),
        Action(tr("&About Taktplan"), lambda b: messages.about(b.window)),
    ),
}

# The toolbar from left to right. The goal stands before SOLVING, whose buttons show their text.
TOOLBAR_START = (CLOSE, OPEN, SAVE, None, UNDO, REDO, None)
SOLVING = (SOLVE, STOP)
TOOLBAR_END = (paper.PRINT, SETTINGS)
