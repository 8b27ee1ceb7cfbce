"""Install a wheel of this checkout, and its last commit by git URL, each into a new environment.

Both must then solve, save, check and export outside the checkout.
"""

import json
import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

from product import PINS, ROOT
from trials import conclude, require

_TRAINS = "route,resource,time\nA,Aisle,25\nA,Depot 1,95\nB,Aisle,30\nB,Depot 2,150\n"
_PIP = (sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check")


def main() -> None:
    """Try both ways."""
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        subprocess.run([*_PIP, "wheel", "--no-deps", "--wheel-dir", work, ROOT], check=True)
        _try("The wheel", str(next(work.glob("*.whl"))), work / "wheel")
        _try("The git URL", f"git+{ROOT.as_uri()}", work / "git")


def _try(title: str, source: str, folder: Path) -> None:
    venv.create(folder / "environment", symlinks=os.name != "nt")
    programs = folder / "environment" / ("Scripts" if os.name == "nt" else "bin")
    install = ["--python", str(programs.parent), "install", "--no-compile", "-c", str(PINS), source]
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    subprocess.run([*_PIP, *install], env=environment, check=True)
    (folder / "trains.csv").write_text(_TRAINS, "utf-8")

    def run(program: str, arguments: str) -> str:
        command = [str(programs / program), *arguments.split()]
        ended = subprocess.run(command, cwd=folder, env=environment, capture_output=True)
        said = (ended.stdout + ended.stderr).decode("utf-8", "replace")
        require(ended.returncode == 0, f"{title} runs {program} {arguments}", said)
        return ended.stdout.decode("utf-8", "replace")

    answer = json.loads(run("taktplan", "solve trains.csv --goal no-wait --json -o trains.takt"))
    require(answer["cycle_time"] == "360", f"{title} finds the timetable", answer)
    run("taktplan", "check trains.takt")
    run("taktplan-desktop", "trains.takt --export trains.pdf")
    run("taktplan", "self-test")


if __name__ == "__main__":
    conclude(main)
