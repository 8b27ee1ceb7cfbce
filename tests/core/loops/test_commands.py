"""`count`, `list`, `structure` and `delay` on the command line."""

import json

import pytest

from taktplan.cli import main
from tests.plans import EXAMPLES


@pytest.fixture
def run(capsys):
    def command(line):
        name, example, *rest = line.split()
        code = main([name, str(EXAMPLES / f"{example}.csv"), *rest])
        return code, *capsys.readouterr()

    return command


def test_count(run):
    code, out, _ = run("count seven-processes --json")
    assert code == 0
    assert json.loads(out) == {"states": "2592", "schedules": "36", "types": "12", "period": "72"}
    assert "2,592" in run("count seven-processes")[1]


def test_list_pages(run):
    everything = run("list aisle")[1].splitlines()
    assert len({tuple(json.loads(line)) for line in everything}) == 30
    assert run("list aisle --skip 7 --limit 3")[1].splitlines() == everything[7:10]
    assert len(run("list aisle --of types")[1].splitlines()) == 3


def test_list_of_times_begins_with_the_cheapest(run):
    code, out, err = run("list four-processes-ranges --of times --limit 1")
    assert (code, err, json.loads(out)["times"][0]) == (0, "", ["1", "17"])


def test_an_empty_list_exits_with_one(run):
    code, out, err = run("list head-on")
    assert (code, out) == (1, "")
    assert "no timetable" in err


def test_structure(run):
    assert "B may start 1 to 6 after A, and again every 10" in run("structure aisle")[1]
    circuits = json.loads(run("structure aisle --json")[1])["circuits"]
    assert circuits == [{"resources": ["X", "Y"], "routes": ["A", "B"]}]


def test_delay(run):
    answer = json.loads(run("delay aisle --starts 0,5 --route A --by 5 --json")[1])
    assert (answer["ending"], answer["ended"], answer["next_safe_start"]) == ("deadlock", "17", "9")
    assert "Nobody has to wait" in run("delay aisle --route A --by 0")[1]
    assert run("delay head-on --route A --by 1")[0] == 1


def test_a_repair_is_data_in_json(run):
    code, out, _ = run("solve four-processes-clash --goal no-wait --json")
    (change,) = json.loads(out)["findings"][0]["repair"]["changes"]
    assert (code, change["change"], change["step"], change["time"]) == (1, "lengthen", 2, "17")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("list aisle --limit -1", "--limit must be 0 or more"),
        ("check aisle --starts 1", "number of starts is 1"),
        ("delay aisle --route A --by soon", "--by"),
        ("delay aisle --route C --by 1", 'no route "C"'),
    ],
)
def test_a_bad_option_exits_with_two(run, line, message):
    code, _, err = run(line)
    assert code == 2
    assert message in err
