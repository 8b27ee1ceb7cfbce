"""A pin or a window beyond the lap wraps round, but never in silence."""

from dataclasses import replace

import pytest

from taktplan.cli import main
from taktplan.model import Code, Goal, Options, Plan, Route, Severity, Status, Step, Window
from taktplan.reports.wording.sentences import sentence
from taktplan.solve import solve, verify_starts

NO_WAIT = Options(Goal.NO_WAIT)


def loop(window=None, name="A", **settings):
    steps = Step(f"X{name}", 10, window=window and Window(*window)), Step(f"Y{name}", 50)
    return Route(name, steps, **settings)


def warnings(result):
    return [finding for finding in result.findings if finding.severity is Severity.WARNING]


def test_a_late_window_in_a_table_is_pointed_out(tmp_path, capsys):
    path = tmp_path / "late-window.csv"
    path.write_text("route,resource,time [s],earliest,latest\nA,X,10,70,80\nA,Y,50,,\n")
    assert main(["solve", str(path), "--goal", "no-wait"]) == 0
    assert (
        "- The window of A on X, 70 s to 80 s, reaches beyond the lap of 60 s. "
        "In each lap, it opens at 10 s and closes at 20 s.\n"
    ) in capsys.readouterr().out


@pytest.mark.parametrize(
    ("route", "start", "said"),
    [
        (loop((50, 70)), 5, "it opens at 50 and closes at 10."),
        (loop((60, 60)), 0, "it opens at 0 and closes at 0."),
        (loop((10, 70)), 5, "covers the whole lap of 60. It has no effect."),
        (loop(start=130), 10, "A is pinned to 130, but a lap takes only 60. The pin counts as 10."),
        (loop(start=60), 0, "The pin counts as 0."),
        (loop((50, 60)), 55, None),
        (loop((0, 60), start=59), 59, None),
        (
            Route("A", [Step(name, 20, window=Window(0, 59)) for name in "XYZ"], vehicles=2),
            45,
            None,
        ),
    ],
)
def test_what_wraps_is_said_and_nothing_else(route, start, said):
    result = verify_starts(Plan([route]), [start], NO_WAIT)
    assert result.schedule
    found = [sentence(finding, result.plan) for finding in warnings(result)]
    assert [text.endswith(said) for text in found] == ([True] if said else [])


@pytest.mark.parametrize(("lap", "codes"), [(50, [Code.PIN_BEYOND_LAP]), (70, [])])
def test_the_fitted_lap_counts(lap, codes):
    steps = Step("X", 10), Step("Y", 50, min=40, max=60)
    result = solve(Plan([Route("A", steps, start=55, cycle_time=lap)]), NO_WAIT)
    assert [finding.code for finding in warnings(result)] == codes


def test_a_clash_that_comes_from_wrapping_is_explained():
    late = loop(start=70)
    result = solve(Plan([late, replace(late, name="B", start=10)]), NO_WAIT)
    assert result.status is Status.INFEASIBLE
    assert [(f.code, f.routes) for f in warnings(result)] == [(Code.PIN_BEYOND_LAP, ("A",))]


def test_many_are_gathered():
    plan = Plan([loop(name=str(number), start=60) for number in range(13)])
    *shown, rest = warnings(verify_starts(plan, [0] * 13, NO_WAIT))
    assert (len(shown), len(rest.places)) == (10, 3)
    assert sentence(rest, plan) == "3 more pins or windows reach beyond their laps."
