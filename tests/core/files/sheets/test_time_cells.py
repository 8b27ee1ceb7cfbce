from fractions import Fraction

import pytest

from taktplan.files.sheets.time_cells import parse_time
from taktplan.model import InputError, Unit


@pytest.mark.parametrize(
    ("text", "unit", "time"),
    [
        (" 12 ", "", "12"),
        ("0", "", "0"),
        ("0.1", "", "1/10"),
        ("1,5", "", "3/2"),
        ("1.250", "", "5/4"),
        ("0,125", "", "1/8"),
        ("1.250,5", "", "1250.5"),
        ("1,250.5", "", "1250.5"),
        ("1\xa0250", "", "1250"),
        ("25/2", "", "12.5"),
        ("1 1/3", "", "4/3"),
        ("1:30", "s", "90"),
        ("1:30", "min", "1.5"),
        ("1:30", "h", "1.5"),
        ("1:30 h", "min", "90"),
        ("90:00", "min", "90"),
        ("0:07,5", "s", "7.5"),
        ("1:02:03", "s", "3723"),
        ("8 min", "s", "480"),
        ("20s", "min", "1/3"),
        ("1,5 Std.", "min", "90"),
        ("1 min 30 s", "s", "90"),
    ],
)
def test_a_time_is_read_exactly(text, unit, time):
    assert parse_time(text, Unit(unit)) == Fraction(time)


@pytest.mark.parametrize(
    "text", ["", "l2", "nan", "1e999999999", "1/0", "1:75", "1:5", "8 m", "1 2", "1.2.3", "9" * 999]
)
def test_anything_else_is_not_a_number(text):
    with pytest.raises(InputError, match=r"is not a number\. Write it like 12, 1\.5 or 1:30"):
        parse_time(text, Unit.SECONDS)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("-1", "below zero"), ("1,250", "may mean 1250"), ("8 min", "the plan has none")],
)
def test_a_doubtful_time_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_time(text, Unit.NONE)


@pytest.mark.parametrize(
    ("times", "like_a_clock"),
    [("1:30 0:45 20", True), ("1:30 45", False), ("90 45 20", False)],
)
def test_a_plan_writes_its_times_as_most_of_its_table_does(read, times, like_a_clock):
    rows = "".join(f"A,m{number},{time}\n" for number, time in enumerate(times.split()))
    assert read(f"route,resource,time [s]\n{rows}").clock_notation is like_a_clock
