"""`taktplan self-test` can fail, and says why. `.ci/run` runs all of it, in the frozen program."""

import sys
from importlib import import_module

import pytest

from taktplan.cli import main, self_test
from taktplan.cli import self_test_checks as checks
from taktplan_desktop import app
from taktplan_desktop import self_test as window_test
from taktplan_desktop.help import pages


@pytest.fixture
def only(monkeypatch, capsys):
    """Run the checks whose titles begin so, and give the exit code and the report."""

    def run(*beginnings):
        chosen = {title: c for title, c in checks.CHECKS.items() if title.startswith(beginnings)}
        monkeypatch.setattr(self_test, "CHECKS", chosen)
        return main(["self-test"]), capsys.readouterr().out

    return run


def broken(*_, **__):
    raise RuntimeError("out of order")


def test_a_sound_installation_passes_without_a_socket(only):
    sockets, listening = [], [True]
    sys.addaudithook(lambda event, _: listening and "socket." in event and sockets.append(event))
    code, report = only("Program", "Cache", "Loops", "Shop", "Spreadsheets")
    listening.clear()
    assert (code, report.splitlines()[-1]) == (0, "This installation works."), report
    assert [event for event in sockets if event != "socket.gethostname"] == []


@pytest.mark.parametrize(
    ("kind", "module", "name"),
    [
        ("Loops", "loops.search.min_conflicts", "advance"),
        ("Shop", "shop.search.portfolio", "search"),
    ],
)
def test_cp_sat_cannot_stand_in_for_a_broken_search(only, monkeypatch, kind, module, name):
    only("Cache")
    monkeypatch.setattr(import_module(f"taktplan.{module}"), name, broken)
    code, report = only(kind)
    assert code == 3
    assert f"FAILED  {kind} by the compiled search, saved and opened: out of order." in report
    assert f"ok      {kind} by CP-SAT" in report


def test_the_searches_cannot_stand_in_for_a_broken_cp_sat(only, monkeypatch):
    monkeypatch.setattr("ortools.sat.python.cp_model.CpSolver.solve", broken)
    code, report = only("Loops", "Shop")
    failed = [line for line in report.splitlines() if line.startswith("FAILED")]
    assert (code, ["CP-SAT" in line for line in failed]) == (3, [True, True])
    assert report.endswith("2 of 4 checks failed.\n")


def test_a_wrong_answer_fails(tmp_path):
    with pytest.raises(ValueError, match="a cycle time of 72, and not 35"):
        checks._solving(checks._LOOPS._replace(cycle_time=35), checks.Method.EXACT, tmp_path)


def test_a_missing_example_is_named(only, monkeypatch, tmp_path):
    monkeypatch.setattr(checks, "FOLDER", tmp_path)
    code, report = only("Spreadsheets")
    assert code == 3
    assert "machining-cell.csv: there is no such file" in report


def test_a_cache_that_cannot_be_written_is_named(only, monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "file"))
    code, report = only("Cache")
    assert code == 3
    assert f"{tmp_path / 'file' / 'kernels'} cannot be written" in report


def test_the_windows_complaint_is_passed_on(only, monkeypatch):
    dying = [sys.executable, "-S", "-c", "raise SystemExit('libEGL.so.1 is missing')"]
    monkeypatch.setattr(checks, "_desktop_command", lambda: dying)
    code, report = only("Window", "PDF")
    assert (code, report.count("does not work (libEGL.so.1 is missing)")) == (3, 2)


def test_missing_help_is_noticed(monkeypatch, tmp_path):
    monkeypatch.setattr(pages, "GUIDE", tmp_path / "window.md")
    monkeypatch.setattr(pages, "DOCS", tmp_path)
    monkeypatch.setattr(window_test, "import_module", lambda name: None)
    with pytest.raises(FileNotFoundError):
        next(window_test.complaints())


def test_missing_translations_are_noticed(monkeypatch, tmp_path):
    assert list(window_test._missing_translations()) == []
    monkeypatch.setattr(window_test, "FOLDER", tmp_path)
    monkeypatch.setattr(window_test.QLibraryInfo, "path", lambda _: str(tmp_path))
    ours, qts, *_ = window_test._missing_translations()
    assert (str(tmp_path / "locale" / "de") in ours, "qtbase_de.qm" in qts) == (True, True)


def test_the_windowed_program_needs_no_streams(monkeypatch):
    with monkeypatch.context() as windowed:
        windowed.setattr(sys, "stdout", None)
        windowed.setattr(sys, "stderr", None)
        with pytest.raises(SystemExit, match="2"):
            app.main(["--no-such-option"])
        sys.stdout.close()
        sys.stderr.close()
