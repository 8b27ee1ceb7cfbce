"""Drawing a route by clicking its resources in turn."""

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit

from taktplan.language import tr
from taktplan.model import InputError, Kind
from taktplan_desktop.state.selection import Selection
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.views.graph.canvas import GraphCanvas, on_grid
from taktplan_desktop.views.graph.drawing import qt_point
from taktplan_desktop.views.graph.route_draft import RouteDraft
from taktplan_desktop.widgets.basic import offers_escape


class RouteTool(QObject):
    """Holds the draft. A click on free floor asks for the name of a new resource there."""

    changed = Signal()
    finished = Signal()

    def __init__(self, bench: Workbench, canvas: GraphCanvas) -> None:
        super().__init__(canvas)
        self._bench, self._document, self._canvas = bench, bench.document, canvas
        self.draft: RouteDraft | None = None
        self._spot = 0j
        self._name = QLineEdit(canvas)
        self._name.setAccessibleName(tr("Name of the new resource"))
        self._name.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._name.setFixedWidth(140)
        self._name.hide()
        self._name.installEventFilter(self)
        canvas.installEventFilter(self)

    @property
    def advice(self) -> str:
        """What to do next."""
        if self.draft is None:
            return ""
        if not self.draft.stops:
            return tr(
                "Click where {route} starts: a resource, or free floor for a new one.",
                route=self.draft.route,
            )
        if self._document.options.kind is Kind.LOOPS:
            return tr(
                "Click the next resource, or the first to close the loop. Backspace goes back."
            )
        return tr("Click the next machine, or press Enter to finish. Backspace goes back.")

    def begin(self) -> None:
        """Begin to draw a route."""
        self._document.select(Selection())
        self._hold(RouteDraft.begin(self._document.plan, self._document.options.kind))
        self._canvas.setFocus()

    def cancel(self) -> None:
        """Put it down and change nothing."""
        self._put_field_away()
        self._hold(None)

    def finish(self) -> None:
        """Add the route to the plan, and open it in the editor for its times."""
        self._take_name()
        draft, before = self.draft, self._document.project
        self.cancel()
        if draft is None or not draft.stops:
            return
        try:
            project = draft.finished(before, self._canvas.network)
        except InputError as error:
            self._bench.noticed.emit(str(error))
            return
        self._document.change(tr("Draw route"), project)
        old = {route.name for route in before.plan.routes if route.steps}
        drawn = (r.name for r in project.plan.routes if r.steps and r.name not in old)
        self._document.select(Selection(routes=tuple(drawn)))
        self.finished.emit()

    def click(self, point: complex) -> None:
        """Go on to the resource at this point of the floor, or to a new one."""
        self._take_name()
        if (draft := self.draft) is None:
            return
        if (resource := draft.resource_at(point, self._canvas.network)) is not None:
            self.go_to(resource)
            return
        self._spot = on_grid(point)
        self._name.setText(draft.free_name(self._canvas.network))
        self._name.adjustSize()
        centre = qt_point(self._canvas.camera.pixel(self._spot)).toPoint()
        self._name.move(centre - self._name.rect().center())
        self._name.selectAll()
        self._name.show()
        self._name.setFocus()

    def go_to(self, resource: str) -> None:
        """Add a stop. A name that is known in another spelling is that resource."""
        if (draft := self.draft) is None:
            return
        known = draft.known(self._canvas.network)
        if resource not in known:
            resource = next((n for n in known if n.casefold() == resource.casefold()), resource)
        if draft.closed_by(resource, self._document.options.kind):
            self.finish()
        else:
            self._hold(draft.to(resource, known.get(resource, self._spot)))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if self.draft and offers_escape(event):
            event.accept()
            return True
        if not (
            self.draft and isinstance(event, QKeyEvent) and event.type() is QEvent.Type.KeyPress
        ):
            return False
        naming = watched is self._name
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._take_name() if naming else self.finish()
        elif event.key() == Qt.Key.Key_Escape:
            self._put_field_away() if naming else self.cancel()
        elif event.key() == Qt.Key.Key_Backspace and not naming:
            self._hold(self.draft.back())
        else:
            return False
        return True

    def _take_name(self) -> None:
        name = "" if self._name.isHidden() else " ".join(self._name.text().split())
        self._put_field_away()
        if name:
            self.go_to(name)

    def _put_field_away(self) -> None:
        if not self._name.isHidden():
            self._canvas.setFocus()
            self._name.hide()

    def _hold(self, draft: RouteDraft | None) -> None:
        self.draft = draft
        self._canvas.show_draft(draft)
        self.changed.emit()
