"""Work in the background. Workers see only frozen values and a `Job`, never a Qt object."""

import gc
import os
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QTimer, Signal

from taktplan.model import InputError

T = TypeVar("T")

_POLL_MS = 10
_COLLECT_MS = 100
_YOUNG_COLLECTIONS_PER_FULL = 300
_LIBRARY_MODULES = 30
_NICENESS = 5
# Windows waits in whole milliseconds, so with less its waiting threads would spin.
_SWITCH_SECONDS = 0.001 if sys.platform == "win32" else 0.0002


class Job:
    """A worker's line to the window."""

    def __init__(self) -> None:
        self._stop = threading.Event()
        self._news: deque[object] = deque(maxlen=1)

    def stop(self) -> None:
        """Ask the worker to finish."""
        self._stop.set()

    def stopped(self) -> bool:
        """Whether to finish now. Workers ask often."""
        return self._stop.is_set()

    def report(self, progress: object) -> None:
        """Leave news for the window. Unread news is replaced, so that it never piles up."""
        self._news.append(progress)

    def news(self) -> object | None:
        """The latest report, once."""
        return self._news.pop() if self._news else None


@dataclass(frozen=True)
class _Task:
    job: Job
    future: Future[Any]
    done: Callable[[Any], None] | None
    progress: Callable[[Any], None] | None
    refused: Callable[[str], None] | None


class Tasks(QObject):
    """Runs work in named lanes, a thread each. In a lane, the newest request wins."""

    ended = Signal(str)
    failed = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._threads: dict[str, ThreadPoolExecutor] = {}
        self._tasks: dict[str, _Task] = {}
        self._closed = False
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._poll)

    def start(
        self,
        lane: str,
        work: Callable[[Job], T],
        *,
        done: Callable[[T], None] | None = None,
        progress: Callable[[Any], None] | None = None,
        refused: Callable[[str], None] | None = None,
    ) -> None:
        """Run `work` on the lane's thread. The other callbacks run on the GUI thread.

        `refused` gets the message of an InputError. Any other error is emitted as `failed`.
        """
        if self._closed:
            return
        self.cancel(lane)
        if lane not in self._threads:
            self._threads[lane] = ThreadPoolExecutor(1, f"taktplan-{lane}", _give_way)
        job = Job()
        future = self._threads[lane].submit(work, job)
        self._tasks[lane] = _Task(job, future, done, progress, refused)
        self._timer.start()

    def running(self, lane: str | None = None) -> bool:
        """Whether an answer is awaited in this lane, or in any."""
        return lane in self._tasks if lane else bool(self._tasks)

    def stop(self, lane: str) -> None:
        """Ask the lane's work to finish now. Its answer still arrives."""
        if task := self._tasks.get(lane):
            task.job.stop()

    def cancel(self, lane: str) -> None:
        """Stop the lane's work and drop its answer."""
        if task := self._tasks.pop(lane, None):
            task.job.stop()
            task.future.cancel()

    def close(self) -> None:
        """Cancel everything and wait for the threads."""
        self._closed = True
        for lane in list(self._tasks):
            self.cancel(lane)
        for thread in self._threads.values():
            thread.shutdown()

    def _poll(self) -> None:
        if not self._tasks:
            self._timer.stop()
        for lane in list(self._tasks):
            # A callback may have cancelled another lane.
            if (task := self._tasks.get(lane)) is None:
                continue
            if task.future.done():
                del self._tasks[lane]
                # A fresh timer also fires while a callback waits in a dialog.
                self._timer.start()
                self._deliver(lane, task)
            elif task.progress and (news := task.job.news()) is not None:
                task.progress(news)

    def _deliver(self, lane: str, task: _Task) -> None:
        error = task.future.exception()
        try:
            if isinstance(error, InputError) and task.refused:
                task.refused(str(error))
            elif error:
                self.failed.emit(error)
            elif task.done:
                task.done(task.future.result())
        finally:
            self.ended.emit(lane)


def _give_way() -> None:
    """Let the window go first when a search keeps every core busy.

    On Linux this holds for the calling thread and those that it starts. Windows favours the
    foreground window's thread by itself.
    """
    if sys.platform == "linux":
        with suppress(OSError):
            os.nice(_NICENESS)


@contextmanager
def share_interpreter(tasks: Tasks) -> Iterator[None]:
    """Keep the GUI thread safe and lively beside workers.

    A collection on a worker could destroy Qt objects there, so only a timer collects. And Qt waits
    for the GIL on each call into Python, hundreds of times a repaint, so turns must be short.
    """
    timer, collector = QTimer(interval=_COLLECT_MS), _Collector()
    timer.timeout.connect(lambda: collector.collect(idle=not tasks.running()))
    timer.start()
    usual = sys.getswitchinterval()
    sys.setswitchinterval(_SWITCH_SECONDS)
    gc.disable()
    try:
        yield
    finally:
        timer.stop()
        gc.unfreeze()
        gc.enable()
        sys.setswitchinterval(usual)


class _Collector:
    """Collects in small portions, and never goes through the libraries.

    With numba and OR-Tools loaded, that would take a fifth of a second. So whatever is alive after
    an import is frozen: it is still freed when it is let go, unless it is part of a cycle.
    """

    def __init__(self) -> None:
        self._modules = len(sys.modules)
        gc.freeze()

    def collect(self, *, idle: bool) -> None:
        young, _, since_full = gc.get_count()
        if len(sys.modules) > self._modules + _LIBRARY_MODULES:
            self._modules = len(sys.modules)
            gc.freeze()
        elif idle and since_full > _YOUNG_COLLECTIONS_PER_FULL:
            gc.collect()
        elif young > gc.get_threshold()[0]:
            gc.collect(1)
