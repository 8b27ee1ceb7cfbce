"""What a command shows: its answer, its progress and its exit code."""

import json
import shutil
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import IntEnum

from taktplan.language import localised, tr
from taktplan.model import Progress, Result
from taktplan.reports.as_json import result_json
from taktplan.reports.as_text import result_text
from taktplan.reports.wording.sentences import verdict

_BAR_WIDTH = 20


class Exit(IntEnum):
    """The exit codes."""

    ANSWERED = 0
    NO_SCHEDULE = 1
    BAD_INPUT = 2
    FAULT = 3


def print_result(result: Result, *, as_json: bool) -> Exit:
    """Print a result in the form that was asked for."""
    print(json.dumps(result_json(result)) if as_json else result_text(result))
    return Exit.ANSWERED if result.schedule else Exit.NO_SCHEDULE


@contextmanager
def stop_on_interrupt() -> Iterator[Callable[[], bool]]:
    """Turn Ctrl+C into a request to stop, so that the best answer so far is still printed."""
    pressed = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield pressed.is_set
        return
    usual = signal.signal(signal.SIGINT, lambda *_: pressed.set())
    try:
        yield pressed.is_set
    finally:
        signal.signal(signal.SIGINT, usual)


@contextmanager
def progress_bar(time_limit: float, *, quiet: bool) -> Iterator[Callable[[Progress], None] | None]:
    """An observer that shows progress on one line of a terminal; None if there is no terminal."""
    if quiet or not sys.stderr.isatty():
        yield None
        return

    def draw(progress: Progress) -> None:
        filled = round(_BAR_WIDTH * min(1, progress.seconds / time_limit))
        best = progress.best
        news = verdict(best) if best and best.schedule else tr("Searching")
        news = tr("Preparing the search") if progress.preparing else news
        seconds = localised(progress.seconds, ".1f")
        _overwrite_line(f"[{'#' * filled:.<{_BAR_WIDTH}}] {seconds} s  {news}")

    try:
        yield draw
    finally:
        _overwrite_line("")


def _overwrite_line(text: str) -> None:
    width = shutil.get_terminal_size().columns - 1
    print(f"\r{text[:width]:{width}}\r", end="", file=sys.stderr, flush=True)
