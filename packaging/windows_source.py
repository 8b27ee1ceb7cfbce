"""Start Taktplan from its source with run.py, under Wine, in a folder with accents."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

from product import PINS, ROOT, SOURCES
from trials import require
from virtual_screen import Screen
from wine import Wine, windows_path

_CHECKOUT = (*SOURCES, ROOT / "docs", ROOT / "run.py", ROOT / "README.md", ROOT / "pyproject.toml")
_EXAMPLE = "resources/taktplan_resources/examples/three-trains.csv"


def run_from_source(wine: Wine, screen: Screen, python: Path, downloads: Path) -> None:
    """The packages come from the wheels in `downloads`."""
    folder = wine.home / "Źródła"
    _copy_checkout(folder)
    _make_venv(folder / ".venv", python)
    run = python, windows_path(folder / "run.py")
    code, output = wine.with_settings(WINEDLLOVERRIDES="msvcp140=").run(*run, "--version")
    require(code == 2 and "VCRedist" in output, "run.py says that the runtime is missing", output)

    offline = wine.with_settings(PIP_NO_INDEX="1", PIP_FIND_LINKS=windows_path(downloads))
    code, output = offline.run(*run, "--version")
    require(code == 0, f"It sets Taktplan up in {wine.home.name}\\{folder.name}", output)
    example = windows_path(folder / _EXAMPLE)
    code, output = offline.run(*run, "solve", example, "--goal", "no-wait", "--json")
    require(code == 0 and json.loads(output)["cycle_time"] == "36", "It solves", output)
    with offline.start(*run) as window:
        try:
            screen.focus("^Taktplan$")
            screen.wait_until(screen.is_painted, "the start page")
            screen.press("ctrl+q")
            require(window.wait(120) == 0, "It opens the window, which closes without a fault")
        finally:
            window.kill()


def _copy_checkout(folder: Path) -> None:
    for path in *_CHECKOUT, PINS:
        copy = folder / path.relative_to(ROOT)
        copy.parent.mkdir(parents=True, exist_ok=True)
        (shutil.copytree if path.is_dir() else shutil.copy)(path, copy)


def _make_venv(folder: Path, python: Path) -> None:
    """What `python -m venv` would leave, which the embeddable Python cannot run."""
    scripts = folder / "Scripts"
    shutil.copytree(python.parent, scripts, ignore=shutil.ignore_patterns("*._pth"))
    settings = f"home = {windows_path(scripts)}\ninclude-system-site-packages = false\n"
    (folder / "pyvenv.cfg").write_text(settings, "utf-8")
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-compile", "pip"]
    subprocess.run([*pip, "--target", folder / "Lib/site-packages"], check=True)
