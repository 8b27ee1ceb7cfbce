"""Smutnicki's two phases: search for the shortest makespan, then time its order as a cycle."""

import threading
from fractions import Fraction
from functools import partial

import numpy as np

from taktplan.engine.compiled import load
from taktplan.engine.run import Run
from taktplan.language import tr
from taktplan.model import InputError
from taktplan.shop.evaluate.timing import makespan
from taktplan.shop.kernels.tabu.state import MAKESPAN
from taktplan.shop.problem.shop import Shop
from taktplan.shop.question import Answer, Question
from taktplan.shop.search.effort import Draft
from taktplan.shop.search.elite import Elite
from taktplan.shop.search.portfolio import first_draft
from taktplan.shop.search.tabu import TabuSearch, expected_moves
from taktplan.shop.search.warm_up import warm_up_for


def shorten_makespan(question: Question, run: Run) -> None:
    """Make the order with the shortest makespan the answer, whatever its cycle time."""
    shop, lock = question.shop, threading.Lock()
    if shop.tied:
        raise InputError(
            tr(
                "The two-phase method needs buffers and waiting after every step, "
                "and takes no operators, places or steps of no time."
            )
        )
    shortest, bound = makespan(shop, question.best.order) * shop.scale, _least_makespan(shop)
    if (
        shortest <= bound * shop.scale
        or not run.going()
        or not run.wait_for(load(warm_up_for(shop)))
    ):
        return
    run = run.part()
    elite = Elite(shop, first_draft(question), expected_moves(shop, run))

    def propose(walker: TabuSearch, found: Draft) -> None:
        nonlocal shortest
        with lock:
            if found.cycle_time < shortest:
                shortest = Fraction(found.cycle_time)
                question.best = Answer(shop, walker.order(found), shortest / shop.scale)
                question.on_news()
        if shortest <= bound * shop.scale:
            run.finish()

    def work(number: int) -> None:
        walker = TabuSearch(shop, MAKESPAN, run, number)
        while walker.going():
            elite.evolve(walker, bound, partial(propose, walker))

    run.in_parallel([partial(work, number) for number in range(run.threads)])


def _least_makespan(shop: Shop) -> Fraction:
    """No piece is quicker than its steps; no machine starts or ends before some piece lets it."""
    spent = shop.onward.offsets(shop.least_time)
    # The lag after a piece's last step is no part of the makespan.
    spent[shop.last] = shop.least_time[shop.last]
    before, lengths = shop.sums_before(spent), np.add.reduceat(spent, shop.first[:-1])
    after = lengths[shop.piece] - before - shop.least_time
    fixed = np.diff(shop.first_choice) == 1
    on_machines = (
        fixed & (shop.resource == machine) for machine in np.unique(shop.resource[fixed])
    )
    machines = (before[on].min() + int(shop.time[on].sum()) + after[on].min() for on in on_machines)
    return Fraction(int(max([*lengths, *machines])))
