"""The line under the chart, with a hint or with the effect of the move in progress."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from taktplan.language import tr
from taktplan.model import Kind, Result
from taktplan.reports.shop.phases import floor_plan
from taktplan_desktop.look.icons import icon
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.views.schedule.held_bar import HeldBar
from taktplan_desktop.widgets.basic import label, picture, row, tool_button, tooltip

_ICON_SIZE = 16


class HintBar(QWidget):
    """Always two lines high, so that the chart never moves under the mouse.

    Each of the `choices` shows as a button while it is enabled.
    """

    def __init__(self, bench: Workbench, held_bar: HeldBar, choices: list[QAction]) -> None:
        super().__init__()
        self._bench, self._held_bar, self._text = bench, held_bar, ""
        self._icon = picture("note", _ICON_SIZE)
        self._line = label("", "quiet", wrap=True)
        self._line.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._buttons = [tool_button(action, with_text=True) for action in choices]
        self._row = row(self._icon, self._line, *self._buttons, margins=(12, 0, 10, 2))
        self._row.setStretch(1, 1)
        self._row.setSpacing(6)
        self.setLayout(self._row)
        for button in self._buttons:
            button.setProperty("role", "main")
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 3)

    def refresh(self) -> None:
        """Follow the held bar and the document."""
        held_bar = self._held_bar
        if held_bar.move and held_bar.trial:
            image, self._text = (
                "problem" if held_bar.clashing else "good",
                held_bar.move.words(*held_bar.trial),
            )
        else:
            image, self._text = "note", _hint(self._bench.document.result, free=held_bar.free)
        self._icon.setPixmap(icon(image).pixmap(_ICON_SIZE))
        self.setToolTip(tooltip(self._text))
        for button in self._buttons:
            button.setVisible(button.defaultAction().isEnabled())
        self._shorten()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._shorten()

    def _shorten(self) -> None:
        self._row.activate()
        metrics, width = self.fontMetrics(), self._line.width()
        box = metrics.boundingRect(0, 0, width, 0, Qt.TextFlag.TextWordWrap, self._text)
        shorter = metrics.elidedText(self._text, Qt.TextElideMode.ElideRight, width * 3 // 2)
        self._line.setText(self._text if box.height() <= self.height() else shorter)


def _hint(result: Result | None, *, free: bool) -> str:
    if result is None:
        return tr("Solve again to move bars.")
    if not free:
        return tr("Bars can be moved once the search has ended.")
    if result.options.kind is Kind.LOOPS:
        return tr("Drag a bar to move its route. Green bands show where it may start.")
    if result.latest_starts:
        return tr("A triangle under a step marks its latest start. Drag a bar to change the order.")
    if (floor := floor_plan(result)) and any(s.alternatives for r in floor.routes for s in r.steps):
        return tr("Drag a bar along its row to change the order, or to another of its machines.")
    if result.cycles:
        return tr("Drag a bar along its machine to see whether another order meets the demand.")
    return tr("Drag a bar along its machine to change the order and see the new cycle time.")
