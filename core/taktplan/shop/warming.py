"""Compile the kernels by calling them on tiny shops. Each kind of shop waits only for its own."""

from collections.abc import Callable
from fractions import Fraction

from taktplan.engine.compiled import load
from taktplan.engine.run import Run
from taktplan.model import Goal, Options, Plan, Route, Step
from taktplan.shop.effort import draft_of
from taktplan.shop.goals import Question
from taktplan.shop.graph import load_sweeps
from taktplan.shop.kernels.walk import BATCH
from taktplan.shop.numbered import Shop
from taktplan.shop.refitter import Refitter
from taktplan.shop.walker import Walker

_ONE = Fraction(1)


def warm_up() -> None:
    """Compile every kernel, the most usual first."""
    for part in _warm_up_plain, _warm_up_floor, _warm_up_tied:
        load(part).result()


def warm_up_for(shop: Shop) -> Callable[[], None]:
    """What compiles the search of this shop."""
    if shop.tied:
        return _warm_up_tied
    return _warm_up_floor if shop.plan.has_floor_rules else _warm_up_plain


def _warm_up_plain() -> None:
    _walk(Step("A", _ONE))


def _warm_up_floor() -> None:
    _walk(Step("A", _ONE, transport=_ONE))


def _warm_up_tied() -> None:
    question = _question(Step("A", _ONE, no_wait=True), Step("B", _ONE))
    Refitter(question, Run(question.shop.options), 0).search()
    load_sweeps().result()


def _walk(step: Step) -> None:
    question = _question(step)
    shop = question.shop
    walker = Walker(shop, BATCH, Run(shop.options), 0)
    walker.walk(draft_of(shop, question.best.timing), 1, _ONE, lambda _: None)
    load_sweeps().result()


def _question(*steps: Step) -> Question:
    options = Options(Goal.BATCH_CYCLE, time_limit=1e9)
    return Question(Shop(Plan((Route("Part", steps),)), options), options.goal)
