"""Any file in, project out."""

import csv
from collections import defaultdict
from os import PathLike
from pathlib import Path

from taktplan.files import disk
from taktplan.files.or_library import is_benchmark, parse_benchmark
from taktplan.files.project_file import is_project, parse_project
from taktplan.files.text import decode
from taktplan.model import Goal, InputError, Options, Plan, Project, Route, Step
from taktplan.model.times import exact


def read_project(path: str | PathLike[str]) -> Project:
    """Read a project, a route table or an OR-Library file, told apart by content."""
    path = Path(path)
    text = decode(disk.read_bytes(path)).text
    if is_project(text):
        return parse_project(text, path, path.stem)
    if is_benchmark(text):
        return Project(parse_benchmark(text, path, path.stem), Options(Goal.BATCH_CYCLE))
    routes = defaultdict(list)
    for number, row in enumerate(csv.DictReader(text.splitlines(), restval=""), 2):
        try:
            low, high = (exact(row[end]) if row.get(end) else None for end in ("min", "max"))
            step = Step(row["resource"], exact(row["time"]), min=low, max=high)
            routes[row["route"]].append(step)
        except KeyError as error:
            raise InputError(f"{path}, row 1: there is no column {error}.") from None
        except InputError as error:
            raise InputError(f"{path}, row {number}: {error}") from None
    return Project(Plan(tuple(Route(n, tuple(s)) for n, s in routes.items()), name=path.stem))
