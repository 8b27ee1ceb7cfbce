"""From the project file's records to the model. An error names its place."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime, time
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeVar

from msgspec.structs import asdict

from taktplan.files.project import records
from taktplan.files.project.to_records import fingerprint
from taktplan.language import tr
from taktplan.model import (
    Alternative,
    Changeover,
    InputError,
    Kind,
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
from taktplan.model.document.page_setup import (
    OPERATOR_SHEETS,
    Break,
    PageSetup,
    Sheet,
    Shift,
    default_page_setup,
)
from taktplan.model.times import NO_TIME, exact

R = TypeVar("R")
V = TypeVar("V")

# The same few times recur in every route.
_exact = lru_cache(maxsize=4096)(exact)


class MisplacedError(InputError):
    """A wrong value, with the way to it by the file's own keys: "plan, route 2, step 3"."""

    def __init__(self, place: str, cause: InputError) -> None:
        super().__init__(f"{place}{', ' if isinstance(cause, MisplacedError) else ': '}{cause}")


def project_from(record: records.Project, default_name: str) -> Project:
    """The project that a file holds. Claims that no longer fit their schedule are dropped."""
    with _at("plan"):
        plan = _plan(record.plan, default_name)
    with _at("options"):
        options = _options(record.options) if record.options else None
    with _at("page_setup"):
        loops = options is not None and options.kind is Kind.LOOPS
        default = default_page_setup(record.version, loops=loops)
        page_setup = _page_setup(record.page_setup or records.PageSetup(), default)
    with _at("release"):
        release = _release(record.release, plan) if record.release else None
    with _at("superseded"):
        superseded = _release(record.superseded, plan) if record.superseded else None
    return Project(
        plan,
        options,
        _each("schedule", record.schedules, lambda schedule: _saved(schedule, plan)),
        positions=_each("position", record.positions, lambda place: Position(**_given(place))),
        page_setup=page_setup,
        release=release,
        superseded=superseded,
    )


@contextmanager
def _at(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise MisplacedError(place, error) from None


def _each(what: str, items: Sequence[R], make: Callable[[R], V]) -> tuple[V, ...]:
    made: list[V] = []
    try:
        for item in items:
            made.append(make(item))
    except InputError as error:
        raise MisplacedError(f"{what} {len(made) + 1}", error) from None
    return tuple(made)


def _given(record: records.Record, **converted: object) -> dict[str, Any]:
    """The fields that are set, for a model type that has the same names and checks them."""
    return {name: v for name, v in (asdict(record) | converted).items() if v is not None}


def _plan(record: records.Plan, default_name: str) -> Plan:
    resources = _each("resource", record.resources, lambda resource: Resource(**_given(resource)))
    routes = _each("route", record.routes, _route)
    changeovers = _each("changeover", record.changeovers, _changeover)
    name = default_name if record.name is None else record.name
    walks = _each("walk", record.walks, lambda walk: Walk(**_given(walk)))
    tables = {"resources": resources, "changeovers": changeovers, "walks": walks}
    return Plan(**_given(record, name=name, routes=routes, **tables))


def _changeover(record: records.Changeover) -> Changeover:
    return Changeover(record.before, record.after, _exact(record.time), resource=record.resource)


def _route(record: records.Route) -> Route:
    home = None if record.home is None else record.home - 1
    return Route(**_given(record, home=home, steps=_each("step", record.steps, _step)))


def _step(record: records.Step) -> Step:
    return Step(
        record.resource,
        _exact(record.time),
        min=_time(record.min),
        max=_time(record.max),
        window=Window(**_given(record.window)) if record.window else None,
        alternatives=_each("alternative", record.alternatives, _alternative),
        transport=_time_or_zero(record.transport),
        no_buffer=record.no_buffer,
        no_wait=record.no_wait,
        max_wait=_time(record.max_wait),
        lot_time=_time_or_zero(record.lot_time),
        setup=_time_or_zero(record.setup),
        load_time=_time_or_zero(record.load_time),
        unload_time=_time_or_zero(record.unload_time),
        operators=tuple(record.operators),
        setters=tuple(record.setters),
        carriers=tuple(record.carriers),
        containers_per_hour=_time(record.containers_per_hour),
    )


def _alternative(record: records.Alternative) -> Alternative:
    return Alternative(**_given(record, time=_exact(record.time)))


def _options(record: records.Options) -> Options:
    return Options(**_given(record))


def _saved(record: records.Schedule, plan: Plan) -> SavedSchedule:
    with _at("plan"):
        plan = _plan(record.plan, plan.name) if record.plan else plan
    with _at("options"):
        options = _options(record.options)
    shared = plan.shared_pallets and options.kind is Kind.SHOP
    schedule = Schedule(_each("route", record.routes, _scheduled_route), shared_pallets=shared)
    saved = SavedSchedule(
        plan, options, schedule, name=record.name or "", seconds=record.seconds or 0.0
    )
    with _at("claims"):
        return _with_claims(saved, record.claims) if record.claims else saved


def _release(record: records.Release, plan: Plan) -> Release:
    with _at("plan"):
        plan = _plan(record.plan, plan.name) if record.plan else plan
    routes = _each("route", record.routes, _scheduled_route)
    schedule = Schedule(routes, shared_pallets=record.shared_pallets)
    return Release(record.number, record.valid_from, plan, schedule)


def _with_claims(saved: SavedSchedule, claims: records.Claims) -> SavedSchedule:
    claimed = replace(
        saved,
        status=Status(claims.status),
        lower_bound=_time(claims.lower_bound),
        upper_bound=_time(claims.upper_bound),
        release_digest=claims.release or "",
    )
    return claimed if fingerprint(claimed) == claims.fingerprint else saved


def _scheduled_route(record: records.ScheduledRoute) -> ScheduledRoute:
    steps = _each("step", record.steps, _scheduled_step)
    return ScheduledRoute(record.name, record.route or record.name, exact(record.cycle_time), steps)


def _scheduled_step(record: records.ScheduledStep) -> ScheduledStep:
    return ScheduledStep(
        record.resource,
        _exact(record.start),
        _exact(record.time),
        changeover=_time_or_zero(record.changeover),
        blocked=_time_or_zero(record.blocked),
        transport=_time_or_zero(record.transport),
        load=_time_or_zero(record.load),
        unload=_time_or_zero(record.unload),
        tasks=_each("task", record.tasks, lambda task: Task(**_given(task))),
        place=record.place,
    )


def _page_setup(record: records.PageSetup, default: PageSetup) -> PageSetup:
    with _at("shift"):
        shift = _shift(record.shift) if record.shift else None
    sheets = {
        *(set(Sheet) - OPERATOR_SHEETS if record.sheets is None else record.sheets),
        *(OPERATOR_SHEETS if record.operator_sheets is None else record.operator_sheets),
    }
    return replace(default, **_given(record, shift=shift, sheets=sheets, operator_sheets=None))


def _shift(record: records.Shift) -> Shift:
    breaks = _each("break", record.breaks, lambda b: Break(_clock(b.start), _clock(b.end)))
    return Shift(_clock(record.start), _clock(record.end), breaks)


def _clock(text: str) -> time:
    try:
        return datetime.strptime(text, "%H:%M").time()
    except ValueError:
        raise InputError(
            tr('"{text}" is not a time of day. Write it like 06:00.', text=text)
        ) from None


def _time_or_zero(text: str | None) -> Fraction:
    return NO_TIME if text is None else _exact(text)


def _time(text: str | None) -> Fraction | None:
    return None if text is None else _exact(text)
