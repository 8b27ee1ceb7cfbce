"""Job shop benchmarks in the OR-Library's format.

A line gives the numbers of jobs and machines. A line for each job follows, with a machine and a
time for each step.
"""

import io
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from taktplan.model import InputError, Plan, Route, Step, limits
from taktplan.model.times import exact

_SIZE = re.compile(r"\d{1,9}\s+\d{1,9}(\s+\d{1,9}([.,]\d+)?)?")
_NUMBERS = re.compile(r"\d[\d\s.]*")
# The library's own files describe each instance in a few lines without a comment sign.
_MOST_TITLE_LINES = 10


class _Line(NamedTuple):
    number: int
    text: str


def is_benchmark(text: str) -> bool:
    """Whether the text begins with the size of a job shop, and is not a table of numbers."""
    lines = _lines(text)
    for line in islice(lines, _MOST_TITLE_LINES):
        if size := _SIZE.fullmatch(line.text):
            return not size[1] or len(next(lines, line).text.split(maxsplit=3)) > 3
        if _NUMBERS.fullmatch(line.text):
            return False
        if line.text.count("\t") >= 2 or line.text.count(";") >= 2:
            return False
    return False


def parse_benchmark(text: str, path: Path, name: str) -> Plan:
    """The plan in a text that `is_benchmark`. Jobs become J1... and machines M plus a number."""
    lines = _lines(text)
    size = next(line for line in lines if _SIZE.fullmatch(line.text))
    job_count, machines = map(int, size.text.split()[:2])
    if not 0 < job_count <= limits.ROUTES or not 0 < machines <= limits.SHOP_MACHINES:
        raise InputError(
            f"{path}, line {size.number}: there must be 1 to {limits.ROUTES:,} jobs and 1 to "
            f"{limits.SHOP_MACHINES} machines, not {job_count:,} and {machines:,}."
        )
    jobs = list(islice(lines, job_count + 1))
    _require_size(jobs, path)
    if len(size.text.split()) > 2 or _is_flexible(jobs, machines):
        raise InputError(
            f"{path}: this is a flexible job shop, where a step has a choice of machines. "
            "Taktplan needs one machine for each step: write the routes as a table."
        )
    if len(jobs) != job_count:
        raise InputError(
            f"{path}, line {size.number}: {job_count} jobs are announced, but "
            f"{len(jobs) if len(jobs) < job_count else 'more'} lines follow. Give each job a line."
        )
    return Plan(tuple(_job(n, line, machines, path) for n, line in enumerate(jobs, 1)), name=name)


def _lines(text: str) -> Iterator[_Line]:
    for number, line in enumerate(io.StringIO(text, newline=None), 1):
        if content := line.partition("#")[0].strip().strip("+\x1a"):
            yield _Line(number, content)


def _require_size(jobs: list[_Line], path: Path) -> None:
    left = 2 * limits.STEPS
    for line in jobs:
        left -= len(line.text.split(maxsplit=left))
        if left < 0:
            raise InputError(f"{path}: the plan has more than the limit of {limits.STEPS:,} steps.")


def _is_flexible(jobs: list[_Line], machines: int) -> bool:
    """Whether every line counts its steps, and each step its machines.

    A plain job shop can do so only by accident, and then visits every machine once in each job.
    """
    rows = [line.text.split() for line in jobs]
    plain = all(len(row) == 2 * machines == 2 * len(set(row[::2])) for row in rows)
    return bool(rows) and not plain and all(map(_counts_choices, rows))


def _counts_choices(row: list[str]) -> bool:
    if not all(word.isdecimal() and len(word) < 10 for word in row):
        return False
    position, steps = 1, 0
    while position < len(row) and (choices := int(row[position])):
        position, steps = position + 1 + 2 * choices, steps + 1
    return position == len(row) and steps == int(row[0])


def _job(number: int, line: _Line, machines: int, path: Path) -> Route:
    words = line.text.split()
    try:
        if len(words) % 2:
            raise InputError(f"a job needs pairs of machine and time, not {len(words)} numbers.")
        pairs = zip(words[::2], words[1::2], strict=True)
        return Route(f"J{number}", tuple(Step(_machine(m, machines), exact(t)) for m, t in pairs))
    except InputError as error:
        raise InputError(f"{path}, line {line.number}: {error}") from None


def _machine(word: str, machines: int) -> str:
    if not (word.isdecimal() and len(word) < 10 and int(word) <= machines):
        raise InputError(f'"{word[:20]}" is not the number of one of the {machines} machines.')
    return f"M{int(word)}"
