"""Operators and places in results, projects and edits, and what is refused as input."""

from dataclasses import replace
from fractions import Fraction

import pytest

from taktplan.cli import main
from taktplan.files import read_project, save_project
from taktplan.model import (
    Alternative,
    Changeover,
    Code,
    Finding,
    Goal,
    InputError,
    Options,
    Plan,
    Project,
    Resource,
    Result,
    Route,
    Status,
    Step,
    Unit,
    Walk,
)
from taktplan.model.editing import edits
from taktplan.model.times import Notation
from taktplan.reports.as_json import result_json
from taktplan.reports.as_text import result_text
from taktplan.reports.wording.formatting import hours_text
from taktplan.reports.wording.sentences import sentence, verdict
from taktplan.solve import solve, verify, verify_starts
from taktplan.solve.after_edit import result_after_edit
from tests.tended_cell import ANY_PALLETS, TENDED, cell_schedule, tended_schedule

DEMAND = Options(Goal.MEET_DEMAND, time_limit=2)
WALKING = replace(TENDED, walks=[Walk("Lathe", "Bench", 1, operator="Ann")])


def test_json_and_text_tell_how_operators_spend_a_cycle():
    result = verify(TENDED, tended_schedule(), ANY_PALLETS)
    data = result_json(result)
    assert data["operators"] == [
        {"name": "Ann", "work": "7", "walking": "2", "waiting": "4"},
        {"name": "Bob", "work": "0", "walking": "0", "waiting": "13"},
    ]
    assert [(m["name"], m["load"]) for m in data["machines"]] == [("Lathe", "13"), ("Bench", "4")]
    lathe = data["routes"][0]["steps"][0]
    assert (lathe["time"], lathe["leaves"]) == ("10", "13")
    assert lathe["tasks"][1] == {"kind": "unload", "operator": "Ann", "start": "12", "time": "1"}
    assert result_text(result).splitlines()[-2].split() == ["Ann", "7", "2", "4"]
    assert "People" not in verdict(result)


def test_utilisation_counts_every_place():
    plan = Plan([Route("A", [Step("Oven", 5)])], resources=[Resource("Oven", places=3)])
    result = verify(plan, cell_schedule(plan, 2, [[0]]), ANY_PALLETS)
    (oven,) = result_json(result)["machines"]
    assert (oven["places"], oven["load"], oven["utilisation"]) == (3, "5", "5/6")


def test_the_verdict_says_when_people_are_the_limit():
    steps = [Step(machine, 2, operators=["Ann"]) for machine in "XY"]
    plan = Plan([Route("A", steps, demand=1)], working_time=5, period="week", walk_time="1/2")
    schedule = cell_schedule(
        plan, 5, [[0, ("attend", "Ann", 0, 2)], ["5/2", ("attend", "Ann", "5/2", 2)]]
    )
    result = verify(plan, schedule, DEMAND)
    assert verdict(result) == (
        "Demand is met with no time to spare on Ann. Every part is made 1 time a week, with 1 "
        "pallet. People, not machines, are the limit. They attend every step from start to end: "
        "where a machine runs alone, enter load and unload times."
    )
    assert "Ann, with 5 of work and walking in each cycle" in result_text(result)
    assert "People, not machines" in verdict(verify(plan, schedule, ANY_PALLETS))
    unmet = Finding(Code.DEMAND_NOT_MET, resources=("Ann",), figures={"missing": Fraction(3)})
    assert verdict(Result(TENDED, DEMAND, Status.INFEASIBLE, findings=[unmet])) == (
        "Demand cannot be met: Ann would need 3 more. People, not machines, are the limit."
    )


def test_an_unmet_demand_has_a_figure_for_each_machine_and_suggests_more_lots():
    steps = Step("Saw", 7), Step("Mill", 9, alternatives=[Alternative("Mill 2", 10)])
    plan = Plan([Route("Hub", steps, demand=90)], unit="min", working_time=600, period="day")
    result = solve(plan, DEMAND)
    assert verdict(result).startswith("Demand cannot be met: Mill")
    assert verdict(result).endswith(" h more a day and Saw 0.5 h.")
    assert "Make Hub in more lots" in result_text(result)
    several = replace(plan, routes=[replace(plan.routes[0], quantity=2)])
    assert "more lots" not in result_text(solve(several, DEMAND))


def test_hours_have_one_precision_and_one_unit():
    notation = Notation(Unit.MINUTES)
    minutes = Fraction("448.8"), Fraction(350), Fraction(30)
    assert [hours_text(time, notation) for time in minutes] == ["7.48 h", "~5.83 h", "30 min"]
    assert hours_text(Fraction(30), notation, beside=Fraction(90)) == "0.5 h"


def test_the_bottleneck_says_that_set_ups_count():
    plan = Plan([Route(name, [Step("M", 1, setup=2)]) for name in "AB"])
    result = verify(plan, cell_schedule(plan, 6, [[0]], [[3]]), ANY_PALLETS)
    assert "The bottleneck is M, with 6 of work and set-ups in each cycle." in result_text(result)


def test_a_project_keeps_everything_and_takes_settings_from_the_command_line(tmp_path):
    plan = replace(WALKING, name="Cell", resources=[Resource("Bench", places=2)])
    project = Project(plan).with_result(verify(plan, tended_schedule(), ANY_PALLETS))
    save_project(project, path := tmp_path / "cell.takt")
    assert read_project(path) == project
    assert '"version": 3' in path.read_text("utf-8")
    other = tmp_path / "other.takt"
    assert main(["convert", str(path), str(other), "--walk-time", "4", "--period", "month"]) == 0
    assert read_project(other).plan == replace(plan, walk_time=4, period="month")


def solved(*steps, goal=Goal.BATCH_CYCLE, **settings):
    return solve(Plan([Route("A", steps)], **settings), Options(goal))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Step("Rack", 0, setup=2), '"Rack" takes no time.*lot time'),
        (lambda: Step("M", 2, min=0), "min must be more than 0"),
        (lambda: Step("M", 1, operators="Ann"), "must be a list"),
        (lambda: Resource("Oven", places=0), "number of places"),
        (lambda: solved(Step("M", 1, operators=["M"])), '"M" is both an operator and a machine'),
        (lambda: solved(Step("M", 1, carriers=["R"])), '"A", step 1: a carrier needs a next step'),
        (lambda: solved(Step("M", 0), goal=Goal.NO_WAIT), '"A", step 1: a loop\'s steps take time'),
        (lambda: solved(Step("Mill", 1), walks=[Walk("Mill", "Mil", 1)]), 'unknown place.*"Mil"'),
        (lambda: replace(TENDED, walks=[Walk("Lathe", "Bench", 1)] * 2), "given twice"),
        (
            lambda: Plan(
                [],
                resources=[Resource("Oven", places=2)],
                changeovers=[Changeover("A", "B", 1, resource="Oven")],
            ),
            '"Oven" has several places',
        ),
        (lambda: edits.add_rack(TENDED, "Hub", 1, 2), "between two steps"),
    ],
)
def test_bad_input_is_refused_with_its_place(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_loops_say_what_they_ignore():
    plan = replace(TENDED, resources=[Resource("Bench", places=2)])
    findings = verify_starts(plan, [0], Options(Goal.NO_WAIT)).findings
    (ignored,) = (each for each in findings if each.code is Code.SHOP_SETTINGS_IGNORED)
    assert sentence(ignored, plan).endswith("operators, load and unload times and walks.")


def test_a_result_follows_new_names_but_not_new_rules():
    result = verify(WALKING, tended_schedule(), ANY_PALLETS)
    plan = edits.rename_resources(
        edits.rename_operators(WALKING, {"Ann": "Eve"}), {"Bench": "Desk"}
    )
    assert plan.walks == (Walk("Lathe", "Desk", 1, operator="Eve"),)
    assert "Eve" in result_after_edit(result, replace(plan, period="day")).schedule.holds
    for other in (
        replace(plan, walks=[Walk("Lathe", "Desk", 0, operator="Eve")]),
        edits.set_places(plan, "Desk", 2),
        edits.first_operators(plan, 1),
    ):
        assert result_after_edit(result, other) is None


def test_edits_keep_walks_and_places_right():
    plan = edits.set_gap(edits.set_places(WALKING, "Bench", 2), "Bench", Fraction(1))
    assert edits.set_gap(plan, "Bench", Fraction(0)).places_of("Bench") == 2
    merged = edits.rename_resources(plan, {"Bench": "Lathe"})
    assert (merged.walks, merged.places_of("Lathe")) == ((), 2)
    assert edits.remove_routes(edits.duplicate_route(plan, "Hub"), ["Hub"]).walks == plan.walks
    assert edits.remove_steps(plan, "Hub", [1]).walks == ()
    off = edits.replace_route(plan, "Hub", replace(plan.routes[0], enabled=False))
    assert (off.walks, off.active.walks) == (plan.walks, ())


def test_the_first_operators_must_leave_someone_for_each_task():
    assert edits.first_operators(TENDED, 1).operator_names == ("Ann",)
    plan = Plan([Route("A", [Step("X", 1, operators=["Ann"]), Step("Y", 1, operators=["Bob"])])])
    assert edits.first_operators(plan, 1) is None


def test_a_rack_stands_at_its_machine_and_the_carry_follows_it():
    plan = Plan(
        [Route("A", [Step("X", 1, transport=2, carriers=["R"]), Step("Y", 1)])],
        walks=[Walk("Y", "X", 3)],
        walk_time=9,
    )
    racked = edits.add_rack(plan, "A", 0, 3)
    assert racked.routes[0].steps[:2] == (
        Step("X", 1, no_buffer=True),
        Step("Rack after X", 0, no_buffer=True, transport=2, carriers=["R"]),
    )
    assert racked.places_of("Rack after X") == 3
    assert [racked.walk("R", "Rack after X", there) for there in "XY"] == [0, 3]


@pytest.mark.parametrize(
    ("title", "period"),
    [
        ("Demand per week", "week"),
        ("Wochenbedarf", "week"),
        ("Tagesbedarf", "day"),
        ("Demand [pcs/month]", "month"),
        ("Jahresbedarf", None),
        ("Demand", None),
    ],
)
def test_the_heading_of_a_demand_names_its_period(tmp_path, title, period):
    (path := tmp_path / "parts.csv").write_text(f"route,resource,time,{title}\nHub,Mill,2,40\n")
    plan = read_project(path).plan
    assert (plan.routes[0].demand, plan.period) == (40, period)
    assert main(["convert", str(path), str(copy := tmp_path / "copy.csv")]) == 0
    assert read_project(copy).plan.period == period
