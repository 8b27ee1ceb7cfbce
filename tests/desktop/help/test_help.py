"""F1, and the pages behind it."""

import re
import tomllib
from pathlib import Path

import pytest
from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QKeySequence, QTextDocument
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QListWidget, QTextBrowser

from taktplan_desktop.help import pages
from taktplan_desktop.shell.questions import QUESTIONS
from tests.desktop.planner import LEFT, PLAIN
from tests.plans import EXAMPLES

ROOT = Path(__file__).parents[3]
LINK = re.compile(r"\]\(([^):\s]+)\)")


@pytest.fixture
def page(planner):
    planner.press("F1")
    return planner.find("Page", QTextBrowser)


def title(page):
    return page.document().firstBlock().text()


def click_words(page, words):
    cursor = page.document().find(words, 0, QTextDocument.FindFlag.FindCaseSensitively)
    cursor.setPosition(cursor.selectionStart() + 2)
    page.setTextCursor(cursor)
    page.ensureCursorVisible()
    QTest.mouseClick(page.viewport(), LEFT, PLAIN, page.cursorRect(cursor).center())


def test_f1_shows_the_contents_which_lead_to_a_page_with_its_picture_fitted(page):
    assert title(page) == "Contents"
    click_words(page, "The window")
    kind = QTextDocument.ResourceType.ImageResource
    picture = page.document().resource(kind, QUrl("pictures/window.png"))
    assert page.width() / 2 < picture.deviceIndependentSize().width() < page.viewport().width()


def test_a_link_leads_to_a_heading_of_another_page_and_back(planner, page):
    click_words(page, "A first shop")
    click_words(page, "type them")
    assert title(page) == planner.find("Contents", QListWidget).currentItem().text()
    assert title(page) == "The window"
    assert page.cursorForPosition(page.rect().topLeft()).block().text() == "Typing a plan"
    planner.click("Back")
    assert title(page) == "A first shop"
    assert page.verticalScrollBar().value() > 0


@pytest.mark.parametrize(
    ("tutorial", "heading", "end", "kind", "verdict"),
    [
        (
            "A first milk run",
            "route,resource",
            "2:50,1:00,6:40",
            "Vehicles in loops",
            "every 15:00",
        ),
        ("A first shop", "part,machine", "Flange,Drill,9", "Parts in a shop", "every 31 min"),
    ],
)
def test_the_start_page_leads_to_a_tutorial_whose_table_can_be_pasted(
    planner, tutorial, heading, end, kind, verdict
):
    [question] = [q for q in QUESTIONS if pages.title_of(pages.DOCS / q.tutorial) == tutorial]
    planner.click(f"Tutorial: {question.title}")
    page = planner.find("Page", QTextBrowser)
    assert title(page) == tutorial
    table = page.document().find(heading)
    table.setPosition(table.selectionStart())
    table.setPosition(page.document().find(end).selectionEnd(), table.MoveMode.KeepAnchor)
    page.setTextCursor(table)
    QTest.keySequence(page, QKeySequence.StandardKey.Copy)
    with planner.answering(kind):
        planner.menu("Edit", "Paste")
    planner.wait_for(verdict)


def test_a_search_lists_the_pages_that_have_the_words(planner, page):
    planner.fill("Search the help", "arbeitsplatz")
    contents = planner.find("Contents", QListWidget)
    items = (contents.item(number) for number in range(contents.count()))
    assert [item.text() for item in items if not item.isHidden()] == [title(page)]
    assert page.textCursor().selectedText() == "Arbeitsplatz"
    planner.fill("Search the help", "xyzzy")
    assert "No page has these words." in planner.text()


@pytest.mark.parametrize(
    ("typed", "best", "marked"),
    [
        ("demand", "Lots and demand", "demand"),
        ("operator", "Operators and places", "Operator"),
        ("set-up", "Lots and demand", "Set-up"),
        ("setup", "Lots and demand", "Set-up"),
        ("Set up", "Lots and demand", "Set-up"),
        ("changeover", "Floor rules", "Changeover"),
    ],
)
def test_a_search_opens_the_best_page_and_lists_it_first(planner, page, typed, best, marked):
    planner.fill("Search the help", typed)
    contents = planner.find("Contents", QListWidget)
    assert (contents.item(0).text(), contents.currentRow(), title(page)) == (best, 0, best)
    assert page.textCursor().selectedText().casefold() == marked.casefold()
    contents.setCurrentRow(1)
    assert title(page) == contents.item(1).text() != best
    planner.find("Search the help").clear()
    assert contents.count() == len(pages.contents())


def test_a_search_takes_signs_as_they_are(planner, page):
    planner.fill("Search the help", "(Ctrl+S)")
    assert page.textCursor().selectedText() == "(Ctrl+S)"


def test_help_opens_wholly_on_screen_wherever_the_window_is(planner):
    screen = planner.window.screen().availableGeometry()
    planner.window.move(screen.center())
    planner.press("F1")
    assert screen.contains(planner.find("Page", QTextBrowser).window().frameGeometry())


def test_links_out_of_the_manual_are_plain_text(planner, tmp_path, monkeypatch):
    docs = tmp_path / "docs"
    docs.mkdir()
    (tmp_path / "outside.md").write_text("# Outside")
    (docs / "inside.md").write_text("# Inside")
    links = "[web](https://example.invalid/inside.md) [up](../outside.md) [in](inside.md)"
    (docs / "index.md").write_text(f"# Guide\n\nOven <A> {links}")
    monkeypatch.setattr(pages, "DOCS", docs)
    monkeypatch.setattr(pages, "GUIDE", docs / "index.md")
    planner.press("F1")
    page = planner.find("Page", QTextBrowser)
    assert "Oven <A> web up in" in page.toPlainText()
    assert re.findall('href="(.*?)"', page.toHtml()) == ["inside.md"]


def test_help_closes_with_the_window(planner, page):
    assert planner.window.close()
    assert not page.isVisible()


def test_help_can_be_scrolled_while_a_dialog_is_open(planner, page):
    def read_on(_):
        page.window().activateWindow()
        assert QTest.qWaitForWindowActive(page.window())
        # Only input that goes to the window, as real input does, is held back by a dialog.
        QTest.keyClick(page.window().windowHandle(), Qt.Key.Key_PageDown)
        planner.click("Cancel")

    planner.open(EXAMPLES / "three-trains.csv", read_on)
    assert page.verticalScrollBar().value() > 0


def test_the_preview_has_help_on_tables(planner):
    def ask_for_help(_):
        planner.click("Help")
        assert title(planner.find("Page", QTextBrowser)) == "Importing"
        planner.click("Cancel")

    planner.open(EXAMPLES / "three-trains.csv", ask_for_help)


@pytest.mark.parametrize("path", pages.contents(), ids=lambda path: path.name)
def test_every_link_and_picture_of_a_help_page_is_there(path):
    for link in LINK.findall(pages.text_of(path)):
        target = pages.file_at(path, link)
        assert target, link
        if anchor := link.partition("#")[2]:
            headings = re.findall("^#+ (.*)", pages.text_of(target), re.MULTILINE)
            assert anchor in map(pages.anchor_of, headings), link


def test_the_contents_and_the_readme_lead_to_every_page():
    every_page = set(pages.DOCS.glob("*.md"))
    assert set(pages.contents()) == every_page
    linked = {(ROOT / link).resolve() for link in LINK.findall(pages.text_of(ROOT / "README.md"))}
    assert every_page <= linked
    assert [path for path in linked if not path.exists()] == []


def test_every_picture_is_on_a_page():
    links = (
        (page, link) for page in pages.contents() for link in LINK.findall(pages.text_of(page))
    )
    assert set(pages.DOCS.glob("pictures/*")) <= {pages.file_at(*link) for link in links}


def test_the_wheel_carries_the_pages_where_the_help_looks_for_them():
    hatch = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["hatch"]
    packed = hatch["build"]["targets"]["wheel"]["force-include"]["docs"]
    assert ROOT / "resources" / packed == pages.PACKED
