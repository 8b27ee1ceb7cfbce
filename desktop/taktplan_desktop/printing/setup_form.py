"""The fields of the page set-up."""

from collections.abc import Mapping
from datetime import time
from itertools import pairwise
from typing import TypeVar

from PySide6.QtCore import QTime, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QPushButton,
    QTimeEdit,
    QToolButton,
    QWidget,
)

from taktplan.language import LANGUAGES, tr, tr_count
from taktplan.model import Kind, Plan, limits
from taktplan.model.document.page_setup import Break, Orientation, PageSetup, Paper, Sheet, Shift
from taktplan_desktop.look.icons import icon
from taktplan_desktop.widgets.basic import label, row

Choice = TypeVar("Choice")

_PAPERS = {Paper.A4: "A4", Paper.A3: "A3", Paper.LETTER: "Letter"}
_LANGUAGES = {"": tr("As the window")} | {code: each.name for code, each in LANGUAGES.items()}
_ORIENTATIONS = {
    Orientation.AUTO: tr("As suits each sheet"),
    Orientation.PORTRAIT: tr("Portrait"),
    Orientation.LANDSCAPE: tr("Landscape"),
}
_SHEETS = {
    Kind.LOOPS: (tr("A card for each driver"), tr("A timetable for each station")),
    Kind.SHOP: (tr("A card for each part"), tr("A timetable for each machine")),
}
_TILINGS = (2, 3, 4, 6, 8, 12, 16, 24)
_NEW_BREAK_SECONDS = 15 * 60
_HOUR = 3600


class _Stretch(QWidget):
    """Two times of day."""

    changed = Signal()

    def __init__(self, names: tuple[str, str], start: time, end: time, *extra: QWidget) -> None:
        super().__init__()
        self.start, self.end = self._field(names[0], start), self._field(names[1], end)
        self.setLayout(row(self.start, label(tr("to")), self.end, *extra, None))

    @property
    def times(self) -> tuple[time, time]:
        return _time(self.start.time()), _time(self.end.time())

    def _field(self, name: str, value: time) -> QTimeEdit:
        field = QTimeEdit(QTime(value.hour, value.minute))
        field.setDisplayFormat("HH:mm")
        field.setAccessibleName(name)
        field.setWrapping(True)
        field.timeChanged.connect(self.changed)
        return field


class SetupForm(QWidget):
    """Emits `changed` on every change, even to something that `setup` will refuse."""

    changed = Signal()

    def __init__(self, setup: PageSetup, kind: Kind, plan: Plan) -> None:
        super().__init__()
        self._form = QFormLayout(self, horizontalSpacing=12, verticalSpacing=6)
        self._has_unit, self._loops = bool(plan.unit), kind is Kind.LOOPS
        self._breaks: list[_Stretch] = []
        self._add_sheets(setup, kind, plan.active)
        self._add_page(setup)
        self._add_shift(setup, plan.active)
        self.changed.connect(self._enable)
        self._enable()

    def setup(self) -> PageSetup:
        """What the fields say."""
        return PageSetup(
            paper=Paper(self._paper.currentData()),
            orientation=Orientation(self._orientation.currentData()),
            sheets=frozenset(sheet for sheet, box in self._sheets.items() if box.isChecked()),
            pages_across=self._across.currentData(),
            clock_times=self._clock_times.isChecked(),
            shift=Shift(*self._shift.times, tuple(Break(*each.times) for each in self._breaks)),
            at_home=self._at_home.isChecked(),
            in_full=self._in_full.isChecked(),
            along=self._along.currentData(),
            language=self._language.currentData(),
        )

    def offer_changes(self, *, offered: bool) -> None:
        """Show the choices for a schedule that differs from the release."""
        for box in self.notice, self.only_changes:
            self._form.setRowVisible(box, offered)

    def _add_sheets(self, setup: PageSetup, kind: Kind, plan: Plan) -> None:
        self._form.addRow(label(tr("Sheets"), "headline"))
        self.notice = self._tick(tr("Change notice"), on=True)
        self.only_changes = self._tick(tr("Only cards and timetables that differ"), on=True)
        self.offer_changes(offered=False)
        for_operators = (
            tr("Standard work for each operator"),
            tr("Time-way diagram for each carrier"),
        )
        texts = tr("Schedule chart"), *_SHEETS[kind], *for_operators, tr("Route map")
        titles = zip(Sheet, texts, strict=True)
        self._sheets = {sheet: self._tick(text, on=sheet in setup.sheets) for sheet, text in titles}
        carried = any(step.carriers for route in plan.routes for step in route.steps)
        for sheet, has in (Sheet.STANDARD_WORK, plan.has_operators), (Sheet.TIME_WAY, carried):
            self._form.setRowVisible(self._sheets[sheet], has and kind is Kind.SHOP)
        routes = {"": tr("None")} | {r.name: tr("Along {route}", route=r.name) for r in plan.routes}
        along = setup.along if setup.along in routes else ""
        self._along = self._choice(tr("Time-distance"), routes, along)
        self._along.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self._form.setRowVisible(self._along, kind is Kind.LOOPS)

    def _add_page(self, setup: PageSetup) -> None:
        self._add_heading(tr("Page"))
        self._language = self._choice(tr("Language"), _LANGUAGES, setup.language)
        self._paper = self._choice(tr("Paper"), _PAPERS, setup.paper)
        self._orientation = self._choice(tr("Orientation"), _ORIENTATIONS, setup.orientation)
        tilings = sorted({*_TILINGS, setup.pages_across} - {1})
        widths = {1: tr("Fitted to the page")}
        widths |= {
            n: tr_count("Tiled, {count} page across", "Tiled, {count} pages across", n)
            for n in tilings
        }
        self._across = self._choice(tr("Chart"), widths, setup.pages_across)
        self._across.setToolTip(tr("Tile a crowded chart, so that every bar has its label."))

    def _add_shift(self, setup: PageSetup, plan: Plan) -> None:
        self._add_heading(tr("Cards and timetables"))
        first, loops = self._form.rowCount(), self._loops
        self._clock_times = self._tick(tr("Clock times for a shift"), on=setup.clock_times)
        self._clock_times.setToolTip(tr("Without them, the sheets show one cycle."))
        in_full = (
            tr("Every lap, and aisles and homes too") if loops else tr("Every cycle, however short")
        )
        self._in_full = self._tick(in_full, on=setup.in_full)
        self._form.setRowVisible(self._in_full, loops or plan.has_operators)
        self._at_home = self._tick(tr("Begin, rest and end at home"), on=setup.at_home)
        self._at_home.setToolTip(tr("Otherwise all stand still together, wherever they are."))
        self._form.setRowVisible(self._at_home, loops)
        names = tr("Shift begins"), tr("Shift ends")
        self._shift = _Stretch(names, setup.shift.start, setup.shift.end)
        self._shift.changed.connect(self.changed)
        self._form.addRow(tr("Shift"), self._shift)
        self._more = QPushButton(icon("add"), tr("Add a break"))
        self._more.clicked.connect(self._propose_break)
        self._form.addRow("", row(self._more, None))
        for each in setup.shift.breaks:
            self._add_break(each.start, each.end)
        if not self._has_unit:
            # None of these would have any effect, but they keep their values.
            for line in range(first, self._form.rowCount()):
                self._form.setRowVisible(line, False)
            advice = tr("Clock times need a unit. Say what the times are in, under Plan settings.")
            self._form.addRow(label(advice, "quiet", wrap=True))

    def _propose_break(self) -> None:
        """Halfway through what is left of the shift, on a quarter of an hour."""
        last = self._breaks[-1].end.time() if self._breaks else self._shift.start.time()
        left = last.secsTo(self._shift.end.time()) % (24 * _HOUR) or 24 * _HOUR
        start = last.addSecs(left // 2 // _NEW_BREAK_SECONDS * _NEW_BREAK_SECONDS)
        self._add_break(_time(start), _time(start.addSecs(_NEW_BREAK_SECONDS)))
        self._breaks[-1].start.setFocus()
        self.changed.emit()

    def _add_break(self, start: time, end: time) -> None:
        remove = QToolButton()
        remove.setIcon(icon("delete"))
        remove.setToolTip(tr("Remove this break"))
        remove.setAccessibleName(remove.toolTip())
        stretch = _Stretch((tr("Break begins"), tr("Break ends")), start, end, remove)
        stretch.changed.connect(self.changed)
        remove.clicked.connect(lambda: self._remove_break(stretch))
        self._form.insertRow(self._form.rowCount() - 1, tr("Break"), stretch)
        # A new widget would come last for the Tab key.
        before = self._more.previousInFocusChain() or self._shift.end
        for first, second in pairwise((before, stretch.start, stretch.end, remove, self._more)):
            self.setTabOrder(first, second)
        self._breaks.append(stretch)

    def _remove_break(self, stretch: _Stretch) -> None:
        self._breaks.remove(stretch)
        self._form.setRowVisible(stretch, False)
        self.changed.emit()

    def _enable(self) -> None:
        on_clock = self._clock_times.isChecked()
        self._in_full.setEnabled(on_clock or self._loops)
        for part in self._at_home, self._shift, *self._breaks:
            part.setEnabled(on_clock)
        self._more.setEnabled(on_clock and len(self._breaks) < limits.BREAKS)
        self._across.setEnabled(self._sheets[Sheet.CHART].isChecked())

    def _add_heading(self, text: str) -> None:
        heading = label(text, "headline")
        heading.setContentsMargins(0, 10, 0, 0)
        self._form.addRow(heading)

    def _tick(self, text: str, *, on: bool) -> QCheckBox:
        box = QCheckBox(text)
        box.setChecked(on)
        box.toggled.connect(self.changed)
        self._form.addRow(box)
        return box

    def _choice(self, title: str, choices: Mapping[Choice, str], chosen: Choice) -> QComboBox:
        box = QComboBox()
        for choice, text in choices.items():
            box.addItem(text, choice)
        box.setCurrentIndex(list(choices).index(chosen))
        box.currentIndexChanged.connect(self.changed)
        box.setAccessibleName(title)
        self._form.addRow(title, box)
        return box


def _time(clock: QTime) -> time:
    return time(clock.hour(), clock.minute())
