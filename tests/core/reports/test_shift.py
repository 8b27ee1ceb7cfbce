from dataclasses import replace
from datetime import time
from fractions import Fraction
from itertools import islice, pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from taktplan.model import InputError, Unit
from taktplan.model.document.page_setup import Break, PageSetup, Shift
from taktplan.model.times import Notation
from taktplan.reports import shift
from taktplan.reports.shift import OUTSIDE, CycleClock, Pause, ShiftClock
from taktplan.reports.timetables import Stop
from tests.plans import plan_of, timetable

COFFEE = Break(time(9), time(9, 15))
LUNCH = Break(time(11, 30), time(12))
EARLY = Shift(time(6), time(14), (LUNCH, COFFEE))


def in_minutes(day=EARLY, finest=1):
    return ShiftClock(day, 60, Fraction(finest))


def lap(start, *times, route="Train"):
    stops, start = [], Fraction(start)
    for number, stay in enumerate(times, 1):
        stops.append(Stop(route, number, f"R{number}", start, start + stay, Fraction(sum(times))))
        start += stay
    return stops


def test_breaks_put_off_all_that_follows():
    clock = in_minutes()
    assert clock.working_time == 8 * 60 - 15 - 30
    # Lunch begins after 5:30 h on the clock, of which 15 min were coffee.
    assert clock.pauses == (Pause(180, COFFEE), Pause(315, LUNCH))
    texts = {0: "06:00", 179: "08:59", 181: "09:16", 314: "11:29", 316: "12:01", 435: "14:00"}
    assert {minute: clock.text(Fraction(minute)) for minute in texts} == texts


def test_what_is_due_as_a_break_begins_waits_but_what_finishes_does_not():
    assert in_minutes().text(Fraction(180)) == "09:15"
    assert in_minutes().text(Fraction(180), finishing=True) == "09:00"


def test_a_night_shift_passes_midnight():
    night = Shift(time(22), time(6), (Break(time(23, 50), time(0, 20)),))
    assert [in_minutes(night).text(Fraction(t)) for t in (109, 111, 450)] == [
        "23:49",
        "00:21",
        "06:00",
    ]


def test_a_shift_that_ends_when_it_begins_lasts_a_day():
    assert in_minutes(Shift(time(6), time(6))).working_time == 24 * 60


def test_times_outside_the_shift_are_not_shown():
    assert {in_minutes().text(Fraction(t)) for t in ("-1/1000", "435.001")} == {OUTSIDE}


def test_seconds_are_rounded_up_and_the_error_does_not_grow():
    clock = in_minutes(Shift(), Fraction(1, 7))
    assert clock.rounds
    assert clock.text(Fraction(1, 7)) == "06:00:09"  # 8.57 s
    assert clock.text(Fraction(1, 7) * 7 * 400) == "12:40:00"


@pytest.mark.parametrize(
    ("breaks", "message"),
    [
        ([Break(time(5), time(7))], "inside the shift"),
        ([Break(time(13), time(14))], "inside the shift"),
        ([Break(time(10), time(9))], "inside the shift"),
        ([COFFEE, Break(time(9, 10), time(9, 30))], "overlap"),
        ([Break(time(7, m), time(7, m + 1)) for m in range(9)], "at most 8"),
    ],
)
def test_impossible_breaks_are_refused(breaks, message):
    with pytest.raises(InputError, match=message):
        Shift(breaks=breaks)


def test_only_times_with_a_unit_go_on_the_clock():
    plan = plan_of(Train=[("Depot", 90), ("Aisle", 30)])
    schedule, in_seconds = timetable(plan, [0]), replace(plan, unit=Unit.SECONDS)

    def text(plan, **setup):
        return shift.clock_for(plan, schedule, PageSetup(**setup)).text(Fraction(90))

    assert text(plan) == "90"
    assert text(in_seconds) == "06:01:30"
    assert text(in_seconds, clock_times=False) == "90"
    assert text(replace(in_seconds, clock_notation=True), clock_times=False) == "1:30"


def test_a_vehicle_begins_the_shift_where_the_last_lap_would_have_left_it():
    # It leaves R1 at 4, so at 0 the lap before has 4 to go: 2 in R2 and 2 in R3.
    stops = lap(4, 3, 5, 2)
    assert shift.stop_at_start(stops).resource == "R2"
    assert in_minutes().laps(stops[0], stops[-1]) == range(-1, 44)
    assert shift.stop_at_start(lap(0, 3, 5, 2)).resource == "R1"


def test_a_vehicle_that_is_due_to_move_on_spends_the_break_where_it_is():
    assert shift.stop_during(Pause(Fraction(183), COFFEE), lap(0, 3, 5, 2)).resource == "R1"
    assert shift.stop_during(Pause(Fraction(184), COFFEE), lap(0, 3, 5, 2)).resource == "R2"


@settings(max_examples=30)
@given(st.integers(0, 200), st.integers(1, 60), st.integers(1, 500))
def test_events_are_the_stays_that_touch_the_shift(start, stay, rest):
    clock, stops = in_minutes(), lap(start, stay, rest)[:1]
    every = (start + n * (stay + rest) for n in range(-300, 300))
    expected = [begin for begin in every if begin + stay > 0 and begin < 435]
    events = list(shift.events(stops, clock))
    assert [event.start for event in events if isinstance(event, Stop)] == expected
    assert shift.count_events(stops, clock) == len(events)


def test_vehicles_that_take_turns_still_do_by_the_clock_after_breaks():
    # Laps of 14 and 21 have a beat of 7, which stays of 3 and 4 fill without a gap.
    clock, stops = in_minutes(), [lap(0, 3, 11, route="A")[0], lap(3, 4, 17, route="B")[0]]
    stays = [event for event in shift.events(stops, clock) if isinstance(event, Stop)]
    assert len(stays) == 32 + 21
    for first, second in pairwise(stays):
        assert clock.text(first.end) <= clock.text(second.start)


def test_a_break_comes_before_whatever_it_puts_off():
    events = list(shift.events(lap(0, 1, 179)[:1], in_minutes()))
    assert [type(event) for event in events] == [Stop, Pause, Stop, Pause, Stop]


def test_countless_stays_are_counted_without_being_made():
    clock, stops = in_minutes(Shift()), lap(0, Fraction(1, 10**30))
    assert shift.count_events(stops, clock) == 480 * 10**30
    assert len(list(islice(shift.events(stops, clock), 3))) == 3


def test_one_cycle_shows_each_stop_once():
    stops = lap(4, 3, 5, 2)
    assert list(shift.events(stops, CycleClock(Notation()))) == stops
