"""How quickly the frozen program starts, and how large its packages are. On Linux, with Xvfb.

Everything is seen from outside: keys go in through xdotool, and the clock stops when the pixels
are on the screen. A first start has an empty home folder, and so nothing compiled.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median

from taktplan.engine.kernel_cache import cache_root
from taktplan.files import read_project, save_project
from taktplan.model import Goal, Options, Project
from tests.benchmarks.harness import ROOT, python, table
from tests.core.shop.shops import job_shop

sys.path.insert(0, str(ROOT / "packaging"))


from taktplan_desktop.services.examples import EXAMPLES
from virtual_screen import SAVED, virtual_screen
from wine import windows, windows_path

# How long the planner looks at the start page: not at all, or until the searches are loaded.
PAUSES = 0, 4
# This goal is one search from start to end, so the moves are known. They take about two seconds.
SEARCH = Options(Goal.FEWEST_PALLETS, threads=2, move_limit=400_000, time_limit=60)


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


def search(screen, path):
    """Solve the project as soon as it is open: seconds until it searches, and moves a second."""
    screen.focus(path.stem)
    began = time.perf_counter()
    screen.press("F5")
    screen.wait_until(screen.is_searching, "the search")
    screen.wait_until(lambda: not screen.is_searching(), "the search's end")
    in_all = time.perf_counter() - began
    screen.press("ctrl+s")
    screen.focus(SAVED)
    # A solve's own clock stands still while it waits for libraries and kernels.
    seconds = read_project(path).current.seconds
    return in_all - seconds, SEARCH.threads * SEARCH.move_limit / seconds


def first_and_later_search(folder, screen, launch, spelt):
    first, later = folder / "first.takt", folder / "later.takt"
    for path in first, later:
        save_project(Project(replace(job_shop(1, 20, 20), name=path.stem), options=SEARCH), path)
    with launch(spelt(first)) as app:
        try:
            wait, speed = search(screen, first)
            time.sleep(PAUSES[-1])
            screen.press("ctrl+o")
            screen.focus("^Open")
            screen.enter(spelt(later))
            return wait, speed, search(screen, later)[1]
        finally:
            screen.press("ctrl+q")
            app.wait(60)


def first_searches(bench, title, screen, launch, home, spelt=str):
    """`launch` opens a file in the window, as a user who has never started it."""

    def row(name, wait, first, later, share):
        compiled = len(list(home.rglob("*.nb?")))
        return name, f"{wait:.2f}", f"{first:,.0f}", f"{later:,.0f}", f"{share:.0%}", compiled

    def rows():
        runs = []
        for run in bench.seeds(7):
            wait, first, later = first_and_later_search(bench.folder, screen, launch, spelt)
            runs.append((wait, first, later, first / later))
            yield row(run + 1, *runs[-1])
        yield row("Median", *map(median, zip(*runs, strict=True)))

    heading = "Start", "Solve to search (s)", "Moves a second", "Later", "Share", "Files compiled"
    table(f"A 20 x 20 shop, {title} (within 3 s, at 90% or more)", heading, rows())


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
    home = bench.folder / "home"
    with virtual_screen() as screen:

        def launch(program, file, **more):
            shutil.rmtree(home, ignore_errors=True)
            home.mkdir()
            environment = settings(home, DISPLAY=screen.display, **more)
            return subprocess.Popen([*program, file], env=environment)

        frozen = partial(launch, [folder / "taktplan-desktop"])
        first_searches(bench, "installed", screen, frozen, home)
        python("-m", "taktplan", "prepare")
        source = sys.executable, "-m", "taktplan_desktop"
        native = partial(launch, source, NUMBA_CACHE_DIR=str(cache_root().parent))
        first_searches(bench, "from source, compiled for this processor", screen, native, home)


def installed_windows(bench):
    """`--dist` is the one in the work folder of packaging/try_windows.py."""
    work = bench.arguments.dist.resolve().parent
    program, wheels = work / "dist/taktplan/taktplan-desktop.exe", work / "python/site-packages"
    if not program.exists():
        raise SystemExit(f"There is no {program}. Run packaging/try_windows.py first.")
    with (
        virtual_screen() as screen,
        windows(bench.folder / "wine", "planner", screen.display, wheels) as wine,
    ):

        def launch(file):
            for kept in wine.home.glob("AppData/*/taktplan*"):
                shutil.rmtree(kept) if kept.is_dir() else kept.unlink()
            return wine.start(program, file)

        first_searches(bench, "under Wine", screen, launch, wine.home, windows_path)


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
