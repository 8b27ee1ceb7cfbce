"""Other machines, transport, bans on buffers and waiting, and families in a route table."""

from fractions import Fraction

import pytest

from taktplan.files.sheets.time_cells import parse_time
from taktplan.files.tables.alternative_cells import alternatives_text, split_alternatives
from taktplan.model import Alternative, Step, Unit
from tests.core.files.strategies import AWKWARD
from tests.plans import plan_of

OWN = Step("Mill", 5, max=6)


def alternatives_in(text):
    return tuple(
        written.alternative(OWN, lambda time: parse_time(time, Unit.MINUTES))
        for written in split_alternatives(text)
    )


@pytest.mark.parametrize(
    "text", ["M2: 1:30 (1..2); M3", "M2 = 1,5 (60 s - 2), M3", '"M2":90 s (1..2)\nM3;']
)
def test_a_cell_names_machines_with_their_own_time_or_the_steps(text):
    assert alternatives_in(text) == (
        Alternative("M2", "1.5", min=1, max=2),
        Alternative("M3", 5, max=6),
    )


def test_a_cell_holds_any_name_and_time():
    names = [*AWKWARD, " a ", "a\nb", '"', "a (b)", "(1"]
    others = tuple(Alternative(name, "1.125", min=Fraction(1, 3)) for name in names)
    assert alternatives_in(alternatives_text(others)) == others


@pytest.mark.parametrize(("sign", "cell"), [(",", "M2: 1,5"), (";", "M2: 14; M3: 15")])
def test_unquoted_machines_are_not_cut_short(refusal, sign, cell):
    table = "part,machine,time,other machines\nA,M1,5,".replace(",", sign) + cell
    assert "row 2, column D: the row has more cells" in refusal(table)


def test_no_machine_is_made_up_unnoticed(read, notes):
    plan = read("part,machine,time,other machines\nA,M1,5,M2\nA,M2,5,None\nB,M1,5,M2 14")
    assert plan.machine_names == ("M1", "M2", "M2 14")
    assert 'row 4, column D: "M2 14" stands only under "other machines"' in notes[-1]


def test_floor_rules_go_by_the_planners_headings_and_the_tables_unit(read):
    plan = read(
        "Part;Machine;Time [min];Alternatives;Cooling [s];Blocking;No-wait;Part family\n"
        'Gear;Mill;2;"mill\nMill 2 (2,5)";30;x;;Steel\n'
        "Gear;Oven;3;-;-;no;ja;steel\n"
    )
    other = Alternative("Mill 2", "2.5")
    assert plan.routes[0].family == "Steel"
    assert plan.routes[0].steps == (
        Step("Mill", 2, alternatives=[other], transport="0.5", no_buffer=True),
        Step("Oven", 3, no_wait=True),
    )


@pytest.mark.parametrize(
    ("title", "first", "second"),
    [
        ("transport", "forklift", "2"),
        ("transport [m]", "20", "35"),
        ("transport no.", "1", "2"),
        ("family", "turned", "milled"),
        ("blocking", "fixture 7", "rarely"),
        ("alternative", "ask Bob", "buy in"),
    ],
)
def test_remarks_under_such_a_heading_are_still_left_out(read, notes, title, first, second):
    plan = read(f"route,resource,time,{title}\nA,x,1,{first}\nA,y,2,{second}\n")
    assert plan.routes == plan_of(A=[("x", 1), ("y", 2)]).routes
    assert f'left out: column D ("{title}")' in notes[-1]


def test_a_row_of_units_may_repeat_the_headings(read):
    plan = read("route,resource,time [min],transport [s]\n,,min,s\nA,x,1,30\n")
    assert plan.routes[0].steps == (Step("x", 1, transport="0.5"),)


def test_a_column_of_steps_may_be_called_cooling(read):
    plan = read("Part,Casting,Cooling time\nA,x (1),y (2)\n")
    assert plan.routes == plan_of(A=[("x", 1), ("y", 2)]).routes


@pytest.mark.parametrize(
    ("title", "cell", "message"),
    [
        ("transport", "-2", "cannot be negative"),
        ("transport time", "l2", "is not a number"),
        ("no buffer", "maybe", "Write yes or no"),
        ("other machines", "y: -1", "cannot be negative"),
        ("other machines", "y: 0", "but none on"),
        ("other machines", "x: 2", 'names the machine "x" twice'),
        ("other machines", "y (2) z", "is not a machine with its time"),
    ],
)
def test_a_wrong_rule_is_named_by_its_cell(refusal, title, cell, message):
    said = refusal(f"route,resource,time,{title}\nA,x,1,{cell}\n")
    assert said.startswith("routes.csv, row 2, column D: ")
    assert message in said
