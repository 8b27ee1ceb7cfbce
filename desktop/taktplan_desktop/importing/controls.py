"""The controls that set how an imported table is read."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QLayout, QWidget

from taktplan.files import ReadOptions
from taktplan.files.sheets.sheet import cell_at, column_letters
from taktplan.files.sheets.shown_sheet import HIDDEN_OPTION, STRUCK_OPTION
from taktplan.files.tables.columns import REQUIRED, Column
from taktplan.files.tables.preview import Preview
from taktplan.language import tr
from taktplan_desktop.importing.wording import COLUMNS, SHEET_OPTION, time_steps
from taktplan_desktop.widgets.basic import label, row
from taktplan_desktop.wording.values import UNITS

_ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "windows-1250": tr("Central European (1250)"),
    "windows-1251": tr("Cyrillic (1251)"),
    "windows-1252": tr("Western European (1252)"),
    "windows-1253": tr("Greek (1253)"),
    "windows-1254": tr("Turkish (1254)"),
    "windows-1255": tr("Hebrew (1255)"),
    "windows-1256": tr("Arabic (1256)"),
    "windows-1257": tr("Baltic (1257)"),
    "windows-1258": tr("Vietnamese (1258)"),
    "cp874": tr("Thai (874)"),
    "cp932": tr("Japanese (932)"),
    "gb18030": tr("Simplified Chinese (936)"),
    "cp949": tr("Korean (949)"),
    "cp950": tr("Traditional Chinese (950)"),
    "cp850": tr("Western European, DOS (850)"),
    "cp852": tr("Central European, DOS (852)"),
    "cp866": tr("Cyrillic, DOS (866)"),
    "iso-8859-2": tr("Central European, ISO (8859-2)"),
    "mac-roman": tr("Western European, Mac"),
}
_MARKS = {None: tr("Automatic"), ".": tr("Point: 1.5"), ",": tr("Comma: 1,5")}
_ALWAYS_OFFERED = (*REQUIRED, Column.STEP)
_LONGEST_HEADING = 40


class ReadControls(QWidget):
    """Shows how a preview was read. `options` holds only what the planner has chosen."""

    changed = Signal()

    def __init__(self, preview: Preview) -> None:
        super().__init__()
        self.options, self._preview = ReadOptions(), preview
        self._form = QFormLayout(self, horizontalSpacing=12, verticalSpacing=6)
        self._form.setContentsMargins(0, 0, 4, 0)
        self._form.addRow(label(tr("How to read it"), "heading"))
        self._sheet = self._add(tr("Sheet"), lambda name: self._change(sheet=name, columns={}))
        self._encoding = self._add(tr("Encoding"), lambda name: self._change(encoding=name))
        self._mark = self._add(tr("Decimal mark"), lambda mark: self._change(decimal_mark=mark))
        self._unit = self._add(tr("Times are in"), lambda unit: self._change(unit=unit))
        self._step = self._add(tr("Round times to"), lambda step: self._change(time_step=step))
        self._changeovers_row = self._add_tick(tr("Read changeovers"), "changeovers")
        self._walks_row = self._add_tick(tr("Read walks"), "walks")
        self._hidden_row = self._add_tick(tr("Read hidden rows"), "hidden_rows")
        self._struck_row = self._add_tick(tr("Read struck-out rows"), "struck_rows")
        self._form.addRow(heading := label(tr("Columns"), "heading"))
        heading.setContentsMargins(0, 10, 0, 0)
        self._columns = {c: self._add(title, partial(self._map, c)) for c, title in COLUMNS.items()}
        self._more = QCheckBox(tr("More columns"))
        self._more.toggled.connect(self._show_columns)
        self._form.addRow(row(self._more, None))
        self.full_width = self.sizeHint().width()  # While every row still shows.
        self._form.setRowVisible(self._sheet, bool(preview.sheets))
        self._form.setRowVisible(self._encoding, bool(preview.encoding))

    def follow(self, preview: Preview) -> None:
        """Show what was chosen, and otherwise what was detected."""
        self._preview, options = preview, self.options
        undecided = any(SHEET_OPTION in problem.hint for problem in preview.problems)
        sheet = None if undecided else options.sheet or preview.sheet
        self._sheet.offer({name: name for name in preview.sheets}, sheet)
        encoding = options.encoding or preview.encoding or "utf-8"
        self._encoding.offer(_ENCODINGS | {encoding: _ENCODINGS.get(encoding, encoding)}, encoding)
        self._mark.offer(_MARKS, options.decimal_mark or preview.decimal_mark)
        self._unit.offer(UNITS, options.unit or preview.unit)
        self._step.offer(time_steps(preview.unit, options.time_step), options.time_step)
        offered = bool(preview.changeover_sheets) or not options.changeovers
        self._form.setRowVisible(self._changeovers_row, offered)
        self._form.setRowVisible(self._walks_row, bool(preview.walk_sheets) or not options.walks)
        hints = "".join(note.hint for note in preview.notes)
        self._form.setRowVisible(
            self._hidden_row, HIDDEN_OPTION in hints or not options.hidden_rows
        )
        self._form.setRowVisible(
            self._struck_row, STRUCK_OPTION in hints or not options.struck_rows
        )
        self._show_columns()

    def _add(self, title: str, choose: Callable[[Any], None]) -> "_Choice":
        box = _Choice(title, choose)
        self._form.addRow(title, box)
        return box

    def _add_tick(self, title: str, option: str) -> QLayout:
        box = QCheckBox(title)
        box.setChecked(True)
        box.toggled.connect(lambda wanted: self._change(**{option: wanted}))
        self._form.addRow(line := row(box, None))
        return line

    def _show_columns(self) -> None:
        layout, places = self._preview.layout, _places(self._preview)
        for column, box in self._columns.items():
            index = layout.columns.get(column)
            used = index is not None or column in self.options.columns
            shown = used or column in _ALWAYS_OFFERED or self._more.isChecked()
            self._form.setRowVisible(box, shown)
            if shown:
                in_steps = layout.step_columns and column in (Column.RESOURCE, Column.TIME)
                none = {"": tr("In each step") if in_steps else tr("None")}
                box.offer(none | places, "" if index is None else column_letters(index))

    def _map(self, column: Column, letters: str) -> None:
        layout, chosen = self._preview.layout, self.options.columns
        if layout.heading_row is None:  # Guesses by position end with the first choice.
            chosen = {c: column_letters(index) for c, index in layout.columns.items()}
        others = {c: place for c, place in chosen.items() if not place or place != letters}
        self._change(columns=others | {column: letters})

    def _change(self, **chosen: Any) -> None:
        self.options = replace(self.options, **chosen)
        self.changed.emit()


class _Choice(QComboBox):
    """Picking the item that shows already counts too: it confirms a guess."""

    def __init__(self, title: str, choose: Callable[[Any], None]) -> None:
        super().__init__(minimumContentsLength=16, placeholderText=tr("Choose…"))
        self._items: dict[Any, str] = {}
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setAccessibleName(title)
        self.activated.connect(lambda index: choose(list(self._items)[index]))

    def offer(self, items: Mapping[Any, str], current: object) -> None:
        if list(items.items()) != list(self._items.items()):
            self._items = dict(items)
            self.clear()
            self.addItems(list(items.values()))
        self.setCurrentIndex(list(items).index(current) if current in items else -1)


def _places(preview: Preview) -> dict[str, str]:
    """Each column's letters, with its heading or else its first cell."""
    layout, rows = preview.layout, preview.rows
    number = layout.first_row if layout.heading_row is None else layout.heading_row
    top = rows[number] if number < len(rows) else []
    places = {}
    for index in range(max(map(len, rows), default=0)):
        letters, title = column_letters(index), " ".join(cell_at(top, index).split())
        places[letters] = f"{letters}: {title[:_LONGEST_HEADING]}" if title else letters
    return places
