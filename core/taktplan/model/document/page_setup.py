"""How a project is put on paper, and the shift whose clock times the sheets show."""

from dataclasses import dataclass, field
from datetime import time
from enum import StrEnum
from itertools import pairwise

from taktplan.language import LANGUAGES, tr, tr_count
from taktplan.model import limits
from taktplan.model.errors import InputError
from taktplan.model.validation.fields import convert, require_choice, require_count

DAY_MINUTES = 24 * 60


class Paper(StrEnum):
    """The size of a page."""

    A4 = "a4"
    A3 = "a3"
    LETTER = "letter"


class Orientation(StrEnum):
    """With `auto`, each kind of sheet lies the way that suits it."""

    AUTO = "auto"
    PORTRAIT = "portrait"
    LANDSCAPE = "landscape"


class Sheet(StrEnum):
    """The kinds of sheet, in the order in which they are printed."""

    CHART = "chart"
    CARDS = "cards"
    TIMETABLES = "timetables"
    STANDARD_WORK = "standard-work"
    TIME_WAY = "time-way"
    MAP = "map"


OPERATOR_SHEETS = frozenset({Sheet.STANDARD_WORK, Sheet.TIME_WAY})


@dataclass(frozen=True, slots=True)
class Break:
    """A stretch of the day in which nobody drives or works."""

    start: time
    end: time

    def __str__(self) -> str:
        return f"{self.start:%H:%M}\N{EN DASH}{self.end:%H:%M}"


@dataclass(frozen=True, slots=True)
class Shift:
    """The schedule's time 0 falls on `start`. A shift may pass midnight, and last up to a day."""

    start: time = time(6)
    end: time = time(14)
    breaks: tuple[Break, ...] = ()

    def __post_init__(self) -> None:
        convert(self, "breaks", lambda b: tuple(sorted(b, key=lambda p: self.minute_of(p.start))))
        if len(self.breaks) > limits.BREAKS:
            raise InputError(
                tr_count(
                    "A shift has at most {count} break.",
                    "A shift has at most {count} breaks.",
                    limits.BREAKS,
                )
            )
        for pause in self.breaks:
            if not 0 < self.minute_of(pause.start) < self.minute_of(pause.end) < self.minutes:
                raise InputError(
                    tr(
                        "The break {pause} must begin and then end inside the shift, {shift}.",
                        pause=pause,
                        shift=self,
                    )
                )
        for first, second in pairwise(self.breaks):
            if self.minute_of(second.start) < self.minute_of(first.end):
                raise InputError(
                    tr(
                        "The breaks {first} and {second} overlap. Make them one.",
                        first=first,
                        second=second,
                    )
                )

    def __str__(self) -> str:
        return f"{self.start:%H:%M}\N{EN DASH}{self.end:%H:%M}"

    @property
    def minutes(self) -> int:
        """The length with the breaks."""
        return self.minute_of(self.end) or DAY_MINUTES

    def minute_of(self, clock: time) -> int:
        """How many minutes after the start the clock next shows this time."""
        return (
            60 * (clock.hour - self.start.hour) + clock.minute - self.start.minute
        ) % DAY_MINUTES


@dataclass(frozen=True, slots=True, kw_only=True)
class PageSetup:
    """What to print and on what. The chart is fitted, or tiled over `pages_across`.

    Without `clock_times`, cards and timetables show one cycle instead of the shift. With `at_home`,
    drivers begin, rest and end at home; otherwise all stop where they are. `in_full` lists every
    lap and station, however many pages that takes. `along` is the time-distance diagram's route.
    Without a `language`, such as "de", the sheets are in the program's.
    """

    paper: Paper = Paper.A4
    orientation: Orientation = Orientation.AUTO
    sheets: frozenset[Sheet] = frozenset(Sheet)
    pages_across: int = 1
    clock_times: bool = True
    shift: Shift = field(default_factory=Shift)
    at_home: bool = True
    in_full: bool = False
    along: str = ""
    language: str = ""

    def __post_init__(self) -> None:
        require_choice(self, "paper", Paper)
        require_choice(self, "orientation", Orientation)
        require_count(self, "pages_across", most=limits.PAGES)
        if self.language and self.language not in LANGUAGES:
            words = tr(
                '"{text}" is not a language. Use one of: {choices}.',
                text=self.language,
                choices=", ".join(LANGUAGES),
            )
            raise InputError(words)
        if unknown := set(self.sheets) - set(Sheet):
            raise InputError(
                tr(
                    '"{text}" is not a sheet. Use some of: {choices}.',
                    text=min(unknown),
                    choices=", ".join(Sheet),
                )
            )
        convert(self, "sheets", lambda sheets: frozenset(map(Sheet, sheets)))


def default_page_setup(version: int, *, loops: bool) -> PageSetup:
    """What a file of this format version means. Loops from before homes print as they did."""
    return PageSetup(at_home=False, in_full=True) if loops and version < 3 else PageSetup()
