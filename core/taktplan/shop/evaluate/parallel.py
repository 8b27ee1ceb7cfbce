"""The papers' ways to the cycle time of a batch order, in ticks, for shops with no ties.

Two are Bożejko and Wodecki's parallel evaluations in max-plus algebra. A solve sweeps the graph
instead, since it needs that for the starts anyway.
"""

from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from functools import partial

import numpy as np
from ortools.linear_solver import pywraplp

from taktplan.language import template, tr
from taktplan.model import Evaluation, InputError, SolverError
from taktplan.shop.evaluate.order import Order
from taktplan.shop.evaluate.timing import graph_of
from taktplan.shop.kernels.max_plus import multiply, sweep_lanes
from taktplan.shop.kernels.tables import NEVER
from taktplan.shop.problem.arrays import Ints, narrowed
from taktplan.shop.problem.shop import Shop

# Squaring takes the cube of the steps in time, and GLOP's floats must round to the right fraction.
_MOST_SQUARED_STEPS, _MOST_TICKS = 1000, {Evaluation.LP: 10**8}


def evaluate(shop: Shop, order: Order, how: Evaluation, threads: int) -> Fraction:
    """The order's cycle time, found in this way."""
    for is_beyond, words in (
        (
            shop.tied,
            template("The evaluation {how} does not take steps that are tied together. Use graph."),
        ),
        (
            shop.total > _MOST_TICKS.get(how, 2**41),
            template("The evaluation {how} does not take times with so many digits. Use graph."),
        ),
        (
            how is Evaluation.SQUARING and shop.steps > _MOST_SQUARED_STEPS,
            template("The evaluation {how} does not take more steps than {most:,}. Use graph."),
        ),
    ):
        if is_beyond:
            raise InputError(tr(words, how=how, most=_MOST_SQUARED_STEPS))
    if how is Evaluation.LANES:
        return by_lanes(shop, order, threads)
    if how is Evaluation.SQUARING:
        return by_squaring(shop, order, threads)
    return by_linear_programme(shop, order)


def by_graph(shop: Shop, order: Order) -> Fraction:
    """The largest ratio of a circuit in Smutnicki's graph H."""
    return graph_of(shop, order).critical(Fraction(shop.bottleneck)).cycle_time


def by_linear_programme(shop: Shop, order: Order) -> Fraction:
    """Smutnicki's programme (5) to (9) in GLOP, rounded to the nearest possible fraction."""
    graph, solver = graph_of(shop, order), pywraplp.Solver.CreateSolver("GLOP")
    cycle_time = solver.NumVar(0, solver.infinity(), "")
    starts = [solver.NumVar(0, solver.infinity(), "") for _ in range(shop.events)]
    columns = graph.source, graph.target, graph.length, graph.height
    for source, target, length, height in zip(*(c.tolist() for c in columns), strict=True):
        solver.Add(starts[source] + length <= starts[target] + height * cycle_time)
    solver.Minimize(cycle_time)
    if solver.Solve() != solver.OPTIMAL:
        raise SolverError("GLOP did not solve the programme of an order.")
    return Fraction(cycle_time.solution_value()).limit_denominator(shop.resources.nowhere)


def by_lanes(shop: Shop, order: Order, threads: int = 1) -> Fraction:
    """Bożejko and Wodecki's theorem 2: one sweep for each machine, side by side."""
    shop = shop.assigned(order.choice)
    lost = shop.changeovers.between(shop.resource, np.arange(shop.steps), order.handovers.successor)
    lags = np.stack([narrowed(times) for times in (shop.time, lost, shop.onward.fixed)], 1)
    sweep = partial(_sweep_sources, shop, order, lags)
    shares = np.array_split(np.arange(shop.resources.nowhere), threads)
    if threads == 1:
        return _largest_mean(sweep(shares[0]))
    with ThreadPoolExecutor(threads) as pool:
        return _largest_mean(np.hstack(list(pool.map(sweep, shares))))


def by_squaring(shop: Shop, order: Order, threads: int = 1) -> Fraction:
    """Their theorem 1: all longest paths of the whole graph, by squaring its matrix."""
    graph = graph_of(shop, order)
    within, length = graph.height == 0, narrowed(graph.length)
    paths = np.full((shop.events, shop.events), NEVER)
    np.fill_diagonal(paths, 0)
    np.maximum.at(paths, (graph.source[within], graph.target[within]), length[within])
    with ThreadPoolExecutor(threads) as pool:
        for _ in range(shop.events.bit_length()):
            shares = np.array_split(paths, threads)
            paths = np.vstack(list(pool.map(partial(_product, right=paths), shares)))
    firsts, lasts = graph.target[~within], graph.source[~within]
    return _largest_mean(np.ascontiguousarray(paths[firsts][:, lasts] + length[~within]))


def _sweep_sources(shop: Shop, order: Order, lags: Ints, sources: Ints) -> Ints:
    rows = np.full((shop.resources.nowhere, len(sources)), NEVER)
    rows[sources, np.arange(len(sources))] = 0
    spare = np.full((shop.pieces, len(sources)), NEVER)
    sweep_lanes(order.sequence, lags, shop.resource, shop.piece, rows, spare)
    return rows


def _largest_mean(matrix: Ints) -> Fraction:
    """The k-th power's diagonal holds the longest circuits over k cycles."""
    power, largest = matrix, Fraction(int(matrix.diagonal().max()))
    for cycles in range(2, len(matrix) + 1):
        power = _product(power, matrix)
        largest = max(largest, Fraction(int(power.diagonal().max()), cycles))
    return largest


def _product(left: Ints, right: Ints) -> Ints:
    product = np.full(left.shape, NEVER)
    multiply(left, right, product)
    return product
