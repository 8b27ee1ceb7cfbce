"""One field of the details pane, with its line of help and its error."""

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QFocusEvent, QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from taktplan.language import tr
from taktplan.reports.wording.formatting import unit_text
from taktplan_desktop.views.editor.cell_editor import Suggestions
from taktplan_desktop.views.editor.sheet import Sheet, SheetColumn
from taktplan_desktop.widgets.basic import label, menu_text, offers_escape, picture, row, stack
from taktplan_desktop.widgets.spreadsheet import ENTER_KEYS
from taktplan_desktop.wording.values import TICK, YES

_FIGURE_CHARACTERS = 15
_ICON_SIZE = 16
_INDENT = 22
_HISTORY_KEYS = QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo


class DetailsField(QWidget):
    """A box to tick or a line to type in, beside the icon that marks it in the table."""

    typed = Signal(str)
    # The clipboard holds several cells, which belong in the table from this field on.
    pasted = Signal()
    looked_at = Signal(QWidget)

    def __init__(self, column: SheetColumn, title_width: int) -> None:
        super().__init__()
        self.column = column
        self.control = _Tick(self) if column.form is TICK else _Line(self)
        self.control.setAccessibleName(column.title)
        self.control.setAccessibleDescription(column.tip)
        self._title, self._unit = label(column.title), label("", "quiet")
        self._error, hint = label("", "error", wrap=True), label(column.tip, "caption", wrap=True)
        character = self.fontMetrics().averageCharWidth()
        line = row(picture(column.mark, _ICON_SIZE), self._title, self.control, self._unit)
        line.setSpacing(_INDENT - _ICON_SIZE)
        self._title.setMinimumWidth(title_width)
        if not column.is_words:
            line.addStretch()
            if column.form is not TICK:
                self.control.setFixedWidth(_FIGURE_CHARACTERS * character)
        hint.setIndent(_INDENT)
        layout = stack(self, line, self._error, hint)
        layout.setContentsMargins(4, 2, 4, 4)
        layout.setSpacing(1)
        self._title.setVisible(column.form is not TICK)
        self._unit.setVisible(column.is_time)
        self._error.setMinimumWidth(1)
        self._error.hide()

    def show_value(self, sheet: Sheet, text: str | None, chosen: str, *, afresh: bool) -> None:
        """No text means that the rows differ. What is being typed stays, unless `afresh`."""
        if self.column.is_time:
            self._unit.setText(unit_text(sheet.plan.notation))
        else:
            self._title.setText(sheet.heading(self.column))
        if isinstance(self.control, _Tick):
            self.control.show_value(text)
        else:
            self.control.sheet = sheet
            self.control.setPlaceholderText(tr("various") if text is None else chosen)
            if afresh or not self.control.is_edited:
                self.control.show_value(text)

    def show_error(self, message: str) -> None:
        """Say why the text was refused. No message withdraws that."""
        if message != self._error.text():
            self._error.setText(message)
            self._error.setVisible(bool(message))
            if message:
                self.looked_at.emit(self)

    def finish_typing(self) -> None:
        """Enter what is half typed."""
        if isinstance(self.control, _Line):
            self.control.finish()


class _Tick(QCheckBox):
    def __init__(self, field: DetailsField) -> None:
        super().__init__(menu_text(field.column.title))
        self._field = field

    def show_value(self, text: str | None) -> None:
        state = Qt.CheckState.Checked if text else Qt.CheckState.Unchecked
        self.setCheckState(Qt.CheckState.PartiallyChecked if text is None else state)

    def nextCheckState(self) -> None:
        self._field.typed.emit("" if self.checkState() is Qt.CheckState.Checked else YES)


class _Line(QLineEdit):
    """Its text enters the plan on Enter, or when the focus leaves."""

    def __init__(self, field: DetailsField) -> None:
        super().__init__()
        self._field = field
        self._shown: str | None = ""
        self._suggestions: Suggestions | None = None
        self.sheet: Sheet | None = None
        self.setProperty("role", "field")

    @property
    def is_edited(self) -> bool:
        return self.text() != (self._shown or "") or (self._shown is None and self.isModified())

    def show_value(self, text: str | None) -> None:
        self._shown = text
        if self.text() != (text or ""):
            self.setText(text or "")
            self.setCursorPosition(0)
            if self.hasFocus():
                self.selectAll()
        self.setModified(False)

    def finish(self) -> None:
        if self.is_edited:
            self._shown = self.text()
            self._field.typed.emit(self.text())

    def paste(self) -> None:
        text = QGuiApplication.clipboard().text().rstrip("\r\n")
        if "\t" in text or "\n" in text:
            self.show_value(self._shown)
            self._field.pasted.emit()
        else:
            self.insert(text)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() is QEvent.Type.ShortcutOverride:
            if self.is_edited and offers_escape(event):
                event.accept()
                return True
            if not self.is_edited and any(map(event.matches, _HISTORY_KEYS)):
                return True  # Not accepted, so the window undoes an edit of the plan.
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ENTER_KEYS:
            self.finish()
            self.selectAll()
        elif event.key() == Qt.Key.Key_Escape and self.is_edited:
            self.show_value(self._shown)
        elif event.key() == Qt.Key.Key_Delete and self._shown is None and not self.text():
            self._field.typed.emit("")
        elif event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        else:
            super().keyPressEvent(event)

    def focusInEvent(self, event: QFocusEvent) -> None:
        if self.sheet and self._field.column.is_words:
            self._suggestions = self._suggestions or Suggestions(self)
            self._suggestions.offer(self.sheet.known_names(self._field.column))
        super().focusInEvent(event)
        if event.reason() in (Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason):
            self._field.looked_at.emit(self._field)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() is not Qt.FocusReason.PopupFocusReason:
            self.finish()
