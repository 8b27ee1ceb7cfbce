"""What a dialog shows as it opens."""

from dataclasses import replace

import pytest
from PySide6.QtCore import QDate
from PySide6.QtWidgets import QComboBox, QDateEdit

from taktplan.language import speaking
from taktplan.model import Changeover, Goal, Options, Project
from taktplan_desktop.dialogs.release import release_schedule
from tests.plans import example, plan_of

SHOP = plan_of(Gear=[("Lathe", 2), ("Saw", 4)], Shaft=[("Lathe", 1), ("Saw", 5)])


@pytest.mark.parametrize(
    ("machines", "shown"),
    [(["Saw"], "Saw (1)"), (["Saw", None], "Every machine (1)"), ([], "Every machine")],
)
def test_changeovers_open_where_there_are_times(planner, machines, shown):
    times = tuple(Changeover("Gear", "Shaft", 3, resource=machine) for machine in machines)
    planner.begin_with(Project(replace(SHOP, changeovers=times), Options(Goal.BATCH_CYCLE)))

    def look(_):
        assert planner.find("Machine", QComboBox).currentText() == shown
        assert planner.table("Changeovers")[0][1] == ("3" if times else "")
        planner.click("Close")

    with planner.answering(look):
        planner.menu("Plan", "Changeovers")


def test_the_release_warns_and_writes_its_day_in_the_language(planner):
    planner.begin_with(Project(example("three-trains"), Options(Goal.NO_WAIT)), automatic=True)
    planner.wait_for_answer()
    days = []

    def look(dialog):
        dialog.findChild(QDateEdit).setDate(QDate(2030, 3, 4))
        days.append(dialog.findChild(QDateEdit).text())
        dialog.reject()

    with planner.answering(look, look) as said:
        for code in "en", "de":
            with speaking(code):
                release_schedule(planner.bench)
    assert "Releasing cannot be undone." in said[0]
    assert days == ["2030-03-04", "04.03.2030"]
