"""The advice in a refusal or a note works when it is followed."""

import pytest

from taktplan.files import ReadOptions, read_project
from taktplan.model import InputError, limits


@pytest.mark.parametrize("content", [b"", b"\r\n", bytes(4096)], ids=["empty", "blank", "zeros"])
def test_an_empty_project_points_to_its_backup_if_there_is_one(tmp_path, content):
    path = tmp_path / "hall.takt"
    path.write_bytes(content)
    with pytest.raises(InputError, match=r"project is empty or damaged\. Restore"):
        read_project(path)
    (tmp_path / "hall.takt.bak").write_text("{}")
    with pytest.raises(InputError, match=r'Open "hall\.takt\.bak"'):
        read_project(path)


def test_the_note_on_a_guessed_code_page_offers_any_other(tmp_path):
    path = tmp_path / "parts.csv"
    rows = ["part,machine,time", "Вал,Пила,2"]
    path.write_bytes("\n".join(rows).encode("windows-1251"))
    notes = []
    read_project(path, tell=notes.append)
    assert any("windows-1251" in note for note in notes)
    assert read_project(path, ReadOptions(encoding="windows-1251")).plan.routes[0].name == "Вал"


@pytest.mark.parametrize("other", ["Aisle A", "aisle-a", "Aisle_A."])
def test_names_that_nearly_equal_each_other_get_a_warning(read, notes, other):
    plan = read(f"route,resource,time\nA,AisleA,1\nB,{other},2\nB,Aisle B,2")
    assert plan.resource_names == ("AisleA", other, "Aisle B")
    (note,) = notes
    assert f'row 3: warning: "{other}" and "AisleA" are read as two names.' in note


@pytest.mark.parametrize(
    ("quantities", "place"),
    [((1, limits.ROUTES + 1), "row 3"), ((limits.ROUTES, 2), "row 2"), ((1, 0), None)],
)
def test_too_many_lots_may_be_pieces(refusal, quantities, place):
    message = refusal("route,resource,time,quantity\nA,x,1,{}\nB,x,1,{}".format(*quantities))
    assert ("For many pieces" in message) == bool(place)
    assert message.startswith(f"routes.csv, {place or 'row 3'}, column D")
