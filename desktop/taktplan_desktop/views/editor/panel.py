"""One sheet with its heading, its buttons and the line that explains an error."""

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QAbstractButton, QWidget

from taktplan.language import tr
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.views.editor.sheet import ListSheet, Sheet
from taktplan_desktop.views.editor.sheet_model import SheetModel
from taktplan_desktop.views.editor.table import SheetTable
from taktplan_desktop.widgets.basic import finish_typing, label, own_action, row, stack, tool_button


class SheetPanel(QWidget):
    """Keeps a table in step with the document's selection, in both directions."""

    def __init__(self, bench: Workbench, sheet: Sheet, name: str, *extras: QWidget) -> None:
        super().__init__()
        self._document = bench.document
        self._showing = False
        self.table = SheetTable(SheetModel(bench, sheet))
        self.table.setAccessibleName(name)
        self._heading = label(sheet.title, "heading", wrap=True)
        self._heading.setMinimumWidth(1)
        self._heading.setMinimumHeight(26)
        self._complaint = label("", "error", wrap=True)
        self._complaint.hide()
        buttons = list(
            map(tool_button, self._list_actions() if isinstance(sheet, ListSheet) else ())
        )
        header = row(self._heading, *extras, *buttons, margins=(10, 2, 6, 2))
        self._header = header
        header.setStretch(0, 1)
        header.setSpacing(0)
        stack(self, header, self.table, self._complaint)
        for button in buttons:
            self._finish_typing_on(button)
        self.table.picked.connect(self._announce)
        self.table.cells.written.connect(self._announce)
        self.table.cells.complained.connect(self._complain)

    @property
    def sheet(self) -> Sheet:
        """What the table shows."""
        return self.table.cells.sheet

    def add_button(self, button: QAbstractButton) -> None:
        """Put a button first after the heading."""
        self._header.insertWidget(1, button)
        self._finish_typing_on(button)

    def show_complaint(self, *, explained: bool) -> None:
        """Show the last error under the table, unless it is `explained` elsewhere."""
        self._complaint.setVisible(bool(self._complaint.text()) and not explained)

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

    def _finish_typing_on(self, button: QAbstractButton) -> None:
        """A click leaves the focus in a field, whose text must enter before the rows move."""
        button.pressed.connect(lambda: finish_typing(self.window()))

    def _lay_out_columns(self) -> None:
        for number, column in enumerate(self.sheet.columns):
            self.table.setColumnHidden(number, column not in self.sheet.in_table)
        self.table.fit_columns()

    def _announce(self) -> None:
        if not self._showing:
            self._document.select(self.sheet.selection(self.table.rows))

    def _complain(self, message: str) -> None:
        self._complaint.setText(message)
        self._complaint.setVisible(bool(message))
        if message:
            self.table.fit_columns()
