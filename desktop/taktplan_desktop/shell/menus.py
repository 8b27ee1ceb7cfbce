"""Builds the menus and the toolbar from the table of actions, and keeps them enabled."""

from collections.abc import Iterable

from PySide6.QtCore import QObject, QSize, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QSizePolicy, QToolBar, QWidget

from taktplan.language import tr
from taktplan_desktop.look.icons import icon
from taktplan_desktop.shell import actions
from taktplan_desktop.shell.action import Action, Choices, Entry, Submenu, needs_met
from taktplan_desktop.shell.goal_bar import GoalBar
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.view_parts.view import with_keys
from taktplan_desktop.widgets.basic import menu_text, tool_button


class Menus(QObject):
    """The window's commands as Qt sees them."""

    def __init__(self, window: QMainWindow, bench: Workbench) -> None:
        super().__init__(window)
        self._bench = bench
        self._built: dict[Action, QAction] = {}
        for title, entries in actions.MENUS.items():
            self._fill(window.menuBar().addMenu(title), entries)
        self._toolbar = self._build_toolbar()
        window.addToolBar(self._toolbar)
        window.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        for signal in bench.document.changed, bench.solving.changed, bench.preferences.changed:
            signal.connect(self._update)
        self._update()

    def _fill(self, target: QMenu | QToolBar, entries: Iterable[Entry]) -> None:
        for entry in entries:
            if entry is None:
                target.addSeparator()
            elif isinstance(entry, Choices):
                target.addAction(self._submenu(entry, target).menuAction())
            elif isinstance(entry, Submenu):
                self._fill(menu := QMenu(entry.text, target), entry.entries)
                target.addAction(menu.menuAction())
            else:
                target.addAction(self._action(entry))

    def _action(self, action: Action) -> QAction:
        if action not in self._built:
            built = self._built[action] = QAction(icon(action.icon), action.text, self)
            built.setShortcuts([QKeySequence(key) for key in action.keys])
            built.setCheckable(action.checked is not None)
            name = built.toolTip().rstrip("…")
            built.setToolTip(with_keys(name, action.keys[0]) if action.keys else name)
            built.triggered.connect(lambda: action.run(self._bench))
        return self._built[action]

    def _submenu(self, choices: Choices, parent: QWidget) -> QMenu:
        menu = QMenu(choices.text, parent)

        def fill() -> None:
            menu.clear()
            for text, run in choices.items(self._bench):
                menu.addAction(menu_text(text)).triggered.connect(lambda _=False, run=run: run())
            if menu.isEmpty():
                menu.addAction(tr("None yet")).setEnabled(False)

        menu.aboutToShow.connect(fill)
        return menu

    def _build_toolbar(self) -> QToolBar:
        bar = QToolBar(tr("Toolbar"), movable=False, iconSize=QSize(20, 20))
        self._fill(bar, actions.TOOLBAR_START)
        bar.addWidget(GoalBar(self._bench))
        for action in actions.SOLVING:
            button = tool_button(self._action(action), with_text=True)
            button.setProperty("role", "main")
            bar.addWidget(button)
        space = QWidget()
        space.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        bar.addWidget(space)
        for action in actions.TOOLBAR_END:
            bar.addWidget(tool_button(self._action(action), with_text=True))
        return bar

    def _update(self) -> None:
        met, history = needs_met(self._bench), self._bench.document.history
        for action, built in self._built.items():
            built.setEnabled(met[action.needs] and action.concerns(self._bench.document.project))
            built.setChecked(bool(action.checked and action.checked(self._bench)))
        for action, step in (actions.UNDO, history.undoText()), (actions.REDO, history.redoText()):
            self._built[action].setText(
                f"{action.text}: {menu_text(step)}" if step else action.text
            )
        self._toolbar.setVisible(self._bench.document.is_open)
