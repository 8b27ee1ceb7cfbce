"""Options for reading a table, for what cannot be detected or is detected wrongly."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from taktplan.files.sheets.time_cells import DecimalMark
from taktplan.files.tables.columns import Column
from taktplan.language import tr
from taktplan.model import InputError, Unit
from taktplan.model.validation.fields import require_choice
from taktplan.model.validation.type_checks import require_types


@dataclass(frozen=True, slots=True, kw_only=True)
class ReadOptions:
    """How to read a table. Whatever is left unset is detected.

    `unit` is the plan's unit, and that of numbers which have none in cell or heading. `columns`
    maps "route", "time" and so on to a heading or a column's letters, or to "" for no column.
    Without `changeovers` or `walks`, a workbook's sheets of them are left out. Without
    `hidden_rows` or `struck_rows`, so are its rows that are hidden or struck out.
    Times are rounded to the nearest `time_step`, in the plan's unit.
    """

    sheet: str | None = None
    encoding: str | None = None
    unit: Unit = Unit.NONE
    decimal_mark: DecimalMark | None = None
    columns: Mapping[str, str] = field(default_factory=dict, hash=False)
    changeovers: bool = True
    walks: bool = True
    time_step: Fraction | None = None
    hidden_rows: bool = True
    struck_rows: bool = True

    def __post_init__(self) -> None:
        require_choice(self, "unit", Unit)
        if self.decimal_mark not in (None, ".", ","):
            raise InputError(
                tr('The decimal mark must be "." or ",", not "{mark}".', mark=self.decimal_mark)
            )
        require_types(self)
        if self.time_step is not None and self.time_step <= 0:
            raise InputError(tr("The time step must be above zero."))
        for name in self.columns:
            if name not in list(Column):
                raise InputError(
                    tr(
                        'No column holds a "{name}". Use one of: {names}.',
                        name=name,
                        names=", ".join(Column),
                    )
                )
