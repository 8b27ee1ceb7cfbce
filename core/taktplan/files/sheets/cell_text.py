"""Normalise a cell's text: drop invisible characters, compare names, and read yes or no."""

import unicodedata

from taktplan.files.sheets.sheet import Numeral, quoted
from taktplan.language import tr
from taktplan.model import InputError

BLANK = ("", "-", "\u2013")
ANSWERS = dict.fromkeys(("yes", "y", "true", "1", "x", "ja", "wahr", "tak", "prawda"), True)
ANSWERS |= dict.fromkeys(("no", "n", "false", "0", "nein", "falsch", "nie", "fałsz"), False)

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))


def answer(text: str) -> bool:
    """Yes or no, in any of the usual spellings."""
    if text.lower() in ANSWERS:
        return ANSWERS[text.lower()]
    raise InputError(tr("{text} is not an answer. Write yes or no.", text=quoted(text)))


def tidy(text: str) -> str:
    """A cell's text on one line, without invisible characters."""
    if type(text) is Numeral:
        return text
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return text.strip() if text.isprintable() else " ".join(text.split())


def name_key(name: str) -> str:
    """A key that is equal for two spellings of one name."""
    return " ".join(tidy(name).lower().split())
