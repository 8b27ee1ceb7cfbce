"""Sheets in another language than the window's: all translated, and nothing cut off."""

import gettext
import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import pytest
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPicture

from taktplan import language
from taktplan.files import save_project
from taktplan.language import LANGUAGES
from taktplan.model import InputError, Project, Unit
from taktplan.model.document.page_setup import PageSetup, Sheet
from taktplan_desktop.diagrams.canvas import Canvas, TextStyle
from taktplan_desktop.printing.headless import export
from taktplan_desktop.printing.page import Printout
from tests.desktop.printing.example_sheets import (
    FILES,
    SETUPS,
    in_notation,
    names_in,
    pages_of,
    solved,
    with_longer_names,
)
from tests.desktop.printing.test_paper_sheets import booklet
from tests.plans import plan_of
from tests.tended_shop import tended_result

pytestmark = pytest.mark.usefixtures("qapp")

WORD = r"[^\W\d_]+"
SYMBOLS = {"s", "min", "h", "m", "mm", "ss"}


class Brackets(gettext.NullTranslations):
    """Brackets each word by itself, so that English in a sentence's slot shows too."""

    def gettext(self, text):
        return re.sub(rf"(\{{.*?\}})|{WORD}", lambda found: found[1] or f"[{found[0]}]", text)

    def pgettext(self, context, text):
        return self.gettext(text)

    def ngettext(self, one, many, count):
        return self.gettext(one if count == 1 else many)


@pytest.fixture
def bracketed(monkeypatch):
    """German is English in brackets."""
    catalogues = {"de": Brackets(), "en": gettext.NullTranslations()}
    monkeypatch.setattr(language, "_catalogue", catalogues.get)


def texts_of(result, **setup):
    return [line.text for page in pages_of(result, **setup) for line in page.lines]


@pytest.mark.parametrize("file", FILES)
@pytest.mark.usefixtures("bracketed")
def test_no_word_on_any_sheet_escapes_translation(file):
    result = solved(file)
    names = set(re.findall(WORD, " ".join(names_in(result.plan))))
    allowed = SYMBOLS | {name[:n] for name in names for n in (1, 2, None)} | {"Hall"}
    for setup in SETUPS:
        # Brackets take room, and a word that is cut would lose them.
        texts = texts_of(result, language="de", paper="a3", **setup)
        assert sum("[" in text for text in texts) > 20
        bare = (re.findall(WORD, re.sub(rf"\[{WORD}\]", "", text)) for text in texts)
        assert {word for words in bare for word in words} - allowed == set()


def test_the_examples_have_every_kind_of_sheet():
    titles = {page.title.split(":")[0] for file in FILES for page in pages_of(solved(file))}
    kinds = "Change notice, Schedule, Standard work, Time-way diagram, Time-distance, Route map"
    assert titles >= {*kinds.split(", "), "Paint train", "Supermarket", "Shaft", "Lathe"}


@pytest.mark.usefixtures("bracketed")
def test_changes_that_the_window_asks_for_first_are_still_in_the_sheets_language():
    printout = Printout(solved("milk-run"), "Hall 2", PageSetup(language="de"))
    assert {line.what[0] for line in printout.changes.lines} == {"["}


@pytest.mark.usefixtures("bracketed")
def test_the_language_holds_on_another_thread_and_ends_with_the_sheet():
    with ThreadPoolExecutor(1) as pool:
        assert "[Schedule]" in pool.submit(texts_of, tended_result(), language="de").result()
        assert pool.submit(language.spoken).result() == "en"
    assert "Schedule" in texts_of(tended_result())


@pytest.mark.usefixtures("bracketed")
@pytest.mark.parametrize(
    ("setup", "refusal"),
    [
        ({"pages_across": 2000}, "^This would be more than the limit of 2,000 pages. In the"),
        ({"sheets": ()}, "^No sheet is chosen"),
        ({"starts": (0, 1)}, "^There is no schedule to print"),
    ],
)
def test_a_refusal_is_in_the_planners_language(setup, refusal):
    with pytest.raises(InputError, match=refusal):
        booklet(language="de", **setup)


@pytest.mark.parametrize("code", ["de", "pl"])
def test_an_english_program_exports_decimal_commas_and_the_readers_dates(code, tmp_path, capsys):
    plan = replace(plan_of(Red=[("Aisle", Fraction(5, 2)), ("Depot", 5)]), unit=Unit.MINUTES)
    result = booklet(plan, [0]).printout.result
    project = Project(plan, page_setup=PageSetup(sheets={Sheet.CARDS}, language=code))
    save_project(
        project.released(result, solved("milk-run").release.valid_from), tmp_path / "a.takt"
    )
    assert export(tmp_path / "a.takt", tmp_path / "card.svg", None) == 0
    card = "|".join(re.findall(">([^<]*)</text>", (tmp_path / "card.svg").read_text("utf-8")))
    assert "|2,5 min|" in card
    assert " 04.05.2031|" in card
    assert re.search(r" \d\d\.\d\d\.\d{4} \d\d:\d\d\|", card)
    assert "7.5" not in card
    assert "Repeats every 7.5 min." in capsys.readouterr().out


@pytest.mark.parametrize("code", LANGUAGES)
@pytest.mark.parametrize("file", FILES)
def test_no_text_is_cut_or_leaves_the_margins_or_runs_into_another(file, code):
    for setup in SETUPS:
        for page in pages_of(solved(file), language=code, **setup):
            assert page.cut == [], (page.title, setup)
            inside = page.paper.adjusted(33, 33, -33, -33)
            assert [line.text for line in page.lines if not inside.contains(line.box)] == []
            # The numbers on the map's arrows are boxed, and may cover each other where it is tight.
            words = [line for line in page.lines if not re.fullmatch("[0-9, ]+", line.text)]
            assert overlapping(words) == [], (page.title, setup)


def overlapping(lines):
    bands = {}
    for line in lines:
        for band in {line.box.top() // 16, line.box.bottom() // 16}:
            bands.setdefault(band, []).append(line)
    pairs = (pair for band in bands.values() for pair in combinations(band, 2))
    return [(one.text, other.text) for one, other in pairs if one.box.intersects(other.box)]


@pytest.mark.parametrize("code", LANGUAGES)
@pytest.mark.parametrize("file", FILES)
def test_long_names_may_be_shortened_but_cost_no_label_and_no_number(file, code):
    ending = (
        " in the old north hall, second bay on the left, behind the door to the dispatch office"
    )
    result = with_longer_names(solved(file), ending)
    cut = {text for page in pages_of(result, language=code) for text in page.cut}
    assert cut
    assert cut - names_in(result.plan) == set()


def test_the_canvas_shortens_a_name_before_anything_else_and_tells_what_it_cut():
    name = "Supermarket of the north hall 7"
    text, picture = f"{name}, 12 min to 14 min", QPicture()
    for width, cut in (300, []), (120, [name]), (40, [text]):
        with QPainter(picture) as painter:
            canvas = Canvas(painter, [name])
            canvas.text(QRectF(0, 0, width, 10), text, TextStyle(10))
        assert canvas.cut == cut


@pytest.mark.parametrize("file", FILES)
def test_every_sheet_writes_times_the_plans_way(file):
    def times(pattern, *, like_a_clock, **setup):
        texts = texts_of(in_notation(solved(file), like_a_clock=like_a_clock), **setup)
        # The working time that a demand leaves is told in hours, whatever the plan counts in.
        own = (text for text in texts if not text.startswith(("Printed", "Demand is met")))
        return [text for text in own if re.search(pattern, text)]

    on_a_clock, plain = r"\d:\d\d", r"(?<![\d:.])[\d.]+ (s|min|h)\b"
    assert times(on_a_clock, like_a_clock=False, clock_times=False) == []
    assert times(plain, like_a_clock=False)
    assert times(on_a_clock, like_a_clock=True, clock_times=False)
    for setup in SETUPS[:2]:
        assert times(plain, like_a_clock=True, **setup) == []


def test_bare_times_follow_the_notation_that_the_note_names():
    def text(*, like_a_clock):
        result = in_notation(tended_result(), like_a_clock=like_a_clock)
        return "|".join(texts_of(result, clock_times=False))

    plain, clock = text(like_a_clock=False), text(like_a_clock=True)
    assert "|0|38|44|Ann|Hub|Bench|" in plain
    assert "|2|Load Hub on Lathe|6|8|30|3|" in plain
    assert "|Seconds from the start" in plain
    assert "|0:00|0:38|0:44|Ann|Hub|Bench|" in clock
    assert "|2|Load Hub on Lathe|0:06|0:08|0:30|0:03|" in clock
    assert "|Minutes and seconds from the start" in clock
