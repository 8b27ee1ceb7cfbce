"""The curve of pallets against cycle time."""

from dataclasses import replace
from fractions import Fraction

from taktplan.engine.run import Run
from taktplan.model import Goal, Options, Plan, Result
from taktplan.shop.goals import Question
from taktplan.shop.improving import improve
from taktplan.shop.numbered import Shop
from taktplan.shop.solver import FINISH_SECONDS_PER_STEP, result_of

# The share of the time that goes to the curve's far end, where the bottleneck never rests.
_FAR_END_SHARE = 0.25
# A point is not begun with less than this many seconds, as a multiple of writing it out.
_LEAST_SLICE = 5


def curve(plan: Plan, options: Options, run: Run) -> list[Result]:
    """A `pallet-cycle` result for each number of pallets that shortens the cycle."""
    shop = Shop(plan, options)
    far_end = Question(shop, Goal.FEWEST_PALLETS, cycle_time=Fraction(shop.bottleneck))
    improve(far_end, run.part(run.remaining * _FAR_END_SHARE))
    finishing = shop.steps * FINISH_SECONDS_PER_STEP
    counts = _counts(
        len(shop.pieces), int(far_end.best.cost), run.remaining / (_LEAST_SLICE * finishing)
    )
    run = run.part(run.remaining - (len(counts) + 1) * finishing)
    questions = _solve_each(shop, counts, run)
    questions.append(Question(shop, Goal.PALLET_CYCLE, pallets=int(far_end.best.cost)))
    questions[-1].propose(far_end.best.order)
    return [_point(question) for question in _undominated(questions)]


def _counts(fewest: int, far_end: int, most_points: float) -> range:
    """Every number of pallets before the far end; on a huge shop, as many as there is time for."""
    return range(fewest, far_end, int((far_end - fewest) / max(1, most_points)) + 1)


def _solve_each(shop: Shop, counts: range, run: Run) -> list[Question]:
    questions: list[Question] = []
    for index, pallets in enumerate(counts):
        if not run.going():
            break
        questions.append(Question(shop, Goal.PALLET_CYCLE, pallets=pallets))
        _improve_last(questions, run.part(run.remaining / (len(counts) - index)))
    # Time that quick proofs left over goes to the points that are still open.
    still_open = [index for index, question in enumerate(questions) if not question.settled]
    for done, index in enumerate(still_open if shop.options.move_limit is None else ()):
        if run.going():
            _improve_last(
                questions[: index + 1], run.part(run.remaining / (len(still_open) - done))
            )
    return questions


def _improve_last(questions: list[Question], run: Run) -> None:
    if len(questions) > 1:
        questions[-1].propose(questions[-2].best.order)
    improve(questions[-1], run)


def _undominated(questions: list[Question]) -> list[Question]:
    def rank(question: Question) -> tuple[int, Fraction, bool]:
        timing = question.best.timing
        return int(timing.pallets.sum()), timing.cycle_time, not question.settled

    kept: list[Question] = []
    for question in sorted(questions, key=rank):
        if not kept or question.best.timing.cycle_time < kept[-1].best.timing.cycle_time:
            kept.append(question)
    return kept


def _point(question: Question) -> Result:
    """The result for the pallets that the answer really uses. A bound for more holds for fewer."""
    result = result_of(question, question.best)
    return replace(result, options=replace(result.options, pallets=result.pallets))
