"""How quickly the frozen program starts, and how large its packages are. On Linux, with Xvfb.

Everything is seen from outside: keys go in through xdotool, and the clock stops when the pixels
are on the screen. A first start has an empty home folder, and so nothing compiled.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from statistics import median

from taktplan.files import export_plan
from tests.benchmarks.harness import ROOT, python, table
from tests.core.shop.shops import job_shop

sys.path.insert(0, str(ROOT / "packaging"))


from taktplan_desktop.services.examples import EXAMPLES
from virtual_screen import virtual_screen
from wine import windows, windows_path

# How long the planner looks at the start page: not at all, or until the searches are loaded.
PAUSES = 0, 4
MOVES = 1_000_000


def settings(home, **more):
    return {"PATH": os.environ["PATH"], "HOME": str(home), "LANG": "C.UTF-8", **more}


def start(folder, home, place, pause):
    """Seconds until the window is up, until an example is open, and from Solve until its bars."""
    with virtual_screen() as screen, tempfile.TemporaryDirectory() as anywhere:
        began, environment = time.perf_counter(), settings(home, DISPLAY=screen.display)
        with subprocess.Popen([folder / "taktplan-desktop"], cwd=anywhere, env=environment) as app:
            try:
                screen.wait_until(screen.is_painted, "the window")
                up = time.perf_counter() - began
                screen.focus("^Taktplan$")
                time.sleep(pause)
                screen.open_example(place)
                chosen = time.perf_counter()
                screen.focus(EXAMPLES[place].title)
                opened = time.perf_counter()
                screen.press("F5")
                screen.wait_until(screen.shows_schedule, "a schedule")
                return f"{up:.2f}", f"{opened - chosen:.2f}", f"{time.perf_counter() - opened:.2f}"
            except TimeoutError as error:
                return "", "", str(error)
            finally:
                app.kill()
                shutil.rmtree(home / ".config", ignore_errors=True)


def first_starts(folder):
    for place in range(3):
        for pause in PAUSES:
            with tempfile.TemporaryDirectory() as home:
                yield EXAMPLES[place].title, pause, *start(folder, Path(home), place, pause)


def search_speeds(bench, solve):
    """`solve` runs the command line on a first start's cache, and returns its JSON."""
    export_plan(job_shop(1, 20, 20), path := bench.folder / "shop.csv")
    flags = "--goal", "batch-cycle", "--threads", "1", "--move-limit", str(MOVES), "--json"
    for start_number in 1, 2, 3:
        began = time.perf_counter()
        seconds = json.loads(solve(path, *flags))["seconds"]
        before = time.perf_counter() - began - seconds
        yield start_number, f"{before:.2f}", f"{MOVES / seconds:,.0f}"


def first_search(bench, title, solve, cache):
    def rows():
        for row in search_speeds(bench, solve):
            yield *row, len(list(cache.rglob("*.nb?")))

    heading = "Start", "Seconds outside the search", "Moves a second", "Files compiled"
    table(f"A 20 x 20 shop, {title}", heading, rows())


def sizes(dist):
    files = [path for path in (dist / "taktplan").rglob("*") if not path.is_symlink()]
    yield "Installed", round(sum(path.stat().st_size for path in files) / 1e6)
    for path in sorted(dist.glob("taktplan[-_]*")):
        yield path.name, round(path.stat().st_size / 1e6)


def installed(bench):
    dist = bench.arguments.dist.resolve()
    if not (dist / "taktplan").is_dir():
        raise SystemExit(f"There is no frozen program in {dist}. Run packaging/build.py first.")
    folder, times = dist / "taktplan", ("Window (s)", "Opening (s)", "Solve to schedule (s)")
    table("Sizes (an installer must be under 170 MB)", ("What", "MB"), sizes(dist))
    heading = "Example", "Pause before opening it (s)", *times
    table(
        "The very first start (window and schedule within 3 s each)", heading, first_starts(folder)
    )
    (home := bench.folder / "home").mkdir()

    def frozen(*arguments):
        return subprocess.check_output(
            [folder / "taktplan", "solve", *arguments], env=settings(home)
        )

    first_search(bench, "installed", frozen, home)
    python("-m", "taktplan", "prepare")
    native = partial(python, "-m", "taktplan", "solve")
    first_search(bench, "from source, compiled for this processor", native, home)


def installed_windows(bench):
    """`--dist` is the one in the work folder of packaging/try_windows.py."""
    work = bench.arguments.dist.resolve().parent
    program, wheels = work / "dist/taktplan/taktplan.exe", work / "python/site-packages"
    if not program.exists():
        raise SystemExit(f"There is no {program}. Run packaging/try_windows.py first.")
    with windows(bench.folder / "wine", "planner", "", wheels) as wine:

        def solve(path, *flags):
            return wine.run(program, "solve", windows_path(path), *flags)[1]

        first_search(bench, "under Wine", solve, wine.home)


def start_up(bench):
    example = ROOT / "resources/taktplan_resources/examples/three-trains.csv"
    commands = ("-c", "import numpy"), ("-m", "taktplan", "solve", example, "--goal", "no-wait")
    # An installed package has its byte code.
    cached = {"PYTHONPYCACHEPREFIX": str(bench.folder), "PYTHONDONTWRITEBYTECODE": ""}

    def seconds(command):
        began = time.perf_counter()
        python(*command, env=os.environ | cached)
        return time.perf_counter() - began

    numpy, ours = map(median, zip(*(map(seconds, commands) for _ in range(15)), strict=True))
    row = f"{numpy:.3f}", f"{ours:.3f}", f"{ours / numpy:.1f}"
    table("A command's start, medians", ("import numpy, s", "Three trains, s", "Ratio"), [row])
