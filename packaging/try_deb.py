"""Try the .deb in a minimal Debian root without Python, as an ordinary user would. Run as root.

The X server, the keyboard and strace stay outside that root, so that their libraries cannot stand
in for one that the package forgets to depend on.
"""

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from debian_root import APART, base_for
from first_job import close_and_check, solve_save_and_export
from trials import claim_folder, conclude, require
from virtual_screen import Screen, virtual_screen

_USER = "planner"
_HOME = Path("/home", _USER)
_READ_ONLY = "/usr/lib/taktplan"
_NO_PRINTERS = "/tmp/no-printers"
_BOOKKEEPING = ("home/", "proc/", "tmp/", "var/cache/", "var/lib/dpkg/", "var/log/")


def main() -> None:
    """Copy the base root, try the package in the copy, and delete the copy."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("deb", type=Path)
    parser.add_argument("archive", type=Path, nargs="?", help="the portable archive, to try too")
    usual = Path(tempfile.gettempdir(), "taktplan-trial")
    parser.add_argument("--work", type=Path, default=usual, help="keeps the base root and pictures")
    parser.add_argument("--inside", action="store_true", help=argparse.SUPPRESS)
    parsed = parser.parse_args()
    work = parsed.work.resolve()
    if parsed.inside:
        return _Trial(work).run(parsed.deb, parsed.archive)
    claim_folder(work)
    base, root = base_for(parsed.deb, work), work / "root"
    shutil.rmtree(root, ignore_errors=True)
    try:
        subprocess.run(["cp", "-a", "--reflink=auto", base, root], check=True)
        code = subprocess.call([*APART, "--net", sys.executable, *sys.argv, "--inside"])
    finally:
        shutil.rmtree(root, ignore_errors=True)
    sys.exit(code)


class _Trial:
    def __init__(self, work: Path) -> None:
        self._work, self._root = work, work / "root"
        self._home = self._root / _HOME.relative_to("/")
        self._calls = work / "sockets.txt"

    def run(self, deb: Path, archive: Path | None) -> None:
        subprocess.run(["mount", "-t", "proc", "proc", self._root / "proc"], check=True)
        self._as_root("useradd", "--create-home", _USER)
        self._calls.unlink(missing_ok=True)
        before = self._files()
        require(not list(self._root.glob("usr/bin/python*")), "The root has no Python")
        self._install(deb)
        with virtual_screen() as screen:
            self._work_in_window(screen)
        self._work_in_terminal()
        if archive:
            self._work_from_archive(archive)
        calls = self._calls.read_text("utf-8")
        require(_NO_PRINTERS in calls, "Qt asked CUPS for printers")
        families = set(re.findall(r"\bAF_\w+", calls))
        require(families == {"AF_UNIX"}, "No network socket was opened", families)
        self._remove(before)

    def _install(self, deb: Path) -> None:
        shutil.copy(deb, self._root / "tmp" / "taktplan.deb")
        self._as_root("dpkg", "--install", "/tmp/taktplan.deb")
        self._as_root("desktop-file-validate", "/usr/share/applications/taktplan.desktop")
        types, programs = self._desktop_tables()
        require("application/x-taktplan:*.takt" in types, "A .takt file has its type")
        require("application/x-taktplan=taktplan.desktop" in programs, "Taktplan opens that type")

    def _work_in_window(self, screen: Screen) -> None:
        with subprocess.Popen(self._as_user("taktplan-desktop", display=screen.display)) as window:
            try:
                solve_save_and_export(screen, self._home, f"{_HOME}/", self._work)
                # The system's own dialog, for which Qt looks for printers.
                screen.press("Tab", "space")
                screen.focus("^Print$", count=2)
                screen.press("Escape")
                screen.focus("^Print$")
                screen.press("Escape")
                log = self._home / ".local/state/taktplan/log/taktplan.log"
                close_and_check(screen, window, self._home, log)
            finally:
                screen.photograph(self._work / "last.png")
                window.kill()

    def _work_in_terminal(self) -> None:
        self._require_run("The saved schedule checks", "taktplan", "check", f"{_HOME}/plan.takt")
        self._require_run("The self-test passes", "taktplan", "self-test")

    def _work_from_archive(self, archive: Path) -> None:
        folder, cache = self._root / "tmp" / "moved here", self._home / ".cache" / "taktplan"
        folder.mkdir()
        subprocess.run(["tar", "-xf", archive, "-C", folder], check=True)
        program = "/tmp/moved here/taktplan/taktplan"
        self._require_run("The portable archive passes its self-test", program, "self-test")
        require(not list(cache.rglob("*.nb?")), "Neither has compiled anything")

    def _remove(self, before: set[str]) -> None:
        self._as_root("dpkg", "--remove", "taktplan")
        # The desktop's own table, which its trigger makes on first use.
        changed = (self._files() ^ before) - {"usr/share/applications/mimeinfo.cache"}
        known = "takt" in "".join(self._desktop_tables())
        require(not changed and not known, "Removing it leaves nothing behind", sorted(changed))
        require((self._home / "plan.takt").exists(), "The project is still there")

    def _desktop_tables(self) -> list[str]:
        names = "usr/share/mime/globs2", "usr/share/applications/mimeinfo.cache"
        return [(self._root / name).read_text("utf-8") for name in names]

    def _files(self) -> set[str]:
        command = ["find", str(self._root), "-xdev", "-printf", "%P\\n"]
        names = subprocess.check_output(command, encoding="utf-8").splitlines()
        return {name for name in names if not name.startswith(_BOOKKEEPING)}

    def _require_run(self, claim: str, *command: str) -> None:
        ended = subprocess.run(self._as_user(*command), capture_output=True, encoding="utf-8")
        require(ended.returncode == 0, claim, ended.stdout + ended.stderr)

    def _as_root(self, *command: str) -> None:
        inside = ["env", "-i", "PATH=/usr/sbin:/usr/bin", *command]
        subprocess.run(["chroot", self._root, *inside], check=True, stdout=subprocess.DEVNULL)

    def _as_user(self, *command: str, display: str = "") -> list[str]:
        """The command for the planner in a read-only folder, with every socket noted."""
        strace = ["strace", "-f", "--seccomp-bpf", "-qq", "-e", "trace=socket,connect,bind"]
        strace += ["-e", "signal=none", "-A", "-o", str(self._calls)]
        chroot = ["chroot", f"--userspec={_USER}:{_USER}", str(self._root)]
        settings = [f"HOME={_HOME}", "PATH=/usr/bin", "LANG=C.UTF-8", f"DISPLAY={display}"]
        # Qt would otherwise ask a print server for its printers.
        settings.append(f"CUPS_SERVER={_NO_PRINTERS}")
        return [*strace, *chroot, "env", "-i", f"--chdir={_READ_ONLY}", *settings, *command]


if __name__ == "__main__":
    conclude(main)
