"""The start page's questions, and where each one leads."""

import pytest
from PySide6.QtWidgets import QAbstractButton, QTextBrowser

from taktplan.model import Goal, Unit
from taktplan_desktop.services.examples import EXAMPLES
from taktplan_desktop.shell.start_page import StartPage
from taktplan_desktop.state.selection import Selection

TRAINS, DEMAND = "Which timetable suits our trains?", "Can we meet demand?"
OPERATORS, CYCLE = "How many operators do we need?", "How short can the cycle be?"


@pytest.mark.parametrize(
    ("question", "goal", "unit"),
    [
        (TRAINS, Goal.NO_WAIT, Unit.SECONDS),
        (OPERATORS, Goal.BATCH_CYCLE, Unit.SECONDS),
        (CYCLE, Goal.BATCH_CYCLE, Unit.MINUTES),
    ],
)
def test_a_question_opens_a_plan_that_is_ready_for_its_steps(planner, question, goal, unit):
    planner.click(question)
    assert (planner.document.options.goal, planner.document.plan.unit) == (goal, unit)
    assert not planner.document.modified
    planner.type("Saw\n4\n")
    assert [(s.resource, s.time) for s in planner.document.plan.routes[0].steps] == [("Saw", 4)]


@pytest.mark.parametrize(("button", "minutes"), [("OK", 2400), ("Later", None)])
def test_a_demand_begins_with_the_working_time(planner, button, minutes):
    def answer(_):
        planner.fill("Working time", "40 h")
        planner.click(button)

    with planner.answering(answer):
        planner.click(DEMAND)
    assert planner.document.options.goal is Goal.MEET_DEMAND
    assert planner.document.plan.working_time == minutes
    planner.wait_for("needed under Demand")


def test_the_question_of_operators_points_at_their_field(planner):
    asked = []
    planner.document.selected.connect(lambda: asked.append(planner.document.selection))
    planner.click(OPERATORS)
    assert Selection(routes=("Part 1",), field="operators") in asked
    planner.wait_for("name who may tend each one")


@pytest.mark.parametrize(
    ("question", "example", "tutorial"),
    [
        (TRAINS, "Milk run", "A first milk run"),
        (DEMAND, "A week of valves", "A week's demand"),
        (OPERATORS, "Tended cell", "A tended cell"),
        (CYCLE, "Machining cell", "A first shop"),
    ],
)
def test_under_a_question_stand_its_example_and_tutorial(planner, question, example, tutorial):
    card = planner.find(question, QAbstractButton).geometry()
    for name in example, f"Tutorial: {question}":
        link = planner.find(name, QAbstractButton).geometry()
        assert card.translated(0, card.height()).contains(link)
    planner.click(f"Tutorial: {question}")
    assert planner.find("Page", QTextBrowser).document().firstBlock().text() == tutorial


def test_every_example_is_in_sight_and_opens_with_enter(planner):
    for number in range(8):
        planner.bench.preferences.note_recent(planner.folder / f"{'long name ' * 9}{number}.takt")
    links = [planner.find(example.title, QAbstractButton) for example in EXAMPLES]
    page = planner.window.findChild(StartPage)
    assert (page.verticalScrollBar().maximum(), page.horizontalScrollBar().maximum()) == (0, 0)
    links[6].setFocus()
    planner.press("Return")
    assert planner.document.plan.name == EXAMPLES[6].title
