"""Compile kernels with numba, and keep the compiler out of everybody's way.

Kernels live in a `kernels` package, or in a package within it. They release the GIL and allocate
nothing: Python owns the arrays, which lets numba leave out reference counting.
"""

import atexit
import threading
from collections.abc import Callable
from concurrent.futures import Future
from functools import cached_property
from importlib import import_module
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])

_FLAGS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}

# The routines that numba has not been told of yet, each with its further options.
_unregistered: list[tuple[Callable[..., Any], dict[str, bool]]] = []
_registering = threading.Lock()


class _Kernel:
    """numba takes half a second to import, so that waits for a kernel's first call."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def __call__(self, *arguments: object) -> Any:
        return self.compiled(*arguments)

    @cached_property
    def compiled(self) -> Any:
        import numba
        from numba.extending import register_jitable

        from taktplan.engine.kernel_cache import attach_cache

        with _registering:
            while _unregistered:
                function, options = _unregistered.pop()
                register_jitable(**options, **_FLAGS)(function)
            compiled = numba.njit(nogil=True, **_FLAGS)(self._function)
            attach_cache(compiled, self._function)
        return compiled


def kernel(function: F) -> F:
    """Compile a function that Python calls."""
    return cast("F", _Kernel(function))


def routine(function: F) -> F:
    """Let kernels call a function. Called from Python, it stays plain Python."""
    _unregistered.append((function, {}))
    return function


def inline(function: F) -> F:
    """Like `routine`, for a small function in a hot loop."""
    _unregistered.append((function, {"forceinline": True}))
    return function


_lock = threading.Lock()
_loading: dict[Callable[[], object], Future[None]] = {}
_threads: list[threading.Thread] = []


def import_compiler() -> None:
    """Never in the background: if the program ends meanwhile, a half-imported numba hangs."""
    import_module("taktplan.engine.kernel_cache")


def load(warm_up: Callable[[], object]) -> Future[None]:
    """Run, once and in the background, a function that calls kernels on a tiny input."""
    import_compiler()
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


@atexit.register
def _abandon_compiling() -> None:
    """End background compiling between two passes: LLVM must not outlive the interpreter."""
    if all(future.done() for future in _loading.values()):
        return
    from numba.core import event

    class Abandon(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            if threading.current_thread() in _threads:
                raise SystemExit

        def on_end(self, _: object) -> None:
            pass

    event.register("numba:run_pass", Abandon())
    for thread in _threads:
        thread.join()
