"""Bring the catalogues in line with the sources, and compile them.

    python packaging/translations.py

New texts arrive in each taktplan.po without a translation. Fill them in, and run this again.
"""

import ast
import io
from collections.abc import Iterator
from datetime import UTC, datetime
from functools import cache
from pathlib import Path

from babel.messages import Catalog, Message
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po

from taktplan.language import LANGUAGES
from taktplan_resources import FOLDER

ROOT = Path(__file__).parents[1]
TRANSLATED = tuple(code for code in LANGUAGES if code != "en")

# The functions that mark a text, and how many of their arguments are its context and forms.
_MARKS = {"tr": 1, "template": 1, "tr_in": 2, "tr_count": 2, "counted": 2}
_HEADER = "# Taktplan's texts. The translations are model-made; no native speaker has read them."
# Fixed, so that the files change only with their texts.
_DATE = datetime(2026, 1, 1, tzinfo=UTC)


@cache
def source_texts() -> Catalog:
    """Every marked text, with the files that hold it."""
    texts = Catalog()
    for top in "core", "desktop":
        for path in sorted((ROOT / top).rglob("*.py"), key=Path.as_posix):
            place = [(path.relative_to(ROOT / top).as_posix(), 0)]
            for name, given in _marked(ast.parse(path.read_text("utf-8"))):
                context = given.pop(0) if name == "tr_in" else None
                text = given[0] if len(given) == 1 else tuple(given)
                texts.add(text, locations=place, context=context)
    return texts


def _marked(module: ast.Module) -> Iterator[tuple[str, list[str]]]:
    calls = (node for node in ast.walk(module) if isinstance(node, ast.Call))
    for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
        if isinstance(call.func, ast.Name) and (count := _MARKS.get(call.func.id)):
            given = [
                str(each.value) for each in call.args[:count] if isinstance(each, ast.Constant)
            ]
            if len(given) == count:
                yield call.func.id, given


def path_of(code: str) -> Path:
    """A language's catalogue. Its compiled form lies beside it."""
    return FOLDER / "locale" / code / "LC_MESSAGES" / "taktplan.po"


def read(code: str) -> Catalog:
    """A language's catalogue as it stands."""
    with path_of(code).open("rb") as file:
        return read_po(file, code)


def updated(code: str) -> Catalog:
    """The sources' texts, with the translations that there are for them."""
    old = read(code) if path_of(code).exists() else Catalog(code)
    new = Catalog(code, header_comment=_HEADER, project="Taktplan", fuzzy=False)
    new.creation_date = new.revision_date = _DATE
    new.last_translator = new.language_team = new.msgid_bugs_address = new.version = "-"
    for text in messages(source_texts()):
        known = old.get(text.id, text.context)
        empty = ("",) * new.num_plurals if text.pluralizable else ""
        string = known.string if known and known.id == text.id else empty
        new.add(text.id, string, text.locations, context=text.context).flags.clear()
    return new


def messages(catalogue: Catalog) -> list[Message]:
    """Without the header."""
    return [message for message in catalogue if message.id]


def compiled(catalogue: Catalog) -> bytes:
    """What gettext reads."""
    content = io.BytesIO()
    write_mo(content, catalogue)
    return content.getvalue()


def write(catalogue: Catalog) -> None:
    """Both of its files."""
    path = path_of(str(catalogue.locale))
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        write_po(file, catalogue, width=100, include_lineno=False)
    path.with_suffix(".mo").write_bytes(compiled(read(str(catalogue.locale))))


if __name__ == "__main__":
    for language in TRANSLATED:
        write(catalogue := updated(language))
        lacking = sum(not (each.string and all(each.string)) for each in messages(catalogue))
        print(f"{path_of(language).relative_to(ROOT)}: {lacking} to translate")
