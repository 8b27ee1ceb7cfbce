"""Shares a table's width among its columns, so that no figure is cut. Free of Qt."""

from collections.abc import Callable, Iterable
from typing import NamedTuple


class Need(NamedTuple):
    """A column's `least` width, with its words wrapped, and the one for its `whole` texts.

    Spare room goes to the columns that `grow`, or else to all.
    """

    least: int
    whole: int
    grows: bool = False


def widths(needs: Iterable[Need], room: int) -> list[int]:
    """For as many of the columns as fit. They fill the room, so that the next shows not at all."""
    shown, spare = list[Need](), room
    for need in needs:
        if shown and need.least > spare:
            break
        shown.append(need)
        spare -= need.least
    given = [need.least for need in shown]
    for n in sorted(range(len(shown)), key=lambda n: shown[n].whole - shown[n].least):
        more = min(shown[n].whole - shown[n].least, spare)
        given[n] += more
        spare -= more
    growing = [n for n, need in enumerate(shown) if need.grows] or range(len(shown))
    for place, n in enumerate(growing):
        given[n] += (spare + place) // len(growing)
    return given


def in_two_lines(title: str, width: Callable[[str], int]) -> tuple[str, ...]:
    """The title, broken at the space that makes it narrowest."""
    breaks = [(title[:n], title[n + 1 :]) for n, letter in enumerate(title) if letter == " "]
    return min(breaks, key=lambda lines: max(map(width, lines))) if breaks else (title,)
