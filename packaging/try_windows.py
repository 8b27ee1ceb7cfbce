"""Test, build, install and use the Windows program under Wine, on Debian 12.

    python3 packaging/try_windows.py

As root, it first installs the packages that it needs. It takes about forty minutes.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from build import pinned_python
from product import CONSOLE, ROOT
from trials import claim_folder, conclude, require
from wine import GAP_FILLERS, PACKAGES, Wine, install_python, windows, windows_path

_STAGES = "wheels", "source", "tests", "build", "install"
# The launcher's tests need venv, which the embeddable Python lacks.
_TESTS = "tests/core", "tests/desktop", "tests/installers", "tests/benchmarks"
_FREEZE = "import freezing as f, pathlib, sys; f.ship_kernels(f.freeze(pathlib.Path(sys.argv[1])))"
_USER = "Łukasz Müller"


def main() -> None:
    """Run the stages in turn. Each finds in the work folder what the earlier ones have left."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=_STAGES, nargs="+", default=_STAGES)
    parser.add_argument("--python", default="3.11", help="whose wheels to look for")
    usual = Path(tempfile.gettempdir(), "taktplan-wine")
    parser.add_argument("--work", type=Path, default=usual, help="keeps the build and pictures")
    parsed = parser.parse_args()
    if sys.prefix == sys.base_prefix:
        _install_system_packages()
        sys.exit(subprocess.call([pinned_python(), __file__, *sys.argv[1:]]))
    _run(parsed.only, parsed.work.resolve(), parsed.python)


def _install_system_packages() -> None:
    if os.geteuid() == 0:
        subprocess.run(["bash", ROOT / ".ci/run", "system-packages"], check=True)
        subprocess.run(["apt-get", "update", "-qq"], check=True)
        apt = ["apt-get", "install", "-y", "-qq", "--no-install-recommends", *PACKAGES]
        subprocess.run(apt, env=os.environ | {"DEBIAN_FRONTEND": "noninteractive"}, check=True)


def _run(stages: list[str], work: Path, version: str) -> None:
    # These need the pinned packages.
    from virtual_screen import virtual_screen
    from windows_source import run_from_source
    from windows_use import install_and_use
    from windows_wheels import check_wheels

    claim_folder(work)
    if "wheels" in stages:
        shutil.rmtree(work / "downloads", ignore_errors=True)
        check_wheels(work / "downloads", version)
    python, wheels = install_python(work / "python")
    with virtual_screen() as screen:
        if "source" in stages:
            shutil.rmtree(work / "cloning", ignore_errors=True)
            with windows(work / "cloning", _USER, screen.display, wheels) as wine:
                run_from_source(wine, screen, python, work / "downloads")
        with windows(work / "building", "builder", screen.display, wheels) as wine:
            if "tests" in stages:
                _test(wine, python)
            if "build" in stages:
                _build(wine, python, work / "dist")
        if "install" in stages:
            shutil.rmtree(work / "using", ignore_errors=True)
            with windows(work / "using", _USER, screen.display, wheels) as wine:
                install_and_use(wine, screen, work / "dist", work)


def _test(wine: Wine, python: Path) -> None:
    code, output = wine.run(python, "-m", "taktplan", "prepare")
    require(code == 0, "The searches compile", output)
    code, _ = wine.run(python, "-m", "pytest", "-q", "-p", "no:cacheprovider", *_TESTS, shown=True)
    require(code == 0, "The tests pass")


def _build(wine: Wine, python: Path, dist: Path) -> None:
    import windows_installer

    code, output = wine.run(python, "-c", _FREEZE, windows_path(dist))
    require(code == 0, "The program is frozen, with its compiled searches", output)
    strays = [path for path in (dist / CONSOLE).rglob("*") if path.name.lower() in GAP_FILLERS]
    require(not strays, "It holds nothing that fills a gap of Wine's", strays)
    licensed = {path.name for path in (dist / CONSOLE / "licences").iterdir()}
    require({"numba", "ortools"} <= licensed, "It holds the libraries' licences", licensed)
    megabytes = windows_installer.make(dist / CONSOLE, dist).stat().st_size / 1e6
    require(megabytes < 170, f"The set-up program has {megabytes:.0f} MB, less than 170")


if __name__ == "__main__":
    conclude(main)
