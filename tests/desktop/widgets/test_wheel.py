"""The wheel changes only what has the focus, and otherwise scrolls the page."""

import pytest
from PySide6.QtCore import QDate, QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QDateEdit,
    QScrollArea,
    QSlider,
    QSpinBox,
    QTabBar,
)

from tests.plans import EXAMPLES


def wheel(widget):
    """One notch down, through the window as real input goes."""
    top = widget.window()
    QTest.wheelEvent(top.windowHandle(), widget.mapTo(top, widget.rect().center()), QPoint(0, -120))
    QApplication.processEvents()


def test_scrolling_the_import_dialog_leaves_its_columns_alone(planner):
    def scroll(dialog):
        planner.click("More columns")
        box, focus = planner.find("Route", QComboBox), dialog.focusWidget()
        bar, column = dialog.findChild(QScrollArea).verticalScrollBar(), box.currentText()
        planner.wait_until(bar.maximum)
        bar.setValue(0)
        wheel(box)
        assert (box.currentText(), dialog.focusWidget()) == (column, focus)
        assert bar.value() > 0
        planner.click("Cancel")

    planner.open(EXAMPLES / "three-trains.csv", scroll)


def filled(control, add):
    for text in "abc":
        add(control, text)
    return control


@pytest.mark.parametrize(
    ("make", "read"),
    [
        (lambda: filled(QComboBox(), QComboBox.addItem), QComboBox.currentIndex),
        (lambda: filled(QTabBar(), QTabBar.addTab), QTabBar.currentIndex),
        (lambda: QSpinBox(value=5), QSpinBox.value),
        (lambda: QSlider(value=5), QSlider.value),
        (lambda: QDateEdit(QDate(2030, 3, 4)), QDateEdit.date),
    ],
)
def test_a_control_follows_the_wheel_only_with_the_focus(planner, make, read):
    control = make()
    control.setParent(planner.window)
    control.setGeometry(40, 60, 150, 30)
    control.show()
    before = read(control)
    wheel(control)
    assert (read(control), control.hasFocus()) == (before, False)
    control.setFocus()
    wheel(control)
    assert read(control) != before
