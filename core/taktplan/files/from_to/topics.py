"""What sets changeovers and walks apart. All else about their tables is the same."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any, ClassVar, Generic, TypeVar

from taktplan.files.from_to.headings import CHANGEOVER_WORDS, WALK_WORDS, Vocabulary
from taktplan.files.from_to.sentences import OF_CHANGEOVERS, OF_WALKS, Sentences
from taktplan.files.sheets.sheet import quoted
from taktplan.language import tr
from taktplan.model import Changeover, InputError, Plan, Walk
from taktplan.model.validation.changeover_names import ChangeoverNames, Spellings

Item = TypeVar("Item", Changeover, Walk)


class Topic(ABC, Generic[Item]):
    """The names that one plan allows in such a table, and what its rows become.

    A time leads from one of the `ends` to another, and is for one of the `owners` or for all.
    `name` is also the plan's field, the option, and the end of an exported file's name.
    `owner_word` heads an exported table's first column.
    """

    name: ClassVar[str]
    owner_word: ClassVar[str]
    words: ClassVar[Vocabulary]
    says: ClassVar[Sentences]

    owners: tuple[str, ...]
    ends: tuple[str, ...]

    def __init__(self, plan: Plan) -> None:
        self.plan = plan

    @classmethod
    def beside(cls, path: Path) -> Path:
        """Where a CSV export puts this table."""
        return path.with_stem(f"{path.stem}-{cls.name}")

    @abstractmethod
    def owner(self, name: str) -> str:
        """An owner as the plan spells it."""

    @abstractmethod
    def end(self, name: str) -> str:
        """An end as the plan spells it."""

    @abstractmethod
    def item(self, owner: str | None, before: str, after: str, time: Fraction) -> Item | None:
        """What a row says. None for the 0 on a matrix's diagonal."""

    @abstractmethod
    def idle(self) -> tuple[Item, ...]:
        """Those of the plan that have no effect, as when a name has gone. No table takes them."""

    def spare_ends(self, pairs: Iterable[tuple[str, str]]) -> set[str]:
        """Names in a table, in lower case, that the plan lacks but that are no mistake."""
        return set()

    @property
    def items(self) -> tuple[Item, ...]:
        """Those that the plan has."""
        return tuple(getattr(self.plan, self.name))

    def plan_with(self, items: Iterable[Item]) -> Plan:
        """The plan with these added. Each replaces the one for the same owner and ends."""
        merged = {each.key: each for each in (*self.items, *items)}
        fields: dict[str, Any] = {self.name: tuple(merged.values())}
        return replace(self.plan, **fields)


class Changeovers(Topic[Changeover]):
    """A machine's times between parts or families."""

    name, owner_word, words, says = "changeovers", "machine", CHANGEOVER_WORDS, OF_CHANGEOVERS

    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        self._names = names = ChangeoverNames(plan)
        self.owners, self.ends = names.machines, (*names.parts, *names.families)

    def owner(self, name: str) -> str:
        machine = self._names.machine(name)
        if self.plan.places_of(machine) > 1:
            raise InputError(
                tr(
                    "The resource {name} has several places, and so no changeovers. "
                    "Take this out, or give it one place.",
                    name=quoted(machine),
                )
            )
        return machine

    def end(self, name: str) -> str:
        return self._names.part(name)

    def item(self, owner: str | None, before: str, after: str, time: Fraction) -> Changeover | None:
        if not time and before == after and before not in self._names.families:
            return None
        changeover = Changeover(before, after, time, resource=owner)
        self._names.require_effect(changeover)
        return changeover

    def idle(self) -> tuple[Changeover, ...]:
        parts, machines = map(set, self._names.unknown(self.items))
        return tuple(
            each
            for each in self.items
            if each.resource in machines
            or not parts.isdisjoint((each.before, each.after))
            or (each.before == each.after and each.before not in self._names.families)
        )


class Walks(Topic[Walk]):
    """An operator's times between resources."""

    name, owner_word, words, says = "walks", "operator", WALK_WORDS, OF_WALKS

    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        self.owners, self.ends = plan.operator_names, plan.machine_names
        self._operators, self._places = Spellings(self.owners), Spellings(self.ends)

    def owner(self, name: str) -> str:
        return self._operators.find(name, "operator")

    def end(self, name: str) -> str:
        return self._places.find(name, "resource")

    def item(self, owner: str | None, before: str, after: str, time: Fraction) -> Walk | None:
        if before == after and time:
            raise InputError(
                tr("There is no walk from {name} to itself. Write 0.", name=quoted(before))
            )
        return None if before == after else Walk(before, after, time, operator=owner)

    def spare_ends(self, pairs: Iterable[tuple[str, str]]) -> set[str]:
        # A table of the whole floor has machines that stand idle in this plan. Such a machine has
        # a time to each of the plan's, which a misspelt name does not.
        reached: dict[str, set[str]] = defaultdict(set)
        for here, there in pairs:
            reached[here.casefold()].add(there.casefold())
            reached[there.casefold()].add(here.casefold())
        used = {name.casefold() for name in self.ends}
        spare = {name for name, others in reached.items() if len(used) > 1 and others >= used}
        return spare - used - {""}

    def idle(self) -> tuple[Walk, ...]:
        operators, places = {None, *self.owners}, self._places.exact
        return tuple(
            each
            for each in self.items
            if each.operator not in operators
            or not places.issuperset((each.origin, each.destination))
            or each.origin == each.destination
        )


def quoted_ends(item: Changeover | Walk) -> dict[str, str]:
    """Where it leads from and to, for a sentence."""
    _, before, after = item.key
    return {"before": quoted(before), "after": quoted(after)}


TOPICS: tuple[type[Topic[Any]], ...] = (Changeovers, Walks)
