"""The Print and Save as PDF commands. The printing code is imported on first use."""

from functools import partial

from taktplan.language import tr
from taktplan_desktop.shell.action import Action, Entry, Needs
from taktplan_desktop.state.workbench import Workbench


def _preview(bench: Workbench, *, to_file: bool = False) -> None:
    from taktplan_desktop.printing.dialog import show_preview

    show_preview(bench, to_file=to_file)


PRINT = Action(tr("&Print…"), _preview, Needs.SCHEDULE, keys=("Ctrl+P",), icon="print")
ACTIONS: tuple[Entry, ...] = (
    Action(tr("Save as P&DF or picture…"), partial(_preview, to_file=True), Needs.SCHEDULE),
    PRINT,
)
