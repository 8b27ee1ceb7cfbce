"""Proofs, by CP-SAT: look for anything better than the best, until there is nothing."""

from fractions import Fraction
from math import ceil

from taktplan.engine.cpsat import WIDEST, new_solver, proved_bound, solve_model
from taktplan.engine.run import Run
from taktplan.model import Goal, Status
from taktplan.shop.goals import Question
from taktplan.shop.models import BatchModel, PalletModel

_CONFLICTS_PER_HALVING = 200


def prove(question: Question, run: Run, workers: int) -> None:
    """Improve the answer and the bound until they meet or the run ends."""
    while not question.settled and run.going() and _look_below_best(question, run, workers):
        pass


def fits_exact_model(question: Question) -> bool:
    """Whether the times have few enough digits for CP-SAT."""
    shop = question.shop
    scale = max(shop.machines, question.cycle_time.denominator)
    return max(Fraction(shop.total), question.cycle_time) * scale * shop.steps < WIDEST


def next_below(value: Fraction, largest_denominator: int) -> Fraction:
    """The largest smaller fraction with such a denominator."""
    return max(Fraction(ceil(value * d) - 1, d) for d in range(1, largest_denominator + 1))


def next_above(value: Fraction, largest_denominator: int) -> Fraction:
    """The smallest larger fraction with such a denominator."""
    return -next_below(-value, largest_denominator)


def _look_below_best(question: Question, run: Run, workers: int) -> bool:
    """One CP-SAT run. False if it was cut short."""
    answer = question.best
    best = question.exact_cost(answer.timing)
    if best < answer.cost:
        question.propose(answer.order)
    # A cycle time is a circuit's work over its height. The work is at most the shop's, and the
    # cycle time at least the bottleneck's, which bounds the height and so the denominator.
    fewest = question.goal is Goal.FEWEST_PALLETS
    denominators = 1 if fewest else question.shop.total // question.shop.bottleneck
    target = next_below(best, denominators)
    if target < question.bound:
        question.raise_bound(best)
        return True
    if (model := _model(question, target, run)) is None:
        return False
    solver = new_solver(run, workers)
    # The linear relaxation of a machine's order bounds nothing, and slows the search.
    solver.parameters.linearization_level = 0
    # Without halving the range, each solution would be better by just one unit.
    solver.parameters.binary_search_num_conflicts = _CONFLICTS_PER_HALVING
    solver.parameters.subsolvers.extend(["no_lp", "quick_restart_no_lp"])
    status = solve_model(
        solver, model.model, run, lambda values: question.propose(model.order(values))
    )
    if status is Status.INFEASIBLE:
        question.raise_bound(best)
    elif bound := proved_bound(solver):
        # Nothing costs this much or less; between it and the next unit there may be fractions.
        excluded = min(Fraction(bound - 1, target.denominator), target)
        question.raise_bound(next_above(excluded, denominators))
    return status in (Status.OPTIMAL, Status.INFEASIBLE)


def _model(question: Question, target: Fraction, run: Run) -> BatchModel | PalletModel | None:
    """The goal's model, for costs from the bound to the target."""
    shop, fewest = question.shop, question.goal is Goal.FEWEST_PALLETS
    longest = question.cycle_time if fewest else target
    shortest = longest.numerator if fewest else ceil(question.bound * longest.denominator)
    kind = BatchModel if question.goal is Goal.BATCH_CYCLE else PalletModel
    model = kind(shop, longest.denominator, shortest, longest.numerator)
    if not all(run.going() for _ in model.build()):
        return None
    if isinstance(model, PalletModel):
        model.model.add(
            model.pallets <= (int(target) if fewest else min(question.pallets, 2 * shop.steps))
        )
    model.model.minimize(
        model.pallets if isinstance(model, PalletModel) and fewest else model.cycle_time
    )
    return model
