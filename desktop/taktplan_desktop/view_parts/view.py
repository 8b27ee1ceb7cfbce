"""The base class of all views, and the tabs and splitters that hold them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pkgutil import resolve_name

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeySequence, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QSplitter, QTabWidget, QWidget

from taktplan.model import Project
from taktplan_desktop.look.icons import icon
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.widgets.basic import stack

# In a small window the tabs scroll, and leave the rest to the pane beside them.
_MOST_FOR_TITLES = 0.55


class View(QWidget):
    """A widget that follows the document while it can be seen, and catches up when it is shown.

    Override the three hooks as needed. They are called in the order in which they stand here.
    """

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self.bench, self.document = bench, bench.document
        self._begun = False
        self.document.opened.connect(self._forget)
        self.document.changed.connect(self._changed)
        self.document.selected.connect(self._selected)
        bench.theme.changed.connect(self._changed)

    def begin(self) -> None:
        """Another project has been opened: forget zoom, cursor and the like."""

    def refresh(self) -> None:
        """The plan, the options, the result or the theme may have changed."""

    def follow_selection(self) -> None:
        """The selection has changed."""

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._changed()
        self._selected()

    def _forget(self) -> None:
        self._begun = False

    def _changed(self) -> None:
        if not self.isVisible():
            return
        if not self._begun:
            self._begun = True
            self.begin()
        self.refresh()

    def _selected(self) -> None:
        if self.isVisible():
            self.follow_selection()


def with_keys(title: str, keys: str) -> str:
    """A tooltip that names a shortcut as the menus do, such as Strg+1 in German."""
    return f"{title} ({QKeySequence(keys).toString(QKeySequence.SequenceFormat.NativeText)})"


@dataclass(frozen=True, slots=True)
class Tab:
    """A view behind a tab, to which its `keys` lead. `view` is "module:Class" within `views`.

    One that is `played` shows the time cursor, and so has the play bar under it.
    It is offered for a project that it `concerns`.
    """

    title: str
    keys: str
    icon: str
    view: str
    played: bool = False
    concerns: Callable[[Project], bool] = lambda _: True

    def build(self, bench: Workbench) -> QWidget:
        """Import the view, which may be slow, and make it."""
        view: Callable[[Workbench], QWidget] = resolve_name(f"taktplan_desktop.views.{self.view}")
        return view(bench)


class Tabs(QTabWidget):
    """Builds each tab's view when it is first shown, so that more tabs cost no start-up time.

    The titles stay whole: they keep their room in a splitter, and their icons give way.
    """

    def __init__(self, bench: Workbench, tabs: Sequence[Tab]) -> None:
        super().__init__()
        self._bench, self.tabs = bench, tabs
        self._titles_width = 0
        self.tabBar().setDrawBase(False)
        self.setElideMode(Qt.TextElideMode.ElideNone)
        for tab in tabs:
            self.setTabToolTip(self.addTab(QWidget(), tab.title), with_keys(tab.title, tab.keys))
        self.currentChanged.connect(self._build)
        bench.document.changed.connect(self._offer)
        self._offer()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._build()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit_titles()

    def minimumSizeHint(self) -> QSize:
        width = min(self._titles_width, int(self.window().width() * _MOST_FOR_TITLES))
        return super().minimumSizeHint().expandedTo(QSize(width, 0))

    def _fit_titles(self) -> None:
        self._titles_width = self._width_with(icons=False)
        if self._width_with(icons=True) > self.width():
            self._width_with(icons=False)

    def _width_with(self, *, icons: bool) -> int:
        """Show or hide the icons, and measure the bar."""
        for index, tab in enumerate(self.tabs):
            self.setTabIcon(index, icon(tab.icon if icons else ""))
        return self.tabBar().sizeHint().width()

    def _offer(self) -> None:
        for index, tab in enumerate(self.tabs):
            if (wanted := tab.concerns(self._bench.document.project)) != self.isTabVisible(index):
                self.setTabVisible(index, wanted)
                self._fit_titles()

    def _build(self) -> None:
        page = self.currentWidget()
        if page.layout() is None:
            view = self.tabs[self.currentIndex()].build(self._bench)
            stack(page, view)
            view.show()


class Split(QSplitter):
    """Panes with their first sizes in pixels. The largest grows, and a drag is remembered."""

    def __init__(
        self, bench: Workbench, name: str, direction: Qt.Orientation, panes: Mapping[QWidget, int]
    ) -> None:
        super().__init__(direction)
        self._preferences, self._key = bench.preferences, f"split/{name}"
        self.setHandleWidth(1)
        self.setChildrenCollapsible(False)
        for index, (pane, size) in enumerate(panes.items()):
            self.addWidget(pane)
            self.setStretchFactor(index, size == max(panes.values()))
        self.setSizes(list(panes.values()))
        self.restoreState(self._preferences.layout(self._key))
        self.splitterMoved.connect(self._remember)

    def _remember(self) -> None:
        self._preferences.remember(self._key, self.saveState())
