"""Sample the three-point times for one order."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from taktplan.engine.run import Run
from taktplan.language import tr
from taktplan.model import InputError, Options, Plan, Risk, Schedule, Times
from taktplan.model.times import common_step
from taktplan.shop.evaluate.graph import Critical, Graph, load_sweeps
from taktplan.shop.evaluate.order import DeadlockError
from taktplan.shop.evaluate.schedules import placement_of
from taktplan.shop.problem.arrays import Exact, exact_array
from taktplan.shop.problem.network import Arcs
from taktplan.shop.problem.shop import Shop

# Drawn times are rounded to this part of the step that divides all given ones.
_GRAIN = 1000
# Up to this many steps times samples, plain Python is done before the kernel is loaded.
_SMALL = 20_000


def sample(plan: Plan, options: Options, schedule: Schedule, samples: int, run: Run) -> Risk:
    """At least one sample, and no more than the run has time for.

    Times follow the PERT beta distribution, whose mean is the planned time.
    """
    shop = Shop(plan, options)
    order = placement_of(plan, shop, schedule).order_for(shop, options.goal)
    lots = [
        (route.lot_size or 1, step)
        for route in plan.routes
        for step in route.steps * route.quantity
    ]
    ways = [(size, step, stay) for size, step in lots for stay in step.choices]
    cases = [replace(options, times=times) for times in (Times.MIN, Times.TYPICAL, Times.MAX)]
    points = [
        [step.load_time + step.work(stay, size, case) + step.unload_time for case in cases]
        for size, step, stay in (ways[choice] for choice in order.choice[: shop.steps])
    ]
    grain = common_step((shop.tick, *(time for three in points for time in three))) / _GRAIN
    arcs = order.arcs_to_sweep(shop)
    arcs = arcs._replace(fixed=arcs.fixed * int(shop.tick / grain))
    low, typical, high = np.array([[int(t / grain) for t in three] for three in points], object).T
    spread = (high - low).astype(float)
    lean = 4 * (typical - low).astype(float) / np.maximum(spread, 1)
    if shop.steps * samples > _SMALL:
        run.wait_for(load_sweeps())
    random, critical = np.random.default_rng(run.seed), np.zeros(shop.steps, np.int64)
    cycle_times: list[Fraction] = []
    while not cycle_times or (len(cycle_times) < samples and run.going()):
        extra = spread * random.beta(1 + lean, 5 - lean)
        times = exact_array(low + np.array(list(map(round, extra.tolist())), object))
        cycle_time, circuit, _ = _critical(shop, arcs, times)
        cycle_times.append(cycle_time * grain)
        critical[shop.event_step[circuit]] += 1
    counts = tuple(tuple(route.tolist()) for route in np.split(critical, shop.first_step[1:-1]))
    return Risk(tuple(sorted(cycle_times)), counts)


def _critical(shop: Shop, arcs: Arcs, times: Exact) -> Critical:
    try:
        return Graph.of_arcs(shop.events, arcs, times).critical()
    except DeadlockError:
        raise InputError(
            tr(
                "With some times between min and max, this order cannot run at any cycle time, "
                "because pieces may not wait. Allow waiting or a buffer after the steps whose "
                "times vary."
            )
        ) from None
