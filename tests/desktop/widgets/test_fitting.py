"""Tables, rows of buttons and the verdict where room is short, and tick boxes in the dark."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QApplication, QCheckBox, QLabel, QWidget

from taktplan_desktop.look.colours import DARK
from taktplan_desktop.state.solving import Sample
from taktplan_desktop.views.summary.search_plot import SearchPlot
from taktplan_desktop.views.summary.verdict import VerdictView
from taktplan_desktop.widgets.basic import own_action, stack, tool_button
from taktplan_desktop.widgets.button_row import ButtonRow
from taktplan_desktop.widgets.column_widths import Need, widths
from taktplan_desktop.widgets.figure_table import Column, FigureTable
from tests.desktop.cut_text import cut_texts
from tests.desktop.views.schedule.test_floor_chart import show
from tests.floor_shop import floor_result

NEEDS = st.builds(
    lambda least, more, grows: Need(least, least + more, grows),
    st.integers(20, 200),
    st.integers(0, 300),
    st.booleans(),
)


@given(st.lists(NEEDS, min_size=1, max_size=9), st.integers(200, 1500))
def test_whole_columns_fill_the_room(needs, room):
    given = widths(needs, room)
    shown = needs[: len(given)]
    assert sum(given) == room
    assert shown == needs or sum(need.least for need in needs[: len(given) + 1]) > room
    roomy = sum(need.whole for need in shown) <= room
    assert all(w >= (n.whole if roomy else n.least) for w, n in zip(given, shown, strict=True))


def settle():
    for _ in range(4):
        QApplication.processEvents()


def shown(planner, widget, width):
    window = QWidget(planner.window, Qt.WindowType.Window)
    stack(window, widget)
    window.setGeometry(10, 10, width, 300)
    window.show()
    settle()
    return window


@pytest.mark.parametrize("width", [260, 333, 480, 777])
def test_a_table_cuts_nothing_however_many_its_columns_or_late_its_long_figures(planner, width):
    table = FigureTable("Figures")
    window = shown(planner, table, width)
    words = Column("What", lambda n: "Gear +12 s at Lathe 1, " * (n % 4), words=True)
    figures = [Column(f"Time of step {c}", lambda n, c=c: f"{n**4 + c:,} s") for c in range(15)]
    table.show_items(range(400), [words, *figures])
    for place in 0, 5, 150:
        table.horizontalScrollBar().setValue(place % 11)
        table.verticalScrollBar().setValue(place)
        settle()
        assert cut_texts(window) == []


def test_an_empty_column_takes_no_room(planner):
    table = FigureTable("Figures")
    late = Column("Late", lambda n: "1" * (n == 99))
    table.show_items(range(100), [Column("Empty", lambda _: ""), late])
    model = table.model()
    assert model.columnCount() == 1
    assert model.headerData(0, Qt.Orientation.Horizontal) == "Late"


def test_buttons_give_up_their_words_and_get_them_back(planner):
    actions = [own_action(planner.window, "A rather long title", "pin", print) for _ in range(3)]
    buttons = [tool_button(action, with_text=True) for action in actions]
    whole = buttons[0].sizeHint().width()
    window = shown(planner, ButtonRow(*buttons, margins=(0, 0, 0, 0)), 4 * whole)
    for width, worded in (2 * whole, [True, False, False]), (4 * whole, [True] * 3):
        window.resize(width, 300)
        settle()
        styles = [button.toolButtonStyle() for button in buttons]
        assert [style is Qt.ToolButtonStyle.ToolButtonTextBesideIcon for style in styles] == worded
        assert cut_texts(window) == []


def test_the_plot_of_the_search_gives_way_to_the_verdict(planner):
    show(planner, floor_result())
    planner.bench.solving.trace = [Sample(0, Fraction(50), None), Sample(1, Fraction(40), None)]
    verdict = VerdictView(planner.bench)
    window = shown(planner, verdict, 780)
    headline = next(label for label in verdict.findChildren(QLabel) if "Repeats" in label.text())
    for width, plotted in (500, False), (780, True):
        window.resize(width, 300)
        settle()
        assert verdict.findChild(SearchPlot).isVisible() == plotted
        assert cut_texts(window) == []
        assert headline.heightForWidth(headline.width()) < 2 * headline.fontMetrics().height()


def test_an_unticked_box_shows_in_the_dark(planner):
    planner.menu("View", "Dark")
    picture = shown(planner, QCheckBox(), 40).grab().toImage()
    lightest = max(picture.pixelColor(x, y).lightness() for x in range(40) for y in range(300))
    assert lightest > QColor(DARK.window).lightness() + 60
