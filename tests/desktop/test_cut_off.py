"""No number or label is cut off on a small screen, in any language."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QLabel,
    QLineEdit,
    QPushButton,
    QTabBar,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from tests.desktop.cut_text import cut_texts

LONG = "1,234,567 pieces"


@pytest.mark.parametrize(("language", "scale"), [("en", 1), ("de", 1), ("pl", 1), ("de", 2)])
def test_the_tour_finds_nothing_cut_off(language, scale):
    tour = subprocess.run(
        [sys.executable, "-m", "tests.desktop.tour", f"--language={language}", f"--scale={scale}"],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    assert tour.returncode == 0, tour.stdout + tour.stderr


def tabs():
    bar = QTabBar()
    bar.addTab(LONG)
    return bar


def choice():
    box = QComboBox()
    box.addItems(["1", LONG])
    return box


def table(cell=LONG, title="A", *, stretch=True):
    grid = QTableWidget(1, 1, wordWrap=False)
    grid.setItem(0, 0, item := QTableWidgetItem(cell))
    item.setToolTip(cell)
    grid.setHorizontalHeaderLabels([title])
    grid.verticalHeader().hide()
    grid.horizontalHeader().setDefaultSectionSize(20 if stretch else 250)
    grid.horizontalHeader().setStretchLastSection(stretch)
    return grid


class Painting(QWidget):
    __module__ = "taktplan_desktop"

    def paintEvent(self, event):  # noqa: N802
        with QPainter(self) as painter:
            painter.drawText(QRectF(0, 0, 500, 40), Qt.AlignmentFlag.AlignLeft, LONG)


def shown(qtbot, widget, width, room=400):
    window = QWidget()
    qtbot.addWidget(window)
    widget.setParent(window)
    widget.setFixedSize(width, 80)
    window.setGeometry(10, 10, room, 100)
    window.show()
    return window


@pytest.mark.parametrize(
    "make",
    [
        lambda: QLabel(LONG),
        lambda: QLabel(LONG, wordWrap=True, textFormat=Qt.TextFormat.PlainText),
        lambda: QPushButton(LONG),
        lambda: QCheckBox(LONG),
        lambda: QLineEdit(placeholderText=LONG),
        tabs,
        choice,
        table,
        lambda: table(stretch=False),
        lambda: table("1", LONG),
        Painting,
    ],
)
def test_a_text_is_reported_if_and_only_if_it_is_cut(qtbot, make):
    assert cut_texts(shown(qtbot, make(), 300)) == []
    assert any(LONG in fault for fault in cut_texts(shown(qtbot, make(), 40)))


def test_only_a_name_with_a_tooltip_may_be_cut(qtbot):
    assert cut_texts(shown(qtbot, table(), 40), names={LONG}) == []
    assert cut_texts(shown(qtbot, QLabel(LONG), 40), names={LONG})


def test_a_pane_or_a_screen_that_is_too_small_is_reported(qtbot):
    [fault] = cut_texts(shown(qtbot, QLabel(LONG), 300, room=200))
    assert "sticks out" in fault
    [fault] = cut_texts(shown(qtbot, QLabel(LONG), 300, room=9000))
    assert "larger than the screen" in fault
