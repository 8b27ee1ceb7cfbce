"""Put threads to work on a question: search, proof, or both."""

from collections.abc import Callable
from functools import partial

import numpy as np

from taktplan.engine.compiled import load
from taktplan.engine.run import Run
from taktplan.model import Goal, InputError, Method
from taktplan.shop import graph, walker
from taktplan.shop.breeding import Elite
from taktplan.shop.exact import fits_exact_model, prove
from taktplan.shop.goals import Question
from taktplan.shop.kernels.walk import BATCH, PALLETS
from taktplan.shop.pallet_search import PalletSearch
from taktplan.shop.walker import Draft, Walker, expected_moves

# Up to this many steps CP-SAT goes first: it is mostly done before the search is even loaded.
_TINY = 40
_TINY_SECONDS = 1.0
# Up to this many steps a proof is worth a thread, once the search has stopped finding anything.
_SMALL = 120
_STALE_MOVES = 100_000


def warm_up() -> None:
    """Compile every kernel."""
    walker.warm_up()
    graph.load_sweeps().result()


def improve(question: Question, run: Run) -> None:
    """Work on the question until it is settled or the run ends."""
    shop, provable = question.shop, fits_exact_model(question)
    if shop.options.method is Method.EXACT:
        if not provable and not question.settled:
            raise InputError("The times have too many digits for the exact method. Round them.")
        return prove(question, run, run.threads)
    # How far a proof gets depends on the clock, so a run that must repeat does without.
    provable = provable and shop.options.move_limit is None
    if provable and shop.steps <= _TINY:
        prove(question, run.part(min(_TINY_SECONDS, run.remaining / 2)), run.threads)
    if not question.settled and run.going() and run.wait_for(load(warm_up)):
        search(question, run.part(), with_proof=provable and shop.steps <= _SMALL)
    return None


def search(question: Question, run: Run, *, with_proof: bool) -> int:
    """Search on every thread, with the kernels loaded. Returns the number of moves."""
    batch = question.goal is Goal.BATCH_CYCLE
    walkers = [
        Walker(question.shop, BATCH if batch else PALLETS, run, n) for n in range(run.threads)
    ]
    rounds = (
        _batch_rounds(question, walkers)
        if batch
        else [PalletSearch(w, question).search for w in walkers]
    )
    workers = [
        partial(_work, question, walker, one_round, with_proof and walker is walkers[-1])
        for walker, one_round in zip(walkers, rounds, strict=True)
    ]
    run.in_parallel(workers)
    return sum(walker.moves for walker in walkers)


def _work(question: Question, walker: Walker, one_round: Callable[[], None], proves: bool) -> None:
    best, found_at = question.best, 0
    while walker.going() and not question.settled:
        one_round()
        if question.best is not best:
            best, found_at = question.best, walker.moves
        elif proves and walker.moves - found_at > _STALE_MOVES:
            run, proves = walker.run, False
            prove(question, run if run.threads > 1 else run.part(run.remaining / 2), 1)
    if question.settled:
        walker.run.finish()


def _batch_rounds(question: Question, walkers: list[Walker]) -> list[Callable[[], None]]:
    shop = question.shop
    elite = Elite(shop, first_draft(question), expected_moves(shop, walkers[0].run))

    def one_round(walker: Walker) -> None:
        def propose(found: Draft) -> None:
            question.propose(walker.order(found), found.cycle_time / shop.scale)

        elite.breed(walker, question.bound, propose)

    return [partial(one_round, walker) for walker in walkers]


def first_draft(question: Question) -> Draft:
    """The best batch schedule so far, as a start for the search."""
    shop, timing = question.shop, question.best.timing
    per_unit = float(shop.scale / timing.cycle_time.denominator)
    starts = np.asarray(timing.starts * per_unit, np.int64)
    return Draft(int(shop.bottleneck * shop.scale), starts, timing.pallets)
