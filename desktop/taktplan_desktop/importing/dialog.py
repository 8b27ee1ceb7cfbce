"""The import dialog, which previews a route table and asks whether it is loops or a shop."""

from dataclasses import replace

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QDialog, QFrame, QPushButton, QScrollArea, QVBoxLayout, QWidget

from taktplan.files.as_loops import as_loops
from taktplan.files.sheets.sheet import Remark
from taktplan.files.tables.layout import Layout
from taktplan.files.tables.preview import Preview
from taktplan.language import tr
from taktplan.model import Goal, Kind, Options, Project
from taktplan.model.options import USUAL_GOAL
from taktplan_desktop.help.window import show_help
from taktplan_desktop.importing import wording
from taktplan_desktop.importing.controls import ReadControls
from taktplan_desktop.importing.likely_kind import likely_kind
from taktplan_desktop.importing.preview_pane import PreviewPane
from taktplan_desktop.importing.sources import Source
from taktplan_desktop.look.colours import Colours
from taktplan_desktop.services.tasks import Tasks
from taktplan_desktop.widgets import messages
from taktplan_desktop.widgets.basic import label, row

LANE = "preview"

_SIZE = QSize(1000, 640)


def ask_how_to_read(
    parent: QWidget, tasks: Tasks, colours: Colours, source: Source, preview: Preview
) -> Project | None:
    """The table as a project with a goal, or None for Cancel."""
    dialog = _ImportDialog(parent, tasks, colours, source, preview)
    messages.run(dialog)
    tasks.cancel(LANE)
    return dialog.project


class _ImportDialog(QDialog):
    def __init__(
        self, parent: QWidget, tasks: Tasks, colours: Colours, source: Source, preview: Preview
    ) -> None:
        super().__init__(parent)
        self.project: Project | None = None
        self._tasks, self._source, self._preview = tasks, source, preview
        self._kind: Kind | None = None
        self._controls, self._pane = ReadControls(preview), PreviewPane(colours)
        self._controls.changed.connect(self._read)
        self._cards = messages.kind_cards(self._open_as)
        self.setWindowTitle(source.title)
        self._lay_out()
        self.resize(_SIZE.boundedTo(self.screen().availableSize() * 0.92))
        self._show(preview)
        (self._cards[likely_kind(preview)] if preview.plan else self._controls).setFocus()

    def _lay_out(self) -> None:
        side = QScrollArea(widgetResizable=True)
        side.setFrameShape(QFrame.Shape.NoFrame)
        side.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        side.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        side.setWidget(self._controls)
        side.setFixedWidth(self._controls.full_width + side.verticalScrollBar().sizeHint().width())
        table, cards = row(side, self._pane), row(*self._cards.values())
        cards.setSpacing(10)
        column = QVBoxLayout(self)
        column.setContentsMargins(16, 14, 16, 12)
        column.setSpacing(10)
        column.addLayout(table, 1)
        question = label(tr("What do these routes describe?"), "headline")
        column.addLayout(row(question, None, label(messages.KIND_CAN_CHANGE, "quiet")))
        column.addLayout(cards)
        column.addLayout(row(*self._buttons()))

    def _buttons(self) -> list[QWidget | None]:
        explain, again, cancel = map(QPushButton, (tr("Help"), tr("Read again"), tr("Cancel")))
        explain.setShortcut("F1")
        explain.clicked.connect(lambda: show_help(self, "importing.md"))
        again.setToolTip(tr("After you have mended the file and saved it."))
        again.clicked.connect(self._read)
        cancel.clicked.connect(self.reject)
        return [explain, *([again] if self._source.can_change else []), None, cancel]

    def _read(self) -> None:
        read, options = self._source.read, self._controls.options
        self._kind = None
        self.setCursor(Qt.CursorShape.BusyCursor)
        self._tasks.start(LANE, lambda _: read(options), done=self._show, refused=self._refuse)

    def _refuse(self, message: str) -> None:
        problems = (Remark(message),)
        self._show(
            replace(self._preview, rows=[], layout=Layout(), plan=None, problems=problems, notes=())
        )

    def _show(self, preview: Preview) -> None:
        self._preview = preview
        self.unsetCursor()
        self._controls.follow(preview)
        self._pane.follow(preview, wording.status_of(preview, self._controls.options))
        for card in self._cards.values():
            card.setEnabled(preview.plan is not None)
        self._cards[likely_kind(preview)].setDefault(True)
        if self._kind:
            self._open_as(self._kind)

    def _open_as(self, kind: Kind) -> None:
        # While the table is read again, the answer waits for the plan that was asked for.
        self._kind = kind
        if self._preview.plan and not self._tasks.running(LANE):
            plan = as_loops(self._preview.plan) if kind is Kind.LOOPS else self._preview.plan
            goal = Goal.MEET_DEMAND if kind is Kind.SHOP and plan.has_demand else USUAL_GOAL[kind]
            self.project = Project(plan, Options(goal))
            self.accept()
