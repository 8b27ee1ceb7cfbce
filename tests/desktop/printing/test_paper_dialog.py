"""The print dialog, driven as a planner would."""

from dataclasses import replace
from datetime import time

import pytest
from PySide6.QtCore import QTime, QTimer
from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtWidgets import QApplication, QComboBox

from taktplan.model import Goal, Options
from taktplan.model.document.page_setup import Break, PageSetup, Sheet, Shift
from taktplan.solve import restore
from taktplan_desktop.shell.print_actions import PRINT
from tests.desktop.printing.test_paper_export import hide_printers, page_sizes, solved


@pytest.fixture
def in_dialog(planner):
    """Open the dialog on a solved plan, do something in it, and close it."""
    planner.menu("Plan", "Solve small plans")
    planner.bench.project_files.adopt(solved(), restore(solved().current))

    def in_dialog(work):
        def answer(dialog):
            work(dialog)
            planner.click("Close")

        with planner.answering(answer):
            PRINT.run(planner.bench)

    return in_dialog


def see(planner, dialog, text):
    planner.wait_until(lambda: text in planner.text(dialog))


def click_and_answer(planner, button, answer):
    button = planner.find(button)
    # The planner's own watch is still busy with the dialog underneath.
    QTimer.singleShot(0, lambda: answer(QApplication.activeModalWidget()))
    button.click()


def test_the_page_setup_shows_in_the_preview_and_is_remembered_as_one_step(planner, in_dialog):
    def set_up(dialog):
        see(planner, dialog, "Page 1 of 7")
        planner.click("Next page")
        planner.find("Schedule chart").click()
        see(planner, dialog, "Page 1 of 6")
        assert planner.find("Page", QComboBox).currentText().endswith("Red")
        planner.choose("Paper", "A3")
        planner.choose("Language", "English")
        planner.choose("Chart", "Tiled, 3 pages across")
        planner.click("Add a break")

    in_dialog(set_up)
    shift = Shift(breaks=(Break(time(10), time(10, 15)),))
    remembered = PageSetup(
        paper="a3", pages_across=3, sheets=set(Sheet) - {Sheet.CHART}, shift=shift, in_full=True
    )
    assert planner.document.to_save().page_setup == replace(remembered, language="en")
    assert planner.document.result
    in_dialog(lambda dialog: see(planner, dialog, "Page 1 of 6"))
    planner.menu("Edit", "Undo")
    assert planner.document.project.page_setup == PageSetup(in_full=True)


def test_a_break_outside_the_shift_is_named_and_stops_printing(planner, in_dialog):
    def work(dialog):
        planner.click("Add a break")
        planner.find("Break ends").setTime(QTime(15, 0))
        see(planner, dialog, "inside the shift")
        assert not planner.find("Print…").isEnabled()
        planner.click("Remove this break")
        see(planner, dialog, "Page 1 of 7")

    in_dialog(work)
    assert not planner.document.modified


def test_files_get_their_suffix_and_a_picture_is_of_the_page_in_view(planner, in_dialog, tmp_path):
    def work(dialog):
        click_and_answer(planner, "Save as PDF…", planner.file_name(tmp_path / "Line 1.2"))
        see(planner, dialog, "Saved as Line 1.2.pdf")
        planner.click("Next page")
        answer = planner.file_name(tmp_path / "card.svg")
        click_and_answer(planner, "Save this page as a picture…", answer)

    in_dialog(lambda _: None)
    assert not planner.document.modified
    in_dialog(work)
    assert planner.document.modified
    assert len(page_sizes(tmp_path / "Line 1.2.pdf")) == 7
    assert ">Page 2 of 7<" in (tmp_path / "card.svg").read_text("utf-8")


def test_printing_sends_the_pages_picked_in_the_systems_dialog(
    planner, in_dialog, tmp_path, monkeypatch
):
    def pick(dialog):
        dialog.printer().setOutputFileName(str(tmp_path / "printed.pdf"))
        dialog.printer().setFromTo(2, 3)
        return QPrintDialog.DialogCode.Accepted

    hide_printers(monkeypatch, tmp_path)
    monkeypatch.setattr(QPrintDialog, "exec", pick)
    in_dialog(lambda _: planner.click("Print…"))
    assert len(page_sizes(tmp_path / "printed.pdf")) == 2


def test_a_stale_schedule_cannot_be_printed(planner, in_dialog):
    planner.document.edit_options("Goal", Options(Goal.WIDEST_MARGIN))

    def work(dialog):
        see(planner, dialog, "Solve it again")
        assert not planner.find("Print…").isEnabled()
        assert not planner.find("Save as PDF…").isEnabled()

    in_dialog(work)
