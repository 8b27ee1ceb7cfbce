"""Each code has one sentence, which says what is so, in the right number."""

import ast
import gettext
import re
from dataclasses import replace
from pathlib import Path

import pytest

from taktplan import language
from taktplan.model import (
    Alternative,
    Changeover,
    Code,
    Finding,
    Goal,
    Options,
    Plan,
    Resource,
    Result,
    Route,
    Status,
    Step,
    Window,
)
from taktplan.reports.as_json import finding_json
from taktplan.reports.wording import finding_words
from taktplan.reports.wording.sentences import sentence, verdict
from taktplan.solve import verify, verify_starts
from tests.plans import plan_of, timetable

ROOT = Path(__file__).parents[3]
PLAN = plan_of(A=[("X", 2), ("Y", 3)])
LOOPS, SHOP = Options(Goal.NO_WAIT), Options(Goal.BATCH_CYCLE)


def calls(*names):
    for path in [*(ROOT / "core").rglob("*.py"), *(ROOT / "desktop").rglob("*.py")]:
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            named = isinstance(node, ast.Call) and getattr(node.func, "id", None) in names
            if named and node.args:
                yield path, node.args[0]


def test_each_code_has_exactly_one_sentence():
    # In the source, because a dictionary drops the first of two entries in silence.
    tree = ast.parse(Path(finding_words.__file__).read_text("utf-8"))
    keys = (key for node in ast.walk(tree) if isinstance(node, ast.Dict) for key in node.keys)
    assert sorted(key.attr for key in keys if key) == sorted(Code.__members__)
    assert len(Code) == len(Code.__members__) == len(set(finding_words.TEMPLATES.values()))


def test_taktplan_makes_no_finding_from_plain_text():
    assert not [path for path, code in calls("Finding") if isinstance(code, ast.Constant)]


def test_a_program_may_give_a_code_as_text_and_have_its_own():
    assert Finding("overlap").code is Code.OVERLAP
    assert Finding("overlap") == Finding(Code.OVERLAP)
    data = finding_json(Finding("too-noisy"), PLAN)
    assert (data["code"], data["message"]) == ("too-noisy", "too-noisy")


def test_no_text_with_a_count_before_its_noun_has_only_one_form():
    counted = re.compile(r"\{(count|n|steps|pallets|vehicles|limit|most)(:,)?\} (more|\w{2,}s)\b")
    texts = (text.value for _, text in calls("tr", "template") if isinstance(text, ast.Constant))
    assert not list(filter(counted.search, texts))


def said(result, code):
    return [sentence(finding, result.plan) for finding in result.findings if finding.code == code]


def test_one_and_several_read_right():
    one, two = plan_of(A=[("X", 2)]), plan_of(A=[("X", 1), ("Y", 1)], B=[("Y", 1), ("X", 1)])
    alone, tied = verify(one, timetable(one, [0]), SHOP), verify(two, timetable(two, [0, 0]), SHOP)
    assert said(alone, Code.CRITICAL_CIRCUIT) == ["The cycle time is set by 1 step on X."]
    assert said(tied, Code.CRITICAL_CIRCUIT) == ["The cycle time is set by 2 steps on X."]
    assert said(alone, Code.BOTTLENECK)[0].startswith("The bottleneck is X,")
    assert said(tied, Code.BOTTLENECK)[0].startswith("The bottlenecks are X and Y,")
    fewest = Result(
        two, Options(Goal.FEWEST_PALLETS), Status.FEASIBLE, tied.schedule, lower_bound=1
    )
    assert verdict(fewest).endswith("with 2 pallets. At least 1 is needed.")


def test_a_language_with_three_forms_gets_the_count(monkeypatch):
    class Polish(gettext.NullTranslations):
        def ngettext(self, one, many, count):
            return "{count} " + {1: "krok", 2: "kroki", 5: "kroków"}[count]

    monkeypatch.setattr(language, "_catalogue", lambda code: Polish())
    circuits = (Finding(Code.CRITICAL_CIRCUIT, figures={"steps": n}) for n in (1, 2, 5))
    assert [sentence(each, PLAN) for each in circuits] == ["1 krok", "2 kroki", "5 kroków"]


def with_settings(step=(), route=(), plan=()):
    steps = Step("X", 2, **dict(step)), Step("Y", 3)
    off = Route("Off", [Step("X", 1, transport=1)], quantity=3, vehicles=2, enabled=False)
    return Plan([Route("A", steps, **dict(route)), off], **dict(plan))


@pytest.mark.parametrize(
    ("plan", "listed"),
    [
        (with_settings(route={"quantity": 2}), "the quantity of A (for loops, set vehicles)"),
        (with_settings(step={"transport": 1}), "transport"),
        (with_settings(step={"alternatives": [Alternative("Z", 1)]}), "other machines"),
        (with_settings(step={"no_buffer": True, "no_wait": True}), '"no buffer" and "no wait"'),
        (
            with_settings(route={"quantity": 2}, plan={"changeovers": [Changeover("A", "Off", 1)]}),
            "changeovers and the quantity of A (for loops, set vehicles)",
        ),
    ],
)
def test_loops_are_told_once_what_is_ignored(plan, listed):
    assert said(verify_starts(plan, [0], LOOPS), "shop-settings-ignored") == [
        f"A timetable of loops ignores what is meant for a shop: {listed}."
    ]


@pytest.mark.parametrize(
    ("plan", "listed"),
    [
        (with_settings(route={"start": 0, "vehicles": 2}), "pinned starts and vehicles"),
        (with_settings(step={"window": Window(0, 1)}), "windows"),
        (with_settings(route={"cycle_time": 5}), "fixed cycle times"),
        (with_settings(plan={"round_cycle": 5}), "the round cycle"),
        (replace(PLAN, resources=[Resource("X", gap=1)]), "safety gaps"),
    ],
)
def test_a_shop_is_told_what_is_ignored(plan, listed):
    assert said(verify(plan, timetable(PLAN, [0]), SHOP), "loop-settings-ignored") == [
        f"A shop's schedule ignores what is meant for loops: {listed}."
    ]
