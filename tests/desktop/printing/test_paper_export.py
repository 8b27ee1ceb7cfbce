"""Exporting without a window, and the ways out to files and printers."""

import errno
import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace

import pytest
from PySide6.QtGui import QImage, QPageRanges
from PySide6.QtPrintSupport import QPrinter

from taktplan.files import save_project
from taktplan.language import LANGUAGES, speaking
from taktplan.model import Goal, Options, Project, SavedSchedule
from taktplan.model.document.page_setup import PageSetup, Sheet
from taktplan_desktop.printing import output
from taktplan_desktop.printing.headless import export
from taktplan_resources import FOLDER
from tests.desktop.printing.test_paper_sheets import TRAINS, booklet, one_long_route
from tests.plans import EXAMPLES, timetable

pytestmark = pytest.mark.usefixtures("qapp")
needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")


def solved(plan=TRAINS, starts=(0, 11), **setup):
    options = Options(Goal.NO_WAIT, threads=1)
    saved = SavedSchedule(plan, options, timetable(plan, starts))
    return Project(plan, options, (saved,), page_setup=PageSetup(in_full=True, **setup))


def page_sizes(pdf):
    boxes = re.findall(rb"/MediaBox \[0 0 (\d+)\S* (\d+)", pdf.read_bytes())
    return [(int(width), int(height)) for width, height in boxes]


def pdf_text(pdf):
    return subprocess.check_output(["pdftotext", "-enc", "UTF-8", pdf, "-"]).decode()


def hide_printers(monkeypatch, folder):
    """Qt would otherwise ask this machine's print server for its printers."""
    monkeypatch.setenv("CUPS_SERVER", str(folder / "no-printers"))


@pytest.fixture
def exported(tmp_path):
    def exported(project, name, goal=None):
        save_project(project, tmp_path / "plan.takt")
        assert export(tmp_path / "plan.takt", tmp_path / name, goal) == 0
        return tmp_path / name

    return exported


def test_a_pdf_has_every_sheet_lying_as_suits_it(exported):
    lying, status = (842, 595), (595, 842)
    assert page_sizes(exported(solved(), "out.PDF")) == [lying, *[status] * 5, lying]


@needs_poppler
def test_the_pdf_of_70_machines_holds_every_name_as_text(exported):
    plan = one_long_route(70, "Frézka Łódź {:02}")
    text = pdf_text(exported(solved(plan, [0], sheets={Sheet.CHART}), "out.pdf"))
    assert [name for name in plan.resource_names if name not in text] == []


def test_a_png_has_the_size_of_the_paper_at_200_dots_an_inch(exported):
    picture = QImage(exported(solved(paper="letter"), "out.png"))
    assert (picture.width(), picture.height(), picture.dotsPerMeterX()) == (2200, 1700, 7874)
    assert not picture.allGray()


def test_pictures_are_of_the_first_kind_of_sheet_and_numbered(exported, tmp_path):
    exported(solved(sheets={Sheet.CARDS, Sheet.MAP}), "card.svg")
    assert {path.name for path in tmp_path.glob("*.svg")} == {"card.svg", "card-2.svg"}
    assert ">06:11<" in (tmp_path / "card-2.svg").read_text("utf-8")


@pytest.mark.parametrize(
    ("project", "goal", "note"),
    [
        (replace(solved(), plan=replace(TRAINS, routes=TRAINS.routes[1:])), None, "another plan"),
        (solved(), Goal.WIDEST_MARGIN, "another plan or goal"),
        (solved(starts=(0, 1)), None, "fails the check"),
    ],
)
def test_a_stale_or_faulty_schedule_is_solved_again(exported, capsys, project, goal, note):
    project = replace(project, page_setup=PageSetup(sheets={Sheet.TIMETABLES}))
    aisle = exported(project, "out.svg", goal).read_text("utf-8")
    assert note in capsys.readouterr().err
    assert (">Red<" in aisle) == (len(project.plan.routes) == 2)


@pytest.mark.parametrize(
    ("file", "out", "goal", "code", "message"),
    [
        ("four-processes-clash.csv", "out.pdf", Goal.NO_WAIT, 1, "There is no timetable"),
        ("three-trains.csv", "out.pdf", None, 2, "Add --goal"),
        ("missing.csv", "out.pdf", None, 2, "no such file"),
        ("three-trains.csv", "out.docx", Goal.NO_WAIT, 2, "must end in .pdf, .svg or .png"),
        ("three-trains.csv", "nowhere/out.pdf", Goal.NO_WAIT, 2, "there is no folder"),
    ],
)
def test_a_failed_export_says_why_and_writes_nothing(
    tmp_path, capsys, file, out, goal, code, message
):
    assert export(EXAMPLES / file, tmp_path / out, goal) == code
    assert message in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("code", LANGUAGES)
def test_an_export_advises_no_option_that_it_lacks(code, tmp_path, capsys):
    with speaking(code):
        export(FOLDER / "examples" / "pump-shop.csv", tmp_path / "out.pdf", None)
    assert "taktplan convert --changeovers" in capsys.readouterr().err


def test_an_export_needs_no_display(tmp_path):
    save_project(solved(), tmp_path / "plan.takt")
    script = "from taktplan_desktop.printing.headless import *\n"
    script += "sys.exit(export(Path('plan.takt'), Path('out.svg'), None))"
    unset = "DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"
    environment = {name: value for name, value in os.environ.items() if name not in unset}
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=environment, check=True)
    assert ">Yard<" in (tmp_path / "out.svg").read_text("utf-8")


def test_a_full_disk_leaves_the_old_file(exported, monkeypatch, capsys, tmp_path):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    old = exported(solved(), "out.svg")
    old.write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    assert export(tmp_path / "plan.takt", old, None) == 2
    assert "The disk is full" in capsys.readouterr().err
    assert old.read_text() == "old"


def test_a_pdf_that_is_called_off_is_not_written(tmp_path):
    assert not output.save_pdf(booklet(), tmp_path / "out.pdf", lambda done: done < 2)
    assert list(tmp_path.iterdir()) == []


def test_a_printer_gets_the_chosen_pages_turned_to_its_paper(tmp_path, monkeypatch):
    hide_printers(monkeypatch, tmp_path)
    pages, printer = booklet(), QPrinter()
    printer.setOutputFileName(str(tmp_path / "printed.pdf"))
    printer.setPageLayout(output.page_layout(pages, 0))
    printer.setPageRanges(QPageRanges.fromString("1,3-4"))
    printer.setPageOrder(QPrinter.PageOrder.LastPageFirst)
    chosen = output.chosen_pages(printer, len(pages.pages))
    assert chosen == [3, 2, 0]
    assert output.send(pages, printer, chosen, lambda _: True)
    assert page_sizes(tmp_path / "printed.pdf") == [(842, 595)] * 3
