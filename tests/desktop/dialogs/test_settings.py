"""Another unit converts the times if asked to, and one notation holds in every view."""

from fractions import Fraction

import pytest
from PySide6.QtWidgets import QLabel, QLineEdit

from taktplan.model import Goal, Options, Plan, Project, Route, Step

PLAN = Plan(
    [Route("Red", [Step("Aisle", 30), Step("Depot", 335)]), Route("Blue", [Step("Yard", 365)])],
    unit="s",
    round_cycle=5,
)


def change(planner, choices):
    def answer(dialog):
        assert "The times so far" not in planner.text(dialog)
        for name, choice in choices.items():
            planner.choose(name, choice)
        planner.click("OK")

    planner.begin_with(Project(PLAN, Options(Goal.NO_WAIT)), automatic=True)
    planner.wait_for("Repeats every 365 s.")
    with planner.answering(answer):
        planner.menu("Plan", "Plan settings")


@pytest.mark.parametrize(
    ("choice", "factor", "verdict"),
    [
        ("Convert them: 30 s becomes 0:30", Fraction(1, 60), "Repeats every 6:05."),
        ("Keep the numbers: 30 s becomes 30 min", 1, "Repeats every 365 min."),
    ],
)
def test_another_unit_offers_to_convert(planner, choice, factor, verdict):
    change(planner, {"Times are in": "Minutes", "The times so far": choice})
    plan = planner.document.plan
    assert (plan.routes[0].steps[1].time, plan.round_cycle) == (335 * factor, 5 * factor)
    planner.wait_for(verdict)
    planner.menu("Edit", "Undo")
    assert planner.document.plan == PLAN
    planner.wait_for("Repeats every 365 s.")


def test_the_dialog_shows_its_times_as_they_will_be(planner):
    why = "minutes and hours are written like a clock"

    def answer(dialog):
        multiple = planner.find("Cycle times in multiples of", QLineEdit)
        assert (multiple.text(), why in planner.text(dialog)) == ("5", False)
        planner.fill("Least gap", "2")
        planner.choose("Times are in", "Minutes")
        assert (multiple.text(), why in planner.text(dialog)) == ("0:05", True)
        assert planner.find("Least gap", QLineEdit).text() == "2"
        (note,) = (each for each in dialog.findChildren(QLabel) if why in each.text())
        planner.wait_until(lambda: note.height() >= note.heightForWidth(note.width()))
        planner.choose("The times so far", "Keep the numbers: 30 s becomes 30 min")
        assert (multiple.text(), why in planner.text(dialog)) == ("5", False)
        planner.click("Cancel")

    planner.begin_with(Project(PLAN, Options(Goal.NO_WAIT)))
    with planner.answering(answer):
        planner.menu("Plan", "Plan settings")
    assert planner.document.plan == PLAN


def test_the_notation_of_a_clock_holds_in_editor_verdict_and_timetable(planner):
    change(planner, {"Times are written": "Like a clock, as 1:30"})
    planner.wait_for("Repeats every 6:05.")
    assert planner.table("Steps")[1][:3] == ["Depot", "5:35", "6:05"]
    planner.tab("Timetable")
    cells = [cell for row in planner.table("Timetable") for cell in row]
    assert "5:35" in cells
    assert not [cell for cell in cells if cell.endswith(" s")]
