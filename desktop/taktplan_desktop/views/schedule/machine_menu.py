"""The menu of the machines that can do a step."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QWidget

from taktplan.language import tr
from taktplan.reports.wording.formatting import time_text
from taktplan_desktop.views.schedule.step_move import StepMove
from taktplan_desktop.widgets.basic import menu_text


def machine_menu(parent: QWidget, move: StepMove, put_on: Callable[[str], None]) -> QMenu:
    """An item for each machine but the one that the step is on, with the step's time there."""
    menu = QMenu(parent)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    for machine in move.machines:
        if machine != move.stay.step.resource:
            time = time_text(move.time_on(machine), move.result.plan.notation)
            title = tr("Move to {machine} ({time})", machine=machine, time=time)
            menu.addAction(menu_text(title), partial(put_on, machine))
    return menu
