"""Destroy: choose the holds to remove, and gather the events into nodes."""

from taktplan.engine.compiled import inline, routine
from taktplan.engine.random_numbers import roll
from taktplan.shop.kernels.lns.paths import begin_offset, resource_of
from taktplan.shop.kernels.lns.rings import link
from taktplan.shop.kernels.lns.state import (
    BEGIN,
    CHOICE,
    CUT,
    EVENT_SIGN,
    EVENT_STEP,
    FREED,
    MOST_NODES,
    MOST_REMOVED,
    NODES,
    PIECE,
    REMOVED,
    RIGID,
    START,
    STEP,
    TIMED_AT,
    Lns,
    is_flexible,
)
from taktplan.shop.kernels.tables import signed, sort_by

# Mostly whole pieces are removed, and otherwise all holds of a slice of time.
_LEAST_PIECES, _MOST_PIECES = 2, 6
_LARGEST_SLICE = 40
# Of a longer piece, only a stretch is removed.
_LONGEST_STRETCH = 20


@routine
def destroy(lns: Lns) -> None:
    """Cut the cycle at a random place, and remove holds from the window just before the cut."""
    lns.state[CUT] = roll(lns.dice, len(lns.phase))
    find_phases(lns)
    if lns.net.first_operator < len(lns.net.places):
        _remove_in_cell(lns)
    elif roll(lns.dice, 100) < lns.net.slice_percent:
        _remove_slice(lns, _LARGEST_SLICE, False)
    else:
        for _ in range(_LEAST_PIECES + roll(lns.dice, _MOST_PIECES - _LEAST_PIECES + 1)):
            _remove_stretch(lns, _LONGEST_STRETCH)
    gather(lns)


@inline
def _remove_in_cell(lns: Lns) -> None:
    """With operators each step has several holds, so fewer steps go, or only their tasks."""
    luck, size = roll(lns.dice, 100), 2 + roll(lns.dice, lns.net.largest_removal)
    if luck < lns.net.slice_percent:
        _remove_slice(lns, size, luck % 2 == 0)
        return
    longest = 1 + roll(lns.dice, _LONGEST_STRETCH)
    for _ in range(_MOST_PIECES):
        if lns.state[REMOVED] < size:
            _remove_stretch(lns, longest)


@routine
def find_phases(lns: Lns) -> None:
    """Where the trial's events and holds lie in the cycle that begins at the cut."""
    period, starts = lns.state[TIMED_AT], lns.trial[START]
    cut = starts[lns.state[CUT]]
    for event in range(len(lns.phase)):
        lns.lap[event], lns.phase[event] = divmod(starts[event] - cut, period)
        lns.is_free[event] = False
    for hold in range(len(lns.order)):
        event, offset = lns.net.holds[hold, BEGIN], begin_offset(lns, hold)
        lns.hold_lap[hold], lns.hold_phase[hold] = lns.lap[event], lns.phase[event]
        if offset:
            lns.hold_lap[hold], lns.hold_phase[hold] = divmod(starts[event] + offset - cut, period)
        lns.is_out[hold] = False
    sort_by(lns.order, lns.hold_phase)
    lns.state[REMOVED] = lns.state[FREED] = 0


@routine
def _remove_slice(lns: Lns, largest: int, only_tasks: bool) -> None:
    size = min(len(lns.order), 2 + roll(lns.dice, largest))
    for hold in lns.order[len(lns.order) - size :]:
        if not only_tasks:
            _remove_step(lns, lns.net.holds[hold, STEP])
        elif resource_of(lns, signed(hold)) >= lns.net.first_operator:
            remove(lns, signed(hold))


@routine
def _remove_stretch(lns: Lns, longest: int) -> None:
    hold = signed(lns.order[len(lns.order) - 1 - roll(lns.dice, lns.net.window)])
    piece, step = lns.net.holds[hold, PIECE], lns.net.holds[hold, STEP]
    first, beyond = lns.net.first_step[piece], lns.net.first_step[piece + 1]
    first = max(first, min(step - longest // 2, beyond - longest))
    for other in range(first, min(beyond, first + longest)):
        _remove_step(lns, other)


@inline
def _remove_step(lns: Lns, step: int) -> None:
    """With all that depends on its machine, or not at all."""
    first, beyond = lns.net.first_member[step], lns.net.first_member[step + 1]
    if max(lns.state[REMOVED], lns.state[FREED]) + beyond - first <= MOST_REMOVED:
        for hold in lns.net.members[first:beyond]:
            remove(lns, hold)


@routine
def remove(lns: Lns, hold: int) -> None:
    """Take a hold off its resource, and let its event move."""
    if lns.is_out[hold] or max(lns.state[REMOVED], lns.state[FREED]) == MOST_REMOVED:
        return
    event = lns.net.holds[hold, BEGIN]
    lns.state[FREED] += not lns.is_free[event]
    lns.is_free[event] = True
    is_stay = hold < lns.net.first_step[-1]
    if lns.net.places[resource_of(lns, hold)] or (is_stay and is_flexible(lns, hold)):
        lns.is_out[hold], lns.removed[lns.state[REMOVED]] = True, hold
        lns.state[REMOVED] += 1


@routine
def gather(lns: Lns) -> None:
    """Node 0 takes the events that stay as they are within the cycle. Then the rest is linked."""
    tables, events, holds = lns.tables, lns.net.events, len(lns.order)
    opens = lns.hold_phase[lns.order[holds - lns.net.window]] if lns.net.window < holds else 0
    nodes, reserved = 1, lns.state[FREED]
    for event in range(len(lns.phase)):
        before, step = event - 1, events[event - 1, EVENT_STEP]
        reserved -= lns.is_free[event]
        is_sure = not (lns.is_out[step] and is_flexible(lns, step))
        if event and events[before, RIGID] and lns.node[before] and is_sure:
            time = events[before, EVENT_SIGN] * tables.choice_time[lns.trial[CHOICE, step]]
            lns.node[event] = lns.node[before]
            lns.offset[event] = lns.offset[before] + tables.lag[before] + time
        elif lns.is_free[event] or (lns.phase[event] >= opens and nodes + reserved < MOST_NODES):
            lns.node[event], lns.offset[event] = nodes, 0
            nodes += 1
        else:
            lns.node[event], lns.offset[event] = 0, lns.phase[event]
    lns.state[NODES] = nodes
    link(lns)
    for event in range(len(lns.phase)):
        if lns.node[event]:
            lns.lap[event] = 0
