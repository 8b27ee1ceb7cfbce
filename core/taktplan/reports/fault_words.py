"""Templates for what the checker finds."""

from taktplan.reports.language import template

FAULTS = {
    "route-not-in-plan": template(
        "The schedule has a route {route}, which the plan does not have."
    ),
    "route-not-in-schedule": template(
        "The schedule does not have the route {route} where the plan has it."
    ),
    "other-steps": template("The schedule has other steps for {route} than the plan."),
    "no-cycle-time": template("The schedule gives {route} no cycle time above 0."),
    "time-out-of-range": template(
        "{route} stays on {resource} for {time}, outside {min} to {max}."
    ),
    "wrong-time": template("{route} stays on {resource} for {time}, but the plan says {needed}."),
    "broken-order": template(
        "{route} starts on {resource} at {at}, but is not ready until {ready}."
    ),
    "waiting": template("{route} waits {wait} for {resource} at {at}."),
    "wrong-cycle-time": template(
        "{route} repeats every {cycle_time}, but must repeat every {needed}."
    ),
    "cycle-time-not-round": template(
        "{route} repeats every {cycle_time}, which is no multiple of {needed}."
    ),
    "uneven-spacing": template("{route} does not follow {other} at a distance of {behind}."),
    "pin-missed": template("{route} starts at {at}, but is pinned to {pin}."),
    "window-missed": template(
        "{route} reaches {resource} at {at}, outside {earliest} to {latest}."
    ),
    "batches-mix": template(
        "{resource} begins a new batch with {route} at {at}, but needs until {ready} for {other}."
    ),
    "too-many-pallets": template(
        "The schedule needs {pallets} pallets, but may use only {allowed}."
    ),
    "longer-than-cycle": template(
        "{route} stays on {resource} for {time}, but returns after {cycle_time}."
    ),
    "overlap": template("{route} and {other} meet on {resource} at {at}."),
    "gap-too-small": template(
        "{other} reaches {resource} at {at}, only {gap} after {route} has left. "
        "The safety gap is {needed}."
    ),
    "still-in-transport": template(
        "{route} starts on {resource} at {at}, but is in transport until {ready}."
    ),
    "machine-blocked": template(
        "{other} starts on {resource} at {at}, but {route} has no buffer and blocks it "
        "until {until}."
    ),
    "changeover-cut": template(
        "{other} starts on {resource} at {at}, only {gap} after {route} has left. "
        "The changeover takes {needed}."
    ),
    "swap": template("{routes} have no buffer, and swap places between {resources} at {at}."),
    "misstated": template(
        "The schedule gives {route} on {resource} a changeover, blocking or transport that does "
        "not follow from the plan."
    ),
    "head-on": template("{routes} meet head-on between {resources} at {at}."),
    "exchange-ring": template("{routes} block each other in a ring through {resources} at {at}."),
}
