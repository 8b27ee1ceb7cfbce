"""Verdicts, findings and repairs are ready for translation."""

import gettext

from taktplan import language
from taktplan.model import Goal, Options
from taktplan.reports.as_text import finding_lines
from taktplan.reports.wording.sentences import verdict
from taktplan.solve import solve
from tests.plans import example


class Bracketing(gettext.NullTranslations):
    def gettext(self, message):
        return f"[{message}]"

    def ngettext(self, one, many, count):
        return f"[{one if count == 1 else many}]"


def test_sentences_go_through_the_catalogue(monkeypatch):
    monkeypatch.setattr(language, "_catalogue", lambda code: Bracketing())
    shop = solve(example("three-parts"), Options(Goal.FEWEST_PALLETS))
    assert verdict(shop) == "[Repeats every 14 with 6 pallets.] [Fewer pallets cannot do it.]"
    loops = solve(example("triangle"), Options(Goal.NO_WAIT))
    reason, repair = finding_lines(loops.findings, loops.plan)
    assert reason.startswith("- [[A, B and C] cannot all keep clear")
    assert "[Add 2 at " in repair
