"""Proofs, by CP-SAT: look for anything better than the best, until there is nothing.

Where that would take too long, `refute` rules out lower costs instead, one rung after another.
"""

from fractions import Fraction
from math import ceil, floor, log

from ortools.sat.python import cp_model

from taktplan.engine.cpsat import WIDEST, new_solver, proved_bound, solve_model
from taktplan.engine.run import POLL_SECONDS, Run
from taktplan.model import Goal, Status
from taktplan.shop.cpsat.batch_model import BatchModel
from taktplan.shop.cpsat.cyclic_model import CyclicModel
from taktplan.shop.cpsat.formulation import Formulation
from taktplan.shop.question import Question

_CONFLICTS_PER_HALVING = 200
# Beyond this, going through the denominators would itself take too long.
_LARGEST_DENOMINATOR = 20_000
# The first rung lies this share of the gap above the bound, and may take this share of the time.
_FIRST_RISE, _FIRST_SHARE = 0.125, 0.6
_HIGHEST_RISE = 1 / 3
# Each rung is meant to take so many times as long as the last, or this share of what is left.
_GROWTH, _LAST_SHARE = 5, 0.6
_LARGEST_DISJUNCTIVE = 100


def prove(question: Question, run: Run, workers: int) -> None:
    """Improve the answer and the bound until they meet or the run ends."""
    while not question.settled and run.going():
        before = question.best, question.bound
        # A large pool's model allows swaps, so its solution may be no schedule, again and again.
        if not _look_below_best(question, run, workers) or before == (
            question.best,
            question.bound,
        ):
            return


def refute(question: Question, run: Run) -> None:
    """Raise the bound from below, on one thread, for as long as it rises.

    A rung's time grows exponentially with its height, so the last two tell where to try next.
    """
    if not _is_monotone(question):
        return
    rise, took = float(question.best.cost - question.bound) * _FIRST_RISE, 0.0
    while not question.settled and run.going():
        began, best = run.seconds, _exact_best(question)
        rise = min(rise, float(best - question.bound) * _HIGHEST_RISE)
        rung = min(best, Fraction(floor(question.bound) + max(1, floor(rise))))
        part = run.part(max(2 * _GROWTH * took, run.remaining * _FIRST_SHARE))
        # A whole number of ticks is quicker to rule out than the fraction just below it.
        is_whole = rung < best and question.goal is not Goal.FEWEST_PALLETS
        cost = rung if is_whole else next_below(rung, _largest_denominator(question))
        if _is_too_low(question, cost, part):
            question.raise_bound(rung)
            before, took = took, max(run.seconds - began, POLL_SECONDS)
            wanted = min(_GROWTH, max(1.2, run.remaining * _LAST_SHARE / took))
            rise *= min(1.5, log(wanted) / log(max(1.1, took / before))) if before else 1
        elif took or question.best.cost < best:
            rise /= 3
        else:
            return


def refute_the_rest(question: Question, run: Run) -> None:
    """Like `prove` on one thread, and quicker if the search has already found the best."""
    if question.goal is Goal.BATCH_CYCLE and not question.shop.tied:
        while not question.settled and run.going():
            best = _exact_best(question)
            if _is_too_low(question, next_below(best, _largest_denominator(question)), run):
                question.raise_bound(best)
    prove(question, run, 1)


def fits_exact_model(question: Question) -> bool:
    """Whether the times have few enough digits for CP-SAT."""
    shop, denominator = question.shop, _largest_denominator(question)
    scale = max(denominator, question.cycle_time.denominator)
    widest = max(Fraction(shop.total), question.cycle_time) * scale * shop.most_pallets
    if not shop.only_machines:
        widest *= shop.most_pallets + int(shop.most_places.sum())
    return widest < 2 * WIDEST and denominator <= _LARGEST_DENOMINATOR


def next_below(value: Fraction, largest_denominator: int) -> Fraction:
    """The largest smaller fraction with such a denominator."""
    return max(Fraction(ceil(value * d) - 1, d) for d in range(1, largest_denominator + 1))


def next_above(value: Fraction, largest_denominator: int) -> Fraction:
    """The smallest larger fraction with such a denominator."""
    return -next_below(-value, largest_denominator)


def _largest_denominator(question: Question) -> int:
    """Of any cost that could be the least."""
    if question.goal is Goal.FEWEST_PALLETS:
        return 1
    return question.shop.largest_denominator(batch=question.goal is Goal.BATCH_CYCLE)


def _exact_best(question: Question) -> Fraction:
    """A search's cost may be a hair too high, and then would never meet the bound."""
    answer = question.best
    best = question.exact_cost(answer.timing)
    if best < answer.cost:
        question.propose(answer.order)
    return best


def _is_monotone(question: Question) -> bool:
    """Whether a cost that is ruled out rules out all lower ones."""
    batch = question.goal is Goal.BATCH_CYCLE
    return question.goal is Goal.FEWEST_PALLETS or question.shop.longer_always_works(batch=batch)


def _is_too_low(question: Question, cost: Fraction, run: Run) -> bool:
    """Whether this very cost is proved impossible. A schedule that keeps it is proposed."""
    if (model := _model(question, cost, cost, cost.denominator, run)) is None:
        return False
    model.model.proto.clear_objective()
    solver = new_solver(run, 1)
    # With the cycle time fixed, everything depends on reasoning about each machine's order.
    solver.parameters.use_strong_propagation_in_disjunctive = True
    solver.parameters.max_size_to_create_precedence_literals_in_disjunctive = _LARGEST_DISJUNCTIVE
    # The older propagator follows precedences twice as fast, and their closure costs half a second.
    solver.parameters.new_linear_propagation = False
    solver.parameters.transitive_precedences_work_limit = 0
    solver.parameters.cp_model_presolve = solver.parameters.use_sat_inprocessing = False
    solver.parameters.cp_model_probing_level = solver.parameters.symmetry_level = 0
    return _solve(question, solver, model, run) is Status.INFEASIBLE


def _look_below_best(question: Question, run: Run, workers: int) -> bool:
    """Find a better answer or prove that there is none. False if this was cut short."""
    best = _exact_best(question)
    # A cycle time that is asked for can be the least cost too, whatever its denominator.
    asked = question.cycle_time if question.goal is Goal.PALLET_CYCLE else Fraction(0)
    largest = _largest_denominator(question)
    if not _is_monotone(question):
        # Workable cycle times may be single points, so every denominator needs a model.
        scales = [*range(largest // 2 + 1, largest + 1), *[asked.denominator] * bool(asked)]
        return _look_at_scales(question, best, scales[::-1], run, workers)
    target = max(next_below(best, largest), asked if asked < best else Fraction(0))
    status, excluded = _look(question, target, target.denominator, run, workers)
    if status is Status.INFEASIBLE:
        question.raise_bound(best)
    elif excluded >= asked:
        # Nothing costs this much or less; between it and the next unit there may be fractions.
        question.raise_bound(next_above(excluded, largest))
    return status in (Status.OPTIMAL, Status.INFEASIBLE)


def _look_at_scales(
    question: Question, best: Fraction, scales: list[int], run: Run, workers: int
) -> bool:
    for scale in scales:
        status, _ = _look(question, Fraction(ceil(best * scale) - 1, scale), scale, run, workers)
        if status is not Status.INFEASIBLE:
            return status is Status.OPTIMAL
    question.raise_bound(best)
    return True


def _look(
    question: Question, target: Fraction, scale: int, run: Run, workers: int
) -> tuple[Status, Fraction]:
    """One CP-SAT run for costs up to the target, and the cost up to which it found no room."""
    if target < question.bound:
        return Status.INFEASIBLE, target
    if (model := _model(question, question.bound, target, scale, run)) is None:
        return Status.UNKNOWN, Fraction(-1)
    solver = new_solver(run, workers)
    # Without halving the range, each solution would be better by just one unit.
    solver.parameters.binary_search_num_conflicts = _CONFLICTS_PER_HALVING
    solver.parameters.subsolvers.extend(["no_lp", "quick_restart_no_lp"])
    status = _solve(question, solver, model, run)
    return status, min(Fraction(proved_bound(solver) - 1, scale), target)


def _solve(question: Question, solver: cp_model.CpSolver, model: Formulation, run: Run) -> Status:
    # The linear relaxation of a machine's order bounds nothing, and slows the search.
    solver.parameters.linearization_level = 0
    return solve_model(solver, model.model, run, lambda found: question.propose(model.order(found)))


def _model(
    question: Question, least: Fraction, target: Fraction, scale: int, run: Run
) -> Formulation | None:
    """The goal's model, for costs from the least to the target."""
    fewest = question.goal is Goal.FEWEST_PALLETS
    if fewest:
        longest, scale = question.cycle_time.as_integer_ratio()
        shortest = longest
    else:
        longest = int(target * scale)
        # Another thread may have raised the bound meanwhile.
        shortest = min(longest, ceil(least * scale))
    shop, batch = question.shop, question.goal is Goal.BATCH_CYCLE
    if batch and shop.only_machines:
        model: Formulation = BatchModel(shop, scale, shortest, longest)
    else:
        model = CyclicModel(shop, scale, shortest, longest, batch=batch)
    if not all(run.going() for _ in model.build()):
        return None
    cost: cp_model.LinearExpr = model.cycle_time
    if isinstance(model, CyclicModel) and not batch:
        model.model.add(model.pallets <= (int(target) if fewest else question.pallets))
        cost = model.pallets if fewest else cost
    model.model.minimize(cost)
    return model
