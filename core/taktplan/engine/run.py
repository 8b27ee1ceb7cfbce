"""One run of a solver: its clock, its stop signal, its threads and its progress."""

import math
import os
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_EXCEPTION, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from copy import copy
from dataclasses import replace
from functools import partial
from typing import Self, TypeVar

from taktplan.model import Options, Progress, Result

T = TypeVar("T")
Stop = Callable[[], bool]
Observer = Callable[[Progress], None]

POLL_SECONDS = 0.01
# Further threads would only queue for the cores, and make Stop wait for them all.
_THREADS_PER_CORE = 2
_REPORT_SECONDS = 0.1
# Building and checking results for an observer may take one part in this many of a thread.
_REPORT_SHARE = 6


class _Clock:
    """Seconds since the run began, less those spent waiting for the compiler."""

    def __init__(self) -> None:
        self._began = time.perf_counter()
        self._paused_at: float | None = None

    @property
    def paused(self) -> bool:
        return self._paused_at is not None

    def read(self) -> float:
        return (self._paused_at or time.perf_counter()) - self._began

    def pause(self) -> None:
        self._paused_at = time.perf_counter()

    def resume(self) -> None:
        self._began = time.perf_counter() - self.read()
        self._paused_at = None


class _Reporter:
    """Tells the observer how things stand, on the thread that began the run and not too often."""

    def __init__(self, clock: _Clock, observer: Observer | None) -> None:
        self.offer: Callable[[], Result] | None = None
        self._clock, self._observer = clock, observer
        self._thread = threading.get_ident()
        self._shown: Callable[[], Result] | None = None
        self._best: Result | None = None
        self._next_report = self._next_result = self._cost = 0.0

    def report_if_due(self, deadline: float) -> None:
        if self._observer is None or threading.get_ident() != self._thread:
            return
        now, offer = time.perf_counter(), self.offer
        in_time = self._clock.read() + self._cost < deadline
        fresh = offer is not self._shown and now >= self._next_result and in_time
        if not fresh and now < self._next_report:
            return
        if fresh and offer:
            self._shown, self._best = offer, replace(offer(), seconds=self._clock.read())
        self._observer(Progress(self._clock.read(), self._best, preparing=self._clock.paused))
        self._next_report = now + _REPORT_SECONDS
        if fresh:
            self._cost = time.perf_counter() - now
            self._next_result = now + max(_REPORT_SECONDS, _REPORT_SHARE * self._cost)


class Run:
    """What a solver gets besides the plan. It asks `going` often, from any thread."""

    def __init__(
        self,
        options: Options,
        stop: Stop | None = None,
        observer: Observer | None = None,
    ) -> None:
        self.threads = min(options.threads or _cores(), _THREADS_PER_CORE * _cores())
        self.seed = options.seed
        self._stop = stop or (lambda: False)
        self._clock = _Clock()
        self._reporter = _Reporter(self._clock, observer)
        self._deadline, self._offers = options.time_limit, True
        self._ends: tuple[threading.Event, ...] = (threading.Event(),)

    @property
    def seconds(self) -> float:
        """Solving time so far."""
        return self._clock.read()

    @property
    def remaining(self) -> float:
        """Seconds until the time limit of this run or part."""
        return max(0.0, self._deadline - self.seconds)

    @property
    def stopped(self) -> bool:
        """Whether the user has asked to stop."""
        return self._stop()

    def going(self) -> bool:
        """Whether to work on. On the thread that began the run, this also reports progress."""
        self._reporter.report_if_due(self._deadline)
        return self.remaining > 0 and not self.stopped and not any(e.is_set() for e in self._ends)

    def offer(self, build: Callable[[], Result]) -> None:
        """Announce a better result. It is built later, on another thread, and only if wanted."""
        # Each offer is a new object, which is how the reporter tells that there is news.
        if self._offers:
            self._reporter.offer = partial(build)

    def part(self, seconds: float = math.inf) -> Self:
        """A piece of this run, which ends with it, after these seconds, or by its own `finish`."""
        part = copy(self)
        part._deadline = min(self._deadline, self.seconds + seconds)
        part._ends = (*self._ends, threading.Event())
        return part

    def unobserved(self) -> Self:
        """This run for a side question, whose results are not to be announced."""
        quiet = copy(self)
        quiet._offers = False
        return quiet

    def finish(self) -> None:
        """End this run or part for every thread that works on it."""
        self._ends[-1].set()

    def wait_for(self, loading: Future[None]) -> bool:
        """Wait for kernels with the clock stopped. False if the run ends first.

        Call it before starting workers: they would otherwise work off the clock.
        """
        if not loading.done():
            with self.off_the_clock():
                while not loading.done() and self.going():
                    wait([loading], POLL_SECONDS)
        return loading.done() and loading.result() is None

    @contextmanager
    def off_the_clock(self) -> Iterator[None]:
        """For loading a library that few runs need, which is no part of the solving time."""
        self._clock.pause()
        try:
            yield
        finally:
            self._clock.resume()

    def in_parallel(self, workers: Sequence[Callable[[], T]]) -> list[T]:
        """Give each worker a thread and wait for all. If one fails, this run or part ends."""
        with ThreadPoolExecutor(max(1, len(workers)), "taktplan") as pool:
            futures = [pool.submit(worker) for worker in workers]
            try:
                while True:
                    done, pending = wait(futures, POLL_SECONDS, FIRST_EXCEPTION)
                    for future in done:
                        future.result()
                    if not pending:
                        return [future.result() for future in futures]
                    self.going()
            except BaseException:
                self.finish()
                raise


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
