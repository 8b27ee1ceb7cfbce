"""Benchmark files that hold several instances, and Taillard's own format."""

import re
from itertools import islice

from taktplan.files.benchmarks.lines import lines_of, machine_name
from taktplan.files.sheets.sheet import Remark, listed, quoted
from taktplan.language import tr, tr_count
from taktplan.model import InputError, Route, Step, limits
from taktplan.model.times import exact

_NAMED = re.compile(r"^[ \t]*instance[ \t]+(\S+)[ \t\r]*$", re.MULTILINE | re.IGNORECASE)
_TIMES = re.compile(r"^[ \t]*\d[\d \t\r]*\n[ \t]*times[ \t\r]*$", re.MULTILINE | re.IGNORECASE)
_NAMES_SHOWN = 12
# The OR-Library's own files have some pages of references before their first instance.
_LONGEST_PREFACE = 1 << 16


def is_taillard(text: str) -> bool:
    """Whether a line of sizes is followed by a matrix of times."""
    return bool(_TIMES.search(text.lstrip(), 0, 1000))


def instances_in(text: str) -> dict[str, str]:
    """Each instance's text, by name or number. Empty lines keep the lines' numbers."""
    pattern = _TIMES if is_taillard(text) else _NAMED
    if not pattern.search(text, 0, _LONGEST_PREFACE):
        return {}
    marks = list(islice(pattern.finditer(text), 200))
    ends = [*(mark.start() for mark in marks[1:]), len(text)]
    return {
        mark[1] if mark.groups() else str(number): "\n" * text.count("\n", 0, mark.start())
        + text[mark.start() : end]
        for number, (mark, end) in enumerate(zip(marks, ends, strict=False), 1)
    }


def ask_for_instance(instances: dict[str, str]) -> Remark:
    """The problem with a file in which no instance is chosen."""
    names = listed([quoted(name) for name in instances], _NAMES_SHOWN)
    text = tr_count(
        "the file holds {count} instance: {names}.",
        "the file holds {count} instances: {names}.",
        len(instances),
        names=names,
    )
    return Remark(text, hint=tr("Choose one with {option}.", option="--sheet"))


def taillard_jobs(text: str) -> tuple[Route, ...]:
    """A line of times for each job, and then a line of machines for each."""
    mark = _TIMES.search(text)
    skipped = text.count("\n", 0, mark.start()) if mark else 0
    size, _, *lines = (line for line in lines_of(text) if line.number > skipped)
    jobs, machines = (int(word[:9]) for word in (*size.text.split(), "0")[:2])
    if not 0 < jobs * machines <= limits.STEPS:
        raise InputError(
            tr_count(
                "line {line}: there must be 1 to {count} step.",
                "line {line}: there must be 1 to {count} steps.",
                limits.STEPS,
                line=size.number,
            )
        )
    if len(lines) <= 2 * jobs or lines[jobs].text.lower() != "machines":
        raise InputError(
            tr_count(
                'line {line}: {count} line of times, the word "{word}" and {count} line of '
                "machines must follow.",
                'line {line}: {count} lines of times, the word "{word}" and {count} lines of '
                "machines must follow.",
                jobs,
                line=size.number,
                word="Machines",
            )
        )
    routes = []
    for number, (times, order) in enumerate(zip(lines[:jobs], lines[jobs + 1 :], strict=False), 1):
        try:
            if not len(times.text.split()) == len(order.text.split()) == machines:
                raise InputError(
                    tr_count(
                        "a job needs {count} time and as many machines.",
                        "a job needs {count} times and as many machines.",
                        machines,
                    )
                )
            pairs = zip(order.text.split(), times.text.split(), strict=True)
            steps = tuple(Step(machine_name(m, machines), exact(time)) for m, time in pairs)
        except InputError as error:
            raise InputError(
                tr(
                    "lines {first} and {second}: {error}",
                    first=times.number,
                    second=order.number,
                    error=error,
                )
            ) from None
        routes.append(Route(f"J{number}", steps))
    return tuple(routes)
