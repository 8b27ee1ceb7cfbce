"""The CP-SAT model of loops, for proofs and for the least change of times.

Where cycle times are open, a pair's beat is any common divisor of their headways. That is exact:
starts that suit a divisor suit the gcd too, and the gcd is among the choices.
"""

from collections.abc import Callable
from itertools import combinations, pairwise
from math import gcd
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, Domain, IntVar, LinearExpr

from taktplan.engine.cpsat import Values, new_solver, proved_bound, solve_model
from taktplan.engine.run import Run
from taktplan.loops.effort import Outcome, is_small, keep_going
from taktplan.loops.problem.bands import Bands, width
from taktplan.loops.problem.exchanges import exchanges
from taktplan.loops.problem.necessary_conditions import keeps_own_rules
from taktplan.loops.problem.offsets import Meeting, clearance, link_of, sharing_pairs
from taktplan.loops.problem.places import (
    hold_of,
    kept_place,
    too_close,
    useful_places,
    vehicles_of,
    with_places,
)
from taktplan.loops.problem.system import Call, Loop, System, Timetable, Visit
from taktplan.model import Status

_Value = LinearExpr | int


class _Length(NamedTuple):
    """A time in the model, with its bounds."""

    value: _Value
    least: int
    most: int


class _Lap(NamedTuple):
    """A loop in the model. `begins` has each step's start, and last that of the next lap."""

    start: IntVar
    times: list[_Value]
    begins: list[_Value]
    cycle: _Length
    headway: _Length


class Formulation:
    """The model of a system. Rings of three or more are ruled out as they turn up."""

    def __init__(self, system: System, run: Run) -> None:
        self._system, self._model = system, CpModel()
        self._beats: dict[tuple[int, int, bool], _Length] = {}
        self._places: dict[Call, IntVar] = {}
        self._changes: list[IntVar] = []
        self._laps: list[_Lap] = []
        for loop in system.loops:
            keep_going(run)
            self._laps.append(self._lap(loop))
            self._keep_own_rules(len(self._laps) - 1)
        for meetings in sharing_pairs(system):
            keep_going(run)
            self._keep_apart(meetings, run)
        for resource in system.calls:
            self._share_places(resource, run)
        if not system.dated:
            self._model.add(self._laps[0].start == 0)
        if self._changes:
            self._model.minimize(LinearExpr.sum(self._changes))

    def solve(
        self,
        run: Run,
        best: Timetable | None = None,
        on_better: Callable[[Timetable], None] | None = None,
    ) -> Outcome:
        """Solve until the run ends. Only what beats `best` is looked for."""
        rings: list[list[Call]] = []
        if best:
            self._model.add(LinearExpr.sum(self._changes) < best.change)

        def consider(values: Values) -> None:
            nonlocal best
            found = self._timetable(values)
            turning = self._rings(found)
            rings.extend(turning)
            if not turning and (best is None or found.change < best.change):
                best = found
                if on_better:
                    on_better(found)

        status, bound = Status.OPTIMAL, 0
        # Rings are lazy constraints: forbid those that this solution has, and solve again.
        while status is Status.OPTIMAL and (best is None or bound < best.change):
            while rings:
                self._rule_out(rings.pop())
            solver = new_solver(run, 1 if is_small(self._system) else None)
            # On remainders, the relaxation and the probing take most of the time and find little.
            solver.parameters.linearization_level = 0
            solver.parameters.cp_model_probing_level = solver.parameters.symmetry_level = 0
            status = solve_model(solver, self._model, run, consider)
            if self._changes and status is not Status.INFEASIBLE:
                bound = max(bound, proved_bound(solver))
        if status is Status.INFEASIBLE or (best and bound >= best.change):
            return _proved(best)
        return Outcome(Status.FEASIBLE if best else Status.UNKNOWN, best, bound)

    def _lap(self, loop: Loop) -> _Lap:
        least, most = sum(loop.shortest), sum(loop.longest)
        start = self._model.new_int_var(0, most - 1, "")
        times = [*map(self._time, loop.planned, loop.shortest, loop.longest)]
        if loop.rigid:
            begins: list[_Value] = [start + offset for offset in loop.offsets]
            headway = max(1, loop.headway)
            return _Lap(start, [*loop.times], begins, _exactly(loop.cycle), _exactly(headway))
        begins, since, passed = [start], start, 0
        for time in times:
            if isinstance(time, int):
                passed += time
            else:
                after = self._model.new_int_var(0, 2 * most, "")
                self._model.add(after == since + passed + time)
                since, passed = after, 0
            begins.append(since + passed)
        cycle = self._length(least, most)
        self._model.add(cycle.value == begins[-1] - start)
        self._model.add(start < cycle.value)
        spacing = self._length(max(1, least // loop.vehicles), max(1, most // loop.vehicles))
        self._model.add(cycle.value == loop.vehicles * spacing.value)
        return _Lap(start, times, begins, cycle, spacing)

    def _time(self, planned: int, shortest: int, longest: int) -> _Value:
        if shortest == longest:
            return shortest
        time = self._model.new_int_var(shortest, longest, "")
        change = self._model.new_int_var(0, max(longest - planned, planned - shortest), "")
        self._model.add_abs_equality(change, time - planned)
        self._changes.append(change)
        return time

    def _keep_own_rules(self, index: int) -> None:
        loop, lap, model = self._system.loops[index], self._laps[index], self._model
        if loop.rigid:
            if keeps_own_rules(self._system, loop):
                model.add_linear_expression_in_domain(lap.start, _domain(loop.punctual_starts))
            else:
                model.add_bool_or([])
            return
        if loop.fixed_cycle:
            model.add(lap.cycle.value == loop.fixed_cycle)
        if loop.starves(lap.cycle.most):
            model.add(lap.cycle.value <= loop.most_cycle)
        rounds = model.new_int_var(0, lap.cycle.most, "")
        model.add(lap.cycle.value == self._system.round_cycle * rounds)
        for step, earliest, latest in loop.dates:
            reach = max(earliest, 2 * lap.cycle.most)
            late = self._remainder(lap.begins[step] - earliest, lap.cycle, reach)
            model.add(late <= latest - earliest)
        if loop.vehicles > 1:
            for resource, visits in self._system.only([index]).visits.items():
                self._keep_vehicles_apart(lap, loop.vehicles, visits, self._system.gaps[resource])

    def _keep_vehicles_apart(self, lap: _Lap, vehicles: int, visits: list[Visit], gap: int) -> None:
        model, headway = self._model, lap.headway.value
        for visit in visits:
            model.add(lap.times[visit.step] + gap <= headway)
        for first, second in combinations(visits, 2):
            distance = lap.begins[second.step] - lap.begins[first.step]
            behind = self._remainder(distance, lap.headway, lap.cycle.most)
            # A vehicle that follows itself needs no gap.
            is_next, is_previous = model.new_bool_var(""), model.new_bool_var("")
            model.add(behind == distance).only_enforce_if(is_next)
            model.add(behind == distance - (vehicles - 1) * headway).only_enforce_if(is_previous)
            model.add(behind >= lap.times[first.step] + gap * (1 - is_next))
            model.add(headway - behind >= lap.times[second.step] + gap * (1 - is_previous))

    def _keep_apart(self, meetings: list[Meeting], run: Run) -> None:
        pair = meetings[0].first.loop, meetings[0].second.loop
        one, two = (self._laps[index] for index in pair)
        beat, reach = (
            self._beat(*pair, least=max(map(self._least_beat, meetings))),
            2 * max(one.cycle.most, two.cycle.most),
        )
        if all(self._system.loops[index].rigid for index in pair):
            if beat.least > 1 and (allowed := link_of(self._system, meetings).allowed):
                least, most = -one.cycle.most // beat.least - 1, two.cycle.most // beat.least
                turns = self._model.new_int_var(least, most, "")
                offset = two.start - one.start - beat.least * turns
                self._model.add_linear_expression_in_domain(offset, _domain(allowed))
            else:
                self._model.add_bool_or([])
            return
        for resource, first, second in meetings:
            keep_going(run)
            gap = self._system.gaps[resource]
            offset = self._remainder(two.begins[second.step] - one.begins[first.step], beat, reach)
            ahead = two.times[second.step] + clearance(second, first, gap)
            self._model.add(offset >= one.times[first.step] + clearance(first, second, gap))
            self._model.add(offset + ahead <= beat.value)

    def _share_places(self, resource: str, run: Run) -> None:
        system, model = self._system, self._model
        calls, gap = system.calls[resource], system.gaps[resource]
        count, kept = useful_places(system, resource), [kept_place(system, c) for c in calls]
        for number, (call, place) in enumerate(zip(calls, kept, strict=True), 1):
            # Places that nobody keeps are alike, so they may be numbered by their first use.
            last = count if any(kept) else min(count, number)
            self._places[call] = model.new_int_var(place or 1, place or last, "")
        pinned = {
            call: hold_of(system, call, loop.punctual_starts[0][0])
            for call in calls
            if (loop := system.loops[call.loop]).rigid and width(loop.punctual_starts) == 1
        }
        for first, second in combinations(calls, 2):
            keep_going(run)
            if first[:2] == second[:2]:
                continue
            if first in pinned and second in pinned:
                if too_close(pinned[first], pinned[second]):
                    model.add(self._places[first] != self._places[second])
            else:
                offset, beat = self._distance(first, second, by_vehicle=True)
                ahead, behind = (self._laps[c.loop].times[c.step] + gap for c in (first, second))
                apart = model.new_bool_var("")
                model.add(offset >= ahead).only_enforce_if(apart)
                model.add(offset + behind <= beat.value).only_enforce_if(apart)
                model.add(self._places[first] != self._places[second]).only_enforce_if(~apart)

    def _distance(self, first: Call, second: Call, *, by_vehicle: bool) -> tuple[IntVar, _Length]:
        """From the start of one step to that of another, modulo their beat; and that beat."""
        one, two = self._laps[first.loop], self._laps[second.loop]
        distance = two.begins[second.step] - one.begins[first.step]
        reach = 2 * max(one.cycle.most, two.cycle.most)
        if by_vehicle:
            distance += second.vehicle * two.headway.value - first.vehicle * one.headway.value
            reach *= 2
        beat = self._beat(first.loop, second.loop, by_vehicle=by_vehicle)
        return self._remainder(distance, beat, reach), beat

    def _rings(self, found: Timetable) -> list[list[Call]]:
        """The exchanges of a solution, each as the steps that end in it."""
        system = self._system.with_loops(found.loops)
        if not self._places:
            return [[Call(t.loop, 0, t.step) for t in r] for r in exchanges(system, found.starts)]
        single, starts, owners = vehicles_of(system, found.starts)
        return [[Call(*owners[t.loop], t.step) for t in r] for r in exchanges(single, starts)]

    def _rule_out(self, ring: list[Call]) -> None:
        # Series of instants have one in common exactly when every two of them have.
        ways_out = []
        for pair in combinations(sorted(ring), 2):
            ends = (call._replace(step=call.step + 1) for call in pair)
            offset, _ = self._distance(*ends, by_vehicle=bool(self._places))
            ways_out.append(apart := self._model.new_bool_var(""))
            self._model.add(offset > 0).only_enforce_if(apart)
        for comer, leaver in pairwise([*ring, ring[0]]):
            if leaver in self._places:
                step = (comer.step + 1) % len(self._laps[comer.loop].times)
                taken = self._places[comer._replace(step=step)]
                ways_out.append(elsewhere := self._model.new_bool_var(""))
                self._model.add(taken != self._places[leaver]).only_enforce_if(elsewhere)
        self._model.add_bool_or(ways_out)

    def _least_beat(self, meeting: Meeting) -> int:
        stays = (
            self._system.loops[visit.loop].shortest[visit.step]
            for visit in (meeting.first, meeting.second)
        )
        return sum(stays) + 2 * self._system.gaps[meeting.resource]

    def _beat(
        self, first: int, second: int, least: int = 1, *, by_vehicle: bool = False
    ) -> _Length:
        # A single vehicle repeats after its lap, and a whole loop after its headway.
        by_vehicle &= any(self._system.loops[index].vehicles > 1 for index in (first, second))
        laps, key = (self._laps[first], self._laps[second]), (first, second, by_vehicle)
        one, two = (lap.cycle if by_vehicle else lap.headway for lap in laps)
        if first == second:
            return one
        if one.least == one.most and two.least == two.most:
            return _exactly(gcd(one.least, two.least))
        if key not in self._beats:
            most = min(one.most, two.most)
            beat = self._beats[key] = self._length(min(least, most), most)
            for headway in one, two:
                beats = self._model.new_int_var(1, headway.most // beat.least, "")
                self._model.add_multiplication_equality(headway.value, beat.value, beats)
        return self._beats[key]

    def _remainder(self, value: _Value, modulus: _Length, reach: int) -> IntVar:
        """The remainder of a value that lies no further from 0 than `reach`."""
        model, most_turns = self._model, reach // modulus.least + 1
        remainder = model.new_int_var(0, modulus.most - 1, "")
        turns = model.new_int_var(-most_turns, most_turns, "")
        whole = model.new_int_var(-reach - modulus.most, reach, "")
        model.add_multiplication_equality(whole, modulus.value, turns)
        model.add(value == whole + remainder)
        model.add(remainder < modulus.value)
        return remainder

    def _length(self, least: int, most: int) -> _Length:
        return _Length(self._model.new_int_var(least, most, ""), least, most)

    def _timetable(self, values: Values) -> Timetable:
        loops = tuple(
            loop if loop.rigid else loop.timed(map(values.value, lap.times))
            for loop, lap in zip(self._system.loops, self._laps, strict=True)
        )
        loops = with_places(loops, {call: values.value(at) for call, at in self._places.items()})
        return Timetable(loops, tuple(values.value(lap.start) for lap in self._laps))


def _proved(best: Timetable | None) -> Outcome:
    return Outcome(Status.OPTIMAL, best, best.change) if best else Outcome(Status.INFEASIBLE)


def _exactly(time: int) -> _Length:
    return _Length(time, time, time)


def _domain(bands: Bands) -> Domain:
    return Domain.from_intervals([[low, high - 1] for low, high in bands])
