"""Put a route's steps in the order of their numbers."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from taktplan.files.sheets.sheet import Remark, quoted
from taktplan.files.tables.columns import STEP_FIELDS, Column
from taktplan.files.tables.drafts import Draft
from taktplan.files.tables.entries import Cell, Entry
from taktplan.files.tables.layout import Layout
from taktplan.files.tables.plan_remarks import missing
from taktplan.files.tables.step_cells import step_levels, step_number
from taktplan.language import template, tr
from taktplan.model import Alternative, InputError, Step


class StepOrder:
    """Adds what it has to say to a table's `problems` and `notes`."""

    def __init__(self, layout: Layout, problems: list[Remark], notes: list[Remark]) -> None:
        self._layout, self._problems, self._notes = layout, problems, notes
        self._has_shared_number = False

    def of(self, draft: Draft) -> list[tuple[Step | None, Entry]]:
        """The route's steps by their numbers, or none if a number is wrong."""
        numbered: dict[Any, tuple[Step | None, Entry]] = {}
        place, is_whole = self._numbering(draft), True
        hint = tr(
            "To keep the order of the rows instead, give {option}.", option=Column.STEP.switched_off
        )
        for step, entry in draft.steps:
            if Column.STEP not in entry.cells:
                self._problems.append(missing(Column.STEP, entry, self._layout))
                is_whole = False
                continue
            cell = entry.cells[Column.STEP]
            if (number := place(cell.text)) in (None, ()):
                is_whole = False
                self._problem(
                    cell, tr("the step {text} is not a number.", text=quoted(cell.text)), hint
                )
            elif number in numbered and (both := _either(numbered[number][0], step)):
                numbered[number] = both, numbered[number][1]
                if not self._has_shared_number:
                    self._has_shared_number = True
                    text = tr(
                        "here and below, a row with the step number of an earlier one is its other "
                        "machine."
                    )
                    self._notes.append(Remark(text, cell.row, cell.column))
            elif number in numbered:
                is_whole = False
                text = tr(
                    "{name} has a step {number} in row {row} too. Give each step its own number. "
                    'A choice goes under "{heading}".',
                    name=quoted(draft.name),
                    number=quoted(cell.text),
                    row=numbered[number][1].row + 1,
                    heading=Column.OTHER_MACHINES.words,
                )
                self._problem(cell, text, hint)
            else:
                numbered[number] = step, entry
        return [numbered[number] for number in sorted(numbered)] if is_whole else []

    def _numbering(self, draft: Draft) -> Callable[[str], Any]:
        """1.11 may come before 1.9 or after it. The order of the rows decides."""
        cells = [cell for _, entry in draft.steps if (cell := entry.cells.get(Column.STEP))]
        if all(cell.text.isdecimal() for cell in cells):
            return step_number
        texts = list(dict.fromkeys(cell.text for cell in cells if step_levels(cell.text)))
        decimals = sorted(texts, key=lambda text: step_number(text) or 0)
        levels = sorted(texts, key=step_levels)
        are_distinct = len(set(map(step_number, texts))) == len(set(map(step_levels, texts)))
        if decimals == levels and are_distinct:
            return step_number
        is_levelled = levels == texts or not are_distinct
        if is_levelled:
            note = template(
                "the step numbers of {name} are read like chapters, with 1.11 after 1.9."
            )
        else:
            note = template(
                "the step numbers of {name} are read as decimals, with 1.11 before 1.9."
            )
        self._notes.append(Remark(tr(note, name=quoted(draft.name)), cells[0].row, cells[0].column))
        return step_levels if is_levelled else step_number

    def _problem(self, cell: Cell, text: str, hint: str = "") -> None:
        self._problems.append(Remark(text, cell.row, cell.column, hint))


def _either(first: Step | None, second: Step | None) -> Step | None:
    """One step with the machines of both; None if that would lose a rule of the second."""
    if not (first and second) or second.resource in {stay.resource for stay in first.choices}:
        return None
    for name in ("window", *STEP_FIELDS.values()):
        if getattr(second, name) and getattr(second, name) != getattr(first, name):
            return None
    try:
        other = Alternative(second.resource, second.time, min=second.min, max=second.max)
        return replace(first, alternatives=(*first.alternatives, other, *second.alternatives))
    except InputError:
        return None
