"""A matrix to and from a spreadsheet's cells. Free of Qt."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from taktplan.files.from_to.table import read_from_to
from taktplan.files.sheets.sheet import Remark
from taktplan.language import tr, tr_count
from taktplan.model import InputError, Plan
from taktplan_desktop.dialogs.matrix.matrix import Cell, Matrix

_FIGURE = re.compile(r"[-+\u2212]?[.,]?\d")
_CROSSED_OUT = {"-", "\u2013", "\u2014", "x", "X"}


class Pasted(NamedTuple):
    """The plan after a paste, and what to tell the planner of it."""

    plan: Plan
    news: str = ""


def copied(matrix: Matrix, rows: Sequence[int], columns: Sequence[int]) -> list[list[str]]:
    """The times entered in a block. The whole matrix comes with its names, as a form to fill in."""
    block = [[matrix.text(matrix.own((row, column))) for column in columns] for row in rows]
    if not len(rows) == len(columns) == len(matrix.names):
        return block
    named = ([name, *cells] for name, cells in zip(matrix.names, block, strict=True))
    return [["", *matrix.names], *named]


def pasted(matrix: Matrix, block: list[list[str]], selected: Collection[Cell]) -> Pasted:
    """Cells with names go where these say, and bare times over the selection."""
    try:
        if _has_names(matrix, block):
            return _by_names(matrix, block)
        return Pasted(_by_place(matrix, block, selected))
    except InputError as error:
        raise InputError(tr("Nothing was pasted. {why}", why=error)) from None


def filled(matrix: Matrix, cells: Collection[Cell], text: str) -> Plan:
    """The plan with one text in all these cells. Among many, void ones are passed over."""
    spared = len(cells) > 1 and bool(text.strip())
    return matrix.write({cell: text for cell in cells if not (spared and matrix.is_void(cell))})


def _has_names(matrix: Matrix, block: list[list[str]]) -> bool:
    if max(map(len, block), default=0) < 2:
        return False
    side = [text for row in block if row and (text := row[0].strip()) and text not in _CROSSED_OUT]
    if 2 * sum(not _FIGURE.match(text) for text in side) > len(side):
        return True
    if block[0] and block[0][0].strip() in _CROSSED_OUT:
        return False
    # Names may be numbers. Then the next cell names one too.
    known = set(matrix.topic().ends)
    return bool(side) and known.issuperset(side[1:] or side) and not known.isdisjoint(block[0][1:])


def _by_names(matrix: Matrix, block: list[list[str]]) -> Pasted:
    topic = matrix.topic()
    read = read_from_to(block, topic)
    if read.problems:
        first, more = _remark_text(read.problems[0]), len(read.problems) - 1
        others = tr_count("There is {count} more fault.", "There are {count} more faults.", more)
        raise InputError(f"{first} {others}" if more else first)
    found = read.items
    if matrix.owner is not None and not any(each.key[0] for each in found):
        owner = topic.owner(matrix.owner)
        owned = (topic.item(owner, each.key[1], each.key[2], each.time) for each in found)
        found = tuple(filter(None, owned))
    news = matrix.pasted_text(len(found), list(dict.fromkeys(each.key[0] for each in found)))
    notes = map(_remark_text, read.notes[:2])
    return Pasted(topic.plan_with(found), " ".join((news, *notes)) if found else "")


def _remark_text(remark: Remark) -> str:
    """A remark on copied cells, without the hint, which names options of the command line."""
    return remark._replace(hint="").message(tr("Copied cells"))


def _by_place(matrix: Matrix, block: list[list[str]], selected: Collection[Cell]) -> Plan:
    if [len(row) for row in block] == [1]:
        return filled(matrix, selected, block[0][0])
    top, left = min(selected, default=(0, 0))
    texts = {
        (row, column): "" if text.strip() in _CROSSED_OUT else text
        for row, cells in enumerate(block, top)
        for column, text in enumerate(cells, left)
    }
    inside = {cell: text for cell, text in texts.items() if max(cell) < len(matrix.names)}
    if any(text.strip() for cell, text in texts.items() if cell not in inside):
        raise InputError(
            tr("The cells reach past the table. Copy them with their names, or start further up.")
        )
    return matrix.write(inside)
