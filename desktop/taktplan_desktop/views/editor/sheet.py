"""The base classes that show part of a plan as rows and columns, and edit it. Free of Qt."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from fractions import Fraction
from functools import cached_property
from operator import attrgetter
from typing import Any, ClassVar

from taktplan.language import tr
from taktplan.model import InputError, Kind, Place, Plan, Project, Route
from taktplan.reports.wording.formatting import unit_text
from taktplan_desktop.state.selection import Selection
from taktplan_desktop.wording.values import (
    MACHINES,
    NAME,
    NAMES,
    TICK,
    TIME,
    TIME_OR_NONE,
    WINDOW,
    ValueFormat,
    is_blank,
    optional,
)

ANY_TIME = optional(TIME)
TIME_OR_ZERO = optional(TIME, Fraction(0))
ANY_WINDOW = optional(WINDOW)


class Group(Enum):
    """The headings in the details pane, in their order."""

    TIMES = tr("Times")
    MACHINES = tr("Machines")
    LOTS = tr("Lots and set-up")
    PEOPLE = tr("People")
    AFTER = tr("After this step")
    CONTAINERS = tr("Containers")
    DEMAND = tr("Lots and demand")
    FAMILY = tr("Part family")
    VEHICLES = tr("Vehicles and home")
    LAP = tr("Start and cycle")
    SHARING = tr("Sharing")


@dataclass(frozen=True, slots=True, eq=False)
class SheetColumn:
    """A field of a row's value or, without a `form`, a figure that is only shown.

    A column may be for one `kind` of plan. With a `group`, the details pane has a field for it,
    and the `tip` is its line of help. A `rare` one is left out of the table, where the icon `mark`
    says that it is set; pasted cells still reach it. `why_chosen` explains a grey value.
    """

    field: str
    title: str
    tip: str
    form: ValueFormat | None = None
    kind: Kind | None = None
    rare: bool = False
    group: Group | None = None
    mark: str = ""
    why_chosen: str = tr("Worked out from the demand and the number of cycles.")

    @property
    def is_words(self) -> bool:
        """Whether its cells hold names rather than figures."""
        return self.form in (NAME, NAMES, MACHINES)

    @property
    def is_time(self) -> bool:
        """Whether its figures are in the plan's unit."""
        return self.form in (TIME, ANY_TIME, TIME_OR_NONE, TIME_OR_ZERO, ANY_WINDOW)


MARKS = SheetColumn(
    "marks", tr("Details"), tr("What else is set. Point at the icons to read it."), rare=True
)

Cells = Mapping[SheetColumn, str]


class CellError(InputError):
    """What is wrong with what was typed in one column."""

    def __init__(self, message: str, column: SheetColumn) -> None:
        super().__init__(message)
        self.column = column


class Sheet(ABC):
    """Reads cells off one frozen plan, and turns typed cells into the next plan."""

    # Whether another name in a cell is a new name for the same thing.
    RENAMES = False
    COLUMNS: ClassVar[tuple[SheetColumn, ...]]
    # A value with nothing set that may be left out.
    PLAIN: ClassVar[object]
    # A new row needs this many cells, from the left.
    NEEDED: ClassVar[int] = 1

    def __init__(self, plan: Plan, kind: Kind) -> None:
        self.plan, self.kind = plan, kind
        # By name, the routes with the lots that the current schedule makes of their demand.
        self.as_made: Mapping[str, Route] = {}
        # By name, the cycle time that the current schedule gives each loop.
        self.laps: Mapping[str, Fraction] = {}

    @property
    @abstractmethod
    def title(self) -> str:
        """What stands above the table."""

    @abstractmethod
    def title_of(self, rows: Sequence[int]) -> str:
        """What the details pane calls these rows."""

    @property
    @abstractmethod
    def items(self) -> Sequence[Any]:
        """The value in each row."""

    @abstractmethod
    def figure(self, row: int, column: SheetColumn) -> str:
        """The text of a cell that is only shown."""

    @abstractmethod
    def selection(self, rows: Sequence[int]) -> Selection:
        """What these rows stand for."""

    @abstractmethod
    def rows_of(self, selection: Selection) -> list[int]:
        """The rows that a selection points at."""

    @abstractmethod
    def _with_fields(self, first: int, rows: Sequence[dict[str, Any]]) -> Plan:
        """The plan with these fields set in the rows from `first` on, new rows included."""

    @cached_property
    def columns(self) -> tuple[SheetColumn, ...]:
        """The columns for this kind of plan."""
        return tuple(column for column in self.COLUMNS if column.kind in (None, self.kind))

    @cached_property
    def in_table(self) -> frozenset[SheetColumn]:
        """The columns that the table shows."""
        shown = frozenset(filter(self._keeps_in_sight, self.columns))
        rest = [c.field for c in self.columns if c.form and c not in shown]
        if MARKS not in self.columns or not rest:
            return shown
        values = attrgetter(*rest)
        plain = values(self.PLAIN)
        return shown | {MARKS} if any(values(item) != plain for item in self._peers()) else shown

    def _keeps_in_sight(self, column: SheetColumn) -> bool:
        """Whether a column matters enough in this plan for the table to show it."""
        return not column.rare

    def _peers(self) -> Iterable[Any]:
        """The values that decide whether the table has a column for marks."""
        return self.items

    def calls_for(self, column: SheetColumn) -> bool:
        """Whether a field is likely to be needed even where it is empty."""
        return False

    def known_names(self, column: SheetColumn) -> Sequence[str]:
        """The names to suggest while a cell is typed."""
        return ()

    def project_with(self, project: Project, plan: Plan) -> Project:
        """The project with a plan that this sheet has made."""
        return replace(project, plan=plan)

    def heading(self, column: SheetColumn) -> str:
        """What stands above a column."""
        unit = unit_text(self.plan.notation)
        return f"{column.title} ({unit})" if column.field == "time" and unit else column.title

    def text(self, row: int, column: SheetColumn) -> str:
        """What a cell shows."""
        if column.form is None:
            return "" if column is MARKS else self.figure(row, column)
        return column.form.show(getattr(self.items[row], column.field), self.plan.notation)

    def chosen(self, row: int, column: SheetColumn) -> str:
        """What the search has chosen for a cell, to be shown in grey in place of its text."""
        return ""

    def is_set(self, rows: Iterable[int], column: SheetColumn) -> bool:
        """Whether any of these rows has more in a column than an empty cell stands for."""
        value, items = attrgetter(column.field), self.items
        plain = (value(self.PLAIN),)
        return any(value(items[row]) not in plain for row in rows)

    def shared_text(self, rows: Sequence[int], column: SheetColumn) -> str | None:
        """The text that these rows have in common, or None if they differ."""
        first = self.text(rows[0], column) if rows else ""
        if column.rare and not self.is_set(rows, column):
            return first
        return first if all(self.text(row, column) == first for row in rows[1:]) else None

    def marks(self, row: int) -> list[SheetColumn]:
        """What is set in a row but has no column in the table."""
        hidden = (c for c in self.columns if c.form and c not in self.in_table)
        return [column for column in hidden if self.is_set((row,), column)]

    def in_full(self, row: int, column: SheetColumn) -> str:
        """A field with its title and its unit."""
        if column.form is TICK:
            return column.title
        notation = self.plan.notation
        unit = unit_text(notation) if column.is_time and not notation.like_a_clock else ""
        return f"{column.title}: {self.text(row, column)} {unit}".rstrip()

    def missing(self, row: int, cells: Cells) -> SheetColumn | None:
        """The first cell that a new row still needs."""
        needed = self.columns[: self.NEEDED] if row >= len(self.items) else ()
        return next((column for column in needed if not cells.get(column, "").strip()), None)

    def due(self, row: int, cells: Cells, error: CellError | None) -> SheetColumn | None:
        """The cell that must be seen to before these cells can enter the plan."""
        return error.column if error else self.missing(row, cells)

    def fields(self, cells: Cells) -> dict[str, Any]:
        """The values of typed cells."""
        values = {}
        for column, text in cells.items():
            try:
                values[column.field] = column.form and column.form.read(text, self.plan.notation)
            except InputError as error:
                raise CellError(str(error), column) from None
        return values

    def write(self, row: int, cells: Cells) -> Plan:
        """The plan with these cells typed into one row. Time, min and max count together."""
        return self.write_all((row,), cells)

    def write_all(self, rows: Collection[int], cells: Cells) -> Plan:
        """The plan with the same cells typed into each of these rows."""
        fields, chosen = self.fields(cells), set(rows)
        span = range(min(rows), max(rows) + 1)
        return self._with_fields(span.start, [fields if row in chosen else {} for row in span])

    def clear(self, cells: Iterable[tuple[int, int]]) -> Plan:
        """The plan with the cells at these rows and columns emptied."""
        emptied: list[dict[SheetColumn, str]] = [{} for _ in self.items]
        for row, column in cells:
            if row < len(emptied) and self.columns[column].form:
                emptied[row][self.columns[column]] = ""
        return self._with_fields(0, [self.fields(cells) for cells in emptied])

    def copy(self, rows: Sequence[int], columns: Sequence[int]) -> list[list[str]]:
        """A block of cells. Hidden columns come along and figures stay, so that `paste` fits."""
        block = self.columns[min(columns) : max(columns) + 1]
        chosen = [column for column in block if column.form] or block
        return [[self.text(row, column) for column in chosen] for row in rows]

    def paste(self, row: int, column: int, block: Sequence[Sequence[str]]) -> Plan:
        """The plan with a block of cells laid over this one and those below and to its right.

        If the block begins with this sheet's headings, they say which columns are meant.
        """
        columns = [target for target in self.columns[column:] if target.form]
        titles = [target.title.casefold() for target in columns[:2]]
        if len(block) > 1 and (named := self._headed(block[0])):
            columns, block = named, block[1:]
        elif len(block) > 1 and [text.strip().casefold() for text in block[0][:2]] == titles:
            block = block[1:]
        # An empty row empties what may be empty, and adds no row.
        spanned = columns[: max(map(len, block), default=0)]
        emptied = {target: "" for target in spanned if target not in self.columns[: self.NEEDED]}
        rows: list[dict[str, Any]] = []
        for number, texts in enumerate(block):
            if not is_blank(texts):
                rows.append(self._pasted(number, row + len(rows), columns, texts))
            elif row + len(rows) < len(self.items):
                rows.append(self.fields(emptied))
        return self._with_fields(row, rows) if rows else self.plan

    def _headed(self, texts: Sequence[str]) -> list[SheetColumn]:
        """The columns that a row names, or none if any of its cells is not a heading."""
        typed = [column for column in self.columns if column.form]
        known = {name.casefold(): c for c in typed for name in (c.title, self.heading(c))}
        names = [text.strip().casefold() for text in texts]
        # One word alone may well be a route or a resource.
        is_heading = len(set(names)) == len(names) > 1 and known.keys() >= set(names)
        return [known[name] for name in names] if is_heading else []

    def _pasted(
        self, number: int, row: int, columns: Sequence[SheetColumn], texts: Sequence[str]
    ) -> dict[str, Any]:
        cells = dict(zip(columns, texts, strict=False))
        try:
            if not is_blank(texts[len(columns) :]):
                raise InputError(tr("It has more cells than there are columns from here on."))
            if column := self.missing(row, cells):
                raise InputError(tr('A new row needs the column "{title}".', title=column.title))
            fields = self.fields(cells)
            self._built(row, fields)
        except InputError as error:
            words = tr("Nothing was pasted. Row {row}: {why}", row=number + 1, why=error)
            raise InputError(words) from None
        return fields

    @abstractmethod
    def _built(self, row: int, fields: dict[str, Any]) -> object:
        """The row's value with these fields set, or a new value if there is no such row."""


class ListSheet(Sheet):
    """A sheet whose rows can be added, removed and put in order."""

    INVITATION: ClassVar[str]

    @abstractmethod
    def places(self, rows: Sequence[int]) -> list[Place]:
        """The steps in these rows that another step follows, so that a ban after them binds."""

    def whole_rows(self, rows: Sequence[int]) -> list[list[str]] | None:
        """Cells from which `paste` makes these rows again, or None if cells cannot hold them."""
        block = self.copy(rows, range(len(self.columns)))
        width = max(n for cells in block for n, text in enumerate(cells, 1) if text)
        return [cells[:width] for cells in block]

    def insertion_row(self, cursor: int) -> int:
        """Where a fresh row belongs when the cursor is in this one."""
        return cursor

    @abstractmethod
    def insert(self, row: int) -> Plan:
        """The plan with a fresh row here."""

    @abstractmethod
    def duplicate(self, rows: Sequence[int]) -> Plan:
        """The plan with a copy of these rows."""

    @abstractmethod
    def remove(self, rows: Sequence[int]) -> Plan:
        """The plan without these rows."""

    @abstractmethod
    def move(self, rows: Sequence[int], before: int) -> Plan:
        """The plan with these rows in front of another."""
