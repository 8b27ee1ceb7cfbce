"""The portfolio: which searches and proofs work on a question, and on which threads."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

from taktplan.engine.compiled import load
from taktplan.engine.run import Run
from taktplan.language import tr
from taktplan.model import Goal, InputError, Method
from taktplan.shop.cpsat.load_bound import bound_by_loads
from taktplan.shop.cpsat.proof import fits_exact_model, prove, refute, refute_the_rest
from taktplan.shop.kernels.tabu.state import BATCH, PALLETS
from taktplan.shop.problem.shop import Shop
from taktplan.shop.question import Question
from taktplan.shop.search.dispatch import FIRST_RACE, ListSearch, can_dispatch
from taktplan.shop.search.effort import Draft, Effort, draft_of
from taktplan.shop.search.elite import Elite
from taktplan.shop.search.lns import NeighbourhoodSearch
from taktplan.shop.search.packing import PackingSearch, can_pack, never_waits
from taktplan.shop.search.pallet_search import PalletSearch
from taktplan.shop.search.runs import RunSearch
from taktplan.shop.search.tabu import TabuSearch, expected_moves
from taktplan.shop.search.warm_up import warm_up_for

# A thread's effort, and what makes one round of its search.
Searcher = tuple[Effort, Callable[[], None]]

# Up to this many holds CP-SAT goes first: it is mostly done before the search is even loaded.
_TINY = 40
_TINY_SECONDS = 1.0
# Up to this many holds a proof is worth a thread, once the search has stopped finding anything.
_SMALL, _SMALL_WITH_TIES = 120, 50
_STALE_MOVES = 100_000
# Up to this many holds a thread raises the bound: for a share of the time, unless it can be spared.
_BOUNDED, _AMPLE_THREADS = 2500, 3
_BOUND_SHARE, _SHARE_BEFORE_PROOF = 0.1, 0.03
# Up to this many holds one thread of tabu search is enough for most of the time.
_MEDIUM, _MEDIUM_SHARE = 400, 0.9
# That thread searches first, but no longer than until this share of its effort is left.
_BOUND_FROM = 0.9
# The most of the time that goes to the machines' loads: as a bound, and where they are the answer.
_LOADS_SHARE, _DECISIVE_LOADS_SHARE = 0.1, 0.5
# With operators, priority lists get one race, and three if they come this near to the bound.
_LISTS_SHARE, _NEAR, _LARGE_CELL = 7 * FIRST_RACE, Fraction(105, 100), 400
# Packing gets a share that grows with the holds, since the other search falls behind with them.
_MOST_PACKING, _PACKED_HOLDS = 0.85, 2000


def improve(question: Question, run: Run) -> None:
    """Work on the question until it is settled or the run ends."""
    shop, provable = question.shop, fits_exact_model(question)
    question.construct(run)
    # How far CP-SAT gets depends on the clock, so a run that must repeat does without.
    by_the_clock = provable and shop.options.move_limit is None
    if by_the_clock and question.goal is not Goal.FEWEST_PALLETS and not question.settled:
        share = _DECISIVE_LOADS_SHARE if question.unlimited and not shop.tied else _LOADS_SHARE
        bound_by_loads(question, run.part(run.remaining * share))
    if shop.options.method is Method.EXACT:
        return prove(question, run, run.threads) if provable else None
    if by_the_clock and len(shop.choice) <= _TINY:
        prove(question, run.part(min(_TINY_SECONDS, run.remaining / 2)), run.threads)
    if not question.settled and run.going() and run.wait_for(load(warm_up_for(shop))):
        search(question, run.part(), with_proof=by_the_clock and len(shop.choice) <= _BOUNDED)
    return None


def require_exact_model(question: Question) -> None:
    """Refuse the exact method for an open question that CP-SAT cannot hold."""
    exact = question.shop.options.method is Method.EXACT
    if exact and not question.settled and not fits_exact_model(question):
        raise InputError(
            tr(
                "The times have too many digits for the exact method. Round them, "
                "and shorten any that are far longer than a cycle."
            )
        )


def search(question: Question, run: Run, *, with_proof: bool) -> int:
    """Search on every thread, with the kernels loaded. Returns the number of moves."""
    searchers = _searchers(question, run)
    workers = [
        partial(_work, question, effort, one_round, with_proof and number == run.threads)
        for number, (effort, one_round) in enumerate(searchers, 1)
    ]
    run.in_parallel(workers)
    return sum(effort.moves for effort, _ in searchers)


def _searchers(question: Question, run: Run) -> list[Searcher]:
    shop, threads = question.shop, range(run.threads)
    if shop.tied:
        searches = (NeighbourhoodSearch(question, run, number) for number in threads)
        if can_dispatch(question):
            return [(each, _lists_first(question, each, n)) for n, each in enumerate(searches)]
        if can_pack(question):
            return [(each, _packing_first(question, each)) for each in searches]
        return [(each, each.search) for each in searches]
    if question.goal is Goal.BATCH_CYCLE:
        return _elite_searchers(
            question, [TabuSearch(shop, BATCH, run, number) for number in threads]
        )
    walkers = (TabuSearch(shop, PALLETS, run, number) for number in threads)
    return [(walker, PalletSearch(walker, question).search) for walker in walkers]


def _lists_first(question: Question, lns: NeighbourhoodSearch, number: int) -> Callable[[], None]:
    """Priority lists go on where they come near the bound, and on one thread in a large cell."""
    shop = question.shop
    crew_is_limit = shop.load_bound > max(shop.loads[: shop.resources.nowhere])
    is_large = shop.events > _LARGE_CELL and number == 0

    def is_done() -> bool:
        is_near = question.best.cost < question.bound * _NEAR and crew_is_limit
        return lns.share_left <= 1 - (_LISTS_SHARE if is_near or is_large else FIRST_RACE)

    return _in_turn(ListSearch(question, lns).search, is_done, lns)


def _packing_first(question: Question, lns: NeighbourhoodSearch) -> Callable[[], None]:
    shop = question.shop
    share = min(_MOST_PACKING, shop.events / _PACKED_HOLDS) * never_waits(shop)
    packing = PackingSearch(question, lns, share)
    return _in_turn(packing.search, lambda: packing.done, lns)


def _in_turn(
    first: Callable[[], None], is_done: Callable[[], bool], lns: NeighbourhoodSearch
) -> Callable[[], None]:
    """Rounds of the first search until it is done, and then of the other from the best so far."""
    switched = False

    def one_round() -> None:
        nonlocal switched
        if switched:
            return lns.search()
        first()
        switched = is_done()
        return lns.begin_at_best() if switched else None

    return one_round


def _work(question: Question, effort: Effort, one_round: Callable[[], None], proves: bool) -> None:
    best, found_at = question.best, 0
    while effort.going() and not question.settled:
        one_round()
        if question.best is not best:
            best, found_at = question.best, effort.moves
        if proves and (effort.moves - found_at > _STALE_MOVES or _is_bound_due(effort)):
            proves = False
            _bound(question, effort.run)
    if question.settled:
        effort.run.finish()


def _is_small(shop: Shop) -> bool:
    return len(shop.choice) <= (_SMALL_WITH_TIES if shop.tied and shop.only_machines else _SMALL)


def _is_bound_due(effort: Effort) -> bool:
    is_large = not _is_small(effort.shop)
    return is_large and (effort.run.threads >= _AMPLE_THREADS or effort.share_left < _BOUND_FROM)


def _bound(question: Question, run: Run) -> None:
    shop, seconds = question.shop, run.remaining / (1 if run.threads > 1 else 2)
    if _is_small(shop):
        run = run.part(seconds)
        refute(question, run.part(seconds * _SHARE_BEFORE_PROOF))
        return refute_the_rest(question, run)
    if run.threads < _AMPLE_THREADS:
        is_plain = question.goal is Goal.BATCH_CYCLE and not shop.tied
        seconds *= _MEDIUM_SHARE if is_plain and len(shop.choice) <= _MEDIUM else _BOUND_SHARE
    return refute(question, run.part(seconds))


def _elite_searchers(question: Question, walkers: list[TabuSearch]) -> list[Searcher]:
    shop = question.shop
    elite = Elite(shop, first_draft(question), expected_moves(shop, walkers[0].run))

    def one_round(walker: TabuSearch) -> None:
        def propose(found: Draft) -> None:
            question.propose(walker.order(found), found.cycle_time / shop.scale)

        elite.evolve(walker, question.bound, propose)

    def with_runs(walker: TabuSearch) -> Callable[[], None]:
        # The more lots a part has, the more of the moves go to whole runs.
        runs, share, blended = RunSearch(walker, question), len(shop.plan.routes) / shop.pieces, 0

        def either_round() -> None:
            nonlocal blended
            if blended >= share * (before := walker.moves):
                return runs.search()
            one_round(walker)
            blended += walker.moves - before
            return None

        return either_round

    return [(w, with_runs(w) if shop.has_runs else partial(one_round, w)) for w in walkers]


def first_draft(question: Question) -> Draft:
    """The best batch schedule so far, as a start for the search."""
    shop = question.shop
    draft = draft_of(shop, question.best.timing)
    return draft._replace(cycle_time=shop.fine_period(question.bound), choice=question.even_choice)
