"""The line under the graph: what its marks mean, and what can be done with it."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QLabel, QSizePolicy, QStackedLayout, QWidget

from taktplan.language import tr
from taktplan_desktop.look.colours import Colours
from taktplan_desktop.look.icons import icon, swatch
from taktplan_desktop.views.graph.analysis import Analysis
from taktplan_desktop.views.graph.drawing import CLASH_COLOUR, DEADLOCK_COLOUR
from taktplan_desktop.views.graph.highlights import Highlights
from taktplan_desktop.widgets.basic import label, row


class GraphLegend(QWidget):
    """Explains only the marks that the graph has."""

    def __init__(self) -> None:
        super().__init__()
        self._load, self._deadlock, self._clash = keys = _Key(), _Key(), _Key()
        self._hint, self._order = label("", "caption", wrap=True), label("", "heading", wrap=True)
        self._hint.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        for words in self._hint, self._order:
            words.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        usual = QWidget()
        self._keys = row(*keys, None)
        self._line = row(self._hint)
        self._line.insertLayout(0, self._keys)
        self._line.setStretch(1, 1)
        usual.setLayout(self._line)
        self._pages = QStackedLayout(self)
        self._pages.addWidget(usual)
        self._pages.addWidget(self._order)
        self.setContentsMargins(14, 2, 12, 4)

    def advise(self, advice: str, *, urgent: bool) -> None:
        """Say what can be done. `urgent` advice gets the whole line."""
        (self._order if urgent else self._hint).setText(advice)
        self._pages.setCurrentIndex(urgent)
        self._arrange()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._arrange()

    def _arrange(self) -> None:
        """The hint goes under the keys if two lines beside them would not hold it."""
        room = self.contentsRect().width() - self._keys.sizeHint().width()
        beside = room > 0.6 * self._hint.fontMetrics().horizontalAdvance(self._hint.text())
        ways = QBoxLayout.Direction
        if self._line.direction() != (way := ways.LeftToRight if beside else ways.TopToBottom):
            self._line.setDirection(way)

    def explain(self, analysis: Analysis, marks: Highlights, colours: Colours) -> None:
        """Show a key for each kind of mark."""
        network, structure = analysis.network, analysis.structure
        self._load.say(
            swatch(colours.quiet), tr("Load of a shared resource") * bool(network.shared.any())
        )
        self._clash.say(swatch(CLASH_COLOUR), tr("Clash") * bool(marks.clashes))
        if structure and marks.circuit_moves:
            count = f"{len(structure.circuits)}{'' if structure.all_circuits else '+'}"
            self._deadlock.say(
                swatch(DEADLOCK_COLOUR), tr("Can deadlock if late ({count})", count=count)
            )
        elif structure and structure.all_circuits and not structure.circuits:
            self._deadlock.say(icon("good"), tr("No deadlock is possible"))
        else:
            self._deadlock.hide()


class _Key(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._swatch, self._words = QLabel(), label("", "caption")
        self.setLayout(row(self._swatch, self._words, margins=(0, 0, 10, 0)))

    def say(self, image: QIcon, text: str) -> None:
        self._swatch.setPixmap(image.pixmap(14))
        self._words.setText(text)
        self.setVisible(bool(text))
