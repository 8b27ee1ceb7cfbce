"""The window in which changeovers are edited."""

from PySide6.QtWidgets import QCheckBox

from taktplan.language import tr
from taktplan.model import Plan
from taktplan.model.editing.changeover_edits import remove_unused
from taktplan.reports.wording.formatting import names_text
from taktplan_desktop.dialogs.changeovers.matrix import ChangeoverLookup, ChangeoverMatrix
from taktplan_desktop.dialogs.matrix.dialog import TIMES_ARE_IN, DialogWords, MatrixDialog
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.widgets import messages
from taktplan_desktop.widgets.basic import finish_typing

_WORDS = DialogWords(
    tr("The time that a machine needs between two parts"),
    tr("&Machine"),
    tr("Every machine"),
    tr(
        "Copy a matrix with the names down its side and across its top,\n"
        "or rows of machine, from, to and time."
    ),
    tr("Remove unused changeovers"),
)


def edit_changeovers(bench: Workbench) -> None:
    """Let the planner edit the changeovers. Each edit enters the plan at once."""
    finish_typing(bench.window)
    messages.run(_ChangeoverDialog(bench))


class _ChangeoverDialog(MatrixDialog):
    def __init__(self, bench: Workbench) -> None:
        table = ChangeoverLookup(bench.document.plan)
        every_part = QCheckBox(tr("Show the &parts of families"))
        every_part.setToolTip(tr("To give one part other times than its family has."))
        super().__init__(bench, _WORDS, ChangeoverMatrix(table, None, []), every_part)
        self._table, self._every_part = table, every_part
        every_part.toggled.connect(self._show_matrix)
        self._show_plan()

    def _show_plan(self) -> None:
        if self._table.plan is not self._document.plan:
            self._table = ChangeoverLookup(self._document.plan)
        table = self._table
        lost = [*table.lost_parts, *table.lost_machines]
        warning = tr(
            "Some changeovers have no effect, because the plan does not have {names}.",
            names=names_text(lost),
        )
        self._say_lost(warning if lost else "")
        self._every_part.setVisible(bool(table.families))
        self._list_scopes(table.machines, table.counts, table.lost_machines)
        self._show_matrix()

    def _matrix(self, scope: str | None) -> tuple[ChangeoverMatrix, str]:
        names = self._table.names(every_part=self._every_part.isChecked())
        return ChangeoverMatrix(self._table, scope, names), _advice(self._table, scope)

    def _without_lost(self) -> Plan:
        return remove_unused(self._table.plan)


def _advice(table: ChangeoverLookup, machine: str | None) -> str:
    if len(table.plan.routes) < 2:
        return tr("A changeover lies between two different parts. Add another route first.")
    said = [tr("Each row is the part that leaves the machine, and each column the one that comes.")]
    if unit := table.plan.unit:
        said.append(TIMES_ARE_IN[unit])
    if machine is not None:
        said.append(tr("Grey times are inherited: type over one to change it here, or 0 for none."))
    elif table.families:
        said.append(tr("A family's time holds for all its parts, and shows in grey for them."))
    else:
        said.append(tr("To type fewer times, give similar parts the same family in their details."))
    return " ".join(said)
