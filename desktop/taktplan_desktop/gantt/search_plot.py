"""A small plot of how the best value and the bound have closed in on each other."""

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from taktplan_desktop.goals import GOALS
from taktplan_desktop.language import tr
from taktplan_desktop.widgets import label, stack
from taktplan_desktop.workbench import Workbench


class SearchPlot(QWidget):
    """Shows itself once a search has improved on its first schedule."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench = bench
        self._caption = label("", "caption")
        self._canvas = pg.GraphicsView(background=None)
        self._canvas.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._canvas.setStyleSheet("background: transparent")
        self._area = pg.ViewBox(enableMouse=False, enableMenu=False, defaultPadding=0.08)
        self._canvas.setCentralItem(self._area)
        self._best, self._bound = (pg.PlotCurveItem(antialias=True) for _ in range(2))
        self._area.addItem(self._bound)
        self._area.addItem(self._best)
        stack(self, self._canvas, self._caption)
        self.setFixedSize(self.fontMetrics().averageCharWidth() * 32, 56)
        self.setToolTip(tr("The line is the best so far. No schedule can pass the dashed bound."))

    def refresh(self) -> None:
        """Draw the latest search up to now."""
        solving, colours = self._bench.solving, self._bench.theme.colours
        trace = solving.trace
        self.setVisible(len({sample.value for sample in trace}) > 1)
        if self.isHidden():
            return
        samples = [
            *trace,
            trace[-1]._replace(seconds=max(solving.progress.seconds, trace[-1].seconds)),
        ]
        bounded = [sample for sample in samples if sample.bound is not None]
        self._best.setData(
            [s.seconds for s in samples], [s.value for s in samples], stepMode="right"
        )
        self._bound.setData([s.seconds for s in bounded], [s.bound for s in bounded])
        self._best.setPen(colours.accent, width=2)
        self._bound.setPen(colours.quiet, style=Qt.PenStyle.DashLine)
        measure = GOALS[self._bench.document.options.goal].measure
        first, last = trace[0].value, trace[-1].value
        self._caption.setText(f"{measure} {first:.6g} \N{RIGHTWARDS ARROW} {last:.6g}")
        self._caption.setAlignment(Qt.AlignmentFlag.AlignCenter)
