"""Export, timetables and `taktplan convert`."""

from dataclasses import replace
from fractions import Fraction
from functools import reduce

import pytest
from hypothesis import given, settings
from python_calamine import load_workbook

from taktplan.cli import main
from taktplan.files import export_plan, import_changeovers, read_project, save_project
from taktplan.model import (
    Goal,
    InputError,
    Options,
    Project,
    Resource,
    Result,
    SavedSchedule,
    Status,
)
from taktplan.reports.timetables import timetables
from tests.core.files.samples import parts_of, xlsx
from tests.core.files.strategies import plans, table_names
from tests.plans import plan_of, timetable

# Both laps take 6. With starts 0 and 3, A has x from 0 to 2 and B from 8 to 9, that is 2 to 3.
LOOPS = replace(plan_of(A=[("x", 2), ("a", 4)], B=[("b", 5), ("x", 1)]), name="out", unit="s")


def sheets_of(path):
    with load_workbook(path) as book:
        return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def convert(*arguments):
    return main(["convert", *map(str, arguments)])


def project_file(folder, starts, plan=LOOPS):
    saved = SavedSchedule(LOOPS, Options(Goal.NO_WAIT), timetable(LOOPS, starts))
    save_project(Project(plan, saved.options, (saved,)), folder / "plan.takt")
    return folder / "plan.takt"


@settings(max_examples=40)
@given(plan=plans(table_names))
def test_an_export_imports_as_the_same_plan(tmp_path_factory, plan):
    folder = tmp_path_factory.mktemp("export")
    for name, mark in ("a.xlsx", "."), ("b.csv", "."), ("c.csv", ","):
        routes, *changeovers = export_plan(plan, folder / name, decimal_mark=mark)
        assert reduce(import_changeovers, changeovers, read_project(routes).plan) == plan


def test_a_machine_called_total_comes_back(tmp_path):
    plan = plan_of(Hub=[("Saw", 1), ("Total", 1)])
    (path,) = export_plan(plan, tmp_path / "out.csv")
    assert read_project(path).plan.routes == plan.routes


def test_a_plain_plan_makes_a_plain_file_that_excel_reads_rightly(tmp_path):
    plan = plan_of(Wałek=[("=1+1", "1.5"), ("-x", Fraction(1, 3))])
    export_plan(plan, tmp_path / "out.csv", decimal_mark=",")
    assert (tmp_path / "out.csv").read_bytes().decode() == (
        "\ufeffroute;resource;time\r\nWałek;'=1+1;1,5\r\nWałek;'-x;0 1/3\r\n"
    )


def test_in_a_workbook_names_are_text_and_times_are_numbers(tmp_path):
    export_plan(plan_of(**{"007": [("=1+1", "1.5"), ("Oven <A>", 2)]}), tmp_path / "out.xlsx")
    rows = sheets_of(tmp_path / "out.xlsx")["Routes"]
    assert rows[1:] == [["007", "=1+1", 1.5], ["007", "Oven <A>", 2]]
    assert b"<f>" not in parts_of((tmp_path / "out.xlsx").read_bytes())["xl/worksheets/sheet1.xml"]


@pytest.mark.parametrize(
    ("plan", "cause"),
    [
        (plan_of(A=[("x", 1), ("X", 1)]), 'cannot tell "x" from "X"'),
        (plan_of(A=[("x", 1)], B=[]), "a step in each"),
        (plan_of(**{"A": [("x", 1)], "-": [("y", 1)]}), 'would not read "-" as a name'),
        (plan_of(A=[("x", 1), ("ditto", 1)]), 'would not read "ditto" as a name'),
        (plan_of(A=[("#N/A", 1)]), 'would not read "#N/A" as a name'),
    ],
)
def test_a_plan_that_would_come_back_changed_is_refused(tmp_path, plan, cause):
    with pytest.raises(InputError, match=cause):
        export_plan(plan, tmp_path / "out.csv")


def test_convert_writes_the_plan_and_both_timetables(tmp_path):
    assert convert(project_file(tmp_path, [0, 3]), tmp_path / "out.xlsx") == 0
    sheets = sheets_of(tmp_path / "out.xlsx")
    assert sheets["By route"][-1] == ["B", 2, "x", 8, 9, 6]
    assert sheets["By resource"][:3] == [
        ["resource", "route", "step", "from [s]", "to [s]", "repeats every [s]"],
        ["x", "A", 1, 0, 2, 6],
        ["x", "B", 2, 2, 3, 6],
    ]
    assert read_project(tmp_path / "out.xlsx").plan == LOOPS


def test_as_csv_the_timetables_go_beside_the_plan(tmp_path, capsys):
    assert convert(project_file(tmp_path, [0, 3]), tmp_path / "out.csv", "--semicolons") == 0
    assert "x;B;2;2;3;6" in (tmp_path / "out-by-resource.csv").read_text("utf-8-sig")
    assert "out-by-route.csv" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("starts", "plan"),
    [([0, 1], LOOPS), ([0, 3], replace(LOOPS, resources=(Resource("x", gap=1),)))],
    ids=["vehicles meet", "plan has changed"],
)
def test_only_a_checked_schedule_is_exported(tmp_path, capsys, starts, plan):
    assert convert(project_file(tmp_path, starts, plan), tmp_path / "out.xlsx") == 0
    assert list(sheets_of(tmp_path / "out.xlsx")) == ["Routes"]
    assert "left out" in capsys.readouterr().err


def test_there_is_no_timetable_without_a_schedule():
    with pytest.raises(InputError, match="Solve the plan first"):
        timetables(Result(LOOPS, Options(Goal.NO_WAIT), Status.INFEASIBLE))


def test_the_command_line_settles_the_table_and_sets_the_plan(tmp_path, capsys):
    source, output = tmp_path / "in.xlsx", tmp_path / "out.takt"
    source.write_bytes(
        xlsx(Old=[["x"]], New=[["route", "resource", "Ist", "Wer"], ["A", "a=b", "1.200", "Jo"]])
    )
    reading = "--sheet New --column time=Ist --decimal comma --unit s"
    setting = "--time-step 5 --round-cycle 1:00 --allow-exchanges --gap A=B=2"
    assert convert(source, output, *reading.split(), *setting.split()) == 0
    assert read_project(output).plan == replace(
        plan_of(A=[("a=b", 1200)]),
        name="in",
        unit="s",
        time_step=5,
        round_cycle=60,
        allow_exchanges=True,
        resources=(Resource("a=b", gap=2),),
    )
    assert 'left out: column D ("Wer")' in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("in.csv", "the file being read"),
        ("out.pdf", "must end in .takt, .xlsx or .csv"),
        ("out.takt --gap y=1", 'no step uses a resource "y"'),
        ("out.xlsx --semicolons", "is for a .csv file"),
        ("out.takt --gap 1", "a resource and a time"),
        ("out.takt --time-step soon", '--time-step: "soon" is not a number'),
        ("out.takt --column colour=B", 'No column holds a "colour"'),
    ],
)
def test_a_bad_request_writes_nothing(tmp_path, monkeypatch, capsys, arguments, cause):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.csv").write_bytes(b"route,resource,time\nA,x,1\n")
    assert convert("in.csv", *arguments.split()) == 2
    assert cause in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["in.csv"]
