"""What `taktplan self-test` tries. Each check gets an empty folder, and raises if it fails."""

import pkgutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

import taktplan
from taktplan.files import export_plan, read_project, save_project
from taktplan.language import template, tr
from taktplan.model import Goal, Method, Options, Project, Result
from taktplan.solve import prepare, restore, solve
from taktplan_resources import FOLDER

# Far more than is needed, so that a slow or busy computer does not fail.
_PATIENCE_SECONDS = 300
# A run with a move limit leaves out CP-SAT, so its answer is the compiled search's own.
_MOVES = 20_000


class UnsoundError(Exception):
    """Something is wrong with the installation. The message says what, and what to do."""


class _Example(NamedTuple):
    name: str
    goal: Goal
    cycle_time: int


# Too large for backtracking, which would stand in for CP-SAT.
_LOOPS = _Example("seven-processes", Goal.NO_WAIT, 72)
# Its first order, which needs neither search, takes 57.5.
_SHOP = _Example("machining-cell", Goal.BATCH_CYCLE, 48)


def _libraries(_: Path) -> None:
    for module in pkgutil.walk_packages(taktplan.__path__, "taktplan."):
        if not module.name.endswith("__main__"):
            import_module(module.name)


def _cache(_: Path) -> None:
    from taktplan.engine.kernel_cache import SHIPPED, cache_root

    if SHIPPED.is_dir():
        prepare()
        return
    print(tr("The first run compiles the searches, which takes a minute or two."), flush=True)
    folder = cache_root()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise UnsoundError(
            tr(
                "{folder} cannot be written ({strerror}), so every start compiles the searches "
                "again. Allow writing there, or set NUMBA_CACHE_DIR to a folder of your own.",
                folder=folder,
                strerror=error.strerror,
            )
        ) from None
    try:
        prepare()
    except ImportError:
        raise  # The cache is not to blame.
    except Exception as error:
        raise UnsoundError(
            tr(
                "the searches do not load ({error}). Delete {folder}, and run this test again.",
                error=repr(error),
                folder=folder,
            )
        ) from None
    if not any(folder.glob("*/*.nbc")):
        raise UnsoundError(
            tr("nothing was kept in {folder}. See that its disk has room.", folder=folder)
        )


def _solved(example: _Example, method: Method) -> Result:
    plan = read_project(FOLDER / "examples" / f"{example.name}.csv").plan
    options = Options(example.goal, method=method, time_limit=_PATIENCE_SECONDS)
    if method is Method.AUTO:
        options = replace(options, threads=1, move_limit=_MOVES)
    result = solve(plan, options)
    if result.cycle_time != example.cycle_time:
        words = (
            template("the example {name} gave a cycle time of {found}, and not {right}")
            if result.schedule
            else template("the example {name} gave no schedule, and not {right}")
        )
        raise ValueError(
            tr(words, name=example.name, found=result.cycle_time, right=example.cycle_time)
        )
    return result


def _solving(example: _Example, method: Method, folder: Path) -> None:
    result, path = _solved(example, method), folder / "Zażółć 計画.takt"
    save_project(Project(result.plan).with_result(result), path)
    saved = read_project(path).current
    if saved is None or restore(saved).schedule != result.schedule:
        raise ValueError(tr("the schedule was not the same after saving and opening"))


def _spreadsheets(folder: Path) -> None:
    plan, path = read_project(FOLDER / "examples" / f"{_SHOP.name}.csv").plan, folder / "plan.xlsx"
    export_plan(plan, path)
    if read_project(path).plan.routes != plan.routes:
        raise ValueError(tr("the routes were not the same after writing and reading a workbook"))


def _window(_: Path) -> None:
    _run_desktop("--self-test")


def _pdf(folder: Path) -> None:
    table, out = FOLDER / "examples" / f"{_LOOPS.name}.csv", folder / "sheets.pdf"
    _run_desktop(str(table), "--goal", _LOOPS.goal, "--export", str(out))
    if b"/Font" not in out.read_bytes():
        raise UnsoundError(tr("the sheets have no text. Install a font, such as fonts-liberation."))


def _run_desktop(*arguments: str) -> None:
    """In a process of its own: the core knows no Qt, and Qt aborts when it lacks something."""
    command = [*_desktop_command(), *arguments]
    ended = subprocess.run(
        command, stdin=subprocess.DEVNULL, capture_output=True, timeout=_PATIENCE_SECONDS
    )
    if ended.returncode:
        lines = ended.stderr.decode("utf-8", "replace").strip().splitlines()
        # The frozen program's loader adds a line of its own after the cause.
        said = [line for line in lines if not line.startswith("[PYI-")]
        cause = said[-1] if said else tr("exit code {code}", code=ended.returncode)
        raise UnsoundError(
            tr(
                "taktplan-desktop does not work ({cause}). Install any system library or font that "
                "is named here, or else install Taktplan again.",
                cause=cause,
            )
        )


def _desktop_command() -> list[str]:
    if getattr(sys, "frozen", False):
        return [str(Path(sys.executable).with_stem("taktplan-desktop"))]
    return [sys.executable, "-P", "-m", "taktplan_desktop"]


CHECKS: dict[str, Callable[[Path], None]] = {
    template("Program files"): _libraries,
    template("Cache of the compiled searches"): _cache,
    template("Loops by the compiled search, saved and opened"): partial(
        _solving, _LOOPS, Method.AUTO
    ),
    template("Loops by CP-SAT, saved and opened"): partial(_solving, _LOOPS, Method.EXACT),
    template("Shop by the compiled search, saved and opened"): partial(
        _solving, _SHOP, Method.AUTO
    ),
    template("Shop by CP-SAT, saved and opened"): partial(_solving, _SHOP, Method.EXACT),
    template("Spreadsheets"): _spreadsheets,
    template("Window, examples and help"): _window,
    template("PDF export"): _pdf,
}
