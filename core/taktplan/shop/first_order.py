"""A first order without any search, so that there is always a schedule to show."""

from heapq import heapify, heappop, heappush

import numpy as np

from taktplan.shop.numbered import Ints, Shop

_PACES = 1, 2, 3, 4, 6, 9, 14, 20


def dispatch(shop: Shop) -> Ints:
    """Fine starts from a simple rule: a free machine takes the piece with the most work left."""
    time, machine = shop.fine_time.tolist(), shop.machine.tolist()
    work_left = (shop.fine_lengths[shop.piece] - shop.fine_done).tolist()
    lasts = set(shop.last.tolist())
    queues: list[list[tuple[int, int]]] = [[] for _ in range(shop.machines)]
    free_at, starts = [0] * shop.machines, [0] * shop.steps
    # At each instant pieces arrive first (False), and then machines choose (True).
    events = [(0, False, step) for step in shop.first[:-1].tolist()]
    heapify(events)
    while events:
        now, choosing, step = heappop(events)
        own = machine[step]
        if not choosing:
            heappush(queues[own], (-work_left[step], step))
            if free_at[own] <= now:
                heappush(events, (now, True, step))
        elif queues[own] and free_at[own] <= now:
            _, step = heappop(queues[own])
            starts[step], free_at[own] = now, now + time[step]
            heappush(events, (free_at[own], True, step))
            if step not in lasts:
                heappush(events, (free_at[own], False, step + 1))
    return np.array(starts, np.int64)


def fold(shop: Shop, period: int) -> tuple[Ints, Ints]:
    """Fine starts and pallets that keep any period from the bottleneck's on.

    Pieces are released evenly and move at a steady pace. The slower it is, the longer they are
    under way, but the more rarely a step is pushed past the next: the best of a few paces wins.
    """
    release = shop.piece * period // len(shop.pieces)
    tries = (_pack(shop, (release + shop.fine_done * pace) % period, period) for pace in _PACES)
    return min(tries, key=lambda packed: int(packed[1].sum()))


def _pack(shop: Shop, wanted: Ints, period: int) -> tuple[Ints, Ints]:
    """Each machine works in the order of the wanted phases, and as near to them as it can.

    A piece that finds its next step already begun waits for the following cycle.
    """
    phase, by_machine = np.zeros_like(wanted), np.lexsort((wanted, shop.machine))
    for steps in np.split(by_machine, np.cumsum(np.bincount(shop.machine))[:-1]):
        time = shop.fine_time[steps]
        busy = np.cumsum(time) - time
        # The time idled so far may only grow, and only to what the period leaves.
        idle = np.maximum.accumulate(wanted[steps] - busy)
        phase[steps] = busy + idle.clip(max=idle[0] + period - time.sum())
    cycles = -((phase - np.roll(phase + shop.fine_time, 1)) // period)
    laps = np.cumsum(cycles)
    starts = phase + (laps - laps[shop.first[:-1]][shop.piece]) * period
    flow_time = (starts + shop.fine_time)[shop.last] - starts[shop.first[:-1]]
    return starts, -(-flow_time // period)
