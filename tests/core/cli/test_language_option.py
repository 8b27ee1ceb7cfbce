"""`--language` changes what people read, and nothing that programs read."""

import argparse
import json
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from taktplan import language
from taktplan.cli import _parser, main, solve_command
from taktplan.cli.terminal import progress_bar
from taktplan.language import speaking, spoken
from taktplan.model import Progress
from tests.core.masked_language import mask_translations, unmasked

TABLES = {
    "AISLE": "route,resource,time\nA,X,1.5\nA,P,8.5\nB,X,2\nB,Q,8\nC,R,5",
    "CLASH": "route,resource,time\nA,X,4\nA,P,26\nB,X,5\nB,Q,53",
    "SHOP": "route,resource,time (s),max\nA,X,3,4\nA,Y,2,3\nB,Y,4,5\nB,X,1,2",
    "CELL": "route,resource,time (s),set-up,load,operator,demand\n"
    "A,X,30,5,2,O,10\nA,Y,20,,2,O,\nB,X,40,5,2,O,10",
}
CODES = {"s", "h", "optimal", "feasible", "any", "states", "schedules", "types", "csv", "takt"}
QUICK = "--threads 1 --time-limit 1"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    mask_translations(monkeypatch)
    monkeypatch.chdir(tmp_path)
    for name, table in TABLES.items():
        Path(f"{name}.csv").write_text(table)

    def run(line):
        return main(line.split()), *capsys.readouterr()

    return run


def test_every_command_takes_a_language():
    (commands,) = (a for a in _parser()._actions if isinstance(a, argparse._SubParsersAction))
    assert all("--language {en,de,pl}" in p.format_help() for p in commands.choices.values())


@pytest.mark.parametrize(
    ("line", "code"),
    [
        ("solve AISLE.csv --goal no-wait", 0),
        ("solve CLASH.csv --goal no-wait", 1),
        ("check AISLE.csv --starts 0,0,0", 1),
        ("count AISLE.csv", 0),
        ("structure AISLE.csv", 0),
        ("structure CLASH.csv", 0),
        ("delay AISLE.csv --route A --by 1 --starts 0,2,0", 0),
        (f"tradeoff AISLE.csv --of margin {QUICK}", 0),
        ("check SHOP.csv --order 1,4;3,2", 0),
        (f"tradeoff SHOP.csv {QUICK}", 0),
        ("risk SHOP.csv --order 1,4;3,2 --samples 5", 0),
        (f"solve CELL.csv --working-time 1000 --period day --shared-pallets {QUICK}", 0),
        (f"solve CELL.csv --working-time 100 {QUICK}", 1),
        ("convert SHOP.csv OUT.takt", 0),
    ],
)
def test_no_english_is_left_in_an_answer(run, line, code):
    found, out, _ = run(f"{line} --language de")
    assert found == code
    assert "§" in out
    assert unmasked(out) <= CODES


@pytest.mark.parametrize(
    "line",
    [
        "solve SHOP.csv",
        "solve SHOP.csv --pallets 0",
        "solve SHOP.csv --goal pallet-cycle",
        "solve AISLE.csv --goal no-wait --time-step 1",
        "check SHOP.csv --order 1,4;3",
        "release SHOP.csv",
    ],
)
def test_no_english_is_left_in_an_error(run, line):
    code, _, error = run(f"{line} --language pl")
    assert code == 2
    assert "§" in error
    assert unmasked(error.splitlines()[-1]) <= CODES


def test_progress_is_translated(run, capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    with speaking("de"), progress_bar(10, quiet=False) as draw:
        draw(Progress(1.5, None))
    assert "] 1,5 s  §§§§" in capsys.readouterr().err


def test_json_changes_only_in_its_sentences(run):
    def answer(code):
        data = json.loads(run(f"check AISLE.csv --starts 0,2,0 --json --language {code}")[1])
        del data["seconds"]
        return data, [data.pop("verdict"), *(each.pop("message") for each in data["findings"])]

    (english, _), (german, sentences) = answer("en"), answer("de")
    assert german == english
    assert "0,5" in sentences[0]
    assert not unmasked(" ".join(sentences))


def test_an_export_is_the_same_in_every_language(run):
    assert run(f"solve CELL.csv --working-time 1000 --cycles 3 {QUICK} -o CELL.takt")[0] == 0
    for code in "en", "de":
        Path(code).mkdir()
        assert run(f"convert CELL.takt {code}/OUT.csv --language {code}")[0] == 0
    english, german = (
        {p.name: p.read_text("utf-8") for p in Path(c).iterdir()} for c in ("en", "de")
    )
    assert "O (load)" in "".join(english.values()) or "in cycle" in "".join(english.values())
    assert german == english


def test_the_language_may_also_come_before_the_command(run):
    assert run("--language de count AISLE.csv") == run("count AISLE.csv --language de")


def test_a_caller_neither_lends_nor_loses_its_language(run, monkeypatch):
    english = run("count AISLE.csv")
    monkeypatch.setattr(language, "_usual", "pl")
    monkeypatch.setenv("LANGUAGE", "de")
    with speaking("de"):
        assert run("count AISLE.csv") == english
        assert run("solve SHOP.csv --language en")[0] == 2
        assert spoken() == "de"
    assert spoken() == "pl"


def test_the_solvers_threads_speak_it_too(run, monkeypatch):
    heard = []
    with ThreadPoolExecutor(1) as pool:
        monkeypatch.setattr(
            solve_command, "prepare", lambda: heard.append(pool.submit(spoken).result())
        )
        run("prepare --language pl")
    assert heard == ["pl"]
