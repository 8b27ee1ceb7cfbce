"""Job shop benchmarks, in the OR-Library's format or in that of flexible job shops.

A line gives the numbers of jobs and machines. In the OR-Library's format a line for each job
follows, with a machine and a time for each step.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

from taktplan.files.benchmarks.flexible_shop import counts_choices, flexible_jobs
from taktplan.files.benchmarks.instances import is_taillard, taillard_jobs
from taktplan.files.benchmarks.lines import Line, in_line, lines_of, machine_name
from taktplan.language import template, tr, tr_count
from taktplan.model import InputError, Plan, Route, Step, limits
from taktplan.model.times import exact

_SIZE = re.compile(r"\d{1,9}\s+\d{1,9}(\s+\d{1,9}([.,]\d+)?)?")
_NUMBERS = re.compile(r"\d[\d\s.]*")
# The library's own files describe each instance in a few lines without a comment sign.
_MOST_TITLE_LINES = 10


def is_benchmark(text: str) -> bool:
    """Whether the text begins with the size of a job shop, and is not a table of numbers."""
    if is_taillard(text):
        return True
    lines = lines_of(text)
    for line in islice(lines, _MOST_TITLE_LINES):
        if size := _SIZE.fullmatch(line.text):
            if not size[1] or len(next(lines, line).text.split(maxsplit=3)) > 3:
                return True
            return _is_narrowly_wrapped(text)
        if _NUMBERS.fullmatch(line.text):
            return False
        if line.text.count("\t") >= 2 or line.text.count(";") >= 2:
            return False
    return False


def parse_benchmark(text: str, path: Path, name: str) -> Plan:
    """The plan in a text that `is_benchmark`. Jobs become J1... and machines M plus a number."""
    try:
        return Plan(taillard_jobs(text) if is_taillard(text) else _jobs(text), name=name)
    except InputError as error:
        raise InputError(f"{path}, {error}") from None


def _is_narrowly_wrapped(text: str) -> bool:
    """Whether short lines are a flexible job shop, and not rows of route, resource and time."""
    _, body = _size_and_body(text)
    if all(len(line.text.split(maxsplit=3)) == 3 for line in islice(body, 100)):
        return False
    with suppress(InputError):
        return bool(_jobs(text))
    return False


def _size_and_body(text: str) -> tuple[Line, Iterator[Line]]:
    lines = lines_of(text)
    return next(line for line in lines if _SIZE.fullmatch(line.text)), lines


def _jobs(text: str) -> tuple[Route, ...]:
    size, body = _size_and_body(text)
    job_count, machines = map(int, size.text.split()[:2])
    if not 0 < job_count <= limits.ROUTES or not 0 < machines <= limits.SHOP_MACHINES:
        raise InputError(
            tr(
                "line {line}: there must be 1 to {most_jobs:,} jobs and 1 to {most_machines} "
                "machines, not {job_count:,} and {machines:,}.",
                line=size.number,
                most_jobs=limits.ROUTES,
                most_machines=limits.SHOP_MACHINES,
                job_count=job_count,
                machines=machines,
            )
        )
    if len(size.text.split()) > 2:  # The mean number of machines for a step.
        return flexible_jobs(size, body, job_count, machines)
    lines = list(islice(body, job_count + 1))
    if _looks_flexible(lines, machines):
        return flexible_jobs(*_size_and_body(text), job_count, machines)
    try:
        return _plain_jobs(size, lines, job_count, machines)
    except InputError:
        with suppress(InputError):  # Wrapped lines do not show their kind one by one.
            return flexible_jobs(*_size_and_body(text), job_count, machines)
        raise


def _looks_flexible(lines: list[Line], machines: int) -> bool:
    """Whether most lines count their steps, and each step its machines.

    A plain job shop can do so only by accident, and then visits every machine once in each job.
    """
    rows = [line.text.split(maxsplit=2 * limits.STEPS) for line in lines[:100]]
    if all(len(row) == 2 * machines == 2 * len(set(row[::2])) for row in rows):
        return False
    counted = sum(map(counts_choices, rows))
    if any(len(row) % 2 for row in rows):
        return 2 * counted >= len(rows)
    return counted == len(rows)


def _plain_jobs(size: Line, lines: list[Line], count: int, machines: int) -> tuple[Route, ...]:
    _require_size(lines)
    if len(lines) != count:
        text = (
            template(
                "line {line}: the number of jobs is {jobs}, but that of the lines after it is "
                "{lines}. Give each job a line."
            )
            if len(lines) < count
            else template(
                "line {line}: the number of jobs is {jobs}, but that of the lines after it is "
                "higher. Give each job a line."
            )
        )
        raise InputError(tr(text, line=size.number, jobs=count, lines=len(lines)))
    return tuple(_job(number, line, machines) for number, line in enumerate(lines, 1))


def _require_size(jobs: list[Line]) -> None:
    left = 2 * limits.STEPS
    for line in jobs:
        left -= len(line.text.split(maxsplit=left))
        if left < 0:
            raise InputError(
                tr_count(
                    "line {line}: the plan has more than the limit of {count} step.",
                    "line {line}: the plan has more than the limit of {count} steps.",
                    limits.STEPS,
                    line=line.number,
                )
            )


def _job(number: int, line: Line, machines: int) -> Route:
    words = line.text.split()
    try:
        if len(words) % 2:
            raise InputError(
                tr(
                    "a job needs pairs of machine and time, but its count of numbers is {count}.",
                    count=len(words),
                )
            )
        pairs = zip(words[::2], words[1::2], strict=True)
        steps = tuple(Step(machine_name(machine, machines), exact(t)) for machine, t in pairs)
    except InputError as error:
        raise in_line(line.number, error) from None
    return Route(f"J{number}", steps)
