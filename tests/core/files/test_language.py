"""Whatever is said about a file goes through the catalogue."""

import gettext
import re
from dataclasses import replace

import pytest

from taktplan import language
from taktplan.files import (
    ReadOptions,
    export_plan,
    import_changeovers,
    import_walks,
    read_project,
    save_project,
)
from taktplan.files.as_loops import as_loops
from taktplan.files.exporting import save_template
from taktplan.files.sheets.sheet import in_sentence
from taktplan.files.tables.columns import Column
from taktplan.model import Changeover, InputError, Project
from tests.core.files.samples import xlsx
from tests.plans import plan_of

# A text is replaced by a sign and its values, so any word that is left never met the catalogue.
SIGN = "§"
TOP = "route,resource,time"
ROUTES = [TOP.split(","), ["A", "x", 1], ["B", "y", 2]]
PROJECT = '{"format": "taktplan", "version": 1, "plan": %s}'
# What is typed is the same in every language.
TYPED = """column sheet unit decimal point comma encoding no changeovers walks hidden struck rows
    windows utf machines str int array object"""

TABLES = [
    "",
    "<html>",
    f'{TOP}\nA,"x,1',
    f"{TOP}\nA,x,1\0",
    "," * 1001 + "x",
    TOP,
    "route,zz,qq\nA,x,1",
    "A,x,1\nB,x,2",
    f"{TOP},time\nA,x,1,2",
    f"{TOP}\n,x,1\nA,,1\nA,x,\nA,x,zz\nA,x,-1\nA,x,#N/A\nA,x,1,5",
    f"{TOP}\n" + "A,x,zz\n" * 12,
    "route\tresource\ttime\nA\tx\t1,250",
    f"{TOP}\nA,x,1 s\nA,y,2",
    f"{TOP},unit\nA,x,1,s\nA,y,2,zz",
    f"Zz\n{TOP},qq\nA,Saw 1,1:30,z\n,Saw1,0,z\nB,saw 1,2:00:00,z\nA,ditto,3.333333333,z\nTotal,,9",
    f"{TOP},min,max\nA,x,5,6,7\nA,y,5,1,2",
    f"{TOP},quantity\nA,x,1,2\nA,y,1,3\nB,x,1,1.5\nC,x,1,9999999",
    f"{TOP},step\nA,x,1,1\nA,x,1,1\nA,y,1,zz\nB,x,1,1",
    f"{TOP},step,quantity\nA,x,1,1.9,2\nA,y,1,1.9\nA,z,1,1.11",
    f"{TOP},other machines\nA,x,1,y\nA,x/y,1",
    f"{TOP},other machines\nA,x,1,y: 2 (",
    f"{TOP},setup,places,lot size,home,capacity,load,carrier\nA,x,1,2,2,zz,zz,3,4,Jo",
    f"{TOP},operator,setter,zz time\nA,x,1,Jo/Al,x,3",
    f"{TOP},transport,carrier\nA,x,1,2,Jo",
    f"{TOP},setup [min],demand\nA,x,1,2,0",
    f"{TOP},base quantity\nA,x,1,0\nB,x,1,1",
    f"Working time,8 h x 2 h\n{TOP}\nA,x,1 s",
    f"Working time,5 x 8 h\nShifts,2\n{TOP}\nA,x,1 s",
    "part,Step 1,Step 2\nA,x (1),zz\nB,x (1),y (2)",
    "part,Saw,Drill\nHub,2,3\nPin,1,zz",
    "part,machine 1,time 1,machine 2,time 2\nA,x,1,y,zz",
    f"{TOP}\nWałek,x,1".encode("windows-1250"),
    "2 2\n0 1 1 2",
    "1 2\n0 1 7 2",
    "1 2 1\n2 1 1 5\n9 1 2",
    "instance a\n1 1\n0 1\ninstance b\n1 1\n0 1",
    "2 2\nTimes\n1 2",
    "{",
    '{"format": zz}',
    '{"format": "taktplan", "version": 99}',
    PROJECT % "3",
    PROJECT % '{"routes": [{"name": "A", "steps": [{"resource": "x", "time": "-1"}]}]}',
    b"PK\x03\x04zz",
    xlsx(Aa=ROUTES, Bb=ROUTES),
    xlsx(Routes=ROUTES, Changeovers=[["zz"]], Demand=[["part", "demand"], ["A", 0], ["Q", 1]]),
    xlsx(Routes=ROUTES, Changeovers=[["from", "to", "time"], ["A", "B", 1], ["A", "B", 2]]),
]
FROM_TO = [
    "zz",
    "from,to,time\n{0},{1},1\n{0},{1},2\n{0},,1\n{0},Q,1\n{1},{0},\n{0},{0},3",
    "{0},{1},1",
    "from,to,time,zz\n{0},{1},1 s,z",
    "to / from,{0},{1}\n{0},,1\n{1},2,\n\nZz qq",
]


class Wordless(gettext.NullTranslations):
    def gettext(self, message):
        return SIGN + " ".join(re.findall(r"\{[^}]*\}", message)) + SIGN

    def ngettext(self, one, many, count):
        return self.gettext(many)

    def pgettext(self, context, message):
        return self.gettext(message)


@pytest.fixture
def leaks(monkeypatch, tmp_path):
    """The words in what a piece of work says, but for those of its input."""
    monkeypatch.setattr(language, "_catalogue", lambda code: Wordless())
    monkeypatch.chdir(tmp_path)

    def leaks(work, given=""):
        said = []
        try:
            work(said.append)
        except InputError as error:
            said.append(str(error))
        assert said
        assert all(SIGN in each for each in said), said
        known = words(f"{given} {TYPED} {' '.join(Column)} csv takt")
        return words(" ".join(said)) - known

    return leaks


def words(text):
    return set(re.findall(r"[^\W\d_]{3,}", text.lower()))


@pytest.mark.parametrize("content", TABLES, ids=range(len(TABLES)))
def test_what_is_said_of_a_table_is_translated(leaks, tmp_path, content):
    is_text = isinstance(content, str)
    (tmp_path / "f.csv").write_bytes(content.encode() if is_text else content)
    # Packed or encoded, these words cannot be seen in the content.
    given = content if is_text else "Routes Wałek Wa³ek"
    assert not leaks(lambda tell: read_project("f.csv", tell=tell), given)


@pytest.mark.parametrize("content", FROM_TO, ids=range(len(FROM_TO)))
@pytest.mark.parametrize(("add", "ends"), [(import_changeovers, "AB"), (import_walks, "xy")])
def test_what_is_said_of_changeovers_and_walks_is_translated(leaks, tmp_path, add, ends, content):
    (tmp_path / "f.csv").write_text(content.format(*ends))
    plan = plan_of(A=[("x", 1)], B=[("y", 2)])
    assert not leaks(lambda tell: add(plan, "f.csv", tell=tell))


PLAN = plan_of(A=[("x", 1)])


@pytest.mark.parametrize(
    "work",
    [
        lambda tell: read_project("f.csv"),
        lambda tell: read_project("."),
        lambda tell: ReadOptions(time_step=0),
        lambda tell: save_project(Project(PLAN), "a/f.takt"),
        lambda tell: export_plan(PLAN, "f.z"),
        lambda tell: export_plan(plan_of(A=[("x", 1), ("X", 1)]), "f.csv"),
        lambda tell: as_loops(plan_of(A=[("x", 0), ("y", 0), ("z", 1)]), tell),
    ],
)
def test_what_is_said_of_the_disk_and_of_an_export_is_translated(leaks, work):
    assert not leaks(work)


def test_every_column_has_a_name_to_translate():
    assert [column.spoken_name for column in Column] == [column.words for column in Column]


def test_an_export_is_the_same_in_every_language(tmp_path, monkeypatch):
    plan = plan_of(A=[("x", "1.5")], B=[("x", 2)])
    plan = replace(plan, changeovers=(Changeover("A", "B", 3),), working_time=1200)
    english = [path.read_bytes() for path in export_plan(plan, tmp_path / "f.csv")]
    monkeypatch.setattr(language, "_catalogue", lambda code: Wordless())
    with language.speaking("de"):
        assert [path.read_bytes() for path in export_plan(plan, tmp_path / "f.csv")] == english


@pytest.mark.parametrize("code", language.LANGUAGES)
def test_the_template_opens_whatever_its_language(tmp_path, code):
    with language.speaking(code):
        save_template(tmp_path / "f.xlsx")
    plan = read_project(tmp_path / "f.xlsx").plan
    assert [sum(step.time for step in route.steps) for route in plan.routes] == [120, 240]
    assert (len(plan.resource_names), plan.working_time) == (5, None)


@pytest.mark.parametrize(
    ("code", "alone", "after_a_colon"),
    [("de", "Zeit fehlt.", "Zeit fehlt."), ("pl", "Brak czasu.", "brak czasu.")],
)
def test_a_sentence_after_a_colon_begins_as_its_language_wants(code, alone, after_a_colon):
    with language.speaking(code):
        assert in_sentence(InputError(alone)) == after_a_colon
