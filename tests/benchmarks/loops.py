"""How fast loops are solved, fitted, explained and counted, beside the papers' model in CP-SAT.

python -m tests.benchmarks.loops SHARED [--no-baseline] [--seeds N]

SHARED holds `data/streams` and `tools`. Every timetable is passed to its independent judge.
"""

import argparse
import json
import time
from pathlib import Path
from statistics import median

from taktplan.model import Goal, Options
from taktplan.solve import prepare, solve
from taktplan.solve.loops import count_timetables
from tests.benchmarks.harness import benched, table
from tests.plans import plan_of

BASELINE_SECONDS = 60
# Vehicles, grid and seed of a plant, and the added seconds that trying base periods alone needs.
STOPWATCH_PLANTS = {(8, 4, 1): 608, (20, 6, 1): 1693, (40, 8, 1): 4662}
NO_WAIT = Options(Goal.NO_WAIT)


def plant(bench, *arguments):
    path = bench.folder / f"plant {' '.join(map(str, arguments))}.csv"
    path.write_text(bench.tool("plant", *arguments), "utf-8")
    return path


def judged(bench, path, seed=0):
    """The command line's answer, with its peak memory."""
    answer, megabytes = bench.command("solve", path, "--goal", "no-wait", "--seed", seed, "--json")
    result = json.loads(answer) | {"megabytes": megabytes}
    if result["routes"]:
        bench.judge(path, answer)
    return result


def timetables(bench, seeds, baseline):
    streams = sorted((bench.shared / "data" / "streams").glob("*.csv"))
    for path in *streams, plant(bench, 200, 22, 1), plant(bench, 1000, 50, 1):
        results = [judged(bench, path, seed) for seed in range(seeds)]
        seconds = [result["seconds"] for result in results]
        statuses = "/".join(sorted({result["status"] for result in results}))
        row = [path.stem, statuses, f"{median(seconds):.2f}", f"{max(seconds):.2f}"]
        row.append(results[0]["megabytes"])
        if baseline:
            theirs = json.loads(bench.tool("baseline", "loops", path, BASELINE_SECONDS))
            more = "> " * (theirs["status"] == "unknown")
            row += f"{more}{theirs['seconds']}", f"{more}{theirs['seconds'] / median(seconds):.0f}"
        yield row


def fits(bench):
    for sizes, base_periods in STOPWATCH_PLANTS.items():
        path = plant(bench, *sizes, "--stopwatch")
        result = judged(bench, path)
        yield path.stem, result["time_change"], base_periods, f"{result['seconds']:.1f}"


def network(neighbours, cycles):
    """Routes that visit their resources for 5 each, and spend the rest of their cycle at home."""
    routes = {}
    for number, resources in enumerate(neighbours):
        rest = cycles[number % len(cycles)] - 5 * len(resources)
        routes[f"R{number}"] = [*((f"X{r}", 5) for r in resources), (f"Home {number}", rest)]
    return plan_of(**routes)


def counts():
    shapes = {
        "Ring": [(n, (n + 1) % 100) for n in range(100)],
        "Tree": [(n, 2 * n, 2 * n + 1) for n in range(1, 101)],
    }
    for shape, neighbours in shapes.items():
        for cycles in (60,), (1800,), (600, 900, 1200, 1800):
            plan = network(neighbours, cycles)
            began = time.perf_counter()
            found = count_timetables(plan, NO_WAIT)
            seconds = time.perf_counter() - began
            exact = "no" if found.lower_bounds else "yes"
            yield (
                shape,
                ", ".join(map(str, cycles)),
                len(str(found.states)),
                exact,
                f"{seconds:.2f}",
            )


def periods():
    primes = [n for n in range(2, 140) if all(n % d for d in range(2, n))]
    for cycles in [8400], [60 * prime for prime in primes]:
        plan = network([(n % 5, 5 + n % 7) for n in range(len(primes))], cycles)
        results = [solve(plan, NO_WAIT) for _ in range(5)]
        digits = len(str(results[0].cycle_time))
        yield digits, results[0].status, f"{median(r.seconds for r in results):.3f}"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("shared", type=Path, metavar="SHARED")
    parser.add_argument("--no-baseline", action="store_true", help="it takes up to 14 minutes")
    parser.add_argument("--seeds", type=int, default=3, metavar="N", help="runs for each file")
    parsed = parser.parse_args()
    prepare()
    baseline = not parsed.no_baseline
    with benched(parsed.shared) as bench:
        heading = ["Plan", "Status", "Median s", "Worst s", "MB"]
        heading += ["Baseline s", "Times faster"] if baseline else []
        table("Timetables", heading, timetables(bench, parsed.seeds, baseline))
        table("Fitting", ["Plan", "Added s", "With base periods alone", "Seconds"], fits(bench))
    count_timetables(network([(0,), (0,)], [60]), NO_WAIT)
    table("Counting 100 routes", ["Shape", "Cycle times", "Digits", "Exact", "Seconds"], counts())
    table("Long periods, 34 routes", ["Digits of the period", "Status", "Seconds"], periods())


if __name__ == "__main__":
    main()
