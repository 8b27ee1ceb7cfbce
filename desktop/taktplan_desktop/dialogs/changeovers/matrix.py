"""A plan's changeovers on one machine, or on every machine, as a from/to matrix. Free of Qt."""

from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property
from itertools import product
from operator import itemgetter

from taktplan.files.from_to.topics import Changeovers
from taktplan.language import tr, tr_count, tr_in
from taktplan.model import Changeover, Plan
from taktplan.model.changeovers import Key
from taktplan.model.editing.changeover_edits import set_changeovers
from taktplan.model.validation.changeover_names import ChangeoverNames
from taktplan.reports.wording.formatting import names_text, time_text
from taktplan_desktop.dialogs.matrix.matrix import Cell, Matrix, MatrixWords
from taktplan_desktop.wording.values import natural_order


class ChangeoverLookup:
    """All changeovers of one frozen plan, ready to be looked up."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.known = plan, ChangeoverNames(plan)
        self.entries = {each.key: each for each in plan.changeovers}
        self.named = {*map(itemgetter(1), self.entries), *map(itemgetter(2), self.entries)}
        self.counts: Counter[str | None] = Counter(map(itemgetter(0), self.entries))
        self.families = set(self.known.families)
        self.family_of = {r.name: r.family for r in plan.routes if r.name not in self.families}
        self.lost_parts = sorted(self.named - self.families - self.family_of.keys())
        self.lost_machines = sorted(set(filter(None, self.counts)) - set(self.known.machines))

    @cached_property
    def machines(self) -> list[str]:
        """The plan's machines, then those that only changeovers still name."""
        return [*sorted(self.known.machines, key=natural_order), *self.lost_machines]

    def names(self, *, every_part: bool) -> list[str]:
        """Families, then the parts that no family speaks for, then names that are gone."""
        parts = (
            part
            for part, family in self.family_of.items()
            if every_part or not family or part in self.named
        )
        return [*self.known.families, *parts, *self.lost_parts]

    def about(self, name: str) -> str:
        """What a name stands for."""
        if name in self.families:
            parts = [route.name for route in self.plan.routes if route.family == name]
            return tr("The family of {parts}", parts=names_text(parts))
        if name not in self.family_of:
            return tr("Not in the plan, so its times have no effect")
        if family := self.family_of[name]:
            return tr("A part of the family {family}", family=family)
        return tr("A part without a family")


class ChangeoverMatrix(Matrix):
    """The changeovers on one `machine`, or with None on every machine."""

    WORDS = MatrixWords(
        tr("Changeovers"), tr("Edit changeover"), tr("Paste changeovers"), tr("Clear changeovers")
    )

    def __init__(self, table: ChangeoverLookup, machine: str | None, names: list[str]) -> None:
        super().__init__(table.plan, machine, names)
        self.table = table

    def topic(self) -> Changeovers:
        return Changeovers(self.plan)

    def own(self, cell: Cell) -> Fraction | None:
        found = self.table.entries.get(self.key(cell))
        return found.time if found else None

    def in_force(self, cell: Cell) -> Fraction | None:
        if self.is_void(cell):
            return self.own(cell)
        return found.time if (found := self._source(cell)) else None

    def is_void(self, cell: Cell) -> bool:
        return cell[0] == cell[1] and self.names[cell[0]] in self.table.family_of

    def title(self, cell: Cell) -> str:
        return _title(self.key(cell))

    def explain(self, cell: Cell) -> str:
        if self.is_void(cell):
            return tr("A part needs no changeover after itself.")
        if (found := self._source(cell)) is None:
            return tr("No time is needed.")
        time = time_text(found.time, self.plan.notation)
        if found.key == self.key(cell):
            return time
        return tr("{time}, taken from: {source}", time=time, source=_title(found.key))

    def about(self, name: str) -> str:
        return self.table.about(name)

    def icon_of(self, name: str) -> str | None:
        if name in self.table.families:
            return "duplicate"
        return None if name in self.table.family_of else "warning"

    def pasted_text(self, count: int, owners: list[str | None]) -> str:
        return tr_count(
            "Pasted {count} changeover for {machines}.",
            "Pasted {count} changeovers for {machines}.",
            count,
            machines=names_text(
                [owner or tr_in("pasted for", "every machine") for owner in owners]
            ),
        )

    def _source(self, cell: Cell) -> Changeover | None:
        """The entry that counts for a cell: see `Plan.changeover_time`."""
        machine, before, after = self.key(cell)
        entries, family = self.table.entries, self.table.family_of.get
        keys = product((machine, None), (before, family(before, "")), (after, family(after, "")))
        return next((entries[key] for key in keys if key in entries), None)

    def _with_times(self, times: Mapping[Cell, Fraction | None]) -> Plan:
        return set_changeovers(self.plan, {self.key(cell): time for cell, time in times.items()})

    def _checked(self, cell: Cell, time: Fraction) -> Fraction | None:
        (machine, before, after), known = self.key(cell), self.table.known
        if self.is_void(cell):
            known.require_effect(Changeover(before, after, time))
            return None
        # These refuse a name that is gone.
        known.part(before)
        known.part(after)
        if machine is not None:
            known.machine(machine)
        return time


def _title(key: Key) -> str:
    machine, before, after = key
    if machine is None:
        return tr("{before} to {after} on every machine", before=before, after=after)
    return tr("{before} to {after} on {machine}", before=before, after=after, machine=machine)
