"""The parts of the chart and the editor that need no Qt."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from taktplan.model import InputError, Kind, Schedule, ScheduledRoute, ScheduledStep, Unit, Window
from taktplan.model.times import Notation
from taktplan_desktop.diagrams.gantt.layout import Grouping, Layout
from taktplan_desktop.diagrams.gantt.ticks import ticks
from taktplan_desktop.wording import values
from tests.plans import example, plan_of, timetable

FINE = 1e-6


def listed(bars):
    return sorted(zip(bars.row.tolist(), bars.start.tolist(), bars.end.tolist(), strict=True))


def by_resource(plan, starts):
    return Layout(timetable(plan, starts), Kind.LOOPS, Grouping.RESOURCE)


@given(st.lists(st.integers(0, 20), min_size=3, max_size=3), st.integers(0, 80), st.integers(1, 40))
def test_the_bars_in_view_are_those_of_the_unrolled_schedule(starts, left, width):
    layout, rows, right = (
        by_resource(example("three-trains"), starts),
        range(1, 6),
        left + width + 0.5,
    )
    names = [row.name for row in layout.rows]
    first_lap = [
        (names.index(s.step.resource), int(s.step.start), int(s.step.end), int(s.route.cycle_time))
        for s in layout.stays
    ]
    unrolled = [(r, s + n * c, e + n * c) for r, s, e, c in first_lap for n in range(-6, 25)]
    expected = [(r, s, e) for r, s, e in unrolled if r in rows and e > left and s < right]
    assert listed(layout.bars(left, right, rows, FINE)) == sorted(expected)


def test_shared_resources_come_first_and_numbers_sort_as_numbers():
    plan = plan_of(A=[("Bay", 1), ("M10", 1), ("M2", 1)], B=[("M10", 1), ("M2", 2)])
    assert [row.title for row in by_resource(plan, [0, 0]).rows] == ["M2", "M10", "Bay"]


def test_a_piece_takes_its_pallets_in_turn():
    # Away from 0 to 7 in a cycle of 4: two pallets.
    steps = (
        ScheduledStep("lathe", Fraction(0), Fraction(3)),
        ScheduledStep("mill", Fraction(3), Fraction(4)),
    )
    schedule = Schedule((ScheduledRoute("gear", "gear", Fraction(4), steps),))
    layout = Layout(schedule, Kind.SHOP, Grouping.ROUTE)
    assert [row.title for row in layout.rows] == ["gear, pallet 1", "gear, pallet 2"]
    bars = layout.bars(0, 6, range(2), FINE)
    assert listed(bars) == [(0, 0, 3), (0, 3, 7), (1, -1, 3), (1, 4, 7)]


def test_repeats_too_close_to_see_become_one_band():
    layout = by_resource(plan_of(A=[("X", 1), ("Y", 2)]), [0])
    assert listed(layout.bars(0, 1e9, range(2), 1e6)) == [(0, 0, 1e9), (1, 0, 1e9)]
    assert layout.boundaries(0, 1e9, 1e6) == {}


def test_slivers_in_one_pixel_are_drawn_once():
    layout = by_resource(plan_of(A=[("X", 1), ("X", 1), ("X", 98)]), [0])
    bars = layout.bars(0, 99, range(1), 10)
    assert sorted(bars.end - bars.start) == [1, 98]


def test_boundaries_begin_with_the_cycle_under_way():
    layout = by_resource(example("three-trains"), [1, 0, 0])
    assert layout.boundaries(40, 110, 0.1) == {1: 36, 2: 72, 3: 108}


@pytest.mark.parametrize(
    ("right", "least", "unit", "labels"),
    [
        (300, 100, Unit.SECONDS, ["0:00", "2:00", "4:00"]),
        (9000, 4000, Unit.SECONDS, ["0:00", "2:00:00"]),
        (300, 100, Unit.SECONDS, ["0 s", "100 s", "200 s", "300 s"]),
        (1, 0.4, Unit.MINUTES, ["0:00", "0:30", "1:00"]),
        (0.45, 0.11, Unit.MINUTES, ["0 min", "0.2 min", "0.4 min"]),
        (120, 21, Unit.NONE, ["0", "50", "100"]),
    ],
)
def test_ticks_fall_on_round_times(right, least, unit, labels):
    assert list(ticks(0, right, least, Notation(unit, ":" in labels[0])).values()) == labels


@given(st.fractions(0, 5000, max_denominator=3600), st.sampled_from(Unit), st.booleans())
def test_a_time_that_is_shown_reads_back_the_same(time, unit, like_a_clock):
    notation = Notation(unit, like_a_clock and unit is not Unit.NONE)
    assert values.TIME.read(values.TIME.show(time, notation), notation) == time
    window = Window(time, time + 1)
    assert values.WINDOW.read(values.WINDOW.show(window, notation), notation) == window


@pytest.mark.parametrize("text", ["1-2-3", "-5", "9-3", "soon"])
def test_a_window_needs_two_times_in_order(text):
    with pytest.raises(InputError):
        values.WINDOW.read(text, Notation(Unit.SECONDS))


def test_awkward_names_survive_the_clipboard():
    rows = [['6" pipe', "1"], ["a\tb", "2"]]
    assert values.clipboard_rows(values.clipboard_text(rows)) == rows


def test_the_clipboard_holds_no_formula():
    rows = [["=1+1", "-2.5", "'@home", "'tis"]]
    assert values.clipboard_text(rows) == "'=1+1\t-2.5\t''@home\t'tis\n"
    assert values.clipboard_rows(values.clipboard_text(rows)) == rows
