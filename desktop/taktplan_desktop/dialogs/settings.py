"""The dialog of a plan's settings."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from typing import Any

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLabel,
    QLineEdit,
    QVBoxLayout,
    QWidget,
)

from taktplan.language import tr
from taktplan.model import Goal, InputError, Method, Plan, Project, Unit
from taktplan.model.editing.unit_edits import converted
from taktplan.model.times import Notation
from taktplan.reports.wording.formatting import time_text
from taktplan.solve import restore
from taktplan_desktop.dialogs.settings_table import NOTATION, PLAN, SEARCH, UNIT, Setting
from taktplan_desktop.state.document import Document
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.widgets import messages
from taktplan_desktop.widgets.basic import button_box, finish_typing, label
from taktplan_desktop.wording.values import TIME, ValueFormat, optional


def edit_settings(bench: Workbench) -> None:
    """Let the planner change the settings, as one undo step."""
    finish_typing(bench.window)
    messages.run(_SettingsDialog(bench.window, bench.document))


def _conversions(plan: Plan, unit: Unit, convert: Callable[[Unit], Project]) -> list[str]:
    """What becomes of one of the plan's times if all are converted, and if not."""
    time = next((step.time for route in plan.routes for step in route.steps if step.time), None)
    if unit is plan.unit or time is None or not (unit.seconds and plan.unit.seconds):
        return []
    now, factor = time_text(time, plan.notation), Fraction(plan.unit.seconds, unit.seconds)
    new = time_text(time * factor, convert(unit).plan.notation)
    kept = time_text(time, replace(plan, unit=unit).notation)
    return [
        tr("Convert them: {now} becomes {new}", now=now, new=new),
        tr("Keep the numbers: {now} becomes {new}", now=now, new=kept),
    ]


class _SettingsDialog(QDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self._document = document
        self._so_far = Project(document.plan, document.options)
        self._in_unit = cache(partial(converted, self._so_far))
        self._fields: dict[str, QComboBox | QLineEdit] = {}
        self._shown: dict[QLineEdit, str] = {}
        self.setWindowTitle(tr("Plan settings"))
        self.setMinimumWidth(500)
        self._form = QFormLayout(horizontalSpacing=16, verticalSpacing=8)
        self._add_section(tr("Plan"), PLAN, document.plan)
        self._add_section(tr("Search"), SEARCH, document.options)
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
        self._clock_note = self._add_clock_note()
        self._follow_unit()

    def _add_section(self, title: str, settings: tuple[Setting, ...], owner: object) -> None:
        self._form.addRow(label(title, "headline"))
        plan, kind = self._document.plan, self._document.options.kind
        for setting in settings:
            if setting.kind in (None, kind) and setting.concerns(plan):
                field = self._field(setting, getattr(owner, setting.field))
                field.setAccessibleName(setting.title)
                field.setToolTip(setting.tip)
                self._form.addRow(setting.title, field)
                self._fields[setting.field] = field

    def _field(self, setting: Setting, value: object) -> QComboBox | QLineEdit:
        if isinstance(setting.entry, ValueFormat):
            field = QLineEdit(placeholderText=setting.if_empty)
            self._shown[field] = ""
            return field
        box = QComboBox()
        for number, (choice, text) in enumerate(setting.entry.items()):
            if choice is not Method.TWO_PHASE or self._document.options.goal is Goal.BATCH_CYCLE:
                box.addItem(text, number)
        box.setCurrentText(setting.entry[value])
        return box

    def _apply(self) -> None:
        document = self._document
        unit, converts = self._chosen(UNIT), self._converts
        try:
            before = converted(document.to_save(), unit) if converts else document.project
            plan = replace(before.plan, **self._changes(PLAN, unit))
            options = replace(before.options or document.options, **self._changes(SEARCH, unit))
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
        box, units, title = QComboBox(), self._fields[UNIT.field], tr("The times so far")
        assert isinstance(units, QComboBox)
        box.setAccessibleName(title)
        self._form.insertRow(2 + PLAN.index(UNIT), title, box)
        self._form.setRowVisible(box, False)
        self.setTabOrder(units, box)

        def offer() -> None:
            with QSignalBlocker(box):
                box.clear()
                box.addItems(_conversions(self._document.plan, self._chosen(UNIT), self._in_unit))
            self._form.setRowVisible(box, box.count() > 0)
            self._follow_unit()

        units.currentIndexChanged.connect(offer)
        box.currentIndexChanged.connect(self._follow_unit)
        return box

    @property
    def _converts(self) -> bool:
        return self._conversion.currentIndex() == 0

    def _add_clock_note(self) -> QLabel:
        """Says why the choice of a number has no effect, for as long as that is so."""
        why = tr("With a time step of one second, minutes and hours are written like a clock.")
        note = label(why, "quiet", wrap=True)
        choice, step = self._fields[NOTATION.field], self._fields["time_step"]
        assert isinstance(choice, QComboBox)
        assert isinstance(step, QLineEdit)
        self._form.insertRow(3 + PLAN.index(NOTATION), "", note)
        choice.currentIndexChanged.connect(self._follow_unit)
        step.textEdited.connect(self._follow_time_step)
        return note

    def _follow_unit(self) -> None:
        """Fields that have not been typed in show their times as they will be."""
        unit = self._chosen(UNIT)
        project = self._in_unit(unit) if self._converts else self._so_far
        plan = replace(project.plan, unit=unit, clock_notation=self._chosen(NOTATION))
        for settings, owner in (PLAN, plan), (SEARCH, project.options):
            for setting in settings:
                field, entry = self._fields.get(setting.field), setting.entry
                if not (isinstance(field, QLineEdit) and isinstance(entry, ValueFormat)):
                    continue
                if field.text() == self._shown[field]:
                    self._shown[field] = entry.show(getattr(owner, setting.field), plan.notation)
                    field.setText(self._shown[field])
        self._follow_time_step()

    def _follow_time_step(self) -> None:
        unit, field = self._chosen(UNIT), self._fields["time_step"]
        assert isinstance(field, QLineEdit)
        try:
            step = optional(TIME).read(field.text(), Notation(unit))
            is_forced = Plan((), unit=unit, time_step=step).notation.like_a_clock
        except InputError:
            is_forced = False
        self._form.setRowVisible(self._clock_note, is_forced and not self._chosen(NOTATION))
        # Qt does not make a window taller for a text that wraps.
        if self.isVisible():
            self._form.activate()
            self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))

    def _chosen(self, setting: Setting) -> Any:
        box = self._fields[setting.field]
        assert isinstance(box, QComboBox)
        return list(setting.entry)[box.currentData()]

    def _changes(self, settings: tuple[Setting, ...], unit: Unit) -> dict[str, Any]:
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
