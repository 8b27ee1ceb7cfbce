"""The `taktplan-desktop` command."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

import platformdirs
from PySide6.QtCore import QLocale, QSettings, QTimer
from PySide6.QtWidgets import QApplication

from taktplan import __version__
from taktplan.solve import prepare
from taktplan_desktop import faults, language
from taktplan_desktop.tasks import share_interpreter

_PRELOAD_DELAY_MS = 300


def main(arguments: Sequence[str] | None = None) -> int:
    """Open the window, with a file if one is named, and return when it is closed."""
    parsed = _parser().parse_args(arguments)
    app = _application()
    faults.log_to(platformdirs.user_log_path("taktplan", appauthor=False) / "taktplan.log")
    language.speak(name.replace("-", "_") for name in QLocale.system().uiLanguages())
    from taktplan_desktop.window import MainWindow  # Its tables need the language.

    window = MainWindow(
        QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "taktplan")
    )
    bench = window.bench
    with faults.reported_to(bench.report_fault), share_interpreter(bench.tasks):
        window.show()
        if parsed.file:
            bench.filing.open(parsed.file)
        QTimer.singleShot(
            _PRELOAD_DELAY_MS,
            bench.tasks,
            lambda: bench.tasks.start("prepare", lambda job: prepare(stop=job.stopped)),
        )
        return app.exec()


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="taktplan-desktop", description="Design schedules that repeat."
    )
    parser.add_argument("--version", action="version", version=f"Taktplan {__version__}")
    parser.add_argument(
        "file", type=Path, nargs="?", metavar="FILE", help="a project, table or benchmark file"
    )
    return parser


def _application() -> QApplication:
    # The period of loops may have more digits than Python prints by default.
    sys.set_int_max_str_digits(0)
    app = QApplication(sys.argv[:1])
    app.setApplicationName("Taktplan")
    app.setApplicationVersion(__version__)
    app.setDesktopFileName("taktplan")
    return app
