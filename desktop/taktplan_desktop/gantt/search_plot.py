"""A small plot of how the best value and the bound have closed in on each other."""

from fractions import Fraction

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from taktplan.reports.words import time_text
from taktplan_desktop.goals import GOALS
from taktplan_desktop.language import tr
from taktplan_desktop.widgets import label, stack
from taktplan_desktop.workbench import Workbench

# The line runs on a little, so that the last improvement can be seen.
_TAIL = 1.25


class SearchPlot(QWidget):
    """Shows itself once a search has improved on its first schedule."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench = bench
        self._caption = label("", "caption")
        self._caption.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._canvas = pg.GraphicsView(background=None)
        self._canvas.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._canvas.setStyleSheet("background: transparent")
        self._area = pg.ViewBox(enableMouse=False, enableMenu=False, defaultPadding=0.08)
        self._canvas.setCentralItem(self._area)
        self._best, self._bound = (pg.PlotCurveItem(antialias=True) for _ in range(2))
        self._area.addItem(self._bound)
        self._area.addItem(self._best)
        stack(self, self._canvas, self._caption)
        self.setFixedSize(self.fontMetrics().averageCharWidth() * 36, 56)
        self.setToolTip(tr("The line is the best so far. No schedule can pass the dashed bound."))

    def refresh(self) -> None:
        """Draw the latest search up to now."""
        solving, colours = self._bench.solving, self._bench.theme.colours
        trace = solving.trace
        self.setVisible(len({sample.value for sample in trace}) > 1)
        if self.isHidden():
            return
        first, last = trace[0], trace[-1]
        now = max(solving.progress.seconds, last.seconds * _TAIL)
        times, values, bounds = np.array([*trace, last._replace(seconds=now)], dtype=float).T
        self._best.setData(times, values, stepMode="right")
        self._best.setPen(colours.accent, width=2)
        known = np.isfinite(bounds)
        self._bound.setData(times[known], bounds[known])
        self._bound.setPen(colours.quiet, style=Qt.PenStyle.DashLine)
        measure = GOALS[self._bench.document.options.goal].measure
        self._caption.setText(f"{measure} {self._text(first.value)} → {self._text(last.value)}")

    def _text(self, value: Fraction | int) -> str:
        unit = self._bench.document.plan.unit
        return time_text(value, unit) if isinstance(value, Fraction) else f"{value:,}"
