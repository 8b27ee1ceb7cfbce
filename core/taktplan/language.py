"""Texts, numbers and dates in the reader's language, which is English unless another is chosen.

`speak` chooses for the whole program. `speaking` chooses for one piece of work on one thread, such
as a sheet for drivers who read another language than the planner.
"""

import gettext
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date, datetime
from functools import cache
from numbers import Number
from string import Formatter
from typing import NamedTuple

from taktplan_resources import FOLDER


class Language(NamedTuple):
    """Its own name for itself, and how it writes numbers and dates."""

    name: str
    decimal_mark: str
    thousands_mark: str
    date: str


LANGUAGES = {
    "en": Language("English", ".", ",", "%Y-%m-%d"),
    "de": Language("Deutsch", ",", ".", "%d.%m.%Y"),
    "pl": Language("Polski", ",", "\N{NO-BREAK SPACE}", "%d.%m.%Y"),
}

_usual = "en"
_for_now: ContextVar[str] = ContextVar("language", default="")


def speak(code: str) -> None:
    """Use this language from now on."""
    global _usual
    _usual = code


@contextmanager
def speaking(code: str) -> Iterator[None]:
    """Use this language within the block. An empty code stands for the program's."""
    token = _for_now.set(code)
    try:
        yield
    finally:
        _for_now.reset(token)


def spoken() -> str:
    """The code of the language in use."""
    return _for_now.get() or _usual


def tr(text: str, /, **values: object) -> str:
    """The text in the reader's language. Numbers with a format, like {pieces:,}, follow it."""
    return _filled(_catalogue(spoken()).gettext(text), values)


def tr_in(context: str, text: str, /, **values: object) -> str:
    """Like `tr`, for a word whose other meanings need other translations."""
    return _filled(_catalogue(spoken()).pgettext(context, text), values)


def tr_count(one: str, many: str, count: int, /, **values: object) -> str:
    """Like `tr`, in the form that suits the {count}."""
    text = _catalogue(spoken()).ngettext(one, many, count)
    return _filled(text, {**values, "count": localised(count)})


def localised(value: object, form: str = ",") -> str:
    """Python's format with the language's marks. By itself, it groups a count's thousands."""
    return with_marks(format(value, form))


def with_marks(english: str) -> str:
    """A number that is written in English, with the language's marks."""
    return english.translate(_marks(spoken()))


def date_text(day: date) -> str:
    """A date, with its hour and minute if it has them."""
    return day.strftime(LANGUAGES[spoken()].date + " %H:%M" * isinstance(day, datetime))


def template(text: str) -> str:
    """Marks a text for the catalogue, to be passed to `tr` later."""
    return text


class Counted(NamedTuple):
    """A template in the singular and the plural, and the name of the count that chooses."""

    one: str
    many: str
    by: str


def counted(one: str, many: str, by: str) -> Counted:
    """Marks two forms for the catalogue, to be passed to `tr_count` later."""
    return Counted(one, many, by)


@cache
def _catalogue(code: str) -> gettext.NullTranslations:
    return gettext.translation("taktplan", FOLDER / "locale", [code], fallback=True)


@cache
def _marks(code: str) -> dict[int, str]:
    return {ord("."): LANGUAGES[code].decimal_mark, ord(","): LANGUAGES[code].thousands_mark}


class _WithMarks(Formatter):
    def format_field(self, value: object, form: str) -> str:
        return localised(value, form) if form and isinstance(value, Number) else format(value, form)


def _filled(text: str, values: dict[str, object]) -> str:
    return text.format_map(values) if spoken() == "en" else _WithMarks().vformat(text, (), values)
