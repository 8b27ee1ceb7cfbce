"""run.py, in a folder of its own and with a stand-in for the slow installation."""

import ctypes
import importlib.util
import os
import re
import shutil
import signal
import subprocess
import sys
import tomllib
import venv
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
POSIX_ONLY = pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")

STAND_IN = """
import sys, time
try:
    print("got", *sys.argv[1:], flush=True)
    if "wait" in sys.argv:
        time.sleep(30)
except KeyboardInterrupt:
    print("best so far")
    sys.exit(0)
sys.exit(1)
"""


@pytest.fixture
def run(tmp_path):
    """A copy of run.py as a module, in a folder whose name has a space and an accent."""
    root = tmp_path / "mój plan"
    needs = "desktop/taktplan_desktop/system_needs.py"
    for name in "run.py", "pyproject.toml", "packaging/constraints.txt", needs:
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, root / name)
    spec = importlib.util.spec_from_file_location("run", root / "run.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.fixture
def steps(run, monkeypatch):
    """The commands of the set-up, noted instead of run."""
    noted = []

    def note(command, advice):
        noted.append(" ".join(command))
        run.PYTHON.parent.mkdir(parents=True, exist_ok=True)
        run.PYTHON.touch()

    monkeypatch.setattr(run, "run_step", note)
    monkeypatch.setattr(run, "hand_over", lambda command: 0)
    return noted


@pytest.fixture
def start(run, tmp_path, monkeypatch):
    """Start the real script, with a stand-in for the command line installed."""
    monkeypatch.delenv("PYTHONPATH", raising=False)
    venv.create(run.VENV, symlinks=os.name != "nt")
    (next(run.VENV.rglob("site-packages")) / "taktplan.py").write_text(STAND_IN, "utf-8")
    run.STAMP.write_bytes(run.wanted_stamp())
    return lambda *arguments: subprocess.Popen(
        [sys.executable, run.__file__, *arguments], cwd=tmp_path, stdout=subprocess.PIPE, text=True
    )


@pytest.mark.parametrize(
    ("arguments", "module"),
    [
        ("", "taktplan_desktop"),
        ("plan.takt", "taktplan_desktop"),
        ("plan.takt --export out.pdf", "taktplan_desktop"),
        ("--export out.pdf plan.takt", "taktplan_desktop"),
        ("--goal no-wait routes.csv --export out.pdf", "taktplan_desktop"),
        ("list --goal no-wait --export out.pdf", "taktplan_desktop"),
        ("list", "taktplan_desktop"),
        ("list routes.csv", "taktplan"),
        ("solve routes.csv --json", "taktplan"),
        ("prepare", "taktplan"),
        ("--help", "taktplan"),
        ("test -k files", "pytest"),
    ],
)
def test_arguments_choose_the_program(run, tmp_path, monkeypatch, arguments, module):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "list").touch()
    assert run.module_for(arguments.split()) == module


def test_only_the_first_start_installs(run, steps):
    run.main(["--version"])
    made, _, installed = steps
    assert "-m venv" in made
    assert f"--constraint {run.PINS}" in installed
    assert "--editable" in installed
    run.main(["--version"])
    assert len(steps) == 3


def test_only_the_tests_wait_for_the_compiler(run, steps, monkeypatch):
    monkeypatch.setattr(run, "require_qt", lambda **_: None)
    monkeypatch.chdir(run.ROOT)
    run.main([])
    assert not any("prepare" in step for step in steps)
    run.main(["test"])
    assert steps[-1].endswith("-m taktplan prepare")


def test_sources_under_a_name_with_accents_are_found_in_any_code_page(run, tmp_path, monkeypatch):
    monkeypatch.setattr(run, "ROOT", root := tmp_path / "Łukasz Müller")
    (site := run.VENV / "Lib" / "site-packages").mkdir(parents=True)
    (listing := site / "_editable_impl_taktplan.pth").write_text(str(root / "core"), "utf-8")
    run.point_at_sources()
    monkeypatch.setattr(sys, "path", [])
    exec(listing.read_bytes().decode("ascii"))
    assert sys.path == [str(root / name) for name in ("core", "desktop", "resources")]


def test_windows_without_its_runtime_is_told_what_to_install(run, steps, monkeypatch, capsys):
    monkeypatch.setattr(run, "has_library", lambda _: False)
    monkeypatch.setattr(sys, "platform", "win32")
    assert run.main(["--version"]) == 2
    assert "Visual C++ Redistributable" in capsys.readouterr().err
    assert steps == []


def test_new_pins_are_installed(run, steps):
    run.main(["--version"])
    steps.clear()
    run.PINS.write_text("numpy==2.0.0\n", "utf-8")
    run.main(["--version"])
    assert any("--editable" in step for step in steps)


def test_a_failed_set_up_is_not_taken_for_a_finished_one(run, capfd):
    venv.create(run.VENV, symlinks=os.name != "nt")
    (next(run.VENV.rglob("site-packages")) / "pip.py").write_text(
        "import sys; print('no network'); sys.exit('install' in sys.argv)", "utf-8"
    )
    assert run.main(["solve", "routes.csv", "--json"]) == 2
    assert not run.is_installed()
    out, err = capfd.readouterr()
    assert out == ""
    assert "no network" in err
    assert "Check the network connection" in err


def test_an_environment_is_kept_although_the_code_page_cannot_spell_its_folder(run, monkeypatch):
    venv.create(run.VENV, symlinks=os.name != "nt")
    assert not run.has_pip()
    (next(run.VENV.rglob("site-packages")) / "pip.py").write_text(
        "if __name__ == '__main__': print('pip from', __file__)", "utf-8"
    )
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    assert run.has_pip()


def test_arguments_and_exit_code_pass_through(start):
    with start("solve", "my routes.csv") as process:
        assert process.stdout.read() == "got solve my routes.csv\n"
    assert process.returncode == 1


@POSIX_ONLY
def test_ctrl_c_reaches_the_command_line(start):
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)  # CI may ignore the signal.
    try:
        process = start("solve", "wait")
    finally:
        signal.signal(signal.SIGINT, usual)
    with process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert process.stdout.read() == "best so far\n"
    assert process.returncode == 0


@pytest.fixture
def bare_linux(run, monkeypatch):
    def load(library):
        if library == "libxcb-cursor.so.0":
            raise OSError(library)

    monkeypatch.setattr(run.sys, "platform", "linux")
    monkeypatch.setattr(ctypes, "CDLL", load)
    for name in "DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM":
        monkeypatch.delenv(name, raising=False)


@pytest.mark.usefixtures("bare_linux")
def test_a_missing_display_is_said_before_anything_is_installed(run, steps, capsys):
    assert run.main([]) == 2
    assert "xvfb-run python run.py" in capsys.readouterr().err
    assert not steps


@pytest.mark.usefixtures("bare_linux", "steps")
def test_an_export_needs_no_display(run):
    assert run.main(["plan.takt", "--export", "plan.pdf"]) == 0


@pytest.mark.usefixtures("bare_linux", "steps")
def test_a_missing_library_names_its_package(run, monkeypatch, capsys):
    monkeypatch.setenv("DISPLAY", ":0")
    assert run.main([]) == 2
    assert capsys.readouterr().err.endswith("sudo apt-get install libxcb-cursor0\n")


@pytest.mark.usefixtures("steps")
def test_a_missing_venv_module_names_its_package(run, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "ensurepip", None)
    assert run.main(["--version"]) == 2
    assert re.search(r"apt-get install python3\.\d+-venv", capsys.readouterr().err)


def test_an_old_python_is_told_so(run, monkeypatch, capsys):
    monkeypatch.setattr(run, "OLDEST_PYTHON", (3, 99))
    assert run.main([]) == 2
    assert "Install Python 3.99 or later" in capsys.readouterr().err


def test_every_dependency_is_pinned(run):
    def name(requirement):
        return re.match(r"[\w-]+", requirement)[0].lower().replace("_", "-")

    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    extras = [item for extra in project["optional-dependencies"].values() for item in extra]
    pinned = {name(line) for line in run.PINS.read_text("utf-8").splitlines() if "==" in line}
    assert set(map(name, project["dependencies"] + extras)) - pinned == {"taktplan"}
