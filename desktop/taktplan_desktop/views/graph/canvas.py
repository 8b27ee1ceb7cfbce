"""The graph on screen. It pans and zooms by itself, and reports every other gesture."""

from collections.abc import Iterable, Sequence
from textwrap import wrap

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QColor,
    QHelpEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPixmap,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QToolTip, QWidget

from taktplan.language import tr
from taktplan.model import Kind, Plan
from taktplan_desktop.diagrams.graph.arrows import inside
from taktplan_desktop.diagrams.graph.network import SHARED_BOX, Network
from taktplan_desktop.look.colours import LIGHT, Colours, route_colour
from taktplan_desktop.services import faults
from taktplan_desktop.views.graph.analysis import Analysis
from taktplan_desktop.views.graph.camera import Camera
from taktplan_desktop.views.graph.crew import Operator, operator_spots
from taktplan_desktop.views.graph.drawing import MOST_CURVES, SMALLEST_LABELLED, Drawing, qt_point
from taktplan_desktop.views.graph.highlights import Highlights
from taktplan_desktop.views.graph.route_draft import RouteDraft
from taktplan_desktop.views.graph.traffic import Traveller, spots
from taktplan_desktop.widgets.basic import tooltip

_GRID = 10
_SETTLING_MS = 200
_ARROW_PIXELS = 5
_TRAVELLER_PIXELS = 10
_ZOOM_PER_NOTCH = 1.25


class GraphCanvas(QWidget):
    """`clicked` gives a point of the floor. At `dropped`, the network has the box's new place."""

    clicked = Signal(object)
    dropped = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(tr("Resource graph"))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMouseTracking(True)
        self.setMinimumSize(200, 80)
        self.network = Network(Plan(()), Kind.LOOPS)
        self.analysis, self.marks, self.colours = Analysis(self.network), Highlights(), LIGHT
        self.camera = Camera()
        self.travellers: Sequence[Traveller] = ()
        self.operators: Sequence[Operator] = ()
        self.draft: RouteDraft | None = None
        self._fitting = True
        self._still: tuple[QPixmap, Camera] | None = None
        self._settling = QTimer(self, singleShot=True, interval=_SETTLING_MS)
        self._settling.timeout.connect(self._redraw)
        self._pointer: complex | None = None
        self._pressed: complex | None = None
        self._held: tuple[str, complex] | None = None
        self._dragging = False

    def show_network(self, network: Network) -> None:
        """Take other boxes and arrows. They stay fitted to the window until it is moved by hand."""
        self.network, self.travellers, self.marks = network, (), Highlights()
        self.operators = ()
        self._redraw()

    def show_marks(self, analysis: Analysis, marks: Highlights, colours: Colours) -> None:
        """Take other loads, highlights or colours."""
        if analysis is not self.analysis or (marks, colours) != (self.marks, self.colours):
            self.analysis, self.marks, self.colours, self._still = analysis, marks, colours, None
            self.update()

    def show_travellers(
        self, travellers: Sequence[Traveller], operators: Sequence[Operator] = ()
    ) -> None:
        """Take the vehicles or parts of this moment, and the operators."""
        self.travellers, self.operators = travellers, operators
        self.update()

    def show_draft(self, draft: RouteDraft | None) -> None:
        """Take the route being drawn."""
        self.draft = draft
        self._fitting &= draft is None
        self.setCursor(Qt.CursorShape.CrossCursor if draft else Qt.CursorShape.ArrowCursor)
        self.update()

    def fit(self) -> None:
        """Show everything."""
        self._fitting = True
        self._redraw()

    def zoom(self, factor: float) -> None:
        """Go closer to the selected resource, or else to the middle."""
        selected = self.camera.pixel(self.network.centres_of(self.marks.selected))
        self._look(self.camera.zoomed(factor, selected[0] if len(selected) else self._size / 2))

    def reveal(self, resources: Iterable[str]) -> None:
        """Bring one of these into view. From too far away to read their names, go closer."""
        centres = self.network.centres_of(resources)
        if not len(centres):
            return
        if self.camera.scale < SMALLEST_LABELLED:
            room = 1.5 * SHARED_BOX
            self._look(Camera.fitting(np.append(centres - room, centres + room), self._size))
            self._redraw()
        away = self.camera.pixel(centres) - self._size / 2
        if not inside(away, self._size / 2).any():
            self._look(self.camera.panned(-away[np.abs(away).argmin()]))
            self._redraw()

    def move_box(self, resource: str, centre: complex) -> None:
        """Put a box on the nearest point of a fine grid, which makes lining up easy."""
        if (box := self.network.box_of.get(resource)) is not None:
            self.network = self.network.moved(box, on_grid(centre))
            self._fitting = False
            self._redraw()

    def route_at(self, point: complex) -> str | None:
        """The route whose vehicle, part or arrow is at this point of the floor."""
        if traveller := self._traveller_at(point):
            return traveller.move.route
        if self.network.box_at(point) is not None:
            return None
        arrow = self.network.arrow_at(point, _ARROW_PIXELS / self.camera.scale)
        return None if arrow is None else self.network.moves[arrow].route

    def paintEvent(self, event: QPaintEvent) -> None:
        with faults.contained(), QPainter(self) as painter:
            self._paint_still(painter)
            drawing = self._drawing(painter)
            if draft := self.draft:
                names = [*(route.name for route in self.network.plan.routes), draft.route]
                drawing.draft(draft, route_colour(names.index(draft.route)), self._pointer)
            else:
                drawing.travellers(self.travellers, self.marks)
                drawing.steps(self.marks)
                drawing.operators(self.operators)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._redraw()

    def wheelEvent(self, event: QWheelEvent) -> None:
        factor = _ZOOM_PER_NOTCH ** (event.angleDelta().y() / 120)
        self._look(self.camera.zoomed(factor, _complex(event.position())))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() is Qt.MouseButton.LeftButton:
            self._pressed, self._dragging = _complex(event.position()), False
            point = self.camera.point(self._pressed)
            box = self.network.box_at(point)
            names, centres = self.network.names, self.network.centres
            self._held = None if box is None else (names[box], centres[box] - point)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._pointer = pixel = _complex(event.position())
        if self.draft:
            self.update()
        if self._pressed is None:
            return
        self._dragging |= abs(pixel - self._pressed) >= QApplication.startDragDistance()
        if self._dragging and self._held:
            resource, grip = self._held
            self.move_box(resource, self.camera.point(pixel) + grip)
        elif self._dragging:
            self._look(self.camera.panned(pixel - self._pressed))
            self._pressed = pixel

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed is None or event.button() is not Qt.MouseButton.LeftButton:
            return
        pressed, self._pressed = self._pressed, None
        if not self._dragging:
            self.clicked.emit(self.camera.point(pressed))
        elif self._held:
            self.dropped.emit()

    def leaveEvent(self, event: QEvent) -> None:
        self._pointer = None
        self.update()

    def event(self, event: QEvent) -> bool:
        if not (isinstance(event, QHelpEvent) and event.type() is QEvent.Type.ToolTip):
            return super().event(event)
        lines = self._about(self.camera.point(_complex(QPointF(event.pos()))))
        QToolTip.showText(event.globalPos(), tooltip(*lines) if lines else "", self)
        return True

    @property
    def _size(self) -> complex:
        return complex(self.width(), self.height())

    def _look(self, camera: Camera) -> None:
        """While a large graph is panned or zoomed, its last picture stands in between drawings."""
        self.camera, self._fitting = camera, False
        if len(self.network.moves) <= MOST_CURVES:
            self._still = None
        elif not self._settling.isActive():
            self._settling.start()
        self.update()

    def _redraw(self) -> None:
        if self._fitting:
            self.camera = Camera.fitting(self.network.outline(), self._size)
        self._still = None
        self.update()

    def _paint_still(self, painter: QPainter) -> None:
        """What stands still is kept as a picture, so that playing costs little."""
        if self._still is None or self._still[0].devicePixelRatio() != self.devicePixelRatio():
            self._still = self._draw_still(), self.camera
        picture, then = self._still
        low, high = (qt_point(self.camera.pixel(then.point(at))) for at in (0j, self._size))
        if then == self.camera:
            painter.drawPixmap(0, 0, picture)
        else:
            painter.fillRect(self.rect(), QColor(self.colours.page))
            painter.drawPixmap(QRectF(low, high), picture, QRectF(picture.rect()))

    def _drawing(self, painter: QPainter) -> Drawing:
        return Drawing(painter, self.camera, self._size, self.colours, self.network)

    def _draw_still(self) -> QPixmap:
        still = QPixmap(self.size() * self.devicePixelRatio())
        still.setDevicePixelRatio(self.devicePixelRatio())
        still.fill(QColor(self.colours.page))
        with QPainter(still) as painter:
            painter.setFont(self.font())
            self._drawing(painter).graph(self.analysis, self.marks)
        return still

    def _traveller_at(self, point: complex) -> Traveller | None:
        pixels = np.abs(spots(self.travellers, self.network) - point) * self.camera.scale
        return (
            self.travellers[int(pixels.argmin())] if (pixels <= _TRAVELLER_PIXELS).any() else None
        )

    def _about(self, point: complex) -> list[str]:
        network = self.network
        for operator, spot in zip(
            self.operators, operator_spots(self.operators, network), strict=True
        ):
            if abs(spot - point) * self.camera.scale <= _TRAVELLER_PIXELS:
                return [operator.name, operator.doing]
        if traveller := self._traveller_at(point):
            return [traveller.name, _doing(traveller)]
        if (box := network.box_at(point)) is not None:
            lines = self.analysis.about(network.names[box])
            return [network.names[box], *(piece for line in lines for piece in wrap(line))]
        if (arrow := network.arrow_at(point, _ARROW_PIXELS / self.camera.scale)) is None:
            return []
        route, source, target = found = network.moves[arrow]
        warning = [tr("Part of a possible deadlock")] * (found in self.marks.circuit_moves)
        possible = [tr("Only if the other machine is chosen")] * bool(network.possible[arrow])
        return [route, f"{source} → {target}", *warning, *possible]


def _doing(traveller: Traveller) -> str:
    move = traveller.move._asdict()
    if traveller.blocking:
        return tr("Blocks {source} until {target} can take it", **move)
    if traveller.in_transport:
        return tr("On its way to {target}, or cooling", **move)
    return tr("Waits for {target}", **move) if traveller.waiting else tr("On {source}", **move)


def on_grid(point: complex) -> complex:
    """The nearest point at which a box may be put down."""
    return _GRID * complex(round(point.real / _GRID), round(point.imag / _GRID))


def _complex(point: QPointF) -> complex:
    return complex(point.x(), point.y())
