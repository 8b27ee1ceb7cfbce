"""The walks of one operator, or of everyone, as a from/to matrix. Free of Qt."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from taktplan.files.from_to.topics import Walks
from taktplan.language import tr, tr_count, tr_in
from taktplan.model import InputError, Plan, Walk
from taktplan.reports.wording.formatting import names_text, time_text
from taktplan_desktop.dialogs.matrix.matrix import Cell, Matrix, MatrixWords


class WalkMatrix(Matrix):
    """The resources stand in the order of the routes, which is often that of the floor."""

    WORDS = MatrixWords(tr("Walks"), tr("Edit walk"), tr("Paste walks"), tr("Clear walks"))

    def __init__(self, plan: Plan, operator: str | None) -> None:
        self._places = set(plan.machine_names)
        named = {place for walk in plan.walks for place in (walk.origin, walk.destination)}
        self.lost_places = sorted(named - self._places)
        super().__init__(plan, operator, [*plan.machine_names, *self.lost_places])
        self._entries = {walk.key: walk for walk in plan.walks}

    def topic(self) -> Walks:
        return Walks(self.plan)

    def own(self, cell: Cell) -> Fraction | None:
        found = self._entries.get(self.key(cell))
        return found.time if found else None

    def in_force(self, cell: Cell) -> Fraction | None:
        # No operator has an empty name, so that gets everyone's times.
        return self.plan.walk(self.owner or "", *self.key(cell)[1:]) or None

    def is_void(self, cell: Cell) -> bool:
        return cell[0] == cell[1]

    def title(self, cell: Cell) -> str:
        return tr("{here} to {there}", here=self.names[cell[0]], there=self.names[cell[1]])

    def explain(self, cell: Cell) -> str:
        time = self.in_force(cell)
        return time_text(time, self.plan.notation) if time else tr("No time is needed.")

    def about(self, name: str) -> str:
        if name in self._places:
            return tr("A resource of the plan")
        return tr("Not in the plan, so its times have no effect")

    def icon_of(self, name: str) -> str:
        return "" if name in self._places else "warning"

    def pasted_text(self, count: int, owners: list[str | None]) -> str:
        return tr_count(
            "Pasted {count} walk for {operators}.",
            "Pasted {count} walks for {operators}.",
            count,
            operators=names_text([owner or tr_in("pasted for", "everyone") for owner in owners]),
        )

    def _checked(self, cell: Cell, time: Fraction) -> Fraction | None:
        if self.is_void(cell) and time:
            raise InputError(tr("Nobody walks from a resource to itself."))
        return None if self.is_void(cell) else time

    def _with_times(self, times: Mapping[Cell, Fraction | None]) -> Plan:
        entries = dict(self._entries)
        for cell, time in times.items():
            operator, here, there = key = self.key(cell)
            if time is None:
                entries.pop(key, None)
            else:
                entries[key] = Walk(here, there, time, operator=operator)
        return replace(self.plan, walks=tuple(entries.values()))
