"""What a cell shows reads back the same, in each language."""

from fractions import Fraction

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from taktplan.language import LANGUAGES, localised, speaking
from taktplan.model import Alternative, InputError, Step, Unit, Window
from taktplan.model.times import Notation
from taktplan_desktop.wording import values
from taktplan_desktop.wording.key_figures import big_text, rate_text

SECONDS = Notation(Unit.SECONDS)

notations = st.sampled_from(
    [Notation(unit, clock) for unit in Unit for clock in (False, True) if unit or not clock]
)
times = st.builds(Fraction, st.integers(1, 10**7), st.sampled_from([1, 2, 3, 8, 60, 1000, 10**5]))
in_each_language = pytest.mark.parametrize("code", LANGUAGES)


@in_each_language
@given(time=times, notation=notations)
@example(time=Fraction(9, 8), notation=SECONDS)
@example(time=Fraction(2250), notation=Notation(Unit.SECONDS, like_a_clock=True))
@example(time=Fraction(5), notation=Notation(Unit.MINUTES, like_a_clock=True))
def test_a_number_that_is_shown_reads_back_the_same(code, time, notation):
    shown = [(form, time) for form in (values.TIME, values.RATE, values.WORKING_TIME)]
    shown += (values.WINDOW, Window(time, 2 * time)), (values.COUNT, time.numerator)
    with speaking(code):
        for form, value in shown:
            assert form.read(form.show(value, notation), notation) == value


@in_each_language
@given(time=times, notation=notations, name=st.sampled_from(["Mill 2", "2", "Mill 1,5", "A; B"]))
@example(time=Fraction(9, 8), notation=SECONDS, name="2")
def test_other_machines_read_back_the_same(code, time, notation, name):
    others = [
        Alternative("Lathe", time),
        Alternative(name, time, min=time / 2, max=2 * time),
        Alternative("Saw", 3 * time),
    ]
    with speaking(code):
        written = values.MACHINES.read(values.MACHINES.show(others, notation), notation)
        step = Step("Drill", 7 * time)
        read = [each.alternative(step, lambda t: values.TIME.read(t, notation)) for each in written]
    assert read == others


@pytest.mark.parametrize("form", [values.TIME, values.RATE, values.WORKING_TIME])
@pytest.mark.parametrize(("code", "typed"), [("en", "1,125"), ("de", "1.125"), ("pl", "1.125")])
def test_a_number_that_may_be_thousands_is_not_guessed(form, code, typed):
    with speaking(code), pytest.raises(InputError, match="1125"):
        form.read(typed, SECONDS)


@pytest.mark.parametrize(("code", "decimal"), [("en", "1.200"), ("de", "1,200"), ("pl", "1,200")])
def test_a_count_may_be_grouped_as_the_window_shows_it(code, decimal):
    with speaking(code):
        assert values.COUNT.read(localised(1_234_567), SECONDS) == 1_234_567
        for typed in decimal, "1.5", "1,5", "12 00":
            with pytest.raises(InputError):
                values.COUNT.read(typed, SECONDS)


def test_a_tick_is_read_in_any_language():
    typed = "yes", "Ja", "WAHR", "tak", "", "nein", "FAŁSZ"
    assert [values.TICK.read(text, SECONDS) for text in typed] == [True] * 4 + [False] * 3


def test_figures_have_the_languages_marks():
    with speaking("de"):
        assert values.TIME.show(Fraction(3, 2), SECONDS) == "1,5"
        assert rate_text(Fraction(2469, 2)) == "1.234,50"
        assert big_text(12 * 10**14) == "1,2 \N{MULTIPLICATION SIGN} 10¹⁵"
