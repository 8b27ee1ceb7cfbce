"""Moves the keyboard between tabs, pages and panes. A pane is what a splitter holds."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSpinBox,
    QComboBox,
    QLineEdit,
    QSlider,
    QSplitter,
    QTabBar,
    QWidget,
)

from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.view_parts.page import Switch
from taktplan_desktop.view_parts.view import Tab, Tabs

W = TypeVar("W", bound=QWidget)

# The names under which the workspace can be asked for these parts.
ANSWERS, FINDINGS = "answers", "findings"

_CONTROLS = QAbstractButton, QAbstractSpinBox, QComboBox, QLineEdit, QSlider


def go_to_tab(tab: Tab, bench: Workbench) -> None:
    """Turn to a tab, and put the focus in its view."""
    [tabs] = (tabs for tabs in bench.window.findChildren(Tabs) if tab in tabs.tabs)
    tabs.setCurrentIndex(tabs.tabs.index(tab))
    _enter_first([*_panes(view := tabs.currentWidget()), tabs])
    first = bench.window.focusWidget()

    def enter_again(_lane: str) -> None:
        if bench.window.focusWidget() is first:
            _enter_first(_panes(view))

    # A view that is still being worked out has only its buttons to offer.
    if isinstance(first, QAbstractButton) and bench.tasks.running():
        bench.tasks.ended.connect(enter_again, Qt.ConnectionType.SingleShotConnection)


def go_to_findings(bench: Workbench) -> None:
    """Put the focus in the findings, unless they are out of date."""
    _enter_first(bench.window.findChildren(QWidget, FINDINGS))


def as_if_pressed(keys: str, bench: Workbench) -> None:
    """Run the command that a view in sight has on these keys, so that a menu can list it."""
    for action in bench.window.findChildren(QAction):
        owner = action.parent()
        if action.shortcut() == keys and isinstance(owner, QWidget) and owner.isVisible():
            action.trigger()


def go_round_panes(step: int, bench: Workbench) -> None:
    """Put the focus in the next pane that takes it, or with -1 in the one before."""
    panes, focus = list(_panes(bench.window))[::step], bench.window.focusWidget()
    after = next((n + 1 for n, pane in enumerate(panes) if focus and pane.isAncestorOf(focus)), 0)
    _enter_first(panes[after:] + panes[:after])


def turn_page(step: int, bench: Workbench) -> None:
    """Turn to the next page within the tab on the right, or with -1 to the one before."""
    [tabs] = bench.window.findChildren(Tabs, ANSWERS)
    view = tabs.currentWidget()
    if switch := next(_shown(view, Switch), None):
        buttons = list(_shown(switch, QAbstractButton))
        down = [button.isChecked() for button in buttons].index(True)
        buttons[(down + step) % len(buttons)].click()
    elif bar := next(_shown(view, QTabBar), None):
        bar.setCurrentIndex((bar.currentIndex() + step) % bar.count())


def _shown(within: QWidget, kind: type[W]) -> Iterator[W]:
    return (widget for widget in within.findChildren(kind) if widget.isVisible())


def _panes(within: QWidget) -> Iterator[QWidget]:
    """The parts that no splitter divides further, in reading order."""
    split = within if isinstance(within, QSplitter) else next(_shown(within, QSplitter), None)
    if split is None:
        yield within
        return
    for index in range(split.count()):
        if (part := split.widget(index)) and part.isVisible():
            yield from _panes(part)


def _enter_first(panes: Iterable[QWidget]) -> None:
    """A pane is entered at its largest table or chart, and a form at its first control."""
    for pane in panes:
        if takers := [widget for widget in (pane, *_shown(pane, QWidget)) if _takes_keys(widget)]:
            views = (widget for widget in takers if not isinstance(widget, _CONTROLS))
            chosen = max(views, key=lambda view: view.width() * view.height(), default=takers[0])
            chosen.setFocus(Qt.FocusReason.ShortcutFocusReason)
            return


def _takes_keys(widget: QWidget) -> bool:
    by_tab = widget.focusPolicy().value & Qt.FocusPolicy.TabFocus.value
    return bool(by_tab) and widget.isEnabled() and widget.focusProxy() is None
