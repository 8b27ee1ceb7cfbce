"""What the window shows while no plan is open."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFrame, QGridLayout, QScrollArea, QToolButton, QVBoxLayout, QWidget

from taktplan.language import tr
from taktplan_desktop.help.window import show_help
from taktplan_desktop.services.examples import EXAMPLES, Example
from taktplan_desktop.shell.questions import QUESTIONS, Question
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.widgets.basic import Card, label, menu_text, own_action, picture, row, tooltip

_WIDTH = 1120
_ROWS = 4
_NAME_WIDTH = 170
_GAP = 20


class StartPage(QScrollArea):
    """The planner's questions, and below them files and further examples."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench, self._recent = bench, bench.preferences.recent_files
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setWidgetResizable(True)
        self.setAlignment(Qt.AlignmentFlag.AlignHCenter)
        self.setWidget(self._page())
        bench.preferences.changed.connect(self._follow_recent_files)

    def _follow_recent_files(self) -> None:
        if self._recent != self._bench.preferences.recent_files:
            self._recent = self._bench.preferences.recent_files
            self.takeWidget().deleteLater()
            self.setWidget(self._page())

    def _page(self) -> QWidget:
        name = row(picture("taktplan", 44), label("Taktplan", "title"), None)
        name.setSpacing(12)
        motto = tr("Bring routes and times. Leave with a checked schedule that repeats.")
        page = QWidget(maximumWidth=_WIDTH)
        column = QVBoxLayout(page)
        column.setContentsMargins(28, 14, 28, 14)
        column.addStretch(1)
        column.addLayout(name)
        column.addWidget(label(motto, "quiet"))
        column.addSpacing(_GAP)
        column.addWidget(label(tr("What do you want to find out?"), "headline"))
        column.addLayout(self._questions())
        column.addSpacing(_GAP)
        column.addLayout(self._lists())
        column.addStretch(2)
        return page

    def _questions(self) -> QGridLayout:
        grid = _grid()
        for number, question in enumerate(QUESTIONS):
            line, side = divmod(number, 2)
            begin = partial(question.begin, self._bench)
            card = Card(question.icon, question.title, question.detail, begin)
            card.setMinimumHeight(76)
            grid.addWidget(card, 2 * line, side)
            grid.addLayout(row(*self._guides(question), margins=(8, 0, 0, 10)), 2 * line + 1, side)
            grid.setColumnStretch(side, 1)
        return grid

    def _guides(self, question: Question) -> list[QWidget | None]:
        [example] = (each for each in EXAMPLES if each.file == question.example)
        sample = self._example(example, tr("Example: {title}", title=example.title))
        read = partial(show_help, self._bench.window, question.tutorial)
        tutorial = _link("help", tr("Tutorial"), read, tr("Go through it step by step."))
        tutorial.setAccessibleName(tr("Tutorial: {question}", question=question.title))
        return [sample, tutorial, None]

    def _lists(self) -> QGridLayout:
        taken = {question.example for question in QUESTIONS}
        examples = [self._example(each, each.title) for each in EXAMPLES if each.file not in taken]
        grid = _grid()
        _add_list(grid, 0, tr("Your own routes"), self._ways_in())
        files: list[QWidget] = [self._file(path) for path in self._recent[:_ROWS]]
        _add_list(grid, 1, tr("Recent"), files or [label(tr("None yet"), "quiet")])
        _add_list(grid, 2, tr("More examples"), examples)
        for number in range(4):
            grid.setColumnStretch(number, 1)
        return grid

    def _ways_in(self) -> list[QWidget]:
        files = self._bench.project_files
        columns = tr("A row for each step: route, resource and time.")
        return [
            _link("sheet", tr("Import a spreadsheet"), files.choose_spreadsheet, columns),
            _link("open", tr("Open a plan"), files.choose_file),
            label(tr("Or paste cells here, or drop a file."), "quiet", wrap=True),
        ]

    def _file(self, path: Path) -> QToolButton:
        name = self.fontMetrics().elidedText(path.name, Qt.TextElideMode.ElideMiddle, _NAME_WIDTH)
        return _link("open", name, partial(self._bench.project_files.open, path), str(path))

    def _example(self, example: Example, text: str) -> QToolButton:
        run = partial(self._bench.project_files.open_example, example)
        link = _link(example.goal.kind, text, run, example.summary)
        link.setAccessibleName(example.title)
        return link


def _grid() -> QGridLayout:
    grid = QGridLayout()
    grid.setHorizontalSpacing(_GAP)
    grid.setVerticalSpacing(2)
    return grid


def _link(image: str, text: str, run: Callable[[], object], tip: str = "") -> QToolButton:
    button = QToolButton(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    action = own_action(button, menu_text(text), image, run, "Return", "Enter")
    action.setIconText(action.text())  # Or Qt takes the dots out of a shortened name.
    action.setToolTip(tooltip(tip or text))
    button.setDefaultAction(action)
    button.setIconSize(QSize(18, 18))
    button.setCursor(Qt.CursorShape.PointingHandCursor)
    return button


def _add_list(grid: QGridLayout, column: int, title: str, parts: Sequence[QWidget]) -> None:
    """A heading over its parts, which go on in the next column when one is full."""
    grid.addWidget(label(title, "heading"), 0, column)
    for number, part in enumerate(parts):
        further, line = divmod(number, _ROWS)
        grid.addLayout(row(part, None), 1 + line, column + further)
