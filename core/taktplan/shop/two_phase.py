"""Smutnicki's two phases: search for the shortest makespan, then time its order as a cycle."""

import threading
from fractions import Fraction
from functools import partial

import numpy as np

from taktplan.engine.compiled import load
from taktplan.engine.run import Run
from taktplan.shop.breeding import Elite
from taktplan.shop.goals import Answer, Question
from taktplan.shop.improving import first_draft, warm_up
from taktplan.shop.kernels.walk import MAKESPAN
from taktplan.shop.numbered import Shop
from taktplan.shop.order import makespan
from taktplan.shop.walker import Draft, Walker, expected_moves


def shorten_makespan(question: Question, run: Run) -> None:
    """Make the order with the shortest makespan the answer, whatever its cycle time."""
    shop, lock = question.shop, threading.Lock()
    shortest, bound = makespan(shop, question.best.order) * shop.scale, _least_makespan(shop)
    if shortest <= bound * shop.scale or not run.going() or not run.wait_for(load(warm_up)):
        return
    run = run.part()
    elite = Elite(shop, first_draft(question), expected_moves(shop, run))

    def propose(walker: Walker, found: Draft) -> None:
        nonlocal shortest
        with lock:
            if found.cycle_time < shortest:
                shortest = Fraction(found.cycle_time)
                question.best = Answer(shop, walker.order(found), shortest / shop.scale)
                question.on_news()
        if shortest <= bound * shop.scale:
            run.finish()

    def work(number: int) -> None:
        walker = Walker(shop, MAKESPAN, run, number)
        while walker.going():
            elite.breed(walker, bound, partial(propose, walker))

    run.in_parallel([partial(work, number) for number in range(run.threads)])


def _least_makespan(shop: Shop) -> Fraction:
    """No piece is quicker than its steps; no machine starts or ends before some piece lets it."""
    time = np.array(shop.time, object)
    done = np.cumsum(time) - time
    before = done - done[shop.first[:-1]][shop.piece]
    after = np.array(shop.lengths, object)[shop.piece] - before - time
    machines = (
        before[shop.machine == machine].min() + load + after[shop.machine == machine].min()
        for machine, load in enumerate(shop.loads)
    )
    return Fraction(max(*shop.lengths, *machines))
