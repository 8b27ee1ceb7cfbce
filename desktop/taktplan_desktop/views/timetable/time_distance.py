"""The time-distance diagram along a chosen route."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QWidget

from taktplan.language import tr
from taktplan.model import Kind
from taktplan_desktop.diagrams.canvas import Canvas
from taktplan_desktop.diagrams.time_distance import LOWEST_ROW, MARGINS, TimeDistance
from taktplan_desktop.services import faults
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.view_parts.page import Page
from taktplan_desktop.widgets.basic import label, name_box, row

_PIXELS_A_POINT = 1.4


class TimeDistancePage(Page):
    """Follows the selected route, or the one chosen in its list."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench, "chart", Kind.LOOPS)
        self._route, self._note = name_box(tr("Along")), label("", "quiet", wrap=True)
        self._route.activated.connect(lambda _: self.refresh())
        self._drawing = _Drawing(bench)
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setWidget(self._drawing)
        head = row(label(tr("Along")), self._route, self._note)
        head.setContentsMargins(10, 0, 10, 4)
        head.setSpacing(8)
        head.setStretch(2, 1)
        self.set_content(head, scroll)

    def fill(self) -> bool:
        result = self.document.result
        if result is None or result.schedule is None:
            self.placeholder.say(tr("The diagram appears here once the plan is solved."))
            return False
        chosen = self._route.currentText()
        self._route.clear()
        self._route.addItems(list(dict.fromkeys(each.route for each in result.schedule.routes)))
        self._route.setCurrentText(chosen)
        diagram = TimeDistance(result, self._route.currentText())
        self._note.setText(diagram.note)
        self._drawing.present(diagram)
        return True

    def follow_selection(self) -> None:
        selection = self.document.selection
        if names := [*selection.routes, *(place.route for place in selection.places)]:
            self._route.setCurrentText(names[0])
            self.refresh()


class _Drawing(QWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._theme = bench.theme
        self._diagram: TimeDistance | None = None
        self.setAccessibleName(tr("Time-distance diagram"))

    def present(self, diagram: TimeDistance) -> None:
        self._diagram = diagram
        self.setMinimumHeight(int((MARGINS + LOWEST_ROW * len(diagram.steps)) * _PIXELS_A_POINT))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with faults.contained(), QPainter(self) as painter:
            colours = self._theme.colours
            painter.fillRect(event.rect(), QColor(colours.page))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.scale(_PIXELS_A_POINT, _PIXELS_A_POINT)
            box = QRectF(4, 0, self.width() / _PIXELS_A_POINT - 12, self.height() / _PIXELS_A_POINT)
            if self._diagram:
                self._diagram.draw(box, self._diagram.steps, colours, Canvas(painter))
