"""Move one step of a schedule along its machine, and time the new order."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from taktplan.model import Goal, Options, Plan, Result, Schedule, Status
from taktplan.model.times import whole_numbers
from taktplan.shop.numbered import Exact, Shop
from taktplan.shop.order import Order
from taktplan.shop.timing import time_order


def move(
    plan: Plan, options: Options, schedule: Schedule, piece: int, step: int, start: Fraction
) -> Result:
    """The schedule of the order in which the step comes where this start puts it.

    A step that passes others of its own piece pushes them along, so the order cannot deadlock.
    """
    shop = Shop(plan, options)
    old = (each.start for route in schedule.routes for each in route.steps)
    # In finer units, there is room for a piece's pushed steps between any two old starts.
    room = 2 * shop.steps + 2
    period, wanted, *starts = (n * room for n in whole_numbers([schedule.cycle_time, start, *old]))
    wishes = np.array(starts, object)
    own = wishes[shop.first[piece] : shop.first[piece + 1]]
    # Dropped on another step's very start, it passes that step.
    later = wanted > own[step]
    _push(own, step, wanted + (room // 2 if later else -room // 2))
    if options.goal is Goal.BATCH_CYCLE:
        timing = time_order(shop, Order.of_batch(wishes))
    else:
        pallets = np.array([route.pallets for route in schedule.routes])
        _keep_within(own, int(pallets[piece]) * period, later=later)
        kept = (
            schedule.cycle_time / shop.tick if options.goal is Goal.FEWEST_PALLETS else Fraction(0)
        )
        timing = time_order(shop, Order.of_pallets(wishes, period, pallets), kept)
    moved = shop.schedule(timing.starts, timing.cycle_time)
    if options.goal is Goal.FEWEST_PALLETS and moved.cycle_time != schedule.cycle_time:
        options = replace(options, cycle_time=moved.cycle_time)
    return Result(plan, options, Status.FEASIBLE, moved)


def _push(starts: Exact, step: int, wanted: int) -> None:
    packed = np.arange(len(starts)).astype(object) + (wanted - step)
    starts[:step] = np.minimum(starts[:step], packed[:step])
    starts[step:] = np.maximum(starts[step:], packed[step:])
    starts[step] = wanted


def _keep_within(starts: Exact, flow_time: int, *, later: bool) -> None:
    """Pull the piece's other end after the step, if its pallets would not be back in time."""
    places = np.arange(len(starts)).astype(object)
    if later:
        starts[:] = np.maximum(starts, starts[-1] - flow_time + 1 + places)
    else:
        starts[:] = np.minimum(starts, starts[0] + flow_time - len(starts) + places)
