"""Random plans and projects that use every field of the model."""

from dataclasses import replace
from datetime import time as time_of_day
from fractions import Fraction

from hypothesis import strategies as st

from taktplan.files.sheets.cell_text import BLANK, name_key, tidy
from taktplan.files.tables.entries import is_dash, is_ditto
from taktplan.model import (
    Alternative,
    Changeover,
    Goal,
    Method,
    Options,
    Plan,
    Position,
    Project,
    Resource,
    Route,
    SavedSchedule,
    Status,
    Step,
    Times,
    Unit,
    Window,
)
from taktplan.model.document.page_setup import Break, Orientation, PageSetup, Paper, Sheet, Shift
from tests.plans import timetable

AWKWARD = ["=1+1", "'=A1", "-5", "@x", "007", "1,5", "1:30", 'a"b;c', "Oven <A>", "<r>x</r>"]
AWKWARD += ["Wałek", "Total", "route", "time", "m1 (8)", "_x0041_", '="7"', "TRUE", "min", "{=1}"]
any_names = (st.sampled_from(AWKWARD) | st.text(min_size=1, max_size=6)).filter(
    lambda name: name.strip() and "#" not in name
)
table_names = any_names.map(tidy).filter(
    lambda name: name and name.isprintable() and not (is_dash(name) or is_ditto(name))
)
times = st.builds(Fraction, st.integers(1, 10**7), st.sampled_from([1, 1, 3, 8, 60, 1000, 10**12]))


def maybe(strategy):
    return st.none() | strategy


@st.composite
def steps(draw, resources):
    low, time, high = sorted(draw(st.tuples(times, times, times)))
    return Step(
        draw(st.sampled_from(resources)),
        time,
        min=draw(maybe(st.just(low))),
        max=draw(maybe(st.just(high))),
        window=draw(st.sampled_from([None, Window(0, low), Window(low, high)])),
    )


@st.composite
def with_floor_rules(draw, plan, names):
    machines = draw(st.lists(names, max_size=2))
    machines = {name_key(name): name for name in (*machines, *plan.resource_names)}.values()
    family = draw(names.filter(lambda name: name not in BLANK))

    def ruled(step):
        others = [name for name in machines if name != step.resource and draw(st.booleans())]
        time = draw(times)
        return replace(
            step,
            alternatives=[Alternative(n, time, max=draw(maybe(st.just(2 * time)))) for n in others],
            transport=draw(maybe(times)),
            no_buffer=draw(st.booleans()),
            no_wait=draw(st.booleans()),
            max_wait=draw(maybe(times | st.just(0))),
        )

    first, *rest = (replace(route, steps=tuple(map(ruled, route.steps))) for route in plan.routes)
    plan = replace(plan, routes=(replace(first, family=family), *rest))
    changeovers = [
        Changeover(family, route.name, draw(times), resource=machine)
        for route in plan.routes
        for machine in (None, plan.machine_names[-1])
    ]
    return replace(plan, changeovers=changeovers)


@st.composite
def plans(draw, names):
    distinct = st.lists(names, min_size=1, max_size=3, unique_by=name_key)
    some_route = {
        "steps": st.lists(steps(draw(distinct)), min_size=1, max_size=3),
        "start": maybe(times | st.just(0)),
        "cycle_time": maybe(times),
        "vehicles": st.integers(1, 2),
        "quantity": st.integers(1, 2),
        "enabled": st.booleans(),
    }
    routes = [draw(st.builds(Route, st.just(name), **some_route)) for name in draw(distinct)]
    gaps = {name: draw(maybe(times)) for name in Plan(routes).resource_names}
    plan = Plan(
        routes,
        name=draw(names),
        unit=draw(st.sampled_from(Unit)),
        time_step=draw(maybe(times)),
        resources=[Resource(name, gap=gap) for name, gap in gaps.items() if gap],
        round_cycle=draw(maybe(times)),
        allow_exchanges=draw(st.booleans()),
    )
    return draw(st.just(plan) | with_floor_rules(plan, names))


options = st.builds(
    Options,
    st.sampled_from(Goal),
    pallets=maybe(st.integers(1, 99)),
    cycle_time=maybe(times),
    times=st.sampled_from(Times),
    method=st.sampled_from(Method),
    time_limit=st.floats(0.001, 1e6),
    threads=maybe(st.integers(1, 8)),
    seed=st.integers(0, 2**31 - 1),
    move_limit=maybe(st.integers(1, 10**12)),
)


@st.composite
def saved_schedules(draw, plan):
    plan = draw(st.just(plan) | plans(any_names))
    return SavedSchedule(
        plan,
        draw(options),
        timetable(plan, [draw(times) for _ in plan.active.routes]),
        name=draw(st.just("") | any_names),
        status=draw(st.sampled_from([Status.OPTIMAL, Status.FEASIBLE])),
        lower_bound=draw(maybe(times | st.just(Fraction(0)))),
        upper_bound=draw(maybe(times)),
        seconds=draw(st.floats(0, 1e4)),
    )


coordinates = st.floats(allow_nan=False, allow_infinity=False)
positions = st.lists(st.builds(Position, any_names, coordinates, coordinates), max_size=2)


@st.composite
def shifts(draw):
    start = draw(st.integers(0, 1439))
    minutes = sorted(draw(st.sets(st.integers(1, 1440), min_size=1, max_size=5)))
    begin, *inside, end = (time_of_day(*divmod((start + m) % 1440, 60)) for m in (0, *minutes))
    return Shift(begin, end, tuple(map(Break, inside[::2], inside[1::2])))


page_setups = st.just(PageSetup()) | st.builds(
    PageSetup,
    paper=st.sampled_from(Paper),
    orientation=st.sampled_from(Orientation),
    sheets=st.frozensets(st.sampled_from(Sheet)),
    pages_across=st.integers(1, 2000),
    clock_times=st.booleans(),
    at_home=st.booleans(),
    in_full=st.booleans(),
    along=st.sampled_from(["", "Train"]),
    shift=shifts(),
)


@st.composite
def projects(draw):
    plan = draw(plans(any_names))
    schedules = draw(st.lists(saved_schedules(plan), max_size=2))
    return Project(
        plan,
        draw(maybe(options)),
        tuple(schedules),
        positions=tuple(draw(positions)),
        page_setup=draw(page_setups),
    )
