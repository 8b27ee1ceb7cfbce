"""Values refuse nonsense when they are made, and keep times exact."""

from fractions import Fraction

import pytest

from taktplan.model import Goal, InputError, Options, Plan, Route, Step, Unit, Window
from taktplan.model.times import Notation, decimal_text, exact
from taktplan.reports.wording.formatting import names_text, time_text
from tests.plans import plan_of

STEP = Step("X", 1)


@pytest.mark.parametrize("written", [0.1, "0.1", ".1", "1/10", "1e-1", Fraction(1, 10)])
def test_a_tenth_is_a_tenth(written):
    assert exact(written) == Fraction(1, 10)


@pytest.mark.parametrize("text", ["0", "-7", "0.25", "-0.001", "1/3", "123456789.000000001"])
def test_exact_text_reads_back(text):
    assert decimal_text(exact(text)) == text


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Step("X", -1), "time must be 0 or more, not -1"),
        (lambda: Step("X", None), "needs a time"),
        (lambda: Step("X", "l2"), '"l2" is not a number'),
        (lambda: Step("X", float("nan")), "not a number"),
        (lambda: Step("X", "1/0"), "not a number"),
        (lambda: Step("X", "1e999999999"), "not a number"),
        (lambda: Step(" ", 1), "resource needs a name"),
        (lambda: Step("X", 2, min=3, max=1), "min 3 is above the max 1"),
        (lambda: Step("X", 2, min=3), "min 3 is above the time 2"),
        (lambda: Step("X", 2, max=1.5), "max 1.5 is below the time 2"),
        (lambda: Window(2, 1), "earliest start 2 is after the latest, 1"),
        (lambda: Route("A", [STEP], vehicles=0), "number of vehicles must be a whole number"),
        (lambda: Plan([Route("A", [STEP])] * 2), 'Two routes are called "A"'),
        (lambda: Plan([Route("A", [], quantity=2), Route("A #2", [])]), 'called "A #2"'),
        (
            lambda: Plan([Route("A", [STEP] * 26, quantity=2000)]),
            "52,000 steps. The limit is 50,000",
        ),
        (
            lambda: Plan([Route(str(n), []) for n in range(2001)]),
            "2,001 routes. The limit is 2,000",
        ),
        (lambda: Options("fastest"), '"fastest" is not a choice for the goal'),
        (lambda: Options(Goal.NO_WAIT, time_limit=float("nan")), "time limit must be more than 0"),
        (lambda: Options(Goal.NO_WAIT, threads=0), "number of threads must be"),
    ],
)
def test_nonsense_is_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()


@pytest.mark.parametrize(
    ("times", "step"),
    [
        ([10, 20], "1"),
        ([1, "2.5"], "0.1"),
        (["0.25"], "0.01"),
        (["0.125"], "0.001"),
        (["1/3", 2], "1/3"),
    ],
)
def test_the_default_time_step(times, step):
    assert plan_of(A=[("X", time) for time in times]).effective_time_step == Fraction(step)


def test_only_a_shop_plans_with_the_three_point_mean():
    step = Step("X", 61, min=35, max=75)
    assert step.time_for(Options(Goal.BATCH_CYCLE)) == 59
    assert step.time_for(Options(Goal.NO_WAIT)) == 61


@pytest.mark.parametrize(
    ("time", "unit", "like_a_clock", "text"),
    [
        ("12", Unit.SECONDS, False, "12 s"),
        ("1200", Unit.SECONDS, False, "1200 s"),
        ("12", Unit.SECONDS, True, "0:12"),
        ("1200", Unit.SECONDS, True, "20:00"),
        ("3723", Unit.SECONDS, True, "1:02:03"),
        ("-121/2", Unit.SECONDS, True, "-1:00.5"),
        ("179999/3000", Unit.SECONDS, True, "~1:00"),
        ("4/3", Unit.MINUTES, True, "1:20"),
        ("1/4", Unit.HOURS, True, "0:15:00"),
        ("545/2", Unit.NONE, False, "272.5"),
        ("88/3", Unit.NONE, False, "~29.33"),
    ],
)
def test_times_read_as_a_planner_writes_them(time, unit, like_a_clock, text):
    assert time_text(Fraction(time), Notation(unit, like_a_clock)) == text


def test_long_lists_of_names_are_cut_short():
    assert [names_text("ABCDEFG"[:n]) for n in (1, 3, 7)] == [
        "A",
        "A, B and C",
        "A, B, C, D, E and 2 more",
    ]
