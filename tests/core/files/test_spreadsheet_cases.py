"""Small files with the troubles that real spreadsheets have, each with its right result."""

import pytest

from taktplan.files import ReadOptions, read_project
from taktplan.model import Goal, InputError, Options
from taktplan.solve import solve
from tests.core.files.samples import DATA

FOLDER = DATA / "spreadsheets"
HUB = "Hub: Saw 2, Drill 3"
HUB_AND_PIN = f"{HUB}; Pin: Saw 1, Lathe 2"
WITH_OLD = "Hub: Saw 2, Old drill 9, Drill 3"


def written(step):
    others = "".join(f" or {other.resource} {other.time}" for other in step.alternatives)
    rules = (f" {rule} {time}" for rule in ("setup", "transport") if (time := getattr(step, rule)))
    return f"{step.resource} {step.time}{others}{''.join(rules)}"


def outcome(name, options):
    """The plan on one line, or None if it is refused, and what the planner is told."""
    told = []
    try:
        plan = read_project(FOLDER / name, ReadOptions(**options), tell=told.append).plan
    except InputError as error:
        return None, str(error)
    routes = (f"{route.name}: {', '.join(map(written, route.steps))}" for route in plan.routes)
    return "; ".join(routes) + (f" [{plan.unit}]" if plan.unit else ""), "\n".join(told)


CASES = [
    ("part-by-machine.csv", {}, HUB_AND_PIN, "from left to right"),
    (
        "part-by-machine-units.csv",
        {},
        "Hub: Saw 120, Drill (old) 30; Pin: Saw 60, Lathe 120 [s]",
        "from left to right",
    ),
    ("numbered-units.csv", {}, f"{HUB_AND_PIN} [min]", "each group of numbered columns"),
    ("two-matrices.txt", {}, "J1: M1 5, M2 7, M3 2; J2: M3 3, M1 4, M2 6", ""),
    ("two-sheets.xlsx", {}, "J1: M1 5, M2 7; J2: M2 3, M1 4", '"Machines Sequence"'),
    ("several-instances.txt", {}, None, 'holds 2 instances: "one", "two"'),
    ("several-instances.txt", {"sheet": "two"}, "J1: M0 5, M1 1; J2: M1 2, M0 2", ""),
    ("error-step.xlsx", {}, None, "row 3, column B: this cell shows the error #N/A"),
    ("error-quantity.xlsx", {}, None, "row 2, column D: this cell shows the error #N/A"),
    ("formula-no-value.xlsx", {}, None, "row 2, column D: this formula has no value"),
    ("total-in-machine-column.csv", {}, HUB_AND_PIN, "row 4: this row is taken for a total"),
    ("hidden-row.xlsx", {}, f"{WITH_OLD}; Pin: Saw 1 [min]", "warning: row 3 is hidden"),
    ("hidden-row.xlsx", {"hidden_rows": False}, f"{HUB}; Pin: Saw 1 [min]", "hidden and left out"),
    ("struck-out.xlsx", {}, f"{WITH_OLD} [min]", "warning: row 3 is struck out"),
    ("struck-out.xlsx", {"struck_rows": False}, f"{HUB} [min]", "struck out and left out"),
    ("merged-step.xlsx", {}, f"{HUB} [min]", "row 3: this row has no step"),
    ("unit-in-format.xlsx", {}, "Hub: Saw 3/4, Drill 3 [min]", ""),
    ("zeros-in-format.xlsx", {}, "00047: 0010 2; 00048: 0020 3 [min]", ""),
    ("typed-clock-mixed.xlsx", {}, "Hub: Saw 90, Drill 3/4 [min]", '"1:30:00" are read as hours'),
    ("step-1.11.csv", {}, f"{HUB}, Wash 1, Pack 1", "1.11 after 1.9"),
    ("operation-seq.csv", {}, HUB, ""),
    ("alternative-rows.csv", {}, "Hub: Saw 1 2 or Saw 2 3, Drill 3", "its other machine"),
    ("uom.csv", {}, "Hub: Saw 45, Drill 180, Oven 3600 [s]", ""),
    ("min-per-piece.csv", {}, f"{HUB} [min]", ""),
    ("milliseconds.csv", {}, "A: Gate 3/2, Hall 3 [s]", ""),
    ("base-quantity.csv", {}, "Nabe: Säge 5/2 setup 20, Bohrer 3 setup 15 [min]", "the pieces"),
    ("erp-headings.csv", {}, "Hub: Saw 1/5 setup 1, Drill 3/10 setup 1/2 [h]", "as the set-up"),
    ("dash-part.csv", {}, HUB_AND_PIN, "continues the route above"),
    (
        "two-machines-in-cell.csv",
        {},
        "Hub: Saw 1, Saw 2 2, Drill 3; Pin: Saw 1 1; Cap: Saw 2 1",
        'under "other machines"',
    ),
    ("location-beside-resources.xlsx", {}, None, "Which column holds the resource?"),
    (
        "formula-times.xlsx",
        {},
        "Blue: Store 10/3, Hall A 20/3; Red: Store 5/3, Hall B 25/3 [min]",
        "is read as 10/3",
    ),
    ("password.ods", {}, None, "has a password"),
    ("zero-time.csv", {}, "Hub: Saw 2, Inspection 0, Drill 3", "loops leave it out"),
    ("zero-time.txt", {}, "J1: M0 3, M1 2; J2: M1 4, M0 0", ""),
    ("26-hours.ods", {}, "Hub: Oven 1560, Saw 3/2 [min]", '"26:00:00" are read as hours'),
    ("1h-30m.csv", {}, "Hub: Saw 5400, Drill 130 [s]", ""),
    ("dash-in-units-row.csv", {}, "Hub: Saw 2 transport 1, Drill 3 transport 2 [min]", ""),
    ("cyrillic.csv", {"encoding": "windows-1251"}, "Вал: Токарный 2; Втулка: Фрезерный 3", ""),
    ("cyrillic.csv", {}, "Âàë: Òîêàðíûé 2; Âòóëêà: Ôðåçåðíûé 3", "code page"),
    ("empty.takt", {}, None, "the project is empty"),
]


@pytest.mark.parametrize(("name", "options", "plan", "words"), CASES, ids=[c[0] for c in CASES])
def test_a_troubled_file_has_its_right_result(name, options, plan, words):
    read, told = outcome(name, options)
    assert read == plan
    assert words in told if words else not told


def test_computed_times_solve_as_loops():
    plan = read_project(FOLDER / "formula-times.xlsx").plan
    schedule = solve(plan, Options(Goal.NO_WAIT)).schedule
    assert [route.cycle_time for route in schedule.routes] == [10, 10]
