"""A workbook's sheet as the planner sees it, with notes on what is hidden or struck out."""

from collections import Counter
from collections.abc import Collection
from itertools import groupby

from taktplan.files.read_options import ReadOptions
from taktplan.files.sheets.cell_text import BLANK
from taktplan.files.sheets.error_cells import NO_VALUE, ErrorCell
from taktplan.files.sheets.markup import Markup, Place
from taktplan.files.sheets.number_formats import as_shown, formatted
from taktplan.files.sheets.sheet import (
    Numeral,
    Remark,
    Rows,
    column_letters,
    listed,
    require_sheet_size,
)
from taktplan.language import counted, tr, tr_count

HIDDEN_OPTION, STRUCK_OPTION = "--no-hidden-rows", "--no-struck-rows"

_MOST_NAMED = 10
# By the option that leaves such rows out, and by whether they are read.
_ROW_NOTES = {
    (HIDDEN_OPTION, True): counted(
        "row {rows} is hidden, but is read.", "rows {rows} are hidden, but are read.", "count"
    ),
    (HIDDEN_OPTION, False): counted(
        "row {rows} is hidden and left out.", "rows {rows} are hidden and left out.", "count"
    ),
    (STRUCK_OPTION, True): counted(
        "row {rows} is struck out, but is read.",
        "rows {rows} are struck out, but are read.",
        "count",
    ),
    (STRUCK_OPTION, False): counted(
        "row {rows} is struck out and left out.",
        "rows {rows} are struck out and left out.",
        "count",
    ),
}


class ShownSheet:
    """The `rows` from A1 on. Cells that are merged downwards all hold their text.

    `hidden` and `struck` are numbers of rows, which are empty if the options leave them out.
    """

    def __init__(self, rows: Rows, markup: Markup, options: ReadOptions) -> None:
        self.rows: Rows = rows
        self._markup, self._options = markup, options
        self._copies: set[Place] = set()
        self._wide: list[Place] = []
        self._unlike: list[int] = []
        self._add_errors()
        self._add_formats()
        self._fill_merged()
        self._struck_cells = sorted(place for place in markup.struck if self._at(place))
        self.hidden = sorted(n for n in markup.hidden_rows if 0 <= n < len(rows) and any(rows[n]))
        counts = Counter(row for row, _ in self._struck_cells)
        self.struck = [n for n, count in counts.items() if 2 * count >= sum(map(bool, rows[n]))]
        unwanted = [] if options.hidden_rows else self.hidden
        self._left_out = {
            n: rows[n] for n in unwanted + ([] if options.struck_rows else self.struck)
        }
        for number, row in self._left_out.items():
            rows[number] = [""] * len(row)

    def notes(self, columns: Collection[int] | None = None) -> list[Remark]:
        """Where the sheet may look different from what is read, in these columns or in all."""
        if columns is None:
            columns = {n for row in self.rows for n, cell in enumerate(row) if cell}
        notes = [
            *_rows_note(self.hidden, self._options.hidden_rows, HIDDEN_OPTION),
            *_rows_note(self.struck, self._options.struck_rows, STRUCK_OPTION),
        ]
        for column in sorted(columns):
            if any(column in hidden for hidden in self._markup.hidden_columns):
                notes.append(
                    Remark(
                        tr(
                            "column {letters} is hidden, but is read.",
                            letters=column_letters(column),
                        )
                    )
                )
        told = {*self.struck, *self._left_out}
        struck = [(row, n) for row, n in self._struck_cells if row not in told and n in columns]
        text = tr("text in this cell is struck out, but is read. Delete it if it no longer holds.")
        notes += (Remark(text, *place) for place in struck)
        text = tr("this row shares merged cells with the one above, but is a step of its own.")
        notes += (Remark(text, row) for row in self._unlike)
        wide = [(row, n) for row, n in self._wide if n in columns and n + 1 in columns]
        text = tr("a number that is merged across columns is read only in the first of them.")
        return notes + [Remark(text, *place) for place in wide[:1]]

    def hand_down(self, column: int, first_row: int) -> None:
        """Keep a name from a row that is left out for the rows below, which continue it."""
        name = ""
        for number in range(first_row, len(self.rows)) if self._left_out else ():
            row = self.rows[number]
            if number in self._left_out:
                own = self._left_out[number][column]
                name = name if own.strip() in BLANK else own
            elif any(row):
                if name and row[column].strip() in BLANK:
                    row[column] = name
                name = ""

    def drop_repeats(self, key: int, columns: Collection[int], first_row: int) -> None:
        """Empty the rows that are merged with the one above at `key`, and add nothing to it."""
        above: list[str] = []
        for number in range(first_row, len(self.rows)) if self._copies else ():
            row = self.rows[number]
            news = (n for n in columns if row[n] and (number, n) not in self._copies)
            is_merged = above and (number, key) in self._copies and row[key] == above[key]
            # A name may be written again. A time that is written again is another step.
            if is_merged and all(row[n] == above[n] and n < key for n in news):
                self.rows[number] = ["" if n in columns else cell for n, cell in enumerate(row)]
            elif number not in self._left_out:
                above = row
                if is_merged and any((number, n) in self._copies for n in columns if n > key):
                    self._unlike.append(number)

    def _at(self, place: Place) -> str:
        row, column = place
        is_inside = 0 <= row < len(self.rows) and column < len(self.rows[row])
        return self.rows[row][column] if is_inside else ""

    def _add_errors(self) -> None:
        if not (errors := self._markup.errors):
            return
        height = max(len(self.rows), *(row + 1 for row, _ in errors))
        width = max([*map(len, self.rows[:1]), *(column + 1 for _, column in errors)])
        require_sheet_size(height, width)
        self.rows += ([] for _ in range(height - len(self.rows)))
        for cells in self.rows:
            cells.extend([""] * (width - len(cells)))
        for (row, column), error in errors.items():
            self.rows[row][column] = ErrorCell(error) if error else NO_VALUE

    def _add_formats(self) -> None:
        known: dict[tuple[str, str], str] = {}
        for texts in self._markup.formats, self._markup.shown:
            for place, text in texts.items():
                if isinstance(number := self._at(place), Numeral) and ":" not in number:
                    if (number, text) not in known:
                        shown = text if texts is self._markup.shown else formatted(number, text)
                        known[number, text] = as_shown(number, shown)
                    self.rows[place[0]][place[1]] = known[number, text]

    def _fill_merged(self) -> None:
        last = len(self.rows) - 1
        merged = [(start, end) for start, end in self._markup.merged if self._at(start)]
        require_sheet_size(cells=sum(min(end[0], last) - start[0] for start, end in merged))
        for (top, column), (bottom, right) in merged:
            if right > column and isinstance(self.rows[top][column], Numeral):
                self._wide.append((top, column))
            for number in range(top + 1, min(bottom, last) + 1):
                self.rows[number][column] = self.rows[top][column]
                self._copies.add((number, column))
                if (top, column) in self._markup.struck:
                    self._markup.struck.add((number, column))


def _rows_note(numbers: list[int], is_read: bool, flag: str) -> list[Remark]:
    if not numbers:
        return []
    runs = [
        [n + 1 for _, n in run] for _, run in groupby(enumerate(numbers), lambda p: p[1] - p[0])
    ]
    named = [
        tr("{first} to {last}", first=run[0], last=run[-1]) if run[1:] else str(run[0])
        for run in runs
    ]
    one, many, _ = _ROW_NOTES[flag, is_read]
    text = tr_count(one, many, len(numbers), rows=listed(named, _MOST_NAMED))
    if not is_read:
        return [Remark(text, numbers[0])]
    hint = tr_count(
        "To leave it out, give {option}.",
        "To leave them out, give {option}.",
        len(numbers),
        option=flag,
    )
    return [Remark(text, numbers[0], hint=hint, is_warning=True)]
