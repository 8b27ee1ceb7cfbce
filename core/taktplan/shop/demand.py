"""The goal `meet-demand`: the most cycles in the working time, then the fewest pallets.

Each number of cycles has lots of its own, and so is a shop of its own with a fixed cycle time.
Arithmetic on the loads rules out most numbers, so the cost does not grow with the demand.
"""

from bisect import bisect_left
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, partial
from math import ceil

from taktplan.engine.run import Run
from taktplan.language import tr_count
from taktplan.model import (
    Code,
    Finding,
    Goal,
    InputError,
    Options,
    Place,
    Plan,
    Repair,
    Result,
    Schedule,
    Severity,
    Status,
)
from taktplan.model.demand import cycles_of, lot_plan, lots_of, most_cycles, require_demand
from taktplan.model.holds import time_spent
from taktplan.shop.analysis.figures import steps_finding
from taktplan.shop.problem.shop import Shop
from taktplan.shop.question import Question
from taktplan.shop.results import finish_seconds, offer_news, result_of
from taktplan.shop.search.portfolio import improve, require_exact_model
from taktplan.shop.search.shortest_cycle import ShortestCycle

# The cycles get this share of the time first, and again if the pallets leave some over.
_CYCLE_SHARES = 0.6, 0.85
# After this many first schedules that were too slow, each further one tries half the cycles.
_GENTLE_STEPS = 8
_MOST_POINTS, _FAR_END_SHARE = 12, 0.3


def meet_demand(plan: Plan, options: Options, run: Run, start: Schedule | None = None) -> Result:
    """The best result that the run allows."""
    cycles = _Cycles(plan, options, run)
    if start:
        cycles.resume(start)
    cycles.construct()
    if cycles.found:
        run = run.part(run.remaining - finish_seconds(cycles.shop))
    fewest, made = None, 0
    for share in _CYCLE_SHARES:
        cycles.search(run.part(run.remaining * share))
        if not cycles.found:
            return cycles.failure(run)
        if fewest is None or cycles.found > made:
            fewest, made = cycles.fewest(), cycles.found
            if start and cycles_of(plan, start) == made:
                fewest.resume(start)
        offer_news(fewest, run, partial(cycles.result, fewest, made))
        improve(fewest, run)
        require_exact_model(fewest)
        if made >= cycles.most or not run.going():
            break
    assert fewest is not None
    return cycles.result(fewest, made)


def cycle_choices(plan: Plan, options: Options, run: Run, known: list[Schedule]) -> list[Result]:
    """Results for up to a dozen numbers of cycles that work, fewest first."""
    starts = {cycles_of(plan, schedule) or 0: schedule for schedule in reversed(known)}
    options, quiet = replace(options, cycles=None), run.part(run.remaining * _FAR_END_SHARE)
    best = meet_demand(plan, options, quiet.unobserved(), starts.get(max(starts, default=0)))
    if best.schedule is None or not (most := best.cycles):
        return [best]
    least = _fewest_within_limits(plan)
    steps = min(_MOST_POINTS - 1, most - least)
    numbers = [least + (most - least) * step // steps for step in range(steps)]
    points = []
    for done, number in enumerate(numbers):
        if run.going():
            part = run.part(run.remaining / (steps - done)).unobserved()
            fixed = replace(options, cycles=number)
            points.append(meet_demand(plan, fixed, part, starts.get(number)))
    return [point for point in points if point.schedule] + [
        replace(best, options=replace(options, cycles=most))
    ]


class _Cycles:
    """`found` cycles are known to fit the working time, and no more than `most` can."""

    def __init__(self, plan: Plan, options: Options, run: Run) -> None:
        require_demand(plan)
        assert plan.working_time is not None
        self._plan, self._options, self._run, self._time = plan, options, run, plan.working_time
        self._shop_options = replace(options, goal=Goal.FEWEST_PALLETS, cycles=None)
        self._attempts: dict[int, ShortestCycle] = {}
        self.found = 0
        if options.cycles and options.cycles > (cap := most_cycles(plan)):
            raise InputError(
                tr_count(
                    "With {count} cycle, every further lot would be surplus. "
                    "Choose at most {most:,}.",
                    "With {count} cycles, every further lot would be surplus. "
                    "Choose at most {most:,}.",
                    options.cycles,
                    most=cap,
                )
            )
        self.most = options.cycles or self._most_by_load(most_cycles(plan))

    @property
    def shop(self) -> Shop:
        return self._attempts[self.found].question.shop

    def resume(self, schedule: Schedule) -> None:
        if (cycles := cycles_of(self._plan, schedule)) and self._least <= cycles <= self.most:
            self._attempt(cycles).question.resume(schedule)
            self._learn(cycles)

    def construct(self) -> None:
        """Go down from the most cycles until a first schedule fits."""
        cycles = self.most
        while cycles > self.found and (cycles >= self._least or cycles == self.most):
            self._attempt(cycles).question.construct(self._run)
            self._learn(cycles)
            leap = cycles // 2 if len(self._attempts) > _GENTLE_STEPS else cycles - 1
            lower = max(min(leap, self.most, self._likely(cycles)), self._least)
            cycles = lower if lower < cycles else 0

    def search(self, run: Run) -> None:
        """Try the open numbers, from the top down and as often as there is time."""
        while (lowest := max(self.found + 1, self._least)) <= self.most and run.going():
            cycles = self.most
            while cycles >= lowest > self.found and run.going():
                self._attempt(cycles).decide(
                    run.part(run.remaining / (1 if cycles == lowest else 3))
                )
                self._learn(cycles)
                cycles = min(cycles - 1, self.most, max(lowest, self._likely(cycles)))
            if self._options.move_limit:
                break

    def fewest(self) -> Question:
        """The question of the pallets for the cycles that are found."""
        fewest = self._attempts[self.found].fewest()
        assert fewest is not None
        return fewest

    def result(self, fewest: Question, cycles: int) -> Result:
        found = result_of(fewest, fewest.best)
        found = replace(
            found, plan=self._plan, options=self._options, upper_bound=Fraction(self.most)
        )
        if cycles >= self.most:
            return found
        doubt = Finding(Code.CYCLES_NOT_PROVED, severity=Severity.NOTE, figures={"most": self.most})
        return replace(found, status=Status.FEASIBLE, findings=(doubt,))

    def failure(self, run: Run) -> Result:
        """No number of cycles was found to fit."""
        if fixed := self._options.cycles:
            proved = self.most < fixed
            code = Code.CYCLES_IMPOSSIBLE if proved else Code.CYCLES_NOT_REACHED
            figures = {"cycles": fixed}
            with suppress(InputError):
                if found := self._quickly(self._plan, run):
                    figures["found"] = found
            findings: tuple[Finding, ...] = (Finding(code, figures=figures),)
        else:
            if 0 < self.most < self._least:
                lot_plan(self._plan, self.most)
            proved = self.most == 0
            findings = self._shortfall(
                Code.DEMAND_NOT_MET if proved else Code.DEMAND_NOT_REACHED, run
            )
        status = Status.INFEASIBLE if proved else Status.UNKNOWN
        return Result(self._plan, self._options, status, findings=findings)

    @cached_property
    def _least(self) -> int:
        return self._options.cycles or _fewest_within_limits(self._plan)

    def _attempt(self, cycles: int) -> ShortestCycle:
        if cycles not in self._attempts:
            shop = Shop(lot_plan(self._plan, cycles), self._shop_options)
            self._attempts[cycles] = ShortestCycle(shop, self._time / cycles / shop.tick)
        return self._attempts[cycles]

    def _likely(self, cycles: int) -> int:
        """How many cycles of the best schedule for this number would fit."""
        question = self._attempts[cycles].question
        return self._time // (question.best.cost * question.shop.tick)

    def _learn(self, cycles: int) -> None:
        if cycles > self.found and (fewest := self._attempts[cycles].fewest()):
            self.found = cycles
            self._run.offer(partial(self.result, fewest, cycles))
        while (top := self._attempts.get(self.most)) and top.question.is_refuted:
            shop, fewer = top.question.shop, self.most - 1
            if not shop.tied and not any(route.lot_size for route in self._plan.routes):
                # Fewer cycles then have the same lots, only larger, and no shorter cycle.
                fewer = min(fewer, self._time // (top.question.bound * shop.tick))
            self.most = 0 if self._options.cycles else self._most_by_load(fewer)

    def _most_by_load(self, cycles: int) -> int:
        """The most cycles, up to this number, for which no machine has too much to do."""
        # One cycle has the fewest set-ups and the least surplus.
        if not cycles or self._least_cycle(1) > self._time:
            return 0
        while (least := self._least_cycle(cycles)) * cycles > self._time:
            # With fewer cycles, no load in a cycle is smaller.
            cycles = self._time // least
        return cycles

    def _least_cycle(self, cycles: int) -> Fraction:
        lots = [lots_of(route, cycles) for route in self._plan.routes]
        routes = (
            replace(route, quantity=1, lot_size=size)
            for route, (_, size) in zip(self._plan.routes, lots, strict=True)
        )
        plan = replace(self._plan, routes=tuple(routes))
        shop = Shop(plan, self._shop_options, [[count] for count, _ in lots])
        return shop.load_bound * shop.tick

    def _shortfall(self, code: Code, run: Run) -> tuple[Finding, ...]:
        """What the leanest way to make the demand lacks, and repairs that have been tried."""
        cycles, repairs = self._least, []
        attempt = self._attempt(cycles)
        attempt.search(run.part(run.remaining / 3), 1)
        schedule = attempt.question.best.timing.schedule(attempt.question.shop)
        needed = schedule.cycle_time * cycles
        # A longer cycle may not work where steps are tied, so that figure is not rounded.
        rounded = needed if attempt.question.shop.tied else Fraction(ceil(needed))
        repairs.append(Repair(working_time=rounded))
        if share := self._largest_share(self._time / needed, run):
            repairs.append(Repair(demand_share=share))
        over = {
            name: time_spent(holds).load / self._plan.places_of(name) * cycles - self._time
            for name, holds in schedule.holds.items()
        }
        machines = tuple(sorted((n for n in over if over[n] > 0), key=lambda name: -over[name]))
        figures = {"missing": max(Fraction(0), *over.values()), "working_time": self._time}
        figures |= {f"missing_{n}": over[name] for n, name in enumerate(machines[1:], 2)}
        others = (Finding(Code.OTHER_REPAIR, severity=Severity.NOTE, repair=r) for r in repairs[1:])
        unmet = Finding(code, resources=machines, figures=figures, repair=repairs[0])
        return unmet, *others, *_undivided(self._plan, schedule, machines)

    def _largest_share(self, guess: Fraction, run: Run) -> Fraction | None:
        """In whole percent. Set-ups do not shrink with the demand, so the guess is too high."""
        works, fails, percent = 0, 100, min(99, ceil(guess * 100))
        while works + 1 < fails and (not works or run.going()):
            plan = Repair(demand_share=Fraction(percent, 100)).apply(self._plan)
            if self._quickly(plan, run.part(run.remaining / 4), fewest=True):
                works = percent
            else:
                fails = percent
            percent = (works + fails) // 2
        return Fraction(works, 100) if works else None

    def _quickly(self, plan: Plan, run: Run, *, fewest: bool = False) -> int:
        """Some number of cycles that fits, or 0."""
        fixed = _fewest_within_limits(plan) if fewest else None
        other = _Cycles(plan, replace(self._options, cycles=fixed), run.unobserved())
        other.construct()
        if not other.found:
            other.search(run)
        return other.found


def _undivided(plan: Plan, schedule: Schedule, overloaded: tuple[str, ...]) -> list[Finding]:
    """A note on parts of one lot with a step on an overloaded machine, which others could share."""
    parts = {route.name: route for route in plan.routes}
    steps = [
        (lot.name, Place(lot.route, index), step.resource)
        for lot in schedule.routes
        if lot.name == lot.route  # Several lots are numbered.
        for index, step in enumerate(lot.steps)
        if step.resource in overloaded
        and any(way.resource not in overloaded for way in parts[lot.route].steps[index].choices)
    ]
    return [steps_finding(Code.MORE_LOTS_COULD_SHARE, steps, Severity.NOTE)] if steps else []


def _fewest_within_limits(plan: Plan) -> int:
    """With a lot size, fewer cycles have more lots in each."""

    def fits(cycles: int) -> bool:
        try:
            return bool(lot_plan(plan, cycles))
        except InputError:
            return False

    cap = most_cycles(plan)
    return 1 if fits(1) else min(cap, 1 + bisect_left(range(1, cap + 1), True, key=fits))
