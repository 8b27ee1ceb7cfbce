"""Unexpected errors: they go to a log file, and the planner gets a short message."""

import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from logging.handlers import RotatingFileHandler
from pathlib import Path

from taktplan.language import tr

log = logging.getLogger("taktplan")


def log_to(path: Path) -> None:
    """Keep the log in this file. Without a writable folder, work goes on without one."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(path, maxBytes=10**6, backupCount=1, encoding="utf-8")
    except OSError:
        return
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    log.addHandler(handler)


def record(error: BaseException) -> str:
    """Log a fault, and return what to tell the planner."""
    log.error("Unexpected error", exc_info=error)
    calm = tr("Something went wrong inside Taktplan. Your plan is unharmed and can be saved.")
    files = [h.baseFilename for h in log.handlers if isinstance(h, logging.FileHandler)]
    return f"{calm} {tr('The details are in {file}', file=files[-1])}" if files else calm


@contextmanager
def reported_to(report: Callable[[BaseException], None]) -> Iterator[None]:
    """Hand over every error that escapes a slot or an event handler."""
    usual = sys.excepthook
    sys.excepthook = lambda _kind, error, _traceback: report(error)
    try:
        yield
    finally:
        sys.excepthook = usual


@contextmanager
def contained() -> Iterator[None]:
    """Report an error here and now. One that escapes a graphics item's `paint` crashes Qt."""
    try:
        yield
    except Exception as error:
        sys.excepthook(type(error), error, error.__traceback__)
