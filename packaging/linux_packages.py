"""Pack the frozen folder for Linux: as a .deb, and as an archive that runs from anywhere."""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from string import Template

import icons
from notices import debian_package_of
from product import CONSOLE, LOGO, PACKAGING, VERSION, WINDOWED

_LINUX = PACKAGING / "linux"
_HOME = Path("usr", "lib", "taktplan")
_MAINTAINER = "Taktplan maintainers <maintainers@taktplan.invalid>"
# Qt draws no text without a font, and the sheets are laid out for one as narrow as Arial.
_FONTS = "fonts-liberation"


def make_deb(folder: Path, out: Path, *, quick: bool = False) -> Path:
    """The package has no scripts: dpkg's triggers refresh the menu, icons and file types."""
    architecture = _output("dpkg", "--print-architecture").strip()
    deb = out / f"taktplan_{VERSION}_{architecture}.deb"
    with tempfile.TemporaryDirectory(dir=out) as work:
        root = Path(work)
        shutil.copytree(folder, root / _HOME, symlinks=True)
        _add_desktop_files(root)
        control = Template((_LINUX / "control").read_text("utf-8")).substitute(
            version=VERSION,
            architecture=architecture,
            maintainer=os.environ.get("TAKTPLAN_MAINTAINER", _MAINTAINER),
            kilobytes=sum(path.lstat().st_size for path in root.rglob("*")) // 1024,
            depends=", ".join([*dependencies(folder), _FONTS]),
        )
        _write(root / "DEBIAN" / "control", control.encode())
        subprocess.run(["chmod", "-R", "u=rwX,go=rX", root], check=True)
        packing = ["-Zgzip", "-z1"] if quick else ["-Zxz", "-z6"]
        _output("dpkg-deb", "--root-owner-group", *packing, "--build", root, deb)
    return deb


def make_archive(folder: Path, out: Path, *, quick: bool = False) -> Path:
    """The folder as it is."""
    packer = "xz -T0 -0" if quick else "xz -T0 -6"
    archive = out / f"taktplan-{VERSION}-linux-{_output('uname', '-m').strip()}.tar.xz"
    owner = "--owner=0", "--group=0", "--numeric-owner", "--mode=u=rwX,go=rX"
    _output("tar", "-I", packer, "--sort=name", *owner, "-cf", archive, "-C", out, folder.name)
    return archive


def dependencies(folder: Path) -> list[str]:
    """The packages with the libraries that the folder needs and does not hold."""
    files = [path for path in folder.rglob("*") if path.is_file()]
    headers = _output("objdump", "--private-headers", *filter(_is_elf, files))
    needed = set(re.findall(r"^\s+NEEDED\s+(\S+)", headers, re.MULTILINE))
    lacking = needed - {path.name for path in files}
    # The packages with "t64" in their names also answer to the name without.
    packages = {debian_package_of(library).removesuffix("t64") for library in lacking}
    glibc = max(map(int, re.findall(r"\bGLIBC_2\.(\d+)", headers)))
    return sorted(f"libc6 (>= 2.{glibc})" if name == "libc6" else name for name in packages)


def _add_desktop_files(root: Path) -> None:
    share, themed = root / "usr" / "share", root / "usr" / "share" / "icons" / "hicolor"
    copies = {
        share / "applications" / "taktplan.desktop": _LINUX / "taktplan.desktop",
        share / "mime" / "packages" / "taktplan.xml": _LINUX / "taktplan.xml",
        share / "doc" / "taktplan" / "copyright": root / _HOME / "licences" / "README.txt",
        themed / "scalable" / "apps" / "taktplan.svg": LOGO,
    }
    for target, source in copies.items():
        _write(target, source.read_bytes())
    for size in icons.SIZES:
        _write(themed / f"{size}x{size}" / "apps" / "taktplan.png", icons.png(size))
    (root / "usr" / "bin").mkdir()
    for program in CONSOLE, WINDOWED:
        (root / "usr" / "bin" / program).symlink_to(Path("..", "lib", "taktplan", program))


def _is_elf(path: Path) -> bool:
    with path.open("rb") as file:
        return not path.is_symlink() and file.read(4) == b"\x7fELF"


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


def _output(*command: str | Path) -> str:
    return subprocess.check_output(command, encoding="utf-8")
