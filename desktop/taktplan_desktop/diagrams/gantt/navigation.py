"""The keys that zoom and pan a chart, and the scroll bar for its rows."""

from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QScrollBar

from taktplan.language import tr
from taktplan_desktop.diagrams.gantt.chart import Chart
from taktplan_desktop.widgets.basic import own_action

_ZOOM_STEP = 1.5
_STEPS_PER_ROW = 10
_PANS = {"Left": (-0.1, 0), "Right": (0.1, 0), "Up": (0, -1), "Down": (0, 1)}


def bind_keys(chart: Chart) -> tuple[QAction, ...]:
    """Give the chart its keys, and return the zooms, which may have buttons too."""
    for key, move in _PANS.items():
        own_action(chart, key, "", partial(chart.pan, *move), key)
    return (
        own_action(chart, tr("Zoom out"), "zoom-out", partial(chart.zoom, _ZOOM_STEP), "-"),
        own_action(chart, tr("Zoom in"), "zoom-in", partial(chart.zoom, 1 / _ZOOM_STEP), "+", "="),
        own_action(chart, tr("Show one cycle"), "fit", chart.fit, "Home"),
    )


class RowScrollBar(QScrollBar):
    """Shows when the chart's rows overflow."""

    def __init__(self, chart: Chart) -> None:
        super().__init__(Qt.Orientation.Vertical)
        self._chart = chart
        self.setSingleStep(_STEPS_PER_ROW)
        chart.area.sigYRangeChanged.connect(self.follow_rows)
        self.valueChanged.connect(self._scroll_to)

    def follow_rows(self) -> None:
        """Fit the rows that the chart has, and those in view."""
        frame, layout = self._chart.frame, self._chart.bars
        span, count = frame.bottom - frame.top, len(layout.rows) if layout else 0
        with QSignalBlocker(self):
            self.setMaximum(max(0, round((count - span) * _STEPS_PER_ROW)))
            self.setPageStep(round(span * _STEPS_PER_ROW))
            self.setValue(round(frame.top * _STEPS_PER_ROW))
        self.setVisible(self.maximum() > 0)

    def _scroll_to(self, position: int) -> None:
        self._chart.pan(rows=position / _STEPS_PER_ROW - self._chart.frame.top)
