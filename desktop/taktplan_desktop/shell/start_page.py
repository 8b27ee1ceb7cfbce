"""What the window shows while no plan is open."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QGridLayout, QPushButton, QScrollArea, QVBoxLayout, QWidget

from taktplan.language import tr
from taktplan.model import Kind
from taktplan_desktop.help.window import show_help
from taktplan_desktop.look.icons import icon
from taktplan_desktop.services.examples import EXAMPLES
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.widgets.basic import Card, label, picture, row, tooltip
from taktplan_desktop.widgets.messages import KIND_MEANINGS

_WIDTH = 1120
_COLUMNS = 4
_NAME_WIDTH = 160
_TUTORIALS = {
    "first-milk-run.md": tr("A first milk run"),
    "first-shop.md": tr("A first shop"),
    "first-week.md": tr("A week's demand"),
    "first-cell.md": tr("A tended cell"),
}


class StartPage(QScrollArea):
    """New plans, files, examples and tutorials."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._project_files, self._preferences = bench.project_files, bench.preferences
        self._recent = self._preferences.recent_files
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setWidgetResizable(True)
        self.setAlignment(Qt.AlignmentFlag.AlignHCenter)
        self.setWidget(self._page())
        self._preferences.changed.connect(self._follow_recent_files)

    def _follow_recent_files(self) -> None:
        if self._recent != self._preferences.recent_files:
            self._recent = self._preferences.recent_files
            self.takeWidget().deleteLater()
            self.setWidget(self._page())

    def _page(self) -> QWidget:
        page = QWidget(maximumWidth=_WIDTH)
        column = QVBoxLayout(page)
        column.setContentsMargins(28, 14, 28, 14)
        column.addStretch(1)
        name = row(picture("taktplan", 44), label("Taktplan", "title"), None)
        name.setSpacing(12)
        column.addLayout(name)
        column.addWidget(
            label(
                tr("Bring routes and times. Leave with a checked schedule that repeats."), "quiet"
            )
        )
        _add_section(column, tr("Start"), self._beginnings())
        _add_section(column, tr("Recent"), self._recent_files())
        _add_section(column, tr("Examples"), self._examples())
        column.addStretch(2)
        # Added last, so that the keyboard begins at the cards.
        name.addWidget(label(tr("New here? Follow a tutorial:"), "heading"))
        for button in self._tutorials():
            name.addWidget(button)
        return page

    def _tutorials(self) -> Iterator[QPushButton]:
        for page, title in _TUTORIALS.items():
            button = QPushButton(icon("help"), title, autoDefault=True)
            button.clicked.connect(lambda _=False, page=page: show_help(self.window(), page))
            yield button

    def _beginnings(self) -> list[Card]:
        project_files = self._project_files
        new = {Kind.LOOPS: tr("New loops plan"), Kind.SHOP: tr("New shop plan")}
        columns = tr("A row for each step: route, resource and time. Or paste the cells here.")
        drop = tr("Choose a project, or drop any file on this window.")
        return [
            *(
                Card(k, title, KIND_MEANINGS[k], partial(project_files.new, k))
                for k, title in new.items()
            ),
            Card("sheet", tr("Import a spreadsheet"), columns, project_files.choose_spreadsheet),
            Card("open", tr("Open a plan"), drop, project_files.choose_file),
        ]

    def _recent_files(self) -> list[Card]:
        return [self._file_card(path) for path in self._recent[:_COLUMNS]]

    def _file_card(self, path: Path) -> Card:
        name, folder = (
            self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, _NAME_WIDTH)
            for text in (path.name, path.parent.name)
        )
        card = Card("open", name, folder, partial(self._project_files.open, path))
        card.setToolTip(tooltip(str(path)))
        return card

    def _examples(self) -> list[Card]:
        return [
            Card(e.goal.kind, e.title, e.summary, partial(self._project_files.open_example, e))
            for e in EXAMPLES
        ]


def _add_section(column: QVBoxLayout, title: str, cards: Sequence[Card]) -> None:
    if not cards:
        return
    grid = QGridLayout()
    grid.setSpacing(10)
    for number in range(_COLUMNS):
        grid.setColumnStretch(number, 1)
    for number, card in enumerate(cards):
        grid.addWidget(card, *divmod(number, _COLUMNS))
    column.addSpacing(14)
    column.addWidget(label(title, "headline"))
    column.addLayout(grid)
