"""The shop's searches against the reference values, plain CP-SAT and PyJobShop.

python -m tests.benchmarks.shop SHARED [PART ...]

SHARED holds `data` and `tools`. Every schedule of a file is passed to its independent judge.
"""

import argparse
import csv
import json
import random
import time
from fractions import Fraction
from pathlib import Path
from statistics import mean

import numpy as np

from taktplan.engine.run import Run
from taktplan.files import read_project, save_project
from taktplan.model import Goal, Options, Project
from taktplan.reports.as_json import result_json
from taktplan.shop import cycle_times, improving
from taktplan.shop.goals import Question
from taktplan.shop.graph import Graph
from taktplan.shop.numbered import Shop
from taktplan.shop.order import Order
from taktplan.solve import prepare, solve
from tests.benchmarks.harness import Bench, benched, table
from tests.core.shop.shops import job_shop, random_starts

HARD = "la36", "ta01", "ta21", "ta41"
GOALS = Goal.BATCH_CYCLE, Goal.PALLET_CYCLE, Goal.FEWEST_PALLETS
COLUMNS = dict(zip(GOALS, ("batch_cycle", "pallet_cycle_one_each", "fewest_pallets"), strict=True))


class Instance:
    def __init__(self, bench: Bench, reference):
        self.bench, self.reference, self.name = bench, reference, reference["instance"]
        self.path = bench.shared / "data" / "jobshop" / f"{self.name}.txt"
        self.plan = read_project(self.path).plan

    def ours(self, goal, seconds, **more):
        options = {"pallets": len(self.plan.routes), "time_limit": seconds, "threads": 2} | more
        result = solve(self.plan, Options(goal, **options))
        self.bench.judge(self.path, json.dumps(result_json(result)))
        return result

    def baseline(self, goal, seconds):
        pallets = [len(self.plan.routes)] * (goal is Goal.PALLET_CYCLE)
        value = json.loads(self.bench.tool("baseline", goal, self.path, seconds, *pallets))["value"]
        return "none" if value is None else round(value)


def instances(bench):
    with (bench.shared / "data" / "jobshop" / "reference.csv").open(encoding="utf-8") as lines:
        return {row["instance"]: Instance(bench, row) for row in csv.DictReader(lines)}


def cost(result):
    return result.pallets if result.options.goal is Goal.FEWEST_PALLETS else result.cycle_time


def against_reference(bench, goal):
    """A row for each instance that does not simply reach its reference at the bottleneck."""
    changes, at_bound = [], []
    for case in instances(bench).values():
        if not (reference := case.reference[COLUMNS[goal]]):
            continue
        result = case.ours(goal, 10)
        changes.append(float(cost(result) / Fraction(reference) - 1))
        if goal is Goal.BATCH_CYCLE and cost(result) == int(case.reference["bottleneck"]):
            at_bound.append(result.seconds)
        else:
            yield case.name, cost(result), result.status, reference, f"{changes[-1]:+.2%}"
    if at_bound:
        yield f"{len(at_bound)} more", "bottleneck", f"optimal within {max(at_bound):.1f} s", "", ""
    yield f"All {len(changes)}", "", "", "", f"mean {mean(changes):+.2%}, worst {max(changes):+.2%}"


def quality(bench):
    for goal in GOALS:
        heading = "Instance", "Ours", "Status", "Reference", "Change"
        table(f"{goal}, 10 s", heading, against_reference(bench, goal))


def race(bench):
    cases = instances(bench)
    rows = (
        (name, goal, cost(cases[name].ours(goal, 0.5)), cases[name].baseline(goal, 30))
        for name in HARD
        for goal in GOALS
    )
    table(
        "Half a second against plain CP-SAT",
        ("Instance", "Goal", "Ours, 0.5 s", "CP-SAT, 30 s"),
        rows,
    )


def proofs(bench):
    ft06 = instances(bench)["ft06"]
    results = [ft06.ours(goal, 10) for goal in GOALS]
    rows = (
        (r.options.goal, r.cycle_time, r.pallets, r.status, f"{r.seconds:.2f}") for r in results
    )
    table("ft06", ("Goal", "Cycle time", "Pallets", "Status", "Seconds"), rows)


def pyjobshop_makespan(plan, seconds):
    from pyjobshop import Model

    model = Model()
    machines = {name: model.add_machine() for name in plan.resource_names}
    for route in plan.routes:
        job, before = model.add_job(), None
        for step in route.steps:
            task = model.add_task(job=job)
            model.add_mode(task, machines[step.resource], int(step.time))
            if before:
                model.add_end_before_start(before, task)
            before = task
    return round(model.solve(time_limit=seconds, num_workers=2, display=False).objective)


def makespans(bench):
    cases, gaps = instances(bench), []
    for name in "ft10", *(f"la{number:02}" for number in range(1, 41)):
        case = cases[name]
        best = int(case.reference["best_known_makespan"])
        found = (
            case.ours(Goal.BATCH_CYCLE, 10, method="two-phase").makespan,
            pyjobshop_makespan(case.plan, 10),
        )
        if name != "ft10":
            gaps.append([float(makespan / best - 1) for makespan in found])
        if name == "ft10" or any(gaps[-1]):
            yield name, *found, best
    yield "Mean gap, la01 to la40", *(f"{gap:.3%}" for gap in np.mean(gaps, axis=0)), ""


def two_phase(bench):
    table("Makespan, 10 s", ("Instance", "Ours", "PyJobShop", "Best known"), makespans(bench))


def threads(bench):
    def moves_a_second(case, goal, count):
        options = Options(goal, pallets=len(case.plan.routes), threads=count, time_limit=3)
        run = Run(options)
        question = Question(Shop(case.plan, options), goal, pallets=options.pallets)
        return improving.search(question, run, with_proof=False) / run.seconds

    def rows():
        for goal in GOALS[:2]:
            one, two = (moves_a_second(instances(bench)["ta21"], goal, count) for count in (1, 2))
            yield goal, f"{one:,.0f}", f"{two:,.0f}", f"{two / one:.2f}"

    table("Moves a second on ta21", ("Goal", "One thread", "Two threads", "Ratio"), rows())


def responsiveness(plan, goal):
    """Seconds to the first schedule, from Stop to the answer, and past a time limit."""
    began, shown = time.perf_counter(), []

    def watch(progress):
        if progress.best and not shown:
            shown.append(time.perf_counter() - began)

    options = {"pallets": len(plan.routes), "threads": 2}
    solve(
        plan, Options(goal, **options), progress=watch, stop=lambda: time.perf_counter() > began + 4
    )
    stopping = time.perf_counter() - began - 4
    late = solve(plan, Options(goal, time_limit=5, **options)).seconds - 5
    return [shown[0] if shown else 0, max(0, stopping), max(0, late)]


def sizes(bench):
    def rows():
        for jobs, machines in (50, 40), (100, 100), (250, 200):
            plan, path = job_shop(1, jobs, machines), bench.folder / "shop.takt"
            save_project(Project(plan, Options(Goal.BATCH_CYCLE, threads=2)), path)
            worst = np.max([responsiveness(plan, goal) for goal in GOALS], axis=0)
            megabytes = bench.command("solve", path, "--json")[1]
            yield f"{jobs * machines:,}", machines, *(f"{s:.2f}" for s in worst), megabytes

    heading = "Steps", "Machines", "First schedule, s", "Stop, s", "Past the limit, s", "Peak MB"
    table("Size, the worst of the three goals", heading, rows())


def milliseconds(way, *arguments):
    way(*arguments)
    began, runs = time.perf_counter(), 0
    while time.perf_counter() - began < 0.3:
        way(*arguments)
        runs += 1
    return f"{(time.perf_counter() - began) * 1000 / runs:.2f}"


def evaluators(_):
    def rows():
        for jobs, machines in (6, 6), (15, 15), (30, 20), (100, 20), (100, 100):
            shop = Shop(job_shop(1, jobs, machines), Options(Goal.BATCH_CYCLE))
            case = shop, Order.of_batch(random_starts(shop, random.Random(1)))
            yield (
                f"{jobs} x {machines}",
                milliseconds(case[1].graph, shop),
                milliseconds(case[1].graph(shop).critical, Fraction(shop.bottleneck)),
                milliseconds(cycle_times.by_lanes, *case),
                milliseconds(cycle_times.by_lanes, *case, 2),
                milliseconds(cycle_times.by_squaring, *case) if shop.steps <= 600 else "",
                milliseconds(cycle_times.by_linear_programme, *case) if shop.steps <= 2000 else "",
            )

    heading = "Size", "Building the graph", "Sweeps", "Lanes", "Two threads", "Squaring", "GLOP"
    table("Milliseconds for the cycle time of an order", heading, rows())


def ratios(bench):
    def rows(folder):
        for case in csv.DictReader((folder / "reference.csv").read_text("utf-8").splitlines()):
            lines = (folder / case["graph"]).read_text("utf-8").splitlines()
            columns = np.array([line.split()[1:] for line in lines if line[:1] == "a"], np.int64).T
            graph = Graph(int(columns[:2].max()) + 1, *map(np.ascontiguousarray, columns))
            yield (
                case["graph"],
                f"{float(graph.critical().cycle_time):.2f}",
                case["max_ratio"],
                milliseconds(graph.critical),
            )

    heading = "Graph", "Ours", "Published", "Milliseconds"
    table("Largest cycle ratio", heading, rows(bench.shared / "data" / "cycle-ratio"))


PARTS = {
    p.__name__: p for p in (proofs, quality, race, two_phase, threads, sizes, evaluators, ratios)
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shared", type=Path)
    parser.add_argument("parts", nargs="*", help=f"some of: {', '.join(PARTS)}")
    parsed = parser.parse_args()
    prepare()
    with benched(parsed.shared) as bench:
        for part in parsed.parts or PARTS:
            PARTS[part](bench)


if __name__ == "__main__":
    main()
