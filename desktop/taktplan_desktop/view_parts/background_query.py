"""Asks the core a question in the background, and shows a placeholder until it answers."""

from collections.abc import Callable
from typing import Generic, TypeVar

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QPushButton, QVBoxLayout

from taktplan.language import tr
from taktplan.model import Plan
from taktplan_desktop.services.tasks import Job
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.widgets.basic import EmptyView

T = TypeVar("T")


class BackgroundQuery(QObject, Generic[T]):
    """Holds the `answer` to the latest question, and never one to an earlier question.

    A view asks on each refresh; work starts only if the question is new. `changed` says that
    the work has ended, or that the view should ask again.
    """

    changed = Signal()

    def __init__(self, bench: Workbench, lane: str, parent: QObject) -> None:
        super().__init__(parent)
        self._tasks, self._document, self._lane = bench.tasks, bench.document, lane
        self._question: object = None
        self._plan: Plan | None = None
        self.answer: T | None = None
        self.refusal = ""
        self._tasks.ended.connect(self._ended)
        self._document.opened.connect(self.drop)
        self._document.edited.connect(self._spare_effort)

    @property
    def running(self) -> bool:
        """Whether the answer is being worked out."""
        return self._tasks.running(self._lane)

    def answers(self, question: object) -> bool:
        """Whether this is the question that is answered, or is being answered."""
        return question == self._question

    def ask(self, question: object, work: Callable[[Job], T]) -> T | None:
        """The answer if it is there. Equal questions must have the same answer."""
        if not self.answers(question):
            self.drop()
            self._question, self._plan = question, self._document.plan
            self._tasks.start(self._lane, work, done=self._take, refused=self._refuse)
        return self.answer

    def stop(self) -> None:
        """Settle for what has been found so far."""
        self._tasks.stop(self._lane)

    def drop(self) -> None:
        """Forget question and answer."""
        self._tasks.cancel(self._lane)
        self._question, self.answer, self.refusal = None, None, ""

    def repeat(self) -> None:
        """Have the same question worked out afresh."""
        self.drop()
        self.changed.emit()

    def _take(self, answer: T) -> None:
        self.answer = answer

    def _refuse(self, message: str) -> None:
        self.refusal = message

    def _ended(self, lane: str) -> None:
        if lane == self._lane:
            self.changed.emit()

    def _spare_effort(self) -> None:
        # A hidden view asks nothing new, and its old work would slow down the next solve.
        if self.running and self._document.plan is not self._plan:
            self.drop()


class Placeholder(EmptyView):
    """Says why there is no answer to show, with a button for what can be done about it."""

    def __init__(self, image: str) -> None:
        super().__init__(image)
        self._run: Callable[[], object] | None = None
        self._button = QPushButton()
        self._button.clicked.connect(lambda: self._run and self._run())
        self.advice.setContentsMargins(24, 0, 24, 0)
        column = self.layout()
        assert isinstance(column, QVBoxLayout)
        column.insertWidget(column.count() - 1, self._button, 0, Qt.AlignmentFlag.AlignCenter)

    def say(self, advice: str, button: str = "", run: Callable[[], object] | None = None) -> None:
        """Show this advice, and a button if it has a text."""
        self._run = run
        self.advice.setText(advice)
        self._button.setText(button)
        self._button.setVisible(bool(button))

    def await_answer(
        self, query: BackgroundQuery[T], doing: str, *, stoppable: bool = True
    ) -> None:
        """Say what is being worked out, or why that came to nothing."""
        if query.running:
            self.say(doing, tr("Stop here") if stoppable else "", query.stop)
        elif query.refusal:
            self.say(query.refusal)
        else:
            self.say(tr("This could not be worked out."), tr("Try again"), query.repeat)
