"""Finds names that are probably one name mistyped. Two names hide the conflicts between them."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from taktplan.model.plan import Plan

_SEPARATORS = re.compile(r"[\s.,;_/\N{EN DASH}-]+")
# Between two digits, a separator tells 1.1 from 11.
_NEEDLESS = re.compile(r"(?<!\d)\.|\.(?!\d)")
_LEADING_ZEROS = re.compile(r"(?<![\d.])0+(?=\d)")
# In shorter words, one letter often makes another word.
_LONG_WORD = re.compile(r"[^\W\d_]{5,}")


class NearName(NamedTuple):
    """A name, and the earlier one that it nearly equals."""

    typed: str
    known: str


@lru_cache(maxsize=4)
def near_names(names: tuple[str, ...]) -> tuple[NearName, ...]:
    """Each name that differs from an earlier one only in its spelling or by a slip.

    Spelling is case, separators and leading zeros. A slip drops, adds or swaps a letter inside a
    long word. Another number or another letter in its place always makes another name.
    """
    spellings: dict[str, str] = {}
    slips: dict[str, str] = {}
    found = []
    for name in names:
        key, *mistyped = _keys(name)
        matches = spellings.get(key), slips.get(key), *map(spellings.get, mistyped)
        if known := next(filter(None, matches), None):
            found.append(NearName(name, known))
        spellings.setdefault(key, name)
        for each in mistyped:
            slips.setdefault(each, name)
    return tuple(found)


def names_by_use(plan: Plan) -> list[str]:
    """Resources and operators, the most used first, since a mistyped name is the rarer one."""
    steps = [step for route in plan.routes for step in route.steps]
    uses = Counter(stay.resource for step in steps for stay in step.choices)
    uses.update(name for step in steps for name in step.crew)
    return [name for name, _ in uses.most_common()]


@lru_cache(maxsize=20_000)
def _keys(name: str) -> tuple[str, ...]:
    """The key of the name, and then those of its slips."""
    return tuple(map(spelling_key, (name, *_slips(name))))


def spelling_key(name: str) -> str:
    """A key that is equal for names which may be one, like "Saw 1", "saw-01" and "Saw1."."""
    dotted = _SEPARATORS.sub(".", unicodedata.normalize("NFKC", name).casefold())
    return _LEADING_ZEROS.sub("", _NEEDLESS.sub("", dotted))


def _slips(name: str) -> Iterator[str]:
    """A word's ends and its capitals stay, as they tell "LatheB" from "Lathe"."""
    for word in _LONG_WORD.finditer(name[:100]):
        for at in range(word.start() + 1, word.end() - 1):
            this, following = name[at], name[at + 1]
            if this.islower() and following.islower():
                yield name[:at] + name[at + 1 :]
                if at + 2 < word.end():
                    yield name[:at] + following + this + name[at + 2 :]
