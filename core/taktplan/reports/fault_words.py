"""Templates for what the checker finds."""

FAULTS = {
    "route-not-in-plan": "The schedule has a route {route}, which the plan does not have.",
    "route-not-in-schedule": "The schedule does not have the route {route} where the plan has it.",
    "other-steps": "The schedule has other steps for {route} than the plan.",
    "no-cycle-time": "The schedule gives {route} no cycle time above 0.",
    "time-out-of-range": "{route} stays on {resource} for {time}, outside {min} to {max}.",
    "wrong-time": "{route} stays on {resource} for {time}, but the plan says {needed}.",
    "broken-order": "{route} starts on {resource} at {at}, but is not ready until {ready}.",
    "waiting": "{route} waits {wait} for {resource} at {at}.",
    "wrong-cycle-time": "{route} repeats every {cycle_time}, but must repeat every {needed}.",
    "cycle-time-not-round": "{route} repeats every {cycle_time}, which is no multiple of {needed}.",
    "uneven-spacing": "{route} does not follow {other} at a distance of {behind}.",
    "pin-missed": "{route} starts at {at}, but is pinned to {pin}.",
    "window-missed": "{route} reaches {resource} at {at}, outside {earliest} to {latest}.",
    "batches-mix": (
        "{resource} begins a new batch with {route} at {at}, but needs until {ready} for {other}."
    ),
    "too-many-pallets": "The schedule needs {pallets} pallets, but may use only {allowed}.",
    "longer-than-cycle": "{route} stays on {resource} for {time}, but returns after {cycle_time}.",
    "overlap": "{route} and {other} meet on {resource} at {at}.",
    "gap-too-small": (
        "{other} reaches {resource} at {at}, only {gap} after {route} has left. "
        "The safety gap is {needed}."
    ),
    "head-on": "{routes} meet head-on between {resources} at {at}.",
    "exchange-ring": "{routes} block each other in a ring through {resources} at {at}.",
}
