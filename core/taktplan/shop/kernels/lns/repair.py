"""Repair: put the removed holds back by depth-first search.

The hold with the fewest positions goes first, and tries the position with the most slack first.
"""

from taktplan.engine.compiled import inline, routine
from taktplan.engine.random_numbers import roll
from taktplan.shop.kernels.lns.paths import (
    NO_PATH,
    add_arc,
    arc_target,
    handover_length,
    is_in_swap,
    locate_end,
    lost_between,
    span,
)
from taktplan.shop.kernels.lns.state import (
    BEGIN,
    CHOICE,
    DESTINATION,
    END,
    FIXED,
    HEIGHT,
    IS_OPTIONAL,
    LEFT,
    MOST_POSITIONS,
    NODES,
    PIECE,
    REMOVED,
    SCORE,
    SIGN,
    SOURCE,
    STEP,
    WAY,
    Lns,
    is_flexible,
)
from taktplan.shop.kernels.tables import Ints

_MOST_TRIES = 1000
# Chance blurs the order of the positions by up to this many typical times.
_MOST_NOISE = 2
_ALL = 2**30
# In place of the hold before: the resource is empty, or the hold takes no time and no place.
_EMPTY, _PASSING = -1, -2


@routine
def repair(lns: Lns, period: int) -> tuple[bool, int]:
    """Whether all holds found a position at this cycle time, and how many positions were tried."""
    count, depth, tries = lns.state[REMOVED], 0, 0
    if not count:
        return True, 0
    noise = 1 + lns.net.typical_time // 16 * roll(lns.dice, _MOST_NOISE * 16)
    is_new = True
    while depth >= 0 and tries < _MOST_TRIES:
        if is_new:
            _offer_positions(lns, depth, period, noise)
            is_new = False
        if not lns.is_out[lns.removed[depth]]:
            _take_out(lns, depth)
        if not lns.untried[depth]:
            depth -= 1
            continue
        lns.untried[depth] -= 1
        tries += 1
        if _put_in(lns, depth, period):
            depth, is_new = depth + 1, True
            if depth == count:
                return True, tries
    return False, tries


@inline
def _offer_positions(lns: Lns, depth: int, period: int, noise: int) -> None:
    """Bring the hold with the fewest positions to this depth, and list them, the best last."""
    removed, fewest, chosen = lns.removed, _ALL, depth
    # A piece that is half in has few positions, so its holds are looked at first, and alone.
    begun = lns.net.holds[removed[depth - 1], PIECE] if depth else -1
    for alone in True, False:
        for index in range(depth, lns.state[REMOVED]):
            is_own = lns.net.holds[removed[index], PIECE] == begun
            if fewest > 1 and is_own == alone and _is_due(lns, removed[index]):
                count = _positions(lns, depth, removed[index], period, fewest, 0)
                if count < fewest:
                    fewest, chosen = count, index
        if fewest < _ALL:
            break
    removed[depth], removed[chosen] = removed[chosen], removed[depth]
    lns.untried[depth] = 0
    if fewest:
        _positions(lns, depth, removed[depth], period, _ALL, noise)


@inline
def _is_due(lns: Lns, hold: int) -> bool:
    """A task has to wait until the machines that it is done at are chosen."""
    step, destination = lns.net.holds[hold, STEP], lns.net.holds[hold, DESTINATION]
    return step == hold or not (
        (lns.is_out[step] and is_flexible(lns, step))
        or (lns.is_out[destination] and is_flexible(lns, destination))
    )


@inline
def _positions(lns: Lns, depth: int, hold: int, period: int, enough: int, noise: int) -> int:
    """Count a hold's positions, up to enough. With some noise for their scores, list them too."""
    tables, paths, count = lns.tables, lns.paths[lns.level[depth]], 0
    for choice in range(tables.first_choice[hold], tables.first_choice[hold + 1]):
        resource, time = tables.choice_resource[choice], tables.choice_time[choice]
        left, places = lns.next_gap[len(lns.order) + resource], lns.net.places[resource]
        lns.trial[CHOICE, hold] = choice
        locate_end(lns, hold)
        if left < 0:
            count += 1
            if noise:
                _list_position(
                    lns, depth, time - period, noise, choice, _EMPTY if places else _PASSING, places
                )
        elif lns.net.holds[hold, IS_OPTIONAL] and span(lns, paths, hold, hold) <= 0:
            count += 1
            if noise:
                _list_position(lns, depth, 0, noise, choice, _PASSING, 0)
        while left >= 0 and count < enough:
            into, out_of, through = _circuits(lns, paths, hold, resource, left, period)
            if through <= 0 and into + out_of <= 0:
                low, high = _heights(
                    lns.net.is_batched[resource], lns.height[left], into, out_of, period
                )
                count += max(0, high - low + 1)
                for height in range(low, high + 1 if noise else low):
                    score = max(into - height * period, out_of + height * period, through)
                    _list_position(lns, depth, score + time, noise, choice, left, height)
            left = lns.next_gap[left]
    return count


@inline
def _circuits(
    lns: Lns, paths: Ints, hold: int, resource: int, left: int, period: int
) -> tuple[int, int, int]:
    """The longest circuits by the arc into the hold, the arc out of it, and both.

    The arc into it is taken to have no height, and the one out of it all of the gap's.
    """
    right, entry = lns.right[left], lost_between(lns, resource, left, hold)
    leaving = lost_between(lns, resource, hold, right) - lns.height[left] * period
    return (
        span(lns, paths, hold, left) + entry,
        span(lns, paths, right, hold) + leaving,
        span(lns, paths, hold, hold) + leaving + span(lns, paths, right, left) + entry,
    )


@inline
def _heights(
    batched: bool, gap_height: int, into: int, out_of: int, period: int
) -> tuple[int, int]:
    """The heights that the arc into a hold may have. A higher one puts the hold cycles earlier."""
    if batched:
        # Within one batch it is 0, or 1 for a hold that opens its resource: no need to divide.
        low, high = int(into > 0) + int(into > period), int(out_of <= -period) - int(out_of > 0)
        return low, min(high, gap_height)
    low = -(-into // period)
    if out_of < NO_PATH:
        return (0, 0) if into < NO_PATH else (low, low)
    high = -out_of // period
    return max(low, high - 1), high


@inline
def _list_position(
    lns: Lns, depth: int, score: int, noise: int, choice: int, left: int, height: int
) -> None:
    positions, count = lns.positions[depth], lns.untried[depth]
    score = max(score, NO_PATH) + noise // 256 * roll(lns.dice, 256)
    if count == MOST_POSITIONS:
        if score >= positions[0, SCORE]:
            return
        count -= 1
        for index in range(count):
            _copy_position(positions, index + 1, index)
    lns.untried[depth], index = count + 1, count
    while index and positions[index - 1, SCORE] < score:
        _copy_position(positions, index - 1, index)
        index -= 1
    positions[index, SCORE], positions[index, WAY] = score, choice
    positions[index, LEFT], positions[index, HEIGHT] = left, height


@inline
def _copy_position(positions: Ints, source: int, target: int) -> None:
    for column in range(positions.shape[1]):
        positions[target, column] = positions[source, column]


@inline
def _put_in(lns: Lns, depth: int, period: int) -> bool:
    """Put this depth's hold in its next position, and work out the paths of the depth below."""
    hold, position = lns.removed[depth], lns.positions[depth, lns.untried[depth]]
    choice, left, height = position[WAY], position[LEFT], position[HEIGHT]
    lns.trial[CHOICE, hold], lns.is_out[hold] = choice, False
    locate_end(lns, hold)
    if left != _PASSING:
        listed = left if left >= 0 else len(lns.order) + lns.tables.choice_resource[choice]
        lns.next_gap[hold], lns.next_gap[listed] = lns.next_gap[listed], hold
    lns.right[hold], lns.height[hold] = hold, height
    if left >= 0:
        lns.right[hold], lns.height[hold] = lns.right[left], lns.height[left] - height
        lns.right[left], lns.height[left] = hold, height
    if is_in_swap(lns, hold) or (left >= 0 and is_in_swap(lns, left)):
        return False
    # After a hold's last position, the search never comes back to its paths.
    lns.level[depth + 1] = lns.level[depth] + (lns.untried[depth] > 0)
    above, paths = lns.paths[lns.level[depth]], lns.paths[lns.level[depth + 1]]
    for cell in range(lns.state[NODES] ** 2 if lns.untried[depth] else 0):
        paths[cell] = above[cell]
    return (
        _add_time(lns, paths, hold, period)
        and _add_handover(lns, paths, hold, period)
        and (left < 0 or _add_handover(lns, paths, left, period))
    )


@inline
def _take_out(lns: Lns, depth: int) -> None:
    hold, position = lns.removed[depth], lns.positions[depth, lns.untried[depth]]
    left = position[LEFT]
    lns.is_out[hold] = True
    if left != _PASSING:
        listed = left if left >= 0 else len(lns.order) + lns.tables.choice_resource[position[WAY]]
        lns.next_gap[listed] = lns.next_gap[hold]
    if left >= 0:
        lns.right[left] = lns.right[hold]
        lns.height[left] += lns.height[hold]


@inline
def _add_time(lns: Lns, paths: Ints, hold: int, period: int) -> bool:
    """The arcs whose length is known now that the hold's choice is."""
    arcs, time = lns.net.arcs, lns.tables.choice_time[lns.trial[CHOICE, hold]]
    if not is_flexible(lns, hold):
        return True
    for arc in range(lns.net.first_arc[hold], lns.net.first_arc[hold + 1]):
        target, height = arc_target(lns, arc)
        length = arcs[arc, FIXED] + arcs[arc, SIGN] * time - height * period
        if not add_arc(lns, paths, arcs[arc, SOURCE], target, length):
            return False
    return True


@inline
def _add_handover(lns: Lns, paths: Ints, hold: int, period: int) -> bool:
    source, target = lns.net.holds[hold, END], lns.net.holds[lns.right[hold], BEGIN]
    return add_arc(
        lns, paths, source, target, handover_length(lns, hold) - lns.height[hold] * period
    )
