"""The details pane, which edits whatever is selected in one of the editor's tables."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QCoreApplication, QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QWidget

from taktplan.language import tr
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.views.editor.details_form import DetailsForm, fold_button
from taktplan_desktop.views.editor.sheet import Sheet, SheetColumn
from taktplan_desktop.views.editor.sheet_model import RowDraft
from taktplan_desktop.views.editor.table import SheetTable
from taktplan_desktop.widgets.basic import label, offers_escape, own_action, row, stack

_KEY = "F9"
_OPEN = "details-open"
_LEAST_HEIGHT = 90
_ANY_HEIGHT = (1 << 24) - 1


class Subject(NamedTuple):
    """The rows of a table whose details are shown. The row for a new item may be one."""

    table: SheetTable
    rows: tuple[int, ...]


class DetailsPane(QWidget):
    """Asks for its subject whenever that may have changed. Each sort of sheet has one form."""

    shown = Signal()

    def __init__(self, bench: Workbench, subject: Callable[[], Subject]) -> None:
        super().__init__()
        self._preferences, self._find_subject = bench.preferences, subject
        self._forms: dict[tuple[SheetColumn, ...], DetailsForm] = {}
        self._subject: Subject | None = None
        self._sheet: Sheet | None = None
        self._place: object = None
        # Refused text waits here while something else is selected, with the values it was for.
        self._parked: dict[object, tuple[Sequence[Any], RowDraft]] = {}
        self._toggle = fold_button(tr("Details"), self._set_open)
        self._toggle.setToolTip(
            tr("Show or hide the details. {key} goes there and back.", key=_KEY)
        )
        self._title = label("", "quiet", wrap=True)
        self._title.setMinimumWidth(1)
        header = row(self._toggle, self._title, label(_KEY, "caption"), margins=(4, 2, 10, 2))
        header.setStretch(1, 1)
        page = QFrame()
        page.setProperty("role", "page")
        self._page = stack(page)
        self._page.addStretch()
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setFrameShape(QFrame.Shape.NoFrame)
        self._scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._scroll.setMinimumHeight(_LEAST_HEIGHT)
        self._scroll.setWidget(page)
        stack(self, header, self._scroll)
        action = own_action(self, tr("Details"), "", self._there_or_back, _KEY)
        action.setShortcutContext(Qt.ShortcutContext.WindowShortcut)
        # One edit sends several signals, and between them the table is not yet in order.
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self.refresh)
        self._set_open(self._preferences.flag(_OPEN, default=True))

    def watch(self, table: SheetTable) -> None:
        """Follow a table's selection and cells, and open the fields that it asks for."""
        table.selectionModel().selectionChanged.connect(self.refresh_soon)
        table.picked.connect(self.refresh_soon)
        table.cells.dataChanged.connect(self.refresh_soon)
        table.field_wanted.connect(self.open_at)

    def begin(self) -> None:
        """Forget what was typed, folded and unfolded for another project."""
        self._parked.clear()
        self._place = None
        for form in self._forms.values():
            form.forget_folds()

    def refresh_soon(self) -> None:
        """Refresh once the present event is dealt with."""
        self._soon.start()

    def refresh(self) -> None:
        """Bring the fields up to date."""
        self._soon.stop()
        table, rows = self._subject = self._find_subject()
        sheet = self._sheet = table.cells.sheet
        place = sheet.title, rows
        afresh, self._place = place != self._place, place
        self._park_or_recall(self._subject, afresh=afresh)
        self._title.setText(sheet.title_of(rows))
        current, focus = self._form(sheet), self._focus()
        for form in sorted(self._forms.values(), key=lambda form: form is current):
            form.setVisible(form is current)
        draft = table.cells.draft_in(rows)
        current.show_rows(sheet, rows, draft, afresh=afresh)
        current.show_error(draft.error if draft and self.explains(table) else None)
        current.setEnabled(table.isEnabled() and bool(rows))
        self._lay_out()
        if focus and not focus.isVisibleTo(self):
            table.setFocus()
        self.shown.emit()

    def explains(self, table: SheetTable) -> bool:
        """Whether the table's error stands at a field here."""
        if not (self._toggle.isChecked() and self._subject and self._subject.table is table):
            return False
        draft = table.cells.draft_in(self._subject.rows)
        if not (draft and draft.error and draft.error.column.group):
            return False
        return draft.in_details or draft.error.column not in table.cells.sheet.in_table

    def finish_typing(self) -> None:
        """Enter a half-typed field, before another view changes the selection under it."""
        for form in self._forms.values():
            form.finish_typing()

    def open_at(self, field: str = "", *, focus: bool = True) -> None:
        """Bring a field into sight. Without one, it is the first that is in use."""
        self._set_open(True)
        self.refresh()
        assert self._sheet
        block, control = self._form(self._sheet).reveal(field)
        if focus:
            control.setFocus(Qt.FocusReason.ShortcutFocusReason)
        self._scroll_to(block)

    def event(self, event: QEvent) -> bool:
        if offers_escape(event) and self._subject and self._subject.table.cells.has_draft():
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() != Qt.Key.Key_Escape or not self._subject:
            super().keyPressEvent(event)
        elif self._subject.table.cells.has_draft():
            self._subject.table.cells.drop_draft()
        else:
            self._subject.table.setFocus()

    def _focus(self) -> QWidget | None:
        """The field or the group's heading that has the focus."""
        focus = self.window().focusWidget()
        return focus if focus and self._scroll.isAncestorOf(focus) else None

    def _there_or_back(self) -> None:
        if self._subject and self._focus():
            self._subject.table.setFocus()
            return
        if isinstance(table := self.window().focusWidget(), SheetTable):
            table.pick()
        self.open_at()

    def _set_open(self, is_open: bool) -> None:
        self._toggle.setChecked(is_open)
        self._scroll.setVisible(is_open)
        self.setMaximumHeight(_ANY_HEIGHT if is_open else self._toggle.sizeHint().height() + 12)
        if is_open != self._preferences.flag(_OPEN, default=True):
            self._preferences.remember(_OPEN, is_open)
        self.refresh_soon()

    def _form(self, sheet: Sheet) -> DetailsForm:
        if (form := self._forms.get(sheet.columns)) is None:
            form = self._forms[sheet.columns] = DetailsForm(sheet.columns)
            form.typed.connect(self._write)
            form.pasted.connect(self._paste)
            form.looked_at.connect(self._scroll_to)
            self._page.insertWidget(0, form)
            form.follow_in_tab_order(self._toggle)
        return form

    def _scroll_to(self, block: QWidget) -> None:
        self._lay_out()
        self._scroll.ensureWidgetVisible(block, 0, 2)

    def _lay_out(self) -> None:
        """Qt would take a turn for each level of nesting, and paint crushed fields meanwhile."""
        for widget in *reversed(self.findChildren(QWidget)), self:
            if layout := widget.layout():
                layout.activate()
        for holder in self.parent(), self._scroll:
            if holder:
                QCoreApplication.sendEvent(holder, QEvent(QEvent.Type.LayoutRequest))

    def _write(self, column: SheetColumn, text: str) -> None:
        # In another sheet, the same rows may hold other steps.
        if self._subject and self._subject.table.cells.sheet is self._sheet:
            self._subject.table.cells.write(self._subject.rows, column, text, in_details=True)
        self.refresh()

    def _paste(self, column: SheetColumn) -> None:
        if self._subject:
            table, rows = self._subject
            table.paste_at(rows, table.cells.sheet.columns.index(column))

    def _park_or_recall(self, subject: Subject, *, afresh: bool) -> None:
        cells = subject.table.cells
        items = [cells.sheet.items[row] for row in subject.rows if not cells.is_blank(row)]
        if not afresh:
            self._parked.pop(self._place, None)
        elif (parked := self._parked.get(self._place)) and parked[0] == items:
            cells.hold(parked[1])
        if (draft := cells.draft_in(subject.rows)) and draft.in_details:
            self._parked[self._place] = items, draft
