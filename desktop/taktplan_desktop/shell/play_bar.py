"""Play, pause, speed and scrubbing, under the views that show the time cursor."""

from fractions import Fraction

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QHideEvent, QMouseEvent
from PySide6.QtWidgets import QComboBox, QFrame, QSlider, QStyle

from taktplan.language import tr
from taktplan.model import Unit
from taktplan.reports.wording.formatting import time_text
from taktplan_desktop.look.icons import icon
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.widgets.basic import label, own_action, row, tool_button

_SPEEDS = {
    tr("Very slow"): Fraction(1, 16),
    tr("Slow"): Fraction(1, 4),
    tr("Normal"): Fraction(1),
    tr("Fast"): Fraction(4),
    tr("Very fast"): Fraction(16),
}
_REAL_TIME = tr("Real time")
_NOTCHES = 3600


class PlayBar(QFrame):
    """Drives `bench.playback`. It is greyed out while there is no current schedule."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._playback, self._document = bench.playback, bench.document
        self._play = own_action(self, tr("Play"), "play", self._playback.toggle, "F3")
        self._play.setShortcutContext(Qt.ShortcutContext.WindowShortcut)
        self._play.setToolTip(tr("Run a time cursor through the chart and the graph (F3)"))
        self._stop = own_action(self, tr("Remove the cursor"), "rewind", self._playback.stop)
        self._slider = _Scrubber()
        self._clock = label("", "quiet")
        self._clock.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._clock.setMinimumWidth(self.fontMetrics().horizontalAdvance("00:00:00 of 00:00:00"))
        self._speed = QComboBox()
        self._speed.setAccessibleName(tr("Speed"))
        self._speed.setToolTip(tr("Speed"))
        self._speed.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        play = tool_button(self._play, with_text=True)
        # As wide for either word, so that the slider stays put.
        words = tr("Play"), tr("Pause")
        play.setMinimumWidth(max(map(self.fontMetrics().horizontalAdvance, words)) + 42)
        parts = play, tool_button(self._stop), self._slider, self._clock, self._speed
        self.setLayout(row(*parts, margins=(10, 3, 10, 3)))
        self._slider.valueChanged.connect(self._scrub)
        self._slider.sliderPressed.connect(self._playback.pause)
        self._speed.activated.connect(self._set_speed)
        self._playback.changed.connect(self._show_state)
        self._playback.moved.connect(self._show_time)
        self._show_state()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self._playback.pause()

    def _scrub(self, notch: int) -> None:
        playback = self._playback
        playback.seek(playback.span_start + playback.span * notch / _NOTCHES)

    def _set_speed(self) -> None:
        self._playback.speed = _SPEEDS.get(self._speed.currentText())

    def _show_state(self) -> None:
        playback = self._playback
        self.setEnabled(playback.span > 0)
        self._play.setText(tr("Pause") if playback.playing else tr("Play"))
        self._play.setIcon(icon("pause" if playback.playing else "play"))
        speeds = [*_SPEEDS, *[_REAL_TIME] * (self._document.plan.unit is not Unit.NONE)]
        if len(speeds) != self._speed.count():
            self._speed.clear()
            self._speed.addItems(speeds)
        chosen = (text for text, speed in _SPEEDS.items() if speed == playback.speed)
        self._speed.setCurrentText(next(chosen, _REAL_TIME))
        self._show_time()

    def _show_time(self) -> None:
        playback = self._playback
        time, start, span = playback.time or Fraction(0), playback.span_start, playback.span
        self._stop.setEnabled(playback.time is not None)
        with QSignalBlocker(self._slider):
            self._slider.setValue(int((time - start) / span * _NOTCHES) if span else 0)
        self._clock.setText(self._reading(time, start + span) if span else "")

    def _reading(self, time: Fraction, end: Fraction) -> str:
        notation = self._document.plan.notation
        # Three or four digits can be followed by eye; more only flicker.
        digit = Fraction(1, 1 if self._playback.span >= 100 else 10)
        digit = digit if self._playback.span >= 1 else Fraction(1, 1000)
        digit = Fraction(1, notation.unit.seconds or 1) if notation.like_a_clock else digit
        now = time_text(time // digit * digit, notation)
        return tr("{now} of {end}", now=now, end=time_text(end, notation))


class _Scrubber(QSlider):
    """A slider whose handle jumps to a click, as in a video player."""

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setAccessibleName(tr("Time"))
        self.setRange(0, _NOTCHES - 1)
        self.setSingleStep(_NOTCHES // 240)
        self.setPageStep(_NOTCHES // 12)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() is Qt.MouseButton.LeftButton:
            handle = self.style().pixelMetric(QStyle.PixelMetric.PM_SliderLength)
            x, track = round(event.position().x()) - handle // 2, self.width() - handle
            self.setValue(QStyle.sliderValueFromPosition(0, self.maximum(), x, track))
        super().mousePressEvent(event)
