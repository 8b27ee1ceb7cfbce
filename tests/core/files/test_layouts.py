"""One plan, written in every layout, is read back the same."""

import random

import pytest
import xlsxwriter

from taktplan.files import ReadOptions, read_project
from taktplan.model import InputError


def read(path, text=None, **options):
    if text is not None:
        path.write_text(text, "utf-8")
    plan = read_project(path, ReadOptions(**options)).plan
    return {route.name: [(s.resource, s.time) for s in route.steps] for route in plan.routes}


def lines(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize("seed", range(8))
def test_every_layout_gives_the_same_plan(seed, tmp_path):
    rng, path = random.Random(seed), tmp_path / "plan.txt"
    numbers = range(1, rng.randint(3, 6))
    times = {f"J{job}": [rng.randint(1, 99) for _ in numbers] for job in range(1, 4)}
    plan = {job: [(f"M{n}", own[n - 1]) for n in numbers] for job, own in times.items()}
    time_rows = [[job, *own] for job, own in times.items()]
    route, machine, time = rng.choice([("part", "machine", "time"), ("Teil", "Maschine", "Zeit")])

    assert read(path, lines([[route, *(f"M{n}" for n in numbers)], *time_rows])) == plan
    heading = [route, *(f"{word} {n}" for n in numbers for word in (machine, time))]
    pairs = [[job, *(cell for step in steps for cell in step)] for job, steps in plan.items()]
    assert read(path, lines([heading, *pairs], ";")) == plan
    matrices = [[3, len(numbers), 1, 1], ["Times"], *times.values(), ["Machines"], *[numbers] * 3]
    taillard = "jobs, machines, seeds\n" + lines(matrices, " ")
    assert read(path, taillard) == read(path, taillard * 3, sheet="2") == plan
    with xlsxwriter.Workbook(tmp_path / "plan.xlsx") as book:
        for name, rows in (time, time_rows), (machine, [[job, *numbers] for job in times]):
            sheet = book.add_worksheet(name)
            for number, row in enumerate([["", *(f"O{n}" for n in numbers)], *rows]):
                sheet.write_row(number, 0, row)
    assert read(tmp_path / "plan.xlsx") == plan


def test_a_problem_in_a_wide_table_names_the_users_cell(tmp_path):
    with pytest.raises(InputError, match=r"cell C3: .*soon"):
        read(tmp_path / "plan.csv", "part,Saw,Drill\nHub,2,3\nPin,1,soon\n")


def test_a_wide_table_keeps_units_and_quantities(tmp_path):
    (path := tmp_path / "plan.csv").write_text("part,quantity,Saw (min),Drill (s)\nHub,2,2,30\n")
    plan = read_project(path).plan
    saw, drill = plan.routes[0].steps
    assert (plan.routes[0].quantity, saw.resource, saw.time / drill.time) == (2, "Saw", 4)


def test_totals_of_a_wide_table_are_no_parts_or_machines(tmp_path):
    text = "part,Saw,Drill,Total\nHub,2,3,5\nPin,1,,1\nTotal,3,3,6\n"
    assert read(tmp_path / "p.csv", text) == {
        "Hub": [("Saw", 2), ("Drill", 3)],
        "Pin": [("Saw", 1)],
    }


def test_a_wide_table_has_demands_and_lot_sizes_but_may_have_a_machine_called_cooling(tmp_path):
    (path := tmp_path / "plan.csv").write_text("part,demand,lot size,Saw,Cooling\nHub,90,30,2,5\n")
    (route,) = read_project(path).plan.routes
    assert (route.demand, route.lot_size) == (90, 30)
    assert [step.resource for step in route.steps] == ["Saw", "Cooling"]


def test_instances_are_found_after_a_long_preface(tmp_path):
    text = "A reference.\n" * 1000 + "instance a\n1 1\n0 4\ninstance b\n1 1\n0 7\n"
    assert read(tmp_path / "all.txt", text, sheet="b") == {"J1": [("M0", 7)]}
