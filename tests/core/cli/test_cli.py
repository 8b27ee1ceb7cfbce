"""The command line as its users meet it: output, exit codes and files."""

import json
import re
import shutil
import signal
import sys

import pytest

from taktplan.cli import main, solve_command
from taktplan.solve import solve
from tests.plans import EXAMPLES

ORDER = "10,2,8,6;4,11,3,9;7,1,12,5"
BENCHMARK = "# two jobs\n2 2\n0 3 1 2\n1 4 0 1\n"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Runs a command line among copies of the examples: exit code, output and errors."""
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)

    def run(line):
        try:
            code = main(line.split())
        except SystemExit as leaving:
            code = leaving.code
        out, err = capsys.readouterr()
        return code, json.loads(out) if out and "--json" in line else out, err

    return run


def test_loops_in_the_contracts_format(run):
    code, result, _ = run("solve three-trains.csv --goal no-wait --json")
    assert code == 0
    expected = {"kind": "loops", "goal": "no-wait", "status": "optimal", "cycle_time": "36"}
    assert result.items() >= (expected | {"time_change": "0", "margin": "0"}).items()
    assert [route["cycle_time"] for route in result["routes"]] == ["9", "6", "12"]


def test_a_shop_in_the_contracts_format(run):
    code, result, _ = run("solve four-jobs.csv --goal batch-cycle --json")
    assert code == 0
    expected = {"kind": "shop", "status": "optimal", "cycle_time": "266", "lower_bound": "266"}
    assert result.items() >= expected.items()
    assert result["pallets"] == sum(route["pallets"] for route in result["routes"])
    assert result["routes"][0]["steps"][0].items() >= {"resource": "M3", "time": "59"}.items()
    assert (
        result["findings"][0].items()
        >= {"code": "bottleneck", "routes": [], "resources": ["M3"]}.items()
    )


def test_output_and_load(run):
    _, result, _ = run("solve three-parts.csv --goal fewest-pallets --unit min --json")
    assert result["output_per_hour"] == {"p1": "30/7", "p2": "30/7", "p3": "30/7"}
    assert {"name": "m1", "load": "12", "utilisation": "6/7"} in result["machines"]
    _, text, _ = run("solve three-parts.csv --goal fewest-pallets --unit min")
    assert text.startswith("Repeats every 14 min with 6 pallets. Fewer pallets cannot do it.\n")
    assert "Pieces an hour: p1 ~4.29" in text


@pytest.mark.parametrize("line", ["head-on.csv --goal no-wait", "three-parts.csv --pallets 2"])
def test_no_schedule_is_exit_1(run, line):
    code, result, _ = run(f"solve {line} --json")
    assert (code, result["status"], result["routes"]) == (1, "infeasible", [])


def test_a_benchmark_file_is_a_batch_whatever_its_name(run, tmp_path):
    (tmp_path / "jobs.csv").write_text(BENCHMARK)
    _, result, _ = run("solve jobs.csv --json")
    assert (result["goal"], result["cycle_time"]) == ("batch-cycle", "6")
    assert [route["name"] for route in result["routes"]] == ["J1", "J2"]
    _, result, _ = run("solve jobs.csv --method two-phase --move-limit 100 --json")
    assert result["makespan"] == "6"


def test_a_project_remembers_its_goal_and_its_schedule_is_checked(run, tmp_path):
    assert run("solve three-parts.csv --pallets 5 -o plan.takt")[0] == 0
    code, result, _ = run("check plan.takt --json")
    assert (code, result["status"], result["cycle_time"]) == (0, "feasible", "16")
    assert run("solve plan.takt --json")[1]["cycle_time"] == "16"
    assert run("solve plan.takt --goal fewest-pallets --json")[1]["cycle_time"] == "14"

    project = json.loads((tmp_path / "plan.takt").read_text("utf-8"))
    project["schedules"][0]["routes"][0]["steps"][1]["start"] = "0"
    (tmp_path / "plan.takt").write_text(json.dumps(project))
    code, result, _ = run("check plan.takt --json")
    assert (code, result["status"], result["routes"]) == (1, "infeasible", [])
    assert "broken-order" in [finding["code"] for finding in result["findings"]]


def test_check_an_order(run):
    code, result, _ = run(f"check four-jobs.csv --order {ORDER} --times typical --json")
    assert (code, result["status"], result["cycle_time"]) == (0, "feasible", "545/2")


def test_check_starts(run):
    assert run("check three-trains.csv --starts 1,0,0")[0] == 0
    code, text, _ = run("check aisle.csv --starts 0,0")
    assert code == 1
    assert "A and B meet head-on between X and Y at 2." in text


def test_tradeoff(run):
    _, curve, _ = run("tradeoff three-parts.csv --json")
    points = [
        (p["pallets"], p["cycle_time"], p["status"], len(p["routes"])) for p in curve["points"]
    ]
    assert points == [(3, "22", "optimal", 3), (5, "16", "optimal", 3), (6, "14", "optimal", 3)]
    assert run("tradeoff three-parts.csv")[1].splitlines()[2].split() == [
        "5",
        "16",
        "optimal",
        "16",
    ]


def test_risk(run):
    _, found, _ = run(f"risk four-jobs.csv --order {ORDER} --samples 50 --json")
    assert (found["samples"], found["cycle_time"]) == (50, "272")
    assert found["routes"][0]["steps"][0]["critical"] > 0.5
    run("solve three-parts.csv --pallets 5 -o plan.takt")
    assert run("risk plan.takt --samples 5")[1].startswith(
        "Planned at 16. Of 5 samples, half keep 16"
    )


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve nothing.csv --goal no-wait", "nothing.csv"),
        ("solve aisle.csv", "aisle.csv: a route table does not say what to look for"),
        ("solve aisle.csv --goal fastest", "invalid choice"),
        ("solve aisle.csv --goal no-wait --pallets 3", "--pallets goes with --goal pallet-cycle"),
        ("solve aisle.csv --goal no-wait --time-limit 0", "time limit must be more than 0"),
        ("solve aisle.csv --goal no-wait --method two-phase", "batch-cycle only"),
        ("solve aisle.csv --goal pallet-cycle", "needs a number of pallets"),
        ("solve aisle.csv --cycle-time soon", '--cycle-time: .*"soon"'),
        ("solve aisle.csv --goal no-wait -o nowhere/plan.takt", "nowhere"),
        ("check aisle.csv", "no saved schedule"),
        ("check aisle.csv --starts 0", "2"),
        ("check four-jobs.csv --order 1,x", '"x" is not a step'),
        ("risk four-jobs.csv --goal no-wait", "about a shop"),
        ("risk four-jobs.csv --samples 0", "samples must be 1 or more"),
    ],
)
def test_bad_input_is_exit_2(run, line, message):
    code, out, err = run(line)
    assert (code, out) == (2, "")
    assert re.search(message, err)


def test_a_bad_cell_is_named_and_nothing_is_overwritten(run, tmp_path):
    run("solve aisle.csv --goal no-wait -o plan.takt")
    (tmp_path / "bad.csv").write_text("route,resource,time\nA,X,1\nA,Y,-2\n")
    before = {path.name: path.read_bytes() for path in tmp_path.iterdir()}
    assert run("solve bad.csv --goal no-wait -o plan.takt")[2].startswith("bad.csv, row 3")
    assert run("solve aisle.csv --goal no-wait -o aisle.csv")[0] == 2
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_ctrl_c_returns_the_best_so_far(run, monkeypatch):
    def interrupted(*arguments, **named):
        signal.raise_signal(signal.SIGINT)
        return solve(*arguments, **named)

    monkeypatch.setattr(solve_command, "solve", interrupted)
    code, result, _ = run("solve three-parts.csv --goal batch-cycle --json")
    assert (code, result["status"]) == (0, "feasible")


def test_a_terminal_gets_a_progress_bar(run, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "] 0." in run("solve three-parts.csv --goal batch-cycle")[2]


def test_a_fault_of_our_own_is_no_traceback(run, monkeypatch):
    monkeypatch.setattr(solve_command, "solve", lambda *_, **__: 1 / 0)
    code, _, err = run("solve aisle.csv --goal no-wait")
    assert (code, "Traceback" in err, "ZeroDivisionError" in err) == (3, False, True)
