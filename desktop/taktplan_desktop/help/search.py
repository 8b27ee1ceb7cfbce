"""Finds the manual's pages on a word, the best first. Free of Qt."""

import re
from collections.abc import Iterable
from pathlib import Path

from taktplan_desktop.help import pages

_LINK_TARGET = re.compile(r"\]\([^)]*\)")
# What a heading is about, or what a row of a table explains.
_TOPIC = re.compile(r"^(?:#+|\|) ([^|\n]*)", re.MULTILINE)


def pattern_of(typed: str) -> str:
    """A regular expression to which hyphens do not matter, so "setup" finds "set-up"."""
    words = typed.replace("-", " ").split()
    return r"[-\s]*".join("-?".join(map(re.escape, word)) for word in words)


def ranked(among: Iterable[Path], typed: str) -> list[Path]:
    """The pages that have these words. With no words, all of them in their order."""
    if not (pattern := pattern_of(typed)):
        return list(among)
    wanted = re.compile(pattern, re.IGNORECASE)
    merits = {page: _merit(page, wanted) for page in among}
    found = (page for page, merit in merits.items() if any(merit))
    return sorted(found, key=merits.__getitem__, reverse=True)


def _merit(page: Path, wanted: re.Pattern[str]) -> tuple[bool, bool, float]:
    """Whether the title has the words, whether a topic begins with them, and how dense they are."""
    text = _LINK_TARGET.sub("]", pages.text_of(page))
    return (
        bool(wanted.search(pages.title_of(page))),
        any(wanted.match(topic) for topic in _TOPIC.findall(text)),
        len(wanted.findall(text)) / len(text),
    )
