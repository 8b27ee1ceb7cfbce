"""One sheet with its heading, its buttons and the line that explains an error."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QSizePolicy, QWidget

from taktplan.language import tr
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.views.editor.sheet import ListSheet, Sheet
from taktplan_desktop.views.editor.sheet_model import SheetModel
from taktplan_desktop.views.editor.table import SheetTable
from taktplan_desktop.widgets.basic import label, own_action, row, stack, tool_button


class SheetPanel(QWidget):
    """Keeps a table in step with the document's selection, in both directions."""

    columns_shown = Signal()

    def __init__(self, bench: Workbench, sheet: Sheet, name: str, *extras: QWidget) -> None:
        super().__init__()
        self._document, self._preferences = bench.document, bench.preferences
        self._key = f"more-columns/{type(sheet).__name__}"
        self._showing = False
        self.table = SheetTable(SheetModel(bench, sheet))
        self.table.setAccessibleName(name)
        self._heading = label(sheet.title, "heading")
        self._heading.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._heading.setMinimumHeight(26)
        self._complaint = label("", "error", wrap=True)
        self._complaint.hide()
        buttons = list(
            map(tool_button, self._list_actions() if isinstance(sheet, ListSheet) else ())
        )
        more = own_action(self.table, tr("More columns"), "columns", self._toggle_columns)
        more.setCheckable(True)
        more.setChecked(self._preferences.flag(self._key))
        self._more = tool_button(more)
        header = row(self._heading, *extras, *buttons, self._more, margins=(10, 4, 6, 4))
        self._header = header
        header.setStretch(0, 1)
        header.setSpacing(0)
        stack(self, header, self.table, self._complaint)
        self.table.picked.connect(self._announce)
        self.table.cells.written.connect(self._announce)
        self.table.cells.complained.connect(self._complain)

    @property
    def sheet(self) -> Sheet:
        """What the table shows."""
        return self.table.cells.sheet

    @property
    def shows_rare_columns(self) -> bool:
        """Whether a column that is usually hidden is in sight."""
        columns = enumerate(self.sheet.columns)
        return any(column.rare and not self.table.isColumnHidden(n) for n, column in columns)

    def add_button(self, button: QWidget) -> None:
        """Put a button first after the heading."""
        self._header.insertWidget(1, button)

    def shows(self, field: str) -> bool:
        """Whether the column for this field is in sight."""
        columns = enumerate(self.sheet.columns)
        return any(c.field == field and not self.table.isColumnHidden(n) for n, c in columns)

    def show_sheet(self, sheet: Sheet, *, afresh: bool = False) -> None:
        """Show the next state of the sheet or, `afresh`, another subject."""
        self._showing = True
        self.table.cells.show(sheet, afresh=afresh)
        self._showing = False
        self._heading.setText(sheet.title)
        self._lay_out_columns()

    def follow_selection(self) -> None:
        """Select the rows that the document's selection points at."""
        if self.sheet.selection(self.table.rows) != self._document.selection:
            self.table.follow(self.sheet.rows_of(self._document.selection))

    def _list_actions(self) -> list[QAction]:
        table = self.table
        return [
            own_action(table, tr("Insert"), "add", table.insert_row, "Ins"),
            own_action(table, tr("Duplicate"), "duplicate", table.duplicate_rows, "Ctrl+D"),
            own_action(table, tr("Move up"), "up", lambda: table.shift_rows(-1), "Alt+Up"),
            own_action(table, tr("Move down"), "down", lambda: table.shift_rows(1), "Alt+Down"),
            own_action(table, tr("Delete"), "delete", table.remove_rows, "Ctrl+Del"),
        ]

    def _toggle_columns(self) -> None:
        self._preferences.remember(self._key, not self._preferences.flag(self._key))
        self._lay_out_columns()

    def _lay_out_columns(self) -> None:
        wanted = self._preferences.flag(self._key)
        for number, column in enumerate(self.sheet.columns):
            hidden = column.rare and not wanted and not self.sheet.uses(column)
            self.table.setColumnHidden(number, hidden)
        self._more.setVisible(any(column.rare for column in self.sheet.columns))
        self.table.fit_columns()
        self.columns_shown.emit()

    def _announce(self) -> None:
        if not self._showing:
            self._document.select(self.sheet.selection(self.table.rows))

    def _complain(self, message: str) -> None:
        self._complaint.setText(message)
        self._complaint.setVisible(bool(message))
        if message:
            self.table.fit_columns()
