"""Compiled kernels are found by their sources alone."""

import sys

from taktplan.engine.compiled import kernel


def test_another_folder_and_another_program_compile_nothing(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(sys, "frozen", True, raising=False)

    def hits(folder, factor):
        source = tmp_path / folder / "kernels.py"
        source.parent.mkdir()
        source.write_text(f"def scaled(number):\n    return {factor} * number\n", "utf-8")
        monkeypatch.setattr(sys, "executable", str(source.with_name(folder)))
        scope = {"__name__": "math"}
        exec(compile(source.read_bytes(), source, "exec"), scope)
        scaled = kernel(scope["scaled"])
        assert scaled(7) == 7 * factor
        return sum(scaled.stats.cache_hits.values())

    assert [hits("first", 2), hits("moved", 2), hits("upgraded", 3)] == [0, 1, 0]
