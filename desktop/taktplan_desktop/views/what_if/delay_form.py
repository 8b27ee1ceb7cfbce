"""The form that chooses a vehicle, a step and the length of a delay."""

from fractions import Fraction

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QLineEdit, QSlider, QWidget

from taktplan.language import tr
from taktplan.model import InputError, Result
from taktplan.reports.wording.formatting import unit_text
from taktplan_desktop.look.colours import route_colours
from taktplan_desktop.look.icons import swatch
from taktplan_desktop.state.selection import Selection
from taktplan_desktop.views.what_if.disruption import Delay, most_fragile, telling_delay, vehicles
from taktplan_desktop.widgets.basic import label, name_box, stack
from taktplan_desktop.wording.values import TIME, optional

_MOST_NOTCHES = 120


class DelayForm(QWidget):
    """Keeps what the planner has set for as long as the schedule has that vehicle."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._result: Result | None = None
        self._vehicle, self._step = name_box(tr("Late vehicle")), name_box(tr("Held up at"))
        self._time, self._horizon = self._field(tr("Delay")), self._field(tr("Watch for"))
        self._horizon.setPlaceholderText(tr("50 laps"))
        self._horizon.setToolTip(tr("How long to look on after the delay."))
        self._slider = QSlider(Qt.Orientation.Horizontal)
        self._slider.setAccessibleName(tr("Delay, up to one lap"))
        self._slider.setToolTip(tr("Drag to try delays of up to one lap."))
        self._unit, self._error = label("", "quiet"), label("", "error", wrap=True)
        self._horizon.setFixedWidth(
            max(self._horizon.width(), self.fontMetrics().horizontalAdvance(tr("50 laps")) + 16)
        )
        fields = self._vehicle, self._step, self._time, self._unit, self._slider, self._horizon
        grid = QGridLayout()
        grid.setContentsMargins(14, 6, 10, 4)
        grid.setHorizontalSpacing(8)
        grid.setVerticalSpacing(1)
        for column, field in enumerate(fields):
            if field not in (self._unit, self._slider):
                span = 3 if field is self._time else 1
                grid.addWidget(label(field.accessibleName(), "caption"), 0, column, 1, span)
            grid.addWidget(field, 1, column)
        grid.setColumnStretch(fields.index(self._slider), 1)
        stack(self, self._error).insertLayout(0, grid)
        self._vehicle.activated.connect(lambda number: self.point_at(number))
        self._step.activated.connect(self.changed)
        self._slider.valueChanged.connect(self._slide)

    def show_result(self, result: Result) -> None:
        """Offer the vehicles of this schedule."""
        if result is self._result:
            return
        self._result, colours = result, route_colours(result.plan)
        name, step = self._vehicle.currentText(), self._step.currentIndex()
        self._vehicle.clear()
        for vehicle in vehicles(result):
            self._vehicle.addItem(swatch(colours[vehicle.route]), vehicle.name)
        self._unit.setText(unit_text(result.plan.notation))
        if (number := self._vehicle.findText(name)) >= 0:
            self._offer_steps(number, step)
        else:
            self._offer_steps(number := most_fragile(result), None)
            self._time.setText(TIME.show(telling_delay(result, number), result.plan.notation))

    def forget(self) -> None:
        """Begin afresh with the next schedule."""
        self._result = None
        self._vehicle.clear()
        self._horizon.clear()

    def point_at(self, vehicle: int, step: int | None = None) -> None:
        """Ask about another vehicle: at a step, or at the end of its lap."""
        self._offer_steps(vehicle, step)
        self.changed.emit()

    def follow(self, selection: Selection) -> None:
        """Ask about the route or step that is selected in any view."""
        routes = [vehicle.route for vehicle in vehicles(self._result)] if self._result else []
        if selection.route in routes:
            number = self._vehicle.currentIndex()
            same = routes[number] == selection.route
            if selection.places or not same:
                step = selection.places[0].step if selection.places else None
                self.point_at(number if same else routes.index(selection.route), step)

    def read(self) -> Delay | None:
        """The delay as set. If a field cannot be read, the form says why."""
        try:
            delay = self._delay()
        except InputError as error:
            self._error.setText(str(error))
            delay = None
        self._error.setVisible(delay is None)
        return delay

    def _delay(self) -> Delay:
        assert self._result
        notation = self._result.plan.notation
        time = TIME.read(self._time.text(), notation)
        horizon = optional(TIME).read(self._horizon.text(), notation)
        self._slider.blockSignals(True)
        self._slider.setMaximum(int(self._lap / self._notch))
        self._slider.setValue(min(round(time / self._notch), self._slider.maximum()))
        self._slider.blockSignals(False)
        return Delay(self._vehicle.currentIndex(), self._step.currentIndex(), time, horizon)

    @property
    def _lap(self) -> Fraction:
        assert self._result
        return vehicles(self._result)[self._vehicle.currentIndex()].cycle_time

    @property
    def _notch(self) -> Fraction:
        """The slider's step: a multiple of the plan's."""
        assert self._result
        step = self._result.plan.active.effective_time_step
        return min(step * max(1, self._lap // (step * _MOST_NOTCHES)), self._lap)

    def _offer_steps(self, vehicle: int, step: int | None) -> None:
        assert self._result
        steps = vehicles(self._result)[vehicle].steps
        self._vehicle.setCurrentIndex(vehicle)
        self._step.clear()
        self._step.addItems([f"{n}. {each.resource}" for n, each in enumerate(steps, start=1)])
        last = len(steps) - 1
        self._step.setCurrentIndex(last if step is None else min(step, last))

    def _slide(self, notches: int) -> None:
        assert self._result
        self._time.setText(TIME.show(notches * self._notch, self._result.plan.notation))
        self.changed.emit()

    def _field(self, name: str) -> QLineEdit:
        field = QLineEdit(alignment=Qt.AlignmentFlag.AlignRight)
        field.setAccessibleName(name)
        field.setFixedWidth(self.fontMetrics().horizontalAdvance("00:00:00") + 16)
        field.setProperty("role", "field")
        field.textEdited.connect(self.changed)
        return field
