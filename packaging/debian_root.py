"""A minimal Debian root that holds only what a .deb depends on."""

import hashlib
import platform
import shutil
import subprocess
from pathlib import Path

from product import BuildError

# They stand for a desktop, whose menu and file types a package must join and leave.
_DESKTOP = ("desktop-file-utils", "shared-mime-info")
# Mounts and processes live in namespaces, so they end with the command, however it ends.
APART = ("unshare", "--mount", "--pid", "--fork", "--kill-child", "--mount-proc")


def base_for(deb: Path, work: Path) -> Path:
    """The root for this package's dependencies. It is made once, and must not be changed."""
    depends = subprocess.check_output(["dpkg-deb", "--field", deb, "Depends"], encoding="utf-8")
    packages = ",".join([*(entry.split()[0] for entry in depends.split(",")), *_DESKTOP])
    release = platform.freedesktop_os_release()["VERSION_CODENAME"]
    base = work / f"base-{hashlib.sha256(f'{release} {packages}'.encode()).hexdigest()[:12]}"
    if not base.exists():
        print("Making a minimal Debian root. Later trials reuse it.", flush=True)
        _bootstrap(release, packages, work / "unfinished").rename(base)
    return base


def _bootstrap(release: str, packages: str, root: Path) -> Path:
    shutil.rmtree(root, ignore_errors=True)
    command = ["debootstrap", "--variant=minbase", f"--include={packages}", release, str(root)]
    ended = subprocess.run([*APART, *command, _mirror(release)], stdout=subprocess.DEVNULL)
    if ended.returncode:
        raise BuildError(f"debootstrap failed. See {root / 'debootstrap' / 'debootstrap.log'}.")
    # The root needs no mirror from here on, and is not to remember this one.
    for folder in "var/lib/apt/lists", "var/cache/apt":
        shutil.rmtree(root / folder)
    for file in "etc/apt/sources.list", "var/log/bootstrap.log", "etc/resolv.conf":
        (root / file).unlink(missing_ok=True)
    return root


def _mirror(release: str) -> str:
    command = ["apt-get", "indextargets", "--format", "$(REPO_URI)"]
    mirrors = subprocess.check_output(
        [*command, f"Codename: {release}", "Origin: Debian"], encoding="utf-8"
    ).split()
    if not mirrors:
        raise BuildError(f"apt knows no Debian mirror for {release}. Run apt-get update.")
    return mirrors[0]
