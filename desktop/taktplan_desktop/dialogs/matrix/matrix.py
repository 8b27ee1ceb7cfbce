"""The base class that shows times of a plan as a from/to matrix, and edits them. Free of Qt."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from fractions import Fraction
from functools import cache
from typing import Any, ClassVar, NamedTuple

from taktplan.files.from_to.topics import Topic
from taktplan.model import InputError, Plan
from taktplan_desktop.wording.values import TIME

# A row and a column: from this name, to that one.
Cell = tuple[int, int]


class MatrixWords(NamedTuple):
    """What the matrix is called, and the undo steps of its gestures."""

    name: str
    edit: str
    paste: str
    clear: str


class Matrix(ABC):
    """Reads cells off one frozen plan, and turns typed cells into the next plan.

    Its times are for one `owner`, a machine or an operator, or with None for all.
    """

    WORDS: ClassVar[MatrixWords]

    def __init__(self, plan: Plan, owner: str | None, names: list[str]) -> None:
        self.plan, self.owner, self.names = plan, owner, names

    @abstractmethod
    def topic(self) -> Topic[Any]:
        """How a table of such times is read."""

    @abstractmethod
    def own(self, cell: Cell) -> Fraction | None:
        """What has been entered in this very cell."""

    @abstractmethod
    def in_force(self, cell: Cell) -> Fraction | None:
        """The cell's own time, or else the one that it inherits."""

    @abstractmethod
    def is_void(self, cell: Cell) -> bool:
        """Whether a time in this cell could have no effect."""

    @abstractmethod
    def title(self, cell: Cell) -> str:
        """A cell in words."""

    @abstractmethod
    def explain(self, cell: Cell) -> str:
        """A cell's time, and where that comes from."""

    @abstractmethod
    def about(self, name: str) -> str:
        """What a name stands for."""

    @abstractmethod
    def icon_of(self, name: str) -> str | None:
        """The icon beside a name, which may be empty. With None, it gets its route's colour."""

    @abstractmethod
    def pasted_text(self, count: int, owners: list[str | None]) -> str:
        """Says how many times were pasted, and for whom."""

    @abstractmethod
    def _checked(self, cell: Cell, time: Fraction) -> Fraction | None:
        """What to enter for a typed time. Raises if the cell cannot take it."""

    @abstractmethod
    def _with_times(self, times: Mapping[Cell, Fraction | None]) -> Plan:
        """The plan with these entries. None takes one out."""

    def key(self, cell: Cell) -> tuple[str | None, str, str]:
        """The entry that a cell stands for."""
        return self.owner, self.names[cell[0]], self.names[cell[1]]

    def text(self, time: Fraction | None) -> str:
        """A time as it is typed."""
        return "" if time is None else TIME.show(time, self.plan.notation)

    def write(self, texts: Mapping[Cell, str]) -> Plan:
        """The plan with these cells typed. An empty one inherits again."""
        times: dict[Cell, Fraction | None] = {}
        read = cache(lambda text: TIME.read(text, self.plan.notation))
        for cell, text in texts.items():
            try:
                times[cell] = self._checked(cell, read(text)) if text.strip() else None
            except InputError as error:
                raise InputError(f"{self.title(cell)}: {error}") from None
        return self._with_times(times)
