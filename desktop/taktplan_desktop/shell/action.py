"""The types that describe a menu command, and the conditions that enable one."""

from collections.abc import Callable, Iterator
from dataclasses import KW_ONLY, dataclass
from enum import Enum, auto
from typing import TypeAlias

from taktplan.model import Kind, Project
from taktplan_desktop.state.workbench import Workbench


class Needs(Enum):
    """The enable groups: what must hold for an action to be offered."""

    NOTHING = auto()
    PLAN = auto()
    SHOP = auto()
    OPERATORS = auto()
    IDLE_PLAN = auto()
    SEARCH = auto()
    SCHEDULE = auto()
    UNDO = auto()
    REDO = auto()


def needs_met(bench: Workbench) -> dict[Needs, bool]:
    """Which groups are enabled now. A stale schedule does not count as one."""
    document, solving = bench.document, bench.solving
    is_shop = document.is_open and document.options.kind is Kind.SHOP
    return {
        Needs.NOTHING: True,
        Needs.PLAN: document.is_open,
        Needs.SHOP: is_shop,
        Needs.OPERATORS: is_shop and document.plan.has_operators,
        Needs.IDLE_PLAN: document.is_open and not solving.by_hand,
        Needs.SEARCH: solving.running,
        Needs.SCHEDULE: bool(document.result and document.result.schedule),
        Needs.UNDO: document.history.canUndo(),
        Needs.REDO: document.history.canRedo(),
    }


@dataclass(frozen=True, slots=True)
class Action:
    """A command for the projects that it `concerns`. With `checked`, it shows a tick."""

    text: str
    run: Callable[[Workbench], object]
    needs: Needs = Needs.NOTHING
    _: KW_ONLY
    keys: tuple[str, ...] = ()
    icon: str = ""
    checked: Callable[[Workbench], bool] | None = None
    concerns: Callable[[Project], bool] = lambda _: True


@dataclass(frozen=True, slots=True)
class Choices:
    """A submenu that is filled when it opens, with plain texts and what each one does."""

    text: str
    items: Callable[[Workbench], Iterator[tuple[str, Callable[[], object]]]]


@dataclass(frozen=True, slots=True)
class Submenu:
    """A submenu with fixed entries."""

    text: str
    entries: "tuple[Entry, ...]"


# None is a separator.
Entry: TypeAlias = Action | Choices | Submenu | None
