"""The shop's goals, from plan to result."""

from dataclasses import replace
from fractions import Fraction
from functools import partial

from taktplan.engine.run import Run
from taktplan.language import tr
from taktplan.model import (
    Code,
    Finding,
    Goal,
    InputError,
    Method,
    Options,
    Plan,
    Result,
    Schedule,
    Severity,
    Status,
)
from taktplan.shop.construction.cell import NoScheduleError
from taktplan.shop.demand import meet_demand
from taktplan.shop.evaluate.graph import load_sweeps
from taktplan.shop.evaluate.timing import without_idle_cycles
from taktplan.shop.problem.shop import Shop
from taktplan.shop.question import Question
from taktplan.shop.results import finish_seconds, no_schedule, offer_news, result_of
from taktplan.shop.search.portfolio import improve, require_exact_model
from taktplan.shop.search.pull import can_pull
from taktplan.shop.search.saving_pallets import fewest_at, fewest_for_batch
from taktplan.shop.search.shortest_cycle import ShortestCycle
from taktplan.shop.search.two_phase import shorten_makespan
from taktplan.shop.search.warm_up import warm_ups

__all__ = ["solve", "warm_ups"]

# Shares of the time limit: the search leaves the least for saving pallets, which takes at most
# the other, so that a cycle time that is proved early is not kept waiting.
_LEAST_PALLET_SHARE, _MOST_PALLET_SHARE = 0.04, 0.15
# `fewest-pallets` may have to look for its cycle time first, and again if time is left over.
_REACH_SHARES = 0.5, 0.85
_SIDE_SHARE = 0.5
# An earlier schedule of up to this many steps is timed before the compiled sweeps could be loaded.
_SWEPT_IN_PYTHON = 500


def solve(plan: Plan, options: Options, run: Run, start: Schedule | None = None) -> Result:
    """The best result that the run allows, beginning from the order of an earlier schedule."""
    try:
        goal = meet_demand if options.goal is Goal.MEET_DEMAND else _solve_shop
        return goal(plan, options, run, start)
    except NoScheduleError as error:
        return no_schedule(plan, options, error)


def _solve_shop(plan: Plan, options: Options, run: Run, start: Schedule | None) -> Result:
    shop = Shop(plan, options)
    if obstacle := _obstacle(shop):
        return Result(plan, options, Status.INFEASIBLE, findings=(obstacle,))
    if start and shop.steps > _SWEPT_IN_PYTHON and not run.wait_for(load_sweeps()):
        start = None
    run = run.part(run.remaining - finish_seconds(shop))
    if options.goal is Goal.FEWEST_PALLETS and not plan.can_reach_bottleneck:
        return _reach_and_save_pallets(shop, run, start)
    question = _question(shop)
    resumed = question.resume(start) if start else None
    offer_news(question, run, lambda: result_of(question, question.best))
    if options.goal is Goal.FEWEST_PALLETS:
        improve(question, run)
        require_exact_model(question)
        return result_of(question, question.best)
    for_the_cycle = run.part(run.remaining * (1 - _LEAST_PALLET_SHARE))
    if options.method is Method.TWO_PHASE:
        shorten_makespan(question, for_the_cycle)
        if resumed and resumed.cost <= question.best.timing.cycle_time:
            question.best = resumed
    else:
        if options.goal is Goal.PALLET_CYCLE and can_pull(shop) and not question.settled:
            _try_shortest_cycle(question, run.part(run.remaining * _SIDE_SHARE))
        improve(question, for_the_cycle)
        require_exact_model(question)
    if options.move_limit is None:
        run = run.part(options.time_limit * _MOST_PALLET_SHARE)
    return _with_fewest_pallets(question, run)


def _reach_and_save_pallets(shop: Shop, run: Run, start: Schedule | None) -> Result:
    reach = ShortestCycle(shop, (shop.options.cycle_time or 0) / shop.tick)
    if start:
        reach.question.resume(start)

    def result(fewest: Question | None) -> Result:
        if fewest is None:
            return reach.failure()
        found = result_of(fewest, fewest.best)
        doubts = reach.doubts(fewest.cycle_time)
        return replace(found, status=Status.FEASIBLE, findings=doubts) if doubts else found

    if shop.options.cycle_time is None:
        offer_news(reach.question, run, lambda: result(reach.fewest()))
    fewest = None
    for share in _REACH_SHARES:
        reach.search(run, share)
        if fewest is None or reach.question.best.timing.cycle_time < fewest.cycle_time:
            fewest = reach.fewest()
        if fewest is not None:
            if start:
                fewest.resume(start)
            offer_news(fewest, run, partial(result, fewest))
            improve(fewest, run)
            require_exact_model(fewest)
        if fewest is None or reach.question.settled or not run.going():
            break
    return result(fewest)


def _try_shortest_cycle(question: Question, run: Run) -> None:
    """With many lots, coming down from plenty of pallets often does better than speeding up."""
    shortest = ShortestCycle(question.shop, Fraction(0))
    shortest.search(run, 0.3)
    question.raise_bound(shortest.question.bound)
    if fewest := shortest.fewest():
        # No proof, but all that is wanted here.
        fewest.raise_bound(Fraction(question.pallets))
        improve(fewest, run)
        question.propose(without_idle_cycles(question.shop, fewest.best.timing)[0])


def _with_fewest_pallets(question: Question, run: Run) -> Result:
    best = question.best
    if question.goal is Goal.PALLET_CYCLE:
        return result_of(question, best, fewest_at(question.shop, best.timing, run))
    timing, proved = fewest_for_batch(question.shop, best.order, best.timing, run)
    doubt = () if proved else (Finding(Code.PALLETS_NOT_PROVED, severity=Severity.NOTE),)
    return replace(result_of(question, best, timing), findings=doubt)


def _question(shop: Shop) -> Question:
    options = shop.options
    if options.goal is Goal.FEWEST_PALLETS:
        asked = options.cycle_time / shop.tick if options.cycle_time else Fraction(shop.bottleneck)
        return Question(shop, options.goal, cycle_time=asked)
    return Question(shop, options.goal, pallets=options.pallets or 0)


def _obstacle(shop: Shop) -> Finding | None:
    """Why the goal's figure cannot be met, with the least that can."""
    options, least = shop.options, shop.bottleneck * shop.tick
    if options.goal is Goal.PALLET_CYCLE:
        if options.pallets is None:
            raise InputError(tr("The goal pallet-cycle needs a number of pallets (--pallets N)."))
        if options.pallets < shop.pools:
            return Finding(Code.TOO_FEW_PALLETS, figures={"least": shop.pools})
    asked = options.cycle_time
    # Where the bottleneck is only a bound, `ShortestCycle` finds what does work.
    plain = shop.plan.can_reach_bottleneck
    if options.goal is Goal.FEWEST_PALLETS and plain and asked and asked < least:
        loads = zip(shop.resources.names, shop.loads, strict=True)
        overloaded = tuple(name for name, load in loads if load * shop.tick > asked)
        figures = {"cycle_time": asked, "least": least}
        return Finding(Code.CYCLE_TIME_TOO_SHORT, resources=overloaded, figures=figures)
    return None
