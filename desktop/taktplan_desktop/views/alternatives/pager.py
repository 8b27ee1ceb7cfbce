"""Paging controls for a list whose length may exceed 64 bits."""

from PySide6.QtCore import QRegularExpression, Signal
from PySide6.QtGui import QRegularExpressionValidator
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from taktplan.language import tr
from taktplan_desktop.views.alternatives.timetable_rows import sample
from taktplan_desktop.widgets.basic import label, own_action, row, tool_button
from taktplan_desktop.wording.key_figures import big_text

# In a longer list, neighbours differ by one time step and a page in order shows nothing new.
_MOST_IN_ORDER = 5000


class Pager(QWidget):
    """Pages in order, or mixed from the whole list. Qt's integers would be too small for this."""

    turned = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._first, self._size, self._fresh = 0, 1, True
        self._back = own_action(self, tr("Previous page"), "page-back", lambda: self._turn(-1))
        self._on = own_action(self, tr("Next page"), "page-on", lambda: self._turn(1))
        self._where = label("", "quiet", wrap=True)
        self._where.setMinimumWidth(1)
        self._mixed = QCheckBox(tr("Mixed"))
        self._mixed.setToolTip(tr("Fill each page from all over the list, instead of in order."))
        self._mixed.clicked.connect(lambda: self._go(0))
        self._number = QLineEdit(placeholderText=tr("Go to No."))
        self._number.setAccessibleName(tr("Go to No."))
        self._number.setValidator(QRegularExpressionValidator(QRegularExpression("[0-9]{1,60}")))
        self._number.setFixedWidth(self.fontMetrics().horizontalAdvance(tr("Go to No.")) + 30)
        self._number.setProperty("role", "field")
        self._number.returnPressed.connect(self._jump)
        parts = *map(tool_button, (self._back, self._on)), self._where, self._mixed
        self.setLayout(line := row(*parts, self._number, margins=(6, 3, 6, 3)))
        line.setStretchFactor(self._where, 1)

    def rewind(self) -> None:
        """Begin another list."""
        self._first, self._fresh = 0, True

    def page_of(self, total: int, size: int) -> list[int]:
        """The indexes on the present page of a list with this `total`, and `size` to a page."""
        if self._fresh:
            self._mixed.setChecked(total > _MOST_IN_ORDER)
        self._first, self._size, self._fresh = min(self._first, total - 1), size, False
        first, stop = self._first, min(self._first + size, total)
        self._back.setEnabled(first > 0)
        self._on.setEnabled(stop < total)
        self._mixed.setVisible(total > size)
        figures = {"first": big_text(first + 1), "last": big_text(stop), "total": big_text(total)}
        if self._mixed.isChecked():
            self._where.setText(tr("{size} out of {total}", size=size, **figures))
            return sample(total, size, first)
        self._where.setText(tr("{first} to {last} of {total}", **figures))
        return [*range(first, stop)]

    def _go(self, first: int) -> None:
        self._first = max(0, first)
        self.turned.emit()

    def _turn(self, pages: int) -> None:
        self._go(self._first + pages * self._size)

    def _jump(self) -> None:
        self._mixed.setChecked(False)
        self._go(int(self._number.text()) - 1)
        self._number.clear()
