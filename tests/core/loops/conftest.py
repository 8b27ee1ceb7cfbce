import pytest

from taktplan.loops.search import backtracking


@pytest.fixture(autouse=True)
def _cp_sat_for_tiny_systems_too(request, monkeypatch):
    """Brute force manages only tiny plans, which CP-SAT would otherwise never be given."""
    if request.path.name != "test_backtracking.py":
        monkeypatch.setattr(backtracking, "MOST_STEPS", 0)
