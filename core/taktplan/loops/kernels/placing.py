"""Weighted min-conflicts: put a clashing loop at its cheapest start; let what remains weigh more.

After Minton and others (1992), with the weights of Morris's breakout method (1993).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktplan.engine.compiled import inline, kernel, routine
from taktplan.engine.dice import Dice, roll

Numbers = NDArray[np.int64]

# The most starts that are priced at once. A longer stretch is sampled first.
CELLS = 8192
UNPLACED = -1
# The entries of `Board.tally`.
PLACED, MOVES, WORK = range(3)


class Board(NamedTuple):
    """The loops as arrays, and one thread's state. `first_x[i]` up to `first_x[i + 1]` are i's."""

    # By loop. A start matters only modulo `span`. A loop with a `wish` is first put there.
    headway: Numbers
    span: Numbers
    start: Numbers
    wish: Numbers
    clashes: Numbers
    order: Numbers
    first_visit: Numbers
    # The bands of starts that keep a loop's dates; none if it has no dates.
    first_band: Numbers
    band_count: Numbers
    band_start: Numbers
    band_width: Numbers
    # By visit. An `after` equals a `before` only where the two would be an exchange.
    loop: Numbers
    resource: Numbers
    offset: Numbers
    time: Numbers
    before: Numbers
    after: Numbers
    # By resource.
    gap: Numbers
    first_user: Numbers
    users: Numbers
    # What a clash between two loops costs beyond 1.
    weight: NDArray[np.int32]
    prices: Numbers
    tally: Numbers
    dice: Dice


@kernel
def advance(board: Board, work: int, moves: int) -> int:
    """Search until either tally is reached. Returns how many loops are unplaced or clash."""
    loops = len(board.start)
    while board.tally[WORK] < work and board.tally[MOVES] < moves:
        if board.tally[PLACED] < loops:
            loop = board.order[board.tally[PLACED]]
            board.tally[PLACED] += 1
            board.span[loop] = _span(board, loop)
            start = board.wish[loop]
        else:
            loop = _any_clashing(board)
            if loop < 0:
                break
            _count_clashes(board, loop, np.int64(-1))
            start = UNPLACED
        board.start[loop] = _cheapest_start(board, loop) if start == UNPLACED else start
        _count_clashes(board, loop, np.int64(1))
        board.tally[MOVES] += 1
    troubled = 0
    for loop in range(loops):
        troubled += board.start[loop] == UNPLACED or board.clashes[loop] > 0
    return troubled


@inline
def _gcd(first: int, second: int) -> int:
    while second != 0 and second != first:
        first, second = second, first % second
    return first


@inline
def _users(board: Board, visit: int) -> range:
    resource = board.resource[visit]
    return range(board.first_user[resource], board.first_user[resource + 1])


@inline
def _visits(board: Board, loop: int) -> range:
    return range(board.first_visit[loop], board.first_visit[loop + 1])


@inline
def blocked_starts(board: Board, own: int, other: int) -> tuple[int, int]:
    """The starts of own's loop at which these visits clash: the first, and how many."""
    gap = board.gap[board.resource[own]]
    ahead = board.time[own] + gap + (board.after[own] == board.before[other])
    behind = board.time[other] + gap + (board.after[other] == board.before[own])
    together = board.start[board.loop[other]] + board.offset[other] - board.offset[own]
    return together - ahead + 1, ahead + behind - 1


@routine
def _span(board: Board, loop: int) -> int:
    span = 1
    for own in _visits(board, loop):
        for user in _users(board, own):
            rival = board.loop[board.users[user]]
            if rival != loop and span < board.headway[loop]:
                beat = _gcd(board.headway[loop], board.headway[rival])
                span *= beat // _gcd(span, beat)
    return span


@routine
def _any_clashing(board: Board) -> int:
    chosen, seen = -1, 0
    for loop in range(len(board.start)):
        if board.clashes[loop] > 0:
            seen += 1
            if roll(board.dice, seen) == 0:
                chosen = loop
    board.tally[WORK] += len(board.start) // 4
    return chosen


@routine
def _count_clashes(board: Board, loop: int, sign: int) -> None:
    """Add a loop's clashes to the counts, and make them dearer; or take them off."""
    for own in _visits(board, loop):
        for user in _users(board, own):
            other = board.users[user]
            rival = board.loop[other]
            if rival == loop or board.start[rival] == UNPLACED:
                continue
            first, length = blocked_starts(board, own, other)
            beat = _gcd(board.headway[loop], board.headway[rival])
            if (board.start[loop] - first) % beat < length:
                board.clashes[loop] += sign
                board.clashes[rival] += sign
                board.weight[loop, rival] += sign > 0
                board.weight[rival, loop] += sign > 0
        board.tally[WORK] += 4 * len(_users(board, own))


@routine
def _cheapest_start(board: Board, loop: int) -> int:
    width = board.span[loop]
    origin = roll(board.dice, width)
    if board.band_count[loop] > 0:
        band = board.first_band[loop] + roll(board.dice, board.band_count[loop])
        origin, width = board.band_start[band], min(width, board.band_width[band])
    while True:
        stride = (width + CELLS - 1) // CELLS
        count = (width + stride - 1) // stride
        price_starts(board, loop, origin, stride, count)
        cheapest = stride * _cheapest_cell(board, count)
        if stride == 1:
            return origin + cheapest
        origin += min(max(0, cheapest - CELLS // 2), width - CELLS)
        width = CELLS


@routine
def price_starts(board: Board, loop: int, origin: int, stride: int, count: int) -> None:
    """Fill `prices` with the weight of the clashes at origin, origin + stride and so on."""
    for cell in range(count + 1):
        board.prices[cell] = 0
    for own in _visits(board, loop):
        for user in _users(board, own):
            other = board.users[user]
            rival = board.loop[other]
            if rival == loop or board.start[rival] == UNPLACED:
                continue
            beat = _gcd(board.headway[loop], board.headway[rival])
            # A pattern that is finer than the samples is left to the close look that follows.
            if beat > stride:
                first, length = blocked_starts(board, own, other)
                low, weight = (first - origin) % beat - beat, 1 + board.weight[loop, rival]
                _mark(board, low, min(length, beat), beat, stride, count, weight)
    for cell in range(1, count):
        board.prices[cell] += board.prices[cell - 1]
    board.tally[WORK] += count + 16


@inline
def _mark(
    board: Board, low: int, length: int, beat: int, stride: int, count: int, weight: int
) -> None:
    """Enter an arc and its repeats in the difference array."""
    marks = 4
    while low < count * stride:
        first, last = max(low, 0), max(low + length, 0)
        if stride > 1:
            first, last = (first + stride - 1) // stride, (last + stride - 1) // stride
        board.prices[first] += weight
        board.prices[min(last, count)] -= weight
        low += beat
        marks += 1
    board.tally[WORK] += marks


@routine
def _cheapest_cell(board: Board, count: int) -> int:
    """One end of a cheapest stretch: a start in the middle would cut free time into scraps."""
    prices = board.prices
    least = prices[0]
    for cell in range(count):
        least = min(least, prices[cell])
    chosen, seen = 0, 0
    for cell in range(count):
        if prices[cell] == least and (
            cell == 0 or cell == count - 1 or prices[cell - 1] != least or prices[cell + 1] != least
        ):
            seen += 1
            if roll(board.dice, seen) == 0:
                chosen = cell
    return chosen
