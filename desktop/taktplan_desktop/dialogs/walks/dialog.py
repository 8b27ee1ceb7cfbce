"""The window in which walks are edited."""

from collections import Counter
from dataclasses import replace

from taktplan.files.from_to.topics import Walks
from taktplan.language import tr
from taktplan.model import Plan
from taktplan.reports.wording.formatting import names_text
from taktplan_desktop.dialogs.matrix.dialog import TIMES_ARE_IN, DialogWords, MatrixDialog
from taktplan_desktop.dialogs.walks.matrix import WalkMatrix
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.widgets import messages
from taktplan_desktop.widgets.basic import finish_typing

_WORDS = DialogWords(
    tr("The time that an operator needs from one resource to another"),
    tr("&Operator"),
    tr("Everyone"),
    tr(
        "Copy a matrix with the resources down its side and across its top,\n"
        "or rows of operator, from, to and time."
    ),
    tr("Remove unused walks"),
)


def edit_walks(bench: Workbench) -> None:
    """Let the planner edit the walks. Each edit enters the plan at once."""
    finish_typing(bench.window)
    messages.run(_WalkDialog(bench))


class _WalkDialog(MatrixDialog):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench, _WORDS, WalkMatrix(bench.document.plan, None))
        self._show_plan()

    def _show_plan(self) -> None:
        plan = self._document.plan
        counts = Counter(walk.operator for walk in plan.walks)
        gone = sorted(set(filter(None, counts)) - set(plan.operator_names))
        lost = [*WalkMatrix(plan, None).lost_places, *gone]
        warning = tr(
            "Some walks have no effect, because the plan does not have {names}.",
            names=names_text(lost),
        )
        self._say_lost(warning if lost else "")
        self._list_scopes([*plan.operator_names, *gone], counts, gone)
        self._show_matrix()

    def _matrix(self, scope: str | None) -> tuple[WalkMatrix, str]:
        plan = self._document.plan
        said = [
            tr("Grey times are those of the way back, of everyone, or of Plan settings."),
            tr("Type over one to change it here."),
        ]
        if plan.unit:
            said.append(TIMES_ARE_IN[plan.unit])
        return WalkMatrix(plan, scope), " ".join(said)

    def _without_lost(self) -> Plan:
        plan = self._document.plan
        idle = set(Walks(plan).idle())
        return replace(plan, walks=tuple(walk for walk in plan.walks if walk not in idle))
