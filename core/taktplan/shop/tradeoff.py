"""The curve of pallets against cycle time."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from taktplan.engine.run import Run
from taktplan.model import Goal, Options, Plan, Result, Status
from taktplan.shop.goals import Answer, Question
from taktplan.shop.improving import improve
from taktplan.shop.numbered import Shop
from taktplan.shop.reaching import Reach
from taktplan.shop.solver import finish_seconds, result_of
from taktplan.shop.timing import Timing

Vouch = Callable[[Result], Result]

# The share of the time that goes to the curve's far end, where the bottleneck never rests.
_FAR_END_SHARE = 0.25
# A point is not begun with less than this many seconds, as a multiple of writing it out.
_LEAST_SLICE = 5


class _Point:
    """A question whose result is written out and checked as it goes, so that Stop need not wait."""

    def __init__(self, shop: Shop, pallets: int, vouch: Vouch, first: Timing | None = None) -> None:
        self.question = Question(shop, Goal.PALLET_CYCLE, pallets=pallets, first=first)
        self._vouch = vouch
        self.result: Result

    def improve(self, neighbour: Answer | None, run: Run) -> None:
        question = self.question
        if neighbour:
            question.propose(neighbour.order)
        improve(question, run.part(run.remaining - finish_seconds(question.shop)))
        result = result_of(question, question.best)
        # The answer may use fewer pallets than it could. A bound for more holds for fewer.
        self.result = self._vouch(
            replace(result, options=replace(result.options, pallets=result.pallets))
        )


def curve(plan: Plan, options: Options, run: Run, vouch: Vouch) -> list[Result]:
    """A `pallet-cycle` result for each number of pallets that shortens the cycle."""
    shop = Shop(plan, options)
    fewest, least = _fewest_at_shortest(shop, run.part(run.remaining * _FAR_END_SHARE))
    far_end = _Point(shop, int(fewest.best.cost), vouch, fewest.best.timing)
    far_end.question.raise_bound(least)
    far_end.improve(None, run.part(0))
    most_points = run.remaining / (_LEAST_SLICE * finish_seconds(shop))
    counts = _counts(len(shop.pieces), int(fewest.best.cost), most_points)
    return _undominated(
        [point.result for point in (*_solve_each(shop, counts, run, vouch), far_end)]
    )


def _fewest_at_shortest(shop: Shop, run: Run) -> tuple[Question, Fraction]:
    """The pallets at the shortest cycle time found, and a bound on any cycle time."""
    if shop.plan.has_floor_rules:
        reach = Reach(shop, Fraction(0))
        reach.search(run, 0.5)
        fewest, least = reach.fewest(), reach.question.bound
        assert fewest is not None
    else:
        least = Fraction(shop.bottleneck)
        fewest = Question(shop, Goal.FEWEST_PALLETS, cycle_time=least)
    improve(fewest, run)
    return fewest, least


def _counts(fewest: int, far_end: int, most_points: float) -> range:
    """Every number of pallets before the far end; on a huge shop, as many as there is time for."""
    return range(fewest, far_end, int((far_end - fewest) / max(1, most_points)) + 1)


def _solve_each(shop: Shop, counts: range, run: Run, vouch: Vouch) -> list[_Point]:
    points: list[_Point] = []

    def work_on(index: int, points_left: int) -> None:
        neighbour = points[index - 1].question.best if index else None
        points[index].improve(neighbour, run.part(run.remaining / points_left))

    for index, pallets in enumerate(counts):
        if not run.going():
            break
        points.append(_Point(shop, pallets, vouch))
        work_on(index, len(counts) - index)
    # Time that quick proofs left over goes to the points that are still open.
    still_open = [index for index, point in enumerate(points) if not point.question.settled]
    for done, index in enumerate(still_open if shop.options.move_limit is None else ()):
        if run.going():
            work_on(index, len(still_open) - done)
    return points


def _undominated(results: list[Result]) -> list[Result]:
    ranked = sorted(
        (schedule.pallets, schedule.cycle_time, result.status is not Status.OPTIMAL, number)
        for number, result in enumerate(results)
        if (schedule := result.schedule)
    )
    kept: list[Result] = []
    shortest = None
    for _, cycle_time, _, number in ranked:
        if shortest is None or cycle_time < shortest:
            kept.append(results[number])
            shortest = cycle_time
    return kept
