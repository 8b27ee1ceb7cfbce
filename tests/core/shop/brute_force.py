"""The true optima of small shops, by Hanen's formulation, which no solver here uses.

Two steps on one machine are joined by an arc each way, with heights that add up to 1. Every
choice of heights is tried against every circuit.
"""

import random
from fractions import Fraction
from itertools import combinations, pairwise, product
from math import lcm

import networkx as nx
import numpy as np

from tests.plans import plan_of


def random_shop(seed, most_pairs):
    """Routes may come back to a machine, even at once."""
    rng = random.Random(seed)
    while True:
        machines = "ABCD"[: rng.randint(2, 4)]
        routes = {
            f"J{job}": [(rng.choice(machines), rng.randint(1, 9)) for _ in range(rng.randint(1, 4))]
            for job in range(rng.randint(2, 3))
        }
        used = [machine for steps in routes.values() for machine, _ in steps]
        if most_pairs // 2 < sum(a == b for a, b in combinations(used, 2)) <= most_pairs:
            return plan_of(**routes)


def shortest_batch_cycle(plan):
    return _shortest(plan, range(2), None)


def shortest_pallet_cycle(plan, pallets):
    shares = product(range(1, pallets + 1), repeat=len(plan.routes))
    # With each piece released in the first cycle, no two steps lie more cycles apart than this.
    return min(_shortest(plan, range(-max(s), max(s) + 2), s) for s in shares if sum(s) == pallets)


def _shortest(plan, heights, shares):
    steps = [step for route in plan.routes for step in route.steps]
    pairs = [
        (a, b)
        for a, b in combinations(range(len(steps)), 2)
        if steps[a].resource == steps[b].resource
    ]
    choices = np.array(list(product(heights, repeat=len(pairs))), np.int64)
    arcs = {}

    def add(source, target, height):
        arcs[source, target] = np.minimum(arcs.get((source, target), 99), height)

    for column, (a, b) in enumerate(pairs):
        add(a, b, choices[:, column])
        add(b, a, 1 - choices[:, column])
    first = 0
    for index, route in enumerate(plan.routes):
        for step in range(first, first + len(route.steps)):
            add(step, step, 1)
            if step > first:
                add(step - 1, step, 0)
        if shares:
            add(step, first, shares[index])
        first = step + 1
    return _least_largest_ratio(arcs, [int(step.time) for step in steps], len(choices))


def _least_largest_ratio(arcs, times, choices):
    scale, impossible = lcm(*range(1, 30)), 2**62
    largest = np.zeros(choices, np.int64)
    for circuit in nx.simple_cycles(nx.DiGraph(list(arcs))):
        height = sum(arcs[arc] for arc in pairwise([*circuit, circuit[0]]))
        ratio = sum(times[step] for step in circuit) * scale // np.maximum(height, 1)
        largest = np.maximum(largest, np.where(height > 0, ratio, impossible))
    return Fraction(int(largest.min()), scale)
