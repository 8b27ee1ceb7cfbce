"""Cells with lots, operators, carriers and places, whose values are in tests/data/cells."""

import json
import time
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from statistics import mean

from taktplan.files import import_changeovers, import_walks, read_project
from taktplan.model import Goal, Options
from taktplan.reports.as_json import result_json
from taktplan.solve import solve
from tests.benchmarks.baselines import cells as baseline
from tests.benchmarks.generators.cells import make, write
from tests.benchmarks.harness import ROOT, command, table
from tests.benchmarks.instances import cell_table, published
from tests.benchmarks.judges.cells import faults
from tests.core.shop.shops import job_shop

CELLS = ROOT / "tests" / "data" / "cells"
# Phillips and Unger (1976), a plating line with one hoist.
HOIST = {"file": "phillips-unger", "goal": "batch-cycle", "cycle_time": "521"}
RACES = "tending 4 6", "tending 10 9", "robot 1 6", "robot 3 4", "plating 1 10", "plating 2 8"
# Optimal makespans by instance and crew, as ScheduleOpt/optalcp-benchmarks publishes them.
MAKESPANS = {"ft10": {5: 1057, 7: 937}, "la21": {5: 1599, 7: 1145}, "la36": {5: 2348, 7: 1677}}


def path_of(bench, name):
    """A name with spaces is a generated cell's kind, parts, machines and seed."""
    kind, *numbers = name.split()
    if numbers:
        return make(kind, *map(int, numbers), bench.folder / f"{name}.csv")
    return CELLS / f"{name}.csv"


def plan_of(path):
    """The plan of a table and of the tables beside it."""
    plan = read_project(path).plan
    for topic, read in ("walks", import_walks), ("changeovers", import_changeovers):
        if (beside := cell_table.beside(path, topic)).exists():
            plan = read(plan, beside)
    return plan


def options_of(case, **more):
    fixed = Fraction(case["cycle_time"]) if case["goal"] == Goal.FEWEST_PALLETS else None
    return Options(Goal(case["goal"]), cycle_time=fixed, **more)


def reaches(result, case):
    """Whether a result is as good as a row of the reference."""
    return (
        result.schedule is not None
        and result.cycle_time <= Fraction(case.get("cycle_time", result.cycle_time))
        and result.pallets <= int(case.get("pallets", result.pallets))
    )


def judged(path, result):
    if found := faults(cell_table.read(path), result):
        raise SystemExit(f"{path.name}: {'; '.join(found)}")
    return result


def ours(path, case, seconds):
    """The judged result, and the seconds until it was first as good as the case asks."""
    plan, reached = plan_of(path), []
    began = time.perf_counter()

    def note(best):
        if best and not reached and reaches(best, case):
            reached.append(f"{time.perf_counter() - began:.2f}")

    options = options_of(case, threads=2, time_limit=seconds)
    result = solve(plan, options, progress=lambda progress: note(progress.best))
    note(result)
    judged(path, result_json(result))
    return result, reached[0] if reached else "not reached"


def measured(path, goal, seconds):
    """The command line's judged result and its peak megabytes."""
    flags = "--goal", goal, "--time-limit", seconds, "--threads", 2, "--json"
    answer, megabytes = command("solve", path, *cell_table.options_for(path), *flags)
    return judged(path, json.loads(answer)), megabytes


def cell_values(bench):
    def row(path, case, seconds):
        result, reached = ours(path, case, bench.seconds(seconds))
        proved = f"{result.seconds:.2f}" if result.status == "optimal" else "not proved"
        figures = case.get("cycle_time", ""), result.cycle_time, result.pallets
        return case["file"], case["goal"], *figures, reached, proved

    def rows():
        for case in cell_table.rows_of(CELLS / "reference.csv"):
            yield row(path_of(bench, case["file"]), case, 10)
        data, name = bench.arguments.data, f"cells/{HOIST['file']}.csv"
        if data and (data / name).exists():
            yield row(data / name, HOIST, 60)
        else:
            yield HOIST["file"], f"needs {name} in --data", *[""] * 5

    heading = "Cell", "Goal", "Reference", "Ours", "Pallets", "To the value, s", "To the proof, s"
    table("The right values of cells", heading, rows())


def scaled_demand(bench, pieces):
    """The same work in more and smaller pieces."""
    rows = cell_table.rows_of(path_of(bench, "wheel 12 6 1"))
    for row in rows:
        row["time"] = f"{int(row['time']) * 100 / pieces:.4f}"
        row |= {"demand": pieces} if "demand" in row else {}
    write(path := bench.folder / f"{pieces:,} of each part.csv", rows)
    return path


def demand(bench):
    def row(path):
        seconds = bench.seconds(2)
        result, _ = ours(path, {"goal": Goal.MEET_DEMAND}, seconds)
        figures = result.cycles, result.pallets, result.status, f"{result.seconds:.2f}"
        # Pallets may take longer to prove than cycles, so one cycle more is asked for by itself.
        more = solve(result.plan, replace(result.options, cycles=result.cycles + 1))
        refuted = f"{more.status}, {more.seconds:.2f} s"
        return path.stem, *figures, refuted, measured(path, Goal.MEET_DEMAND, seconds)[1]

    paths = path_of(bench, "wheel 60 15 1"), *(scaled_demand(bench, n) for n in (100, 10**6))
    heading = "Shop", "Cycles", "Pallets", "Status", "Seconds", "One cycle more", "Peak MB"
    table("Meeting a demand", heading, map(row, paths))


def load_bound(cell):
    """The load of the busiest machine or crew, without walking. Steps have no other machines."""
    loads = Counter()
    for part in cell.parts.values():
        for step in part.steps:
            (machine,) = step.times
            work, handling = step.work(machine, 1), step.load + step.unload
            loads[machine] += (work + handling) / cell.places[machine]
            for crew, task in (step.operators, handling or work), (step.carriers, step.transport):
                if crew:
                    loads[tuple(crew)] += task / len(crew)
    return max(loads.values())


def cell_race(bench):
    seconds, plain_seconds, changes = bench.seconds(2), bench.baseline_seconds(60), []

    def row(name):
        path = path_of(bench, name)
        result, first = ours(path, {"goal": Goal.BATCH_CYCLE}, seconds)
        cell, found = cell_table.read(path), result.cycle_time
        plain = baseline.solve(path, "batch-cycle", time_limit=plain_seconds)
        # The baseline does not forbid every swap.
        verdict = "rejected" if "routes" in plain and faults(cell, plain) else ""
        if compared := "routes" in plain and not verdict:
            changes.append(float(found / Fraction(plain["cycle_time"]) - 1))
        return (
            name,
            first,
            f"{float(found):g}{' proved' * (result.status == 'optimal')}",
            verdict or plain.get("cycle_time", "none"),
            f"{changes[-1]:+.1%}" if compared else "",
            f"{float(load_bound(cell)):g}",
            f"{float(found / load_bound(cell) - 1):.1%}",
        )

    def rows():
        yield from (row(f"{size} {seed + 1}") for seed in bench.seeds(2) for size in RACES)
        if changes:
            yield "All", "", "", "", f"mean {mean(changes):+.1%}, worst {max(changes):+.1%}", "", ""

    limits = f"Ours, {seconds:g} s", f"CP-SAT, {plain_seconds:g} s"
    heading = "Cell", "First schedule, s", *limits, "Change", "Load bound", "Above it"
    table("Cells against the baseline", heading, rows())


def attended(bench, name, plan, size):
    """A table in which any of a crew attends each step."""
    crew = "; ".join(f"Operator {number + 1}" for number in range(size))
    rows = [
        {"route": route.name, "resource": step.resource, "time": step.time, "operator": crew}
        for route in plan.routes
        for step in route.steps
    ]
    write(path := bench.folder / f"{name} with {size}.csv", rows)
    return path


def crews(bench):
    def rows():
        for name, makespans in MAKESPANS.items():
            plan = read_project(published.job_shop(bench, name)).plan
            for size, makespan in makespans.items():
                case = {"goal": Goal.BATCH_CYCLE, "cycle_time": makespan}
                result, reached = ours(attended(bench, name, plan, size), case, bench.seconds(10))
                found, bound = (f"{float(x):g}" for x in (result.cycle_time, result.lower_bound))
                yield name, size, found, bound, makespan, reached

    heading = "Instance", "Crew", "Cycle time", "Bound", "Published makespan", "To that, s"
    table(f"Every step attended, {bench.seconds(10):g} s", heading, rows())


def cell_sizes(bench):
    path, seconds = attended(bench, "large", job_shop(1, 50, 40), 20), bench.seconds(10)
    result, first = ours(path, {"goal": Goal.BATCH_CYCLE}, seconds)
    found, bound = (f"{float(x):g}" for x in (result.cycle_time, result.lower_bound))
    row = first, found, bound, measured(path, Goal.BATCH_CYCLE, seconds)[1]
    heading = "First schedule, s", "Cycle time", "Bound", "Peak MB"
    table("2,000 steps with 20 operators", heading, [row])


def cell_baseline(bench):
    seconds = bench.baseline_seconds(60)

    def row(case):
        path, goal = path_of(bench, case["file"]), case["goal"]
        cell = cell_table.read(path)
        result = baseline.solve(
            path,
            goal,
            cycle_time=Fraction(case["cycle_time"]) if goal == "fewest-pallets" else None,
            cycles=int(case["cycles"]) if "cycles" in case else None,
            scale=cell.denominator(),
            time_limit=seconds,
        )
        found = result.get("cycle_time", ""), result.get("pallets", "")
        verdict = "; ".join(faults(cell, result)) or "valid"
        return case["file"], goal, *found, verdict, case.get("cycle_time", ""), case["standing"]

    heading = "Cell", "Goal", "Cycle time", "Pallets", "Judge", "Reference", "Its standing"
    cases = cell_table.rows_of(CELLS / "reference.csv")
    table(f"The baseline of cells, {seconds:g} s", heading, map(row, cases))
