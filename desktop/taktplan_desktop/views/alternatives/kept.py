"""The schedules kept under a name, compared with each other and with the current one."""

from collections.abc import Sequence

from PySide6.QtCore import Qt

from taktplan.language import tr
from taktplan.model import Result, SavedSchedule
from taktplan_desktop.state.adopt_schedule import adopt, is_current
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.view_parts.background_query import BackgroundQuery
from taktplan_desktop.view_parts.page import Page, sheet
from taktplan_desktop.view_parts.view import Split
from taktplan_desktop.views.alternatives import kept_edits
from taktplan_desktop.views.alternatives.comparison import Candidate, best_by, candidates
from taktplan_desktop.views.alternatives.name_dialog import ask_name
from taktplan_desktop.views.alternatives.side_by_side import SideBySide
from taktplan_desktop.widgets.basic import label, own_action, row, tool_button
from taktplan_desktop.widgets.figure_table import Column, FigureTable
from taktplan_desktop.wording.key_figures import (
    CHANGEOVERS,
    CYCLE_TIME,
    KEY_FIGURES,
    OUTPUT,
    Figure,
)


class KeptPage(Page):
    """Key figures above and two charts below. The chosen row is the chart on the right."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench, "keep")
        self._restored: BackgroundQuery[list[Result | None]] = self.query("kept")
        self._table: FigureTable[Candidate] = FigureTable(tr("Kept schedules"))
        self._charts = SideBySide(bench)
        self._shown: object = None
        self._chosen: Candidate | None = None
        self._use = own_action(self._table, tr("Make current"), "chart", self._make_current)
        self._rename = own_action(self._table, tr("Rename…"), "rename", self._ask_rename, "F2")
        self._remove = own_action(self._table, tr("Remove"), "delete", self._remove_chosen, "Del")
        buttons = (tool_button(a, with_text=True) for a in (self._use, self._rename, self._remove))
        hint = label(
            tr("Click a row to compare it. The best figures are bold."), "quiet", wrap=True
        )
        top = row(hint, *buttons, margins=(14, 0, 10, 0))
        top.setStretch(0, 1)
        figures = sheet(top, self._table)
        panes = {figures: 145, self._charts: 240}
        self.set_content(Split(bench, "kept", Qt.Orientation.Vertical, panes))
        self._table.chosen.connect(self._choose)
        self._charts.picked.connect(self._choose)

    def begin(self) -> None:
        self._shown = self._chosen = None

    def fill(self) -> bool:
        plan, result, kept = self.document.plan, self.document.result, self._kept
        if not kept:
            self.placeholder.say(
                tr("Keep a schedule under a name, then change the plan or the goal and compare.")
            )
            return False
        # A new name needs no new check.
        question = [(saved.plan, saved.options, saved.schedule, saved.status) for saved in kept]
        release = self.document.release
        restored = self._restored.ask(
            (question, release), lambda job: kept_edits.restore_all(kept, release, job.stopped)
        )
        if restored is None:
            self.placeholder.await_answer(self._restored, tr("Checking them…"), stoppable=False)
            return False
        if self._shown != (shown := (plan, result, kept, release)):
            self._shown = shown
            self._list(candidates(plan, result, kept, restored))
        self._choose(self._chosen or self._table.items[-1])
        return True

    @property
    def _kept(self) -> list[SavedSchedule]:
        return kept_edits.kept(self.document.project)

    def _list(self, rivals: Sequence[Candidate]) -> None:
        """Show these rows. The chosen one stays so, unless a schedule was added or removed."""
        before = [each for each in self._table.items if each.saved]
        after = [each for each in rivals if each.saved]
        stays = self._chosen in before and len(before) == len(after)
        self._chosen = after[before.index(self._chosen)] if self._chosen and stays else None
        self._table.show_items(rivals, _columns(rivals))

    def _choose(self, chosen: Candidate) -> None:
        self._chosen = chosen
        self._table.mark(lambda candidate: candidate is chosen)
        self._charts.show_candidates(self._table.items, chosen)
        self._use.setEnabled(bool(chosen.result and not is_current(self.bench, chosen.result)))
        self._use.setText(tr("Go back to its plan") if chosen.earlier_plan else tr("Make current"))
        self._use.setToolTip(tr("Work on with this schedule, and the plan and goal it is for."))
        self._rename.setEnabled(chosen.saved is not None)
        self._remove.setEnabled(chosen.saved is not None)

    def _make_current(self) -> None:
        if self._chosen and self._chosen.result:
            adopt(self.bench, tr("Use a kept schedule"), self._chosen.result)

    def _ask_rename(self) -> None:
        if saved := self._chosen and self._chosen.saved:
            taken = {each.name for each in self._kept if each != saved}
            if name := ask_name(self, tr("Rename"), saved.name, taken):
                project = kept_edits.rename(self.document.project, saved, name)
                self.document.change(tr("Rename a kept schedule"), project)

    def _remove_chosen(self) -> None:
        if saved := self._chosen and self._chosen.saved:
            project = kept_edits.remove(self.document.project, saved)
            self.document.change(tr("Remove a kept schedule"), project)


def _columns(rivals: Sequence[Candidate]) -> list[Column[Candidate]]:
    known = [f for f in KEY_FIGURES if any(f.value(rival.result) is not None for rival in rivals)]
    if all(rival.result.cycles for rival in rivals if rival.result):
        # With a demand, these only repeat the cycles, the surplus and the spare time.
        known = [figure for figure in known if figure not in (CYCLE_TIME, OUTPUT, CHANGEOVERS)]
    remarks: Column[Candidate] = Column(tr("Remark"), lambda rival: rival.remark, words=True)
    return [
        Column(tr("Name"), lambda rival: rival.name, words=True),
        Column(tr("Goal"), lambda rival: rival.goal, words=True),
        *(_figure_column(figure, rivals) for figure in known),
        *([remarks] if any(rival.remark for rival in rivals) else []),
    ]


def _figure_column(figure: Figure, rivals: Sequence[Candidate]) -> Column[Candidate]:
    texts, best = {rival: figure.text(rival.result) for rival in rivals}, best_by(figure, rivals)
    return Column(figure.title, texts.__getitem__, meaning=figure.meaning, bold=best.__contains__)
