"""Compile the kernels by calling them on tiny shops. Each kind of shop waits only for its own."""

from collections.abc import Callable, Sequence
from fractions import Fraction

from taktplan.engine.compiled import load
from taktplan.engine.run import Run
from taktplan.model import Alternative, Goal, Options, Plan, Route, Step
from taktplan.shop.evaluate.graph import load_sweeps
from taktplan.shop.kernels.tabu.state import BATCH
from taktplan.shop.problem.shop import Shop
from taktplan.shop.question import Question
from taktplan.shop.search.dispatch import ListSearch
from taktplan.shop.search.effort import Effort, draft_of
from taktplan.shop.search.lns import NeighbourhoodSearch
from taktplan.shop.search.packing import PackingSearch
from taktplan.shop.search.tabu import TabuSearch

_ONE = Fraction(1)


def warm_ups() -> Sequence[Callable[[], None]]:
    """What compiles every kernel, the most usual first."""
    return _warm_up_plain, _warm_up_lags, _warm_up_tied, _warm_up_crew


def warm_up_for(shop: Shop) -> Callable[[], None]:
    """What compiles the search of this shop."""
    if shop.tied:
        return _warm_up_crew if shop.resources.has_operators else _warm_up_tied
    return _warm_up_plain if shop.is_classic else _warm_up_lags


def _warm_up_plain() -> None:
    _walk(Step("A", _ONE))


def _warm_up_lags() -> None:
    _walk(Step("A", _ONE, alternatives=(Alternative("B", _ONE),)))


def _warm_up_tied() -> None:
    question = _question(Step("A", _ONE), Step("B", _ONE))
    lns = NeighbourhoodSearch(question, Run(question.shop.options), 0)
    lns.search()
    PackingSearch(question, lns, 0).search()
    load_sweeps().result()


def _warm_up_crew() -> None:
    question = _question(Step("A", _ONE, operators=("B",)))
    ListSearch(question, Effort(question.shop, Run(question.shop.options), 0)).search()
    load(_warm_up_tied).result()


def _walk(step: Step) -> None:
    question = _question(step)
    shop = question.shop
    walker = TabuSearch(shop, BATCH, Run(shop.options), 0)
    walker.walk(draft_of(shop, question.best.timing), 1, _ONE, lambda _: None)
    load_sweeps().result()


def _question(*steps: Step) -> Question:
    options = Options(Goal.BATCH_CYCLE, time_limit=1e9)
    return Question(Shop(Plan((Route("Part", steps),)), options), options.goal)
