"""The sentence of each finding.

A template may name its finding's figures, and: routes, route (the first), other (the second),
resources, resource (the first), step (the first place's number), work (what the resources'
load consists of), dates and frozen (what binds the routes),
and the plan's ignored settings. A counted one takes its form and its {count}
from a figure, or from the number of resources. The lists work, dates and settings are translated
in one form only, so a language that declines words puts them after a colon or in brackets.
"""

from taktplan.language import Counted, counted, template
from taktplan.model import Code

# What the checker finds: a schedule with one of these cannot run.
FAULTS: dict[Code, str | Counted] = {
    Code.ROUTE_NOT_IN_PLAN: template(
        "The schedule has a route {route}, which the plan does not have."
    ),
    Code.ROUTE_NOT_IN_SCHEDULE: template(
        "The schedule lacks the route {route}, or lists it in another position than the plan."
    ),
    Code.OTHER_STEPS: template("The schedule has other steps for {route} than the plan."),
    Code.NO_CYCLE_TIME: template("The schedule gives {route} no cycle time above 0."),
    Code.TIME_OUT_OF_RANGE: template(
        "{route} stays on {resource} for {time}, outside {min} to {max}."
    ),
    Code.WRONG_TIME: template(
        "{route} stays on {resource} for {time}, but the plan says {needed}."
    ),
    Code.BROKEN_ORDER: template(
        "{route} starts on {resource} at {at}, but is not ready until {ready}."
    ),
    Code.WAITING: template("{route} waits {wait} for {resource} at {at}."),
    Code.WRONG_CYCLE_TIME: template(
        "{route} repeats every {cycle_time}, but must repeat every {needed}."
    ),
    Code.CYCLE_TIME_NOT_ROUND: template(
        "{route} repeats every {cycle_time}, which is no multiple of the round cycle, {needed}."
    ),
    Code.UNEVEN_SPACING: template(
        "The vehicles are not evenly spaced: {route} must run {behind} behind {other}."
    ),
    Code.PIN_MISSED: template("{route} starts at {at}, but is pinned to {pin}."),
    Code.WINDOW_MISSED: template(
        "{route} reaches {resource} at {at}, outside {earliest} to {latest}."
    ),
    Code.BATCHES_MIX: template(
        "{resource} begins a new batch with {route} at {at}, but is busy with {other} "
        "until {ready}."
    ),
    Code.TOO_MANY_PALLETS: counted(
        "The schedule needs {count} pallet, but may use only {allowed}.",
        "The schedule needs {count} pallets, but may use only {allowed}.",
        "pallets",
    ),
    Code.PALLETS_MISCOUNTED: counted(
        "The schedule needs {count} pallet, but says {stated}.",
        "The schedule needs {count} pallets, but says {stated}.",
        "pallets",
    ),
    Code.CYCLES_NOT_WHOLE: template(
        "Whole cycles of {cycle_time} do not fill the working time of {working_time}."
    ),
    Code.OTHER_CYCLES: template("The number of cycles is {cycles}, but must be {needed}."),
    Code.TOO_MANY_CYCLES: counted(
        "No part needs {count} cycle: the last would make nothing but surplus.",
        "No part needs {count} cycles: the last would make nothing but surplus.",
        "cycles",
    ),
    Code.WRONG_LOTS: counted(
        "The demand for {route} needs {count} lot in a cycle, but the schedule has {lots}.",
        "The demand for {route} needs {count} lots in a cycle, but the schedule has {lots}.",
        "needed",
    ),
    Code.LONGER_THAN_CYCLE: template(
        "{route} stays on {resource} for {time}, but returns after {cycle_time}."
    ),
    Code.OVERLAP: template("{route} and {other} meet on {resource} at {at}."),
    Code.GAP_TOO_SMALL: template(
        "{other} reaches {resource} at {at}, only {gap} after {route} has left. "
        "The safety gap is {needed}."
    ),
    Code.STILL_IN_TRANSPORT: template(
        "{route} starts on {resource} at {at}, but is in transport until {ready}."
    ),
    Code.WAITS_TOO_LONG: template(
        "{route} waits {wait} for {resource} at {at}, but may wait only {allowed}."
    ),
    Code.MACHINE_BLOCKED: template(
        "{other} starts on {resource} at {at}, but {route} has no buffer and blocks it "
        "until {until}."
    ),
    Code.NOT_UNLOADED: template(
        "{other} starts on {resource} at {at}, but {route} is not unloaded until {until}."
    ),
    Code.CHANGEOVER_CUT: template(
        "{other} starts on {resource} at {at}, only {gap} after {route} has left. "
        "The changeover takes {needed}."
    ),
    Code.SWAP: template("{routes} have no buffer, and swap places between {resources} at {at}."),
    Code.TOO_FEW_PLACES: counted(
        "{resource} holds {count} lot at {at}, but has room for only {places}.",
        "{resource} holds {count} lots at {at}, but has room for only {places}.",
        "lots",
    ),
    Code.TASK_MISSING: template("{route} needs an operator on {resource} at {at}, but has none."),
    Code.TASK_NOT_NEEDED: template(
        "{resource} has a task for {route} at {at}, which the plan does not ask for."
    ),
    Code.WRONG_OPERATOR: template(
        "{resource} has a task for {route} at {at}, but the plan names someone else for it."
    ),
    Code.TASK_MISTIMED: template(
        "{resource} works on {route} at {at} for {time}, but is needed at {ready} for {needed}."
    ),
    Code.TASKS_OVERLAP: template(
        "{resource} is needed for {other} at {at}, but is busy with {route} until {until}."
    ),
    Code.WALK_CUT: template(
        "{resource} is needed for {other} at {at}, only {gap} after a task for {route}. "
        "The walk takes {needed}."
    ),
    Code.CARRIES_TWO: template(
        "{resource} would hold two pieces at {at}: {route} cannot be put down until {other} has "
        "been lifted off."
    ),
    Code.MISSTATED: template(
        "The schedule gives {route} on {resource} a changeover, blocking, transport or other "
        "time that does not follow from the plan."
    ),
    Code.HEAD_ON: template("{routes} meet head-on between {resources} at {at}."),
    Code.EXCHANGE_RING: template(
        "{routes} block each other in a ring through {resources} at {at}."
    ),
    Code.NO_SUCH_PLACE: counted(
        "{route} stands at place {place} of {resource}, which has {count} place.",
        "{route} stands at place {place} of {resource}, which has {count} places.",
        "places",
    ),
    Code.BELOW_LEAST_GAP: template(
        "{other} reaches {resource} at {at}, only {gap} after {route} has left. "
        "The least gap is {needed}."
    ),
    Code.VEHICLE_OVERFULL: counted(
        "On a lap of {cycle_time}, {route} must bring {count} container, but takes {capacity}.",
        "On a lap of {cycle_time}, {route} must bring {count} containers, but takes {capacity}.",
        "containers",
    ),
    Code.FROZEN_MOVED: template("{route} is frozen, but its timetable has changed."),
}

TEMPLATES: dict[Code, str | Counted] = {
    **FAULTS,
    # Loops
    Code.OVERLOADED: template(
        "{resource} is overloaded: the stays of {routes} take {percent}% of its time."
    ),
    Code.CYCLES_DO_NOT_FIT: template(
        "{route} comes to {resource} every {first} and {other} every {second}. These times do not "
        "fit, so sooner or later the two meet there: taking turns needs {needed}, and their laps "
        "leave only {gcd} for it."
    ),
    Code.HEAD_ON_AISLE: template(
        "No matter when they start, the vehicles of {routes} meet head-on in {resources}."
    ),
    Code.BLOCKING_RING: template(
        "No matter when they start, the vehicles of {routes} block each other in {resources}."
    ),
    Code.NO_ROOM: template(
        "{routes} cannot all keep clear of each other on {resources}, no matter when they start."
    ),
    Code.VEHICLES_CATCH_UP: template("The vehicles of {route} run into each other on {resources}."),
    Code.DATES_CLASH: template("There is no way to run {routes} with these fixed times: {dates}."),
    Code.FROZEN_IN_THE_WAY: template(
        "There is no room for {routes} on {resources} with {frozen} frozen."
    ),
    Code.FROZEN_CANNOT_STAY: template(
        "The plan no longer allows the frozen timetable of {routes}. Undo the edit, or unfreeze."
    ),
    Code.CHANGES_NOT_PROVED: template(
        "It may be enough to change fewer routes, but no fewer than {least}. "
        "A longer time limit may help."
    ),
    Code.FIXED_CYCLE_OUT_OF_REACH: template(
        "{route} must repeat every {fixed}, but its steps cannot add up to that. "
        "The nearest is {lap}."
    ),
    Code.NO_ROUND_CYCLE: template(
        "A lap of {route} takes {lap}, but must take a multiple of the round cycle, {round}. "
        "Its min and max times allow none that works."
    ),
    Code.NO_EVEN_SPACING: counted(
        "A lap of {route} takes {lap}, so its {count} vehicle cannot be spaced evenly with a time "
        "step of {step}.",
        "A lap of {route} takes {lap}, so its {count} vehicles cannot be spaced evenly with a time "
        "step of {step}.",
        "vehicles",
    ),
    Code.CAPACITY_TOO_SMALL: counted(
        "Even on its shortest lap of {lap}, {route} must take {count} container, but its "
        "capacity is {capacity}.",
        "Even on its shortest lap of {lap}, {route} must take {count} containers, but its "
        "capacity is {capacity}.",
        "containers",
    ),
    Code.CAPACITY_BELOW_STOPS: counted(
        "{route} takes a container to {count} stop on every lap, but its capacity is "
        "{capacity}. Raise the capacity, or give some stops to another route.",
        "{route} takes a container to each of {count} stops on every lap, but its capacity is "
        "{capacity}. Raise the capacity, or give some stops to another route.",
        "stops",
    ),
    Code.CAPACITY_LIMITS_LAP: template(
        "A timetable needs longer laps than the capacity of {routes} allows."
    ),
    Code.LEAST_GAP_TOO_WIDE: template(
        "The vehicles of {routes} cannot keep the least gap of {gap} on {resources}. "
        "They could keep a smaller one."
    ),
    Code.NO_MARGIN: template("There is no margin: the slightest delay can make a vehicle wait."),
    Code.HARD_TO_PLACE: template("Hardest to place: {routes}. A longer time limit may help."),
    Code.NOT_FOUND: template(
        "The search ended before it had an answer. A longer time limit may help."
    ),
    Code.TOO_LARGE_FOR_EXACT: template(
        "This plan is too large for the exact method. Use the method auto."
    ),
    Code.OTHER_REPAIR: template("There is another way out."),
    Code.TIGHTEST_GAP: template(
        "The tightest gap is {gap}: {other} follows {route} on {resource}."
    ),
    Code.TIME_CHANGED: template("{route} stays on {resource} for {time} instead of {planned}."),
    Code.MORE_TIMES_CHANGED: counted(
        "{count} more step changes its time, by {change}.",
        "{count} more steps change their times, by {change} in all.",
        "steps",
    ),
    Code.SHOP_SETTINGS_IGNORED: template(
        "A timetable of loops ignores what is meant for a shop: {settings}."
    ),
    Code.HOME_SHARED: template(
        "The home of {route} is {resource}, which {other} uses too. A vehicle that rests there "
        "may be in the way. Choose a stop that only {route} uses."
    ),
    Code.PIN_BEYOND_LAP: template(
        "{route} is pinned to {pin}, but a lap takes only {lap}. The pin counts as {at}."
    ),
    Code.WINDOW_BEYOND_LAP: template(
        "The window of {route} on {resource}, {earliest} to {latest}, reaches beyond the lap of "
        "{lap}. In each lap, it opens at {opens} and closes at {closes}."
    ),
    Code.WINDOW_ALWAYS_OPEN: template(
        "The window of {route} on {resource}, {earliest} to {latest}, covers the whole lap of "
        "{lap}. It has no effect."
    ),
    Code.MORE_BEYOND_LAP: counted(
        "{count} more pin or window reaches beyond its lap.",
        "{count} more pins or windows reach beyond their laps.",
        "dates",
    ),
    # Shops
    Code.BOTTLENECK: counted(
        "The bottleneck is {resources}, with {load} of {work} in each cycle.",
        "The bottlenecks are {resources}, each with {load} of {work} in a cycle.",
        "resources",
    ),
    Code.CRITICAL_CIRCUIT: counted(
        "The cycle time is set by {count} step on {resources}.",
        "The cycle time is set by {count} steps on {resources}.",
        "steps",
    ),
    Code.IMPOSSIBLE_ORDER: template(
        "This order is impossible: {routes} would wait in a circle on {resources}."
    ),
    Code.ORDER_BOUNDS: template(
        "In this order, a cycle takes at least {one} if each machine is looked at alone, and at "
        "least {two} if they are looked at in pairs."
    ),
    Code.TOO_FEW_PALLETS: template("Every part needs a pallet. Allow at least {least}."),
    Code.CYCLE_TIME_TOO_SHORT: template(
        "{resources} cannot do a cycle's work in {cycle_time}. The shortest that works is {least}."
    ),
    Code.PALLETS_NOT_PROVED: template(
        "This order of steps may manage with fewer pallets; there is no proof that it cannot."
    ),
    Code.CYCLE_TIME_IMPOSSIBLE: template(
        "No schedule repeats every {cycle_time}. The next cycle time found that works is {found}."
    ),
    Code.CYCLE_TIME_NOT_REACHED: template(
        "No schedule that repeats every {cycle_time} was found. Allow more time, or try {found}, "
        "which works."
    ),
    Code.CYCLE_TIME_NOT_PROVED: template(
        "This is the shortest cycle time found. One as short as {least} has not been ruled out."
    ),
    Code.OPERATOR_CANNOT_KEEP_UP: template(
        "No schedule exists: two tasks for {route} around step {step} follow each other too "
        "closely for {resources}. Allow a buffer or a longer wait there, shorten the walk, or name "
        "another operator."
    ),
    Code.NO_FIRST_SCHEDULE: template(
        "No schedule was found: two tasks for {route} around step {step} follow each other very "
        "closely for {resources}. Allow a buffer or a longer wait there, shorten the walk, or name "
        "another operator."
    ),
    Code.DEMAND_NOT_MET: template("The demand does not fit into {working_time} of working time."),
    Code.DEMAND_NOT_REACHED: template(
        "No schedule was found that makes the demand in {working_time} of working time. "
        "A longer time limit may help."
    ),
    Code.MORE_LOTS_COULD_SHARE: template(
        "Other machines could share the work of {resources}, but a lot stays on one machine. Make "
        "{routes} in more lots: raise the quantity, or set a smaller lot size."
    ),
    Code.CYCLES_IMPOSSIBLE: counted(
        "No schedule meets the demand in {count} cycle.",
        "No schedule meets the demand in {count} cycles.",
        "cycles",
    ),
    Code.CYCLES_NOT_REACHED: counted(
        "No schedule with {count} cycle was found. A longer time limit may help.",
        "No schedule with {count} cycles was found. A longer time limit may help.",
        "cycles",
    ),
    Code.CYCLES_NOT_PROVED: template(
        "These are the most cycles found. As many as {most} have not been ruled out."
    ),
    Code.MOVE_MISSES_DEMAND: template(
        "In this order a cycle takes {needed}, but the demand allows only {cycle_time}."
    ),
    Code.CURVE_INCOMPLETE: template(
        "The curve may be incomplete: a longer search could lower its points or find others."
    ),
    Code.RELEASED_ROUTES_GONE: counted(
        "Release {release} has {routes}, which is now removed, renamed or switched off. Withdraw "
        "its sheets. Under another name, a route counts as new.",
        "Release {release} has {routes}, which are now removed, renamed or switched off. Withdraw "
        "their sheets. Under another name, a route counts as new.",
        "gone",
    ),
    Code.PROOF_WITHDRAWN: template(
        "A proof was withdrawn, because a checked schedule contradicts it. That is a fault in "
        "Taktplan. Any schedule that is shown has passed the check, but a better one may exist."
    ),
    Code.CHANGEOVER_UNUSED: template(
        "There are changeovers for {routes}, which the plan does not have. They have no effect."
    ),
    Code.LOOP_SETTINGS_IGNORED: template(
        "A shop's schedule ignores what is meant for loops: {settings}."
    ),
}
