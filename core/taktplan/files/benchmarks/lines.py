"""Helpers for both benchmark formats: numbered lines, counts and names for machines."""

import io
from collections.abc import Iterator
from typing import NamedTuple

from taktplan.language import tr
from taktplan.model import InputError


class Line(NamedTuple):
    """A line that is not empty, without its comment."""

    number: int
    text: str


def lines_of(text: str) -> Iterator[Line]:
    """The lines that are neither empty nor comments, numbered from 1."""
    for number, line in enumerate(io.StringIO(text, newline=None), 1):
        if content := line.partition("#")[0].strip().strip("+\x1a"):
            yield Line(number, content)


def in_line(number: int, error: InputError) -> InputError:
    """The error with its place."""
    return InputError(f"{tr('line {number}', number=number)}: {error}")


def is_count(word: str) -> bool:
    """Whether a word is a whole number that is safe to convert."""
    return word.isdecimal() and len(word) < 10


def machine_name(word: str, machines: int) -> str:
    """A machine's name: M and its number in the file, which may count from 0 or from 1."""
    if not (is_count(word) and int(word) <= machines):
        raise InputError(
            tr(
                '"{text}" is not the number of a machine. The file announces {machines}.',
                text=word[:20],
                machines=machines,
            )
        )
    return f"M{int(word)}"
