"""The fields of the details pane for one sort of sheet, in groups that fold."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QSizePolicy, QToolButton, QWidget

from taktplan_desktop.look.icons import icon
from taktplan_desktop.views.editor.details_field import DetailsField
from taktplan_desktop.views.editor.sheet import CellError, Group, Sheet, SheetColumn
from taktplan_desktop.views.editor.sheet_model import RowDraft
from taktplan_desktop.widgets.basic import menu_text, stack, tooltip


class DetailsForm(QWidget):
    """A group is unfolded while the selection uses it, unless the planner has said otherwise."""

    typed = Signal(SheetColumn, str)
    pasted = Signal(SheetColumn)
    # A part that should be in sight.
    looked_at = Signal(QWidget)

    def __init__(self, columns: Sequence[SheetColumn]) -> None:
        super().__init__()
        grouped = [column for column in columns if column.group]
        width = max(self.fontMetrics().horizontalAdvance(f"{c.title}  ") for c in grouped)
        self._fields = {column: DetailsField(column, width) for column in grouped}
        self._sections: dict[Group, _Section] = {}
        self._asked: dict[Group, bool] = {}
        self._first_used: SheetColumn | None = None
        for group in Group:
            if fields := [field for c, field in self._fields.items() if c.group is group]:
                self._sections[group] = _Section(group, fields, partial(self._fold, group))
        for column, field in self._fields.items():
            field.typed.connect(partial(self.typed.emit, column))
            field.pasted.connect(partial(self.pasted.emit, column))
            field.looked_at.connect(self.looked_at)
        stack(self, *self._sections.values()).setContentsMargins(4, 2, 4, 2)

    def follow_in_tab_order(self, first: QWidget) -> None:
        """Let Tab lead from a widget through the groups and their fields."""
        controls = (control for section in self._sections.values() for control in section.controls)
        for before, after in pairwise((first, *controls)):
            QWidget.setTabOrder(before, after)

    def forget_folds(self) -> None:
        """Let use alone decide again which groups are unfolded."""
        self._asked.clear()

    def show_rows(
        self, sheet: Sheet, rows: Sequence[int], draft: RowDraft | None, *, afresh: bool
    ) -> None:
        """Show what the rows share. No group folds by itself unless they are other rows."""
        drafted = draft.cells if draft else {}
        held = [row for row in rows if row < len(sheet.items)]
        used = [c for c in self._fields if c.rare and (c in drafted or sheet.is_set(held, c))]
        self._first_used = next(iter(used), None)
        for column, field in self._fields.items():
            text = drafted[column] if column in drafted else sheet.shared_text(held, column)
            chosen = sheet.chosen(held[0], column) if len(held) == 1 else ""
            field.show_value(sheet, text, chosen, afresh=afresh)
        wanted = {c.group for c in self._fields if c in used or sheet.calls_for(c)}
        for group, section in self._sections.items():
            stays = section.is_unfolded and not afresh
            section.unfold(self._asked.get(group, stays or group in wanted))
        # Whoever has unfolded a group is working in it, and the pane must hold still.
        if afresh and not any(self._asked.values()):
            for column in used[-1:] + used[:1]:
                self.looked_at.emit(self._fields[column])

    def show_error(self, error: CellError | None) -> None:
        """Put an error under its field."""
        if error and error.column.group:
            self._sections[error.column.group].unfold(True)
        for column, field in self._fields.items():
            field.show_error(str(error) if error and error.column is column else "")

    def finish_typing(self) -> None:
        """Enter a half-typed field."""
        for field in self._fields.values():
            field.finish_typing()

    def reveal(self, name: str) -> tuple[QWidget, QWidget]:
        """Unfold a field's group. Returns what should be in sight, and what takes the focus."""
        column = next((c for c in self._fields if c.field == name), self._first_used)
        if column and column.group:
            if name:
                self._asked[column.group] = True
            self._sections[column.group].unfold(True)
            return self._fields[column], self._fields[column].control
        first = next(iter(self._sections.values()))
        return first, first.controls[first.is_unfolded]

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.focusNextPrevChild(event.key() == Qt.Key.Key_Down)
        else:
            super().keyPressEvent(event)

    def _fold(self, group: Group, unfolded: bool) -> None:
        self._asked[group] = unfolded
        section = self._sections[group]
        section.unfold(unfolded)
        if unfolded:
            self.looked_at.emit(section)


class _Section(QWidget):
    """A group's heading and its fields."""

    def __init__(
        self, group: Group, fields: Sequence[DetailsField], toggled: Callable[[bool], None]
    ) -> None:
        super().__init__()
        self._heading = fold_button(group.value, toggled)
        self._heading.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self._heading.setToolTip(tooltip(group.value, *(field.column.title for field in fields)))
        self._body = QWidget()
        stack(self._body, *fields)
        stack(self, self._heading, self._body)
        self._body.hide()
        self.controls = [self._heading, *(field.control for field in fields)]

    @property
    def is_unfolded(self) -> bool:
        return not self._body.isHidden()

    def unfold(self, unfolded: bool) -> None:
        self._heading.setChecked(unfolded)
        self._body.setVisible(unfolded)


def fold_button(text: str, toggled: Callable[[bool], None]) -> QToolButton:
    """A heading with an arrow, which is checked while what it heads is unfolded."""
    button = QToolButton()
    button.setText(menu_text(text))
    button.setCheckable(True)
    button.setIcon(icon("page-on"))
    button.setIconSize(QSize(14, 14))
    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    button.setStyleSheet(
        "QToolButton { font-weight: 600; padding: 1px 3px; }"
        "QToolButton:checked:!hover { background: transparent; }"
        "QToolButton:checked:!focus { border-color: transparent; }"
    )
    button.toggled.connect(lambda on: button.setIcon(icon("unfolded" if on else "page-on")))
    button.clicked.connect(lambda: toggled(button.isChecked()))
    return button
