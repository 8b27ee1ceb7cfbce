"""Compiled kernels are found by their sources alone, and a bad cache never stops one."""

import errno
import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from taktplan.engine import kernel_cache
from taktplan.engine.compiled import kernel

SCALED = "def scaled(number):\n    return {} * number\n"


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, "utf-8")
    return path


def is_cached(source, factor=2, number=7):
    """Run the file's kernel as a new start would, and say whether it came from the cache."""
    scope = {"__name__": "math"}
    exec(compile(source.read_bytes(), source, "exec"), scope)
    scaled = kernel(scope["scaled"])
    assert scaled(number) == number * factor
    return bool(scaled.compiled.stats.cache_hits)


@pytest.fixture
def source(tmp_path):
    return write(tmp_path / "kernels" / "scaling.py", SCALED.format(2))


def test_another_folder_and_another_program_compile_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "frozen", True, raising=False)

    def start(folder, factor):
        source = write(tmp_path / folder / "kernels.py", SCALED.format(factor))
        monkeypatch.setattr(sys, "executable", str(source.with_name(folder)))
        return is_cached(source, factor)

    assert [start("first", 2), start("moved", 2), start("upgraded", 3)] == [False, True, False]


@pytest.mark.parametrize(
    ("changed", "stays"),
    [
        ("kernels/walk.py", False),
        ("kernels/lns/deep/repair.py", False),
        ("kernels/tabu/kernels/other.py", False),
        ("solver.py", True),
    ],
)
def test_any_change_in_the_outermost_package_compiles_again(tmp_path, changed, stays):
    # The folder above is no package, whatever its name.
    old, new = tmp_path / "kernels" / "old", tmp_path / "kernels" / "new"
    own = "kernels/tabu/kernels/scaling.py"
    for name in "kernels/__init__.py", "kernels/tabu/kernels/__init__.py", changed:
        write(old / name, "")
    assert not is_cached(write(old / own, SCALED.format(2)))
    shutil.copytree(old, new)
    write(new / changed, "LIMIT = 1\n")
    assert is_cached(new / own) == stays


def test_each_type_of_argument_has_its_own_code(source):
    assert [is_cached(source, number=n) for n in (7, 0.25, 7, 0.25)] == [False, False, True, True]


def with_hole(content):
    """What a power cut can leave: the right length, and zeros within the machine code."""
    at = max(content.find(b"\x7fELF"), 0) + 64
    return content[:at] + bytes(128) + content[at + 128 :]


@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda old: old[: len(old) // 2], lambda old: old[::-1], with_hole],
    ids=["empty", "truncated", "garbage", "hole"],
)
def test_a_damaged_cache_heals(source, cache, damage):
    is_cached(source)
    [file] = cache.rglob("*.nb?")
    file.write_bytes(damage(file.read_bytes()))
    assert [is_cached(source), is_cached(source)] == [False, True]


def test_an_unreadable_cache_is_done_without(source, cache):
    is_cached(source)
    [file] = cache.rglob("*.nb?")
    file.unlink()
    file.mkdir()  # Not even root can read or replace this.
    assert [is_cached(source), is_cached(source)] == [False, False]


def test_a_cache_folder_that_cannot_be_made_is_done_without(source, cache):
    cache.touch()
    assert [is_cached(source), is_cached(source)] == [False, False]


def test_a_full_cache_is_still_read_and_heals_when_there_is_room(source, monkeypatch):
    write_bytes = Path.write_bytes

    def fill_up(path, content):
        write_bytes(path, content[:100])
        raise OSError(errno.ENOSPC, "No space left on device")

    is_cached(source)
    with monkeypatch.context() as full:
        full.setattr(Path, "write_bytes", fill_up)
        assert [is_cached(source, number=n) for n in (0.5, 0.5, 7)] == [False, False, True]
    assert [is_cached(source, number=0.5) for _ in range(2)] == [False, True]


@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="ships for x86-64")
def test_shipped_kernels_serve_any_processor_of_their_level(source, cache, tmp_path, monkeypatch):
    program = (
        "import sys, pathlib; from taktplan.engine.compiled import kernel; "
        "path, scope = pathlib.Path(sys.argv[1]), {'__name__': 'math'}; "
        "exec(compile(path.read_bytes(), path, 'exec'), scope); kernel(scope['scaled'])(7)"
    )
    settings = kernel_cache.shipping_settings("x86-64-v2", tmp_path / "program")
    subprocess.run([sys.executable, "-c", program, source], env=os.environ | settings, check=True)
    monkeypatch.setattr(kernel_cache, "SHIPPED", tmp_path / "program" / "kernels")
    assert is_cached(source)
    assert not cache.exists()
    monkeypatch.setattr(kernel_cache, "get_host_cpu_features", lambda: {"sse2": True})
    assert not is_cached(source)
