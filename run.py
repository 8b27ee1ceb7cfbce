#!/usr/bin/env python3
"""Start Taktplan from this folder, with nothing but Python 3.11 or later.

    python run.py [FILE]        open the window
    python run.py FILE --export OUT.pdf
                                write its sheets, without a window
    python run.py test [...]    run the tests
    python run.py solve ...     or any other command of `taktplan`

The first start installs the pinned packages into .venv.
"""

# An older Python must get as far as the message that it is too old.
from __future__ import annotations

import hashlib
import importlib.util
import os
import re
import runpy
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
PINS = ROOT / "packaging" / "constraints.txt"
SYSTEM_NEEDS = ROOT / "desktop" / "taktplan_desktop" / "system_needs.py"
STAMP = VENV / "taktplan-installed"
OLDEST_PYTHON = (3, 11)

COMMAND_LINE, WINDOW, TESTS = "taktplan", "taktplan_desktop", "pytest"
WINDOW_OPTIONS = ("--export", "--goal")


class CannotStartError(Exception):
    """Something is missing. The message says what to install or run."""


def main(arguments: list[str]) -> int:
    """Set up what is missing, then become the program that the arguments ask for."""
    module = module_for(arguments)
    try:
        require_python()
        require_runtime()
        if module != COMMAND_LINE:
            exports = any(argument.startswith("--export") for argument in arguments)
            require_qt(opens_window=module == WINDOW and not exports)
        if not is_installed():
            install()
        if module == TESTS:
            # Some tests would give up waiting for the compiler.
            run_step([*python_m(COMMAND_LINE), "prepare"], "The searches could not be compiled.")
    except CannotStartError as error:
        say(str(error))
        return 2
    except KeyboardInterrupt:
        say("The set-up was interrupted. It goes on at the next start.")
        return 130
    if module == TESTS:
        os.chdir(ROOT)
        arguments = arguments[1:]
    return hand_over([*python_m(module), *arguments])


def module_for(arguments: list[str]) -> str:
    """The window takes a file or nothing; a plain word is a command."""
    if not arguments or arguments[0].startswith(WINDOW_OPTIONS):
        return WINDOW
    first, *rest = arguments
    if first == "test":
        return TESTS
    if not re.fullmatch(r"[a-z-]+", first):
        return WINDOW
    has_operand = bool(rest) and not rest[0].startswith(WINDOW_OPTIONS)
    return WINDOW if Path(first).is_file() and not has_operand else COMMAND_LINE


def require_python() -> None:
    """Refuse a Python that is too old."""
    if sys.version_info < OLDEST_PYTHON:
        found, needed = (f"{v[0]}.{v[1]}" for v in (sys.version_info, OLDEST_PYTHON))
        raise CannotStartError(f"This is Python {found}. Install Python {needed} or later.")


def require_runtime() -> None:
    """On Windows, numba and OR-Tools need Microsoft's C++ library, and neither brings it."""
    if sys.platform == "win32" and not has_library("msvcp140.dll"):
        raise CannotStartError(
            "Taktplan needs Microsoft's Visual C++ Redistributable for x64. Install it with\n"
            "    winget install Microsoft.VCRedist.2015+.x64\n"
            "or use Taktplan's set-up program, which needs nothing else."
        )


def has_library(name: str) -> bool:
    """Whether the system can load it."""
    return bool(runpy.run_path(str(SYSTEM_NEEDS))["can_load"](name))


def require_qt(*, opens_window: bool) -> None:
    """Say what the system lacks before minutes are spent on installing."""
    ask, program = runpy.run_path(str(SYSTEM_NEEDS))["complaint"], "python run.py"
    if complaint := ask(opens_window=opens_window, desktop=program, command_line=program):
        raise CannotStartError(complaint)


def wanted_stamp() -> bytes:
    """What an installation depends on. The folder counts, because the install points into it."""
    parts = os.fsencode(ROOT), PINS.read_bytes(), (ROOT / "pyproject.toml").read_bytes()
    return hashlib.sha256(b"\0".join(parts)).hexdigest().encode()


def is_installed() -> bool:
    """Whether a set-up with the present pins ran to its end."""
    return PYTHON.exists() and STAMP.exists() and STAMP.read_bytes() == wanted_stamp()


def install() -> None:
    """Make .venv and install the pinned packages."""
    say("Setting Taktplan up. This takes a few minutes and a network connection, once.")
    STAMP.unlink(missing_ok=True)
    if not has_pip():
        make_venv()
    pip = [*python_m("pip"), "install", "--disable-pip-version-check", "--quiet"]
    pip += ["--constraint", str(PINS), "--only-binary", ":all:"]
    advice = (
        "The packages could not be installed; pip says why above. Check the network connection, "
        "and that this is a 64-bit Python from 3.11 to 3.13. Then start again."
    )
    # Without isolation, the build tools are pinned like everything else.
    run_step([*pip, "hatchling", "editables"], advice)
    run_step([*pip, "--no-build-isolation", "--editable", ".[test]"], advice)
    point_at_sources()
    STAMP.write_bytes(wanted_stamp())


def point_at_sources() -> None:
    """Rewrite the install's list of source folders in ASCII.

    It is written as UTF-8, and Python 3.11 reads it in the local code page, so that a folder
    with accents would not be found.
    """
    folders = [str(ROOT / name) for name in ("core", "desktop", "resources")]
    for listing in VENV.glob("**/site-packages/*taktplan.pth"):
        listing.write_text(f"import sys; sys.path.extend({folders!a})\n", "ascii")


def has_pip() -> bool:
    """Whether .venv works. It may be half made, or its Python may have been removed."""
    # `pip --version` would fail on a folder whose name the local code page cannot print.
    command = [str(PYTHON), "-P", "-c", "import pip"]
    try:
        return subprocess.run(command, capture_output=True).returncode == 0
    except OSError:
        return False


def make_venv() -> None:
    """Make an empty .venv."""
    if not all(map(importlib.util.find_spec, ("venv", "ensurepip"))):
        raise CannotStartError(
            "This Python lacks its venv module. On Debian or Ubuntu, run\n"
            f"    sudo apt-get install python3.{sys.version_info[1]}-venv"
        )
    advice = f"{VENV} could not be made. Move Taktplan to a folder that you may write to."
    run_step([sys.executable, "-m", "venv", "--clear", str(VENV)], advice)


def run_step(command: list[str], advice: str) -> None:
    """Run one step of the set-up. Standard output stays free for the command's own answer."""
    if subprocess.run(command, cwd=ROOT, stdin=subprocess.DEVNULL, stdout=sys.stderr).returncode:
        raise CannotStartError(advice)


def python_m(module: str) -> list[str]:
    """The command for a module of .venv. -P keeps the user's own files from shadowing modules."""
    return [str(PYTHON), "-P", "-m", module]


def hand_over(command: list[str]) -> int:
    """Let the command have the terminal, Ctrl+C and the exit code."""
    if os.name != "nt":
        os.execv(command[0], command)
    # Windows has no true exec. Its console sends Ctrl+C to the child too, so only wait for that.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


def say(message: str) -> None:
    """Tell the user, away from the command's own output."""
    print(message, file=sys.stderr, flush=True)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
