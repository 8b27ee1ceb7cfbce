"""The settings of a plan and of its search that have no cell in the editor."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLineEdit,
    QVBoxLayout,
    QWidget,
)

from taktplan.language import tr
from taktplan.model import Goal, InputError, Kind, Method, Period, Plan, Times, Unit
from taktplan.model.editing.unit_edits import converted
from taktplan.model.times import Notation
from taktplan.reports.wording.formatting import time_text
from taktplan.solve import restore
from taktplan_desktop.state.document import Document
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.widgets import messages
from taktplan_desktop.widgets.basic import button_box, finish_typing, label
from taktplan_desktop.wording.values import (
    COUNT,
    NAME,
    TIME,
    TIME_OR_NONE,
    UNITS,
    WORKING_TIME,
    WORKING_TIME_HINT,
    ValueFormat,
    optional,
)


@dataclass(frozen=True, slots=True)
class _Setting:
    """A field of the plan or of the options, typed in a form or picked from named choices."""

    field: str
    title: str
    tip: str
    entry: ValueFormat | Mapping[Any, str]
    if_empty: str = ""
    kind: Kind | None = None
    concerns: Callable[[Plan], bool] = lambda _: True


_UNIT = _Setting(
    "unit", tr("Times are in"), tr("If you change it, you can have all times converted."), UNITS
)
_PLAN = (
    _Setting("name", tr("Name"), tr("What the plan is called on paper."), NAME),
    _UNIT,
    _Setting(
        "clock_notation",
        tr("Times are written"),
        tr("One way throughout: in the editor, the chart, the tables and on paper."),
        {False: tr("As a number, like 90 s"), True: tr("Like a clock, as 1:30")},
    ),
    _Setting(
        "time_step",
        tr("Time step"),
        tr("Starts and fitted times are multiples of this."),
        optional(TIME),
        tr("as fine as the times"),
    ),
    _Setting(
        "round_cycle",
        tr("Cycle times in multiples of"),
        tr("With 1:00, every lap takes whole minutes."),
        optional(TIME),
        tr("anything"),
        Kind.LOOPS,
    ),
    _Setting(
        "allow_exchanges",
        tr("Vehicles trading places"),
        tr("Whether two vehicles may swap resources in one instant."),
        {False: tr("Not possible (single lanes)"), True: tr("Allowed (they can pass)")},
        kind=Kind.LOOPS,
    ),
    _Setting(
        "allow_exchanges",
        tr("Pieces trading places"),
        tr("Whether pieces that have no buffer may swap machines in one instant."),
        {
            False: tr("Not possible (a machine must be empty first)"),
            True: tr("Allowed (they can be swapped)"),
        },
        kind=Kind.SHOP,
    ),
    _Setting(
        "shared_pallets",
        tr("Pallets"),
        tr("Whether a pallet that comes free can take another part."),
        {False: tr("Each part has its own"), True: tr("Shared (any pallet carries any part)")},
        kind=Kind.SHOP,
    ),
    _Setting(
        "walk_time",
        tr("Operators' walk time"),
        tr("From one resource to another, unless Plan, Walks has a time for the two."),
        TIME_OR_NONE,
        tr("none"),
        Kind.SHOP,
        lambda plan: plan.has_operators or bool(plan.walk_time),
    ),
    _Setting(
        "working_time",
        tr("Working time for the demand"),
        WORKING_TIME_HINT,
        optional(WORKING_TIME),
        tr("like 37.5 h, or 5 x 2 x (8 h - 30 min)"),
        Kind.SHOP,
    ),
    _Setting(
        "period",
        tr("The demand is for"),
        tr("What the answer calls the period. It changes no figure."),
        {
            None: tr("A period"),
            Period.DAY: tr("A day"),
            Period.WEEK: tr("A week"),
            Period.MONTH: tr("A month"),
        },
        kind=Kind.SHOP,
        concerns=lambda plan: any(route.demand for route in plan.routes),
    ),
)
_SEARCH = (
    _Setting(
        "least_gap",
        tr("Least gap"),
        tr("The margin that vehicles must keep everywhere. Times change to pay for it."),
        optional(TIME),
        tr("none"),
        Kind.LOOPS,
    ),
    _Setting(
        "times",
        tr("Plan with"),
        tr("Which time counts where a step has a min and a max."),
        {
            Times.PLANNED: tr("Planned times"),
            Times.MIN: tr("Shortest times"),
            Times.TYPICAL: tr("Typical times"),
            Times.MAX: tr("Longest times"),
        },
    ),
    _Setting(
        "method",
        tr("Method"),
        tr("Automatic combines search and proof as suits the plan."),
        {
            Method.AUTO: tr("Automatic"),
            Method.EXACT: tr("Exact, for small plans"),
            Method.TWO_PHASE: tr("Two phases: one batch first, then its cycle"),
        },
    ),
    _Setting("threads", tr("Processor cores"), tr("How many to use."), optional(COUNT), tr("all")),
    _Setting("seed", tr("Seed"), tr("Another seed gives another search."), optional(COUNT, 0)),
    _Setting(
        "move_limit",
        tr("Move limit"),
        tr("Ends the search after this many moves on each core."),
        optional(COUNT),
        tr("none"),
    ),
)


def edit_settings(bench: Workbench) -> None:
    """Let the planner change the settings, as one undo step."""
    finish_typing(bench.window)
    messages.run(_SettingsDialog(bench.window, bench.document))


def _conversions(plan: Plan, unit: Unit) -> list[str]:
    """What becomes of one of the plan's times if all are converted, and if not."""
    time = next((step.time for route in plan.routes for step in route.steps if step.time), None)
    if unit is plan.unit or time is None or not (unit.seconds and plan.unit.seconds):
        return []
    now, factor = time_text(time, Notation(plan.unit)), Fraction(plan.unit.seconds, unit.seconds)
    new, kept = (time_text(each, Notation(unit)) for each in (time * factor, time))
    return [
        tr("Convert them: {now} becomes {new}", now=now, new=new),
        tr("Keep the numbers: {now} becomes {new}", now=now, new=kept),
    ]


class _SettingsDialog(QDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self._document = document
        self._fields: dict[str, QComboBox | QLineEdit] = {}
        self._shown: dict[QLineEdit, str] = {}
        self.setWindowTitle(tr("Plan settings"))
        self.setMinimumWidth(500)
        self._form = QFormLayout(horizontalSpacing=16, verticalSpacing=8)
        self._add_section(tr("Plan"), _PLAN, document.plan)
        self._add_section(tr("Search"), _SEARCH, document.options)
        self._complaint = label("", "error", wrap=True)
        self._complaint.hide()
        standard = QDialogButtonBox.StandardButton
        buttons = button_box(standard.Ok | standard.Cancel)
        buttons.accepted.connect(self._apply)
        buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        column.setSpacing(12)
        column.addLayout(self._form)
        column.addWidget(self._complaint)
        column.addWidget(buttons)
        self._conversion = self._add_conversion()

    def _add_section(self, title: str, settings: tuple[_Setting, ...], owner: object) -> None:
        self._form.addRow(label(title, "headline"))
        plan, kind = self._document.plan, self._document.options.kind
        for setting in settings:
            if setting.kind in (None, kind) and setting.concerns(plan):
                field = self._field(setting, getattr(owner, setting.field))
                field.setAccessibleName(setting.title)
                field.setToolTip(setting.tip)
                self._form.addRow(setting.title, field)
                self._fields[setting.field] = field

    def _field(self, setting: _Setting, value: object) -> QComboBox | QLineEdit:
        if isinstance(setting.entry, ValueFormat):
            text = setting.entry.show(value, self._document.plan.notation)
            field = QLineEdit(text, placeholderText=setting.if_empty)
            self._shown[field] = text
            return field
        box = QComboBox()
        for number, (choice, text) in enumerate(setting.entry.items()):
            if choice is not Method.TWO_PHASE or self._document.options.goal is Goal.BATCH_CYCLE:
                box.addItem(text, number)
        box.setCurrentText(setting.entry[value])
        return box

    def _apply(self) -> None:
        document = self._document
        unit = self._chosen(_UNIT)
        converts = self._conversion.currentIndex() == 0
        try:
            before = converted(document.to_save(), unit) if converts else document.project
            plan = replace(before.plan, **self._changes(_PLAN, unit))
            options = replace(before.options or document.options, **self._changes(_SEARCH, unit))
        except InputError as error:
            self._complaint.setText(str(error))
            self._complaint.show()
            return
        project = replace(before, plan=plan, options=options)
        result = None
        if converts and document.result and document.result.schedule and before.current:
            result = restore(before.current, released=project.release)
        document.change(tr("Plan settings"), project, result)
        self.accept()

    def _add_conversion(self) -> QComboBox:
        """A choice under the unit, which shows and has entries only once that is another."""
        box, units, title = QComboBox(), self._fields[_UNIT.field], tr("The times so far")
        assert isinstance(units, QComboBox)
        box.setAccessibleName(title)
        self._form.insertRow(2 + _PLAN.index(_UNIT), title, box)
        self._form.setRowVisible(box, False)
        self.setTabOrder(units, box)

        def offer() -> None:
            box.clear()
            box.addItems(_conversions(self._document.plan, self._chosen(_UNIT)))
            self._form.setRowVisible(box, box.count() > 0)

        units.currentIndexChanged.connect(offer)
        return box

    def _chosen(self, setting: _Setting) -> Any:
        box = self._fields[setting.field]
        assert isinstance(box, QComboBox)
        return list(setting.entry)[box.currentData()]

    def _changes(self, settings: tuple[_Setting, ...], unit: Unit) -> dict[str, Any]:
        """What is typed anew counts in the new unit. What is left goes with the other times."""
        values: dict[str, Any] = {}
        for setting in settings:
            field, entry = self._fields.get(setting.field), setting.entry
            if isinstance(field, QComboBox):
                values[setting.field] = self._chosen(setting)
            elif field and isinstance(entry, ValueFormat) and field.text() != self._shown[field]:
                try:
                    values[setting.field] = entry.read(field.text(), Notation(unit))
                except InputError as error:
                    field.setFocus()
                    raise InputError(f"{setting.title}: {error}") from None
        return values
