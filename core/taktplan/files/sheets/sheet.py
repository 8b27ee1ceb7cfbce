"""A sheet as rows of cells, from a text file or a workbook, and remarks that point into it."""

from typing import NamedTuple

from taktplan.language import spoken, tr, tr_count
from taktplan.model import InputError, limits

# Room for the largest plan with an empty row after each step, and with many spare columns.
MOST_ROWS = 2 * limits.STEPS + 10_000
MOST_COLUMNS = 1_000
MOST_CELLS = 3_000_000

Rows = list[list[str]]


class Numeral(str):
    """A cell that a workbook holds as a number. Its point is a decimal point beyond doubt."""

    __slots__ = ()


class Remark(NamedTuple):
    """A problem in a table, or a note on how it was read.

    `row` and `column` count from 0. `hint` names the command line's option that settles the
    matter; a window has its own controls for that. `sheet` is set only if it is not the routes'.
    A note `is_warning` if what it tells may well change the answer.
    """

    text: str
    row: int | None = None
    column: int | None = None
    hint: str = ""
    sheet: str = ""
    is_warning: bool = False

    @property
    def headed(self) -> str:
        """The text, which begins with "warning" if it is one."""
        return tr("warning: {text}", text=self.text) if self.is_warning else self.text

    def message(self, source: str) -> str:
        """What, where and what next."""
        place = [source] if source else []
        if self.sheet:
            place.append(tr('sheet "{name}"', name=self.sheet))
        if self.row is not None:
            place.append(tr("row {number}", number=self.row + 1))
        if self.column is not None:
            place.append(tr("column {letters}", letters=column_letters(self.column)))
        return ": ".join(filter(None, (", ".join(place), f"{self.headed} {self.hint}".rstrip())))


def in_order(remarks: list[Remark]) -> tuple[Remark, ...]:
    """Each remark once, from the top of the sheet down."""
    return tuple(sorted(dict.fromkeys(remarks), key=lambda r: (r.row or 0, r.column or 0)))


def cell_at(row: list[str], column: int | None) -> str:
    """The cell, which is empty beyond the end of its row."""
    return row[column] if column is not None and column < len(row) else ""


def column_letters(index: int) -> str:
    """A for 0, AA for 26."""
    higher, last = divmod(index, 26)
    return (column_letters(higher - 1) if higher else "") + chr(ord("A") + last)


def column_index(letters: str) -> int:
    """0 for A, 26 for AA."""
    return sum((ord(c) - ord("A") + 1) * 26**n for n, c in enumerate(reversed(letters.upper()))) - 1


def quoted(text: str) -> str:
    """A cell's text, fit for a message."""
    line = " ".join(text[:200].split())
    return tr('"{text}"', text=line if len(line) <= 60 else f"{line[:57]}...")


def listed(names: list[str], most: int) -> str:
    """The names between commas, cut short after the `most` that are worth showing."""
    shown = ", ".join(names[:most])
    return tr("{names} and more", names=shown) if len(names) > most else shown


def in_sentence(error: InputError) -> str:
    """An error's message, to follow a place and a colon. In German it keeps its capital there."""
    text = str(error)
    return text if spoken() == "de" else text[:1].lower() + text[1:]


def require_sheet_size(rows: int = 0, columns: int = 0, cells: int = 0) -> None:
    """Refuse a sheet that is too large to read in reasonable time and memory."""
    if rows > MOST_ROWS:
        most = tr_count("{count} row", "{count} rows", MOST_ROWS)
    elif columns > MOST_COLUMNS:
        most = tr_count("{count} column", "{count} columns", MOST_COLUMNS)
    elif max(cells, rows * columns) > MOST_CELLS:
        most = tr_count("{count} cell", "{count} cells", MOST_CELLS)
    else:
        return
    said = tr_count(
        "a sheet spans more than the limit of {size}; a plan has at most {count} step.",
        "a sheet spans more than the limit of {size}; a plan has at most {count} steps.",
        limits.STEPS,
        size=most,
    )
    raise InputError(f"{said} {tr('Copy only the routes into a new file.')}")
