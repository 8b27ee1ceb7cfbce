import dataclasses
import json
from datetime import date, time
from fractions import Fraction
from pathlib import Path

import msgspec
import pytest
from hypothesis import given, settings

from taktplan import model
from taktplan.check import faults
from taktplan.files import read_project
from taktplan.files.project import records, to_records
from taktplan.files.project.project_file import parse_project, project_text
from taktplan.model import (
    Alternative,
    Changeover,
    Goal,
    Options,
    Plan,
    Position,
    Project,
    Release,
    Resource,
    Route,
    SavedSchedule,
    Schedule,
    ScheduledRoute,
    ScheduledStep,
    Status,
    Step,
    Task,
    Walk,
    Window,
)
from taktplan.model.document.page_setup import Break, PageSetup, Shift
from taktplan.model.floor import with_floor_times
from tests.core.files.samples import DATA
from tests.core.files.strategies import projects
from tests.plans import plan_of, timetable

SAMPLE = DATA / "projects" / "version-1.takt"


def sample_project():
    """What the sample of version 1 holds. Neither may ever change."""
    depot = Step("Depot", 4, min=3, max=6, window=Window(0, "1.5"))
    train = Route("Pociąg", (depot, Step("Aisle", 2)), start=0, cycle_time=6, vehicles=2)
    spare = Route("Spare", (Step("Aisle", Fraction(1, 3)),), quantity=3, enabled=False)
    plan = Plan(
        (train, spare),
        name="Hall 2",
        unit="min",
        time_step="0.5",
        resources=(Resource("Aisle", gap="0.5"),),
        round_cycle=2,
        allow_exchanges=True,
    )
    margin = Options(Goal.WIDEST_MARGIN, time_limit=2.5, threads=1, seed=7, move_limit=1000)
    claims = {"status": Status.OPTIMAL, "lower_bound": Fraction(0), "upper_bound": Fraction(1)}
    current = SavedSchedule(plan, margin, timetable(plan, [0]), seconds=0.25, **claims)
    older = plan_of(Gear=[("Lathe", 3)])
    shop = Options(Goal.FEWEST_PALLETS, pallets=2, cycle_time=3, times="max", method="exact")
    kept = SavedSchedule(older, shop, timetable(older, [0]), name="Last week")
    night = Shift(time(22), time(6), (Break(time(1, 45), time(2, 15)),))
    setup = PageSetup(
        paper="a3",
        orientation="portrait",
        sheets={"chart", "cards", "standard-work", "time-way"},
        pages_across=2,
        clock_times=False,
        at_home=False,
        in_full=True,
        shift=night,
    )
    positions = (Position("Depot", -40, 12.5),)
    return Project(plan, margin, (current, kept), positions=positions, page_setup=setup)


def floor_project():
    """What the sample of version 2 holds. Neither may ever change."""
    mill = Step("Mill", 2, alternatives=[Alternative("Mill 2", 3, max=4)], no_buffer=True)
    gear = Route("Gear", (mill, Step("Oven", 1, transport="0.5")), family="Steel")
    cover = Route("Cover", (Step("Mill", 1, no_wait=True), Step("Oven", 1)))
    changeovers = Changeover("Steel", "Cover", 1, resource="Mill"), Changeover("Cover", "Gear", 2)
    plan = Plan((gear, cover), name="Cell 4", unit="min", changeovers=changeovers)
    pieces = tuple(
        model.ScheduledRoute(
            route.name,
            route.name,
            Fraction(7),
            tuple(
                model.ScheduledStep(step.resource, Fraction(start), step.time)
                for step, start in zip(route.steps, starts, strict=True)
            ),
        )
        for route, starts in ((gear, (0, 3)), (cover, (4, 5)))
    )
    options, schedule = Options(Goal.BATCH_CYCLE), with_floor_times(plan, model.Schedule(pieces))
    return Project(
        plan, options, (SavedSchedule(plan, options, schedule, lower_bound=Fraction(5)),)
    )


def cell_project():
    """What the sample of version 3 holds. Once that is released, neither may change."""
    bath = Step("Bath", 4, no_buffer=True, max_wait="1.5", setup=1, setters=["Setter"])
    rinse = Step("Rinse", 1, max_wait=0, transport=1, carriers=["Hoist"])
    dryer = Step("Dryer", 0, lot_time=3, load_time=1, unload_time=1, operators=["Loader"])
    line = Plan(
        [Route("Frame", (bath, rinse, dryer), lot_size=2, demand=40)],
        name="Line 1",
        unit="min",
        resources=[Resource("Dryer", places=2)],
        working_time=480,
        period="day",
        shared_pallets=True,
        walk_time=1,
        walks=[Walk("Dryer", "Rinse", 2, operator="Hoist")],
    )
    handling = Task("load", "Loader", 11, 1), Task("unload", "Loader", 15, 1)
    stays = (
        ScheduledStep("Bath", 0, 8),
        ScheduledStep("Rinse", 8, 2, transport=1, tasks=[Task("carry", "Hoist", 10, 1, walk=2)]),
        ScheduledStep("Dryer", 11, 3, load=1, unload=1, tasks=handling),
    )
    frames = Schedule([ScheduledRoute("Frame", "Frame", 24, stays)], shared_pallets=True)
    demand = Options(Goal.MEET_DEMAND, cycles=20)

    stops = Step("Store", 4), Step("Line", 6, containers_per_hour="7.5")
    train = Route("Train", stops, frozen=True, home=0, capacity=3)
    hall = Plan([train], name="Hall", unit="min", resources=[Resource("Store", places=2)])
    lap = ScheduledStep("Store", 0, 4, place=2), ScheduledStep("Line", 4, 6)
    laps = Schedule([ScheduledRoute("Train", "Train", 10, lap)])
    release = Release(2, date(2027, 1, 4), hall, laps)
    kept = SavedSchedule(
        hall,
        Options(Goal.NO_WAIT, least_gap="0.5"),
        laps,
        name="Milk run",
        status=Status.OPTIMAL,
        release_digest=release.digest,
    )
    return Project(
        line,
        demand,
        [SavedSchedule(line, demand, frames), kept],
        page_setup=PageSetup(sheets={"chart", "standard-work"}),
        release=release,
    )


def opened(text):
    return parse_project(text, Path("plan.takt"), "plan")


def test_version_1_opens_for_ever_with_its_claims():
    assert read_project(SAMPLE) == sample_project()


def test_version_2_opens_for_ever_with_its_claims():
    assert read_project(SAMPLE.with_stem("version-2")) == floor_project()


def test_version_3_opens_for_ever():
    assert read_project(SAMPLE.with_stem("version-3")) == cell_project()
    for saved in cell_project().schedules:
        assert faults(saved.plan, saved.schedule, saved.options) == ()


def test_a_project_is_saved_in_the_oldest_version_that_holds_it():
    assert project_text(sample_project()) == SAMPLE.read_text("utf-8")
    only_kept = dataclasses.replace(sample_project(), schedules=floor_project().schedules)
    only_a_family = Project(Plan([Route("Gear", (), family="Steel")]))
    for project in floor_project(), only_kept, only_a_family:
        assert json.loads(project_text(project))["version"] == 2
    assert json.loads(project_text(cell_project()))["version"] == 3


def test_each_field_of_a_milk_run_needs_version_3():
    step = Step("X", 1)
    routes = [Route("A", [step], **{field: 1}) for field in ("frozen", "capacity")]
    routes += Route("A", [step], home=0), Route("A", [Step("X", 1, containers_per_hour=1)])
    plain = plan_of(A=[step])
    for project in (
        *(Project(Plan([route])) for route in routes),
        Project(plain, Options(Goal.NO_WAIT, least_gap=1)),
        Project(plain, release=Release(1, date(2027, 1, 4), plain, timetable(plain, [0]))),
    ):
        assert json.loads(text := project_text(project))["version"] == 3
        assert opened(text) == project


def test_the_sheets_language_and_the_clock_notation_need_version_3_only_when_used():
    plain = Project(dataclasses.replace(plan_of(A=[("X", 90)]), unit="s"))
    assert json.loads(text := project_text(plain))["version"] == 1
    assert "language" not in text
    assert "clock_notation" not in text
    german = dataclasses.replace(plain, page_setup=PageSetup(language="de"))
    clock = Project(dataclasses.replace(plain.plan, clock_notation=True))
    for project, field in (german, '"language": "de"'), (clock, '"clock_notation": true'):
        assert json.loads(text := project_text(project))["version"] == 3
        assert field in text
        assert '"time": "90"' in text
        assert opened(text) == project != plain


def test_every_version_has_a_sample():
    assert {path.stem for path in SAMPLE.parent.iterdir()} == {
        f"version-{n}" for n in range(1, records.VERSION + 1)
    }


@settings(max_examples=60)
@given(projects())
def test_saving_and_opening_lose_nothing(project):
    assert opened(project_text(project)) == project


@pytest.mark.parametrize(
    "name",
    [
        *("Project", "Plan", "Route", "Step", "Window", "Resource", "Options", "ScheduledRoute"),
        *("Alternative", "Changeover", "ScheduledStep"),
    ],
)
def test_the_format_has_a_place_for_every_field_of_the_model(name):
    fields = {field.name for field in dataclasses.fields(getattr(model, name))}
    assert fields <= set(getattr(records, name).__struct_fields__)


def test_a_step_has_a_line_and_the_plan_is_not_repeated():
    text = project_text(sample_project())
    assert '{"resource": "Aisle", "time": "1/3"}' in map(str.strip, text.splitlines())
    assert ["plan" in schedule for schedule in json.loads(text)["schedules"]] == [False, True]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"max": "6"', '"max": "7"'),
        ('"gap": "0.5"', '"gap": "0"'),
        ('"start": "4"', '"start": "10"'),
        ('"widest-margin"', '"no-wait"'),
        ('"upper_bound": "1"', '"upper_bound": "2"'),
        ('"status": "feasible"', '"status": "optimal"'),
    ],
)
def test_an_edit_by_hand_ends_the_claims(old, new):
    text = SAMPLE.read_text("utf-8")
    assert old in text
    edited = opened(text.replace(old, new)).schedules["feasible" in old]
    assert (edited.status, edited.lower_bound, edited.upper_bound) == (Status.FEASIBLE, None, None)


def test_layout_and_the_plans_name_do_not_touch_the_claims():
    text = json.dumps(json.loads(SAMPLE.read_bytes()), sort_keys=True)
    text = text.replace("Hall 2", "Hall 3").replace('"0.5"', '"1/2"')
    assert opened(text).current.status is Status.OPTIMAL


def test_a_field_added_later_leaves_fingerprints_alone(monkeypatch):
    saved = sample_project().current
    before = to_records.fingerprint(saved)
    later = msgspec.defstruct("Step", [("colour", str | None, None)], bases=(records.Step,))
    monkeypatch.setattr(records, "Step", later)
    assert to_records.fingerprint(saved) == before


def test_a_plan_without_a_name_takes_the_files():
    assert (
        opened('{"format": "taktplan", "version": 1, "plan": {"routes": []}}').plan.name == "plan"
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 99, "new": []', ": a newer Taktplan saved this project"),
        ('"taktplan"', '"other"', ": this is JSON, but not a Taktplan project"),
        ('"Hall 2",', '"Hall 2"', ", line 6: expected ','"),
        ('"time": "2"', '"time": "two"', ', plan, route 1, step 2: "two" is not a number'),
        ('"time": "2"', '"time": "-2"', ", plan, route 1, step 2: The time must be 0 or more"),
        ('"time": "2"', '"time": 2', ', plan, route 1, step 2, time: Expected "str"'),
        (
            '"min": "3"',
            '"mni": "3"',
            ', plan, route 1, step 1: Object contains unknown field "mni"',
        ),
        ('"widest-margin"', '"best"', ', options: "best" is not a choice for the goal'),
        ('"start": "4"', '"start": "x"', ', schedule 1, route 1, step 2: "x" is not a number'),
        ('"01:45"', '"25:00"', ', page_setup, shift, break 1: "25:00" is not a time of day'),
        ('"01:45"', '"21:00"', ", page_setup, shift: The break 21:00"),
        ('"cards"', '"card"', ', page_setup: "card" is not a sheet'),
    ],
)
def test_damage_is_named_by_file_place_and_cause(refusal, old, new, message):
    assert refusal(SAMPLE.read_text("utf-8").replace(old, new)).startswith(f"routes.csv{message}")


def test_a_project_cut_short_points_to_its_previous_version(refusal, tmp_path):
    (tmp_path / "routes.csv.bak").touch()
    message = refusal(SAMPLE.read_bytes()[:60])
    assert "line 5: the file ends too early" in message
    assert "routes.csv.bak" in message
