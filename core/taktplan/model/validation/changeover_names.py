"""Check the names in a changeover against the plan's parts, families and machines."""

from collections.abc import Iterable
from difflib import get_close_matches

from taktplan.language import template, tr
from taktplan.model.changeovers import Changeover
from taktplan.model.errors import InputError
from taktplan.model.plan import Plan

_UNKNOWN = {
    "part or family": template('The plan has no part or family "{name}".'),
    "machine": template('The plan has no machine "{name}".'),
    "operator": template('The plan has no operator "{name}".'),
    "resource": template('The plan has no resource "{name}".'),
}


class ChangeoverNames:
    """The names that a new changeover may use, for readers and editors to check.

    A plan itself may keep a changeover whose part has gone, so that no edit loses a table. Such a
    changeover has no effect.
    """

    def __init__(self, plan: Plan) -> None:
        self.families = tuple(dict.fromkeys(r.family for r in plan.routes if r.family))
        self.parts = tuple(route.name for route in plan.routes)
        self.machines = plan.machine_names
        self._families = set(self.families)
        self._parts = Spellings((*self.families, *self.parts))
        self._machines = Spellings(self.machines)

    def part(self, name: str) -> str:
        """A part or family as the plan spells it."""
        return self._parts.find(name, "part or family")

    def machine(self, name: str) -> str:
        """A machine as the plan spells it."""
        return self._machines.find(name, "machine")

    def require_effect(self, changeover: Changeover) -> None:
        """Refuse a time from a part to itself, which would never be used."""
        name = changeover.before
        if changeover.time and name == changeover.after and name not in self._families:
            raise InputError(
                tr(
                    '"{name}" needs no changeover after itself. Add this time to its step instead.',
                    name=name,
                )
            )

    def unknown(self, changeovers: Iterable[Changeover]) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """The parts or families, and the machines, that these name and the plan does not have."""
        parts: dict[str, None] = {}
        machines: dict[str, None] = {}
        for each in changeovers:
            parts[each.before] = parts[each.after] = None
            if each.resource is not None:
                machines[each.resource] = None
        return (
            tuple(name for name in parts if name not in self._parts.exact),
            tuple(name for name in machines if name not in self._machines.exact),
        )


class Spellings:
    """Names that may be typed in any case."""

    def __init__(self, names: tuple[str, ...]) -> None:
        self.exact = set(names)
        self._folded = {name.casefold(): name for name in reversed(names)}

    def find(self, name: str, what: str) -> str:
        """The name as the plan spells it. The error for an unknown one suggests the closest."""
        if name in self.exact:
            return name
        if known := self._folded.get(name.casefold()):
            return known
        said = [tr(_UNKNOWN[what], name=name)]
        if close := get_close_matches(name.casefold(), self._folded, 1):
            said.append(tr('Did you mean "{name}"?', name=self._folded[close[0]]))
        raise InputError(" ".join(said))
