"""CSV, TSV and pasted cells."""

import csv
import io
import re
from collections.abc import Iterable
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from taktplan.files.sheets.sheet import MOST_COLUMNS, Rows, require_sheet_size
from taktplan.files.tables.headings import table_columns
from taktplan.language import tr
from taktplan.model import InputError

# Rarest in names and numbers first.
_SEPARATORS = "\t;|,"
_SEP_LINE = re.compile(r'"?sep=([^\r\n"\w ])"?[,;\t ]*(?:\r\n?|\n)', re.IGNORECASE)
_SAMPLE_ROWS, _SAMPLE_CHARACTERS = 60, 1 << 16
# A spreadsheet takes a cell that starts like this for a formula, unless an apostrophe leads.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
# Business systems write ="007" to keep Excel from making a number of it.
_TEXT_FORMULA = re.compile(r'="([^"]*)"')


class Delimited(NamedTuple):
    """The cells of a text, and what separated them."""

    rows: Rows
    separator: str


def split_cells(text: str) -> Delimited:
    """Cut a text into cells. A `sep=` line stays as an empty row, so rows keep their numbers."""
    _require_plain_text(text)
    if declared := _SEP_LINE.match(text):
        text, separator = "\n" + text[declared.end() :], declared[1]
    else:
        separator = _likeliest_separator(text[:_SAMPLE_CHARACTERS])
    text = _without_empty_end(text, separator)
    require_sheet_size(rows=max(text.count("\n"), text.count("\r")), cells=text.count(separator))
    return Delimited(_rows(text, separator), separator)


def joined_cells(rows: Iterable[Iterable[str]], separator: str) -> str:
    """Rows as the text of a CSV file."""
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue()


def as_text_cell(text: str) -> str:
    """A cell that no spreadsheet will run as a formula. `split_cells` undoes this."""
    return f"'{text}" if _FORMULA.match(text) else text


def _require_plain_text(text: str) -> None:
    if re.match(r"\s*(<\?xml|<!doctype|<html|<table|%PDF)", text, re.IGNORECASE):
        raise InputError(
            tr("this is a web page or a document, not a table. Save it as .xlsx or CSV.")
        )
    if (zero := text.find("\0")) >= 0:
        line = text.count("\n", 0, zero) + 1
        raise InputError(
            tr(
                "line {line} holds a zero byte, as no text does. Save it as .xlsx or CSV.",
                line=line,
            )
        )


def _without_empty_end(text: str, separator: str) -> str:
    """Drop the rows that a spreadsheet saves only because they were once formatted."""
    filled = len(text.rstrip(f"{separator}\r\n \x1a"))
    line_end = re.compile("[\r\n\x1a]").search(text, filled)
    return text[: line_end.start()] if line_end else text


def _rows(text: str, separator: str) -> Rows:
    rows: Rows = []
    # With the added row, a quotation mark that never closes shows by swallowing it.
    lines = io.StringIO(f"{text}\n\0", newline="")
    with suppress(csv.Error):
        for row in csv.reader(lines, delimiter=separator, skipinitialspace=True):
            if row == ["\0"]:
                return rows
            if row and row[-1].endswith("\0"):
                break
            if len(row) > MOST_COLUMNS:
                require_sheet_size(columns=len("\0".join(row).rstrip("\0").split("\0")))
            rows.append([_unguarded(c) if c[:1] in ("'", "=") else c for c in row[:MOST_COLUMNS]])
    raise InputError(
        tr(
            'row {row} has a cell that never ends. Look there for a " that is not closed.',
            row=len(rows) + 1,
        )
    )


def _unguarded(cell: str) -> str:
    if match := _TEXT_FORMULA.fullmatch(cell):
        return match[1]
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def _likeliest_separator(sample: str) -> str:
    """The one that reveals most headings, or else the first that splits most rows."""

    def merit(separator: str) -> tuple[int, bool]:
        reader = csv.reader(io.StringIO(sample, newline=""), delimiter=separator)
        rows = [row for row in islice(reader, _SAMPLE_ROWS) if row]
        known = [table_columns(row) for row in rows if len(row) > 1]
        most = max(map(len, known), default=0)
        return most if most > 1 else 0, 2 * len(known) > len(rows)

    return max(_SEPARATORS, key=merit)
