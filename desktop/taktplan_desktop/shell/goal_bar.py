"""The goal, its figure and the time limit, in the toolbar."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QLineEdit, QSpinBox, QWidget

from taktplan.language import tr
from taktplan.model import Goal, InputError, Options
from taktplan_desktop.look.icons import icon
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.view_parts.view import View
from taktplan_desktop.widgets.basic import label, row
from taktplan_desktop.wording.goals import GOALS, KIND_TITLES, with_goal
from taktplan_desktop.wording.values import TIME, optional

_CYCLE_TIME = optional(TIME)
_MOST_PALLETS = 10**6
_MOST_CYCLES = 10**6
_LONGEST_SECONDS = 24 * 3600


class GoalBar(View):
    """Each change is an undo step."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self._shown: Options | None = None
        self._goal = _goal_box()
        self._pallets = QSpinBox(minimum=1, maximum=_MOST_PALLETS)
        self._pallets.setKeyboardTracking(False)
        self._cycles = QSpinBox(maximum=_MOST_CYCLES)
        self._cycles.setSpecialValueText(tr("most"))
        self._cycles.setKeyboardTracking(False)
        self._cycles.setToolTip(tr("How often every part is made. 0 is as often as possible."))
        self._cycle_time = QLineEdit(placeholderText=tr("shortest"))
        self._cycle_time.setMaximumWidth(90)
        self._limit = QDoubleSpinBox(minimum=0.1, maximum=_LONGEST_SECONDS, decimals=1, suffix=" s")
        self._limit.setKeyboardTracking(False)
        self._limit.setToolTip(tr("Solve ends sooner if the answer is proved."))
        self._figures = {
            Goal.PALLET_CYCLE: _titled(tr("Pallets"), self._pallets),
            Goal.FEWEST_PALLETS: _titled(tr("Cycle time"), self._cycle_time),
            Goal.MEET_DEMAND: _titled(tr("Cycles"), self._cycles),
        }
        goal, limit = _titled(tr("Goal"), self._goal), _titled(tr("Time limit"), self._limit)
        self.setLayout(row(goal, *self._figures.values(), limit, margins=(0, 0, 8, 0)))
        self._goal.activated.connect(self._choose_goal)
        self._pallets.valueChanged.connect(self._choose_pallets)
        self._cycles.valueChanged.connect(self._choose_cycles)
        self._cycle_time.editingFinished.connect(self._choose_cycle_time)
        self._limit.valueChanged.connect(self._choose_limit)

    def refresh(self) -> None:
        fewest = self.document.options.goal is Goal.FEWEST_PALLETS
        if fewest and not self.document.plan.active.can_reach_bottleneck:
            self._cycle_time.setToolTip(tr("If empty, the shortest that is found."))
        else:
            self._cycle_time.setToolTip(tr("If empty, the shortest that the bottleneck allows."))
        if self._shown is not self.document.options:
            self._show_options()

    def _show_options(self) -> None:
        options, self._shown = self.document.options, None
        self._goal.setCurrentIndex(list(GOALS).index(options.goal))
        self._goal.setToolTip(GOALS[options.goal].meaning)
        self._pallets.setValue(min(options.pallets or 1, _MOST_PALLETS))
        self._cycles.setValue(min(options.cycles or 0, _MOST_CYCLES))
        self._cycle_time.setText(_CYCLE_TIME.show(options.cycle_time, self.document.plan.notation))
        self._limit.setValue(options.time_limit)
        for goal, field in self._figures.items():
            field.setVisible(goal is options.goal)
        self._shown = options

    def _choose_goal(self, index: int) -> None:
        goal = list(GOALS)[index]
        self._edit(tr("Change goal"), with_goal(self.document.options, goal, self.document.plan))

    def _choose_pallets(self, pallets: int) -> None:
        self._edit(tr("Change pallets"), replace(self.document.options, pallets=pallets))

    def _choose_cycles(self, cycles: int) -> None:
        self._edit(tr("Change cycles"), replace(self.document.options, cycles=cycles or None))

    def _choose_limit(self, seconds: float) -> None:
        self._edit(tr("Change time limit"), replace(self.document.options, time_limit=seconds))

    def _choose_cycle_time(self) -> None:
        try:
            time = _CYCLE_TIME.read(self._cycle_time.text(), self.document.plan.notation)
            self._edit(tr("Change cycle time"), replace(self.document.options, cycle_time=time))
        except InputError as error:
            self.bench.noticed.emit(tr("The cycle time was not changed. {why}", why=error))
            self._show_options()

    def _edit(self, step: str, options: Options) -> None:
        # Filling the fields makes them signal too.
        if self._shown is not None:
            self.document.edit_options(step, options)


def _goal_box() -> QComboBox:
    box = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
    # In a narrow window this gives way, so that Solve stays in sight.
    box.setMinimumContentsLength(12)
    for index, (goal, words) in enumerate(GOALS.items()):
        box.addItem(icon(goal.kind), f"{KIND_TITLES[goal.kind]}: {words.title}")
        box.setItemData(index, words.meaning, Qt.ItemDataRole.ToolTipRole)
    return box


def _titled(title: str, field: QWidget) -> QWidget:
    field.setAccessibleName(title)
    pair = QWidget()
    pair.setLayout(row(label(title, "quiet"), field, margins=(6, 0, 0, 0)))
    return pair
