"""Keep compiled kernels: in the user's cache folder, and in the one that an installer brings."""

import hashlib
import os
import pickle
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
import platformdirs
from llvmlite.binding import get_host_cpu_features
from numba.core import caching, serialize

from taktplan_resources import FOLDER

# Where an installer's kernels are.
SHIPPED = FOLDER / "kernels"
# They are compiled for these levels of x86-64, the quickest first, which need these features.
LEVELS = {
    "x86-64-v3": ("avx", "avx2", "bmi", "bmi2", "f16c", "fma", "lzcnt", "movbe", "xsave"),
    "x86-64-v2": ("cx16", "popcnt", "sahf", "sse4.1", "sse4.2", "ssse3"),
}
# Every level has this feature. Naming one keeps numba from adding the machine's own.
_LEVEL_FEATURES = "+sse2"
# All that kernels may use from outside their package.
_ENGINE_FILES = ("compiled.py", "random_numbers.py")


def attach_cache(compiled: Any, function: Callable[..., Any]) -> None:
    """Let numba's dispatcher of this function load and save its machine code."""
    # The locator is numba's global setting, so it is changed only while the cache is set up.
    usual = numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{_ByContent.__name__}"
    try:
        compiled._cache = _Cache(function)
    except (RuntimeError, OSError):
        pass  # There is no cache folder, or no source to name it by: compile on every start.
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = usual


def shipping_settings(level: str, resources: Path) -> dict[str, str]:
    """The environment in which a program compiles the kernels that it ships in this folder."""
    return {
        "NUMBA_CPU_NAME": level,
        "NUMBA_CPU_FEATURES": _LEVEL_FEATURES,
        "NUMBA_CACHE_DIR": str(resources),
    }


def cache_root() -> Path:
    """The folder that keeps the compiled kernels of every version."""
    base = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("taktplan", False)
    return Path(base, "kernels")


class _Cache(caching.FunctionCache):  # type: ignore[misc]
    """Keeps each compiled variant of a kernel in one file, which begins with a checksum.

    numba's own files let errors of the disk through, and damaged machine code would crash the
    process. Here, whatever cannot be loaded is compiled again and written over.
    """

    def load_overload(self, signature: object, context: Any) -> object:
        context.refresh()
        for folder, key in self._candidates(signature, context.codegen()):
            with suppress(Exception):
                checksum, _, content = self._file(folder, key).read_bytes().partition(b"\n")
                if checksum == _digest(content).encode():
                    saved_key, code = pickle.loads(content)
                    if saved_key == key:  # Different types can have one name, and so one file.
                        return self._impl.rebuild(context, code)
        return None

    def _candidates(self, signature: object, codegen: Any) -> Iterator[tuple[Path, object]]:
        own, key = Path(self.cache_path), self._index_key(signature, codegen)
        yield own, key
        # A processor that is named is meant exactly, as when the shipped kernels are made.
        if not numba.config.CPU_NAME and SHIPPED.is_dir():
            types, (system, _, _), digests = key
            for level in _own_levels():
                yield SHIPPED / own.name, (types, (system, level, _LEVEL_FEATURES), digests)

    def save_overload(self, signature: object, result: Any) -> None:
        if not self._impl.check_cachable(result):
            return
        key = self._index_key(signature, result.codegen)
        file = self._file(Path(self.cache_path), key)
        content = serialize.dumps((key, self._impl.reduce(result)))
        with suppress(OSError):
            file.parent.mkdir(parents=True, exist_ok=True)
            file.unlink(missing_ok=True)  # It may be closed to us, or open in another process.
            file.write_bytes(_digest(content).encode() + b"\n" + content)

    def _file(self, folder: Path, key: object) -> Path:
        variant = _digest(repr((numba.__version__, self._py_func.__module__, key)).encode())
        return folder / f"{self._impl.filename_base}.{variant}.nbc"


class _ByContent(caching.InTreeCacheLocator):  # type: ignore[misc]
    """Finds compiled kernels by their sources alone.

    numba goes by the sources' path, and in a frozen build by the executable too. A moved folder
    would compile again, and the window and the command line would each discard the other's work.
    """

    def get_cache_path(self) -> str:
        return str(cache_root() / self.get_source_stamp())

    def get_source_stamp(self) -> str:
        return _digest_of_sources(_outermost_package(Path(self._py_file)))

    def ensure_cache_path(self) -> None:
        """Saving makes the folder. One that is full or read-only can still be read."""


def _own_levels() -> list[str]:
    features = get_host_cpu_features()
    return [level for level, needs in LEVELS.items() if all(map(features.get, needs))]


def _outermost_package(source: Path) -> Path:
    for folder in reversed(source.parents):
        if folder.name == "kernels" and (folder / "__init__.py").exists():
            return folder
    return source.parent


@cache
def _digest_of_sources(package: Path) -> str:
    # numba misses a change in a callee's file, so the digest covers every file that kernels use.
    sources = {path.relative_to(package).as_posix(): path for path in package.rglob("*.py")}
    sources |= {f"/{name}": Path(__file__).with_name(name) for name in _ENGINE_FILES}
    return _digest(repr([(name, sources[name].read_bytes()) for name in sorted(sources)]).encode())


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]
