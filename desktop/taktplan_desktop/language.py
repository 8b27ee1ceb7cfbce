"""Which language the window speaks.

Tables of actions and columns translate as they are imported, so it is chosen before that.
"""

from collections.abc import Iterable

from taktplan.language import LANGUAGES


def first_known(wishes: Iterable[str]) -> str:
    """The code of the first of these languages, such as "de-AT", that Taktplan speaks."""
    return next((wish[:2] for wish in wishes if wish[:2] in LANGUAGES), "en")
