"""Keeps the wheel from changing a list, number, slider or tab bar that lacks the focus."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QWheelEvent, QWindow
from PySide6.QtWidgets import QAbstractSpinBox, QApplication, QComboBox, QSlider, QTabBar, QWidget

_CONTROLS = QComboBox, QAbstractSpinBox, QSlider, QTabBar


class WheelGuard(QObject):
    """Guards every window of the program, Qt's own dialogs too, while `owner` lives.

    A filter on the application would send each widget's every event through Python. A `QWindow`
    gets little but input, and gets it first, so a control is guarded as the wheel reaches it.
    """

    def __init__(self, owner: QWidget) -> None:
        super().__init__(owner)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusWindowChanged.connect(self.watch_windows)

    def watch_windows(self) -> None:
        """Take on the windows that have opened since. Qt installs a filter only once."""
        for window in QApplication.topLevelWindows():
            window.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QWheelEvent):
            # A dialog that opens while another program is in front gets no focus.
            if event.type() is QEvent.Type.WindowBlocked:
                self.watch_windows()
        elif isinstance(watched, QWindow):
            self._guard_control_under(watched, event)
        elif isinstance(watched, QWidget) and not watched.hasFocus():
            event.ignore()  # So it goes on to the page behind.
            return True
        return False

    def _guard_control_under(self, window: QWindow, event: QWheelEvent) -> None:
        top = QWidget.find(window.winId())
        widget = top.childAt(event.position().toPoint()) if top else None
        while widget and not isinstance(widget, _CONTROLS):
            widget = widget.parentWidget()
        if widget:
            widget.installEventFilter(self)
            if widget.focusPolicy() is Qt.FocusPolicy.WheelFocus:
                widget.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
