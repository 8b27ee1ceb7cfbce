"""Releases, homes, loads and places on paper and on the screen."""

import re
from dataclasses import replace
from datetime import date, time
from fractions import Fraction

import pytest
from PySide6.QtGui import QFont, QFontMetricsF
from PySide6.QtWidgets import QAbstractButton

from taktplan.files import read_project, save_project
from taktplan.model import Goal, Options, Project, Resource, Schedule, Unit
from taktplan.model.document.page_setup import Break, PageSetup, Sheet, Shift
from taktplan.reports.timetables import timetables
from taktplan.solve import verify
from taktplan_desktop.diagrams.gantt.drawing import fitting_label
from taktplan_desktop.diagrams.gantt.layout import Grouping, layout_of
from taktplan_desktop.printing import output
from taktplan_desktop.printing.page import Printout
from taktplan_desktop.printing.sheets.booklet import lay_out
from tests.desktop.views.schedule.test_floor_chart import show
from tests.floor_shop import floor_result
from tests.plans import EXAMPLES, plan_of, timetable
from tests.tended_shop import hoist_result

pytestmark = pytest.mark.usefixtures("qapp")

GOAL = Options(Goal.NO_WAIT)
PLAN = replace(
    plan_of(
        Red=[("Store", 3), ("Aisle", 1), ("Line", 4), ("Depot", 7)],
        Blue=[("Store", 3), ("Press", 4), ("Yard", 8)],
    ),
    unit=Unit.MINUTES,
)
SHIFT = Shift(time(6), time(14), (Break(time(9), time(9, 15)),))


def checked(starts=(5, 10), plan=PLAN, released=None):
    return verify(plan, timetable(plan, starts), GOAL, released=released)


def loaded():
    red = PLAN.routes[0]
    line = replace(red.steps[2], containers_per_hour=Fraction(10))
    red = replace(red, steps=(*red.steps[:2], line, red.steps[3]), capacity=4)
    return replace(PLAN, routes=(red, PLAN.routes[1]))


@pytest.fixture
def sheets(tmp_path):
    """The texts on each title's pages, between bars."""

    def sheets(result, setup=None, **choices):
        booklet = lay_out(Printout(result, "Hall", setup or PageSetup(shift=SHIFT), **choices))
        texts = {}
        for index, page in enumerate(booklet.pages):
            output.save_picture(booklet, index, tmp_path / "page.svg")
            found = re.findall(">([^<]*)</text>", (tmp_path / "page.svg").read_text("utf-8"))
            texts[page.title] = texts.get(page.title, "|") + "|".join([*found, ""])
        return texts

    return sheets


def test_laps_that_divide_the_hour_make_one_block_and_aisles_get_no_sheet(sheets):
    text = sheets(checked())
    assert list(text) == ["Schedule", "Red", "Blue", "Line", "Press", "Store", "Route map"]
    assert all("of 7|" in page for page in text.values())
    assert "|Leave Depot every hour at :05, :20, :35, :50.|" in text["Red"]
    assert "stay at Depot from 08:58, and leave again at 09:20.|" in text["Red"]
    assert "|The last lap leaves at 13:50, and is back at 13:58.|" in text["Red"]
    assert "|:05|:08|:09|:13|:13|" in text["Red"]
    assert "|Red comes 06:09\N{EN DASH}08:54, 09:24\N{EN DASH}13:54.|" in text["Line"]
    assert "|:09|:13|Red|Depot|:24|" in text["Line"]


def test_in_full_every_lap_runs_from_home_to_home(sheets):
    text = sheets(checked(), PageSetup(shift=SHIFT, in_full=True))
    assert "|Lap 1|Arrive|Leave|06:05|06:05|06:08|06:08|06:09|06:09|06:13|06:13|" in text["Red"]
    assert "09:05" not in text["Red"] + text["Store"] + text["Depot"]
    assert "|…|06:05|Red|" in text["Depot"]
    assert "|08:58|…|Red|" in text["Depot"]


def test_a_shift_too_short_for_a_lap_says_so(sheets):
    text = sheets(checked(), PageSetup(shift=Shift(time(6), time(6, 4))))
    assert "No whole lap fits" in text["Red"]
    assert "Red does not come in this shift." in text["Line"]


def test_loads_are_on_cards_station_sheets_and_the_export(sheets):
    # Ten an hour are 2.5 a lap, and two laps' use is 5.
    result = checked(plan=loaded())
    text = sheets(result)
    assert "|Take 3 containers a lap. The vehicle holds 4.|" in text["Red"]
    assert "|Line|3|4 min|" in text["Red"]
    assert "|Keep room for 6 containers.|" in text["Line"]
    assert [row[-1] for row in timetables(result)["By route"][:4]] == ["containers", None, None, 3]


def test_each_place_has_a_lane_and_is_named(sheets):
    plan = replace(PLAN, resources=(Resource("Store", places=2),))
    routes = (
        replace(route, steps=(replace(route.steps[0], place=n), *route.steps[1:]))
        for n, route in enumerate(timetable(plan, (5, 5)).routes, start=1)
    )
    result = verify(plan, Schedule(tuple(routes)), GOAL)
    layout, text = layout_of(result, Grouping.RESOURCE), sheets(result)
    assert [layout.rows[layout.row_of(n)].title for n in (0, 4)] == [
        "Store, place 1",
        "Store, place 2",
    ]
    assert "|Store, place 2|" in text["Blue"]
    assert "|:05|:08|2|Blue|Press|" in text["Store"]
    assert timetables(result)["By route"][5][-1] == 2


def test_only_what_differs_is_printed_before_and_after_the_next_release(sheets, tmp_path):
    first = Project(PLAN, GOAL).released(checked(), date(2031, 5, 4))
    same = sheets(checked(released=first.release))
    assert all("|Release 1, valid from 2031-05-04|" in page for page in same.values())
    assert "Change notice" not in same

    moved = checked((5, 11), released=first.release)
    draft = sheets(moved, only_changes=True)
    assert list(draft) == ["Change notice", "Schedule", "Blue", "Press", "Store", "Route map"]
    assert all("|Not released: differs from release 1|" in page for page in draft.values())
    assert "|Blue|Stop 1|Store, 10 min to 13 min|Store, 11 min to 14 min|" in draft["Change notice"]

    save_project(first.released(moved, date(2031, 5, 11)), tmp_path / "hall.takt")
    second = read_project(tmp_path / "hall.takt")
    result = checked((5, 11), released=second.release)
    final = sheets(result, only_changes=True, superseded=second.superseded)
    assert list(final) == list(draft)
    assert all("|Release 2, valid from 2031-05-11|" in page for page in final.values())


def test_another_load_outdates_a_card_whose_times_stay(sheets):
    release = Project(PLAN, GOAL).released(checked(), date(2031, 5, 4)).release
    text = sheets(checked(plan=loaded(), released=release), only_changes=True)
    assert list(text) == ["Change notice", "Schedule", "Red", "Line", "Route map"]


def test_a_shops_sheets_carry_the_release(sheets):
    result = floor_result()
    release = Project(result.plan).released(result, date(2031, 5, 4)).release
    assert all("|Release 1, " in page for page in sheets(replace(result, release=release)).values())


def test_a_project_from_before_homes_prints_as_it_did():
    setup = read_project(EXAMPLES.parent / "projects" / "version-1.takt").page_setup
    assert (setup.at_home, setup.in_full) == (False, True)


def test_the_time_distance_diagram_shows_who_else_comes(sheets):
    (text,) = sheets(checked(), PageSetup(sheets=(), along="Red")).values()
    assert "|Store|Blue|Aisle|Line|Depot|Blue|" in text


def test_a_short_visit_has_no_label_that_could_be_another_routes(sheets):
    visits = {name: [("Gate", 2), (f"{name} yard", 98)] for name in ("Paint train", "Press train")}
    plan = plan_of(Red=[("Gate", 2), ("Depot", 98)], **visits)
    (text,) = sheets(checked((0, 30, 60), plan), PageSetup(sheets=(), along="Red")).values()
    assert "|Gate|Pa|Pr|Depot|" in text


def test_the_time_distance_diagram_is_on_the_screen(planner):
    show(planner, checked())
    planner.tab("Timetable")
    planner.click("Time-distance")
    red = planner.find("Time-distance diagram").grab().toImage()
    planner.choose("Along", "Blue")
    assert planner.find("Time-distance diagram").grab().toImage() != red


def test_a_short_cycle_with_operators_is_printed_once_and_in_route_order():
    result, cards = hoist_result(), {Sheet.CARDS}
    assert len(lay_out(Printout(result, "", PageSetup(sheets=cards))).pages) == 1
    assert len(lay_out(Printout(result, "", PageSetup(sheets=cards, in_full=True))).pages) > 1
    rows = layout_of(result, Grouping.RESOURCE).rows
    assert list(dict.fromkeys(row.name for row in rows)) == ["In", "Bath", "Out", "Hoist"]


def test_no_order_is_offered_for_a_shop_with_operators(planner):
    for made, offered in (floor_result, True), (hoist_result, False):
        show(planner, made())
        buttons = planner.window.findChildren(QAbstractButton)
        assert any("Enter an order" in b.text() and b.isVisible() for b in buttons) == offered


@pytest.mark.parametrize("short", ["Rinse 1", "R1", ""])
def test_a_narrow_bar_never_has_a_bare_number(short):
    metrics = QFontMetricsF(QFont())
    width = metrics.horizontalAdvance(short or "1")
    assert fitting_label("Carry to Rinse 1", width, metrics) == short
