"""A first order without any search, so that there is always a schedule to show."""

from heapq import heapify, heappop, heappush

import numpy as np

from taktplan.shop.numbered import Ints, Shop


def dispatch(shop: Shop) -> Ints:
    """Fine starts from a simple rule: a free machine takes the piece with the most work left."""
    time, machine = shop.fine_time.tolist(), shop.machine.tolist()
    done = np.cumsum(shop.fine_time)
    work_left = (done[shop.last][shop.piece] - done + shop.fine_time).tolist()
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


def fold(shop: Shop, starts: Ints, period: int) -> tuple[Ints, Ints]:
    """Starts and pallets that keep any period from the bottleneck's on.

    Every machine works through one cycle in the order of the given starts, as near to them as it
    can. A piece that finds its next step already begun waits for the following cycle.
    """
    wanted = (starts * (period / (starts + shop.fine_time).max())).astype(np.int64).tolist()
    time, machine = shop.fine_time.tolist(), shop.machine.tolist()
    left, free_at = [0] * shop.machines, [0] * shop.machines
    for own, length in zip(machine, time, strict=True):
        left[own] += length
    phase = np.zeros(shop.steps, np.int64)
    for step in np.argsort(starts, kind="stable").tolist():
        own = machine[step]
        phase[step] = start = max(free_at[own], min(wanted[step], period - left[own]))
        free_at[own], left[own] = start + time[step], left[own] - time[step]
    missed = phase < np.roll(phase + shop.fine_time, 1)
    missed[shop.first[:-1]] = False
    laps = np.cumsum(missed, dtype=np.int64)
    laps -= laps[shop.first[:-1]][shop.piece]
    return phase + laps * period, laps[shop.last] + 1
