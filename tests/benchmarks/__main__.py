"""Run benchmarks, and print their tables in Markdown. docs/performance.md tells the methods."""

import argparse
import math
import multiprocessing
import sys
from pathlib import Path

from tests.benchmarks.harness import ROOT, Part, run_part

# To add a part, write a function of its name in a module of `parts`, and list it here.
PARTS = {
    "plants": Part("loops", "timetables of generated milk runs, against the baseline"),
    "streams": Part("loops", "timetables of network streams, against the baseline (--data)"),
    "fitting": Part("loops", "the time that fitting adds to measured plants"),
    "one-more": Part("loops", "adding a vehicle to a released plant of 200"),
    "counting": Part("loops", "counting the timetables of 100 routes"),
    "long-periods": Part("loops", "whether a long period costs time"),
    "proofs": Part("shop", "the three goals of ft06 (--data)"),
    "quality": Part("shop", "job shops, against the trial values (--data)"),
    "race": Part("shop", "half a second against the baseline's 30 (--data)"),
    "two-phase": Part("shop", "makespans, against PyJobShop and the best known (--data)"),
    "threads": Part("shop", "moves a second on one thread and two (--data)"),
    "sizes": Part("shop", "first schedule, Stop and memory in large shops"),
    "evaluators": Part("shop", "the ways to find the cycle time of an order"),
    "ratios": Part("shop", "largest cycle ratios, against the published ones (--data)"),
    "alternatives": Part("floor", "flexible job shops, against the baseline (--data)"),
    "changeovers": Part("floor", "job shops with changeovers, likewise (--data)"),
    "no-buffer": Part("floor", "job shops without buffers, likewise (--data)"),
    "exchanges": Part("floor", "the same with exchanges allowed (--data)"),
    "no-wait": Part("floor", "job shops without waiting, likewise (--data)"),
    "floor-sizes": Part("floor", "first schedule and Stop in large shops with floor rules"),
    "bounds": Part("bounds", "proofs and bounds of the batch cycle (--data)"),
    "blocking": Part("bounds", "no buffers, against published makespans (--data)"),
    "tied-sizes": Part("bounds", "2,000 steps without waiting (--data)"),
    "cell-values": Part("cells", "seconds to the right values of cells, and to their proofs"),
    "demand": Part("cells", "seconds and memory for a week's demand, small and large"),
    "cell-race": Part("cells", "tending, robot and plating cells, against the baseline"),
    "crews": Part("cells", "job shops with a crew, against published makespans (--data)"),
    "cell-sizes": Part("cells", "first schedule and memory with 20 operators"),
    "cell-baseline": Part("cells", "the baseline of cells, against their values", warm=False),
    "against-release": Part("release", "this checkout beside another (--release)", warm=False),
    "files": Part("files", "reading, writing and refusing files", warm=False),
    "window": Part("window", "how quick the window is", warm=False),
    "installed": Part("start", "start and size of the frozen program (--dist)", warm=False),
    "installed-windows": Part("start", "its first search under Wine (--dist)", warm=False),
    "start-up": Part("start", "a small command, beside importing numpy", warm=False),
}


def above_zero(kind):
    def number(text):
        if not 0 < kind(text) < math.inf:
            raise argparse.ArgumentTypeError(f"must be more than 0, not {text}")
        return kind(text)

    return number


def parser():
    parser = argparse.ArgumentParser(
        "python -m tests.benchmarks",
        description=__doc__,
        epilog="parts:\n" + "\n".join(f"  {name:19}{part.what}" for name, part in PARTS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add, seconds = parser.add_argument, above_zero(float)
    add("parts", nargs="+", choices=PARTS, metavar="PART", help="see below")
    add("--data", type=Path, metavar="FOLDER", help="the downloaded public instances")
    add("--release", type=Path, metavar="FOLDER", help="another checkout of the project")
    add("--dist", type=Path, default=ROOT / "dist", metavar="FOLDER", help="the frozen build")
    add("--seconds", type=seconds, metavar="S", help="each solve's limit, if not the part's own")
    add("--baseline-seconds", type=seconds, metavar="S", help="the same for the baseline")
    add("--seeds", type=above_zero(int), metavar="N", help="runs of each case, where it repeats")
    return parser


def main():
    arguments, failed = parser().parse_args(), False
    for name in arguments.parts:
        # A process each, so that no part inherits another's memory cap, window or loaded code.
        process = multiprocessing.get_context("spawn").Process(
            target=run_part, args=(name, PARTS[name], arguments)
        )
        process.start()
        process.join()
        failed |= bool(process.exitcode)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
