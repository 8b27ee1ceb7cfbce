"""Routes and resources as far as a table has been read, under every spelling of their names."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from taktplan.files.sheets.cell_text import name_key
from taktplan.files.sheets.sheet import Remark, quoted
from taktplan.files.tables.entries import Cell, Entry
from taktplan.language import tr
from taktplan.model import Step
from taktplan.model.editing.near_names import spelling_key


class Given(NamedTuple):
    """A setting's value, and the first cell that gave it."""

    value: object
    cell: Cell


@dataclass
class Draft:
    """A route, a resource or the plan, as far as the table has been read."""

    name: str
    row: int = 0
    settings: dict[str, Given] = field(default_factory=dict)
    steps: list[tuple[Step | None, Entry]] = field(default_factory=list)

    def fields(self) -> dict[str, Any]:
        """The settings, as arguments for the model."""
        return {name: setting.value for name, setting in self.settings.items()}


class Drafts(dict[str, Draft]):
    """Drafts by every spelling of their names that has come up."""

    def __init__(self, notes: list[Remark]) -> None:
        self._notes = notes
        self.distinct: dict[str, Draft] = {}
        self._lookalikes: dict[str, str] = {}

    def called(self, name: str, row: int) -> Draft:
        """The draft of this name, which is begun if it is new."""
        if name not in self:
            self[name] = draft = self.distinct.setdefault(name_key(name), Draft(name, row))
            if draft.name != name:
                self._notes.append(
                    Remark(
                        tr(
                            "{name} is read as {other}.",
                            name=quoted(name),
                            other=quoted(draft.name),
                        ),
                        row,
                    )
                )
            elif (alike := self._lookalikes.setdefault(spelling_key(name), name)) != name:
                text = tr(
                    "{name} and {other} are read as two names. "
                    "If they are one, spell them the same.",
                    name=quoted(name),
                    other=quoted(alike),
                )
                self._notes.append(Remark(text, row, is_warning=True))
        return self[name]
