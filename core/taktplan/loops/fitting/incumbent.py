"""The best fitting so far."""

import threading
from collections.abc import Callable

from taktplan.loops.problem.system import Timetable


class Incumbent:
    """The timetable with the least change so far, which threads share."""

    def __init__(self, on_better: Callable[[Timetable], None]) -> None:
        self.timetable: Timetable | None = None
        self._on_better, self._lock = on_better, threading.Lock()

    def beats(self, change: int) -> bool:
        """Whether a timetable with this change of times would be no gain."""
        return self.timetable is not None and self.timetable.change <= change

    def offer(self, timetable: Timetable) -> None:
        """Keep the timetable if it is cheaper."""
        with self._lock:
            if not self.beats(timetable.change):
                self.timetable = timetable
                self._on_better(timetable)
