"""Lists what the current schedule changes for those who work to the release."""

from taktplan.language import tr
from taktplan.model import Result
from taktplan.reports.changes import ChangeLine, changes_of
from taktplan_desktop.state.selection import Selection
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.view_parts.page import Page
from taktplan_desktop.widgets.figure_table import Column, FigureTable


class ChangesView(Page):
    """Old against new. A click on a row selects its route."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench, "good")
        self._shown: Result | None = None
        self._table: FigureTable[ChangeLine] = FigureTable(tr("Changes"))
        self.set_content(self._table)
        self._table.chosen.connect(self._select)

    def _select(self, line: ChangeLine) -> None:
        copies = self._shown.schedule.routes if self._shown and self._shown.schedule else ()
        self.document.select(
            Selection(routes=tuple(c.route for c in copies if c.name == line.name))
        )

    def fill(self) -> bool:
        release, result = self.document.release, self.document.result
        if release is None or result is None or result.schedule is None:
            self.placeholder.say(tr("Once there is a schedule, it is compared with the release."))
            return False
        title = tr("Release {number}", number=release.number)
        if result is not self._shown:
            self._shown = result
            columns: list[Column[ChangeLine]] = [
                Column(tr("Route"), lambda row: row.name, words=True),
                Column(tr("What"), lambda row: row.what, words=True),
                Column(title, lambda row: row.old, words=True, wide=True),
                Column(tr("Now"), lambda row: row.new, words=True, wide=True),
            ]
            self._table.show_items(changes_of(result, release).lines, columns)
        self.placeholder.say(tr("Everything runs as in release {number}.", number=release.number))
        return bool(self._table.items)
