"""What the sheets say, read back from the SVG that the one painting routine makes."""

import re
from dataclasses import replace
from datetime import datetime, time
from fractions import Fraction
from xml.etree import ElementTree

import pytest
from PySide6.QtCore import QSizeF
from PySide6.QtWidgets import QCheckBox, QTimeEdit

from taktplan.files import read_project
from taktplan.model import Goal, InputError, Kind, Options, Position, Unit
from taktplan.model.document.page_setup import Break, PageSetup, Sheet, Shift
from taktplan.solve import verify
from taktplan_desktop.diagrams.canvas import TextStyle, fitted
from taktplan_desktop.printing import output
from taktplan_desktop.printing.page import Printout
from taktplan_desktop.printing.setup_form import SetupForm
from taktplan_desktop.printing.sheets.booklet import lay_out
from tests.floor_shop import floor_result, waiting_result
from tests.plans import EXAMPLES, plan_of, timetable
from tests.run_shop import demand_result
from tests.tended_shop import hoist_result, tended_result

pytestmark = pytest.mark.usefixtures("qapp")

SVG = "{http://www.w3.org/2000/svg}"
HOUR = Shift(time(6), time(7), (Break(time(6, 25), time(6, 35)),))
TRAINS = replace(
    plan_of(Red=[("Aisle", 4), ("Depot", 16)], Blue=[("Aisle", 3), ("Yard", 17)]), unit=Unit.MINUTES
)


def booklet(plan=TRAINS, starts=(0, 10), *, goal=Goal.NO_WAIT, positions=(), **setup):
    result = verify(plan, timetable(plan, starts), Options(goal))
    setup = PageSetup(**{"shift": HOUR, "at_home": False, "in_full": True} | setup)
    return lay_out(Printout(result, "Hall 2", setup, positions, datetime(2031, 5, 4, 13, 7)))


def one_long_route(count, name="Machine {}"):
    return plan_of(Train=[(name.format(n), 1) for n in range(count)])


@pytest.fixture
def read(tmp_path):
    """The text elements of a page."""

    def read(pages, index=0):
        output.save_picture(pages, index, tmp_path / "page.svg")
        return list(ElementTree.parse(tmp_path / "page.svg").iter(f"{SVG}text"))

    return read


@pytest.fixture
def words(read):
    """A page's texts in the order in which they are drawn, each between bars."""
    return lambda *page: "|".join(["", *(text.text or "" for text in read(*page)), ""])


def test_every_page_has_the_plans_name_the_date_the_cycle_time_and_its_number(words):
    pages = booklet()
    titles = ["Schedule", "Red", "Blue", "Aisle", "Depot", "Yard", "Route map"]
    assert [page.title for page in pages.pages] == titles
    for index in range(7):
        text = words(pages, index)
        assert "|Hall 2|Cycle time 20 min|" in text
        assert f"|Printed 2031-05-04 13:07|Page {index + 1} of 7|" in text


def test_the_chart_has_key_figures_a_legend_and_labelled_bars(words):
    text = words(booklet(sheets={Sheet.CHART}))
    assert "|Vehicles|2|Lap|20 min|Tightest gap|6 min|" in text
    assert "|1|Red|2|Blue|" in text
    # Aisle, Depot, and Yard, where Blue's stay passes the end of the cycle.
    assert "|Red|Blue|Red|Blue|Blue|" in text


def test_a_bar_too_thin_for_its_name_has_its_routes_number(words):
    plan = plan_of(Red=[("Gate", 1), ("Depot", 599)], Blue=[("Gate", 9), ("Yard", 591)])
    assert "|1|2|Red|Blue|Blue|" in words(booklet(plan, (0, 300), sheets={Sheet.CHART}))


def test_a_shops_chart_has_its_own_figures(words):
    text = words(booklet(goal=Goal.BATCH_CYCLE, sheets={Sheet.CHART}))
    assert "|Pieces an hour|6|Pallets|2|Busiest, at 85%|Yard|" in text


def test_tiles_repeat_the_row_labels_and_share_out_the_time(words):
    pages = booklet(sheets={Sheet.CHART}, pages_across=2)
    left, right = words(pages, 0), words(pages, 1)
    assert all("|Aisle|Depot|Yard|" in text for text in (left, right))
    assert ["|2 min|" in left, "|2 min|" in right, "|18 min|" in right] == [True, False, True]


@pytest.mark.parametrize(("machines", "count"), [(70, 1), (200, 3)])
def test_a_tall_chart_stands_upright_and_then_goes_on_rather_than_shrink(read, machines, count):
    pages = booklet(one_long_route(machines), [0], sheets={Sheet.CHART})
    assert len(pages.pages) == count
    texts = [text for index in range(count) for text in read(pages, index)]
    assert {f"Machine {n}" for n in range(machines)} <= {text.text for text in texts}
    assert min(float(text.get("font-size")) for text in texts) == 7


@pytest.mark.parametrize(
    ("paper", "orientation", "size"),
    [("a4", "auto", (842, 595)), ("a3", "portrait", (842, 1191)), ("letter", "auto", (792, 612))],
)
def test_paper_sizes(paper, orientation, size):
    assert booklet(paper=paper, orientation=orientation).pages[0].size == QSizeF(*size)


def test_a_long_legend_gets_a_page_of_its_own(words):
    plan = plan_of(**{f"Train {n}": [(f"Depot {n}", 1)] for n in range(60)})
    pages = booklet(plan, [0] * 60, sheets={Sheet.CHART})
    assert [page.title for page in pages.pages] == ["Schedule", "Legend"]
    assert "|60|Train 59|" in words(pages, 1)


def test_a_drivers_card_says_where_to_begin_when_to_leave_and_where_to_rest(words):
    text = words(booklet(sheets={Sheet.CARDS}), 1)
    assert "Do not leave before" in text
    assert "|Begin the shift at stop 2, Yard.|" in text
    assert "|Break 06:25\N{EN DASH}06:35: stand still at stop 2, Yard.|" in text
    # Blue is due in the aisle after 10, 30 and 50 minutes of work, and the break takes 10.
    assert "|Lap 1|Arrive|Leave|…|…|…|06:10|" in text
    assert "|Lap 2|Arrive|Leave|06:10|06:13|06:13|06:40|" in text
    assert "|Lap 3|Arrive|Leave|06:40|06:43|06:43|07:00|" in text
    assert "Lap 4" not in text


def test_a_card_with_more_stops_than_a_page_holds_loses_none(words):
    plan = replace(one_long_route(60), unit=Unit.MINUTES)
    pages = booklet(plan, [0], sheets={Sheet.CARDS}, shift=Shift(time(6), time(7)))
    text = "".join(words(pages, index) for index in range(2))
    assert re.findall(r"\|Machine (\d+)", text) == [str(n) for n in range(60)]


def test_a_stations_timetable_lists_who_comes_and_the_break_in_order(words):
    assert (
        "|06:00|06:04|Red|Depot|06:10|06:13|Blue|Yard|06:20|06:24|Red|Depot"
        "|Break 06:25\N{EN DASH}06:35|06:40|06:43|Blue|Yard|06:50|06:54|Red|Depot|"
    ) in words(booklet(sheets={Sheet.TIMETABLES}))


def test_a_busy_station_lists_every_stay_once(words):
    plan = replace(plan_of(Red=[("Aisle", 1), ("Depot", 1)]), unit=Unit.MINUTES)
    pages = booklet(plan, [0], sheets={Sheet.TIMETABLES}, shift=Shift())
    aisle = [index for index, page in enumerate(pages.pages) if page.title == "Aisle"]
    starts = re.findall(r"(\d\d:\d\d)\|\d\d:\d\d\|Red", "".join(words(pages, n) for n in aisle))
    assert len(aisle) > 1
    assert starts == [f"{6 + m // 60:02}:{m % 60:02}" for m in range(0, 480, 2)]


def test_a_plan_without_a_unit_shows_one_cycle_instead_of_clock_times(words):
    pages = booklet(replace(TRAINS, unit=Unit.NONE))
    assert "|First lap|Arrive|Leave|10|13|13|30|" in words(pages, 2)
    assert "|Repeats every|0|4|Red|20|10|13|Blue|20|" in words(pages, 3)


def test_the_map_follows_the_planners_positions(read):
    def from_left(*names):
        positions = [Position(name, 200 * n, 90 * (n % 2)) for n, name in enumerate(names)]
        texts = read(booklet(sheets={Sheet.MAP}, positions=tuple(positions)))
        return [t.text for t in sorted(texts, key=lambda t: float(t.get("x"))) if t.text in names]

    assert from_left("Yard", "Aisle", "Depot") == ["Yard", "Aisle", "Depot"]
    assert from_left("Depot", "Yard", "Aisle") == ["Depot", "Yard", "Aisle"]


def test_a_crowded_map_is_tiled_and_loses_no_resource(read):
    positions = tuple(Position(f"Machine {n}", n % 20 * 200, n // 20 * 200) for n in range(100))
    pages = booklet(one_long_route(100), [0], sheets={Sheet.MAP}, positions=positions)
    assert len(pages.pages) > 1
    names = {text.text for index in range(len(pages.pages)) for text in read(pages, index)}
    assert {position.resource for position in positions} <= names


def test_names_stay_text_on_every_sheet(words):
    oven, train = '<A> & "B"', "=Żółć{0}\x07"
    pages = booklet(plan_of(**{train: [(oven, 1)]}), [0])
    for index in range(4):
        assert f"|{oven}|" in words(pages, index)
        assert "|=Żółć{0}" in words(pages, index)


def test_a_long_name_wraps_then_shrinks_and_at_last_loses_its_middle(read):
    name = "Supermarket of the north hall 7"
    width = TextStyle(10).width(name)
    assert fitted(name, TextStyle(10), 0.8 * width, 30)[1].size == 10
    assert fitted(name, TextStyle(10), 0.85 * width, 10) == ([name], TextStyle(8))
    pages = booklet(plan_of(Red=[(" ".join([name] * 9), 1)]), [0], sheets={Sheet.MAP})
    lines = [text.text for text in read(pages) if text.get("font-size") == "7"]
    assert re.match("Supermarket of .*….* north hall 7", " ".join(lines))


def test_an_astronomical_period_costs_no_more_pages(words):
    primes = 9973, 9967, 9949, 9941, 9931, 9929
    plan = replace(plan_of(**{f"T{p}": [(f"D{p}", p)] for p in primes}), unit=Unit.SECONDS)
    pages = booklet(plan, [0] * 6)
    assert len(pages.pages) == 1 + 6 + 6 + 1
    assert "Only the beginning of the cycle is shown." in words(pages)


@pytest.mark.parametrize("sheet", [Sheet.CARDS, Sheet.TIMETABLES])
def test_too_many_pages_are_refused_without_being_made(sheet):
    plan = replace(plan_of(Red=[("Depot", Fraction(1, 10**20))]), unit=Unit.SECONDS)
    with pytest.raises(InputError, match="limit of 2,000 pages"):
        booklet(plan, [0], sheets={sheet})


@pytest.mark.parametrize(
    ("unit", "setup", "advice"),
    [
        (Unit.MINUTES, {"sheets": {Sheet.CARDS}}, ["another sheet", "shorter shift"]),
        (Unit.MINUTES, {"clock_times": False}, ["fewer sheets", "fit the chart"]),
        (Unit.MINUTES, {"sheets": {Sheet.CHART, Sheet.MAP}}, ["fewer sheets", "fit the chart"]),
        (Unit.NONE, {}, ["fewer sheets", "fit the chart"]),
    ],
)
def test_too_many_pages_bring_only_advice_that_can_be_followed(unit, setup, advice):
    plan = replace(plan_of(Red=[("Depot", Fraction(1, 10**6))]), unit=unit)
    with pytest.raises(InputError) as refusal:
        booklet(plan, [0], pages_across=2000, **setup)
    found = re.findall(r"\w+ sheets?|shorter shift|fit the chart", str(refusal.value))
    assert found == advice


def test_a_plan_without_a_unit_is_offered_no_shift_but_keeps_it():
    setup = PageSetup(shift=HOUR, in_full=True)
    form = SetupForm(setup, Kind.LOOPS, replace(TRAINS, unit=Unit.NONE))
    fields = *form.findChildren(QCheckBox), *form.findChildren(QTimeEdit)
    assert [field.text() for field in fields if field.isVisibleTo(form)] == [
        "Schedule chart",
        "A card for each driver",
        "A timetable for each station",
        "Route map",
    ]
    assert form.setup() == setup


def test_the_limit_itself_is_allowed():
    assert len(booklet(sheets={Sheet.CHART}, pages_across=2000).pages) == 2000
    with pytest.raises(InputError, match="limit of 2,000 pages"):
        booklet(sheets={Sheet.CHART, Sheet.MAP}, pages_across=2000)


def test_a_schedule_that_fails_the_check_is_not_printed():
    with pytest.raises(InputError, match="no schedule to print"):
        booklet(starts=(0, 1), sheets={Sheet.CHART})


def test_cards_and_machine_sheets_give_a_max_wait(words):
    pages = lay_out(Printout(waiting_result(), "Hall 2", PageSetup(clock_times=False)))
    text = {page.title: words(pages, index) for index, page in enumerate(pages.pages)}
    assert "|Transport|1 min|Max wait|5 min|2|Press|" in text["Frame"]
    assert "|0|4|4|5|5|10|7|13|" in text["Frame"]
    assert "|Press (transport 1 min, max wait 5 min)|" in text["Glue"]
    assert "|Frame|finished|" in text["Bath"]


def test_the_sheets_of_a_shop_tell_its_changeovers_blocking_and_transport(words):
    pages = lay_out(Printout(floor_result(), "Hall 2", PageSetup(clock_times=False)))
    text = {page.title: words(pages, index) for index, page in enumerate(pages.pages)}
    assert "|Changeovers a cycle|27 min|Blocked a cycle|8 min|" in text["Schedule"]
    assert "|Changeover to the next part|Blocked: " in text["Schedule"]
    assert "|Lathe: changeover from Cover|6 min|1|Lathe|" in text["Gear"]
    assert "|\N{MINUS SIGN}4|2|2|14|14|20|" in text["Gear"]
    assert "|2|14|20|Gear|Mill|20|24|Changeover from Gear to Cover|" in text["Lathe"]
    assert "|Then to|25|43|Shaft|Mill (transport 4 min)|" in text["Lathe 2"]
    assert "Blocked until" not in text["Lathe 2"]
    assert "|Lathe 2|" in text["Route map"]
    assert "Lathe 3" not in text


def sheets_of(result, words, **setup):
    pages = lay_out(Printout(result, "Hall 2", PageSetup(**setup)))
    return [(page.title, words(pages, index)) for index, page in enumerate(pages.pages)]


def test_a_weeks_575_pieces_take_few_pages_and_none_is_empty(words):
    project = read_project(EXAMPLES.parent / "cells" / "cell-week.takt")
    result = verify(project.plan, project.current.schedule, project.options)
    sheets = sheets_of(result, words)
    assert len(sheets) <= 30
    assert [title for title, _ in sheets[1:7]] == [part.name for part in project.plan.routes]
    assert all(re.search(r"\|Day \d, \d\d:\d\d", text) for _, text in sheets[1:-1])
    milled = "".join(text for title, text in sheets if title == "Mill")
    assert sum(map(int, re.findall(r"\|(\d+) x ", milled))) == 120 + 45 + 20 + 10


def test_the_sheets_for_a_demand_cover_the_period_and_add_up_to_it(words):
    sheets = sheets_of(demand_result(), words)
    text = dict(sheets)
    assert [title for title, _ in sheets[1:-1]] == ["Shaft", "Bush", "Lathe", "Mill"]
    figures = "|Cycles|3|Pieces a cycle|50|Lot sizes|5\N{EN DASH}20|Surplus of full lots|7|Pallets|"
    assert figures in text["Schedule"]
    assert "|30 x Shaft|20 x Bush|" in text["Schedule"]
    first = "|1|1|Day 1, 06:30|Day 1, 10:30|30 x Shaft|5|then change over to Bush (20 min)|Mill|"
    assert first in text["Lathe"]
    assert "|An earlier lot of Shaft is under way until Day 1, 06:10.|" in text["Mill"]
    assert "|Have the machine set up for Shaft by Day 1, 06:30.|" in text["Lathe"]
    assert "|3|1|Day 2, 11:50|Day 3, 07:50|25 x Shaft|" in text["Lathe"]
    for machine in "Lathe", "Mill":
        assert sum(map(int, re.findall(r"(\d+) x Shaft", text[machine]))) == 85
        assert sum(map(int, re.findall(r"(\d+) x Bush", text[machine]))) == 58


def test_thousands_of_cycles_take_no_more_pages(words):
    sheets = sheets_of(demand_result(5000, 149_000, 99_000), words)
    assert len(sheets) == 6
    lathe = dict(sheets)["Lathe"].replace("\N{EN DASH}", "-")
    assert "|1-4,800|1|Day 1, 06:30|Day 1, 10:30|30 x Shaft|" in lathe
    assert "|4,801-5,000|25 x Shaft|" in lathe


def test_single_pieces_in_a_cycle_longer_than_the_shift_go_on_the_next_day(words):
    text = dict(sheets_of(floor_result(), words, shift=Shift(time(6), time(6, 20))))
    assert "|Day 2, 06:05|Day 3, 06:03|Shaft|" in text["Lathe 2"]


def test_a_card_follows_each_lot_and_says_what_is_under_way_at_the_start(words):
    card = dict(sheets_of(demand_result(), words))["Bush"]
    assert "|Pieces that must be under way at the start: 19 at step 2 (Mill).|" in card
    assert re.findall(r"\|(period before|cycle \d)\|(\d)\|", card) == [
        ("period before", "2"),
        *[(f"cycle {cycle}", step) for cycle in "12" for step in "12"],
        ("cycle 3", "1"),
    ]


def test_the_sheets_say_how_many_days_the_shift_makes_of_the_period(words):
    lathe = dict(sheets_of(demand_result(), words))["Lathe"]
    assert "|Working days, at 480 min of work a day: 2.5. " in lathe
    longer = Shift(time(6), time(16, 30), (Break(time(9), time(9, 30)),))
    assert "of work a day: 2. " in dict(sheets_of(demand_result(), words, shift=longer))["Lathe"]


def test_an_operator_with_tasks_has_standard_work_and_is_named_on_the_other_sheets(words):
    text = dict(sheets_of(tended_result(), words, clock_times=False))
    assert [title for title in text if ":" in title] == ["Standard work: Ann"]
    assert "|2|Load Hub on Lathe|6|8|30|3|" in text["Standard work: Ann"]
    assert "|Bench, by Ann|" in text["Hub"]
    assert "|0|38|44|Ann|Hub|Bench|" in text["Lathe"]
    assert "|Busiest, at 88%|Lathe|" in text["Schedule"]


def test_a_carrier_has_a_time_way_diagram(words):
    text = dict(sheets_of(hoist_result(), words, shift=Shift(time(6), time(6, 5))))
    assert "|In|Bath|Rack, 40 s|Out|" in text["Time-way diagram: Hoist"]
    assert "|06:00:00|06:00:00|Hoist (carry)|Rack|" in text["In"]
    with pytest.raises(InputError, match="No sheet"):
        sheets_of(tended_result(), words, sheets={Sheet.TIME_WAY})


@pytest.mark.parametrize(
    ("made", "count"), [(floor_result, 0), (tended_result, 1), (hoist_result, 2)]
)
def test_the_set_up_offers_only_the_operators_sheets_that_the_plan_has(made, count):
    form = SetupForm(PageSetup(), Kind.SHOP, made().plan)
    shown = [box.text() for box in form.findChildren(QCheckBox) if not box.isHidden()]
    assert sum(text.endswith(("operator", "carrier")) for text in shown) == count
    assert form.setup() == PageSetup()
