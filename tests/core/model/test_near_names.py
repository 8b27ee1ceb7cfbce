"""Names that are probably one name mistyped."""

import pytest

from taktplan.model.editing.near_names import names_by_use, near_names
from tests.plans import plan_of


@pytest.mark.parametrize(
    "pair",
    [
        ("Aisle A", "AisleA"),
        ("Aisle A", "aisle-a"),
        ("Saw 1", "Saw_1."),
        ("M1", "M 01"),
        ("Bay 1.2", "Bay 1-2"),
        ("Straße", "STRASSE"),
        ("Crossing", "Crosing"),
        ("Lathe 2", "Lahte2"),
    ],
)
def test_a_later_name_is_near_an_earlier_one(pair):
    for known, typed in pair, pair[::-1]:
        assert near_names((known, "Depot", typed)) == ((typed, known),)


@pytest.mark.parametrize(
    "pair",
    [
        ("Aisle A", "Aisle B"),
        ("AisleA", "AisleB"),
        ("Aisle A", "Aisle AA"),
        ("AisleAB", "AisleBA"),
        ("Aisle", "AisleA"),
        ("M1", "M2"),
        ("M1", "M10"),
        ("M1", "M11"),
        ("M101", "M11"),
        ("Lathe 12", "Lathe 21"),
        ("Bay 1.1", "Bay 11"),
        ("Bay 1 - 1", "Bay 11"),
        ("Drill 1.05", "Drill 1.5"),
        ("Line II", "Line III"),
        ("Mill", "Drill"),
        ("Loading", "Unloading"),
        ("Former", "Foamer"),
        ("Carol", "Carlo"),
    ],
)
def test_names_that_are_meant_to_differ_are_left_alone(pair):
    assert near_names(pair) == near_names(pair[::-1]) == ()


def test_the_most_used_name_comes_first():
    plan = plan_of(Red=[("AisleA", 1), ("Aisle A", 1)], Blue=[("Aisle A", 1)])
    assert names_by_use(plan) == ["Aisle A", "AisleA"]
