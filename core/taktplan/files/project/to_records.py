"""From the model to the project file's records."""

import hashlib
from fractions import Fraction

import msgspec
from msgspec.structs import replace

from taktplan.files.project import records
from taktplan.files.project.proof_editions import proof_edition
from taktplan.model import (
    Changeover,
    Goal,
    Kind,
    Options,
    Plan,
    Project,
    Release,
    Route,
    SavedSchedule,
    ScheduledRoute,
    ScheduledStep,
    Status,
    Step,
    Task,
)
from taktplan.model.document.page_setup import (
    OPERATOR_SHEETS,
    PageSetup,
    Sheet,
    Shift,
    default_page_setup,
)
from taktplan.model.step import Stay
from taktplan.model.times import decimal_text


def project_record(project: Project) -> records.Project:
    """The project in the oldest format that holds it, so that older releases open what they can."""
    version = _version(project)
    default = _default_setup(project, version)
    return records.Project(
        format=records.FORMAT,
        version=version,
        plan=_plan(project.plan),
        options=_options(project.options) if project.options else None,
        schedules=[_stored_schedule(saved, project.plan) for saved in project.schedules],
        release=_release(project.release, project.plan) if project.release else None,
        superseded=_release(project.superseded, project.plan) if project.superseded else None,
        positions=[records.Position(p.resource, float(p.x), float(p.y)) for p in project.positions],
        page_setup=None
        if project.page_setup == default
        else _page_setup(project.page_setup, default),
    )


def fingerprint(saved: SavedSchedule) -> str:
    """A digest of a schedule's claims and of everything that they were proved for."""
    return _fingerprint(_schedule(saved), saved)


def _default_setup(project: Project, version: int) -> PageSetup:
    loops = project.options is not None and project.options.kind is Kind.LOOPS
    return default_page_setup(version, loops=loops)


def _version(project: Project) -> int:
    options = project.options, *(saved.options for saved in project.schedules)
    if any(each and (each.goal is Goal.MEET_DEMAND or each.cycles) for each in options):
        return 3
    if any(each and each.least_gap is not None for each in options):
        return 3
    if project.release or any(saved.release_digest for saved in project.schedules):
        return 3
    setup, earlier = project.page_setup, _default_setup(project, 2)
    if (setup.at_home, setup.in_full) != (earlier.at_home, earlier.in_full):
        return 3
    if setup.along or setup.language or project.superseded or not setup.sheets >= OPERATOR_SHEETS:
        return 3
    plans = project.plan, *(saved.plan for saved in project.schedules)
    steps = [s for saved in project.schedules for p in saved.schedule.routes for s in p.steps]
    if any(step.tasks or step.load or step.unload or step.place for step in steps):
        return 3
    has_phases = any(step.changeover or step.blocked or step.transport for step in steps)
    return max(2 if has_phases else 1, *map(_version_of_plan, plans))


def _version_of_plan(plan: Plan) -> int:
    steps = [step for route in plan.routes for step in route.steps]
    if (
        any(step.max_wait is not None or step.setup or step.has_handling for step in steps)
        or any(resource.places > 1 for resource in plan.resources)
        or plan.walks
        or plan.walk_time
        or plan.period
        or plan.clock_notation
        or plan.has_lots
        or plan.working_time
        or plan.shared_pallets
        or any(r.demand or r.frozen or r.capacity or r.home is not None for r in plan.routes)
        or any(step.containers_per_hour is not None for step in steps)
    ):
        return 3
    needs_version_2 = (
        plan.changeovers
        or any(route.family for route in plan.routes)
        or any(s.alternatives or s.transport or s.no_buffer or s.no_wait for s in steps)
    )
    return 2 if needs_version_2 else 1


def _fingerprint(schedule: records.Schedule, saved: SavedSchedule) -> str:
    # Fields are listed, keys sorted and defaults left out, so later fields do not disturb it.
    covered: dict[str, object] = {
        "plan": schedule.plan and replace(schedule.plan, name=None),
        "options": replace(schedule.options, time_limit=None),
        "routes": schedule.routes,
        "claims": schedule.claims,
    }
    if edition := proof_edition(saved):
        covered["edition"] = edition
    return hashlib.sha256(msgspec.json.encode(covered, order="sorted")).hexdigest()


def _stored_schedule(saved: SavedSchedule, project_plan: Plan) -> records.Schedule:
    record = _schedule(saved)
    return replace(
        record,
        plan=None if saved.plan == project_plan else record.plan,
        claims=record.claims and replace(record.claims, fingerprint=_fingerprint(record, saved)),
    )


def _schedule(saved: SavedSchedule) -> records.Schedule:
    return records.Schedule(
        name=saved.name or None,
        plan=_plan(saved.plan),
        options=_options(saved.options),
        claims=records.Claims(
            status="optimal" if saved.status is Status.OPTIMAL else "feasible",
            lower_bound=_time(saved.lower_bound),
            upper_bound=_time(saved.upper_bound),
            release=saved.release_digest or None,
        ),
        seconds=saved.seconds,
        routes=[_scheduled_route(route) for route in saved.schedule.routes],
    )


def _release(release: Release, project_plan: Plan) -> records.Release:
    return records.Release(
        number=release.number,
        valid_from=release.valid_from,
        plan=None if release.plan == project_plan else _plan(release.plan),
        shared_pallets=release.schedule.shared_pallets,
        routes=[_scheduled_route(route) for route in release.schedule.routes],
    )


def _scheduled_route(route: ScheduledRoute) -> records.ScheduledRoute:
    return records.ScheduledRoute(
        name=route.name,
        route=None if route.route == route.name else route.route,
        cycle_time=decimal_text(route.cycle_time),
        steps=[_scheduled_step(step) for step in route.steps],
    )


def _scheduled_step(step: ScheduledStep) -> records.ScheduledStep:
    return records.ScheduledStep(
        step.resource,
        decimal_text(step.start),
        decimal_text(step.time),
        changeover=_time(step.changeover or None),
        blocked=_time(step.blocked or None),
        transport=_time(step.transport or None),
        load=_time(step.load or None),
        unload=_time(step.unload or None),
        tasks=[_task(task) for task in step.tasks],
        place=step.place,
    )


def _task(task: Task) -> records.Task:
    start, time = decimal_text(task.start), decimal_text(task.time)
    return records.Task(task.kind.value, task.operator, start, time, _time(task.walk or None))


def _plan(plan: Plan) -> records.Plan:
    return records.Plan(
        name=plan.name,
        unit=plan.unit.value or None,
        clock_notation=plan.clock_notation,
        time_step=_time(plan.time_step),
        round_cycle=_time(plan.round_cycle),
        allow_exchanges=plan.allow_exchanges,
        working_time=_time(plan.working_time),
        period=plan.period.value if plan.period else None,
        shared_pallets=plan.shared_pallets,
        walk_time=_time(plan.walk_time or None),
        resources=[
            records.Resource(r.name, _time(r.gap or None), r.places) for r in plan.resources
        ],
        routes=[_route(route) for route in plan.routes],
        changeovers=[_changeover(changeover) for changeover in plan.changeovers],
        walks=[
            records.Walk(
                operator=w.operator,
                origin=w.origin,
                destination=w.destination,
                time=decimal_text(w.time),
            )
            for w in plan.walks
        ],
    )


def _changeover(changeover: Changeover) -> records.Changeover:
    resource, before, after = changeover.key
    time = decimal_text(changeover.time)
    return records.Changeover(resource=resource, before=before, after=after, time=time)


def _route(route: Route) -> records.Route:
    return records.Route(
        name=route.name,
        family=route.family or None,
        enabled=route.enabled,
        start=_time(route.start),
        cycle_time=_time(route.cycle_time),
        vehicles=route.vehicles,
        quantity=route.quantity,
        lot_size=route.lot_size,
        demand=route.demand,
        frozen=route.frozen,
        home=None if route.home is None else route.home + 1,
        capacity=route.capacity,
        steps=[_step(step) for step in route.steps],
    )


def _step(step: Step) -> records.Step:
    record = records.Step(*_stay(step))
    if window := step.window:
        record.window = records.Window(decimal_text(window.earliest), decimal_text(window.latest))
    if step.has_floor_rules:
        record.alternatives = [records.Alternative(*_stay(other)) for other in step.alternatives]
        record.transport = _time(step.transport or None)
        record.no_buffer, record.no_wait = bool(step.no_buffer), bool(step.no_wait)
        record.max_wait = _time(step.max_wait)
        record.setup = _time(step.setup or None)
        record.load_time = _time(step.load_time or None)
        record.unload_time = _time(step.unload_time or None)
        record.operators, record.setters = list(step.operators), list(step.setters)
        record.carriers = list(step.carriers)
    record.lot_time = _time(step.lot_time or None)
    record.containers_per_hour = _time(step.containers_per_hour)
    return record


def _stay(stay: Stay) -> tuple[str, str, str | None, str | None]:
    return stay.resource, decimal_text(stay.time), _time(stay.min), _time(stay.max)


def _options(options: Options) -> records.Options:
    return records.Options(
        goal=options.goal.value,
        pallets=options.pallets,
        cycle_time=_time(options.cycle_time),
        cycles=options.cycles,
        least_gap=_time(options.least_gap),
        times=options.times.value,
        method=options.method.value,
        time_limit=float(options.time_limit),
        threads=options.threads,
        seed=options.seed,
        move_limit=options.move_limit,
    )


def _page_setup(setup: PageSetup, default: PageSetup) -> records.PageSetup:
    chosen = [sheet for sheet in Sheet if sheet in setup.sheets]
    for_operators = [sheet.value for sheet in chosen if sheet in OPERATOR_SHEETS]
    return records.PageSetup(
        paper=setup.paper.value,
        orientation=setup.orientation.value,
        sheets=[sheet.value for sheet in chosen if sheet not in OPERATOR_SHEETS],
        operator_sheets=None if setup.sheets >= OPERATOR_SHEETS else for_operators,
        pages_across=setup.pages_across,
        clock_times=setup.clock_times,
        shift=_shift(setup.shift),
        at_home=None if setup.at_home == default.at_home else setup.at_home,
        in_full=None if setup.in_full == default.in_full else setup.in_full,
        along=setup.along or None,
        language=setup.language or None,
    )


def _shift(shift: Shift) -> records.Shift:
    breaks = [records.Break(f"{b.start:%H:%M}", f"{b.end:%H:%M}") for b in shift.breaks]
    return records.Shift(f"{shift.start:%H:%M}", f"{shift.end:%H:%M}", breaks)


def _time(time: Fraction | None) -> str | None:
    return None if time is None else decimal_text(time)
