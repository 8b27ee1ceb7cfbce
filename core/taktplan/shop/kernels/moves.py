"""Choose and make a move: one step jumps to or from an end of its block on the critical circuit.

The neighbourhood is Zhang, Li, Guan and Rao's N7, with Balas and Vazacopoulos's estimate.
"""

from collections.abc import Callable
from typing import NamedTuple, cast

import numpy as np

from taktplan.engine.compiled import inline, routine
from taktplan.engine.dice import roll
from taktplan.shop.kernels.walk import MOVES, NEVER, Ints, Nodes, Walk

# The farthest jump, which bounds the cost of a move in a long block.
_REACH = 24

# numba's `int` would keep an unsigned index unsigned.
_signed = cast("Callable[[int], int]", np.int64)


class _View(NamedTuple):
    """The graph seen with time running forwards or backwards, so that one jump serves for both."""

    before: Nodes
    after: Nodes
    left: Nodes
    right: Nodes
    end: Ints
    rest: Ints
    sign: int


class Move(NamedTuple):
    """A step jumps over its neighbours up to `last`: to later if `sign` is 1, to earlier if -1."""

    step: int
    last: int
    sign: int
    lateness: int


@inline
def _view(walk: Walk, sign: int) -> _View:
    if sign > 0:
        return _View(walk.before, walk.after, walk.left, walk.right, walk.end, walk.rest, sign)
    return _View(walk.after, walk.before, walk.right, walk.left, walk.rest, walk.end, sign)


@routine
def choose_move(walk: Walk, count: int) -> Move:
    """The best move on the latest path, or failing that, on the paths that lead to it.

    Its `sign` is 0 if there is none.
    """
    best, circuit, back = Move(0, 0, 0, -NEVER), walk.circuit, 1
    while back < count - 1:
        front = back
        if circuit[back] < walk.steps:
            while circuit[front + 1] == walk.left[circuit[front]] < walk.steps:
                front += 1
        elif best.sign:
            break
        if front > back:
            # An end of the block that lies at its machine's gate gains nothing from a new step.
            open_front = circuit[front + 1] != walk.left[circuit[front]]
            open_back = circuit[back - 1] != walk.right[circuit[back]]
            best = _best_in_block(walk, _view(walk, 1), front, back, open_front, open_back, best)
            if front > back + 1:
                best = _best_in_block(
                    walk, _view(walk, -1), back, front, open_back, open_front, best
                )
        back = front + 1
    return best


@inline
def _best_in_block(
    walk: Walk, view: _View, front: int, back: int, open_front: bool, open_back: bool, best: Move
) -> Move:
    """Jumps in the view's direction: of any step to the back, and of the front one to anywhere."""
    circuit, size = walk.circuit, abs(front - back)
    # Swaps are the same in both directions, so only the forward view tries them.
    for jump in range(1 if view.sign > 0 else 2, min(size, _REACH) + 1):
        if open_back:
            best = _better(walk, view, circuit[back + jump * view.sign], circuit[back], best)
        if open_front and (jump < size or not open_back):
            best = _better(walk, view, circuit[front], circuit[front - jump * view.sign], best)
    return best


@inline
def _better(walk: Walk, view: _View, step: int, last: int, best: Move) -> Move:
    if _may_deadlock(walk, view, step, last):
        return best
    lateness = _estimate(walk, view, step, last)
    if lateness > best.lateness:
        return best
    # No promise lifts a ban: the estimate is blind to circuits elsewhere, and would cycle.
    if _is_banned(walk, view, step, last):
        # Any free move comes first; among banned ones, chance decides.
        lateness = -NEVER // 2 + roll(walk.dice, 1024)
    if lateness > best.lateness or (lateness == best.lateness and roll(walk.dice, 2)):
        return best
    return Move(_signed(step), _signed(last), view.sign, lateness)


@inline
def _may_deadlock(walk: Walk, view: _View, step: int, last: int) -> bool:
    """Whether `last` may be waiting for the step that follows `step` on its route."""
    following = view.after[step]
    return following == last or (
        following < walk.steps
        and view.rest[following] - walk.time[following] >= view.rest[last]
        and view.end[last] - walk.time[last] >= view.end[following]
        and (walk.rank[following] < walk.rank[last]) == (view.sign > 0)
    )


@inline
def _estimate(walk: Walk, view: _View, step: int, last: int) -> int:
    """The greatest lateness of a path through the steps concerned, all else staying as it is."""
    clock, lateness, other = view.end[view.left[step]], NEVER, step
    while other != last:
        other = view.right[other]
        clock = max(clock, view.end[view.before[other]]) + walk.time[other]
        lateness = max(lateness, clock + view.rest[view.after[other]])
    clock = max(clock, view.end[view.before[step]]) + walk.time[step]
    return max(lateness, clock + max(view.rest[view.after[step]], view.rest[view.right[last]]))


@inline
def _ban(walk: Walk, sign: int, ahead: int, behind: int) -> int:
    """Where to look up whether one step may be put ahead of another."""
    if sign < 0:
        ahead, behind = behind, ahead
    return (walk.ban_row[ahead] + walk.ban_column[behind]) & (len(walk.banned_until) - 1)


@inline
def _is_banned(walk: Walk, view: _View, step: int, last: int) -> bool:
    other = step
    while other != last:
        other = view.right[other]
        if walk.banned_until[_ban(walk, view.sign, other, step)] > walk.state[MOVES]:
            return True
    return False


@routine
def make_move(walk: Walk, move: Move, tenure: int) -> None:
    """Make the jump, ban undoing it for a while, and mend the order of the steps."""
    view, step, last = _view(walk, move.sign), move.step, move.last
    other = step
    while other != last:
        other = view.right[other]
        walk.banned_until[_ban(walk, view.sign, step, other)] = walk.state[MOVES] + tenure
    view.right[view.left[step]], view.left[view.right[step]] = view.right[step], view.left[step]
    view.left[step], view.right[step] = last, view.right[last]
    view.left[view.right[last]] = view.right[last] = step
    _reorder(walk, view, step, last)


@inline
def _reorder(walk: Walk, view: _View, step: int, last: int) -> None:
    """Between the two, whatever now waits for the step that jumped goes behind the others."""
    place, stop, held = _signed(walk.rank[step]), walk.rank[last] + view.sign, 0
    for rank in range(place, stop, view.sign):
        node = walk.order[rank]
        if node == step or walk.mark[view.before[node]] or walk.mark[view.left[node]]:
            walk.mark[node], walk.spare[held] = 1, node
            held += 1
        else:
            walk.order[place], walk.rank[node] = node, place
            place += view.sign
    for node in walk.spare[:held]:
        walk.order[place], walk.rank[node], walk.mark[node] = node, place, 0
        place += view.sign
