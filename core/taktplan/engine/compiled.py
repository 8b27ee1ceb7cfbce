"""Compile kernels with numba, cache them, and keep the compiler out of everybody's way.

Kernels live in a `kernels` package. They release the GIL and allocate nothing: Python owns the
arrays, which lets numba leave out reference counting.
"""

import atexit
import hashlib
import os
import threading
from collections.abc import Callable
from concurrent.futures import Future
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core import caching, event
from numba.extending import register_jitable

F = TypeVar("F", bound=Callable[..., Any])

_FLAGS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: F) -> F:
    """Compile a function that Python calls."""
    compiled = numba.njit(nogil=True, **_FLAGS)(function)
    # The locator is numba's global setting, so it is changed only while the cache is set up.
    usual = numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{_ByContent.__name__}"
    try:
        compiled.enable_caching()
    except (RuntimeError, OSError):
        pass  # No folder is writable: compile on every start.
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = usual
    return cast("F", compiled)


def routine(function: F) -> F:
    """Let kernels call a function. Called from Python, it stays plain Python."""
    return cast("F", register_jitable(**_FLAGS)(function))


def inline(function: F) -> F:
    """Like `routine`, for a small function in a hot loop."""
    return cast("F", register_jitable(forceinline=True, **_FLAGS)(function))


def cache_root() -> Path:
    """The folder that keeps the compiled kernels of every version."""
    base = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("taktplan", False)
    return Path(base, "kernels")


class _ByContent(caching.InTreeCacheLocator):  # type: ignore[misc]
    """Finds compiled kernels by their sources alone.

    numba goes by the sources' path, and in a frozen build by the executable too. A moved folder
    would compile again, and the window and the command line would each discard the other's work.
    """

    def get_cache_path(self) -> str:
        return str(_cache_folder(Path(self._py_file).parent))

    def get_source_stamp(self) -> str:
        return _cache_folder(Path(self._py_file).parent).name


@cache
def _cache_folder(package: Path) -> Path:
    # numba misses a change in a callee's file, so the name covers every file that kernels use.
    digest = hashlib.sha256()
    for source in sorted(
        (*package.glob("*.py"), Path(__file__), Path(__file__).with_name("dice.py"))
    ):
        digest.update(source.read_bytes())
    return cache_root() / digest.hexdigest()[:16]


_lock = threading.Lock()
_loading: dict[Callable[[], object], Future[None]] = {}
_threads: list[threading.Thread] = []


def load(warm_up: Callable[[], object]) -> Future[None]:
    """Run, once and in the background, a function that calls kernels on a tiny input."""
    with _lock:
        if warm_up not in _loading:
            future = _loading[warm_up] = Future()
            _threads.append(threading.Thread(target=_work, args=(warm_up, future), daemon=True))
            _threads[-1].start()
        return _loading[warm_up]


def is_loaded(warm_up: Callable[[], object]) -> bool:
    """Whether `load` has run this function to its end."""
    return warm_up in _loading and _loading[warm_up].done()


def _work(warm_up: Callable[[], object], future: Future[None]) -> None:
    try:
        warm_up()
    except BaseException as error:
        future.set_exception(error)
    else:
        future.set_result(None)


class _AbandonOnExit(event.Listener):  # type: ignore[misc]
    """Ends background compiling between two passes: LLVM must not outlive the interpreter."""

    def on_start(self, _: object) -> None:
        if threading.current_thread() in _threads:
            raise SystemExit

    def on_end(self, _: object) -> None:
        pass


@atexit.register
def _abandon_compiling() -> None:
    if not all(future.done() for future in _loading.values()):
        event.register("numba:run_pass", _AbandonOnExit())
        for thread in _threads:
            thread.join()
