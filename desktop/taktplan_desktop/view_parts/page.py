"""A page that shows an answer or the reason why there is none, and buttons to switch pages."""

from collections.abc import Sequence
from functools import partial
from typing import TypeVar

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QFrame, QHBoxLayout, QStackedLayout, QWidget

from taktplan.model import Kind
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.view_parts.background_query import BackgroundQuery, Placeholder
from taktplan_desktop.view_parts.view import View, with_keys
from taktplan_desktop.widgets.basic import row, stack, tool_button

T = TypeVar("T")


def sheet(*parts: QWidget | QHBoxLayout) -> QFrame:
    """Parts from top to bottom on the page's colour. The last one takes the spare room."""
    frame = QFrame()
    frame.setProperty("role", "page")
    stack(frame, *parts).setStretch(len(parts) - 1, 1)
    return frame


class Page(View):
    """Shows its content while `fill` succeeds, and otherwise its `placeholder`.

    A page for one `kind` of plan is never filled from the other.
    """

    def __init__(self, bench: Workbench, image: str, kind: Kind | None = None) -> None:
        super().__init__(bench)
        self._kind = kind
        self.placeholder = Placeholder(image)
        self._faces = QStackedLayout(self)
        self._faces.addWidget(self.placeholder)
        self._searched = self.searching
        bench.solving.changed.connect(self._follow_search)

    def set_content(self, *parts: QWidget | QHBoxLayout) -> None:
        """Take what shows an answer, from top to bottom."""
        self._faces.addWidget(sheet(*parts))

    def fill(self) -> bool:
        """Bring the content up to date, or word the placeholder and return False."""
        raise NotImplementedError

    @property
    def searching(self) -> bool:
        """Whether the schedule is about to change, so that slow questions should wait."""
        return self.bench.solving.running or self.bench.solving.due

    def query(self, lane: str) -> BackgroundQuery[T]:
        """An inquiry whose answers refresh this page."""
        query: BackgroundQuery[T] = BackgroundQuery(self.bench, lane, self)
        query.changed.connect(self.refresh)
        return query

    def refresh(self) -> None:
        if self.isVisible() and self._kind in (None, self.document.options.kind):
            self._faces.setCurrentIndex(self.fill())

    def _follow_search(self) -> None:
        if self._searched != self.searching:
            self._searched = self.searching
            self.refresh()


class Switch(QWidget):
    """A row of buttons of which one is down."""

    switched = Signal(int)

    def __init__(self, titles: Sequence[str]) -> None:
        super().__init__()
        group = QActionGroup(self)
        self.choices = [QAction(title, group) for title in titles]
        self._buttons = [tool_button(choice, with_text=True) for choice in self.choices]
        for number, choice in enumerate(self.choices):
            choice.setCheckable(True)
            choice.setToolTip(with_keys(choice.text(), "Ctrl+PgDown"))
            choice.triggered.connect(partial(self._announce, number))
        self.choices[0].setChecked(True)
        self.setLayout(row(*self._buttons))

    @property
    def current(self) -> int:
        """The number of the button that is down."""
        return next(number for number, choice in enumerate(self.choices) if choice.isChecked())

    def offer(self, numbers: Sequence[int]) -> None:
        """Show only these buttons, with one of them down."""
        for number, button in enumerate(self._buttons):
            button.setVisible(number in numbers)
        if self.current not in numbers:
            self.choices[numbers[0]].trigger()

    def _announce(self, number: int, _checked: bool = True) -> None:
        self.switched.emit(number)
