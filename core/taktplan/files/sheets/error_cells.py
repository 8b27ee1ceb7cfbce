"""Cells that show an error such as #N/A, or hold a formula that was never calculated."""

from collections.abc import Collection, Iterable

from taktplan.files.sheets.sheet import Remark, Rows
from taktplan.language import tr

# A CSV file or pasted cells have only the words, in the spreadsheet's language.
_ENGLISH = "#N/A #REF! #VALUE! #DIV/0! #NAME? #NUM! #NULL! #SPILL! #CALC!"
_GERMAN = "#NV #BEZUG! #WERT! #ZAHL!"
_POLISH = "#N/D #N/D! #ADR! #ARG! #DZIEL/0! #NAZWA? #LICZBA!"
ERROR_WORDS = frozenset(f"{_ENGLISH} {_GERMAN} {_POLISH}".split())


class ErrorCell(str):
    """A cell that a workbook holds as an error."""

    __slots__ = ()


NO_VALUE = ErrorCell("=?")


def error_cells(rows: Rows, numbers: Iterable[int], columns: Collection[int]) -> list[Remark]:
    """A problem for each such cell in these rows and columns."""
    return [
        Remark(_explained(cell), number, column)
        for number in numbers
        for column, cell in enumerate(rows[number])
        if (cell in ERROR_WORDS or type(cell) is ErrorCell) and column in columns
    ]


def with_errors(errors: list[Remark], problems: Iterable[Remark]) -> tuple[Remark, ...]:
    """The errors, and the problems of other rows. Those in their own rows follow from them."""
    rows = {error.row for error in errors}
    return (*errors, *(problem for problem in problems if problem.row not in rows))


def _explained(cell: str) -> str:
    if cell is NO_VALUE:
        return tr(
            "this formula has no value. Open the file in a spreadsheet, recalculate and save it."
        )
    return tr(
        "this cell shows the error {error}. Mend its formula, or type the value.", error=cell[:20]
    )
