"""The short questions and messages. All show their text as it is, never as markup."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QMessageBox,
    QVBoxLayout,
    QWidget,
)

from taktplan import __version__
from taktplan.language import tr
from taktplan.model import Kind, Unit
from taktplan_desktop.look.icons import icon
from taktplan_desktop.widgets.basic import Card, button_box, label, row
from taktplan_desktop.wording.values import UNITS

T = TypeVar("T")

KIND_MEANINGS = {
    Kind.LOOPS: tr("Vehicles circle their routes and share aisles. Nobody may wait."),
    Kind.SHOP: tr("The same parts are made again and again. They may wait between machines."),
}
KIND_CAN_CHANGE = tr("You can change this later, under Goal.")

_KIND_TITLES = {Kind.LOOPS: tr("Vehicles in loops"), Kind.SHOP: tr("Parts in a shop")}


def run(dialog: QDialog) -> int:
    """Show a dialog until it is answered. It stays readable until the event loop resumes."""
    if dialog.parentWidget():
        # Only its own windows wait, so that the help can be read meanwhile.
        dialog.setWindowModality(Qt.WindowModality.WindowModal)
    answer = dialog.exec()
    dialog.deleteLater()
    return answer


def tell(parent: QWidget, heading: str, message: str, picture: str = "warning") -> None:
    """Say something that needs no answer."""
    run(_box(parent, picture, f"{heading}\n\n{message}"))


def about(parent: QWidget) -> None:
    """Say what this program is."""
    credit = tr("Built with Qt for Python (LGPL 3), pyqtgraph, OR-Tools and numba.")
    summary = tr("Designs schedules that repeat.")
    tell(parent, f"Taktplan {__version__}", f"{summary}\n{credit}", "taktplan")


def ask(parent: QWidget, question: str, answers: Mapping[str, T], way_out: str = "") -> T | None:
    """The value of the answer that was clicked; the first is the default. None is the way out."""
    box = _box(parent, "warning", question)
    values = {box.addButton(text, box.ButtonRole.AcceptRole): v for text, v in answers.items()}
    box.setDefaultButton(next(iter(values)))
    box.addButton(way_out or tr("Cancel"), box.ButtonRole.RejectRole)
    run(box)
    return next((v for button, v in values.items() if button is box.clickedButton()), None)


def ask_to_save(parent: QWidget, title: str) -> bool | None:
    """Whether to save before leaving, or None to stay."""
    question = tr('Save the changes to "{title}"?', title=title)
    return ask(parent, question, {tr("Save"): True, tr("Don't save"): False})


def ask_to_replace(parent: QWidget, file: str) -> bool:
    """Whether a file may be overwritten."""
    question = tr("{file} already exists. Replace it?", file=file)
    return bool(ask(parent, question, {tr("Replace"): True}))


def kind_cards(choose: Callable[[Kind], object]) -> dict[Kind, Card]:
    """A button for each thing that routes may describe."""
    return {k: Card(k, _KIND_TITLES[k], KIND_MEANINGS[k], partial(choose, k)) for k in Kind}


def ask_kind(parent: QWidget, unit: Unit, likely: Kind) -> tuple[Kind, Unit] | None:
    """What a project without a goal is about, and its unit if it names none. None for Cancel."""
    dialog = QDialog(parent)
    dialog.setWindowTitle(tr("Open a plan"))
    dialog.setMinimumWidth(440)
    column = QVBoxLayout(dialog)
    column.setSpacing(10)
    units = QComboBox()
    units.setAccessibleName(tr("Times are in"))
    units.addItems(list(UNITS.values()))
    units.setCurrentText(UNITS[unit])
    if unit is Unit.NONE:
        column.addLayout(row(label(tr("Times are in")), units, None, margins=(0, 0, 0, 6)))
    column.addWidget(label(tr("What do these routes describe?"), "headline"))
    answers = (None, *Kind)
    cards = kind_cards(lambda kind: dialog.done(answers.index(kind)))
    for card in cards.values():
        column.addWidget(card)
    cards[likely].setDefault(True)
    (units if unit is Unit.NONE else cards[likely]).setFocus()
    column.addWidget(label(KIND_CAN_CHANGE, "quiet"))
    buttons = button_box(QDialogButtonBox.StandardButton.Cancel)
    buttons.rejected.connect(dialog.reject)
    column.addWidget(buttons)
    chosen = answers[run(dialog)]
    return (chosen, list(UNITS)[units.currentIndex()]) if chosen else None


def _box(parent: QWidget, picture: str, text: str) -> QMessageBox:
    box = QMessageBox(parent)
    box.setWindowTitle("Taktplan")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.setIconPixmap(icon(picture).pixmap(40))
    return box
