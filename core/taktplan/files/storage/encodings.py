"""From bytes to text, in whatever encoding Windows or Excel chose."""

import codecs
import re
import unicodedata
from typing import NamedTuple

from taktplan.files.sheets.sheet import Remark
from taktplan.language import tr
from taktplan.model import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The letters that occur together in one language, by code page.
_ALPHABETS = {
    "windows-1252": ("äöüß", "àâçéèêëîïôùûœ", "áéíñóúü", "àèéìòù", "áàâãçéêíóôõú", "åäöæøé"),
    "windows-1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýžäôľĺŕ", "áéíóöőúüű", "čćđšž", "ăâîşţ", "äöüß"),
}
_ASCII = bytes(range(128))
_SAMPLE = 1 << 16
_LONGEST_WORD = 40


class Decoded(NamedTuple):
    """A text with its encoding. `doubt` is set if that was a guess which affects the text."""

    text: str
    encoding: str
    doubt: Remark | None = None


def decode(content: bytes, encoding: str | None = None) -> Decoded:
    """The text in the given encoding, or else in the one that it marks or that suits it best."""
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if known := encoding or marked or _unmarked_utf16(content):
        return Decoded(_decode_as(content, known), known)
    try:
        return Decoded(content.decode("utf-8"), "utf-8")
    except UnicodeDecodeError:
        first = len(content) - len(content.lstrip(_ASCII))
    sample = content[max(0, first - _LONGEST_WORD) : first + _SAMPLE]
    if _is_mostly_utf8(sample):  # A code page would garble every accent for one bad byte.
        return Decoded(_decode_as(content, "utf-8"), "utf-8")
    return _decode_code_page(content, sample)


def _decode_as(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(
            tr(
                "line {line} is not {encoding} text. Retype it, or name the encoding with "
                "{option}.",
                line=line,
                encoding=encoding,
                option="--encoding",
            )
        ) from None
    except (LookupError, ValueError):
        raise InputError(
            tr(
                '"{encoding}" is not an encoding. Try utf-8, utf-16, windows-1250 or windows-1252.',
                encoding=encoding,
            )
        ) from None


def _unmarked_utf16(content: bytes) -> str | None:
    sample = content[:_SAMPLE]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) <= len(sample) // 4 or min(even, odd) > len(sample) // 16:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _is_mostly_utf8(content: bytes) -> bool:
    text = content.decode("utf-8", errors="replace")
    beyond_ascii = len(text) - len(text.encode("ascii", errors="ignore"))
    return 2 * text.count("\ufffd") < beyond_ascii


def _decode_code_page(content: bytes, sample: bytes) -> Decoded:
    words = {page: _odd_words(sample.decode(page, errors="replace")) for page in _ALPHABETS}
    best, other = sorted(words, key=lambda page: _oddness(words[page], page))
    text = _decode_as(content, best)
    differing = [(a, b) for a, b in zip(words[best], words[other], strict=False) if a != b]
    if not differing:
        return Decoded(text, best)
    word, other_word = differing[0]
    doubt = Remark(
        tr('the text is read as {encoding}, which gives "{word}".', encoding=best, word=word),
        hint=tr(
            'If that should be "{other_word}", use {option} {other}. '
            "Any other code page can be named too, such as windows-1251 for Cyrillic.",
            other_word=other_word,
            option="--encoding",
            other=other,
        ),
    )
    return Decoded(text, best, doubt)


def _odd_words(text: str) -> list[str]:
    return [
        word[:_LONGEST_WORD]
        for word in re.findall("[A-Za-z\x80-\uffff]+", text)
        if not word.isascii()
    ]


def _oddness(words: list[str], page: str) -> int:
    """How many characters fit no one language, or are signs in the middle of a word."""
    if any("\ufffd" in word for word in words):
        return _SAMPLE
    odd = [c for word in words for c in word.lower() if not c.isascii() and _is_letter(c)]
    foreign = min(sum(c not in alphabet for c in odd) for alphabet in _ALPHABETS[page])
    signs = sum(c not in "\xa0\u2013\u2019" and not _is_letter(c) for w in words for c in _core(w))
    return foreign + signs


def _core(word: str) -> str:
    """A word without the signs that may stand beside a unit, as in m³ and °C."""
    return word if len(word) > 2 else ""


def _is_letter(character: str) -> bool:
    return unicodedata.category(character) in ("Ll", "Lu")
