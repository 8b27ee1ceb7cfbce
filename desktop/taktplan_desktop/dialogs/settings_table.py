"""The settings of a plan and of its search that have no cell in the editor."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from taktplan.language import tr
from taktplan.model import Kind, Method, Period, Plan, Times
from taktplan_desktop.wording.values import (
    COUNT,
    NAME,
    TIME,
    TIME_OR_NONE,
    UNITS,
    WORKING_TIME,
    WORKING_TIME_HINT,
    ValueFormat,
    optional,
)


@dataclass(frozen=True, slots=True)
class Setting:
    """A field of the plan or of the options, typed in a form or picked from named choices."""

    field: str
    title: str
    tip: str
    entry: ValueFormat | Mapping[Any, str]
    if_empty: str = ""
    kind: Kind | None = None
    concerns: Callable[[Plan], bool] = lambda _: True


UNIT = Setting(
    "unit", tr("Times are in"), tr("If you change it, you can have all times converted."), UNITS
)
NOTATION = Setting(
    "clock_notation",
    tr("Times are written"),
    tr("One way throughout: in the editor, the chart, the tables and on paper."),
    {False: tr("As a number, like 90 s"), True: tr("Like a clock, as 1:30")},
)
PLAN = (
    Setting("name", tr("Name"), tr("What the plan is called on paper."), NAME),
    UNIT,
    NOTATION,
    Setting(
        "time_step",
        tr("Time step"),
        tr("Starts and fitted times are multiples of this."),
        optional(TIME),
        tr("as fine as the times"),
    ),
    Setting(
        "round_cycle",
        tr("Cycle times in multiples of"),
        tr("With 1:00, every lap takes whole minutes."),
        optional(TIME),
        tr("anything"),
        Kind.LOOPS,
    ),
    Setting(
        "allow_exchanges",
        tr("Vehicles trading places"),
        tr("Whether two vehicles may swap resources in one instant."),
        {False: tr("Not possible (single lanes)"), True: tr("Allowed (they can pass)")},
        kind=Kind.LOOPS,
    ),
    Setting(
        "allow_exchanges",
        tr("Pieces trading places"),
        tr("Whether pieces that have no buffer may swap machines in one instant."),
        {
            False: tr("Not possible (a machine must be empty first)"),
            True: tr("Allowed (they can be swapped)"),
        },
        kind=Kind.SHOP,
    ),
    Setting(
        "shared_pallets",
        tr("Pallets"),
        tr("Whether a pallet that comes free can take another part."),
        {False: tr("Each part has its own"), True: tr("Shared (any pallet carries any part)")},
        kind=Kind.SHOP,
    ),
    Setting(
        "walk_time",
        tr("Operators' walk time"),
        tr("From one resource to another, unless Plan, Walks has a time for the two."),
        TIME_OR_NONE,
        tr("none"),
        Kind.SHOP,
        lambda plan: plan.has_operators or bool(plan.walk_time),
    ),
    Setting(
        "working_time",
        tr("Working time for the demand"),
        WORKING_TIME_HINT,
        optional(WORKING_TIME),
        tr("like 37.5 h, or 5 x 2 x (8 h - 30 min)"),
        Kind.SHOP,
    ),
    Setting(
        "period",
        tr("The demand is for"),
        tr("What the answer calls the period. It changes no figure."),
        {
            None: tr("A period"),
            Period.DAY: tr("A day"),
            Period.WEEK: tr("A week"),
            Period.MONTH: tr("A month"),
        },
        kind=Kind.SHOP,
        concerns=lambda plan: any(route.demand for route in plan.routes),
    ),
)
SEARCH = (
    Setting(
        "least_gap",
        tr("Least gap"),
        tr("The margin that vehicles must keep everywhere. Times change to pay for it."),
        optional(TIME),
        tr("none"),
        Kind.LOOPS,
    ),
    Setting(
        "times",
        tr("Plan with"),
        tr("Which time counts where a step has a min and a max."),
        {
            Times.PLANNED: tr("Planned times"),
            Times.MIN: tr("Shortest times"),
            Times.TYPICAL: tr("Typical times"),
            Times.MAX: tr("Longest times"),
        },
    ),
    Setting(
        "method",
        tr("Method"),
        tr("Automatic combines search and proof as suits the plan."),
        {
            Method.AUTO: tr("Automatic"),
            Method.EXACT: tr("Exact, for small plans"),
            Method.TWO_PHASE: tr("Two phases: one batch first, then its cycle"),
        },
    ),
    Setting("threads", tr("Processor cores"), tr("How many to use."), optional(COUNT), tr("all")),
    Setting("seed", tr("Seed"), tr("Another seed gives another search."), optional(COUNT, 0)),
    Setting(
        "move_limit",
        tr("Move limit"),
        tr("Ends the search after this many moves on each core."),
        optional(COUNT),
        tr("none"),
    ),
)
