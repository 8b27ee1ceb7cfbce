"""Proofs and bounds of job shops, and tied shops at full size. All on two threads."""

from dataclasses import replace
from fractions import Fraction
from statistics import median
from threading import Event

from taktplan.model import Goal, Options
from taktplan.solve import solve
from tests.benchmarks.harness import table
from tests.benchmarks.instances import published
from tests.benchmarks.parts.floor import job_shop
from tests.core.shop.floors import with_steps

SMALL, HARD = ("la16", "la17", "la18", "la19", "la20"), ("la36", "ta01", "ta21")
# Of la01 to la40 without buffers, as ScheduleOpt/optalcp-benchmarks publishes them.
BLOCKING_MAKESPANS = (
    793, 793, 715, 743, 664, 1060, 1016, 1040, 1141, 1096,
    1476, 1261, 1436, 1452, 1492, 1060, 929, 1025, 1043, 1060,
    1428, 1317, 1416, 1347, 1336, 1891, 2007, 1906, 1827, 1945,
    2729, 2938, 2694, 2662, 2746, 1704, 1815, 1638, 1663, 1685,
)  # fmt: skip


def runs(bench, plan):
    options = Options(Goal.BATCH_CYCLE, threads=2, time_limit=bench.seconds(10))
    return [solve(plan, replace(options, seed=seed)) for seed in bench.seeds(3)]


def middle(results, figure):
    return f"{float(median(getattr(result, figure) for result in results)):.5g}"


def bounds(bench):
    known = {row["instance"]: row for row in published.job_shop_trials()}

    def row(name):
        results = runs(bench, job_shop(bench, name))
        assert max(r.lower_bound for r in results) <= Fraction(known[name]["batch_cycle"])
        figures = (middle(results, figure) for figure in ("cycle_time", "lower_bound", "seconds"))
        return name, known[name]["bottleneck"], *figures

    heading = "Instance", "Bottleneck", "Cycle time", "Bound", "Seconds"
    table("Bounds for the batch cycle, medians", heading, map(row, SMALL + HARD))


def tied_sizes(bench):
    def row(name):
        results = runs(bench, with_steps(job_shop(bench, name), no_wait=True))
        return name, middle(results, "cycle_time"), middle(results, "lower_bound")

    table("No waiting, medians", ("Instance", "Cycle time", "Bound"), map(row, ["ta71"]))


def blocking(bench):
    """A run ends once it is as good as the published makespan, since it can only get better."""

    def seconds_to(plan, makespan, seed):
        stop = Event()

        def watch(progress):
            if progress.best and progress.best.cycle_time <= makespan:
                stop.set()

        options = Options(Goal.BATCH_CYCLE, threads=2, seed=seed, time_limit=bench.seconds(10))
        result = solve(plan, options, stop=stop.is_set, progress=watch)
        reached = result.cycle_time <= makespan
        return f"{result.seconds:.2f}" if reached else f"missed: {float(result.cycle_time):g}"

    def row(number, makespan):
        plan = with_steps(job_shop(bench, name := f"la{number:02}"), no_buffer=True)
        plan = replace(plan, allow_exchanges=True)
        return name, makespan, "; ".join(seconds_to(plan, makespan, s) for s in bench.seeds(3))

    heading = "Instance", "Published makespan", "Seconds to it, by seed"
    rows = (row(*each) for each in enumerate(BLOCKING_MAKESPANS, 1))
    table("No buffers, exchanges allowed", heading, rows)
