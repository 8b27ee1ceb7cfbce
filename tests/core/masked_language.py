"""A stand-in for the catalogues that shows which words have passed through them."""

import gettext
import re

from taktplan import language

_OUTSIDE_BRACES = re.compile(r"[A-Za-z](?![^{]*\})")


class Masking(gettext.NullTranslations):
    def gettext(self, message):
        return _OUTSIDE_BRACES.sub("§", message)

    def ngettext(self, one, many, count):
        return self.gettext(one if count == 1 else many)

    def pgettext(self, context, message):
        return self.gettext(message)


def mask_translations(monkeypatch):
    """Every language but English writes § for each letter of a text."""
    english = gettext.NullTranslations()
    monkeypatch.setattr(language, "_catalogue", lambda code: english if code == "en" else Masking())


def unmasked(text):
    """The words that have a small letter. Give routes and resources capitals only."""
    return set(re.findall(r"[A-Za-z-]*[a-z][A-Za-z-]*", text))
