"""From opening a file to saving it, and everything that guards work on the way."""

import errno
import os
import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from taktplan.files import read_project, save_project
from taktplan.model import Goal, Options, Project, SavedSchedule, Status, Unit
from taktplan.solve import restore, solve
from taktplan_desktop.services.examples import EXAMPLES as SHIPPED
from tests.desktop.planner import LEFT, PLAIN
from tests.plans import EXAMPLES, example, timetable

NO_WAIT = Options(Goal.NO_WAIT)
TRAINS = Project(example("three-trains"), NO_WAIT)
THEIRS = replace(TRAINS, plan=replace(TRAINS.plan, name="Theirs"))


def with_starts(starts):
    saved = SavedSchedule(TRAINS.plan, NO_WAIT, timetable(TRAINS.plan, starts))
    return replace(TRAINS, schedules=(saved,))


def change_a_time(planner):
    planner.click_cell("Steps", 1, 1)
    planner.type("7\n")


@pytest.fixture
def saved(planner, tmp_path):
    """The path of a project that has been opened and then edited."""
    path = tmp_path / "trains.takt"
    save_project(TRAINS, path)
    planner.menu("Plan", "Solve small plans")
    planner.open(path)
    change_a_time(planner)
    return path


@pytest.mark.parametrize(
    ("table", "kind", "cycle_time"),
    [("three-trains", "Vehicles in loops", 36), ("four-jobs", "Parts in a shop", 266)],
)
def test_a_table_is_opened_solved_saved_and_opened_again(
    planner, tmp_path, table, kind, cycle_time
):
    planner.menu("Plan", "Solve small plans")
    planner.open(EXAMPLES / f"{table}.csv", kind)
    assert "Ready. Press Solve." in planner.text()
    planner.click("Solve")
    planner.wait_for_answer()
    assert f"Repeats every {cycle_time}" in planner.text()
    assert planner.window.isWindowModified()

    with planner.answering(planner.file_name(tmp_path / "plan")):
        planner.press("Ctrl+S")
    assert not planner.window.isWindowModified()
    assert restore(read_project(tmp_path / "plan.takt").current).cycle_time == cycle_time

    planner.restart()
    planner.click("plan.takt")
    planner.wait_for(f"Repeats every {cycle_time}")
    assert planner.window.windowTitle().startswith("plan")


def test_a_table_without_a_unit_can_be_given_one(planner):
    def in_minutes(dialog):
        planner.choose("Times are in", "Minutes")
        planner.click("Vehicles in loops")  # Before the table has been read again.
        planner.wait_until(lambda: not dialog.isVisible())

    planner.open(EXAMPLES / "three-trains.csv", in_minutes)
    planner.wait_for("Repeats every 36 min.")
    assert planner.document.plan.unit is Unit.MINUTES


def test_calling_off_the_question_keeps_the_open_plan(planner):
    planner.begin_with(TRAINS)
    planner.open(EXAMPLES / "four-jobs.csv", "Cancel")
    assert planner.document.project is TRAINS


def test_bad_input_is_explained_as_plain_text_and_the_plan_stays(planner, tmp_path):
    bad = tmp_path / "routes.takt"
    bad.write_text('{"format": "taktplan", "version": 1, "<b>plan": 2}')
    planner.begin_with(TRAINS)
    change_a_time(planner)
    edited = planner.document.project

    def read_and_dismiss(box):
        assert box.textFormat() is Qt.TextFormat.PlainText
        planner.click("OK")

    message = planner.open(bad, read_and_dismiss)[-1]
    assert all(part in message for part in ("routes.takt", "<b>plan", "damaged"))
    assert planner.document.project is edited
    assert planner.document.modified


def test_a_saved_schedule_that_fails_the_check_is_not_drawn(planner, tmp_path):
    save_project(with_starts([0, 0, 0]), tmp_path / "forged.takt")
    planner.open(tmp_path / "forged.takt")
    assert "This schedule cannot run." in planner.text()
    assert "There is no schedule to draw." in planner.text()


def test_a_saved_schedule_that_fails_the_check_is_reported_and_outlives_solving(planner, tmp_path):
    path, forged = tmp_path / "forged.takt", with_starts([0, 0, 0])
    save_project(forged, path)
    planner.open(path)
    planner.wait_for("The saved schedule fails the check")
    planner.click("Solve")
    planner.wait_for_answer()
    planner.press("Ctrl+S")
    current, kept = read_project(path).schedules
    assert restore(current).cycle_time == 36
    assert (kept.name, kept.schedule) == ("Failed the check", forged.current.schedule)
    planner.press("Ctrl+W")
    assert "fails the check" not in planner.text()


def test_a_project_without_a_goal_is_asked_for_one(planner, tmp_path):
    save_project(Project(TRAINS.plan), tmp_path / "converted.takt")
    planner.menu("Plan", "Solve small plans")
    planner.open(tmp_path / "converted.takt", "Parts in a shop")
    assert planner.document.options.goal is Goal.BATCH_CYCLE


def test_a_schedule_saved_after_an_edit_is_still_out_of_date_when_opened(planner, tmp_path):
    path = tmp_path / "trains.takt"
    save_project(with_starts([1, 0, 0]), path)
    planner.menu("Plan", "Solve small plans")
    planner.open(path)
    change_a_time(planner)
    planner.press("Ctrl+S", "Ctrl+W")
    planner.open(path)
    assert planner.table("Steps")[1][1] == "7"
    assert "The last answer is out of date." in planner.text()
    assert planner.document.result is None


def test_closing_asks_about_unsaved_work(planner, tmp_path):
    planner.begin_with(TRAINS)
    change_a_time(planner)
    with planner.answering("Cancel"):
        assert not planner.window.close()
    with planner.answering("Save", lambda dialog: dialog.reject()):
        assert not planner.window.close()
    with planner.answering("Save", planner.file_name(tmp_path / "Line 1.2")):
        assert planner.window.close()
    assert read_project(tmp_path / "Line 1.2.takt").plan == planner.document.plan


def test_changes_can_be_thrown_away(planner):
    planner.begin_with(TRAINS)
    change_a_time(planner)
    with planner.answering("Don't save"):
        planner.menu("File", "New shop plan")
    assert "Add the steps of Part 1." in planner.text()
    assert not planner.menu_item("Edit", "Undo").isEnabled()


def test_saving_takes_the_cell_that_is_being_typed(planner, tmp_path):
    planner.begin_with(TRAINS)
    planner.save_as(tmp_path / "trains.takt")
    planner.click_cell("Steps", 1, 1)
    planner.type("75")
    planner.press("Ctrl+S")
    assert read_project(tmp_path / "trains.takt").plan.routes[0].steps[1].time == 75


def test_a_failed_save_says_so_and_the_work_stays_unsaved(planner, tmp_path):
    folder = tmp_path / "stick"
    folder.mkdir()
    planner.begin_with(TRAINS)
    planner.save_as(folder / "trains.takt")
    folder.rename(tmp_path / "pulled out")
    change_a_time(planner)
    with planner.answering("Cancel") as said:
        planner.press("Ctrl+S")
    assert "The plan was not saved." in said[0]
    assert planner.window.isWindowModified()


def test_a_read_only_file_can_be_saved_under_another_name(planner, saved, tmp_path):
    saved.chmod(0o444)
    with planner.answering("Save as…", planner.file_name(tmp_path / "mine")) as said:
        planner.press("Ctrl+S")
    assert "the file is read-only" in said[0]
    assert read_project(saved).plan == TRAINS.plan
    assert read_project(tmp_path / "mine.takt").plan == planner.document.plan


@pytest.mark.parametrize(
    ("call", "number", "cause"),
    [("fsync", errno.ENOSPC, "The disk is full."), ("replace", errno.EACCES, "The file is locked")],
)
def test_a_save_can_be_tried_again_once_the_cause_is_mended(
    planner, saved, monkeypatch, call, number, cause
):
    def fail(*_):
        raise OSError(number, os.strerror(number))

    def mend(_):
        assert read_project(saved).plan == TRAINS.plan
        monkeypatch.undo()
        planner.click("Try again")

    monkeypatch.setattr(os, call, fail)
    with planner.answering(mend) as said:
        planner.press("Ctrl+S")
    assert cause in said[0]
    assert read_project(saved).plan == planner.document.plan
    assert not planner.window.isWindowModified()


def test_a_schedule_found_during_a_slow_save_still_counts_as_unsaved(planner, saved, monkeypatch):
    result = solve(planner.document.plan, NO_WAIT)
    found = threading.Event()
    monkeypatch.setattr(os, "fsync", lambda _: found.wait(60))
    QTimer.singleShot(0, lambda: (planner.document.show(result), found.set()))
    assert planner.bench.project_files.saving.save()
    assert read_project(saved).current is None
    assert planner.window.isWindowModified()


def test_a_slow_open_waits_for_a_dialog_and_is_called_off_by_closing(planner, saved):
    document, project_files = planner.document, planner.bench.project_files
    planner.press("Ctrl+S")
    before, read = document.project, threading.Event()

    def linger(dialog):
        read.set()
        planner.qtbot.wait(60)
        assert document.project is before
        dialog.reject()

    project_files.load(read.wait, lambda _: project_files.adopt(SHIPPED[0].project()), pytest.fail)
    with planner.answering(linger):
        planner.press("F4")
    planner.wait_until(lambda: document.plan.name == SHIPPED[0].title)
    project_files.open(saved)
    project_files.close()
    planner.wait_until(lambda: not planner.bench.tasks.running("open"))
    assert not document.is_open


def test_ones_own_saves_are_not_taken_for_someone_elses(planner, saved):
    planner.press("Ctrl+S", "Ctrl+Z", "Ctrl+S")
    assert read_project(saved).plan == TRAINS.plan
    assert read_project(saved.with_suffix(".takt.bak")).plan != TRAINS.plan


def test_someone_elses_change_is_kept_beside_ones_own(planner, saved, tmp_path):
    save_project(THEIRS, saved)
    with planner.answering("Cancel") as said:
        planner.press("Ctrl+S")
    assert "Someone else has changed trains.takt" in said[0]
    assert planner.window.isWindowModified()
    with planner.answering("Save as…", planner.file_name(tmp_path / "mine")):
        planner.press("Ctrl+S")
    assert read_project(saved).plan == THEIRS.plan
    assert read_project(tmp_path / "mine.takt").plan == planner.document.plan


def test_someone_elses_change_can_be_replaced(planner, saved):
    save_project(THEIRS, saved)
    with planner.answering("Replace theirs"):
        planner.press("Ctrl+S")
    assert read_project(saved).plan == planner.document.plan
    assert read_project(saved.with_suffix(".takt.bak")).plan == THEIRS.plan


def test_someone_elses_change_can_be_taken(planner, saved):
    save_project(THEIRS, saved)
    with planner.answering("Open theirs"):
        planner.press("Ctrl+S")
    planner.wait_until(lambda: planner.document.plan == THEIRS.plan)
    assert not planner.window.isWindowModified()


def test_a_recent_file_that_is_gone_leaves_the_list(planner, tmp_path):
    planner.begin_with(TRAINS)
    planner.save_as(tmp_path / "gone.takt")
    (tmp_path / "gone.takt").unlink()
    planner.press("Ctrl+W")
    assert "None yet" not in planner.text()
    with planner.answering("OK"):
        planner.click("gone.takt")
    planner.wait_until(lambda: "None yet" in planner.text())


def test_a_file_can_be_dropped_on_the_window(planner, tmp_path):
    save_project(with_starts([1, 0, 0]), tmp_path / "trains.takt")
    data, copy = QMimeData(), Qt.DropAction.CopyAction
    data.setUrls([QUrl.fromLocalFile(tmp_path / "trains.takt")])
    QApplication.sendEvent(planner.window, QDragEnterEvent(QPointF(9, 9), copy, data, LEFT, PLAIN))
    QApplication.sendEvent(planner.window, QDropEvent(QPointF(9, 9), copy, data, LEFT, PLAIN))
    planner.wait_for("Repeats every 36.")


@pytest.mark.parametrize("shipped", SHIPPED, ids=lambda shipped: shipped.file)
def test_every_example_opens_from_the_start_page_and_answers_by_itself(planner, shipped):
    planner.click(shipped.title)
    if shipped.file == "four-processes-clash":
        planner.wait_for_answer()
        assert planner.document.result.status is Status.INFEASIBLE
    elif shipped.goal is Goal.MEET_DEMAND:
        planner.wait_for("Every part is made 7 times")
    else:
        planner.wait_for("Repeats every")
    assert not planner.window.isWindowModified()
