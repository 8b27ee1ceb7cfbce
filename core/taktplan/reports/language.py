"""Translation through gettext. The window chooses a catalogue; the command line stays English."""

import gettext

_catalogue = gettext.NullTranslations()


def use(catalogue: gettext.NullTranslations) -> None:
    """Translate with this catalogue from now on."""
    global _catalogue
    _catalogue = catalogue


def tr(text: str, /, **values: object) -> str:
    """The text in the user's language, with its {placeholders} filled."""
    return _catalogue.gettext(text).format(**values)


def tr_count(one: str, many: str, count: int, /, **values: object) -> str:
    """Like `tr`, in the form that suits the {count}."""
    return _catalogue.ngettext(one, many, count).format(count=f"{count:,}", **values)


def template(text: str) -> str:
    """Marks a text for the catalogue, to be passed to `tr` later."""
    return text
