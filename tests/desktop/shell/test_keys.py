"""The keys that lead to tabs, pages and panes, and the tabs' titles."""

from dataclasses import replace
from datetime import date

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication, QSplitter, QTabBar, QTableView

from taktplan.model import Goal, Options, Project
from taktplan_desktop.shell.tabs import ANSWER_TABS, PLAN_TABS
from taktplan_desktop.view_parts.page import Switch
from taktplan_desktop.view_parts.view import Tabs
from tests.plans import example


@pytest.fixture
def solved(planner):
    planner.begin_with(Project(example("three-trains"), Options(Goal.NO_WAIT)), automatic=True)
    planner.wait_for_answer()
    return planner


def release(planner):
    document = planner.document
    project = document.project.released(document.result, date(2030, 3, 4))
    document.put_in_force(project, document.result)


def holder(planner, tab):
    [tabs] = [tabs for tabs in planner.window.findChildren(Tabs) if tab in tabs.tabs]
    return tabs


def test_each_tab_has_a_key_that_its_tooltip_and_the_menu_name(solved):
    assert not solved.menu_item("View", "Changes").isEnabled()
    release(solved)
    for number, tab in reversed(list(enumerate((*PLAN_TABS, *ANSWER_TABS), 1))):
        solved.press(keys := f"Ctrl+{number}")
        tabs = holder(solved, tab)
        assert tabs.tabToolTip(tabs.currentIndex()) == f"{tab.title} ({keys})"
        assert tabs.isAncestorOf(solved.window.focusWidget()), tab.title
        assert solved.menu_item("View", tab.title).shortcut().toString() == keys
    assert solved.find("Routes", QTableView).hasFocus()
    solved.press("Ctrl+9")
    assert solved.find("Findings", QTableView).hasFocus()


def test_f6_goes_round_the_panes_and_shift_goes_back(solved):
    def visited(keys):
        seen = [solved.window.focusWidget()]
        while len(seen) == len(set(seen)):
            solved.press(keys)
            seen.append(solved.window.focusWidget())
        return seen

    solved.press("Ctrl+1")
    there = visited("F6")
    names = [widget.accessibleName() for widget in there]
    assert (names[:2], names[-2:]) == (["Routes", "Steps"], ["Findings", "Routes"])
    assert holder(solved, ANSWER_TABS[0]).currentWidget().isAncestorOf(there[-3])
    assert visited("Shift+F6") == there[::-1]


def test_the_menu_leads_to_the_details_as_their_key_does(solved):
    for tab, name in ("Ctrl+1", "Routes"), ("Ctrl+2", "Resources"):
        solved.press(tab)
        solved.click_cell(name, 1)
        table = solved.window.focusWidget()
        solved.press("F9")
        field = solved.window.focusWidget()
        solved.press(tab)
        solved.menu("View", "Details\tF9")
        assert solved.window.focusWidget() is field is not table


def test_leaving_a_pane_keeps_what_was_typed(solved):
    solved.click_cell("Steps", 0, 1)
    solved.type("77")
    solved.press("Ctrl+3")
    assert solved.document.plan.routes[0].steps[0].time == 77


def test_the_pages_of_a_tab_turn_and_pass_over_those_not_offered(solved):
    solved.press("Ctrl+PgDown", "Ctrl+5")
    switch = holder(solved, ANSWER_TABS[0]).currentWidget().findChild(Switch)
    for keys, page in [
        ("Ctrl+PgDown", "Time-distance"),
        ("Ctrl+PgDown", "Times of steps"),
        ("Ctrl+PgUp", "Time-distance"),
    ]:
        solved.press(keys)
        assert switch.choices[switch.current].text() == page
    solved.press("Ctrl+4")
    solved.wait_until(lambda: not solved.bench.tasks.running())
    assert solved.window.focusWidget().accessibleName() == "Resource graph"
    solved.press("S")  # Opens the panel that has the pages.
    solved.press("Ctrl+PgDown")
    assert holder(solved, ANSWER_TABS[0]).currentWidget().findChild(QTabBar).currentIndex() == 1


def test_no_two_commands_share_a_key(planner):
    planner.menu("File", "New loops plan")
    everywhere = Qt.ShortcutContext.WindowShortcut
    actions = [a for a in planner.window.findChildren(QAction) if a.shortcutContext() is everywhere]
    keys = [key.toString() for action in actions for key in action.shortcuts()]
    assert {"F3", "F6"} <= set(keys)
    assert sorted(set(keys)) == sorted(keys)


def test_longer_titles_stay_whole_beside_a_wide_editor(planner, monkeypatch):
    longer = [replace(tab, title=tab.title + "n" * (len(tab.title) // 3)) for tab in ANSWER_TABS]
    monkeypatch.setattr("taktplan_desktop.shell.workspace.ANSWER_TABS", longer)
    planner.begin_with(Project(example("three-trains"), Options(Goal.NO_WAIT)), automatic=True)
    planner.wait_for_answer()
    release(planner)
    tabs = holder(planner, longer[0])
    sides = max(planner.window.findChildren(QSplitter), key=QSplitter.width)
    for editor, has_icons in (1300, False), (1, True):
        QApplication.processEvents()
        sides.setSizes([editor, sides.width() - editor])
        QApplication.processEvents()
        assert tabs.tabBar().tabRect(len(longer) - 1).right() < tabs.width()
        assert tabs.tabIcon(0).isNull() is not has_icons
