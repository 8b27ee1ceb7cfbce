"""Every text has a translation that fits it, and the compiled catalogues are up to date."""

import ast
import re
from datetime import date
from string import Formatter

import pytest

import translations
from taktplan.language import date_text, speaking, tr, tr_count
from translations import messages

each_language = pytest.mark.parametrize("code", translations.TRANSLATED)
ADVICE = "Run python packaging/translations.py."


def keys(catalogue):
    return {(each.context, *forms(each.id)) for each in messages(catalogue)}


def forms(text):
    return (text,) if isinstance(text, str) else tuple(text)


def placeholders(text):
    return {(name, form) for _, name, form, _ in Formatter().parse(text) if name is not None}


def fault(message, plurals):
    english, translated = forms(message.id), forms(message.string)
    if message.fuzzy or not all(translated):
        return "missing"
    if len(translated) != (plurals if message.pluralizable else 1):
        return "plural forms"
    # Only the singular may do without its count, and only as the English does.
    first, *others = map(placeholders, translated)
    one, many = placeholders(english[0]), placeholders(english[-1])
    if first not in (one, many) or any(other != many for other in others):
        return "placeholders"
    keys = [len(re.findall(r"&\w", text)) for text in (english[0], translated[0])]
    return "access key" if keys[0] != keys[1] else ""


@each_language
def test_the_catalogue_has_the_texts_of_the_sources_and_no_others(code):
    assert keys(translations.read(code)) == keys(translations.source_texts()), ADVICE


@each_language
def test_every_text_is_translated_with_its_own_placeholders(code):
    catalogue = translations.read(code)
    faults = {forms(each.id): fault(each, catalogue.num_plurals) for each in messages(catalogue)}
    assert {text: why for text, why in faults.items() if why} == {}


@each_language
def test_the_compiled_catalogue_is_up_to_date(code):
    compiled = translations.path_of(code).with_suffix(".mo").read_bytes()
    assert compiled == translations.compiled(translations.read(code)), ADVICE


@pytest.mark.parametrize(
    ("english", "translated", "why"),
    [
        ("Step {n}", "", "missing"),
        ("Step {n}", "Krok {m}", "placeholders"),
        ("Step {n:,}", "Krok {n}", "placeholders"),
        (("{count} lot", "{count} lots"), ("{count} partia", "{count} partie"), "plural forms"),
        (("A lot", "{count} lots"), ("Partia", "{count} partie", "Partii"), "placeholders"),
        ("&Open", "Otwórz", "access key"),
    ],
)
def test_a_faulty_translation_is_found(english, translated, why):
    assert fault(translations.Message(english, translated), 3) == why


def test_no_text_is_put_together_before_it_is_translated():
    glued = [
        f"{path.name}:{node.lineno}"
        for top in ("core", "desktop")
        for path in (translations.ROOT / top).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Call)
        and getattr(node.func, "id", "") in ("tr", "tr_count", "tr_in", "template", "counted")
        and isinstance(node.args[0], ast.JoinedStr | ast.BinOp | ast.IfExp)
    ]
    assert glued == []


def test_counts_numbers_and_dates_follow_the_language():
    def containers(count):
        return tr_count("{count} container", "{count} containers", count)

    with speaking("pl"):
        assert list(map(containers, (1, 22, 12))) == ["1 pojemnik", "22 pojemniki", "12 pojemników"]
    with speaking("de"):
        assert containers(1200) == "1.200 Behälter"
        assert tr("{share:.1%} of the samples", share=0.125).startswith("12,5%")
        assert date_text(date(2027, 1, 4)) == "04.01.2027"
    assert containers(1200) == "1,200 containers"
