"""Input errors speak the reader's language, and a value that is right needs no translation."""

import ast
import re
from dataclasses import fields, replace
from pathlib import Path

import pytest

import taktplan
from taktplan import language
from taktplan.language import speaking
from taktplan.loops.problem.conversion import system_of
from taktplan.model import (
    Changeover,
    Goal,
    InputError,
    Options,
    Plan,
    Resource,
    Route,
    Step,
    Window,
)
from taktplan.model.changeovers import ChangeoverTimes
from taktplan.model.document.page_setup import PageSetup
from tests.core.masked_language import mask_translations, unmasked
from tests.plans import plan_of

CORE = Path(taktplan.__file__).parent
PLAN = plan_of(A=[("X", 2), ("Y", 3)])
NO_WAIT = Options(Goal.NO_WAIT)


def refusal(make, *given, **named):
    with pytest.raises(InputError) as caught:
        make(*given, **named)
    return str(caught.value)


def calls(tree, *names):
    return [
        node
        for node in ast.walk(tree)
        if isinstance(node, ast.Call) and getattr(node.func, "id", None) in names
    ]


def own_words(node):
    parts = node.values if isinstance(node, ast.JoinedStr) else [node]
    return "".join(part.value for part in parts if isinstance(part, ast.Constant))


def test_only_errors_for_programmers_skip_the_catalogue():
    packages = "model", "loops", "shop", "solve", "check", "cli", "reports"
    paths = (path for package in packages for path in (CORE / package).rglob("*.py"))
    english = {
        own_words(call.args[0])
        for path in paths
        if path.parent.name != "editing"
        for call in calls(ast.parse(path.read_text("utf-8")), "InputError")
    }
    assert {text for text in english if re.search("[a-z]", text)} == {
        ":  must be , not .",
        "A  needs a name that is text, not .",
        "changeover_time: before and after must be routes of the plan.",
    }


def test_the_core_translates_nothing_on_import():
    def on_import(node):
        if isinstance(node, ast.FunctionDef | ast.Lambda):
            return calls(node.args, "tr", "tr_in", "tr_count")
        if getattr(getattr(node, "func", None), "id", None) in ("tr", "tr_in", "tr_count"):
            return [node]
        return [call for child in ast.iter_child_nodes(node) for call in on_import(child)]

    assert on_import(ast.parse("class A:\n    title = [tr('A')]"))
    assert not [p for p in CORE.rglob("*.py") if on_import(ast.parse(p.read_text("utf-8")))]


@pytest.mark.parametrize(
    "value",
    [Window(0, 1), Step("X", 1), PLAN.routes[0], Resource("X"), PLAN, NO_WAIT, PageSetup()],
    ids=lambda value: type(value).__name__,
)
def test_every_refused_field_is_named_in_the_readers_language(value, monkeypatch):
    mask_translations(monkeypatch)
    said = []
    for field in fields(value):
        if not re.search(r"Fraction|\bint\b|enum '(?!Period)", str(field.type)):
            continue
        with speaking("de"):
            said.append(refusal(replace, value, **{field.name: -1}))
    assert said
    # What follows a second colon is a list of codes.
    assert [text for text in said if unmasked(text.partition("§: ")[0])] == []


def test_numbers_in_errors_have_the_readers_marks(monkeypatch):
    mask_translations(monkeypatch)
    with speaking("de"):
        assert "-1,5." in refusal(Step, "X", "-1.5")
        assert re.findall(r"\d,\d", refusal(Step, "X", "1.5", min="2.5")) == ["2,5", "1,5"]
        assert "10.000," in refusal(Resource, "X", places=0)


def test_a_refusal_is_not_remembered_in_its_first_language(monkeypatch):
    mask_translations(monkeypatch)
    twice = ChangeoverTimes([Changeover("A", "B", 1), Changeover("A", "B", 2)])
    assert "is given twice" in refusal(Plan, (), changeovers=twice)
    with speaking("pl"):
        assert not unmasked(refusal(Plan, (), changeovers=twice))


def test_a_time_off_the_time_step_is_placed_in_the_readers_language(monkeypatch):
    mask_translations(monkeypatch)
    with speaking("de"):
        text = refusal(system_of, replace(PLAN, time_step=2), NO_WAIT)
    assert '"A", §§§§ 2: 3 ' in text
    assert not unmasked(text)


def test_values_that_are_right_translate_nothing(monkeypatch):
    monkeypatch.setattr(language, "_catalogue", lambda code: pytest.fail("translated"))
    route = Route("A", [Step("X", 2, min=1, max=3, window=Window(0, 1))], start=0, lot_size=2)
    resources, changeovers = [Resource("X", gap=1)], [Changeover("A", "B", 1)]
    plan = Plan([route], resources=resources, round_cycle=1, changeovers=changeovers)
    assert system_of(plan, NO_WAIT).loops[0].times == (2,)
