"""Where things are in a route table."""

from dataclasses import dataclass, field

from taktplan.files.sheets.sheet import Remark
from taktplan.files.tables.columns import Column
from taktplan.files.tables.settings import Setting
from taktplan.model import Unit


@dataclass
class Layout:
    """Where things are in a sheet. Rows and columns count from 0.

    A table has a row for each step, or a row for each route with cells like "m1 (8)" in its
    `step_columns`. Some times have `unit_columns` of their own. The time's heading may say that it
    is for several `pieces`. `settings` stand above or below the table, in its `setting_rows`.
    """

    heading_row: int | None = None
    first_row: int = 0
    columns: dict[Column, int] = field(default_factory=dict)
    units: dict[Column, Unit] = field(default_factory=dict)
    unit_columns: dict[Column, int] = field(default_factory=dict)
    pieces: int = 1
    settings: list[Setting] = field(default_factory=list)
    setting_rows: set[int] = field(default_factory=set)
    step_columns: list[int] = field(default_factory=list)
    problems: list[Remark] = field(default_factory=list)
    notes: list[Remark] = field(default_factory=list)
    in_milliseconds: set[Column] = field(default_factory=set)
