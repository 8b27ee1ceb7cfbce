"""Operators, places, walks and steps of no time in tables."""

from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from taktplan.cli import main
from taktplan.files import ReadOptions, export_plan, import_changeovers, import_walks, read_project
from taktplan.model import Alternative, InputError, Plan, Resource, Route, Step, Walk
from tests.core.files.strategies import table_names

CELLS = Path(__file__).parents[3] / "data" / "cells"
HUB = "part,machine,time [s]"
TENDED = f"{HUB},operator\nHub,Saw,1,A\nHub,Mill,2,S\nHub,Drill,3,"


def cells(text):
    return [line.split(",") for line in text.splitlines()]


def workbook(path, **sheets):
    with xlsxwriter.Workbook(path) as book:
        for name, text in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(cells(text)):
                sheet.write_row(number, 0, row)
    return path


@pytest.fixture
def walks(read, notes, tmp_path):
    def walks(text):
        (tmp_path / "w.csv").write_text(text, "utf-8")
        return import_walks(read(TENDED), tmp_path / "w.csv", tell=notes.append).walks

    return walks


@pytest.mark.parametrize(
    "headings",
    [
        "operator,load time,unload time,setter,carrier,places,walk time",
        "Operator name,Load (s),Unload (s),Set-up by,Hoist,No. of places,Walking time [s]",
        "Bediener,Beladezeit,Entladezeit,Einrichter,Transporteur,Plätze,Wegzeit in s",
        "Pracownik,Czas załadunku,Czas rozładunku,Ustawiacz,Suwnica,Liczba miejsc,Czas przejścia",
    ],
)
def test_the_columns_in_three_languages(read, headings):
    plan = read(f"{HUB},transport,{headings}\nHub,Oven,9,2,A; B,4,5,a,Hoist,3,1.5\nHub,Out,0")
    crew = {"operators": ("A", "B"), "setters": ("A",), "carriers": ("Hoist",)}
    oven = Step("Oven", 9, transport=2, load_time=4, unload_time=5, **crew)
    assert plan.routes[0].steps == (oven, Step("Out", 0))
    assert (plan.places_of("Oven"), plan.walk_time) == (3, Fraction(3, 2))


@pytest.mark.parametrize(
    ("cell", "names"),
    [
        ("Anna, Ben", ("Anna", "Ben")),
        ("Anna / Ben", ("Anna", "Ben")),
        ("Anna oder Ben", ("Anna", "Ben")),
        ("Anna\nBen", ("Anna", "Ben")),
        ('"Nowak, Jan"', ("Nowak, Jan",)),
        ("robot 2;", ("robot 2",)),
        ("1; 2", ("1", "2")),
        ("none", ()),
    ],
)
def test_names_in_a_cell(read, cell, names):
    quoted = cell.replace('"', '""')
    plan = read(f'{HUB},operator\nHub,Saw,1,"{quoted}"\nHub,Mill,1,C\nHub,Drill,1,C')
    assert plan.routes[0].steps[0].operators == names


@pytest.mark.parametrize(
    ("title", "first", "second"),
    [
        ("Operator", "yes", "no"),
        ("Operator", "1", "2"),
        ("Operator", "OK", "tbd"),
        ("Operators", "0.5", "1"),
        ("Operator", "Mill", "Anna"),
        ("Setter", "call the tool room", "see sheet, page 2!"),
        ("Carrier", "DHL", "DHL"),
        ("Load", "80", "95"),
        ("Places", "hall 2", "yard"),
        ("Walk time", "2", "3"),
    ],
)
def test_a_column_of_remarks_is_left_out_with_a_note(read, notes, title, first, second):
    plan = read(f'{HUB},{title}\nHub,Saw,1,{first}\nHub,Mill,2,"{second}"')
    assert any(f'("{title}") is not read as' in note for note in notes)
    assert plan == read(f"{HUB}\nHub,Saw,1\nHub,Mill,2")


def test_numbers_are_names_if_chosen_or_beside_a_load_time(read):
    rows = "\nHub,Saw,1,1,4\nHub,Mill,2,2,4"
    assert read(f"{HUB},operator,load time{rows}").operator_names == ("1", "2")
    assert read(f"{HUB},who,kg{rows}", columns={"operator": "who"}).operator_names == ("1", "2")


@pytest.mark.parametrize(
    ("table", "place", "cause"),
    [
        ("transport,carrier\nHub,Saw,1,2,R\nHub,Mill,1,2,R", "row 3, column E", "last step"),
        ("step,transport,carrier\nHub,Saw,1,2,2,R\nHub,Mill,1,1,2,R", "row 2, column F", "last"),
        ("setup\nHub,Saw,1,2\nHub,Rack,0,2", "row 3, column D", "lot time"),
        ("places\nHub,Saw,1,0", "row 2, column D", "places"),
        ("load time\nHub,Saw,1,-2", "row 2, column D", "below zero"),
    ],
)
def test_a_mistake_is_named_by_its_cell(refusal, table, place, cause):
    (message,) = refusal(f"{HUB},{table}").splitlines()
    assert message.startswith(f"routes.csv, {place}:")
    assert cause in message


def test_a_resource_with_places_has_no_changeovers_of_its_own(read, tmp_path):
    plan = read(f"{HUB},places\nHub,Oven,9,3\nPin,Oven,9,")
    (tmp_path / "c.csv").write_text("machine,from,to,time\n,Hub,Pin,2\nOven,Pin,Hub,2")
    with pytest.raises(InputError, match=r"row 3, column A: .*several places"):
        import_changeovers(plan, tmp_path / "c.csv")


def test_a_walk_time_may_stand_above_the_table(read):
    assert read(f"Walk time,0.5,min\n\n{TENDED}").walk_time == 30


@pytest.mark.parametrize(
    ("text", "operator"),
    [
        ("operator,from,to,time\nA,Saw,Mill,2\nA,Mill,Drill,30", "A"),
        ("operator,from,to,time\neveryone,saw,mill,2\n,Mill,Drill,0.5 min", None),
        ("From machine,To machine,Walk time [s]\nSaw,Mill,2\nMill,Drill,30", None),
        ("Bediener;von;nach;Wegzeit\nS;Saw;Mill;2\nS;Mill;Drill;30", "S"),
        ("Skąd;Dokąd;Czas przejścia\nSaw;Mill;2\nMill;Drill;30", None),
        ("Walking times [s]\n,Saw,Mill,Drill\nSaw,0,2,\nMill,,x,30", None),
        ("operator,from,to,time\n,,,min\n,Saw,Mill,2 s\n,Mill,Drill,0.5\nTotal,,,9", None),
        ("from,to,distance [m],time\nSaw,Mill,3,2\nMill,Drill,40,30", None),
        ("from / to,Mill,Drill,Note\n,s,s,\nSaw,2,,checked\nMill,,30,", None),
        ("Operator A,Mill,Drill\nSaw,2,\nMill,-,30", "A"),
    ],
)
def test_walks_as_a_list_or_a_matrix(walks, text, operator):
    ways = ("Saw", "Mill", 2), ("Mill", "Drill", 30)
    assert walks(text) == tuple(Walk(*way, operator=operator) for way in ways)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to,time\nSaw,Mil,2", 'row 2, column B: the plan has no resource "Mil". Did you'),
        (",Mil,Drill\nSaw,2,3\nMil,,4", 'row 1, column B: the plan has no resource "Mil"'),
        ("operator,from,to,time\nZ,Saw,Mill,2", 'row 2, column A: the plan has no operator "Z"'),
        ("from,to,time\nSaw,Mill,2\nSaw,Mill,3", "row 3, column C: the walk from"),
        (",Saw,Mill,Drill\nSaw,0,1,2\nMil,1,0,1\nDrill,2,1,0", "row 3, column A: the plan has no"),
        ("Walking distance [m],Saw,Mill\nSaw,0,3", "row 1, column A: these are distances"),
        ("from,to,time\nSaw,Saw,2", "row 2, column C: there is no walk"),
    ],
)
def test_a_wrong_walk_is_named_by_its_cell(walks, text, message):
    with pytest.raises(InputError, match=message):
        walks(text)


def test_a_table_of_the_whole_floor_may_have_an_idle_machine(walks, notes):
    assert len(walks(",Mill,Drill,Press\nSaw,1,2,3\nMill,,1,2\nDrill,,,1")) == 3
    assert 'row 1, column D: no step uses "Press"' in notes[-1]


@pytest.mark.parametrize(
    ("routes", "sheet", "heading", "count"),
    [
        (TENDED, "Wegzeiten", "time", 1),
        (TENDED, "Sheet2", "walk time", 1),
        (TENDED, "Forklift", "time", 0),
        (f"{HUB}\nHub,Saw,1\nHub,Mill,2", "Travel", "time", 0),
    ],
)
def test_a_sheet_is_read_if_it_is_about_walks(tmp_path, routes, sheet, heading, count):
    path = workbook(tmp_path / "a.xlsx", Routes=routes, **{sheet: f"from,to,{heading}\nSaw,Mill,2"})
    plan = read_project(path).plan
    assert (len(plan.walks), plan.walk_time) == (count, 0)
    assert not read_project(path, ReadOptions(walks=False)).plan.walks


@settings(max_examples=40)
@given(st.lists(table_names | st.sampled_from(["1", "no", "a, b", "x or y", "-"]), min_size=1))
def test_an_export_reads_back_whole(tmp_path_factory, names):
    crew = tuple({"".join(name.lower().split()): name for name in names[:3]}.values())
    steps = (
        Step("The inlet", 0, carriers=crew[:1]),
        Step("The furnace", 5, load_time=1, unload_time="0.5", operators=crew, setters=crew[-1:]),
    )
    ways = [Walk("The inlet", "The furnace", "1.5", operator=who) for who in (None, *crew)]
    places = [Resource("The furnace", places=3)]
    plan = Plan([Route("Hub", steps)], name="p", resources=places, walks=ways, walk_time=2)
    folder = tmp_path_factory.mktemp("export")
    for name, mark in ("a.xlsx", "."), ("b.csv", "."), ("c.csv", ","):
        routes, *beside = export_plan(plan, folder / name, decimal_mark=mark)
        read = read_project(routes).plan
        assert (import_walks(read, *beside) if beside else read) == plan


def test_the_period_of_a_demand_reads_back(read, tmp_path):
    plan = read(f"Period: Week\n{HUB}\nHub,Saw,1")
    assert plan.period == "week"
    assert read_project(*export_plan(plan, tmp_path / "a.csv")).plan == plan


def test_places_that_no_row_can_hold_are_not_lost_in_an_export(tmp_path):
    plan = Plan([Route("Hub", [Step("Oven", 1, alternatives=[Alternative("Kiln", 1)])])])
    with pytest.raises(InputError, match='"Kiln" is used only in place of'):
        export_plan(replace(plan, resources=[Resource("Kiln", places=2)]), tmp_path / "a.xlsx")


def test_walks_on_the_command_line(tmp_path, capsys):
    table, out = str(CELLS / "robot-two-machines.csv"), str(tmp_path / "a.takt")
    assert main(["convert", table, out]) == 0
    assert "--walks" in capsys.readouterr().err
    assert main(["convert", table, out, "--walks", table.replace(".csv", "-walks.csv")]) == 0
    assert "--walks" not in capsys.readouterr().err
    assert read_project(out).plan.walk("Robot", "Mill", "In") == 6


@pytest.mark.parametrize("text", [f"{HUB}\nHub,Saw,2\nHub,Check,0", "1 2\n0 2 1 0\n"])
def test_a_shop_keeps_a_step_of_no_time_and_loops_leave_it_out(read, tmp_path, capsys, text):
    assert [step.time for step in read(text).routes[0].steps] == [2, 0]
    out = tmp_path / "a.takt"
    assert main(["solve", str(tmp_path / "routes.csv"), "--goal", "no-wait", "-o", str(out)]) == 0
    assert "Left out" in capsys.readouterr().err
    assert [step.time for step in read_project(out).plan.routes[0].steps] == [2]
