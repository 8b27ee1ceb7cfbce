"""A step's other machines in one cell: `Mill 2: 14; Mill 3: 1:30 (1:20..1:50); Mill 4`.

A machine without a time takes the step's own, with its range. Commas and line breaks separate
too, and `Mill 2 (14)` is read as in a row of steps. A name with any of these signs goes in
quotation marks, inside which a quotation mark is doubled.
"""

import re
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import NamedTuple

from taktplan.files.sheets.sheet import quoted
from taktplan.files.sheets.time_cells import unambiguous
from taktplan.language import tr
from taktplan.model import Alternative, InputError, limits
from taktplan.model.step import Stay
from taktplan.model.times import decimal_text

_QUOTED_NAME = re.compile(r'"((?:[^"]|"")*+)"[^\S\r\n]*')
_PLAIN_NAME = re.compile(r'(?!")(?:[^:=;,(\r\n]|\((?![-.,]?\d))+')
# A comma before a digit is a decimal mark.
_TIMES = re.compile(r"[:=]((?:[^;,\r\n]|,(?=\d))*)|\(([^()]*)\)")
_RANGE = re.compile(r"([^()]*)\(([^()]*?)(?:\.\.\.?|\u2026|\u2013|(?<=[\w ])-)([^()]*)\)\s*")
_BETWEEN = re.compile(r"[\s;,]*")
_END = re.compile(r"[^\S\r\n]*(?:[;,\r\n]|\Z)")


class Written(NamedTuple):
    """One machine of a cell, with its times still as text. What is not given is empty."""

    machine: str
    time: str = ""
    min: str = ""
    max: str = ""

    def alternative(self, step: Stay, time_of: Callable[[str], Fraction | None]) -> Alternative:
        """The machine as another way to do this step."""
        time, low, high = (time_of(text) if text else None for text in self[1:])
        if time is None:
            return Alternative(self.machine, step.time, min=step.min, max=step.max)
        return Alternative(self.machine, time, min=low, max=high)


def alternatives_text(
    alternatives: Iterable[Stay], time_text: Callable[[Fraction], str] = decimal_text
) -> str:
    """The cell that reads back as these machines."""

    def text(time: Fraction | None) -> str:
        return "" if time is None else unambiguous(time_text(time))

    return "; ".join(
        f"{_name_text(each.resource)}: {text(each.time)}"
        + (f" ({text(each.min)}..{text(each.max)})" if each.min or each.max else "")
        for each in alternatives
    )


def split_alternatives(text: str) -> list[Written]:
    """The machines of a cell, for a table that reads all its times together."""
    found: list[Written] = []
    position = 0
    while (between := _BETWEEN.match(text, position)) and (start := between.end()) < len(text):
        name = _QUOTED_NAME.match(text, start) or _PLAIN_NAME.match(text, start)
        times = name and _TIMES.match(text, name.end())
        if not name or not _END.match(text, position := (times or name).end()):
            raise InputError(
                tr(
                    "{text} is not a machine with its time. Write it like Mill 2: 14; Mill 3: 15.",
                    text=quoted(text[start:]),
                )
            )
        if len(found) == limits.SHOP_MACHINES:
            raise InputError(
                tr("A step has too many machines. The limit is {limit}.", limit=len(found))
            )
        machine = name[1].replace('""', '"') if name.re is _QUOTED_NAME else name[0].strip()
        found.append(Written(machine, *_times(times[1] or times[2] or "" if times else "")))
    return found


def _times(text: str) -> list[str]:
    ranged = _RANGE.fullmatch(text) if len(text) < 1000 else None
    parts = ranged.groups() if ranged and ranged[1].strip() else (text,)
    return [part.strip() for part in parts]


def _name_text(name: str) -> str:
    if _PLAIN_NAME.fullmatch(name) and name == name.strip():
        return name
    return '"' + name.replace('"', '""') + '"'
