"""The columns of a route table: what each holds, and which field of the model it fills."""

from enum import Enum, StrEnum, auto
from typing import NamedTuple

from taktplan.language import template, tr


class Column(StrEnum):
    """What a column can hold. The value is its plainest heading, and its name in options."""

    ROUTE = "route"
    RESOURCE = "resource"
    TIME = "time"
    STEP = "step"
    UNIT = "unit"
    MIN = "min"
    MAX = "max"
    EARLIEST = "earliest"
    LATEST = "latest"
    PINNED_START = "pinned-start"
    CYCLE_TIME = "cycle-time"
    VEHICLES = "vehicles"
    QUANTITY = "quantity"
    ENABLED = "enabled"
    GAP = "gap"
    TIME_STEP = "time-step"
    ROUND_CYCLE = "round-cycle"
    ALLOW_EXCHANGES = "allow-exchanges"
    PLAN_NAME = "plan-name"
    OTHER_MACHINES = "other-machines"
    TRANSPORT = "transport"
    NO_BUFFER = "no-buffer"
    NO_WAIT = "no-wait"
    MAX_WAIT = "max-wait"
    FAMILY = "family"
    SETUP = "setup"
    LOT_TIME = "lot-time"
    BASE_QUANTITY = "base-quantity"
    LOT_SIZE = "lot-size"
    DEMAND = "demand"
    WORKING_TIME = "working-time"
    WORKING_DAYS = "working-days"
    SHIFTS = "shifts"
    SHIFT_LENGTH = "shift-length"
    BREAKS = "breaks"
    SHARED_PALLETS = "shared-pallets"
    DEMAND_PERIOD = "period"
    OPERATOR = "operator"
    LOAD_TIME = "load-time"
    UNLOAD_TIME = "unload-time"
    SETTER = "setter"
    CARRIER = "carrier"
    PLACES = "places"
    WALK_TIME = "walk-time"
    FROZEN = "frozen"
    HOME = "home"
    CAPACITY = "capacity"
    CONTAINERS = "containers-an-hour"

    @property
    def words(self) -> str:
        """The column's heading, which is the same in every language."""
        return self.value.replace("-", " ")

    @property
    def spoken_name(self) -> str:
        """Its name in the reader's language. A translated sentence quotes it, so it has no case."""
        return tr(_NAMES[self])

    @property
    def switched_off(self) -> str:
        """The command line's option with which no column holds this."""
        return f'--column "{self}="'


def means_something_else(column: Column) -> str:
    """The hint for a cell that does not fit its heading."""
    return tr("If this column means something else, give {option}.", option=column.switched_off)


_NAMES = {
    Column.ROUTE: template("route"),
    Column.RESOURCE: template("resource"),
    Column.TIME: template("time"),
    Column.STEP: template("step"),
    Column.UNIT: template("unit"),
    Column.MIN: template("min"),
    Column.MAX: template("max"),
    Column.EARLIEST: template("earliest"),
    Column.LATEST: template("latest"),
    Column.PINNED_START: template("pinned start"),
    Column.CYCLE_TIME: template("cycle time"),
    Column.VEHICLES: template("vehicles"),
    Column.QUANTITY: template("quantity"),
    Column.ENABLED: template("enabled"),
    Column.GAP: template("gap"),
    Column.TIME_STEP: template("time step"),
    Column.ROUND_CYCLE: template("round cycle"),
    Column.ALLOW_EXCHANGES: template("allow exchanges"),
    Column.PLAN_NAME: template("plan name"),
    Column.OTHER_MACHINES: template("other machines"),
    Column.TRANSPORT: template("transport"),
    Column.NO_BUFFER: template("no buffer"),
    Column.NO_WAIT: template("no wait"),
    Column.MAX_WAIT: template("max wait"),
    Column.FAMILY: template("family"),
    Column.SETUP: template("setup"),
    Column.LOT_TIME: template("lot time"),
    Column.BASE_QUANTITY: template("base quantity"),
    Column.LOT_SIZE: template("lot size"),
    Column.DEMAND: template("demand"),
    Column.WORKING_TIME: template("working time"),
    Column.WORKING_DAYS: template("working days"),
    Column.SHIFTS: template("shifts"),
    Column.SHIFT_LENGTH: template("shift length"),
    Column.BREAKS: template("breaks"),
    Column.SHARED_PALLETS: template("shared pallets"),
    Column.DEMAND_PERIOD: template("period"),
    Column.OPERATOR: template("operator"),
    Column.LOAD_TIME: template("load time"),
    Column.UNLOAD_TIME: template("unload time"),
    Column.SETTER: template("setter"),
    Column.CARRIER: template("carrier"),
    Column.PLACES: template("places"),
    Column.WALK_TIME: template("walk time"),
    Column.FROZEN: template("frozen"),
    Column.HOME: template("home"),
    Column.CAPACITY: template("capacity"),
    Column.CONTAINERS: template("containers an hour"),
}


class Owner(Enum):
    """What a column speaks of. Cells of `BASE`, `PERIOD` and `MARK` only go into other figures."""

    STEP = auto()
    ROUTE = auto()
    RESOURCE = auto()
    PLAN = auto()
    BASE = auto()
    PERIOD = auto()
    MARK = auto()


class Holds(StrEnum):
    """What a column's cells are. The value is the doubt about cells that are something else."""

    TIMES = template("it does not hold times")
    LONG_TIMES = template("it does not hold working times")
    COUNTS = template("it does not hold numbers")
    RATES = template("it does not hold numbers for an hour")
    ANSWERS = template("it does not hold yes or no")
    NAMES = template("it does not hold names")
    PERIODS = template("it does not hold day, week or month")


class Rule(NamedTuple):
    """A column that is read only if its cells bear it out. The `note` then tells its meaning."""

    owner: Owner
    holds: Holds
    note: str


# Older tables may have remarks under any heading of these. Detection, reading, export, `--column`
# and the import dialog follow from a line here. The model's field has the column's name, in the
# plural if it holds names. Further headings go into `headings.py`.
LATER_RULES = {
    Column.MAX_WAIT: Rule(
        Owner.STEP,
        Holds.TIMES,
        template("{column} is read as the longest that a piece may wait after the step."),
    ),
    Column.SETUP: Rule(
        Owner.STEP,
        Holds.TIMES,
        template("{column} is read as the set-up when the machine had another part."),
    ),
    Column.LOT_TIME: Rule(
        Owner.STEP,
        Holds.TIMES,
        template("{column} is read as a time for the lot, whatever its size."),
    ),
    Column.BASE_QUANTITY: Rule(
        Owner.BASE, Holds.COUNTS, template("{column} is read as the pieces that the time is for.")
    ),
    Column.LOT_SIZE: Rule(
        Owner.ROUTE,
        Holds.COUNTS,
        template("{column} is read as the pieces in a lot, each taking the time."),
    ),
    Column.DEMAND: Rule(
        Owner.ROUTE,
        Holds.COUNTS,
        template("{column} is read as the pieces needed in the working time."),
    ),
    Column.WORKING_TIME: Rule(
        Owner.PERIOD,
        Holds.LONG_TIMES,
        template("{column} is read as the time for making the demand."),
    ),
    Column.WORKING_DAYS: Rule(
        Owner.PERIOD, Holds.COUNTS, template("{column} is read as the days of the working time.")
    ),
    Column.SHIFTS: Rule(
        Owner.PERIOD, Holds.COUNTS, template("{column} is read as the shifts in a day.")
    ),
    Column.SHIFT_LENGTH: Rule(
        Owner.PERIOD,
        Holds.LONG_TIMES,
        template("{column} is read as a shift's length with its breaks."),
    ),
    Column.BREAKS: Rule(
        Owner.PERIOD, Holds.TIMES, template("{column} is read as the breaks in a shift.")
    ),
    Column.SHARED_PALLETS: Rule(
        Owner.PLAN,
        Holds.ANSWERS,
        template("{column} is read as whether any pallet carries any part."),
    ),
    Column.DEMAND_PERIOD: Rule(
        Owner.PLAN,
        Holds.PERIODS,
        template("{column} is read as the period that the demand is for."),
    ),
    Column.OPERATOR: Rule(
        Owner.STEP,
        Holds.NAMES,
        template("{column} is read as who loads and unloads, or else attends."),
    ),
    Column.LOAD_TIME: Rule(
        Owner.STEP,
        Holds.TIMES,
        template("{column} is read as the time to put a lot on the machine."),
    ),
    Column.UNLOAD_TIME: Rule(
        Owner.STEP,
        Holds.TIMES,
        template("{column} is read as the time to take a lot off the machine."),
    ),
    Column.SETTER: Rule(
        Owner.STEP, Holds.NAMES, template("{column} is read as who changes the machine over.")
    ),
    Column.CARRIER: Rule(
        Owner.STEP,
        Holds.NAMES,
        template("{column} is read as who carries the lot to its next step."),
    ),
    Column.PLACES: Rule(
        Owner.RESOURCE,
        Holds.COUNTS,
        template("{column} is read as the lots or vehicles that the resource holds at once."),
    ),
    Column.WALK_TIME: Rule(
        Owner.PLAN,
        Holds.TIMES,
        template("{column} is read as an operator's walk between two resources."),
    ),
    Column.FROZEN: Rule(
        Owner.ROUTE,
        Holds.ANSWERS,
        template("{column} is read as whether the route keeps its timetable."),
    ),
    Column.HOME: Rule(
        Owner.MARK,
        Holds.ANSWERS,
        template("{column} is read as the step at which the route's vehicles rest."),
    ),
    Column.CAPACITY: Rule(
        Owner.ROUTE,
        Holds.COUNTS,
        template("{column} is read as the containers that one vehicle takes."),
    ),
    Column.CONTAINERS: Rule(
        Owner.STEP,
        Holds.RATES,
        template("{column} is read as the containers that the stop uses an hour."),
    ),
}


def _fields(owner: Owner, *older: Column) -> dict[Column, str]:
    later = (column for column, rule in LATER_RULES.items() if rule.owner is owner)
    return {c: c.value.replace("-", "_") + "s" * (c in NAMED) for c in (*older, *later)}


def _holding(holds: Holds, *older: Column) -> frozenset[Column]:
    return frozenset((*older, *(c for c, rule in LATER_RULES.items() if rule.holds is holds)))


REQUIRED = ROUTE, RESOURCE, TIME = (Column.ROUTE, Column.RESOURCE, Column.TIME)
NAMED = _holding(Holds.NAMES)

# The model's name for each column that sets something.
STEP_FIELDS = _fields(Owner.STEP, Column.TRANSPORT, Column.NO_BUFFER, Column.NO_WAIT)
STEP_FIELDS[Column.CONTAINERS] = "containers_per_hour"
ROUTE_FIELDS = {Column.PINNED_START: "start"} | _fields(
    Owner.ROUTE, Column.CYCLE_TIME, Column.VEHICLES, Column.QUANTITY, Column.ENABLED, Column.FAMILY
)
RESOURCE_FIELDS = _fields(Owner.RESOURCE, Column.GAP)
PLAN_FIELDS = {Column.PLAN_NAME: "name"} | _fields(
    Owner.PLAN, Column.TIME_STEP, Column.ROUND_CYCLE, Column.ALLOW_EXCHANGES
)
PERIOD = frozenset(_fields(Owner.PERIOD))

STEP_RULES = frozenset((Column.OTHER_MACHINES, *STEP_FIELDS))
SHOP_COLUMNS = frozenset((Column.FAMILY, *STEP_RULES, *LATER_RULES))
# A table with a row for each route has no room for these.
NEED_A_ROW = frozenset((Column.BASE_QUANTITY, Column.HOME, *STEP_RULES, *RESOURCE_FIELDS))
# These may also stand beside a label, outside the table.
LABELLED = PERIOD | frozenset(_fields(Owner.PLAN))

PER_PIECE = frozenset((TIME, Column.MIN, Column.MAX, Column.OTHER_MACHINES))
TIMED = _holding(Holds.LONG_TIMES) | _holding(
    Holds.TIMES,
    *(TIME, Column.MIN, Column.MAX, Column.EARLIEST, Column.LATEST, Column.PINNED_START),
    *(Column.CYCLE_TIME, Column.GAP, Column.TIME_STEP, Column.ROUND_CYCLE, Column.TRANSPORT),
)
COUNTED = _holding(Holds.COUNTS, Column.VEHICLES, Column.QUANTITY)
ANSWERED = _holding(
    Holds.ANSWERS, Column.ENABLED, Column.ALLOW_EXCHANGES, Column.NO_BUFFER, Column.NO_WAIT
)
