"""The project file's layout, as docs/project-format.md describes it.

These types are apart from the model so that the model may change while old files still open. A
field may be added if it has a default that means what its absence meant. No field is ever
renamed or removed, and no default changes: defaults are left out of files and fingerprints.
msgspec tells a default by identity, so use only None, a boolean, a small integer or an empty list.
"""

from datetime import date
from typing import Literal

from msgspec import Struct

FORMAT = "taktplan"
VERSION = 3

Time = str
TimeOfDay = str


class Record(Struct, omit_defaults=True, forbid_unknown_fields=True):
    """The base of all records. An unknown field is refused, so that a typing error is noticed."""


class Window(Record):
    earliest: Time
    latest: Time


class Alternative(Record):
    resource: str
    time: Time
    min: Time | None = None
    max: Time | None = None


class Step(Alternative):
    window: Window | None = None
    alternatives: list[Alternative] = []
    transport: Time | None = None
    no_buffer: bool = False
    no_wait: bool = False
    max_wait: Time | None = None
    lot_time: Time | None = None
    setup: Time | None = None
    load_time: Time | None = None
    unload_time: Time | None = None
    operators: list[str] = []
    setters: list[str] = []
    carriers: list[str] = []
    containers_per_hour: str | None = None


class Route(Record, kw_only=True):
    name: str
    family: str | None = None
    enabled: bool = True
    start: Time | None = None
    cycle_time: Time | None = None
    vehicles: int = 1
    quantity: int = 1
    lot_size: int | None = None
    demand: int | None = None
    frozen: bool = False
    home: int | None = None
    capacity: int | None = None
    steps: list[Step]


class Resource(Record):
    name: str
    gap: Time | None = None
    places: int = 1


class Walk(Record, kw_only=True):
    operator: str | None = None
    origin: str
    destination: str
    time: Time


class Changeover(Record, kw_only=True):
    resource: str | None = None
    before: str
    after: str
    time: Time


class Plan(Record, kw_only=True):
    name: str | None = None
    unit: str | None = None
    clock_notation: bool = False
    time_step: Time | None = None
    round_cycle: Time | None = None
    allow_exchanges: bool = False
    working_time: Time | None = None
    period: str | None = None
    shared_pallets: bool = False
    walk_time: Time | None = None
    resources: list[Resource] = []
    routes: list[Route]
    changeovers: list[Changeover] = []
    walks: list[Walk] = []


class Options(Record, kw_only=True):
    goal: str
    pallets: int | None = None
    cycle_time: Time | None = None
    cycles: int | None = None
    least_gap: Time | None = None
    times: str | None = None
    method: str | None = None
    time_limit: float | None = None
    threads: int | None = None
    seed: int = 0
    move_limit: int | None = None


class Task(Record):
    kind: str
    operator: str
    start: Time
    time: Time
    walk: Time | None = None


class ScheduledStep(Record):
    resource: str
    start: Time
    time: Time
    changeover: Time | None = None
    blocked: Time | None = None
    transport: Time | None = None
    load: Time | None = None
    unload: Time | None = None
    tasks: list[Task] = []
    place: int = 0


class ScheduledRoute(Record, kw_only=True):
    name: str
    route: str | None = None
    cycle_time: Time
    steps: list[ScheduledStep]


class Claims(Record, kw_only=True):
    status: Literal["optimal", "feasible"]
    lower_bound: Time | None = None
    upper_bound: Time | None = None
    release: str | None = None
    fingerprint: str | None = None


class Schedule(Record, kw_only=True):
    name: str | None = None
    plan: Plan | None = None
    options: Options
    claims: Claims | None = None
    seconds: float | None = None
    routes: list[ScheduledRoute]


class Release(Record, kw_only=True):
    number: int
    valid_from: date
    plan: Plan | None = None
    shared_pallets: bool = False
    routes: list[ScheduledRoute]


class Position(Record):
    resource: str
    x: float
    y: float


class Break(Record):
    start: TimeOfDay
    end: TimeOfDay


class Shift(Record):
    start: TimeOfDay
    end: TimeOfDay
    breaks: list[Break] = []


class PageSetup(Record, kw_only=True):
    paper: str | None = None
    orientation: str | None = None
    sheets: list[str] | None = None
    # Apart from `sheets`, so that a list from before there were operators does not drop them.
    operator_sheets: list[str] | None = None
    pages_across: int = 1
    clock_times: bool = True
    shift: Shift | None = None
    # Left out, these follow `default_page_setup`.
    at_home: bool | None = None
    in_full: bool | None = None
    along: str | None = None
    language: str | None = None


class Project(Record, kw_only=True):
    format: str
    version: int
    plan: Plan
    options: Options | None = None
    schedules: list[Schedule] = []
    release: Release | None = None
    superseded: Release | None = None
    positions: list[Position] = []
    page_setup: PageSetup | None = None


class Header(Struct):
    """What every version begins with, whatever else it holds."""

    format: str
    version: int
