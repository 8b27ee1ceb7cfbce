"""Build Taktplan's installers for this system, into dist/.

Linux gets a .deb and a portable archive, and Windows a set-up program. Outside a virtual
environment, this first sets up .venv as run.py does.
"""

import argparse
import runpy
import subprocess
import sys
from pathlib import Path

from product import CONSOLE, PINS, ROOT, BuildError


def main() -> int:
    """Build what the arguments ask for."""
    parsed = _parse()
    try:
        if sys.prefix == sys.base_prefix:
            return subprocess.call([pinned_python(), __file__, *sys.argv[1:]])
        _install_freezer()
        for made in _build(parsed):
            print(made)
    except (BuildError, subprocess.CalledProcessError) as error:
        print(f"The build failed. {error}", file=sys.stderr)
        return 1
    return 0


def _parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=ROOT / "dist", help="build in this folder")
    parser.add_argument("--folder-only", action="store_true", help="no kernels, no installer")
    parser.add_argument("--quick", action="store_true", help="compress less, for a trial")
    parser.add_argument("--no-self-test", action="store_true", help="leave the folder untested")
    return parser.parse_args()


def pinned_python() -> str:
    """That of .venv, which is set up if need be."""
    subprocess.run([sys.executable, ROOT / "run.py", "--version"], check=True)
    return str(runpy.run_path(str(ROOT / "run.py"))["PYTHON"])


def _install_freezer() -> None:
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, "--constraint", str(PINS), "pyinstaller"], check=True)


def _build(parsed: argparse.Namespace) -> list[Path]:
    # These need the pinned packages.
    import freezing
    import linux_packages
    import windows_installer

    out = parsed.out.resolve()
    folder = freezing.freeze(out)
    if not parsed.folder_only:
        freezing.ship_kernels(folder)
    if not parsed.no_self_test:
        subprocess.run([folder / CONSOLE, "self-test"], check=True)
    if parsed.folder_only:
        return [folder]
    if sys.platform == "win32":
        return [windows_installer.make(folder, out, quick=parsed.quick)]
    makers = linux_packages.make_deb, linux_packages.make_archive
    return [make(folder, out, quick=parsed.quick) for make in makers]


if __name__ == "__main__":
    sys.exit(main())
