"""Translation of the window's own words, through gettext so that Qt-free modules can use it.

Tables of actions and columns translate as they are imported, so `speak` is called before that.
"""

import gettext
from collections.abc import Iterable

from taktplan_resources import FOLDER

_catalogue = gettext.NullTranslations()


def speak(languages: Iterable[str]) -> None:
    """Use the first of these languages, such as "de_DE", that has a catalogue."""
    global _catalogue
    _catalogue = gettext.translation("taktplan", FOLDER / "locale", languages, fallback=True)


def tr(text: str, /, **values: object) -> str:
    """The text in the user's language, with its {placeholders} filled."""
    return _catalogue.gettext(text).format(**values)
