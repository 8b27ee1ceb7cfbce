"""The `taktplan-desktop` command. It imports Qt only once the system is known to suffice."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import platformdirs

from taktplan import __version__
from taktplan.language import LANGUAGES, speak
from taktplan.model import Goal
from taktplan_desktop import system_needs

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication

_PRELOAD_DELAY_MS = 300


def main(arguments: Sequence[str] | None = None) -> int:
    """Open the window and return when it is closed, or export a file's sheets without one."""
    _mend_streams()
    parsed = _parse(arguments)
    if complaint := system_needs.complaint(
        opens_window=not (parsed.self_test or parsed.export),
        desktop="taktplan-desktop",
        command_line="taktplan",
    ):
        print(complaint, file=sys.stderr)
        return 2
    if parsed.self_test:
        from taktplan_desktop import self_test

        return self_test.run()
    if parsed.export is None:
        return _run_window(parsed.file, parsed.language)
    # Scripts read what an export prints, so neither the system nor the setting counts here.
    speak(parsed.language or "en")
    from taktplan_desktop.printing.headless import export

    return export(parsed.file, parsed.export, Goal(parsed.goal) if parsed.goal else None)


def _mend_streams() -> None:
    """A windowed program on Windows has no streams, or has them in a legacy code page."""
    for name in "stdout", "stderr":
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _run_window(file: Path | None, code: str | None) -> int:
    from PySide6.QtCore import QSettings, QTimer

    from taktplan_desktop import language

    app = _application()
    settings = QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "taktplan")
    language.install(app, code or language.resolved(str(settings.value(language.SETTING))))
    # Only now, because their tables translate as they are imported.
    from taktplan_desktop.services import faults
    from taktplan_desktop.services.tasks import share_interpreter
    from taktplan_desktop.shell.preloading import preload, prepare_searches
    from taktplan_desktop.shell.window import MainWindow

    faults.log_to(platformdirs.user_log_path("taktplan", appauthor=False) / "taktplan.log")
    window = MainWindow(settings)
    bench = window.bench
    with faults.reported_to(bench.report_fault), share_interpreter(bench.tasks):
        window.show()
        QTimer.singleShot(0, window, lambda: window.begin(file))
        QTimer.singleShot(_PRELOAD_DELAY_MS, bench.tasks, lambda: preload(bench))
        QTimer.singleShot(_PRELOAD_DELAY_MS, bench.tasks, lambda: prepare_searches(bench))
        return app.exec()


def _parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="taktplan-desktop", description="Design schedules that repeat.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"Taktplan {__version__}")
    parser.add_argument(
        "file", type=Path, nargs="?", metavar="FILE", help="a project, table or benchmark file"
    )
    parser.add_argument(
        "--export",
        type=Path,
        metavar="OUT",
        help="write the sheets to a .pdf, .svg or .png file, without a window",
    )
    parser.add_argument(
        "--goal", choices=[goal.value for goal in Goal], help="what to solve for before exporting"
    )
    parser.add_argument(
        "--language",
        choices=list(LANGUAGES),
        help="for the window, and for sheets whose page set-up names none",
    )
    parser.add_argument("--self-test", action="store_true", help=argparse.SUPPRESS)
    parsed = parser.parse_args(arguments)
    if parsed.export and not parsed.file:
        parser.error("--export needs a FILE to read.")
    if parsed.goal and not parsed.export:
        parser.error("--goal is for --export. In the window, choose the goal in the toolbar.")
    return parsed


def _application() -> "QApplication":
    from PySide6.QtWidgets import QApplication

    # The period of loops may have more digits than Python prints by default.
    sys.set_int_max_str_digits(0)
    app = QApplication(sys.argv[:1])
    app.setApplicationName("Taktplan")
    app.setApplicationVersion(__version__)
    app.setDesktopFileName("taktplan")
    return app
