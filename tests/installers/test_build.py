"""The decisions of a build, without the minutes that one takes."""

import re
import struct
import subprocess
import sys
from pathlib import Path

import pytest
from PySide6.QtGui import QImageReader

import contents
import freezing
import icons
import windows_installer
import windows_runtime
from product import PACKAGING, ROOT, BuildError
from taktplan.engine import kernel_cache


def kept(*names):
    entries = [(name, str(ROOT / name), "BINARY") for name in names]
    return [name for name, _, _ in contents.trimmed(entries)]


def test_only_the_used_parts_of_qt_are_kept():
    used = [
        "PySide6/Qt/lib/libQt6Svg.so.6",
        "PySide6/Qt/plugins/platforms/libqxcb.so",
        "PySide6/Qt6PrintSupport.dll",
        "PySide6/plugins/platforms/qwindows.dll",
        "PySide6/Qt/translations/qtbase_de.qm",
        "PySide6/translations/qtbase_pl.qm",
    ]
    unused = [
        "PySide6/Qt/lib/libQt6Network.so.6",
        "PySide6/Qt/plugins/platforminputcontexts/libqtvirtualkeyboardplugin.so",
        "PySide6/Qt6VirtualKeyboard.dll",
        "PySide6/opengl32sw.dll",
        "PySide6/Qt/translations/qtbase_fr.qm",
    ]
    assert kept(*used, *unused) == used


def test_catalogues_ship_compiled(tmp_path, monkeypatch):
    place = Path("taktplan_resources", "locale", "de", "LC_MESSAGES")
    (folder := tmp_path / "resources" / place).mkdir(parents=True)
    for name in "taktplan.po", "taktplan.mo":
        (folder / name).touch()
    monkeypatch.setattr(contents, "ROOT", tmp_path)
    assert contents.resources() == [(str(folder / "taktplan.mo"), str(place))]


def test_a_build_deletes_only_an_earlier_build(tmp_path, monkeypatch):
    def pyinstaller(*_, **__):
        raise InterruptedError

    monkeypatch.setattr(freezing.subprocess, "run", pyinstaller)
    (tmp_path / "taktplan" / "_internal").mkdir(parents=True)
    with pytest.raises(InterruptedError):
        freezing.freeze(tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["taktplan"]
    (tmp_path / "taktplan" / "mine.takt").touch()
    with pytest.raises(BuildError, match="not just an earlier build"):
        freezing.freeze(tmp_path)


def test_every_module_with_a_kernel_ships_as_source():
    as_source = contents.source_modules()
    for name, path in contents.own_modules().items():
        if re.search(r"^@(kernel|routine|inline)$|= kernel\(", path.read_text("utf-8"), re.M):
            assert name in as_source


def test_kernels_in_subfolders_ship_as_source(tmp_path, monkeypatch):
    for name in "shop/solver", "shop/kernels/__init__", "shop/kernels/tabu/moves":
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / f"{name}.py").touch()
    monkeypatch.setattr(contents, "SOURCES", [tmp_path])
    engine = {f"taktplan.engine.{name.removesuffix('.py')}" for name in kernel_cache._ENGINE_FILES}
    assert set(contents.source_modules()) == {"shop.kernels", "shop.kernels.tabu.moves", *engine}


def test_kernels_import_only_what_names_their_cache():
    as_source, paths = contents.source_modules(), contents.own_modules()
    for name in as_source:
        package = "".join(name.partition(".kernels")[:2])
        for used in re.findall(
            r"^(?:from|import) (taktplan\S*)", paths[name].read_text("utf-8"), re.M
        ):
            assert used in as_source
            assert used.startswith((package, "taktplan.engine."))


def test_the_product_imports_nothing_that_talks_to_a_network():
    talkers = r"socket|ssl|http|urllib\.request|requests|webbrowser|asyncio|PySide6\.QtNetwork"
    for path in contents.own_modules().values():
        assert not re.search(rf"^\s*(import|from) ({talkers})\b", path.read_text("utf-8"), re.M)


def library(path, minor):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(b"MZ" + struct.pack("<4I", 0xFEEF04BD, 0x10000, 14 << 16 | minor, 0))


def test_the_newest_cpp_runtime_replaces_every_other(tmp_path):
    build, system = tmp_path / "build", tmp_path / "system"
    library(build / "PySide6" / "MSVCP140.dll", 29)
    for name in "vcruntime140.dll", "vcruntime140_1.dll":
        library(system / name, 44)
    with pytest.raises(BuildError, match=r"msvcp140\.dll 14\.44 or later"):
        windows_runtime.settle(build, [system])
    library(system / "msvcp140.dll", 50)
    windows_runtime.settle(build, [system])
    for name in "msvcp140.dll", "PySide6/MSVCP140.dll":
        assert windows_runtime.version_of(build / name) == (14, 50, 0, 0)


def test_the_uninstaller_names_each_file_before_its_folder(tmp_path):
    library(tmp_path / "lib" / "a$.dll", 0)
    assert windows_installer.removal_script(tmp_path).splitlines() == [
        r'Delete "$INSTDIR\lib\a$$.dll"',
        r'RMDir "$INSTDIR\lib"',
    ]


def test_the_windows_icon_holds_every_size(tmp_path):
    reader = QImageReader(str(icons.write_ico(tmp_path / "taktplan.ico")))
    widths = [reader.jumpToImage(n) and reader.read().width() for n in range(reader.imageCount())]
    assert widths == list(icons.SIZES)


WITHOUT_PANDAS = """
import runpy, sys
runpy.run_path(sys.argv[1])
import networkx
from taktplan.cli.self_test_checks import CHECKS
from pathlib import Path
for name, check in CHECKS.items():
    if "CP-SAT" in name:
        check(Path(sys.argv[2]))
        print(name)
assert networkx.Graph([(1, 2)]).has_edge(2, 1)
assert "pandas.core" not in sys.modules
"""


def test_cp_sat_and_networkx_work_without_pandas(tmp_path):
    hook = PACKAGING / "programs" / "without_pandas.py"
    said = subprocess.check_output(
        [sys.executable, "-c", WITHOUT_PANDAS, hook, tmp_path], text=True
    )
    assert said.count("CP-SAT") == 2
