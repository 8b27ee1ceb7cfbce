"""The jobs of a flexible job shop benchmark.

A job gives its number of steps. Each step gives its number of machines, and then a machine and a
time for each. A job begins on a new line, and may go on over several.
"""

import re
from collections.abc import Iterable, Iterator

from taktplan.files.benchmarks.lines import Line, in_line, is_count, machine_name
from taktplan.language import template, tr, tr_count
from taktplan.model import Alternative, InputError, Route, Step, limits
from taktplan.model.times import exact

_WORD = re.compile(r"\S+")
# A file of the largest size could otherwise take minutes.
_MOST_CHOICES = 10 * limits.STEPS


def flexible_jobs(size: Line, lines: Iterable[Line], jobs: int, machines: int) -> tuple[Route, ...]:
    """The jobs in the lines after the one with the `size`. An error begins with its line."""
    reader = _Reader(size, lines, machines)
    try:
        return reader.jobs(jobs)
    except InputError as error:
        raise in_line(reader.line, error) from None


def counts_choices(row: list[str]) -> bool:
    """Whether a line's numbers add up to exactly one flexible job."""
    position, steps = 1, 0
    while position < len(row) and is_count(row[position]) and (choices := int(row[position])):
        position, steps = position + 1 + 2 * choices, steps + 1
    return position == len(row) and is_count(row[0]) and steps == int(row[0])


class _Reader:
    def __init__(self, size: Line, lines: Iterable[Line], machines: int) -> None:
        self.line = self._size_line = size.number
        self._machines = machines
        self._words: Iterator[tuple[int, str]] = (
            (line.number, word[0]) for line in lines for word in _WORD.finditer(line.text)
        )
        self._next = next(self._words, None)
        self._job = ""
        self._steps = self._choices = 0
        self._used: set[str] = set()

    def jobs(self, count: int) -> tuple[Route, ...]:
        routes: list[Route] = []
        while self._next and len(routes) < count:
            routes.append(self._route(f"J{len(routes) + 1}"))
        if self._next:
            self.line = self._next[0]
            raise InputError(
                tr("more follows after job {count}, the last that is announced.", count=count)
            )
        if len(routes) < count:
            self.line = self._size_line
            raise InputError(
                tr(
                    "the number of jobs is {count}, but the file has {found}.",
                    count=count,
                    found=len(routes),
                )
            )
        return tuple(routes)

    def _route(self, name: str) -> Route:
        self._job = name
        refusal = template('the number of steps must be 1 to {most:,}, not "{text}".')
        count, first_line = self._count(refusal, limits.STEPS), self.line
        self._steps += count
        if self._steps > limits.STEPS:
            raise InputError(
                tr_count(
                    "the plan has more than the limit of {count} step.",
                    "the plan has more than the limit of {count} steps.",
                    limits.STEPS,
                )
            )
        try:
            steps = tuple(self._step() for _ in range(count))
            if self._next and self._next[0] == self.line:
                raise InputError(
                    tr(
                        "{name} has more numbers than it needs for a step count of {count}.",
                        name=name,
                        count=count,
                    )
                )
        except InputError as error:
            if self.line == first_line:
                raise
            # A job that lacks a number runs on into the next one, and fails only there.
            begins = tr("{job} begins in line {line}.", job=name, line=first_line)
            raise InputError(f"{error} {begins}") from None
        return Route(name, steps)

    def _step(self) -> Step:
        refusal = template('the number of machines for a step must be 1 to {most:,}, not "{text}".')
        count = self._count(refusal, self._machines)
        self._choices += count
        if self._choices > _MOST_CHOICES:
            raise InputError(
                tr_count(
                    "there are more than the limit of {count} alternative.",
                    "there are more than the limit of {count} alternatives.",
                    _MOST_CHOICES,
                )
            )
        own, *others = (Alternative(self._machine(), exact(self._word())) for _ in range(count))
        return Step(own.resource, own.time, alternatives=tuple(others))

    def _machine(self) -> str:
        name = machine_name(self._word(), self._machines)
        self._used.add(name)
        # Some collections count from 0, and then stop one short.
        if "M0" in self._used and f"M{self._machines}" in self._used:
            raise InputError(
                tr("machines numbered 0 to {last} are one too many.", last=self._machines)
            )
        return name

    def _count(self, refusal: str, most: int) -> int:
        word = self._word()
        if not (is_count(word) and 0 < int(word) <= most):
            raise InputError(tr(refusal, most=most, text=word[:20]))
        return int(word)

    def _word(self) -> str:
        if self._next is None:
            raise InputError(tr("the file ends in the middle of {job}.", job=self._job))
        (self.line, word), self._next = self._next, next(self._words, None)
        return word
