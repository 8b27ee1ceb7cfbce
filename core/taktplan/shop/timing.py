"""From an order to exact starts."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from taktplan.shop.graph import Graph
from taktplan.shop.numbered import Exact, Ints, Shop, exact_array
from taktplan.shop.order import Order, pallets_of


class Timing(NamedTuple):
    """A schedule in ticks. Starts count 1 / the cycle time's denominator, along each route."""

    cycle_time: Fraction
    starts: Exact
    pallets: Ints


def time_order(shop: Shop, order: Order, at_least: Fraction = Fraction(0)) -> Timing:
    """The order at its shortest cycle time from `at_least` on, with no piece released too soon."""
    graph = order.graph(shop)
    cycle_time, _, starts = graph.critical(max(at_least, Fraction(shop.bottleneck)))
    starts = release_late(shop, graph, cycle_time, starts)
    if order.pallets is not None:
        # Each piece is counted from the first cycle on.
        period = cycle_time.numerator
        starts = starts.astype(object) + order.lap.astype(object) * period
        starts -= starts[0]
        starts = exact_array(starts - (starts[shop.first[:-1]] // period * period)[shop.piece])
    return Timing(cycle_time, starts, pallets_of(shop, starts, cycle_time))


def release_late(shop: Shop, graph: Graph, cycle_time: Fraction, starts: Exact) -> Exact:
    """Start every step as late as the ends of the pieces allow, and the first one at 0."""
    beyond = int(starts.max()) + 2 * shop.steps * cycle_time.numerator
    not_after = np.full(shop.steps, beyond, object)
    not_after[shop.last] = starts[shop.last]
    latest = graph.latest(cycle_time, not_after)
    return np.asarray(latest - latest.min())
