"""A row of buttons that suits any width and any language."""

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtWidgets import QLayout, QSizePolicy, QToolButton, QWidget

from taktplan_desktop.widgets.basic import row

_Style = Qt.ToolButtonStyle


class ButtonRow(QWidget):
    """Parts as for `row`. Where room is short, a button with an icon gives up its text."""

    def __init__(self, *parts: QWidget | None, margins: tuple[int, int, int, int]) -> None:
        super().__init__()
        self._row = row(*parts, margins=margins)
        self._worded = [
            part
            for part in parts
            if isinstance(part, QToolButton)
            and part.toolButtonStyle() is _Style.ToolButtonTextBesideIcon
            and not part.icon().isNull()
        ]
        self._least, self._fitted = 0, (0, 0)
        self._row.setSizeConstraint(QLayout.SizeConstraint.SetNoConstraint)
        self.setLayout(self._row)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)

    def minimumSizeHint(self) -> QSize:
        return QSize(self._least, self._row.minimumSize().height())

    def event(self, event: QEvent) -> bool:
        # Fitting asks for a new layout itself, which must not set off another fitting.
        arranging = event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest)
        if arranging and self._fitted != (self.width(), self._needed()):
            self._fit()
        return super().event(event)

    def _fit(self) -> None:
        for button in self._worded:
            button.setToolButtonStyle(_Style.ToolButtonIconOnly)
        self._least = self._needed()
        for button in self._worded:
            button.setToolButtonStyle(_Style.ToolButtonTextBesideIcon)
            if self._needed() > self.width():
                button.setToolButtonStyle(_Style.ToolButtonIconOnly)
        self._fitted = self.width(), self._needed()
        self.updateGeometry()

    def _needed(self) -> int:
        return self._row.minimumSize().width()
