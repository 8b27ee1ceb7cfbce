"""Answer Stop at once, although writing out and checking a large schedule takes a while."""

import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace

from taktplan.engine.run import POLL_SECONDS, Observer, Stop
from taktplan.model import Progress, Result

_GRACE_SECONDS = 0.1


def with_prompt_stop(
    work: Callable[[Stop, Observer], Result], stop: Stop, observer: Observer | None
) -> Result:
    """The work's result or, if that is slow to come after Stop, the last one that it reported.

    The work has a thread of its own, which may wind up after this function has returned.
    """
    reports = deque([Progress(0.0, None)], maxlen=1)
    relayed, left = reports[0], threading.Event()
    pool = ThreadPoolExecutor(1, "taktplan")
    working = pool.submit(work, lambda: left.is_set() or stop(), reports.append)
    try:
        while wait([working], POLL_SECONDS).not_done:
            latest = reports[0]
            if latest.best and stop() and wait([working], _GRACE_SECONDS).not_done:
                return replace(latest.best, seconds=latest.seconds)
            if observer and latest is not relayed:
                observer(relayed := latest)
        return working.result()
    finally:
        left.set()
        pool.shutdown(wait=False)
